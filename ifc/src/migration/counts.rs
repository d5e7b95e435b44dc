//! A count is an integer in IFC4X3, and any number before it.

use express_diff::migrate::support::{Choice, MigrationDraft};
use express_runtime::{OwnedValue, Store, Value};

use super::{Result, all, number};

/// Beyond this, not every integer is a real.
const EXACT: u64 = 1 << 53;

/// The quantities that no integer can hold.
pub(super) fn fractions(source: &Store) -> Vec<Choice> {
    let is_fraction = |count: f64| count.fract() != 0.0;
    let counts = all(source, "IfcQuantityCount");
    let fractions = counts.filter(|&it| number(it, "CountValue").is_some_and(is_fraction));
    let (entity, reason) = ("IfcQuantityNumber", "its count is no whole number");
    fractions.map(|quantity| Choice { id: quantity.id(), entity, reason }).collect()
}

fn as_real(value: Value<'_>) -> Option<OwnedValue> {
    match value {
        Value::Integer(count) if count.unsigned_abs() <= EXACT => {
            Some(OwnedValue::Real(count as f64))
        }
        Value::Typed(typed) if typed.name() == "IfcCountMeasure" => {
            Some(OwnedValue::Typed(typed.name().to_owned(), Box::new(as_real(typed.value())?)))
        }
        _ => None,
    }
}

/// Programs for the earlier versions write counts as reals, so a model comes back as it left.
pub(super) fn write_as_reals(draft: &mut MigrationDraft<'_>) -> Result {
    for (entity, attribute) in
        [("IfcQuantityCount", "CountValue"), ("IfcPropertySingleValue", "NominalValue")]
    {
        for instance in all(draft.source(), entity) {
            if let Some(real) = draft.get(instance.id(), attribute).and_then(as_real) {
                draft.set(instance.id(), attribute, real)?;
                draft.adapted(instance.id(), attribute, "becomes a real of the same value");
            }
        }
    }
    Ok(())
}
