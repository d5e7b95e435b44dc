//! From a SCHEMA argument, or a file's header, to a schema.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, bail};
use express_codegen::{Compiled, Compiler, Source};
use express_runtime::Schema;
use express_schemas::{Entry, Finder, Lock};

use crate::commands::tell;

static BUILT_IN: [(&str, &Schema); 2] =
    [("ifc4", &express_ifc4::SCHEMA), ("ifc4x3", &express_ifc4x3::SCHEMA)];

pub static LOCK: LazyLock<Lock> = LazyLock::new(Lock::built_in);

/// The folders of `--include`, which hold for every schema of the run.
static INCLUDED: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// A schema's text, and its entry if the lock pins it.
type Text = (Source, Option<&'static Entry>);

/// A schema whose rules run: compiled into this program, or else interpreted.
#[derive(Clone)]
pub struct Loaded(&'static Schema);

/// The options that name a schema for reading models.
#[derive(clap::Args)]
pub struct Choice {
    /// Read by this schema instead of the one that FILE_SCHEMA names; repeat it to join several files
    #[arg(long, value_name = "SCHEMA")]
    pub schema: Vec<PathBuf>,
    /// The schema whose declarations a page replaces or extends
    #[arg(long, value_name = "SCHEMA", requires = "schema")]
    pub base: Option<PathBuf>,
}

/// The options that leave code out of a schema.
#[derive(clap::Args, Default)]
pub struct Skips {
    /// Leave out a rule (Entity.Label), derived attribute or function; it is reported as unevaluated
    #[arg(long, value_name = "NAME")]
    skip_rule: Vec<String>,
    /// Leave out all such code that has an error
    #[arg(long)]
    skip_faulty_rules: bool,
}

impl Skips {
    pub fn apply(&self, compiler: Compiler) -> Compiler {
        let compiler = compiler.skip_faulty_rules(self.skip_faulty_rules);
        self.skip_rule.iter().fold(compiler, Compiler::skip_rule)
    }
}

pub fn include(folders: Vec<PathBuf>) {
    INCLUDED.get_or_init(|| folders);
}

fn built_in(entry: &Entry) -> Option<&'static Schema> {
    BUILT_IN.iter().find(|(name, _)| *name == entry.name).map(|(_, schema)| *schema)
}

/// The lock's entry that `argument` names, unless a file has that name.
fn named(argument: &Path) -> Option<&'static Entry> {
    let name = argument.to_str().filter(|_| !argument.is_file())?;
    LOCK.pinned()
        .find(|entry| entry.name.eq_ignore_ascii_case(name))
        .or_else(|| LOCK.for_file_schema(name))
}

fn known_names() -> String {
    LOCK.pinned().map(|entry| entry.name.as_str()).collect::<Vec<_>>().join(", ")
}

/// The text that a SCHEMA argument stands for. Each is read once, since it may be a pipe.
pub fn source(argument: &Path) -> Result<Text> {
    static READ: Mutex<BTreeMap<PathBuf, Text>> = Mutex::new(BTreeMap::new());
    let mut read = READ.lock().unwrap_or_else(PoisonError::into_inner);
    if !read.contains_key(argument) {
        read.insert(argument.to_owned(), read_source(argument)?);
    }
    Ok(read[argument].clone())
}

fn read_source(argument: &Path) -> Result<Text> {
    if let Some(entry) = named(argument) {
        return Ok((Finder::from_environment().find(entry)?, Some(entry)));
    }
    if argument.extension().is_none() && !argument.exists() {
        bail!("{} is no file and no built-in schema ({})", argument.display(), known_names());
    }
    let source = Source::read(argument).with_context(|| argument.display().to_string())?;
    let hash = Some(express_schemas::sha256(&source));
    Ok((source, LOCK.pinned().find(|entry| entry.sha256 == hash)))
}

/// A compiler for `files` over `base`. Without `needs_rules`, a built-in base works without its file.
pub fn compiler(files: &[PathBuf], base: Option<&Path>, needs_rules: bool) -> Result<Compiler> {
    let mut compiler =
        INCLUDED.get().into_iter().flatten().fold(Compiler::new(), Compiler::include);
    let mut pinned = base.and_then(named);
    if let Some(schema) = pinned.and_then(built_in).filter(|_| !needs_rules) {
        compiler = compiler.base_dictionary(schema);
    } else if let Some(base) = base {
        let (text, entry) = source(base)?;
        compiler = compiler.base_source(text);
        pinned = entry;
    }
    for file in files {
        let (text, entry) = source(file)?;
        compiler = compiler.source(text);
        pinned = pinned.or(entry.filter(|_| files.len() == 1));
    }
    Ok(match pinned {
        Some(entry) => entry.configure(compiler),
        None => LOCK.configure_copies(compiler),
    })
}

/// Says what an edited copy of an official schema has kept of the lock's entry.
pub fn tell_notes(compiled: &Compiled) {
    for note in compiled.notes() {
        tell(format_args!("note: {note}"));
    }
}

/// Tells this build of expressc from any other, even of the same version.
fn own_identity() -> Option<String> {
    let own = std::env::current_exe().and_then(std::fs::metadata).ok()?;
    Some(format!("{} {:?}", own.len(), own.modified().ok()?))
}

fn compile(compiler: &Compiler) -> Result<Compiled> {
    Ok(match express_schemas::cache_folder().zip(own_identity()) {
        Some((cache, identity)) => {
            let files = &express_runtime::files::Disk;
            let cache = express_codegen::internal::Cache {
                files,
                folder: &cache.join("checked"),
                program: &identity,
            };
            compiler.compile_cached(&compiler.read_sources(files)?, cache)?
        }
        None => compiler.compile()?,
    })
}

/// For a command that runs no rule, and so can do without the faulty ones.
fn compile_leniently(compiler: Compiler) -> Result<Compiled> {
    let compiled = compile(&compiler.skip_faulty_rules(true))?;
    if let [first, rest @ ..] = compiled.left_out().as_slice() {
        let more =
            if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        tell(format_args!(
            "warning: left out for errors, which `expressc check` shows: the code of {first}{more}"
        ));
    }
    Ok(compiled)
}

/// A page needs a base, and so does a schema that takes from another.
fn needs_base(text: &Source) -> bool {
    express_parser::parse(text).schemas.iter().all(|schema| !schema.interfaces.is_empty())
}

/// The pinned schema whose name begins most like `name`, if any begins like it at all.
fn nearest(name: &str) -> Option<&'static Entry> {
    let shared = |entry: &Entry| {
        let pairs = entry.schema.bytes().zip(name.bytes());
        pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    };
    LOCK.pinned()
        .filter(|entry| shared(entry) >= 4)
        .max_by_key(|entry| (shared(entry), entry.committed, Reverse(entry.schema.len())))
}

impl Loaded {
    fn interpreted(compiled: Compiled) -> Self {
        Self(express_interpreter::link(compiled))
    }

    /// The schema of a `diff` or `show`. A page stands over `base`; a whole schema needs none.
    pub fn for_reference(argument: &Path, base: Option<&Path>) -> Result<Self> {
        if let Some(schema) = named(argument).and_then(built_in) {
            return Ok(Self(schema));
        }
        let base = match base {
            Some(base) if needs_base(&source(argument)?.0) => Some(base),
            _ => None,
        };
        let compiler = compiler(&[argument.to_owned()], base, false)?;
        Ok(Self::interpreted(compile_leniently(compiler)?))
    }

    /// The schema that `choice` names, if it names one. A command that runs rules gives `skips`.
    pub fn chosen(choice: &Choice, skips: Option<&Skips>) -> Result<Option<Self>> {
        let is_whole = skips.is_none_or(|skips| skips.skip_rule.is_empty());
        let entry = match choice.schema.as_slice() {
            [] => return Ok(None),
            [only] if choice.base.is_none() && is_whole => match named(only) {
                Some(entry) => Some(entry),
                None => source(only)?.1,
            },
            _ => None,
        };
        if let Some(schema) = entry.and_then(built_in) {
            return Ok(Some(Self(schema)));
        }
        let compiler = compiler(&choice.schema, choice.base.as_deref(), skips.is_some())?;
        let compiled = match skips {
            Some(skips) => compile(&skips.apply(compiler)).inspect(tell_notes)?,
            None => compile_leniently(compiler)?,
        };
        Ok(Some(Self::interpreted(compiled)))
    }

    /// The schema for a file with these names in FILE_SCHEMA. Only the lock's schemas can be picked
    /// so, and their rules always run.
    pub fn for_header(names: &[String]) -> Result<Self> {
        for (_, schema) in BUILT_IN {
            if names.iter().any(|name| schema.reads(name)) {
                return Ok(Self(schema));
            }
        }
        if let Some(entry) = names.iter().find_map(|name| LOCK.for_file_schema(name)) {
            let text = Finder::from_environment().find(entry)?;
            let compiler = entry.configure(Compiler::new().source(text));
            return Ok(Self::interpreted(compile(&compiler)?));
        }
        let Some(name) = names.first() else {
            bail!(
                "the header names no schema; pass `--schema` with one of {} or a .exp file",
                known_names()
            )
        };
        let hint = nearest(name)
            .map(|entry| format!(", or `--schema {}` for the nearest built-in one", entry.name))
            .unwrap_or_default();
        bail!("the schema {} is not built in; pass `--schema FILE.exp`{hint}", name.escape_debug())
    }

    pub fn dictionary(&self) -> &'static Schema {
        self.0
    }

    /// Says so when a file that names `names` is read by another schema.
    pub fn note(&self, names: &[String]) -> Option<String> {
        let own = self.dictionary().name();
        let other =
            names.first().filter(|_| !names.iter().any(|name| name.eq_ignore_ascii_case(own)))?;
        Some(format!("the header names {}; it was read as {own}", other.escape_debug()))
    }
}
