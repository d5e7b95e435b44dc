//! How many rules were seen TRUE, and how many FALSE: in the files, and then under seeded mutation.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU8, Ordering};

use anyhow::Result;
use express_runtime::dictionary::{EntityId, Rule, Schema, Type, TypeId, Underlying};
use express_runtime::{FindingKind, Logical, Store, Validator, Value};
use harness::Sampler;

use super::agreement::{self, Comparison};
use super::{Run, written};

const SEED: u64 = 10303;
/// Samples of one declaration, each mutated several times, before its rules are given up.
const SAMPLES: usize = 250;
/// The back ends are compared on the mutants of so many samples, and on each that shows a new verdict.
const COMPARED_SAMPLES: usize = 10;
const MUTATIONS: usize = 8;
const REQUIRED_PERCENT: usize = 90;

const SEEN_FALSE: u8 = 1;
const SEEN_TRUE: u8 = 2;

/// What each rule was seen to be, by its address.
struct Seen(HashMap<usize, AtomicU8>);

/// An entity, type or global rule, with the entities whose instances bring its rules into play.
struct Owner {
    name: &'static str,
    rules: &'static [Rule],
    entities: Vec<EntityId>,
    ty: Option<TypeId>,
}

fn can_hold(schema: &Schema, ty: &Type, wanted: TypeId) -> bool {
    match ty {
        Type::Aggregate(aggregate) => can_hold(schema, &aggregate.element, wanted),
        Type::Defined(id) => {
            schema.type_chain(*id).any(|under| under == wanted)
                || matches!(schema.base(*id), Underlying::Select(select) if select.types.contains(&wanted))
        }
        _ => false,
    }
}

fn owners(schema: &'static Schema) -> Vec<Owner> {
    let mut owners = Vec::new();
    let mut add = |name, rules, entities, ty| owners.push(Owner { name, rules, entities, ty });
    for (id, entity) in (0..).map(EntityId).zip(schema.entities) {
        add(entity.name, entity.rules, vec![id], None);
    }
    for (id, ty) in (0..).map(TypeId).zip(schema.types).filter(|(_, ty)| !ty.rules.is_empty()) {
        let holders = schema.attributes.iter().filter(|it| can_hold(schema, &it.ty, id));
        add(ty.name, ty.rules, holders.map(|attribute| attribute.owner).collect(), Some(id));
    }
    for global in schema.global_rules {
        add(global.name, global.rules, global.populations.to_vec(), None);
    }
    owners
}

impl Seen {
    fn of(&self, rule: &Rule) -> &AtomicU8 {
        &self.0[&std::ptr::from_ref(rule).addr()]
    }

    fn lacks(&self, rule: &Rule) -> u8 {
        !self.of(rule).load(Ordering::Relaxed) & (SEEN_FALSE | SEEN_TRUE)
    }

    /// False if the model has a cycle, which makes every further run slow.
    fn validate(&self, store: &Store) -> bool {
        let observe = |rule: &'static Rule, verdict: Logical| {
            self.of(rule).fetch_or([SEEN_FALSE, 0, SEEN_TRUE][verdict as usize], Ordering::Relaxed);
        };
        let findings = Validator::new().observe(&observe).run(store);
        findings.iter().all(|found| found.kind != FindingKind::Unevaluated)
    }

    /// Prints how many rules were seen TRUE and how many FALSE, and returns how many were both.
    fn report(&self, when: &str) -> usize {
        let [held, failed, both] = [SEEN_TRUE, SEEN_FALSE, SEEN_TRUE | SEEN_FALSE].map(|wanted| {
            self.0.values().filter(|seen| seen.load(Ordering::Relaxed) & wanted == wanted).count()
        });
        println!(
            "{when}: of {} rules, {held} seen TRUE, {failed} FALSE, {both} both",
            self.0.len()
        );
        both
    }
}

fn learn_strings(sampler: &mut Sampler, store: &Store) {
    for instance in store.iter() {
        for (&slot, value) in instance.layout().1.iter().zip(instance.values()) {
            let Value::String(text) = value else { continue };
            let known = sampler.strings.entry(store.schema().origin(slot)).or_default();
            if known.len() < 30 && known.iter().all(|other| other != text) {
                known.push(text.to_owned());
            }
        }
    }
}

fn mutate(
    sampler: &mut Sampler,
    schema: &'static Schema,
    owner: &Owner,
    seen: &Seen,
    comparisons: &mut [Comparison],
) -> Result<()> {
    sampler.favourite = owner.ty;
    let mut has_met_cycle = false;
    let lacking = || owner.rules.iter().map(|rule| seen.lacks(rule).count_ones()).sum::<u32>();
    for sample in (0..SAMPLES).take_while(|_| lacking() > 0) {
        let mut store = Store::new(schema);
        let Some(entity) =
            sampler.rng.choice(&owner.entities).and_then(|&entity| sampler.subtype(entity))
        else {
            continue;
        };
        let id = sampler.instance(&mut store, entity, 0);
        for _ in 0..MUTATIONS {
            let lacked = lacking();
            let has_cycle = !seen.validate(&store);
            let is_telling = sample < COMPARED_SAMPLES || lacking() < lacked;
            // A cycle runs rules to the limit on depth, which is slow, so one for each owner must do.
            if is_telling && !(has_cycle && has_met_cycle) {
                for comparison in comparisons.iter_mut() {
                    comparison.add(owner.name, written(&store)?.as_bytes())?;
                }
            }
            if has_cycle {
                has_met_cycle = true;
                break;
            }
            sampler.mutate(&mut store, id);
        }
    }
    Ok(())
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let models = run.models(&["models", "conformance"])?;
    for name in ["ifc4", "ifc4x3"] {
        let schema = run.schema(name)?;
        let (owners, mut sampler) = (owners(schema), Sampler::new(schema, SEED));
        let rules = owners.iter().flat_map(|owner| owner.rules);
        let seen = Seen(rules.map(|rule| (std::ptr::from_ref(rule).addr(), 0.into())).collect());
        for (file, _) in models.iter().filter(|(_, own)| *own == name) {
            let store = run.open(file)?;
            seen.validate(&store);
            learn_strings(&mut sampler, &store);
        }
        seen.report(&format!("{name}, in the files"));
        let mut comparisons = agreement::comparisons(run, name)?;
        for owner in &owners {
            mutate(&mut sampler, schema, owner, &seen, &mut comparisons)?;
        }
        comparisons.into_iter().for_each(|comparison| comparison.report(run, "mutants"));
        let percent = 100 * seen.report(&format!("{name}, with mutation")) / seen.0.len();
        for owner in &owners {
            for rule in owner.rules.iter().filter(|rule| seen.lacks(rule) != 0) {
                let verdict = ["", "FALSE", "TRUE", "TRUE or FALSE"][usize::from(seen.lacks(rule))];
                println!("  never {verdict}: {}.{}", owner.name, rule.label);
            }
        }
        check!(run, percent >= REQUIRED_PERCENT, "{name}: {percent}% of rules were seen both ways");
    }
    Ok(())
}
