//! What each remark is taken to describe.

use express_parser::{Member, Source, parse};

/// `subject=text` for each remark of a file.
fn of_file(text: &str) -> Vec<String> {
    let parsed = parse(&Source::new("s.exp", text));
    assert_eq!(parsed.errors, []);
    let shown = parsed.remarks.iter().map(|remark| {
        let subject = &remark.subject;
        let owner = subject.declaration.as_ref().or(subject.schema.as_ref());
        let member = match &subject.member {
            Some(Member::Named(name)) => format!(".{name}"),
            Some(other) => format!(".{other:?}"),
            None => String::new(),
        };
        let tag = remark.tag.as_ref().map(|tag| format!(" {tag}")).unwrap_or_default();
        format!("{}{member}{tag}={}", owner.map_or("", |it| &it.node), remark.text)
    });
    shown.collect()
}

#[track_caller]
fn check(declarations: &str, expected: &[&str]) {
    let text = format!("SCHEMA s;\nTYPE first = REAL; END_TYPE;\n\n{declarations}\nEND_SCHEMA;");
    assert_eq!(of_file(&text), expected, "{declarations}");
    assert_eq!(of_file(&text.replace('\n', "\r\n")), expected);
}

#[test]
fn a_remark_describes_what_follows_it() {
    check("-- One\n-- two\nentity a; end_entity;", &["a=One\ntwo"]);
    check("(*\n * One\n *\n * two\n *)\nENTITY a; END_ENTITY;", &["a=One\n\ntwo"]);
    check("(* Apart. *)\n\nENTITY a; END_ENTITY;", &["a=Apart."]);
    check(
        "ENTITY a;\n(* both *)\nx, y : REAL; (* z *) z : REAL; END_ENTITY;",
        &["a.x=both", "a.y=both", "a.z=z"],
    );
    check("ENTITY a SUBTYPE OF (b);\n-- r\nSELF\\b.x RENAMED y : REAL; END_ENTITY;", &["a.y=r"]);
    check(
        "ENTITY a; x : REAL; UNIQUE\n-- u\nx; WHERE\n-- w\n(x > 0);\n-- v\nv : x < 9; END_ENTITY;",
        &["a.Unique(0)=u", "a.Where(0)=w", "a.Where(1)=v"],
    );
    check("CONSTANT\n-- c\nc : REAL := 1.0; END_CONSTANT;", &["c=c"]);
}

#[test]
fn a_tail_remark_describes_what_is_before_it() {
    check(
        "ENTITY a; -- own\nx : REAL; -- one\n          -- two\n-- next\ny : REAL;\nEND_ENTITY;",
        &["a=own", "a.x=one\ntwo", "a.y=next"],
    );
    check(
        "TYPE t = ENUMERATION OF ( -- own\na, -- a\nb); -- b\nEND_TYPE;",
        &["t=own", "t.a=a", "t.b=b"],
    );
    check("TYPE t = ENUMERATION OF (a, b); -- own\nEND_TYPE;", &["t=own"]);
    check("TYPE t = REAL; END_TYPE; -- in metres", &["t=in metres"]);
    check("ENTITY a; x : REAL; WHERE w : x >\n0; -- w\nEND_ENTITY;", &["a.Where(0)=w"]);
    check("ENTITY a;\n(* Under. *)\n\nx : REAL; -- +/- 1\nEND_ENTITY;", &["a=Under.", "a.x=+/- 1"]);
    check(
        "FUNCTION f(a : REAL; -- a\nb : REAL) : REAL;\n(* Own. *)\nRETURN (a); -- code\nEND_FUNCTION;",
        &["f.a=a", "f=Own."],
    );
}

#[test]
fn banners_old_code_and_repeated_names_describe_nothing() {
    for remark in [
        "-- ========",
        "-- ========\n-- Entities\n-- ========",
        "(***** Entities *****)",
        "(* ==== *)\n(* Entities *)\n(* ==== *)",
        "-- Entities\n",
        "(* ENTITY old; END_ENTITY; *)",
    ] {
        check(&format!("{remark}\nENTITY a; END_ENTITY;"), &[]);
    }
    check("ENTITY bed;\nEND_ENTITY; -- bed\nENTITY b;\nEND_ENTITY; -- 10303-41: some_schema", &[]);
    check("-- ====\n-- Beds\n-- ====\n-- a bed\nENTITY a; END_ENTITY;", &["a=a bed"]);
    check("(********\n * Boxed. *\n ********)\nENTITY a; END_ENTITY;", &["a=Boxed."]);
}

#[test]
fn a_licence_describes_nothing_though_a_description_may_speak_of_one() {
    for licence in ["(* Copyright 2026 Acme. *)", "-- MIT\n-- Permission is hereby granted."] {
        assert_eq!(of_file(&format!("{licence}\nSCHEMA s; END_SCHEMA;")), [""; 0]);
    }
    assert_eq!(of_file("(* © Acme *)\n(* Shops. *)\nSCHEMA s; END_SCHEMA;"), ["s=Shops."]);
    assert_eq!(
        of_file("(* MIT License. *)\n(* (c) pipes *)\nSCHEMA s; END_SCHEMA;"),
        ["s=(c) pipes"]
    );
    check("-- Who holds a copyright.\nENTITY a; END_ENTITY;", &["a=Who holds a copyright."]);
}

#[test]
fn a_tagged_remark_has_the_scope_that_it_stands_in() {
    check(
        "ENTITY a; (*\"x\" in *) x : REAL; END_ENTITY; --\"a.wr:w\" one\n                                            -- two",
        &["a x=in", "s a.wr:w=one\ntwo"],
    );
    assert_eq!(of_file("SCHEMA s; END_SCHEMA; (*\"s\" after *)"), [" s=after"]);
    check("(* \"Quoted\" words *) ENTITY a; END_ENTITY;", &["a=\"Quoted\" words"]);
}

#[test]
fn a_remark_is_not_given_to_a_neighbour() {
    check("ENTITY a;\n  x : REAL; -- one\n    -- two\n  y : REAL;\nEND_ENTITY;", &["a.x=one\ntwo"]);
    check("TYPE t = ENUMERATION OF\n(a, b); -- own\nEND_TYPE;", &["t=own"]);
    check(
        "FUNCTION f(a : REAL;\nb : REAL) : REAL; -- own\n-- step one\nRETURN (a); END_FUNCTION;",
        &["f=own"],
    );
    check(
        "ENTITY a;\n-- Geometry\n\nx : REAL;\n-- old : REAL; -- gone\ny : REAL;\n-- IP1:\nEND_ENTITY; -- from: a part",
        &[],
    );
    check("ENTITY a; x : REAL; -- * unit: mm; 2 *\nEND_ENTITY;", &["a.x=* unit: mm; 2 *"]);
}

#[test]
fn a_global_rule_keeps_whatever_is_said_of_it() {
    check(
        "RULE r FOR (a);\n\n-- Copyright holders\n\nWHERE v : TRUE;\n  -- a : b;\n(* more *)\n\nw : 1 -- part\n> 0; -- whole\nEND_RULE;",
        &["r=Copyright holders", "r.Where(1)=a : b;\nmore", "r.Where(1)=whole"],
    );
}
