//! Calls of built-in functions.

use quote::quote;

use super::Writer;
use super::convert::{Code, Repr};
use crate::emit::names::ident;
use crate::ir::{Builtin, Expr};

impl Writer<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: &Builtin, args: &[Expr]) -> Code {
        let first = &args[0];
        let (repr, method, takes_context) = match builtin {
            Builtin::Exists => return self.exists(first),
            Builtin::Nvl => {
                let substitute = self.owned(&args[1]);
                return self.owned(first).then(Repr::Val, quote!(or_else(|| #substitute)));
            }
            Builtin::Odd => {
                return self.emit_as(first, Repr::Int).then(Repr::Logical, quote!(odd()));
            }
            Builtin::Math(method) => {
                let method = ident(method);
                return self.emit_as(first, Repr::Real).then(Repr::Real, quote!(map(f64::#method)));
            }
            Builtin::Atan => {
                let second = self.number(&args[1], Repr::Real);
                return self.emit_as(first, Repr::Real).then(Repr::Real, quote!(atan(#second)));
            }
            Builtin::Abs => (Repr::Val, "abs", false),
            Builtin::Format => (Repr::Val, "format", false),
            Builtin::HiBound => (Repr::Int, "high_bound", false),
            Builtin::HiIndex => (Repr::Int, "high_index", false),
            Builtin::Length => (Repr::Int, "length", false),
            Builtin::LoBound => (Repr::Int, "low_bound", false),
            Builtin::LoIndex => (Repr::Int, "low_index", false),
            Builtin::RolesOf => (Repr::Val, "roles", true),
            Builtin::SizeOf => (Repr::Int, "size", false),
            Builtin::TypeOf => (Repr::Val, "type_names", true),
            Builtin::UsedIn => (Repr::Val, "used_in_named", true),
            Builtin::Value => (Repr::Val, "parse_number", false),
            Builtin::ValueIn => (Repr::Logical, "value_in", true),
            Builtin::ValueUnique => (Repr::Logical, "value_unique", true),
        };
        self.method(args, repr, method, takes_context)
    }

    /// The method `name` of the first of `args`, which is given the others by reference.
    pub(super) fn method(
        &mut self,
        args: &[Expr],
        repr: Repr,
        name: &str,
        takes_context: bool,
    ) -> Code {
        let mut arguments = Vec::from_iter(takes_context.then(|| quote!(cx)));
        arguments.extend(args[1..].iter().map(|arg| self.reference(arg)));
        let name = ident(name);
        self.receiver(&args[0]).then(repr, quote!(#name(#(#arguments),*)))
    }

    fn exists(&mut self, value: &Expr) -> Code {
        match self.emit(value) {
            number if matches!(number.repr, Repr::Int | Repr::Real) => number,
            other => other.into_any_val(),
        }
        .then(Repr::Bool, quote!(exists()))
    }
}
