//! Everything a schema states is checked, and one cause gives one finding.

use express_runtime::{Reader, Store, Validator};

use crate::{brief, file, plant, read};

const TANK: &str = "#9=TANK('T-009','water',$,$,(1.));";

#[track_caller]
fn finds(data: &str, expected: &[&str]) {
    let findings = plant(&format!("{data}\n{TANK}")).validate();
    assert_eq!(brief(&findings), expected, "{findings:#?}");
}

fn ifc(data: &str) -> Store {
    read(&express_ifc4x3::SCHEMA, data)
}

#[test]
fn the_sample_models_have_the_findings_that_the_readme_shows() {
    assert_eq!(express_example::open("../examples/plant.stp").unwrap().validate(), []);
    let findings = express_ifc4x3::open("../examples/pump-room.ifc").unwrap().validate();
    assert_eq!(brief(&findings), ["where IfcPump.CorrectPredefinedType #21"]);
    assert_eq!(findings[0].message, "PredefinedType is USERDEFINED, ObjectType is unset");
    assert_eq!(findings[0].identity[1], ("Name".into(), "Kühlung".into()));
    assert!(findings[0].link.as_ref().unwrap().ends_with("/IfcPump.htm"));
}

#[test]
fn attributes() {
    finds("#1=VALVE('V-001',$,$,$,50,.U.);", &[]);
    finds("#1=VALVE('V-001',$,$,$,50);", &["attribute valve #1"]);
    finds(
        "#1=VALVE('V-001',$,$,$,$,*);",
        &["attribute valve.opening #1", "attribute valve.is_open #1"],
    );
    finds(
        "#1=VALVE('V-001',7,$,$,5.,.MAYBE.);",
        &[
            "attribute equipment.name #1",
            "attribute valve.opening #1",
            "attribute valve.is_open #1",
        ],
    );
    finds(
        "#1=VALVE('V-001',LABEL('x'),#9,#77,50,.T.);",
        &[
            "attribute equipment.name #1",
            "attribute equipment.held_by #1",
            "attribute equipment.part_of #1",
        ],
    );
    finds("#1=OPTION(.U.,$,$,$,$);", &["attribute option.match #1"]);
    finds("#1=TANK('T-001',$,$,$,(1.));", &["attribute tank.contents #1"]);
    finds("#1=TANK('T-001','a',$,$,(1));", &["attribute tank.heights #1"]);
}

#[test]
fn widths_and_bounds() {
    finds("#1=METERED('12345678',\"0F\");", &[]);
    finds(
        "#1=METERED('123456789',\"17\");",
        &["attribute metered.name #1", "attribute metered.code #1"],
    );
    finds("#1=VALVE('V-01',$,$,$,50,.T.);", &["attribute equipment.tag #1"]);
    finds("#1=TANK('T-001','a',$,$,());", &["attribute tank.heights #1"]);
    finds("#1=PUMP('P-001',$,$,$,.PISTON.,(1.,$,$));", &[]);
    finds("#1=PUMP('P-001',$,$,$,.PISTON.,(1.,2.));", &["attribute pump.speeds #1"]);
    finds("#1=PUMP('P-001',$,$,$,.PISTON.,(1.,$,1.));", &["attribute pump.speeds #1"]);
}

#[test]
fn multiple_inheritance_derived_slots_and_computed_bounds() {
    let record =
        |kind, doses| format!("#1=DOSING_PUMP('P-001','a',$,$,{kind},$,5,'b',\"0F\",3,{doses});");
    finds(&record("*", "(7.,8.)"), &[]);
    finds(&record("$", "(7.,8.)"), &["attribute dosing_pump.kind #1"]);
    finds(&record("*", "(7.)"), &["attribute dosing_pump.doses #1"]);
    let store = plant(&record("*", "(7.,8.)"));
    let get = |name| store.instance(1).unwrap().get(name).unwrap().to_string();
    assert_eq!(
        [get("first_dose"), get("kind"), get("equipment.name"), get("metered.name"), get("power")],
        ["7.0", "PISTON", "'a'", "'b'", "5"]
    );
}

#[test]
fn selects_and_the_rules_of_types() {
    let gauge = |readings, shown| {
        format!("#1=GAUGE((#9,#9),({readings}),{shown},.AMBER.); #2=VALVE('V-002',$,$,$,1,.T.);")
    };
    finds(&gauge("SIZE(1.),PERCENT(1),COLOUR(.AMBER.),ROUTE((#9,#2)),#9", "#9"), &[]);
    finds(
        &gauge("SIZE(-1.),SIZE(-2.),PERCENT(101)", "$"),
        &["where size.positive #1", "where percent.in_range #1", "where gauge.one_of_a_kind #1"],
    );
    finds(&gauge("ROUTE((#9,#9))", "$"), &["attribute gauge.readings #1"]);
    finds(
        &gauge("SIZE(1.),SIZE(1.)", "$"),
        &["attribute gauge.readings #1", "where gauge.one_of_a_kind #1"],
    );

    for wrong in ["1.", "DISTANCE(1.)", "NO_SUCH(1.)", "#1", "LABEL(1)"] {
        finds(&gauge(wrong, "$"), &["attribute gauge.readings #1"]);
    }
    let specialised = ifc(
        "#1=IFCCURVESEGMENT(.CONTINUOUS.,$,IFCNONNEGATIVELENGTHMEASURE(0.),IFCLENGTHMEASURE(1.),$);",
    );
    assert_eq!(specialised.validate_rule("IfcCurveSegment.SegmentStart").unwrap().len(), 1);
    finds(&gauge("", "ROUTE((#9,#2))"), &["where named_reading.not_a_route #1"]);
    finds(
        "#1=COMPANY('c'); #2=DEPARTMENT('d',#1); #3=VALVE('V-003',$,#1,$,1,.T.); #4=VALVE('V-004',$,#2,$,1,.T.);",
        &[],
    );
}

#[test]
fn supertype_constraints() {
    finds("#1=EQUIPMENT('E-001',$,$,$);", &["attribute equipment #1"]);
    finds("#1=(EQUIPMENT('P-001',$,$,$)POWERED(5)PUMP(.PISTON.,$));", &[]);
    finds(
        "#1=(EQUIPMENT('P-001',$,$,$)POWERED(5)PUMP(.OTHER.,$));",
        &["where pump.other_is_named #1"],
    );
    finds("#1=(EQUIPMENT('P-001',$,$,$)MANUAL()POWERED(5));", &["attribute equipment #1"]);
    finds("#1=(FLANGED(4)OUTLET()PORT(#9)SEALED());", &[]);
    finds("#1=(FLANGED(4)OUTLET()PORT(#9));", &["attribute port #1"]);
    finds("#1=(FLANGED(4)PORT(#9)SEALED());", &["attribute port #1"]);
    finds("#1=(OUTLET());", &["attribute port #1"]);
    finds("#1=(COMPANY('c')OUTLET()PORT(#9));", &["attribute port #1"]);
    finds("#1=(OUTLET(1)PORT(#9));", &["attribute outlet #1"]);
    finds("#1=(PORT(#9)OUTLET());", &["syntax #1"]);
}

#[test]
fn inverses() {
    finds("#1=INLET(#9);", &["inverse inlet.feed #1"]);
    let piped = "#1=INLET(#9); #2=VALVE('V-002',$,$,$,1,.T.); #3=OUTLET(#2); #4=PIPE(#3,#1);";
    finds(piped, &[]);
    finds(&format!("{piped} #5=PIPE(#3,#1);"), &["inverse inlet.feed #1"]);
    finds(
        "#1=OUTLET(#9); #2=OUTLET(#9); #3=OUTLET(#9); #4=OUTLET(#9); #5=OUTLET(#9);",
        &["inverse equipment.ports #9"],
    );
    let store = plant(&format!("#1=GAUGE((#9,#9),(),$,$);{TANK}"));
    assert_eq!(
        store.instance(9).unwrap().get("watched").unwrap().to_string(),
        "(#1 gauge, #1 gauge)"
    );
}

#[test]
fn unique_and_global_rules() {
    finds("#1=VALVE('T-009',$,$,$,1,.T.);", &["unique equipment.one_tag #9"]);
    let doser =
        |id, code| format!("#{id}=DOSING_PUMP('P-00{id}',$,$,$,*,$,5,'b',\"0{code}\",3,(7.,8.));");
    finds(&[doser(1, 1), doser(2, 2), doser(3, 1)].concat(), &["unique dosing_pump.UR1 #3"]);
    assert_eq!(brief(&plant(&doser(1, 1)).validate()), ["global pumps_have_a_tank"]);
}

#[test]
fn a_broken_instance_is_the_one_finding_of_those_that_refer_to_it() {
    finds("#1=OUTLET(#2); #2=NEW_THING(1);", &["attribute NEW_THING #2"]);
    finds("#1=INLET(#9);\n#2=PIPE(#3 #1);", &["syntax #2"]);
    let repeated = plant("#1=COMPANY('first');\n#1=COMPANY('second');").validate();
    assert_eq!((repeated[0].line, repeated[0].identity[0].1.as_str()), (Some(9), "second"));
    finds("#1=OUTLET(#2);\n#2=VALVE('V-002' $);", &["syntax #2"]);
    let typed = "#1=IFCPUMP('0YvctVUKr0kugbFTf53O9L',$,$,$,$,$,$,$,$); #2=IFCRELDEFINESBYTYPE('1YvctVUKr0kugbFTf53O9L',$,$,$,(#1),#99);";
    assert_eq!(brief(&ifc(typed).validate()), ["attribute IfcRelDefinesByType.RelatingType #2"]);
}

#[test]
fn cycles_end_in_a_finding() {
    finds("#1=VALVE('V-001',$,$,#1,1,.T.);", &["unevaluated equipment.shallow #1"]);
    let booleans = ifc("#1=IFCBOOLEANRESULT(.UNION.,#2,#2); #2=IFCBOOLEANRESULT(.UNION.,#1,#1);");
    assert_eq!(
        brief(&booleans.validate()),
        ["unevaluated IfcBooleanResult.SameDim #1", "unevaluated IfcBooleanResult.SameDim #2"]
    );
    assert_eq!(
        brief(&booleans.instance(1).unwrap().validate()),
        ["unevaluated IfcBooleanResult.SameDim #1"]
    );
    let placements = ifc("#1=IFCCARTESIANPOINT((0.,0.,0.)); #2=IFCAXIS2PLACEMENT3D(#1,$,$);
        #3=IFCLOCALPLACEMENT(#4,#2); #4=IFCLOCALPLACEMENT(#5,#2); #5=IFCLOCALPLACEMENT(#4,#2);");
    assert_eq!(brief(&placements.validate()), ["attribute IfcObjectPlacement.PlacementRelTo #4"]);
}

#[test]
fn a_long_chain_is_no_cycle() {
    let chain: String = (11..3000)
        .map(|id| format!("#{id}=IFCBOOLEANRESULT(.UNION.,#{},#10);\n", id - 1))
        .collect();
    let store = ifc(&format!(
        "#1=IFCCARTESIANPOINT((0.,0.,0.)); #2=IFCAXIS2PLACEMENT3D(#1,$,$); #10=IFCSPHERE(#2,1.);{chain}"
    ));
    assert_eq!(store.validate(), []);
    assert_eq!(store.instance(2999).unwrap().validate(), []);
}

#[test]
fn rules_compare_instances_where_the_schema_says_so() {
    let port = |id| format!("#{id}=IFCDISTRIBUTIONPORT($,$,$,$,$,$,$,$,$,$);");
    let connect = |other| {
        ifc(&format!("{}{}#3=IFCRELCONNECTSPORTS($,$,$,$,#1,#{other},$);", port(1), port(2)))
    };
    assert_eq!(connect(2).validate_rule("IfcRelConnectsPorts.NoSelfReference").unwrap(), []);
    assert_eq!(connect(1).validate_rule("ifcrelconnectsports.noselfreference").unwrap().len(), 1);
    assert!(connect(1).validate_rule("IfcRelConnectsPorts.Nothing").is_err());
}

#[test]
fn the_header() {
    let with = |from: &str, to: &str| {
        brief(
            &Reader::new(&express_example::SCHEMA)
                .read(file("PLANT", "").replace(from, to).as_bytes())
                .unwrap()
                .validate(),
        )
    };
    assert_eq!(with("'2;1'", "'2;1',''"), ["header"]);
    assert_eq!(with("(''),(''),", "(4),$,"), ["header", "header"]);
    assert_eq!(with("FILE_DESCRIPTION((''),'2;1');", ""), ["header"]);
    assert_eq!(with("'2;1'", "'2;1' x"), ["syntax"]);
}

#[test]
fn findings_do_not_depend_on_the_number_of_threads() {
    let valves: String = (1..9000)
        .map(|id| format!("#{id}=VALVE('V-{:03}',$,$,#{},{},.T.);\n", id % 997, id / 2, id % 103))
        .collect();
    let store = plant(&valves);
    let alone = Validator::new().jobs(1).run(&store);
    assert!(alone.len() > 9000);
    assert_eq!(Validator::new().jobs(5).run(&store), alone);
    let rest = Validator::new().ignore("Equipment").ignore("percent.IN_RANGE").run(&store);
    assert_eq!(rest, []);
}
