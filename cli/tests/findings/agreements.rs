//! `--agreements`. The conformance run has the files that buildingSMART labelled.

use express_toolkit::ifc::agreements::{PRACTICES, REQUIREMENTS};

use crate::desk::{Desk, ROOM, model};
use crate::named;

/// The findings in an IFC4 model whose rule begins with `code`.
fn found(code: &str, data: &str) -> Vec<String> {
    named(&Desk::with(&[("a.ifc", &model("IFC4", data))]).findings("a.ifc --agreements"), code)
}

/// The points `#1`, `#2` and so on.
fn points(all: &[&str]) -> String {
    (1..).zip(all).map(|(id, point)| format!("#{id}=IFCCARTESIANPOINT(({point}));\n")).collect()
}

#[test]
fn warnings_alone_pass_unless_the_check_is_strict() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    let findings = desk.findings("a.ifc --agreements --ignore IfcPump --ignore OJT001");
    assert_eq!(named(&findings, ""), ["GEM052.SomeSubcontext 6", "GRF003.SomeCrs 8"]);
    assert!(findings.iter().all(|it| it["severity"] == "warning" && it["kind"] == "agreement"));
    assert_eq!(desk.run("validate a.ifc --agreements --ignore IfcPump --ignore OJT001").code, 0);
    assert_eq!(
        desk.run("validate a.ifc --agreements --ignore IfcPump --ignore OJT001 --strict").code,
        1
    );

    desk.write(
        "a.ifc",
        ROOM.replace("(#20,#21,#22),#8", "(#20,#21),#8")
            .replace("0kF7wQ2Lr5Bv8nXc3Tz1Af", "9kF7wQ2Lr5Bv8nXc3Tz1Af"),
    );
    let all = "a.ifc --agreements --global-ids --ignore IfcPump --ignore OJT001 --ignore gem052 --ignore GRF003";
    let errors = ["PJS003.WellFormed 22", "SPS005.SomePlace 22", "SPS007.ElementsContained 22"];
    assert_eq!(named(&desk.findings(all), ""), errors);
    assert_eq!(desk.run(&format!("validate {all}")).code, 1);
}

#[test]
fn the_manual_lists_each_rule_with_its_severity() {
    let rows = include_str!("../../../docs/agreements.md").lines();
    let rows: Vec<Vec<&str>> = rows.map(|row| row.split('|').map(str::trim).collect()).collect();
    let codes = |severity| -> Vec<&str> {
        rows.iter().filter(|row| row.get(3) == Some(&severity)).map(|row| row[1]).collect()
    };
    assert_eq!(codes("error"), REQUIREMENTS);
    assert_eq!(codes("warning"), PRACTICES);
}

#[test]
fn each_file_of_agreements_runs_as_a_file_of_rules() {
    let desk = Desk::with(&[("a.ifc", ROOM)]);
    desk.write("own.exp", include_str!("../../../ifc/agreements/georeferencing.exp"));
    assert_eq!(named(&desk.findings("a.ifc --rules own.exp"), "GRF"), ["GRF003.SomeCrs 8"]);
}

#[test]
fn clauses_that_no_labelled_file_breaks() {
    let window = "#1=IFCWINDOWTYPE('0kF7wQ2Lr5Bv8nXc3Tz1Aa',$,'a',$,$,$,$,$,$,.WINDOW.,.SINGLE_PANEL.,$,'x');";
    assert_eq!(found("BLT002", window), ["BLT002.OwnPartitioningOfType 1"]);
    let context =
        "#1=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body-Fallback',$,*,*,*,*,$,$,.MODEL_VIEW.,$);";
    assert_eq!(found("GEM052", context), ["GEM052.NoLaterName 1"]);
}

#[test]
fn a_common_part_fits_any_facility_and_a_special_one_only_its_own() {
    for (part, count) in [("IFCFACILITYPARTCOMMON", 0), ("IFCROADPART", 0), ("IFCBRIDGEPART", 1)] {
        let data = format!(
            "#1=IFCROAD('0kF7wQ2Lr5Bv8nXc3Tz1Aa',$,$,$,$,$,$,$,$,$);
             #2={part}('0kF7wQ2Lr5Bv8nXc3Tz1Ab',$,$,$,$,$,$,$,$,.LATERAL.,$);
             #3=IFCRELAGGREGATES('0kF7wQ2Lr5Bv8nXc3Tz1Ac',$,$,$,#1,(#2));"
        );
        let findings =
            Desk::with(&[("a.ifc", &model("IFC4X3_ADD2", &data))]).findings("a.ifc --agreements");
        assert_eq!(named(&findings, "SPS002.RightWhole").len(), count, "{part}");
    }
}

#[test]
fn only_the_groups_on_a_cycle_are_named() {
    let groups = (1..=4).map(|id| format!("#{id}=IFCGROUP('{id:022}',$,$,$,$);"));
    let links = (11..).zip([(1, 2), (2, 3), (3, 2), (3, 4)]).map(|(id, (group, member))| {
        format!("#{id}=IFCRELASSIGNSTOGROUP('{id:022}',$,$,$,(#{member}),$,#{group});")
    });
    let data: String = groups.chain(links).collect();
    assert_eq!(found("GRP001", &data), ["GRP001.NoCycle 2", "GRP001.NoCycle 3"]);
}

#[test]
fn a_shell_must_be_closed_and_turned_one_way() {
    let solid = |faces: &[(&str, char)]| {
        let mut data = points(&["0.,0.,0.", "1.,0.,0.", "0.,1.,0.", "0.,0.,1."]);
        for (at, (corners, sense)) in faces.iter().enumerate() {
            data += &format!(
                "#1{at}=IFCPOLYLOOP(({corners}));#2{at}=IFCFACEOUTERBOUND(#1{at},.{sense}.);"
            );
            data += &format!("#3{at}=IFCFACE((#2{at}));");
        }
        let faces: Vec<String> = (0..faces.len()).map(|at| format!("#3{at}")).collect();
        found(
            "GEM001",
            &format!("{data}#40=IFCCLOSEDSHELL(({}));#41=IFCFACETEDBREP(#40);", faces.join(",")),
        )
    };
    let sides = [("#1,#3,#2", 'T'), ("#1,#2,#4", 'T'), ("#2,#3,#4", 'T')];
    let with = |last| solid(&[&sides[..], &[last]].concat());
    assert!(with(("#1,#4,#3", 'T')).is_empty() && with(("#1,#3,#4", 'F')).is_empty());
    assert_eq!(with(("#1,#3,#4", 'T')), ["GEM001.EdgesUsedTwice 40"]);
    assert_eq!(solid(&sides), ["GEM001.EdgesUsedTwice 40"]);
}

#[test]
fn each_shape_is_held_to_the_precision_of_its_own_context() {
    let mut data = points(&["0.,0.", "0.001,0.", "1.,1."]);
    for (at, precision) in [(1, "0.01"), (2, "1.E-6")] {
        data += &format!("#{at}0=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',2,{precision},$,$);");
        data += &format!(
            "#{at}1=IFCPOLYLINE((#1,#2,#3));#{at}2=IFCSHAPEREPRESENTATION(#{at}0,$,$,(#{at}1));"
        );
    }
    assert_eq!(found("GEM111", &data), ["GEM111.DistinctPoints 11"]);
}

fn crosses(curve: &str) -> bool {
    !found("SWE001", &format!("{curve}#99=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#98);")).is_empty()
}

#[test]
fn arcs_are_followed_exactly() {
    // A box whose top sags through this height, and 0.0017 below it. Its floor is at 0.
    let sagging = |height: &str| {
        crosses(&format!(
            "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(4.,0.),(4.,1.),(2.,{height}),(0.,1.3)));
             #98=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2,3)),IFCARCINDEX((3,4,5)),IFCLINEINDEX((5,1))),$);"
        ))
    };
    assert!(!sagging("0.002") && sagging("0.001") && sagging("-0.5"));

    // A half disc, closed by a line with a spike that reaches up to this height.
    let spiked = |height: &str, trims: &str| {
        crosses(&(points(&["0.,0.", "-1.,0.", &format!("0.,{height}"), "1.,0."])
            + &format!(
                "#10=IFCAXIS2PLACEMENT2D(#1,$);#11=IFCCIRCLE(#10,1.);#12=IFCTRIMMEDCURVE(#11,{trims});
                 #13=IFCPOLYLINE((#2,#3,#4));#14=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#12);
                 #15=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#13);#98=IFCCOMPOSITECURVE((#14,#15),.F.);"
            )))
    };
    let by_angle = "(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(3.14159265359)),.T.,.PARAMETER.";
    for trims in ["(#4),(#2),.T.,.CARTESIAN.", by_angle] {
        assert!(!spiked("0.999", trims) && spiked("1.001", trims), "{trims}");
    }
    assert!(!spiked("1.001", "(#4),(#2),.F.,.CARTESIAN."));
}

#[test]
fn a_line_may_touch_the_arc_that_it_joins_but_not_cut_it() {
    // A quarter circle from (1, 0), which the last line reaches from this point.
    let from = |point: &str| {
        crosses(&format!(
            "#1=IFCCARTESIANPOINTLIST2D(((1.,0.),(0.6,0.8),(0.,1.),(0.,3.),({point})));
             #98=IFCINDEXEDPOLYCURVE(#1,(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4,5,1))),$);"
        ))
    };
    assert!(!from("1.2,2.") && !from("1.,2.") && from("0.83,2."));
}

#[test]
fn a_segment_with_the_wrong_sense_is_no_crossing() {
    for senses in [['F', 'T', 'T'], ['T', 'F', 'T'], ['F', 'F', 'F']] {
        let mut data = points(&["0.,0.", "2.,0.", "2.,1.", "0.,1."]);
        for (at, (corners, sense)) in ["#1,#2", "#2,#3,#4", "#4,#1"].iter().zip(senses).enumerate()
        {
            data += &format!(
                "#1{at}=IFCPOLYLINE(({corners}));#2{at}=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.{sense}.,#1{at});"
            );
        }
        assert!(!crosses(&(data + "#98=IFCCOMPOSITECURVE((#20,#21,#22),.F.);")), "{senses:?}");
    }
}

#[test]
fn a_spline_with_a_loop_crosses_itself() {
    let through = |order: &str| {
        crosses(
            &(points(&["0.,0.", "4.,0.", "4.,4.", "0.,4.", "-4.,0."])
                + &format!(
                    "#98=IFCBSPLINECURVEWITHKNOTS(2,({order}),.UNSPECIFIED.,.T.,.U.,(3,1,1,1,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.);"
                )),
        )
    };
    assert!(!through("#1,#2,#3,#4,#5,#1"));
    assert!(through("#1,#2,#4,#5,#3,#1"));
}

#[test]
fn a_curve_that_cannot_be_followed_is_no_pass() {
    let data =
        "#97=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#98);#98=IFCCOMPOSITECURVE((#97,#97),.F.);
                #99=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#98);";
    let findings = Desk::with(&[("a.ifc", &model("IFC4", data))]).findings("a.ifc --agreements");
    assert!(
        findings.iter().any(|it| it["rule"] == "SWE001.NoCrossing" && it["kind"] == "unevaluated")
    );
}
