//! The command line, as a user runs it.

mod desk;
mod flags;
mod manual;
mod outside;
mod property_sets;

use serde_json::json;

use desk::{Desk, ROOM, ran};

const EXAMPLE: &str = include_str!("../../schemas/example.exp");

#[test]
fn validate_in_each_format() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    let text = desk.run("validate a.ifc");
    assert_eq!(text.code, 1);
    assert!(
        text.out
            .contains("a.ifc:25: #21 IfcPump, GlobalId '0kF7wQ2Lr5Bv8nXc3Tz1Ae', Name 'Kühlung'")
            && !text.out.contains('\x1b'),
        "{}",
        text.out
    );
    let report = &desk.run("validate a.ifc --format json").json()[0];
    let finding = &report["findings"][0];
    assert_eq!(
        json!([report["file"], report["schema"], report["instances"]]),
        json!(["a.ifc", "IFC4X3_ADD2", 21])
    );
    assert_eq!(
        json!([finding["kind"], finding["rule"], finding["id"], finding["line"]]),
        json!(["where", "IfcPump.CorrectPredefinedType", 21, 25])
    );
    let result = &desk.run("validate a.ifc --format sarif").json()[0]["runs"][0]["results"][0];
    assert_eq!(
        (&result["ruleId"], &result["locations"][0]["physicalLocation"]["region"]["startLine"]),
        (&finding["rule"], &json!(25))
    );
    assert_eq!(desk.run("validate a.ifc --ignore ifcpump.correctpredefinedtype").code, 0);
    assert!(
        desk.run("validate a.ifc --ignore IfcPump.CorrectPredefinedTyp")
            .err
            .contains("did you mean `IfcPump.CorrectPredefinedType`?")
    );
}

#[test]
fn validate_takes_folders_archives_and_standard_input() {
    let desk = Desk::with(&[("m/b.IFC", ROOM), ("m/sub/a.ifc", "%PDF-1.4"), ("m/notes.txt", "")]);
    desk.zip("m/c.ifczip", &["readme.txt", "in/model.ifc"]);
    let ran = ran(desk.command("validate m - missing.ifc --format json").write_stdin(ROOM));
    let summary: Vec<String> = ran
        .json()
        .iter()
        .map(|report| {
            format!(
                "{} {}",
                report["file"].as_str().unwrap().replace('\\', "/"),
                report["findings"][0]["kind"]
            )
        })
        .collect();
    assert_eq!(
        summary,
        [
            "m/b.IFC \"where\"",
            "m/c.ifczip \"where\"",
            "m/sub/a.ifc \"syntax\"",
            "- \"where\"",
            "missing.ifc \"unevaluated\""
        ]
    );
    assert!(ran.code == 2 && ran.err.contains("PDF"));
    desk.zip("other.ifczip", &["model.dwg"]);
    assert!(desk.run("validate other.ifczip").err.contains("holds no model"));
}

#[test]
fn the_header_picks_the_schema_or_the_message_names_the_flag() {
    let named = |name| Desk::with(&[("a.ifc", &ROOM.replace("IFC4X3_ADD2", name))]);
    assert!(
        named("ifc4x3_rc4")
            .run("validate a.ifc")
            .out
            .contains("the header names ifc4x3_rc4; it was read as IFC4X3_ADD2")
    );
    let near = named("IFC4X4").run("validate a.ifc");
    assert!(near.code == 2 && near.err.contains("`--schema ifc4x3`"), "{}", near.err);
    assert_eq!(named("IFC4X4").run("validate a.ifc --schema ifc4x3").code, 1);
    let missing = named("IFC2X3").run("validate a.ifc");
    assert!(
        missing.code == 2
            && missing.err.contains("IFC2X3_TC1.exp")
            && missing.err.contains("EXPRESS_SCHEMA_DIR")
    );
    assert_eq!(named("../a.exp").run("validate a.ifc").code, 2);
}

#[test]
fn dump() {
    let desk = Desk::with(&[
        ("a.ifc", ROOM),
        ("plant.exp", EXAMPLE),
        ("a.stp", include_str!("../../examples/plant.stp")),
    ]);
    assert_eq!(desk.run("dump a.ifc --type ifcflowmovingdevice").json().len(), 3);
    let pump = &desk.run("dump a.ifc --id 21").json()[0];
    assert_eq!(
        json!([pump["type"], pump["attributes"]["Name"], pump["attributes"]["ObjectType"]]),
        json!(["IfcPump", "Kühlung", null])
    );
    assert!(desk.run("dump a.ifc --type IfcPmp").err.contains("did you mean `IfcPump`?"));
    let gauge = &desk.run("dump a.stp --schema plant.exp --type gauge").json()[0];
    assert_eq!(
        json!([gauge["attributes"]["targets"][0], gauge["attributes"]["shown"]]),
        json!([{ "ref": 10 }, { "type": "label", "value": "level" }])
    );
}

#[test]
fn rewrite_loses_nothing_or_refuses() {
    let desk = Desk::with(&[
        ("a.ifc", &ROOM.replace("IFCFAN(", "ifcNewFan (")),
        ("cut.ifc", &ROOM[..900]),
        ("out.ifc", "old"),
    ]);
    let refused = desk.run("rewrite cut.ifc -o out.ifc");
    assert_eq!((refused.code, desk.read("out.ifc").as_str()), (1, "old"));
    assert_eq!(desk.run("rewrite cut.ifc -o out.ifc --discard-unreadable").code, 0);
    assert_eq!(desk.run("rewrite a.ifc -o a.ifc").code, 0);
    let expected: String = ROOM
        .replace("IFCFAN", "IFCNEWFAN")
        .replace("1.E-5", "0.00001")
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("/*"))
        .collect();
    assert_eq!(desk.read("a.ifc"), expected);
}

#[test]
fn check_and_generate() {
    let page = "A page.\nENTITY IfcHeatPump SUBTYPE OF (IfcPump);\nWHERE Typed : 'OLD.IfcPumpType' IN TYPEOF(IsTypedBy[1].RelatingType);\nEND_ENTITY;";
    let desk = Desk::with(&[
        ("plant.exp", EXAMPLE),
        ("page.txt", page),
        ("bad.exp", "SCHEMA s; ENTITY a; x : b; END_ENTITY; END_SCHEMA;"),
    ]);
    for (line, code) in [
        ("check plant.exp --deny-warnings", 0),
        ("check plant.exp bad.exp --syntax-only", 0),
        ("check bad.exp", 1),
        ("check none.exp", 2),
        ("check page.txt", 1),
        ("check page.txt --base ifc4x3", 0),
        ("check page.txt --base ifc4x3 --deny-warnings", 1),
        ("generate bad.exp --name a --out a", 1),
        ("generate page.txt --base ifc4x3 --name a --out a", 2),
        ("generate plant.exp --name a --out a --only pmp", 2),
    ] {
        let ran = desk.run(line);
        assert_eq!(ran.code, code, "{line}: {}", ran.err);
    }
    assert!(!desk.0.path().join("a").exists());
    assert_eq!(desk.run("generate plant.exp --name a --out a").code, 0);
    assert_eq!(desk.run("generate plant.exp --name a --out a").out, "a in a: 0 files changed\n");
    let changes =
        &desk.run("diff ifc4x3 page.txt --base ifc4x3 --format json").json()[0]["changes"];
    assert_eq!(
        changes,
        &json!([{ "kind": "entity-added", "path": "IfcHeatPump", "breaks_files": "no", "breaks_rust": "no", "message": "" }])
    );
}

#[test]
fn diff_and_show_work_offline() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    for (line, code) in [
        ("diff ifc4 ifc4x3", 0),
        ("diff ifc4 ifc4x3 --fail-on files", 1),
        ("diff ifc4 IFC4 --fail-on any", 0),
        ("diff ifc4 ifc5", 2),
    ] {
        assert_eq!(desk.run(line).code, code, "{line}");
    }
    assert!(
        desk.run("diff ifc4 ifc4x3 --format markdown")
            .out
            .contains("| `IfcRoad` | entity-added | no | no |")
    );
    let html = desk.run("diff ifc4 ifc4x3 --format html").out;
    assert!(html.contains("\"IfcRoad\"") && !html.contains("http"));
    let moved = desk.run("diff ifc4 ifc4x3 --impact a.ifc");
    assert!(
        moved.out.contains("changes: 0 (and maybe")
            && moved.out.contains("IfcLocalPlacement.PlacementRelTo"),
        "{}",
        moved.out
    );
    assert_eq!(
        Desk::with(&[("a.ifc", &ROOM.replace("=IFC", "=X"))])
            .run("diff ifc4 ifc4x3 --impact a.ifc")
            .code,
        2
    );
    let pump = desk.run("show ifc4x3 ifcpump").out;
    assert!(
        pump.contains("Attributes (37)")
            && pump.contains("  IfcElement (13)")
            && pump.contains("   9  PredefinedType"),
        "{pump}"
    );
    assert!(desk.run("show ifc4x3 IfcPmup").err.contains("did you mean `IfcPump`?"));
    assert_eq!(
        desk.run("show ifc4 IfcPositiveLengthMeasure --format json").json()[0]["rules"][0]["name"],
        "IfcPositiveLengthMeasure.WR1"
    );
    assert!(desk.run("completions bash").out.contains("--skip-rule"));
}

#[test]
fn python_types_are_written_beside_other_files_and_replace_none() {
    let schema = "SCHEMA shop; TYPE size = ENUMERATION OF (s, m); END_TYPE;
        ENTITY class; id : STRING; fit : OPTIONAL size; END_ENTITY; END_SCHEMA;";
    let desk = Desk::with(&[("shop.exp", schema), ("mine.py", "print()")]);
    assert_eq!(desk.run("generate shop.exp --lang python").code, 0);
    let class = "class class_(_OwnEntity, name=\"class\"):\n    id_: str\n    fit: size | None\n";
    assert!(desk.read("shop.py").contains(class), "{}", desk.read("shop.py"));
    for (flags, cause) in [
        ("--name mine", "was not written by expressc"),
        ("--name my-types", "cannot be the name of a Python module"),
        ("--xml", "for a Rust crate"),
    ] {
        let ran = desk.run(&format!("generate shop.exp --lang python {flags}"));
        assert!(ran.code == 2 && ran.err.contains(cause), "{flags}: {}", ran.err);
    }
    assert_eq!(desk.read("mine.py"), "print()");
    assert!(desk.run("generate shop.exp").err.contains("--name"));
}

#[test]
fn a_site_follows_its_schema_and_leaves_other_files_alone() {
    let schema = include_str!("../../examples/greenhouse.exp");
    let desk = Desk::with(&[("g.exp", schema), ("site/notes.html", "mine"), ("empty/a.txt", "")]);
    assert_eq!(desk.run("doc g.exp -o site").code, 0);
    assert!(
        desk.read("site/names.js")
            .contains(r#"["bed","entity","bed.html",["code","area","water"]]"#)
    );
    desk.write("g.exp", schema.replace("raised_bed", "notes"));
    let ran = desk.run("doc g.exp -o site");
    assert!(
        ran.code == 2 && ran.err.contains("notes.html was not written by expressc"),
        "{}",
        ran.err
    );
    desk.write("g.exp", schema.replace("raised_bed", "tub"));
    assert_eq!(desk.run("doc g.exp -o site").code, 0);
    assert!(!desk.0.path().join("site/raised_bed.html").exists());
    assert_eq!(desk.read("site/notes.html"), "mine");
    assert_eq!(desk.run("generate g.exp --name g -o site --no-remarks").code, 0);
    assert!(desk.read("site/bed.html").contains("A strip of soil"));
    assert!(!desk.read("site/src/entities/bed.rs").contains("A strip of soil"));
    let ran = desk.run("doc g.exp -o site --descriptions empty");
    assert!(ran.code == 2 && ran.err.contains("no .md file"), "{}", ran.err);
}

#[test]
fn a_release_that_cannot_be_fetched_is_left_out_of_the_change_log() {
    let schema = "SCHEMA IFC4X3_MINE; ENTITY IfcPropertySet; END_ENTITY; END_SCHEMA;";
    let desk = Desk::with(&[("mine.exp", schema)]);
    let ran = desk.run("doc mine.exp -o site");
    assert!(ran.code == 0 && ran.err.contains("note: IFC2X3 is left out"), "{}", ran.err);
    let page = desk.read("site/IfcPropertySet.html");
    assert!(page.contains("IFC4 to this schema") && page.contains("IFC4X1 is left out"), "{page}");
}

#[test]
fn a_crate_says_which_files_are_the_runtime_s_and_can_do_without_them() {
    let desk = Desk::with(&[("g.exp", include_str!("../../examples/greenhouse.exp"))]);
    let ran = desk.run("generate g.exp --name g -o g --xml");
    assert!(ran.err.contains("are a copy of the runtime"), "{}", ran.err);
    assert!(desk.read("g/README.md").contains("`runtime/`, `xml/` is a copy"));
    let ran = desk.run("generate g.exp --name g -o g --xml --runtime https://example.org/e.git#v1");
    assert_eq!((ran.code, &*ran.err), (0, ""));
    let source = r#"= { git = "https://example.org/e.git", rev = "v1", version = "="#;
    for name in ["express-runtime", "express-xml"] {
        assert!(desk.read("g/Cargo.toml").contains(&format!("{name} {source}")));
    }
    let folders = std::fs::read_dir(desk.0.path().join("g")).unwrap().flatten();
    let folders: Vec<_> =
        folders.filter(|it| it.path().is_dir()).map(|it| it.file_name()).collect();
    assert_eq!(folders, ["src"]);
}
