//! A checked schema, ready to be written as Rust.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use express_parser::{Diagnostic, with_deep_stack};
use express_runtime::dictionary::Handle;
use express_runtime::{Schema, suggest};

use crate::compiler::Origin;
use crate::describe::Descriptions;
use crate::emit::{self, Form};
use crate::ir::Op;
use crate::lower::Place;
use crate::model::{EntityId, FunctionId, Model};
use crate::offenders::{self, Reasons};
use crate::output::manifest::{self, Runtime};
use crate::output::sync::Changes;
use crate::{Compiler, Error, lower, meaning, optimise, python};

/// A schema without errors.
pub struct Compiled {
    pub(crate) model: Model,
    pub(crate) options: Compiler,
    /// The entities named by `only`.
    pub(crate) roots: Vec<EntityId>,
    pub(crate) notes: Vec<String>,
    warnings: Vec<Diagnostic>,
    code: OnceLock<Model>,
    dictionary: OnceLock<&'static Schema>,
}

impl Compiled {
    pub(crate) fn new(
        options: Compiler,
        model: Model,
        warnings: Vec<Diagnostic>,
        notes: Vec<String>,
    ) -> Result<Self, Error> {
        let root = |name: &String| {
            model.find_entity(name).ok_or_else(|| {
                let hint = suggest::hint(name, model.entities.iter().map(|it| it.name.as_str()));
                Error::Usage(format!("{} has no entity `{name}`{hint}", model.name))
            })
        };
        let roots = options.only.iter().map(root).collect::<Result<_, _>>()?;
        Ok(Self {
            model,
            options,
            roots,
            notes,
            warnings,
            code: OnceLock::new(),
            dictionary: OnceLock::new(),
        })
    }

    /// What is probably a mistake in the schema, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The schema's description: enough to read, write, show and compare, but without the rules'
    /// code. Its memory is never freed.
    pub fn dictionary(&self) -> &'static Schema {
        self.dictionary.get_or_init(|| self.linked_dictionary(&|_| None))
    }

    /// A new dictionary, with the code that `linker` gives for each place. It is never freed.
    #[doc(hidden)]
    pub fn linked_dictionary(
        &self,
        linker: &(dyn Fn(Place) -> Option<Handle> + Sync),
    ) -> &'static Schema {
        with_deep_stack(|| lower::dictionary(&self.model, &self.options, linker))
    }

    /// What is said of the schema in words. One from the cache has none.
    #[doc(hidden)]
    pub fn descriptions(&self) -> &Descriptions {
        &self.model.written.descriptions
    }

    /// A declaration as it was written.
    #[doc(hidden)]
    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.model.written.texts.get(name).map(String::as_str)
    }

    /// The names of the parameters of a function or procedure.
    #[doc(hidden)]
    pub fn parameter_names(&self, id: FunctionId) -> Vec<&str> {
        self.model[id].parameters.iter().map(|&it| self.model[it].name.as_str()).collect()
    }

    /// The credit that is due to the schema's owner.
    #[doc(hidden)]
    pub fn attribution(&self) -> Option<&str> {
        self.options.attribution.as_deref()
    }

    /// The names of the rules, derived attributes and algorithms whose code was skipped.
    #[doc(hidden)]
    pub fn left_out(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.model.walk_code(&mut |expr| {
            if let Op::Skipped(name) = &expr.op {
                names.push(name.as_str());
            }
        });
        names.dedup();
        names
    }

    /// The schema as a back end is to run it.
    #[doc(hidden)]
    pub fn code(&self) -> &Model {
        self.code.get_or_init(|| self.options.code_of(&self.model))
    }

    /// Takes `code` as what [`code`](Self::code) would make.
    pub(crate) fn with_code(self, code: Model) -> Self {
        Self { code: code.into(), ..self }
    }

    /// Writes a crate called `name` into `folder`, with a copy of the runtime, so that it builds
    /// where it stands. A file that an earlier call did not write is never replaced or deleted.
    pub fn write_crate(&self, name: &str, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.plan_crate(name, folder.as_ref(), &Runtime::Copied)?.apply()
    }

    /// The generated code as one text, to be included in a module.
    pub fn to_module(&self) -> Result<String, Error> {
        Ok(self.generate(Form::Module)?.into_text())
    }

    /// What writing the crate would change.
    #[doc(hidden)]
    pub fn plan_crate(
        &self,
        name: &str,
        folder: &Path,
        runtime: &Runtime,
    ) -> Result<Changes, Error> {
        let mut files = manifest::package(self, name, folder, runtime)?;
        files.extend(self.generate(Form::Crate)?.into_files("src", "lib.rs"));
        Changes::plan(folder, files)
    }

    /// The path of the Python module `name` in `folder`, and what writing it would change.
    #[doc(hidden)]
    pub fn plan_python(
        &self,
        name: Option<&str>,
        folder: &Path,
    ) -> Result<(PathBuf, Changes), Error> {
        let schema = self.dictionary();
        let file = format!("{}.py", python::names::module(name, schema)?);
        let text = python::module(schema, self.descriptions(), self.attribution());
        Ok((folder.join(&file), Changes::plan_one(folder, file, &text)?))
    }

    pub(crate) fn generate(&self, form: Form) -> Result<emit::Module, Error> {
        if let Some(Origin::Dictionary(base)) =
            self.options.base.iter().find(|origin| matches!(origin, Origin::Dictionary(_)))
        {
            return Err(Error::Usage(format!(
                "generating over {} needs its .exp file, which holds the rules",
                base.name()
            )));
        }
        Ok(with_deep_stack(|| emit::generate(self, form)))
    }
}

impl Compiler {
    pub(crate) fn code_of(&self, model: &Model) -> Model {
        with_deep_stack(|| self.runnable(model.clone(), Reasons::Unwanted))
    }

    /// Runs the passes that stand between checking and a back end. It needs a deep stack.
    pub(crate) fn runnable(&self, mut model: Model, reasons: Reasons) -> Model {
        offenders::mark(&mut model, reasons);
        if self.is_plain {
            return meaning::choose(model);
        }
        let mut code = meaning::choose(optimise::optimise(&model));
        optimise::views::run(&mut code);
        code
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled").field("name", &self.model.name).finish_non_exhaustive()
    }
}
