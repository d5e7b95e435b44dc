//! Operations on values of a static type.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use super::convert::{Code, Repr};
use crate::emit::names::ident;
use crate::ir::{self, Expr, Form, Op, Statement, Storage, Typed};
use crate::model::VariableId;

/// The method that gives a view, of a `Val` or of an attribute.
fn method(form: Form) -> proc_macro2::Ident {
    ident(match form {
        Form::Entity => "entity",
        Form::Entities => "entities",
        Form::Reals => "reals",
        Form::Ints => "ints",
    })
}

fn member_repr(list: Form) -> Repr {
    match list {
        Form::Reals => Repr::Real,
        Form::Ints => Repr::Int,
        Form::Entity | Form::Entities => Repr::View,
    }
}

/// The form by which `expr` views `subject`, if it does just that.
fn view_of(expr: &Expr, subject: &Op) -> Option<Form> {
    match expr.op {
        Op::Typed(Typed::View(form)) if expr.args[0].op == *subject => Some(form),
        _ => None,
    }
}

/// Whether `expr` takes SELF as a view anywhere.
fn views_this(expr: &Expr) -> bool {
    view_of(expr, &Op::This).is_some() || expr.args.iter().any(views_this)
}

impl Writer<'_, '_> {
    /// The statement that makes a view of SELF, if `value` takes it so.
    pub(super) fn view_this(&mut self, value: &Expr) -> Option<TokenStream> {
        views_this(value).then(|| {
            self.this = Repr::View;
            quote!(let this = cx.entity(this);)
        })
    }

    /// Statements that make views of those `parameters` that `body` takes so.
    pub(super) fn view_parameters(
        &mut self,
        parameters: &[VariableId],
        body: &[Statement],
    ) -> TokenStream {
        let mut statements = TokenStream::new();
        for &parameter in parameters {
            let mut form = None;
            let subject = Op::Variable(parameter);
            ir::walk_expressions(body, &mut |expr| form = form.or(view_of(expr, &subject)));
            if let Some(form) = form {
                let (name, method) = (self.variable_name(parameter), method(form));
                statements.extend(quote!(let #name = cx.#method(#name);));
                self.held.insert(parameter, Repr::View);
            }
        }
        statements
    }

    pub(super) fn typed(&mut self, operation: &Typed, args: &[Expr]) -> Code {
        let (emitter, view) = (self.emitter, self.emit(&args[0]));
        let on_attribute = |repr, method: proc_macro2::Ident, id| {
            let id = emitter.attribute_id(id);
            view.then(repr, quote!(#method(#id)))
        };
        let on_entity = |repr, method: &str, id| {
            let (method, id) = (ident(method), emitter.entity_id(id));
            view.then(repr, quote!(#method(#id)))
        };
        match *operation {
            Typed::View(_) => view,
            Typed::Part(id, form) => on_attribute(Repr::View, method(form), id),
            Typed::Read(id, Storage::Int) => on_attribute(Repr::Int, ident("int"), id),
            Typed::Read(id, Storage::Real) => on_attribute(Repr::Real, ident("real"), id),
            Typed::Read(id, _) => on_attribute(Repr::Val, ident("get"), id),
            Typed::ReadAny(ref ids) => {
                let ids = emitter.attribute_ids(ids);
                view.then(Repr::Val, quote!(get_any(#ids)))
            }
            Typed::Has(id) => on_attribute(Repr::Bool, ident("has"), id),
            Typed::HasItem(id, item) => {
                let (id, item) = (emitter.attribute_id(id), emitter.item_id(item));
                view.then(Repr::Logical, quote!(has_item(#id, #item)))
            }
            Typed::Group(id) => on_entity(Repr::View, "group", id),
            Typed::Is(id) => on_entity(Repr::Bool, "is", id),
            Typed::CountTypes(ref ids) => {
                let ids = emitter.entity_ids(ids);
                view.then(Repr::Int, quote!(count_types(#ids)))
            }
            Typed::Exists(_) => view.then(Repr::Bool, quote!(exists())),
            Typed::Size(_) => view.then(Repr::Int, quote!(size())),
            Typed::HighIndex(_) => view.then(Repr::Int, quote!(high_index())),
            Typed::Member(list) => {
                let index = self.number(&args[1], Repr::Int);
                view.then(member_repr(list), quote!(at(#index)))
            }
            Typed::Count(member, list) => {
                let condition = self.closure(member, member_repr(list), &args[1], Repr::Bool);
                view.then(Repr::Int, quote!(count(#condition)))
            }
        }
    }
}
