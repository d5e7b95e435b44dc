//! Findings for a designer's program: an archive in the BIM Collaboration Format 2.1.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Write};

use express_ifc::Uuid;
use express_ifc::facts::{global_id_and_name, is_global_id};
use express_runtime::Finding;
use express_runtime::support::in_utc;
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;

use super::FileReport;
use crate::terminal;

const PROLOG: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const VERSION: &str =
    r#"<Version VersionId="2.1"><DetailedVersion>2.1</DetailedVersion></Version>"#;
/// How many findings of each requirement a topic's description lists.
const EXAMPLES: usize = 10;

/// It has a topic for each rule that a file breaks.
#[derive(Debug, Default)]
pub(super) struct Bcf {
    /// The content of each file in the archive, by its path.
    entries: BTreeMap<String, String>,
}

impl Bcf {
    pub fn add(&mut self, report: &FileReport) {
        let failure = report.failure();
        let mut by_rule: BTreeMap<&str, Vec<&Finding>> = BTreeMap::new();
        for finding in report.findings.iter().chain(&failure) {
            let rule = finding.rule.as_deref().unwrap_or(finding.kind.as_str());
            by_rule.entry(rule).or_default().push(finding);
        }
        for (rule, findings) in by_rule {
            let [topic, view] = ["topic", "view"].map(|part| guid(&[part, &report.file, rule]));
            let mut link = String::new();
            if let Some(viewpoint) = viewpoint(view, &findings) {
                self.entries.insert(format!("{topic}/viewpoint.bcfv"), viewpoint);
                link = format!(
                    "<Viewpoints Guid=\"{view}\"><Viewpoint>viewpoint.bcfv</Viewpoint></Viewpoints>\n"
                );
            }
            let file = escaped(report.file.rsplit(['/', '\\']).next().unwrap_or_default());
            let (title, description) = (escaped(rule), escaped(&description(&findings)));
            let date = in_utc(report.time.as_secs());
            let markup = format!(
                "<Markup>\n<Header><File><Filename>{file}</Filename></File></Header>\n\
                 <Topic Guid=\"{topic}\" TopicType=\"Issue\" TopicStatus=\"Open\">\n\
                 <Title>{title}</Title>\n<CreationDate>{date}</CreationDate>\n\
                 <CreationAuthor>expressc</CreationAuthor>\n\
                 <Description>{description}</Description>\n</Topic>\n{link}</Markup>"
            );
            self.entries.insert(format!("{topic}/markup.bcf"), markup);
        }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let topics = self.entries.iter().map(|(path, content)| (path.as_str(), content.as_str()));
        for (path, content) in [("bcf.version", VERSION)].into_iter().chain(topics) {
            archive.start_file(path, SimpleFileOptions::default())?;
            writeln!(archive, "{PROLOG}\n{content}")?;
        }
        out.write_all(archive.finish()?.get_ref())
    }
}

/// It is the same in every run, so that a program which imports a later report updates its topics.
fn guid(parts: &[&str]) -> Uuid {
    let hash = Sha256::digest(parts.join("\0"));
    let mut bytes: [u8; 16] = std::array::from_fn(|at| hash[at]);
    // The marks of version 8, which is for UUIDs made in one's own way.
    (bytes[6], bytes[8]) = (bytes[6] & 0x0f | 0x80, bytes[8] & 0x3f | 0x80);
    Uuid::from_bytes(bytes)
}

/// XML cannot hold control characters, nor the two that are replaced here.
fn escaped(text: &str) -> String {
    html_escape::encode_text(&terminal::lines(text)).replace(['\u{fffe}', '\u{ffff}'], "?")
}

fn description(findings: &[&Finding]) -> String {
    let mut lines = Vec::new();
    for alike in findings.chunk_by(super::are_alike) {
        for finding in alike.iter().take(EXAMPLES) {
            let [global_id, name] = global_id_and_name(finding);
            let who =
                finding.entity.iter().map(|entity| format!("{entity} '{name}' {global_id}: "));
            lines.push(who.collect::<String>() + &finding.message);
        }
        if let Some(more @ 1..) = alike.len().checked_sub(EXAMPLES) {
            lines.push(format!("and {more} more"));
        }
        lines.extend(alike[0].help.clone());
    }
    lines.join("\n")
}

/// It selects the instances that have a GlobalId. `None` if there is no such instance.
fn viewpoint(guid: Uuid, findings: &[&Finding]) -> Option<String> {
    let global_ids = findings.iter().map(|finding| global_id_and_name(finding)[0]);
    let global_ids: BTreeSet<&str> = global_ids.filter(|it| is_global_id(it)).collect();
    let components: String =
        global_ids.iter().map(|it| format!("<Component IfcGuid=\"{it}\"/>\n")).collect();
    (!components.is_empty()).then(|| {
        format!(
            "<VisualizationInfo Guid=\"{guid}\">\n<Components>\n<Selection>\n{components}</Selection>\n\
             <Visibility DefaultVisibility=\"true\"/>\n</Components>\n</VisualizationInfo>"
        )
    })
}
