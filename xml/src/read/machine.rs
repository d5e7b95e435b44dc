//! The loop over tokens, with a frame for each open element. It does not recurse.

use std::io::Read;

use express_runtime::dictionary::{AttributeId, EntityId};
use express_runtime::support::{StoreDraft, ValueDraft};
use express_runtime::{Error, ErrorKind, Result, Schema};
use quick_xml::events::BytesPI;

use super::as_written::Written;
use super::element::Element;
use super::events::decoded;
use super::ids::Ids;
use super::instance::OpenInstance;
use super::links::Links;
use super::names::Names;
use super::prolog::Prolog;
use super::text::Commas;
use super::value::OpenValue;
use super::{Events, SchemaNamer, Tag, Token};
use crate::escape::{error_at, quoted};
use crate::vocabulary::INSTRUCTION;

const MAX_DEPTH: usize = 100_000;

pub enum Frame {
    Envelope,
    Population,
    Header,
    HeaderField(usize),
    /// The last of `Machine::instances`.
    Instance,
    /// One entity's part of it.
    Part(EntityId),
    Value(OpenValue),
    Written(Written),
    /// A reference or a nil element, which should be empty.
    Empty,
    /// Only the instances in it that have ids are read, since references may need them.
    Skipped,
}

/// Where a value goes.
#[derive(Clone, Copy)]
pub enum Target {
    /// An index into `Machine::slots`.
    Slot(usize),
    /// Onto `Machine::members`.
    Member,
    /// The value is an instance whose `attribute` refers to `owner`.
    Inverse {
        attribute: AttributeId,
        owner: u64,
    },
    Nowhere,
}

pub struct Machine {
    pub schema: &'static Schema,
    pub draft: StoreDraft,
    pub names: Names,
    pub ids: Ids,
    pub links: Links,
    pub prolog: Prolog,
    frames: Vec<Frame>,
    pub instances: Vec<OpenInstance>,
    /// The records of the open instances, one after another, and which of their values were given.
    pub slots: Vec<ValueDraft>,
    pub given: Vec<bool>,
    /// The members of the open values, and the numbers in their `pos`.
    pub members: Vec<ValueDraft>,
    pub positions: Vec<i64>,
    /// The text since the last tag.
    pub text: String,
    pub commas: Option<Commas>,
    pub has_instances: bool,
    pub is_truncated: bool,
}

#[inline]
pub fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_whitespace())
}

impl Machine {
    pub fn new(schema: &'static Schema, namer: SchemaNamer) -> Self {
        Self {
            schema,
            draft: StoreDraft::new(schema),
            names: Names::new(schema),
            ids: Ids::default(),
            links: Links::default(),
            prolog: Prolog::new(namer),
            frames: Vec::new(),
            instances: Vec::new(),
            slots: Vec::new(),
            given: Vec::new(),
            members: Vec::new(),
            positions: Vec::new(),
            text: String::new(),
            commas: None,
            has_instances: false,
            is_truncated: false,
        }
    }

    pub fn run(&mut self, mut events: Events<&mut dyn Read>, only_prolog: bool) -> Result<()> {
        let mut buffer = Vec::new();
        while !(only_prolog && self.prolog.is_over) {
            if !self.takes_text() {
                events.source().skip_blanks();
            }
            let (line, token) = events.next(&mut buffer)?;
            let at_line = |cause: Error| error_at(line, cause.kind(), cause);
            match token {
                Token::Start(..) if self.frames.is_empty() && self.prolog.root.is_some() => {
                    self.lose(line, "a second root element follows the first".to_owned());
                    break;
                }
                Token::Start(tag, is_empty) => self.start(&tag, line, is_empty).map_err(at_line)?,
                Token::End => self.end().map_err(at_line)?,
                Token::Text(text) => self.add_text(&text, line),
                Token::UnknownEntity(name) => {
                    let written = format!("&{name};");
                    self.lose(line, format!("XML does not define {}", quoted(&written)));
                    self.add_text(&written, line);
                }
                Token::Instruction(instruction) => self.instruction(&instruction, line),
                Token::Other => {}
                Token::Eof if self.frames.is_empty() => break,
                Token::Eof => {
                    self.break_off(line, "the file ends before its root element does".to_owned())?;
                    break;
                }
                Token::Broken(cause) => {
                    self.break_off(line, cause)?;
                    break;
                }
            }
        }
        if let Some((line, message)) = events.source().misread.take() {
            self.draft.note_loss(line, None, message);
        }
        Ok(())
    }

    /// Keeps the instances that are whole. Those still open stay unreadable.
    fn break_off(&mut self, line: u32, cause: String) -> Result<()> {
        if self.prolog.root.is_none() {
            return Err(error_at(line, ErrorKind::NotPart21, cause));
        }
        self.lose(line, cause);
        self.is_truncated = true;
        self.draft.mark_truncated();
        Ok(())
    }

    #[inline]
    fn start(&mut self, tag: &Tag<'_>, line: u32, is_empty: bool) -> Result<()> {
        if self.frames.len() >= MAX_DEPTH {
            let message = "elements are nested deeper than the limit of 100,000".to_owned();
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let mut element = Element::new(tag, line);
        let frame = self.open(tag, &element);
        self.text.clear();
        self.frames.push(frame);
        if let Some(fault) = element.fault.take() {
            self.lose(line, fault);
        }
        if is_empty { self.end() } else { Ok(()) }
    }

    #[inline]
    fn open(&mut self, tag: &Tag<'_>, element: &Element<'_>) -> Frame {
        let Some(parent) = self.frames.last_mut() else { return self.open_root(tag) };
        match *parent {
            Frame::Envelope => self.open_in_envelope(tag, element),
            Frame::Population => self.open_in_population(element),
            Frame::Header => self.open_in_header(element),
            Frame::HeaderField(field) => {
                self.add_header_text(field);
                Frame::HeaderField(field)
            }
            Frame::Instance => self.open_in_instance(element, None),
            Frame::Part(part) => self.open_in_instance(element, Some(part)),
            Frame::Value(value) => {
                let (parent, child) = self.open_in_value(value, element);
                *self.frames.last_mut().expect("it was the parent") = parent;
                child
            }
            Frame::Written(_) => self.open_written(element),
            Frame::Empty => {
                *parent = Frame::Skipped;
                self.ignore_content(element.line);
                self.open_in_skipped(element)
            }
            Frame::Skipped => self.open_in_skipped(element),
        }
    }

    #[inline]
    fn end(&mut self) -> Result<()> {
        match self.frames.pop() {
            Some(Frame::HeaderField(field)) => self.add_header_text(field),
            Some(Frame::Instance) => self.close_instance()?,
            Some(Frame::Value(value)) => self.close_value(value),
            Some(Frame::Written(written)) => self.close_written(written),
            _ => {}
        }
        self.text.clear();
        self.draft.check_limits()
    }

    #[inline]
    fn takes_text(&self) -> bool {
        match self.frames.last() {
            Some(Frame::Value(value)) => !value.has_children,
            other => matches!(other, Some(Frame::HeaderField(_) | Frame::Written(_))),
        }
    }

    #[inline]
    fn add_text(&mut self, text: &str, line: u32) {
        if self.takes_text() {
            self.text.push_str(text);
        } else if !is_blank(text) && !matches!(self.frames.last(), Some(Frame::Skipped)) {
            self.stray_text(text, line);
        }
    }

    #[cold]
    pub fn stray_text(&mut self, text: &str, line: u32) {
        let blank_lines = text[..text.len() - text.trim_start().len()].matches('\n').count();
        let message = format!("the text {} stands where elements belong", quoted(text.trim()));
        self.lose(line.saturating_add(blank_lines as u32), message);
    }

    pub fn ignore_content(&mut self, line: u32) {
        self.lose(line, "a reference or nil element also has content, which is ignored".to_owned());
    }

    fn instruction(&mut self, instruction: &BytesPI<'_>, line: u32) {
        if instruction.target() != INSTRUCTION {
            return;
        }
        for attribute in decoded(instruction.attributes()).flatten() {
            match self.frames.last() {
                Some(Frame::Header) => {
                    self.prolog.header.exact = Some(attribute.value.into_owned())
                }
                Some(Frame::Instance | Frame::Part(_)) => {
                    self.note_order(attribute.name, &attribute.value, line)
                }
                _ => {}
            }
        }
    }

    #[inline]
    pub fn deliver(&mut self, target: Target, value: ValueDraft) {
        match target {
            Target::Slot(slot) => self.slots[slot] = value,
            Target::Member => self.members.push(value),
            Target::Inverse { .. } | Target::Nowhere => {}
        }
    }

    pub fn current_id(&self) -> Option<u64> {
        self.instances.last().map(|instance| instance.id)
    }

    /// A finding about the open instance.
    pub fn note(&mut self, line: u32, message: String) {
        self.draft.note(line, self.current_id(), message);
    }

    /// As `note`, for content that is not in the store.
    pub fn lose(&mut self, line: u32, message: String) {
        self.draft.note_loss(line, self.current_id(), message);
    }
}
