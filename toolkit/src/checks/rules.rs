//! Files of global rules, which run beside a model's schema.

use express_codegen::internal::schemas_needed;
use express_parser::Source;
use express_runtime::support::Clause;

use crate::terminal::line;
use crate::{Input, Result, Schema, Schemas};

/// A file of global rules in EXPRESS, from [`Schemas::rules`].
#[derive(Clone, Debug)]
pub struct RuleFile {
    source: Source,
    /// The schemas that it takes from, each with the line that says so.
    needed: Vec<(String, usize)>,
}

impl Schemas {
    /// Reads a file of rules for [`Checks::rules`](crate::Checks::rules), and checks its syntax. Its
    /// names and types are checked when it first meets a model, whose schema they depend on.
    ///
    /// ```
    /// use express_toolkit::{Checks, Input, Schemas};
    ///
    /// let text = "SCHEMA office; REFERENCE FROM IFC;
    ///     (* A pump needs a description. *)
    ///     RULE Described FOR (IfcPump);
    ///     WHERE OnPumps : SIZEOF(QUERY(pump <* IfcPump | NOT EXISTS(pump.Description))) = 0;
    ///     END_RULE; END_SCHEMA;";
    /// let schemas = Schemas::standard();
    /// let checks = Checks::new().rules(schemas.rules(Input::bytes("office.exp", text))?);
    /// let report = schemas.open("../examples/pump-room.ifc")?.validate(&checks);
    /// assert!(report.findings().any(|it| it.message.starts_with("A pump needs a description.")));
    /// # Ok::<(), express_toolkit::Error>(())
    /// ```
    pub fn rules(&self, input: impl Into<Input>) -> Result<RuleFile> {
        let (path, bytes) = self.read_side_file(input.into())?;
        let source = Source::from_bytes(path.display().to_string(), &bytes);
        Ok(RuleFile { needed: schemas_needed(&source)?, source })
    }
}

impl RuleFile {
    /// Its clauses for the models of `schema`. What is doubtful in them becomes warnings.
    pub(super) fn for_schema(&self, schema: &Schema) -> Result<&'static [Clause]> {
        let names = schema.names_for_rules();
        let is_other = |(needed, _): &&(String, usize)| {
            !names.iter().any(|name| name.eq_ignore_ascii_case(needed))
        };
        if let Some((other, number)) = self.needed.iter().find(is_other) {
            let (file, own) = (line(self.source.name()), schema.name());
            fail!("{file}:{number}: these rules are for {other}, but the model's schema is {own}");
        }
        let linked = schema.linked_rules(std::slice::from_ref(&self.source))?;
        linked.warnings.iter().for_each(|warning| schema.schemas.warn(warning));
        Ok(linked.clauses)
    }
}
