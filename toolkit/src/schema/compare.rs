//! Compares two schemas.

use express_diff::Diff;
use express_runtime::suggest;

use super::SetDiff;
use crate::{Error, Model, Result, Schema};

/// Two schemas to compare, from [`Schema::compare`].
#[derive(Clone, Copy, Debug)]
pub struct Comparison<'c> {
    pub(super) old: &'c Schema,
    pub(super) new: &'c Schema,
    pub(super) entity: Option<&'c str>,
    model: Option<&'c Model>,
}

impl Schema {
    /// Begins a comparison with a later schema.
    ///
    /// ```
    /// let schemas = express_toolkit::Schemas::standard();
    /// let (old, new) = (schemas.get("ifc4")?, schemas.get("ifc4x3")?);
    /// let diff = old.compare(&new).entity("IfcWall").declarations()?;
    /// assert!(diff.to_markdown().contains("IfcBuiltElement"));
    /// # Ok::<(), express_toolkit::Error>(())
    /// ```
    pub fn compare<'c>(&'c self, new: &'c Self) -> Comparison<'c> {
        Comparison { old: self, new, entity: None, model: None }
    }
}

impl<'c> Comparison<'c> {
    /// Keeps only what concerns this entity, with what it inherits.
    pub fn entity(self, name: &'c str) -> Self {
        Self { entity: Some(name), ..self }
    }

    /// Keeps only the changes to declarations that touch `model`, which is of the earlier schema.
    pub fn impact(self, model: &'c Model) -> Self {
        Self { model: Some(model), ..self }
    }

    /// What changed in the entities, types, functions and rules.
    pub fn declarations(self) -> Result<Diff> {
        let Self { old, new, .. } = self;
        let mut diff = Diff::new(old.dictionary, new.dictionary);
        if let Some(name) = self.entity {
            diff = diff.for_entity(name).ok_or_else(|| self.no_entity(name))?;
        }
        if let Some(model) = self.model {
            if !std::ptr::eq(model.schema().dictionary, old.dictionary) {
                fail!("{} was not read by this {}", model.name(), old.name());
            }
            model.ensure_is_of_its_schema()?;
            if let Err(cause) = model.store().check_complete() {
                old.schemas
                    .warn(format_args!("{}: the impact may be larger: {cause}", model.name()));
            }
            diff = diff.impact(model.store());
        }
        if diff.changes_bodies() {
            diff = diff.with_bodies(&old.schemas.bodies(&old.spec), &new.schemas.bodies(&new.spec));
        }
        Ok(diff)
    }

    /// What changed in IFC's standard property and quantity sets.
    pub fn property_sets(self) -> Result<SetDiff> {
        if self.model.is_some() {
            fail!("the impact on a model is known only for declarations");
        }
        SetDiff::new(self)
    }

    pub(super) fn no_entity(self, name: &str) -> Error {
        let hint = suggest::hint(name, self.new.entity_names().chain(self.old.entity_names()));
        Error::other(format!("neither schema has an entity `{name}`{hint}"))
    }
}
