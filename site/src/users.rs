//! What refers to each declaration.

use std::collections::HashMap;

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, AttributeKind, Body, Rule, Type, Underlying};
use maud::{Markup, html};

use crate::Site;

#[derive(Clone, Copy, PartialEq)]
enum User {
    Attribute(AttributeId),
    /// A declaration, with the heading that it is listed under.
    Named(&'static str, &'static str),
}

const SELECTS: &str = "Selects";
const TYPES: &str = "Types";
const CODE: &str = "Rules and functions";

pub struct Users(HashMap<&'static str, Vec<User>>);

impl Users {
    pub fn new(schema: &'static Schema) -> Self {
        let mut users = Self(HashMap::new());
        for (id, attribute) in (0..).map(AttributeId).zip(schema.attributes) {
            users.add_type(schema, &attribute.ty, User::Attribute(id));
            if let AttributeKind::Derived(formula) = attribute.kind {
                users.add_calls(schema, formula.body, User::Attribute(id));
            }
        }
        for entity in schema.entities {
            users.add_rules(schema, entity.rules, entity.name);
        }
        for ty in schema.types {
            match ty.underlying {
                Underlying::Concrete(under) => {
                    users.add_type(schema, &under, User::Named(TYPES, ty.name))
                }
                Underlying::Select(select) => {
                    for member in select.members {
                        users.add_type(schema, member, User::Named(SELECTS, ty.name));
                    }
                }
                Underlying::Enumeration(_) => {}
            }
            users.add_rules(schema, ty.rules, ty.name);
        }
        for function in schema.functions {
            let user = User::Named(CODE, function.name);
            function
                .parameters
                .iter()
                .chain(&function.result)
                .for_each(|ty| users.add_type(schema, ty, user));
            users.add_calls(schema, function.body, user);
        }
        for rule in schema.global_rules {
            for &id in rule.populations {
                users.add(schema.entity(id).name, User::Named(CODE, rule.name));
            }
            users.add_rules(schema, rule.rules, rule.name);
        }
        users
    }

    fn add(&mut self, name: &'static str, user: User) {
        let users = self.0.entry(name).or_default();
        if users.last() != Some(&user) {
            users.push(user);
        }
    }

    fn add_type(&mut self, schema: &Schema, ty: &Type, user: User) {
        match *ty {
            Type::Entity(id) => self.add(schema.entity(id).name, user),
            Type::Defined(id) => self.add(schema.defined(id).name, user),
            Type::Aggregate(aggregate) => self.add_type(schema, &aggregate.element, user),
            _ => {}
        }
    }

    fn add_calls(&mut self, schema: &Schema, Body(_, calls): Body, user: User) {
        calls.iter().for_each(|&id| self.add(schema.function(id).name, user));
    }

    fn add_rules(&mut self, schema: &Schema, rules: &[Rule], owner: &'static str) {
        rules.iter().for_each(|rule| self.add_calls(schema, rule.body, User::Named(CODE, owner)));
    }
}

impl Site<'_> {
    pub fn used_by(&self, name: &str) -> Markup {
        let users = self.users.0.get(name).map_or(&[][..], Vec::as_slice);
        let list = |heading: &str| {
            let link = |user: &User| match *user {
                User::Attribute(id) if heading == "Attributes" => Some(self.attribute_link(id)),
                User::Named(own, name) if own == heading => Some(self.addresses.link(name)),
                _ => None,
            };
            users.iter().filter_map(link).collect::<Vec<_>>()
        };
        html! {
            @for heading in ["Attributes", SELECTS, TYPES, CODE] {
                @let links = list(heading);
                @if !links.is_empty() {
                    h3 { (heading) }
                    ul.names { @for link in links { li { (link) } } }
                }
            }
        }
    }
}
