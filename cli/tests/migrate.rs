//! `expressc migrate`, as a user runs it.

use std::fs;
use std::process::Output;

use assert_cmd::Command;
use serde_json::{Value, json};
use tempfile::TempDir;

const OLD: &str =
    "SCHEMA one; ENTITY item; name : STRING; note : OPTIONAL STRING; END_ENTITY; END_SCHEMA;";
const NEW: &str = "SCHEMA two; ENTITY item; price : OPTIONAL REAL; name : STRING; remarks : OPTIONAL LIST OF STRING; END_ENTITY; END_SCHEMA;";
const MIGRATE: &str = "migrate in.stp --schema old.exp --to new.exp";

fn desk(schema: &str, data: &str) -> TempDir {
    let header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');";
    let model = format!(
        "ISO-10303-21;\nHEADER;\n{header}\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    );
    let desk = tempfile::tempdir().unwrap();
    for (name, text) in [("old.exp", OLD), ("new.exp", NEW), ("in.stp", &model)] {
        fs::write(desk.path().join(name), text).unwrap();
    }
    desk
}

fn run(desk: &TempDir, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_expressc"));
    command.args(line.split(' ')).current_dir(desk.path());
    command
        .env_remove("EXPRESS_SCHEMA_DIR")
        .env("EXPRESS_OFFLINE", "1")
        .env("EXPRESS_CACHE_DIR", desk.path());
    command.output().unwrap()
}

fn status(desk: &TempDir, options: &str) -> i32 {
    run(desk, &format!("{MIGRATE} {options}")).status.code().unwrap()
}

fn output(desk: &TempDir) -> Option<String> {
    fs::read_to_string(desk.path().join("out.stp")).ok()
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

#[test]
fn a_clean_migration_is_written_unless_it_is_a_dry_run() {
    let desk = desk("ONE", "#5=ITEM('Tea',$);");
    assert_eq!((status(&desk, "-o out.stp --dry-run"), output(&desk)), (0, None));
    assert_eq!(status(&desk, "-o out.stp"), 0);
    let written = output(&desk).unwrap();
    assert!(written.contains("FILE_SCHEMA(('TWO'));") && written.contains("#5=ITEM($,'Tea',$);"));
    let piped = run(&desk, &format!("{MIGRATE} -o -"));
    assert_eq!(text(&piped.stdout), written);
    assert!(text(&piped.stderr).contains("1 instance: 1 kept"));
    assert_eq!([status(&desk, "--allow-loss"), status(&desk, "-o out.zip")], [2, 2]);
}

#[test]
fn a_loss_gives_1_and_is_written_only_when_allowed() {
    let desk = desk("ONE", "#5=ITEM('Tea','green');");
    assert_eq!((status(&desk, "-o out.stp"), output(&desk)), (1, None));
    assert_eq!(status(&desk, "-o out.stp --allow-loss"), 1);
    assert!(output(&desk).unwrap().contains("#5=ITEM($,'Tea',$);"));
    let report: Value =
        serde_json::from_slice(&run(&desk, &format!("{MIGRATE} --dry-run --format json")).stdout)
            .unwrap();
    let lost = json!({
        "outcome": "lost", "entity": "item", "attribute": "note",
        "reason": "two has no such attribute", "ids": [5], "count": 1,
    });
    assert_eq!((&report["clean"], &report["entries"]), (&json!(false), &json!([lost])));
}

#[test]
fn a_mapping_is_read_as_people_save_it() {
    let desk = desk("ONE", "#5=ITEM('Tea','green');");
    let mapping = "\u{feff}[attributes]\r\n\"Item.Note\" = \"ITEM.REMARKS\"\r\n";
    let utf16: Vec<u8> = mapping.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [mapping.as_bytes(), &utf16] {
        fs::write(desk.path().join("m.toml"), bytes).unwrap();
        assert_eq!(status(&desk, "-o out.stp --mapping m.toml"), 0);
        assert!(output(&desk).unwrap().contains("#5=ITEM($,'Tea',('green'));"));
    }
    fs::write(desk.path().join("m.toml"), "[attributes]\n'item.nose' = 'item.remarks'").unwrap();
    let refused = run(&desk, &format!("{MIGRATE} --dry-run --mapping m.toml"));
    assert_eq!(refused.status.code(), Some(2));
    assert!(text(&refused.stderr).contains("m.toml:2: item.nose: "));
}

#[test]
fn a_damaged_source_needs_its_own_consent() {
    let desk = desk("ONE", "#5=ITEM('Tea',$);\n#6=ITEM(;");
    assert_eq!((status(&desk, "-o out.stp --allow-loss"), output(&desk)), (1, None));
    assert_eq!(status(&desk, "-o out.stp --discard-unreadable"), 0);
    assert!(!output(&desk).unwrap().contains("#6"));
}

#[test]
fn built_in_schemas_migrate_offline_and_in_place() {
    let desk = desk("IFC4", "#1=IFCBEAMSTANDARDCASE('0000000000000000000001',$,$,$,$,$,$,$,$);");
    assert_eq!(run(&desk, "migrate in.stp --to ifc4x3 -o in.stp").status.code(), Some(0));
    assert!(fs::read_to_string(desk.path().join("in.stp")).unwrap().contains("#1=IFCBEAM("));
}

#[test]
fn diff_and_show_say_how_to_get_the_text_that_they_lack() {
    let desk = desk("ONE", "");
    for line in [
        "diff ifc4 ifc4x3",
        "diff ifc4 ifc4x3 --format html",
        "show ifc4 IfcWall.CorrectTypeAssigned",
    ] {
        assert!(text(&run(&desk, line).stdout).contains("set EXPRESS_SCHEMA_DIR"), "{line}");
    }
    assert!(text(&run(&desk, "show ifc4 IfcWall.Nam").stderr).contains("did you mean `Name`?"));
}
