//! Counts verdicts by concept, and prints them as a table with examples.

use std::collections::BTreeMap;

use express_diff::count;
use express_ifc::concepts::{Exchange, Requirement, Verdict};

const EXAMPLES: usize = 3;
/// Longer names stick out of their column.
const WIDEST: usize = 80;

#[derive(Default)]
pub(super) struct Table {
    rows: BTreeMap<usize, Row>,
    pub totals: Counts,
}

struct Row {
    root: String,
    concept: String,
    requirement: Option<Requirement>,
    counts: Counts,
    /// Of instances that go against the concept, and of those with no verdict.
    contrary: Vec<String>,
    unevaluated: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub met: usize,
    pub not_met: usize,
    pub unevaluated: usize,
    /// Verdicts that break a binding requirement.
    pub broken: usize,
    /// Verdicts under a binding requirement that could not be reached.
    pub undecided: usize,
}

impl Counts {
    pub fn add(&mut self, met: Option<bool>, requirement: Option<Requirement>) {
        match met {
            Some(true) => self.met += 1,
            Some(false) => self.not_met += 1,
            None => self.unevaluated += 1,
        }
        match (requirement, met) {
            (Some(required), Some(met)) if required.is_broken_by(met) => self.broken += 1,
            (Some(required), None) if required.is_binding() => self.undecided += 1,
            _ => {}
        }
    }
}

impl Row {
    fn is_negative(&self) -> bool {
        self.requirement.is_some_and(Requirement::is_negative)
    }

    fn keep_example(&mut self, verdict: &Verdict<'_, '_>) {
        let examples = match verdict.met() {
            _ if self.requirement == Some(Requirement::NotRelevant) => return,
            None => &mut self.unevaluated,
            Some(met) if met == self.is_negative() => &mut self.contrary,
            Some(_) => return,
        };
        if examples.len() < EXAMPLES {
            let instance = verdict.instance();
            let line = instance.line().map(|line| format!(", line {line}")).unwrap_or_default();
            examples.push(format!("  {instance:?}{line}: {}\n", verdict.message()));
        }
    }

    fn examples(&self) -> String {
        let (wording, contrary) = match self.is_negative() {
            true => ("met by", self.counts.met),
            false => ("not met by", self.counts.not_met),
        };
        let requirement = self.requirement.map(|stated| format!(" ({stated})")).unwrap_or_default();
        let mut text = String::new();
        for (wording, total, examples) in [
            (wording, contrary, &self.contrary),
            ("not evaluated for", self.counts.unevaluated, &self.unevaluated),
        ] {
            if examples.is_empty() {
                continue;
            }
            text +=
                &format!("\n{}: {}{requirement} is {wording} {total}\n", self.root, self.concept);
            text.extend(examples.iter().map(String::as_str));
            if total > examples.len() {
                text += &format!("  and {} more\n", total - examples.len());
            }
        }
        text
    }
}

impl Table {
    pub fn add(&mut self, verdict: &Verdict<'_, '_>, requirement: Option<Requirement>) {
        let row = self.rows.entry(verdict.concept_index()).or_insert_with(|| Row {
            root: verdict.concept().root().to_owned(),
            concept: verdict.concept().name().to_owned(),
            requirement,
            counts: Counts::default(),
            contrary: Vec::new(),
            unevaluated: Vec::new(),
        });
        row.counts.add(verdict.met(), requirement);
        row.keep_example(verdict);
        self.totals.add(verdict.met(), requirement);
    }

    pub fn to_text(&self, model: &str, exchange: Option<&Exchange>) -> String {
        if self.rows.is_empty() {
            return format!("{model}: no concept applies to any instance\n");
        }
        let Counts { met, not_met, unevaluated, broken, .. } = self.totals;
        let concepts = count(self.rows.len(), "concept");
        let broken = count(broken, "requirement");
        let exchange = exchange.map(|chosen| format!(" of {}", chosen.name())).unwrap_or_default();
        let mut text = format!(
            "{model}: {concepts}; {met} met, {not_met} not met, {unevaluated} not evaluated; \
             {broken}{exchange} broken\n\n{}",
            self.grid()
        );
        let mut rows: Vec<&Row> = self.rows.values().collect();
        rows.sort_by_key(|row| row.counts.broken == 0);
        text.extend(rows.into_iter().map(Row::examples));
        text
    }

    fn grid(&self) -> String {
        let titles = ["Root", "Concept", "Requirement", "Met", "Not met", "Not evaluated"];
        let mut lines = vec![titles.map(str::to_owned)];
        for row in self.rows.values() {
            lines.push([
                row.root.clone(),
                row.concept.clone(),
                row.requirement.map_or("-", Requirement::name).to_owned(),
                row.counts.met.to_string(),
                row.counts.not_met.to_string(),
                row.counts.unevaluated.to_string(),
            ]);
        }
        let widths: [usize; 6] = std::array::from_fn(|column| {
            let widest = lines.iter().map(|line| line[column].chars().count()).max();
            widest.unwrap_or_default().min(WIDEST)
        });
        let mut text = String::new();
        for line in &lines {
            let [root, concept, requirement, met, not_met, unevaluated] = line;
            let [a, b, c, d, e, f] = widths;
            text += &format!("{root:<a$}  {concept:<b$}  {requirement:<c$}  ");
            text += &format!("{met:>d$}  {not_met:>e$}  {unevaluated:>f$}\n");
        }
        text
    }
}
