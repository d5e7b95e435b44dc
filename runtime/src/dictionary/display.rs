//! Types and constraints in EXPRESS notation, for messages and reports.

use std::fmt;

use super::*;

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Schema({})", self.name)
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Open => f.write_str("?"),
            Self::Fixed(value) => value.fmt(f),
            Self::Computed(..) => f.write_str("computed"),
        }
    }
}

impl AggregateKind {
    /// The keyword in EXPRESS.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::Bag => "BAG",
            Self::List => "LIST",
            Self::Set => "SET",
            Self::General => "AGGREGATE",
        }
    }
}

impl Schema {
    /// A type as EXPRESS writes it, such as `LIST [1:3] OF REAL`.
    pub fn type_text(&self, ty: &Type) -> String {
        self.type_text_with(ty, &Bound::to_string)
    }
}

#[doc(hidden)]
impl Schema {
    /// As [`type_text`](Self::type_text), with each bound and width written by `bound`.
    pub fn type_text_with(&self, ty: &Type, bound: &dyn Fn(&Bound) -> String) -> String {
        let sized = |keyword: &str, width: &Width| match width {
            Width::Any => keyword.to_owned(),
            Width::AtMost(width) => format!("{keyword}({})", bound(width)),
            Width::Fixed(width) => format!("{keyword}({}) FIXED", bound(width)),
        };
        match ty {
            Type::Boolean => "BOOLEAN".into(),
            Type::Logical => "LOGICAL".into(),
            Type::Integer => "INTEGER".into(),
            Type::Real => "REAL".into(),
            Type::Number => "NUMBER".into(),
            Type::Generic => "GENERIC".into(),
            Type::String(width) => sized("STRING", width),
            Type::Binary(width) => sized("BINARY", width),
            Type::Entity(id) => self.entity(*id).name.into(),
            Type::Defined(id) => self.defined(*id).name.into(),
            Type::Aggregate(Aggregate { kind, low, high, unique, optional, element }) => {
                let bounds = if *kind == AggregateKind::General {
                    String::new()
                } else {
                    format!(" [{}:{}]", bound(low), bound(high))
                };
                let (optional, unique) = (
                    if *optional { "OPTIONAL " } else { "" },
                    if *unique { "UNIQUE " } else { "" },
                );
                let element = self.type_text_with(element, bound);
                format!("{}{bounds} OF {optional}{unique}{element}", kind.keyword())
            }
        }
    }

    pub fn constraint_text(&self, constraint: &Constraint) -> String {
        let joined = |terms: &[Constraint], separator: &str| {
            terms.iter().map(|term| self.constraint_text(term)).collect::<Vec<_>>().join(separator)
        };
        match constraint {
            Constraint::Entity(id) => self.entity(*id).name.into(),
            Constraint::OneOf(terms) => format!("ONEOF ({})", joined(terms, ", ")),
            Constraint::And(terms) => format!("({})", joined(terms, " AND ")),
            Constraint::AndOr(terms) => format!("({})", joined(terms, " ANDOR ")),
            Constraint::TotalOver(entities) => {
                format!("TOTAL_OVER ({})", self.entity_names(entities, ", "))
            }
        }
    }

    pub fn entity_names(&self, entities: &[EntityId], separator: &str) -> String {
        entities.iter().map(|&id| self.entity(id).name).collect::<Vec<_>>().join(separator)
    }
}
