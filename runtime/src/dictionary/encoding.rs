//! Where Part 21 writes a value otherwise than its type suggests.
//!
//! An attribute is encoded by its first declaration, whatever a subtype narrows it to. A defined
//! type that renames a select keeps its keyword inside another select.

use super::*;

#[doc(hidden)]
impl Schema {
    /// The type by which the values of an attribute are written.
    pub fn encoded_type(&self, id: AttributeId) -> &'static Type {
        &self.attribute(self.origin(id)).ty
    }

    /// Whether a redeclaration's values are written otherwise than its own type would have them.
    #[inline]
    pub fn is_recoded(&self, id: AttributeId) -> bool {
        let attribute = self.attribute(id);
        attribute.redeclares.is_some()
            && self.encodes_otherwise(self.encoded_type(id), &attribute.ty)
    }

    /// The narrowest type that the values of an attribute have as they stand in a file.
    pub fn stored_type(&self, id: AttributeId) -> &'static Type {
        if self.is_recoded(id) { self.encoded_type(id) } else { &self.attribute(id).ty }
    }

    fn encodes_otherwise(&self, first: &Type, narrowed: &Type) -> bool {
        let has_keywords = |ty: &Type| self.as_select(ty).is_some_and(|it| !it.types.is_empty());
        let is_reference = |ty: &Type| {
            matches!(ty, Type::Entity(_))
                || self.as_select(ty).is_some_and(|it| it.types.is_empty())
        };
        match (self.concrete(first), self.concrete(narrowed)) {
            (Some(Type::Aggregate(first)), Some(Type::Aggregate(narrowed))) => {
                self.encodes_otherwise(&first.element, &narrowed.element)
            }
            (Some(Type::Real | Type::Number), Some(Type::Integer)) => true,
            _ => has_keywords(first) != has_keywords(narrowed) && !is_reference(narrowed),
        }
    }

    /// Whether `id` is a defined type that stands on a select.
    pub fn renames_select(&self, id: TypeId) -> bool {
        matches!(self.defined(id).underlying, Underlying::Concrete(_))
            && matches!(self.base(id), Underlying::Select(_))
    }
}

#[doc(hidden)]
impl Select {
    /// Whether `id` is a member, or a member of a select in it that nothing renames.
    pub fn has_keyword(&self, schema: &Schema, id: TypeId) -> bool {
        if !self.has_renamed {
            return self.types.binary_search(&id).is_ok();
        }
        self.defined_members().any(|member| match schema.defined(member).underlying {
            Underlying::Select(nested) => nested.has_keyword(schema, id),
            _ => member == id,
        })
    }

    /// The keywords around a value of the member `id`, from the inside: `id`, and then the renamed
    /// selects through which alone this one holds it.
    pub fn keywords(&self, schema: &Schema, id: TypeId) -> Vec<TypeId> {
        let holding = |member: TypeId| {
            let nested = schema.as_select(&Type::Defined(member))?;
            nested.types.binary_search(&id).is_ok().then_some((member, nested))
        };
        match self.defined_members().find_map(holding) {
            Some((member, nested)) if !self.has_keyword(schema, id) => {
                let mut keywords = nested.keywords(schema, id);
                keywords.extend(schema.renames_select(member).then_some(member));
                keywords
            }
            _ => vec![id],
        }
    }

    fn defined_members(&self) -> impl Iterator<Item = TypeId> {
        self.members.iter().filter_map(|member| match member {
            Type::Defined(id) => Some(*id),
            _ => None,
        })
    }
}
