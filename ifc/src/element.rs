//! What can be asked of an element.

use express_runtime::{Error, Instance, Result};

use crate::access::{Access, MAX_DEPTH};
use crate::relation::{self, AGGREGATES, CONNECTS_PORT, CONTAINS, FILLS, NESTS, TYPES, VOIDS};
use crate::sealed::Sealed;
use crate::{MaterialPart, Property, PropertySet, material, property};

/// The relationships, materials and properties of an instance, in any version of IFC.
///
/// Every typed view has these methods too, as it dereferences to [`Instance`]. An instance that
/// cannot have what is asked for has none. An error names the relationship that is damaged.
pub trait Element<'m>: Sealed + Copy {
    /// Its `Name`, or an empty string.
    fn label(self) -> &'m str;

    /// The spatial element that contains it, or else contains the nearest thing that it is a part,
    /// port, opening or filling of.
    fn container(self) -> Result<Option<Instance<'m>>>;

    /// The elements that this spatial element contains directly.
    fn contents(self) -> Result<Vec<Instance<'m>>>;

    /// The type that this is an occurrence of.
    fn type_object(self) -> Result<Option<Instance<'m>>>;

    /// The occurrences of this type.
    fn occurrences(self) -> Result<Vec<Instance<'m>>>;

    /// What aggregates it: a flight's stair, a storey's building.
    fn whole(self) -> Result<Option<Instance<'m>>>;

    /// What it aggregates.
    fn parts(self) -> Result<Vec<Instance<'m>>>;

    /// The openings that void it.
    fn openings(self) -> Result<Vec<Instance<'m>>>;

    /// The elements that fill this opening.
    fn fillings(self) -> Result<Vec<Instance<'m>>>;

    /// Its ports, whether they are nested in it or connected to it.
    fn ports(self) -> Result<Vec<Instance<'m>>>;

    /// The material, set, list or usage that is associated with it, or else with its type.
    fn assigned_material(self) -> Result<Option<Instance<'m>>>;

    /// Each layer, profile, constituent or listed material of that, in order.
    fn material_parts(self) -> Result<Vec<MaterialPart<'m>>>;

    /// The `IfcMaterial` of each of those parts that has one.
    fn materials(self) -> Result<Vec<Instance<'m>>>;

    /// Its property and quantity sets in the order of their names, its own values over its type's.
    /// Types, materials and profiles have sets too. Sets of one name are given as one.
    ///
    /// A set or property that is damaged is left out, and [`property_faults`](Self::property_faults)
    /// tells of it. This and the next two give an error only if they find damage and nothing else.
    fn property_sets(self) -> Result<Vec<PropertySet<'m>>>;

    /// The one of those with this name.
    fn property_set(self, name: &str) -> Result<Option<PropertySet<'m>>>;

    /// One property or quantity of one of those.
    fn property(self, set: &str, name: &str) -> Result<Option<Property<'m>>>;

    /// An error for each of its sets, properties and values that is damaged.
    fn property_faults(self) -> Vec<Error>;
}

/// What `find` gives. If that is nothing, a fault may be the reason, and is the error.
fn found_or_fault<T>(find: impl FnOnce(&mut Vec<Error>) -> Option<T>) -> Result<Option<T>> {
    let mut faults = Vec::new();
    match find(&mut faults) {
        None if !faults.is_empty() => Err(faults.swap_remove(0)),
        found => Ok(found),
    }
}

impl<'m> Element<'m> for Instance<'m> {
    fn label(self) -> &'m str {
        match self.get("Name") {
            Ok(express_runtime::Value::String(name)) => name,
            _ => "",
        }
    }

    fn container(self) -> Result<Option<Self>> {
        let mut current = self;
        for _ in 0..=MAX_DEPTH {
            if let Some(container) = CONTAINS.parent_of(current)? {
                return Ok(Some(container));
            }
            match relation::parent(current)? {
                Some(parent) => current = parent,
                None => return Ok(None),
            }
        }
        Err(self.too_deep("wholes"))
    }

    fn contents(self) -> Result<Vec<Self>> {
        CONTAINS.children_of(self)
    }

    fn type_object(self) -> Result<Option<Self>> {
        TYPES.parent_of(self)
    }

    fn occurrences(self) -> Result<Vec<Self>> {
        TYPES.children_of(self)
    }

    fn whole(self) -> Result<Option<Self>> {
        AGGREGATES.parent_of(self)
    }

    fn parts(self) -> Result<Vec<Self>> {
        AGGREGATES.children_of(self)
    }

    fn openings(self) -> Result<Vec<Self>> {
        VOIDS.children_of(self)
    }

    fn fillings(self) -> Result<Vec<Self>> {
        FILLS.children_of(self)
    }

    fn ports(self) -> Result<Vec<Self>> {
        let mut ports = NESTS.children_of(self)?;
        ports.retain(|nested| nested.is_of(entity!(IfcPort)));
        for port in CONNECTS_PORT.children_of(self)? {
            if NESTS.parent_of(port)? != Some(self) {
                ports.push(port);
            }
        }
        Ok(ports)
    }

    fn assigned_material(self) -> Result<Option<Self>> {
        material::assigned(self)
    }

    fn material_parts(self) -> Result<Vec<MaterialPart<'m>>> {
        material::assigned(self)?.map_or(Ok(Vec::new()), material::parts)
    }

    fn materials(self) -> Result<Vec<Self>> {
        Ok(self.material_parts()?.into_iter().filter_map(|part| part.material).collect())
    }

    fn property_sets(self) -> Result<Vec<PropertySet<'m>>> {
        let all =
            |faults: &mut _| Some(property::sets(self, None, faults)).filter(|it| !it.is_empty());
        Ok(found_or_fault(all)?.unwrap_or_default())
    }

    fn property_set(self, name: &str) -> Result<Option<PropertySet<'m>>> {
        found_or_fault(|faults| property::sets(self, Some(name), faults).pop())
    }

    fn property(self, set: &str, name: &str) -> Result<Option<Property<'m>>> {
        found_or_fault(|faults| property::sets(self, Some(set), faults).pop()?.get(name))
    }

    fn property_faults(self) -> Vec<Error> {
        let mut faults = Vec::new();
        property::all_values(self, &mut faults);
        faults
    }
}
