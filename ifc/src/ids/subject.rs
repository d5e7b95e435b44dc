//! What the facets ask of one instance. Each answer is worked out once, when it is first needed.

use std::cell::OnceCell;

use express_runtime::dictionary::{AttributeId, Type};
use express_runtime::{Instance, Store, Value};
use foldhash::HashSet;

use super::Link;
use super::datum::Datum;
use super::entities::Entities;
use crate::access::{Access, MAX_DEPTH};
use crate::relation::{
    AGGREGATES, CLASSIFIES, CLASSIFIES_MATERIAL, CONTAINS, FILLS, GROUPS, NESTS, REFERENCES,
    Relation, TYPES, VOIDS,
};
use crate::{Measure, PropertySet, Units, material, property};

/// What holds for a whole model.
pub(super) struct Context<'m> {
    pub entities: Entities,
    units: Units<'m>,
}

impl<'m> Context<'m> {
    pub fn of(model: &'m Store) -> Self {
        Self { entities: Entities::of(model.schema()), units: Units::sound(model, &mut Vec::new()) }
    }

    pub fn in_si(&self, measure: &Measure<'m>) -> Option<Datum<'m>> {
        Datum::in_si(measure, &self.units, self.entities.schema)
    }
}

/// What is damaged counts as absent, since faults against the schema are another check's matter.
pub(super) struct Subject<'c, 'm> {
    pub instance: Instance<'m>,
    pub context: &'c Context<'m>,
    type_object: OnceCell<Option<Instance<'m>>>,
    predefined_types: OnceCell<Vec<&'m str>>,
    sets: OnceCell<Vec<PropertySet<'m>>>,
    classes: OnceCell<Vec<Class<'m>>>,
    materials: OnceCell<Option<Vec<&'m str>>>,
    /// For each [`Link`].
    wholes: [OnceCell<Vec<Subject<'c, 'm>>>; Link::NAMED.len() + 1],
}

/// One classification of an instance.
pub(super) struct Class<'m> {
    pub system: Option<&'m str>,
    /// Its own code, and then those of the classes above it.
    pub codes: Vec<&'m str>,
}

impl<'c, 'm> Subject<'c, 'm> {
    pub fn new(instance: Instance<'m>, context: &'c Context<'m>) -> Self {
        Self {
            instance,
            context,
            type_object: OnceCell::new(),
            predefined_types: OnceCell::new(),
            sets: OnceCell::new(),
            classes: OnceCell::new(),
            materials: OnceCell::new(),
            wholes: Default::default(),
        }
    }

    fn type_object(&self) -> Option<Instance<'m>> {
        *self.type_object.get_or_init(|| TYPES.parent_of(self.instance).ok().flatten())
    }

    /// The name of its entity, and that of the later entity that it stands in for.
    pub fn entity_names(&self) -> impl Iterator<Item = &'c str> {
        let entities = &self.context.entities;
        let stand_in = std::iter::once_with(|| {
            let type_entity = self.type_object()?.entity_id()?;
            let found = entities.stand_ins.iter().find(|it| it.type_entity == type_entity)?;
            self.instance.is(found.occurrence).then_some(found.name.as_str())
        });
        self.instance.entity_id().map(|id| entities.name(id)).into_iter().chain(stand_in.flatten())
    }

    /// Its type's predefined type, or else its own. USERDEFINED comes with what the user defined.
    pub fn predefined_types(&self) -> &[&'m str] {
        self.predefined_types.get_or_init(|| {
            let of_type = self.type_object().map(predefined_types).unwrap_or_default();
            let own = predefined_types(self.instance);
            match of_type[..] {
                [] | ["NOTDEFINED" | "USERDEFINED"] if !own.is_empty() => own,
                ["USERDEFINED"] => {
                    of_type.into_iter().chain(user_defined_type(self.instance)).collect()
                }
                _ => of_type,
            }
        })
    }

    /// The value of an explicit attribute, unless it is unset.
    pub fn attribute(&self, slot: AttributeId) -> Option<Datum<'m>> {
        let schema = self.context.entities.schema;
        match (self.instance.stored(schema.origin(slot)), schema.attribute(slot).ty) {
            (number @ (Value::Real(_) | Value::Integer(_)), Type::Defined(id)) => {
                let unit = own_unit(self.instance);
                self.context.in_si(&Measure::new(number, schema.defined(id).name, unit))
            }
            (other, _) => Datum::stored(other),
        }
    }

    pub fn sets(&self) -> &[PropertySet<'m>] {
        self.sets.get_or_init(|| property::sets(self.instance, None, &mut Vec::new()))
    }

    /// Its own, and its type's in the systems in which it has none.
    pub fn classes(&self) -> &[Class<'m>] {
        self.classes.get_or_init(|| {
            let mut classes = own_classes(self.instance);
            let own: HashSet<_> = classes.iter().map(|class| class.system).collect();
            let of_type = self.type_object().map(own_classes).unwrap_or_default();
            classes.extend(of_type.into_iter().filter(|class| !own.contains(&class.system)));
            classes
        })
    }

    /// The names and categories of its materials and of their sets, layers, profiles and
    /// constituents. `None` if it has no material.
    pub fn materials(&self) -> Option<&[&'m str]> {
        let gather = || {
            let assigned = material::assigned(self.instance).ok()??;
            let parts = material::parts(assigned).unwrap_or_default();
            let holders = parts.iter().flat_map(|part| [Some(part.instance), part.material]);
            let holders = holders.chain([material::definition(assigned).ok()]).flatten();
            let names = |it| ["Name", "LayerSetName", "Category"].map(|name| text(it, name));
            let mut names: Vec<&str> = holders.flat_map(names).flatten().collect();
            names.sort_unstable();
            names.dedup();
            Some(names)
        };
        self.materials.get_or_init(gather).as_deref()
    }

    /// What it is a part of, directly or not, the nearest first.
    pub fn wholes(&self, link: Link) -> &[Self] {
        self.wholes[link as usize].get_or_init(|| {
            let (relations, mut seen) = (relations(link), HashSet::from_iter([self.instance]));
            let (mut wholes, mut level) = (Vec::new(), vec![self.instance]);
            for _ in 0..MAX_DEPTH {
                for part in std::mem::take(&mut level) {
                    relations.iter().for_each(|it| it.collect_parents(part, &mut level));
                }
                level.retain(|&whole| seen.insert(whole));
                if level.is_empty() {
                    break;
                }
                wholes.extend(level.iter().map(|&whole| Self::new(whole, self.context)));
            }
            wholes
        })
    }
}

fn relations(link: Link) -> Vec<&'static Relation> {
    match link {
        Link::Aggregates => vec![&AGGREGATES],
        Link::Group => vec![&GROUPS],
        Link::Container => vec![&CONTAINS],
        Link::Nests => vec![&NESTS],
        Link::Opening => vec![&VOIDS, &FILLS],
        Link::Any => Link::NAMED.into_iter().flat_map(|(named, _)| relations(named)).collect(),
    }
}

/// The string or item in the attribute `name`, whichever entity declares it, unless it is empty.
fn text<'m>(instance: Instance<'m>, name: &str) -> Option<&'m str> {
    instance.text_named(name).filter(|text| !text.is_empty())
}

fn predefined_types(instance: Instance<'_>) -> Vec<&str> {
    let item = text(instance, "PredefinedType");
    let defined = item.filter(|&it| it == "USERDEFINED").and_then(|_| user_defined_type(instance));
    item.into_iter().chain(defined).collect()
}

fn user_defined_type(instance: Instance<'_>) -> Option<&str> {
    let names = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];
    names.iter().find_map(|name| text(instance, name))
}

/// The unit of the numbers in `instance`, where that is not the project's.
fn own_unit(instance: Instance<'_>) -> Option<Instance<'_>> {
    match instance.optional(attribute!(IfcMapConversion.TargetCRS)).ok()? {
        Some(map) => map.optional(attribute!(IfcProjectedCRS.MapUnit)).ok()?,
        None => instance.optional(attribute!(IfcPhysicalSimpleQuantity.Unit)).ok()?,
    }
}

fn own_classes(instance: Instance<'_>) -> Vec<Class<'_>> {
    let mut references = Vec::new();
    for relation in [&CLASSIFIES, &REFERENCES, &CLASSIFIES_MATERIAL] {
        relation.collect_parents(instance, &mut references);
    }
    let entities = [entity!(IfcClassification), entity!(IfcClassificationReference)];
    references.into_iter().filter(|it| it.is_of_any(&entities)).map(class).collect()
}

fn class(reference: Instance<'_>) -> Class<'_> {
    let source = attribute!(IfcClassificationReference.ReferencedSource);
    let chain = std::iter::successors(Some(reference), |it| it.optional(source).ok()?);
    let mut class = Class { system: None, codes: Vec::new() };
    for step in chain.take(MAX_DEPTH) {
        class.codes.extend(text(step, "Identification").or_else(|| text(step, "ItemReference")));
        class.system = step.text(attribute!(IfcClassification.Name));
    }
    class
}
