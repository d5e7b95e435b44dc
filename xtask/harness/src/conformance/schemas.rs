//! `diff`, `show` and `check` on the official schemas and their pages.

use std::collections::BTreeSet;

use anyhow::Result;
use express_diff::Diff;
use serde_json::Value;

use super::{Run, items, text};

/// `kind path` of each change.
fn changes(run: &Run, arguments: &[&str]) -> Result<BTreeSet<String>> {
    let diff = run.json(&[&["diff", "--format", "json"], arguments].concat())?;
    let brief = |change: &Value| format!("{} {}", text(&change["kind"]), text(&change["path"]));
    Ok(items(&diff["changes"]).iter().map(brief).collect())
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    versions(run)?;
    change_logs(run)?;
    editions(run)?;
    let pump = run.json(&["show", "ifc4x3", "IfcPump", "--format", "json"])?;
    let groups = items(&pump["attributes"]).chunk_by(|a, b| a["declared_by"] == b["declared_by"]);
    let groups: Vec<usize> = groups.map(<[_]>::len).collect();
    let is_right = groups == [4, 7, 5, 5, 13, 1, 1, 1] && pump["attributes"][36]["position"] == 9;
    check!(run, is_right, "show gave the groups {groups:?}");
    for (file, slips) in [
        ("IFC4", ["IFCSWEPTDISCSOLID", "IFCTRANFORMERTYPE"]),
        ("IFC4X3_ADD2", ["IFCSWEPTDISCSOLID", "IFCCURVESEGMENT2D"]),
    ] {
        let said = run.expressc(&["check", &format!("schemas/{file}.exp")])?;
        let has_slips =
            slips.iter().all(|slip| said.errors.contains(&format!("`{slip}` names no")));
        check!(run, said.status == Some(0) && has_slips, "check {file} said: {}", said.errors);
    }
    Ok(())
}

fn versions(run: &mut Run) -> Result<()> {
    let expected: Value = serde_json::from_str(&run.read("expected/ifc4-to-ifc4x3.json")?)?;
    let found = changes(run, &["ifc4", "ifc4x3"])?;
    for (kind, paths) in entries(&expected["paths_by_kind"]) {
        let ours: BTreeSet<&str> =
            found.iter().filter_map(|change| change.strip_prefix(&format!("{kind} "))).collect();
        let theirs: BTreeSet<&str> = items(paths).iter().map(text).collect();
        check!(run, ours == theirs, "{kind} differs in {:?}", ours.symmetric_difference(&theirs));
    }
    let row_kinds = [
        "attribute-added",
        "attribute-removed",
        "attribute-renamed",
        "attribute-moved",
        "attribute-position",
        "attribute-made",
        "supertype-",
    ];
    let whole = Diff::new(&express_ifc4::SCHEMA, &express_ifc4x3::SCHEMA);
    for (key, kinds) in [
        ("supertype_changed", &["supertype-"][..]),
        ("abstract_changed", &["abstract-"]),
        ("attribute_row_changed", &row_kinds),
    ] {
        for (entity, sides) in entries(&expected[key]) {
            let log = whole.clone().for_entity(entity);
            let changes = log.iter().flat_map(Diff::changes);
            let relevant = changes.filter(|it| kinds.iter().any(|kind| it.kind.starts_with(kind)));
            let told: Vec<String> =
                relevant.map(|it| format!("{} {}", it.path, it.message)).collect();
            // Each attribute that only one row has must be named by a change.
            let [old, new] =
                [0, 1].map(|side| items(&sides[side]).iter().map(text).collect::<BTreeSet<&str>>());
            let is_named =
                |name: &&str| told.iter().any(|it| it.contains(name.trim_end_matches('?')));
            let is_explained = !told.is_empty() && old.symmetric_difference(&new).all(is_named);
            check!(run, is_explained, "{key} of {entity} is not explained");
        }
    }
    let [built_in, from_files] =
        [["ifc4", "ifc4x3"], ["schemas/IFC4.exp", "schemas/IFC4X3_ADD2.exp"]]
            .map(|[old, new]| run.json_lines(&["diff", old, new, "--format", "json"]));
    let is_same = built_in? == from_files?;
    check!(run, is_same, "the built-in schemas and their files give different diffs");
    println!("diff ifc4 ifc4x3: {} changes", found.len());
    Ok(())
}

fn change_logs(run: &mut Run) -> Result<()> {
    for (old, new, entity, change) in [
        ("ifc2x3", "ifc4", "IfcPump", "entity-added IfcPump"),
        ("ifc2x3", "ifc4", "IfcEngine", "entity-added IfcEngine"),
        ("ifc2x3", "ifc4", "IfcFlowStorageDevice", "attribute-made-optional IfcRoot.OwnerHistory"),
        ("ifc4", "ifc4x3", "IfcPump", "inverse-added IfcProduct.PositionedRelativeTo"),
    ] {
        let log = changes(run, &[old, new, "--entity", entity])?;
        check!(run, log.contains(change), "the log of {entity} lacks `{change}`");
    }
    for page in run.files(&["pages"])? {
        for base in ["ifc4x3", "schemas/IFC4X3_ADD2.exp"] {
            let found = changes(run, &[base, &page, "--base", base])?;
            check!(run, found.is_empty(), "{page} over {base} changes {found:?}");
        }
    }
    Ok(())
}

/// AP242's editions can be compared, and a file of each is read by its own, also as XML and after
/// a migration. They are told apart by how many entities they have.
fn editions(run: &mut Run) -> Result<()> {
    for pair in [["ap242", "ap242e3"], ["ap242e3", "ap242e4"]] {
        let found = changes(run, &pair)?;
        println!("diff {}: {} changes", pair.join(" "), found.len());
        check!(
            run,
            found.iter().any(|it| it.starts_with("entity-added")),
            "{pair:?} do not differ"
        );
    }
    let folder = tempfile::tempdir()?;
    let (xml, migrated) = (folder.path().join("a.xml"), folder.path().join("a.stp"));
    for (version, entities, has_note) in
        [(1, 1726, false), (3, 2140, true), (4, 2140, false), (5, 2407, false)]
    {
        // Some programs end the name with a point.
        let dot = if has_note { "." } else { "" };
        let text = format!(
            "ISO-10303-21;HEADER;FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF{dot} \
             {{ 1 0 10303 442 {version} 1 4 }}'));ENDSEC;DATA;#1=GROUP('g',$);ENDSEC;END-ISO-10303-21;"
        );
        let model = run.schemas.open(express_toolkit::Input::bytes("a.stp", text))?;
        model.save(&xml)?;
        model.migrate(model.schema())?.0.save(&migrated)?;
        let [xml, migrated] = [run.schemas.open(&xml)?, run.schemas.open(&migrated)?];
        let sizes = [&model, &xml, &migrated].map(|it| it.schema().dictionary().entities.len());
        let is_right = sizes == [entities; 3]
            && model.note().is_some_and(|it| it.contains("edition 3")) == has_note;
        check!(run, is_right, "version {version} of AP242: {sizes:?} entities, {:?}", model.note());
    }
    Ok(())
}
