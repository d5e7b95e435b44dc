//! Keeps in files what takes longer to make than a model takes to validate.
//!
//! A file begins with a hash of its content, of what that was made from, and of the program that
//! wrote it. One that is damaged or stale fails that hash, and is written anew.

use std::path::PathBuf;

use express_parser::with_deep_stack;
use express_runtime::files::Files;
use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

/// No schema within the limit on its text gives a larger file.
const LARGEST_IN_MIB: u64 = 1024;

/// A folder of kept files.
pub struct Cache<'c> {
    /// The file system.
    pub files: &'c dyn Files,
    /// The folder in it.
    pub folder: PathBuf,
    /// Tells one build of the calling program from another.
    pub program: String,
}

/// The place in a cache for one thing.
pub struct Slot<'c> {
    files: &'c dyn Files,
    path: PathBuf,
    /// Has taken in everything that the content depends on.
    inputs: Sha256,
}

impl<'c> Cache<'c> {
    /// The slot for what is called `name` and is made from `inputs`. Only the name chooses the
    /// file, so a schema that is edited replaces its old one.
    pub fn slot(&self, name: &str, inputs: &str) -> Slot<'c> {
        let hash = Sha256::digest(name);
        let file: String = hash.iter().take(12).map(|byte| format!("{byte:02x}")).collect();
        let all = format!("{:?}", [env!("CARGO_PKG_VERSION"), &self.program, name, inputs]);
        Slot {
            files: self.files,
            path: self.folder.join(file),
            inputs: Sha256::new_with_prefix(all),
        }
    }
}

impl Slot<'_> {
    fn seal(&self, content: &[u8]) -> [u8; 32] {
        self.inputs.clone().chain_update(content).finalize().into()
    }

    /// What was stored, if it is whole and was made from the same inputs.
    pub fn load(&self) -> Option<Vec<u8>> {
        let mut file = self.files.read(&self.path, LARGEST_IN_MIB).ok()?;
        let (seal, content) = file.split_first_chunk()?;
        let is_sound = *seal == self.seal(content);
        file.drain(..seal.len());
        is_sound.then_some(file)
    }

    /// Keeps `content`. If that fails, a later run only has to make it again.
    pub fn store(&self, content: &[u8]) {
        let _ = self.files.keep(&self.path, &[&self.seal(content), content].concat());
    }

    /// What [`store_value`](Self::store_value) kept, if that is still sound.
    pub fn load_value<T: DeserializeOwned + Send>(&self) -> Option<T> {
        let bytes = self.load()?;
        with_deep_stack(|| postcard::from_bytes(&bytes).ok())
    }

    /// As [`store`](Self::store), for a value that may be deeply nested, as code is.
    pub fn store_value(&self, value: &(impl Serialize + Sync)) {
        if let Ok(bytes) = with_deep_stack(|| postcard::to_allocvec(value)) {
            self.store(&bytes);
        }
    }
}
