//! Schemas, errors, limits and pages.

use express_parser::ast::Declaration;
use express_parser::{Parsed, Source, parse};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn schema(body: &str) -> Parsed {
    parse(&Source::new("a.exp", &format!("SCHEMA s;\n{body}\nEND_SCHEMA;")))
}

fn errors(parsed: &Parsed) -> Vec<String> {
    parsed
        .errors
        .iter()
        .map(|error| format!("{}:{} {}", error.line, error.column, error.message))
        .collect()
}

fn expression(text: &str) -> Result<String, Vec<String>> {
    let parsed = schema(&format!("CONSTANT c : REAL := {text}; END_CONSTANT;"));
    match parsed.schemas.first().and_then(|schema| schema.declarations.first()) {
        Some(Declaration::Constant(constant)) => Ok(constant.value.to_string()),
        _ => Err(errors(&parsed)),
    }
}

#[test]
fn precedence_and_literals() {
    for (text, printed) in [
        ("(a + (b * c)) - (d - e)", "a + b * c - (d - e)"),
        ("((not a) and b) or (c = d)", "NOT a AND b OR (c = d)"),
        ("(-a) ** (2)", "-a ** 2"),
        ("a\\b.c[1:2] :<>: self", "a\\b.c[1 : 2] :<>: SELF"),
        ("{1<=a+1<3}", "{1 <= a + 1 < 3}"),
        ("query(x<*a||b|x<1)", "QUERY(x <* a || b | x < 1)"),
        ("[1.e3:2, 1.5E-9, 007, %01, ?, const_e]", "[1000.0 : 2, 1.5e-9, 7, %01, ?, CONST_E]"),
        ("'it''s (* -- ' + \"00000041000000fc\"", "'it''s (* -- ' + \"00000041000000FC\""),
        ("index (* a (* b *) ' *) + -- c *) '\n notes + ends", "index + notes + ends"),
    ] {
        assert_eq!(expression(text).as_deref(), Ok(printed));
    }
}

#[test]
fn every_broken_declaration_is_reported_in_an_authors_words() {
    let parsed = schema(
        "ENTITY a; x : REAL END_ENTITY;
TYPE t = ; END_TYPE;
ENTITY fine; END_ENTITY;
ENTITY b; type : REAL; END_ENTITY;
ENTITY c;
FUNCTION f : REAL; TYPE n = REAL; END_TYPE; IF a THEN RETURN (1 +); END_IF; END_FUNCTION;
ENTITY d; WHERE w : 1 < 2 < 3; END_ENTITY;
ENTITY e; WHERE w : x = 'open;
END_ENTITY;
ENTITY g; WHERE w : x = \"text\"; END_ENTITY;",
    );
    let expected = [
        "2:20 expected `;` or `(`, found the keyword `END_ENTITY`",
        "3:10 expected a type, found `;`",
        "5:11 expected an attribute, DERIVE, END_ENTITY, INVERSE, UNIQUE or WHERE, found the keyword `type`",
        "7:1 expected an attribute, DERIVE, END_ENTITY, INVERSE, UNIQUE or WHERE, found the keyword `FUNCTION`",
        "7:66 expected an expression, found `)`",
        "8:27 `<` cannot follow `<` without brackets, as in `(a > 1) AND (a < 5)` or `(a ** b) ** c`",
        "9:25 this string is never closed",
        "11:25 a string in double quotes holds eight hex digits per character; plain text goes in single quotes",
    ];
    assert_eq!(errors(&parsed), expected);
    assert_eq!(parsed.schemas[0].declarations.len(), 1);
    assert!(
        parsed.errors[1]
            .to_string()
            .ends_with("--> a.exp:3:10\n3 | TYPE t = ; END_TYPE;\n  |          ^")
    );
}

#[test]
fn unfinished_files() {
    let of = |text| errors(&parse(&Source::new("a.exp", text)));
    assert_eq!(
        of("SCHEMA s; ENTITY a; (* open END_ENTITY; END_SCHEMA;"),
        ["1:21 this remark is never closed with `*)`"]
    );
    assert_eq!(of("SCHEMA s; ENTITY a; END_ENTITY;"), ["1:8 this schema has no `END_SCHEMA;`"]);
    assert_eq!(of(""), ["1:1 no EXPRESS found: the file is empty"]);
}

#[test]
fn nesting_has_a_limit_and_no_exponential_cost() {
    let nested = |open: &str, close: &str, depth| {
        expression(&format!("{}1{}", open.repeat(depth), close.repeat(depth)))
    };
    for (open, close) in [
        ("(", ")"),
        ("f(", ")"),
        ("a[", "]"),
        ("[", ":1]"),
        ("{0<", "<2}"),
        ("QUERY(x <* ", " | x)"),
    ] {
        assert!(nested(open, close, 100).is_ok());
        assert!(nested(open, "", 100).is_err());
        assert!(nested(open, close, 100_000).unwrap_err()[0].contains("limit of 100"));
    }
    for (before, after) in [("1 + ", ""), ("", ".a")] {
        assert!(
            expression(&format!("{}x{}", before.repeat(10_000), after.repeat(10_000))).unwrap_err()
                [0]
            .contains("limit of 500")
        );
    }
    assert!(
        errors(&schema(&format!("TYPE t = {} REAL; END_TYPE;", "LIST OF ".repeat(10_000))))[0]
            .contains("limit of 100")
    );
    assert!(
        errors(&schema(&format!("FUNCTION f : REAL; {}", "IF a THEN ".repeat(10_000))))[0]
            .contains("limit of 100")
    );
}

#[test]
fn encodings_give_the_same_tree() {
    let text = "SCHEMA s; -- größe\nCONSTANT c : STRING := 'ü'; END_CONSTANT;\nEND_SCHEMA;\n";
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{bom}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(": ", ":\u{a0}").into(),
        text.chars().map(|c| c as u8).collect(),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
    ];
    let clean = parse(&Source::new("a.exp", text)).schemas;
    for bytes in variants {
        let parsed = parse(&Source::from_bytes("a.exp", &bytes));
        assert_eq!((&parsed.schemas, parsed.errors.len()), (&clean, 0));
    }
}

#[test]
fn pages_in_text_markdown_and_html() {
    let block = "ENTITY pump\nSUBTYPE OF (device);\nx : LIST OF REAL;\nWHERE w : SIZEOF(QUERY(i <* x | i <b)) > SELF\\device.y_1;\nEND_ENTITY;";
    let prose = "This entity type; it's an Entity pump; a TYPE OF pump.\nEntity inheritance\ntype size = large, and END_ENTITY closes it (* \n<xs:element type=\"a\"/>";
    let escaped = block
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace("pump", "<a href=\"pump.htm\">pump</a>")
        .replace(' ', "&nbsp;")
        .replace("<a&nbsp;", "<a ");
    let pages = [
        ("page.txt", format!("{prose}\n{block}\n{prose}")),
        (
            "page.txt",
            format!("ENTITY pump\nENTITY root\nid : label;\nENTITY device\nEND_ENTITY;\n{block}"),
        ),
        ("page.md", format!("# Pump\n{prose}\n```express\n{block}\n```\n")),
        (
            "page.md",
            format!(
                "> {}",
                block
                    .replace('_', "\\_")
                    .replace("device)", "[device](device.md))")
                    .replace('\n', "\n> ")
            ),
        ),
        (
            "page.html",
            format!(
                "<html><script>// ENTITY x; END_ENTITY;</script><p>An entity</p><div>{}</div>",
                escaped.replace(";\n", "; -- note<br>").replace('\n', "<br/>")
            ),
        ),
    ];
    let clean = parse(&Source::new("a.exp", block)).fragments;
    for (name, text) in pages {
        let parsed = parse(&Source::new(name, &text));
        assert_eq!((errors(&parsed), &parsed.fragments), (vec![], &clean), "{text}");
    }
    let misspelt =
        parse(&Source::new("page.txt", "ENTTY pump;\nEND_ENTITY;\nTYPE t = REAL; END_TYPE;"));
    assert_eq!(
        errors(&misspelt),
        ["2:1 this ends a declaration whose beginning is missing or misspelt"]
    );
    let broken = parse(&Source::new(
        "page.html",
        "<p>a</p>\n<pre>\nENTITY <b>pump</b>;\nx REAL;\nEND_ENTITY;</pre>",
    ));
    assert_eq!(errors(&broken), ["4:3 expected `:` or `,`, found the keyword `REAL`"]);
    assert_eq!(
        parse(&Source::new("page.txt", "Cut off:\nENTITY pump;\nx : REAL;\n")).errors.len(),
        1
    );
}

const SAMPLE: &str = "SCHEMA s 'v'; USE FROM o (a AS b); CONSTANT c : REAL := -1.5; END_CONSTANT;
TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT BASED_ON u WITH (a); WHERE {0 < SELF <= 1}; END_TYPE;
ENTITY e ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR c AND d) SUBTYPE OF (f); x, y : OPTIONAL ARRAY [1:2] OF UNIQUE STRING(1) FIXED;
DERIVE SELF\\f.z RENAMED w : REAL := x[1] ** 2; INVERSE i : SET OF a FOR a.b; UNIQUE u : x; WHERE w : 'a' IN [b : 2]; END_ENTITY;
SUBTYPE_CONSTRAINT k FOR e; ABSTRACT SUPERTYPE; TOTAL_OVER (a); a AND b; END_SUBTYPE_CONSTRAINT;
PROCEDURE p(VAR a : AGGREGATE : l OF GENERIC); LOCAL v : GENERIC := ?; END_LOCAL; ALIAS q FOR a[1]; q.r := 1; END_ALIAS;
REPEAT i := 1 TO 2 BY 1 WHILE a UNTIL b; CASE i OF 1, 2 : SKIP; OTHERWISE : BEGIN ESCAPE; END; END_CASE; END_REPEAT;
IF a THEN p(a); ELSE RETURN; END_IF; END_PROCEDURE; RULE r FOR (e); WHERE QUERY(x <* e | TRUE) = []; END_RULE; END_SCHEMA;";

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(11), failure_persistence: None, cases: 400, ..Config::default() })]

    #[test]
    fn whatever_parses_survives_printing(edits in prop::collection::vec((0..SAMPLE.len() - 12, 0..6_usize, r"(\(\*|--| NOT | OR |[-();:.'a1 ü])?"), 0..3)) {
        prop_assert_eq!(errors(&parse(&Source::new("a.exp", SAMPLE))), [""; 0]);
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for (at, length, text) in edits {
            bytes.splice(at..(at + length).min(bytes.len()), text.bytes());
        }
        parse(&Source::from_bytes("page.md", &[b"x\n", &bytes[..]].concat()));
        let parsed = parse(&Source::from_bytes("a.exp", &bytes));
        for schema in parsed.schemas.iter().filter(|_| parsed.errors.is_empty()) {
            prop_assert_eq!(&parse(&Source::new("a.exp", &schema.to_string())).schemas[0], schema);
        }
    }
}
