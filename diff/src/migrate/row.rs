//! Which attribute of the source fills each place of a record in the target.

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, AttributeKind, EntityId, Type};

use super::mapping::{AttributeRule, Guide};
use super::plan::Layout;
use super::shapes::{is_explicit, written_type};

pub(super) struct Row {
    /// The target's entities, with their supertypes.
    pub ancestors: Vec<EntityId>,
    /// The one entity, unless the instance is complex; then `ancestors` are its parts.
    pub entity: Option<EntityId>,
    pub slots: Vec<Slot>,
    pub unplaced: Vec<Unplaced>,
    /// How its entities changed.
    pub changes: Vec<String>,
    /// Why some entities of a complex instance are lost.
    pub lost_parts: Vec<String>,
}

pub(super) struct Slot {
    /// The declaration that holds in the target.
    pub attribute: AttributeId,
    pub ty: &'static Type,
    pub feed: Option<Feed>,
}

/// The source's attribute for a slot.
pub(super) struct Feed {
    pub attribute: AttributeId,
    pub ty: &'static Type,
    /// In the source's record; a derived or inverse attribute may have none.
    pub position: Option<usize>,
    /// What to say of it, if the names differ.
    pub rename: Option<String>,
}

/// An explicit attribute of the source that fills no slot.
pub(super) struct Unplaced {
    pub attribute: AttributeId,
    pub position: usize,
    pub reason: String,
    /// The target says the same in another way, so nothing is lost.
    pub is_implied: bool,
}

/// A row in the making.
struct Matcher<'m> {
    guide: &'m Guide,
    layout: Layout<'m>,
    row: Row,
    /// The attributes of the source's record that nothing has been decided of.
    open: Vec<AttributeId>,
}

/// `leaves` and their supertypes in the order of their names, as a complex record lists them.
fn parts(schema: &Schema, leaves: &[EntityId]) -> Vec<EntityId> {
    let mut parts: Vec<EntityId> =
        leaves.iter().flat_map(|&leaf| schema.entity(leaf).ancestors).copied().collect();
    parts.sort_unstable();
    parts.dedup();
    parts
}

impl Row {
    pub fn new(guide: &Guide, layout: Layout<'_>, leaves: &[EntityId]) -> Self {
        let row = Self::unfed(guide.target, leaves);
        let mut matcher = Matcher { guide, layout, row, open: layout.slots.to_vec() };
        matcher.by_mapping();
        matcher.each_open(Matcher::by_declarer_and_name, "");
        matcher.each_open(Matcher::by_name, "");
        matcher.each_open(Matcher::by_place, ", which is probably its new name");
        matcher.by_derived_namesakes();
        for attribute in std::mem::take(&mut matcher.open) {
            let reason = format!("{} has no such attribute", guide.target.name);
            matcher.leave_out(attribute, reason, false);
        }
        matcher.row
    }

    fn unfed(schema: &Schema, leaves: &[EntityId]) -> Self {
        let ancestors = parts(schema, leaves);
        let entity = if let [only] = leaves { Some(*only) } else { None };
        let attributes: Vec<AttributeId> = match entity {
            Some(entity) => schema.entity(entity).slots.to_vec(),
            None => {
                let own = ancestors.iter().flat_map(|&part| schema.own_slots(part));
                own.map(|id| schema.effective(&ancestors, id).unwrap_or(id)).collect()
            }
        };
        let slot = |attribute| Slot { attribute, ty: written_type(schema, attribute), feed: None };
        Self {
            ancestors,
            entity,
            slots: attributes.into_iter().map(slot).collect(),
            unplaced: Vec::new(),
            changes: Vec::new(),
            lost_parts: Vec::new(),
        }
    }
}

impl Matcher<'_> {
    fn position(&self, attribute: AttributeId) -> Option<usize> {
        self.layout.slots.iter().position(|&slot| slot == attribute)
    }

    /// The first slot that nothing fills yet, and whose attribute is `wanted`.
    fn free_slot(&self, wanted: impl Fn(AttributeId) -> bool) -> Option<usize> {
        self.row.slots.iter().position(|slot| slot.feed.is_none() && wanted(slot.attribute))
    }

    fn free_slot_of(&self, attribute: AttributeId) -> Option<usize> {
        let target = self.guide.target;
        self.free_slot(|own| target.origin(own) == target.origin(attribute))
    }

    fn feed(&mut self, slot: usize, attribute: AttributeId, why: &str) {
        let old = self.guide.source.attribute(attribute).name;
        let new = self.guide.target.attribute(self.row.slots[slot].attribute).name;
        let rename =
            if old.eq_ignore_ascii_case(new) { None } else { Some(format!("is now {new}{why}")) };
        let ty = written_type(self.guide.source, attribute);
        self.row.slots[slot].feed =
            Some(Feed { attribute, ty, position: self.position(attribute), rename });
        self.open.retain(|&other| other != attribute);
    }

    fn leave_out(&mut self, attribute: AttributeId, reason: String, is_implied: bool) {
        self.open.retain(|&other| other != attribute);
        if let Some(position) = self.position(attribute) {
            self.row.unplaced.push(Unplaced { attribute, position, reason, is_implied });
        }
    }

    fn by_mapping(&mut self) {
        let guide = self.guide;
        let ancestors = self.layout.ancestors;
        for (member, rule) in
            guide.attributes.iter().filter(|(it, _)| ancestors.contains(&it.entity))
        {
            let Some(old) = guide.source.effective(ancestors, member.id) else { continue };
            if self.position(old).is_some() && !self.open.contains(&old) {
                continue;
            }
            match rule {
                AttributeRule::Becomes(new) => {
                    if self.row.ancestors.contains(&new.entity)
                        && let Some(slot) = self.free_slot_of(new.id)
                    {
                        self.feed(slot, old, "");
                    }
                }
                AttributeRule::Implied(reason) => self.leave_out(old, reason.clone(), true),
                AttributeRule::Dropped(reason) => self.leave_out(old, reason.clone(), false),
            }
        }
    }

    fn each_open(&mut self, find: fn(&Self, AttributeId) -> Option<usize>, why: &str) {
        for attribute in self.open.clone() {
            if let Some(slot) = find(self, attribute) {
                self.feed(slot, attribute, why);
            }
        }
    }

    /// Two supertypes may use one name, so the declarer counts first.
    fn by_declarer_and_name(&self, old: AttributeId) -> Option<usize> {
        let Guide { source, target, successors, .. } = self.guide;
        let first = source.attribute(source.origin(old));
        let declarer = successors.entity(first.owner)?;
        self.free_slot(|new| {
            let new = target.attribute(target.origin(new));
            new.owner == declarer && new.name.eq_ignore_ascii_case(first.name)
        })
    }

    fn by_name(&self, old: AttributeId) -> Option<usize> {
        let Guide { source, target, .. } = self.guide;
        let old_names = [old, source.origin(old)].map(|id| source.attribute(id).name);
        self.free_slot(|new| {
            let new_names = [new, target.origin(new)].map(|id| target.attribute(id).name);
            new_names.iter().any(|new| old_names.iter().any(|old| old.eq_ignore_ascii_case(new)))
        })
    }

    /// As the diff guesses a rename.
    fn by_place(&self, old: AttributeId) -> Option<usize> {
        self.free_slot_of(self.guide.successors.attribute(self.guide.source.origin(old))?)
    }

    /// What the source computes and the target stores.
    fn by_derived_namesakes(&mut self) {
        let Guide { source, target, .. } = self.guide;
        for at in 0..self.row.slots.len() {
            let slot = &self.row.slots[at];
            let name = target.attribute(slot.attribute).name;
            if slot.feed.is_none()
                && is_explicit(target, slot.attribute)
                && let Some(old) = source.find_attribute(self.layout.ancestors, name)
                && matches!(source.attribute(old).kind, AttributeKind::Derived(_))
            {
                self.feed(at, old, "");
            }
        }
    }
}
