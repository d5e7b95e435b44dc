//! Puts instances, and the values that a rule read, into words.

use super::Finding;
use crate::dictionary::{AttributeId, AttributeKind, EntityId, Schema};
use crate::eval::{Code, Context, Data, Read, Val};
use crate::{Instance, Value};

const SHOWN: usize = 4;

/// `finding`, with what tells `instance` from others: its unique strings and its name.
pub(super) fn about(instance: Instance<'_>, finding: Finding) -> Finding {
    let (schema, shape) = (instance.store.schema, instance.shape());
    let is_key = |slot: AttributeId| {
        let mut rules =
            shape.ancestors.iter().flat_map(|&entity| schema.entity(entity).unique_rules);
        rules.any(
            |rule| matches!(rule.attributes, [only] if schema.origin(*only) == schema.origin(slot)),
        )
    };
    let label =
        |(&slot, value): (&AttributeId, Value<'_>)| match (schema.attribute(slot).name, value) {
            (name, Value::String(text))
                if !text.is_empty() && (name.eq_ignore_ascii_case("name") || is_key(slot)) =>
            {
                Some((name.to_owned(), text.to_owned()))
            }
            _ => None,
        };
    let identity = shape.slots.iter().zip(instance.values()).filter_map(label).collect();
    Finding {
        id: Some(instance.id()),
        line: instance.line(),
        entity: Some(instance.entity_name().into_owned()),
        identity,
        ..finding
    }
}

pub(super) fn range(low: i64, high: Option<i64>) -> String {
    match high {
        Some(high) if high == low => format!("exactly {low}"),
        Some(high) if low <= 0 => format!("at most {high}"),
        Some(high) => format!("{low} to {high}"),
        None => format!("at least {low}"),
    }
}

pub(super) fn value(schema: &Schema, value: &Val<'_>) -> String {
    match (&value.data, value.as_str(), value.len()) {
        (Data::Unset, ..) => "unset".to_owned(),
        (Data::Item(item), ..) => schema.item(*item).to_owned(),
        (Data::Built(built), ..) => format!(
            "a constructed {}",
            built.ancestors.last().map_or("entity", |&id| schema.entity(id).name)
        ),
        (_, Some(text), _) => Value::String(text).to_string(),
        (.., Some(0)) => "empty".to_owned(),
        (.., Some(count)) => {
            let mut shown: Vec<String> =
                (0..count.min(SHOWN)).map(|at| self::value(schema, &value.member(at))).collect();
            shown.extend((count > SHOWN).then(|| format!("and {} more", count - SHOWN)));
            format!("({})", shown.join(", "))
        }
        _ => format!("{value:?}"),
    }
}

/// "Name is 'x'"
pub(super) fn attribute<'m>(cx: &Context<'m>, instance: Instance<'m>, id: AttributeId) -> String {
    let schema = instance.store.schema;
    let id = schema.effective(instance.shape().ancestors, id).unwrap_or(id);
    let shown = match schema.attribute(id).kind {
        AttributeKind::Explicit => instance.value(id).unwrap_or(Value::Unset).to_string(),
        _ => value(schema, &cx.run(|| Val::from(instance).get(cx, id)).unwrap_or_default()),
    };
    format!("{} is {shown}", schema.attribute(id).name)
}

/// Whether the value read holds something that is missing, unreadable or unknown to the schema.
pub(super) fn is_broken(read: &Read<'_>) -> bool {
    fn holds_damage(value: Value<'_>) -> bool {
        match value {
            Value::Dangling(_) | Value::Malformed(_) => true,
            Value::Instance(target) => target.shape().ancestors.is_empty(),
            Value::Typed(typed) => typed.known_type().is_none() || holds_damage(typed.value()),
            Value::List(list) => list.iter().any(holds_damage),
            _ => false,
        }
    }
    let (instance, store) = (read.instance, read.instance.store);
    store.schema.effective(instance.shape().ancestors, read.attribute).is_some_and(|effective| {
        let (segment, cell) = instance.cell(effective);
        holds_damage(Value::new(store, segment, cell))
    })
}

/// The first few reads; those of `subject` go without its id.
pub(super) fn reads<'m>(
    cx: &Context<'m>,
    subject: Option<Instance<'m>>,
    reads: &[Read<'m>],
) -> String {
    const MAX_SHOWN: usize = 6;
    let schema = cx.store.schema;
    let had = reads
        .iter()
        .filter(|read| schema.effective(read.instance.shape().ancestors, read.attribute).is_some());
    let describe = |read: &Read<'m>| match attribute(cx, read.instance, read.attribute) {
        text if Some(read.instance) == subject => text,
        text => format!("#{}.{text}", read.instance.id()),
    };
    let mut shown: Vec<String> = had.take(MAX_SHOWN + 1).map(describe).collect();
    if let Some(last) = shown.get_mut(MAX_SHOWN) {
        "…".clone_into(last);
    }
    match subject {
        Some(subject) if shown.is_empty() => {
            format!("the rule is FALSE for this {}", subject.entity_name())
        }
        _ => shown.join(", "),
    }
}

/// "2 instances are at fault: #7, #9"
pub fn list_offenders(ids: &[u64]) -> String {
    const MAX_SHOWN: usize = 20;
    let shown: Vec<String> = ids.iter().take(MAX_SHOWN).map(|id| format!("#{id}")).collect();
    let shown = shown.join(", ");
    match ids.len() {
        1 => format!("{shown} is at fault"),
        count @ ..=MAX_SHOWN => format!("{count} instances are at fault: {shown}"),
        count => format!("{count} instances are at fault: {shown}, and {} more", count - MAX_SHOWN),
    }
}

/// What the model has of the `entities` that a global rule is for, and what its `code` reads.
pub(super) fn global(cx: &Context<'_>, entities: &[EntityId], code: Code) -> String {
    let schema = cx.store.schema;
    let population = |&entity| {
        let instances = cx.population(entity);
        let (count, name) = (instances.len().unwrap_or(0), schema.entity(entity).name);
        format!("{count} {name} {}", value(schema, &instances))
    };
    let populations: Vec<String> = entities.iter().take(SHOWN).map(population).collect();
    let read = reads(cx, None, &cx.reads_of(|| code.verdict(cx, &Val::UNSET)));
    let separator = if read.is_empty() { "" } else { "; " };
    format!("the model has {}{separator}{read}", populations.join(", ").replace(" empty", ""))
}
