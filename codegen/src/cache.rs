//! Keeps checked schemas in files, since parsing a large one takes longer than validating a model.
//!
//! A file begins with a hash of its content, of the schema's text, of the options and of the
//! program that wrote it. One that is damaged or stale fails that hash, and is written anew.

use std::io;
use std::path::{Path, PathBuf};

use express_parser::{Source, with_deep_stack};
use express_runtime::files::Files;
use sha2::{Digest, Sha256};

use crate::model::Model;
use crate::{Compiled, Compiler, Error};

/// No schema within the limit on its text gives a larger file.
const LARGEST_IN_MIB: u64 = 1024;
/// A schema with less text is checked in a few milliseconds.
const WORTH_KEEPING: usize = 32 << 10;

/// Where checked schemas are kept.
#[derive(Clone, Copy)]
pub struct Cache<'c> {
    /// The file system.
    pub files: &'c dyn Files,
    /// The folder in it.
    pub folder: &'c Path,
    /// Tells one build of the calling program from another.
    pub program: &'c str,
}

/// The place in the cache for one compilation.
struct Slot<'c> {
    files: &'c dyn Files,
    /// It depends on the sources' names alone, so a schema that is edited replaces its old file.
    path: PathBuf,
    /// Has taken in everything that the checked schema depends on.
    inputs: Sha256,
}

impl Compiler {
    /// As [`compile_sources`](Self::compile_sources), but without warnings, and from `cache` if an
    /// earlier call left the result there.
    #[doc(hidden)]
    pub fn compile_cached(&self, sources: &[Source], cache: Cache<'_>) -> Result<Compiled, Error> {
        let size: usize = sources.iter().map(|source| source.text().len()).sum();
        let slot = (size >= WORTH_KEEPING).then(|| Slot::new(self, sources, cache));
        if let Some(model) = slot.as_ref().and_then(Slot::load) {
            return self.finish(model, Vec::new());
        }
        let (model, _warnings) = self.check_sources(sources)?;
        if let Some(slot) = slot {
            let _a_later_run_parses_again = slot.store(&model);
        }
        self.finish(model, Vec::new())
    }
}

impl<'c> Slot<'c> {
    fn new(compiler: &Compiler, sources: &[Source], cache: Cache<'c>) -> Self {
        let Cache { files, folder, program } = cache;
        let names: Vec<&str> = sources.iter().map(Source::name).collect();
        let Compiler { base, skipped, skips_faulty, .. } = compiler;
        let request = format!("{names:?} {} {skipped:?} {skips_faulty}", base.len());
        let hash = Sha256::digest(&request);
        let name: String = hash.iter().take(12).map(|byte| format!("{byte:02x}")).collect();
        let mut inputs = Sha256::new();
        inputs.update(format!("{} {program:?} {request}", env!("CARGO_PKG_VERSION")));
        for source in sources {
            inputs.update(source.text().len().to_le_bytes());
            inputs.update(source.text());
        }
        Self { files, path: folder.join(name), inputs }
    }

    fn seal(&self, content: &[u8]) -> [u8; 32] {
        self.inputs.clone().chain_update(content).finalize().into()
    }

    fn load(&self) -> Option<Model> {
        let file = self.files.read(&self.path, LARGEST_IN_MIB).ok()?;
        let (seal, content) = file.split_first_chunk()?;
        if *seal != self.seal(content) {
            return None;
        }
        with_deep_stack(|| postcard::from_bytes(content).ok())
    }

    fn store(&self, model: &Model) -> io::Result<()> {
        let content = with_deep_stack(|| postcard::to_allocvec(model)).map_err(io::Error::other)?;
        self.files.keep(&self.path, &[&self.seal(&content), &content[..]].concat())
    }
}
