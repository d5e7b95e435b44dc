//! Our side of the benchmark that reads every element's container, type, materials and properties.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use express_ifc::{Element, Measure, PropertyValue};
use express_runtime::{Instance, Logical, Store, Value};
use express_toolkit::Schemas;
use serde_json::{Map, Value as Json, json};

/// The fastest of this many passes counts.
const PASSES: usize = 30;

pub fn run(model: &Path) -> Result<()> {
    let fresh = Schemas::standard().open(model)?.into_store();
    // The first pass over a model also builds the index of inverses.
    let (mut first, mut later) = (f64::MAX, f64::MAX);
    for _ in 0..PASSES {
        let store = fresh.clone();
        let products: Vec<Instance<'_>> = store.instances_of("IfcProduct")?.collect();
        first = first.min(timed_pass(&products)?);
        later = later.min(timed_pass(&products)?);
    }
    let elements = elements(&fresh)?;
    println!("{}", json!({ "elements": elements, "seconds": later, "first_seconds": first }));
    Ok(())
}

fn timed_pass(products: &[Instance<'_>]) -> Result<f64> {
    let start = Instant::now();
    for product in products {
        black_box((product.container()?, product.type_object()?, product.materials()?));
        for property in product.property_sets()?.iter().flat_map(|set| &set.properties) {
            let value = property.value()?;
            black_box((property.name(), value.single().map(|measure| measure.value())));
        }
    }
    Ok(start.elapsed().as_secs_f64())
}

fn elements(store: &Store) -> Result<Vec<Json>> {
    let mut all = Vec::new();
    for product in store.instances_of("IfcProduct")? {
        let mut sets = Map::new();
        for set in product.property_sets()? {
            let mut properties = Map::new();
            for property in &set.properties {
                properties.insert(property.name().to_owned(), plain(&property.value()?));
            }
            sets.insert(set.name.to_owned(), properties.into());
        }
        all.push(json!({
            "id": product.id(),
            "container": product.container()?.map(Instance::id),
            "type": product.type_object()?.map(Instance::id),
            "materials": product.materials()?.into_iter().map(Instance::id).collect::<Json>(),
            "sets": sets,
        }));
    }
    all.sort_by_key(|element| element["id"].as_u64());
    Ok(all)
}

/// The form that the peer's script gives a value too.
fn plain(value: &PropertyValue<'_>) -> Json {
    let optional =
        |measure: &Option<Measure<'_>>| measure.map_or(Json::Null, |it| bare(it.value()));
    match value {
        PropertyValue::Enumerated(all) | PropertyValue::List(all) if !all.is_empty() => {
            all.iter().map(|measure| bare(measure.value())).collect()
        }
        PropertyValue::Bounded(bounds) => bounds.iter().map(optional).collect(),
        PropertyValue::Table(rows) => {
            rows.iter().map(|(from, to)| vec![bare(from.value()), bare(to.value())]).collect()
        }
        PropertyValue::Reference(Some(target)) => bare(Value::Instance(*target)),
        PropertyValue::Complex(parts) => {
            parts.iter().map(|(part, value)| (part.name(), plain(value))).collect()
        }
        other => optional(&other.single()),
    }
}

fn bare(value: Value<'_>) -> Json {
    match value {
        Value::Real(real) => real.into(),
        Value::Integer(integer) => (integer as f64).into(),
        Value::String(text) | Value::Enumeration(text) => text.into(),
        Value::Logical(known) if known != Logical::Unknown => known.is_true().into(),
        Value::Instance(instance) => format!("#{}", instance.id()).into(),
        Value::List(list) => list.iter().map(bare).collect(),
        other => other.to_string().into(),
    }
}
