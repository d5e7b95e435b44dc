//! Tells the result's findings that the source had from new ones, and says why those are new.

use express_runtime::dictionary::{AttributeId, Rule};
use express_runtime::{Finding, FindingKind, Schema, Store};
use foldhash::HashMap;

use super::fates::Fates;
use super::plan::Plan;
use super::report::NewFinding;

/// Up to one finding for this many instances, it pays to validate only their instances.
const SPARSE: usize = 16;

#[derive(Default)]
pub(super) struct Sorted {
    pub old: Vec<Finding>,
    pub new: Vec<Finding>,
}

pub(super) struct Judge<'j> {
    source: &'j Store,
    fates: &'j Fates<'j>,
    known: &'j mut Known,
}

/// The source's findings, as far as they were needed.
#[derive(Default)]
pub(super) struct Known {
    by_instance: HashMap<Option<u64>, Vec<Finding>>,
    /// They are of the whole source, not just of the instances that are listed.
    is_complete: bool,
}

/// A finding's rule: its declarer, and the label or attribute.
#[derive(Clone, Copy)]
struct RuleName<'f> {
    owner: &'f str,
    member: &'f str,
}

fn rule_name(finding: &Finding) -> RuleName<'_> {
    let rule = finding.rule.as_deref().unwrap_or_default();
    let (owner, member) = rule.split_once('.').unwrap_or((rule, ""));
    RuleName { owner, member }
}

fn rules_of(schema: &Schema, owner: &str) -> &'static [Rule] {
    if let Some(entity) = schema.find_entity(owner) {
        return schema.entity(entity).rules;
    }
    schema.find_type(owner).map(|ty| schema.defined(ty).rules).unwrap_or_default()
}

fn where_rule(schema: &Schema, name: RuleName<'_>) -> Option<&'static Rule> {
    rules_of(schema, name.owner).iter().find(|rule| rule.label.eq_ignore_ascii_case(name.member))
}

/// The attributes of a UNIQUE rule, in lower case.
fn unique_names(schema: &Schema, name: RuleName<'_>) -> Option<Vec<String>> {
    let rules = schema.entity(schema.find_entity(name.owner)?).unique_rules;
    let rule = rules.iter().find(|rule| rule.label.eq_ignore_ascii_case(name.member))?;
    Some(rule.attributes.iter().map(|&id| schema.attribute(id).name.to_ascii_lowercase()).collect())
}

impl<'j> Judge<'j> {
    pub fn new(source: &'j Store, fates: &'j Fates<'j>, known: &'j mut Known) -> Self {
        Self { source, fates, known }
    }

    pub fn sort(&mut self, findings: Vec<Finding>) -> Sorted {
        self.validate_source(&findings);
        // Each finding of the source accounts for one of the result's.
        let mut unused = self.known.by_instance.clone();
        let mut sorted = Sorted::default();
        for finding in findings {
            let candidates = unused.entry(finding.id).or_default();
            match candidates.iter().position(|old| self.is_same(old, &finding)) {
                Some(at) => {
                    candidates.swap_remove(at);
                    sorted.old.push(finding);
                }
                None if self.was_hidden(&finding) => sorted.old.push(finding),
                None => sorted.new.push(finding),
            }
        }
        sorted
    }

    /// Whether it is about a value of a record that had the wrong number of values. Those are not
    /// checked, so the source's one finding on the record stands for them all.
    fn was_hidden(&self, finding: &Finding) -> bool {
        let Some(instance) = finding.id.and_then(|id| self.source.instance(id)) else {
            return false;
        };
        let slots = instance.layout().1;
        let is_fed_by = |&slot: &AttributeId| {
            let old = self.fates.guide.source.attribute(slot).name;
            self.feeds(finding.id, old, rule_name(finding).member)
        };
        finding.kind == FindingKind::Attribute
            && instance.values().count() != slots.len()
            && slots.iter().any(is_fed_by)
    }

    /// Validates as much of the source as it takes to judge `findings`.
    fn validate_source(&mut self, findings: &[Finding]) {
        if self.known.is_complete {
            return;
        }
        let is_local = |finding: &Finding| {
            matches!(
                finding.kind,
                FindingKind::Attribute | FindingKind::Inverse | FindingKind::Where
            )
        };
        if findings.len() <= self.source.len() / SPARSE && findings.iter().all(is_local) {
            for instance in findings.iter().filter_map(|finding| self.source.instance(finding.id?))
            {
                self.known
                    .by_instance
                    .entry(Some(instance.id()))
                    .or_insert_with(|| instance.validate());
            }
            // A cycle of references shows only in the whole.
            let may_be_cycle = |finding: &Finding| {
                finding.kind == FindingKind::Attribute && self.is_on_acyclic_attribute(finding)
            };
            if !findings.iter().any(may_be_cycle) {
                return;
            }
        }
        self.known.by_instance.clear();
        for finding in self.source.validate() {
            self.known.by_instance.entry(finding.id).or_default().push(finding);
        }
        self.known.is_complete = true;
    }

    fn is_on_acyclic_attribute(&self, finding: &Finding) -> bool {
        let target = self.fates.guide.target;
        let name = rule_name(finding);
        let ancestors = target.find_entity(name.owner).map(|id| target.entity(id).ancestors);
        let attribute = target.find_attribute(ancestors.unwrap_or_default(), name.member);
        attribute.is_some_and(|id| target.attribute(id).acyclic)
    }

    /// Whether two findings of one instance, in the source and in the result, are one fault.
    fn is_same(&self, old: &Finding, new: &Finding) -> bool {
        if old.kind != new.kind {
            return false;
        }
        let source = self.fates.guide.source;
        let target = self.fates.guide.target;
        let old_name = rule_name(old);
        let new_name = rule_name(new);
        match new.kind {
            // Rules that were not run at all may hide any fault.
            FindingKind::Unevaluated if new.rule.is_none() => false,
            FindingKind::Where | FindingKind::Unevaluated => self.is_same_rule(old_name, new_name),
            FindingKind::Unique => {
                old_name.member.eq_ignore_ascii_case(new_name.member)
                    || unique_names(source, old_name) == unique_names(target, new_name)
            }
            FindingKind::Attribute | FindingKind::Inverse => {
                old_name.member.eq_ignore_ascii_case(new_name.member)
                    || self.feeds(new.id, old_name.member, new_name.member)
            }
            FindingKind::Header => old.message == new.message,
            _ => old_name.owner.eq_ignore_ascii_case(new_name.owner),
        }
    }

    /// Rules are one if their names or their bodies are. Where a declaration lost a rule and
    /// gained one, and an instance breaks both, the second is taken for the first, rewritten.
    fn is_same_rule(&self, old: RuleName<'_>, new: RuleName<'_>) -> bool {
        let source = self.fates.guide.source;
        let target = self.fates.guide.target;
        let has_same_owner = old.owner.eq_ignore_ascii_case(new.owner) || {
            let successor =
                source.find_entity(old.owner).and_then(|id| self.fates.guide.successors.entity(id));
            successor.is_some() && successor == target.find_entity(new.owner)
        };
        if has_same_owner && old.member.eq_ignore_ascii_case(new.member) {
            return true;
        }
        let (Some(old_rule), Some(new_rule)) = (where_rule(source, old), where_rule(target, new))
        else {
            return false;
        };
        let lives_on = |rule: &Rule, others: &[Rule]| {
            others.iter().any(|other| {
                other.body.0 == rule.body.0 || other.label.eq_ignore_ascii_case(rule.label)
            })
        };
        old_rule.body.0 == new_rule.body.0
            || (has_same_owner
                && !lives_on(old_rule, rules_of(target, new.owner))
                && !lives_on(new_rule, rules_of(source, old.owner)))
    }

    /// Whether the source's attribute `old` of `#id` fills the target's attribute `new`.
    fn feeds(&self, id: Option<u64>, old: &str, new: &str) -> bool {
        let guide = self.fates.guide;
        let Some(instance) = id.and_then(|id| self.source.instance(id)) else { return false };
        let Plan::Carried(row) = self.fates.plan(instance) else { return false };
        row.slots.iter().any(|slot| {
            guide.target.attribute(slot.attribute).name == new
                && slot
                    .feed
                    .as_ref()
                    .is_some_and(|feed| guide.source.attribute(feed.attribute).name == old)
        })
    }

    pub fn explain(&self, findings: Vec<Finding>) -> Vec<NewFinding> {
        let explanations = &self.fates.guide.explanations;
        let explained = |finding: Finding| {
            let given =
                finding.rule.as_ref().and_then(|rule| explanations.get(&rule.to_ascii_lowercase()));
            NewFinding { cause: given.cloned().unwrap_or_else(|| self.cause(&finding)), finding }
        };
        findings.into_iter().map(explained).collect()
    }

    fn cause(&self, finding: &Finding) -> String {
        let source = self.fates.guide.source;
        let target = self.fates.guide.target;
        let name = rule_name(finding);
        let is_new = || format!("the rule is new in {}", target.name);
        match finding.kind {
            FindingKind::Where => {
                let body = where_rule(target, name).map(|rule| rule.body.0);
                if rules_of(source, name.owner).iter().any(|rule| Some(rule.body.0) == body) {
                    "the rule is as it was, but what it reads has changed".to_owned()
                } else if where_rule(source, name).is_some() {
                    format!("the rule has changed in {}", target.name)
                } else {
                    is_new()
                }
            }
            FindingKind::Unique if unique_names(source, name).is_none() => is_new(),
            FindingKind::Global
                if !source
                    .global_rules
                    .iter()
                    .any(|it| it.name.eq_ignore_ascii_case(name.owner)) =>
            {
                is_new()
            }
            FindingKind::Unique | FindingKind::Global => {
                format!("the rule, or what it reads, has changed in {}", target.name)
            }
            FindingKind::Attribute if name.member.is_empty() => {
                format!("{} does not allow this entity, or this combination", target.name)
            }
            FindingKind::Attribute => {
                format!(
                    "{} asks more of the attribute, and the source has no value that fits",
                    target.name
                )
            }
            FindingKind::Inverse => {
                "the inverse's bounds, or the instances that count, have changed".to_owned()
            }
            FindingKind::Unevaluated => {
                "it is not known whether the result keeps the rule".to_owned()
            }
            _ => "the source did not have it".to_owned(),
        }
    }
}
