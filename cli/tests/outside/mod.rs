//! Where the command line meets archives, encodings, the file system, a terminal and code scanning.

use std::fs;
use std::io::Read;

use crate::{Desk, ROOM, ran};

fn gzip(text: &str) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(text.as_bytes(), Default::default());
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

fn room_with(data: &str) -> String {
    ROOM.replace("ENDSEC;\nEND", &format!("{data}\nENDSEC;\nEND"))
}

impl Desk {
    fn put(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }
}

#[test]
fn gzip_is_known_by_its_content() {
    let desk = Desk::with(&[("m/a.ifc", ROOM)]);
    let packed = gzip(ROOM);
    for name in ["m/b.ifc.GZ", "m/c.stpZ", "m/d.ifc", "m/e.gz"] {
        desk.put(name, &packed);
    }
    desk.put("m/f.ifc.gz", &[gzip(&ROOM[..500]), gzip(&ROOM[500..])].concat());
    desk.put("m/notes.txt.gz", &gzip("hello"));
    let reports = ran(desk.command("validate m - --format json").write_stdin(&packed[..])).json();
    assert_eq!(reports.len(), 7);
    assert!(reports.iter().all(|report| report["findings"] == reports[0]["findings"]));

    desk.put("cut.ifc.gz", &packed[..packed.len() - 4]);
    let cut = desk.run("rewrite cut.ifc.gz -o out.ifc");
    assert!(cut.code == 1 && cut.err.contains("the gzip archive is truncated"), "{}", cut.err);
    assert_eq!(desk.run("rewrite m/b.ifc.GZ -o m/b.ifc.GZ").code, 2);
}

#[test]
fn gzip_may_be_padded_and_may_hold_xml() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    desk.run("convert a.ifc -o a.ifcxml");
    let xml = gzip(&desk.read("a.ifcxml"));
    desk.put(
        "padded.gz",
        &[gzip(&ROOM[..500]), vec![0; 9], gzip(&ROOM[500..]), vec![0; 70_000]].concat(),
    );
    desk.put("a.ifcxml.gz", &xml);
    for name in ["padded.gz", "a.ifcxml.gz"] {
        let dump = desk.run(&format!("dump {name}"));
        assert_eq!((dump.code, dump.out), (0, desk.run("dump a.ifc").out), "{name}");
    }
    desk.put("cut.gz", &xml[..xml.len() - 4]);
    desk.put("more.gz", &[gzip(ROOM), b"\0\0and something else".to_vec()].concat());
    for (name, cause) in [("cut.gz", "is truncated"), ("more.gz", "cannot be read")] {
        let dump = desk.run(&format!("dump {name}"));
        assert!(dump.code == 1 && dump.err.contains(cause), "{}", dump.err);
    }
}

#[test]
fn a_zip_may_have_attachments_and_metadata() {
    let desk = Desk::with(&[]);
    desk.zip("a.ifczip", &["documents/b.ifc", "._a.ifc", "a.ifc"]);
    assert!(desk.run("dump a.ifczip").out.contains("IfcPump"));
}

#[test]
fn a_zip_is_the_same_from_a_file_and_a_pipe() {
    let desk = Desk::with(&[]);
    for (entries, said) in [(&["a.ifc"][..], "IfcPump"), (&[], "holds no model")] {
        desk.zip("a.ifczip", entries);
        let bytes = fs::read(desk.0.path().join("a.ifczip")).unwrap();
        for ran in [desk.run("dump a.ifczip"), ran(desk.command("dump -").write_stdin(bytes))] {
            assert!((ran.out + &ran.err).contains(said));
        }
    }
}

#[test]
fn an_encoding_and_short_names_are_given_by_flags() {
    let desk = Desk::with(&[("names.csv", "IfcMaterial,MTRL")]);
    let text = room_with("#99=MTRL('@@',$,$);");
    let (before, after) = text.split_once("@@").unwrap();
    desk.put("a.ifc", &[before.as_bytes(), b"\xc1\xe5\xf2\xee\xed", after.as_bytes()].concat());
    let refused = desk.run("rewrite a.ifc -o b.ifc --discard-unreadable");
    assert!(
        refused.code == 1 && refused.err.contains("`--encoding windows-1251`"),
        "{}",
        refused.err
    );
    let flags = "--encoding cp1251 --short-names names.csv";
    assert_eq!(desk.run(&format!("rewrite a.ifc -o b.ifc {flags}")).code, 0);
    let material = desk.run(&format!("dump a.ifc --type IfcMaterial {flags}")).json();
    assert_eq!(material.last().unwrap()["attributes"]["Name"], "Бетон");
    assert_eq!(desk.run("dump b.ifc --type IfcMaterial").json(), material);
    let report = desk.run(&format!("validate a.ifc {flags}")).out;
    assert!(report.contains("IfcMaterial, Name 'Бетон'"), "{report}");
    assert_eq!(desk.run("dump a.ifc --encoding klingon").code, 2);
}

#[test]
fn older_names_in_the_header_pick_their_schema() {
    for (name, schema) in [("IFC2X4", "IFC4"), ("IFC4.3", "IFC4X3_ADD2")] {
        let desk = Desk::with(&[("a.ifc", &ROOM.replace("IFC4X3_ADD2", name))]);
        assert_eq!(desk.run("validate a.ifc --format json").json()[0]["schema"], schema);
    }
}

#[test]
fn sarif_keeps_every_rule_within_its_limit_and_says_what_it_lacks() {
    let flood: String = (100..26_100).map(|id| format!("#{id}=FLOOD();\n")).collect();
    let desk = Desk::with(&[("a.ifc", &room_with(&format!("{flood}#99=RARE();")))]);
    let ran = desk.run("validate a.ifc --format sarif");
    let run = &ran.json()[0]["runs"][0];
    let results = run["results"].as_array().unwrap();
    assert_eq!(results.len(), 25_000);
    assert_eq!(results[0]["ruleId"], "IfcPump.CorrectPredefinedType");
    assert_eq!(results[24_999]["ruleId"], "RARE");
    let note = &run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"];
    assert!(note.as_str().unwrap().contains("1002 of FLOOD") && ran.err.contains("1002 of FLOOD"));
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    assert_eq!(rules.len(), 3);
    for rule in rules {
        for field in ["shortDescription", "fullDescription", "help"] {
            assert!(rule[field]["text"].as_str().unwrap().contains(rule["id"].as_str().unwrap()));
        }
    }
}

#[cfg(unix)]
#[test]
fn control_characters_never_reach_the_terminal() {
    let name = "a\x1b[2J\n\u{9b}.ifc";
    let model = room_with("#99=IFCMATERIAL('\x1b[2J\\X\\9B\\X\\07\x7f',1,$);\n#98=A(\x1b);");
    let schema = "SCHEMA s; \x1b[2J\u{9b} END_SCHEMA;";
    let desk = Desk::with(&[(name, &model), ("s\x07.exp", schema), ("b\x07\n.ifc", "")]);
    for line in [
        "validate . --all".to_owned(),
        "validate . --format json".to_owned(),
        "validate . --format sarif".to_owned(),
        format!("dump {name}"),
        format!("rewrite {name} -o -"),
        format!("rewrite {name} -o no/{name} --discard-unreadable"),
        format!("rewrite {name} -o - --discard-unreadable"),
        "check s\x07.exp".to_owned(),
    ] {
        let ran = desk.run(&line);
        let said = ran.out + &ran.err;
        assert!(!said.contains(|letter: char| letter.is_control() && letter != '\n'), "{said:?}");
        assert!(!said.contains("\n.ifc") && !said.contains("\n?.ifc"), "{said:?}");
    }
    let dumped = desk.run(&format!("dump {name} --id 99")).json();
    assert_eq!(dumped[0]["attributes"]["Name"], "\x1b[2J\u{9b}\x07\x7f");
}

#[cfg(unix)]
#[test]
fn rewrite_goes_through_links_and_keeps_the_owner() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let desk = Desk::with(&[("a.ifc", ROOM), ("sub/other", "")]);
    let path = |name: &str| desk.0.path().join(name);
    symlink("sub/second", path("first")).unwrap();
    symlink("new.ifc", path("sub/second")).unwrap();
    assert_eq!(desk.run("rewrite a.ifc -o first").code, 0);
    assert!(path("first").is_symlink() && desk.read("sub/new.ifc").contains("IFCPUMP"));

    let _only_root_may = chown(path("sub/new.ifc"), Some(1234), Some(5678));
    fs::set_permissions(path("sub/new.ifc"), fs::Permissions::from_mode(0o640)).unwrap();
    let old = path("first").metadata().unwrap();
    assert_eq!(desk.run("rewrite first -o first").code, 0);
    let new = path("first").metadata().unwrap();
    assert_eq!((new.uid(), new.gid(), new.mode()), (old.uid(), old.gid(), old.mode()));

    symlink("loop", path("loop")).unwrap();
    assert_eq!(desk.run("rewrite a.ifc -o loop").code, 2);
    assert!(path("loop").is_symlink());
}
