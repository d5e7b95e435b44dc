//! Checks a model's sets against their templates.
//!
//! What breaks the schema itself is left to the validator, and is passed over here.

use express_runtime::{Finding, FindingKind, Instance, Store, Value, suggest};
use foldhash::{HashMap, HashSet};

use super::applicability::Target;
use super::{PropertyTemplate, SetTemplate, Templates, is_reserved};
use crate::access::Access;
use crate::property::{RESOURCE_OWNERS, TYPE_SETS, members_attribute, property_name, set_name};
use crate::relation::DEFINES;
use crate::{Measure, Property, PropertyKind, PropertyValue};

const METHOD: &str = "BaseQuantities";

/// What a set's name says.
enum Verdict<'t> {
    /// It is a name of the model's own.
    Free,
    Wrong(String),
    Known(&'t SetTemplate, Vec<Target<'t>>),
}

struct Checker<'m> {
    findings: Vec<Finding>,
    /// The properties that have a finding, with its rule. Many sets may share one.
    reported: HashSet<(Instance<'m>, String)>,
    /// The message for each rule that names no property, as finding a suggestion is slow.
    unknown: HashMap<String, String>,
}

pub fn run(templates: &Templates, model: &Store) -> Vec<Finding> {
    let sorts = [
        entity!(IfcPropertySetDefinition),
        entity!(IfcExtendedProperties),
        entity!(IfcExtendedMaterialProperties),
    ];
    let sorts: Vec<_> = sorts.iter().filter_map(|sort| sort.find(model.schema())).collect();
    let mut verdicts = HashMap::default();
    let mut checker =
        Checker { findings: Vec::new(), reported: HashSet::default(), unknown: HashMap::default() };
    for set in model.iter().filter(|it| it.layout().0.iter().any(|entity| sorts.contains(entity))) {
        let name = set_name(set);
        match verdicts.entry(name).or_insert_with(|| verdict(templates, model, name)) {
            Verdict::Free => {}
            Verdict::Wrong(message) => checker.add(set, shown(name), message.clone()),
            Verdict::Known(template, targets) => checker.set(set, template, targets),
        }
    }
    checker.findings.sort_by_key(|finding| (finding.line.unwrap_or(u32::MAX), finding.id));
    checker.findings
}

/// A name from the model, fit to stand in a rule's name.
fn shown(name: &str) -> String {
    name.chars().take(255).map(|it| if it.is_control() { ' ' } else { it }).collect()
}

fn verdict<'t>(templates: &'t Templates, model: &Store, name: &str) -> Verdict<'t> {
    if let Some(template) = templates.get(name) {
        return Verdict::Known(template, template.targets(model.schema()));
    }
    let lower = name.trim_start().to_ascii_lowercase();
    let what = if is_reserved(name) {
        "there is no standard set of this name, and its prefix is kept for them"
    } else if lower.starts_with("pset") || lower.starts_with("qto") {
        "its name only looks like that of a standard set, which begins `Pset_` or `Qto_`"
    } else {
        return Verdict::Free;
    };
    Verdict::Wrong(format!("{what}{}", suggestion(name, templates.names())))
}

/// The names of sets share long beginnings, so fewer slips are allowed than in other names.
fn suggestion<'c>(name: &str, candidates: impl Iterator<Item = &'c str>) -> String {
    // Of names that are equally near, the template's first wins.
    let near = suggest::near(name.trim(), candidates, 4).into_iter();
    suggest::hint_at(near.min_by_key(|(slips, _)| *slips).map(|(_, meant)| meant))
}

/// The instances that have `set` as their own, each once.
fn owners(set: Instance<'_>) -> Vec<Instance<'_>> {
    let mut owners: Vec<_> = set.users(TYPE_SETS).collect();
    for relationship in set.users(DEFINES.parent) {
        owners.extend(sound_members(relationship.raw(DEFINES.children)));
    }
    for role in RESOURCE_OWNERS {
        owners.extend(set.optional(role).ok().flatten());
    }
    owners.sort_unstable();
    owners.dedup();
    owners
}

fn sound_members(list: Value<'_>) -> impl Iterator<Item = Instance<'_>> {
    let list = if let Value::List(list) = list { Some(list) } else { None };
    list.into_iter().flat_map(|list| list.iter()).filter_map(|member| match member {
        Value::Instance(instance) => Some(instance),
        _ => None,
    })
}

impl<'m> Checker<'m> {
    fn add(&mut self, instance: Instance<'m>, rule: String, message: String) {
        self.findings.push(Finding::of(instance, FindingKind::Template, rule, message));
    }

    fn add_once(&mut self, property: Instance<'m>, rule: String, message: String) {
        if self.reported.insert((property, rule.clone())) {
            self.add(property, rule, message);
        }
    }

    fn set(&mut self, set: Instance<'m>, template: &SetTemplate, targets: &[Target<'_>]) {
        let name = &template.name;
        let is_quantity_set = set.is_of(entity!(IfcElementQuantity));
        let Some(members) =
            members_attribute(set).filter(|_| is_quantity_set == template.is_quantity_set)
        else {
            let sort = if template.is_quantity_set { "quantities" } else { "properties" };
            return self.add(set, name.clone(), format!("this is the name of a set of {sort}"));
        };
        let method = set.raw(attribute!(IfcElementQuantity.MethodOfMeasurement));
        if is_quantity_set && is_reserved(name) && !matches!(method, Value::String(METHOD)) {
            let message = format!("MethodOfMeasurement is {method}, but must be '{METHOD}'");
            self.add(set, name.clone(), message);
        }
        for owner in owners(set) {
            if let Some(objection) = template.objection(targets, owner) {
                let message = format!("it has the set #{}, but {objection}", set.id());
                self.add(owner, name.clone(), message);
            }
        }
        self.members(set.raw(members), name, &template.properties);
    }

    /// The depth is that of the template, which is limited.
    fn members(&mut self, members: Value<'m>, path: &str, templates: &[PropertyTemplate]) {
        for member in sound_members(members) {
            let (Some(name), Some(kind)) = (property_name(member), PropertyKind::of(member)) else {
                continue;
            };
            let rule = || format!("{path}.{}", shown(name));
            let Some(template) = templates.iter().find(|template| template.name == name) else {
                let names = templates.iter().map(|template| template.name.as_str());
                let message = self.unknown.entry(rule()).or_insert_with(|| {
                    format!("the set has nothing of this name{}", suggestion(name, names))
                });
                let message = message.clone();
                self.add_once(member, rule(), message);
                continue;
            };
            if kind != template.kind {
                let message = format!("it must be an {}", template.kind.entity_name());
                self.add_once(member, rule(), message);
            } else if kind == PropertyKind::Complex {
                let parts = member.raw(attribute!(IfcComplexProperty.HasProperties));
                self.members(parts, &rule(), &template.parts);
            } else if kind == PropertyKind::ComplexQuantity {
                let parts = member.raw(attribute!(IfcPhysicalComplexQuantity.HasQuantities));
                self.members(parts, &rule(), &template.parts);
            } else if let Some(message) = value_fault(Property::new(name, member), template) {
                self.add_once(member, rule(), message);
            }
        }
    }
}

fn value_fault(property: Property<'_>, template: &PropertyTemplate) -> Option<String> {
    let instance = property.instance();
    let first = |measure: &Measure<'_>| type_fault(instance, measure, &template.value_type);
    let second = |measure: &Measure<'_>| type_fault(instance, measure, &template.defined_type);
    match property.value().ok()? {
        PropertyValue::Single(measure) => first(&measure?),
        PropertyValue::Bounded(bounds) => bounds.iter().flatten().find_map(first),
        PropertyValue::List(all) => all.iter().find_map(first),
        PropertyValue::Enumerated(all) => {
            all.iter().find_map(|item| first(item).or_else(|| item_fault(item, &template.items)))
        }
        PropertyValue::Table(rows) => rows.iter().find_map(|(a, b)| first(a).or_else(|| second(b))),
        PropertyValue::Reference(target) => {
            let target = target?;
            let wanted = template.value_type.as_ref().filter(|wanted| !target.is_a(wanted))?;
            Some(format!("it refers to {target:?}, but must refer to an {wanted}"))
        }
        PropertyValue::Complex(_) | PropertyValue::Quantity(_) => None,
    }
}

/// A type that stands on the wanted one will do.
fn type_fault(
    property: Instance<'_>,
    measure: &Measure<'_>,
    wanted: &Option<String>,
) -> Option<String> {
    let schema = property.schema();
    let given = measure.type_name();
    let wanted = wanted.as_ref().filter(|wanted| *wanted != given)?;
    let mut chain = schema.find_type(given).into_iter().flat_map(|id| schema.type_chain(id));
    match chain.any(|id| schema.defined(id).name == wanted) {
        true => None,
        false => Some(format!("its value is {}, but must be an {wanted}", measure.stored)),
    }
}

fn item_fault(item: &Measure<'_>, items: &[String]) -> Option<String> {
    let text = item.to_string();
    if items.is_empty() || items.contains(&text) {
        return None;
    }
    let hint = match suggestion(&text, items.iter().map(String::as_str)) {
        none if none.is_empty() && items.len() <= 12 => format!(": {}", items.join(", ")),
        hint => hint,
    };
    Some(format!("{} is not among its items{hint}", item.value()))
}
