//! The built-in functions.

use express_parser::ast;

use super::{Binding, Checker, Class};
use crate::ir::{Builtin, Expr, Op};
use crate::model::*;

type Operand = (Class, &'static str);

const ANY: Operand = (Class::ANY, "a value");
const NUMBER: Operand = (Class::NUMBER, "a number");
const STRING: Operand = (Class::STRING, "a string");
const AGGREGATE: Operand = (Class::AGGREGATE, "an aggregate");

fn signature(name: &str) -> Option<(Builtin, &'static [Operand], Ty)> {
    let math = |method: &str| (Builtin::Math(method.to_owned()), &[NUMBER][..], Ty::Real);
    let names = Ty::aggregate(AggregateKind::Set, Ty::STRING);
    Some(match name.to_ascii_uppercase().as_str() {
        "ABS" => (Builtin::Abs, &[NUMBER], Ty::Number),
        "ACOS" => math("acos"),
        "ASIN" => math("asin"),
        "ATAN" => (Builtin::Atan, &[NUMBER, NUMBER], Ty::Real),
        "BLENGTH" => (Builtin::Length, &[(Class::BINARY, "a binary")], Ty::Integer),
        "COS" => math("cos"),
        "EXISTS" => (Builtin::Exists, &[ANY], Ty::Boolean),
        "EXP" => math("exp"),
        "FORMAT" => (Builtin::Format, &[NUMBER, STRING], Ty::STRING),
        "HIBOUND" => (Builtin::HiBound, &[AGGREGATE], Ty::Integer),
        "HIINDEX" => (Builtin::HiIndex, &[AGGREGATE], Ty::Integer),
        "LENGTH" => (Builtin::Length, &[STRING], Ty::Integer),
        "LOBOUND" => (Builtin::LoBound, &[AGGREGATE], Ty::Integer),
        "LOG" => math("ln"),
        "LOG2" => math("log2"),
        "LOG10" => math("log10"),
        "LOINDEX" => (Builtin::LoIndex, &[AGGREGATE], Ty::Integer),
        "NVL" => (Builtin::Nvl, &[ANY, ANY], Ty::Any),
        "ODD" => (Builtin::Odd, &[NUMBER], Ty::Logical),
        "ROLESOF" => (Builtin::RolesOf, &[ANY], names),
        "SIN" => math("sin"),
        "SIZEOF" => (Builtin::SizeOf, &[AGGREGATE], Ty::Integer),
        "SQRT" => math("sqrt"),
        "TAN" => math("tan"),
        "TYPEOF" => (Builtin::TypeOf, &[ANY], names),
        "USEDIN" => (Builtin::UsedIn, &[ANY, STRING], Ty::aggregate(AggregateKind::Bag, Ty::Any)),
        "VALUE" => (Builtin::Value, &[STRING], Ty::Number),
        "VALUE_IN" => (Builtin::ValueIn, &[AGGREGATE, ANY], Ty::Logical),
        "VALUE_UNIQUE" => (Builtin::ValueUnique, &[AGGREGATE], Ty::Logical),
        _ => return None,
    })
}

impl Checker<'_, '_> {
    /// `None` if `name` is no built-in function.
    pub(super) fn builtin(&mut self, name: &ast::Ident, arguments: &[ast::Expr]) -> Option<Expr> {
        let (builtin, operands, ty) = signature(&name.node)?;
        if !self.has_arity(&name.node, name.span, arguments, operands.len()) {
            return Some(Expr::default());
        }
        let special = match &builtin {
            Builtin::SizeOf => self.count_types(&arguments[0]),
            Builtin::UsedIn => self.used_in(&arguments[0], &arguments[1]),
            _ => None,
        };
        if special.is_some() {
            return special;
        }
        let pairs = arguments.iter().zip(operands);
        let mut args: Vec<Expr> =
            pairs.map(|(argument, (class, what))| self.operand(argument, *class, what)).collect();
        let ty = match (&builtin, args.as_mut_slice()) {
            (Builtin::Abs, [value]) => self.numeric(&value.ty, &value.ty),
            (Builtin::Nvl, [value, substitute]) => {
                self.settle_item(substitute, &value.ty);
                self.resolver.model.unify(&value.ty, &substitute.ty)
            }
            (Builtin::LoBound | Builtin::HiBound, [value]) => {
                match self.declared_bound(value, &builtin) {
                    Some(bound) => return Some(bound),
                    None => ty,
                }
            }
            _ => ty,
        };
        Some(Expr::new(Op::Builtin(builtin), args, ty))
    }

    /// The bound that a variable's or a function's declaration states. Its value does not carry it.
    fn declared_bound(&self, value: &Expr, which: &Builtin) -> Option<Expr> {
        let model = &self.resolver.model;
        let declared = match value.op {
            Op::Variable(_) => &value.ty,
            Op::Call(function) => model[function].result.as_ref()?,
            _ => return None,
        };
        let aggregate = model.as_aggregate(declared)?;
        let is_own = |binding: &Binding| binding.value.op == value.op && !binding.is_constant;
        match if *which == Builtin::LoBound { aggregate.low } else { aggregate.high } {
            _ if (aggregate.low, aggregate.high) == (Bound::Fixed(0), Bound::Open) => None,
            Bound::Fixed(bound) => Some(Expr::leaf(Op::Integer(bound), Ty::Integer)),
            // An array's indexes are its bounds, and only a variable's own can be computed here.
            Bound::Computed(bound) if aggregate.kind != AggregateKind::Array => {
                let is_in_reach =
                    matches!(declared, Ty::Aggregate(_)) && self.bindings.iter().any(is_own);
                is_in_reach.then(|| model[bound].clone())
            }
            _ => None,
        }
    }
}
