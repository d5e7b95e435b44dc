use express_ifc::QuantityKind;
use express_ifc::prelude::*;
use express_runtime::OwnedValue;

use crate::{HOUSE, at, count, model, values};

const COMMON: &str = "Pset_WallCommon";

#[test]
fn an_occurrence_has_its_values_over_those_of_its_type() {
    let house = model(HOUSE);
    let common = ["Pset_WallCommon.IsExternal=TRUE", "Pset_WallCommon.FireRating=F30"];
    assert_eq!(values(&house, 11), common);
    assert_eq!(values(&house, 10)[2], "Qto_WallBaseQuantities.Length=2500.0");
    assert_eq!(values(&house, 12)[0], "Pset_WallCommon.IsExternal=FALSE");
}

#[test]
fn every_kind_of_value_is_written_and_read() {
    let mut house = model(HOUSE);
    let length = |it: f64| NewValue::typed("IfcLengthMeasure", it);
    let area = NewValue::Quantity(QuantityKind::Area, 2.0);
    for (set, value, shown) in [
        ("P", NewValue::measure("IfcPowerMeasure", 3), "3.0"),
        ("P", NewValue::Single(OwnedValue::Unset), ""),
        ("P", NewValue::Enumerated(vec![NewValue::typed("IfcLabel", "NEW")]), "NEW"),
        (
            "P",
            NewValue::Bounded(Box::new([length(1.0), length(3.0), length(2.0)])),
            "1.0..3.0, set to 2.0",
        ),
        ("P", NewValue::List(vec![length(1.0), length(2.0)]), "1.0, 2.0"),
        ("P", NewValue::Table(vec![(length(1.0), length(2.0))]), "1.0: 2.0"),
        ("P", NewValue::Complex("Use".into(), vec![("Part".into(), 1.into())]), "Part = (1)"),
        ("P", NewValue::Reference(63), "#63 IfcMaterial"),
        ("Q", NewValue::Complex("Layer".into(), vec![("Area".into(), area)]), "Area = (2.0)"),
        ("Q", NewValue::Quantity(QuantityKind::Count, 3.0), "3"),
    ] {
        house.set_property(14, set, "It", value.clone()).unwrap();
        let property = at(&house, 14).property(set, "It").unwrap().unwrap();
        assert_eq!(
            (property.kind(), &*property.value().unwrap().to_string()),
            (value.kind(), shown)
        );
        assert_eq!(house.validate(), []);
    }
    house.remove_property(14, "P", "It").unwrap();
    house.remove_property(14, "Q", "It").unwrap();
    assert_eq!(house.len(), model(HOUSE).len());
}

#[test]
fn a_wrong_value_changes_nothing() {
    let mut house = model(HOUSE);
    let before = house.len();
    for value in [
        NewValue::measure("IfcWall", 1.0),
        NewValue::measure("IfcLabel", 1.0),
        NewValue::Single(1.0.into()),
        f64::NAN.into(),
        NewValue::Reference(10),
        NewValue::Quantity(QuantityKind::Area, 1.0),
        NewValue::Complex(
            "Use".into(),
            vec![("A".into(), 1.into()), ("B".into(), f64::NAN.into())],
        ),
    ] {
        assert!(house.set_property(10, COMMON, "It", value).is_err());
    }
    assert!(house.set_property(6, COMMON, "It", 1).is_err());
    assert_eq!(house.len(), before);
}

#[test]
fn setting_a_value_leaves_others_that_shared_it_alone() {
    let mut house = model(HOUSE);
    let other = values(&house, 11);
    let of_type = values(&house, 12);
    house.set_property(10, COMMON, "FireRating", "F90").unwrap();
    house.set_property(10, COMMON, "IsExternal", false).unwrap();
    assert_eq!(
        values(&house, 10)[..2],
        ["Pset_WallCommon.IsExternal=FALSE", "Pset_WallCommon.FireRating=F90"]
    );
    assert_eq!((values(&house, 11), values(&house, 12)), (other, of_type));
    assert_eq!((count(&house, "IfcPropertySet"), count(&house, "IfcProperty")), (3, 5));
    assert_eq!(house.validate(), []);
}

#[test]
fn sets_that_types_share_or_that_come_in_a_bundle_are_unshared_too() {
    let mut house = model(&format!(
        "{HOUSE}#100=IFCWALLTYPE(@,'U',$,$,(#40),$,$,$,.STANDARD.);
        #101=IFCRELDEFINESBYPROPERTIES(@,$,$,(#13,#14),IFCPROPERTYSETDEFINITIONSET((#102,#103)));
        #102=IFCPROPERTYSET(@,'A',$,(#42));#103=IFCPROPERTYSET(@,'B',$,(#42));"
    ));
    house.set_property(100, COMMON, "FireRating", "F60").unwrap();
    assert_eq!(values(&house, 12)[1], "Pset_WallCommon.FireRating=F30");
    assert_eq!(values(&house, 100)[1], "Pset_WallCommon.FireRating=F60");
    house.set_property(14, "A", "FireRating", "T30").unwrap();
    assert_eq!(values(&house, 14), ["A.FireRating=T30", "B.FireRating=F30"]);
    assert_eq!(values(&house, 13), ["A.FireRating=F30", "B.FireRating=F30"]);
}

#[test]
fn a_material_has_sets() {
    let mut house = model(HOUSE);
    house.set_property(63, "Acme", "Porous", true).unwrap();
    house.set_property(63, "Acme", "Porous", false).unwrap();
    assert_eq!(values(&house, 63), ["Acme.Porous=FALSE"]);
    assert_eq!(house.validate(), []);
    house.remove_property(63, "Acme", "Porous").unwrap();
    assert_eq!(house.len(), model(HOUSE).len());
}

#[test]
fn a_complex_property_inside_itself_is_an_error() {
    let house = model(&HOUSE.replace(
        "IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F30'),$)",
        "IFCCOMPLEXPROPERTY('Loop',$,'U',(#42,#42))",
    ));
    let property = at(&house, 10).property(COMMON, "Loop").unwrap().unwrap();
    assert!(property.value().unwrap_err().to_string().contains("cycle"));
}

#[test]
fn values_convert_to_si() {
    let mut house = model(&format!(
        "{HOUSE}#100=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);
        #101=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);
        #102=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
        #103=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'foot',#104);
        #104=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#3);
        #105=IFCDERIVEDUNIT((#106,#107),.TEMPERATUREGRADIENTUNIT.,$);
        #106=IFCDERIVEDUNITELEMENT(#102,1);#107=IFCDERIVEDUNITELEMENT(#3,-1);
        #108=IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'F',#109,-459.67);
        #109=IFCMEASUREWITHUNIT(IFCREAL(0.5555555555555556),#110);
        #110=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
        #111=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'loop',#112);
        #112=IFCMEASUREWITHUNIT(IFCREAL(1.),#111);"
    ));
    assert_eq!(Units::name(at(&house, 105)).unwrap(), "DEGREE_CELSIUS MILLIMETRE^-1");
    let mut in_si = |type_name: &str, unit: Option<u64>| {
        let value = NewValue::measure(type_name, 32.0);
        let value = unit.map_or(value.clone(), |unit| NewValue::InUnit(Box::new(value), unit));
        house.set_property(14, "P", "It", value).unwrap();
        let value = at(&house, 14).property("P", "It").unwrap().unwrap().value().unwrap();
        Units::of(&house).unwrap().to_si(&value.single().unwrap())
    };
    for (type_name, unit, expected) in [
        ("IfcPositiveLengthMeasure", None, 0.032),
        ("IfcRatioMeasure", None, 32.0),
        ("IfcAreaMeasure", Some(100), 0.0032),
        ("IfcMassMeasure", Some(101), 0.032),
        ("IfcThermodynamicTemperatureMeasure", Some(102), 305.15),
        ("IfcLengthMeasure", Some(103), 9.7536),
        ("IfcTemperatureGradientMeasure", Some(105), 32_000.0),
        ("IfcThermodynamicTemperatureMeasure", Some(108), 273.15),
    ] {
        let found = in_si(type_name, unit).unwrap().unwrap();
        assert!((found - expected).abs() < 1e-9, "{type_name}: {found}");
    }
    assert_eq!(in_si("IfcPowerMeasure", None).unwrap(), None);
    assert!(in_si("IfcLengthMeasure", Some(111)).unwrap_err().to_string().contains("cycle"));
}

#[test]
fn namesakes_of_one_owner_are_all_there() {
    let house = model(&format!(
        "{HOUSE}#100=IFCRELDEFINESBYPROPERTIES(@,$,$,(#11),#101);
        #101=IFCPROPERTYSET(@,'Pset_WallCommon',$,(#44,#102));
        #102=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCLABEL('partly'),$);
        #110=IFCDOORTYPE(@,'Double',$,$,(#111,#112),$,$,$,.DOOR.,.NOTDEFINED.,$,$);
        #111=IFCDOORPANELPROPERTIES(@,$,$,$,.SWINGING.,$,.LEFT.,$);
        #112=IFCDOORPANELPROPERTIES(@,$,$,$,.FIXEDPANEL.,$,.RIGHT.,$);"
    ));
    let common = ["IsExternal=TRUE", "IsExternal=partly", "FireRating=F30"];
    assert_eq!(values(&house, 11), common.map(|it| format!("{COMMON}.{it}")));
    let leaves = ["Operation=SWINGING", "Position=LEFT", "Operation=FIXEDPANEL", "Position=RIGHT"];
    assert_eq!(values(&house, 110), leaves.map(|it| format!(".Panel{it}")));
}

#[test]
fn a_damaged_member_costs_only_itself() {
    let damaged =
        HOUSE.replace("(#41,#42)", "(#41,#991,#42,#100)").replace("(#40),$", "(#992,#40),$");
    let house = model(&format!(
        "{damaged}#100=IFCCOMPLEXPROPERTY('Both',$,'U',(#993,#42));
        #101=IFCRELDEFINESBYPROPERTIES(@,$,$,(#11),#994);"
    ));
    let common = ["IsExternal=TRUE", "FireRating=F30", "Both=FireRating = (F30)"];
    assert_eq!(values(&house, 11), common.map(|it| format!("{COMMON}.{it}")));
    let faults = format!("{:?}", at(&house, 11).property_faults());
    assert!(["#991", "#992", "#993", "#994"].iter().all(|id| faults.contains(id)), "{faults}");
    assert!(at(&house, 11).property(COMMON, "Missing").is_err());
}

#[test]
fn a_library_has_its_own_units_for_what_it_declares() {
    let house = model(&format!(
        "{}#100=IFCPROJECTLIBRARY(@,'L',$,$,$,$,$,#101);#101=IFCUNITASSIGNMENT((#102));
        #102=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#103=IFCPROJECTLIBRARY(@,'Inner',$,$,$,$,$,$);
        #104=IFCRELNESTS(@,$,$,#100,(#103));#105=IFCRELDECLARES(@,$,$,#103,(#106));
        #106=IFCWALLTYPE(@,'Whole',$,$,$,$,$,$,.STANDARD.);#107=IFCRELAGGREGATES(@,$,$,#106,(#12));",
        HOUSE.replace("IFCLABEL('F30')", "IFCLENGTHMEASURE(0.25)")
    ));
    let in_si = |set, name| {
        let value = at(&house, 10).property(set, name).unwrap().unwrap().value().unwrap();
        Units::of(&house).unwrap().to_si(&value.single().unwrap()).unwrap()
    };
    assert_eq!(in_si(COMMON, "FireRating"), Some(0.25));
    assert_eq!(in_si("Qto_WallBaseQuantities", "Length"), Some(2.5));
}
