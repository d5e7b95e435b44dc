//! IFC2X3 writes a rigid support as a stiffness of -1. Later versions write TRUE for that and FALSE
//! for a release, and take -1. for a spring.

use express_diff::migrate::support::MigrationDraft;
use express_runtime::{Instance, Logical, OwnedValue, Value};

use super::{Result, all, attributes};
use crate::NewValue;
use crate::access::{as_f64, untyped};

const RIGID: f64 = -1.0;

/// One value of a boundary condition.
struct Stiffness<'s> {
    condition: Instance<'s>,
    value: Value<'s>,
    /// Its attribute in the source, and in the target. The two have the same position.
    old: &'static str,
    new: &'static str,
}

fn stiffnesses<'s>(draft: &MigrationDraft<'s>) -> Vec<Stiffness<'s>> {
    let mut found = Vec::new();
    for condition in all(draft.source(), "IfcBoundaryCondition") {
        let Some(carried) = draft.model().instance(condition.id()) else { continue };
        for ((old, new), value) in
            attributes(condition).zip(attributes(carried)).zip(condition.values())
        {
            found.push(Stiffness { condition, value, old: old.name, new: new.name });
        }
    }
    found
}

pub(super) fn write_as_booleans(draft: &mut MigrationDraft<'_>) -> Result {
    for Stiffness { condition, value, old, new } in stiffnesses(draft) {
        if as_f64(value) == Some(RIGID) {
            let rigid = NewValue::typed("IfcBoolean", OwnedValue::Logical(Logical::True));
            draft.set(condition.id(), new, rigid)?;
            draft.adapted(condition.id(), old, "-1. becomes TRUE, which now stands for rigid");
        }
    }
    Ok(())
}

pub(super) fn write_as_numbers(draft: &mut MigrationDraft<'_>) -> Result {
    let as_number = |value: Value<'_>| match untyped(value) {
        Value::Logical(Logical::True) => Some(RIGID),
        Value::Logical(Logical::False) => Some(0.0),
        _ => None,
    };
    for Stiffness { condition, value, old, new } in stiffnesses(draft) {
        if let Some(number) = as_number(value) {
            draft.set(condition.id(), new, number)?;
        } else if as_f64(value) == Some(RIGID) {
            draft.set(condition.id(), new, OwnedValue::Unset)?;
            draft.lost(condition, old, "IFC2X3 would take a spring of -1. for a rigid support");
        }
    }
    draft.settle(
        |leftover| {
            leftover.owner.is_a("IfcBoundaryCondition") && as_number(leftover.value).is_some()
        },
        "TRUE (rigid) becomes -1., and FALSE (free) becomes 0.",
    );
    Ok(())
}
