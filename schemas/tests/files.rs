//! Pinned files that are not schemas.

use std::fs;

use express_codegen::Source;
use express_schemas::{Finder, Lock, sha256};

fn lock_text(file: &str) -> String {
    let hash = sha256(&Source::new("sets.ifc", "one\ntwo\n"));
    format!("version = 1\n[[file]]\nname = \"sets\"\nfile = \"{file}\"\nsha256 = \"{hash}\"\n")
}

#[test]
fn a_file_is_found_by_its_hash() {
    let folder = tempfile::tempdir().unwrap();
    let finder = Finder { folder: Some(folder.path().into()), offline: true, ..Finder::default() };
    let lock = Lock::parse(&lock_text("sets.ifc")).unwrap();
    let pinned = lock.file("SETS").unwrap();

    let missing = finder.find_bytes(pinned, "schemas").unwrap_err();
    assert!(missing.to_string().starts_with("the file sets is not at hand"), "{missing}");
    fs::write(folder.path().join("sets.ifc"), "another").unwrap();
    assert!(finder.find_bytes(pinned, "schemas").unwrap_err().is_mismatch);
    fs::write(folder.path().join("sets.ifc"), "one\r\ntwo\r\n").unwrap();
    assert_eq!(finder.find_bytes(pinned, "schemas").unwrap(), b"one\r\ntwo\r\n");
}

#[test]
fn a_lock_opens_with_or_without_files() {
    let without = Lock::parse("version = 1\n").unwrap();
    assert!(without.file("sets").is_none());
    assert!(!without.to_text().contains("file"));
    let with = Lock::parse(&lock_text("sets.ifc")).unwrap();
    assert_eq!(Lock::parse(&with.to_text()).unwrap(), with);
}

#[test]
fn a_file_cannot_name_another_folder() {
    let error = Lock::parse(&lock_text("../sets.ifc")).unwrap_err();
    assert!(error.to_string().starts_with("file \"sets\""), "{error}");
}
