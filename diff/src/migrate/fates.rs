//! The plan of each instance, and the losses that follow from other losses.

use std::collections::BTreeMap;

use express_runtime::dictionary::{Entity, EntityId};
use express_runtime::{Instance, Store, Value};
use foldhash::{HashMap, HashSet};

use super::adapter::{Adapter, Choice, Fallback};
use super::draft::MigrationDraft;
use super::mapping::Guide;
use super::plan::{Layout, Plan};
use super::shapes::is_explicit;
use super::value::{Converter, Misfit};

/// Instances of one layout share their list of ancestors, so its address stands for the layout.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LayoutKey(usize, usize);

fn key(instance: Instance<'_>) -> LayoutKey {
    let ancestors = instance.layout().0;
    LayoutKey(ancestors.as_ptr().addr(), ancestors.len())
}

fn layout(instance: Instance<'_>) -> Layout<'_> {
    let (ancestors, slots) = instance.layout();
    Layout { ancestors, slots }
}

fn is_wide(instance: Instance<'_>) -> bool {
    instance.values().any(|value| matches!(value, Value::List(list) if list.len() > 16))
}

pub(super) struct Fates<'g> {
    pub guide: &'g Guide,
    plans: Vec<Plan>,
    by_layout: HashMap<LayoutKey, usize>,
    /// The instances whose plan is not their layout's.
    by_id: HashMap<u64, usize>,
    /// The instances that have taken a stand-in for their entity.
    fallen_back: HashSet<u64>,
}

impl<'g> Fates<'g> {
    pub fn decide(source: &Store, guide: &'g Guide, adapter: &dyn Adapter) -> Self {
        let mut fates = Self {
            guide,
            plans: Vec::new(),
            by_layout: HashMap::default(),
            by_id: HashMap::default(),
            fallen_back: HashSet::default(),
        };
        for instance in source.iter() {
            if !fates.by_layout.contains_key(&key(instance)) {
                let plan = fates.keep(Plan::new(guide, layout(instance)));
                fates.by_layout.insert(key(instance), plan);
            }
        }
        let choices = adapter.choose(source, guide.target, &|instance| fates.heir(instance));
        fates.follow(source, &choices);
        fates.spread_losses(source);
        fates
    }

    fn heir(&self, instance: Instance<'_>) -> Option<&'static Entity> {
        let Plan::Carried(row) = self.plan(instance) else { return None };
        Some(self.guide.target.entity(row.entity?))
    }

    /// Plans anew for the instances that `draft` has left without a mandatory value, as `adapter`
    /// says. Returns whether any plan has changed.
    pub fn reconsider(&mut self, draft: &MigrationDraft<'_>, adapter: &dyn Adapter) -> bool {
        let (source, target) = (draft.source(), self.guide.target);
        let mut choices = Vec::new();
        let mut losses = HashMap::default();
        let mut seen = HashSet::default();
        for (carried, attribute) in draft.open_gaps() {
            let id = carried.id();
            if source.instance(id).is_none() || !seen.insert(id) {
                continue;
            }
            match adapter.fall_back(carried) {
                Fallback::Keep => {}
                Fallback::Become(entity)
                    if target.find_entity(entity).is_some() && self.fallen_back.insert(id) =>
                {
                    let reason = "its own entity needs a value that the source does not have";
                    choices.push(Choice { id, entity, reason });
                }
                Fallback::Become(_) | Fallback::Lose => {
                    let plan = *losses.entry(attribute).or_insert_with(|| {
                        let name = target.name;
                        let reason =
                            format!("{name} needs its {attribute}, and no value fits that");
                        self.keep(Plan::Lost(reason))
                    });
                    self.by_id.insert(id, plan);
                }
            }
        }
        let has_changed = !(choices.is_empty() && losses.is_empty());
        if has_changed {
            self.follow(source, &choices);
            self.spread_losses(source);
        }
        has_changed
    }

    /// `instance` is one of the source's own, not a computed one.
    pub fn plan(&self, instance: Instance<'_>) -> &Plan {
        let own = if self.by_id.is_empty() { None } else { self.by_id.get(&instance.id()) };
        &self.plans[*own.unwrap_or_else(|| &self.by_layout[&key(instance)])]
    }

    fn keep(&mut self, plan: Plan) -> usize {
        self.plans.push(plan);
        self.plans.len() - 1
    }

    fn follow(&mut self, source: &Store, choices: &[Choice]) {
        let mut known: HashMap<(LayoutKey, EntityId, &str), usize> = HashMap::default();
        for choice in choices {
            if let Some(instance) = source.instance(choice.id)
                && let Some(entity) = self.guide.target.find_entity(choice.entity)
            {
                let plan =
                    *known.entry((key(instance), entity, choice.reason)).or_insert_with(|| {
                        self.keep(Plan::chosen(self.guide, layout(instance), entity, choice.reason))
                    });
                self.by_id.insert(choice.id, plan);
            }
        }
    }

    /// An instance is lost with the value of a mandatory attribute, and so on up.
    fn spread_losses(&mut self, source: &Store) {
        if !self.plans.iter().any(|plan| matches!(plan, Plan::Lost(_))) {
            return;
        }
        let is_lost = |instance: &Instance<'_>| matches!(self.plan(*instance), Plan::Lost(_));
        let mut fresh: Vec<Instance<'_>> = source.iter().filter(is_lost).collect();
        let mut plans = HashMap::default();
        // Wide instances wait until no narrow one is left, or a long chain of losses would have
        // them read again at each of its links.
        let mut waiting = BTreeMap::new();
        while !fresh.is_empty() || !waiting.is_empty() {
            let mut due = Vec::new();
            if fresh.is_empty() {
                due.extend(std::mem::take(&mut waiting).into_values());
            }
            for instance in self.dependants(std::mem::take(&mut fresh)) {
                if is_wide(instance) {
                    waiting.insert(instance.id(), instance);
                } else {
                    due.push(instance);
                }
            }
            for instance in due {
                let Some(attribute) = self.emptied_attribute(instance) else { continue };
                let plan = *plans.entry(attribute).or_insert_with(|| {
                    self.keep(Plan::Lost(format!("it needs its {attribute}, which is lost")))
                });
                self.by_id.insert(instance.id(), plan);
                fresh.push(instance);
            }
        }
    }

    /// The instances that refer to one of `lost`, directly or through those that are replaced.
    fn dependants<'s>(&self, mut lost: Vec<Instance<'s>>) -> Vec<Instance<'s>> {
        let mut seen = HashSet::default();
        let mut found = Vec::new();
        while let Some(instance) = lost.pop() {
            for referrer in instance.referrers().into_iter().filter(|&it| seen.insert(it.id())) {
                match self.plan(referrer) {
                    Plan::Replaced(_) => lost.push(referrer),
                    _ => found.push(referrer),
                }
            }
        }
        found
    }

    /// A mandatory attribute that the losses so far leave without a value.
    fn emptied_attribute(&self, instance: Instance<'_>) -> Option<&'static str> {
        let Plan::Carried(row) = self.plan(instance) else { return None };
        let target = self.guide.target;
        let values: Vec<_> = instance.values().collect();
        for slot in &row.slots {
            if !target.attribute(slot.attribute).optional
                && is_explicit(target, slot.attribute)
                && let Some(feed) = &slot.feed
                && let Some(&value) = feed.position.and_then(|position| values.get(position))
                && Converter::new(self).convert(value, feed.ty, slot.ty) == Err(Misfit::Gone)
            {
                return Some(self.guide.source.attribute(feed.attribute).name);
            }
        }
        None
    }
}
