//! Turns the `TemplateRules` of a concept, or of an applicability, into checks.

use std::collections::BTreeSet;
use std::rc::Rc;

use foldhash::HashMap;

use super::templates::{self, Expander};
use super::{ModelView, rule};
use crate::concepts::Problem;
use crate::concepts::concept::{Check, CheckId};
use crate::concepts::matching::{Expression, Names, Operator, Pattern, Query};
use crate::markup::{Element, printable};

/// The most rules that a view may have once templates are written out for all that use them.
const MAX_WORK: usize = 4_000_000;

pub struct Checks<'v> {
    pub names: Names,
    pub checks: Vec<Check>,
    pub warnings: BTreeSet<Problem>,
    templates: HashMap<String, &'v Element>,
    patterns: HashMap<*const Element, Result<Rc<Pattern>, Problem>>,
    work: usize,
}

/// The template that some rules are about.
struct Subject {
    name: String,
    pattern: Result<Rc<Pattern>, Problem>,
}

pub fn has_rules(holder: &Element) -> bool {
    !holder.descendants("TemplateRule").is_empty()
}

fn is_rule_or_group(element: &&Element) -> bool {
    element.is("TemplateRule") || element.is("TemplateRules")
}

impl<'v> Checks<'v> {
    pub fn new(view: &'v ModelView, names: Names) -> Self {
        Self {
            names,
            checks: Vec::new(),
            warnings: BTreeSet::new(),
            templates: view.templates(),
            patterns: HashMap::default(),
            work: 0,
        }
    }

    /// The rules of `holder`, on the template that `user` names. With no rules, it asks whether
    /// the template is there.
    pub fn of(&mut self, holder: &Element, user: &Element) -> Expression<CheckId> {
        let subject = self.subject(user);
        let mut operands = self.operands(holder, &subject);
        match operands.len() {
            0 => self.rule(holder, &subject),
            1 => operands.remove(0),
            _ => Expression::Group(Operator::And, operands),
        }
    }

    /// A check that can never be decided.
    pub fn failed(&mut self, wanted: &str, problem: Problem) -> Expression<CheckId> {
        self.add(printable(wanted), Err(problem))
    }

    fn add(&mut self, wanted: String, query: Result<Query, Problem>) -> Expression<CheckId> {
        self.checks.push(Check { wanted, query });
        Expression::Leaf(self.checks.len() - 1)
    }

    fn subject(&mut self, user: &Element) -> Subject {
        let references: Vec<&Element> = user.all("Template").collect();
        let template = match references[..] {
            [reference] => templates::referred(&self.templates, reference),
            [] => Err(user.place.problem("it names no template")),
            _ => Err(user.place.problem("it joins templates, as mvdXML 1.1 cannot")),
        };
        let name = template.as_ref().map_or("", |template| templates::name_of(template));
        Subject { name: name.to_owned(), pattern: template.and_then(|found| self.pattern(found)) }
    }

    fn pattern(&mut self, template: &'v Element) -> Result<Rc<Pattern>, Problem> {
        if let Some(known) = self.patterns.get(&std::ptr::from_ref(template)) {
            return known.clone();
        }
        self.within_limit().map_err(|why| template.place.problem(why))?;
        let mut expander = Expander::new(&self.names, &self.templates, &mut self.warnings);
        let pattern = expander.expand(template).map(Rc::new);
        self.work += expander.work;
        self.patterns.insert(template, pattern.clone());
        pattern
    }

    fn within_limit(&self) -> Result<(), String> {
        if self.work > MAX_WORK {
            return Err(format!("written out, the view passes the limit of {MAX_WORK} rules"));
        }
        Ok(())
    }

    /// Groups with no rule in them are left out.
    fn operands(&mut self, parent: &Element, subject: &Subject) -> Vec<Expression<CheckId>> {
        let mut operands = Vec::new();
        for child in parent.children.iter().filter(is_rule_or_group) {
            let operand = if child.child("Applicability").is_some() {
                let why = "it has an Applicability of its own, as mvdXML 1.1 cannot";
                self.failed("a conditional rule", child.place.problem(why))
            } else if child.is("TemplateRules") {
                let Some(group) = self.group(child, subject) else { continue };
                group
            } else if child.children.iter().any(|nested| is_rule_or_group(&nested)) {
                let why = "it has rules inside it, as mvdXML 1.1 cannot";
                self.failed("a nested rule", child.place.problem(why))
            } else {
                self.rule(child, subject)
            };
            operands.push(if child.flag("negation") { operand.negated() } else { operand });
        }
        operands
    }

    fn group(&mut self, group: &Element, subject: &Subject) -> Option<Expression<CheckId>> {
        let operator = match group.get("operator").unwrap_or("and").to_ascii_lowercase().as_str() {
            "and" => Operator::And,
            "or" => Operator::Or,
            "nand" => Operator::Nand,
            "nor" | "not" => Operator::Nor,
            "xor" => Operator::Xor,
            "nxor" => Operator::Nxor,
            other => {
                let why = format!("`{other}` is none of and, or, not, nand, nor, xor and nxor");
                return Some(self.failed("a group of rules", group.place.problem(why)));
            }
        };
        let mut operands = self.operands(group, subject);
        match operands.len() {
            0 => None,
            1 if operator.is_monotone() => operands.pop(),
            _ => Some(Expression::Group(operator, operands)),
        }
    }

    fn rule(&mut self, rule: &Element, subject: &Subject) -> Expression<CheckId> {
        let parameters = rule.get("Parameters");
        let wanted = match parameters {
            Some(text) => printable(text.trim_end_matches(';')),
            None => printable(&format!("the template {}", subject.name)),
        };
        let query = match &subject.pattern {
            Ok(pattern) => self.query(parameters, pattern).map_err(|why| rule.place.problem(why)),
            Err(problem) => Err(problem.clone()),
        };
        if let Ok(query) = &query {
            self.work += query.size;
            self.warnings.extend(query.warnings.iter().map(|why| rule.place.problem(why)));
        }
        if rule.get("precision").is_some() {
            self.warnings
                .insert(rule.place.problem("`precision` is ignored: numbers compare exactly"));
        }
        self.add(wanted, query)
    }

    fn query(&self, parameters: Option<&str>, pattern: &Pattern) -> Result<Query, String> {
        self.within_limit()?;
        let condition = parameters.map(|text| rule::parse(text, pattern, "")).transpose()?;
        Query::new(self.checks.len(), &self.names, pattern, condition.as_ref())
    }
}
