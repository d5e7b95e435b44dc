//! One entity's change log, with what it inherits.

use express_runtime::Schema;
use express_runtime::dictionary::{Entity, Type};

use crate::{Change, Diff};

/// The entity's supertypes, and the defined types of its explicit attributes.
fn depends_on(schema: &Schema, entity: &Entity) -> Vec<&'static str> {
    let type_name = |mut ty: &Type| {
        while let Type::Aggregate(aggregate) = ty {
            ty = &aggregate.element;
        }
        if let Type::Defined(id) = ty { Some(schema.defined(*id).name) } else { None }
    };
    let explicit =
        entity.slots.iter().map(|&id| schema.attribute(id)).filter(|it| it.is_explicit());
    let ancestors = entity.ancestors.iter().map(|&id| schema.entity(id).name);
    ancestors.chain(explicit.filter_map(|attribute| type_name(&attribute.ty))).collect()
}

impl Diff {
    /// Keeps the changes to the entity called `name`: its own, its supertypes', those of its
    /// attributes' types, and those of the functions that its rules call. `None` if neither
    /// schema has it.
    pub fn for_entity(mut self, name: &str) -> Option<Self> {
        let sides: Vec<(&Schema, &Entity)> = [self.new, self.old]
            .into_iter()
            .filter_map(|schema| Some((schema, schema.entity(schema.find_entity(name)?))))
            .collect();
        self.entity = Some(sides.first()?.1.name);
        let in_both = sides.iter().filter(|_| sides.len() == 2);
        let names: Vec<&str> =
            in_both.flat_map(|(schema, entity)| depends_on(schema, entity)).collect();
        let is_related = |owner: &str| names.iter().any(|name| name.eq_ignore_ascii_case(owner));
        self.changes.retain(|change: &Change| {
            // A supertype's other subtypes, and its being abstract, are not inherited.
            let is_inherited = !["oneof-", "abstract-", "constraint-"]
                .iter()
                .any(|prefix| change.kind.starts_with(prefix));
            let mut callers = change.callers.iter().filter_map(|caller| caller.split_once('.'));
            let calls = callers.any(|(owner, _)| is_related(owner));
            change.owner().eq_ignore_ascii_case(name)
                || (is_inherited && is_related(change.owner()))
                || calls
        });
        Some(self)
    }
}
