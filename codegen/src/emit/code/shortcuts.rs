//! What the optimiser has added.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use super::convert::{Code, Repr};
use crate::ir::{Expr, Shortcut};
use crate::model::Ancestry;

impl Writer<'_, '_> {
    pub(super) fn ancestry(&mut self, ancestry: &Ancestry) -> TokenStream {
        let &Ancestry { ref through, users: (user, role), onward } = ancestry;
        let through = self.emitter.entity_ids(through);
        let (user, role) = (self.emitter.entity_id(user), self.emitter.attribute_id(role));
        let onward = onward.map(|id| self.emitter.attribute_id(id));
        let onward = onward.map_or(quote!(None), |id| quote!(Some(#id)));
        quote!(Ancestry { through: #through, users: (#user, #role), onward: #onward })
    }

    pub(super) fn shortcut(&mut self, shortcut: Shortcut, args: &[Expr]) -> Code {
        let site = quote!(site!());
        let call = match shortcut {
            Shortcut::Once => {
                let value = self.emit_as(&args[0], Repr::Val);
                quote!(cx.once(#site, &|| #value))
            }
            Shortcut::ByType => {
                let (value, key) = (self.emit_as(&args[0], Repr::Val), self.reference(&args[1]));
                quote!(cx.by_type(#site, #key, &|| #value))
            }
            Shortcut::ByInstance => {
                let (value, key) = (self.emit_as(&args[0], Repr::Val), self.reference(&args[1]));
                quote!(cx.by_instance(#site, #key, &|| #value))
            }
            Shortcut::ByContent => {
                let value = self.emit_as(&args[0], Repr::Val);
                let subjects = args[1..].iter().map(|subject| self.reference(subject));
                quote!(cx.by_content(#site, &[#(#subjects),*], &|| #value))
            }
            Shortcut::Attempt => {
                let plain = self.emit_as(&args[0], Repr::Val);
                let fast = self.emit_as(&args[1], Repr::Val);
                quote!(cx.attempt(#site, &|| #fast, &|| #plain))
            }
            Shortcut::OnlyInstance => {
                let value = self.emit_as(&args[0], Repr::Val);
                quote!(cx.only_instance(#value))
            }
            Shortcut::Alike(member) | Shortcut::IndexesAlike(member) => {
                let is_members = matches!(shortcut, Shortcut::Alike(_));
                let method = if is_members { quote!(alike) } else { quote!(indexes_alike) };
                let key = self.closure(member, Repr::ValRef, &args[1], Repr::Val);
                let wanted = self.emit_as(&args[2], Repr::Val);
                let call = quote!(#method(cx, #site, &#key, &|| #wanted));
                return self.receiver(&args[0]).then(Repr::Val, call);
            }
            Shortcut::Among => {
                let candidates = self.emit_as(&args[1], Repr::Val);
                return self.receiver(&args[0]).then(Repr::Val, quote!(among(&|| #candidates)));
            }
            Shortcut::Candidates => {
                return self.receiver(&args[0]).then(Repr::Val, quote!(candidates()));
            }
            Shortcut::Users(role) => {
                let role = self.emitter.attribute_id(role);
                return self.receiver(&args[0]).then(Repr::Val, quote!(users(#role)));
            }
            Shortcut::Targets(role) => {
                let role = self.emitter.attribute_id(role);
                return self.receiver(&args[0]).then(Repr::Val, quote!(targets(#role)));
            }
        };
        Code::new(Repr::Val, call)
    }
}
