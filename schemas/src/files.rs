//! Pinned files that are not schemas: the `[[file]]` tables of the lock.

use serde::{Deserialize, Serialize};

use crate::{Entry, Lock, LockError};

/// A text file that the lock pins, such as the templates of the standard property sets.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PinnedFile {
    /// The name by which the program asks for it.
    pub name: String,
    /// The name of the file.
    pub file: String,
    /// The hash of the file with LF line ends.
    pub sha256: String,
    /// Where to download it, in the order to try.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub urls: Vec<String>,
    /// Its terms.
    pub licence: Option<String>,
}

impl PinnedFile {
    /// A file is checked, found and cached just as a schema is.
    pub(crate) fn as_entry(&self) -> Entry {
        Entry {
            name: self.name.clone(),
            file: self.file.clone(),
            sha256: Some(self.sha256.clone()),
            urls: self.urls.clone(),
            ..Entry::default()
        }
    }

    /// The file and hash become parts of paths.
    pub fn check(&self) -> Result<(), LockError> {
        let as_file = |error: LockError| error.to_string().replacen("schema", "file", 1);
        self.as_entry().check().map_err(|error| LockError::Value(as_file(error)))
    }
}

impl Lock {
    /// The pinned file called `name`, in any letter case.
    pub fn file(&self, name: &str) -> Option<&PinnedFile> {
        self.files.iter().find(|file| file.name.eq_ignore_ascii_case(name))
    }
}
