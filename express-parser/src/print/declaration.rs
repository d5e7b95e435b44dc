use std::fmt::{self, Display, Formatter};

use super::{around, bracketed, expression, indented, joined, when};
use crate::ast::*;

/// `items` under `keyword`, or nothing.
fn clause<T: Display>(keyword: &str, items: impl IntoIterator<Item = T>) -> String {
    let body = indented(items);
    if body.is_empty() { body } else { format!("{keyword}\n{body}") }
}

/// Declarations in order, with neighbouring constants in one block.
fn declarations(all: &[Declaration]) -> impl Iterator<Item = String> {
    let both_constant = |a: &Declaration, b: &Declaration| {
        matches!((a, b), (Declaration::Constant(_), Declaration::Constant(_)))
    };
    all.chunk_by(both_constant)
        .map(|run| joined(run, "\n").to_string().replace("END_CONSTANT;\nCONSTANT\n", ""))
}

impl Display for Schema {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let version = self.version.as_deref().map(expression::string);
        writeln!(f, "SCHEMA {}{};\n", self.name, around(" ", &version, ""))?;
        for Interface { is_use, schema, items } in &self.interfaces {
            let items: Vec<String> = items
                .iter()
                .map(|(name, alias)| format!("{name}{}", around(" AS ", alias, "")))
                .collect();
            let keyword = if *is_use { "USE" } else { "REFERENCE" };
            writeln!(f, "{keyword} FROM {schema}{};\n", bracketed(" ", &items))?;
        }
        declarations(&self.declarations)
            .try_for_each(|declaration| writeln!(f, "{declaration}\n"))?;
        writeln!(f, "END_SCHEMA;")
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(Constant { name, ty, value }) => {
                write!(f, "CONSTANT\n  {name} : {ty} := {value};\nEND_CONSTANT;")
            }
            Self::Entity(entity) => entity.fmt(f),
            Self::Type(TypeDeclaration { name, underlying, where_rules }) => {
                write!(f, "TYPE {name} = {underlying};\n{}END_TYPE;", clause("WHERE", where_rules))
            }
            Self::SubtypeConstraint(SubtypeConstraint {
                name,
                entity,
                is_abstract,
                total_over,
                expression,
            }) => {
                writeln!(f, "SUBTYPE_CONSTRAINT {name} FOR {entity};")?;
                f.write_str(when(*is_abstract, "  ABSTRACT SUPERTYPE;\n"))?;
                let end = when(!total_over.is_empty(), ";\n");
                write!(f, "{}{end}", bracketed("  TOTAL_OVER ", total_over))?;
                write!(f, "{}END_SUBTYPE_CONSTRAINT;", around("  ", expression, ";\n"))
            }
            Self::Function(body) => algorithm(f, "FUNCTION", body),
            Self::Procedure(body) => algorithm(f, "PROCEDURE", body),
            Self::Rule(body) => algorithm(f, "RULE", body),
        }
    }
}

fn algorithm(f: &mut Formatter<'_>, keyword: &str, algorithm: &Algorithm) -> fmt::Result {
    write!(f, "{keyword} {}{}", algorithm.name, bracketed(" FOR ", &algorithm.populations))?;
    if !algorithm.parameters.is_empty() {
        let parameter = |p: &Parameter| format!("{}{} : {}", when(p.is_var, "VAR "), p.name, p.ty);
        let parameters: Vec<_> = algorithm.parameters.iter().map(parameter).collect();
        write!(f, "({})", joined(&parameters, "; "))?;
    }
    writeln!(f, "{};", around(" : ", &algorithm.result, ""))?;
    write!(f, "{}", indented(declarations(&algorithm.declarations)))?;
    if !algorithm.locals.is_empty() {
        let local = |local: &Local| {
            format!("{} : {}{};", local.name, local.ty, around(" := ", &local.initial, ""))
        };
        writeln!(f, "{}END_LOCAL;", clause("LOCAL", algorithm.locals.iter().map(local)))?;
    }
    let rules = clause("WHERE", &algorithm.where_rules);
    write!(f, "{}{rules}END_{keyword};", indented(&algorithm.body))
}

impl Display for Entity {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "ENTITY {}{}", self.name, when(self.is_abstract, " ABSTRACT"))?;
        let subtypes = around(" SUPERTYPE OF (", &self.supertype_of, ")");
        writeln!(f, "{subtypes}{};", bracketed(" SUBTYPE OF ", &self.subtype_of))?;
        let of_kind = |wanted: fn(&AttributeKind) -> bool| {
            self.attributes.iter().filter(move |a| wanted(&a.kind))
        };
        f.write_str(&indented(of_kind(|kind| matches!(kind, AttributeKind::Explicit { .. }))))?;
        f.write_str(&clause("DERIVE", of_kind(|kind| matches!(kind, AttributeKind::Derived(_)))))?;
        f.write_str(&clause("INVERSE", of_kind(|kind| matches!(kind, AttributeKind::Inverse(_)))))?;
        let unique = clause("UNIQUE", &self.unique_rules);
        write!(f, "{unique}{}END_ENTITY;", clause("WHERE", &self.where_rules))
    }
}

impl Display for SupertypeExpr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (terms, operator) = match self {
            Self::Entity(name) => return name.fmt(f),
            Self::OneOf(terms) => return write!(f, "ONEOF ({})", joined(terms, ", ")),
            Self::And(terms) => (terms, " AND "),
            Self::AndOr(terms) => (terms, " ANDOR "),
        };
        let term = |term: &Self| {
            if matches!(term, Self::And(_) | Self::AndOr(_)) {
                format!("({term})")
            } else {
                term.to_string()
            }
        };
        joined(&terms.iter().map(term).collect::<Vec<_>>(), operator).fmt(f)
    }
}

impl Display for AttributeRef {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", around("SELF\\", &self.entity, "."), self.name)
    }
}

impl Display for Attribute {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} : ", self.name, around(" RENAMED ", &self.renamed, ""))?;
        match &self.kind {
            AttributeKind::Explicit { optional } => {
                write!(f, "{}{};", when(*optional, "OPTIONAL "), self.ty)
            }
            AttributeKind::Derived(value) => write!(f, "{} := {value};", self.ty),
            AttributeKind::Inverse(role) => {
                write!(f, "{} FOR {}{};", self.ty, around("", &role.entity, "."), role.name)
            }
        }
    }
}

impl Display for UniqueRule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{};", around("", &self.label, " : "), joined(&self.attributes, ", "))
    }
}

impl Display for DomainRule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{};", around("", &self.label, " : "), self.condition)
    }
}

impl Display for Underlying {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (choices, keyword, lead) = match self {
            Self::Concrete(ty) => return ty.fmt(f),
            Self::Enumeration(choices) => (choices, "ENUMERATION", " OF "),
            Self::Select(choices) => (choices, "SELECT", " "),
        };
        let extensible = when(choices.extensible, "EXTENSIBLE ");
        write!(f, "{extensible}{}{keyword}", when(choices.generic_entity, "GENERIC_ENTITY "))?;
        let lead = if choices.based_on.is_some() { " WITH " } else { lead };
        let base = around(" BASED_ON ", &choices.based_on, "");
        write!(f, "{base}{}", bracketed(lead, &choices.names))
    }
}

impl Display for Width {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({}){}", self.length, when(self.fixed, " FIXED"))
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => name.fmt(f),
            Self::Boolean => f.write_str("BOOLEAN"),
            Self::Logical => f.write_str("LOGICAL"),
            Self::Integer => f.write_str("INTEGER"),
            Self::Number => f.write_str("NUMBER"),
            Self::Real { precision } => write!(f, "REAL{}", around("(", precision, ")")),
            Self::String(width) => write!(f, "STRING{}", around("", width, "")),
            Self::Binary(width) => write!(f, "BINARY{}", around("", width, "")),
            Self::Generic(label) => write!(f, "GENERIC{}", around(" : ", label, "")),
            Self::GenericEntity(label) => write!(f, "GENERIC_ENTITY{}", around(" : ", label, "")),
            Self::Aggregate(aggregate) => {
                let Aggregate { kind, label, bounds, optional, unique, element } = &**aggregate;
                let keyword = match kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::List => "LIST",
                    AggregateKind::Set => "SET",
                    AggregateKind::General => "AGGREGATE",
                };
                let bounds = bounds.as_ref().map(|(low, high)| format!(" [{low} : {high}]"));
                write!(f, "{keyword}{}{} OF ", around(" : ", label, ""), around("", &bounds, ""))?;
                write!(f, "{}{}{element}", when(*optional, "OPTIONAL "), when(*unique, "UNIQUE "))
            }
        }
    }
}
