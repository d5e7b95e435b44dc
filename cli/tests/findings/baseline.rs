//! `--baseline` and `--write-baseline`.

use serde_json::json;

use crate::desk::{Desk, model};
use crate::named;

/// Faults on instances with and without GlobalIds, in a UNIQUE rule, in a cycle, and in the model.
const FAULTY: &str = "#1=IFCWALL('0kF7wQ2Lr5Bv8nXc3Tz1Aa',$,'A',$,$,#5,$,$,.USERDEFINED.);
#2=IFCSLAB('0kF7wQ2Lr5Bv8nXc3Tz1Aa',$,'B',$,$,#6,$,$,$);
#3=IFCDIRECTION((0.,0.,0.));
#4=IFCAXIS2PLACEMENT3D(#7,#3,$);
#5=IFCLOCALPLACEMENT(#6,#4);
#6=IFCLOCALPLACEMENT(#5,#4);
#7=IFCCARTESIANPOINT((1.5,0.,0.));
#8=IFCDIRECTION((0.,0.));
#9=IFCWALL('0kF7wQ2Lr5Bv8nXc3Tz1Ab',$,'C',$,$,$,$,$,$);";

/// The same instances in the opposite order, with other ids.
fn exported(data: &str) -> String {
    data.lines().rev().collect::<Vec<_>>().join("\n\n").replace('#', "#70")
}

fn desk() -> Desk {
    let desk = Desk::with(&[("a.ifc", &model("IFC4", FAULTY))]);
    assert_eq!(desk.run("validate a.ifc --agreements --write-baseline known.json").code, 0);
    desk
}

/// The new findings in `data`, and how many are gone.
fn compared(desk: &Desk, data: &str) -> (Vec<String>, u64) {
    desk.write("b.ifc", model("IFC4", data));
    let ran = desk.run("validate b.ifc --agreements --baseline known.json --format json");
    let report = &ran.json()[0];
    let new = named(report["findings"].as_array().unwrap(), "");
    assert_eq!(ran.code, i32::from(!new.is_empty()));
    (new, report["baseline"]["gone"].as_u64().unwrap())
}

#[test]
fn a_new_export_has_nothing_new() {
    let desk = desk();
    assert!(desk.findings("a.ifc --agreements").len() > 10);
    assert_eq!(compared(&desk, &exported(FAULTY)), (vec![], 0));
    assert_eq!(compared(&desk, &exported(&FAULTY.replace("1.5", "2.5"))), (vec![], 0));
}

#[test]
fn a_fault_that_moves_to_another_element_is_new() {
    let mended = FAULTY.replace(".USERDEFINED.", "$");
    let moved = mended.replace("'C',$,$,$,$,$,$", "'C',$,$,$,$,$,.USERDEFINED.");
    let desk = desk();
    assert_eq!(compared(&desk, &mended), (vec![], 2));
    let new = ["IfcWall.CorrectPredefinedType 709", "OJT001.NamedKind 709"];
    assert_eq!(compared(&desk, &exported(&moved)), (new.map(String::from).into(), 2));
}

#[test]
fn a_second_fault_like_a_known_one_is_new() {
    let more = FAULTY.replace("(#7,#3,$)", "(#7,#3,#10)") + "\n#10=IFCDIRECTION((0.,0.,0.));";
    let (new, _) = compared(&desk(), &more);
    assert_eq!(new.iter().filter(|it| it.starts_with("IfcDirection.")).count(), 1, "{new:?}");
}

#[test]
fn a_new_offender_makes_a_global_rule_new() {
    let schema = "SCHEMA shop; ENTITY item; price : REAL; END_ENTITY;
        RULE r FOR (item); WHERE w : SIZEOF(QUERY(i <* item | i.price < 0)) = 0; END_RULE; END_SCHEMA;";
    let desk = Desk::with(&[
        ("shop.exp", schema),
        ("a.stp", &model("SHOP", "#1=ITEM(-1.);#2=ITEM(-2.);")),
    ]);
    desk.run("validate a.stp --schema shop.exp --write-baseline known.json");
    for (data, new) in
        [("#7=ITEM(-2.);#8=ITEM(-1.);", 0), ("#1=ITEM(-2.);", 0), ("#1=ITEM(-1.);#2=ITEM(-3.);", 1)]
    {
        desk.write("a.stp", model("SHOP", data));
        assert_eq!(
            desk.findings("a.stp --schema shop.exp --baseline known.json").len(),
            new,
            "{data}"
        );
    }
    let findings = desk.findings("a.stp --schema shop.exp --baseline known.json");
    assert_eq!(findings[0]["offenders"], json!([2]));
}

#[test]
fn each_model_of_a_folder_has_its_own_findings() {
    let [two, three] =
        ["#1=IFCDIRECTION((0.,0.));", "#1=IFCDIRECTION((0.,0.,0.));"].map(|it| model("IFC4", it));
    let files = [
        ("old/a.ifc", &two),
        ("old/b.ifc", &three),
        ("new/a.ifc", &two),
        ("new/b.ifc", &two),
        ("new/c.ifc", &two),
    ];
    let desk = Desk::with(&files.map(|(name, text)| (name, text.as_str())));
    desk.run("validate old --write-baseline known.json");
    let ran = desk.run("validate new --baseline known.json --format json");
    assert!(ran.err.contains("the baseline has nothing of") && ran.err.contains("c.ifc"));
    let reports = ran.json();
    let counts: Vec<_> =
        reports.iter().map(|it| [&it["baseline"]["known"], &it["baseline"]["gone"]]).collect();
    assert_eq!(json!(counts), json!([[1, 0], [0, 1], [0, 0]]));

    desk.run("validate old/a.ifc --write-baseline one.json");
    assert_eq!(desk.run("validate new/c.ifc --baseline one.json").code, 0);
    assert_eq!(desk.run("validate new/a.ifc new/c.ifc --baseline one.json").code, 1);
}

#[test]
fn a_baseline_of_version_1_still_fits() {
    let desk = desk();
    let stored = include_str!("baseline-1.json");
    let utf16 = format!("\u{feff}{stored}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [stored.as_bytes().to_vec(), format!("\u{feff}{stored}").into_bytes(), utf16] {
        desk.write("known.json", bytes);
        assert_eq!(compared(&desk, &exported(FAULTY)), (vec![], 0));
    }
}

#[test]
fn a_bad_baseline_is_refused_and_a_good_one_is_not_lost() {
    let desk = desk();
    let good = desk.read("known.json");
    let ran = desk.run("validate a.ifc missing.ifc --write-baseline known.json");
    assert!(ran.code == 2 && ran.err.contains("no baseline can be made"), "{}", ran.err);
    assert_eq!(desk.read("known.json"), good);
    let whole = desk.read("a.ifc");
    assert!(desk.run("validate a.ifc --write-baseline a.ifc").err.contains("was not replaced"));
    assert_eq!(desk.read("a.ifc"), whole);
    desk.write("cut.ifc", &whole[..whole.len() - 60]);
    assert!(desk.run("validate cut.ifc --write-baseline known.json").err.contains("is cut off"));
    for (text, words) in [
        (good.replace("\"version\":1", "\"version\":2"), "has format 2"),
        (good[..good.len() / 2].to_owned(), "line"),
        ("[]".to_owned(), "is no baseline"),
    ] {
        desk.write("known.json", text);
        let ran = desk.run("validate a.ifc --baseline known.json");
        assert!(ran.code == 2 && ran.err.contains(words), "{}", ran.err);
    }
}
