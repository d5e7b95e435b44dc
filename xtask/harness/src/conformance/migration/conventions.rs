//! The cases of `tests/data/migration/conventions.toml`. They run here because most need IFC2X3.

use anyhow::{Context, Result};
use express_diff::migrate::{Migration, Outcome};
use express_runtime::{Reader, Schema, Store};
use regex::Regex;
use serde::Deserialize;

use super::super::{Run, reread, written};
use super::migrate;

const HISTORY: &str = "#900=IFCOWNERHISTORY(#901,#902,$,.NOCHANGE.,$,$,$,1);
    #901=IFCPERSONANDORGANIZATION(#903,#904,$);#902=IFCAPPLICATION(#904,'1','App','app');
    #903=IFCPERSON($,'Doe',$,$,$,$,$,$);#904=IFCORGANIZATION($,'Office',$,$,$);";

const PROJECT: &str = "#1=IFCPROJECT(@,'P',$,$,$,$,(#5),#2);#2=IFCUNITASSIGNMENT((#3));
    #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#4=IFCCARTESIANPOINT((0.,0.,0.));
    #5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#6,$);#6=IFCAXIS2PLACEMENT3D(#4,$,$);";

#[derive(Deserialize)]
struct Cases {
    case: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    name: String,
    route: Vec<String>,
    source: String,
    has: Vec<String>,
    lacks: Vec<String>,
    reports: Vec<String>,
    loses: bool,
    is_faulty: bool,
}

/// Where the owner history is optional, it is left out.
pub(in crate::conformance) fn model(schema: &'static Schema, source: &str) -> Result<Store> {
    let history = if schema.name() == "IFC2X3" { "#900" } else { "$" };
    let mut data = source.replace("$project", PROJECT);
    for number in 0..data.matches('@').count() {
        data = data.replacen('@', &format!("'{number:022}',{history}"), 1);
    }
    let file = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('{}'));ENDSEC;DATA;{data}{HISTORY}ENDSEC;END-ISO-10303-21;",
        schema.name()
    );
    Ok(Reader::new(schema).read(file.as_bytes())?)
}

impl Case {
    fn faults(&self, run: &Run) -> Result<Vec<String>> {
        let mut faults = Vec::new();
        let mut source = model(run.schema(&self.route[0])?, &self.source)?;
        let mut last = None;
        for name in &self.route[1..] {
            let findings = source.validate().into_iter().filter(|_| !self.is_faulty);
            faults
                .extend(findings.map(|it| format!("before {name}, {:?}: {}", it.rule, it.message)));
            let migration = migrate(&source, run.schema(name)?)?;
            source = reread(&migration.model)?;
            last = Some(migration);
        }
        let Migration { model, report, .. } = last.context("a route has two schemas or more")?;
        let (result, told) = (written(&model)?, report.to_string());
        for (texts, is_wanted) in [(&self.has, true), (&self.lacks, false)] {
            for text in texts {
                let pattern = Regex::new(&regex::escape(text).replace('…', "[^;]*"))?;
                if pattern.is_match(&result) != is_wanted {
                    faults.push(format!("is wrong about `{text}`"));
                }
            }
        }
        let untold = self.reports.iter().filter(|text| !told.contains(*text));
        faults.extend(untold.map(|text| format!("does not report `{text}`")));
        if !report.new_findings.is_empty()
            || report.with(Outcome::Lost).next().is_some() != self.loses
        {
            faults.push("has a new finding, or is wrong about its losses".to_owned());
        }
        if !faults.is_empty() {
            faults.extend([told, result]);
        }
        Ok(faults)
    }
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let text = include_str!("../../../../../tests/data/migration/conventions.toml");
    let cases: Cases = toml::from_str(text)?;
    for case in &cases.case {
        let faults = case.faults(run).with_context(|| case.name.clone())?;
        check!(run, faults.is_empty(), "{}: {}", case.name, faults.join("\n"));
    }
    println!("migrate: {} cases of conventions", cases.case.len());
    Ok(())
}
