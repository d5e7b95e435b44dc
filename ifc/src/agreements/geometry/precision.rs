//! The precision that holds for each item: that of the context of the shape that it is in.

use express_runtime::{Instance, Store};

use super::target;
use crate::access::{Access, MAX_DEPTH, as_f64};

/// For a context that gives none, and for an item that is in no shape.
const DEFAULT: f64 = 1e-5;

pub(super) enum Precisions {
    /// All shapes have this one.
    Same(f64),
    /// By the position of each instance; 0 for one in no shape. In several shapes, it has the coarsest.
    Various(Vec<f32>),
}

impl Precisions {
    pub fn of(model: &Store) -> Self {
        let is_shape = |instance: &Instance<'_>| instance.is_of(entity!(IfcRepresentation));
        let shapes = model.iter().filter(is_shape);
        let mut shapes: Vec<(f64, Instance<'_>)> = shapes.map(|it| (of_shape(it), it)).collect();
        let first = shapes.first().map_or(DEFAULT, |(precision, _)| *precision);
        if shapes.iter().all(|(precision, _)| *precision == first) {
            return Self::Same(first);
        }
        shapes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut precisions = vec![0.0; model.positions()];
        for (precision, shape) in shapes {
            let mut open = vec![shape];
            while let Some(instance) = open.pop() {
                instance.each_target(|item| {
                    // A mapped shape has a context of its own.
                    if precisions[item.position()] == 0.0 && !is_shape(&item) {
                        precisions[item.position()] = (precision as f32).max(f32::MIN_POSITIVE);
                        open.push(item);
                    }
                });
            }
        }
        Self::Various(precisions)
    }

    #[inline]
    pub fn at(&self, item: Instance<'_>) -> f64 {
        match self {
            Self::Same(precision) => *precision,
            Self::Various(all) => {
                Some(all[item.position()].into()).filter(|&it| it > 0.0).unwrap_or(DEFAULT)
            }
        }
    }
}

fn of_shape(shape: Instance<'_>) -> f64 {
    let parent = |context: &_| {
        target(*context, attribute!(IfcGeometricRepresentationSubContext.ParentContext))
    };
    let contexts =
        std::iter::successors(target(shape, attribute!(IfcRepresentation.ContextOfItems)), parent);
    let precision = attribute!(IfcGeometricRepresentationContext.Precision);
    let given = contexts.take(MAX_DEPTH).find_map(|context| as_f64(context.raw(precision)));
    given.filter(|&it| it > 0.0).unwrap_or(DEFAULT)
}
