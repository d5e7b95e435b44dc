//! Writes each instance of the source into the target, as its plan says.

use express_runtime::dictionary::{AttributeId, Type};
use express_runtime::support::{Builder, Origin};
use express_runtime::{ErrorKind, Instance, OwnedValue, Store, Value};

use super::draft::{Gap, Leftover, MigrationDraft, Pending};
use super::fates::Fates;
use super::plan::Plan;
use super::report::Outcome::{Adapted, Lost};
use super::row::{Feed, Row, Slot};
use super::shapes::{is_explicit, item_in, needs_members, written_type};
use super::value::{Converter, Misfit};
use super::{Error, header};

struct Carrier<'f, 's> {
    fates: &'f Fates<'f>,
    converter: Converter<'f, 's>,
    builder: Builder,
    pending: Pending<'s>,
}

pub(super) fn carry<'s>(source: &'s Store, fates: &Fates<'_>) -> Result<MigrationDraft<'s>, Error> {
    let mut carrier = Carrier {
        fates,
        converter: Converter::new(fates),
        builder: Builder::new(header::empty_model(source, fates.guide.target)?),
        pending: Pending::default(),
    };
    let mut highest = 0;
    let mut values = Vec::new();
    for instance in source.iter() {
        highest = highest.max(instance.id());
        values.clear();
        values.extend(instance.values());
        match fates.plan(instance) {
            _ if source.instance(instance.id()) != Some(instance) => {
                carrier.pending.ledger.lose(instance, "an earlier instance has its id");
            }
            Plan::Carried(row) => carrier.record(instance, row, &values)?,
            Plan::Unknown => carrier.unknown(instance, &values)?,
            Plan::Lost(reason) => carrier.pending.ledger.lose(instance, reason),
            Plan::Replaced(_) | Plan::Absorbed(_) => carrier.pending.dissolved.push(instance),
        }
    }
    let Carrier { converter, builder, mut pending, .. } = carrier;
    pending.reached = converter.reached;
    let highest = highest.max(converter.highest_dangling);
    Ok(MigrationDraft::new(source, builder.finish(), pending, highest))
}

fn origin(instance: Instance<'_>) -> Origin {
    Origin { id: instance.id(), line: instance.line().unwrap_or(0) }
}

fn unset_malformed(value: &mut OwnedValue) {
    match value {
        OwnedValue::Malformed(_) => *value = OwnedValue::Unset,
        OwnedValue::Typed(_, inner) => unset_malformed(inner),
        OwnedValue::List(members) => {
            for member in members {
                unset_malformed(member);
            }
        }
        _ => {}
    }
}

impl<'s> Carrier<'_, 's> {
    fn record(
        &mut self,
        instance: Instance<'s>,
        row: &Row,
        values: &[Value<'s>],
    ) -> Result<(), Error> {
        let ledger = &mut self.pending.ledger;
        for change in &row.changes {
            ledger.note(Adapted, instance, None, change);
        }
        for reason in &row.lost_parts {
            ledger.note(Lost, instance, None, reason);
        }
        let extra = values.get(instance.layout().1.len()..).unwrap_or_default();
        if extra.iter().any(|value| !matches!(value, Value::Unset)) {
            ledger.note(Lost, instance, None, "it has more values than its entity has attributes");
        }
        self.unplaced(instance, row, values);
        let record: Vec<OwnedValue> =
            row.slots.iter().map(|slot| self.slot(instance, slot, values)).collect();
        self.add(instance, record, |builder, record| match row.entity {
            Some(entity) => builder.add(origin(instance), entity, record),
            None => builder.add_complex(origin(instance), &row.ancestors, record),
        })
    }

    /// An instance of an entity that the source's schema lacks.
    fn unknown(&mut self, instance: Instance<'s>, values: &[Value<'s>]) -> Result<(), Error> {
        let name = instance.entity_name();
        if name.contains('+') {
            self.pending.ledger.lose(instance, "its own schema cannot place this complex instance");
            return Ok(());
        }
        let mut record = Vec::new();
        for &value in values {
            record.push(self.converter.copy(value).unwrap_or_else(|_| {
                let reason = "a value refers to an instance that the target does not have";
                self.pending.ledger.note(Lost, instance, None, reason);
                OwnedValue::Unset
            }));
        }
        let known = self.fates.guide.target.find_entity(&*name);
        self.add(instance, record, |builder, record| match known {
            Some(entity) => builder.add(origin(instance), entity, record),
            None => builder.add_unknown(origin(instance), &name, record),
        })
    }

    /// Has `add` add the record. Tokens that are no values stay in it where they can be written.
    fn add(
        &mut self,
        instance: Instance<'s>,
        mut record: Vec<OwnedValue>,
        add: impl Fn(&mut Builder, &[OwnedValue]) -> express_runtime::Result<()>,
    ) -> Result<(), Error> {
        let added = add(&mut self.builder, &record);
        if !std::mem::take(&mut self.converter.met_malformed) {
            return Ok(added?);
        }
        let reason = "it has a token that is no Part 21 value";
        if added.as_ref().is_err_and(|error| error.kind() == ErrorKind::BadValue) {
            for value in &mut record {
                unset_malformed(value);
            }
            self.pending.ledger.note(Lost, instance, None, reason);
            return Ok(add(&mut self.builder, &record)?);
        }
        self.builder.note(origin(instance).line, Some(instance.id()), reason.to_owned());
        Ok(added?)
    }

    fn unplaced(&mut self, instance: Instance<'s>, row: &Row, values: &[Value<'s>]) {
        let source = self.fates.guide.source;
        for unplaced in &row.unplaced {
            let value = values.get(unplaced.position).copied().unwrap_or(Value::Unset);
            let attribute = source.attribute(unplaced.attribute).name;
            if matches!(value, Value::Unset | Value::Derived) {
                continue;
            }
            if unplaced.is_implied {
                let reason = format!("is left out: {}", unplaced.reason);
                self.pending.ledger.note(Adapted, instance, Some(attribute), &reason);
                continue;
            }
            let declared = written_type(source, unplaced.attribute);
            let cause = unplaced.reason.clone();
            self.leave(Leftover {
                owner: instance,
                attribute,
                value,
                declared,
                destination: None,
                cause,
            });
        }
    }

    fn leave(&mut self, leftover: Leftover<'s>) {
        let guide = self.fates.guide;
        match item_in(guide.source, leftover.value, leftover.declared) {
            Some(item) if guide.is_blank(item) => {
                let reason = format!("{item} is left out: it says nothing");
                let attribute = Some(leftover.attribute);
                self.pending.ledger.note(Adapted, leftover.owner, attribute, &reason);
            }
            _ => self.pending.leftovers.push(leftover),
        }
    }

    fn slot(&mut self, instance: Instance<'s>, slot: &Slot, values: &[Value<'s>]) -> OwnedValue {
        let guide = self.fates.guide;
        if !is_explicit(guide.target, slot.attribute) {
            return self.derived_slot(instance, slot, values);
        }
        if let Some(converted) = self.unchanged(slot, values) {
            return converted;
        }
        let mut was_missing = false;
        let mut converted = OwnedValue::Unset;
        if let Some(feed) = &slot.feed {
            let value = self.read(instance, feed, values);
            was_missing = is_explicit(guide.source, feed.attribute)
                && match value {
                    Value::Unset => !guide.source.attribute(feed.attribute).optional,
                    Value::List(list) => list.is_empty() && needs_members(guide.source, feed.ty),
                    _ => false,
                };
            converted = self.fed(instance, slot, feed, value);
        }
        // What the source lacked against its own schema is its fault, and no gap to fill.
        let is_mandatory = !guide.target.attribute(slot.attribute).optional;
        let is_open = match &converted {
            OwnedValue::List(members) => members.is_empty() && needs_members(guide.target, slot.ty),
            other => *other == OwnedValue::Unset,
        };
        if is_mandatory && !was_missing && is_open {
            self.pending.gaps.push(Gap { id: instance.id(), attribute: slot.attribute });
        }
        converted
    }

    /// The source's value, if it goes into the slot with nothing to say of it.
    fn unchanged(&self, slot: &Slot, values: &[Value<'s>]) -> Option<OwnedValue> {
        let guide = self.fates.guide;
        let feed = slot.feed.as_ref().filter(|feed| is_explicit(guide.source, feed.attribute))?;
        match *values.get(feed.position?)? {
            Value::Unset if guide.target.attribute(slot.attribute).optional => {
                Some(OwnedValue::Unset)
            }
            Value::List(list) if list.is_empty() => None,
            value if feed.rename.is_none() => self.converter.unchanged(value, slot.ty),
            _ => None,
        }
    }

    fn read(&mut self, instance: Instance<'s>, feed: &Feed, values: &[Value<'s>]) -> Value<'s> {
        let source = self.fates.guide.source;
        if let Some(position) = feed.position.filter(|_| is_explicit(source, feed.attribute)) {
            return values.get(position).copied().unwrap_or(Value::Unset);
        }
        match instance.get(&source.attribute_path(feed.attribute)) {
            Ok(Value::List(list)) if list.is_empty() => Value::Unset,
            Ok(Value::Unset) | Err(_) => Value::Unset,
            Ok(value) => {
                let name = source.attribute(feed.attribute).name;
                let reason = "was computed, and is now written";
                self.pending.ledger.note(Adapted, instance, Some(name), reason);
                value
            }
        }
    }

    fn fed(
        &mut self,
        owner: Instance<'s>,
        slot: &Slot,
        feed: &Feed,
        value: Value<'s>,
    ) -> OwnedValue {
        if matches!(value, Value::Unset) {
            return OwnedValue::Unset;
        }
        let attribute = self.fates.guide.source.attribute(feed.attribute).name;
        let converted = match self.converter.convert(value, feed.ty, slot.ty) {
            Ok(converted) => converted,
            Err(misfit) => {
                self.leave(self.misfit(owner, feed.attribute, slot, value, feed.ty, misfit));
                return OwnedValue::Unset;
            }
        };
        for note in self.converter.notes.drain(..) {
            self.pending.ledger.note(Adapted, owner, Some(attribute), &note);
        }
        if let Some(rename) = &feed.rename {
            self.pending.ledger.note(Adapted, owner, Some(attribute), rename);
        }
        for dropped in std::mem::take(&mut self.converter.dropped) {
            let whole =
                self.misfit(owner, feed.attribute, slot, dropped.value, dropped.ty, dropped.misfit);
            let cause = format!("a member: {}", whole.cause);
            self.leave(Leftover { destination: None, cause, ..whole });
        }
        converted
    }

    fn misfit(
        &self,
        owner: Instance<'s>,
        attribute: AttributeId,
        slot: &Slot,
        value: Value<'s>,
        declared: &'static Type,
        misfit: Misfit,
    ) -> Leftover<'s> {
        let guide = self.fates.guide;
        let holder = guide.target.type_text(slot.ty);
        let cause = match (misfit, item_in(guide.source, value, declared)) {
            (Misfit::Gone, _) => "it refers to an instance that is lost".to_owned(),
            (Misfit::Unfit, Some(item)) => format!("{holder} cannot hold {item}"),
            (Misfit::Unfit, None) => format!("{holder} cannot hold it"),
        };
        let attribute = guide.source.attribute(attribute).name;
        let destination = Some(guide.target.attribute(slot.attribute));
        Leftover { owner, attribute, value, declared, destination, cause }
    }

    /// A place that the target derives, and writes as `*`.
    fn derived_slot(
        &mut self,
        owner: Instance<'s>,
        slot: &Slot,
        values: &[Value<'s>],
    ) -> OwnedValue {
        let guide = self.fates.guide;
        let Some(feed) = &slot.feed else { return OwnedValue::Derived };
        let Some(&value) = feed.position.and_then(|position| values.get(position)) else {
            return OwnedValue::Derived;
        };
        if !is_explicit(guide.source, feed.attribute) {
            return self.converter.copy(value).unwrap_or(OwnedValue::Derived);
        }
        if !matches!(value, Value::Unset | Value::Derived) {
            let leftover = self.misfit(owner, feed.attribute, slot, value, feed.ty, Misfit::Unfit);
            let cause =
                format!("{} derives it, and was not seen to derive this value", guide.target.name);
            self.pending.now_derived.push(Leftover { cause, ..leftover });
        }
        OwnedValue::Derived
    }
}
