//! A finding as the JSON of every report has it.

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::Finding;

/// A finding in a report.
#[derive(Clone, Copy)]
pub enum FindingJson<'f> {
    /// With all that is known of it.
    Full(&'f Finding),
    /// As a migration lists it: without what describes the rule, and with the cause of a new one.
    Brief(&'f Finding, Option<&'f str>),
}

/// Names and their values.
struct Object<'f>(&'f [(String, String)]);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

fn if_some<F: SerializeStruct>(
    fields: &mut F,
    name: &'static str,
    value: Option<impl Serialize>,
) -> Result<(), F::Error> {
    value.map_or(Ok(()), |value| fields.serialize_field(name, &value))
}

impl Serialize for FindingJson<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (Self::Full(finding) | Self::Brief(finding, _)) = *self;
        let mut fields = out.serialize_struct("Finding", 5)?;
        fields.serialize_field("kind", &finding.kind)?;
        fields.serialize_field("rule", &finding.rule)?;
        fields.serialize_field("id", &finding.id)?;
        fields.serialize_field("line", &finding.line)?;
        if let Self::Brief(_, cause) = *self {
            fields.serialize_field("entity", &finding.entity)?;
            fields.serialize_field("message", &finding.message)?;
            if_some(&mut fields, "cause", cause)?;
            return fields.end();
        }
        let identity = (!finding.identity.is_empty()).then(|| Object(&finding.identity));
        let severity = if finding.is_warning { "warning" } else { "error" };
        fields.serialize_field("message", &finding.message)?;
        if_some(&mut fields, "entity", finding.entity.as_ref())?;
        if_some(&mut fields, "identity", identity)?;
        if_some(&mut fields, "offenders", Some(&finding.offenders).filter(|it| !it.is_empty()))?;
        if_some(&mut fields, "link", finding.link.as_ref())?;
        if_some(&mut fields, "rule_text", finding.rule_text.as_ref())?;
        if_some(&mut fields, "column", finding.column)?;
        if_some(&mut fields, "help", finding.help.as_ref())?;
        fields.serialize_field("severity", severity)?;
        fields.end()
    }
}
