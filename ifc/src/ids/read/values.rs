//! Reads the parameters of facets: simple values and restrictions.

use super::Reader;
use crate::ids::constraint::{Comparison, Constraint, Limit, Literal, is_date_or_time};
use crate::ids::pattern::Pattern;
use crate::ids::wording::quoted;
use crate::markup::Element;

/// For all the compiled patterns of a file together.
const MAX_PATTERNS_MIB: usize = 256;

const RESTRICTIONS: [&str; 11] = [
    "enumeration",
    "pattern",
    "minInclusive",
    "maxInclusive",
    "minExclusive",
    "maxExclusive",
    "length",
    "minLength",
    "maxLength",
    "totalDigits",
    "fractionDigits",
];

impl Reader {
    pub(super) fn required(&mut self, facet: &Element, name: &'static str) -> Option<Constraint> {
        let constraint = facet.child(name).and_then(|it| self.constraint(it));
        if constraint.is_none() {
            self.error(facet, format!("`{}` needs a `{name}`", facet.name));
        }
        constraint
    }

    /// `None` if it is absent or empty.
    pub(super) fn optional(&mut self, facet: &Element, name: &'static str) -> Option<Constraint> {
        let parameter = facet.child(name)?;
        let constraint = self.constraint(parameter);
        if constraint.is_none() {
            self.warn(parameter, format!("`{name}` is empty, so any will do"));
        }
        constraint
    }

    /// `None` if it is empty.
    fn constraint(&mut self, parameter: &Element) -> Option<Constraint> {
        self.expect_children(parameter, &["simpleValue", "restriction"]);
        match (parameter.child("simpleValue"), parameter.child("restriction")) {
            (Some(simple), None) => self.simple(simple),
            (None, Some(restriction)) => Some(self.restriction(restriction)),
            (Some(simple), Some(_)) => {
                self.error(parameter, "it has both a `simpleValue` and a `restriction`");
                self.simple(simple)
            }
            (None, None) => {
                let bare = self.simple(parameter)?;
                self.warn(parameter, "the text should stand in a `simpleValue`");
                Some(bare)
            }
        }
    }

    fn simple(&mut self, element: &Element) -> Option<Constraint> {
        if element.is("simpleValue") {
            self.expect_children(element, &[]);
        }
        let mut text = element.text.as_str();
        if text.trim().is_empty() {
            return None;
        }
        if text.trim_matches([' ', '\t']).starts_with('\n')
            || text.trim_matches([' ', '\t']).ends_with('\n')
        {
            self.warn(element, "the line breaks around the value are left out");
            text = text.trim();
        }
        Some(Constraint::simple(element.offset, text))
    }

    fn restriction(&mut self, restriction: &Element) -> Constraint {
        let (mut options, mut patterns, mut limits) = (Vec::new(), Vec::new(), Vec::new());
        let mut children = restriction.children.iter().filter(|it| !it.is("annotation")).peekable();
        if children.peek().is_none() {
            self.warn(restriction, "the restriction is empty, so any value will do");
        }
        for child in children {
            match (RESTRICTIONS.into_iter().find(|name| child.is(name)), child.exact("value")) {
                (None, Some("preserve")) if child.is("whiteSpace") => {}
                (None, _) => self.unknown_child(restriction, child, &RESTRICTIONS),
                (Some(kind), None) => _ = self.error(child, format!("`{kind}` needs a `value`")),
                (Some("enumeration"), Some(text)) => options.push(Literal::new(child.offset, text)),
                (Some("pattern"), Some(source)) => patterns.extend(self.pattern(child, source)),
                (Some(kind), Some(text)) => limits.extend(self.limit(child, kind, text.trim())),
            }
        }
        Constraint::new(restriction.offset, options, patterns, limits)
    }

    fn limit(&mut self, element: &Element, kind: &str, text: &str) -> Option<Limit> {
        let bound = |comparison| {
            let literal = Literal::new(element.offset, text);
            let is_ordered = literal.real.is_some() || is_date_or_time(text);
            is_ordered.then_some(Limit::Bound(comparison, literal)).ok_or("number, date or time")
        };
        let count = text.parse().map_err(|_| "whole number");
        let length = |comparison| count.map(|it| Limit::Length(comparison, it));
        let limit = match kind {
            "minInclusive" => bound(Comparison::AtLeast),
            "maxInclusive" => bound(Comparison::AtMost),
            "minExclusive" => bound(Comparison::MoreThan),
            "maxExclusive" => bound(Comparison::LessThan),
            "length" => length(Comparison::Exactly),
            "minLength" => length(Comparison::AtLeast),
            "maxLength" => length(Comparison::AtMost),
            "totalDigits" => count.map(Limit::TotalDigits),
            _ => count.map(Limit::FractionDigits),
        };
        let refuse = |wanted| _ = self.error(element, format!("{} is no {wanted}", quoted(text)));
        limit.map_err(refuse).ok()
    }

    fn pattern(&mut self, element: &Element, source: &str) -> Option<Pattern> {
        let compiled = self.patterns.entry(source.to_owned()).or_insert_with(|| {
            if self.pattern_bytes > MAX_PATTERNS_MIB << 20 {
                return Err(format!(
                    "the file's patterns pass the limit of {MAX_PATTERNS_MIB} MiB"
                ));
            }
            let compiled = Pattern::new(source);
            // One that fails may have been built up to its own limit first.
            self.pattern_bytes += compiled.as_ref().map_or(8 << 20, Pattern::bytes_in_memory);
            compiled
        });
        match compiled.clone() {
            Ok(pattern) => {
                pattern.habits.iter().for_each(|&habit| _ = self.warn(element, habit));
                Some(pattern)
            }
            Err(cause) => {
                self.error(element, format!("the pattern cannot be used: {cause}"));
                None
            }
        }
    }
}
