//! `cargo xtask regen`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use express_codegen::internal::{Changes, Runtime};
use express_codegen::{Compiled, Compiler, Error, Source};
use express_runtime::dictionary::{AttributeKind, Constraint, FunctionKind, Schema};
use express_schemas::{Entry, Finder, Lock, sha256};

use crate::workspace::{self, replace};

#[derive(clap::Args)]
pub struct Options {
    /// Schemas of the lock; all that have a crate, if none is named
    names: Vec<String>,
    /// Write nothing; fail if a crate is stale or a schema is missing
    #[arg(long)]
    check: bool,
    /// Only the types of the property sets
    #[arg(long, conflicts_with = "update")]
    sets: bool,
    /// Pin FILE as the schema NAME, regenerate, and print what changed
    #[arg(long, num_args = 2, value_names = ["NAME", "FILE"], conflicts_with_all = ["names", "check"])]
    update: Vec<PathBuf>,
    /// With --update: where the new file can be downloaded
    #[arg(long, requires = "update")]
    url: Vec<String>,
}

fn schemas_folder() -> PathBuf {
    workspace::root().join("schemas")
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let path = schemas_folder().join("lock.toml");
    let read = || anyhow::Ok(Lock::parse(Source::read(&path)?.text())?);
    let lock = read().with_context(|| path.display().to_string())?;
    let finder = Finder { read_only: options.check, ..Finder::from_environment() };
    let outcome = match options.update.as_slice() {
        [name, file] => {
            update(lock, &finder, &name.to_string_lossy(), file, &options.url).map(|()| true)
        }
        _ if options.sets => crate::regen_sets::run(&lock, &finder, &options.names, options.check),
        _ => regenerate(&lock, &finder, options).and_then(|is_fine| {
            Ok(crate::regen_sets::run(&lock, &finder, &options.names, options.check)? && is_fine)
        }),
    };
    match outcome {
        Err(error) if matches!(error.downcast_ref(), Some(Error::Schema(_))) => {
            eprintln!("{error}\n\nThe schema has errors, so its crate was not changed.")
        }
        Err(error) => return Err(error),
        Ok(true) => return Ok(ExitCode::SUCCESS),
        Ok(false) => {}
    }
    Ok(ExitCode::FAILURE)
}

fn compile(entry: &Entry, source: Source) -> Result<Compiled, Error> {
    // Only a schema of our own may be reproduced.
    entry
        .configure(Compiler::new().source(source))
        .embed_rule_text(entry.sha256.is_none())
        .without_remarks()
        .xml_support(express_codegen::internal::XmlSupport::Workspace)
        .compile()
}

/// The crate of a schema, and for an official one its types in the Python package.
fn plan(entry: &Entry, compiled: &Compiled) -> Result<Vec<Changes>, Error> {
    let (root, name) = (workspace::root(), &entry.name);
    let folder = root.join("generated").join(name);
    let mut changes =
        vec![compiled.plan_crate(&format!("express-{name}"), &folder, &Runtime::Workspace)?];
    if entry.sha256.is_some() {
        let module = name.replace('-', "_");
        changes.push(compiled.plan_python(Some(&module), &root.join("python/expressc"))?.1);
    }
    Ok(changes)
}

fn paths(changes: &[Changes]) -> Vec<&str> {
    changes.iter().flat_map(Changes::paths).collect()
}

/// False if something is stale, or missing where it may not be.
fn regenerate(lock: &Lock, finder: &Finder, options: &Options) -> Result<bool> {
    let named = |name: &String| match lock.get(name) {
        Some(entry) if entry.committed => Ok(entry),
        Some(_) => bail!(
            "{name} has no committed crate; `expressc generate {name} --name CRATE --out DIR` makes one for your own use"
        ),
        None => bail!(
            "the lock has no schema {name}; it has {}",
            lock.entries.iter().map(|entry| entry.name.as_str()).collect::<Vec<_>>().join(", ")
        ),
    };
    let entries: Vec<&Entry> = match options.names.as_slice() {
        [] => lock.entries.iter().filter(|entry| entry.committed).collect(),
        names => names.iter().map(named).collect::<Result<_>>()?,
    };
    let mut is_fine = true;
    for entry in entries {
        let (name, own) = (&entry.name, schemas_folder().join(&entry.file));
        let source = match entry.sha256.as_ref().map(|_| finder.find(entry)) {
            None => Source::read(&own).with_context(|| own.display().to_string())?,
            Some(Ok(source)) => source,
            Some(Err(missing)) => {
                let may_skip = options.names.is_empty() && !options.check && !missing.is_mismatch;
                eprintln!("{name}: {}: {missing}", if may_skip { "skipped" } else { "failed" });
                is_fine &= may_skip;
                continue;
            }
        };
        let compiled = compile(entry, source)?;
        let changes = plan(entry, &compiled)?;
        let contents = contents(compiled.dictionary());
        let write = || Ok(changes.iter().try_for_each(Changes::apply)?);
        is_fine &= settle(name, &paths(&changes), &contents, options.check, write)?;
    }
    Ok(is_fine)
}

/// Calls `write` if any files are `stale`, unless this is only a check. False if they stay stale.
pub fn settle(
    name: &str,
    stale: &[&str],
    contents: &str,
    is_check: bool,
    write: impl FnOnce() -> Result<()>,
) -> Result<bool> {
    match stale {
        [] => println!("{name}: up to date ({contents})"),
        [first, others @ ..] if is_check => {
            let more = others.len();
            eprintln!(
                "{name}: stale: {first} and {more} more files differ; run `cargo xtask regen`"
            );
            return Ok(false);
        }
        _ => {
            write()?;
            println!("{name}: {} files changed ({contents})", stale.len());
        }
    }
    Ok(true)
}

fn contents(schema: &Schema) -> String {
    let has_one_of = |constraints: &[Constraint]| {
        constraints.iter().any(|constraint| schema.constraint_text(constraint).contains("ONEOF ("))
    };
    let functions = schema.functions.iter().filter(|it| it.kind == FunctionKind::Function);
    let derived =
        schema.attributes.iter().filter(|it| matches!(it.kind, AttributeKind::Derived(_)));
    let counts = [
        (schema.entities.len(), "entities"),
        (schema.types.len(), "types"),
        (schema.entities.iter().filter(|entity| has_one_of(entity.constraints)).count(), "ONEOFs"),
        (schema.entities.iter().map(|entity| entity.rules.len()).sum(), "entity rules"),
        (schema.types.iter().map(|ty| ty.rules.len()).sum(), "type rules"),
        (schema.global_rules.len(), "global rules"),
        (functions.count(), "functions"),
        (derived.count(), "derived"),
    ];
    counts.map(|(count, what)| format!("{count} {what}")).join(", ")
}

/// Everything that can fail on the new schema happens before the first write.
fn update(mut lock: Lock, finder: &Finder, name: &str, file: &Path, urls: &[String]) -> Result<()> {
    let source = Source::read(file).with_context(|| file.display().to_string())?;
    let old = lock.get(name).cloned();
    let mut entry = old.clone().unwrap_or_else(|| Entry {
        name: name.to_owned(),
        committed: true,
        sha256: Some(String::new()),
        ..Entry::default()
    });
    if let Some(pin) = &mut entry.sha256 {
        // The old addresses serve the old file.
        if *pin != sha256(&source) || !urls.is_empty() {
            entry.file = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
            entry.urls = urls.to_vec();
        }
        *pin = sha256(&source);
    }
    entry.check()?;
    let declared = Compiler::new().source(source.clone()).compile()?.dictionary();
    entry.schema = declared.name().to_owned();
    entry.acyclic.retain(|path| {
        declared.has_rule(path) || {
            eprintln!("{path} is no longer declared there, so it leaves `acyclic` in the lock");
            false
        }
    });
    let old_name = old.iter().map(|old| old.schema.clone());
    entry.aliases.extend(old_name.filter(|old| !old.eq_ignore_ascii_case(&entry.schema)));
    let compiled = compile(&entry, source.clone())?;
    let changes = if entry.committed { plan(&entry, &compiled)? } else { Vec::new() };
    // The old crate must still be in place, to be compiled into the comparison.
    if let Some(old) = &old {
        let mut command = workspace::cargo_run(if old.committed { "harness" } else { "expressc" });
        if workspace::exit_code(command.arg("diff").arg(&old.name).arg(file))? != ExitCode::SUCCESS
        {
            eprintln!("{name}: the old version could not be compared; the update goes on");
        }
    }
    match entry.sha256 {
        Some(_) => finder.keep(&source).context("could not put the schema into the cache")?,
        None => replace(&schemas_folder().join(&entry.file), source.text())?,
    }
    changes.iter().try_for_each(Changes::apply)?;
    let changed = paths(&changes).len();
    println!("{}: now {}; {changed} files changed", entry.name, entry.schema);
    match lock.entries.iter_mut().find(|known| known.name == entry.name) {
        Some(known) => *known = entry,
        None => lock.entries.push(entry),
    }
    replace(&schemas_folder().join("lock.toml"), &lock.to_text())
}
