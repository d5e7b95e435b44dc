//! Which attributes of an entity come, go and change places.

use express_runtime::Schema;
use express_runtime::dictionary::{Attribute, AttributeId, AttributeKind, Bound, EntityId, Type};

use super::matching::{Matched, Pair, match_by_name};
use super::widening::rust_outline;
use super::{Comparison, descendants};
use crate::Change;
use crate::Verdict::Yes;

/// The attribute's declaration after its colon.
pub(super) fn declared(schema: &Schema, attribute: &Attribute) -> String {
    let optional = if attribute.optional { "OPTIONAL " } else { "" };
    let text = format!("{optional}{}", schema.type_text(&attribute.ty));
    match attribute.kind {
        AttributeKind::Inverse(_, role) => format!("{text} FOR {}", schema.attribute(role).name),
        _ => text,
    }
}

/// The declaration that holds for an instance of `ancestors` of what `other_schema` calls `attribute`.
fn counterpart(
    schema: &Schema,
    ancestors: &[EntityId],
    other_schema: &Schema,
    attribute: AttributeId,
) -> Option<AttributeId> {
    let named = |id: AttributeId| schema.find_attribute(ancestors, other_schema.attribute(id).name);
    let first = other_schema.origin(attribute);
    let qualified = if first == attribute {
        None
    } else {
        schema.find_attribute(ancestors, &other_schema.attribute_path(first))
    };
    let found = qualified.or_else(|| named(attribute)).or_else(|| named(first))?;
    schema.effective(ancestors, found)
}

pub(super) fn needs_a_referrer(inverse: &Attribute) -> bool {
    !matches!(inverse.ty, Type::Aggregate(set) if matches!(set.low, Bound::Fixed(..=0)))
}

pub(super) fn limits_referrers(inverse: &Attribute) -> bool {
    !matches!(inverse.ty, Type::Aggregate(set) if matches!(set.high, Bound::Open))
}

/// Whether some entity at or under `entity` has the attribute `name` in one schema and not in
/// the other, abstract ones apart.
fn reaches_rows(own: &Schema, entity: EntityId, other: &Schema, name: &str) -> bool {
    let below = descendants(own, entity).into_iter().map(|id| own.entity(id));
    let concrete = below.filter(|entity| !entity.is_abstract);
    let mut in_other = concrete.filter_map(|entity| other.find_entity(entity.name));
    in_other.any(|id| other.find_attribute(other.entity(id).ancestors, name).is_none())
}

/// The place of an attribute among those that its entity adds to a record.
fn own_place(schema: &Schema, id: AttributeId) -> Option<usize> {
    schema.own_slots(schema.attribute(id).owner).position(|own| own == id)
}

impl Comparison {
    pub(super) fn attributes(&mut self, entity: Pair<EntityId>) {
        let mut matched = self.own_attributes(entity);
        self.positions(entity.new, &matched.kept);
        self.match_the_rest(entity, &mut matched);
        for id in matched.removed {
            self.report(self.attribute_removed(entity.old, id));
        }
        for id in matched.added {
            self.report(self.attribute_added(entity.new, id));
        }
        for attribute in matched.kept {
            self.kept_attribute(entity, attribute);
        }
    }

    /// The attributes that the entity itself declares, matched by name.
    pub(super) fn own_attributes(&self, entity: Pair<EntityId>) -> Matched<AttributeId> {
        let named = |schema: &'static Schema, id: EntityId| {
            schema.entity(id).attributes.iter().map(|&id| (schema.attribute(id).name, id))
        };
        let mut matched = match_by_name(named(self.old, entity.old), named(self.new, entity.new));
        matched.added.sort();
        matched
    }

    pub(super) fn match_the_rest(
        &self,
        entity: Pair<EntityId>,
        matched: &mut Matched<AttributeId>,
    ) {
        self.match_inherited(entity, matched);
        self.match_by_place(matched);
    }

    /// What an entity stops or starts declaring, it may still inherit.
    fn match_inherited(&self, entity: Pair<EntityId>, matched: &mut Matched<AttributeId>) {
        for old in std::mem::take(&mut matched.removed) {
            match counterpart(self.new, self.new.entity(entity.new).ancestors, self.old, old) {
                Some(new) => matched.kept.push(Pair { old, new }),
                None => matched.removed.push(old),
            }
        }
        for new in std::mem::take(&mut matched.added) {
            let found = counterpart(self.old, self.old.entity(entity.old).ancestors, self.new, new);
            if let Some(old) = found
                && matched.kept.iter().all(|pair| pair.old != old)
            {
                matched.kept.push(Pair { old, new });
            }
            if matched.kept.iter().all(|pair| pair.new != new) {
                matched.added.push(new);
            }
        }
    }

    /// An attribute that takes the place of a removed one, and holds its values, is a rename.
    fn match_by_place(&self, matched: &mut Matched<AttributeId>) {
        for old in std::mem::take(&mut matched.removed) {
            let place = own_place(self.old, old);
            let old_type = &self.old.attribute(old).ty;
            let takes_its_place = |&new: &AttributeId| {
                place.is_some()
                    && place == own_place(self.new, new)
                    && self.breaks_values(old_type, &self.new.attribute(new).ty) != Yes
            };
            match matched.added.iter().position(takes_its_place) {
                Some(at) => matched.kept.push(Pair { old, new: matched.added.remove(at) }),
                None => matched.removed.push(old),
            }
        }
    }

    pub(super) fn attribute_removed(&self, entity: EntityId, id: AttributeId) -> Change {
        let attribute = self.old.attribute(id);
        let path = self.old.attribute_path(id);
        let change =
            match attribute.kind {
                AttributeKind::Explicit => Change::new("attribute-removed", path)
                    .files(reaches_rows(self.old, entity, self.new, attribute.name)),
                AttributeKind::Derived(_) => Change::new("derived-removed", path),
                AttributeKind::Inverse(..) => Change::new("inverse-removed", path),
            };
        change.rust(Yes).says(declared(self.old, attribute))
    }

    pub(super) fn attribute_added(&self, entity: EntityId, id: AttributeId) -> Change {
        let attribute = self.new.attribute(id);
        let path = self.new.attribute_path(id);
        let text = declared(self.new, attribute);
        let is_new_to_rows = || reaches_rows(self.new, entity, self.old, attribute.name);
        match attribute.kind {
            AttributeKind::Explicit => Change::new("attribute-added", path)
                .files(is_new_to_rows())
                .rust(Yes)
                .says(format!("{text}, at position {}", attribute.slot + 1)),
            AttributeKind::Derived(_) => Change::new("derived-added", path).says(text),
            AttributeKind::Inverse(referrer, _) => {
                let was_possible = self.old.find_entity(self.new.entity(referrer).name).is_some();
                let can_fail =
                    needs_a_referrer(attribute) || (limits_referrers(attribute) && was_possible);
                Change::new("inverse-added", path).files(can_fail && is_new_to_rows()).says(text)
            }
        }
    }

    /// Reports the attributes whose place among the others changed.
    fn positions(&mut self, entity: EntityId, kept: &[Pair<AttributeId>]) {
        let is_slot = |pair: &Pair<AttributeId>| {
            own_place(self.old, pair.old).is_some() && own_place(self.new, pair.new).is_some()
        };
        let old_order: Vec<Pair<AttributeId>> = kept.iter().copied().filter(is_slot).collect();
        let mut new_order = old_order.clone();
        new_order.sort_by_key(|pair| self.new.attribute(pair.new).slot);
        let changes_constructor = self.arguments(&old_order) != self.arguments(&new_order);
        for (pair, now_there) in old_order.iter().zip(&new_order) {
            if pair == now_there {
                continue;
            }
            let old = self.old.attribute(pair.old);
            let new = self.new.attribute(pair.new);
            let path = format!("{}.{}", self.new.entity(entity).name, new.name);
            let change = Change::new("attribute-position-changed", path)
                .files(Yes)
                .rust(changes_constructor)
                .says(format!("position {} -> {}", old.slot + 1, new.slot + 1));
            self.report(change);
        }
    }

    /// The Rust types that `new` would take with the attributes in this order.
    fn arguments(&self, order: &[Pair<AttributeId>]) -> Vec<String> {
        let attributes = order.iter().map(|pair| self.new.attribute(pair.new));
        attributes.filter(|it| !it.optional).map(|it| rust_outline(self.new, &it.ty)).collect()
    }
}
