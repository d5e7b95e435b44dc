//! Declarations and types.

use super::{Builder, Built, Children, Fault, Pair};
use crate::MAX_NESTING;
use crate::ast::*;
use crate::grammar::Rule;

impl Builder<'_> {
    /// One declaration, or each constant of a `CONSTANT` block.
    pub(super) fn declarations(&self, pair: Pair<'_>) -> Built<Vec<Declaration>> {
        let pair = pair.into_inner().next().expect("a declaration is one pair");
        let rule = pair.as_rule();
        let mut children = Children::of(pair);
        Ok(vec![match rule {
            Rule::constant_decl => {
                return children.all(Rule::constant_body).map(|body| self.constant(body)).collect();
            }
            Rule::entity_decl => Declaration::Entity(self.entity(children)?),
            Rule::type_decl => Declaration::Type(self.type_declaration(children)?),
            Rule::function_decl => Declaration::Function(self.algorithm(children, false)?),
            Rule::procedure_decl => Declaration::Procedure(self.algorithm(children, true)?),
            Rule::rule_decl => Declaration::Rule(self.algorithm(children, false)?),
            _ => Declaration::SubtypeConstraint(SubtypeConstraint {
                name: self.name(&mut children),
                entity: self.name(&mut children),
                is_abstract: children.has(Rule::ABSTRACT),
                total_over: self.name_list(&children),
                expression: children
                    .first(Rule::supertype_expression)
                    .map(|pair| self.supertypes(pair)),
            }),
        }])
    }

    fn constant(&self, pair: Pair<'_>) -> Built<Declaration> {
        let mut children = Children::of(pair);
        let name = self.name(&mut children);
        let ty = self.ty(&mut children)?;
        Ok(Declaration::Constant(Constant {
            name,
            ty,
            value: self.next_expression(&mut children)?,
        }))
    }

    fn entity(&self, mut children: Children<'_>) -> Built<Entity> {
        let name = self.name(&mut children);
        let mut attributes = Vec::new();
        for pair in children.pairs.clone() {
            if matches!(
                pair.as_rule(),
                Rule::explicit_attr | Rule::derived_attr | Rule::inverse_attr
            ) {
                self.attributes(pair, &mut attributes)?;
            }
        }
        let unique_rules = children.all(Rule::unique_rule).map(|rule| {
            let parts = Children::of(rule);
            let label = self.label(&parts);
            let names = parts.pairs.filter(|part| {
                matches!(part.as_rule(), Rule::simple_id | Rule::qualified_attribute)
            });
            UniqueRule { label, attributes: names.map(|name| self.attribute_ref(name)).collect() }
        });
        Ok(Entity {
            name,
            is_abstract: children.has(Rule::ABSTRACT),
            supertype_of: children
                .first(Rule::supertype_expression)
                .map(|pair| self.supertypes(pair)),
            subtype_of: self.name_list(&children),
            attributes,
            unique_rules: unique_rules.collect(),
            where_rules: self.where_rules(&children)?,
        })
    }

    fn supertypes(&self, pair: Pair<'_>) -> SupertypeExpr {
        let rule = pair.as_rule();
        if rule == Rule::simple_id {
            return SupertypeExpr::Entity(self.ident(&pair));
        }
        let is_term = |term: &Pair<'_>| {
            matches!(
                term.as_rule(),
                Rule::simple_id
                    | Rule::one_of
                    | Rule::supertype_factor
                    | Rule::supertype_expression
            )
        };
        let mut terms: Vec<_> =
            pair.into_inner().filter(is_term).map(|term| self.supertypes(term)).collect();
        match rule {
            Rule::one_of => SupertypeExpr::OneOf(terms),
            _ if terms.len() == 1 => terms.remove(0),
            Rule::supertype_factor => SupertypeExpr::And(terms),
            _ => SupertypeExpr::AndOr(terms),
        }
    }

    fn attributes(&self, pair: Pair<'_>, out: &mut Vec<Attribute>) -> Built<()> {
        let rule = pair.as_rule();
        let mut children = Children::of(pair);
        let (names, optional) = (children.all(Rule::attribute_decl), children.has(Rule::OPTIONAL));
        let ty = self.ty(&mut children)?;
        let kind = match rule {
            Rule::explicit_attr => AttributeKind::Explicit { optional },
            Rule::derived_attr => AttributeKind::Derived(self.next_expression(&mut children)?),
            _ => AttributeKind::Inverse(self.attribute_ref(children.expect(Rule::inverse_role))),
        };
        for declared in names {
            let mut parts = Children::of(declared);
            let name = self.attribute_ref(parts.pairs.next().expect("an attribute has a name"));
            let renamed = self.idents(&parts).next();
            out.push(Attribute { name, renamed, ty: ty.clone(), kind: kind.clone() });
        }
        Ok(())
    }

    fn attribute_ref(&self, pair: Pair<'_>) -> AttributeRef {
        if pair.as_rule() == Rule::simple_id {
            return AttributeRef { entity: None, name: self.ident(&pair) };
        }
        let mut names: Vec<Ident> = self.idents(&Children::of(pair)).collect();
        let name = names.pop().expect("a reference has a name");
        AttributeRef { entity: names.pop(), name }
    }

    fn label(&self, rule: &Children<'_>) -> Option<Ident> {
        rule.first(Rule::rule_label).map(|label| self.name(&mut Children::of(label)))
    }

    fn where_rules(&self, children: &Children<'_>) -> Built<Vec<DomainRule>> {
        let rules = children.all(Rule::domain_rule).map(|rule| {
            let mut parts = Children::of(rule);
            Ok(DomainRule {
                label: self.label(&parts),
                condition: self.next_expression(&mut parts)?,
            })
        });
        rules.collect()
    }

    fn type_declaration(&self, mut children: Children<'_>) -> Built<TypeDeclaration> {
        let name = self.name(&mut children);
        let underlying = match children.first(Rule::constructed_type).map(Children::of) {
            None => Underlying::Concrete(self.ty(&mut children)?),
            Some(parts) => {
                let choices = Choices {
                    extensible: parts.has(Rule::EXTENSIBLE),
                    generic_entity: parts.has(Rule::GENERIC_ENTITY),
                    based_on: self.idents(&parts).next(),
                    names: self.name_list(&parts),
                };
                if parts.has(Rule::SELECT) {
                    Underlying::Select(choices)
                } else {
                    Underlying::Enumeration(choices)
                }
            }
        };
        Ok(TypeDeclaration { name, underlying, where_rules: self.where_rules(&children)? })
    }

    /// Takes the next type.
    fn ty(&self, from: &mut Children<'_>) -> Built<Type> {
        let mut children = Children::of(from.expect(Rule::parameter_type));
        let aggregations: Vec<Pair<'_>> = children.all(Rule::aggregation).collect();
        if let Some(too_deep) = aggregations.get(MAX_NESTING) {
            return Err(Fault::at(
                too_deep,
                format!("nested deeper than the limit of {MAX_NESTING} levels"),
            ));
        }
        let element = children.pairs.nth(aggregations.len()).expect("a type has an element type");
        let size =
            children.first(Rule::expression).map(|size| self.expression(size)).transpose()?;
        let width = |length| Box::new(Width { length, fixed: children.has(Rule::FIXED) });
        let mut ty = match element.as_rule() {
            Rule::BOOLEAN => Type::Boolean,
            Rule::LOGICAL => Type::Logical,
            Rule::INTEGER => Type::Integer,
            Rule::NUMBER => Type::Number,
            Rule::REAL => Type::Real { precision: size.map(Box::new) },
            Rule::STRING => Type::String(size.map(width)),
            Rule::BINARY => Type::Binary(size.map(width)),
            Rule::GENERIC => Type::Generic(self.idents(&children).next()),
            Rule::GENERIC_ENTITY => Type::GenericEntity(self.idents(&children).next()),
            _ => Type::Named(self.ident(&element)),
        };
        for aggregation in aggregations.into_iter().rev() {
            ty = Type::Aggregate(Box::new(self.aggregate(aggregation, ty)?));
        }
        Ok(ty)
    }

    fn aggregate(&self, pair: Pair<'_>, element: Type) -> Built<Aggregate> {
        let mut parts = Children::of(pair);
        let kind = match parts.pairs.next().map(|keyword| keyword.as_rule()) {
            Some(Rule::ARRAY) => AggregateKind::Array,
            Some(Rule::BAG) => AggregateKind::Bag,
            Some(Rule::LIST) => AggregateKind::List,
            Some(Rule::SET) => AggregateKind::Set,
            _ => AggregateKind::General,
        };
        if let Some(optional) = parts.first(Rule::OPTIONAL).filter(|_| kind != AggregateKind::Array)
        {
            return Err(Fault::at(&optional, "only an ARRAY may have OPTIONAL elements"));
        }
        let bounds = match parts.has(Rule::expression) {
            true => Some((self.next_expression(&mut parts)?, self.next_expression(&mut parts)?)),
            false => None,
        };
        let label = self.idents(&parts).next();
        Ok(Aggregate {
            kind,
            label,
            bounds,
            optional: parts.has(Rule::OPTIONAL),
            unique: parts.has(Rule::UNIQUE),
            element,
        })
    }

    fn algorithm(&self, mut children: Children<'_>, allows_var: bool) -> Built<Algorithm> {
        let name = self.name(&mut children);
        let (mut parameters, mut declarations, mut locals) = (Vec::new(), Vec::new(), Vec::new());
        for mut parts in children.all(Rule::formal_parameter).map(Children::of) {
            let var = parts.first(Rule::VAR);
            if let Some(var) = var.as_ref().filter(|_| !allows_var) {
                return Err(Fault::at(var, "only a PROCEDURE may have VAR parameters"));
            }
            let names: Vec<Ident> = self.idents(&parts).collect();
            let ty = self.ty(&mut parts)?;
            parameters.extend(names.into_iter().map(|name| Parameter {
                name,
                ty: ty.clone(),
                is_var: var.is_some(),
            }));
        }
        for declaration in children.all(Rule::declaration) {
            declarations.extend(self.declarations(declaration)?);
        }
        for mut parts in children.all(Rule::local_variable).map(Children::of) {
            let names: Vec<Ident> = self.idents(&parts).collect();
            let ty = self.ty(&mut parts)?;
            let initial =
                parts.first(Rule::expression).map(|value| self.expression(value)).transpose()?;
            locals.extend(names.into_iter().map(|name| Local {
                name,
                ty: ty.clone(),
                initial: initial.clone(),
            }));
        }
        Ok(Algorithm {
            name,
            parameters,
            populations: self.name_list(&children),
            declarations,
            locals,
            body: self.statements(&children)?,
            where_rules: self.where_rules(&children)?,
            result: children
                .has(Rule::parameter_type)
                .then(|| self.ty(&mut children))
                .transpose()?,
        })
    }
}
