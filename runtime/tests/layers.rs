//! The runtime's parts stand in an order, and none imports a higher one.

use std::fs;
use std::path::Path;

use express_runtime::files::{Disk, Files};

const ORDER: [&str; 7] = ["dictionary", "store", "part21", "eval", "validate", "removal", "typed"];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The part's name, and the names that the crate's root takes from it.
fn names_of<'r>(part: &'r str, root: &'r str) -> Vec<&'r str> {
    let start = format!("\npub use {part}::");
    let exports = root.split(&start).skip(1).map(|rest| rest.split(';').next().unwrap());
    exports.flat_map(words).chain([part]).collect()
}

/// The first name after each `crate::`, or all of those in its braces.
fn imports(source: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for rest in source.split("crate::").skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(words(list.split('}').next().unwrap())),
            None => names.extend(words(rest).next()),
        }
    }
    names
}

#[test]
fn no_part_imports_a_higher_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = fs::read_to_string(source.join("lib.rs")).unwrap();
    let mut files = 0;
    for (level, part) in ORDER.iter().enumerate() {
        let higher: Vec<&str> =
            ORDER[level + 1..].iter().flat_map(|part| names_of(part, &root)).collect();
        for path in <dyn Files>::walk(&Disk, &source.join(part), |_| true).into_iter().flatten() {
            let text = fs::read_to_string(&path).unwrap();
            let code: Vec<&str> =
                text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            for name in imports(&code.join("\n")) {
                assert!(!higher.contains(&name), "{path:?} imports {name}");
            }
            files += 1;
        }
    }
    assert!(files > 50, "only {files} files were read");
}
