//! IFC2X3 puts an IfcPresentationStyleAssignment between an item and its styles.

use express_diff::migrate::support::{Leftover, MigrationDraft};
use express_runtime::{OwnedValue, Value};

use super::{Result, instances_in};

/// Whether `value` is the null style, or assignments of nothing else.
pub(super) fn is_null(value: Value<'_>) -> bool {
    let is_null_style =
        |style: Value<'_>| matches!(style, Value::Typed(typed) if typed.name() == "IfcNullStyle");
    match value {
        Value::List(list) => !list.is_empty() && list.iter().all(is_null),
        Value::Instance(assignment) if assignment.is_a("IfcPresentationStyleAssignment") => {
            matches!(assignment.get("Styles"), Ok(Value::List(styles)) if styles.iter().all(is_null_style))
        }
        _ => is_null_style(value),
    }
}

/// Removes those of the styled items `ids` that nothing refers to. They had only the null style.
pub(super) fn remove_unstyled(draft: &mut MigrationDraft<'_>, mut ids: Vec<u64>) -> Result {
    ids.retain(|&id| draft.model().instance(id).is_some_and(|item| item.referrers().is_empty()));
    draft.remove(&ids, "is left out: its only style was the null style")
}

/// An assignment of the styles that `leftover` lists, as far as the target has them.
pub(super) fn assignment(
    draft: &mut MigrationDraft<'_>,
    leftover: &Leftover<'_>,
) -> Result<Option<OwnedValue>> {
    let styles = instances_in(leftover.value);
    let is_kept = |id| draft.model().instance(id).is_some_and(|it| it.is_a("IfcPresentationStyle"));
    if styles.is_empty() || !styles.iter().all(|style| is_kept(style.id())) {
        return Ok(None);
    }
    let values = [("Styles", leftover.value.to_owned_value())];
    let reason = "IFC2X3 assigns styles through one";
    let id = draft.add("IfcPresentationStyleAssignment", &values, reason)?;
    Ok(Some(OwnedValue::List(vec![OwnedValue::Reference(id)])))
}
