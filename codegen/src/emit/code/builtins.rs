//! Calls of built-in functions.

use quote::quote;

use super::Writer;
use super::convert::{Code, Repr};
use crate::emit::names::ident;
use crate::ir::{Builtin, Expr, Op};
use crate::model::Ty;

impl Writer<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: &Builtin, args: &[Expr], ty: &Ty) -> Code {
        let (first, repr) = (&args[0], self.repr_of(ty));
        let (repr, method, takes_context) = match builtin {
            Builtin::SizeOf if matches!(first.op, Op::Query(_)) => {
                return self.query(first, Repr::Int, quote!(count));
            }
            Builtin::Abs if repr != Repr::Val => {
                return self.emit_as(first, repr).then(repr, quote!(abs()));
            }
            Builtin::Exists => return self.exists(first),
            Builtin::Nvl => return self.nvl(first, &args[1], repr),
            Builtin::Odd => {
                return self.emit_as(first, Repr::Int).then(Repr::Logical, quote!(odd()));
            }
            Builtin::TypeOf => return self.tagged(first).then(Repr::Val, quote!(type_names(cx))),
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
            Builtin::UsedIn => (Repr::Val, "used_in_named", true),
            Builtin::Value => (Repr::Val, "parse_number", false),
            Builtin::ValueIn => (Repr::Logical, "value_in", true),
            Builtin::ValueUnique => (Repr::Logical, "value_unique", true),
        };
        let arguments: Vec<_> = takes_context
            .then(|| quote!(cx))
            .into_iter()
            .chain(args[1..].iter().map(|arg| self.reference(arg)))
            .collect();
        let method = ident(method);
        self.receiver(first).then(repr, quote!(#method(#(#arguments),*)))
    }

    fn exists(&mut self, value: &Expr) -> Code {
        match self.emit(value) {
            number if matches!(number.repr, Repr::Int | Repr::Real) => number,
            other => other.into_any_val(),
        }
        .then(Repr::Bool, quote!(exists()))
    }

    fn nvl(&mut self, value: &Expr, substitute: &Expr, repr: Repr) -> Code {
        if matches!(repr, Repr::Int | Repr::Real) {
            let substitute = self.number(substitute, repr);
            return self.emit_as(value, repr).then(repr, quote!(or_else(#substitute)));
        }
        let substitute = self.member(substitute);
        self.member(value).then(Repr::Val, quote!(or_else(|| #substitute)))
    }
}
