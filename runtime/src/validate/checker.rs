//! One thread's work on instances and global rules.

use super::plan::{Plan, Plans};
use super::report::Report;
use super::{Finding, FindingKind, Validator, explain};
use crate::dictionary::{AttributeId, AttributeKind, Bound, Rule, Schema, Type};
use crate::eval::{Code, Context, Stop, Val};
use crate::store::cell::{Cell, Segment};
use crate::store::shape::ShapeId;
use crate::{Instance, Store};

pub(super) struct Checker<'m, 'o> {
    pub store: &'m Store,
    pub schema: &'static Schema,
    pub options: &'o Validator<'o>,
    pub cx: Context<'m>,
    pub report: Report,
    pub ran_out_of_stack: bool,
    /// The declaration being checked is a redeclaration, which does not say how values are written.
    pub is_narrowing: bool,
    /// How many findings there were before the present instance.
    pub instance_start: usize,
    pub plans: &'o Plans<'o>,
}

/// A WHERE rule's outcome, where that is worth a finding.
pub(super) enum Failure {
    Violated,
    Stopped(Stop),
}

impl<'m, 'o> Checker<'m, 'o> {
    pub fn new(store: &'m Store, plans: &'o Plans<'o>, stack: usize) -> Self {
        let (schema, cx) = (store.schema, Context::new(store, stack));
        Self {
            store,
            schema,
            options: plans.options,
            cx,
            report: Report::default(),
            ran_out_of_stack: false,
            is_narrowing: false,
            instance_start: 0,
            plans,
        }
    }

    pub fn finish(mut self) -> Vec<Finding> {
        if self.report.lacks_code {
            let message = "rules that apply to this model are not in this build (the crate's `rules` feature is off, or `--only` left them out)";
            self.report.findings.push((
                (u32::MAX, u32::MAX),
                Finding::new(FindingKind::Unevaluated, message.to_owned()),
            ));
        }
        self.report.findings.sort_by_key(|(order, _)| *order);
        self.report.findings.into_iter().map(|(_, finding)| finding).collect()
    }

    /// Adds a finding of the rule `owner.member`, or of `owner` if `member` is empty.
    #[cold]
    pub fn add(
        &mut self,
        instance: Instance<'m>,
        kind: FindingKind,
        owner: &str,
        member: &str,
        message: String,
    ) -> Option<&mut Finding> {
        if !self.options.wants(owner, member) {
            return None;
        }
        let is_known =
            self.schema.find_entity(owner).is_some() || self.schema.find_type(owner).is_some();
        let finding = Finding {
            rule: Some(if member.is_empty() {
                owner.to_owned()
            } else {
                format!("{owner}.{member}")
            }),
            link: self.schema.link_to(owner).filter(|_| is_known),
            ..explain::about(instance, Finding::new(kind, message))
        };
        self.report
            .findings
            .push(((instance.line().unwrap_or(u32::MAX - 1), instance.index), finding));
        self.report.findings.last_mut().map(|(_, finding)| finding)
    }

    pub fn add_for_attribute(
        &mut self,
        instance: Instance<'m>,
        kind: FindingKind,
        id: AttributeId,
        message: String,
    ) {
        let attribute = self.schema.attribute(id);
        self.add(instance, kind, self.schema.entity(attribute.owner).name, attribute.name, message);
    }

    /// Checks each of the records `indexes` by itself.
    pub fn records(&mut self, indexes: impl IntoIterator<Item = u32>) {
        for index in indexes {
            self.instance(Instance { store: self.store, index });
        }
    }

    #[inline(always)]
    fn instance(&mut self, instance: Instance<'m>) {
        let (store, plans) = (self.store, self.plans);
        self.instance_start = self.report.findings.len();
        let Some(record) = store.records.get(instance.index as usize) else {
            return self.constructed(instance);
        };
        let Some(plan) = plans.of_shape(record.shape) else {
            return self.opaque(instance, record.shape);
        };
        let segment = &store.segments[usize::from(record.segment)];
        self.follow(plan, instance, segment, segment.items(record.values));
    }

    /// An instance that a derived attribute made, which has a shape of its own.
    #[cold]
    fn constructed(&mut self, instance: Instance<'m>) {
        let (record, segment, shape) = self.store.parts_of(instance.index);
        let plan = Plan { is_limited: false, ..Plan::new(self.schema, shape, self.options) };
        self.follow(&plan, instance, segment, segment.items(record.values));
    }

    #[inline(always)]
    fn follow(
        &mut self,
        plan: &Plan,
        instance: Instance<'m>,
        segment: &'m Segment,
        cells: &[Cell],
    ) {
        for (entity, cause) in &plan.faults {
            let name = self.schema.entity(*entity).name;
            self.add(instance, FindingKind::Attribute, name, "", cause.clone());
        }
        if plan.is_limited {
            self.standing(instance);
        }
        if cells.len() == plan.tests.len() {
            for ((slot, test), &cell) in plan.tests.iter().zip(cells) {
                if !self.passes(test, segment, cell) {
                    self.attribute(instance, *slot, segment, cell);
                }
            }
        } else {
            self.miscounted(instance, cells.len(), plan.tests.len());
        }
        if !plan.inverses.is_empty() {
            self.inverses(plan, instance);
        }
        if !plan.rules.is_empty() {
            self.cx.turn_to(instance.index);
            let this = Val::from(instance);
            for &(entity, rule, code) in &plan.rules {
                if let Some(failure) = self.decide_by(rule, code, &this) {
                    self.entity_rule_failed(instance, entity.name, rule, failure);
                }
            }
        }
        plan.unique_rules.iter().for_each(|&rule| self.note_key(instance, rule));
        plan.acyclic.iter().for_each(|&attribute| self.note_links(instance, attribute));
    }

    #[cold]
    fn miscounted(&mut self, instance: Instance<'m>, found: usize, expected: usize) {
        let message = format!("it has {found} attributes instead of {expected}");
        self.add(instance, FindingKind::Attribute, &instance.entity_name(), "", message);
    }

    #[inline]
    fn inverses(&mut self, plan: &Plan, instance: Instance<'m>) {
        if !plan.needs_referrer
            && !self.store.may_have_more_inverses(instance.index, plan.safe_referrers)
        {
            return;
        }
        let schema = self.schema;
        for alike in plan.inverses.chunk_by(|&a, &b| schema.origin(a) == schema.origin(b)) {
            // Of an attribute's declarations, the first that is broken gives the finding.
            alike.iter().all(|&inverse| self.inverse(instance, inverse));
        }
    }

    #[cold]
    fn opaque(&mut self, instance: Instance<'m>, shape: ShapeId) {
        let schema = self.schema;
        let fault = |(name, values): (&'m str, crate::List<'m>)| match schema.find_entity(name) {
            None => Some((name, format!("{} has no entity {name}", schema.name))),
            Some(entity) => {
                let (name, expected) =
                    (schema.entity(entity).name, schema.own_slots(entity).count());
                (values.len() != expected).then(|| {
                    let found = values.len();
                    (name, format!("its part {name} has {found} attributes instead of {expected}"))
                })
            }
        };
        if let Some((first, _)) = instance.opaque_parts().next().filter(|_| shape.is_present()) {
            let repeated =
                || (first, "the complex instance lists one of its parts twice".to_owned());
            let (owner, message) = instance.opaque_parts().find_map(fault).unwrap_or_else(repeated);
            self.add(instance, FindingKind::Attribute, owner, "", message);
        }
    }

    /// Runs a rule; `None` if it is not violated.
    #[inline]
    pub fn decide(&mut self, rule: &'static Rule, this: &Val<'m>) -> Option<Failure> {
        self.decide_by(rule, Code::of(rule.check), this)
    }

    #[inline(always)]
    pub fn decide_by(
        &mut self,
        rule: &'static Rule,
        code: Option<Code>,
        this: &Val<'m>,
    ) -> Option<Failure> {
        let Some(code) = code else { return self.stopped(Stop::NotCompiled) };
        match self.cx.run(|| code.verdict(&self.cx, this)) {
            Ok(verdict) => {
                self.options.observer.inspect(|observer| observer(rule, verdict));
                verdict.is_false().then_some(Failure::Violated)
            }
            Err(stop) => self.stopped(stop),
        }
    }

    #[cold]
    fn stopped(&mut self, stop: Stop) -> Option<Failure> {
        self.report.lacks_code |= stop == Stop::NotCompiled;
        self.ran_out_of_stack |= stop == Stop::Stack;
        (stop != Stop::NotCompiled).then_some(Failure::Stopped(stop))
    }

    #[cold]
    fn entity_rule_failed(
        &mut self,
        instance: Instance<'m>,
        owner: &str,
        rule: &'static Rule,
        failure: Failure,
    ) {
        let mut message = String::new();
        if let (Failure::Violated, Some(check)) = (&failure, Code::of(rule.check)) {
            let reads = self.cx.reads_of(|| check.verdict(&self.cx, &instance.into()));
            // The broken value has its own finding, and is the one cause.
            if reads.iter().any(explain::is_broken) {
                return;
            }
            message = explain::reads(&self.cx, Some(instance), &reads);
        }
        self.rule_failed(instance, owner, rule, failure, message);
    }

    pub fn rule_failed(
        &mut self,
        instance: Instance<'m>,
        owner: &str,
        rule: &'static Rule,
        failure: Failure,
        values: String,
    ) {
        let (kind, message) = match failure {
            Failure::Violated => (FindingKind::Where, values),
            Failure::Stopped(stop) => {
                (FindingKind::Unevaluated, format!("could not be decided: {stop}"))
            }
        };
        if let Some(finding) = self.add(instance, kind, owner, rule.label, message) {
            finding.rule_text = rule.text.map(str::to_owned);
        }
    }

    /// A bound's value for `instance`, if it has one that can be known.
    #[inline]
    pub fn bound(&mut self, instance: Instance<'m>, bound: &Bound) -> Option<i64> {
        match bound {
            Bound::Fixed(value) => Some(*value),
            Bound::Open => None,
            Bound::Computed(formula) => {
                self.report.lacks_code |= formula.compute.is_none();
                self.cx.run(|| self.cx.computed_bound(formula, &instance.into())).ok()?.get()
            }
        }
    }

    /// False if it gave a finding.
    fn inverse(&mut self, instance: Instance<'m>, id: AttributeId) -> bool {
        let attribute = self.schema.attribute(id);
        let AttributeKind::Inverse(entity, role) = attribute.kind else { return true };
        let this = Val::from(instance);
        let (users, low, high) = match attribute.ty {
            Type::Aggregate(set) => (
                this.inverse(attribute, entity, role),
                self.bound(instance, &set.low).unwrap_or(0),
                self.bound(instance, &set.high),
            ),
            _ => (this.used_in(entity, role), 1, Some(1)),
        };
        let count = users.size().get().unwrap_or(0);
        // A missing referrer may be in what could not be read, which has its own finding.
        if (count < low && !self.store.truncated && self.store.unreadable == 0)
            || high.is_some_and(|high| count > high)
        {
            let (entity, role) =
                (self.schema.entity(entity).name, self.schema.attribute(role).name);
            let found = if count == 0 {
                "none does".to_owned()
            } else {
                format!("{count} do: {}", explain::value(self.schema, &users))
            };
            let message = format!(
                "{} {entity} must refer to it by {role}, but {found}",
                explain::range(low, high)
            );
            self.add_for_attribute(instance, FindingKind::Inverse, id, message);
            return false;
        }
        true
    }
}
