//! Finds the text of a schema, and the other files that the lock pins.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use express_diff::Bodies;
use express_parser::Source;
use express_runtime::files::FileKind;
use express_schemas::{Entry, FindError, Finder, Lock, PinnedFile, Search};

use super::spec::Part;
use crate::{Error, ErrorKind, Result, SchemaSpec, Schemas};

pub(crate) static LOCK: LazyLock<Lock> = LazyLock::new(Lock::built_in);

/// Whether a pinned file is worth a download.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Network {
    Allowed,
    Avoided,
}

/// A schema's text, and its entry if the lock pins it.
#[derive(Clone)]
pub(super) struct Text {
    pub source: Arc<Source>,
    pub entry: Option<&'static Entry>,
}

impl Text {
    fn recognised(source: Arc<Source>) -> Self {
        let hash = Some(express_schemas::sha256(&source));
        Self { source, entry: LOCK.pinned().find(|entry| entry.sha256 == hash) }
    }
}

pub(super) fn known_names() -> String {
    LOCK.pinned().map(|entry| entry.name.as_str()).collect::<Vec<_>>().join(", ")
}

impl Schemas {
    fn search<T>(
        &self,
        network: Network,
        find: impl FnOnce(Search<'_>) -> Result<T, FindError>,
    ) -> Result<T> {
        let offline = self.finder.offline || network == Network::Avoided;
        let finder = &Finder { offline, ..self.finder.clone() };
        let download = &|url: &str| self.host.download(url);
        find(Search { finder, files: self.files(), download })
            .map_err(|error| Error::new(ErrorKind::MissingSchema, error))
    }

    pub(crate) fn pinned_text(&self, entry: &Entry, network: Network) -> Result<Source> {
        self.search(network, |search| search.find(entry))
    }

    /// The file may also be in the folder called `sibling`, beside the folder of schemas.
    pub(crate) fn pinned_bytes(
        &self,
        file: &PinnedFile,
        sibling: &str,
        network: Network,
    ) -> Result<Vec<u8>> {
        self.search(network, |search| search.find_bytes(file, sibling))
    }

    /// The name that `part` is, unless a file has that name.
    pub(super) fn name_of<'p>(&self, part: &'p Part) -> Option<&'p str> {
        let Part::Named(path) = part else { return None };
        path.to_str().filter(|_| !self.files().is_file(path))
    }

    /// The lock's entry that `part` names.
    pub(super) fn entry_named(&self, part: &Part) -> Option<&'static Entry> {
        let name = self.name_of(part)?;
        let by_own_name = LOCK.pinned().find(|entry| entry.name.eq_ignore_ascii_case(name));
        by_own_name.or_else(|| LOCK.for_file_schema(name))
    }

    pub(super) fn text(&self, part: &Part) -> Result<Text> {
        match (self.entry_named(part), part) {
            (Some(entry), _) => {
                let source = self.pinned_text(entry, Network::Allowed)?.into();
                Ok(Text { source, entry: Some(entry) })
            }
            (None, Part::Named(path)) => self.text_of_file(path),
            (None, Part::Text(source)) => Ok(Text::recognised(source.clone())),
        }
    }

    fn text_of_file(&self, path: &Path) -> Result<Text> {
        let mut streams = crate::lock(&self.memory.streams);
        if let Some(text) = streams.get(path) {
            return Ok(text.clone());
        }
        let kind = self.files().kind(path);
        if kind.is_none() && path.extension().is_none() {
            let name = path.display();
            let message = format!("{name} is no file and no built-in schema ({})", known_names());
            return Err(Error::new(ErrorKind::MissingSchema, message));
        }
        let source = Source::read_from(self.files(), path).map_err(Error::in_file(path))?;
        let text = Text::recognised(source.into());
        if kind == Some(FileKind::Stream) {
            streams.insert(path.to_owned(), text.clone());
        }
        Ok(text)
    }

    /// The text of a schema's code, from the files that are here without a download.
    pub(crate) fn bodies(&self, spec: &SchemaSpec) -> Bodies {
        let mut bodies =
            Bodies::new().advice("code that a schema takes from other files is not shown as text");
        for part in spec.base.iter().chain(&spec.parts) {
            bodies = match self.text_at_hand(part) {
                Ok(source) => bodies.read(&source),
                Err(advice) => bodies.advice(advice.to_string()),
            };
        }
        bodies
    }

    /// The error says how to get the text.
    fn text_at_hand(&self, part: &Part) -> Result<Arc<Source>> {
        let Some(entry) = self.entry_named(part) else { return Ok(self.text(part)?.source) };
        let Entry { schema, name, file, .. } = entry;
        match self.pinned_text(entry, Network::Avoided) {
            Ok(source) => Ok(source.into()),
            Err(_) => fail!(
                "to see the code of {schema} as text, run `expressc check {name}` once, which downloads it, \
                 or set EXPRESS_SCHEMA_DIR to a folder with {file}"
            ),
        }
    }
}
