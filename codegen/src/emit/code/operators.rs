//! Unary and binary operators.

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use super::convert::{Binding, Code, Repr};
use crate::emit::names::ident;
use crate::ir::{BinaryOp, Chosen, Expr};

impl Code {
    /// `NOT`, of a `bool` or a `Logical`.
    pub(super) fn negated(self) -> Self {
        let operand = self.at(Binding::Prefix);
        Self::new(self.repr, quote!(!#operand)).binding(Binding::Prefix)
    }

    /// A left-associative Rust operator.
    fn infix(
        &self,
        operator: TokenStream,
        binding: Binding,
        right: &Self,
        right_binding: Binding,
    ) -> Self {
        let (left, right) = (self.at(binding), right.at(right_binding));
        Self::new(self.repr, quote!(#left #operator #right)).binding(binding)
    }
}

impl Writer<'_, '_> {
    /// A `bool` where the value is never UNKNOWN, or else a `Logical`.
    pub(super) fn logical(&mut self, expr: &Expr) -> Code {
        match self.emit(expr) {
            definite if definite.repr == Repr::Bool => definite,
            other => other.into_repr(Repr::Logical),
        }
    }

    /// An operator on values of any type.
    pub(super) fn operation(&mut self, op: BinaryOp, args: &[Expr]) -> Code {
        use BinaryOp::*;
        let (repr, takes_context) = match op {
            And | Or | Xor => return self.connective(op, &args[0], &args[1]),
            Add => {
                let (first, second) = (self.owned(&args[0]), self.owned(&args[1]));
                return first.then(Repr::Val, quote!(plus(cx, #second)));
            }
            Subtract | Multiply | Power => (Repr::Val, false),
            Combine => (Repr::Val, true),
            Same | Like => (Repr::Logical, false),
            _ => (Repr::Logical, true),
        };
        self.method(args, repr, method_name(op), takes_context)
    }

    pub(super) fn chosen(&mut self, operation: &Chosen, args: &[Expr]) -> Code {
        let first = &args[0];
        match *operation {
            Chosen::Numbers(op, storage) => self.on_numbers(op, args, storage.into()),
            Chosen::Negate(storage) => {
                let operand = self.emit_as(first, storage.into()).at(Binding::Postfix);
                Code::new(storage.into(), quote!(-#operand)).binding(Binding::Prefix)
            }
            Chosen::Abs(it) => self.emit_as(first, it.into()).then(it.into(), quote!(abs())),
            Chosen::Nvl(it) => {
                let substitute = self.number(&args[1], it.into());
                self.emit_as(first, it.into()).then(it.into(), quote!(or_else(#substitute)))
            }
            Chosen::Truncate => self.emit_as(first, Repr::Real).then(Repr::Int, quote!(truncate())),
            Chosen::WithLast | Chosen::WithFirst => {
                let (aggregate, member) = (self.owned(first), self.owned(&args[1]));
                let method =
                    ident(if *operation == Chosen::WithLast { "with_last" } else { "with_first" });
                aggregate.then(Repr::Val, quote!(#method(#member)))
            }
            Chosen::Without => self.method(args, Repr::Val, "without", false),
            Chosen::SameTypes => self.method(args, Repr::Bool, "same_types", true),
            Chosen::IsNamed => self.method(args, Repr::Logical, "is_named", true),
            Chosen::IsItem(item) => {
                let id = self.emitter.item_id(item);
                self.receiver(first).then(Repr::Logical, quote!(is_item(#id)))
            }
            Chosen::Named(ref name) => {
                self.receiver(first).then(Repr::Val, quote!(attribute(cx, #name)))
            }
            Chosen::Count(variable) => self.query(variable, args, Repr::Int, quote!(count)),
            Chosen::Stored(storage) => self.emit_as(first, storage.into()),
            Chosen::Tagged(id) => {
                let id = self.emitter.type_id(id);
                self.owned(first).then(Repr::Val, quote!(tagged(#id)))
            }
            Chosen::Shaped(ref kinds) => {
                let value = self.owned(first).tokens;
                Code::new(Repr::Val, self.shaped(value, kinds, &args[1..]))
            }
            Chosen::BlankArray => {
                let [low, high] = [0, 1].map(|at| self.emit_as(&args[at], Repr::Int));
                let member = self.owned(&args[2]);
                Code::new(Repr::Val, quote!(Val::blank_array(cx, #low, #high, #member)))
            }
        }
    }

    fn on_numbers(&mut self, op: BinaryOp, args: &[Expr], repr: Repr) -> Code {
        let (left, right) = (self.emit_as(&args[0], repr), self.number(&args[1], repr));
        let result = match op {
            BinaryOp::Add => return left.infix(quote!(+), Binding::Sum, &right, Binding::Product),
            BinaryOp::Subtract => {
                return left.infix(quote!(-), Binding::Sum, &right, Binding::Product);
            }
            BinaryOp::Multiply => {
                return left.infix(quote!(*), Binding::Product, &right, Binding::Prefix);
            }
            BinaryOp::Divide => {
                return left.infix(quote!(/), Binding::Product, &right, Binding::Prefix);
            }
            BinaryOp::Power | BinaryOp::Div | BinaryOp::Mod => repr,
            _ => Repr::Logical,
        };
        let method = ident(method_name(op));
        left.then(result, quote!(#method(#right)))
    }

    fn connective(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Code {
        if op == BinaryOp::Xor {
            return self.exclusive_or(left, right);
        }
        let mut operands = Vec::new();
        left.operands_of(op, &mut operands);
        right.operands_of(op, &mut operands);
        let operands: Vec<Code> = operands.into_iter().map(|it| self.logical(it)).collect();
        let (name, operator, binding) = match op {
            BinaryOp::And => (quote!(and), quote!(&&), Binding::And),
            _ => (quote!(or), quote!(||), Binding::Or),
        };
        if operands.iter().any(|operand| operand.repr != Repr::Bool) {
            return Code::new(Repr::Logical, quote!(#name!(#(#operands),*)));
        }
        let join = |all: Code, next: Code| all.infix(operator.clone(), binding, &next, binding);
        operands.into_iter().reduce(join).expect("there are two or more")
    }

    fn exclusive_or(&mut self, left: &Expr, right: &Expr) -> Code {
        let left = self.logical(left);
        let right = self.logical(right);
        if left.repr == Repr::Bool && right.repr == Repr::Bool {
            let either = left.infix(quote!(^), Binding::Prefix, &right, Binding::Prefix);
            return either.binding(Binding::Comparison);
        }
        let right = right.into_repr(Repr::Logical);
        left.into_repr(Repr::Logical).then(Repr::Logical, quote!(xor(#right)))
    }
}

/// The runtime's method for an operator.
fn method_name(op: BinaryOp) -> &'static str {
    use BinaryOp::*;
    match op {
        Subtract => "minus",
        Multiply => "times",
        Power => "power",
        Div => "quotient",
        Mod => "modulo",
        Combine => "combine",
        Equal => "equal",
        NotEqual => "not_equal",
        Less => "less",
        LessEqual => "less_equal",
        Greater => "greater",
        GreaterEqual => "greater_equal",
        Same => "same",
        In => "is_in",
        Like => "like",
        Add | Divide | And | Or | Xor | NotSame => unreachable!("{op:?} is written otherwise"),
    }
}
