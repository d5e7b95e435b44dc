//! Findings about the file as a whole: its syntax and its header.

use super::checker::Checker;
use super::values::Site;
use super::{Finding, FindingKind, explain};
use crate::dictionary::AttributeId;
use crate::part21::header::{self, ENTITIES};
use crate::{Instance, List, Value};

impl<'m> Checker<'m, '_> {
    pub fn file(&mut self) {
        for problem in self.store.problems.iter().filter(|_| self.options.wants("syntax", "")) {
            let finding = Finding {
                id: problem.id,
                ..Finding::new(FindingKind::Syntax, problem.message.clone())
            };
            let repeated = problem.record.map(|index| Instance { store: self.store, index });
            let finding = match repeated.or_else(|| self.store.instance(problem.id?)) {
                Some(instance) => explain::about(instance, finding),
                None => finding,
            };
            self.report
                .findings
                .push(((problem.line, 0), Finding { line: Some(problem.line), ..finding }));
        }
        if self.options.wants("header", "") {
            self.header();
        }
    }

    fn header_fault(&mut self, line: u32, message: String) {
        let finding =
            Finding { line: Some(line.max(1)), ..Finding::new(FindingKind::Header, message) };
        self.report.findings.push(((line, 0), finding));
    }

    fn header(&mut self) {
        let entities: Vec<(&str, List<'m>, u32)> = self.store.header_entities().collect();
        let all_readable = entities.len() == self.store.header.len()
            && !(self.store.truncated && self.store.records.is_empty());
        for &(name, _, line) in &entities {
            if !header::is_entity(name) {
                let message = format!("{name} is no header entity; one's own begin with `!`");
                self.header_fault(line, message);
            }
        }
        let mut previous = None;
        for (name, attributes) in ENTITIES {
            let mut found = entities.iter().enumerate().filter(|(_, entity)| entity.0 == name);
            let Some((position, &(_, values, line))) = found.next() else {
                if all_readable {
                    self.header_fault(1, format!("{name} is missing"));
                }
                continue;
            };
            if let Some((_, again)) = found.next() {
                self.header_fault(again.2, format!("{name} is given twice"));
            }
            if let Some((_, earlier)) =
                previous.replace((position, name)).filter(|&(before, _)| before > position)
            {
                self.header_fault(line, format!("{name} must come after {earlier}"));
            }
            if values.len() != attributes.len() {
                let (found, expected) = (values.len(), attributes.len());
                let message = format!("{name} has {found} attributes instead of {expected}");
                self.header_fault(line, message);
                continue;
            }
            // Header types have no rules and no computed bounds, so the site's instance is never used.
            let site = Site {
                instance: Instance { store: self.store, index: 0 },
                attribute: AttributeId(0),
                segment: values.segment,
            };
            for ((attribute, ty), &cell) in attributes.iter().zip(values.cells()) {
                if let Err(fault) = self.value(&site, cell, ty) {
                    self.header_fault(line, fault.describe(&format!("{name}.{attribute}")));
                } else if let value @ Value::String(text) =
                    Value::new(self.store, site.segment, cell)
                    && let Some(form) = header::missed_form(attribute, text)
                {
                    self.header_fault(line, format!("{name}.{attribute} is {value}, not {form}"));
                }
            }
        }
    }
}
