//! The operation that each operator and built-in stands for.

use super::around;
use super::conversions::Bounds;
use crate::ir::{BinaryOp, Builtin, Chosen, Expr, Op, Storage, TypeName};
use crate::model::{Model, Ty};

/// Past this many candidates, an attribute is looked up by its name.
const MAX_CANDIDATES: usize = 12;

const TYPE_OF: Op = Op::Builtin(Builtin::TypeOf);

/// An operation with its operands.
type Choice = (Op, Vec<Expr>);

fn only_operand(mut expr: Expr) -> Expr {
    expr.args.swap_remove(0)
}

impl Model {
    /// `expr` with every choice in it made.
    pub(super) fn chosen(&self, expr: Expr) -> Expr {
        let Expr { op, mut args, ty } = expr;
        let plain = |args: Vec<Expr>| args.into_iter().map(|arg| self.chosen(arg)).collect();
        let tagged = |args: Vec<Expr>| args.into_iter().map(|arg| self.tagged(arg)).collect();
        let number = || self.number_storage(&ty);
        let (op, args) = match op {
            Op::Shape => return self.converted(args.swap_remove(0), &ty, Bounds::OutOfScope),
            Op::Operation(op) => {
                let [left, right] = args.try_into().expect("an operator has two operands");
                self.operation(op, left, right, &ty)
            }
            Op::Attribute(ref candidates) if candidates.len() > MAX_CANDIDATES => {
                (Op::Chosen(Chosen::Named(self[candidates[0]].name.clone())), plain(args))
            }
            Op::Negate if let Some(it) = number() => (Op::Chosen(Chosen::Negate(it)), plain(args)),
            Op::Builtin(Builtin::Abs) if let Some(it) = number() => {
                (Op::Chosen(Chosen::Abs(it)), plain(args))
            }
            Op::Builtin(Builtin::Nvl) if let Some(it) = number() => {
                (Op::Chosen(Chosen::Nvl(it)), plain(args))
            }
            Op::Builtin(Builtin::SizeOf) if let Op::Query(variable) = args[0].op => {
                (Op::Chosen(Chosen::Count(variable)), plain(args.swap_remove(0).args))
            }
            Op::Builtin(Builtin::Nvl | Builtin::TypeOf)
            | Op::Aggregate
            | Op::IsType(TypeName::Defined(_))
            | Op::CountTypes(_) => (op, tagged(args)),
            Op::Repeated => (op, self.tagged_where(args, |position| position % 2 == 0)),
            // The runtime gives each value the form that its attribute declares.
            Op::Construct(_, ref attributes) => {
                let holds_any = |at: usize| self.storage(&self[attributes[at]].ty) == Storage::Val;
                let args = self.tagged_where(args, holds_any);
                (op, args)
            }
            Op::Call(callee) => (op, self.arguments(callee, args)),
            _ => (op, plain(args)),
        };
        Expr { op, args, ty }
    }

    fn tagged_where(&self, args: Vec<Expr>, needs_tag: impl Fn(usize) -> bool) -> Vec<Expr> {
        let one = |(at, arg)| if needs_tag(at) { self.tagged(arg) } else { self.chosen(arg) };
        args.into_iter().enumerate().map(one).collect()
    }

    /// How a value of `ty` is held, if as a number.
    fn number_storage(&self, ty: &Ty) -> Option<Storage> {
        Some(self.storage(ty)).filter(|storage| matches!(storage, Storage::Int | Storage::Real))
    }

    fn operation(&self, op: BinaryOp, left: Expr, right: Expr, ty: &Ty) -> Choice {
        use BinaryOp::*;
        let plain = |op, left, right| (op, vec![self.chosen(left), self.chosen(right)]);
        let tagged = |op, left, right| (op, vec![self.tagged(left), self.tagged(right)]);
        match op {
            Add | Subtract | Multiply | Divide | Power
                if let Some(it) = self.number_storage(ty) =>
            {
                plain(Op::Chosen(Chosen::Numbers(op, it)), left, right)
            }
            Add if self.adds_one_member(&left, &right) => {
                tagged(Op::Chosen(Chosen::WithLast), left, right)
            }
            Add if self.adds_one_member(&right, &left) => {
                tagged(Op::Chosen(Chosen::WithFirst), right, left)
            }
            Add => tagged(Op::Operation(op), left, right),
            Subtract if self.adds_one_member(&left, &right) => {
                plain(Op::Chosen(Chosen::Without), left, right)
            }
            Div | Mod => {
                let operands = [left, right].map(|operand| self.truncated(operand));
                (Op::Chosen(Chosen::Numbers(op, Storage::Int)), operands.into())
            }
            Equal | NotEqual | Same | NotSame | Less | LessEqual | Greater | GreaterEqual => {
                self.comparison(op, left, right)
            }
            In if right.op == TYPE_OF => {
                let operands = vec![self.tagged(only_operand(right)), self.chosen(left)];
                (Op::Chosen(Chosen::IsNamed), operands)
            }
            _ => plain(Op::Operation(op), left, right),
        }
    }

    fn truncated(&self, number: Expr) -> Expr {
        match self.storage(&number.ty) {
            Storage::Int => self.chosen(number),
            _ => around(Chosen::Truncate, self.chosen(number)),
        }
    }

    fn comparison(&self, op: BinaryOp, left: Expr, right: Expr) -> Choice {
        use BinaryOp::*;
        if let [Some(one), Some(other)] = [&left, &right].map(|it| self.number_storage(&it.ty)) {
            let storage = if one == other { one } else { Storage::Real };
            let op = match op {
                Same => Equal,
                NotSame => NotEqual,
                other => other,
            };
            let operands = vec![self.chosen(left), self.chosen(right)];
            return (Op::Chosen(Chosen::Numbers(op, storage)), operands);
        }
        // Two results of TYPEOF, or a value and an item, are compared without being built.
        let is_equality = matches!(op, Equal | Same | NotEqual | NotSame);
        let (equal, operands) = match (&left.op, &right.op) {
            (&TYPE_OF, &TYPE_OF) if is_equality => {
                let operands = [left, right].map(|it| self.tagged(only_operand(it)));
                (Op::Chosen(Chosen::SameTypes), operands.into())
            }
            (_, &Op::Item(item)) if is_equality && self.compares_by_name(&left, &right) => {
                (Op::Chosen(Chosen::IsItem(item)), vec![self.chosen(left)])
            }
            (&Op::Item(item), _) if is_equality && self.compares_by_name(&right, &left) => {
                (Op::Chosen(Chosen::IsItem(item)), vec![self.chosen(right)])
            }
            _ => {
                // Items are ordered by their enumeration, which the value must therefore know.
                let are_items = [&left, &right].map(|it| self.as_enumeration(&it.ty).is_some());
                let operands = self.tagged_where(vec![left, right], |at| are_items[at]);
                if op != NotSame {
                    return (Op::Operation(op), operands);
                }
                (Op::Operation(Same), operands)
            }
        };
        match op {
            NotEqual | NotSame => (Op::Not, vec![Expr::new(equal, operands, Ty::Logical)]),
            _ => (equal, operands),
        }
    }
}
