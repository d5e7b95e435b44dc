//! `lock.toml`.

use std::collections::BTreeMap;

use express_codegen::Compiler;
use express_runtime::support::schema_name_in;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const HEADING: &str =
    "# The schemas that expressc knows by name. docs/regenerating.md explains each key.\n\n";

/// The pinned schemas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lock {
    version: u32,
    /// In the file's order.
    #[serde(rename = "schema", default)]
    pub entries: Vec<Entry>,
    /// The pinned files that are not schemas.
    #[serde(rename = "file", default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<crate::PinnedFile>,
}

/// One schema.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    /// Its name on the command line and under `generated/`.
    pub name: String,
    /// Its name after `SCHEMA`.
    pub schema: String,
    /// The name of its `.exp` file.
    pub file: String,
    /// The hash of the file with LF line ends. A schema without one is kept beside the lock.
    pub sha256: Option<String>,
    /// Where to download it, in the order to try.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub urls: Vec<String>,
    /// Whether its crate is in `generated/`.
    pub committed: bool,
    /// Its terms.
    pub licence: Option<String>,
    /// The credit that its crate gives.
    pub attribution: Option<String>,
    /// The address of a declaration's page.
    pub link: Option<String>,
    /// Near versions that it reads.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// Attributes that must form no cycle, which the schema says only in prose.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub acyclic: Vec<String>,
    /// The crate whose module `xml` knows its namespaces.
    pub xml: Option<String>,
    /// Which edition it is, where several entries have one `schema`.
    pub edition: Option<crate::Edition>,
    /// The rules that are mistakes of the published schema, each with what is wrong with it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub slips: BTreeMap<String, String>,
}

/// Why a lock cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum LockError {
    /// It is not TOML of the right shape.
    #[error(transparent)]
    Syntax(#[from] toml::de::Error),
    /// A value is not allowed.
    #[error("{0}")]
    Value(String),
}

impl Lock {
    /// The lock that this program was built with.
    pub fn built_in() -> Self {
        Self::parse(include_str!("../lock.toml")).expect("a test reads the committed lock")
    }

    /// Reads the text of a lock.
    pub fn parse(text: &str) -> Result<Self, LockError> {
        let text = text.trim_start_matches('\u{feff}');
        let version = text.parse::<toml::Table>()?.get("version").and_then(toml::Value::as_integer);
        if let Some(version) = version.filter(|&found| found != i64::from(VERSION)) {
            return Err(LockError::Value(format!(
                "the lock has format {version}, and this expressc reads format {VERSION}"
            )));
        }
        let lock: Self = toml::from_str(text)?;
        lock.entries.iter().try_for_each(Entry::check)?;
        lock.files.iter().try_for_each(crate::PinnedFile::check)?;
        Ok(lock)
    }

    /// The text to store.
    pub fn to_text(&self) -> String {
        HEADING.to_owned()
            + &toml::to_string_pretty(self).expect("strings and lists of them are TOML")
    }

    /// The entry called `name`, in any letter case.
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
    }

    /// The entries that pin an official schema.
    pub fn pinned(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.sha256.is_some())
    }

    /// Makes `compiler` treat a schema that has a pinned one's name as an edited copy of it.
    pub fn configure_copies(&self, mut compiler: Compiler) -> Compiler {
        for entry in self.pinned() {
            compiler = compiler.if_named(&entry.schema, entry.configure(Compiler::new()));
        }
        compiler
    }

    /// The pinned schema for files that have `text` in FILE_SCHEMA.
    ///
    /// Among the editions of a schema, it is the one that the object identifier names, or else the
    /// next later one, or else the latest. Without an identifier, it is the first in the lock.
    pub fn for_file_schema(&self, text: &str) -> Option<&Entry> {
        let name = schema_name_in(text)?;
        let has_name = |entry: &&Entry| {
            let mut names = std::iter::once(&entry.schema).chain(&entry.aliases);
            names.any(|known| known.eq_ignore_ascii_case(name))
        };
        self.pinned().filter(has_name).min_by_key(|entry| {
            let ahead = entry.edition.as_ref().and_then(|edition| edition.versions_after(text));
            ahead.map_or((true, true, 0), |ahead| (false, ahead < 0, ahead.abs()))
        })
    }
}

impl Entry {
    /// The name, file and hash become parts of paths.
    pub fn check(&self) -> Result<(), LockError> {
        let problem = if self.name.is_empty()
            || !self
                .name
                .bytes()
                .all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_'))
        {
            "its name may hold only lower-case letters, digits, `-` and `_`"
        } else if self.file.is_empty()
            || self.file.starts_with('.')
            || self.file.contains(['/', '\\', ':'])
        {
            "`file` must be a file's name, without a folder"
        } else if self.sha256.as_ref().is_some_and(|hash| {
            hash.len() != 64 || !hash.bytes().all(|byte| byte.is_ascii_hexdigit())
        }) {
            "`sha256` must be 64 hex digits"
        } else if self.xml.as_ref().is_some_and(|name| {
            !name.starts_with("express-")
                || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
        }) {
            "`xml` must name a crate of ours, such as express-ifc"
        } else {
            return Ok(());
        };
        Err(LockError::Value(format!("schema {:?}: {problem}", self.name)))
    }

    /// Gives `compiler` what the lock knows of this schema.
    pub fn configure(&self, mut compiler: Compiler) -> Compiler {
        compiler = self.aliases.iter().fold(compiler, Compiler::alias);
        compiler = self.acyclic.iter().fold(compiler, Compiler::acyclic);
        compiler = self.xml.iter().fold(compiler, Compiler::xml_crate);
        compiler = self.link.iter().fold(compiler, Compiler::link);
        self.attribution.iter().fold(compiler, Compiler::attribution)
    }
}
