//! Values and instances that our writer kept although they break the schema.

use express_runtime::support::{Reserved, ValueDraft};

use super::element::Element;
use super::machine::{Frame, Machine, Target};
use super::text::Textual;
use crate::escape::quoted;
use crate::shape::Simple;

pub struct Written {
    kind: Kind,
    target: Target,
    line: u32,
    first_member: usize,
}

enum Kind {
    /// The element of an attribute.
    Holder,
    Instance(Reserved, String),
    Simple(Simple, u8),
    Constant(ValueDraft),
    Token,
    List,
    Typed(String),
}

impl Machine {
    fn written(&self, element: &Element<'_>, kind: Kind, target: Target) -> Frame {
        Frame::Written(Written {
            kind,
            target,
            line: element.line,
            first_member: self.members.len(),
        })
    }

    pub(super) fn open_holder(&self, element: &Element<'_>, target: Target) -> Frame {
        self.written(element, Kind::Holder, target)
    }

    pub(super) fn open_raw_instance(&self, element: &Element<'_>, place: Reserved) -> Frame {
        let name = element.get("name").unwrap_or_default().to_owned();
        self.written(element, Kind::Instance(place, name), Target::Nowhere)
    }

    pub(super) fn open_written(&mut self, element: &Element<'_>) -> Frame {
        let extra_bits = element.get("extraBits").and_then(|bits| bits.parse().ok()).unwrap_or(0);
        let kind = match element.name {
            "instance" => return self.open_reference(element, Target::Member),
            "unset" => Kind::Constant(ValueDraft::UNSET),
            "derived" => Kind::Constant(ValueDraft::DERIVED),
            "logical" => Kind::Simple(Simple::Logical, 0),
            "integer" => Kind::Simple(Simple::Integer, 0),
            "real" => Kind::Simple(Simple::Real, 0),
            "string" => Kind::Simple(Simple::String, 0),
            "item" => Kind::Simple(Simple::Enumeration, 0),
            "binary" => Kind::Simple(Simple::Binary, extra_bits),
            "token" => Kind::Token,
            "list" => Kind::List,
            "typed" => Kind::Typed(element.get("name").unwrap_or_default().to_owned()),
            name => {
                self.lose(element.line, format!("{} is no kind of value", quoted(name)));
                return Frame::Skipped;
            }
        };
        self.written(element, kind, Target::Member)
    }

    pub(super) fn close_written(&mut self, written: Written) {
        let Written { kind, target, line, first_member } = written;
        let text = std::mem::take(&mut self.text);
        let value = match kind {
            Kind::Holder => Some(self.only_member(first_member, line)),
            Kind::Instance(place, name) => self.fill_raw(place, &name, first_member),
            Kind::Simple(simple, extra_bits) => {
                Some(self.simple(&Textual { extra_bits, ..Textual::plain(&text, line) }, simple))
            }
            Kind::Constant(value) => Some(value),
            Kind::Token => {
                self.note(line, format!("{} is no value", quoted(&text)));
                self.draft.malformed(&text)
            }
            Kind::List => Some(self.draft.list(&self.members[first_member..])),
            Kind::Typed(name) => {
                let inner = self.only_member(first_member, line);
                self.draft.typed_by_name(&name, inner)
            }
        };
        if value.is_none() {
            self.lose(line, "a name or token is not one that Part 21 can hold".to_owned());
        }
        self.members.truncate(first_member);
        self.deliver(target, value.unwrap_or(ValueDraft::UNSET));
    }

    fn fill_raw(&mut self, place: Reserved, name: &str, first_member: usize) -> Option<ValueDraft> {
        let values = &self.members[first_member..];
        match self.schema.find_entity(name) {
            Some(entity) => self.draft.fill(place, entity, values),
            None if self.draft.fill_unknown(place, name, values) => {}
            None => return None,
        }
        Some(ValueDraft::UNSET)
    }
}
