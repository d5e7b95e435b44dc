//! A model of any schema.

mod csv;
mod dump;
mod header;
mod input;
mod json;
mod output;

use std::path::PathBuf;

use express_ifc::GlobalId;
use express_parser::Source;
use express_runtime::Store;

use crate::terminal::shown;
use crate::{Error, Mapping, MigrationReport, Result, Schema, Schemas};
pub use dump::{DumpFormat, DumpOptions};
pub(crate) use input::Opened;
pub use input::{Input, ReadOptions};
pub use output::{ModelFormat, Output};

/// A model with its schema, from [`Schemas::open`].
#[derive(Debug)]
pub struct Model {
    pub(crate) path: PathBuf,
    pub(crate) schema: Schema,
    store: Store,
    note: Option<String>,
}

impl Schemas {
    /// Opens a model as Part 21 or XML, plain or packed, by the schema that its header names.
    ///
    /// A damaged file is read as far as it can be, and [`Model::validate`] tells what was wrong.
    pub fn open(&self, input: impl Into<Input>) -> Result<Model> {
        self.open_with(input, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with options.
    pub fn open_with(&self, input: impl Into<Input>, options: &ReadOptions) -> Result<Model> {
        Ok(self.read(input.into(), options, |_, names| self.for_header(names))?.settled(options))
    }

    /// Unless `options` name a schema, `choose` does, from the file and the names in its header.
    pub(crate) fn read(
        &self,
        input: Input,
        options: &ReadOptions,
        choose: impl FnOnce(&Opened, &[String]) -> Result<Schema>,
    ) -> Result<Model> {
        let path = input.name.clone();
        let read = || -> Result<Model> {
            let mut opened = input.open(self.files())?;
            let names = opened.file_schemas()?;
            let schema = options.schema.clone().map_or_else(|| choose(&opened, &names), Ok)?;
            let has_made_up_header = opened.is_xml() && !names.iter().any(|it| it.contains('{'));
            let mut store = opened.read(schema.dictionary, self.threads(), options)?;
            if has_made_up_header {
                header::name_edition(&mut store, &schema);
            }
            let note = header::note(&names, &schema);
            // The model works with this value's threads and listener, whoever loaded the schema.
            let schema = Schema { schemas: self.clone(), ..schema };
            Ok(Model { path: path.clone(), schema, store, note })
        };
        read().map_err(Error::in_file(&path))
    }

    /// Reads a file of renames, defaults and repairs, for [`Model::migrate_with`].
    pub fn mapping(&self, input: impl Into<Input>) -> Result<Mapping> {
        let (path, bytes) = self.read_side_file(input.into())?;
        let name = shown(&path);
        let source = Source::from_bytes(&name, &bytes);
        Mapping::parse(&name, source.text()).map_err(Error::other)
    }
}

impl Model {
    /// An empty model of `schema`. Messages call it `name`.
    pub fn new(name: impl Into<PathBuf>, schema: &Schema) -> Self {
        let mut store = Store::new_at(schema.dictionary, schema.schemas.host.now());
        header::name_edition(&mut store, schema);
        Self { path: name.into(), schema: schema.clone(), store, note: None }
    }

    /// The name of its file, fit to be printed.
    pub fn name(&self) -> String {
        shown(&self.path)
    }

    /// The schema that it was read by.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// A sentence that says so, if its header names another schema or edition than it was read by.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// Its instances. The traits in [`ifc::prelude`](crate::ifc::prelude) work on them too.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Its instances, to edit.
    pub fn store_mut(&mut self) -> &mut Store {
        &mut self.store
    }

    /// Its instances alone, which a generated crate's `Model::from_store` can give their types.
    pub fn into_store(self) -> Store {
        self.store
    }

    /// A copy of it, which can be edited apart.
    pub fn duplicate(&self) -> Self {
        let Self { path, schema, store, note } = self;
        Self {
            path: path.clone(),
            schema: schema.clone(),
            store: store.clone(),
            note: note.clone(),
        }
    }

    /// A new GlobalId, from the host's randomness.
    pub fn new_global_id(&self) -> GlobalId {
        self.schema.schemas.host.random_uuid().into()
    }

    /// Carries it to another schema. Loss is no error: see [`MigrationReport::is_clean`].
    pub fn migrate(&self, target: &Schema) -> Result<(Self, MigrationReport)> {
        self.migrate_with(target, [])
    }

    /// As [`migrate`](Self::migrate), with mappings of your own. Of several, the last wins.
    pub fn migrate_with(
        &self,
        target: &Schema,
        mappings: impl IntoIterator<Item = Mapping>,
    ) -> Result<(Self, MigrationReport)> {
        self.ensure_is_complete()?;
        self.ensure_is_of_its_schema()?;
        let migrator = express_ifc::migration::migrator(self.schema.dictionary, target.dictionary);
        let migrator = mappings.into_iter().fold(migrator, |it, mapping| it.mapping(mapping));
        let mut migration = migrator.run(&self.store)?;
        header::name_edition(&mut migration.model, target);
        let (path, schema) = (self.path.clone(), target.clone());
        Ok((Self { path, schema, store: migration.model, note: None }, migration.report))
    }

    /// Forgets what could not be read, if `options` accept that loss.
    pub(crate) fn settled(mut self, options: &ReadOptions) -> Self {
        if options.discard_unreadable {
            self.store.discard_unreadable();
        }
        self
    }

    /// Fails if part of the file could not be read, and so would be missing from what is written.
    fn ensure_is_complete(&self) -> Result<()> {
        let remedy = match self.store.likely_encoding() {
            Some(_) => "`--encoding windows-1252` confirms the reading",
            None => "`--discard-unreadable` accepts the loss",
        };
        let complete = self.store.check_complete().map_err(Error::in_file(&self.path));
        complete.map_err(|error| error.within(format_args!("nothing was written ({remedy})")))
    }

    /// Fails if it was plainly read by the wrong schema.
    pub(crate) fn ensure_is_of_its_schema(&self) -> Result<()> {
        let unknown = self.store.iter().filter(|instance| instance.layout().0.is_empty()).count();
        if 2 * unknown > self.store.len() {
            let (name, all, schema) = (self.name(), self.store.len(), self.schema.name());
            fail!("{name}: {unknown} of its {all} instances are of no entity of {schema}");
        }
        Ok(())
    }
}
