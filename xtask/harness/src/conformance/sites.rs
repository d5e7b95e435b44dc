//! The reference pages of the large schemas.

use anyhow::Result;

use super::Run;

pub(super) fn run(run: &mut Run) -> Result<()> {
    let described = ["ifc4x3", "--descriptions", "descriptions/ifc4x3"];
    let with_view = ["ifc4", "--mvd", "concepts/IFC4_ADD2.mvdxml"];
    for arguments in [&described[..], &with_view, &["ap242"]] {
        let (schema, folder) = (arguments[0], tempfile::tempdir()?);
        let output = folder.path().to_string_lossy();
        let said = run.expressc(&[&["doc", "-o", &output], arguments].concat())?;
        check!(
            run,
            said.status == Some(0) && said.errors.is_empty(),
            "doc {schema}: {}",
            said.errors
        );
        let (links, dead) = harness::dead_links(folder.path())?;
        println!("The site of {schema} has {links} links, and {} are dead.", dead.len());
        check!(run, links > 0 && dead.is_empty(), "doc {schema}: {:?} is dead", dead.first());
        let has_page = |name: &str| folder.path().join(format!("{name}.html")).is_file();
        let missing = run.schema(schema)?.entities.iter().find(|entity| !has_page(entity.name));
        check!(run, missing.is_none(), "doc {schema}: no page for {:?}", missing.map(|it| it.name));
    }
    Ok(())
}
