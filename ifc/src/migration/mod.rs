//! Migration between the versions of IFC: IFC2X3, IFC4, IFC4X1, IFC4X2 and IFC4X3.
//!
//! The files in `mappings/` say what a table can; this module does the rest.

mod choices;
mod classifications;
mod completing;
mod counts;
mod dates;
mod georeference;
mod kinds;
mod libraries;
mod media_types;
mod namesakes;
mod placing;
mod ports;
mod repairs;
mod roots;
mod sets;
mod stash;
mod styles;
mod supports;
mod times;
mod types;

use express_diff::migrate::support::{Adapter, Choice, Fallback, Heirs, MigrationDraft};
use express_diff::migrate::{Error, Mapping, Migrator};
use express_runtime::dictionary::Attribute;
use express_runtime::{Finding, Instance, Schema, Store, Value};

use crate::access::{Access, as_f64};

type Result<T = ()> = std::result::Result<T, Error>;

/// A version of IFC. It is told by what the schema declares, so that an addendum or an extended
/// schema counts as the version that it builds on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Version {
    Ifc2x3,
    /// With IFC4X1, which only adds to it.
    Ifc4,
    Ifc4x2,
    Ifc4x3,
}

impl Version {
    fn of(schema: &Schema) -> Option<Self> {
        let has = |entity: &str| schema.find_entity(entity).is_some();
        if !(has("IfcRoot") && has("IfcPropertySet") && has("IfcRelDefinesByProperties")) {
            return None;
        }
        let marks = [
            ("IfcBuiltElement", Self::Ifc4x3),
            ("IfcFacility", Self::Ifc4x2),
            ("IfcContext", Self::Ifc4),
        ];
        Some(marks.iter().find(|(entity, _)| has(entity)).map_or(Self::Ifc2x3, |mark| mark.1))
    }
}

/// The two ends of a migration.
#[derive(Clone, Copy)]
struct Route {
    from: Version,
    to: Version,
}

macro_rules! mapping {
    ($file:literal) => {
        Mapping::parse($file, include_str!(concat!("../../mappings/", $file)))
            .expect("the tests read every mapping")
            .lenient()
    };
}

impl Route {
    fn leaves(self, version: Version) -> bool {
        self.from == version && self.to != version
    }

    fn enters(self, version: Version) -> bool {
        self.to == version && self.from != version
    }

    /// Of two that speak of one thing, the later wins.
    fn mappings(self) -> Vec<Mapping> {
        let mut mappings = vec![mapping!("every-version.toml")];
        if self.leaves(Version::Ifc2x3) || self.enters(Version::Ifc4x3) {
            mappings.push(mapping!("styles.toml"));
        }
        if self.leaves(Version::Ifc2x3) {
            mappings.extend([mapping!("renamed-in-ifc4.toml"), mapping!("from-ifc2x3.toml")]);
        }
        if self.enters(Version::Ifc4x3) {
            mappings.extend([mapping!("renamed-in-ifc4x3.toml"), mapping!("to-ifc4x3.toml")]);
        }
        if self.to < self.from {
            mappings.push(mapping!("downwards.toml"));
        }
        if self.leaves(Version::Ifc4x3) {
            mappings.push(mapping!("renamed-in-ifc4x3.toml").renames_reversed());
            mappings.push(mapping!("from-ifc4x3.toml"));
        }
        if self.from >= Version::Ifc4x2 && self.to < Version::Ifc4x2 {
            mappings.push(mapping!("facilities.toml"));
        }
        if self.enters(Version::Ifc2x3) {
            mappings.push(mapping!("renamed-in-ifc4.toml").renames_reversed());
            mappings.push(mapping!("to-ifc2x3.toml"));
        }
        mappings
    }

    /// Tells of values that stay as they are, though the target reads them in another way.
    fn report_new_readings(self, draft: &mut MigrationDraft<'_>) {
        let crosses = |version| self.leaves(version) || self.enters(version);
        let source = draft.source();
        for nest in all(source, "IfcRelNests").filter(|_| crosses(Version::Ifc2x3)) {
            if matches!(draft.get(nest.id(), "RelatedObjects"), Some(Value::List(it)) if it.len() > 1)
            {
                let reason = "keeps its order, which has a meaning only since IFC4";
                draft.adapted(nest.id(), "RelatedObjects", reason);
            }
        }
        let has_other_modes = crosses(Version::Ifc2x3) || crosses(Version::Ifc4x3);
        for texture in all(source, "IfcSurfaceTexture").filter(|_| has_other_modes) {
            if draft.get(texture.id(), "Mode").is_some() {
                let reason = "keeps its text, though the versions know different modes";
                draft.adapted(texture.id(), "Mode", reason);
            }
        }
    }
}

impl Adapter for Route {
    fn choose(&self, source: &Store, target: &'static Schema, heirs: Heirs<'_>) -> Vec<Choice> {
        let mut choices = types::choices(source, target, heirs, self.leaves(Version::Ifc2x3));
        if self.leaves(Version::Ifc2x3) {
            choices.extend(choices::date_properties(source));
            let load_cases = ["IfcStructuralLoadGroup", "LOAD_CASE", "IfcStructuralLoadCase"];
            choices.extend(kinds::choices(source, load_cases));
        }
        if self.enters(Version::Ifc2x3) {
            choices.extend(ports::choices(source));
            let circuits = ["IfcDistributionCircuit", "ELECTRICAL", "IfcElectricalCircuit"];
            choices.extend(kinds::choices(source, circuits));
        }
        let is_ifc4 = |version| matches!(version, Version::Ifc4 | Version::Ifc4x2);
        if is_ifc4(self.to) && !is_ifc4(self.from) {
            choices.extend(types::typed_transformers(source));
        }
        if self.enters(Version::Ifc4x3) {
            choices.extend(counts::fractions(source));
            choices.extend(choices::contained_features(source));
        }
        choices
    }

    fn place(&self, draft: &mut MigrationDraft<'_>) -> Result {
        placing::place_leftovers(draft)?;
        if self.leaves(Version::Ifc2x3) {
            classifications::link_to_parents(draft)?;
            completing::add_bezier_knots(draft)?;
            completing::share_coordinate_system(draft)?;
            completing::add_virtual_elements(draft)?;
            dates::report_summer_time(draft);
            georeference::write_as_entities(draft)?;
            kinds::restore_unit_types(draft)?;
            kinds::write_as_items(draft)?;
            stash::remove_empty_sets(draft)?;
            supports::write_as_booleans(draft)?;
        }
        if self.leaves(Version::Ifc4x3) {
            counts::write_as_reals(draft)?;
        }
        if self.enters(Version::Ifc2x3) {
            classifications::link_to_classifications(draft)?;
            completing::take_sizes_from_types(draft)?;
            completing::bound_sweeps(draft)?;
            georeference::write_as_sets(draft)?;
            kinds::name_recesses(draft)?;
            libraries::name_units(draft)?;
            ports::connect(draft)?;
            supports::write_as_numbers(draft)?;
        }
        completing::relate_grid_placements(draft)?;
        self.report_new_readings(draft);
        types::separate_the_rest(draft)
    }

    fn repair(&self, draft: &mut MigrationDraft<'_>, new: &[Finding]) -> Result {
        repairs::repair(draft, new)
    }

    fn stash(&self, draft: &mut MigrationDraft<'_>) -> Result {
        if self.to < self.from {
            stash::leave_entity_names(draft);
        }
        stash::stash(draft)
    }

    fn fall_back(&self, incomplete: Instance<'_>) -> Fallback {
        // Within one version, what is missing is an extension's, whose author can give a default.
        if self.from == self.to { Fallback::Keep } else { choices::stand_in(incomplete) }
    }
}

/// A migrator to `target` for models of `source`. If both are versions of IFC, it knows how they
/// differ; otherwise it has only their dictionaries. Mappings that you add win over its own.
///
/// ```
/// # fn upgrade(
/// #     model: &express_runtime::Store,
/// #     ifc4x3: &'static express_runtime::Schema,
/// # ) -> Result<(), Box<dyn std::error::Error>> {
/// let migration = express_ifc::migration::migrator(model.schema(), ifc4x3).run(model)?;
/// println!("{}", migration.report);
/// if migration.report.is_clean() {
///     migration.model.save("upgraded.ifc")?;
/// }
/// # Ok(())
/// # }
/// ```
pub fn migrator(source: &'static Schema, target: &'static Schema) -> Migrator {
    let mut migrator = Migrator::new(target);
    let (Some(from), Some(to)) = (Version::of(source), Version::of(target)) else {
        return migrator;
    };
    let route = Route { from, to };
    for mapping in route.mappings() {
        migrator = migrator.mapping(mapping);
    }
    migrator.adapter(route)
}

/// The instances of `entity`; none if the schema lacks it.
fn all<'m>(model: &'m Store, entity: &str) -> impl Iterator<Item = Instance<'m>> + use<'m> {
    model.instances_of(entity).into_iter().flatten()
}

/// The instances that a value refers to: itself, or its members.
fn instances_in(value: Value<'_>) -> Vec<Instance<'_>> {
    match value {
        Value::Instance(instance) => vec![instance],
        Value::List(list) => list.iter().flat_map(instances_in).collect(),
        Value::Typed(typed) => instances_in(typed.value()),
        _ => Vec::new(),
    }
}

/// The instances in an attribute; none if it is unset, or the entity lacks it.
fn related<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    instance.get(attribute).map(instances_in).unwrap_or_default()
}

fn ids_in(instance: Instance<'_>, attribute: &str) -> Vec<u64> {
    related(instance, attribute).into_iter().map(Instance::id).collect()
}

/// The ids of those among `instances` of the source that the result has too.
fn carried<'s>(
    draft: &MigrationDraft<'_>,
    instances: impl IntoIterator<Item = Instance<'s>>,
) -> Vec<u64> {
    let ids = instances.into_iter().map(Instance::id);
    ids.filter(|&id| draft.model().instance(id).is_some()).collect()
}

fn one<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    related(instance, attribute).pop()
}

/// An attribute's string or enumeration item.
fn text<'m>(instance: Instance<'m>, attribute: &str) -> Option<&'m str> {
    match instance.get(attribute).ok()? {
        Value::String(text) | Value::Enumeration(text) => Some(text),
        _ => None,
    }
}

/// An attribute's number, whether or not it names its type.
fn number(instance: Instance<'_>, attribute: &str) -> Option<f64> {
    as_f64(instance.get(attribute).ok()?)
}

/// The attributes of its record, in the order of its values.
fn attributes(instance: Instance<'_>) -> impl Iterator<Item = &'static Attribute> {
    instance.layout().1.iter().map(move |&slot| instance.schema().attribute(slot))
}

/// Whether the result has `#id`, with that attribute, and no value in it.
fn is_unset(draft: &MigrationDraft<'_>, id: u64, attribute: &str) -> bool {
    draft.model().instance(id).is_some_and(|it| matches!(it.get(attribute), Ok(Value::Unset)))
}
