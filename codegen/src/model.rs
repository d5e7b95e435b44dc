//! The resolved schema. Every name is an id, and every question of inheritance is answered.
#![allow(missing_docs, reason = "a contract with the interpreter, not with users")]

use std::collections::HashMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::describe::Descriptions;
use crate::ir::{Expr, Statement, walk_expressions};
pub use crate::ty::*;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Model {
    pub name: String,
    /// The other schemas that were joined with it.
    pub joined: Vec<String>,
    pub entities: Vec<Entity>,
    pub types: Vec<DefinedType>,
    pub attributes: Vec<Attribute>,
    pub items: Vec<String>,
    pub functions: Vec<Function>,
    pub global_rules: Vec<GlobalRule>,
    pub variables: Vec<Variable>,
    /// The bounds and widths that are not constants.
    pub bounds: Vec<Expr>,
    /// No rule needs it, so the cache does not keep it.
    #[serde(skip)]
    pub written: Arc<Written>,
}

/// What the sources hold for people to read.
#[derive(Default)]
pub struct Written {
    pub descriptions: Descriptions,
    /// The text of each declaration, by its name.
    pub texts: HashMap<String, String>,
}

macro_rules! tables {
    ($($id:ty => $table:ident: $row:ty),*) => {$(
        impl std::ops::Index<$id> for Model {
            type Output = $row;

            #[allow(clippy::useless_conversion, reason = "some ids are 16 bits wide")]
            fn index(&self, id: $id) -> &$row {
                &self.$table[usize::from(id.0)]
            }
        }

        impl std::ops::IndexMut<$id> for Model {
            #[allow(clippy::useless_conversion, reason = "some ids are 16 bits wide")]
            fn index_mut(&mut self, id: $id) -> &mut $row {
                &mut self.$table[usize::from(id.0)]
            }
        }
    )*};
}
tables!(
    EntityId => entities: Entity, TypeId => types: DefinedType, AttributeId => attributes: Attribute, ItemId => items: String,
    FunctionId => functions: Function, VariableId => variables: Variable, BoundId => bounds: Expr
);

/// The fields are as in the runtime's dictionary.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Entity {
    pub name: String,
    pub is_abstract: bool,
    pub standing: Standing,
    pub supertypes: Vec<EntityId>,
    pub subtypes: Vec<EntityId>,
    pub ancestors: Vec<EntityId>,
    /// The entity, then its subtypes at any depth.
    pub descendants: Vec<EntityId>,
    pub attributes: Vec<AttributeId>,
    /// The declarations that hold for it, own and inherited, in the order first declared.
    pub effective: Vec<AttributeId>,
    pub slots: Vec<AttributeId>,
    pub constraints: Vec<Constraint>,
    pub unique_rules: Vec<(String, Vec<AttributeId>)>,
    pub rules: Vec<Rule>,
    /// A supertype could not be resolved, so a missing attribute is no further error.
    pub is_incomplete: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Constraint {
    Entity(EntityId),
    OneOf(Vec<Constraint>),
    And(Vec<Constraint>),
    AndOr(Vec<Constraint>),
    TotalOver(Vec<EntityId>),
}

impl Constraint {
    pub fn terms(&self) -> &[Self] {
        match self {
            Self::OneOf(terms) | Self::And(terms) | Self::AndOr(terms) => terms,
            _ => &[],
        }
    }

    /// The entities it names, with repeats.
    pub fn entities(&self) -> Vec<EntityId> {
        match self {
            Self::Entity(entity) => vec![*entity],
            Self::TotalOver(entities) => entities.clone(),
            _ => self.terms().iter().flat_map(Self::entities).collect(),
        }
    }

    /// The terms of each ONEOF that is not directly inside another.
    pub fn one_ofs(&self) -> Vec<&[Self]> {
        let nested = self.terms().iter().flat_map(|term| match (self, term) {
            (Self::OneOf(_), Self::OneOf(_)) => term.one_ofs().split_off(1),
            _ => term.one_ofs(),
        });
        matches!(self, Self::OneOf(_)).then(|| self.terms()).into_iter().chain(nested).collect()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Attribute {
    pub name: String,
    pub owner: EntityId,
    pub ty: Ty,
    pub optional: bool,
    pub kind: AttributeKind,
    /// Its first declaration, which may be itself.
    pub origin: AttributeId,
    pub redeclarations: Vec<AttributeId>,
    pub inverted: bool,
    pub acyclic: bool,
}

impl Attribute {
    pub fn is_explicit(&self) -> bool {
        matches!(self.kind, AttributeKind::Explicit)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub enum AttributeKind {
    Explicit,
    Derived(Expr),
    Inverse(EntityId, AttributeId),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Rule {
    pub label: String,
    pub condition: Expr,
    /// The condition as EXPRESS.
    pub text: String,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct DefinedType {
    pub name: String,
    pub underlying: Underlying,
    pub based_on: Option<TypeId>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Underlying {
    Concrete(Ty),
    Enumeration(Vec<ItemId>),
    Select(Select),
}

impl Default for Underlying {
    fn default() -> Self {
        Self::Concrete(Ty::Any)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Select {
    pub members: Vec<Ty>,
    pub entities: Vec<EntityId>,
    pub types: Vec<TypeId>,
    pub nested_rules: bool,
    pub has_renamed: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Variable {
    /// Unlike any other variable's that is in scope with it, in any letter case.
    pub name: String,
    pub ty: Ty,
    pub is_var: bool,
    pub is_assigned: bool,
}

/// A function, procedure or constant.
#[derive(Clone, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    pub kind: FunctionKind,
    pub is_nested: bool,
    pub parameters: Vec<VariableId>,
    pub result: Option<Ty>,
    /// The last pass lists here the array parameters whose indexes only the callee can compute,
    /// each with its new value.
    pub reindexed: Vec<(VariableId, Expr)>,
    pub body: Vec<Statement>,
    /// The variables of enclosing algorithms that it uses, itself or through calls.
    pub captures: Vec<VariableId>,
    pub is_recursive: bool,
    /// The optimiser has found its result worth keeping for each instance that it is given.
    pub is_remembered: bool,
    /// It is remembered, and the runtime can find its result by this walk.
    pub ancestry: Option<Ancestry>,
}

/// As the runtime's type of this name.
#[derive(Clone, Serialize, Deserialize)]
pub struct Ancestry {
    pub through: Vec<EntityId>,
    pub users: (EntityId, AttributeId),
    pub onward: Option<AttributeId>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct GlobalRule {
    pub name: String,
    pub populations: Vec<EntityId>,
    /// Begins by binding a variable to each population.
    pub body: Vec<Statement>,
    pub rules: Vec<Rule>,
}

impl Model {
    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len() as u16).map(EntityId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u16).map(TypeId)
    }

    pub fn attribute_ids(&self) -> impl Iterator<Item = AttributeId> + use<> {
        (0..self.attributes.len() as u16).map(AttributeId)
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u16).map(FunctionId)
    }

    /// Calls `visit` for every expression of every rule, derived attribute and algorithm.
    pub fn walk_code<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        let entity_rules = self.entities.iter().flat_map(|entity| &entity.rules);
        let type_rules = self.types.iter().flat_map(|ty| &ty.rules);
        let global_rules = self.global_rules.iter().flat_map(|global| &global.rules);
        for rule in entity_rules.chain(type_rules).chain(global_rules) {
            rule.condition.walk(visit);
        }
        for attribute in &self.attributes {
            if let AttributeKind::Derived(value) = &attribute.kind {
                value.walk(visit);
            }
        }
        self.functions.iter().for_each(|function| walk_expressions(&function.body, visit));
        self.global_rules.iter().for_each(|global| walk_expressions(&global.body, visit));
    }

    pub fn find_entity(&self, name: &str) -> Option<EntityId> {
        let order =
            |entity: &Entity| express_runtime::dictionary::compare_names(&entity.name, name);
        self.entities.binary_search_by(order).ok().map(|at| EntityId(at as u16))
    }

    pub fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self[entity].ancestors.contains(&supertype)
    }

    /// The declarations called `name` that hold for `entity`: several if supertypes clash.
    /// One that was RENAMED answers to its old name too.
    pub fn attributes_named(&self, entity: EntityId, name: &str) -> Vec<AttributeId> {
        let declared =
            self[entity].ancestors.iter().flat_map(|&ancestor| &self[ancestor].attributes);
        let origins: Vec<AttributeId> = declared
            .filter(|&&id| self[id].name.eq_ignore_ascii_case(name))
            .map(|&id| self[id].origin)
            .collect();
        let effective = self[entity].effective.iter().copied();
        effective.filter(|&id| origins.contains(&self[id].origin)).collect()
    }

    /// `ty` without the defined types that only rename another.
    pub fn base<'t>(&'t self, mut ty: &'t Ty) -> &'t Ty {
        while let Ty::Defined(id) = ty
            && let Underlying::Concrete(under) = &self[*id].underlying
        {
            ty = under;
        }
        ty
    }

    pub fn as_aggregate<'t>(&'t self, ty: &'t Ty) -> Option<&'t Aggregate> {
        if let Ty::Aggregate(aggregate) = self.base(ty) { Some(aggregate) } else { None }
    }

    pub fn as_select(&self, ty: &Ty) -> Option<&Select> {
        let &Ty::Defined(id) = self.base(ty) else { return None };
        if let Underlying::Select(select) = &self[id].underlying { Some(select) } else { None }
    }

    pub fn as_enumeration(&self, ty: &Ty) -> Option<&[ItemId]> {
        let &Ty::Defined(id) = self.base(ty) else { return None };
        if let Underlying::Enumeration(items) = &self[id].underlying { Some(items) } else { None }
    }

    /// The enumeration that `ty` is, renames or extends, at the root of its extensions.
    pub fn family(&self, ty: &Ty) -> Option<TypeId> {
        let &Ty::Defined(id) = self.base(ty) else { return None };
        self.as_enumeration(ty).map(|_| self[id].based_on.unwrap_or(id))
    }

    /// The type in a few words, for messages.
    pub fn describe(&self, ty: &Ty) -> String {
        match ty {
            Ty::Entity(id) => self[*id].name.clone(),
            Ty::Defined(id) => self[*id].name.clone(),
            Ty::Aggregate(aggregate) => {
                format!("{} OF {}", aggregate.kind.keyword(), self.describe(&aggregate.element))
            }
            Ty::String(_) => "STRING".to_owned(),
            Ty::Binary(_) => "BINARY".to_owned(),
            Ty::Labelled(_) | Ty::Any => "GENERIC".to_owned(),
            simple => format!("{simple:?}").to_uppercase(),
        }
    }
}
