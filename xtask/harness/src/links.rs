//! Follows the links of a site that expressc wrote.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::Path;

/// The values of the attribute `name`. Text on a page has its quotes escaped, so it gives none.
fn attributes<'p>(page: &'p str, name: &str) -> Vec<&'p str> {
    let start = format!(" {name}=\"");
    let values = page.split(&start).skip(1);
    values.filter_map(|rest| Some(rest.split_once('"')?.0)).collect()
}

/// How many links lead to the site itself, and those that lead to no file or to no id in one.
pub fn dead_links(folder: &Path) -> io::Result<(usize, Vec<String>)> {
    let mut files = HashMap::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let text = std::fs::read_to_string(entry.path())?;
        files.insert(entry.file_name().to_string_lossy().into_owned(), text);
    }
    let ids: HashMap<&str, HashSet<&str>> = files
        .iter()
        .map(|(name, text)| (&**name, attributes(text, "id").into_iter().collect()))
        .collect();
    let (mut count, mut dead) = (0, Vec::new());
    for (name, page) in files.iter().filter(|(name, _)| name.ends_with(".html")) {
        let links = [attributes(page, "href"), attributes(page, "src")].concat();
        for link in links.into_iter().filter(|link| !link.contains("://")) {
            let (file, id) = link.split_once('#').unwrap_or((link, ""));
            let target = ids.get(if file.is_empty() { &**name } else { file });
            count += 1;
            if !target.is_some_and(|ids| id.is_empty() || ids.contains(id)) {
                dead.push(format!("{name}: {link}"));
            }
        }
    }
    Ok((count, dead))
}

#[test]
fn a_missing_file_and_a_missing_id_are_found() {
    let folder = tempfile::tempdir().unwrap();
    let page = r##"<a id="x" href="#x"> <a href="a.html#y"> <a href="b.html">"##;
    std::fs::write(folder.path().join("a.html"), page).unwrap();
    let (count, dead) = dead_links(folder.path()).unwrap();
    assert_eq!((count, dead), (3, vec!["a.html: a.html#y".into(), "a.html: b.html".into()]));
}
