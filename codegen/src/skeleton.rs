//! A dictionary written back as EXPRESS, so that a page can be checked against a built-in schema
//! whose `.exp` is not at hand. Each body becomes a string that holds its fingerprint and calls.

use express_parser::Source;
use express_runtime::dictionary::*;

pub(crate) fn source(schema: &Schema) -> Source {
    Source::new(format!("built-in {}.exp", schema.name), &text(schema))
}

fn text(schema: &Schema) -> String {
    let skeleton = Skeleton { schema };
    let mut lines = vec![format!("SCHEMA {};", schema.name)];
    lines.extend(schema.types.iter().map(|ty| skeleton.defined(ty)));
    lines.extend(schema.entities.iter().map(|entity| skeleton.entity(entity)));
    lines.extend(schema.functions.iter().map(|function| skeleton.function(function)));
    lines.extend(schema.global_rules.iter().map(|global| {
        let entities = schema.entity_names(global.populations, ", ");
        format!("RULE {} FOR ({entities}); {} END_RULE;", global.name, skeleton.rules(global.rules))
    }));
    lines.push("END_SCHEMA;".to_owned());
    lines.join("\n")
}

struct Skeleton<'s> {
    schema: &'s Schema,
}

fn joined(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

fn clause(keyword: &str, items: impl Iterator<Item = String>) -> String {
    let body = joined(items, " ");
    if body.is_empty() { body } else { format!("{keyword} {body} ") }
}

impl Skeleton<'_> {
    fn body(&self, body: Body) -> String {
        let calls = body.1.iter().map(|&id| format!(" {}", self.schema.function(id).name));
        format!("'{}{}'", body.0, calls.collect::<String>())
    }

    fn rules(&self, rules: &[Rule]) -> String {
        clause(
            "WHERE",
            rules.iter().map(|rule| format!("{} : {};", rule.label, self.body(rule.body))),
        )
    }

    fn ty(&self, ty: &Type) -> String {
        self.schema.type_text_with(ty, &|bound| match bound {
            Bound::Computed(formula) => self.body(formula.body),
            _ => bound.to_string(),
        })
    }

    fn defined(&self, ty: &DefinedType) -> String {
        let list = |lead: &str, names: String| {
            if names.is_empty() { names } else { format!("{lead}({names})") }
        };
        let underlying = match ty.underlying {
            Underlying::Concrete(under) => self.ty(&under),
            Underlying::Enumeration(items) => {
                let items = items.iter().map(|&item| self.schema.item(item).to_owned());
                format!("ENUMERATION {}", list("OF ", joined(items, ", ")))
            }
            Underlying::Select(select) => format!(
                "SELECT {}",
                list("", joined(select.members.iter().map(|member| self.ty(member)), ", "))
            ),
        };
        format!("TYPE {} = {underlying}; {}END_TYPE;", ty.name, self.rules(ty.rules))
    }

    fn qualified(&self, id: AttributeId) -> String {
        format!("SELF\\{}", self.schema.attribute_path(id))
    }

    fn attribute(&self, attribute: &Attribute) -> String {
        let name = attribute.redeclares.map_or(attribute.name.to_owned(), |origin| {
            format!("{} RENAMED {}", self.qualified(origin), attribute.name)
        });
        let tail = match attribute.kind {
            AttributeKind::Explicit => String::new(),
            AttributeKind::Derived(formula) => format!(" := {}", self.body(formula.body)),
            AttributeKind::Inverse(_, role) => format!(" FOR {}", self.schema.attribute_path(role)),
        };
        let optional = if attribute.optional { "OPTIONAL " } else { "" };
        format!("{name} : {optional}{}{tail};", self.ty(&attribute.ty))
    }

    fn entity(&self, entity: &Entity) -> String {
        let (schema, name) = (self.schema, entity.name);
        let of_kind = |wanted: fn(&AttributeKind) -> bool| {
            let attributes = entity.attributes.iter().map(|&id| schema.attribute(id));
            attributes.filter(move |it| wanted(&it.kind)).map(|it| self.attribute(it))
        };
        let unique = entity.unique_rules.iter().map(|rule| {
            let attributes = rule.attributes.iter().map(|&id| self.qualified(id));
            format!("{} : {};", rule.label, joined(attributes, ", "))
        });
        let (own, others) = match entity.constraints {
            [first, others @ ..] if !matches!(first, Constraint::TotalOver(_)) => {
                (format!("SUPERTYPE OF ({})", schema.constraint_text(first)), others)
            }
            others => (String::new(), others),
        };
        let others = others.iter().enumerate().map(|(at, constraint)| {
            format!("SUBTYPE_CONSTRAINT {name}__constraint_{at} FOR {name}; {}; END_SUBTYPE_CONSTRAINT;", schema.constraint_text(constraint))
        });
        let supertypes = if entity.supertypes.is_empty() {
            String::new()
        } else {
            format!("SUBTYPE OF ({})", schema.entity_names(entity.supertypes, ", "))
        };
        let clauses = [
            clause("", of_kind(|kind| matches!(kind, AttributeKind::Explicit))),
            clause("DERIVE", of_kind(|kind| matches!(kind, AttributeKind::Derived(_)))),
            clause("INVERSE", of_kind(|kind| matches!(kind, AttributeKind::Inverse(..)))),
            clause("UNIQUE", unique),
            self.rules(entity.rules),
        ];
        let modifier = if entity.is_abstract { "ABSTRACT" } else { "" };
        let (clauses, others) = (clauses.concat(), joined(others, " "));
        format!("ENTITY {name} {modifier} {own} {supertypes}; {clauses}END_ENTITY; {others}")
    }

    fn function(&self, function: &Function) -> String {
        let (name, body) = (function.name, self.body(function.body));
        let result = function.result.map(|result| self.ty(&result)).unwrap_or_default();
        let numbered = function.parameters.iter().enumerate();
        let parameters = joined(numbered.map(|(at, ty)| format!("p{at} : {}", self.ty(ty))), "; ");
        let parameters = if parameters.is_empty() { parameters } else { format!("({parameters})") };
        match function.kind {
            FunctionKind::Function => {
                format!("FUNCTION {name}{parameters} : {result}; RETURN ({body}); END_FUNCTION;")
            }
            FunctionKind::Procedure => {
                format!("PROCEDURE {name}{parameters}; RETURN ({body}); END_PROCEDURE;")
            }
            FunctionKind::Constant => {
                format!("CONSTANT {name} : {result} := {body}; END_CONSTANT;")
            }
        }
    }
}
