//! The cache of checked schemas gives what a fresh compilation gives, whatever is in its folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use express_codegen::internal::Cache;
use express_codegen::{Compiled, Compiler, Error, Source};
use express_runtime::dictionary::{AttributeKind, FunctionId};
use express_runtime::files::Disk;

fn cached(compiler: &Compiler, folder: &Path, program: &str) -> Result<Compiled, Error> {
    let cache = Cache { files: &Disk, folder: folder.into(), program: program.into() };
    let sources = compiler.read_sources(&Disk)?;
    let hashes = [sources[0].text().to_owned()];
    compiler.compile_cached(&cache, (&["large.exp"], &hashes), || Ok(sources.into()))
}

/// `text`, with a remark that makes it worth keeping.
fn large(text: &str) -> Compiler {
    let padded = format!("{text}\n(* {} *)", "x".repeat(40_000));
    Compiler::new().source(Source::new("large.exp", &padded)).embed_rule_text(true)
}

fn shop(label: &str) -> Compiler {
    large(&format!(
        "SCHEMA shop; ENTITY item; n : REAL; WHERE {label} : n > 0; END_ENTITY; END_SCHEMA;"
    ))
}

fn only_file(folder: &Path) -> PathBuf {
    let files: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    assert_eq!(files.len(), 1, "{files:?}");
    files[0].clone()
}

/// Whether `work` leaves `file` as it is.
fn leaves(file: &Path, work: impl FnOnce()) -> bool {
    File::options().write(true).open(file).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    work();
    file.metadata().unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH
}

/// The fingerprint and the calls of each piece of code in the dictionary.
fn bodies(compiled: &Compiled) -> Vec<(u64, &'static [FunctionId])> {
    let schema = compiled.dictionary();
    let rules = (schema.entities.iter().map(|it| it.rules))
        .chain(schema.types.iter().map(|it| it.rules))
        .chain(schema.global_rules.iter().map(|it| it.rules));
    let derived = schema.attributes.iter().filter_map(|attribute| match attribute.kind {
        AttributeKind::Derived(formula) => Some(&formula.body),
        _ => None,
    });
    let all = rules.flatten().map(|it| &it.body).chain(schema.functions.iter().map(|it| &it.body));
    all.chain(derived).map(|body| (body.0, body.1)).collect()
}

#[test]
fn a_kept_schema_has_the_same_dictionary_and_code() {
    let cache = tempfile::tempdir().unwrap();
    let compiler = large(include_str!("../../schemas/example.exp"));
    let fresh = compiler.compile().unwrap();
    let bytes = |it: &Compiled| postcard::to_allocvec(it.code()).unwrap();
    cached(&compiler, cache.path(), "one").unwrap();
    assert!(leaves(&only_file(cache.path()), || {
        let kept = cached(&compiler, cache.path(), "one").unwrap();
        assert!(bytes(&kept) == bytes(&fresh));
        assert_eq!(bodies(&kept), bodies(&fresh));
    }));
}

#[test]
fn a_kept_schema_needs_no_source_and_knows_what_was_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let compiler = shop("paid").skip_rule("item.paid");
    cached(&compiler, folder.path(), "one").unwrap();
    let cache = Cache { files: &Disk, folder: folder.path().into(), program: "one".into() };
    let hashes = [compiler.read_sources(&Disk).unwrap()[0].text().to_owned()];
    let unread = || Err(Error::Usage("the source was asked for".into()));
    let kept = compiler.compile_cached(&cache, (&["large.exp"], &hashes), unread).unwrap();
    assert_eq!(kept.left_out(), ["item.paid"]);
}

#[test]
fn a_damaged_file_is_written_anew() {
    let cache = tempfile::tempdir().unwrap();
    cached(&shop("paid"), cache.path(), "one").unwrap();
    let file = only_file(cache.path());
    let whole = fs::read(&file).unwrap();
    let mut renamed = whole.clone();
    renamed[whole.windows(4).position(|bytes| bytes == b"paid").unwrap()] = b'l';
    for damaged in [&renamed, &whole[..whole.len() - 1], &whole[..32], &whole[..5], &[]] {
        fs::write(&file, damaged).unwrap();
        let compiled = cached(&shop("paid"), cache.path(), "one").unwrap();
        assert!(compiled.dictionary().has_rule("item.paid"));
        assert_eq!(fs::read(&file).unwrap(), whole);
    }
}

#[test]
fn another_text_or_program_replaces_the_file() {
    let cache = tempfile::tempdir().unwrap();
    cached(&shop("paid"), cache.path(), "one").unwrap();
    let edited = cached(&shop("sold"), cache.path(), "one").unwrap();
    assert!(edited.dictionary().has_rule("item.sold"));
    assert!(!leaves(&only_file(cache.path()), || {
        cached(&shop("sold"), cache.path(), "two").unwrap();
    }));
}

#[test]
fn options_apply_to_a_kept_schema() {
    let cache = tempfile::tempdir().unwrap();
    cached(&shop("paid"), cache.path(), "one").unwrap();
    let aliased = cached(&shop("paid").alias("store"), cache.path(), "one").unwrap();
    assert!(aliased.dictionary().reads("STORE"));
    assert!(cached(&shop("paid").skip_rule("item.none"), cache.path(), "one").is_err());
}

#[test]
fn a_folder_that_cannot_be_made_is_no_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let compiled = cached(&shop("paid"), &file.path().join("cache"), "one").unwrap();
    assert!(compiled.dictionary().has_rule("item.paid"));
}
