//! The concepts of a view, bound to a schema.

use std::fmt;

use express_runtime::dictionary::EntityId;
use express_runtime::{Schema, Store};

use super::matching::{Expression, Operator, Query};
use super::{Exchange, ModelView, Problem, Requirement, Run, mvdxml};

/// A position in [`Concepts::checks`].
pub(super) type CheckId = usize;

/// The concepts of a model view, ready to be checked on any number of models of one schema.
pub struct Concepts {
    pub(super) schema: &'static Schema,
    pub(super) roots: Vec<Root>,
    pub(super) concepts: Vec<Concept>,
    pub(super) checks: Vec<Check>,
    pub(super) warnings: Vec<Problem>,
}

/// Chooses the instances that some concepts are about.
pub(super) struct Root {
    pub name: String,
    /// `None` if the schema lacks it.
    pub entity: Option<EntityId>,
    pub applicability: Option<Expression<CheckId>>,
}

/// One rule.
pub(super) struct Check {
    /// What it asks for, as messages say it.
    pub wanted: String,
    pub query: Result<Query, Problem>,
}

/// One thing that a view asks of the instances of an entity.
#[derive(Clone, Debug)]
pub struct Concept {
    pub(super) name: String,
    pub(super) root: usize,
    pub(super) root_name: String,
    pub(super) entity: Option<&'static str>,
    /// `None` if it only cancels what it overrides.
    pub(super) rules: Option<Expression<CheckId>>,
    /// By the uuid of an exchange, or for every exchange. The first that fits counts.
    pub(super) requirements: Vec<(Option<String>, Requirement)>,
    /// The concepts that do not apply where this one does.
    pub(super) overrides: Vec<usize>,
}

impl Concept {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of its `ConceptRoot`, or of that root's entity if it has none.
    pub fn root(&self) -> &str {
        &self.root_name
    }

    /// The entity that it applies to, subtypes included. `None` if the schema lacks it.
    pub fn entity(&self) -> Option<&'static str> {
        self.entity
    }

    /// What the view requires of it for `exchange`, or whatever the exchange.
    pub fn requirement(&self, exchange: Option<&Exchange>) -> Option<Requirement> {
        let chosen = exchange.and_then(|exchange| exchange.id.as_ref());
        let mut stated = self.requirements.iter();
        let (_, requirement) = stated.find(|(id, _)| id.is_none() || id.as_ref() == chosen)?;
        Some(*requirement)
    }
}

impl Concepts {
    /// Looks up every name of `view` in `schema`. What it cannot use is kept as a
    /// [warning](Self::warnings) or an [unevaluable rule](Self::unevaluable_rules).
    pub fn new(view: &ModelView, schema: &'static Schema) -> Self {
        mvdxml::resolve(view, schema)
    }

    /// Every concept that asks for something, in the order of the view.
    pub fn iter(&self) -> impl Iterator<Item = &Concept> {
        self.concepts.iter().filter(|concept| concept.rules.is_some())
    }

    /// The concepts of the entity called `entity` and those it inherits, supertypes first.
    pub fn of_entity(&self, entity: &str) -> Vec<&Concept> {
        let Some(entity) = self.schema.find_entity(entity) else { return Vec::new() };
        let ancestors = self.schema.entity(entity).ancestors;
        let mut positions = self.positions_for(ancestors);
        let own = positions.iter().map(|&at| &self.concepts[at]);
        let always = own.filter(|concept| !self.is_conditional(concept));
        let overridden: Vec<usize> = always.flat_map(|it| it.overrides.iter().copied()).collect();
        positions.retain(|at| self.concepts[*at].rules.is_some() && !overridden.contains(at));
        positions.into_iter().map(|at| &self.concepts[at]).collect()
    }

    /// The rules of one of its concepts, all of which must hold, as text.
    pub fn rules_of(&self, concept: &Concept) -> Vec<String> {
        self.conjuncts(concept.rules.as_ref())
    }

    /// What an instance must meet for one of its concepts to apply, as text.
    pub fn applicability_of(&self, concept: &Concept) -> Vec<String> {
        self.conjuncts(self.roots[concept.root].applicability.as_ref())
    }

    /// The number of rules. A concept with none counts as one: that its template is there.
    pub fn rule_count(&self) -> usize {
        self.checks.len()
    }

    /// The text of each rule that can be evaluated on no model, with the reason.
    pub fn unevaluable_rules(&self) -> impl Iterator<Item = (&str, &Problem)> {
        let checks = self.checks.iter();
        checks.filter_map(|check| Some((check.wanted.as_str(), check.query.as_ref().err()?)))
    }

    /// The view's other faults, such as names that the schema lacks, in the order of their lines.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// Starts to check a model.
    ///
    /// # Panics
    ///
    /// If `model` was read by another schema.
    pub fn check<'c, 'm>(&'c self, model: &'m Store) -> Run<'c, 'm> {
        assert!(std::ptr::eq(model.schema(), self.schema), "the model is of another schema");
        Run::new(self, model)
    }

    /// The concepts of the roots for any of `ancestors`, in that order.
    pub(super) fn positions_for(&self, ancestors: &[EntityId]) -> Vec<usize> {
        let rank = |concept: &Concept| {
            let entity = self.roots[concept.root].entity?;
            ancestors.iter().position(|&ancestor| ancestor == entity)
        };
        let concepts = self.concepts.iter().enumerate();
        let mut ranked: Vec<(usize, usize)> =
            concepts.filter_map(|(at, concept)| Some((rank(concept)?, at))).collect();
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, at)| at).collect()
    }

    fn is_conditional(&self, concept: &Concept) -> bool {
        self.roots[concept.root].applicability.is_some()
    }

    fn conjuncts(&self, rules: Option<&Expression<CheckId>>) -> Vec<String> {
        let mut texts: Vec<String> = match rules {
            Some(Expression::Group(Operator::And, operands)) => {
                operands.iter().flat_map(|operand| self.conjuncts(Some(operand))).collect()
            }
            other => other.map(|rules| self.text(rules)).into_iter().collect(),
        };
        texts.dedup();
        texts
    }

    pub(super) fn text(&self, rules: &Expression<CheckId>) -> String {
        match rules {
            Expression::Leaf(check) => self.checks[*check].wanted.clone(),
            Expression::Group(operator, operands) => {
                let texts: Vec<String> =
                    operands.iter().map(|operand| self.text(operand)).collect();
                format!("{} ({})", quantifier(*operator), texts.join("; "))
            }
        }
    }
}

pub(super) fn quantifier(operator: Operator) -> &'static str {
    match operator {
        Operator::And => "all of",
        Operator::Or => "any of",
        Operator::Nand => "not all of",
        Operator::Nor => "none of",
        Operator::Xor => "exactly one of",
        Operator::Nxor => "none or several of",
    }
}

impl fmt::Debug for Concepts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Concepts")
            .field("schema", &self.schema.name())
            .field("concepts", &self.concepts.len())
            .finish()
    }
}
