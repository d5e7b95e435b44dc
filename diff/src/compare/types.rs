//! Defined types, enumerations and selects.

use express_runtime::Schema;
use express_runtime::dictionary::{ItemId, Select, Type, TypeId, Underlying};

use super::widening::{meaning, outline};
use super::{Comparison, match_by_name};
use crate::Verdict::{No, Yes};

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
    select
        .entities
        .iter()
        .map(|&id| schema.entity(id).name)
        .chain(select.types.iter().map(|&id| schema.defined(id).name))
        .collect()
}

/// Whether `member` gives a variant that the enum of `select`, in `other`, lacks.
fn alters_enum(schema: &Schema, member: &Type, other: &Schema, select: TypeId) -> bool {
    let known = variants(other, &Type::Defined(select));
    variants(schema, member)
        .iter()
        .any(|name| !known.iter().any(|known| known.eq_ignore_ascii_case(name)))
}

fn describe(schema: &Schema, underlying: &Underlying) -> String {
    match underlying {
        Underlying::Concrete(ty) => schema.type_text(ty),
        Underlying::Enumeration(_) => "ENUMERATION".to_owned(),
        Underlying::Select(_) => "SELECT".to_owned(),
    }
}

impl Comparison {
    pub(super) fn types(&mut self) {
        let (old, new) = (self.old, self.new);
        let named =
            |schema: &'static Schema| (0..).zip(schema.types).map(|(id, ty)| (ty.name, TypeId(id)));
        let matched = match_by_name(named(old), named(new));
        for id in matched.removed {
            // A file names a type only in a select.
            let is_named = old.types.iter().any(|ty| matches!(ty.underlying, Underlying::Select(select) if select.types.contains(&id)));
            self.one_sided("type-removed", old.defined(id).name, is_named);
        }
        matched
            .added
            .into_iter()
            .for_each(|id| self.one_sided("type-added", new.defined(id).name, No));
        for (old_id, new_id) in matched.kept {
            let (before, after) = (old.defined(old_id), new.defined(new_id));
            let message = format!(
                "{} -> {}",
                describe(old, &before.underlying),
                describe(new, &after.underlying)
            );
            match (before.underlying, after.underlying) {
                (Underlying::Enumeration(old_items), Underlying::Enumeration(new_items)) => {
                    self.items(after.name, old_items, new_items)
                }
                (Underlying::Select(old_select), Underlying::Select(new_select)) => {
                    self.members((old_id, old_select), (new_id, new_select))
                }
                (Underlying::Concrete(a), Underlying::Concrete(b))
                    if meaning(old, &a) == meaning(new, &b) => {}
                (Underlying::Concrete(a), Underlying::Concrete(b)) => {
                    // A newtype holds the end of its chain.
                    let held = |schema: &Schema, id: TypeId| match schema.base(id) {
                        Underlying::Concrete(base) => outline(schema, base, false),
                        _ => schema
                            .type_chain(id)
                            .last()
                            .map(|last| meaning(schema, &Type::Defined(last)))
                            .unwrap_or_default(),
                    };
                    self.report(
                        "type-changed",
                        after.name,
                        self.breaks_values(&a, &b),
                        held(old, old_id) != held(new, new_id),
                    )
                    .says(message);
                }
                _ => drop(
                    self.report(
                        "type-changed",
                        after.name,
                        self.breaks_underlying(old.base(old_id), new.base(new_id)),
                        Yes,
                    )
                    .says(message),
                ),
            }
            self.rules(after.name, before.rules, after.rules);
        }
    }

    fn items(&mut self, owner: &str, old: &'static [ItemId], new: &'static [ItemId]) {
        let named = |schema: &'static Schema, items: &'static [ItemId]| {
            items.iter().map(|&item| (schema.item(item), schema.item(item)))
        };
        let matched = match_by_name(named(self.old, old), named(self.new, new));
        for item in matched.removed {
            self.report("enum-item-removed", format!("{owner}.{item}"), Yes, Yes);
        }
        for item in matched.added {
            self.report("enum-item-added", format!("{owner}.{item}"), No, Yes);
        }
    }

    fn members(
        &mut self,
        (old_id, before): (TypeId, &'static Select),
        (new_id, after): (TypeId, &'static Select),
    ) {
        let (old, new) = (self.old, self.new);
        let named = |schema: &'static Schema, select: &'static Select| {
            select.members.iter().map(|member| (name_of(schema, member), member))
        };
        let (owner, matched) =
            (new.defined(new_id).name, match_by_name(named(old, before), named(new, after)));
        for member in matched.removed {
            let is_gone = matches!(member, Type::Entity(id) if !old.entity(*id).is_abstract && new.find_entity(old.entity(*id).name).is_none());
            let files = is_gone || !self.still_holds(member, &Type::Defined(new_id));
            self.report(
                "select-member-removed",
                format!("{owner}.{}", name_of(old, member)),
                files,
                alters_enum(old, member, new, new_id),
            );
        }
        for member in matched.added {
            self.report(
                "select-member-added",
                format!("{owner}.{}", name_of(new, member)),
                No,
                alters_enum(new, member, old, old_id),
            );
        }
    }
}
