//! `xsd`, `convert`, and XML as any command's input.

use std::fs;
use std::io::Write;
use std::process::Command;

use tempfile::TempDir;

const ROOM: &str = include_str!("../../examples/pump-room.ifc");

struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("room.ifc", ROOM);
        desk
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Standard output and then standard error.
    #[track_caller]
    fn run(&self, line: &str, status: i32) -> String {
        let output = Command::new(env!("CARGO_BIN_EXE_expressc"))
            .args(line.split(' '))
            .current_dir(self.0.path())
            .env_remove("EXPRESS_SCHEMA_DIR")
            .env_remove("CLICOLOR_FORCE")
            .env("EXPRESS_OFFLINE", "1")
            .env("EXPRESS_CACHE_DIR", self.0.path().join(".cache"))
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {text}");
        text
    }
}

fn ifcxml(release: &str, body: &str) -> String {
    format!(
        "<ifcXML xmlns='http://www.buildingsmart-tech.org/ifcXML/{release}'>\n{body}\n</ifcXML>"
    )
}

#[test]
fn a_model_survives_every_format() {
    let desk = Desk::new();
    let names = ["room.ifc", "a.ifcXML", "b.ifczip", "c.xml", "d.stpz", "e.stp"];
    for pair in names.windows(2) {
        desk.run(&format!("convert {} -o {}", pair[0], pair[1]), 0);
    }
    assert!(desk.read("a.ifcXML").contains("<IfcPump id="));
    assert_eq!(desk.read("e.stp"), desk.run("rewrite room.ifc -o -", 0));
    assert!(desk.run("convert room.ifc -o room.json", 2).contains(".ifcxml"));
    let xml = desk.read("c.xml");
    desk.run("rewrite c.xml -o c.xml", 0);
    assert_eq!(desk.read("c.xml"), xml);
}

#[test]
fn an_own_schema_goes_to_xml_and_back() {
    let desk = Desk::new();
    desk.write("plant.exp", include_str!("../../schemas/example.exp"));
    desk.write("plant.stp", include_str!("../../examples/plant.stp"));
    desk.run("convert plant.stp --schema plant.exp -o plant.xml", 0);
    assert!(desk.run("convert plant.xml -o back.stp", 2).contains("PLANT is not built in"));
    desk.run("convert plant.xml --schema plant.exp -o back.stp", 0);
    assert_eq!(desk.read("back.stp"), desk.run("rewrite plant.stp -o -", 0));
}

#[test]
fn findings_have_the_lines_of_the_xml_whatever_the_file_is_called() {
    let desk = Desk::new();
    let text = ifcxml("IFC4/Add2", "<IfcDirection id='i4' DirectionRatios='0 0'/>");
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("inner.ifcXML", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(text.as_bytes()).unwrap();
    desk.write("zipped.ifczip", archive.finish().unwrap().into_inner());
    desk.write("misnamed.ifc", &text);
    for file in ["zipped.ifczip", "misnamed.ifc"] {
        let said = desk.run(&format!("validate {file}"), 1);
        assert!(
            said.contains(&format!("{file}:2")) && said.contains("MagnitudeGreaterZero"),
            "{said}"
        );
        assert!(desk.run(&format!("dump {file}"), 0).contains("IfcDirection"));
    }
}

#[test]
fn an_unknown_release_is_named_with_the_nearest() {
    let desk = Desk::new();
    desk.write("old.ifcxml", ifcxml("IFC2x2/FINAL", ""));
    let said = desk.run("validate old.ifcxml", 2);
    assert!(said.contains("IFC2X2") && said.contains("--schema ifc2x3"), "{said}");
}

#[test]
fn a_loss_stops_the_conversion_and_a_guess_is_told() {
    let desk = Desk::new();
    desk.write(
        "odd.ifcxml",
        ifcxml("IFC4/final", "<IfcCartesianPoint Coordinates='1,5 0' Hue='red'/>"),
    );
    assert!(desk.run("convert odd.ifcxml -o odd.ifc", 1).contains("no attribute `Hue`"));
    assert!(!desk.0.path().join("odd.ifc").exists());
    assert!(
        desk.run("convert odd.ifcxml -o odd.ifc --discard-unreadable", 0).contains("has a comma")
    );
    assert!(desk.read("odd.ifc").contains("#1=IFCCARTESIANPOINT((1.5,0.));"));
}

#[test]
fn xsd_gives_a_whole_schema_or_a_fragment() {
    let desk = Desk::new();
    let fragment = desk.run("xsd ifc4x3 ifcpump", 0);
    assert!(fragment.starts_with(r#"<xs:element name="IfcPump" type="ifc:IfcPump""#), "{fragment}");
    assert!(desk.run("xsd ifc4 IfcPumb", 2).contains("did you mean `IfcPump`"));
    desk.write("own.xml", "<configuration><uosElement name='house'/></configuration>");
    desk.run("xsd ifc4 --config own.xml -o own.xsd", 0);
    assert!(desk.read("own.xsd").contains(r#"<xs:element name="house""#));
}
