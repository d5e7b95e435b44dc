//! Shortens the text of a rule to the part that a person needs.

use std::borrow::Cow;

use express_parser::Source;
use express_parser::ast::{BinaryOp, Declaration, Expr, ExprKind, UnaryOp};

/// A rule of up to this many characters is shown whole.
const LONGEST: usize = 300;

/// `text` without the schema's name in its strings. If it is still long, it is only the innermost
/// test of its queries, and cut at the end.
pub(super) fn brief(text: &str, schema: &str) -> String {
    let prefix = format!("'{}.", schema.to_ascii_uppercase());
    let mut text = Cow::from(text);
    // IFC's names are short, and say which version a rule is of.
    if text.len() > LONGEST || prefix.len() > 16 {
        text = text.replace(&format!("{prefix}' + '"), "'").replace(&prefix, "'").into();
    }
    if text.len() > LONGEST {
        text = innermost(&text).map_or(text, Cow::from);
    }
    super::clipped(&text, LONGEST)
}

/// For "no member of this has a member that…", the test that each of the last members must pass.
fn innermost(text: &str) -> Option<String> {
    let source = Source::new("rule.exp", &format!("TYPE t = INTEGER; WHERE {text}; END_TYPE;"));
    let Declaration::Type(declaration) = express_parser::parse(&source).fragments.pop()? else {
        return None;
    };
    let [rule] = &declaration.where_rules[..] else { return None };
    let (mut test, mut last) = (&rule.condition, None);
    while let Some((variable, source, inner)) = for_each(test) {
        (test, last) = (inner, Some((variable, source)));
    }
    let (variable, source) = last?;
    Some(format!("… for each {variable} in {source}: {test}"))
}

/// The parts of `SIZEOF(QUERY(variable <* source | NOT test)) = 0`.
fn for_each(expr: &Expr) -> Option<(&str, &Expr, &Expr)> {
    let ExprKind::Operation(BinaryOp::Equal, size, zero) = &expr.node else { return None };
    let (ExprKind::Call(function, arguments), ExprKind::Integer(0)) = (&size.node, &zero.node)
    else {
        return None;
    };
    let ExprKind::Query { variable, source, condition } = &arguments.first()?.node else {
        return None;
    };
    let ExprKind::Unary(UnaryOp::Not, test) = &condition.node else { return None };
    function.node.eq_ignore_ascii_case("SIZEOF").then_some((&variable.node, source, test))
}

#[test]
fn a_long_rule_comes_down_to_its_innermost_test() {
    let names = ["'A_LONG_SCHEMA_NAME.' + 'SOME_KIND_OF_STYLE'"; 9].join(", ");
    let rule = format!(
        "SIZEOF(QUERY(item <* SELF.items | NOT (SIZEOF(QUERY(style <* item.styles | \
         NOT (SIZEOF([{names}] * TYPEOF(style)) = 1))) = 0))) = 0"
    );
    let shown = brief(&rule, "a_long_schema_name");
    assert!(shown.starts_with("… for each style in item.styles: SIZEOF(['SOME_KIND_OF_STYLE', "));
    assert!(shown.ends_with("* TYPEOF(style)) = 1"), "{shown}");
    let endless = vec!["(a > b)"; 100].join(" OR ");
    assert_eq!(brief(&endless, "s").chars().count(), LONGEST);
    assert_eq!(brief("'IFC4.IFCWALL' IN TYPEOF(x)", "IFC4"), "'IFC4.IFCWALL' IN TYPEOF(x)");
}
