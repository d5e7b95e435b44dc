//! A dictionary written back as EXPRESS, so that a page can be checked against a built-in schema
//! whose `.exp` is not at hand. Each body becomes a string that holds its fingerprint and calls.

use express_runtime::dictionary::*;

pub(crate) fn text(schema: &Schema) -> String {
    let skeleton = Skeleton { schema };
    let mut lines = vec![format!("SCHEMA {};", schema.name)];
    lines.extend(schema.types.iter().map(|ty| skeleton.defined(ty)));
    lines.extend(schema.entities.iter().map(|entity| skeleton.entity(entity)));
    lines.extend(schema.functions.iter().map(|function| skeleton.function(function)));
    lines.extend(schema.global_rules.iter().map(|global| {
        format!(
            "RULE {} FOR ({}); {} END_RULE;",
            global.name,
            schema.entity_names(global.populations, ", "),
            skeleton.rules(global.rules)
        )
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
        format!(
            "'{}'",
            joined(
                std::iter::once(body.0.to_string())
                    .chain(body.1.iter().map(|&id| self.schema.function(id).name.to_owned())),
                " "
            )
        )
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
            Underlying::Enumeration(items) => format!(
                "ENUMERATION {}",
                list(
                    "OF ",
                    joined(items.iter().map(|&item| self.schema.item(item).to_owned()), ", ")
                )
            ),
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
        format!(
            "{name} : {}{}{tail};",
            if attribute.optional { "OPTIONAL " } else { "" },
            self.ty(&attribute.ty)
        )
    }

    fn entity(&self, entity: &Entity) -> String {
        let (schema, name) = (self.schema, entity.name);
        let of_kind = |wanted: fn(&AttributeKind) -> bool| {
            entity
                .attributes
                .iter()
                .map(|&id| schema.attribute(id))
                .filter(move |attribute| wanted(&attribute.kind))
                .map(|attribute| self.attribute(attribute))
        };
        let unique = entity.unique_rules.iter().map(|rule| {
            format!(
                "{} : {};",
                rule.label,
                joined(rule.attributes.iter().map(|&id| self.qualified(id)), ", ")
            )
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
        format!(
            "ENTITY {name} {} {own} {supertypes}; {}END_ENTITY; {}",
            if entity.is_abstract { "ABSTRACT" } else { "" },
            clauses.concat(),
            joined(others, " ")
        )
    }

    fn function(&self, function: &Function) -> String {
        let (name, body, result) = (
            function.name,
            self.body(function.body),
            function.result.map(|result| self.ty(&result)).unwrap_or_default(),
        );
        let parameters = joined(
            function
                .parameters
                .iter()
                .enumerate()
                .map(|(at, ty)| format!("p{at} : {}", self.ty(ty))),
            "; ",
        );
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
