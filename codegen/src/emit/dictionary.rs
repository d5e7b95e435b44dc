//! Each declaration's entries in the static tables.

use express_runtime::dictionary as d;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::file::File;
use super::names::{self, ident};
use crate::model::*;

/// `name: value,` unless the value is the default.
fn field(name: &str, value: Option<TokenStream>) -> TokenStream {
    let name = ident(name);
    value.map(|value| quote!(#name: #value,)).unwrap_or_default()
}

fn slice(items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let items = items.into_iter();
    quote!(&[#(#items),*])
}

fn nonempty<T>(items: &[T], render: impl FnOnce(&[T]) -> TokenStream) -> Option<TokenStream> {
    (!items.is_empty()).then(|| render(items))
}

fn flag(value: bool) -> Option<TokenStream> {
    value.then(|| quote!(true))
}

impl Emitter<'_> {
    /// A file for each declaration, with its entries.
    pub(super) fn entries(&self) -> Vec<File> {
        let Self { model, names, .. } = self;
        let mut files = Vec::new();
        for id in model.entity_ids() {
            files.push(File::new(names.entity_module(id)).constants(self.entity_entry(id)));
        }
        for id in model.type_ids() {
            files.push(File::new(names.type_module(id)).constants(self.type_entry(id)));
        }
        for id in self.declared_functions() {
            files.push(File::new(names.function_module(id)).constants(self.function_entry(id)));
        }
        for index in 0..model.global_rules.len() {
            files.push(File::new(names.global_module(index)).constants(self.global_entry(index)));
        }
        files
    }

    pub(super) fn entity_id(&self, id: EntityId) -> TokenStream {
        let name = self.names.entity(id);
        quote!(e::#name)
    }

    pub(super) fn type_id(&self, id: TypeId) -> TokenStream {
        let name = self.names.ty(id);
        quote!(t::#name)
    }

    pub(super) fn attribute_id(&self, id: AttributeId) -> TokenStream {
        let name = self.names.attribute(id);
        quote!(a::#name)
    }

    pub(super) fn item_id(&self, id: ItemId) -> TokenStream {
        let name = self.names.item(id);
        quote!(item::#name)
    }

    pub(super) fn entity_ids(&self, ids: &[EntityId]) -> TokenStream {
        slice(ids.iter().map(|&id| self.entity_id(id)))
    }

    pub(super) fn type_ids(&self, ids: &[TypeId]) -> TokenStream {
        slice(ids.iter().map(|&id| self.type_id(id)))
    }

    pub(super) fn attribute_ids(&self, ids: &[AttributeId]) -> TokenStream {
        slice(ids.iter().map(|&id| self.attribute_id(id)))
    }

    fn body(&self, body: d::Body) -> TokenStream {
        let hash: Literal = format!("{:#018x}", body.0).parse().expect("a hex number is a literal");
        let calls = body.1.iter().map(|&id| self.names.function(id));
        quote!(d::Body(#hash, &[#(f::#calls),*]))
    }

    /// `module` has the rules' functions, if they are generated.
    fn rule_entries(
        &self,
        rules: &[d::Rule],
        module: Option<Ident>,
        is_global: bool,
    ) -> TokenStream {
        let gate = self.rules_gate();
        let functions = names::members(rules.iter().map(|rule| rule.label));
        slice(rules.iter().zip(functions).map(|(rule, function)| {
            let (label, body) = (rule.label, self.body(rule.body));
            let check = module.as_ref().map(|module| match is_global {
                true => {
                    quote!(#gate check: Some(&Code::Rule(|cx, _| rules::#module::#function(cx))),)
                }
                false => quote!(#gate check: Some(&Code::Rule(rules::#module::#function)),),
            });
            let text = rule.text.filter(|_| self.compiled.options.embeds_rule_text);
            let text = field("text", text.map(|text| quote!(Some(#text))));
            quote!(d::Rule { label: #label, body: #body, #check #text ..d::Rule::PLAIN })
        }))
    }

    fn formula(&self, formula: &d::Formula, function: Option<TokenStream>) -> TokenStream {
        let (body, gate) = (self.body(formula.body), self.rules_gate());
        let compute = function.map(
            |function| quote!(#gate compute: Some(&eval::Code::Formula(|cx, this| Val::from(#function(cx, this)))),),
        );
        quote!(&d::Formula { body: #body, #compute ..d::Formula::PLAIN })
    }

    /// `bounds` gives the function of each computed bound in turn, or nothing.
    fn type_entry_of(
        &self,
        ty: &d::Type,
        bounds: &mut dyn Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let mut bound = |bound: &d::Bound| match bound {
            d::Bound::Open => quote!(d::Bound::Open),
            d::Bound::Fixed(value) => {
                let value = Literal::i64_unsuffixed(*value);
                quote!(d::Bound::Fixed(#value))
            }
            d::Bound::Computed(formula) => {
                let formula = self.formula(formula, bounds.next());
                quote!(d::Bound::Computed(#formula))
            }
        };
        let (variant, content) = match ty {
            d::Type::String(width) | d::Type::Binary(width) => {
                let width = match width {
                    d::Width::Any => quote!(Any),
                    d::Width::AtMost(limit) | d::Width::Fixed(limit) => {
                        let is_fixed = matches!(width, d::Width::Fixed(_));
                        let kind = ident(if is_fixed { "Fixed" } else { "AtMost" });
                        let limit = bound(limit);
                        quote!(#kind(&#limit))
                    }
                };
                (
                    if matches!(ty, d::Type::String(_)) { "String" } else { "Binary" },
                    quote!((d::Width::#width)),
                )
            }
            d::Type::Aggregate(aggregate) => {
                let low = field(
                    "low",
                    (!matches!(aggregate.low, d::Bound::Fixed(0))).then(|| bound(&aggregate.low)),
                );
                let high = field(
                    "high",
                    (!matches!(aggregate.high, d::Bound::Open)).then(|| bound(&aggregate.high)),
                );
                let (unique, optional) = (
                    field("unique", flag(aggregate.unique)),
                    field("optional", flag(aggregate.optional)),
                );
                let (element, kind) = (
                    self.type_entry_of(&aggregate.element, bounds),
                    ident(&format!("{:?}", aggregate.kind).to_uppercase()),
                );
                (
                    "Aggregate",
                    quote!((&d::Aggregate { #low #high #unique #optional element: #element, ..d::Aggregate::#kind })),
                )
            }
            d::Type::Entity(id) => {
                let id = self.entity_id(*id);
                ("Entity", quote!((#id)))
            }
            d::Type::Defined(id) => {
                let id = self.type_id(*id);
                ("Defined", quote!((#id)))
            }
            d::Type::Boolean => ("Boolean", quote!()),
            d::Type::Logical => ("Logical", quote!()),
            d::Type::Integer => ("Integer", quote!()),
            d::Type::Real => ("Real", quote!()),
            d::Type::Number => ("Number", quote!()),
            d::Type::Generic => ("Generic", quote!()),
        };
        let variant = ident(variant);
        quote!(d::Type::#variant #content)
    }

    fn plain_type(&self, ty: &d::Type) -> TokenStream {
        self.type_entry_of(ty, &mut std::iter::empty())
    }

    fn constraints(&self, constraints: &[d::Constraint]) -> TokenStream {
        slice(constraints.iter().map(|constraint| {
            let (variant, content) = match constraint {
                d::Constraint::Entity(entity) => ("Entity", self.entity_id(*entity)),
                d::Constraint::OneOf(terms) => ("OneOf", self.constraints(terms)),
                d::Constraint::And(terms) => ("And", self.constraints(terms)),
                d::Constraint::AndOr(terms) => ("AndOr", self.constraints(terms)),
                d::Constraint::TotalOver(entities) => ("TotalOver", self.entity_ids(entities)),
            };
            let variant = ident(variant);
            quote!(d::Constraint::#variant(#content))
        }))
    }

    fn entity_entry(&self, id: EntityId) -> TokenStream {
        let entity = self.dictionary.entity(id);
        let module = self.names.entity_module(id);
        let standing = match entity.standing {
            Standing::Independent => None,
            Standing::Dependent => Some(quote!(d::Standing::Dependent)),
            Standing::Absent => Some(quote!(d::Standing::Absent)),
        };
        let unique_rules = |rules: &[d::UniqueRule]| {
            slice(rules.iter().map(|rule| {
                let (label, attributes) = (rule.label, self.attribute_ids(rule.attributes));
                quote!(d::UniqueRule { label: #label, attributes: #attributes })
            }))
        };
        let with_code = self.selection.entities.contains(&id).then(|| module.clone());
        let fields = [
            field("is_abstract", flag(entity.is_abstract)),
            field("standing", standing),
            field("supertypes", nonempty(entity.supertypes, |ids| self.entity_ids(ids))),
            field("subtypes", nonempty(entity.subtypes, |ids| self.entity_ids(ids))),
            field("ancestors", Some(self.entity_ids(entity.ancestors))),
            field("attributes", nonempty(entity.attributes, |ids| self.attribute_ids(ids))),
            field("slots", nonempty(entity.slots, |ids| self.attribute_ids(ids))),
            field(
                "constraints",
                nonempty(entity.constraints, |constraints| self.constraints(constraints)),
            ),
            field("unique_rules", nonempty(entity.unique_rules, unique_rules)),
            field(
                "rules",
                nonempty(entity.rules, |rules| self.rule_entries(rules, with_code, false)),
            ),
        ];
        let mut functions = self
            .formulas_of(id)
            .into_iter()
            .map(|(function, ..)| quote!(derived::#module::#function));
        let name = entity.name;
        let attributes =
            entity.attributes.iter().map(|&id| self.attribute_entry(id, &mut functions));
        quote! {
            pub const ENTITY: d::Entity = d::Entity { name: #name, #(#fields)* ..d::Entity::PLAIN };
            #(#attributes)*
        }
    }

    /// `functions` follows the order of [`formulas_of`](Self::formulas_of).
    fn attribute_entry(
        &self,
        id: AttributeId,
        functions: &mut dyn Iterator<Item = TokenStream>,
    ) -> TokenStream {
        let (attribute, constant) = (self.dictionary.attribute(id), self.names.attribute(id));
        let (kind, ty) = match attribute.kind {
            d::AttributeKind::Explicit => (None, self.type_entry_of(&attribute.ty, functions)),
            d::AttributeKind::Derived(formula) => {
                let formula = self.formula(formula, functions.next());
                (
                    Some(quote!(d::AttributeKind::Derived(#formula))),
                    self.type_entry_of(&attribute.ty, functions),
                )
            }
            d::AttributeKind::Inverse(entity, role) => {
                let (entity, role) = (self.entity_id(entity), self.attribute_id(role));
                (
                    Some(quote!(d::AttributeKind::Inverse(#entity, #role))),
                    self.type_entry_of(&attribute.ty, functions),
                )
            }
        };
        let name = attribute.name;
        let owner = self.entity_id(attribute.owner);
        let has_slot = self.model[attribute.owner].slots.contains(&id);
        let fields = [
            field("optional", flag(attribute.optional)),
            field("kind", kind),
            field("slot", has_slot.then(|| quote!(ENTITY.slot_of(a::#constant)))),
            field(
                "redeclares",
                attribute
                    .redeclares
                    .map(|origin| self.attribute_id(origin))
                    .map(|origin| quote!(Some(#origin))),
            ),
            field(
                "redeclarations",
                nonempty(attribute.redeclarations, |ids| self.attribute_ids(ids)),
            ),
            field("inverted", flag(attribute.inverted)),
            field("acyclic", flag(attribute.acyclic)),
        ];
        quote!(pub const #constant: d::Attribute = d::Attribute { name: #name, owner: #owner, ty: #ty, #(#fields)* ..d::Attribute::PLAIN };)
    }

    fn type_entry(&self, id: TypeId) -> TokenStream {
        let ty = self.dictionary.defined(id);
        let module = self.names.type_module(id);
        let underlying = match ty.underlying {
            d::Underlying::Concrete(under) => {
                let formulas = self.formulas_of_type(id).into_iter();
                let mut paths = formulas.map(|(function, ..)| quote!(derived::#module::#function));
                let under = self.type_entry_of(&under, &mut paths);
                quote!(Concrete(#under))
            }
            d::Underlying::Enumeration(items) => {
                let items = slice(items.iter().map(|&item| self.item_id(item)));
                quote!(Enumeration(#items))
            }
            d::Underlying::Select(select) => {
                let members = slice(select.members.iter().map(|member| self.plain_type(member)));
                let entities = self.entity_ids(select.entities);
                let (types, nested_rules) = (self.type_ids(select.types), select.nested_rules);
                let has_renamed = select.has_renamed;
                quote!(Select(&d::Select { members: #members, entities: #entities, types: #types, nested_rules: #nested_rules, has_renamed: #has_renamed }))
            }
        };
        let with_code = self.selection.types.contains(&id).then_some(module);
        let (name, rules) = (ty.name, self.rule_entries(ty.rules, with_code, false));
        let based_on = ty.based_on.map(|root| self.type_id(root));
        let based_on = based_on.map_or(quote!(None), |root| quote!(Some(#root)));
        quote!(pub const TYPE: d::DefinedType = d::DefinedType { name: #name, underlying: d::Underlying::#underlying, based_on: #based_on, rules: #rules };)
    }

    fn function_entry(&self, id: FunctionId) -> TokenStream {
        let function = self.dictionary.function(id);
        let (name, kind, body) =
            (function.name, ident(&format!("{:?}", function.kind)), self.body(function.body));
        let parameters = slice(function.parameters.iter().map(|ty| self.plain_type(ty)));
        let result = function
            .result
            .map(|ty| self.plain_type(&ty))
            .map_or(quote!(None), |ty| quote!(Some(#ty)));
        quote! {
            pub const FUNCTION: d::Function =
                d::Function { name: #name, kind: d::FunctionKind::#kind, parameters: #parameters, result: #result, body: #body };
        }
    }

    fn global_entry(&self, index: usize) -> TokenStream {
        let (global, module) =
            (&self.dictionary.global_rules[index], self.names.global_module(index));
        let name = global.name;
        let populations = self.entity_ids(global.populations);
        let with_code = self.selection.global_rules.contains(&index).then_some(module);
        let rules = self.rule_entries(global.rules, with_code, true);
        quote!(pub const RULE: d::GlobalRule = d::GlobalRule { name: #name, populations: #populations, rules: #rules };)
    }
}
