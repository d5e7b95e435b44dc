//! `expressc ids`

use std::io::Read;

use serde_json::{Value, json};

use crate::desk::{Desk, ROOM, model};

const HANDOVER: &str = include_str!("../../../examples/handover.ids");

/// Three doors in millimetres. The first two have a type, and the third is part of the second.
const DOORS: &str = "
#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,$,#3);
#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#3=IFCUNITASSIGNMENT((#2));
#11=IFCDOOR('0000000000000000000011',$,'=A1<b>',$,$,$,$,$,2100.,350.,$,$,$);
#12=IFCDOOR('0000000000000000000012',$,'',$,$,$,$,$,2100.,900.,$,$,$);
#13=IFCDOOR('0000000000000000000013',$,$,$,'Hatch',$,$,$,$,$,.USERDEFINED.,$,$);
#20=IFCDOORTYPE('0000000000000000000020',$,'T',$,$,(#21),$,$,$,.GATE.,.NOTDEFINED.,$,$);
#21=IFCPROPERTYSET('0000000000000000000021',$,'Own',$,(#22,#23,#27));
#22=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('F30'),$);
#23=IFCPROPERTYLISTVALUE('Gaps',$,(IFCLENGTHMEASURE(3.),IFCLENGTHMEASURE(5.)),$);
#27=IFCPROPERTYSINGLEVALUE('Due',$,IFCDATE('2026-05-01'),$);
#24=IFCRELDEFINESBYTYPE('0000000000000000000024',$,$,$,(#11,#12),#20);
#25=IFCPROPERTYSET('0000000000000000000025',$,'Own',$,(#26));
#26=IFCPROPERTYSINGLEVALUE('Rating',$,IFCLABEL('F90'),$);
#28=IFCRELDEFINESBYPROPERTIES('0000000000000000000028',$,$,$,(#12),#25);
#30=IFCMATERIAL('Oak',$,'Wood');
#31=IFCRELASSOCIATESMATERIAL('0000000000000000000031',$,$,$,(#20),#30);
#40=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);
#41=IFCCLASSIFICATIONREFERENCE($,'3',$,#40,$,$);
#42=IFCCLASSIFICATIONREFERENCE($,'3.1',$,#41,$,$);
#43=IFCRELASSOCIATESCLASSIFICATION('0000000000000000000043',$,$,$,(#11),#42);
#50=IFCRELAGGREGATES('0000000000000000000050',$,$,$,#12,(#13));
#51=IFCRELNESTS('0000000000000000000051',$,$,$,#11,(#12));";

const ANY_NAME: &str = "<xs:restriction><xs:pattern value='.*'/></xs:restriction>";

fn simple(parameter: &str, text: &str) -> String {
    format!("<{parameter}><simpleValue>{text}</simpleValue></{parameter}>")
}

fn restricted(kind: &str, value: &str) -> String {
    format!(r#"<value><xs:restriction><xs:{kind} value="{value}"/></xs:restriction></value>"#)
}

fn entity(name: &str, rest: &str) -> String {
    format!("<entity>{}{rest}</entity>", simple("name", name))
}

fn attribute(flags: &str, name: &str, value: &str) -> String {
    format!("<attribute {flags}>{}{value}</attribute>", simple("name", name))
}

fn property(flags: &str, set: &str, name: &str, value: &str) -> String {
    let names = simple("propertySet", set) + &simple("baseName", name);
    format!("<property {flags}>{names}{value}</property>")
}

/// An IDS with a specification for doors on each line from the second.
fn for_doors(requirements: &[&str]) -> String {
    let doors = entity("IFCDOOR", "");
    let specification = |requirement: &&str| {
        format!(
            "<specification name='Doors' ifcVersion='IFC4'><applicability>{doors}</applicability>\
             <requirements>{requirement}</requirements></specification>\n"
        )
    };
    format!(
        "<ids xmlns='http://standards.buildingsmart.org/IDS'><info><title>T</title></info>\
         <specifications>\n{}</specifications></ids>",
        requirements.iter().map(specification).collect::<String>()
    )
}

fn desk(ids: &str) -> Desk {
    Desk::with(&[("a.ids", ids), ("doors.ifc", &model("IFC4", DOORS)), ("room.ifc", ROOM)])
}

fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    report["findings"].as_array().unwrap().iter()
}

#[test]
fn each_facet_names_the_instances_that_fail() {
    let (optional, prohibited) = ("cardinality='optional'", "cardinality='prohibited'");
    let class = simple("value", "3") + &simple("system", "Codes");
    let door = entity("IFCDOOR", "");
    let cases: [(String, &[u64]); 18] = [
        (
            property(prohibited, "Own", "Rating", &simple("value", "F30"))
                .replace("<simpleValue>Rating</simpleValue>", ANY_NAME),
            &[11],
        ),
        (
            attribute(prohibited, "Name", &simple("value", "Hatch"))
                .replace("<simpleValue>Name</simpleValue>", ANY_NAME),
            &[13],
        ),
        (entity("IFCDOOR", &simple("predefinedType", "GATE")), &[13]),
        (entity("IFCDOOR", &simple("predefinedType", "Hatch")), &[11, 12]),
        (attribute("", "Name", ""), &[12, 13]),
        (attribute(optional, "Name", &restricted("minLength", "6")), &[12]),
        (attribute("", "OverallWidth", &restricted("maxInclusive", "0.35")), &[12, 13]),
        (attribute("", "OverallWidth", &simple("value", "0.9000019")), &[11, 13]),
        (attribute("", "OverallWidth", &restricted("fractionDigits", "1")), &[11, 13]),
        (property("dataType='IFCLABEL'", "Own", "Rating", &simple("value", "F30")), &[12, 13]),
        (property("dataType='IFCTEXT'", "Own", "Rating", ""), &[11, 12, 13]),
        (property(optional, "Own", "Gaps", &simple("value", "5e-3")), &[]),
        (property(prohibited, "Own", "Rating", ""), &[11, 12]),
        (property("", "Own", "Due", &restricted("minInclusive", "2026-01-01")), &[13]),
        (format!("<material>{}</material>", simple("value", "Wood")), &[13]),
        (format!("<classification>{class}</classification>"), &[12, 13]),
        (format!("<partOf relation='IFCRELNESTS'>{door}</partOf>"), &[11, 13]),
        (format!("<partOf>{door}</partOf>"), &[11]),
    ];
    let ids = for_doors(&cases.each_ref().map(|(requirement, _)| requirement.as_str()));
    let ran = desk(&ids).run("ids --spec a.ids doors.ifc --format json");
    assert_eq!((ran.code, ran.err.as_str()), (1, ""));
    let report = &ran.json()[0];
    for (at, (requirement, expected)) in cases.iter().enumerate() {
        let result = &report["specifications"][at];
        let own = findings(report).filter(|it| it["rule"] == result["rule"]);
        let failing: Vec<u64> = own.map(|it| it["id"].as_u64().unwrap()).collect();
        assert_eq!(failing, *expected, "{requirement}");
        assert_eq!(json!([result["applicable"], result["failed"]]), json!([3, expected.len()]));
        assert_eq!(result["status"], if expected.is_empty() { "pass" } else { "fail" });
    }
}

#[test]
fn a_specification_requires_allows_or_prohibits_its_instances() {
    let cases = [("1", "unbounded", 0, 1), ("0", "unbounded", 0, 0), ("0", "0", 1, 0)];
    for (least, most, with_doors, without) in cases {
        let occurs = format!("<applicability minOccurs='{least}' maxOccurs='{most}'>");
        let desk = desk(&for_doors(&[""]).replace("<applicability>", &occurs));
        assert_eq!(desk.run("ids --spec a.ids doors.ifc").code, with_doors);
        assert_eq!(desk.run("ids --spec a.ids room.ifc").code, without);
    }
}

#[test]
fn an_occurrence_stands_in_for_an_entity_that_its_version_lacks() {
    let schema = "SCHEMA old; ENTITY IfcPropertySet; END_ENTITY;
        ENTITY IfcObjectDefinition; END_ENTITY;
        ENTITY IfcFlowTerminal SUBTYPE OF (IfcObjectDefinition); END_ENTITY;
        ENTITY IfcFlowTerminalType SUBTYPE OF (IfcObjectDefinition); END_ENTITY;
        ENTITY IfcLampType SUBTYPE OF (IfcFlowTerminalType); END_ENTITY;
        ENTITY IfcRelDefinesByType; RelatedObjects: SET OF IfcObjectDefinition;
          RelatingType: IfcObjectDefinition; END_ENTITY; END_SCHEMA;";
    let data = "#1=IFCFLOWTERMINAL();#2=IFCFLOWTERMINAL();#3=IFCLAMPTYPE();#4=IFCRELDEFINESBYTYPE((#2),#3);";
    let ids = for_doors(&[""]).replace("IFCDOOR", "IFCLAMP");
    let desk = Desk::with(&[("a.ids", &ids), ("old.exp", schema), ("m.ifc", &model("OLD", data))]);
    let ran = desk.run("ids --spec a.ids m.ifc --schema old.exp --format json");
    assert_eq!(ran.json()[0]["specifications"][0]["applicable"], 1, "{}", ran.err);
}

#[test]
fn an_untidy_file_gives_the_tidy_one_s_result_with_warnings() {
    let untidy = HANDOVER
        .replace(r#"xmlns="http://standards.buildingsmart.org/IDS""#, "")
        .replace("</title>", "</title><author>The client</author>")
        .replace("baseName", "name")
        .replace(r#"dataType="IFCLABEL""#, r#"measure="IfcLabel" minOccurs="1""#)
        .replace(">Tag<", ">\n  T&#97;<![CDATA[g]]>\n<")
        .replace("IFC4X3_ADD2", "IFC4X3")
        .replace('\n', "\r\n");
    let desk = desk(HANDOVER);
    let tidy = desk.run("ids --spec a.ids room.ifc");
    desk.write(
        "a.ids",
        format!("\u{feff}{untidy}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let ran = desk.run("ids --spec a.ids room.ifc");
    assert_eq!((ran.code, ran.out), (1, tidy.out));
    assert!(ran.err.contains("a.ids:4: the author is no e-mail address"), "{}", ran.err);
}

#[test]
fn a_file_that_cannot_be_used_gives_2_with_the_place_and_the_cause() {
    let cases = [
        (for_doors(&[&attribute("", "Name", &restricted("pattern", "(a"))]), "not closed"),
        (for_doors(&[&attribute("", "Name", &simple("vaule", "a"))]), "did you mean `value`?"),
        (for_doors(&[&attribute("cardinality='some'", "Name", "")]), "a.ids:2:"),
        (for_doors(&["<attribute/>"]), "needs a `name`"),
        (format!("<!DOCTYPE ids [<!ENTITY a 'b'>]>{}", for_doors(&[""])), "declares entities"),
        (for_doors(&[&attribute("cardinalty='prohibited'", "Name", "")]), "`cardinality`?"),
        (HANDOVER.repeat(2), "goes on after"),
        (HANDOVER[..700].to_owned(), "a.ids:"),
        (ROOM.to_owned(), "no IDS"),
    ];
    for (ids, cause) in cases {
        let ran = desk(&ids).run("ids --spec a.ids doors.ifc");
        assert!(ran.code == 2 && ran.err.contains(cause), "{cause}: {}", ran.err);
    }
    let desk = desk(HANDOVER);
    assert_eq!(desk.run("ids --spec a.ids room.ifc -o ./room.ifc").code, 2);
    assert_eq!(desk.read("room.ifc"), ROOM);
    desk.write("cut.ifc", &ROOM[..900]);
    desk.write("none.ifc", "no model");
    for name in ["cut.ifc", "none.ifc", "missing.ifc"] {
        assert_eq!(desk.run(&format!("ids --spec a.ids {name}")).code, 2, "{name}");
    }
}

#[test]
fn without_a_model_each_mistake_has_its_line_and_a_suggestion() {
    let set = "Pset_DoorCommon";
    let cases = [
        (entity("IFCDOR", ""), "unknown-entity", "`IFCDOOR`"),
        (entity("IFCELEMENT", ""), "abstract-entity", "subtypes"),
        (entity("IFCDOOR", &simple("predefinedType", "GAET")), "unknown-predefined-type", "`GATE`"),
        (attribute("", "Nmae", ""), "unknown-attribute", "`Name`"),
        (attribute("", "HasOpenings", ""), "unknown-attribute", "inverse"),
        (attribute("", "OverallWidth", &simple("value", "0,9")), "impossible-value", "number"),
        (property("", "Pset_DorCommon", "A", ""), "unknown-set", "`Pset_DoorCommon`"),
        (property("", set, "FireRatng", ""), "unknown-property", "`FireRating`"),
        (property("dataType='IFCLABLE'", "Own", "A", ""), "unknown-data-type", "`IFCLABEL`"),
        (property("dataType='IFCLABEL'", set, "IsExternal", ""), "wrong-data-type", "IFCBOOLEAN"),
        (property("", set, "IsExternal", &simple("value", "TRUE")), "impossible-value", "`true`"),
    ];
    let ran = desk(&for_doors(&cases.each_ref().map(|it| it.0.as_str())))
        .run("ids --spec a.ids --format json");
    let report = &ran.json()[0];
    assert_eq!((ran.code, findings(report).count()), (1, cases.len()), "{report}");
    for ((line, (_, rule, help)), found) in (2..).zip(cases).zip(findings(report)) {
        assert_eq!(json!([found["line"], found["rule"]]), json!([line, rule]));
        assert!(found["help"].as_str().unwrap().contains(help), "{found}");
    }
    assert_eq!(desk(HANDOVER).run("ids --spec a.ids").code, 0);
}

#[test]
fn text_counts_the_failures_that_it_does_not_show() {
    let door = |id| format!("#{id}=IFCDOOR('{id:022}',$,$,$,$,$,$,$,$,$,$,$,$);\n");
    let desk = desk(&for_doors(&[&attribute("", "Name", "")]));
    desk.write("many.ifc", model("IFC4", &(1..=20).map(door).collect::<String>()));
    let out = desk.run("ids --spec a.ids many.ifc").out;
    assert!(out.contains("20 findings") && out.contains("and 17 more"), "{out}");
    assert_eq!(desk.run("ids --spec a.ids many.ifc --all").out.matches("not set").count(), 20);
}

#[test]
fn a_model_s_text_stays_text_in_each_format() {
    let desk = desk(&for_doors(&[&attribute("", "Name", &simple("value", "a&amp;b"))]));
    let report =
        |format: &str| desk.run(&format!("ids --spec a.ids doors.ifc --format {format}")).out;
    assert!(report("csv").contains(r#","0000000000000000000011","'=A1<b>","#));
    assert!(report("html").contains("3 of 3 instances failed") && !report("html").contains("<b>"));
    assert!(report("sarif").contains(r#""ruleId":"Doors""#));

    assert_eq!(desk.run("ids --spec a.ids doors.ifc --format bcf -o out.bcf").code, 1);
    let file = std::fs::File::open(desk.0.path().join("out.bcf")).unwrap();
    let (mut archive, mut text) = (zip::ZipArchive::new(file).unwrap(), String::new());
    assert_eq!(archive.len(), 3);
    (0..3).for_each(|at| _ = archive.by_index(at).unwrap().read_to_string(&mut text).unwrap());
    assert!(
        text.contains("<Title>Doors</Title>")
            && text.contains("`a&amp;b`, but it is `=A1&lt;b&gt;`")
    );
    assert_eq!(text.matches("<Component IfcGuid=\"00000000000000000000").count(), 3);
}

#[test]
fn a_baseline_knows_each_requirement_apart() {
    let desk =
        desk(&for_doors(&[&(attribute("", "Name", "") + &attribute("", "OverallHeight", ""))]));
    assert_eq!(desk.run("ids --spec a.ids doors.ifc --write-baseline b.json").code, 0);
    assert_eq!(desk.run("ids --spec a.ids doors.ifc --baseline b.json").code, 0);
    assert!(desk.read("b.json").contains("ids Doors: the attribute `Name` must have a value"));
    let changed = DOORS.replace("'',$,$,$,$,$,2100.", "'Named',$,$,$,$,$,$");
    desk.write("doors.ifc", model("IFC4", &changed));
    let ran = desk.run("ids --spec a.ids doors.ifc --baseline b.json --format json");
    assert_eq!((ran.code, findings(&ran.json()[0]).count()), (1, 1));
    assert_eq!(ran.json()[0]["baseline"], json!({ "known": 2, "gone": 1 }));
}
