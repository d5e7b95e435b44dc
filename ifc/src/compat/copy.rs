//! Copies between projects, whose units of length may differ.

use express_runtime::dictionary::Type;
use express_runtime::{Copies, Instance, OwnedValue, Result, Schema, Store};

use super::unit_scale;
use crate::access::Access;

/// Copies `source` and what it refers to into `model`, and returns the copy's id.
///
/// If both models have a unit of length, each attribute that is declared as a length is converted.
pub fn add(model: &mut Store, source: Instance<'_>, copies: &mut Copies) -> Result<u64> {
    let length_unit = |model| unit_scale(model, "LENGTHUNIT").ok().flatten();
    let units = length_unit(source.own_store()).zip(length_unit(model));
    let first_new = model.positions();
    let id = model.copy_bottom_up(source, copies)?;
    if let Some(factor) = units.map(|(from, to)| from / to).filter(|&it| it != 1.0) {
        (first_new..model.positions()).try_for_each(|at| scale_lengths(model, at, factor))?;
    }
    Ok(id)
}

fn scale_lengths(model: &mut Store, position: usize, factor: f64) -> Result<()> {
    let Some(instance) = model.at(position) else { return Ok(()) };
    let schema = instance.schema();
    let lengths = instance.layout().1.iter().zip(instance.values()).filter(|&(&slot, _)| {
        schema.attribute(slot).is_explicit() && holds_lengths(schema, &schema.attribute(slot).ty)
    });
    let scaled: Vec<_> =
        lengths.map(|(&slot, it)| (slot, times(it.to_owned_value(), factor))).collect();
    scaled.into_iter().try_for_each(|(slot, value)| model.set_at(position, slot, value))
}

fn holds_lengths(schema: &Schema, ty: &Type) -> bool {
    match ty {
        Type::Aggregate(aggregate) => holds_lengths(schema, &aggregate.element),
        Type::Defined(id) => {
            schema.type_chain(*id).any(|it| schema.defined(it).name == "IfcLengthMeasure")
        }
        _ => false,
    }
}

fn times(value: OwnedValue, factor: f64) -> OwnedValue {
    match value {
        OwnedValue::Real(real) => OwnedValue::Real(real * factor),
        OwnedValue::Integer(integer) => OwnedValue::Real(integer as f64 * factor),
        OwnedValue::List(members) => {
            OwnedValue::List(members.into_iter().map(|it| times(it, factor)).collect())
        }
        other => other,
    }
}
