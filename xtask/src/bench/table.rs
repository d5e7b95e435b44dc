//! The table of results: each row is the ratio of two figures, beside its target.

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    AtMost(f64),
    Unjudged,
}

#[derive(Clone, Copy)]
pub enum Unit {
    Seconds,
    Bytes,
    Count,
}

impl Unit {
    fn show(self, figure: Option<f64>) -> String {
        match (self, figure) {
            (_, None) => "?".to_owned(),
            (Self::Seconds, Some(seconds @ ..1e-4)) => format!("{:.1} ns", seconds * 1e9),
            (Self::Seconds, Some(seconds @ ..1.0)) => format!("{:.1} ms", seconds * 1e3),
            (Self::Seconds, Some(seconds)) => format!("{seconds:.2} s"),
            (Self::Bytes, Some(bytes)) => format!("{:.0} MB", bytes / 1e6),
            (Self::Count, Some(count)) => count.to_string(),
        }
    }
}

pub const HEADING: &str = "| What | Figures | Ratio | Target | |\n|---|---|--:|--:|---|";

/// Prints the row for `a / b`. A figure is `None` where a peer or a tool is missing.
pub fn row(
    what: &str,
    a: impl Into<Option<f64>>,
    b: impl Into<Option<f64>>,
    unit: Unit,
    target: Target,
) {
    let (a, b) = (a.into(), b.into());
    let ratio = a.zip(b).map(|(a, b)| a / b);
    let (goal, is_met) = match target {
        Target::AtLeast(least) => (format!("≥ {least}"), ratio.map(|ratio| ratio >= least)),
        Target::AtMost(most) => (format!("≤ {most}"), ratio.map(|ratio| ratio <= most)),
        Target::Unjudged => (String::new(), None),
    };
    let unjudged = if ratio.is_some() { "" } else { "not measured" };
    let ratio = ratio.map_or("missing".to_owned(), |ratio| format!("{ratio:.2}"));
    let verdict = is_met.map_or(unjudged, |met| if met { "met" } else { "**missed**" });
    println!("| {what} | {} / {} | {ratio} | {goal} | {verdict} |", unit.show(a), unit.show(b));
}
