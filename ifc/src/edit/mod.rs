//! What can be done to a model.

mod copy;
mod copy_plan;
pub(crate) mod draft;
mod ownership;
mod placement;
mod project;
pub(crate) mod relate;
mod remove;

use express_runtime::{Copies, Instance, Ref, Result, Store};

pub use project::Project;

use crate::NewValue;
use crate::access::{Access, existing};
use crate::property::write;
use crate::relation::{AGGREGATES, CONTAINS, FILLS, MATERIAL, TYPES, VOIDS};
use crate::sealed::Sealed;
use relate::set_parent;

/// An instance's id: a `u64`, or a typed [`Ref`].
pub trait Id: Copy {
    /// The number after `#`.
    fn to_id(self) -> u64;
}

impl Id for u64 {
    fn to_id(self) -> u64 {
        self
    }
}

impl<E> Id for Ref<E> {
    fn to_id(self) -> u64 {
        self.id()
    }
}

/// One [`Id`], or an array, slice or `Vec` of them.
pub trait Ids {
    /// The numbers after `#`.
    fn to_ids(self) -> Vec<u64>;
}

impl<I: Id> Ids for I {
    fn to_ids(self) -> Vec<u64> {
        vec![self.to_id()]
    }
}

impl<I: Id> Ids for &[I] {
    fn to_ids(self) -> Vec<u64> {
        self.iter().map(|id| id.to_id()).collect()
    }
}

impl<I: Id> Ids for Vec<I> {
    fn to_ids(self) -> Vec<u64> {
        self.as_slice().to_ids()
    }
}

impl<I: Id, const N: usize> Ids for [I; N] {
    fn to_ids(self) -> Vec<u64> {
        self.as_slice().to_ids()
    }
}

/// Edits that keep IFC's relationships whole, in any version. Every typed `Model` has them too.
pub trait Edit: Sealed {
    /// Adds a project with SI units and a context for bodies, and in it a site, a building and a
    /// storey. It fails if the model has a project.
    fn start_project(&mut self, name: &str) -> Result<Project>;

    /// Moves elements into a spatial element, out of their container or whole. Placements stay.
    fn set_container(&mut self, elements: impl Ids, container: impl Id) -> Result<()>;

    /// Makes objects parts of `whole`, and takes them out of their container or former whole.
    fn set_whole(&mut self, parts: impl Ids, whole: impl Id) -> Result<()>;

    /// Makes objects occurrences of a type, and of no other.
    fn set_type(&mut self, occurrences: impl Ids, type_object: impl Id) -> Result<()>;

    /// Gives elements or types a material, set, list or usage, in place of their own.
    fn set_material(&mut self, elements: impl Ids, material: impl Id) -> Result<()>;

    /// Takes elements out of their container.
    fn unset_container(&mut self, elements: impl Ids) -> Result<()>;

    /// Takes parts out of their whole.
    fn unset_whole(&mut self, parts: impl Ids) -> Result<()>;

    /// Leaves objects without a type.
    fn unset_type(&mut self, occurrences: impl Ids) -> Result<()>;

    /// Leaves elements or types without a material of their own.
    fn unset_material(&mut self, elements: impl Ids) -> Result<()>;

    /// Makes openings void `element`, and no other.
    fn add_openings(&mut self, element: impl Id, openings: impl Ids) -> Result<()>;

    /// Makes elements fill `opening`, and no other.
    fn add_fillings(&mut self, opening: impl Id, elements: impl Ids) -> Result<()>;

    /// Gives `element` ports: nested in it, or in IFC2X3 connected to it.
    fn add_ports(&mut self, element: impl Id, ports: impl Ids) -> Result<()>;

    /// Places a product at a point, relative to its container, whole or host, with the same axes.
    /// What was placed relative to the product moves with it.
    fn place(&mut self, product: impl Id, at: [f64; 3]) -> Result<()>;

    /// Adds a `Body` representation of the given type, such as `SweptSolid`, to a product.
    fn add_body(&mut self, product: impl Id, body_type: &str, items: impl Ids) -> Result<()>;

    /// Sets a property or quantity of an object, type, material or profile, adding the set if need
    /// be. Others that shared the set or the property keep their values.
    fn set_property(
        &mut self,
        owner: impl Id,
        set: &str,
        name: &str,
        value: impl Into<NewValue>,
    ) -> Result<()>;

    /// Removes an owner's own property or quantity, if it has it, and the set if that leaves none.
    fn remove_property(&mut self, owner: impl Id, set: &str, name: &str) -> Result<()>;

    /// Removes an element with its parts, openings and ports, and the relationships, sets and
    /// geometry that only they use. Returns the ids of all that was removed.
    ///
    /// What filled its openings stays in place. Types, materials and styles stay. A spatial element
    /// goes with all that is in it.
    fn remove_element(&mut self, element: impl Id) -> Result<Vec<u64>>;

    /// Copies an element or a storey with all that stands under it, and returns the copy's id.
    ///
    /// The copies have fresh GlobalIds. They are in the same container and groups, and have the same
    /// type, material and sets.
    fn copy_element(&mut self, element: impl Id) -> Result<u64>;

    /// Copies an element or a storey from another model, with all that stands under it, all that it
    /// stands under, and their types, materials, sets and styles. Returns the copy's id.
    ///
    /// Pass the same `copies` for each copy between two models. A project that this model has takes
    /// the place of the other's, and must have the same units. A GlobalId is kept unless it is taken.
    fn copy_element_from(&mut self, element: Instance<'_>, copies: &mut Copies) -> Result<u64>;
}

impl Edit for Store {
    fn start_project(&mut self, name: &str) -> Result<Project> {
        project::start(self, name)
    }

    fn set_container(&mut self, elements: impl Ids, container: impl Id) -> Result<()> {
        let elements = elements.to_ids();
        for &id in &elements {
            let element = existing(self, id)?;
            if element.is_of(entity!(IfcSpatialStructureElement)) {
                return Err(element.bad("a spatial element is not contained; use `set_whole`"));
            }
        }
        set_parent(self, &CONTAINS, &elements, Some(container.to_id()))
    }

    fn set_whole(&mut self, parts: impl Ids, whole: impl Id) -> Result<()> {
        set_parent(self, &AGGREGATES, &parts.to_ids(), Some(whole.to_id()))
    }

    fn set_type(&mut self, occurrences: impl Ids, type_object: impl Id) -> Result<()> {
        set_parent(self, &TYPES, &occurrences.to_ids(), Some(type_object.to_id()))
    }

    fn set_material(&mut self, elements: impl Ids, material: impl Id) -> Result<()> {
        set_parent(self, &MATERIAL, &elements.to_ids(), Some(material.to_id()))
    }

    fn unset_container(&mut self, elements: impl Ids) -> Result<()> {
        set_parent(self, &CONTAINS, &elements.to_ids(), None)
    }

    fn unset_whole(&mut self, parts: impl Ids) -> Result<()> {
        set_parent(self, &AGGREGATES, &parts.to_ids(), None)
    }

    fn unset_type(&mut self, occurrences: impl Ids) -> Result<()> {
        set_parent(self, &TYPES, &occurrences.to_ids(), None)
    }

    fn unset_material(&mut self, elements: impl Ids) -> Result<()> {
        set_parent(self, &MATERIAL, &elements.to_ids(), None)
    }

    fn add_openings(&mut self, element: impl Id, openings: impl Ids) -> Result<()> {
        set_parent(self, &VOIDS, &openings.to_ids(), Some(element.to_id()))
    }

    fn add_fillings(&mut self, opening: impl Id, elements: impl Ids) -> Result<()> {
        set_parent(self, &FILLS, &elements.to_ids(), Some(opening.to_id()))
    }

    fn add_ports(&mut self, element: impl Id, ports: impl Ids) -> Result<()> {
        let ports = ports.to_ids();
        for &id in &ports {
            let port = existing(self, id)?;
            if !port.is_of(entity!(IfcPort)) {
                return Err(port.bad("it is no port"));
            }
        }
        let relation = relate::port_relation(self);
        set_parent(self, relation, &ports, Some(element.to_id()))
    }

    fn place(&mut self, product: impl Id, at: [f64; 3]) -> Result<()> {
        placement::place(self, product.to_id(), at)
    }

    fn add_body(&mut self, product: impl Id, body_type: &str, items: impl Ids) -> Result<()> {
        project::add_body(self, product.to_id(), body_type, &items.to_ids())
    }

    fn set_property(
        &mut self,
        owner: impl Id,
        set: &str,
        name: &str,
        value: impl Into<NewValue>,
    ) -> Result<()> {
        write::change(self, owner.to_id(), set, &[(name, Some(value.into()))])
    }

    fn remove_property(&mut self, owner: impl Id, set: &str, name: &str) -> Result<()> {
        write::change(self, owner.to_id(), set, &[(name, None)])
    }

    fn remove_element(&mut self, element: impl Id) -> Result<Vec<u64>> {
        remove::element(self, element.to_id())
    }

    fn copy_element(&mut self, element: impl Id) -> Result<u64> {
        copy::within(self, element.to_id())
    }

    fn copy_element_from(&mut self, element: Instance<'_>, copies: &mut Copies) -> Result<u64> {
        copy::from_other(self, element, copies)
    }
}
