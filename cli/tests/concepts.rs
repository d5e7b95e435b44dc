//! `concepts` and `show --mvd`, as a user runs them.

mod desk;

use serde_json::{Value, json};

use desk::{Desk, ROOM, Ran};

const VIEW: &str = include_str!("../../examples/handover.mvdxml");

const PAGE: &str = r#"A pump has a tag.
<ConceptRoot name="" applicableRootEntity="IfcPump">
<Applicability><Template ref="nowhere"/><TemplateRules operator="and"/></Applicability>
<Concepts><Concept name="Tag"><Template ref="6f0c1a52-93d7-4b1e-8a40-2c5e7d9b0001"/>
<TemplateRules><TemplateRule Parameters="Tag=P-1;"/></TemplateRules>
</Concept></Concepts></ConceptRoot>
ENTITY IfcPump"#;

/// Runs in a folder that has the files `model`, `view` and `page`, with no way to download.
fn run_on(model: &str, view: &str, line: &str) -> Ran {
    Desk::with(&[("model", model), ("view", view), ("page", PAGE)]).run(line)
}

fn run(line: &str) -> Ran {
    run_on(ROOM, VIEW, line)
}

#[test]
fn json_has_a_line_for_each_instance_and_concept() {
    let ran = run("concepts model --mvd view --format json");
    let lines = ran.json();
    assert_eq!((ran.code, lines.len()), (1, 5), "{}", ran.err);
    assert_eq!(
        lines[3],
        json!({
            "id": 21, "root": "IfcPump", "concept": "Typed", "met": false,
            "requirement": "mandatory", "message": "wanted Type[Type]='IfcPumpType', found no Type",
            "entity": "IfcPump", "line": 25,
        })
    );
}

#[test]
fn the_manual_shows_what_is_printed() {
    let printed = run("concepts model --mvd view").out.replace("model:", "examples/pump-room.ifc:");
    assert!(
        include_str!("../../docs/concepts.md").replace('\r', "").contains(&printed),
        "{printed}"
    );
}

#[test]
fn the_status_follows_the_requirements() {
    let status = |from: &str, to: &str, flags: &str| {
        run_on(ROOM, &VIEW.replace(from, to), &format!("concepts model --mvd view{flags}")).code
    };
    assert_eq!(status("mandatory", "recommended", ""), 0);
    assert_eq!(status("mandatory", "recommended", " --require-all"), 1);
    assert_eq!(status("mandatory", "not-relevant", " --require-all"), 0);
    assert_eq!(status("mandatory", "excluded", ""), 1);
    assert_eq!(status("mandatory", "not-recommended", ""), 0);
    assert_eq!(status("'IfcPumpType'", "'IfcPumpTyp'", ""), 2);
    assert_eq!(status("Entity=\"IfcPump\"", "Entity=\"IfcPmp\"", ""), 2);

    let list = "<ExchangeRequirements>";
    let two = format!("{list}<ExchangeRequirement uuid='t' name='Tender'/>");
    assert_eq!(status(list, &two, ""), 0);
    assert_eq!(status(list, &two, " --exchange tender"), 0);
    assert_eq!(status(list, &two, " --exchange Handover"), 1);
}

#[test]
fn a_page_only_reports_unless_all_is_required() {
    let ran = run("concepts model --mvd page --templates view --format json");
    let lines = ran.json();
    let verdicts: Vec<_> =
        lines.iter().map(|line| json!([line["met"], line["requirement"]])).collect();
    assert_eq!((ran.code, verdicts), (0, vec![json!([true, null]), json!([false, null])]));
    assert_eq!(run("concepts model --mvd page --concept-templates view --require-all").code, 1);
}

#[test]
fn what_keeps_it_from_checking_is_status_two() {
    let cut = &ROOM[..ROOM.find("#23=").unwrap() + 9];
    for (ran, said) in [
        (run("concepts model --mvd page"), "`--concept-templates`"),
        (run("concepts model --mvd page --templates page"), "has no ConceptTemplate"),
        (run("concepts model --mvd model"), "neither mvdXML nor a page"),
        (run("concepts model --mvd missing"), "missing: "),
        (run("concepts view --mvd view"), "view: "),
        (run("concepts model --mvd view --exchange Handovr"), "did you mean `Handover`?"),
        (run_on(cut, VIEW, "concepts model --mvd view"), "the verdicts may be wrong"),
        (run_on(ROOM, "<mvdXML/>", "concepts model --mvd view"), "has no concept"),
    ] {
        assert!(ran.code == 2 && ran.err.contains(said), "{said}: {}", ran.err);
    }
}

#[test]
fn show_lists_inherited_concepts_first() {
    let text = run("show ifc4 IfcPump --mvd view").out;
    let (_, listed) = text.split_once("\nConcepts\n").unwrap();
    assert!(listed.starts_with("  Tagged (IfcFlowMovingDevice)\n"), "{listed}");
    assert!(listed.contains("  Typed (IfcPump)\n    mandatory for Handover\n"), "{listed}");
    let object: Value = run("show ifc4 IfcFan --mvd view --format json").out.parse().unwrap();
    assert_eq!(object["concepts"].as_array().unwrap().len(), 1);
    assert_eq!(run("show ifc4 IfcLabel --mvd view").code, 2);
}

#[test]
fn sarif_has_the_broken_requirements() {
    let ran = run("concepts model --mvd view --format sarif");
    let results = &ran.json()[0]["runs"][0]["results"];
    assert_eq!((ran.code, results.as_array().unwrap().len()), (1, 1));
    assert_eq!(
        json!([results[0]["ruleId"], results[0]["level"]]),
        json!(["IfcPump.Typed", "error"])
    );
    assert_eq!(results[0]["locations"][0]["physicalLocation"]["region"]["startLine"], 25);
}

#[test]
fn a_concept_is_ignored_by_its_name_or_its_root() {
    for name in ["typed", "IFCPUMP.TYPED", "IfcPump"] {
        let ran = run(&format!("concepts model --mvd view --ignore {name}"));
        assert_eq!((ran.code, ran.out.contains("Typed"), &*ran.err), (0, false, ""), "{name}");
        assert_eq!(
            run(&format!("concepts model --mvd view --ignore {name} --format json")).json().len(),
            3
        );
    }
    let slip = run("concepts model --mvd view --ignore Typd");
    assert!(slip.code == 1 && slip.err.contains("did you mean `Typed`?"), "{}", slip.err);
}
