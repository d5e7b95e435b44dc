//! The Rust form of each expression's value, and the conversions between forms.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Writer;
use crate::ir::{Expr, Op, Storage};
use crate::model::*;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repr {
    /// `bool`: a logical that is never UNKNOWN.
    Bool,
    Logical,
    /// `Option<Logical>`: a logical that may be `?`.
    MaybeLogical,
    Int,
    Real,
    /// A bare `i64` or `f64` literal.
    IntLiteral,
    RealLiteral,
    /// An owned `Val`.
    Val,
    /// A variable that holds a `Val`.
    ValVariable,
    /// `&Val`
    ValRef,
    /// An `Entity` or a `List` of the runtime.
    View,
    /// `?`, which takes whatever form is asked for.
    Unset,
}

impl From<Storage> for Repr {
    fn from(storage: Storage) -> Self {
        match storage {
            Storage::Logical => Self::MaybeLogical,
            Storage::Int => Self::Int,
            Storage::Real => Self::Real,
            Storage::Val => Self::Val,
        }
    }
}

impl Repr {
    /// The type of a variable of this form.
    pub fn rust_type(self) -> TokenStream {
        match self {
            Self::MaybeLogical => quote!(Option<Logical>),
            Self::Int => quote!(Int),
            Self::Real => quote!(Real),
            _ => quote!(Val<'m>),
        }
    }

    pub fn is_val(self) -> bool {
        matches!(self, Self::Val | Self::ValVariable | Self::ValRef)
    }
}

/// How tightly a Rust expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Postfix,
}

pub(super) struct Code {
    pub tokens: TokenStream,
    pub repr: Repr,
    pub binding: Binding,
}

impl ToTokens for Code {
    fn to_tokens(&self, out: &mut TokenStream) {
        self.tokens.to_tokens(out);
    }
}

impl Code {
    pub fn new(repr: Repr, tokens: TokenStream) -> Self {
        Self { tokens, repr, binding: Binding::Postfix }
    }

    pub fn binding(self, binding: Binding) -> Self {
        Self { binding, ..self }
    }

    /// In brackets, unless it binds at least as tightly as `needed`.
    pub fn at(&self, needed: Binding) -> TokenStream {
        if self.binding < needed { quote!((#self)) } else { self.tokens.clone() }
    }

    /// `self.call`, whose result has the form `repr`.
    pub fn then(&self, repr: Repr, call: TokenStream) -> Self {
        let receiver = self.at(Binding::Postfix);
        Self::new(repr, quote!(#receiver.#call))
    }

    pub fn into_repr(self, wanted: Repr) -> Self {
        use Repr::*;
        let wrap = |path: TokenStream| Self::new(wanted, quote!(#path(#self)));
        match (self.repr, wanted) {
            (have, _) if have == wanted => self,
            (Unset, Bool) => Self::new(wanted, quote!(false)),
            (Unset, Logical) => Self::new(wanted, quote!(Logical::Unknown)),
            (Unset, MaybeLogical) => Self::new(wanted, quote!(None::<Logical>)),
            (Unset, Int) => Self::new(wanted, quote!(Int::UNSET)),
            (Unset, Real) => Self::new(wanted, quote!(Real::UNSET)),
            (Unset, _) => Self::new(Val, quote!(Val::UNSET)),
            (ValVariable | ValRef, Val) => self.then(Val, quote!(clone())),
            (View, Val) => self.then(Val, quote!(val())),
            (View, _) => self.into_repr(Val).into_repr(wanted),
            (_, Val) => wrap(quote!(Val::from)),
            (have, Logical) if have.is_val() => self.then(wanted, quote!(logical())),
            (have, MaybeLogical) if have.is_val() => self.then(wanted, quote!(as_logical())),
            (have, Int) if have.is_val() => self.then(wanted, quote!(int())),
            (have, Real) if have.is_val() => self.then(wanted, quote!(real())),
            (Bool, Logical) => match self.tokens.to_string().as_str() {
                "true" => Self::new(wanted, quote!(Logical::True)),
                "false" => Self::new(wanted, quote!(Logical::False)),
                _ => wrap(quote!(Logical::from)),
            },
            (MaybeLogical, Logical) => wrap(quote!(Logical::from)),
            (Logical, MaybeLogical) => wrap(quote!(Some)),
            (Bool, MaybeLogical) => self.into_repr(Logical).into_repr(wanted),
            (_, Bool) => self.into_repr(Logical).then(Bool, quote!(is_true())),
            (IntLiteral, Int) => wrap(quote!(Int::from)),
            (RealLiteral | Int, Real) => wrap(quote!(Real::from)),
            (IntLiteral, Real) => self.into_repr(Int).into_repr(wanted),
            (Real | RealLiteral, Int) => self.into_repr(Real).then(wanted, quote!(whole())),
            _ => self.into_repr(Val).into_repr(wanted),
        }
    }

    /// As the receiver of a method that takes `&Val`.
    pub fn into_any_val(self) -> Self {
        if self.repr.is_val() { self } else { self.into_repr(Repr::Val) }
    }

    /// As an argument of type `&Val`.
    pub fn into_reference(self) -> TokenStream {
        match self.into_any_val() {
            reference if reference.repr == Repr::ValRef => reference.tokens,
            owned => quote!(&#owned),
        }
    }
}

impl Writer<'_, '_> {
    /// The form of a variable of type `ty`.
    pub(super) fn repr_of(&self, ty: &Ty) -> Repr {
        self.model.storage(ty).into()
    }

    pub(super) fn emit_as(&mut self, expr: &Expr, repr: Repr) -> Code {
        match expr.op {
            Op::Integer(integer) if repr == Repr::Real => {
                self.emit(&Expr::leaf(Op::Real(integer as f64), Ty::Real))
            }
            _ => self.emit(expr),
        }
        .into_repr(repr)
    }

    /// As an argument of type `impl Into<Int>` or `impl Into<Real>`, where a literal may stay bare.
    pub(super) fn number(&mut self, expr: &Expr, repr: Repr) -> Code {
        match (&expr.op, repr) {
            (Op::Integer(_), Repr::Int) | (Op::Real(_), Repr::Real) => self.emit(expr),
            (Op::Integer(integer), _) => {
                self.emit(&Expr::leaf(Op::Real(*integer as f64), Ty::Real))
            }
            _ => self.emit_as(expr, repr),
        }
    }

    pub(super) fn receiver(&mut self, expr: &Expr) -> Code {
        self.emit(expr).into_any_val()
    }

    pub(super) fn reference(&mut self, expr: &Expr) -> TokenStream {
        self.emit(expr).into_reference()
    }

    pub(super) fn owned(&mut self, expr: &Expr) -> Code {
        self.emit_as(expr, Repr::Val)
    }

    /// As a variable of type `ty` holds it.
    pub(super) fn held_as(&mut self, expr: &Expr, ty: &Ty) -> Code {
        self.emit_as(expr, self.repr_of(ty))
    }

    /// `value`, an owned aggregate, with `kinds` and the first indexes `lows` from the outside in.
    pub(super) fn shaped(
        &mut self,
        mut value: TokenStream,
        kinds: &[AggregateKind],
        lows: &[Expr],
    ) -> TokenStream {
        match kinds[1..] {
            [] => {}
            [AggregateKind::Bag] => value = quote!(#value.map_members(Val::into_bag)),
            [AggregateKind::List] => value = quote!(#value.map_members(Val::into_list)),
            [AggregateKind::Set] => value = quote!(#value.map_members(Val::into_set)),
            _ => {
                let member = self.shaped(quote!(member), &kinds[1..], &lows[1..]);
                value = quote!(#value.map_members(|member| #member));
            }
        }
        match kinds[0] {
            AggregateKind::General => value,
            AggregateKind::Bag => quote!(#value.into_bag()),
            AggregateKind::List => quote!(#value.into_list()),
            AggregateKind::Set => quote!(#value.into_set()),
            AggregateKind::Array => {
                let low = self.emit_as(&lows[0], Repr::Int);
                quote!(#value.into_array(#low))
            }
        }
    }
}
