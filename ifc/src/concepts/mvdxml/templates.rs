//! Expands a `ConceptTemplate`, with all that it refers to, into a pattern.

use std::collections::BTreeSet;

use express_runtime::dictionary::{AttributeId, EntityId};
use foldhash::HashMap;

use super::rule;
use crate::concepts::Problem;
use crate::concepts::matching::{Fit, Kind, Names, NodeId, Pattern, TypeName};
use crate::markup::Element;

/// The most rules that a template may have once its references are written out.
const MAX_RULES: usize = 50_000;
const MAX_DEPTH: usize = 128;
const MAX_PREFIX: usize = 1000;

/// Where in the pattern an element's rules go, and what they are about.
#[derive(Clone, Copy)]
struct Position<'p> {
    node: NodeId,
    /// The entities that an instance here can be of.
    entities: &'p [EntityId],
    /// What comes before each `RuleID`.
    prefix: &'p str,
    depth: usize,
}

/// A constraint, which can be read only once all names are known.
struct Written<'v> {
    element: &'v Element,
    text: String,
    holder: NodeId,
    prefix: String,
}

pub struct Expander<'x, 'v> {
    names: &'x Names,
    templates: &'x HashMap<String, &'v Element>,
    warnings: &'x mut BTreeSet<Problem>,
    pattern: Pattern,
    /// The templates being expanded, outermost first.
    open: Vec<&'v Element>,
    constraints: Vec<Written<'v>>,
    /// The rules and references met so far.
    pub work: usize,
}

pub fn name_of(template: &Element) -> &str {
    template.get("name").or(template.get("uuid")).unwrap_or_default()
}

/// The template that a `Template` element refers to.
pub fn referred<'v>(
    templates: &HashMap<String, &'v Element>,
    reference: &Element,
) -> Result<&'v Element, Problem> {
    let id = reference.id("ref").or_else(|| reference.id("href")).unwrap_or_default();
    let id = id.rsplit('#').next().unwrap_or_default();
    let missing = || reference.place.problem(format!("no file given defines the template `{id}`"));
    templates.get(id).copied().ok_or_else(missing)
}

impl<'x, 'v> Expander<'x, 'v> {
    pub fn new(
        names: &'x Names,
        templates: &'x HashMap<String, &'v Element>,
        warnings: &'x mut BTreeSet<Problem>,
    ) -> Self {
        let pattern = Pattern::default();
        Self {
            names,
            templates,
            warnings,
            pattern,
            open: Vec::new(),
            constraints: Vec::new(),
            work: 0,
        }
    }

    /// Fails if no rule can be decided on the template. What only some rules need is left broken.
    pub fn expand(&mut self, template: &'v Element) -> Result<Pattern, Problem> {
        let node = self.pattern.add(None, Kind::Value(Fit::Any), None);
        let start = Position { node, entities: &[], prefix: "", depth: 0 };
        self.template(template, start)?;
        self.count(template, start)?;
        for Written { element, text, holder, prefix } in std::mem::take(&mut self.constraints) {
            let added = rule::parse(&text, &self.pattern, &prefix)
                .and_then(|condition| self.pattern.constrain(self.names, holder, condition));
            added.map_err(|why| element.place.problem(format!("constraint `{text}`: {why}")))?;
        }
        Ok(std::mem::take(&mut self.pattern))
    }

    /// Adds a template's rules, or a choice between them and those of its subtemplates.
    fn template(&mut self, template: &'v Element, at: Position<'_>) -> Result<(), Problem> {
        let variants = self.variants(template);
        if variants.is_empty() {
            return self.own_rules(template, at);
        }
        let choice = self.pattern.add(Some(at.node), Kind::Choice, None);
        let node = self.pattern.add(Some(choice), Kind::Value(Fit::Any), None);
        self.own_rules(template, Position { node, ..at })?;
        for (variant, entity) in variants {
            let kind = Kind::Value(Fit::Only(TypeName::Entity(entity)));
            let node = self.pattern.add(Some(choice), kind, None);
            self.own_rules(variant, Position { node, ..at })?;
        }
        Ok(())
    }

    /// The subtemplates that are meant for a narrower entity, or any if it has no rules itself.
    /// One that is being expanded refers to its parent for the general case, and is left out.
    fn variants(&mut self, template: &'v Element) -> Vec<(&'v Element, EntityId)> {
        let has_rules =
            |template: &Element| template.all("Rules").any(|rules| !rules.children.is_empty());
        let general = if has_rules(template) { self.entities_of(template) } else { Vec::new() };
        let mut variants = Vec::new();
        for variant in
            template.all("SubTemplates").flat_map(|all| all.descendants("ConceptTemplate"))
        {
            self.work += 1;
            if !has_rules(variant) || self.is_open(variant) {
                continue;
            }
            for entity in self.entities_of(variant) {
                let is_narrower = |wider: &EntityId| {
                    *wider != entity && self.names.schema.entity(entity).ancestors.contains(wider)
                };
                if !has_rules(template) || general.iter().any(is_narrower) {
                    variants.push((variant, entity));
                }
            }
        }
        variants
    }

    fn is_open(&self, template: &Element) -> bool {
        self.open.iter().any(|open| std::ptr::eq(*open, template))
    }

    fn entities_of(&mut self, template: &Element) -> Vec<EntityId> {
        let listed = template.get("applicableEntity").unwrap_or_default();
        let mut entities = Vec::new();
        for name in listed.split([' ', ';', ',']).filter(|name| !name.is_empty()) {
            match self.names.entity(name) {
                Ok(entity) => entities.push(entity),
                Err(why) => drop(self.warnings.insert(template.place.problem(why))),
            }
        }
        entities
    }

    fn own_rules(&mut self, template: &'v Element, at: Position<'_>) -> Result<(), Problem> {
        let mut entities = self.entities_of(template);
        entities.extend(at.entities);
        entities.dedup();
        if entities.is_empty() {
            entities.extend((0..).map(EntityId).take(self.names.schema.entities.len()));
        }
        self.open.push(template);
        for rules in template.all("Rules") {
            self.contents(rules, Position { entities: &entities, ..at })?;
        }
        self.open.pop();
        Ok(())
    }

    /// Adds the attribute rules and the references of an `EntityRule`, or of a template's `Rules`.
    fn contents(&mut self, element: &'v Element, at: Position<'_>) -> Result<(), Problem> {
        let at = Position { depth: at.depth + 1, ..at };
        for rule in element.listed("AttributeRules", "AttributeRule") {
            self.attribute_rule(rule, at)?;
        }
        for list in element.all("References").chain([element]) {
            for reference in list.all("Template") {
                let own = reference.get("IdPrefix").or(list.get("IdPrefix")).unwrap_or_default();
                self.reference(
                    reference,
                    Position { prefix: &format!("{}{own}", at.prefix), ..at },
                )?;
            }
        }
        Ok(())
    }

    fn reference(&mut self, reference: &Element, at: Position<'_>) -> Result<(), Problem> {
        self.count(reference, at)?;
        let template = referred(self.templates, reference)?;
        if self.is_open(template) {
            let message = format!("the template `{}` refers to itself", name_of(template));
            return Err(reference.place.problem(message));
        }
        self.template(template, at)
    }

    fn attribute_rule(&mut self, rule: &'v Element, at: Position<'_>) -> Result<(), Problem> {
        let name = rule.get("AttributeName").unwrap_or_default();
        // Older tools write a constraint on a simple value as its attribute `Value=…`.
        if let Some(value) = name.strip_prefix("Value=") {
            let holder = self.pattern.holder_for(at.node);
            let text = format!("[Value]='{}'", value.replace('\\', "\\\\").replace('\'', "\\'"));
            self.constraints.push(Written { element: rule, text, holder, prefix: String::new() });
            return self.count(rule, at);
        }
        let found = self.names.attributes(at.entities, name);
        let candidates = found.clone().unwrap_or_default();
        let node = self.add(rule, found.map(Kind::Attribute), at)?;
        self.note_constraints(rule, node, at);
        for alternative in rule.listed("EntityRules", "EntityRule") {
            let deeper = Position { node, depth: at.depth + 1, ..at };
            self.entity_rule(alternative, &candidates, deeper)?;
        }
        Ok(())
    }

    fn entity_rule(
        &mut self,
        rule: &'v Element,
        attributes: &[AttributeId],
        at: Position<'_>,
    ) -> Result<(), Problem> {
        let schema = self.names.schema;
        let found = self.names.entity_or_type(rule.get("EntityName").unwrap_or_default());
        let entities = match found {
            Ok(TypeName::Entity(entity)) => vec![entity],
            Ok(ty) => {
                ty.as_select(schema).map(|select| select.entities.to_vec()).unwrap_or_default()
            }
            Err(_) => Vec::new(),
        };
        // Where the attribute has one simple type, the rule can only be repeating it.
        let is_repetition = attributes.iter().all(|&id| self.names.has_one_simple_type(id))
            && !matches!(found, Ok(TypeName::Entity(_)));
        if let Ok(TypeName::Entity(entity)) = found {
            self.check_reachable(rule, attributes, entity);
        }
        let kind =
            found.map(|ty| Kind::Value(if is_repetition { Fit::Any } else { Fit::Only(ty) }));
        let node = self.add(rule, kind, at)?;
        self.note_constraints(rule, self.pattern.holder_for(node), at);
        self.contents(rule, Position { node, entities: &entities, ..at })
    }

    /// Warns of a rule for an entity that its attribute never holds.
    fn check_reachable(&mut self, rule: &Element, attributes: &[AttributeId], entity: EntityId) {
        let schema = self.names.schema;
        let can_hold = |&id: &AttributeId| self.names.can_hold(id, entity);
        if let Some(&first) = attributes.first().filter(|_| !attributes.iter().any(can_hold)) {
            let attribute = schema.attribute_path(first);
            let entity = schema.entity(entity).name;
            let message = format!("{attribute} never holds an {entity} in {}", schema.name());
            self.warnings.insert(rule.place.problem(message));
        }
    }

    fn add(
        &mut self,
        rule: &Element,
        kind: Result<Kind, String>,
        at: Position<'_>,
    ) -> Result<NodeId, Problem> {
        self.count(rule, at)?;
        let kind = kind.unwrap_or_else(|why| {
            let problem = rule.place.problem(why);
            let kind = Kind::Broken(problem.to_string());
            // Below what is broken, one message is enough.
            if self.pattern.blockage(at.node).is_none() {
                self.warnings.insert(problem);
            }
            kind
        });
        let name = rule.get("RuleID").map(|id| format!("{}{id}", at.prefix));
        Ok(self.pattern.add(Some(at.node), kind, name))
    }

    fn note_constraints(&mut self, rule: &'v Element, holder: NodeId, at: Position<'_>) {
        for element in rule.listed("Constraints", "Constraint") {
            let Some(text) = element.get("Expression").map(str::to_owned) else { continue };
            self.work += 1 + text.len() / 16;
            if self.work <= MAX_RULES {
                self.constraints.push(Written {
                    element,
                    text,
                    holder,
                    prefix: at.prefix.to_owned(),
                });
            }
        }
    }

    fn count(&mut self, element: &Element, at: Position<'_>) -> Result<(), Problem> {
        self.work += 1;
        let excess = if self.work > MAX_RULES {
            format!("has more rules than the limit of {MAX_RULES}")
        } else if at.prefix.len() > MAX_PREFIX {
            format!("has a longer IdPrefix than the limit of {MAX_PREFIX} bytes")
        } else if at.depth > MAX_DEPTH {
            format!("nests deeper than the limit of {MAX_DEPTH}")
        } else {
            return Ok(());
        };
        let outermost = self.open.first().copied().unwrap_or(element);
        let name = name_of(outermost);
        Err(outermost.place.problem(format!("with its references, the template `{name}` {excess}")))
    }
}
