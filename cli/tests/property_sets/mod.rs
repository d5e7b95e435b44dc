//! Property sets and GlobalIds on the command line, with no download.

use serde_json::{Value, json};

use crate::{Desk, ROOM};

const OWN: &str = include_str!("../../../tests/data/own_sets.ifc");

/// The pump room, in which the pump #21 has the set `name` with one property.
fn room_with(name: &str, property: &str) -> String {
    let data = format!(
        "#900=IFCPROPERTYSINGLEVALUE({property},$);
        #901=IFCPROPERTYSET('0000000000000000000901',$,'{name}',$,(#900));
        #902=IFCRELDEFINESBYPROPERTIES('!!!!!!!!!!!!!!!!!!!!!!',$,$,$,(#21),#901);"
    );
    ROOM.replace("ENDSEC;\nEND", &format!("{data}\nENDSEC;\nEND"))
}

/// `kind rule` of the findings that only these checks give.
fn added(desk: &Desk, flags: &str) -> Vec<String> {
    let ran = desk.run(&format!("validate --format json {flags}"));
    assert_eq!(ran.err, "");
    let findings = ran.json()[0]["findings"].as_array().unwrap().clone();
    let new = findings.iter().filter(|it| it["kind"] == "template" || it["kind"] == "global-id");
    new.map(|it| format!("{} {}", it["kind"], it["rule"]).replace('"', "")).collect()
}

#[test]
fn the_checks_are_off_until_asked_for() {
    let desk = Desk::with(&[("a.ifc", &room_with("Pset_PumpOccurrence", "'Colour',$,$"))]);
    assert_eq!(added(&desk, "a.ifc"), [""; 0]);
    assert_eq!(added(&desk, "a.ifc --property-sets"), ["template Pset_PumpOccurrence.Colour"]);
    assert_eq!(added(&desk, "a.ifc --property-sets --ignore pset_pumpoccurrence"), [""; 0]);
    assert_eq!(added(&desk, "a.ifc --global-ids"), ["global-id IfcRoot.GlobalId"]);
}

#[test]
fn a_company_adds_its_own_templates() {
    let model = room_with("Acme Review", "'Type',$,IFCREAL(1.)");
    let desk = Desk::with(&[("a.ifc", &model), ("own.ifc", OWN)]);
    assert_eq!(added(&desk, "a.ifc --property-sets"), [""; 0]);
    assert_eq!(added(&desk, "a.ifc --templates own.ifc"), ["template Acme Review.Type"]);
    let none = desk.run("validate a.ifc --templates a.ifc");
    assert!(none.code == 2 && none.err.contains("no IfcPropertySetTemplate"), "{}", none.err);
    assert_eq!(desk.run("generate-sets own.ifc --schema ifc4 --out sets").code, 0);
    assert!(desk.read("sets/acme_review.rs").contains("pub struct AcmeReview {"));
}

#[test]
fn sets_are_shown_and_compared() {
    let desk = Desk::with(&[]);
    assert!(desk.run("show ifc4x3 IfcPump").out.contains("\nQuantity sets\n  Qto_Body"));
    assert!(desk.run("show ifc4 IfcFan").out.contains("  Pset_FanTypeCommon\n"));
    let page: Value = desk.run("show ifc4x3 IfcPump --format json").out.parse().unwrap();
    assert_eq!(page["property_sets"].as_array().unwrap().len(), 29);
    assert!(
        desk.run("show ifc4x3 pset_pumptypecommon").out.contains("bounded IfcMassFlowRateMeasure")
    );
    assert!(desk.run("show ifc4x3 Pset_PumpTypeComon").err.contains("`Pset_PumpTypeCommon`"));
    let changes = desk.run("diff ifc4 ifc4x3 --property-sets --entity IfcPump --fail-on any");
    assert!(changes.out.contains("set-added Pset_Tolerance") && !changes.out.contains("Pset_Wall"));
    assert_eq!(
        (changes.code, desk.run("diff ifc4 ifc4 --property-sets --fail-on any").code),
        (1, 0)
    );
}

#[test]
fn dump_adds_the_values() {
    let desk = Desk::with(&[
        ("a.ifc", &room_with("S", "'P',$,IFCREAL(-2.5)")),
        ("b.ifc", &room_with("@S", r#"'P',$,IFCLABEL(' =1+1;=A1,"x"\X\0A')"#)),
    ]);
    let pump = &desk.run("dump a.ifc --id 21 --properties").json()[0];
    assert_eq!(
        pump["properties"]["S"]["P"],
        json!({"kind": "single", "value": -2.5, "type": "IfcReal"})
    );
    assert_eq!(pump["attributes"], desk.run("dump a.ifc --id 21").json()[0]["attributes"]);
    let table =
        |file: &str| desk.run(&format!("dump {file} --id 21 --properties --format csv")).out;
    assert!(table("a.ifc").starts_with("\u{feff}Id,Entity,"));
    assert!(table("a.ifc").contains("\"Kühlung\",\"S\",\"P\",\"single\",-2.5,\"IfcReal\",,\r\n"));
    assert!(table("b.ifc").contains(r#""'@S","P","single","' =1+1;'=A1,""x"" ","IfcLabel""#));
    assert_eq!(desk.run("dump a.ifc --format csv").code, 2);
}

#[test]
fn a_dump_tells_namesakes_and_leaves_apart_and_gives_the_unit_of_a_range() {
    let data = "#90=IFCDOORTYPE('0000000000000000000090',$,'D',$,$,(#91,#92,#93),$,$,$,.DOOR.,.NOTDEFINED.,$,$);
        #91=IFCDOORPANELPROPERTIES('0000000000000000000091',$,$,$,40.,.SWINGING.,$,.LEFT.,$);
        #92=IFCDOORPANELPROPERTIES('0000000000000000000092',$,$,$,$,.SWINGING.,$,.RIGHT.,#99);
        #93=IFCPROPERTYSET('0000000000000000000093',$,'Data',$,(#94,#95,#94));
        #94=IFCPROPERTYSINGLEVALUE('Load',$,IFCLABEL('low'),$);#96=IFCSIUNIT(*,.PRESSUREUNIT.,.KILO.,.PASCAL.);
        #95=IFCPROPERTYBOUNDEDVALUE('Load',$,IFCPRESSUREMEASURE(6.),IFCPRESSUREMEASURE(1.),#96,$);";
    let model = crate::ROOM.replace("ENDSEC;\nEND", &format!("{data}\nENDSEC;\nEND"));
    let desk = crate::Desk::with(&[("a.ifc", &model)]);
    let dump = desk.run("dump a.ifc --properties --id 90");
    let keys = |set: &str| {
        let sets = &dump.json()[0]["properties"];
        sets[set].as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(", ")
    };
    assert_eq!(keys("Data"), "Load, Load (#94)");
    assert_eq!(
        keys(""),
        "PanelDepth (#91), PanelOperation, PanelOperation (#91), PanelPosition, PanelPosition (#91)"
    );
    assert!(dump.code == 1 && dump.err.contains("#99"), "{}", dump.err);
    let table = desk.run("dump a.ifc --properties --id 90 --format csv").out;
    assert!(
        table.contains(r#""1.0..6.0","IfcPressureMeasure","KILOPASCAL","1000.0..6000.0""#),
        "{table}"
    );
}
