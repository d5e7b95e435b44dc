//! The records of each shape, so that a population costs what it holds and not what the model does.

use super::layout::IdSet;
use super::{Store, shape::ShapeId};
use crate::Instance;
use crate::dictionary::EntityId;

/// The shapes that a store had when it was taken. Those that a global rule is for come with their
/// records. Lists of the others would take much memory, and are seldom asked for.
pub(crate) struct Census(Vec<(ShapeId, Vec<u32>)>);

impl Census {
    pub fn take(store: &Store) -> Self {
        Self::listing(store, store.schema.global_rules.iter().flat_map(|rule| rule.populations))
    }

    /// One that lists the records of the `entities`.
    pub fn listing<'e>(store: &Store, entities: impl Iterator<Item = &'e EntityId>) -> Self {
        let ruled = IdSet::new(store.schema.entities.len(), entities.map(|entity| entity.0));
        let mut by_shape = vec![None; store.shapes.count(store.schema)];
        for (index, record) in (0..).zip(&store.records) {
            let Some(entry) = by_shape.get_mut(usize::from(record.shape.0)) else { continue };
            let is_ruled = || store.shape(record.shape).ancestors.iter().any(|it| ruled.has(it.0));
            if let (true, records) = entry.get_or_insert_with(|| (is_ruled(), Vec::new())) {
                records.push(index);
            }
        }
        let shapes = (0..=u16::MAX).map(ShapeId).zip(by_shape);
        Self(shapes.filter_map(|(shape, entry)| Some((shape, entry?.1))).collect())
    }

    /// The records of `entity` and of its subtypes, in file order.
    pub fn population(&self, store: &Store, entity: EntityId) -> Vec<u32> {
        let of_entity =
            |(shape, _): &&(ShapeId, _)| store.shape(*shape).ancestors.contains(&entity);
        let runs: Vec<&[u32]> = self.0.iter().filter(of_entity).map(|it| it.1.as_slice()).collect();
        if runs.iter().any(|run| run.is_empty()) {
            let all = 0..store.records.len() as u32;
            return all.filter(|&index| Instance { store, index }.is(entity)).collect();
        }
        let mut population = runs.concat();
        if population.len() < store.records.len() / 64 {
            population.sort_unstable();
        } else if runs.len() > 1 {
            sort_by_bits(&mut population, store.records.len());
        }
        population
    }
}

/// Sorts numbers that all differ and are below `limit`.
fn sort_by_bits(numbers: &mut Vec<u32>, limit: usize) {
    let mut words = vec![0_u64; limit.div_ceil(64)];
    numbers.drain(..).for_each(|number| words[number as usize / 64] |= 1 << (number % 64));
    for (first, mut word) in (0_u32..).step_by(64).zip(words) {
        while word != 0 {
            numbers.push(first + word.trailing_zeros());
            word &= word - 1;
        }
    }
}
