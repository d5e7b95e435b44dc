//! Writes a model. Every instance stands at the top level under its id, so nothing nests deeply.

mod as_written;
mod instance;
mod mirror;
mod output;
mod text;
mod value;

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::rc::Rc;

use express_runtime::dictionary::{AttributeId, EntityId};
use express_runtime::files::{Disk, Files};
use express_runtime::support::export;
use express_runtime::{Error, ErrorKind, Instance, Result, Schema, Store};
use foldhash::HashMap;

use crate::Binding;
use crate::binding::Field;
use crate::header::{FIELDS, Header};
use crate::vocabulary::{COMMON_URN, ENVELOPE, ENVELOPE_HEADER};
use mirror::Mirrors;
use output::Output;

/// Something that was written although the XSD has no place for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What it is, and how it was written.
    pub message: String,
    /// The id of the first instance that has it, and how many more do.
    pub instances: Option<(u64, usize)>,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.instances {
            None => f.write_str(&self.message),
            Some((first, 0)) => write!(f, "#{first}: {}", self.message),
            Some((first, more)) => write!(f, "#{first} and {more} more: {}", self.message),
        }
    }
}

/// Why something cannot be written as the XSD asks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Misfit {
    NoPlace(AttributeId),
    MoreThanOne(AttributeId),
    NotFlat(AttributeId),
    BreaksType(AttributeId),
    EmptyRow(AttributeId),
    Complex,
    NoEntity,
}

impl Misfit {
    fn describe(self, schema: &Schema) -> String {
        let path = |id: AttributeId| schema.attribute_path(id);
        match self {
            Self::NoPlace(id) => {
                format!("the XSD has no place for this {}; it is kept in an element", path(id))
            }
            Self::MoreThanOne(id) => format!("the XSD allows one {}; all are kept", path(id)),
            Self::NotFlat(id) => format!(
                "the XSD's list between spaces cannot hold this {}; it is kept in an element",
                path(id)
            ),
            Self::BreaksType(id) => {
                format!("{} is not of its declared type; it is kept as written", path(id))
            }
            Self::EmptyRow(id) => {
                format!("the XSD cannot hold an empty row of {}; it is kept as written", path(id))
            }
            Self::Complex => "the XSD has no complex instances; it is kept as one".to_owned(),
            Self::NoEntity => {
                "it matches no entity of the schema; it is kept as written".to_owned()
            }
        }
    }
}

impl Binding {
    /// Writes `store` as XML, and returns what the XSD has no place for. That is written too.
    ///
    /// It fails on a character that XML cannot hold, and if part of the model's file was unreadable.
    pub fn write(&self, store: &Store, mut output: impl Write) -> Result<Vec<Warning>> {
        if !std::ptr::eq(store.schema(), self.schema) {
            let message = format!("the model was not read by this {}", self.schema.name());
            return Err(Error::new(ErrorKind::WrongSchema, message));
        }
        store.check_complete()?;
        Writer::new(self, &mut output).document(store)
    }

    /// As [`write`](Self::write), to a file that keeps its old content unless all goes well.
    pub fn save(&self, store: &Store, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        let warnings = <dyn Files>::save(&Disk, path.as_ref(), |file| self.write(store, file));
        warnings.map_err(|error| error.in_file(path.as_ref()))
    }
}

/// The fields of each entity, and of each combination, that has been met.
struct Layouts<'b> {
    binding: &'b Binding,
    simple: Vec<Option<Rc<[Field]>>>,
    complex: HashMap<Vec<EntityId>, Rc<[Field]>>,
}

impl Layouts<'_> {
    fn of(&mut self, instance: Instance<'_>) -> Rc<[Field]> {
        let (ancestors, slots) = instance.layout();
        let fields = || Rc::from(self.binding.fields(ancestors, slots));
        match (export::parts(instance), ancestors.last()) {
            ([], Some(entity)) => {
                self.simple[usize::from(entity.0)].get_or_insert_with(fields).clone()
            }
            (parts, _) => self.complex.entry(parts.to_vec()).or_insert_with(fields).clone(),
        }
    }
}

struct Writer<'w> {
    binding: &'w Binding,
    schema: &'static Schema,
    out: Output<'w>,
    layouts: Layouts<'w>,
    entity_names: Rc<[String]>,
    /// The text of one value.
    scratch: String,
    /// The first instance with each misfit, and the number of others.
    misfits: HashMap<Misfit, (u64, usize)>,
}

impl<'w> Writer<'w> {
    fn new(binding: &'w Binding, sink: &'w mut dyn Write) -> Self {
        let schema = binding.schema;
        let names = schema.entities.iter().map(|entity| binding.name(entity.name).into_owned());
        let simple = vec![None; schema.entities.len()];
        Self {
            binding,
            schema,
            out: Output::new(sink),
            layouts: Layouts { binding, simple, complex: HashMap::default() },
            entity_names: names.collect(),
            scratch: String::new(),
            misfits: HashMap::default(),
        }
    }

    fn document(mut self, store: &Store) -> Result<Vec<Warning>> {
        let mirrors = Mirrors::find(store, &mut self.layouts);
        self.start(&Header::of(store)?);
        self.check_characters(|| "the header".to_owned())?;
        for instance in store.iter() {
            self.instance(instance, &mirrors)?;
            self.check_characters(|| format!("{instance:?}"))?;
            self.out.flush_if_full()?;
        }
        self.out.close(self.binding.root());
        if self.binding.config.envelope {
            self.out.close(&format!("ex:{ENVELOPE}"));
        }
        self.out.finish()?;
        Ok(self.warnings(store))
    }

    /// Everything before the first instance.
    fn start(&mut self, header: &Header) {
        const INSTANCE_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
        let binding = self.binding;
        if binding.config.envelope {
            self.out.open(&format!("ex:{ENVELOPE}"));
            self.out.attribute("xmlns:ex", COMMON_URN);
            self.out.attribute("xmlns:xsi", INSTANCE_NAMESPACE);
            self.out.attribute("version", "2.0");
            self.header(header, "ex:", ENVELOPE_HEADER);
        }
        self.out.open(binding.root());
        self.out.attribute("xmlns", &binding.namespace());
        if binding.config.envelope {
            self.out.attribute("id", "uos_1");
        } else {
            self.out.attribute("xmlns:exp", &binding.namespace());
            self.out.attribute("xmlns:xsi", INSTANCE_NAMESPACE);
            self.header(header, "", "header");
        }
    }

    fn header(&mut self, header: &Header, prefix: &str, name: &str) {
        self.out.open(&format!("{prefix}{name}"));
        for (field, text) in FIELDS.iter().zip(&header.texts).filter(|(_, text)| !text.is_empty()) {
            let element = format!("{prefix}{}", field.element);
            self.out.open(&element);
            self.out.content(text);
            self.out.close(&element);
        }
        if let Some(exact) = &header.exact {
            self.out.instruction("header", exact);
        }
        self.out.close(&format!("{prefix}{name}"));
    }

    fn check_characters(&self, place: impl FnOnce() -> String) -> Result<()> {
        let Some(character) = self.out.refused else { return Ok(()) };
        let code = u32::from(character);
        let message = format!("{} has the character U+{code:04X}, which XML cannot hold", place());
        Err(Error::new(ErrorKind::WouldLoseData, message))
    }

    fn warn(&mut self, instance: Instance<'_>, misfit: Misfit) {
        self.misfits.entry(misfit).and_modify(|(_, more)| *more += 1).or_insert((instance.id(), 0));
    }

    fn warnings(&self, store: &Store) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (misfit, &instances) in &self.misfits {
            warnings.push(Warning {
                message: misfit.describe(self.schema),
                instances: Some(instances),
            });
        }
        if export::has_named_sections(store) {
            let message = "the DATA sections are joined into one, without their names".to_owned();
            warnings.push(Warning { message, instances: None });
        }
        warnings.sort_by(|a, b| (a.instances, &a.message).cmp(&(b.instances, &b.message)));
        warnings
    }
}
