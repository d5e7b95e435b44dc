//! The tokens of an XML text. No DTD is read and no entity is expanded.

use std::borrow::Cow;
use std::io::{self, Read};

use express_runtime::{Error, ErrorKind, Result};
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesPI, BytesRef, BytesStart, Event};

use super::Source;
use crate::escape::{error_at, quoted};

pub enum Token<'b> {
    /// With whether it is also its own end.
    Start(Tag<'b>, bool),
    End,
    Text(Cow<'b, str>),
    /// `&name;`, which XML does not define.
    UnknownEntity(Cow<'b, str>),
    Instruction(BytesPI<'b>),
    /// The text is not well-formed, and reading cannot go on.
    Broken(String),
    Other,
    Eof,
}

pub struct Tag<'b>(BytesStart<'b>);

pub struct Attribute<'t> {
    pub prefix: &'t str,
    pub name: &'t str,
    pub value: Cow<'t, str>,
}

/// The prefix, which may be empty, and the rest.
#[inline]
pub fn split_name(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(at) => (&name[..at], &name[at + 1..]),
        None => ("", name),
    }
}

impl Tag<'_> {
    pub fn prefix(&self) -> &str {
        split_name(self.0.name().0).0
    }

    #[inline]
    pub fn local_name(&self) -> &str {
        split_name(self.0.name().0).1
    }

    #[inline]
    pub fn attributes(&self) -> impl Iterator<Item = std::result::Result<Attribute<'_>, String>> {
        decoded(self.0.attributes())
    }
}

/// Each attribute, or why it cannot be read.
#[inline]
pub fn decoded(
    mut attributes: Attributes<'_>,
) -> impl Iterator<Item = std::result::Result<Attribute<'_>, String>> {
    attributes.with_checks(false);
    attributes.map(|attribute| {
        let attribute = attribute.map_err(|_| "an XML attribute lacks `=` or its quotes")?;
        let (prefix, name) = split_name(attribute.key.0);
        // Without an early exit this is vectorised, and most values are short and plain.
        let is_special = |byte: u8| (byte == b'&') | (byte < b' ');
        if !attribute.value.bytes().fold(false, |found, byte| found | is_special(byte)) {
            return Ok(Attribute { prefix, name, value: attribute.value });
        }
        let bad_escape = |_| format!("{} has an `&` that XML does not define", quoted(name));
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(bad_escape)?;
        Ok(Attribute { prefix, name, value })
    })
}

pub struct Events<R>(quick_xml::Reader<Source<R>>);

impl<R: Read> Events<R> {
    pub fn new(source: Source<R>) -> Self {
        Self(quick_xml::Reader::from_reader(source))
    }

    pub fn source(&mut self) -> &mut Source<R> {
        self.0.get_mut()
    }

    /// The next token, and the line on which it starts.
    #[inline]
    pub fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<(u32, Token<'b>)> {
        buffer.clear();
        let line = self.source().start_token();
        let token = match self.0.read_event_into(buffer) {
            Ok(Event::Start(tag)) => Token::Start(Tag(tag), false),
            Ok(Event::Empty(tag)) => Token::Start(Tag(tag), true),
            Ok(Event::End(_)) => Token::End,
            Ok(Event::Text(text)) => Token::Text(text.into_inner()),
            Ok(Event::CData(text)) => Token::Text(text.into_inner()),
            Ok(Event::GeneralRef(reference)) => resolved(reference),
            Ok(Event::PI(instruction)) => Token::Instruction(instruction),
            Ok(Event::DocType(text)) if text.contains("<!ENTITY") => {
                let cause = "the DOCTYPE declares entities, which are refused";
                return Err(error_at(line, ErrorKind::NotPart21, cause));
            }
            Ok(Event::DocType(_) | Event::Decl(_) | Event::Comment(_)) => Token::Other,
            Ok(Event::Eof) => Token::Eof,
            Err(quick_xml::Error::Io(cause)) => {
                let kind = match cause.get_ref().and_then(|it| it.downcast_ref::<Error>()) {
                    Some(of_archive) => of_archive.kind(),
                    None if cause.kind() == io::ErrorKind::FileTooLarge => ErrorKind::Limit,
                    None => ErrorKind::Io,
                };
                return Err(error_at(line, kind, cause));
            }
            Err(cause) => {
                let cause: String = cause.to_string().chars().take(200).collect();
                let cause = cause.trim_start_matches("ill-formed document: ");
                let cause =
                    cause.trim_start_matches("syntax error: ").replace(char::is_control, " ");
                Token::Broken(format!("the XML is not well-formed: {cause}"))
            }
        };
        Ok((line, token))
    }
}

fn resolved(reference: BytesRef<'_>) -> Token<'_> {
    if let Ok(Some(character)) = reference.resolve_char_ref() {
        return Token::Text(character.to_string().into());
    }
    match resolve_xml_entity(&reference) {
        Some(text) => Token::Text(text.into()),
        None => Token::UnknownEntity(reference.into_inner()),
    }
}
