//! A schema with its descriptions: its own remarks, and the files of `--descriptions`.

use std::path::{Path, PathBuf};

use express_codegen::describe::Descriptions;
use express_codegen::{Compiled, Compiler, Source};

use crate::terminal::shown;
use crate::{Error, Result, SchemaSpec, Schemas};

impl Schemas {
    /// Compiles `spec` afresh, so that it has its descriptions and can be generated.
    pub(crate) fn compile_described(
        &self,
        spec: &SchemaSpec,
        configure: impl FnOnce(Compiler) -> Compiler,
    ) -> Result<Compiled> {
        let written = self.descriptions_in(&spec.descriptions)?;
        let mut compiler = configure(self.compiler(spec)?).descriptions(written.clone());
        // The remarks of the official schemas are licences and their editors' notes.
        if spec.drops_remarks || spec.base.is_empty() && self.entry_of_spec(spec).is_some() {
            compiler = compiler.without_remarks();
        }
        let compiled = compiler.compile_sources(&compiler.read_sources(self.files())?)?;
        let schema = compiled.dictionary();
        let is_declared =
            |name| schema.find_entity(name).is_some() || schema.find_type(name).is_some();
        if !spec.descriptions.is_empty()
            && !written.keys().filter_map(|it| it.owner()).any(is_declared)
        {
            self.warn(format_args!(
                "no file of descriptions is named after an entity or type of {}",
                schema.name()
            ));
        }
        Ok(compiled)
    }

    /// What the Markdown files at any depth under `folders` say.
    pub(crate) fn descriptions_in(&self, folders: &[PathBuf]) -> Result<Descriptions> {
        let mut descriptions = Descriptions::default();
        for folder in folders {
            for path in self.markdown_files(folder)? {
                let (path, bytes) = self.read_side_file(path.into())?;
                let name = path.file_stem().unwrap_or_default().to_string_lossy();
                express_site::markdown::read(&name, &Source::decode(&bytes), &mut descriptions);
            }
        }
        Ok(descriptions)
    }

    fn markdown_files(&self, root: &Path) -> Result<Vec<PathBuf>> {
        let is_shown = |path: &Path| {
            !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b".")
        };
        let mut found = self.files().walk(root, is_shown).map_err(Error::in_file(root))?;
        found.retain(|path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("md")));
        if found.is_empty() {
            fail!("{}: there is no .md file in it", shown(root));
        }
        Ok(found)
    }
}
