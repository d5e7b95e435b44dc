//! Finds, in folders, the schemas that others take from.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use express_parser::Source;
use express_runtime::files::{Files, has_extension};

use crate::Error;

/// Adds to `sources` each file of `folders` that has a schema which they take from, at any remove.
/// The first folder that has a schema wins. A schema that none has is left for the resolver to report.
pub(crate) fn add_needed(
    sources: &mut Vec<Source>,
    files: &dyn Files,
    folders: &[PathBuf],
) -> Result<(), Error> {
    let mut candidates = HashMap::new();
    for folder in folders {
        index(files, folder, &mut candidates)?;
    }
    let mut names = Names::default();
    sources.iter().for_each(|source| names.add(source));
    while let Some(name) = names.wanted.pop() {
        for path in candidates.remove(&name).unwrap_or_default() {
            if names.declared.contains(&name) {
                break;
            }
            let source = Source::read_from(files, &path).map_err(Error::io(&path))?;
            let parsed = express_parser::parse(&source);
            let has_it = parsed.schemas.iter().any(|it| it.name.node.eq_ignore_ascii_case(&name));
            if has_it {
                names.add(&source);
                sources.push(source);
            }
        }
    }
    Ok(())
}

/// Names of schemas, in lower case.
#[derive(Default)]
struct Names {
    declared: HashSet<String>,
    wanted: Vec<String>,
}

impl Names {
    fn add(&mut self, source: &Source) {
        for schema in express_parser::parse(source).schemas {
            self.declared.insert(schema.name.node.to_ascii_lowercase());
            let taken = schema.interfaces.iter().map(|from| from.schema.node.to_ascii_lowercase());
            self.wanted.extend(taken);
        }
    }
}

/// Notes each `.exp` file under `folder` by every word that follows SCHEMA in it. Libraries of
/// schemas are large and do not name files after them, so only such candidates are parsed.
fn index(
    files: &dyn Files,
    folder: &Path,
    candidates: &mut HashMap<String, Vec<PathBuf>>,
) -> Result<(), Error> {
    let paths = files.walk(folder, |_| true).map_err(Error::io(folder))?;
    for path in paths.iter().filter(|path| has_extension(path, &["exp"]) && files.is_file(path)) {
        let source = Source::read_from(files, path).map_err(Error::io(path))?;
        for name in words_after_schema(source.text()) {
            candidates.entry(name).or_default().push(path.clone());
        }
    }
    Ok(())
}

fn words_after_schema(text: &str) -> HashSet<String> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let words = words.filter(|word| !word.is_empty());
    let pairs = words.clone().zip(words.skip(1));
    let named = pairs.filter(|(word, _)| word.eq_ignore_ascii_case("schema"));
    named.map(|(_, name)| name.to_ascii_lowercase()).collect()
}
