//! Questions that the tables answer.

use std::cmp::Ordering;

use super::*;

/// Orders names as Part 21 does: by their upper-case bytes.
pub fn compare_names(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>) -> Ordering {
    a.as_ref().iter().map(u8::to_ascii_uppercase).cmp(b.as_ref().iter().map(u8::to_ascii_uppercase))
}

impl Schema {
    /// Declares nothing, so a file read by it is all kept as written.
    #[doc(hidden)]
    pub const EMPTY: Self = Self {
        name: "",
        aliases: &[],
        link: None,
        entities: &[],
        types: &[],
        attributes: &[],
        items: &LOGICAL_ITEMS,
        global_rules: &[],
        functions: &[],
    };

    /// The name after `SCHEMA`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether a file with this name in FILE_SCHEMA is meant for this schema or a near version.
    pub fn reads(&self, file_schema: &str) -> bool {
        std::iter::once(&self.name)
            .chain(self.aliases)
            .any(|name| name.eq_ignore_ascii_case(file_schema))
    }

    /// The entity with this id.
    #[inline]
    pub fn entity(&self, id: EntityId) -> &'static Entity {
        &self.entities[usize::from(id.0)]
    }

    /// The defined type with this id.
    #[inline]
    pub fn defined(&self, id: TypeId) -> &'static DefinedType {
        &self.types[usize::from(id.0)]
    }

    /// The attribute with this id.
    #[inline]
    pub fn attribute(&self, id: AttributeId) -> &'static Attribute {
        &self.attributes[usize::from(id.0)]
    }

    /// The enumeration item with this id, in upper case.
    #[inline]
    pub fn item(&self, id: ItemId) -> &'static str {
        self.items[usize::from(id.0)]
    }

    /// The function, procedure or constant with this id.
    pub fn function(&self, id: FunctionId) -> &'static Function {
        &self.functions[usize::from(id.0)]
    }

    /// The entity called `name`, in any letter case.
    pub fn find_entity(&self, name: impl AsRef<[u8]>) -> Option<EntityId> {
        self.entities
            .binary_search_by(|entity| compare_names(entity.name, &name))
            .ok()
            .map(|at| EntityId(at as u16))
    }

    /// The defined type called `name`, in any letter case.
    pub fn find_type(&self, name: impl AsRef<[u8]>) -> Option<TypeId> {
        self.types
            .binary_search_by(|ty| compare_names(ty.name, &name))
            .ok()
            .map(|at| TypeId(at as u16))
    }

    /// The enumeration item called `name`, in any letter case.
    pub fn find_item(&self, name: impl AsRef<[u8]>) -> Option<ItemId> {
        let (logical, others) = self.items.split_at(LOGICAL_ITEMS.len());
        let other = || {
            Some(logical.len() + others.binary_search_by(|item| compare_names(item, &name)).ok()?)
        };
        let at = logical.iter().position(|item| compare_names(item, &name).is_eq());
        at.or_else(other).map(|at| ItemId(at as u16))
    }

    /// The attribute called `name` in an instance of `ancestors`. `Entity.Name` settles a clash.
    pub fn find_attribute(&self, ancestors: &[EntityId], name: &str) -> Option<AttributeId> {
        if let Some((entity, name)) = name.split_once('.') {
            let entity = self.find_entity(entity).filter(|entity| ancestors.contains(entity))?;
            return self.find_attribute(self.entity(entity).ancestors, name);
        }
        let mut declared = ancestors.iter().flat_map(|&entity| self.entity(entity).attributes);
        declared.find(|&&id| self.attribute(id).name.eq_ignore_ascii_case(name)).copied()
    }
}

#[doc(hidden)]
impl Schema {
    /// The first declaration of an attribute.
    #[inline]
    pub fn origin(&self, id: AttributeId) -> AttributeId {
        self.attribute(id).redeclares.unwrap_or(id)
    }

    /// The declaration of an attribute that holds for an instance of `ancestors`, if it has one.
    pub fn effective(&self, ancestors: &[EntityId], id: AttributeId) -> Option<AttributeId> {
        let origin = self.origin(id);
        let declarations = self.attribute(origin).redeclarations.iter().copied().chain([origin]);
        declarations.into_iter().find(|&id| ancestors.contains(&self.attribute(id).owner))
    }

    /// The explicit attributes that `entity` is the first to declare: its part of a record.
    pub fn own_slots(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> {
        self.entity(entity).attributes.iter().copied().filter(|&id| {
            let attribute = self.attribute(id);
            attribute.redeclares.is_none() && attribute.is_explicit()
        })
    }

    /// The declarations that hold for an instance of `ancestors`, in the order first declared.
    pub fn effective_attributes(
        &self,
        ancestors: &[EntityId],
    ) -> impl Iterator<Item = AttributeId> {
        let declared = ancestors.iter().flat_map(|&entity| self.entity(entity).attributes);
        declared
            .filter(|&&id| self.attribute(id).redeclares.is_none())
            .filter_map(|&id| self.effective(ancestors, id))
    }

    /// `id`, then each defined type under it.
    pub fn type_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| match self.defined(id).underlying {
            Underlying::Concrete(Type::Defined(next)) => Some(next),
            _ => None,
        })
    }

    /// The type that `id` is, renames or extends, at the root of its extensions.
    pub fn family(&self, id: TypeId) -> TypeId {
        let last = self.type_chain(id).last().unwrap_or(id);
        self.defined(last).based_on.unwrap_or(last)
    }

    /// What stands at the end of a type's chain.
    #[inline]
    pub fn base(&self, mut id: TypeId) -> &'static Underlying {
        loop {
            match &self.defined(id).underlying {
                Underlying::Concrete(Type::Defined(next)) => id = *next,
                base => return base,
            }
        }
    }

    /// `ty` without the defined types that stand on it; `None` for an enumeration or a select.
    #[inline]
    pub fn concrete<'t>(&self, ty: &'t Type) -> Option<&'t Type> {
        let Type::Defined(id) = ty else { return Some(ty) };
        if let Underlying::Concrete(under) = self.base(*id) { Some(under) } else { None }
    }

    pub fn as_select(&self, ty: &Type) -> Option<&'static Select> {
        let Type::Defined(id) = ty else { return None };
        if let Underlying::Select(select) = self.base(*id) { Some(select) } else { None }
    }

    pub fn as_aggregate(&self, ty: &Type) -> Option<&'static Aggregate> {
        match ty {
            Type::Aggregate(aggregate) => Some(aggregate),
            Type::Defined(id) => match self.base(*id) {
                Underlying::Concrete(Type::Aggregate(aggregate)) => Some(aggregate),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn is_enumeration(&self, ty: &Type) -> bool {
        matches!(ty, Type::Defined(id) if matches!(self.base(*id), Underlying::Enumeration(_)))
    }

    /// `Declarer.Attribute`.
    pub fn attribute_path(&self, id: AttributeId) -> String {
        let attribute = self.attribute(id);
        format!("{}.{}", self.entity(attribute.owner).name, attribute.name)
    }

    /// The official page of a declaration.
    pub fn link_to(&self, name: &str) -> Option<String> {
        Some(self.link?.replace("{name}", name).replace("{lower}", &name.to_ascii_lowercase()))
    }
}

#[doc(hidden)]
impl Select {
    /// The most specific member that holds an instance of `ancestors`.
    #[inline]
    pub fn entity_member(&self, ancestors: &[EntityId]) -> Option<EntityId> {
        ancestors.iter().rev().copied().find(|entity| self.entities.binary_search(entity).is_ok())
    }

    /// The most specific member that holds a value of type `id`.
    pub fn type_member(&self, schema: &Schema, id: TypeId) -> Option<TypeId> {
        schema.type_chain(id).find(|id| self.types.binary_search(id).is_ok())
    }
}

#[doc(hidden)]
impl Constraint {
    /// Calls `visit` for each entity that the constraint names.
    pub fn each_entity(&self, visit: &mut dyn FnMut(EntityId)) {
        match self {
            Self::Entity(entity) => visit(*entity),
            Self::TotalOver(entities) => entities.iter().copied().for_each(visit),
            Self::OneOf(terms) | Self::And(terms) | Self::AndOr(terms) => {
                terms.iter().for_each(|term| term.each_entity(visit))
            }
        }
    }
}

impl Type {
    /// Whether it is an aggregate with a bound, at any depth, that depends on the instance.
    pub(crate) fn has_computed_bound(&self) -> bool {
        let Self::Aggregate(Aggregate { low, high, element, .. }) = self else { return false };
        let is_computed = |bound: &Bound| matches!(bound, Bound::Computed(_));
        is_computed(low) || is_computed(high) || element.has_computed_bound()
    }
}

impl Attribute {
    /// Whether it has one declaration, by which its value is all that an instance holds for it.
    #[inline]
    pub(crate) fn is_only_explicit(&self) -> bool {
        self.is_explicit()
            && self.redeclares.is_none()
            && self.redeclarations.is_empty()
            && !self.ty.has_computed_bound()
    }
}
