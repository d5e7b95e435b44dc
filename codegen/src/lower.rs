//! The [`Model`] as the runtime's dictionary. Generated crates print this same value.

use express_runtime::dictionary as d;

use crate::ir::{self, Expr, Statement};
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

pub(crate) fn dictionary(model: &Model, options: &Compiler) -> &'static d::Schema {
    let lower = Lower { model };
    boxed(d::Schema {
        name: text(&model.name),
        aliases: leak(options.aliases.iter().chain(&model.joined).map(|alias| text(alias))),
        link: options.link.as_deref().map(text),
        entities: leak(model.entities.iter().map(|entity| lower.entity(entity))),
        types: leak(model.types.iter().map(|ty| lower.defined(ty))),
        attributes: leak(model.attribute_ids().map(|id| lower.attribute(id))),
        items: leak(model.items.iter().map(|item| text(item))),
        global_rules: leak(model.global_rules.iter().map(|global| d::GlobalRule {
            name: text(&global.name),
            populations: leak(global.populations.clone()),
            rules: lower.rules(&global.body, &global.rules),
        })),
        functions: leak(model.function_ids().map(|id| lower.function(id))),
    })
}

struct Lower<'m> {
    model: &'m Model,
}

impl Lower<'_> {
    fn body(&self, block: &[Statement], result: &Expr) -> d::Body {
        let calls = ir::calls(block, self.model.local_bounds(block).into_iter().chain([result]));
        d::Body(fingerprint::of(self.model, &[], block, Some(result)), leak(calls))
    }

    fn formula(&self, expr: &Expr) -> &'static d::Formula {
        boxed(d::Formula { body: self.body(&[], expr), compute: None })
    }

    fn rules(&self, block: &[Statement], rules: &[Rule]) -> &'static [d::Rule] {
        leak(rules.iter().map(|rule| d::Rule {
            label: text(&rule.label),
            body: self.body(block, &rule.condition),
            check: None,
            text: Some(text(&rule.text)),
        }))
    }

    fn entity(&self, entity: &Entity) -> d::Entity {
        d::Entity {
            name: text(&entity.name),
            is_abstract: entity.is_abstract,
            supertypes: leak(entity.supertypes.clone()),
            subtypes: leak(entity.subtypes.clone()),
            ancestors: leak(entity.ancestors.clone()),
            attributes: leak(entity.attributes.clone()),
            slots: leak(entity.slots.clone()),
            constraints: constraints(&entity.constraints),
            unique_rules: leak(entity.unique_rules.iter().map(|(label, attributes)| {
                d::UniqueRule { label: text(label), attributes: leak(attributes.clone()) }
            })),
            rules: self.rules(&[], &entity.rules),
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
                AttributeKind::Derived(value) => d::AttributeKind::Derived(self.formula(value)),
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

    fn defined(&self, ty: &DefinedType) -> d::DefinedType {
        let underlying = match &ty.underlying {
            Underlying::Concrete(under) => d::Underlying::Concrete(self.ty(under)),
            Underlying::Enumeration(items) => d::Underlying::Enumeration(leak(items.clone())),
            Underlying::Select(select) => d::Underlying::Select(boxed(d::Select {
                members: leak(select.members.iter().map(|member| self.ty(member))),
                entities: leak(select.entities.clone()),
                types: leak(select.types.clone()),
                nested_rules: select.nested_rules,
            })),
        };
        d::DefinedType { name: text(&ty.name), underlying, rules: self.rules(&[], &ty.rules) }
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
            Bound::Computed(id) => d::Bound::Computed(self.formula(&self.model[id])),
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
