//! Every valid IFC file goes to each other version and back. At each step, whatever differs in its
//! objects' containers, types, materials, ports and properties must be in the report.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use express_diff::migrate::{Entry, Migration, Outcome};
use express_ifc::facts::all_values;
use express_ifc::{Element, Measure, Units};
use express_runtime::support::{on_workers, thread_count};
use express_runtime::{Instance, Store, Value};

use super::super::Run;
use super::{Versions, migrate};

/// Each relationship, with its role and the attributes for its two ends.
const RELATIONSHIPS: [(&str, &str, [&str; 2]); 5] = [
    ("IfcRelContainedInSpatialStructure", "container", ["RelatedElements", "RelatingStructure"]),
    ("IfcRelAggregates", "whole", ["RelatedObjects", "RelatingObject"]),
    ("IfcRelDefinesByType", "type", ["RelatedObjects", "RelatingType"]),
    ("IfcRelNests", "host", ["RelatedObjects", "RelatingObject"]),
    ("IfcRelConnectsPortToElement", "host", ["RelatingPort", "RelatedElement"]),
];

/// Attributes whose change says nothing of a fact.
const UNRELATED: [&str; 3] = ["OwnerHistory", "Description", "Specification"];

/// What is true of an object, by its id, with the ids of the instances through which the model says it.
type Facts = BTreeMap<(u64, String), Vec<u64>>;

fn targets<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    fn all_in(value: Value<'_>) -> Vec<Instance<'_>> {
        match value {
            Value::Instance(one) => vec![one],
            Value::List(list) => list.iter().flat_map(all_in).collect(),
            Value::Typed(typed) => all_in(typed.value()),
            _ => Vec::new(),
        }
    }
    instance.get(attribute).map(all_in).unwrap_or_default()
}

/// The object, and its type with the relationship to that.
fn holders(object: Instance<'_>) -> Vec<Instance<'_>> {
    let typings = object.referrers().into_iter().filter(|it| it.is_a("IfcRelDefinesByType"));
    let typings = typings.filter(|&it| targets(it, "RelatingType") != [object]);
    let mut holders = vec![object];
    holders.extend(typings.flat_map(|it| [targets(it, "RelatingType"), vec![it]].concat()));
    holders
}

fn add_materials(facts: &mut Facts, object: Instance<'_>) {
    let mut way = holders(object);
    let associations = way.iter().flat_map(|&it| targets(it, "HasAssociations"));
    let associations: Vec<_> =
        associations.filter(|it| it.is_a("IfcRelAssociatesMaterial")).collect();
    way.extend(associations);
    way.extend(object.assigned_material().ok().flatten());
    let sets = ["ForLayerSet", "ForProfileSet"].map(|name| way.last().map(|&it| targets(it, name)));
    way.extend(sets.into_iter().flatten().flatten());
    for part in object.material_parts().unwrap_or_default() {
        let fact =
            format!("material {:?}, {:?} thick", part.material.map(Instance::id), part.thickness);
        let ids = way[1..].iter().chain([&part.instance]).map(|it| it.id());
        facts.entry((object.id(), fact)).or_default().extend(ids);
    }
}

fn add_properties<'m>(facts: &mut Facts, units: &Units<'m>, object: Instance<'m>) {
    let shown = |measure: &Measure<'m>| match (units.to_si(measure), measure.as_f64()) {
        (Ok(Some(number)), _) | (_, Some(number)) => format!("{number:e}"),
        _ => measure.to_string(),
    };
    let holders = holders(object);
    let relationships: Vec<_> = holders.iter().flat_map(|&it| targets(it, "IsDefinedBy")).collect();
    let mut ways: HashMap<&str, Vec<u64>> = HashMap::new();
    let given = relationships.iter().map(|&it| (it, targets(it, "RelatingPropertyDefinition")));
    for (giver, sets) in given.chain(holders.iter().map(|&it| (it, targets(it, "HasPropertySets"))))
    {
        sets.iter()
            .for_each(|set| ways.entry(set.label()).or_default().extend([giver.id(), set.id()]));
    }
    for (set, values) in all_values(object, &mut Vec::new()) {
        for (property, value) in values {
            let fact = format!("{set}.{} = {}", property.name(), value.text_with(&shown));
            let way = facts.entry((object.id(), fact)).or_default();
            way.push(property.instance().id());
            way.extend(ways.get(set).into_iter().flatten());
            way.extend(holders[1..].iter().map(|it| it.id()));
        }
    }
}

fn facts(model: &Store) -> Result<Facts> {
    let mut facts = Facts::new();
    for (entity, role, [children, parent]) in RELATIONSHIPS {
        for relationship in model.instances_of(entity)? {
            let Some(parent) = targets(relationship, parent).pop().map(Instance::id) else {
                continue;
            };
            for child in targets(relationship, children) {
                let way = facts.entry((child.id(), format!("{role} #{parent}"))).or_default();
                way.extend([relationship.id(), parent]);
            }
        }
    }
    let units = Units::of(model)?;
    for object in model.instances_of("IfcObjectDefinition")? {
        add_materials(&mut facts, object);
        add_properties(&mut facts, &units, object);
    }
    Ok(facts)
}

/// How many facts differ between the two models, and those that the report does not account for.
fn differences(before: &Facts, after: &Facts, migration: &Migration) -> (usize, Vec<String>) {
    let mut told: HashMap<u64, Vec<&Entry>> = HashMap::new();
    for entry in migration.report.entries.iter().filter(|entry| entry.outcome != Outcome::Kept) {
        entry.ids.iter().for_each(|&id| told.entry(id).or_default().push(entry));
    }
    let explains = |id: &u64| {
        let is_object =
            migration.model.instance(*id).is_some_and(|it| it.is_a("IfcObjectDefinition"));
        // What happens to a container or a type that is still there explains little about its objects.
        told.get(id).into_iter().flatten().any(|entry| match (entry.attribute, is_object) {
            (Some(attribute), true) => attribute == "HasPropertySets",
            (None, true) => entry.outcome == Outcome::Added,
            (Some(attribute), false) => !UNRELATED.contains(&attribute),
            (None, false) => true,
        })
    };
    let is_gone = |id: u64| migration.model.instance(id).is_none() && told.contains_key(&id);
    let (mut count, mut untold) = (0, Vec::new());
    for (own, other, verb) in [(before, after, "loses"), (after, before, "gains")] {
        for (key @ (id, fact), way) in own {
            if !other.contains_key(key) {
                count += 1;
                if !is_gone(*id) && !way.iter().any(explains) {
                    untold.push(format!("#{id} {verb} {fact}"));
                }
            }
        }
    }
    (count, untold)
}

#[derive(Default)]
struct Tally {
    migrations: usize,
    clean: usize,
    facts: usize,
    differences: usize,
    untold: Vec<String>,
}

impl Tally {
    fn there_and_back(&mut self, file: &str, source: &Store, versions: Versions) -> Result<()> {
        let original = facts(source)?;
        for target in versions.into_iter().filter(|it| it.name() != source.schema().name()) {
            let there = migrate(source, target)?;
            let back = migrate(&there.model, source.schema())?;
            let (middle, last) = (facts(&there.model)?, facts(&back.model)?);
            for (before, after, migration) in
                [(&original, &middle, &there), (&middle, &last, &back)]
            {
                let (count, untold) = differences(before, after, migration);
                let route = format!("{file}, {} to {}", migration.report.from, migration.report.to);
                self.untold.extend(untold.iter().take(3).map(|it| format!("{route}: {it}")));
                self.migrations += 1;
                self.clean += usize::from(migration.report.is_clean());
                self.facts += before.len();
                self.differences += count;
            }
        }
        Ok(())
    }
}

pub(super) fn run(run: &mut Run, versions: Versions) -> Result<()> {
    let mut models = Vec::new();
    for (file, _) in run.models(&["."])?.into_iter().filter(|it| it.1.starts_with("ifc")) {
        let model = run.open(&file)?;
        models.extend(model.validate().is_empty().then_some((file, model)));
    }
    let next = AtomicUsize::new(0);
    let tallies = on_workers(thread_count(0), |_| {
        let mut tally = Tally::default();
        while let Some((file, model)) = models.get(next.fetch_add(1, Ordering::Relaxed)) {
            tally.there_and_back(file, model, versions).map_err(|it| it.context(file.clone()))?;
        }
        Ok(tally)
    });
    let tallies = tallies.into_iter().collect::<Result<Vec<Tally>>>()?;
    let sum = |part: fn(&Tally) -> usize| tallies.iter().map(part).sum::<usize>();
    let (migrations, differences) = (sum(|it| it.migrations), sum(|it| it.differences));
    println!(
        "migrate: {} valid files, {migrations} migrations, {} clean; of {} facts, {differences} differ",
        models.len(),
        sum(|it| it.clean),
        sum(|it| it.facts)
    );
    let untold: Vec<&str> = tallies.iter().flat_map(|it| &it.untold).map(String::as_str).collect();
    let is_whole = migrations == 2 * (versions.len() - 1) * models.len() && differences > 0;
    check!(run, is_whole && untold.is_empty(), "not in the report:\n  {}", untold.join("\n  "));
    notices_a_silent_change(run)
}

/// The comparison must be able to fail: a container that is taken away behind the report's back is found.
fn notices_a_silent_change(run: &mut Run) -> Result<()> {
    use express_ifc::Edit;
    let source = run.open("models/duplex.ifc")?;
    let mut migration = migrate(&source, &express_ifc4::SCHEMA)?;
    let furniture: Vec<u64> =
        source.instances_of("IfcFurnishingElement")?.map(Instance::id).collect();
    migration.model.unset_container(&furniture[..])?;
    let (_, untold) = differences(&facts(&source)?, &facts(&migration.model)?, &migration);
    let is_noticed =
        untold.iter().filter(|it| it.contains("loses container")).count() == furniture.len();
    check!(run, is_noticed, "a change that is not in the report goes unnoticed");
    Ok(())
}
