//! Values that a mapping gives: defaults for mandatory attributes, and repairs of new findings.

use express_runtime::dictionary::AttributeId;
use express_runtime::{Finding, OwnedValue, Value};
use foldhash::HashMap;

use super::Error;
use super::draft::{Gap, MigrationDraft};
use super::mapping::{Guide, Literal, Setting};
use super::shapes::item_of;

/// Makes the values of settings. One that adds instances adds them once, for all that take it.
#[derive(Default)]
struct Maker {
    made: HashMap<*const Setting, OwnedValue>,
}

impl Maker {
    fn value(
        &mut self,
        draft: &mut MigrationDraft<'_>,
        setting: &Setting,
        id: u64,
    ) -> Result<OwnedValue, Error> {
        let key = std::ptr::from_ref(setting);
        if let Some(made) = self.made.get(&key) {
            return Ok(made.clone());
        }
        let schema = draft.model().schema();
        let entity = schema.entity(setting.attribute.entity).name;
        let name = schema.attribute(setting.attribute.id).name;
        let value = make(draft, &setting.value, id, &format!("a value for {entity}.{name}"))?;
        if !matches!(setting.value, Literal::Copy(_)) {
            self.made.insert(key, value.clone());
        }
        Ok(value)
    }
}

fn make(
    draft: &mut MigrationDraft<'_>,
    literal: &Literal,
    id: u64,
    reason: &str,
) -> Result<OwnedValue, Error> {
    Ok(match literal {
        Literal::Plain(value) => value.clone(),
        Literal::Copy(other) => {
            draft.get(id, other).map_or(OwnedValue::Unset, Value::to_owned_value)
        }
        Literal::Typed(name, inner) => {
            OwnedValue::Typed((*name).to_owned(), Box::new(make(draft, inner, id, reason)?))
        }
        Literal::List(members) => {
            let members = members.iter().map(|member| make(draft, member, id, reason));
            OwnedValue::List(members.collect::<Result<_, _>>()?)
        }
        Literal::Instance(entity, attributes) => {
            let mut values = Vec::new();
            for (name, value) in attributes {
                values.push((*name, make(draft, value, id, reason)?));
            }
            OwnedValue::Reference(draft.add(entity, &values, reason)?)
        }
    })
}

/// The value that `setting` gave, for a report.
fn shown(draft: &MigrationDraft<'_>, setting: &Setting, id: u64, path: &str) -> String {
    match (&setting.value, draft.get(id, path)) {
        (Literal::Copy(other), _) => format!("its {other}"),
        (_, value) => value.unwrap_or(Value::Unset).to_string(),
    }
}

fn default_for<'g>(draft: &MigrationDraft<'_>, guide: &'g Guide, gap: &Gap) -> Option<&'g Setting> {
    let instance = draft.model().instance(gap.id)?;
    let origin = guide.target.origin(gap.attribute);
    guide.defaults.iter().find(|setting| {
        guide.target.origin(setting.attribute.id) == origin && instance.is(setting.attribute.entity)
    })
}

fn blank_item(guide: &Guide, attribute: AttributeId) -> Option<&'static str> {
    let ty = &guide.target.attribute(attribute).ty;
    guide.blank_items.iter().find_map(|item| item_of(guide.target, ty, item))
}

/// Gives each mandatory attribute that is still unset its default, or an item that says nothing.
pub(super) fn fill_gaps(draft: &mut MigrationDraft<'_>, guide: &Guide) -> Result<(), Error> {
    let mut maker = Maker::default();
    for gap in draft.pending.gaps.clone() {
        let name = guide.target.attribute(gap.attribute).name;
        let path = guide.target.attribute_path(gap.attribute);
        if draft.get(gap.id, &path).is_some() || draft.model().instance(gap.id).is_none() {
            continue;
        }
        let given = if let Some(setting) = default_for(draft, guide, &gap) {
            let value = maker.value(draft, setting, gap.id)?;
            draft.set(gap.id, &path, value)?;
            shown(draft, setting, gap.id, &path)
        } else if let Some(item) = blank_item(guide, gap.attribute) {
            draft.set(gap.id, &path, OwnedValue::Enumeration(item.to_owned()))?;
            item.to_owned()
        } else {
            continue;
        };
        if draft.get(gap.id, &path).is_some() {
            draft.invented(gap.id, name, &format!("is mandatory, and is set to {given}"));
        }
    }
    Ok(())
}

/// A value that an attempt at a repair replaced.
struct Replaced<'g> {
    setting: &'g Setting,
    path: String,
    before: OwnedValue,
    /// `before` for a report, if it was set.
    shown: Option<String>,
}

fn breaks(draft: &MigrationDraft<'_>, id: u64, rule: &str) -> bool {
    let findings =
        draft.model().instance(id).map(|instance| instance.validate()).unwrap_or_default();
    findings.iter().any(|finding| is_about(finding, rule))
}

fn is_about(finding: &Finding, rule: &str) -> bool {
    finding.rule.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(rule))
}

fn apply<'g>(
    draft: &mut MigrationDraft<'_>,
    maker: &mut Maker,
    attempt: &'g [Setting],
    id: u64,
) -> Result<Vec<Replaced<'g>>, Error> {
    let mut replaced = Vec::new();
    for setting in attempt {
        let path = draft.model().schema().attribute_path(setting.attribute.id);
        let old = draft.get(id, &path);
        let before = old.map_or(OwnedValue::Unset, Value::to_owned_value);
        let shown = old.map(|value| value.to_string());
        let value = maker.value(draft, setting, id)?;
        draft.set(id, &path, value)?;
        replaced.push(Replaced { setting, path, before, shown });
    }
    Ok(replaced)
}

fn note_repair(draft: &mut MigrationDraft<'_>, id: u64, rule: &str, replaced: &Replaced<'_>) {
    let name = draft.model().schema().attribute(replaced.setting.attribute.id).name;
    let given = shown(draft, replaced.setting, id, &replaced.path);
    match &replaced.shown {
        Some(before) => draft.adapted(id, name, &format!("{before} becomes {given}, for {rule}")),
        None => draft.invented(id, name, &format!("is set to {given}, for {rule}")),
    }
}

/// Tries each repair on the instances that newly break its rule, and undoes what does not help.
pub(super) fn repair(
    draft: &mut MigrationDraft<'_>,
    guide: &Guide,
    new: &[Finding],
) -> Result<(), Error> {
    let mut maker = Maker::default();
    for repair in &guide.repairs {
        let about = new.iter().filter(|finding| is_about(finding, &repair.rule));
        let mut open: Vec<u64> = about.filter_map(|finding| finding.id).collect();
        open.dedup();
        open.retain(|&id| breaks(draft, id, &repair.rule));
        for attempt in &repair.attempts {
            // All edits come before all checks, because an edit drops the index of inverses.
            let mut tried = Vec::new();
            for &id in &open {
                tried.push((id, apply(draft, &mut maker, attempt, id)?));
            }
            open.retain(|&id| breaks(draft, id, &repair.rule));
            let failed: foldhash::HashSet<u64> = open.iter().copied().collect();
            for (id, all_replaced) in tried {
                for replaced in all_replaced {
                    if failed.contains(&id) {
                        draft.set(id, &replaced.path, replaced.before)?;
                    } else {
                        note_repair(draft, id, &repair.rule, &replaced);
                    }
                }
            }
        }
    }
    Ok(())
}
