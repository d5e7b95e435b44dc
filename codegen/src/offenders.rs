//! Makes a global rule name the instances at fault.
//!
//! A clause of the form "no instance such that…" asks for an aggregate to be empty, and the members
//! of that aggregate are the offenders. "Every instance such that…" is first rewritten to that form.

use std::mem::take;

use express_runtime::Logical;

use crate::ir::{BinaryOp, Builtin, Expr, Op};
use crate::model::{AggregateKind, Model, Ty, VariableId};

/// Whether the code is to find out, for each offender, which values make it one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reasons {
    Wanted,
    Unwanted,
}

pub(crate) fn mark(model: &mut Model, reasons: Reasons) {
    let mut globals = take(&mut model.global_rules);
    let marker = Marker { model, reasons };
    for rule in globals.iter_mut().flat_map(|global| &mut global.rules) {
        marker.clause(&mut rule.condition);
    }
    model.global_rules = globals;
}

struct Marker<'m> {
    model: &'m Model,
    reasons: Reasons,
}

impl Marker<'_> {
    /// Returns whether it marked anything.
    fn clause(&self, clause: &mut Expr) -> bool {
        if clause.op == Op::Operation(BinaryOp::And) {
            let are_marked = [0, 1].map(|at| self.clause(&mut clause.args[at]));
            if !are_marked.contains(&true) {
                return false;
            }
            let conjuncts = take(&mut clause.args).into_iter().zip(are_marked);
            let blamed = |(conjunct, is_marked)| match is_marked {
                true => conjunct,
                false => Expr::new(Op::Blame, vec![conjunct], Ty::Logical),
            };
            *clause = neither_false(conjuncts.map(blamed).collect());
            return true;
        }
        if let Some(exceptions) = self.exceptions(clause) {
            *clause = logical(BinaryOp::Equal, size_of(exceptions), integer(0));
        }
        must_be_zero(clause, false).is_some_and(|count| self.count(count))
    }

    /// Marks the aggregates whose sizes add up to `count`.
    fn count(&self, count: &mut Expr) -> bool {
        match count.op {
            Op::Operation(BinaryOp::Add) if count.args.iter().all(is_count) => {
                self.count(&mut count.args[0]) | self.count(&mut count.args[1])
            }
            _ if is_size(count) => self.aggregate(&mut count.args[0]),
            _ => self.aggregate(count),
        }
    }

    fn aggregate(&self, aggregate: &mut Expr) -> bool {
        if !self.varies_in_size(aggregate) {
            return false;
        }
        let ty = aggregate.ty.clone();
        *aggregate = match aggregate.op {
            Op::Query(member) if self.is_to_be_explained(&aggregate.args[1]) => {
                let operands = vec![self.model.variable(member), aggregate.args[1].clone()];
                let blame = Expr::new(Op::Blame, operands, Ty::Any);
                let always = Expr::new(Op::Builtin(Builtin::Exists), vec![blame], Ty::Boolean);
                Expr::new(Op::Query(member), vec![take(aggregate), always], ty)
            }
            _ => Expr::new(Op::Blame, vec![take(aggregate)], ty),
        };
        true
    }

    /// A `condition` that searches the rule's sets would do so again for each offender, and would
    /// list the innocent.
    fn is_to_be_explained(&self, condition: &Expr) -> bool {
        let searches = |expr: &Expr| match expr.op {
            Op::Population(_) => true,
            Op::Variable(_) => self.model.as_aggregate(&expr.ty).is_some(),
            Op::Call(callee) => !self.model[callee].captures.is_empty(),
            _ => false,
        };
        self.reasons == Reasons::Wanted && !condition.any(&searches)
    }

    /// Whether it is a set, bag or list. A QUERY over an array keeps the array's size.
    fn varies_in_size(&self, expr: &Expr) -> bool {
        use AggregateKind::{Bag, List, Set};
        self.model.as_aggregate(&expr.ty).is_some_and(|it| matches!(it.kind, Bag | List | Set))
    }

    /// If `clause` says that a QUERY keeps all of its source: the QUERY for those that it drops.
    fn exceptions(&self, clause: &Expr) -> Option<Expr> {
        let (&Op::Operation(op), [left, right]) = (&clause.op, &clause.args[..]) else {
            return None;
        };
        let (left, right) = match is_size(left) && is_size(right) {
            true => (&left.args[0], &right.args[0]),
            false => (left, right),
        };
        let keeps_all = |&(query, all): &(&Expr, &Expr)| {
            matches!(query.op, Op::Query(_)) && is_same(&query.args[0], all, &mut Vec::new())
        };
        let sides = match op {
            BinaryOp::Equal => vec![(left, right), (right, left)],
            BinaryOp::GreaterEqual => vec![(left, right)],
            BinaryOp::LessEqual => vec![(right, left)],
            _ => return None,
        };
        let (query, _) = sides.into_iter().find(keeps_all)?;
        let mut exceptions = Some(query.clone()).filter(|it| self.varies_in_size(it))?;
        // A QUERY drops a member whose condition is UNKNOWN or `?` too.
        let known = vec![take(&mut exceptions.args[1]), constant(Logical::False)];
        let known = Expr::new(Op::Builtin(Builtin::Nvl), known, Ty::Logical);
        exceptions.args[1] = logical(BinaryOp::NotEqual, known, constant(Logical::True));
        Some(exceptions)
    }
}

/// The number that `test` wants to be 0, or the aggregate that it wants to be `[]`.
fn must_be_zero(test: &mut Expr, is_negated: bool) -> Option<&mut Expr> {
    use BinaryOp::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
    let op = match test.op {
        Op::Not => return must_be_zero(&mut test.args[0], !is_negated),
        Op::Operation(op) => op,
        _ => return None,
    };
    let limit = |expr: &Expr| match expr.op {
        Op::Integer(limit) => Some(limit),
        Op::Aggregate if expr.args.is_empty() => Some(0),
        _ => None,
    };
    let (subject, limit) = match (limit(&test.args[0]), limit(&test.args[1])) {
        (None, Some(limit)) => (0, limit),
        (Some(limit), None) => (1, limit),
        _ => return None,
    };
    // The comparisons that say so, with the subject on the left and on the right.
    let ways = match is_negated {
        false => [(Equal, Equal, 0), (LessEqual, GreaterEqual, 0), (Less, Greater, 1)],
        true => [(NotEqual, NotEqual, 0), (Greater, Less, 0), (GreaterEqual, LessEqual, 1)],
    };
    let wants_zero =
        ways.iter().any(|&(left, right, of)| ([left, right][subject], of) == (op, limit));
    wants_zero.then(|| &mut test.args[subject])
}

fn is_size(expr: &Expr) -> bool {
    matches!(expr.op, Op::Builtin(Builtin::SizeOf | Builtin::HiIndex))
}

/// Whether it is a size, or a sum of sizes.
fn is_count(expr: &Expr) -> bool {
    is_size(expr) || (expr.op == Op::Operation(BinaryOp::Add) && expr.args.iter().all(is_count))
}

/// Whether two expressions differ at most in the variables of their queries, which go into `pairs`.
fn is_same(one: &Expr, other: &Expr, pairs: &mut Vec<(VariableId, VariableId)>) -> bool {
    let is_same_op = match (&one.op, &other.op) {
        (&Op::Query(a), &Op::Query(b)) => {
            pairs.push((a, b));
            true
        }
        (&Op::Variable(a), &Op::Variable(b)) => a == b || pairs.contains(&(a, b)),
        (a, b) => a == b,
    };
    is_same_op
        && one.args.len() == other.args.len()
        && one.args.iter().zip(&other.args).all(|(one, other)| is_same(one, other, pairs))
}

/// `NOT (FALSE IN [a, b])`, which unlike `a AND b` looks for the offenders of `b` when `a` is FALSE.
fn neither_false(conjuncts: Vec<Expr>) -> Expr {
    let ty = Ty::aggregate(AggregateKind::General, Ty::Logical);
    let both = Expr::new(Op::Aggregate, conjuncts, ty);
    Expr::new(Op::Not, vec![logical(BinaryOp::In, constant(Logical::False), both)], Ty::Logical)
}

fn size_of(aggregate: Expr) -> Expr {
    Expr::new(Op::Builtin(Builtin::SizeOf), vec![aggregate], Ty::Integer)
}

fn integer(value: i64) -> Expr {
    Expr::leaf(Op::Integer(value), Ty::Integer)
}

fn constant(value: Logical) -> Expr {
    Expr::leaf(Op::Logical(value), Ty::Logical)
}

fn logical(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr::new(Op::Operation(op), vec![left, right], Ty::Logical)
}
