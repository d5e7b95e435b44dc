//! Findings as lines of text, between `expressc` and a validator that it built.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use super::{Finding, FindingKind, Validator};
use crate::dictionary::Schema;
use crate::{Reader, Result};

/// The whole of a validator's `main`. Its arguments are the number of jobs, a path or `-`, and
/// the rules to ignore. It prints the number of instances, then a line for each finding.
pub fn serve(schema: &'static Schema) -> ExitCode {
    let run = || -> Result<()> {
        let mut arguments = std::env::args_os().skip(1);
        let jobs = arguments.next().and_then(|jobs| jobs.to_str()?.parse().ok()).unwrap_or(0);
        let store = match arguments.next().filter(|path| path != "-") {
            Some(path) => Reader::new(schema).jobs(jobs).open(path)?,
            None => {
                let mut bytes = Vec::new();
                io::stdin().read_to_end(&mut bytes)?;
                Reader::new(schema).jobs(jobs).read(&bytes)?
            }
        };
        let validator = arguments.fold(Validator::new().jobs(jobs), |validator, rule| {
            validator.ignore(&rule.to_string_lossy())
        });
        let mut out = io::BufWriter::new(io::stdout().lock());
        writeln!(out, "{}", store.len())?;
        validator
            .run(&store)
            .iter()
            .try_for_each(|finding| writeln!(out, "{}", encode(finding)))?;
        Ok(out.flush()?)
    };
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn encode(finding: &Finding) -> String {
    let Finding { kind, rule, id, line, entity, identity, message, link, rule_text } =
        finding.clone();
    let (id, line) = (id.map(|id| id.to_string()), line.map(|line| line.to_string()));
    let fixed = [Some(kind.to_string()), rule, id, line, entity, Some(message), link, rule_text]
        .map(Option::unwrap_or_default);
    let fields = fixed.into_iter().chain(identity.into_iter().flat_map(<[String; 2]>::from));
    fields
        .map(|field| field.replace('%', "%p").replace('\t', "%t").replace('\n', "%n"))
        .collect::<Vec<_>>()
        .join("\t")
}

fn decode_finding(line: &str) -> Option<Finding> {
    let fields: Vec<String> = line
        .split('\t')
        .map(|field| field.replace("%n", "\n").replace("%t", "\t").replace("%p", "%"))
        .collect();
    let ([kind, rule, id, line, entity, message, link, rule_text], identity) =
        fields.split_first_chunk()?;
    let some = |field: &String| Some(field.clone()).filter(|field| !field.is_empty());
    Some(Finding {
        kind: FindingKind::ALL.into_iter().find(|known| known.as_str() == kind)?,
        rule: some(rule),
        id: id.parse().ok(),
        line: line.parse().ok(),
        entity: some(entity),
        identity: identity.chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect(),
        message: message.clone(),
        link: some(link),
        rule_text: some(rule_text),
    })
}

/// The number of instances and the findings in what [`serve`] printed.
pub fn decode(output: &str) -> Option<(usize, Vec<Finding>)> {
    let mut lines = output.split_terminator('\n');
    Some((lines.next()?.parse().ok()?, lines.map(decode_finding).collect::<Option<_>>()?))
}

#[test]
fn any_text_survives() {
    let mut finding = Finding::new(FindingKind::Where, "a\tb\n%n %t %p %%".to_owned());
    (finding.id, finding.identity) = (Some(u64::MAX), vec![("Name".to_owned(), "\r".to_owned())]);
    assert_eq!(decode(&format!("3\n{}\n", encode(&finding))), Some((3, vec![finding])));
}
