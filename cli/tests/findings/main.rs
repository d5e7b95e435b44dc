//! A user's own rules, buildingSMART's agreements, IDS, baselines and the HTML report.

mod agreements;
mod baseline;
#[path = "../desk/mod.rs"]
mod desk;
mod html;
mod ids;
mod rules;

use serde_json::Value;

/// The rule and the instance of each finding whose rule begins with `start`.
fn named(findings: &[Value], start: &str) -> Vec<String> {
    let own =
        findings.iter().filter(|it| it["rule"].as_str().is_some_and(|it| it.starts_with(start)));
    own.map(|it| format!("{} {}", it["rule"].as_str().unwrap(), it["id"])).collect()
}
