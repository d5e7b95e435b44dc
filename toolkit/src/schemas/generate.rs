//! Writes a Rust crate, or Python types, for a schema.

use std::path::{Path, PathBuf};

use express_codegen::Compiler;
use express_codegen::internal::{Runtime, XmlSupport, is_in_copy};
use express_diff::count;
use express_runtime::source::CrateSource;

use crate::{Result, SchemaSpec, Schemas};

/// What [`Schemas::generate`] puts into a crate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CrateOptions {
    /// If any entities are named here, only they and what they need get types and rules.
    pub only: Vec<String>,
    /// Puts the rules' text into the crate, for a schema that you may reproduce.
    pub embed_rule_text: bool,
    /// The folder of an `express-runtime` to depend on, instead of a copy inside the crate.
    pub runtime: Option<PathBuf>,
    /// The address of the git repository of expressc, to depend on instead of a folder or a copy.
    /// After `#` may stand a commit or a tag.
    pub runtime_git: Option<String>,
    /// Gives the crate a feature `xml`, by which its `open` takes XML and zip archives too.
    pub xml: bool,
}

impl CrateOptions {
    fn configure(&self, compiler: Compiler) -> Compiler {
        let compiler = self.only.iter().map(|name| name.trim()).fold(compiler, Compiler::only);
        let compiler = compiler.embed_rule_text(self.embed_rule_text);
        if !self.xml {
            return compiler;
        }
        let files = express_ifc::xml::SOURCE;
        let ifc = CrateSource { name: "express-ifc", code: None, files, manifest: "" };
        compiler.xml_support(XmlSupport::Copied(vec![express_xml::SOURCE, ifc]))
    }
}

impl Schemas {
    /// Writes a crate called `name` into `folder`, and returns how many files changed. A file that
    /// an earlier call did not write is left alone. The folder is on the disk, whatever the host.
    pub fn generate(
        &self,
        spec: impl Into<SchemaSpec>,
        name: &str,
        folder: impl AsRef<Path>,
        options: &CrateOptions,
    ) -> Result<usize> {
        let spec = self.spelled_out(&spec.into());
        let compiled = self.compile_described(&spec, |compiler| options.configure(compiler))?;
        let runtime = match (&options.runtime_git, &options.runtime) {
            (Some(address), _) => Runtime::Git(address.clone()),
            (None, Some(folder)) => Runtime::At(folder.clone()),
            (None, None) => Runtime::Copied,
        };
        let changes = compiled.plan_crate(name, folder.as_ref(), &runtime)?;
        changes.apply()?;
        let copied = changes.paths().into_iter().filter(|path| is_in_copy(path)).count();
        if copied > 0 && matches!(runtime, Runtime::Copied) {
            self.note(format_args!(
                "src/ is your schema, and {} outside it are a copy of the runtime; `--runtime URL` or `--runtime DIR` depends on that instead",
                count(copied, "file")
            ));
        }
        self.tell_notes(&compiled);
        if !compiled.warnings().is_empty() {
            let warnings = count(compiled.warnings().len(), "warning");
            self.note(format_args!("the schema has {warnings}; `expressc check` shows them"));
        }
        Ok(changes.paths().len())
    }

    /// Writes Python types into `folder`, for use with the Python package `expressc`, and returns the
    /// file's path. The module is called `name`, or else as the schema is, in lower case.
    ///
    /// A file that an earlier call did not write is never replaced. The folder is on the disk,
    /// whatever the host.
    pub fn generate_python(
        &self,
        spec: impl Into<SchemaSpec>,
        name: Option<&str>,
        folder: impl AsRef<Path>,
    ) -> Result<PathBuf> {
        let spec = self.spelled_out(&spec.into().without_rules());
        let compiled = self.compile_described(&spec, |compiler| compiler)?;
        let (path, changes) = compiled.plan_python(name, folder.as_ref())?;
        changes.apply()?;
        Ok(path)
    }
}
