//! The IFC4X3 rules that seeded mutation does not reach both ways, each with an instance that does.

use std::sync::Mutex;

use express_runtime::Logical::{self, False, True};
use express_runtime::Validator;
use express_runtime::dictionary::Rule;

use crate::read;

fn verdicts(rule: &str, data: &str) -> Vec<Logical> {
    let schema = &express_ifc4x3::SCHEMA;
    let (owner, label) = rule.split_once('.').unwrap();
    let rules = schema.find_entity(owner).map_or_else(
        || schema.defined(schema.find_type(owner).unwrap()).rules,
        |id| schema.entity(id).rules,
    );
    let (wanted, seen) =
        (rules.iter().find(|rule| rule.label == label).unwrap(), Mutex::new(Vec::new()));
    let observe = |rule: &'static Rule, verdict| {
        seen.lock().unwrap().extend(std::ptr::eq(rule, wanted).then_some(verdict))
    };
    Validator::new().observe(&observe).run(&read(schema, data));
    seen.into_inner().unwrap()
}

#[test]
fn each_has_its_witness() {
    let typed = |ty: &str, set: &str| format!("#1={ty}($,$,$,$,$,(#2)); #2={set}();");
    let material = |id, element| format!("#{id}=IFCRELASSOCIATESMATERIAL($,$,$,$,(#{element}),$);");
    let named_set = |id| {
        format!(
            "#{id}=IFCPROPERTYSET($,$,'same',$,$); #1{id}=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#{id});"
        )
    };
    let font = "#1=IFCTEXTSTYLEFONTMODEL('f',('f'),'italic','small-caps','700',$);";
    let text = "#1=IFCTEXTSTYLETEXTMODEL($,'left','underline',$,$,'uppercase',$);";
    let revolved = "#1=IFCCARTESIANPOINT((1.,0.,0.)); #2=IFCAXIS1PLACEMENT(#1,$); #3=IFCREVOLVEDAREASOLID($,$,#2,1.);";
    for (rule, verdict, data) in [
        (
            "IfcBlobTexture.SupportedRasterFormat",
            True,
            "#1=IFCBLOBTEXTURE($,$,$,$,$,'PNG',$);".into(),
        ),
        (
            "IfcBuiltElement.MaxOneMaterialAssociation",
            False,
            format!("#1=IFCWALL(); {}{}", material(2, 1), material(3, 1)),
        ),
        ("IfcDoorLiningProperties.WR35", True, typed("IFCDOORTYPE", "IFCDOORLININGPROPERTIES")),
        (
            "IfcDraughtingPreDefinedColour.PreDefinedColourNames",
            True,
            "#1=IFCDRAUGHTINGPREDEFINEDCOLOUR('red');".into(),
        ),
        (
            "IfcDraughtingPreDefinedCurveFont.PreDefinedCurveFontNames",
            True,
            "#1=IFCDRAUGHTINGPREDEFINEDCURVEFONT('dotted');".into(),
        ),
        (
            "IfcObject.UniquePropertySetNames",
            False,
            format!("#1=IFCPUMP(); {}{}", named_set(2), named_set(3)),
        ),
        (
            "IfcRelAssociatesMaterial.NoVoidElement",
            False,
            format!("#1=IFCOPENINGELEMENT(); {}", material(2, 1)),
        ),
        ("IfcRevolvedAreaSolid.AxisStartInXY", True, revolved.into()),
        (
            "IfcWindowLiningProperties.WR34",
            True,
            typed("IFCWINDOWTYPE", "IFCWINDOWLININGPROPERTIES"),
        ),
        (
            "IfcWindowPanelProperties.ApplicableToType",
            True,
            typed("IFCWINDOWTYPE", "IFCWINDOWPANELPROPERTIES"),
        ),
        (
            "IfcCompoundPlaneAngleMeasure.ConsistentSign",
            False,
            "#1=IFCPROPERTYSINGLEVALUE('a',$,IFCCOMPOUNDPLANEANGLEMEASURE((1,-1,0)),$);".into(),
        ),
        ("IfcFontStyle.WR1", True, font.into()),
        ("IfcFontVariant.WR1", True, font.into()),
        ("IfcFontWeight.WR1", True, font.into()),
        ("IfcTextAlignment.WR1", True, text.into()),
        ("IfcTextDecoration.WR1", True, text.into()),
        ("IfcTextTransformation.WR1", True, text.into()),
    ] {
        assert_eq!(verdicts(rule, &data), [verdict], "{rule}");
    }
}
