//! EXPRESS types as Python's annotations.

use std::collections::{BTreeMap, HashSet};

use express_runtime::Schema;
use express_runtime::dictionary::{EntityId, Select, Type, TypeId, Underlying};

use super::names;

/// The Python type of an aggregate.
#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    /// As it is read.
    Tuple,
    /// As a derived attribute gives it.
    List,
    /// As it may be assigned.
    Sequence,
}

/// Writes annotations. A class's attribute can hide a name that they need, and so can a declaration.
pub struct Annotations {
    pub schema: &'static Schema,
    /// The attributes of the class that is being written.
    pub attributes: HashSet<String>,
    /// The declarations that some class needs by a second name, by that name.
    pub aliases: BTreeMap<String, String>,
    /// The lines that import what has been used from outside.
    pub imports: BTreeMap<&'static str, BTreeMap<&'static str, String>>,
}

impl Annotations {
    pub fn new(schema: &'static Schema) -> Self {
        let (attributes, aliases, imports) = Default::default();
        Self { schema, attributes, aliases, imports }
    }

    /// `name` from `module`, under a name that nothing in a schema can hide.
    pub fn imported(&mut self, module: &'static str, name: &'static str) -> String {
        let own = format!("_{name}");
        self.imports.entry(module).or_default().insert(name, own.clone());
        own
    }

    pub fn builtin(&mut self, name: &'static str) -> String {
        let is_declared = self
            .schema
            .find_entity(name)
            .is_some_and(|id| self.schema.entity(id).name == name)
            || self.schema.find_type(name).is_some_and(|id| self.schema.defined(id).name == name);
        match is_declared || self.attributes.contains(name) {
            true => self.imported("builtins", name),
            false => name.to_owned(),
        }
    }

    fn declared(&mut self, name: String) -> String {
        if !self.attributes.contains(&name) {
            return name;
        }
        let alias = format!("_the_{name}");
        self.aliases.insert(alias.clone(), name);
        alias
    }

    pub fn entity_name(&self, id: EntityId) -> String {
        names::declaration(self.schema, self.schema.entity(id).name, "")
    }

    pub fn type_name(&self, id: TypeId) -> String {
        names::declaration(self.schema, self.schema.defined(id).name, "")
    }

    /// The class of the values that name this type. An enumeration's own name stands for its items.
    pub fn value_class(&self, id: TypeId) -> String {
        let suffix = if self.schema.is_enumeration(&Type::Defined(id)) { "Value" } else { "" };
        names::declaration(self.schema, self.schema.defined(id).name, suffix)
    }

    /// The classes that a select holds at any depth.
    pub fn members(&self, select: &Select) -> Vec<String> {
        let entities = select.entities.iter().map(|&id| self.entity_name(id));
        entities.chain(select.types.iter().map(|&id| self.value_class(id))).collect()
    }

    pub fn of(&mut self, ty: &Type, container: Container) -> String {
        match *ty {
            Type::Boolean => self.builtin("bool"),
            Type::Logical => self.imported("expressc.typed", "Logical"),
            Type::Integer => self.builtin("int"),
            Type::Real | Type::Number => self.builtin("float"),
            Type::String(_) | Type::Binary(_) => self.builtin("str"),
            Type::Generic => self.imported("typing", "Any"),
            Type::Entity(id) => self.declared(self.entity_name(id)),
            Type::Defined(id) => self.defined(id, container),
            Type::Aggregate(aggregate) => {
                let member = self.optional(&aggregate.element, aggregate.optional, container);
                match container {
                    Container::Tuple => format!("{}[{member}, ...]", self.builtin("tuple")),
                    Container::List => format!("{}[{member}]", self.builtin("list")),
                    Container::Sequence => {
                        format!("{}[{member}]", self.imported("collections.abc", "Sequence"))
                    }
                }
            }
        }
    }

    pub fn optional(&mut self, ty: &Type, is_optional: bool, container: Container) -> String {
        self.of(ty, container) + if is_optional { " | None" } else { "" }
    }

    /// Outside a select, a value of a defined type is a plain one.
    fn defined(&mut self, id: TypeId, container: Container) -> String {
        match self.schema.base(id) {
            Underlying::Concrete(under) => self.of(under, container),
            Underlying::Enumeration(_) | Underlying::Select(_) => self.declared(self.type_name(id)),
        }
    }
}
