//! The element of an attribute, a wrapper or a row: it holds text, or elements for values.

use express_runtime::dictionary::{EntityId, Type, TypeId};
use express_runtime::support::ValueDraft;

use super::aggregate::Lengths;
use super::element::Element;
use super::machine::{Frame, Machine, Target, is_blank};
use super::names::Meaning;
use super::text::Textual;
use crate::escape::quoted;
use crate::shape::{Levels, Shape};

#[derive(Clone, Copy)]
pub struct OpenValue {
    ty: Type,
    /// The type that it names, as a value in a select does.
    keyword: Option<TypeId>,
    target: Target,
    pub line: u32,
    /// Where its own start in `Machine::members` and `Machine::positions`.
    pub first_member: usize,
    pub first_position: usize,
    pub lengths: Lengths,
    extra_bits: u8,
    pub has_children: bool,
    /// Its children are rows of a nested aggregate, not innermost members.
    pub has_rows: bool,
    /// Its child is a wrapper of the whole aggregate.
    is_wrapped: bool,
}

impl Machine {
    #[inline]
    pub(super) fn open_value(&mut self, element: &Element<'_>, ty: Type, target: Target) -> Frame {
        if let Some(attribute) = element.values.first() {
            let name = quoted(element.name);
            let attribute = quoted(attribute.name);
            self.lose(
                element.line,
                format!("{name} has the XML attribute {attribute}, but names no entity"),
            );
        }
        Frame::Value(OpenValue {
            ty,
            keyword: None,
            target,
            line: element.line,
            first_member: self.members.len(),
            first_position: self.positions.len(),
            lengths: element.get("arraySize").map(Lengths::parse).unwrap_or_default(),
            extra_bits: element
                .get("extraBits")
                .and_then(|bits| bits.trim().parse().ok())
                .unwrap_or(0),
            has_children: false,
            has_rows: false,
            is_wrapped: false,
        })
    }

    #[inline]
    pub(super) fn open_typed(
        &mut self,
        element: &Element<'_>,
        id: TypeId,
        target: Target,
    ) -> Frame {
        let mut frame = self.open_value(element, Type::Defined(id), target);
        if let Frame::Value(value) = &mut frame {
            value.keyword = Some(id);
        }
        frame
    }

    /// What `parent` has become, and the frame of its child.
    #[inline]
    pub(super) fn open_in_value(
        &mut self,
        mut parent: OpenValue,
        element: &Element<'_>,
    ) -> (Frame, Frame) {
        if !is_blank(&self.text) {
            self.stray_text(&self.text.clone(), parent.line);
        }
        let meaning = self.names.meaning(element.name);
        let shape = Shape::of(self.schema, &parent.ty);
        if let Shape::Entity(entity) = shape
            && !parent.has_children
            && self.is_attribute_of(entity, element.name, meaning)
        {
            self.begin_anonymous(entity, parent.line, parent.target);
            return (Frame::Instance, self.open_in_instance(element, None));
        }
        parent.has_children = true;
        if let Target::Inverse { .. } = parent.target {
            let child = self.open_instance_or_reference(element, meaning, parent.target);
            return (Frame::Value(parent), child);
        }
        if let Some(position) = &element.position {
            let numbers = position.split_ascii_whitespace();
            self.positions.extend(numbers.filter_map(|number| number.parse::<i64>().ok()));
        }
        let ty = match (shape, meaning) {
            (Shape::Aggregate(aggregate), Meaning::Row) => {
                parent.has_rows = true;
                aggregate.element
            }
            (Shape::Aggregate(aggregate), Meaning::Type(id))
                if self.wraps_whole(id, Levels(aggregate)) =>
            {
                parent.is_wrapped = true;
                parent.ty
            }
            (Shape::Aggregate(aggregate), _) => *Levels(aggregate).item(),
            _ => parent.ty,
        };
        (Frame::Value(parent), self.open_member(element, meaning, ty))
    }

    /// Whether a first child shows its parent to be an instance, rather than to hold one.
    #[inline]
    fn is_attribute_of(&mut self, entity: EntityId, name: &str, meaning: Meaning) -> bool {
        if let Meaning::Entity(named) = meaning
            && self.schema.entity(named).ancestors.contains(&entity)
        {
            return false;
        }
        let layout = self.names.layout_of(entity);
        self.names.layouts[layout].find(self.schema, name, None).is_some()
    }

    #[inline]
    fn wraps_whole(&self, wrapper: TypeId, levels: Levels) -> bool {
        self.schema.as_aggregate(&Type::Defined(wrapper)).is_some()
            && matches!(Shape::of(self.schema, levels.item()), Shape::Simple(_) | Shape::Entity(_))
    }

    /// An element for one value of `ty`. A wrapper's name counts only where `ty` does not settle it.
    #[inline]
    fn open_member(&mut self, element: &Element<'_>, meaning: Meaning, ty: Type) -> Frame {
        if element.reference.is_some() || (element.is_nil && !element.defines_instance()) {
            return self.open_reference(element, Target::Member);
        }
        let is_settled =
            matches!(Shape::of(self.schema, &ty), Shape::Simple(_) | Shape::Aggregate(_));
        match meaning {
            Meaning::Entity(_) | Meaning::Complex | Meaning::RawInstance => {
                self.open_instance_or_reference(element, meaning, Target::Member)
            }
            _ if is_settled => self.open_value(element, ty, Target::Member),
            Meaning::Type(id) => self.open_typed(element, id, Target::Member),
            Meaning::Base(base) => self.open_value(element, *base, Target::Member),
            Meaning::Unknown => self.open_instance_or_reference(element, meaning, Target::Member),
            Meaning::UnknownWrapper | Meaning::Row => {
                let message =
                    format!("{} has no type for {}", self.schema.name(), quoted(element.name));
                self.lose(element.line, message);
                self.members.push(ValueDraft::UNSET);
                Frame::Skipped
            }
        }
    }

    #[inline]
    pub(super) fn close_value(&mut self, open: OpenValue) {
        let value = match Shape::of(self.schema, &open.ty) {
            _ if !open.has_children => self.text_of(&open),
            Shape::Aggregate(aggregate) if !open.is_wrapped => {
                self.gather(&open, Levels(aggregate))
            }
            _ => self.only_member(open.first_member, open.line),
        };
        self.members.truncate(open.first_member);
        self.positions.truncate(open.first_position);
        let value = open.keyword.map_or(value, |id| self.draft.typed(id, value));
        self.deliver(open.target, value);
    }

    #[inline]
    fn text_of(&mut self, open: &OpenValue) -> ValueDraft {
        let text = std::mem::take(&mut self.text);
        if matches!(open.target, Target::Inverse { .. }) && !is_blank(&text) {
            self.stray_text(&text, open.line);
        }
        let textual = Textual {
            text: &text,
            line: open.line,
            lengths: open.lengths,
            extra_bits: open.extra_bits,
        };
        let value = self.read_text(&textual, &open.ty);
        self.text = text;
        value
    }

    #[inline]
    pub(super) fn only_member(&mut self, first_member: usize, line: u32) -> ValueDraft {
        let count = self.members.len() - first_member;
        if count > 1 {
            self.lose(line, format!("{count} values stand where one belongs; the first counts"));
        }
        self.members.get(first_member).copied().unwrap_or(ValueDraft::UNSET)
    }
}
