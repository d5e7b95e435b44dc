//! The command lines of `faults/commands`, `meaning` and `formats`, each with what its output must have and lack.

use anyhow::Result;
use regex::Regex;

use super::{Run, Said, items, json_lines, text};

pub(super) fn run(run: &mut Run) -> Result<()> {
    let folders = ["faults/commands", "faults/meaning", "faults/formats"];
    folders.into_iter().try_for_each(|folder| run_cases(run, folder))
}

fn run_cases(run: &mut Run, folder: &str) -> Result<()> {
    let cases = json_lines(&run.read(&format!("{folder}/expected.jsonl"))?)?;
    for case in &cases {
        let out = tempfile::tempdir()?;
        let in_folder = |word| text(word).replace("{out}", &out.path().to_string_lossy());
        let mut command = run.command(&[]);
        command.args(items(&case["args"]).iter().map(in_folder));
        let said = Said::by(command.current_dir(run.data.join(folder)))?;
        let output = match case["output"].as_str() {
            Some(file) => std::fs::read_to_string(out.path().join(file)).unwrap_or_default(),
            None => said.out + &said.errors,
        };
        let mut is_right = items(&case["exit"]).contains(&said.status.into());
        for (key, is_wanted) in [("has", true), ("lacks", false)] {
            for pattern in items(&case[key]) {
                is_right &= Regex::new(text(pattern))?.is_match(&output) == is_wanted;
            }
        }
        check!(run, is_right, "{} ended with {:?}:\n{output}", case["name"], said.status);
    }
    println!("{folder}: {} commands", cases.len());
    Ok(())
}
