//! What the name of an element stands for, in any letter case.

use express_runtime::Schema;
use express_runtime::dictionary::{AttributeId, AttributeKind, EntityId, Type, TypeId, Width};
use express_runtime::support::ValueDraft;
use foldhash::HashMap;

use crate::shape::written_type;
use crate::vocabulary::{COMPLEX, RAW_INSTANCE, ROW, WRAPPER};

#[derive(Clone, Copy)]
pub enum Meaning {
    Entity(EntityId),
    Complex,
    RawInstance,
    Type(TypeId),
    /// The wrapper of a simple type.
    Base(&'static Type),
    Row,
    UnknownWrapper,
    Unknown,
}

/// What an attribute's element or XML attribute fills.
#[derive(Clone, Copy)]
pub enum Use {
    Explicit(usize, &'static Type),
    /// With its position, if the record has a `*` for it.
    Derived(Option<usize>),
    Inverse(EntityId, AttributeId),
}

struct Member {
    name: &'static str,
    owner: EntityId,
    usage: Use,
}

/// The attributes of an entity, or of a combination.
pub struct Layout {
    /// Empty unless it is complex.
    pub parts: Vec<EntityId>,
    members: Vec<Member>,
    /// The record of an instance that is given no value.
    pub blank: Vec<ValueDraft>,
}

impl Layout {
    fn new(schema: &Schema, ancestors: &[EntityId], slots: &[AttributeId]) -> Self {
        let mut layout = Self { parts: Vec::new(), members: Vec::new(), blank: Vec::new() };
        for (slot, &effective) in slots.iter().enumerate() {
            let is_explicit = matches!(schema.attribute(effective).kind, AttributeKind::Explicit);
            let usage = match is_explicit {
                true => Use::Explicit(slot, written_type(schema, effective)),
                false => Use::Derived(Some(slot)),
            };
            layout.blank.push(if is_explicit { ValueDraft::UNSET } else { ValueDraft::DERIVED });
            layout.add(schema, schema.origin(effective), usage);
        }
        for &id in ancestors.iter().flat_map(|&entity| schema.entity(entity).attributes) {
            let usage = match (slots.iter().position(|&slot| slot == id), schema.attribute(id).kind)
            {
                (Some(_), _) if schema.origin(id) == id => continue,
                // A redeclaration may have a name of its own.
                (Some(slot), _) => layout.members[slot].usage,
                (None, AttributeKind::Inverse(entity, mirrored)) => Use::Inverse(entity, mirrored),
                (None, AttributeKind::Derived(_)) => Use::Derived(None),
                (None, AttributeKind::Explicit) => continue,
            };
            layout.add(schema, id, usage);
        }
        layout
    }

    fn add(&mut self, schema: &Schema, id: AttributeId, usage: Use) {
        let attribute = schema.attribute(id);
        self.members.push(Member { name: attribute.name, owner: attribute.owner, usage });
    }

    /// The attribute called `name` or `Entity.name`; of two, the one that `part` declares.
    #[inline]
    pub fn find(&self, schema: &Schema, name: &str, part: Option<EntityId>) -> Option<Use> {
        let named = |name: &str, owner: Option<EntityId>| {
            let matches = |member: &&Member| {
                member.name.eq_ignore_ascii_case(name) && owner.is_none_or(|id| id == member.owner)
            };
            self.members.iter().find(matches).map(|member| member.usage)
        };
        named(name, part).or_else(|| match name.split_once('.') {
            Some((owner, name)) => named(name, Some(schema.find_entity(owner)?)),
            None => named(name, None),
        })
    }
}

pub struct Names {
    schema: &'static Schema,
    meanings: HashMap<Box<str>, Meaning>,
    pub layouts: Vec<Layout>,
    /// Indexes into `layouts`.
    simple: Vec<Option<usize>>,
    complex: HashMap<Vec<EntityId>, usize>,
}

impl Names {
    pub fn new(schema: &'static Schema) -> Self {
        Self {
            schema,
            meanings: HashMap::default(),
            layouts: Vec::new(),
            simple: vec![None; schema.entities.len()],
            complex: HashMap::default(),
        }
    }

    #[inline]
    pub fn meaning(&mut self, name: &str) -> Meaning {
        const REMEMBERED: usize = 1 << 16;
        if let Some(&meaning) = self.meanings.get(name) {
            return meaning;
        }
        let meaning = self.look_up(name);
        if self.meanings.len() < REMEMBERED {
            self.meanings.insert(name.into(), meaning);
        }
        meaning
    }

    fn look_up(&self, name: &str) -> Meaning {
        let lower = name.to_ascii_lowercase();
        let unwrapped = lower.strip_suffix(WRAPPER);
        if name == COMPLEX {
            Meaning::Complex
        } else if name == RAW_INSTANCE {
            Meaning::RawInstance
        } else if lower.starts_with(&ROW.to_ascii_lowercase()) {
            Meaning::Row
        } else if let Some(entity) = self.schema.find_entity(name) {
            Meaning::Entity(entity)
        } else if let Some(ty) = self.schema.find_type(unwrapped.unwrap_or(name)) {
            Meaning::Type(ty)
        } else {
            match unwrapped {
                Some("double") => Meaning::Base(&Type::Real),
                Some("long" | "integer") => Meaning::Base(&Type::Integer),
                Some("decimal") => Meaning::Base(&Type::Number),
                Some("boolean" | "logical") => Meaning::Base(&Type::Logical),
                Some("string") => Meaning::Base(&Type::String(Width::Any)),
                Some("hexbinary") => Meaning::Base(&Type::Binary(Width::Any)),
                Some(_) => Meaning::UnknownWrapper,
                None => Meaning::Unknown,
            }
        }
    }

    #[inline]
    pub fn layout_of(&mut self, entity: EntityId) -> usize {
        *self.simple[usize::from(entity.0)].get_or_insert_with(|| {
            let declared = self.schema.entity(entity);
            self.layouts.push(Layout::new(self.schema, declared.ancestors, declared.slots));
            self.layouts.len() - 1
        })
    }

    /// `listed` are all of the parts, or only the most specific.
    pub fn complex_layout(&mut self, listed: Vec<EntityId>) -> usize {
        if let Some(&known) = self.complex.get(&listed) {
            return known;
        }
        let schema = self.schema;
        let all = listed.iter().flat_map(|&part| schema.entity(part).ancestors);
        let mut ancestors: Vec<EntityId> = all.copied().collect();
        ancestors.sort_unstable();
        ancestors.dedup();
        let has_listed_supertype =
            |part: &EntityId| schema.entity(*part).supertypes.iter().any(|id| listed.contains(id));
        let is_whole = listed.len() == ancestors.len() || listed.iter().any(has_listed_supertype);
        let parts = if is_whole { listed.clone() } else { ancestors.clone() };
        let own = parts.iter().flat_map(|&part| schema.own_slots(part));
        let slots: Vec<AttributeId> =
            own.map(|id| schema.effective(&ancestors, id).unwrap_or(id)).collect();
        self.layouts.push(Layout { parts, ..Layout::new(schema, &ancestors, &slots) });
        self.complex.insert(listed, self.layouts.len() - 1);
        self.layouts.len() - 1
    }
}
