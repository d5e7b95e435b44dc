//! The pest parser, and its errors in a schema author's words.

use pest::error::{Error, ErrorVariant, InputLocation};

use crate::ast::Span;
use crate::build::Fault;
use crate::scan;

#[derive(pest_derive::Parser)]
#[grammar = "express.pest"]
pub(crate) struct Grammar;

/// Explains a failure to parse `text`, the scanned form of `written`.
pub(crate) fn explain(error: &Error<Rule>, text: &str, written: &str) -> Fault {
    let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = error.location;
    let mut expected: Vec<String> = Vec::new();
    if let ErrorVariant::ParsingError { positives, .. } = &error.variant {
        for words in positives.iter().flat_map(|&rule| describe(rule)) {
            if !expected.contains(&words) {
                expected.push(words);
            }
        }
    }
    expected.sort_by_key(|words| words != "`;`");
    let rest = &text[start..];
    let length = match rest.bytes().take_while(|&byte| scan::is_word_byte(byte)).count() {
        0 => rest.chars().next().map_or(0, char::len_utf8),
        word => word,
    };
    let span = Span { start, end: start + length };
    let word = &written[start..span.end];
    let found = match word {
        "" => "nothing more".to_owned(),
        "'" | "\"" if !rest[1..].contains(word) => {
            return Fault::new(span, "this string is never closed");
        }
        "'" | "\"" => "a string".to_owned(),
        _ if word.starts_with(char::is_control) => format!("the character {word:?}"),
        _ if scan::reserved(word.as_bytes()).is_some() => format!("the keyword `{word}`"),
        _ => format!("`{word}`"),
    };
    let message = match expected.split_last() {
        None => format!("did not expect {found}"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, others)) => format!("expected {} or {last}, found {found}", others.join(", ")),
    };
    Fault::new(span, message)
}

fn describe(rule: Rule) -> Option<String> {
    use Rule::*;
    let words = match rule {
        assign => "`:=`",
        backslash => "`\\`",
        bar => "`|`",
        close => "`)`",
        close_curly => "`}`",
        close_square => "`]`",
        colon => "`:`",
        comma => "`,`",
        dot | attribute_qualifier => "`.`",
        each_of => "`<*`",
        equals => "`=`",
        open | name_list | actual_parameter_list => "`(`",
        open_square | index_qualifier => "`[`",
        semicolon => "`;`",
        interval_op => "`<` or `<=`",
        operator => "an operator",
        simple_id | resource_or_rename | inverse_role => "a name",
        string_literal => "a string",
        declaration | schema_head | interface_specification => "a declaration",
        schema_end => "END_SCHEMA",
        constant_body => "a constant",
        explicit_attr | derived_attr | inverse_attr | attribute_decl | qualified_attribute => {
            "an attribute"
        }
        unique_rule | domain_rule => "a rule",
        supertype_expression | supertype_factor | one_of => "a subtype or ONEOF",
        constructed_type | parameter_type | aggregation => "a type",
        BOOLEAN | LOGICAL | INTEGER | NUMBER | REAL | STRING | BINARY | GENERIC
        | GENERIC_ENTITY => "a type",
        formal_parameter => "a parameter",
        local_variable | increment_control => "a variable",
        stmt => "a statement",
        case_action => "a case label",
        else_branch => "ELSE",
        while_control => "WHILE",
        until_control => "UNTIL",
        expression
        | simple_factor
        | element
        | interval_part
        | number_literal
        | binary_literal
        | built_in_constant
        | aggregate_initializer
        | query_expression
        | interval => "an expression",
        _ => {
            let keyword = format!("{rule:?}");
            return keyword.starts_with(char::is_uppercase).then_some(keyword);
        }
    };
    Some(words.to_owned())
}
