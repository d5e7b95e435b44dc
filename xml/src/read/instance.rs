//! Instances and references, and the attributes of an instance.

use express_runtime::Result;
use express_runtime::dictionary::{EntityId, Type};
use express_runtime::support::{Origin, Reserved, ValueDraft};

use super::element::Element;
use super::machine::{Frame, Machine, Target};
use super::names::{Meaning, Use};
use super::text::Textual;
use crate::escape::quoted;
use crate::shape::Shape;
use crate::vocabulary::PART;

#[derive(Clone, Copy)]
pub struct OpenInstance {
    /// Provisional.
    pub id: u64,
    place: Reserved,
    /// For a complex instance, its first part.
    entity: EntityId,
    pub layout: usize,
    /// Where its record starts in `Machine::slots`.
    first_slot: usize,
}

impl Machine {
    /// An element that stands for an instance. Without `xsi:type`, it is what `meaning` says.
    #[inline]
    pub(super) fn open_instance_or_reference(
        &mut self,
        element: &Element<'_>,
        meaning: Meaning,
        target: Target,
    ) -> Frame {
        if element.reference.is_some() || (element.is_nil && !element.defines_instance()) {
            return self.open_reference(element, target);
        }
        let name = element.declared_type().unwrap_or(element.name);
        let meaning = element.declared_type().map_or(meaning, |name| self.names.meaning(name));
        let id = self.ids.define(element.id.as_deref());
        self.deliver_instance(target, id, element.line);
        let place = self.draft.reserve(Origin { id, line: element.line });
        let found = match meaning {
            Meaning::Entity(entity) => Ok((entity, self.names.layout_of(entity))),
            Meaning::Complex => self.complex_layout(element),
            Meaning::RawInstance => return self.open_raw_instance(element, place),
            _ => Err(self.no_such_entity(name)),
        };
        match found {
            Ok((entity, layout)) => {
                self.begin(OpenInstance { id, place, entity, layout, first_slot: 0 })
            }
            Err(message) => {
                self.draft.note_loss(element.line, Some(id), message);
                return Frame::Skipped;
            }
        }
        self.read_xml_attributes(element, None);
        Frame::Instance
    }

    /// An instance whose element has no XML attribute, and has turned out to be one.
    pub(super) fn begin_anonymous(&mut self, entity: EntityId, line: u32, target: Target) {
        let id = self.ids.define(None);
        self.deliver_instance(target, id, line);
        let place = self.draft.reserve(Origin { id, line });
        let layout = self.names.layout_of(entity);
        self.begin(OpenInstance { id, place, entity, layout, first_slot: 0 });
    }

    #[inline]
    fn begin(&mut self, instance: OpenInstance) {
        self.instances.push(OpenInstance { first_slot: self.slots.len(), ..instance });
        self.slots.extend_from_slice(&self.names.layouts[instance.layout].blank);
        self.given.resize(self.slots.len(), false);
        self.has_instances = true;
    }

    #[inline]
    pub(super) fn close_instance(&mut self) -> Result<()> {
        let instance = self.instances.pop().expect("each frame of an instance has one");
        let values = &self.slots[instance.first_slot..];
        match self.names.layouts[instance.layout].parts.as_slice() {
            [] => self.draft.fill(instance.place, instance.entity, values),
            parts => self.draft.fill_complex(instance.place, parts, values)?,
        }
        self.slots.truncate(instance.first_slot);
        self.given.truncate(instance.first_slot);
        Ok(())
    }

    /// A reference, or without one an unset value.
    #[inline]
    pub(super) fn open_reference(&mut self, element: &Element<'_>, target: Target) -> Frame {
        match &element.reference {
            Some(name) => {
                let id = self.ids.refer(name, element.line);
                self.deliver_instance(target, id, element.line);
            }
            None => self.deliver(target, ValueDraft::UNSET),
        }
        if element.values.is_empty() {
            return Frame::Empty;
        }
        self.ignore_content(element.line);
        Frame::Skipped
    }

    #[inline]
    fn deliver_instance(&mut self, target: Target, id: u64, line: u32) {
        match target {
            Target::Inverse { attribute, owner } => self.links.add(id, attribute, owner, line),
            Target::Nowhere => {}
            _ => {
                let reference = self.draft.reference(id);
                self.deliver(target, reference);
            }
        }
    }

    fn no_such_entity(&self, name: &str) -> String {
        format!("{} has no entity {}", self.schema.name(), quoted(name))
    }

    fn complex_layout(
        &mut self,
        element: &Element<'_>,
    ) -> std::result::Result<(EntityId, usize), String> {
        let mut listed = Vec::new();
        for name in element.get("entities").unwrap_or_default().split_whitespace() {
            match self.names.meaning(super::events::split_name(name).1) {
                Meaning::Entity(part) if listed.contains(&part) => {}
                Meaning::Entity(part) => listed.push(part),
                _ => return Err(self.no_such_entity(name)),
            }
        }
        let first = *listed.first().ok_or("a complex instance names no `entities`")?;
        Ok((first, self.names.complex_layout(listed)))
    }

    pub(super) fn open_in_skipped(&mut self, element: &Element<'_>) -> Frame {
        let meaning = self.names.meaning(element.declared_type().unwrap_or(element.name));
        match meaning {
            Meaning::Entity(_) | Meaning::Complex if element.id.is_some() => {
                self.open_instance_or_reference(element, meaning, Target::Nowhere)
            }
            _ => Frame::Skipped,
        }
    }

    #[inline]
    pub(super) fn innermost(&self) -> OpenInstance {
        *self.instances.last().expect("attributes stand in an instance")
    }

    /// The attribute called `name` of the open instance, or a finding.
    #[inline]
    fn find_attribute(&mut self, name: &str, part: Option<EntityId>, line: u32) -> Option<Use> {
        let instance = self.innermost();
        let found = self.names.layouts[instance.layout].find(self.schema, name, part);
        if found.is_none() {
            let entity = self.schema.entity(part.unwrap_or(instance.entity)).name;
            self.lose(line, format!("{entity} has no attribute {}", quoted(name)));
        }
        found
    }

    /// The place for the first value that is given for an attribute, or a finding.
    #[inline]
    fn claim(&mut self, slot: usize, name: &str, line: u32) -> Option<Target> {
        let slot = self.innermost().first_slot + slot;
        if std::mem::replace(&mut self.given[slot], true) {
            self.lose(line, format!("{} is given twice; the first counts", quoted(name)));
            return None;
        }
        Some(Target::Slot(slot))
    }

    #[inline]
    fn read_xml_attributes(&mut self, element: &Element<'_>, part: Option<EntityId>) {
        let line = element.line;
        for attribute in &element.values {
            match self.find_attribute(attribute.name, part, line) {
                Some(Use::Explicit(slot, ty)) => {
                    let Some(target) = self.claim(slot, attribute.name, line) else { continue };
                    let value = self.read_text(&Textual::plain(&attribute.value, line), ty);
                    self.deliver(target, value);
                }
                Some(Use::Inverse(..)) => self
                    .lose(line, format!("the inverse {} needs an element", quoted(attribute.name))),
                Some(Use::Derived(_)) | None => {}
            }
        }
    }

    #[inline]
    pub(super) fn open_in_instance(
        &mut self,
        element: &Element<'_>,
        part: Option<EntityId>,
    ) -> Frame {
        if let Some(name) = element.name.strip_suffix(PART)
            && let Meaning::Entity(entity) = self.names.meaning(name)
        {
            self.read_xml_attributes(element, Some(entity));
            return Frame::Part(entity);
        }
        let (slot, ty) = match self.find_attribute(element.name, part, element.line) {
            Some(Use::Explicit(slot, ty)) => (slot, ty),
            Some(Use::Derived(Some(slot))) if element.is_as_written() => (slot, &Type::Generic),
            Some(Use::Inverse(entity, attribute)) => {
                let target = Target::Inverse { attribute, owner: self.innermost().id };
                return self.open_attribute(element, Type::Entity(entity), target);
            }
            Some(Use::Derived(_)) | None => return self.open_in_skipped(element),
        };
        match self.claim(slot, element.name, element.line) {
            Some(target) if element.is_as_written() => self.open_holder(element, target),
            Some(target) => self.open_attribute(element, *ty, target),
            None => self.open_in_skipped(element),
        }
    }

    /// The element of an attribute is the instance itself, or it holds the value.
    #[inline]
    fn open_attribute(&mut self, element: &Element<'_>, ty: Type, target: Target) -> Frame {
        if element.reference.is_some() || (element.is_nil && !element.defines_instance()) {
            return self.open_reference(element, target);
        }
        let declared = element.declared_type().map(|name| self.names.meaning(name));
        match (declared, Shape::of(self.schema, &ty)) {
            (Some(Meaning::Type(id)), Shape::Select(_)) => self.open_typed(element, id, target),
            (Some(meaning @ Meaning::Entity(_)), _)
            | (Some(meaning), Shape::Entity(_) | Shape::Select(_)) => {
                self.open_instance_or_reference(element, meaning, target)
            }
            (None, Shape::Entity(entity)) if element.defines_instance() => {
                self.open_instance_or_reference(element, Meaning::Entity(entity), target)
            }
            _ => self.open_value(element, ty, target),
        }
    }

    /// `<?expressc Attribute="i3 i2"?>` gives the order of members that inverses will bring.
    pub(super) fn note_order(&mut self, name: &str, members: &str, line: u32) {
        let instance = self.innermost();
        let layout = &self.names.layouts[instance.layout];
        if let Some(Use::Explicit(slot, _)) = layout.find(self.schema, name, None) {
            let ids = members.split_whitespace().map(|member| self.ids.refer(member, line));
            self.links.set_order(instance.id, slot, ids.collect());
        }
    }
}
