//! Unary and binary operators.

use express_codegen::ir::{BinaryOp, Chosen, Expr, Storage};
use express_runtime::eval::{Context, Int, Logical, Real, Val};

use crate::builder::Builder;
use crate::code::{Code, Value};
use crate::convert::{shaped, stored};

/// An operator on two numbers of one type.
macro_rules! on_numbers {
    ($op:expr, $left:expr, $right:expr) => {
        match $op {
            BinaryOp::Add => $left.zip($right, |a, b| a + b).into(),
            BinaryOp::Subtract => $left.zip($right, |a, b| a - b).into(),
            BinaryOp::Multiply => $left.zip($right, |a, b| a * b).into(),
            BinaryOp::Power => $left.zip($right, |a, b| a.power(b)).into(),
            BinaryOp::Equal => $left.zip($right, |a, b| a.equal(b)).into(),
            BinaryOp::NotEqual => $left.zip($right, |a, b| a.not_equal(b)).into(),
            BinaryOp::Less => $left.zip($right, |a, b| a.less(b)).into(),
            BinaryOp::LessEqual => $left.zip($right, |a, b| a.less_equal(b)).into(),
            BinaryOp::Greater => $left.zip($right, |a, b| a.greater(b)).into(),
            BinaryOp::GreaterEqual => $left.zip($right, |a, b| a.greater_equal(b)).into(),
            other => unreachable!("{other:?} is no operator on numbers"),
        }
    };
}

/// A question about two values.
pub(crate) fn test(
    left: Value,
    right: Value,
    ask: impl for<'m> Fn(&Val<'m>, &Context<'m>, &Val<'m>) -> Logical + Send + Sync + 'static,
) -> Code {
    Code::logical(move |env| ask(&left.read(env), env.cx, &right.read(env)))
}

/// A value made from two that are only read.
pub(crate) fn join(
    left: Value,
    right: Value,
    make: impl for<'m> Fn(&Val<'m>, &Context<'m>, &Val<'m>) -> Val<'m> + Send + Sync + 'static,
) -> Code {
    Code::value(move |env| make(&left.read(env), env.cx, &right.read(env)))
}

impl Builder {
    /// An operator on values of any type.
    pub fn operation(&mut self, op: BinaryOp, args: &'static [Expr]) -> Code {
        use BinaryOp::*;
        if matches!(op, And | Or | Xor) {
            return self.connective(op, &args[0], &args[1]);
        }
        let (left, right) = self.two_values(args);
        match op {
            Add => Code::value(move |env| left.owned(env).plus(env.cx, right.owned(env))),
            Subtract => join(left, right, |a, _, b| a.minus(b)),
            Multiply => join(left, right, |a, _, b| a.times(b)),
            Power => join(left, right, |a, _, b| a.power(b)),
            Combine => join(left, right, |a, cx, b| a.combine(cx, b)),
            Equal => test(left, right, |a, cx, b| a.equal(cx, b)),
            NotEqual => test(left, right, |a, cx, b| a.not_equal(cx, b)),
            Less => test(left, right, |a, cx, b| a.less(cx, b)),
            LessEqual => test(left, right, |a, cx, b| a.less_equal(cx, b)),
            Greater => test(left, right, |a, cx, b| a.greater(cx, b)),
            GreaterEqual => test(left, right, |a, cx, b| a.greater_equal(cx, b)),
            Same => test(left, right, |a, _, b| a.same(b)),
            In => test(left, right, |a, cx, b| a.is_in(cx, b)),
            Like => test(left, right, |a, _, b| a.like(b)),
            And | Or | Xor | Divide | Div | Mod | NotSame => {
                unreachable!("{op:?} is built otherwise")
            }
        }
    }

    fn two_values(&mut self, args: &'static [Expr]) -> (Value, Value) {
        (self.value(&args[0]), self.value(&args[1]))
    }

    fn connective(&mut self, op: BinaryOp, left: &'static Expr, right: &'static Expr) -> Code {
        let left = self.logical(left);
        let right = self.logical(right);
        match op {
            BinaryOp::And => Code::logical(move |env| left.get(env).and(|| right.get(env))),
            BinaryOp::Or => Code::logical(move |env| left.get(env).or(|| right.get(env))),
            _ => left.zip(right, Logical::xor).into(),
        }
    }

    fn on_numbers(
        &mut self,
        op: BinaryOp,
        storage: Storage,
        left: &'static Expr,
        right: &'static Expr,
    ) -> Code {
        match (op, storage) {
            (BinaryOp::Div, _) => self.int(left).zip(self.int(right), Int::quotient).into(),
            (BinaryOp::Mod, _) => self.int(left).zip(self.int(right), Int::modulo).into(),
            (BinaryOp::Divide, _) => self.real(left).zip(self.real(right), |a, b| a / b).into(),
            (_, Storage::Int) => on_numbers!(op, self.int(left), self.int(right)),
            _ => on_numbers!(op, self.real(left), self.real(right)),
        }
    }

    pub fn chosen(&mut self, operation: &'static Chosen, args: &'static [Expr]) -> Code {
        let first = &args[0];
        match *operation {
            Chosen::Numbers(op, storage) => self.on_numbers(op, storage, first, &args[1]),
            Chosen::Negate(Storage::Int) => self.int(first).map(|integer| -integer).into(),
            Chosen::Negate(_) => self.real(first).map(|real| -real).into(),
            Chosen::Abs(Storage::Int) => self.int(first).map(Int::abs).into(),
            Chosen::Abs(_) => self.real(first).map(Real::abs).into(),
            Chosen::Nvl(Storage::Int) => {
                self.int(first).zip(self.int(&args[1]), Int::or_else).into()
            }
            Chosen::Nvl(_) => self.real(first).zip(self.real(&args[1]), Real::or_else).into(),
            Chosen::Truncate => self.real(first).map(Real::truncate).into(),
            Chosen::WithLast => {
                let (aggregate, member) = self.two_values(args);
                Code::value(move |env| aggregate.owned(env).with_last(member.owned(env)))
            }
            Chosen::WithFirst => {
                let (aggregate, member) = self.two_values(args);
                Code::value(move |env| aggregate.owned(env).with_first(member.owned(env)))
            }
            Chosen::Without => {
                join(self.value(first), self.value(&args[1]), |a, _, b| a.without(b))
            }
            Chosen::SameTypes => {
                test(self.value(first), self.value(&args[1]), |a, cx, b| a.same_types(cx, b).into())
            }
            Chosen::IsNamed => {
                test(self.value(first), self.value(&args[1]), |a, cx, b| a.is_named(cx, b))
            }
            Chosen::IsItem(item) => {
                let value = self.value(first);
                Code::logical(move |env| value.read(env).is_item(item))
            }
            Chosen::Named(ref name) => self.read_from(first, |owner, cx| owner.attribute(cx, name)),
            Chosen::Count(variable) => {
                let query = self.query(variable, args);
                Code::int(move |env| {
                    query.source.read(env).count(env.cx, |member| query.keeps(env, member))
                })
            }
            Chosen::Stored(storage) => stored(self.build(first), storage),
            Chosen::Tagged(tag) => {
                let value = self.value(first);
                Code::value(move |env| value.owned(env).tagged(tag))
            }
            Chosen::Shaped(ref kinds) => {
                let value = self.value(first);
                let lows = args[1..].iter().map(|low| self.int(low));
                let levels: Vec<_> = kinds.iter().copied().zip(lows).collect();
                Code::value(move |env| shaped(env, value.owned(env), &levels))
            }
            Chosen::BlankArray => {
                let (low, high, member) =
                    (self.int(first), self.int(&args[1]), self.value(&args[2]));
                Code::value(move |env| {
                    Val::blank_array(env.cx, low.get(env), high.get(env), member.owned(env))
                })
            }
        }
    }
}
