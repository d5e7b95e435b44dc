//! Two ways of running one schema must give the same findings, explanations included.

use std::collections::BTreeMap;
use std::fs;
use std::sync::{LazyLock, Mutex};

use anyhow::{Context, Result};
use express_codegen::Compiler;
use express_runtime::dictionary::Rule;
use express_runtime::{Finding, Logical, Reader, Schema, Validator};
use express_schemas::{Finder, Lock};

use super::Run;

pub(super) static LOCK: LazyLock<Lock> = LazyLock::new(Lock::built_in);

/// Two forms of one schema, and how the models given to both have fared.
pub(super) struct Comparison {
    /// Such as "ifc4, compiled against interpreted".
    title: String,
    schemas: [&'static Schema; 2],
    models: usize,
    findings: usize,
    differences: Vec<String>,
}

/// All that one validation tells.
struct Outcome {
    findings: Vec<Finding>,
    /// How often the rules of each label gave each verdict. Findings do not tell TRUE from UNKNOWN.
    verdicts: BTreeMap<(&'static str, Logical), usize>,
}

/// Every pair of ways to run the schema that must agree. `name` is the lock's for it.
pub(super) fn comparisons(run: &Run, name: &str) -> Result<Vec<Comparison>> {
    let entry = LOCK.get(name).with_context(|| format!("the lock has no schema {name}"))?;
    let finder =
        Finder { folder: Some(run.data.join("schemas")), offline: true, ..Finder::default() };
    let compiler = entry.configure(Compiler::new().source(finder.find(entry)?));
    let interpreted = express_interpreter::link(compiler.compile()?);
    let plain = express_interpreter::link(compiler.without_optimiser().compile()?);
    let title = format!("{name}, plain against optimised");
    let mut comparisons = vec![Comparison::new(title, [plain, interpreted])];
    if let Some(&(_, compiled)) = crate::GENERATED.iter().find(|(own, _)| *own == name) {
        let title = format!("{name}, compiled against interpreted");
        comparisons.push(Comparison::new(title, [compiled, interpreted]));
    }
    Ok(comparisons)
}

impl Outcome {
    fn of(schema: &'static Schema, model: &[u8]) -> Result<Self> {
        let store = Reader::new(schema).jobs(1).read(model)?;
        let verdicts = Mutex::new(BTreeMap::new());
        let observe = |rule: &'static Rule, verdict: Logical| {
            let mut verdicts = verdicts.lock().expect("counting does not panic");
            *verdicts.entry((rule.label, verdict)).or_insert(0) += 1;
        };
        let mut findings = Validator::new().jobs(1).observe(&observe).run(&store);
        // A generated crate holds no text of its schema.
        for finding in &mut findings {
            finding.rule_text = None;
        }
        Ok(Self { findings, verdicts: verdicts.into_inner()? })
    }

    fn difference(&self, other: &Self) -> Option<String> {
        let longest = self.findings.len().max(other.findings.len());
        for at in 0..longest {
            let pair = [self.findings.get(at), other.findings.get(at)];
            if pair[0] != pair[1] {
                return Some(format!("{:?}\n  against {:?}", pair[0], pair[1]));
            }
        }
        let mut seen = self.verdicts.keys().chain(other.verdicts.keys());
        let key @ (label, verdict) =
            seen.find(|key| self.verdicts.get(key) != other.verdicts.get(key))?;
        let counts = [self, other].map(|outcome| outcome.verdicts.get(key).copied().unwrap_or(0));
        Some(format!("{label} was {verdict} {} times against {}", counts[0], counts[1]))
    }
}

impl Comparison {
    fn new(title: String, schemas: [&'static Schema; 2]) -> Self {
        Self { title, schemas, models: 0, findings: 0, differences: Vec::new() }
    }

    /// Validates the Part 21 text `model` both ways.
    pub fn add(&mut self, name: &str, model: &[u8]) -> Result<()> {
        let first = Outcome::of(self.schemas[0], model)?;
        let second = Outcome::of(self.schemas[1], model)?;
        self.models += 1;
        self.findings += first.findings.len();
        if let Some(difference) = first.difference(&second) {
            self.differences.push(format!("{name}: {difference}"));
        }
        Ok(())
    }

    /// Counts as one check. `what` is the plural for the models that were added.
    pub fn report(self, run: &mut Run, what: &str) {
        let Self { title, models, findings, differences, .. } = self;
        println!("{title}: {models} {what}, {findings} findings, {} differ", differences.len());
        let first = differences[..differences.len().min(5)].join("\n  ");
        check!(run, models > 0 && first.is_empty(), "{title}, on {models} {what}:\n  {first}");
    }
}

pub(super) fn run(run: &mut Run) -> Result<()> {
    let mut models = run.models(&["."])?;
    models.sort_by_key(|(_, schema)| *schema);
    for of_one_schema in models.chunk_by(|a, b| a.1 == b.1) {
        for mut comparison in comparisons(run, of_one_schema[0].1)? {
            for (file, _) in of_one_schema {
                let model = fs::read(run.data.join(file))?;
                comparison.add(file, &model).with_context(|| file.clone())?;
            }
            comparison.report(run, "files");
        }
    }
    Ok(())
}
