//! From a [`SchemaSpec`], or a model's header, to a schema whose rules run.

use std::borrow::Cow;
use std::cmp::Reverse;

use express_codegen::{Compiled, Compiler, Source};
use express_runtime::support::names_in;
use express_schemas::Entry;

use super::spec::Part;
use super::text::known_names;
use super::{BUILT_IN, LOCK, Network};
use crate::{Dictionary, Error, ErrorKind, Result, Schema, SchemaSpec, Schemas};

fn built_in(entry: &Entry) -> Option<Dictionary> {
    BUILT_IN.into_iter().find(|schema| schema.name() == entry.schema)
}

/// The pinned schema whose name begins most like `name`, if any begins like it at all.
fn nearest(name: &str) -> Option<&'static Entry> {
    let shared = |entry: &Entry| {
        let pairs = entry.schema.bytes().zip(name.bytes());
        pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count()
    };
    LOCK.pinned()
        .filter(|entry| shared(entry) >= 4)
        .max_by_key(|entry| (shared(entry), entry.committed, Reverse(entry.schema.len())))
}

impl Schemas {
    /// The schema with this name, in this file, or as a [`SchemaSpec`] describes it.
    ///
    /// A file is read each time, and compiled again only if it has changed.
    pub fn get(&self, spec: impl Into<SchemaSpec>) -> Result<Schema> {
        let spec = spec.into();
        let only = match spec.parts.as_slice() {
            [only] if spec.base.is_empty() && spec.skipped.is_empty() => Some(only),
            _ => None,
        };
        if let Some(own) = only.and_then(|part| self.own_named(part)) {
            return Ok(own);
        }
        let spec = self.spelled_out(&spec);
        let dictionary = match only {
            Some(part) => self.whole(part, &spec)?,
            None => self.compiled(&spec)?,
        };
        Ok(Schema { schemas: self.clone(), spec, dictionary })
    }

    /// As [`get`](Self::get), but a page, or a schema that does not compile alone, stands over `base`.
    pub fn get_over(
        &self,
        spec: impl Into<SchemaSpec>,
        base: impl Into<SchemaSpec>,
    ) -> Result<Schema> {
        let spec = spec.into();
        if !self.has_page(&self.spelled_out(&spec))? {
            match self.get(spec.clone()) {
                Err(error) if error.kind() == ErrorKind::FaultySchema => {}
                alone => return alone,
            }
        }
        self.get(spec.base(base))
    }

    fn has_page(&self, spec: &SchemaSpec) -> Result<bool> {
        for part in spec.parts.iter().filter(|part| self.entry_named(part).is_none()) {
            if express_parser::parse(&self.text(part)?.source).schemas.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The schema of a `spec` with one part, no base and no rule to skip.
    fn whole(&self, part: &Part, spec: &SchemaSpec) -> Result<Dictionary> {
        if let Some(entry) = self.entry_named(part) {
            return self.pinned(entry);
        }
        // The file of a built-in schema need not be compiled again.
        self.text(part)?.entry.and_then(built_in).map_or_else(|| self.compiled(spec), Ok)
    }

    fn own_reading(&self, name: &str) -> Option<Schema> {
        let (spec, dictionary) = self.own.iter().find(|(_, schema)| schema.reads(name))?.clone();
        Some(Schema { schemas: self.clone(), spec, dictionary })
    }

    fn own_named(&self, part: &Part) -> Option<Schema> {
        self.own_reading(self.name_of(part)?)
    }

    /// `spec` with what was given to [`with`](Self::with) in the place of each name that it stands for.
    pub(super) fn spelled_out(&self, spec: &SchemaSpec) -> SchemaSpec {
        let meant = |part: &Part| match self.own_named(part) {
            Some(own) => own.spec,
            None => SchemaSpec { parts: vec![part.clone()], ..SchemaSpec::default() },
        };
        let mut whole = SchemaSpec { base: Vec::new(), parts: Vec::new(), ..spec.clone() };
        for (at, mut one) in spec.base.iter().chain(&spec.parts).map(meant).enumerate() {
            whole.base.append(&mut one.base);
            let side = if at < spec.base.len() { &mut whole.base } else { &mut whole.parts };
            side.append(&mut one.parts);
            whole.descriptions.append(&mut one.descriptions);
            whole.skipped.append(&mut one.skipped);
            whole.skips_faulty |= one.skips_faulty;
        }
        whole
    }

    /// The schema for a model with these texts in FILE_SCHEMA. A header never leads to a file.
    pub(crate) fn for_header(&self, texts: &[String]) -> Result<Schema> {
        let names = names_in(texts);
        if let Some(own) = names.iter().find_map(|name| self.own_reading(name)) {
            return Ok(own);
        }
        if let Some(built_in) = BUILT_IN.iter().find(|it| names.iter().any(|name| it.reads(name))) {
            return Ok(self.standing_alone(built_in));
        }
        let entry = texts.iter().find_map(|text| LOCK.for_file_schema(text));
        let entry = entry.ok_or_else(|| unknown(&names))?;
        let spec = entry.name.as_str().into();
        Ok(Schema { schemas: self.clone(), spec, dictionary: self.pinned(entry)? })
    }

    /// The lock's entry for `schema`, if it is an official one as it was published.
    pub(crate) fn entry_of(&self, schema: &Schema) -> Option<&'static Entry> {
        self.entry_of_spec(&schema.spec)
    }

    pub(super) fn entry_of_spec(&self, spec: &SchemaSpec) -> Option<&'static Entry> {
        let [only] = spec.parts.as_slice() else { return None };
        self.entry_named(only).or_else(|| self.text(only).ok()?.entry)
    }

    pub(crate) fn standing_alone(&self, dictionary: Dictionary) -> Schema {
        let spec = dictionary.name().into();
        Schema { schemas: self.clone(), spec, dictionary }
    }

    pub(super) fn pinned(&self, entry: &Entry) -> Result<Dictionary> {
        let compile = || {
            // The lock has the hash, so a schema that is in the cache needs no look at its file.
            let read = || Ok(vec![self.pinned_text(entry, Network::Allowed)?].into());
            let identity = (&[entry.name.as_str()][..], entry.sha256.as_slice());
            self.compile(&entry.configure(Compiler::new()), identity, read)
        };
        built_in(entry).map_or_else(|| self.linked(entry.name.clone(), compile), Ok)
    }

    fn compiled(&self, spec: &SchemaSpec) -> Result<Dictionary> {
        let compiler = self.compiler(spec)?;
        let sources = compiler.read_sources(self.files())?;
        let hashes: Vec<String> = sources.iter().map(express_schemas::sha256).collect();
        let SchemaSpec { base, parts, skipped, skips_faulty, .. } = spec;
        let key = format!("{:?}", (&hashes, base.len(), parts.len(), skipped, skips_faulty));
        self.linked(key, || {
            let names: Vec<&str> = sources.iter().map(Source::name).collect();
            let compiled =
                self.compile(&compiler, (&names, &hashes), || Ok(Cow::from(&sources)))?;
            if spec.runs_no_rules {
                self.tell_left_out(&compiled)
            } else {
                self.tell_notes(&compiled)
            }
            Ok(compiled)
        })
    }

    /// The schema that is remembered under `key`, or else the one that `compile` makes.
    fn linked(
        &self,
        key: String,
        compile: impl FnOnce() -> Result<Compiled>,
    ) -> Result<Dictionary> {
        let known = || crate::lock(&self.memory.dictionaries);
        if let Some(dictionary) = known().get(&key) {
            return Ok(dictionary);
        }
        // No lock is held here, since the host and the listener may ask for a schema too.
        let compiled = compile()?;
        Ok(known().entry(key).or_insert_with(|| express_interpreter::link(compiled)))
    }

    /// `identity` has the names and the hashes of the sources that `read` gives.
    fn compile<'s>(
        &self,
        compiler: &Compiler,
        identity: (&[&str], &[String]),
        read: impl FnOnce() -> Result<Cow<'s, [Source]>>,
    ) -> Result<Compiled> {
        match self.cached("checked") {
            Some(cache) => compiler.compile_cached(&cache, identity, read),
            None => Ok(compiler.compile_sources(&read()?)?),
        }
    }

    /// A compiler with the texts and options of `spec`, and what the lock knows of them.
    pub(super) fn compiler(&self, spec: &SchemaSpec) -> Result<Compiler> {
        let mut compiler = self.included.iter().fold(Compiler::new(), Compiler::include);
        compiler = spec.skipped.iter().fold(compiler, Compiler::skip_rule);
        compiler = compiler.skip_faulty_rules(spec.skips_faulty);
        let mut pinned = None;
        for base in &spec.base {
            let mut entry = self.entry_named(base);
            if let Some(schema) = entry.and_then(built_in).filter(|_| spec.runs_no_rules) {
                compiler = compiler.base_dictionary(schema);
            } else {
                let text = self.text(base)?;
                compiler = compiler.base_source(Source::clone(&text.source));
                entry = text.entry;
            }
            pinned = pinned.or(entry);
        }
        for part in &spec.parts {
            let text = self.text(part)?;
            compiler = compiler.source(Source::clone(&text.source));
            pinned = pinned.or(text.entry.filter(|_| spec.parts.len() == 1));
        }
        Ok(match pinned {
            Some(entry) => entry.configure(compiler),
            None => LOCK.configure_copies(compiler),
        })
    }

    /// Says what an edited copy of an official schema has kept of the lock's entry.
    pub(super) fn tell_notes(&self, compiled: &Compiled) {
        compiled.notes().iter().for_each(|note| self.note(note));
    }

    pub(super) fn tell_left_out(&self, compiled: &Compiled) {
        let names = compiled.left_out();
        let Some((first, rest)) = names.split_first() else { return };
        let more =
            if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        self.warn(format_args!(
            "left out for errors, which `expressc check` shows: the code of {first}{more}"
        ));
    }
}

fn unknown(names: &[String]) -> Error {
    let Some(name) = names.first() else {
        let advice = format!("pass `--schema` with one of {} or a .exp file", known_names());
        return Error::new(
            ErrorKind::MissingSchema,
            format!("the header names no schema; {advice}"),
        );
    };
    let hint = nearest(name)
        .map(|entry| format!(", or `--schema {}` for the nearest built-in one", entry.name))
        .unwrap_or_default();
    let name = name.escape_debug();
    let message = format!("the schema {name} is not built in; pass `--schema FILE.exp`{hint}");
    Error::new(ErrorKind::MissingSchema, message)
}
