//! The Rust name of each of a schema's declarations.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;

use crate::model::{AttributeId, EntityId, FunctionId, ItemId, Model, TypeId};
pub(super) use crate::rust::names::{Scope, camel, file_stems, ident, snake};

/// The types that generated code names without a path.
#[rustfmt::skip]
const RESERVED_TYPES: &[&str] = &[
    "Binary", "Enumeration", "Err", "Error", "Instance", "Logical", "Model", "None", "Number", "Ok", "Option", "Ref",
    "Result", "Some", "String", "ThisSchema", "Vec", "View",
];

/// Trait methods of every view. They would be found before an inherited accessor of that name.
#[rustfmt::skip]
pub(super) const RESERVED_METHODS: &[&str] = &[
    "as_instance", "borrow", "borrow_mut", "clone", "clone_from", "clone_into", "deref", "downcast", "eq", "fmt", "into",
    "ne", "subtype", "to_owned", "to_ref", "try_into", "upcast",
];

/// Trait methods of every view that an accessor may be named as. A subtype repeats such an accessor.
pub(super) const TRAIT_METHODS: &[&str] =
    &["clamp", "cmp", "ge", "gt", "hash", "into_field", "le", "lt", "max", "min", "partial_cmp"];

/// Modules that code names without a path, and file names that Rust or Windows keeps for itself.
pub(super) const RESERVED_MODULES: &[&str] =
    &["a", "aux", "con", "d", "e", "f", "functions", "item", "lib", "main", "nul", "prn", "t"];

pub(crate) struct Names {
    entities: Vec<String>,
    types: Vec<String>,
    /// The enums of each entity's ONEOFs.
    pub subtype_enums: Vec<Vec<String>>,
    /// `Owner_Name`
    attributes: Vec<String>,
    /// For each of those, `NAME`.
    aliases: HashMap<String, String>,
    items: Vec<String>,
    functions: Vec<String>,
    /// The module of each entity's, then each type's, then each global rule's functions.
    modules: Vec<String>,
    function_modules: Vec<String>,
}

impl Names {
    pub fn new(model: &Model) -> Self {
        let declared = || {
            let entities = model.entities.iter().map(|entity| &entity.name);
            entities.chain(model.types.iter().map(|ty| &ty.name))
        };
        let mut scope = Scope::new(RESERVED_TYPES);
        let mut entities = scope.claim_all(&declared().map(|name| camel(name)).collect::<Vec<_>>());
        let types = entities.split_off(model.entities.len());
        let enums = |(id, name): (EntityId, &String)| {
            let wanted = format!("{}Subtype", name.trim_end_matches('_'));
            model.one_ofs(id).iter().map(|_| scope.claim(&wanted)).collect()
        };
        let subtype_enums = model.entity_ids().zip(&entities).map(enums).collect();
        let attribute = |id: AttributeId| {
            format!("{}_{}", entities[usize::from(model[id].owner.0)], camel(&model[id].name))
        };
        let modules: Vec<String> = declared()
            .chain(model.global_rules.iter().map(|rule| &rule.name))
            .map(|name| snake(name))
            .collect();
        let functions: Vec<String> = model.functions.iter().map(|it| snake(&it.name)).collect();
        let mut module_scope = Scope::new(RESERVED_MODULES);
        let attributes = scope.claim_all(&model.attribute_ids().map(attribute).collect::<Vec<_>>());
        let aliases = model.attributes.iter().map(|it| snake(&it.name).to_ascii_uppercase());
        Self {
            aliases: attributes.iter().cloned().zip(aliases).collect(),
            attributes,
            items: Scope::new(&[]).claim_all(&model.items),
            functions: Scope::new(&[]).claim_all(&functions),
            modules: module_scope.claim_all(&modules),
            function_modules: module_scope.claim_all(&functions),
            entities,
            types,
            subtype_enums,
        }
    }

    pub fn entity(&self, id: EntityId) -> Ident {
        ident(&self.entities[usize::from(id.0)])
    }

    pub fn ty(&self, id: TypeId) -> Ident {
        ident(&self.types[usize::from(id.0)])
    }

    pub fn attribute(&self, id: AttributeId) -> Ident {
        ident(&self.attributes[usize::from(id.0)])
    }

    /// The short form of what [`attribute`](Self::attribute) gives.
    pub fn alias_of(&self, attribute: &str) -> &str {
        &self.aliases[attribute]
    }

    pub fn item(&self, id: ItemId) -> Ident {
        ident(&self.items[usize::from(id.0)])
    }

    pub fn function(&self, id: FunctionId) -> Ident {
        ident(&self.functions[usize::from(id.0)])
    }

    pub fn entity_module(&self, id: EntityId) -> Ident {
        ident(&self.modules[usize::from(id.0)])
    }

    pub fn type_module(&self, id: TypeId) -> Ident {
        ident(&self.modules[self.entities.len() + usize::from(id.0)])
    }

    pub fn global_module(&self, index: usize) -> Ident {
        ident(&self.modules[self.entities.len() + self.types.len() + index])
    }

    pub fn function_module(&self, id: FunctionId) -> Ident {
        ident(&self.function_modules[usize::from(id.0)])
    }

    /// The names of the generated entities and types.
    pub fn declared(&self) -> HashSet<&str> {
        self.entities.iter().chain(&self.types).map(String::as_str).collect()
    }
}

/// Function names for the labels of one declaration's rules, or for its derived attributes.
pub(super) fn members<'n>(labels: impl Iterator<Item = &'n str>) -> Vec<Ident> {
    let names = Scope::new(&[]).claim_all(&labels.map(snake).collect::<Vec<_>>());
    names.iter().map(|name| ident(name)).collect()
}

/// The variants of an enumeration with these `items`.
pub(crate) fn variants(model: &Model, items: &[ItemId]) -> Vec<Ident> {
    let wanted: Vec<String> = items.iter().map(|&item| camel(&model[item])).collect();
    Scope::new(&[]).claim_all(&wanted).iter().map(|name| ident(name)).collect()
}

/// The name of each attribute of `entity`, as accessor and as field. Of two attributes with one
/// name, the later is prefixed by the entity that declares it.
pub(crate) fn attributes(model: &Model, entity: EntityId) -> Vec<(AttributeId, String)> {
    let mut scope = Scope::new(RESERVED_METHODS);
    (2..=model.one_ofs(entity).len())
        .for_each(|number| drop(scope.claim(&format!("subtype_{number}"))));
    let name = |&id: &AttributeId| match snake(&model[id].name) {
        name if scope.has(&name) => {
            (id, scope.claim(&format!("{}_{name}", snake(&model[model[id].owner].name))))
        }
        name => (id, scope.claim(&name)),
    };
    model[entity].effective.iter().map(name).collect()
}

/// The method that runs each of the rules with these `labels`, on the view of `entity`.
pub(super) fn rule_methods<'l>(
    model: &Model,
    entity: EntityId,
    labels: impl Iterator<Item = &'l str>,
) -> Vec<Ident> {
    let mut scope = Scope::new(&[]);
    scope.reserve(attributes(model, entity).into_iter().map(|(_, name)| name));
    labels.map(|label| ident(&scope.claim(&format!("check_{}", snake(label))))).collect()
}

impl Model {
    /// The subtypes that each ONEOF of `entity` lists.
    pub(super) fn one_ofs(&self, entity: EntityId) -> Vec<Vec<EntityId>> {
        let listed = |terms: &[crate::model::Constraint]| {
            let mut seen = HashSet::new();
            let subtypes = terms.iter().flat_map(|term| term.entities());
            subtypes.filter(|&subtype| seen.insert(subtype)).collect()
        };
        let constraints = self[entity].constraints.iter();
        constraints.flat_map(|constraint| constraint.one_ofs()).map(listed).collect()
    }
}
