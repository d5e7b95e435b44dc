//! Says which schema is wanted.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_parser::Source;

/// A schema to load: its parts, and what to leave out.
///
/// A name such as `"ifc2x3"`, and the path of a `.exp` file or of a documentation page, convert
/// to one. A file wins over a pinned schema of the same name.
///
/// ```
/// use express_toolkit::{SchemaSpec, Schemas};
///
/// let page = SchemaSpec::text("tank.exp", "ENTITY OilTank SUBTYPE OF (IfcTank); END_ENTITY;");
/// let schema = Schemas::standard().get(page.base("ifc4").without_rules())?;
/// assert!(schema.dictionary().find_entity("OilTank").is_some());
/// # Ok::<(), express_toolkit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SchemaSpec {
    pub(super) parts: Vec<Part>,
    pub(crate) base: Vec<Part>,
    pub(crate) descriptions: Vec<PathBuf>,
    pub(super) drops_remarks: bool,
    pub(super) skipped: Vec<String>,
    pub(super) skips_faulty: bool,
    pub(super) runs_no_rules: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    /// A path, or the name of a schema.
    Named(PathBuf),
    Text(Arc<Source>),
}

impl<P: AsRef<Path>> From<P> for SchemaSpec {
    fn from(name: P) -> Self {
        Self { parts: vec![Part::Named(name.as_ref().to_owned())], ..Self::default() }
    }
}

impl SchemaSpec {
    /// A schema or page in memory, in any encoding that a file may have. Messages call it `name`.
    pub fn text(name: &str, content: impl AsRef<[u8]>) -> Self {
        let source = Source::from_bytes(name, content.as_ref());
        Self { parts: vec![Part::Text(source.into())], ..Self::default() }
    }

    /// Joins the files or texts of `other` to these. The options of `other` are not taken.
    pub fn and(mut self, other: impl Into<Self>) -> Self {
        self.parts.extend(other.into().parts);
        self
    }

    /// Gives the schema whose declarations these parts replace or extend. Its options are not taken.
    pub fn base(self, schema: impl Into<Self>) -> Self {
        let Self { base, parts, .. } = schema.into();
        Self { base: [base, parts].concat(), ..self }
    }

    /// Takes descriptions from the Markdown files under `folder`, which are in buildingSMART's layout.
    /// They reach generated code, [`Schema::show`](crate::Schema::show) and the reference pages.
    pub fn descriptions(mut self, folder: impl Into<PathBuf>) -> Self {
        self.descriptions.push(folder.into());
        self
    }

    /// Takes no description from the schema's remarks, as for a schema that you may not reproduce.
    pub fn without_remarks(self) -> Self {
        Self { drops_remarks: true, ..self }
    }

    /// Leaves out a rule (`Entity.Label`), a derived attribute or a function. Whatever needs it
    /// is reported as unevaluated.
    pub fn skip_rule(mut self, name: impl Into<String>) -> Self {
        self.skipped.push(name.into());
        self
    }

    /// Leaves out every rule, derived attribute and function that has an error.
    pub fn skip_faulty_rules(self, skip: bool) -> Self {
        Self { skips_faulty: skip, ..self }
    }

    /// Says that no rule will be run. Faulty code is then left out with a warning, and a built-in
    /// base needs no file.
    pub fn without_rules(self) -> Self {
        Self { runs_no_rules: true, skips_faulty: true, ..self }
    }
}
