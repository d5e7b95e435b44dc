//! Every model and every schema, written and read again.

use anyhow::Result;
use express_codegen::Compiler;
use express_diff::Diff;
use express_parser::ast::Schema;
use express_parser::{Source, parse};
use express_runtime::{Instance, Store};

use super::{Run, reread, written};

/// Ids, entities and values, with reals in a form that tells any two bit patterns apart.
fn content(store: &Store) -> Vec<String> {
    let line = |it: Instance<'_>| format!("{it:?} {:?}", it.values().collect::<Vec<_>>());
    store.iter().map(line).collect()
}

fn print_schema(run: &mut Run, file: &str) -> Result<()> {
    let printed = |all: &[Schema]| {
        Source::new(file, &all.iter().map(ToString::to_string).collect::<String>())
    };
    let source = Source::read(run.data.join(file))?;
    let mut parsed = parse(&source);
    let again = parse(&printed(&parsed.schemas));
    let is_same =
        parsed.errors.is_empty() && again.errors.is_empty() && again.schemas == parsed.schemas;
    check!(run, is_same, "{file} does not survive printing");
    if !file.contains("short-form") {
        // In reverse order, a schema has not changed.
        parsed.schemas.iter_mut().for_each(|schema| schema.declarations.reverse());
        let [old, new] =
            [source, printed(&parsed.schemas)].map(|it| Compiler::new().source(it).compile());
        let diff = Diff::new(old?.dictionary(), new?.dictionary());
        check!(run, diff.changes().is_empty(), "{file} differs from itself: {diff}");
    }
    Ok(())
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    for file in run.files(&["schemas"])?.iter().filter(|file| file.ends_with(".exp")) {
        print_schema(run, file)?;
    }
    let files = run.files(&["models", "conformance"])?;
    for file in &files {
        let first = run.open(file)?;
        let second = reread(&first)?;
        let is_same = content(&first) == content(&second) && written(&first)? == written(&second)?;
        check!(run, is_same, "{file} does not survive a round trip");
    }
    println!("round trips: {} models", files.len());
    Ok(())
}
