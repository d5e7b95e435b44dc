//! Generation from `build.rs`.

use std::io::Write;
use std::path::PathBuf;

use crate::compiler::Origin;
use crate::{Compiler, Error, Severity};

impl Compiler {
    /// Does the whole of a build script's work: writes the code to `file_name` in `OUT_DIR`, and
    /// tells cargo to run again when a schema changes.
    ///
    /// Errors are printed with their place in the schema, and end the process.
    pub fn build_script(&self, file_name: &str) {
        for origin in self.base.iter().chain(&self.files) {
            if let Origin::File(path) = origin {
                tell("rerun-if-changed", &path.display().to_string().replace(['\n', '\r'], " "));
            }
        }
        match self.write_to_out_dir(file_name) {
            Ok(()) => return,
            Err(Error::Schema(found)) => found
                .iter()
                .filter(|found| found.severity == Severity::Error)
                .for_each(|error| tell("error", &error.to_string())),
            Err(other) => tell("error", &other.to_string()),
        }
        std::process::exit(1);
    }

    fn write_to_out_dir(&self, file_name: &str) -> Result<(), Error> {
        let folder = std::env::var_os("OUT_DIR").ok_or_else(|| {
            Error::Usage("OUT_DIR is not set; this call belongs in build.rs".to_owned())
        })?;
        let (compiled, path) = (self.compile()?, PathBuf::from(folder).join(file_name));
        for warning in compiled.warnings() {
            let crate::Diagnostic { file, line, column, message, .. } = warning;
            tell("warning", &format!("{file}:{line}:{column}: {message}"));
        }
        let text = compiled.to_module()?;
        if std::fs::read_to_string(&path).is_ok_and(|old| old == text) {
            return Ok(());
        }
        express_runtime::atomic::write(&path, |file| file.write_all(text.as_bytes()))
            .map_err(Error::io(&path))
    }
}

/// Each line gets its own instruction, so that none of `text` can be read as another.
fn tell(instruction: &str, text: &str) {
    text.lines().for_each(|line| println!("cargo::{instruction}={line}"));
}
