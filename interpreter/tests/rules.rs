//! What is particular to interpreting. The language itself is tested on both back ends, in
//! `language.rs` and `corners.rs` of `tests/src`.

mod common;

use common::{compiler, findings, linked, read};
use express_interpreter::{Compiler, Source};

/// The integer that `formula` gives where `n` is 3 and `row` is `[1, 2, 3]`.
fn value(formula: &str, algorithms: &str) -> String {
    let entity = format!(
        "ENTITY e; n : INTEGER; row : LIST OF INTEGER; DERIVE v : INTEGER := {formula}; END_ENTITY;"
    );
    let store = read(linked(compiler(&format!("{entity} {algorithms}"))), "#1=E(3,(1,2,3));");
    store.instance(1).unwrap().get("v").unwrap().to_string()
}

#[test]
fn frames_of_every_size_hold_their_variables() {
    for count in 1..24 {
        let locals: String =
            (1..=count).map(|at| format!("v{at} : INTEGER := v{} + 1;", at - 1)).collect();
        let function = format!(
            "FUNCTION f(v0 : INTEGER) : INTEGER; LOCAL {locals} END_LOCAL; RETURN (v{count}); END_FUNCTION;"
        );
        assert_eq!(value("f(n)", &function), (3 + count).to_string());
    }
}

const BASE: &str = "ENTITY e; n : INTEGER; WHERE own : n > 0; called : f(n); END_ENTITY;
    FUNCTION f(n : INTEGER) : LOGICAL; RETURN (n > 0); END_FUNCTION;";

#[test]
fn skipped_code_is_unevaluated() {
    let schema = linked(compiler(BASE).skip_rule("f"));
    assert_eq!(findings(schema, "#1=E(0);"), ["where e.own", "unevaluated e.called"]);
}

#[test]
fn code_that_a_base_dictionary_lacks_never_passes() {
    let base = compiler(BASE).compile().unwrap().dictionary();
    let page = "ENTITY more; n : INTEGER; WHERE own : n > 0; called : f(n); END_ENTITY;";
    let schema = linked(Compiler::new().base_dictionary(base).source(Source::new("p.txt", page)));
    assert_eq!(findings(schema, "#1=MORE(0);"), ["where more.own", "unevaluated more.called"]);
    let of_base = findings(schema, "#1=E(1);");
    assert!(!of_base.is_empty() && of_base.iter().all(|it| it.starts_with("unevaluated")));
}

#[test]
fn included_folders_give_the_schemas_that_are_taken_from() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("deep")).unwrap();
    for (file, text) in [
        (
            "deep/a.EXP",
            "SCHEMA Middle; USE FROM last; ENTITY b SUBTYPE OF (c); END_ENTITY; END_SCHEMA;",
        ),
        ("z.exp", "(* not the schema middle *) SCHEMA last; ENTITY c; END_ENTITY; END_SCHEMA;"),
        ("unused.exp", "SCHEMA other; this does not parse"),
    ] {
        std::fs::write(folder.path().join(file), text).unwrap();
    }
    let first = compiler("USE FROM middle;");
    assert!(first.compile().unwrap_err().to_string().contains("--include"));
    assert_eq!(findings(linked(first.include(folder.path())), "#1=B();#2=C();"), [""; 0]);
}
