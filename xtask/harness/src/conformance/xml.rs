//! Every model to XML and back, and the XML that other tools wrote.

use anyhow::Result;
use express_runtime::support::export;
use express_runtime::{Instance, OwnedValue, Store, Value};

use super::{Run, written};

const FOLDERS: [&str; 6] =
    ["models", "step", "conformance", "property-sets", "concepts", "schemas"];

/// Each sample's number of instances, and what the reader's findings say, if it has any.
const SAMPLES: [(&str, usize, &[&str]); 8] = [
    ("4walls1floorSite.ifcxml", 579, &[]),
    ("Dimensions.ifcxml", 21, &[]),
    ("HelloWallXml.ifczip", 163, &[]),
    ("IfcDerivedUnit.ifcxml", 7, &[]),
    ("InvalidNan.ifcxml", 468, &["`NAN(SNAN)` is not a finite number"]),
    ("MyFirstIfcFile.ifcxml", 3456, &[]),
    ("ParametricFooting.ifcxml", 84, &[]),
    ("RefWithContent.ifcXML", 9, &["also has content", "no element has the id `id02`"]),
];

/// The instances of ParametricFooting.ifc that nothing refers to, and that its XML twin lacks.
const UNUSED_IN_FOOTING: [u64; 6] = [2, 3, 4, 6, 7, 8];

/// Header, ids, order and values must all come back, so the Part 21 text is the same.
fn round_trip(store: &Store) -> Result<()> {
    let mut xml = Vec::new();
    express_ifc::xml::binding(store.schema()).write(store, &mut xml)?;
    let reader =
        express_xml::Reader::new(store.schema()).schema_namer(express_ifc::xml::schema_name);
    let before = written(store)?;
    let after = written(&reader.read(xml.as_slice())?)?;
    let difference = before.lines().zip(after.lines()).find(|(before, after)| before != after);
    anyhow::ensure!(before == after, "{difference:?}");
    Ok(())
}

fn round_trips(run: &mut Run) -> Result<()> {
    let models = run.models(&FOLDERS)?;
    for (file, _) in &models {
        let outcome = round_trip(&run.open(file)?);
        check!(run, outcome.is_ok(), "{file} does not survive XML: {outcome:?}");
    }
    println!("XML round trips: {} models", models.len());
    Ok(())
}

fn samples(run: &mut Run) -> Result<()> {
    for (name, instances, causes) in SAMPLES {
        let store = run.open(&format!("xml/samples/{name}"))?;
        let faults: Vec<&str> = export::faults(&store).map(|(_, message)| message).collect();
        let are_expected =
            faults.iter().all(|fault| causes.iter().any(|cause| fault.contains(cause)))
                && causes.iter().all(|cause| faults.iter().any(|fault| fault.contains(cause)));
        let found = store.len();
        check!(run, found == instances && are_expected, "{name}: {found} instances, {faults:?}");
    }
    Ok(())
}

/// A value with each reference replaced by what it refers to, so that ids do not count.
fn spelt_out(value: Value<'_>) -> String {
    let joined = |values: &mut dyn Iterator<Item = Value<'_>>| {
        values.map(spelt_out).collect::<Vec<String>>().join(",")
    };
    match value {
        Value::Instance(target) if target.is_a("IfcRoot") => {
            format!("{:?}", target.values().next())
        }
        Value::Instance(target) => {
            format!("{}({})", target.entity_name(), joined(&mut target.values()))
        }
        Value::List(list) => format!("({})", joined(&mut list.iter())),
        _ => format!("{value:?}"),
    }
}

fn footing_twins(run: &mut Run) -> Result<()> {
    let content = |instance: Instance<'_>| {
        let values: Vec<String> = instance.values().map(spelt_out).collect();
        format!("{} {values:?}", instance.entity_name())
    };
    let xml = run.open("xml/samples/ParametricFooting.ifcxml")?;
    let mut twin = run.open("xml/samples/ParametricFooting.ifc")?;
    twin.remove(&UNUSED_IN_FOOTING)?;
    // The XML gives no footing type its PredefinedType.
    let types: Vec<u64> = twin.instances_of("IfcFootingType")?.map(Instance::id).collect();
    for id in types {
        twin.set(id, "PredefinedType", OwnedValue::Unset)?;
    }
    let sorted = |store: &Store| {
        let mut contents: Vec<String> = store.iter().map(content).collect();
        contents.sort();
        contents
    };
    check!(run, sorted(&xml) == sorted(&twin), "the footing twins differ");
    Ok(())
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    round_trips(run)?;
    samples(run)?;
    footing_twins(run)
}
