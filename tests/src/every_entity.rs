//! Every instantiable entity goes into its typed struct, from there into text, and comes back.

use express_runtime::dictionary::EntityId;
use express_runtime::{Generated, Instantiable, Model, Ref};
use harness::Sampler;

use crate::written;

/// An entity, and a function that adds a copy of an instance by way of its struct.
type Copier<S> = (EntityId, fn(&mut Model<S>, u64) -> u64);

fn copier<E: Instantiable>() -> Copier<E::Schema> {
    (E::ID, |model, id| model.add(model.data(Ref::<E>::from_id(id)).unwrap()).unwrap().id())
}

include!(concat!(env!("OUT_DIR"), "/structs.rs"));

fn survive<S: Generated>(copiers: Vec<Copier<S>>) {
    let schema = S::schema();
    assert_eq!(copiers.len(), schema.entities.iter().filter(|entity| !entity.is_abstract).count());
    let mut sampler = Sampler::new(schema, 11);
    sampler.is_wild = true;
    for &(entity, copy) in copiers.iter().cycle().take(3 * copiers.len()) {
        let mut model = Model::<S>::new();
        let original = sampler.instance(&mut model, entity, 1);
        let copied = copy(&mut model, original);
        let mut again = Model::<S>::from_bytes(written(&model).as_bytes()).unwrap();
        let copied = copy(&mut again, copied);
        let values = |model: &Model<S>, id| {
            format!("{:?}", model.instance(id).unwrap().values().collect::<Vec<_>>())
        };
        assert_eq!(
            values(&again, copied),
            values(&model, original),
            "{}",
            schema.entity(entity).name
        );
    }
}

#[test]
fn of_ifc4() {
    survive(ifc4());
}

#[test]
fn of_ifc4x3() {
    survive(ifc4x3());
}

#[test]
fn of_the_example() {
    survive(example());
}
