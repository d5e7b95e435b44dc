//! Copies of our own crates, which let a generated crate build where it stands.

use express_runtime::source::{CrateSource, Dir};

use super::Files;

/// The files of a copy of `source`, for the crate `package`, by their paths in that crate's folder.
///
/// A copy has a package name of its own, so that two in one build do not collide. `ours` are the
/// lines of its manifest for the other copies that it needs.
pub(super) fn files(source: &CrateSource, package: &str, ours: &str) -> Files {
    let folder = source.name.trim_start_matches("express-");
    let original: toml::Table = source.manifest.parse().expect("cargo has read this manifest");
    let table = |key| original.get(key).and_then(toml::Value::as_table).into_iter().flatten();
    let line = |(name, value): (&String, &toml::Value)| format!("{name} = {value}\n");
    let features: String = table("features").map(line).collect();
    let others = table("dependencies").filter(|(name, _)| !name.starts_with("express-"));
    let others: String = others.map(line).collect();
    let manifest = format!(
        "[package]\nname = \"{package}-{folder}\"\nversion = \"{}\"\nedition = \"2024\"\nlicense = \"{}\"\n\n\
         [lib]\nname = \"{}\"\ndoctest = false\ntest = false\n\n\
         [features]\n{features}\n[dependencies]\n{ours}{others}",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_LICENSE"),
        source.name.replace('-', "_"),
    );
    let mut files = vec![("Cargo.toml".to_owned(), manifest.as_str())];
    files.extend(source.files.iter().map(|&(path, text)| (path.to_owned(), text)));
    let mut open: Vec<&Dir<'_>> = source.code.into_iter().collect();
    while let Some(dir) = open.pop() {
        open.extend(dir.dirs());
        for file in dir.files().filter(|file| file.path().extension().is_some_and(|it| it == "rs"))
        {
            let path = file.path().to_string_lossy().replace('\\', "/");
            files.push((format!("src/{path}"), file.contents_utf8().unwrap_or_default()));
        }
    }
    let placed =
        |(path, text): (String, &str)| (format!("{folder}/{path}"), text.replace("\r\n", "\n"));
    files.into_iter().map(placed).collect()
}
