//! Reads a function that only adds to one aggregate as the list of what it adds, with its other
//! variables written out. Functions that differ in their names and temporaries then look alike.

use std::collections::{HashMap, HashSet};

use crate::ir::{BinaryOp, Builtin, Expr, Op, Statement, walk_statements};
use crate::model::{AggregateKind, Function, Model, Ty, VariableId};

/// No variable is written out whose value has more nodes.
const LARGEST: usize = 200;

pub(super) enum Term {
    Add(Expr),
    /// An aggregate, the variable that stands for each member in turn, and what is added for it.
    Each(Expr, VariableId, Vec<Term>),
    If(Expr, Vec<Term>),
}

/// The kind of the aggregate that `function` starts empty and returns, and what it adds to it.
pub(super) fn sum_of(model: &Model, function: &Function) -> Option<(AggregateKind, Vec<Term>)> {
    let (Statement::Return(Some(Expr { op: Op::Variable(sum), .. })), body) =
        function.body.split_last()?
    else {
        return None;
    };
    let kind = open_kind(model, &model[*sum].ty)?;
    open_kind(model, function.result.as_ref()?)?;
    let values = function.parameters.iter().map(|&it| (it, model.variable(it))).collect();
    let mut reader = Reader {
        model,
        sum: *sum,
        is_started: false,
        values,
        unused: HashSet::new(),
        loops: Vec::new(),
    };
    let terms = reader.terms(body, true)?;
    (reader.is_started && reader.unused.is_empty()).then_some((kind, terms))
}

/// The kind of an aggregate whose indexes are sure to start at 1.
fn open_kind(model: &Model, ty: &Ty) -> Option<AggregateKind> {
    let kind = model.as_aggregate(ty)?.kind;
    (!matches!(kind, AggregateKind::Array | AggregateKind::General)).then_some(kind)
}

/// The aggregate whose size `expr` is, if it starts at 1 and stands in a variable.
fn counted(model: &Model, expr: &Expr) -> Option<VariableId> {
    match (&expr.op, expr.args.as_slice()) {
        (
            Op::Builtin(Builtin::SizeOf | Builtin::HiIndex),
            &[Expr { op: Op::Variable(all), .. }],
        ) => open_kind(model, &model[all].ty).and(Some(all)),
        _ => None,
    }
}

/// The aggregate, the counter and the body of a loop over all members, which may stand in a test
/// that there are any.
pub(super) fn whole_loop<'s>(
    model: &Model,
    statement: &'s Statement,
) -> Option<(VariableId, VariableId, &'s [Statement])> {
    match statement {
        Statement::If(Expr { op: Op::Operation(BinaryOp::Greater), args, .. }, then, otherwise)
            if args[1].op == Op::Integer(0) && otherwise.is_empty() =>
        {
            let [only] = then.as_slice() else { return None };
            whole_loop(model, only).filter(|found| counted(model, &args[0]) == Some(found.0))
        }
        Statement::Repeat {
            range: Some((counter, ends)),
            while_condition: None,
            until_condition: None,
            body,
        } => {
            let [from, to, by] = &**ends;
            let is_whole = from.op == Op::Integer(1) && by.op == Op::Integer(1);
            Some((counted(model, to).filter(|_| is_whole)?, *counter, body))
        }
        _ => None,
    }
}

struct Reader<'m> {
    model: &'m Model,
    sum: VariableId,
    /// The sum has been set to `[]`.
    is_started: bool,
    /// The variables whose value is known here.
    values: HashMap<VariableId, Expr>,
    /// Those whose value reads an attribute or calls, and is in no term yet. An explanation would
    /// show that read, and the call might not finish.
    unused: HashSet<VariableId>,
    /// The aggregate and the counter of each loop around here.
    loops: Vec<(VariableId, VariableId)>,
}

impl Reader<'_> {
    fn terms(&mut self, block: &[Statement], is_outermost: bool) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for statement in block {
            if let Some((all, counter, body)) = whole_loop(self.model, statement) {
                let source = self.value_of(all)?;
                self.loops.push((all, counter));
                terms.push(Term::Each(source, counter, self.inner_terms(body)?));
                self.loops.pop();
                continue;
            }
            match statement {
                Statement::If(condition, then, otherwise) if otherwise.is_empty() => {
                    terms.push(Term::If(self.written_out(condition)?, self.inner_terms(then)?));
                }
                &Statement::Let(target, ref value)
                | &Statement::Assign(Expr { op: Op::Variable(target), .. }, ref value) => {
                    if target != self.sum {
                        self.set(target, value)?;
                    } else if self.is_union(value) {
                        terms.push(Term::Add(
                            self.written_out(&value.args[1]).filter(|_| self.is_started)?,
                        ));
                    } else if is_outermost && terms.is_empty() {
                        self.is_started = value.is_empty_aggregate();
                    } else {
                        return None;
                    }
                }
                _ => return None,
            }
        }
        Some(terms)
    }

    /// Whether it is `sum + added`, where that does not make an aggregate one member of the sum.
    fn is_union(&self, expr: &Expr) -> bool {
        let (Op::Operation(BinaryOp::Add), [sum, added]) = (&expr.op, expr.args.as_slice()) else {
            return false;
        };
        let nests =
            self.model.as_aggregate(&added.ty).is_some() && self.model.adds_one_member(sum, added);
        sum.is(self.sum) && !nests
    }

    fn value_of(&mut self, variable: VariableId) -> Option<Expr> {
        self.unused.remove(&variable);
        self.values.get(&variable).cloned()
    }

    fn set(&mut self, target: VariableId, value: &Expr) -> Option<()> {
        let (value, mut size) = (self.written_out(value)?, 0);
        value.walk(&mut |_| size += 1);
        // An array would keep its own size, and so lose or gain members.
        let is_array = self
            .model
            .as_aggregate(&self.model[target].ty)
            .is_some_and(|it| it.kind == AggregateKind::Array);
        let has_effect = value.any(&|it| matches!(it.op, Op::Attribute(_) | Op::Call(_)));
        if self.unused.contains(&target) {
            return None;
        }
        self.unused.extend(has_effect.then_some(target));
        self.values.insert(target, value);
        (size <= LARGEST && !is_array && self.loops.iter().all(|&(all, _)| all != target))
            .then_some(())
    }

    /// What a block sets is unknown at its start, as it may have run before, and after its end.
    fn inner_terms(&mut self, block: &[Statement]) -> Option<Vec<Term>> {
        self.forget_targets(block);
        let terms = self.terms(block, false);
        self.forget_targets(block);
        terms
    }

    fn forget_targets(&mut self, block: &[Statement]) {
        walk_statements(block, &mut |statement| {
            if let Statement::Assign(Expr { op: Op::Variable(target), .. }, _) = statement {
                self.values.remove(target);
            }
        });
    }

    /// `expr` in terms of the parameters, with a loop's counter in place of `all[counter]`.
    fn written_out(&mut self, expr: &Expr) -> Option<Expr> {
        match (&expr.op, expr.args.as_slice()) {
            (Op::Index, [all, at]) if self.loops.iter().any(|it| all.is(it.0) && at.is(it.1)) => {
                Some(at.clone())
            }
            (Op::Variable(variable), _) => self.value_of(*variable),
            (op, args) => {
                if let Op::Query(member) = *op {
                    self.values.insert(member, self.model.variable(member));
                }
                let args = args.iter().map(|arg| self.written_out(arg)).collect::<Option<_>>()?;
                Some(Expr::new(op.clone(), args, expr.ty.clone()))
            }
        }
    }
}
