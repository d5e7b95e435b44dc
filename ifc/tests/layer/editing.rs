use express_ifc::prelude::*;
use express_runtime::{Copies, Instance, Store, Value};

use crate::{HOUSE, at, count, ids, model, values};

fn follow<'m>(start: Instance<'m>, path: &str) -> Value<'m> {
    path.split('.').fold(Value::Instance(start), |value, name| match value {
        Value::Instance(instance) => instance.get(name).unwrap(),
        other => panic!("{other} has no {name}"),
    })
}

#[test]
fn a_new_project_is_valid() {
    for schema in [&express_ifc4::SCHEMA, &express_ifc4x3::SCHEMA] {
        let mut store = Store::new(schema);
        let project = store.start_project("Plant").unwrap();
        assert_eq!(store.validate(), []);
        assert_eq!(at(&store, project.storey).whole().unwrap().unwrap().id(), project.building);
        assert!(Units::of(&store).unwrap().for_type("IfcLengthMeasure").is_some());
        assert!(store.start_project("Another").is_err());
    }
}

#[test]
fn an_element_has_one_parent_of_each_sort() {
    let mut house = model(HOUSE);
    house.set_container([10, 11, 14], 9).unwrap();
    assert_eq!(ids(at(&house, 9).contents().unwrap()), [10, 11, 14]);
    assert!(house.instance(22).is_none());
    house.set_whole(11, 10).unwrap();
    assert_eq!(ids(at(&house, 9).contents().unwrap()), [10, 14]);
    assert_eq!(at(&house, 11).container().unwrap().unwrap().id(), 9);
    house.unset_type(10).unwrap();
    assert_eq!(at(&house, 10).materials().unwrap(), []);
    house.set_type(10, 12).unwrap();
    house.set_material(10, 63).unwrap();
    assert_eq!(at(&house, 10).assigned_material().unwrap().unwrap().id(), 63);
    house.add_openings(11, 13).unwrap();
    assert_eq!(
        (at(&house, 10).openings().unwrap().len(), count(&house, "IfcRelVoidsElement")),
        (0, 1)
    );
    assert_eq!(house.validate(), []);
}

#[test]
fn a_relationship_that_cannot_be_is_refused() {
    let mut house = model(HOUSE);
    let before = house.len();
    assert!(house.set_whole(7, 8).unwrap_err().to_string().contains("part of itself"));
    assert!(house.set_whole(10, 10).is_err());
    assert!(house.set_container(10, 11).is_err());
    assert!(house.set_container(9, 8).is_err());
    assert!(house.set_container([10, 999], 9).is_err());
    assert!(house.set_type(10, 63).is_err());
    assert!(house.add_ports(10, 11).is_err());
    assert_eq!((house.len(), ids(at(&house, 8).contents().unwrap())), (before, vec![10, 11, 14]));
}

#[test]
fn removal_takes_what_only_the_element_used() {
    let mut house = model(HOUSE);
    let other = values(&house, 11);
    let removed = house.remove_element(10).unwrap();
    let expected = [10, 13, 24, 25, 28, 45, 46, 71, 72, 73, 74, 75, 76, 77, 80, 81, 82, 83, 84, 88];
    assert_eq!(removed, expected);
    assert_eq!(values(&house, 11), other);
    assert_eq!(house.validate(), []);
    // The door was 500 along a wall that began at 1000 and ran north.
    let door = at(&house, 14);
    let shown = |path: &str| follow(door, &format!("ObjectPlacement.{path}")).to_string();
    assert_eq!(shown("PlacementRelTo"), "#70 IfcLocalPlacement");
    assert_eq!(shown("RelativePlacement.Location.Coordinates"), "(1000.0, 500.0, 0.0)");
    assert_eq!(shown("RelativePlacement.RefDirection.DirectionRatios"), "(0.0, 1.0, 0.0)");
}

#[test]
fn a_copy_in_one_model_has_fresh_global_ids_and_shares_the_rest() {
    let mut house = model(HOUSE);
    let copy = house.copy_element(10).unwrap();
    assert_eq!(house.validate(), []);
    assert_eq!(values(&house, copy), values(&house, 10));
    assert_eq!(at(&house, copy).container().unwrap().unwrap().id(), 8);
    assert_eq!(ids(at(&house, 12).occurrences().unwrap()), [10, 11, copy]);
    let opening = at(&house, copy).openings().unwrap()[0];
    assert_ne!(opening.id(), 13);
    assert_eq!(opening.fillings().unwrap()[0].label(), "D");
    let counts = ["IfcStyledItem", "IfcSurfaceStyle", "IfcPropertySet", "IfcLocalPlacement"];
    assert_eq!(counts.map(|entity| count(&house, entity)), [2, 1, 2, 7]);
    assert_eq!(
        follow(at(&house, copy), "ObjectPlacement.PlacementRelTo").to_string(),
        "#70 IfcLocalPlacement"
    );
}

#[test]
fn a_copy_of_an_opening_voids_the_same_wall() {
    let mut house = model(HOUSE);
    let copy = house.copy_element(13).unwrap();
    assert_eq!(ids(at(&house, 10).openings().unwrap()), [13, copy]);
    assert_eq!(house.validate(), []);
}

#[test]
fn space_boundaries_are_copied_with_both_their_ends_or_not_at_all() {
    let house = model(&format!(
        "{HOUSE}#100=IFCSPACE(@,$,$,$,$,$,$,$,$,$);#101=IFCRELAGGREGATES(@,$,$,#8,(#100));
        #102=IFCRELSPACEBOUNDARY2NDLEVEL(@,'a',$,#100,#10,$,.PHYSICAL.,.INTERNAL.,$,#103);
        #103=IFCRELSPACEBOUNDARY2NDLEVEL(@,'b',$,#100,#11,$,.PHYSICAL.,.INTERNAL.,$,#102);"
    ));
    let mut target = model("");
    let mut copies = Copies::new();
    target.copy_element_from(at(&house, 100), &mut copies).unwrap();
    assert_eq!(count(&target, "IfcRelSpaceBoundary"), 0);
    target.copy_element_from(at(&house, 8), &mut copies).unwrap();
    let first = at(&target, copies.get(102).unwrap());
    assert_eq!(follow(first, "CorrespondingBoundary.Name").to_string(), "'b'");
    assert_eq!(target.validate(), []);
}

#[test]
fn storeys_are_copied_to_another_model_with_all_that_describes_them() {
    let house = model(HOUSE);
    let mut target = model("");
    let mut copies = Copies::new();
    let ground = target.copy_element_from(at(&house, 8), &mut copies).unwrap();
    assert_eq!(target.validate(), []);
    assert_eq!(target.len(), house.len() - 1);
    let wall = at(&target, ground).contents().unwrap()[0];
    assert_eq!(values(&target, wall.id()), values(&house, 10));
    assert_eq!(wall.materials().unwrap()[0].label(), "Brick");
    assert_eq!(
        follow(wall, "GlobalId").to_string(),
        follow(at(&house, 10), "GlobalId").to_string()
    );
    target.copy_element_from(at(&house, 9), &mut copies).unwrap();
    assert_eq!((target.len(), target.validate()), (house.len(), vec![]));
}

#[test]
fn a_project_that_is_there_takes_the_copy_if_its_units_agree() {
    let house = model(HOUSE);
    let mut in_metres = model("");
    in_metres.start_project("Other").unwrap();
    let before = in_metres.len();
    let error = in_metres.copy_element_from(at(&house, 8), &mut Copies::new()).unwrap_err();
    assert!(error.to_string().contains("MILLIMETRE"), "{error}");
    assert_eq!(in_metres.len(), before);

    let mut twin = house.clone();
    let copy = twin.copy_element_from(at(&house, 8), &mut Copies::new()).unwrap();
    assert_eq!(twin.validate(), []);
    assert_eq!(at(&twin, copy).whole().unwrap().unwrap().id(), 7);
    assert_eq!([count(&twin, "IfcRepresentationContext"), count(&twin, "IfcWall")], [1, 4]);
}

#[test]
fn elements_move_one_at_a_time_in_any_order() {
    let walls: String = (100..200).map(|id| format!("#{id}=IFCWALL(@,$,$,$,$,$,$,$);")).collect();
    let mut house = model(&format!("{HOUSE}{walls}"));
    let mut expected = [vec![10, 11, 14], vec![]];
    for turn in 0..600_u64 {
        let mixed = turn.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
        let (wall, storey) = (100 + mixed % 100, mixed / 100 % 2);
        house.set_container(wall, 8 + storey).unwrap();
        expected.iter_mut().for_each(|contents| contents.retain(|&id| id != wall));
        expected[storey as usize].push(wall);
        assert_eq!([8, 9].map(|id| ids(at(&house, id).contents().unwrap())), expected);
        assert_eq!(at(&house, wall).container().unwrap().unwrap().id(), 8 + storey);
    }
    let many = expected[0].split_off(2);
    house.set_container(&many[..], 9).unwrap();
    expected[1].extend(many);
    assert_eq!([8, 9].map(|id| ids(at(&house, id).contents().unwrap())), expected);
    assert_eq!(house.validate(), []);
}

#[test]
fn an_element_that_is_listed_twice_leaves_twice() {
    let mut house = model(&HOUSE.replace("(#10,#11,#14),#8", "(#10,#11,#10,#14),#8"));
    house.set_container(10, 9).unwrap();
    assert_eq!(ids(at(&house, 8).contents().unwrap()), [11, 14]);
    assert_eq!(house.validate(), []);
}
