//! Tests across crates, in one program so that the generated crates are linked once.

mod cargo;
mod corners;
mod descriptions;
mod editing;
mod every_entity;
mod generated_crates;
mod graph;
mod ifc_migration;
mod language;
mod migration;
mod part21;
mod rare_verdicts;
mod typed_api;
mod typed_values;
mod validation;
mod verdicts;

use express_runtime::{Finding, Reader, Schema, Store};

/// A file of `schema` whose instances start on line 8.
fn file(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn read(schema: &'static Schema, data: &str) -> Store {
    Reader::new(schema).read(file(&schema.name().to_uppercase(), data).as_bytes()).unwrap()
}

fn plant(data: &str) -> Store {
    read(&express_example::SCHEMA, data)
}

fn written(store: &Store) -> String {
    let mut bytes = Vec::new();
    store.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// `kind rule #id` of each finding.
fn brief(findings: &[Finding]) -> Vec<String> {
    let parts = |found: &Finding| {
        [Some(found.kind.to_string()), found.rule.clone(), found.id.map(|id| format!("#{id}"))]
    };
    findings
        .iter()
        .map(|found| parts(found).into_iter().flatten().collect::<Vec<_>>().join(" "))
        .collect()
}

#[test]
fn wrong_uses_of_the_typed_api_do_not_compile() {
    trybuild::TestCases::new().compile_fail("compile_fail/*.rs");
}
