//! The element and type of an entity.

use express_runtime::dictionary::{Aggregate, AttributeKind, EntityId, Type};

use super::base::{list_of, optional_attribute};
use super::{Node, Xsd};
use crate::binding::{Field, Form, Role};
use crate::shape::{Levels, Shape, length_range};
use crate::vocabulary::{ROW, WRAPPER};

fn is_declared(field: &Field) -> bool {
    matches!(field.role, Role::Kept(_) | Role::Inverse(..))
}

impl Xsd<'_> {
    pub(super) fn entity(&mut self, entity: EntityId) -> Vec<Node> {
        let declared = self.schema.entity(entity);
        let name = self.entity_name(entity);
        let inherits = self.binding.config.inheritance;
        let supertype = declared.supertypes.first().filter(|_| inherits);
        let parent = self.own(&supertype.map_or("Entity".to_owned(), |&id| self.entity_name(id)));
        let mut nodes = vec![
            Node::named("element", &name)
                .with("type", self.own(&name))
                .with_if(declared.is_abstract, "abstract", true)
                .with("substitutionGroup", &parent)
                .with("nillable", true),
        ];
        let fields = self.binding.fields_of(entity).into_iter();
        let (own, inherited): (Vec<Field>, Vec<Field>) =
            fields.partition(|field| !inherits || field.owner == entity);
        let mut base = parent;
        if self.binding.restricts(entity) {
            let restricted = format!("{name}-temp");
            nodes.push(self.restriction(&restricted, &base, &inherited));
            base = self.own(&restricted);
        }
        let content = self.extension(&base, &own).inside("complexContent");
        let ty = Node::named("complexType", &name).with_if(declared.is_abstract, "abstract", true);
        nodes.push(ty.child(content));
        nodes
    }

    /// The supertype's type, without the elements that are now derived.
    fn restriction(&mut self, name: &str, base: &str, inherited: &[Field]) -> Node {
        let elements = Node::new("sequence").children(self.elements(inherited));
        let content = elements.inside("restriction").with("base", base).inside("complexContent");
        Node::named("complexType", name).with("abstract", true).child(content)
    }

    fn extension(&mut self, base: &str, fields: &[Field]) -> Node {
        let mut extension = Node::new("extension").with("base", base);
        let elements = self.elements(fields);
        if !elements.is_empty() {
            extension = extension.child(Node::new("sequence").children(elements));
        }
        let attributes = fields.iter().filter(|field| field.form == Form::Attribute);
        extension.children(attributes.filter(|field| is_declared(field)).map(|f| self.attribute(f)))
    }

    fn elements(&mut self, fields: &[Field]) -> Vec<Node> {
        let mut elements = Vec::new();
        for field in fields.iter().filter(|field| is_declared(field)) {
            match (field.role, field.form) {
                (_, Form::Attribute) => {}
                (Role::Inverse(entity, _), _) => elements.push(self.inverse(field, entity)),
                _ => elements.push(self.element(field)),
            }
        }
        elements
    }

    /// It is optional even for a mandatory value, since a reference has none.
    fn attribute(&self, field: &Field) -> Node {
        match field.ty {
            Type::Aggregate(aggregate) => Node::named("attribute", &field.name)
                .with("use", "optional")
                .child(self.spaced_list(Levels(aggregate)).inside("simpleType")),
            ty => optional_attribute(&field.name, &self.simple_type(ty)),
        }
    }

    fn element(&mut self, field: &Field) -> Node {
        let element = Node::named("element", &field.name);
        let element = match (field.form, field.ty, Shape::of(self.schema, field.ty)) {
            (Form::Direct, _, Shape::Entity(entity)) => {
                element.with("type", self.own(&self.entity_name(entity)))
            }
            (Form::Rows, Type::Aggregate(aggregate), _) => element.child(self.rows_of(aggregate)),
            (Form::Members, Type::Aggregate(aggregate), _) => {
                element.child(Node::new("complexType").children(self.members(Levels(aggregate))))
            }
            (Form::Members, ty, _) => {
                element.child(self.item(ty, (1, Some(1))).inside("complexType"))
            }
            (_, ty, _) => self.typed_element(element, ty),
        };
        let may_be_absent =
            field.is_optional || field.form == Form::Rows || self.may_be_derived(field);
        let is_nillable = field.is_optional || field.form == Form::Direct;
        element.with_if(is_nillable, "nillable", true).with_if(may_be_absent, "minOccurs", 0)
    }

    /// A restriction can take away only what is optional.
    fn may_be_derived(&self, field: &Field) -> bool {
        let mut redeclarations = self.schema.attribute(field.id).redeclarations.iter();
        self.binding.config.inheritance
            && redeclarations
                .any(|&id| matches!(self.schema.attribute(id).kind, AttributeKind::Derived(_)))
    }

    fn inverse(&mut self, field: &Field, entity: EntityId) -> Node {
        let element = Node::named("element", &field.name);
        if field.form != Form::Members {
            return element
                .with("type", self.own(&self.entity_name(entity)))
                .with("nillable", true)
                .with("minOccurs", 0)
                .with("maxOccurs", if field.form == Form::Direct { "1" } else { "unbounded" });
        }
        let content = match field.ty {
            Type::Aggregate(aggregate) => self.members(Levels(aggregate)),
            ty => vec![self.item(ty, (1, Some(1)))],
        };
        let ty = Node::new("complexType").children(content);
        element.with("nillable", true).with("minOccurs", 0).child(ty)
    }

    fn rows_of(&mut self, aggregate: &'static Aggregate) -> Node {
        let row = Levels(Levels(aggregate).iter().last().unwrap_or(aggregate));
        let wrapper = self.binding.wrapper(row.item());
        let name = format!("{ROW}{}", wrapper.trim_end_matches(WRAPPER));
        // Attributes with rows of other lengths would share the name, so it then fixes no length.
        let is_shared = self.helpers.contains_key(&name);
        let list = match is_shared {
            true => list_of(&self.simple_type(row.item())),
            false => self.spaced_list(row),
        };
        self.helpers.insert(name.clone(), Node::named("simpleType", &name).child(list));
        Node::named("element", format!("{ROW}{wrapper}"))
            .with("type", self.own(&name))
            .occurs((length_range(aggregate).0.min(1), None))
            .inside("sequence")
            .inside("complexType")
    }
}
