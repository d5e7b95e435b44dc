//! XML as a tree of elements that know their lines. Namespaces and letter case are ignored, and
//! no entity of a DTD is expanded.

use std::sync::Arc;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Place, Problem};

const MAX_DEPTH: usize = 256;

#[derive(Clone, Debug)]
pub struct Element {
    pub name: String,
    pub place: Place,
    /// Where its start tag begins in the text, in bytes.
    pub offset: usize,
    /// Where its end tag ends.
    pub end: usize,
    pub children: Vec<Element>,
    /// The text directly inside it.
    pub text: String,
    attributes: Vec<(String, String)>,
}

impl Element {
    /// Reads the first element of `text`, which starts on `first_line` of `file`.
    pub fn parse(file: &Arc<str>, first_line: usize, text: &str) -> Result<Self, Problem> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let mut lines = Lines { file, text, position: 0, line: first_line };
        let mut open: Vec<Self> = Vec::new();
        loop {
            let place = lines.place_of(reader.buffer_position());
            match reader.read_event() {
                Ok(Event::Start(_)) if open.len() == MAX_DEPTH => {
                    let message = format!("elements nest deeper than the limit of {MAX_DEPTH}");
                    return Err(place.problem(message));
                }
                Ok(Event::Start(tag)) => open.push(Self::new(&tag, place, lines.position)?),
                Ok(Event::End(_)) => {
                    let closed =
                        open.pop().ok_or_else(|| place.problem("an end tag closes nothing"))?;
                    let closed = Self { end: reader.buffer_position() as usize, ..closed };
                    match open.last_mut() {
                        Some(parent) => parent.children.push(closed),
                        None => return Ok(closed),
                    }
                }
                Ok(Event::Eof) => {
                    let name = open.last().map_or("the XML", |element| &element.name);
                    return Err(place.problem(format!("the file ends before `{name}` does")));
                }
                Ok(Event::Text(text)) => add_text(&mut open, &text),
                Ok(Event::CData(text)) => add_text(&mut open, &text),
                Ok(Event::GeneralRef(name)) => {
                    let written = format!("&{};", &*name);
                    add_text(&mut open, unescape(&written).as_deref().unwrap_or(&written));
                }
                Ok(_) => {}
                Err(error) => return Err(place.problem(format!("this is not XML: {error}"))),
            }
        }
    }

    fn new(tag: &BytesStart<'_>, place: Place, offset: usize) -> Result<Self, Problem> {
        let name = tag.local_name().as_ref().to_owned();
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| {
                place.problem(format!("an attribute of `{name}` is not XML: {error}"))
            })?;
            // A page shows `&` as it is, so a value that is not well escaped is taken as written.
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.unwrap_or_else(|_| attribute.value.clone());
            attributes.push((attribute.key.local_name().as_ref().to_owned(), value.into_owned()));
        }
        Ok(Self {
            name,
            place,
            offset,
            end: offset,
            children: Vec::new(),
            text: String::new(),
            attributes,
        })
    }

    /// The name of the first element in `text`, if only a prolog comes before it.
    pub fn root_name(text: &str) -> Option<String> {
        let mut reader = Reader::from_str(text);
        loop {
            match reader.read_event().ok()? {
                Event::Start(tag) | Event::Empty(tag) => {
                    return Some(tag.local_name().as_ref().to_owned());
                }
                Event::Eof => return None,
                _ => {}
            }
        }
    }

    pub fn is(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    /// The name and the value of each attribute.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The attribute's value as it is.
    pub fn exact(&self, name: &str) -> Option<&str> {
        self.attributes().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    /// The attribute's value, trimmed, unless it is absent or blank.
    pub fn get(&self, name: &str) -> Option<&str> {
        Some(self.exact(name)?.trim()).filter(|value| !value.is_empty())
    }

    pub fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    /// An attribute that holds a uuid, in lower case.
    pub fn id(&self, name: &str) -> Option<String> {
        self.get(name).map(str::to_ascii_lowercase)
    }

    pub fn all<'e>(&'e self, name: &'static str) -> impl Iterator<Item = &'e Self> {
        self.children.iter().filter(move |child| child.is(name))
    }

    pub fn child(&self, name: &'static str) -> Option<&Self> {
        self.all(name).next()
    }

    /// The elements called `name` in the child called `list`, or standing in its place.
    pub fn listed(&self, list: &'static str, name: &'static str) -> Vec<&Self> {
        self.all(list).flat_map(|list| list.all(name)).chain(self.all(name)).collect()
    }

    /// The elements called `name` at any depth, in the order of the file.
    pub fn descendants(&self, name: &str) -> Vec<&Self> {
        let mut found = Vec::new();
        let mut waiting = vec![self];
        while let Some(element) = waiting.pop() {
            if element.is(name) {
                found.push(element);
            }
            waiting.extend(element.children.iter().rev());
        }
        found
    }
}

fn add_text(open: &mut [Element], text: &str) {
    if let Some(innermost) = open.last_mut() {
        innermost.text.push_str(text);
    }
}

/// Turns positions, asked for in rising order, into lines.
struct Lines<'t> {
    file: &'t Arc<str>,
    text: &'t str,
    position: usize,
    line: usize,
}

impl Lines<'_> {
    fn place_of(&mut self, position: u64) -> Place {
        let end = (position as usize).clamp(self.position, self.text.len());
        let passed = &self.text.as_bytes()[self.position..end];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count();
        self.position = end;
        Place { file: self.file.clone(), line: Some(self.line) }
    }
}
