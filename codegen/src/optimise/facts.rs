//! What the passes need to know about expressions and functions.

use std::collections::HashMap;

use crate::ir::{BinaryOp, Builtin, Expr, Op, Statement, walk_expressions, walk_statements};
use crate::model::{EntityId, Function, FunctionId, FunctionKind, Model, VariableId};

impl Expr {
    /// Whether `holds` for it or for any expression inside it.
    pub(crate) fn any(&self, holds: &dyn Fn(&Self) -> bool) -> bool {
        holds(self) || self.args.iter().any(|arg| arg.any(holds))
    }

    pub(super) fn is(&self, variable: VariableId) -> bool {
        self.op == Op::Variable(variable)
    }

    pub(super) fn is_empty_aggregate(&self) -> bool {
        self.op == Op::Aggregate && self.args.is_empty()
    }

    /// Whether it is a variable or a member or attribute of one, and so cheap to write twice.
    pub(super) fn is_simple(&self) -> bool {
        match self.op {
            Op::Variable(_) | Op::This | Op::Integer(_) => true,
            Op::Attribute(_) | Op::Group(_) | Op::Index => self.args.iter().all(Self::is_simple),
            _ => false,
        }
    }
}

/// Whether the value of `expr` may depend on `variable`.
pub(super) fn mentions(model: &Model, expr: &Expr, variable: VariableId) -> bool {
    expr.any(&|inner| {
        inner.is(variable)
            || inner.callees().iter().any(|&id| model[id].captures.contains(&variable))
    })
}

/// Whether `holds` for any expression of `block`.
pub(super) fn any_in(block: &[Statement], holds: &dyn Fn(&Expr) -> bool) -> bool {
    let mut found = false;
    walk_expressions(block, &mut |expr| found |= holds(expr));
    found
}

/// Whether it is a function whose variables are used in its expressions and nowhere else:
/// not in a bound, and not by an algorithm inside it.
pub(super) fn is_self_contained(model: &Model, id: FunctionId) -> bool {
    let function = &model[id];
    let types = function.parameters.iter().map(|&it| &model[it].ty).chain(&function.result);
    function.kind == FunctionKind::Function
        && function.captures.is_empty()
        && types.flat_map(|ty| model.computed_bounds(ty)).next().is_none()
        && model.local_bounds(&function.body).into_iter().next().is_none()
        && model.calls_of(id).into_iter().all(|callee| model[callee].captures.is_empty())
}

/// The functions of which something is true, or that call such a function at any remove.
pub(super) struct Reaching(Vec<bool>);

impl Reaching {
    pub fn new(model: &Model, holds: impl Fn(&Function) -> bool) -> Self {
        let mut callers = vec![Vec::new(); model.functions.len()];
        for id in model.function_ids() {
            for callee in model.calls_of(id) {
                callers[usize::from(callee.0)].push(id);
            }
        }
        let mut reaching = vec![false; model.functions.len()];
        let mut open: Vec<FunctionId> =
            model.function_ids().filter(|&id| holds(&model[id])).collect();
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut reaching[usize::from(id.0)], true) {
                open.extend(&callers[usize::from(id.0)]);
            }
        }
        Self(reaching)
    }

    pub fn has(&self, id: FunctionId) -> bool {
        self.0.get(usize::from(id.0)).is_some_and(|&reaches| reaches)
    }

    pub fn is_called_by(&self, expr: &Expr) -> bool {
        expr.any(&|inner| inner.callees().iter().any(|&id| self.has(id)))
    }
}

/// Whether this node makes an entity value, which is another instance each time.
pub(super) fn constructs(expr: &Expr) -> bool {
    matches!(expr.op, Op::Construct(..) | Op::Operation(BinaryOp::Combine) | Op::Opaque(..))
}

pub(super) fn constructors(model: &Model) -> Reaching {
    Reaching::new(model, |function| {
        let mut changes_an_entity = false;
        walk_statements(&function.body, &mut |statement| {
            if let Statement::Assign(target, _)
            | Statement::Insert([target, ..])
            | Statement::Remove([target, _]) = statement
            {
                changes_an_entity |= target.any(&|part| matches!(part.op, Op::Attribute(_)));
            }
            changes_an_entity |= matches!(statement, Statement::Call(..));
        });
        changes_an_entity || any_in(&function.body, &constructs)
    })
}

/// Whether this node follows references backwards.
pub(super) fn is_step(expr: &Expr) -> bool {
    matches!(expr.op, Op::UsedIn(..) | Op::Builtin(Builtin::UsedIn))
}

/// The functions that follow references backwards to any distance.
pub(super) fn walkers(model: &Model) -> Reaching {
    Reaching::new(model, |function| function.is_recursive && any_in(&function.body, &is_step))
}

/// How many expressions of `block` it `holds` for.
pub(super) fn count(block: &[Statement], holds: &dyn Fn(&Expr) -> bool) -> usize {
    let mut count = 0;
    walk_expressions(block, &mut |expr| count += usize::from(holds(expr)));
    count
}

pub(super) fn uses(block: &[Statement], variable: VariableId) -> usize {
    count(block, &|expr| expr.is(variable))
}

pub(super) fn count_statements(block: &[Statement], holds: &dyn Fn(&Statement) -> bool) -> usize {
    let mut count = 0;
    walk_statements(block, &mut |statement| count += usize::from(holds(statement)));
    count
}

/// The variables of global rules that hold a population and never change, each with its entity.
pub(super) fn populations(model: &Model) -> HashMap<VariableId, EntityId> {
    let statements = model.global_rules.iter().flat_map(|global| &global.body);
    let variables = statements.filter_map(|statement| match *statement {
        Statement::Let(variable, Expr { op: Op::Population(entity), .. }) => {
            Some((variable, entity))
        }
        _ => None,
    });
    variables.filter(|&(variable, _)| !model[variable].is_assigned).collect()
}
