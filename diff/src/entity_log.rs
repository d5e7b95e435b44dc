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
        self.entity = Some(self.sides(name).first()?.1.name);
        self.changes = self.changes_to(name).into_iter().cloned().collect();
        Some(self)
    }

    fn sides(&self, entity: &str) -> Vec<(&'static Schema, &'static Entity)> {
        let side =
            |schema: &'static Schema| Some((schema, schema.entity(schema.find_entity(entity)?)));
        [self.new, self.old].into_iter().filter_map(side).collect()
    }

    /// The changes that [`for_entity`](Self::for_entity) keeps. Any other declaration has only its own.
    #[doc(hidden)]
    pub fn changes_to(&self, name: &str) -> Vec<&Change> {
        let sides = self.sides(name);
        let in_both = sides.iter().filter(|_| sides.len() == 2);
        let names: Vec<&str> =
            in_both.flat_map(|(schema, entity)| depends_on(schema, entity)).collect();
        let is_related = |owner: &str| names.iter().any(|name| name.eq_ignore_ascii_case(owner));
        let concerns_it = |change: &&Change| {
            // A supertype's other subtypes, and its being abstract, are not inherited.
            let is_inherited = || {
                !["oneof-", "abstract-", "constraint-"]
                    .iter()
                    .any(|prefix| change.kind.starts_with(prefix))
            };
            let mut callers = change.callers.iter().filter_map(|caller| caller.split_once('.'));
            let calls = callers.any(|(owner, _)| is_related(owner));
            change.owner().eq_ignore_ascii_case(name)
                || (is_related(change.owner()) && is_inherited())
                || calls
        };
        self.changes.iter().filter(concerns_it).collect()
    }
}
