//! Where schemas come from.

mod check;
mod described;
mod generate;
mod load;
mod rules;
mod site;
mod spec;
mod text;

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use express_codegen::internal::Cache;
use express_runtime::ShortNames;
use express_runtime::files::Files;
use express_schemas::Finder;

use crate::{Dictionary, Error, Host, Input, Notice, Result, System};
pub use generate::CrateOptions;
pub use site::SiteOptions;
pub use spec::SchemaSpec;
pub(crate) use text::{LOCK, Network};

/// The largest mapping, model view, configuration or table of short names.
const SIDE_FILE_LIMIT_IN_MIB: u64 = 64;

/// The schemas that are built in, from the oldest to the newest.
pub(crate) static BUILT_IN: [Dictionary; 2] = [&express_ifc4::SCHEMA, &express_ifc4x3::SCHEMA];

/// Finds schemas, and opens models by them. All work starts here.
///
/// A schema is compiled when it is first asked for. This value and its clones remember it, and its
/// memory is never freed, so make one `Schemas` and keep it.
///
/// ```
/// use express_toolkit::{SchemaSpec, Schemas};
///
/// let text = "SCHEMA shop; ENTITY item; price : REAL; END_ENTITY; END_SCHEMA;";
/// let schemas = Schemas::standard().with(SchemaSpec::text("shop.exp", text))?;
/// assert_eq!(schemas.get("shop")?.name(), "shop");
/// assert_eq!(schemas.get("ifc4x3")?.name(), "IFC4X3_ADD2");
/// # Ok::<(), express_toolkit::Error>(())
/// ```
#[derive(Clone)]
pub struct Schemas {
    pub(crate) host: Arc<dyn Host>,
    finder: Finder,
    cache: Option<PathBuf>,
    included: Vec<PathBuf>,
    /// Those given to [`with`](Self::with), the latest first.
    own: Vec<(SchemaSpec, Dictionary)>,
    jobs: usize,
    listener: Arc<dyn Fn(&Notice) + Send + Sync>,
    memory: Arc<Memory>,
}

/// What is made only once. Each key says all that its value depends on.
#[derive(Default)]
pub(crate) struct Memory {
    dictionaries: Mutex<HashMap<String, Dictionary>>,
    rules: Mutex<HashMap<String, rules::LinkedRules>>,
    /// The content of pipes, which cannot be read again.
    streams: Mutex<HashMap<PathBuf, text::Text>>,
    short_names: Mutex<HashMap<Vec<u8>, &'static ShortNames>>,
}

impl Schemas {
    /// The schemas that `expressc` has: built in, or pinned and then found on this machine or
    /// downloaded, as `EXPRESS_SCHEMA_DIR`, `EXPRESS_CACHE_DIR` and `EXPRESS_OFFLINE` say.
    pub fn standard() -> Self {
        Self::standard_on(System)
    }

    /// As [`standard`](Self::standard), with a host of your own.
    pub fn standard_on(host: impl Host + 'static) -> Self {
        let schemas = Self { finder: Finder::from_environment(), ..Self::new(host) };
        express_schemas::cache_folder().into_iter().fold(schemas, Self::cache_folder)
    }

    /// The built-in schemas, and those that `host` can supply. The environment is not read.
    pub fn new(host: impl Host + 'static) -> Self {
        Self {
            host: Arc::new(host),
            finder: Finder::default(),
            cache: None,
            included: Vec::new(),
            own: Vec::new(),
            jobs: 0,
            listener: Arc::new(|_| {}),
            memory: Arc::default(),
        }
    }

    /// Compiles a schema of your own now. From then on it can be asked for by its name, and a
    /// model whose header names it is read by it.
    pub fn with(mut self, spec: impl Into<SchemaSpec>) -> Result<Self> {
        let schema = self.get(spec)?;
        self.own.insert(0, (schema.spec, schema.dictionary));
        Ok(self)
    }

    /// Looks under `folder` for the schemas that a schema takes from with USE or REFERENCE.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.included.push(folder.into());
        self
    }

    /// Looks in `folder` for the pinned schemas before it downloads one.
    pub fn schema_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.finder.folder = Some(folder.into());
        self
    }

    /// Keeps downloaded and checked schemas in `folder`, for later runs.
    pub fn cache_folder(mut self, folder: impl AsRef<Path>) -> Self {
        self.finder.cache = Some(folder.as_ref().join("schemas"));
        Self { cache: Some(folder.as_ref().to_owned()), ..self }
    }

    /// The part of the cache that has this name, if there is a cache.
    pub(crate) fn cached(&self, name: &str) -> Option<Cache<'_>> {
        let folder = self.cache.as_ref()?.join(name);
        Some(Cache { files: self.files(), folder, program: self.host.build_id()? })
    }

    /// The text that `make` gives, from the cache if an earlier run made it from the same `inputs`.
    pub(crate) fn cached_text<E>(
        &self,
        (part, name): (&str, &str),
        inputs: &str,
        make: impl FnOnce() -> Result<String, E>,
    ) -> Result<String, E> {
        let Some(slot) = self.cached(part).map(|cache| cache.slot(name, inputs)) else {
            return make();
        };
        let kept = slot.load().and_then(|bytes| String::from_utf8(bytes).ok());
        kept.map_or_else(|| make().inspect(|text| slot.store(text.as_bytes())), Ok)
    }

    /// Forbids downloads, or allows them.
    pub fn offline(mut self, is_offline: bool) -> Self {
        self.finder.offline = is_offline;
        self
    }

    /// Reads and validates on at most `jobs` threads. With 0, the host decides.
    pub fn jobs(self, jobs: usize) -> Self {
        Self { jobs, ..self }
    }

    /// Calls `listener` with each warning or note. Without one, they are dropped.
    pub fn on_notice(self, listener: impl Fn(&Notice) + Send + Sync + 'static) -> Self {
        Self { listener: Arc::new(listener), ..self }
    }

    /// Reads a table of short entity names, for [`ReadOptions`](crate::ReadOptions).
    pub fn short_names(&self, input: impl Into<Input>) -> Result<&'static ShortNames> {
        let (name, bytes) = self.read_side_file(input.into())?;
        let table = ShortNames::parse(&bytes).map_err(Error::in_file(&name))?;
        let mut known = crate::lock(&self.memory.short_names);
        Ok(known.entry(bytes).or_insert_with(|| Box::leak(Box::new(table))))
    }

    /// Writes a result, such as an XSD, to a file that keeps its old content unless all goes well.
    pub fn save_text(&self, path: impl AsRef<Path>, text: &str) -> Result<()> {
        let saved = self.files().replace(path.as_ref(), &mut |out| out.write_all(text.as_bytes()));
        saved.map_err(Error::in_file(path.as_ref()))
    }

    /// Its name and its content.
    pub(crate) fn read_side_file(&self, input: Input) -> Result<(PathBuf, Vec<u8>)> {
        self.read_up_to(input, SIDE_FILE_LIMIT_IN_MIB)
    }

    /// As [`read_side_file`](Self::read_side_file), for a kind of file with a limit of its own.
    pub(crate) fn read_up_to(&self, input: Input, limit_in_mib: u64) -> Result<(PathBuf, Vec<u8>)> {
        let name = input.name.clone();
        let bytes = input.read(self.files(), limit_in_mib).map_err(Error::in_file(&name))?;
        Ok((name, bytes))
    }

    pub(crate) fn files(&self) -> &dyn Files {
        self.host.files()
    }

    pub(crate) fn threads(&self) -> usize {
        if self.jobs == 0 { self.host.threads().max(1) } else { self.jobs }
    }

    pub(crate) fn warn(&self, message: impl Display) {
        (self.listener)(&Notice { is_warning: true, message: message.to_string() });
    }

    pub(crate) fn note(&self, message: impl Display) {
        (self.listener)(&Notice { is_warning: false, message: message.to_string() });
    }
}

impl fmt::Debug for Schemas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schemas").field("finder", &self.finder).finish_non_exhaustive()
    }
}
