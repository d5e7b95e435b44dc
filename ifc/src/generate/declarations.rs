//! The struct of each set and complex property, and the enum of each enumeration.

use std::collections::HashMap;

use express_codegen::rust::names::{
    Scope, camel_from_text as camel, ident, is_device, snake_from_text as snake,
};
use express_codegen::rust::{self, Style};
use express_runtime::Schema;
use express_runtime::dictionary::{EntityId, Type, Underlying};
use proc_macro2::TokenStream;
use quote::quote;

use crate::PropertyKind;
use crate::templates::{Holder, PropertyTemplate, SetTemplate, Templates};

/// The types that generated code names without a path.
const RESERVED_TYPES: &[&str] =
    &["Clone", "Copy", "Default", "E", "Eq", "Hash", "Option", "PartialEq", "Vec"];
/// The names of modules and files that generated code or Rust keeps for itself.
const RESERVED_MODULES: &[&str] = &["enumerations", "express_ifc", "ifc", "lib", "main"];

/// One type, with the text of its module.
pub struct Declaration {
    pub name: String,
    pub module: String,
    pub code: String,
    /// For a set, the first entity that may hold it.
    pub holder: Option<&'static str>,
}

pub struct Declarations<'t> {
    schema: &'static Schema,
    types: Scope,
    modules: Scope,
    /// The enum of each enumeration, by its name and items.
    enums: HashMap<(&'t str, &'t [String]), String>,
    done: Vec<Declaration>,
}

impl<'t> Declarations<'t> {
    pub fn of(templates: &'t Templates, schema: &'static Schema) -> Vec<Declaration> {
        let mut all = Self {
            schema,
            types: Scope::new(RESERVED_TYPES),
            modules: Scope::new(RESERVED_MODULES),
            enums: HashMap::new(),
            done: Vec::new(),
        };
        // The sets have first choice of the names.
        let names: Vec<String> =
            templates.names().map(|name| all.types.claim(&camel(name))).collect();
        for (set, name) in templates.iter().zip(names) {
            all.add_set(set, name);
        }
        all.done
    }

    fn add(&mut self, name: String, items: TokenStream, holder: Option<&'static str>) {
        let module = snake(&name);
        let module = self.modules.claim(&if is_device(&module) { module + "_" } else { module });
        let mut code = rust::format(items, Style::Declarations);
        if [" ifc::", "<ifc::", "[ifc::"].iter().any(|path| code.contains(path)) {
            code.insert_str(0, "use super::ifc;\n\n");
        }
        self.done.push(Declaration { name, module, code, holder });
    }

    fn add_set(&mut self, set: &'t SetTemplate, name: String) {
        let mut docs = format!("The set {}, held by {}.", in_docs(&set.name), set.holder);
        if !set.applies_to.is_empty() {
            docs += "\n\nIt applies to:\n";
            docs.extend(
                set.applies_to.iter().map(|it| format!("\n- {}", in_docs(&it.to_string()))),
            );
        }
        let (declaration, fields) = self.structure(&name, &docs, &set.properties);
        let entities = self.holders(set);
        let holders = entities.iter().map(|entity| ident(entity));
        let (ty, text) = (ident(&name), &set.name);
        let items = quote! {
            #declaration
            express_ifc::set!(#ty, #text, holders [#(ifc::data::#holders),*], { #fields });
        };
        self.add(name, items, entities.first().copied());
    }

    /// The entities that may hold `set`. None is a subtype of another, so that the compiler finds
    /// one reason for each entity.
    fn holders(&self, set: &SetTemplate) -> Vec<&'static str> {
        let schema = self.schema;
        let only = match set.holder {
            Holder::PerformanceHistory => Some("IfcPerformanceHistory"),
            _ if !set.applies_to.is_empty() => None,
            Holder::Type => Some("IfcTypeObject"),
            Holder::Occurrence => Some("IfcObject"),
            Holder::Material => Some("IfcMaterial"),
            Holder::Profile => Some("IfcProfileDef"),
            Holder::TypeOrOccurrence => Some("IfcObjectDefinition"),
        };
        let mut entities: Vec<EntityId> = match only {
            Some(name) => schema.find_entity(name).into_iter().collect(),
            None => set.targets(schema).into_iter().map(|(entity, _)| entity).collect(),
        };
        entities.sort_unstable();
        entities.dedup();
        let is_covered = |entity: EntityId| {
            schema.entity(entity).ancestors.iter().any(|it| *it != entity && entities.contains(it))
        };
        entities.iter().filter(|&&it| !is_covered(it)).map(|&it| schema.entity(it).name).collect()
    }

    /// The struct `name`, and the description of its fields that the macros take.
    fn structure(
        &mut self,
        name: &str,
        docs: &str,
        properties: &'t [PropertyTemplate],
    ) -> (TokenStream, TokenStream) {
        let mut scope = Scope::new(&[]);
        let (mut declared, mut described) = (TokenStream::new(), TokenStream::new());
        for property in properties {
            let field = ident(&scope.claim(&snake(&property.name)));
            let (text, ty) = (&property.name, self.field_type(name, property));
            let docs = rust::docs(&in_docs(text));
            declared.extend(quote!(#docs pub #field: #ty,));
            // The variants of `PropertyKind` are spelt as `Debug` prints them.
            let kind: TokenStream =
                format!("{:?}", property.kind).parse().expect("it is a variant");
            let types = spec_types(property);
            described.extend(quote!(#field: #text #kind [#(#types),*],));
        }
        let (docs, name) = (rust::docs(docs), ident(name));
        (quote!(#docs #[derive(Clone, Default)] pub struct #name { #declared }), described)
    }

    fn field_type(&mut self, owner: &str, property: &'t PropertyTemplate) -> TokenStream {
        let value = value_type(property.value_type.as_deref());
        match (property.kind, &property.value_type) {
            (PropertyKind::Quantity(kind), _) => {
                let measure = value_type(Some(kind.measure_type()));
                quote!(Option<#measure>)
            }
            (PropertyKind::Reference, Some(entity)) => {
                let entity = ident(entity);
                quote!(Option<ifc::Ref<ifc::data::#entity>>)
            }
            (PropertyKind::Reference, None) => quote!(Option<ifc::data::IfcObjectReferenceSelect>),
            (PropertyKind::Enumerated, _) if self.has_texts(property) => {
                let enumeration = ident(&self.enumeration(owner, property));
                quote!(Vec<super::#enumeration>)
            }
            (PropertyKind::Enumerated | PropertyKind::List, _) => quote!(Vec<#value>),
            (PropertyKind::Bounded, _) => quote!(express_ifc::Bounded<#value>),
            (PropertyKind::Table, _) => {
                let defined = value_type(property.defined_type.as_deref());
                quote!(express_ifc::Table<#value, #defined>)
            }
            (PropertyKind::Complex | PropertyKind::ComplexQuantity, _) => {
                let complex = ident(&self.complex(owner, property));
                quote!(super::#complex)
            }
            (PropertyKind::Single, _) => quote!(Option<#value>),
        }
    }

    fn has_texts(&self, property: &PropertyTemplate) -> bool {
        let id = property.value_type.as_ref().and_then(|name| self.schema.find_type(name));
        let base = id.map(|id| self.schema.base(id));
        !property.items.is_empty() && matches!(base, Some(Underlying::Concrete(Type::String(_))))
    }

    fn complex(&mut self, owner: &str, property: &'t PropertyTemplate) -> String {
        let name = self.types.claim(&camel(&format!("{owner}_{}", property.name)));
        let (ty, text) = (ident(&name), &property.name);
        let docs = format!("The parts of {} in [`{owner}`](super::{owner}).", in_docs(text));
        let (declaration, fields) = self.structure(&name, &docs, &property.parts);
        let code = quote!(#declaration express_ifc::complex!(#ty, #text, { #fields }););
        self.add(name.clone(), code, None);
        name
    }

    /// Properties whose enumerations have one name and the same items share an enum.
    fn enumeration(&mut self, owner: &str, property: &'t PropertyTemplate) -> String {
        let key = (property.group.as_deref().unwrap_or(&property.name), property.items.as_slice());
        if let Some(known) = self.enums.get(&key) {
            return known.clone();
        }
        let fallback = format!("{owner}_{}", property.name);
        let name = self.types.claim(&camel(property.group.as_ref().unwrap_or(&fallback)));
        let mut scope = Scope::new(RESERVED_TYPES);
        let texts = &property.items;
        let variants: Vec<_> = texts.iter().map(|text| ident(&scope.claim(&camel(text)))).collect();
        let item_docs = texts.iter().map(|text| rust::docs(&in_docs(text)));
        let (docs, ty) =
            (rust::docs(&format!("The enumeration {}.", in_docs(key.0))), ident(&name));
        let items = quote! {
            #docs
            #[allow(clippy::enum_variant_names, reason = "the template chooses these names")]
            #[derive(Clone, Copy, PartialEq, Eq, Hash)]
            pub enum #ty { #(#item_docs #variants,)* }

            express_ifc::items!(#ty, { #(#variants: #texts,)* });
        };
        self.add(name.clone(), items, None);
        self.enums.insert(key, name.clone());
        name
    }
}

fn value_type(name: Option<&str>) -> TokenStream {
    name.map(ident).map_or(quote!(ifc::data::IfcValue), |name| quote!(ifc::#name))
}

/// A template's text as code in a doc comment, where it can be neither markup nor a line's end.
fn in_docs(text: &str) -> String {
    let is_safe =
        |it: char| it != '`' && (it.is_alphanumeric() || it.is_ascii_graphic() || it == ' ');
    format!("`{}`", text.replace(|it| !is_safe(it), "?"))
}

/// What `Spec::types` holds.
fn spec_types(property: &PropertyTemplate) -> Vec<&str> {
    let first = property.value_type.as_deref();
    match property.kind {
        PropertyKind::Reference => Vec::new(),
        PropertyKind::Table => {
            vec![first.unwrap_or_default(), property.defined_type.as_deref().unwrap_or_default()]
        }
        PropertyKind::Complex | PropertyKind::ComplexQuantity => {
            vec![property.group.as_deref().unwrap_or(&property.name)]
        }
        _ => first.into_iter().collect(),
    }
}
