//! Defined types, enumerations and selects.

use express_runtime::Schema;
use express_runtime::dictionary::{ItemId, Select, Type, TypeId, Underlying};

use super::Comparison;
use super::matching::{Pair, has_name, match_by_name};
use super::widening::{meaning, rust_outline};
use crate::Change;
use crate::Verdict::Yes;

fn name_of(schema: &Schema, member: &Type) -> &'static str {
    match member {
        Type::Entity(id) => schema.entity(*id).name,
        Type::Defined(id) => schema.defined(*id).name,
        _ => "",
    }
}

/// The names of the variants that `member` gives to a select's enum.
fn variants(schema: &Schema, member: &Type) -> Vec<&'static str> {
    let Some(select) = schema.as_select(member) else { return vec![name_of(schema, member)] };
    let entities = select.entities.iter().map(|&id| schema.entity(id).name);
    entities.chain(select.types.iter().map(|&id| schema.defined(id).name)).collect()
}

/// Whether `member` gives a variant that the enum of `select`, in `other`, lacks.
fn alters_enum(schema: &Schema, member: &Type, other: &Schema, select: TypeId) -> bool {
    let known = variants(other, &Type::Defined(select));
    variants(schema, member).iter().any(|name| !has_name(&known, name))
}

fn describe(schema: &Schema, underlying: &Underlying) -> String {
    match underlying {
        Underlying::Concrete(ty) => schema.type_text(ty),
        Underlying::Enumeration(_) => "ENUMERATION".to_owned(),
        Underlying::Select(_) => "SELECT".to_owned(),
    }
}

/// A file names a type only in a select.
fn is_named_in_files(schema: &Schema, id: TypeId) -> bool {
    schema.types.iter().any(|ty| match ty.underlying {
        Underlying::Select(select) => select.types.contains(&id),
        _ => false,
    })
}

/// What the type's newtype holds in Rust: the end of its chain.
fn held(schema: &Schema, id: TypeId) -> String {
    match schema.base(id) {
        Underlying::Concrete(base) => rust_outline(schema, base),
        _ => meaning(schema, &Type::Defined(schema.type_chain(id).last().unwrap_or(id))),
    }
}

impl Comparison {
    pub(super) fn types(&mut self) {
        let named =
            |schema: &'static Schema| (0..).zip(schema.types).map(|(id, ty)| (ty.name, TypeId(id)));
        let matched = match_by_name(named(self.old), named(self.new));
        for id in matched.removed {
            let removal = self.removal("type-removed", self.old.defined(id).name);
            self.report(removal.files(is_named_in_files(self.old, id)));
        }
        for id in matched.added {
            self.report(self.addition("type-added", self.new.defined(id).name));
        }
        for id in matched.kept {
            self.kept_type(id);
        }
    }

    pub(super) fn kept_type(&mut self, id: Pair<TypeId>) {
        let before = self.old.defined(id.old);
        let after = self.new.defined(id.new);
        match (before.underlying, after.underlying) {
            (Underlying::Enumeration(old), Underlying::Enumeration(new)) => {
                self.items(after.name, Pair { old, new });
            }
            (Underlying::Select(old), Underlying::Select(new)) => {
                self.members(id, Pair { old, new });
            }
            (Underlying::Concrete(old), Underlying::Concrete(new)) => {
                if meaning(self.old, &old) != meaning(self.new, &new) {
                    let files = self.breaks_values(&old, &new);
                    let rust = held(self.old, id.old) != held(self.new, id.new);
                    self.report(self.type_changed(id).files(files).rust(rust));
                }
            }
            _ => {
                let files = self.breaks_underlying(self.old.base(id.old), self.new.base(id.new));
                self.report(self.type_changed(id).files(files).rust(Yes));
            }
        }
        self.rules(after.name, before.rules, after.rules);
    }

    fn type_changed(&self, id: Pair<TypeId>) -> Change {
        let before = describe(self.old, &self.old.defined(id.old).underlying);
        let after = describe(self.new, &self.new.defined(id.new).underlying);
        let name = self.new.defined(id.new).name;
        let change = Change::new("type-changed", name).says(format!("{before} -> {after}"));
        change.part_of(self.rename_between(&before, &after))
    }

    fn items(&mut self, owner: &str, items: Pair<&'static [ItemId]>) {
        let named = |schema: &'static Schema, items: &'static [ItemId]| {
            items.iter().map(|&item| (schema.item(item), schema.item(item)))
        };
        let matched = match_by_name(named(self.old, items.old), named(self.new, items.new));
        for item in matched.removed {
            let path = format!("{owner}.{item}");
            self.report(Change::new("enum-item-removed", path).files(Yes).rust(Yes));
        }
        for item in matched.added {
            self.report(Change::new("enum-item-added", format!("{owner}.{item}")).rust(Yes));
        }
    }

    fn members(&mut self, id: Pair<TypeId>, select: Pair<&'static Select>) {
        let named = |schema: &'static Schema, select: &'static Select| {
            select.members.iter().map(|member| (name_of(schema, member), member))
        };
        let owner = self.new.defined(id.new).name;
        let matched = match_by_name(named(self.old, select.old), named(self.new, select.new));
        let left: Vec<&str> = matched.removed.iter().map(|ty| name_of(self.old, ty)).collect();
        let joined: Vec<&str> = matched.added.iter().map(|ty| name_of(self.new, ty)).collect();
        for member in matched.removed {
            let name = name_of(self.old, member);
            let path = format!("{owner}.{name}");
            let files = self.is_gone(member) || !self.still_holds(member, &Type::Defined(id.new));
            let rust = alters_enum(self.old, member, self.new, id.new);
            let change = Change::new("select-member-removed", path).files(files).rust(rust);
            self.report(change.part_of(self.left_for(name, &joined)));
        }
        for member in matched.added {
            let name = name_of(self.new, member);
            let path = format!("{owner}.{name}");
            let rust = alters_enum(self.new, member, self.old, id.old);
            let change = Change::new("select-member-added", path).rust(rust);
            self.report(change.part_of(self.joined_for(name, &left)));
        }
    }

    /// Whether `member` is an entity that had instances, and that the new schema lacks.
    fn is_gone(&self, member: &Type) -> bool {
        let Type::Entity(id) = member else { return false };
        let entity = self.old.entity(*id);
        !entity.is_abstract && self.new.find_entity(entity.name).is_none()
    }
}
