//! Prints a model's instances for other programs.

use std::collections::HashSet;
use std::io::{BufWriter, Write};

use express_ifc::Units;
use express_runtime::{Instance, suggest};

use super::csv;
use super::json::{self, InstanceJson};
use crate::terminal::write_json;
use crate::{Error, Model, Outcome, Result};

/// What [`Model::dump`] prints.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DumpOptions {
    /// Only the instances of this entity and its subtypes.
    pub entity: Option<String>,
    /// Only the instance with this id.
    pub id: Option<u64>,
    /// In which form.
    pub format: DumpFormat,
}

/// The form of a dump.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DumpFormat {
    /// One line of JSON for each instance.
    #[default]
    Json,
    /// The same, with each IFC element's properties and quantities, its own over its type's.
    JsonWithProperties,
    /// A table with a row for each property or quantity.
    PropertiesAsCsv,
}

impl DumpOptions {
    fn wants(&self, instance: Instance<'_>) -> bool {
        self.id.is_none_or(|id| instance.id() == id)
            && self.entity.as_ref().is_none_or(|entity| is_of(instance, entity))
    }
}

fn is_of(instance: Instance<'_>, entity: &str) -> bool {
    instance.is_a(entity) || instance.entity_name().eq_ignore_ascii_case(entity)
}

impl Model {
    /// Prints its instances. What is damaged is left out, with a warning and [`Outcome::Faults`].
    pub fn dump(&self, options: &DumpOptions, out: impl Write) -> Result<Outcome> {
        self.ensure_can_dump(options)?;
        let mut faults = Vec::new();
        // Many elements may share one damaged set.
        let mut told = HashSet::new();
        let mut tell = |faults: &mut Vec<express_runtime::Error>| {
            for fault in faults.drain(..).filter(|fault| told.insert(fault.to_string())) {
                self.schema.schemas.warn(format_args!("{}: {fault}", self.name()));
            }
        };
        let units = match options.format {
            DumpFormat::Json => Units::default(),
            _ => Units::sound(&self.store, &mut faults),
        };
        let mut out = BufWriter::new(out);
        if options.format == DumpFormat::PropertiesAsCsv {
            out.write_all(csv::HEADING.as_bytes())?;
        }
        for instance in self.store.iter().filter(|&instance| options.wants(instance)) {
            match options.format {
                DumpFormat::Json => write_json(&mut out, &InstanceJson::new(instance, [].into()))?,
                DumpFormat::JsonWithProperties => {
                    let sets = json::sets(&units, instance, &mut faults);
                    write_json(&mut out, &InstanceJson::new(instance, sets))?;
                }
                DumpFormat::PropertiesAsCsv => {
                    let rows = csv::rows(&units, instance, &mut faults);
                    rows.iter().try_for_each(|row| crate::csv::write_row(&mut out, row))?;
                }
            }
            tell(&mut faults);
        }
        out.flush()?;
        faults.extend(self.store.check_complete().err());
        tell(&mut faults);
        Ok(Outcome::faults_if(!told.is_empty()))
    }

    /// Fails if `options` name something that neither the schema nor the file has.
    fn ensure_can_dump(&self, options: &DumpOptions) -> Result<()> {
        let (file, schema) = (self.name(), &self.schema);
        if let Some(entity) = &options.entity
            && schema.dictionary.find_entity(entity).is_none()
            && !self.store.iter().any(|instance| is_of(instance, entity))
        {
            let hint = suggest::hint(entity, schema.entity_names());
            fail!("{} has no entity `{entity}`{hint}", schema.name());
        }
        if let Some(id) = options.id.filter(|&id| self.store.instance(id).is_none()) {
            let context = format!("{file}: #{id} is not among the readable instances");
            self.store.check_complete().map_err(|error| Error::from(error).within(context))?;
            fail!("{file} has no instance #{id}");
        }
        if options.format != DumpFormat::Json && !express_ifc::facts::is_ifc(schema.dictionary) {
            fail!("{} has no property sets", schema.name());
        }
        Ok(())
    }
}
