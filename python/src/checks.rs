//! Validation, IDS and concepts. `expressc.reports` turns a report's JSON into objects.

use std::path::PathBuf;

use express_toolkit::{
    Baseline, Checks, Format, Input, ModelView, Outcome, Printer, ReadOptions, Report, Schemas,
};
use pyo3::prelude::*;

use crate::arguments::Several;
use crate::error::{Error, Result};
use crate::file::File;
use crate::host::{detached, notify};

/// The keywords of `file.validate` or `file.check_ids`, which say what the commands' flags say.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    #[pyo3(default)]
    without_schema: bool,
    ignore: Several<String>,
    #[pyo3(default)]
    property_sets: bool,
    #[pyo3(default)]
    templates: Several<PathBuf>,
    #[pyo3(default)]
    global_ids: bool,
    #[pyo3(default)]
    agreements: bool,
    #[pyo3(default)]
    strict: bool,
    #[pyo3(default)]
    rules: Several<PathBuf>,
    ids: Several<PathBuf>,
    baseline: Option<PathBuf>,
    write_baseline: Option<PathBuf>,
    jobs: Option<usize>,
}

impl Options {
    fn checks(&self, schemas: &Schemas) -> express_toolkit::Result<Checks> {
        let switches = [
            (self.without_schema, Checks::without_schema as fn(Checks) -> Checks),
            (self.property_sets, Checks::property_sets),
            (self.global_ids, Checks::global_ids),
            (self.agreements, Checks::agreements),
            (self.strict, Checks::strict),
            (self.write_baseline.is_some(), Checks::for_baseline),
        ];
        let mut checks = self.ignore.iter().fold(Checks::new(), Checks::ignore);
        for (_, switch) in switches.into_iter().filter(|&(is_on, _)| is_on) {
            checks = switch(checks);
        }
        for path in self.templates.iter() {
            checks = checks.templates(schemas.templates(path, &ReadOptions::default())?);
        }
        for path in self.rules.iter() {
            checks = checks.rules(schemas.rules(path)?);
        }
        for path in self.ids.iter() {
            checks = checks.ids(schemas.ids(path)?);
        }
        if let Some(path) = &self.baseline {
            checks = checks.baseline(schemas.baseline(path)?);
        }
        Ok(checks.jobs(self.jobs.unwrap_or(0)))
    }
}

#[pyfunction]
pub fn validate(py: Python<'_>, file: &File, options: Options) -> Result<NativeReport> {
    if options.without_schema && options.ids.is_empty() {
        return Err(Error::wrong_value(
            "no IDS file was given, so nothing would be checked".into(),
        ));
    }
    let model = file.snapshot();
    detached(py, |schemas| {
        let report = model.validate(&options.checks(schemas)?);
        if let Some(path) = &options.write_baseline {
            let mut baseline = Baseline::default();
            report.files().iter().try_for_each(|file| baseline.add(file))?;
            schemas.save_baseline(path, &baseline)?;
        }
        Ok(NativeReport(report))
    })
}

#[pyfunction]
pub fn check_concepts(
    file: &Bound<'_, File>,
    mvd: PathBuf,
    templates: Several<PathBuf>,
    exchange: Option<&str>,
    require_all: bool,
    ignore: Several<String>,
) -> Result<NativeReport> {
    let model = file.get().snapshot();
    detached(file.py(), |schemas| {
        let view = schemas.model_view(&mvd, templates.iter().map(Input::from))?;
        let view = exchange.into_iter().try_fold(view, ModelView::exchange)?;
        let view = ignore.iter().fold(view.require_all(require_all), ModelView::ignore);
        model.check_concepts(&view).map(NativeReport)
    })
}

#[pyclass(frozen, module = "expressc._native")]
pub struct NativeReport(Report);

#[pymethods]
impl NativeReport {
    #[getter]
    fn ok(&self) -> bool {
        self.0.outcome() == Outcome::Fine
    }

    /// What the command line writes with `--format`, and with `list_all`, with `--all`.
    fn render(&self, py: Python<'_>, format: &str, list_all: bool) -> Result<Vec<u8>> {
        let format = match format {
            "text" => Format::Text,
            "json" => Format::Json,
            "sarif" => Format::Sarif,
            "html" => Format::Html,
            "csv" => Format::Csv,
            "bcf" => Format::Bcf,
            _ => {
                let known = "text, json, sarif, html, csv and bcf";
                return Err(Error::wrong_value(format!("the formats are {known}, not {format:?}")));
            }
        };
        detached(py, |_| {
            let mut bytes = Vec::new();
            let mut printer = Printer::new(format, &mut bytes).list_all(list_all);
            self.0.files().iter().try_for_each(|file| printer.add(file))?;
            printer.finish()?.inspect(|notice| notify(&notice.message));
            Ok(bytes)
        })
    }
}
