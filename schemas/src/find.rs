//! Finds a pinned file: in `$EXPRESS_SCHEMA_DIR`, then in the cache, then by download.

use std::path::{Path, PathBuf};
use std::{env, io};

use express_codegen::Source;
use express_runtime::files::{Disk, Files, has_extension};
use sha2::{Digest, Sha256};

use crate::{Entry, PinnedFile};

pub(crate) const LARGEST_IN_MIB: u64 = 64;
/// The one folder inside the folder of schemas that is searched too.
const SUBFOLDER: &str = "step";

/// Where to look.
#[derive(Clone, Debug, Default)]
pub struct Finder {
    /// A folder of `.exp` files.
    pub folder: Option<PathBuf>,
    /// The folder of schemas found before.
    pub cache: Option<PathBuf>,
    /// Never download.
    pub offline: bool,
    /// Do not add a download to the cache.
    pub read_only: bool,
}

/// A [`Finder`] with the files and the network that it is to use.
pub struct Search<'s> {
    /// Where to look.
    pub finder: &'s Finder,
    /// The file system.
    pub files: &'s dyn Files,
    /// Gives what is at an address.
    pub download: &'s dyn Fn(&str) -> io::Result<Vec<u8>>,
}

/// A pinned file was not found.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct FindError {
    /// Something was found, but with another hash.
    pub is_mismatch: bool,
    message: String,
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// `$EXPRESS_CACHE_DIR`, or `expressc` in the user's cache folder.
pub fn cache_folder() -> Option<PathBuf> {
    let of_user = || {
        variable("XDG_CACHE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(env::home_dir()?.join(".cache")))
    };
    variable("EXPRESS_CACHE_DIR").or_else(|| Some(of_user()?.join("expressc")))
}

/// The hash that the lock pins: of the text as UTF-8, with LF line ends and no byte-order mark.
pub fn sha256(source: &Source) -> String {
    hash(source.text().as_bytes())
}

/// The hash of `bytes` with CRLF turned into LF.
fn hash(bytes: &[u8]) -> String {
    let mut hasher = Sha256::new();
    let mut start = 0;
    for end in memchr::memmem::find_iter(bytes, b"\r\n") {
        hasher.update(&bytes[start..end]);
        start = end + 1;
    }
    hasher.update(&bytes[start..]);
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Finder {
    /// As `EXPRESS_SCHEMA_DIR`, `EXPRESS_CACHE_DIR` and `EXPRESS_OFFLINE` say.
    pub fn from_environment() -> Self {
        let offline =
            env::var_os("EXPRESS_OFFLINE").is_some_and(|value| !value.is_empty() && value != "0");
        Self {
            folder: variable("EXPRESS_SCHEMA_DIR"),
            cache: cache_folder().map(|cache| cache.join("schemas")),
            offline,
            read_only: false,
        }
    }

    fn on_this_machine(&self) -> Search<'_> {
        Search { finder: self, files: &Disk, download: &crate::download }
    }

    /// [`Search::find`] on this machine.
    pub fn find(&self, entry: &Entry) -> Result<Source, FindError> {
        self.on_this_machine().find(entry)
    }

    /// [`Search::find_bytes`] on this machine.
    pub fn find_bytes(&self, file: &PinnedFile, sibling: &str) -> Result<Vec<u8>, FindError> {
        self.on_this_machine().find_bytes(file, sibling)
    }

    /// Puts `source` into the cache, under its hash.
    pub fn keep(&self, source: &Source) -> io::Result<()> {
        self.on_this_machine().keep(&format!("{}.exp", sha256(source)), source.text().as_bytes())
    }
}

/// A file to find.
struct Wanted<'w, T> {
    /// `schema` or `file`.
    noun: &'w str,
    entry: &'w Entry,
    /// What follows the hash in the name that it has in the cache.
    suffix: &'w str,
    /// Where it is expected.
    paths: Vec<PathBuf>,
    /// Folders in which it may be a `.exp` file of another name.
    folders: Vec<PathBuf>,
    /// Gives the content of a file with this name and these bytes, and its hash.
    decode: fn(&str, &[u8]) -> (T, String),
    /// Gives what the cache keeps of the content.
    encode: fn(&T) -> &[u8],
}

impl Search<'_> {
    /// The schema whose hash is the one that `entry` pins.
    pub fn find(&self, entry: &Entry) -> Result<Source, FindError> {
        let folders = self.finder.folder.iter().flat_map(|it| [it.clone(), it.join(SUBFOLDER)]);
        let folders: Vec<PathBuf> = folders.collect();
        let mut paths: Vec<PathBuf> = folders.iter().map(|it| it.join(&entry.file)).collect();
        paths.pop_if(|in_subfolder| !self.files.is_file(in_subfolder));
        let decode = |name: &str, bytes: &[u8]| {
            let source = Source::from_bytes(name, bytes);
            let hash = sha256(&source);
            (source, hash)
        };
        let encode: fn(&Source) -> &[u8] = |source| source.text().as_bytes();
        self.search(&Wanted {
            noun: "schema",
            entry,
            suffix: ".exp",
            paths,
            folders,
            decode,
            encode,
        })
    }

    /// The bytes that `file` pins, from the folder of schemas or the one beside it called `sibling`.
    /// They stay as they are, since reading them as a schema would remove their markup.
    pub fn find_bytes(&self, file: &PinnedFile, sibling: &str) -> Result<Vec<u8>, FindError> {
        let folders =
            self.finder.folder.iter().flat_map(|it| [it.clone(), it.join("..").join(sibling)]);
        let paths = folders.map(|folder| folder.join(&file.file)).collect();
        let decode = |_: &str, bytes: &[u8]| (bytes.to_vec(), hash(bytes));
        let entry = &file.as_entry();
        let (folders, encode) = (Vec::new(), Vec::as_slice);
        self.search(&Wanted { noun: "file", entry, suffix: "", paths, folders, decode, encode })
    }

    fn search<T>(&self, wanted: &Wanted<'_, T>) -> Result<T, FindError> {
        let Entry { name, file, urls, sha256, .. } = wanted.entry;
        let pin = sha256.as_deref().unwrap_or_default().to_ascii_lowercase();
        let (mut tried, mut is_mismatch) = (Vec::new(), false);
        let mut accept = |place: &str, name: &str, bytes: &io::Result<Vec<u8>>| {
            let why = match bytes.as_ref().map(|bytes| (wanted.decode)(name, bytes)) {
                Ok((content, hash)) if hash == pin => return Some(content),
                Ok((_, hash)) => format!("it has the SHA-256 {hash}, but the lock pins {pin}"),
                Err(error) => error.to_string(),
            };
            is_mismatch |= bytes.is_ok();
            tried.push(format!("{place}: {why}"));
            None
        };
        let read = |path: &Path| self.files.read(path, LARGEST_IN_MIB);
        let as_expected = wanted.paths.iter().find_map(|path| {
            let name = path.display().to_string();
            accept(&name, &name, &read(path))
        });
        let in_cache = format!("{pin}{}", wanted.suffix);
        let elsewhere = || {
            let listed =
                wanted.folders.iter().flat_map(|it| self.files.list(it).unwrap_or_default());
            let schemas = listed.filter(|it| has_extension(it, &["exp"]) && self.files.is_file(it));
            let paths = schemas.chain(self.finder.cache.iter().map(|cache| cache.join(&in_cache)));
            let decoded =
                |path: PathBuf| Some((wanted.decode)(&path.to_string_lossy(), &read(&path).ok()?));
            Some(paths.filter_map(decoded).find(|(_, hash)| *hash == pin)?.0)
        };
        if let Some(found) = as_expected.or_else(elsewhere) {
            return Ok(found);
        }
        for url in urls.iter().filter(|_| !self.finder.offline) {
            if let Some(found) = accept(url, file, &(self.download)(url)) {
                let _a_later_run_downloads_again = self.keep(&in_cache, (wanted.encode)(&found));
                return Ok(found);
            }
        }
        if self.finder.folder.is_none() {
            tried.insert(0, "EXPRESS_SCHEMA_DIR is not set".to_owned());
        }
        tried.extend(self.finder.offline.then(|| "EXPRESS_OFFLINE forbids a download".to_owned()));
        let from = urls.first().map(|url| format!(" from\n    {url}\n ")).unwrap_or_default();
        let message = format!(
            "the {} {name} is not at hand:\n  - {}\n  Get {file}{from} and set EXPRESS_SCHEMA_DIR to its folder.",
            wanted.noun,
            tried.join("\n  - ")
        );
        Err(FindError { is_mismatch, message })
    }

    fn keep(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let cache = self.finder.cache.as_ref().filter(|_| !self.finder.read_only);
        cache.map_or(Ok(()), |cache| self.files.keep(&cache.join(name), bytes))
    }
}
