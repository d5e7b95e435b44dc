//! What the Python module asks of a store: instances by entity, walks, copies, and plain removal.

use express_example::SCHEMA;
use express_runtime::{Copies, ErrorKind, Instance, OwnedValue, Store};

use crate::plant;

const PLANT: &str = "#1=COMPANY('Acme'); #2=DEPARTMENT('Water',#1);
    #9=VALVE('V-009',$,#2,#3,1,.T.); #3=VALVE('V-003',$,#1,$,1,.T.); #4=TANK('T-004','x',$,$,(1.));
    #5=GAUGE((#9,#3,#3),(ROUTE((#3,#4)),LABEL('a')),$,$);";

fn at(store: &Store, id: u64) -> Instance<'_> {
    store.instance(id).unwrap()
}

fn by_entity(store: &Store, entity: &str, with_subtypes: bool) -> Vec<u64> {
    let found = store.instances_by_entity(SCHEMA.find_entity(entity).unwrap(), with_subtypes);
    found.into_iter().map(Instance::id).collect()
}

#[test]
fn instances_come_by_entity_and_then_by_id_and_follow_edits() {
    let mut store = plant(PLANT);
    assert_eq!(by_entity(&store, "equipment", true), [4, 3, 9]);
    assert_eq!(by_entity(&store, "equipment", false), [] as [u64; 0]);
    store.remove_and_unlink(3).unwrap();
    store.insert_at(7, "valve", &vec![OwnedValue::Unset; 6]).unwrap();
    assert_eq!(by_entity(&store, "valve", false), [7, 9]);
}

#[test]
fn a_plain_removal_unlinks_at_any_depth_and_removes_nothing_else() {
    let mut store = plant(PLANT);
    store.remove_and_unlink(3).unwrap();
    assert_eq!(at(&store, 5).to_part21(), "#5=GAUGE((#9),(ROUTE((#4)),LABEL('a')),$,$)");
    assert_eq!(at(&store, 9).to_part21(), "#9=VALVE('V-009',$,#2,$,1,.T.)");
    assert_eq!(store.len(), 5);
    assert_eq!(store.remove_and_unlink(3).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_walk_meets_each_instance_once_and_keeps_to_its_steps() {
    let store = plant(PLANT);
    let walk = |steps| -> Vec<String> {
        let found = at(&store, 5).reachable(steps).into_iter();
        found.map(|(leaf, level)| format!("{level} {}", &leaf.value.to_string()[..2])).collect()
    };
    assert_eq!(walk(1), ["1 #9", "1 #3", "1 ro", "1 #4", "1 la"]);
    assert_eq!(walk(9), ["1 #9", "2 #2", "3 #1", "2 #3", "1 ro", "1 #4", "1 la"]);
    let references = at(&store, 3).references_to_it().into_iter();
    let references: Vec<_> = references.map(|(it, slot)| (it.id(), slot)).collect();
    assert_eq!(references, [(5, 0), (5, 0), (5, 1), (9, 3)]);
}

#[test]
fn a_copy_comes_after_what_it_refers_to_and_is_alike_until_that_changes() {
    let (source, mut target) = (plant(PLANT), Store::new(&SCHEMA));
    let copy = target.copy_bottom_up(at(&source, 9), &mut Copies::new()).unwrap();
    assert_eq!(at(&target, copy).to_part21(), "#4=VALVE('V-009',$,#2,#3,1,.T.)");
    assert!(at(&target, copy).is_alike(at(&source, 9)));
    target.set(2, "title", "Gas").unwrap();
    assert!(!at(&target, copy).is_alike(at(&source, 9)));
}
