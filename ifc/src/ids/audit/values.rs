//! Checks that a value of some type can meet a constraint.

use express_runtime::Schema;
use express_runtime::suggest::did_you_mean;

use super::Auditor;
use crate::ids::constraint::{Constraint, Limit, Literal};
use crate::ids::datum::Sort;
use crate::ids::wording::quoted;

impl Sort {
    fn has(self, schema: &Schema, literal: &Literal) -> bool {
        match self {
            Self::Text => true,
            Self::Items(items) => items.iter().any(|&item| schema.item(item) == literal.text),
            Self::Integer => literal.integer.is_some(),
            Self::Real => literal.real.is_some(),
            Self::Boolean => literal.boolean.is_some(),
            Self::Opaque => false,
        }
    }

    fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::Items(_))
    }

    fn can_keep(self, limit: &Limit) -> bool {
        match limit {
            Limit::Length(..) => self.is_text(),
            Limit::Bound(_, bound) if bound.real.is_none() => self.is_text(),
            _ => matches!(self, Self::Integer | Self::Real),
        }
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Text => "the value is a text",
            Self::Items(_) => "the value is an item of an enumeration",
            Self::Integer => "the value is a whole number, written without a point",
            Self::Real => "the value is a number, written as in `1234.5`",
            Self::Boolean => "the value is `true` or `false`",
            Self::Opaque => {
                "the value is a list, a select or a reference, which an IDS cannot compare"
            }
        }
    }
}

impl Auditor<'_> {
    /// Notes each part of `wanted` that no value of any of `sorts` can meet.
    pub(super) fn value(&mut self, sorts: &[Sort], wanted: &Constraint) {
        let (schema, Some(&first)) = (self.version.entities.schema, sorts.first()) else { return };
        for option in
            wanted.options.iter().filter(|it| !sorts.iter().any(|own| own.has(schema, it)))
        {
            let items = if let Sort::Items(items) = first { items } else { &[] };
            let meant = did_you_mean(&option.text, items.iter().map(|&item| schema.item(item)));
            let message = format!("{} can never match", quoted(&option.text));
            self.note(option.offset, "impossible-value", message).help =
                meant.or(Some(first.in_words().to_owned()));
        }
        let can_meet = |sort: &Sort| {
            (wanted.patterns.is_empty() || sort.is_text())
                && wanted.limits.iter().all(|limit| sort.can_keep(limit))
        };
        if !sorts.iter().any(can_meet) {
            self.note(wanted.offset, "impossible-value", format!("it can never be {wanted}"))
                .help = Some(first.in_words().to_owned());
        }
    }
}
