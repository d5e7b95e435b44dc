//! The [`Model`] as the runtime's dictionary. Generated crates print this same value.

use express_runtime::dictionary as d;

use crate::ir::{Expr, Statement};
use crate::model::*;
use crate::{Compiler, fingerprint};

/// A dictionary refers to its parts as `'static`, so one built at run time is never freed.
fn leak<T>(items: impl IntoIterator<Item = T>) -> &'static [T] {
    Vec::leak(items.into_iter().collect())
}

fn text(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn boxed<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// Where in a schema some code stands. A number is a position among its owner's rules.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// A WHERE rule of an entity.
    EntityRule(EntityId, usize),
    /// A WHERE rule of a defined type.
    TypeRule(TypeId, usize),
    /// A WHERE rule of the global rule at the first position.
    GlobalRule(usize, usize),
    /// A derived attribute.
    Derived(AttributeId),
    /// A computed bound or width.
    Bound(BoundId),
}

/// Gives the code for a place, or none.
pub(crate) type Linker<'l> = &'l dyn Fn(Place) -> Option<d::Handle>;

pub(crate) fn dictionary(
    model: &Model,
    options: &Compiler,
    linker: Linker<'_>,
) -> &'static d::Schema {
    let lower = Lower { model, linker };
    boxed(d::Schema {
        name: text(&model.name),
        aliases: leak(options.aliases.iter().chain(&model.joined).map(|alias| text(alias))),
        link: options.link.as_deref().map(text),
        entities: leak(model.entity_ids().map(|id| lower.entity(id))),
        types: leak(model.type_ids().map(|id| lower.defined(id))),
        attributes: leak(model.attribute_ids().map(|id| lower.attribute(id))),
        items: leak(model.items.iter().map(|item| text(item))),
        global_rules: leak(model.global_rules.iter().enumerate().map(|(index, global)| {
            d::GlobalRule {
                name: text(&global.name),
                populations: leak(global.populations.clone()),
                rules: lower.rules(&global.body, &global.rules, |at| Place::GlobalRule(index, at)),
            }
        })),
        functions: leak(model.function_ids().map(|id| lower.function(id))),
    })
}

struct Lower<'m> {
    model: &'m Model,
    linker: Linker<'m>,
}

impl Lower<'_> {
    fn body(&self, block: &[Statement], result: &Expr) -> d::Body {
        let (hash, calls) = fingerprint::with_calls(self.model, block, result);
        d::Body(hash, leak(calls))
    }

    fn formula(&self, expr: &Expr, place: Place) -> &'static d::Formula {
        boxed(d::Formula { body: self.body(&[], expr), compute: (self.linker)(place) })
    }

    fn rules(
        &self,
        block: &[Statement],
        rules: &[Rule],
        place: impl Fn(usize) -> Place,
    ) -> &'static [d::Rule] {
        leak(rules.iter().enumerate().map(|(at, rule)| d::Rule {
            label: text(&rule.label),
            body: self.body(block, &rule.condition),
            check: (self.linker)(place(at)),
            text: Some(text(&rule.text)),
        }))
    }

    fn entity(&self, id: EntityId) -> d::Entity {
        let entity = &self.model[id];
        d::Entity {
            name: text(&entity.name),
            is_abstract: entity.is_abstract,
            standing: entity.standing,
            supertypes: leak(entity.supertypes.clone()),
            subtypes: leak(entity.subtypes.clone()),
            ancestors: leak(entity.ancestors.clone()),
            attributes: leak(entity.attributes.clone()),
            slots: leak(entity.slots.clone()),
            constraints: constraints(&entity.constraints),
            unique_rules: leak(entity.unique_rules.iter().map(|(label, attributes)| {
                d::UniqueRule { label: text(label), attributes: leak(attributes.clone()) }
            })),
            rules: self.rules(&[], &entity.rules, |at| Place::EntityRule(id, at)),
        }
    }

    fn attribute(&self, id: AttributeId) -> d::Attribute {
        let (attribute, origin) = (&self.model[id], &self.model[self.model[id].origin]);
        d::Attribute {
            name: text(&attribute.name),
            owner: attribute.owner,
            ty: self.ty(&attribute.ty),
            optional: attribute.optional,
            kind: match &attribute.kind {
                AttributeKind::Explicit => d::AttributeKind::Explicit,
                AttributeKind::Derived(value) => {
                    d::AttributeKind::Derived(self.formula(value, Place::Derived(id)))
                }
                AttributeKind::Inverse(entity, role) => d::AttributeKind::Inverse(*entity, *role),
            },
            slot: self.model[attribute.owner].slots.iter().position(|&slot| slot == id).unwrap_or(0)
                as u16,
            redeclares: Some(attribute.origin).filter(|&origin| origin != id),
            redeclarations: leak(attribute.redeclarations.clone()),
            inverted: origin.inverted,
            acyclic: attribute.acyclic,
        }
    }

    fn defined(&self, id: TypeId) -> d::DefinedType {
        let ty = &self.model[id];
        let underlying = match &ty.underlying {
            Underlying::Concrete(under) => d::Underlying::Concrete(self.ty(under)),
            Underlying::Enumeration(items) => d::Underlying::Enumeration(leak(items.clone())),
            Underlying::Select(select) => d::Underlying::Select(boxed(d::Select {
                members: leak(select.members.iter().map(|member| self.ty(member))),
                entities: leak(select.entities.clone()),
                types: leak(select.types.clone()),
                nested_rules: select.nested_rules,
                has_renamed: select.has_renamed,
            })),
        };
        d::DefinedType {
            name: text(&ty.name),
            underlying,
            based_on: ty.based_on,
            rules: self.rules(&[], &ty.rules, |at| Place::TypeRule(id, at)),
        }
    }

    fn function(&self, id: FunctionId) -> d::Function {
        let (model, function) = (self.model, &self.model[id]);
        d::Function {
            name: text(&function.name),
            kind: function.kind,
            parameters: leak(
                function.parameters.iter().map(|&parameter| self.ty(&model[parameter].ty)),
            ),
            result: function.result.as_ref().map(|result| self.ty(result)),
            body: d::Body(
                fingerprint::of(model, &function.parameters, &function.body, None),
                leak(model.calls_of(id)),
            ),
        }
    }

    fn bound(&self, bound: Bound) -> d::Bound {
        match bound {
            Bound::Open => d::Bound::Open,
            Bound::Fixed(value) => d::Bound::Fixed(value),
            Bound::Computed(id) => {
                d::Bound::Computed(self.formula(&self.model[id], Place::Bound(id)))
            }
        }
    }

    fn width(&self, width: Width) -> d::Width {
        match width {
            Width::Any => d::Width::Any,
            Width::AtMost(bound) => d::Width::AtMost(boxed(self.bound(bound))),
            Width::Fixed(bound) => d::Width::Fixed(boxed(self.bound(bound))),
        }
    }

    fn ty(&self, ty: &Ty) -> d::Type {
        match ty {
            Ty::Boolean => d::Type::Boolean,
            Ty::Logical => d::Type::Logical,
            Ty::Integer => d::Type::Integer,
            Ty::Real => d::Type::Real,
            Ty::Number => d::Type::Number,
            Ty::String(width) => d::Type::String(self.width(*width)),
            Ty::Binary(width) => d::Type::Binary(self.width(*width)),
            Ty::Entity(id) => d::Type::Entity(*id),
            Ty::Defined(id) => d::Type::Defined(*id),
            Ty::Labelled(_) | Ty::Any => d::Type::Generic,
            Ty::Aggregate(aggregate) => d::Type::Aggregate(boxed(d::Aggregate {
                kind: aggregate.kind,
                low: self.bound(aggregate.low),
                high: self.bound(aggregate.high),
                unique: aggregate.unique,
                optional: aggregate.optional,
                element: self.ty(&aggregate.element),
            })),
        }
    }
}

fn constraints(all: &[Constraint]) -> &'static [d::Constraint] {
    leak(all.iter().map(|constraint| match constraint {
        Constraint::Entity(entity) => d::Constraint::Entity(*entity),
        Constraint::OneOf(terms) => d::Constraint::OneOf(constraints(terms)),
        Constraint::And(terms) => d::Constraint::And(constraints(terms)),
        Constraint::AndOr(terms) => d::Constraint::AndOr(constraints(terms)),
        Constraint::TotalOver(entities) => d::Constraint::TotalOver(leak(entities.clone())),
    }))
}
