//! What changed in an attribute that both schemas have.

use express_runtime::Schema;
use express_runtime::dictionary::{Attribute, AttributeId, AttributeKind, EntityId, Type};

use super::Comparison;
use super::attributes::{declared, limits_referrers, needs_a_referrer};
use super::matching::{Pair, same_names};
use super::widening::{meaning, outline};
use crate::Change;
use crate::Verdict::{self, Maybe, No, Yes};

/// An attribute of an entity, on both sides.
struct Kept<'c> {
    comparison: &'c Comparison,
    entity: Pair<EntityId>,
    id: Pair<AttributeId>,
    old: &'static Attribute,
    new: &'static Attribute,
}

fn position(schema: &Schema, entity: EntityId, attribute: AttributeId) -> Option<usize> {
    let origin = schema.origin(attribute);
    schema.entity(entity).slots.iter().position(|&slot| schema.origin(slot) == origin)
}

fn mandatory_names(schema: &Schema, entity: EntityId) -> Vec<&'static str> {
    let slots = schema.entity(entity).slots.iter().map(|&id| schema.attribute(id));
    slots.filter(|slot| !slot.optional).map(|slot| slot.name).collect()
}

fn marks_words(name: &str) -> bool {
    let begins_word = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
    name.starts_with(char::is_uppercase) && name.as_bytes().windows(2).any(begins_word)
}

/// Letter case is no change, unless both names mark their words with capitals and the words
/// differ: `ModelorDraughting` and `ModelOrDraughting` give different accessors.
fn is_renamed(old: &str, new: &str) -> bool {
    !old.eq_ignore_ascii_case(new) || (old != new && marks_words(old) && marks_words(new))
}

fn is_explicit(attribute: &Attribute) -> bool {
    matches!(attribute.kind, AttributeKind::Explicit)
}

impl Comparison {
    pub(super) fn kept_attribute(&mut self, entity: Pair<EntityId>, id: Pair<AttributeId>) {
        let old = self.old.attribute(id.old);
        let new = self.new.attribute(id.new);
        let changes = Kept { comparison: self, entity, id, old, new }.changes();
        for change in changes {
            self.report(change);
        }
    }
}

impl Kept<'_> {
    fn changes(&self) -> Vec<Change> {
        use AttributeKind::{Derived, Explicit, Inverse};
        let mut changes = Vec::new();
        changes.extend(self.renamed());
        changes.extend(self.moved());
        match (self.old.kind, self.new.kind) {
            (Explicit, Explicit) => {
                changes.extend(self.retyped());
                changes.extend(self.made_optional_or_mandatory());
            }
            (Explicit, Derived(_)) => {
                changes.push(self.change("attribute-made-derived").files(Yes).rust(Yes));
            }
            (Derived(_), Explicit) => {
                changes.push(self.change("attribute-made-explicit").files(Yes).rust(Yes));
            }
            (Derived(old), Derived(new)) => {
                changes.extend(self.derived_changed(old.body.0 != new.body.0));
            }
            (Inverse(_, old), Inverse(_, new)) => {
                changes.extend(self.inverse_changed(Pair { old, new }));
            }
            _ => changes.extend(self.replaced()),
        }
        changes
    }

    fn change(&self, kind: &'static str) -> Change {
        let entity = self.comparison.new.entity(self.entity.new);
        Change::new(kind, format!("{}.{}", entity.name, self.old.name))
    }

    fn has_other_type(&self) -> bool {
        meaning(self.comparison.old, &self.old.ty) != meaning(self.comparison.new, &self.new.ty)
    }

    fn has_other_rust_type(&self) -> bool {
        self.comparison.changes_rust_type(&self.old.ty, &self.new.ty)
    }

    fn both_declarations(&self) -> String {
        let old = declared(self.comparison.old, self.old);
        let new = declared(self.comparison.new, self.new);
        format!("{old} -> {new}")
    }

    fn renamed(&self) -> Option<Change> {
        if !is_renamed(self.old.name, self.new.name) {
            return None;
        }
        let change = self.change("attribute-renamed").rust(Yes);
        let path = self.comparison.new.attribute_path(self.id.new);
        Some(change.says(format!("now {}", self.new.name)).alias(path))
    }

    /// The entity declares it on one side, and inherits it on the other.
    fn moved(&self) -> Option<Change> {
        let old = self.comparison.old;
        let new = self.comparison.new;
        let old_declarer = old.attribute(old.origin(self.id.old)).owner;
        let new_declarer = new.attribute(new.origin(self.id.new)).owner;
        let was_own = old_declarer == self.entity.old;
        if was_own == (new_declarer == self.entity.new) {
            return None;
        }
        let (from, to) = (old.entity(old_declarer).name, new.entity(new_declarer).name);
        let mut message = format!("declared by {from} -> {to}");
        let mut files = No;
        if let Some(before) = position(old, self.entity.old, self.id.old)
            && let Some(after) = position(new, self.entity.new, self.id.new)
            && before != after
        {
            message += &format!("; position {} -> {}", before + 1, after + 1);
            files = Yes;
        }
        let rust = self.move_breaks_rust(was_own);
        Some(self.change("attribute-moved").files(files).rust(rust).says(message))
    }

    /// A derived attribute's function is named after its declarer; a mandatory attribute is an
    /// argument of `new`.
    fn move_breaks_rust(&self, was_own: bool) -> Verdict {
        let before = mandatory_names(self.comparison.old, self.entity.old);
        let after = mandatory_names(self.comparison.new, self.entity.new);
        match self.old.kind {
            AttributeKind::Derived(_) => was_own.into(),
            AttributeKind::Explicit if !self.old.optional && !same_names(&before, &after) => Maybe,
            _ => No,
        }
    }

    fn retyped(&self) -> Option<Change> {
        if !self.has_other_type() {
            return None;
        }
        let old = self.comparison.old;
        let new = self.comparison.new;
        let kind = if outline(old, &self.old.ty) == outline(new, &self.new.ty) {
            "attribute-bounds-changed"
        } else {
            "attribute-type-changed"
        };
        let files = self.comparison.breaks_values(&self.old.ty, &self.new.ty);
        let before = old.type_text(&self.old.ty);
        let after = new.type_text(&self.new.ty);
        let change = self.change(kind).files(files).rust(self.has_other_rust_type());
        let rename = self.comparison.rename_between(&before, &after);
        Some(change.says(format!("{before} -> {after}")).part_of(rename))
    }

    fn made_optional_or_mandatory(&self) -> Option<Change> {
        match (self.old.optional, self.new.optional) {
            (false, true) => Some(self.change("attribute-made-optional").rust(Yes)),
            (true, false) => Some(self.change("attribute-made-mandatory").files(Yes).rust(Yes)),
            _ => None,
        }
    }

    fn derived_changed(&self, has_other_body: bool) -> Option<Change> {
        let change = self.change("derived-changed");
        let rust = self.has_other_rust_type();
        match (has_other_body, self.has_other_type()) {
            (true, true) => {
                let message = self.both_declarations() + ", and its expression changed";
                Some(change.files(Maybe).rust(rust).says(message))
            }
            (true, false) => Some(change.files(Maybe).says("its expression changed")),
            (false, true) => Some(change.rust(rust).says(self.both_declarations())),
            (false, false) => None,
        }
    }

    fn inverse_changed(&self, role: Pair<AttributeId>) -> Option<Change> {
        let old_role = self.comparison.old.attribute(role.old);
        let new_role = self.comparison.new.attribute(role.new);
        let has_same_role = old_role.name.eq_ignore_ascii_case(new_role.name);
        if has_same_role && !self.has_other_type() {
            return None;
        }
        let rust = self.has_other_rust_type();
        let are_sets =
            matches!((self.old.ty, self.new.ty), (Type::Aggregate(_), Type::Aggregate(_)));
        let files = if !needs_a_referrer(self.new) && !limits_referrers(self.new) {
            No
        } else if are_sets && has_same_role && !rust {
            self.comparison.breaks_values(&self.old.ty, &self.new.ty)
        } else {
            Maybe
        };
        let before = declared(self.comparison.old, self.old);
        let after = declared(self.comparison.new, self.new);
        let change = self.change("inverse-changed").files(files).rust(rust);
        let rename = self.comparison.rename_between(&before, &after);
        Some(change.says(self.both_declarations()).part_of(rename))
    }

    /// An inverse became another kind of attribute, or the reverse.
    fn replaced(&self) -> [Change; 2] {
        let removal = self.comparison.attribute_removed(self.entity.old, self.id.old);
        let addition = self.comparison.attribute_added(self.entity.new, self.id.new);
        let addition_breaks = if is_explicit(self.new) { Yes } else { Maybe };
        [removal.files(is_explicit(self.old)), addition.files(addition_breaks)]
    }
}
