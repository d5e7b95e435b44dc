//! `--format html`

use serde_json::{Value, json};

use crate::desk::{Desk, ROOM};

/// What the page's script is given.
fn findings_in(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn text_from_a_model_stays_text() {
    let name = "</script><!--<img src=x onerror=alert(1)>&amp;";
    let model = ROOM.replace(r"K\X2\00FC\X0\hlung", name).replace("'IFC4X3_ADD2'", "'IFC4X3'");
    let desk = Desk::with(&[("a&b.ifc", &model), ("c.ifc", &ROOM.replace("IFC4X3_ADD2", "<img>"))]);
    let page = desk.run("validate a&b.ifc c.ifc --format html").out;
    assert!(!page.contains("<img") && page.contains("<td>a&amp;b.ifc<td>"), "{page}");
    let groups = &findings_in(&page)["groups"];
    let identity = format!("GlobalId '0kF7wQ2Lr5Bv8nXc3Tz1Ae', Name '{name}'");
    assert_eq!(groups[0]["rows"], json!([[0, "25", "#21 IfcPump", identity, 0]]));
    assert_eq!([&groups[0]["severity"], &groups[1]["severity"]], ["error", "unevaluated"]);
}

#[test]
fn every_command_with_a_report_writes_a_page() {
    let view = include_str!("../../../examples/handover.mvdxml");
    let schema = "SCHEMA s;\nENTITY e; a : nothing; END_ENTITY; END_SCHEMA;";
    let desk = Desk::with(&[("a.ifc", ROOM), ("v.mvdxml", view), ("s.exp", schema)]);
    for (line, kind) in [("check s.exp", "schema"), ("concepts a.ifc --mvd v.mvdxml", "concept")] {
        let ran = desk.run(&format!("{line} --format html"));
        assert!(ran.code == 1 && ran.out.starts_with("<!DOCTYPE html>"), "{line}");
        assert_eq!(findings_in(&ran.out)["groups"][0]["kind"], kind);
    }
}
