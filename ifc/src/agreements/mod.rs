//! buildingSMART's normative rules: what IFC says only in prose, and what its users have agreed on.
//!
//! Most are written in EXPRESS, in the folder `agreements`, and the toolkit compiles those. The ones
//! here need arithmetic, a table, the header or a walk over the whole model.

mod deprecated;
mod geometry;
mod groups;
mod orphans;
mod scan;
mod units;

use express_runtime::{Finding, FindingKind, Instance, Schema, Store, Value};

use crate::GlobalIds;

/// The codes of the rules that a model must follow.
#[rustfmt::skip]
pub const REQUIREMENTS: [&str; 54] = [
    "ALB002", "ALB003", "ALB004", "ALB012", "ALB015", "ALB021", "ALB022", "ALB023", "ALB030",
    "ALB031", "ALB032", "ALS004", "ALS005", "ALS006", "ALS007", "ALS008", "ALS010", "ALS011",
    "ALS012", "ALS015", "BBX001", "BLT001", "BLT002", "BRP002", "BRP003", "GEM001", "GEM002",
    "GEM003", "GEM004", "GEM011", "GEM111", "GEM112", "GEM113", "GRF001", "GRF006", "GRF008",
    "GRP001", "IFC101", "IFC102", "MPD001", "OJP001", "OJT001", "PJS001", "PJS002", "PJS003",
    "PSE001", "QTY001", "SPS001", "SPS002", "SPS003", "SPS005", "SPS007", "SWE001", "SWE002",
];

/// The codes of the industry practices, whose findings are warnings.
#[rustfmt::skip]
pub const PRACTICES: [&str; 9] = [
    "ALB010", "BLT003", "GEM051", "GEM052", "GRF003", "IFC106", "PJS101", "PSE002", "SPS008",
];

const OFFICIAL_SCHEMAS: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];

/// The versions of IFC that the rules tell apart. IFC4X1 and IFC4X2 count as IFC4.
#[derive(Clone, Copy, PartialEq)]
enum Version {
    Ifc2x3,
    Ifc4,
    Ifc4x3,
}

impl Version {
    /// By what it declares, so that an edited copy under another name is known too.
    fn of(schema: &Schema) -> Self {
        if schema.find_entity("IfcRigidOperation").is_some() {
            Self::Ifc4x3
        } else if schema.find_entity("IfcContext").is_some() {
            Self::Ifc4
        } else {
            Self::Ifc2x3
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Ifc2x3 => "IFC2X3",
            Self::Ifc4 => "IFC4",
            Self::Ifc4x3 => "IFC4X3",
        }
    }
}

/// The name and the text of each file of rules for `schema`, which is a version of IFC.
pub fn files(schema: &Schema) -> Vec<(&'static str, &'static str)> {
    macro_rules! files {
        ($($name:literal),*) => {
            vec![$(($name, include_str!(concat!("../../agreements/", $name)))),*]
        };
    }
    let of_version = match Version::of(schema) {
        Version::Ifc2x3 => files!["ifc2x3.exp", "placements.exp"],
        Version::Ifc4 => files!["since_ifc4.exp", "ifc4.exp", "placements.exp"],
        Version::Ifc4x3 => files!["since_ifc4.exp", "georeferencing.exp", "alignments.exp"],
    };
    [files!["structure.exp", "shapes.exp"], of_version].concat()
}

/// The code that the name of a rule begins with.
pub fn code_of(rule: &str) -> &str {
    rule.split_once('.').map_or(rule, |(code, _)| code)
}

/// Whether a `rule` from the [`files`] is meant for `model`. One is only for a certain model view.
pub fn applies(rule: &str, model: &Store) -> bool {
    let names_the_view = |text: Value<'_>| matches!(text, Value::String(text) if text.contains("CoordinationView_V2.0"));
    code_of(rule) != "SPS001"
        || matches!(model.header("description"), Ok(Value::List(all)) if all.iter().any(names_the_view))
}

/// The findings of the rules that are not in the [`files`], except those on property sets.
pub fn check(model: &Store, jobs: usize) -> Vec<Finding> {
    let mut findings = scan::run(model, jobs);
    findings.extend(unofficial_schema(model));
    for finding in model.check_global_ids() {
        let message = format!("{}. Give the instance a new GlobalId.", finding.message);
        findings.push(as_agreement(finding, "PJS003.WellFormed".to_owned(), message));
    }
    findings
}

/// A finding on property sets under its code, if one of the rules covers it.
pub fn of_template(finding: &Finding) -> Option<Finding> {
    let set = finding.rule.as_deref()?;
    let (code, advice) = match set {
        _ if set.starts_with("Pset_") => {
            ("PSE001", "Follow the standard's template, or rename the set")
        }
        _ if set.starts_with("Qto_") => {
            ("QTY001", "Follow the standard's template, or rename the set")
        }
        _ if set.to_ascii_lowercase().starts_with("pset") => ("PSE002", "Give it another prefix"),
        _ => return None,
    };
    let stop = if finding.message.ends_with('?') { "" } else { "." };
    let message = format!("{}{stop} {advice}.", finding.message);
    Some(as_agreement(finding.clone(), format!("{code}.{set}"), message))
}

fn as_agreement(mut finding: Finding, rule: String, message: String) -> Finding {
    (finding.kind, finding.rule, finding.message) = (FindingKind::Agreement, Some(rule), message);
    finding
}

fn unofficial_schema(model: &Store) -> Option<Finding> {
    let is_official =
        |name: &String| OFFICIAL_SCHEMAS.iter().any(|it| it.eq_ignore_ascii_case(name));
    let name = model.file_schemas().into_iter().find(|name| !is_official(name))?;
    let message = format!(
        "{} is no official release of IFC. Export the model as one of {}.",
        Value::String(&name),
        OFFICIAL_SCHEMAS.join(", ")
    );
    let mut finding = Finding::new(FindingKind::Agreement, message);
    finding.rule = Some("IFC101.OfficialSchema".to_owned());
    Some(finding)
}

/// The finding that `instance` goes against `rule`.
fn fault(instance: Instance<'_>, rule: &str, message: impl Into<String>) -> Finding {
    Finding::of(instance, FindingKind::Agreement, rule.to_owned(), message.into())
}
