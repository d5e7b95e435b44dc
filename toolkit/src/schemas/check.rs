//! Finds the mistakes in schemas.

use std::collections::HashSet;

use express_parser::Parsed;

use super::text::Text;
use crate::{Report, Result, SchemaSpec, Schemas};

impl Schemas {
    /// The errors and warnings in the parts of `spec`. Parts that take from one another are
    /// checked together, and versions of one schema each alone.
    ///
    /// ```
    /// use express_toolkit::{SchemaSpec, Schemas};
    ///
    /// let text = "SCHEMA shop; ENTITY item; price : money; END_ENTITY; END_SCHEMA;";
    /// let report = Schemas::standard().check(SchemaSpec::text("shop.exp", text))?;
    /// assert_eq!(report.findings().next().unwrap().rule.as_deref(), Some("unknown-name"));
    /// # Ok::<(), express_toolkit::Error>(())
    /// ```
    pub fn check(&self, spec: impl Into<SchemaSpec>) -> Result<Report> {
        let spec = SchemaSpec { runs_no_rules: true, ..self.spelled_out(&spec.into()) };
        let texts = self.texts(&spec)?;
        let are_versions = texts.len() > 1 && are_versions(&parse(&texts));
        let mut found = Vec::new();
        for group in spec.parts.chunks(if are_versions { 1 } else { texts.len() }) {
            let compiler = self.compiler(&SchemaSpec { parts: group.to_vec(), ..spec.clone() })?;
            match compiler.compile_sources(&compiler.read_sources(self.files())?) {
                Ok(compiled) => found.extend_from_slice(compiled.warnings()),
                Err(express_codegen::Error::Schema(diagnostics)) => found.extend(diagnostics),
                Err(other) => return Err(other.into()),
            }
        }
        Ok(Report::of_schemas(texts.iter().map(|text| text.source.name()), found))
    }

    /// As [`check`](Self::check), but it only parses.
    pub fn check_syntax(&self, spec: impl Into<SchemaSpec>) -> Result<Report> {
        let texts = self.texts(&self.spelled_out(&spec.into()))?;
        let found = parse(&texts).into_iter().flat_map(|file| file.errors).collect();
        Ok(Report::of_schemas(texts.iter().map(|text| text.source.name()), found))
    }

    fn texts(&self, spec: &SchemaSpec) -> Result<Vec<Text>> {
        if spec.parts.is_empty() {
            fail!("no schema was given");
        }
        spec.parts.iter().map(|part| self.text(part)).collect()
    }
}

fn parse(texts: &[Text]) -> Vec<Parsed> {
    texts.iter().map(|text| express_parser::parse(&text.source)).collect()
}

/// Files that take nothing from one another and repeat a name are versions, not parts of a whole.
fn are_versions(parsed: &[Parsed]) -> bool {
    let names = |file: &Parsed| -> HashSet<String> {
        let in_schemas = file.schemas.iter().flat_map(|schema| &schema.declarations);
        let declared = in_schemas.chain(&file.fragments).map(|declaration| declaration.name());
        let all = declared.chain(file.schemas.iter().map(|schema| &schema.name));
        all.map(|name| name.node.to_ascii_lowercase()).collect()
    };
    let mut seen = HashSet::new();
    parsed.iter().flat_map(|file| &file.schemas).all(|schema| schema.interfaces.is_empty())
        && !parsed.iter().flat_map(names).all(|name| seen.insert(name))
}
