//! Views, owned structs and editing.

use express_example as plant;
use express_ifc4x3::*;
use express_runtime::eval::Val;
use express_runtime::{ErrorKind, OwnedValue};

use crate::{brief, file, written};

fn guid(number: u32) -> IfcGloballyUniqueId {
    format!("{number:022}").into()
}

#[test]
fn a_pump_is_judged_by_its_type() {
    let mut model = Model::new();
    let pump = model.add(data::IfcPump::new(guid(1))).unwrap();
    let fan_type = model
        .add(data::IfcFanType {
            name: Some("fan".into()),
            ..data::IfcFanType::new(guid(2), IfcFanTypeEnum::Tubeaxial)
        })
        .unwrap();
    let typing = model
        .add(data::IfcRelDefinesByType::new(guid(3), vec![pump.upcast()], fan_type.upcast()))
        .unwrap();
    assert_eq!(brief(&model.validate()), ["where IfcPump.CorrectTypeAssigned #1"]);

    let pump_type = model
        .add(data::IfcPumpType {
            name: Some("pump".into()),
            ..data::IfcPumpType::new(guid(4), IfcPumpTypeEnum::Circulator)
        })
        .unwrap();
    model.edit(typing, |typing| typing.relating_type = pump_type.upcast()).unwrap();
    assert_eq!(model.validate(), []);
    let view = model.get(pump).unwrap();
    assert_eq!(
        view.is_typed_by()[0].relating_type().unwrap().name().unwrap().as_deref(),
        Some("pump")
    );
    assert_eq!(
        model.evaluate(|cx| rules::ifc_pump::correct_type_assigned(cx, &view.into())).unwrap(),
        Logical::True
    );
    assert_eq!(view.upcast::<IfcRoot>().to_ref(), pump.upcast());

    assert_eq!(model.remove(&[pump.id()]).unwrap_err().kind(), ErrorKind::StillReferenced);
    model.remove(&[typing.id(), fan_type.id()]).unwrap();
    assert!(model.get(pump).unwrap().is_typed_by().is_empty() && model.get(typing).is_none());
    assert_eq!(
        Model::from_bytes(written(&model).as_bytes())
            .unwrap()
            .iter()
            .map(Instance::id)
            .collect::<Vec<_>>(),
        [1, 4]
    );
}

#[test]
fn oneof_enums_have_exactly_their_subtypes() {
    let data = "#1=IFCFANTYPE($,$,$,$,$,$,$,$,$,$); #2=IFCFLOWMOVINGDEVICETYPE($,$,$,$,$,$,$,$,$); #3=IFCTANK($,$,$,$,$,$,$,$,$); #4=IFCFLOWSTORAGEDEVICE($,$,$,$,$,$,$,$);";
    let model = Model::from_bytes(file("IFC4X3", data).as_bytes()).unwrap();
    let moving = |device: IfcFlowMovingDeviceType<'_>| match device.subtype() {
        Some(IfcFlowMovingDeviceTypeSubtype::IfcCompressorType(_)) => "compressor",
        Some(IfcFlowMovingDeviceTypeSubtype::IfcFanType(_)) => "fan",
        Some(IfcFlowMovingDeviceTypeSubtype::IfcPumpType(_)) => "pump",
        None => "abstract",
    };
    let storage = |device: IfcFlowStorageDevice<'_>| match device.subtype() {
        IfcFlowStorageDeviceSubtype::IfcElectricFlowStorageDevice(_) => "electric",
        IfcFlowStorageDeviceSubtype::IfcTank(_) => "tank",
        IfcFlowStorageDeviceSubtype::IfcFlowStorageDevice(_) => "itself",
    };
    assert_eq!(
        model.instances().map(moving).chain(model.instances().map(storage)).collect::<Vec<_>>(),
        ["fan", "abstract", "tank", "itself"]
    );
}

#[test]
fn accessors_name_the_damage_instead_of_panicking() {
    let mut model =
        Model::from_bytes(file("IFC4X3_ADD2", "#1=IFCPUMP($,#7,5,$,$,#1);").as_bytes()).unwrap();
    let pump: IfcPump = model.instances().next().unwrap();
    assert_eq!(
        pump.global_id().unwrap_err().to_string(),
        "line 8: #1 IfcPump: GlobalId is unset, where IfcGloballyUniqueId is expected"
    );
    assert!(
        pump.owner_history().is_err() && pump.name().is_err() && pump.object_placement().is_err()
    );
    assert_eq!(pump.predefined_type().unwrap(), None);
    assert!(pump.downcast::<express_ifc4::IfcRoot>().is_none());
    let root = pump.to_ref().upcast::<data::IfcRoot>();
    assert!(model.edit(root, |_| {}).is_err());
    for (attribute, value) in [
        ("GlobalId", "g".into()),
        ("ownerhistory", OwnedValue::Unset),
        ("Name", "old".into()),
        ("Tag", "t".into()),
    ] {
        model.set(1, attribute, value).unwrap();
    }
    model.edit(root, |root| root.name = Some("new".into())).unwrap();
    assert!(written(&model).contains("#1=IFCPUMP('g',$,'new',$,$,#1,$,'t');"));
}

#[test]
fn derived_attributes_and_functions() {
    let mut model = Model::new();
    let origin = model.add(data::IfcCartesianPoint::new(vec![IfcLengthMeasure(0.0); 3])).unwrap();
    let up = model.add(data::IfcDirection::new([0.0, 2.0, 0.0].map(IfcReal).into())).unwrap();
    let axes = model
        .add(data::IfcAxis2Placement3D {
            axis: Some(up),
            ..data::IfcAxis2Placement3D::new(origin.upcast())
        })
        .unwrap();
    let placement = model.add(data::IfcLocalPlacement::new(axes.select())).unwrap();
    let metre =
        model.add(data::IfcSIUnit::new(IfcUnitEnum::Lengthunit, IfcSIUnitName::Metre)).unwrap();

    let IfcAxis2Placement::IfcAxis2Placement3D(axes) =
        model.get(placement).unwrap().relative_placement().unwrap()
    else {
        panic!("not 3D")
    };
    let ratios = |axis: &IfcDirection<'_>| {
        axis.direction_ratios().unwrap().iter().map(|ratio| ratio.0).collect::<Vec<_>>()
    };
    assert_eq!(
        axes.p().unwrap().unwrap().iter().map(ratios).collect::<Vec<_>>(),
        [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]]
    );
    assert_eq!(axes.dim().unwrap(), Some(IfcDimensionCount(3)));
    assert_eq!(
        model
            .get(metre.upcast::<data::IfcNamedUnit>())
            .unwrap()
            .dimensions()
            .unwrap()
            .length_exponent()
            .unwrap(),
        1
    );
    assert!(written(&model).contains("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"));
    let up = Val::from(model.get(up).unwrap());
    assert_eq!(
        model.evaluate(|cx| functions::ifc_dot_product(cx, &up, &up).get()).unwrap(),
        Some(1.0)
    );
}

#[test]
fn a_file_of_another_schema_is_refused() {
    let error = Model::from_bytes(file("IFC4", "").as_bytes()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongSchema);
    assert!(express_ifc4::Model::from_bytes(file("Ifc4", "").as_bytes()).is_ok());
}

#[test]
fn a_value_that_part_21_cannot_hold_changes_nothing() {
    let mut model = Model::new();
    assert!(model.add(data::IfcDirection::new(vec![IfcReal(f64::NAN)])).is_err());
    assert!(model.insert("IfcDirection", &[OwnedValue::Enumeration("A.);#9=X(".into())]).is_err());
    model.set_header("author", vec!["Ada"]).unwrap();
    assert_eq!(
        (model.len(), model.header("author").unwrap().to_string(), model.validate()),
        (0, "('Ada')".into(), vec![])
    );
}

#[test]
fn complex_instances_and_clashing_names() {
    let mut model = plant::Model::new();
    let valve = model
        .add(plant::data::Valve::new("V-001".into(), plant::Percent(5), Logical::True))
        .unwrap();
    let powered =
        model.extend(valve, plant::data::Powered::new("other".into(), Number::Integer(2))).unwrap();
    assert!(written(&model).contains("#1=(EQUIPMENT('V-001',$,$,$)POWERED(2)VALVE(5,.T.));"));
    let view = model.get(powered).unwrap();
    assert!(matches!(
        (view.subtype(), view.subtype_2()),
        (Some(plant::EquipmentSubtype::Valve(_)), Some(plant::EquipmentSubtype2::Powered(_)))
    ));
    assert_eq!((view.entity_name(), model.validate()), ("powered+valve".into(), vec![]));

    let doser = plant::data::DosingPump::new(
        "P-001".into(),
        Number::Real(1.0),
        "meter".into(),
        Binary(vec![true; 4]),
        1,
        vec![1.0, 2.0],
    );
    let doser = model.add(plant::data::DosingPump { name: Some("pump".into()), ..doser }).unwrap();
    let view = model.get(doser).unwrap();
    assert_eq!(
        (view.name().unwrap(), view.metered_name().unwrap()),
        (Some("pump".into()), "meter".into())
    );
    assert_eq!(
        (view.power().unwrap(), view.upcast::<plant::Pump>().kind().unwrap()),
        (Number::Real(1.0), plant::PumpKind::Piston)
    );

    let option = model
        .add(plant::data::Option_ {
            match_: Some(true),
            option_flow_rate: Some(false),
            ..plant::data::Option_::new()
        })
        .unwrap();
    assert_eq!(model.get(option).unwrap().flow_rate().unwrap(), None);
}
