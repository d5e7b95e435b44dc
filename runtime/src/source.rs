//! This crate's own files, so that a generated crate builds with no registry and no checkout.

macro_rules! files {
    ($($path:literal,)*) => { &[$((concat!("src/", $path), include_str!($path)),)* ("README.md", include_str!("../README.md"))] };
}

/// Each file's path and content, this one and the manifest excepted.
pub const FILES: &[(&str, &str)] = files![
    "atomic.rs",
    "dictionary/display.rs",
    "dictionary/encoding.rs",
    "dictionary/lookup.rs",
    "dictionary/mod.rs",
    "error.rs",
    "eval/aggregate.rs",
    "eval/arithmetic.rs",
    "eval/assign.rs",
    "eval/attribute.rs",
    "eval/code.rs",
    "eval/collection.rs",
    "eval/compare.rs",
    "eval/connectives.rs",
    "eval/construct.rs",
    "eval/context.rs",
    "eval/distinct.rs",
    "eval/effort.rs",
    "eval/format.rs",
    "eval/guard.rs",
    "eval/instance.rs",
    "eval/join.rs",
    "eval/keep.rs",
    "eval/mod.rs",
    "eval/number.rs",
    "eval/shortcuts.rs",
    "eval/stop.rs",
    "eval/text.rs",
    "eval/types.rs",
    "eval/val.rs",
    "lib.rs",
    "parallel.rs",
    "part21/encoding.rs",
    "part21/gzip.rs",
    "part21/header.rs",
    "part21/join.rs",
    "part21/lines.rs",
    "part21/mod.rs",
    "part21/names.rs",
    "part21/parser.rs",
    "part21/piece.rs",
    "part21/read.rs",
    "part21/recovery.rs",
    "part21/scan.rs",
    "part21/short_names.rs",
    "part21/sniff.rs",
    "part21/split.rs",
    "part21/string.rs",
    "part21/time_stamp.rs",
    "part21/tokens.rs",
    "part21/values.rs",
    "part21/write.rs",
    "removal/mod.rs",
    "removal/strip.rs",
    "removal/unused.rs",
    "store/builder.rs",
    "store/cell.rs",
    "store/census.rs",
    "store/computed.rs",
    "store/copy.rs",
    "store/direct.rs",
    "store/draft.rs",
    "store/edit.rs",
    "store/encode.rs",
    "store/export.rs",
    "store/ids.rs",
    "store/instance.rs",
    "store/logical.rs",
    "store/mod.rs",
    "store/referrers.rs",
    "store/shape.rs",
    "store/sources.rs",
    "store/syntax.rs",
    "store/transplant.rs",
    "store/value.rs",
    "suggest.rs",
    "text.rs",
    "typed/argument.rs",
    "typed/convert.rs",
    "typed/encoding.rs",
    "typed/field.rs",
    "typed/macros.rs",
    "typed/mod.rs",
    "typed/model.rs",
    "typed/reference.rs",
    "typed/row.rs",
    "typed/select.rs",
    "validate/checker.rs",
    "validate/cycles.rs",
    "validate/explain.rs",
    "validate/finding.rs",
    "validate/header.rs",
    "validate/interfaces.rs",
    "validate/json.rs",
    "validate/mod.rs",
    "validate/plan.rs",
    "validate/quick.rs",
    "validate/redeclared.rs",
    "validate/report.rs",
    "validate/supertypes.rs",
    "validate/unique.rs",
    "validate/values.rs",
];

/// The `[dependencies]` of the manifest.
pub const DEPENDENCIES: &str = "\
chardetng = \"1\"
encoding_rs = \"0.8\"
fast-float2 = \"0.2\"
flate2 = { version = \"1.1\", default-features = false, features = [\"zlib-rs\"], optional = true }
foldhash = \"0.2\"
itoa = \"1\"
memchr = \"2\"
ryu = \"1\"
serde = { version = \"1\", features = [\"derive\"], optional = true }
strsim = { version = \"0.11\", optional = true }
";

#[test]
fn nothing_is_left_out() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut folders = vec![root.join("src")];
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if !path.ends_with("source.rs") {
                assert!(
                    FILES.iter().any(|(listed, _)| root.join(listed) == path),
                    "{path:?} is not listed"
                );
            }
        }
    }
    assert!(include_str!("../Cargo.toml").contains(&format!("[dependencies]\n{DEPENDENCIES}\n")));
}
