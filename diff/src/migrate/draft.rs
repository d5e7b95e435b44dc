//! The target after the dictionaries' work, open to edits that are each accounted for.

use express_runtime::dictionary::{Attribute, AttributeId, Type};
use express_runtime::support::{Builder, Origin};
use express_runtime::{Instance, OwnedValue, Store, Value};
use foldhash::HashSet;

use super::Error;
use super::fates::Fates;
use super::plan::Plan;
use super::report::Ledger;
use super::report::Outcome::{Adapted, Added, Lost};
use super::shapes::is_explicit;

/// A value of the source that has no place in the target so far.
pub struct Leftover<'s> {
    /// The instance that has it, in the source.
    pub owner: Instance<'s>,
    /// Its attribute's name there.
    pub attribute: &'static str,
    /// The attribute's value, or one member of it.
    pub value: Value<'s>,
    /// The value's type in the source.
    pub declared: &'static Type,
    /// The attribute of the target that it was meant for, and that is unset.
    pub destination: Option<&'static Attribute>,
    /// Why it has no place.
    pub cause: String,
}

/// A mandatory attribute of the target that the source has no value for.
#[derive(Clone)]
pub(super) struct Gap {
    pub id: u64,
    pub attribute: AttributeId,
}

/// What is still to be settled.
#[derive(Default)]
pub(super) struct Pending<'s> {
    pub ledger: Ledger,
    pub leftovers: Vec<Leftover<'s>>,
    /// Values of attributes that the target derives.
    pub now_derived: Vec<Leftover<'s>>,
    pub gaps: Vec<Gap>,
    /// The replaced and absorbed instances.
    pub dissolved: Vec<Instance<'s>>,
    /// Those of them whose content has a holder.
    pub reached: Vec<Instance<'s>>,
}

/// A migration in progress.
pub struct MigrationDraft<'s> {
    source: &'s Store,
    model: Store,
    pub(super) pending: Pending<'s>,
    /// Until an instance is added, the highest id that the source has or refers to.
    highest_of_source: Option<u64>,
    edits: usize,
}

fn each_reference<'s>(value: Value<'s>, visit: &mut impl FnMut(Instance<'s>)) {
    match value {
        Value::Instance(instance) => visit(instance),
        Value::Typed(typed) => each_reference(typed.value(), visit),
        Value::List(list) => {
            for member in list.iter() {
                each_reference(member, visit);
            }
        }
        _ => {}
    }
}

/// Whether it holds nothing but references, so that it says nothing where nothing refers to it.
fn only_refers(value: Value<'_>) -> bool {
    match value {
        Value::List(list) => list.iter().all(only_refers),
        _ => matches!(value, Value::Instance(_) | Value::Unset),
    }
}

impl<'s> MigrationDraft<'s> {
    pub(super) fn new(source: &'s Store, model: Store, pending: Pending<'s>, highest: u64) -> Self {
        let mut draft = Self { source, model, pending, highest_of_source: Some(highest), edits: 0 };
        for leftover in std::mem::take(&mut draft.pending.now_derived) {
            if draft.derives_the_same(&leftover) {
                draft.placed(&leftover, "is now derived, to the same value");
            } else {
                draft.leave(Leftover { destination: None, ..leftover });
            }
        }
        draft
    }

    fn derives_the_same(&self, leftover: &Leftover<'s>) -> bool {
        let derived = leftover.destination.and_then(|to| self.get(leftover.owner.id(), to.name));
        derived.is_some_and(|value| value.to_owned_value() == leftover.value.to_owned_value())
    }

    /// The model that is migrated.
    pub fn source(&self) -> &'s Store {
        self.source
    }

    /// The result so far.
    pub fn model(&self) -> &Store {
        &self.model
    }

    /// An attribute of `#id` in the result, if it has that attribute and it is set.
    pub fn get(&self, id: u64, attribute: &str) -> Option<Value<'_>> {
        let value = self.model.instance(id)?.get(attribute).ok()?;
        Some(value).filter(|value| !matches!(value, Value::Unset))
    }

    pub(super) fn edits(&self) -> usize {
        self.edits
    }

    /// Each instance of the result that lacks a value which the source did not have to give, with
    /// the name of that attribute.
    pub(super) fn open_gaps(&self) -> impl Iterator<Item = (Instance<'_>, &'static str)> {
        let schema = self.model.schema();
        self.pending.gaps.iter().filter_map(move |gap| {
            let instance = self.model.instance(gap.id)?;
            let is_open = match instance.stored(schema.origin(gap.attribute)) {
                Value::List(list) => list.is_empty(),
                other => matches!(other, Value::Unset),
            };
            is_open.then_some((instance, schema.attribute(gap.attribute).name))
        })
    }

    /// Hands out the values with no place. Give each to [`placed`](Self::placed) or
    /// [`leave`](Self::leave).
    pub fn take_leftovers(&mut self) -> Vec<Leftover<'s>> {
        std::mem::take(&mut self.pending.leftovers)
    }

    /// Notes where a leftover went.
    pub fn placed(&mut self, leftover: &Leftover<'s>, reason: &str) {
        self.pending.ledger.note(Adapted, leftover.owner, Some(leftover.attribute), reason);
        each_reference(leftover.value, &mut |instance| self.pending.reached.push(instance));
    }

    /// Notes of each leftover that `is_placed` that it went where `reason` says.
    pub fn settle(&mut self, is_placed: impl Fn(&Leftover<'s>) -> bool, reason: &str) {
        for leftover in self.take_leftovers() {
            if is_placed(&leftover) { self.placed(&leftover, reason) } else { self.leave(leftover) }
        }
    }

    /// Notes that the result does not have the value of an attribute of the source, or a part of it.
    pub fn lost(&mut self, instance: Instance<'s>, attribute: &'static str, reason: &str) {
        self.pending.ledger.note(Lost, instance, Some(attribute), reason);
    }

    /// Leaves a value to the later steps.
    pub fn leave(&mut self, leftover: Leftover<'s>) {
        self.pending.leftovers.push(leftover);
    }

    /// Notes that the content of an absorbed instance has a holder, though nothing refers to it.
    pub fn absorbed(&mut self, instance: Instance<'s>) {
        self.pending.reached.push(instance);
    }

    /// Sets an attribute of `#id`, for a reason that is noted apart.
    pub fn set(
        &mut self,
        id: u64,
        attribute: &str,
        value: impl Into<OwnedValue>,
    ) -> Result<(), Error> {
        self.edits += 1;
        Ok(self.model.set(id, attribute, value)?)
    }

    /// Takes `#member` out of a list of `#id`, and returns how many members that has left.
    pub fn remove_member(&mut self, id: u64, attribute: &str, member: u64) -> Result<usize, Error> {
        let schema = self.model.schema();
        let ancestors = self.model.instance(id).map(|it| it.layout().0).unwrap_or_default();
        let missing = || Error::Mapping(format!("#{id} has no attribute `{attribute}`"));
        let role = schema.origin(schema.find_attribute(ancestors, attribute).ok_or_else(missing)?);
        self.edits += 1;
        Ok(self.model.remove_members(id, role, &[member])?)
    }

    /// Notes that an attribute of `#id` says the same in another way.
    pub fn adapted(&mut self, id: u64, attribute: &'static str, reason: &str) {
        if let Some(instance) = self.source.instance(id).or(self.model.instance(id)) {
            self.pending.ledger.note(Adapted, instance, Some(attribute), reason);
        }
    }

    /// Notes that an attribute of `#id` has a value that the source did not give.
    pub fn invented(&mut self, id: u64, attribute: &'static str, reason: &str) {
        if let Some(instance) = self.source.instance(id).or(self.model.instance(id)) {
            self.pending.ledger.note(Added, instance, Some(attribute), reason);
        }
    }

    /// Adds an instance and returns its id. Attributes that `values` does not name are unset,
    /// until defaults are given.
    pub fn add(
        &mut self,
        entity: &str,
        values: &[(&str, OwnedValue)],
        reason: &str,
    ) -> Result<u64, Error> {
        let schema = self.model.schema();
        let missing = || Error::Mapping(format!("{} has no entity `{entity}`", schema.name));
        let entity = schema.find_entity(entity).ok_or_else(missing)?;
        let value = |&slot: &AttributeId| {
            let name = schema.attribute(slot).name;
            match values.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)) {
                _ if !is_explicit(schema, slot) => OwnedValue::Derived,
                Some((_, value)) => value.clone(),
                None => OwnedValue::Unset,
            }
        };
        let record: Vec<OwnedValue> = schema.entity(entity).slots.iter().map(value).collect();
        // The first gets an id that the source never used, and the store counts on from there.
        let id = match self.highest_of_source.take() {
            Some(highest) => {
                let id = highest.checked_add(1).ok_or(Error::OutOfIds)?;
                let mut builder =
                    Builder::new(std::mem::replace(&mut self.model, Store::new(schema)));
                builder.add(Origin { id, line: 0 }, entity, &record)?;
                self.model = builder.finish();
                id
            }
            None => self.model.insert(schema.entity(entity).name, &record)?,
        };
        self.edits += 1;
        for (&attribute, value) in schema.entity(entity).slots.iter().zip(&record) {
            if *value == OwnedValue::Unset && !schema.attribute(attribute).optional {
                self.pending.gaps.push(Gap { id, attribute });
            }
        }
        self.pending.ledger.add(id, schema.entity(entity).name, reason);
        Ok(id)
    }

    /// Removes instances that say nothing, and that nothing refers to.
    pub fn remove(&mut self, ids: &[u64], reason: &str) -> Result<(), Error> {
        self.edits += ids.len();
        for &id in ids {
            match self.source.instance(id) {
                Some(instance) => self.pending.ledger.note(Adapted, instance, None, reason),
                None => self.pending.ledger.withdraw(id),
            }
        }
        Ok(self.model.remove(ids)?)
    }

    /// Counts as lost what has found no place.
    pub(super) fn finish(mut self, fates: &Fates<'_>) -> (Store, Ledger) {
        let reached = self.all_reached(fates);
        let Pending { mut ledger, leftovers, dissolved, .. } = self.pending;
        for leftover in leftovers {
            ledger.note(Lost, leftover.owner, Some(leftover.attribute), &leftover.cause);
        }
        for instance in dissolved {
            match fates.plan(instance) {
                Plan::Replaced(attribute) if reached.contains(&instance.id()) => {
                    note_replaced(&mut ledger, instance, *attribute, fates);
                }
                Plan::Replaced(_) if instance.values().all(only_refers) => {
                    ledger.note(Adapted, instance, None, "is left out: nothing uses it");
                }
                Plan::Absorbed(reason) if reached.contains(&instance.id()) => {
                    ledger.note(Adapted, instance, None, reason);
                }
                _ => ledger
                    .lose(instance, "it lives on only in what refers to it, and nothing takes it"),
            }
        }
        (self.model, ledger)
    }

    /// The ids of the dissolved instances whose content has a holder, directly or through one another.
    fn all_reached(&mut self, fates: &Fates<'_>) -> HashSet<u64> {
        let dissolved: HashSet<u64> = self.pending.dissolved.iter().map(|it| it.id()).collect();
        let mut open = std::mem::take(&mut self.pending.reached);
        let mut reached = HashSet::default();
        while let Some(instance) = open.pop() {
            if dissolved.contains(&instance.id())
                && reached.insert(instance.id())
                && matches!(fates.plan(instance), Plan::Absorbed(_))
            {
                for value in instance.values() {
                    each_reference(value, &mut |inner| open.push(inner));
                }
            }
        }
        reached
    }
}

/// One attribute of a replaced instance lives on, and its other values do not.
fn note_replaced(
    ledger: &mut Ledger,
    instance: Instance<'_>,
    kept: AttributeId,
    fates: &Fates<'_>,
) {
    let schema = fates.guide.source;
    let name = schema.attribute(kept).name;
    ledger.note(Adapted, instance, None, &format!("what referred to it holds its {name} instead"));
    for (&slot, value) in instance.layout().1.iter().zip(instance.values()) {
        let is_blank = matches!(value, Value::Enumeration(item) if fates.guide.is_blank(item));
        if !is_blank
            && schema.origin(slot) != schema.origin(kept)
            && !matches!(value, Value::Unset | Value::Derived)
        {
            let reason = format!("the instance is replaced by its {name} alone");
            ledger.note(Lost, instance, Some(schema.attribute(slot).name), &reason);
        }
    }
}
