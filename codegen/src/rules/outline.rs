//! What can be told of a file of rules without the schema that it is for.

use express_parser::ast::{Declaration, Ident, Span};
use express_parser::{Diagnostic, Parsed, Severity, Source};

use crate::Error;
use crate::compiler::parse_all;

/// Checks the form of a file of rules. The result has each schema that it takes from and does not
/// hold itself, with the line that names it.
pub fn schemas_needed(source: &Source) -> Result<Vec<(String, usize)>, Error> {
    let parsed = parse_all(std::slice::from_ref(source))?.remove(0);
    let error = |span, message: &str| {
        source.diagnostic(Severity::Error, "not-rules", span, message.to_owned())
    };
    let mistakes = mistakes(&parsed).into_iter();
    let errors: Vec<Diagnostic> = mistakes.map(|(span, message)| error(span, message)).collect();
    if !errors.is_empty() {
        return Err(Error::Schema(errors));
    }
    let is_own = |name: &Ident| {
        parsed.schemas.iter().any(|it| it.name.node.eq_ignore_ascii_case(&name.node))
    };
    let named = parsed.schemas.iter().flat_map(|it| &it.interfaces).map(|it| &it.schema);
    let located = |name: &Ident| (name.node.clone(), error(name.span, "").line);
    Ok(named.filter(|name| !is_own(name)).map(located).collect())
}

fn mistakes(parsed: &Parsed) -> Vec<(Span, &'static str)> {
    if let Some(loose) = parsed.fragments.first() {
        let message = "rules must stand in a SCHEMA that takes in the model's with REFERENCE FROM";
        return vec![(loose.name().span, message)];
    }
    let (mut found, mut has_rule) = (Vec::new(), false);
    let mut open: Vec<&Declaration> =
        parsed.schemas.iter().flat_map(|it| &it.declarations).collect();
    while let Some(declaration) = open.pop() {
        match declaration {
            Declaration::Constant(_) => {}
            Declaration::Function(body)
            | Declaration::Procedure(body)
            | Declaration::Rule(body) => {
                has_rule |= matches!(declaration, Declaration::Rule(_));
                open.extend(&body.declarations);
            }
            _ => found.push((
                declaration.name().span,
                "a file of rules can declare only rules, functions, procedures and constants",
            )),
        }
    }
    found.sort();
    if !has_rule {
        let start = parsed.schemas.first().map(|it| it.name.span).unwrap_or_default();
        found.insert(0, (start, "this file has no RULE"));
    }
    // A whole schema was given by mistake if there are more.
    found.truncate(5);
    found
}
