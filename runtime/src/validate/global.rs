//! The schema's own global rules.

use super::checker::{Checker, Failure};
use super::{Finding, FindingKind, explain};
use crate::dictionary::{GlobalRule, Rule};
use crate::eval::{Blamed, Code, Val};

impl Checker<'_, '_> {
    /// Gives one finding for each clause of `global` that is FALSE or cannot be decided.
    pub fn global_rule(&mut self, number: usize, global: &'static GlobalRule) {
        if !self.applies(global) {
            return;
        }
        for rule in global.rules.iter().filter(|rule| self.options.wants(global.name, rule.label)) {
            if let Some(finding) = self.global_clause(global, rule) {
                let finding = Finding {
                    rule: Some(global.name.to_owned()),
                    link: self.schema.link_to(global.name),
                    rule_text: rule.text.map(str::to_owned),
                    ..finding
                };
                self.report.findings.push(((u32::MAX, number as u32), finding));
            }
        }
    }

    fn global_clause(&mut self, global: &GlobalRule, rule: &'static Rule) -> Option<Finding> {
        self.cx.take_blamed();
        let label = rule.label;
        if let Failure::Stopped(stop) = self.decide(rule, &Val::UNSET)? {
            let message = format!("{label} could not be decided: {stop}");
            return Some(Finding::new(FindingKind::Unevaluated, message));
        }
        let Blamed { offenders, is_model_at_fault } = self.cx.take_blamed();
        // A list of offenders would promise that mending those is enough.
        let offenders = offenders.into_iter().filter(|_| !is_model_at_fault);
        let offenders: Vec<u64> = offenders.map(|offender| offender.instance.id()).collect();
        let cause = match offenders.is_empty() {
            true => explain::global(&self.cx, global.populations, Code::of(rule.check)?),
            false => explain::list_offenders(&offenders),
        };
        let message = format!("{label} is FALSE: {cause}");
        Some(Finding { offenders, ..Finding::new(FindingKind::Global, message) })
    }
}
