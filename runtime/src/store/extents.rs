//! The instances of each entity, in an index that is built on first use and kept current by edits.

use foldhash::HashMap;

use super::shape::ShapeId;
use super::sources::Sources;
use crate::dictionary::{EntityId, Schema};
use crate::{Instance, Store};

/// The records of each shape that the schema knows.
#[derive(Clone)]
pub(super) struct Extents(HashMap<ShapeId, Sources>);

/// The place of `root` and of each entity under it, when each comes just before its subtypes.
fn places_under(schema: &Schema, root: EntityId) -> HashMap<EntityId, usize> {
    let mut places = HashMap::default();
    let mut open = vec![root];
    while let Some(entity) = open.pop() {
        if !places.contains_key(&entity) {
            places.insert(entity, places.len());
            let start = open.len();
            open.extend(schema.entity(entity).subtypes);
            open[start..].sort_unstable_by(|a, b| b.cmp(a));
        }
    }
    places
}

impl Store {
    /// The instances of `entity`, and then those of each subtype in the same way, in the order of
    /// the subtypes' names. Those of one entity are sorted by id. After the first call, the time does
    /// not depend on the rest of the model.
    #[doc(hidden)]
    pub fn instances_by_entity(&self, entity: EntityId, with_subtypes: bool) -> Vec<Instance<'_>> {
        let places = places_under(self.schema, entity);
        let place_of = |shape: ShapeId| {
            let ancestors = self.shape(shape).ancestors;
            ancestors.contains(&entity).then_some(())?;
            let deepest = ancestors.iter().filter_map(|it| places.get(it)).max()?;
            (with_subtypes || *deepest == 0).then_some((*deepest, shape.0))
        };
        let extents = self.extents.get_or_init(|| self.all_extents()).0.iter();
        let mut runs: Vec<_> =
            extents.filter_map(|(&shape, records)| Some((place_of(shape)?, records))).collect();
        runs.sort_unstable_by_key(|&(place, _)| place);
        let mut found = Vec::new();
        for (_, records) in runs {
            let start = found.len();
            found.extend(records.as_slice().iter().map(|&index| Instance { store: self, index }));
            found[start..].sort_by_key(|instance| instance.id());
        }
        found
    }

    fn all_extents(&self) -> Extents {
        let mut by_shape = vec![Vec::new(); self.shapes.count(self.schema)];
        for (index, record) in (0..).zip(&self.records).filter(|(_, it)| it.shape.is_known()) {
            by_shape[usize::from(record.shape.0)].push(index);
        }
        let shapes = (0..=u16::MAX).map(ShapeId).zip(by_shape).filter(|(_, it)| !it.is_empty());
        Extents(shapes.map(|(shape, records)| (shape, Sources::from_sorted(records))).collect())
    }

    /// Tells the index that a record, which had the shape `old`, is new or has been replaced.
    pub(super) fn note_shape(&mut self, index: u32, old: ShapeId) {
        let new = self.records[index as usize].shape;
        let Some(Extents(extents)) = self.extents.get_mut().filter(|_| new != old) else { return };
        if let Some(records) = extents.get_mut(&old) {
            records.remove(index);
        }
        if new.is_known() {
            extents.entry(new).or_default().insert(index);
        }
    }
}
