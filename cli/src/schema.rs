//! From a SCHEMA argument, or a file's header, to a schema.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, bail};
use express_codegen::{Compiled, Compiler, Source};
use express_runtime::Schema;
use express_schemas::{Entry, Finder, Lock};

static BUILT_IN: [(&str, &Schema); 2] =
    [("ifc4", &express_ifc4::SCHEMA), ("ifc4x3", &express_ifc4x3::SCHEMA)];

pub static LOCK: LazyLock<Lock> = LazyLock::new(Lock::built_in);

#[derive(Clone)]
pub enum Loaded {
    /// Its rules are in this program.
    BuiltIn(&'static Schema),
    Compiled(Arc<Compiled>),
}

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

fn built_in(name: &str) -> Option<&'static Schema> {
    BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, schema)| *schema)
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

/// The text that a SCHEMA argument stands for, and its entry if the lock pins it.
pub fn source(argument: &Path) -> Result<(Source, Option<&'static Entry>)> {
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
    let (mut compiler, mut main_entry) = (Compiler::new(), None);
    if let Some(base) = base {
        main_entry = named(base);
        compiler = match main_entry.and_then(|entry| built_in(&entry.name)).filter(|_| !needs_rules)
        {
            Some(schema) => compiler.base_dictionary(schema),
            None => {
                let text;
                (text, main_entry) = source(base)?;
                compiler.base_source(text)
            }
        };
    }
    for file in files {
        let (text, entry) = source(file)?;
        (compiler, main_entry) =
            (compiler.source(text), main_entry.or(entry.filter(|_| files.len() == 1)));
    }
    Ok(main_entry.iter().fold(compiler, |compiler, entry| entry.configure(compiler)))
}

impl Loaded {
    /// The schema of a `diff` or `show`. A page stands over `base`; a whole schema needs none.
    pub fn for_reference(argument: &Path, base: Option<&Path>) -> Result<Self> {
        if let Some(schema) = named(argument).and_then(|entry| built_in(&entry.name)) {
            return Ok(Self::BuiltIn(schema));
        }
        let parsed = base
            .map(|_| source(argument))
            .transpose()?
            .map(|(text, _)| express_parser::parse(&text));
        let needs_base = parsed.is_some_and(|parsed| {
            parsed.schemas.iter().all(|schema| !schema.interfaces.is_empty())
        });
        Ok(Self::Compiled(
            compiler(&[argument.to_owned()], base.filter(|_| needs_base), false)?.compile()?.into(),
        ))
    }

    /// The schema that `choice` names, if it names one.
    pub fn chosen(choice: &Choice, skipped: &[String], needs_rules: bool) -> Result<Option<Self>> {
        let entry = match choice.schema.as_slice() {
            [] => return Ok(None),
            [only] if choice.base.is_none() && skipped.is_empty() => {
                named(only).or_else(|| source(only).ok()?.1)
            }
            _ => None,
        };
        if let Some(schema) = entry.and_then(|entry| built_in(&entry.name)) {
            return Ok(Some(Self::BuiltIn(schema)));
        }
        let compiler =
            compiler(&choice.schema, choice.base.as_deref(), needs_rules)?.embed_rule_text(true);
        Ok(Some(Self::Compiled(
            skipped.iter().fold(compiler, Compiler::skip_rule).compile()?.into(),
        )))
    }

    /// The schema for a file with these names in FILE_SCHEMA. Only the lock's schemas can be picked so.
    pub fn for_header(names: &[String], needs_rules: bool) -> Result<Self> {
        if let Some((_, schema)) =
            BUILT_IN.iter().find(|(_, schema)| names.iter().any(|name| schema.reads(name)))
        {
            return Ok(Self::BuiltIn(schema));
        }
        if let Some(entry) = names.iter().find_map(|name| LOCK.for_file_schema(name)) {
            let compiler =
                entry.configure(Compiler::new().source(Finder::from_environment().find(entry)?));
            return Ok(Self::Compiled(compiler.embed_rule_text(needs_rules).compile()?.into()));
        }
        let Some(name) = names.first() else {
            bail!(
                "the header names no schema; pass `--schema` with one of {} or a .exp file",
                known_names()
            )
        };
        let shared = |entry: &Entry| {
            entry
                .schema
                .bytes()
                .zip(name.bytes())
                .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
                .count()
        };
        let nearest = LOCK
            .pinned()
            .max_by_key(|entry| (shared(entry), std::cmp::Reverse(entry.schema.len())))
            .filter(|entry| shared(entry) >= 4);
        let hint = nearest
            .map(|entry| format!(", or `--schema {}` for the nearest built-in one", entry.name))
            .unwrap_or_default();
        bail!("the schema {} is not built in; pass `--schema FILE.exp`{hint}", name.escape_debug())
    }

    pub fn dictionary(&self) -> &'static Schema {
        match self {
            Self::BuiltIn(schema) => schema,
            Self::Compiled(compiled) => compiled.dictionary(),
        }
    }

    /// Says so when a file that names `names` is read by another schema.
    pub fn note(&self, names: &[String]) -> Option<String> {
        let own = self.dictionary().name();
        let other =
            names.first().filter(|_| !names.iter().any(|name| name.eq_ignore_ascii_case(own)))?;
        Some(format!("the header names {}; it was read as {own}", other.escape_debug()))
    }
}
