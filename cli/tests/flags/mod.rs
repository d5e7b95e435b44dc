//! A flag means the same in every command that has it.

use serde_json::json;

use crate::{Desk, ROOM};

const SHOP: &str = "SCHEMA shop;\nENTITY item; price : REAL; END_ENTITY;\nEND_SCHEMA;\n";

/// Line 2 has an error, and the lines after it have warnings.
fn slip_among_warnings() -> String {
    let entity = |at| format!("ENTITY e{at}; x : SET OF REAL; WHERE SIZEOF(x) >= 0; END_ENTITY;\n");
    let others: String = (0..30).map(entity).collect();
    format!("SCHEMA s;\nENTITY a; x : REAL; WHERE y > 0; END_ENTITY;\n{others}END_SCHEMA;")
}

#[test]
fn every_command_that_writes_a_model_writes_every_format() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    for command in ["convert a.ifc", "rewrite a.ifc", "migrate a.ifc --to ifc4x3"] {
        for (flag, name) in [("-o", "b.ifcxml"), ("--out", "b.XML"), ("--output", "b.ifczip")] {
            assert_eq!(desk.run(&format!("{command} {flag} {name}")).code, 0, "{command} {name}");
            let start = std::fs::read(desk.0.path().join(name)).unwrap()[..2].to_vec();
            assert_eq!(start, if name == "b.ifczip" { b"PK" } else { b"<?" }, "{command} {name}");
            assert_eq!(desk.run(&format!("dump {name}")).json().len(), 21);
            std::fs::remove_file(desk.0.path().join(name)).unwrap();
        }
        assert!(desk.run(&format!("{command} -o -")).out.contains("#21=IFCPUMP("), "{command}");
        assert_eq!(desk.run(&format!("{command} -o b.ifc.gz")).code, 2, "{command}");
    }
    assert_eq!(
        [desk.run("rewrite a.ifc -o b.tmp").code, desk.run("convert a.ifc -o b.tmp").code],
        [0, 2]
    );
}

#[test]
fn generate_takes_every_spelling_of_its_output() {
    let desk = Desk::with(&[("shop.exp", SHOP)]);
    for (flag, folder) in [("-o", "a"), ("--out", "b"), ("--output", "c")] {
        assert_eq!(desk.run(&format!("generate shop.exp --name shop {flag} {folder}")).code, 0);
        assert!(desk.read(&format!("{folder}/Cargo.toml")).contains("name = \"shop\""));
    }
}

#[test]
fn check_has_the_formats_of_validate() {
    let desk = Desk::with(&[("slip.exp", &SHOP.replace("REAL", "money")), ("shop.exp", SHOP)]);
    let ran = desk.run("check slip.exp shop.exp --format json");
    let [slip, shop] = &ran.json()[..] else { panic!("{}", ran.out) };
    let found = &slip["findings"][0];
    let told =
        json!([slip["file"], found["rule"], found["line"], found["column"], found["severity"]]);
    assert_eq!((ran.code, told), (1, json!(["slip.exp", "unknown-name", 2, 22, "error"])));
    assert_eq!(shop["findings"], json!([]));
    let result = &desk.run("check slip.exp --format sarif").json()[0]["runs"][0]["results"][0];
    let region = &result["locations"][0]["physicalLocation"]["region"];
    assert_eq!(region, &json!({ "startLine": 2, "startColumn": 22 }));
}

#[test]
fn a_missing_schema_is_one_error() {
    let text = "SCHEMA depot; USE FROM shop (item); REFERENCE FROM SHOP;
        ENTITY shelf SUBTYPE OF (rack); holds : item; WHERE width > 0; END_ENTITY; END_SCHEMA;";
    let ran = Desk::with(&[("depot.exp", text)]).run("check depot.exp");
    assert!(
        ran.err.contains("--include") && ran.err.ends_with("1 error, 0 warnings\n"),
        "{}",
        ran.err
    );
}

#[test]
fn a_missing_schema_hides_no_mistake_that_has_nothing_to_do_with_it() {
    let text =
        "SCHEMA depot; USE FROM shop; ENTITY a; END_ENTITY; ENTITY A; END_ENTITY; END_SCHEMA;";
    let ran = Desk::with(&[("depot.exp", text)]).run("check depot.exp");
    assert!(
        ran.err.contains("[unknown-schema]") && ran.err.contains("[duplicate-name]"),
        "{}",
        ran.err
    );
}

#[test]
fn an_error_is_not_buried_under_warnings() {
    let desk = Desk::with(&[("s.exp", &slip_among_warnings()), ("a.ifc", ROOM)]);
    let checked = desk.run("check s.exp").err;
    assert!(checked.rfind("warning[").unwrap() < checked.find("error[").unwrap(), "{checked}");
    for line in ["validate a.ifc --schema s.exp", "generate s.exp --name s -o s"] {
        let ran = desk.run(line);
        assert!(ran.code == 1 && ran.err.starts_with("error[unknown-name]"), "{}", ran.err);
        assert!(
            !ran.err.contains("warning[") && ran.err.contains("1 error, 30 warnings"),
            "{}",
            ran.err
        );
    }
}

#[test]
fn ignore_takes_a_kind_in_any_letter_case() {
    let desk = Desk::with(&[(
        "a.ifc",
        &ROOM.replace("'0kF7wQ2Lr5Bv8nXc3Tz1Ad", "'9kF7wQ2Lr5Bv8nXc3Tz1Ad"),
    )]);
    let line = "validate a.ifc --global-ids --ignore IfcPump --ignore HEADER";
    assert_eq!(desk.run(line).code, 1);
    let ran = desk.run(&format!("{line} --ignore GLOBAL-ID"));
    assert_eq!((ran.code, &*ran.err), (0, ""));
}

#[test]
fn a_folder_gives_the_xml_files_that_hold_a_model() {
    let view = include_str!("../../../examples/handover.mvdxml");
    let page = "<?xml version='1.0'?><project xmlns='http://maven.apache.org/POM/4.0.0'/>";
    let others = [
        ("m/view.xml", view),
        ("m/pom.xml", page),
        ("m/config.xml", "<configuration about='http://example.org/ifcXML/IFC4/Add2'/>"),
        ("m/empty.xml", ""),
        ("m/b.xml", "<a><b/></a>"),
    ];
    let desk = Desk::with(&[&others[..], &[("a.ifc", ROOM)]].concat());
    assert_eq!(desk.run("validate m").code, 2);
    desk.run("convert a.ifc -o m/room.xml");
    let reports = desk.run("validate m --format json").json();
    assert!(reports.len() == 1 && reports[0]["instances"] == 21, "{reports:?}");
}

#[test]
fn a_page_over_its_base_is_a_target_of_migration() {
    let page =
        "An item has a name.\nENTITY item; name : OPTIONAL STRING; price : REAL; END_ENTITY;";
    let model =
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('SHOP'));ENDSEC;DATA;#1=ITEM(2.5);ENDSEC;END-ISO-10303-21;";
    let desk = Desk::with(&[("shop.exp", SHOP), ("page.md", page), ("a.stp", model)]);
    let up = desk.run("migrate a.stp --schema shop.exp --to page.md --base shop.exp -o b.stp");
    assert!(up.code == 0 && desk.read("b.stp").contains("#1=ITEM($,2.5);"), "{}", up.err);
    let down = desk.run("migrate b.stp --schema page.md --to shop.exp --base shop.exp -o -");
    assert!(down.code == 0 && down.out.contains("#1=ITEM(2.5);"), "{}", down.err);
}

#[test]
fn every_command_that_reads_a_model_takes_an_encoding() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    let (before, after) =
        include_str!("../../../tests/data/own_sets.ifc").split_once("Acme Review").unwrap();
    let in_windows_1251 =
        [before.as_bytes(), b"Acme_\xcd\xe0\xf1\xee\xf1", after.as_bytes()].concat();
    std::fs::write(desk.0.path().join("sets.ifc"), in_windows_1251).unwrap();
    let ran = desk.run("generate-sets sets.ifc --schema ifc4x3 -o sets --encoding windows-1251");
    let files = std::fs::read_dir(desk.0.path().join("sets")).unwrap();
    let code: String =
        files.map(|it| std::fs::read_to_string(it.unwrap().path()).unwrap()).collect();
    assert!(ran.code == 0 && code.contains("Acme_Насос"), "{}", ran.err);
    assert_eq!(desk.run("diff ifc4x3 ifc4 --impact a.ifc --encoding gbk").code, 0);
}

#[test]
fn a_base_goes_to_the_schema_that_needs_it() {
    let files = [
        ("shop.exp", SHOP),
        ("page.md", "ENTITY item; name : OPTIONAL STRING; price : REAL; END_ENTITY;"),
        ("more.exp", "SCHEMA more; ENTITY toy SUBTYPE OF (item); END_ENTITY; END_SCHEMA;"),
        ("parts/stock.exp", &SHOP.replace("shop", "stock")),
        ("depot.exp", "SCHEMA depot; USE FROM stock; END_SCHEMA;"),
        (
            "a.stp",
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
            FILE_SCHEMA(('SHOP'));ENDSEC;DATA;#1=ITEM($,2.5);ENDSEC;END-ISO-10303-21;",
        ),
        ("a.ifc", ROOM),
    ];
    let desk = Desk::with(&files);
    assert!(desk.run("show more.exp toy --base shop.exp").out.contains("price"));
    let ran = desk
        .run("migrate a.stp --schema page.md --base shop.exp --to depot.exp --include parts -o -");
    assert!(ran.out.contains("FILE_SCHEMA(('DEPOT'))"), "{}{}", ran.out, ran.err);
    let ran = desk.run("migrate a.ifc --to ifc4x3 --base shop.exp --dry-run");
    assert!(ran.code == 0 && ran.err.contains("`--base` is not used"), "{}", ran.err);
}

#[test]
fn the_impact_on_a_model_that_is_cut_short_comes_with_a_warning() {
    let desk = Desk::with(&[("a.ifc", &ROOM[..ROOM.find("#22=").unwrap() + 20])]);
    let ran = desk.run("diff ifc4x3 ifc4 --impact a.ifc");
    assert!(ran.code == 0 && ran.err.contains("a.ifc: the impact may be larger"), "{}", ran.err);
}
