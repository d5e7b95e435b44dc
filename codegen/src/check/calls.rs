//! The call graph: which functions recurse, and which outer variables a nested one needs.

use std::collections::BTreeSet;

use crate::ir::{self, Op, Statement};
use crate::model::*;
use crate::resolve::{Resolver, Symbol};

pub(super) fn analyse(resolver: &mut Resolver<'_>) {
    let model = &mut resolver.model;
    let calls: Vec<Vec<FunctionId>> = model.function_ids().map(|id| model.calls_of(id)).collect();
    mark_recursion(model, &calls);
    capture(model, &calls);
    for declared in resolver.declared.clone() {
        let Symbol::Function(id) = declared.symbol else { continue };
        let (model, function) = (&resolver.model, &resolver.model[id]);
        if function.kind != FunctionKind::Procedure
            && let Some(variable) = assigned_captures(model, function).first()
        {
            let (name, outer) = (declared.ast.name(), &model[*variable].name);
            let message = format!(
                "`{name}` assigns to `{outer}`, which is not its own; only a procedure may"
            );
            resolver.error(declared.site, "unsupported", declared.ast.name().span, message);
        }
    }
}

impl Model {
    /// The bounds in `ty` that are computed.
    pub fn computed_bounds(&self, ty: &Ty) -> Vec<BoundId> {
        let (bounds, inner) = match ty {
            Ty::Aggregate(aggregate) => {
                (vec![aggregate.low, aggregate.high], self.computed_bounds(&aggregate.element))
            }
            Ty::String(Width::AtMost(width) | Width::Fixed(width))
            | Ty::Binary(Width::AtMost(width) | Width::Fixed(width)) => (vec![*width], vec![]),
            _ => Default::default(),
        };
        bounds
            .into_iter()
            .filter_map(|bound| if let Bound::Computed(id) = bound { Some(id) } else { None })
            .chain(inner)
            .collect()
    }

    /// The computed bounds of the variables that `body` declares.
    pub fn local_bounds(&self, body: &[Statement]) -> Vec<&ir::Expr> {
        let locals = body.iter().filter_map(|statement| {
            if let Statement::Let(variable, _) = statement {
                Some(&self[*variable].ty)
            } else {
                None
            }
        });
        locals.flat_map(|ty| self.computed_bounds(ty)).map(|bound| &self[bound]).collect()
    }

    fn bounds_of(&self, function: &Function) -> Vec<&ir::Expr> {
        let types = function.parameters.iter().map(|&parameter| &self[parameter].ty);
        let bounds = types.chain(&function.result).flat_map(|ty| self.computed_bounds(ty));
        bounds.map(|bound| &self[bound]).chain(self.local_bounds(&function.body)).collect()
    }

    /// The functions that a function calls directly, sorted.
    pub fn calls_of(&self, id: FunctionId) -> Vec<FunctionId> {
        ir::calls(&self[id].body, self.bounds_of(&self[id]))
    }
}

/// Peels off functions that call nothing that remains, then those that nothing remaining calls.
/// What is left lies on or between cycles.
fn mark_recursion(model: &mut Model, calls: &[Vec<FunctionId>]) {
    let callees: Vec<Vec<usize>> =
        calls.iter().map(|calls| calls.iter().map(|id| usize::from(id.0)).collect()).collect();
    let mut callers = vec![Vec::new(); calls.len()];
    callees.iter().enumerate().for_each(|(caller, callees)| {
        callees.iter().for_each(|&callee| callers[callee].push(caller))
    });
    let remaining = |outgoing: &[Vec<usize>], incoming: &[Vec<usize>]| {
        let mut counts: Vec<usize> = outgoing.iter().map(Vec::len).collect();
        let mut free: Vec<usize> = (0..counts.len()).filter(|&at| counts[at] == 0).collect();
        while let Some(peeled) = free.pop() {
            for &other in &incoming[peeled] {
                counts[other] -= 1;
                free.extend((counts[other] == 0).then_some(other));
            }
        }
        counts
    };
    let (down, up) = (remaining(&callees, &callers), remaining(&callers, &callees));
    for (at, function) in model.functions.iter_mut().enumerate() {
        function.is_recursive = down[at] > 0 && up[at] > 0;
    }
}

fn capture(model: &mut Model, calls: &[Vec<FunctionId>]) {
    let nested: Vec<FunctionId> = model.function_ids().filter(|&id| model[id].is_nested).collect();
    let variables: Vec<_> = nested.iter().map(|&id| used_and_own(model, &model[id])).collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (&id, (used, own)) in nested.iter().zip(&variables) {
            let through_calls =
                calls[usize::from(id.0)].iter().flat_map(|&callee| &model[callee].captures);
            let mut captures: BTreeSet<VariableId> =
                used.iter().chain(through_calls).copied().collect();
            captures.retain(|variable| !own.contains(variable));
            grew |= captures.len() > model[id].captures.len();
            model[id].captures = captures.into_iter().collect();
        }
    }
}

fn used_and_own(
    model: &Model,
    function: &Function,
) -> (BTreeSet<VariableId>, BTreeSet<VariableId>) {
    let (mut used, mut own) =
        (BTreeSet::new(), BTreeSet::from_iter(function.parameters.iter().copied()));
    let mut note = |expr: &ir::Expr| match expr.op {
        Op::Variable(variable) => drop(used.insert(variable)),
        Op::Query(variable) => drop(own.insert(variable)),
        _ => {}
    };
    ir::walk_expressions(&function.body, &mut note);
    model.bounds_of(function).into_iter().for_each(|bound| bound.walk(&mut note));
    ir::walk_statements(&function.body, &mut |statement| {
        if let Statement::Let(variable, _) | Statement::Repeat { range: Some((variable, _)), .. } =
            statement
        {
            own.insert(*variable);
        }
    });
    (used, own)
}

/// The outer variables that a function's own statements change.
fn assigned_captures(model: &Model, function: &Function) -> Vec<VariableId> {
    let mut assigned = Vec::new();
    ir::walk_statements(&function.body, &mut |statement| match statement {
        Statement::Assign(target, _)
        | Statement::Insert([target, ..])
        | Statement::Remove([target, _]) => assigned.extend(target.root_variable()),
        Statement::Call(callee, args) => {
            let passed = model[*callee].parameters.iter().zip(args);
            let changed = passed.filter(|(parameter, _)| model[**parameter].is_var);
            assigned.extend(changed.filter_map(|(_, arg)| arg.root_variable()));
            assigned.extend(
                model[*callee].captures.iter().filter(|&&variable| model[variable].is_assigned),
            );
        }
        _ => {}
    });
    assigned.retain(|variable| function.captures.contains(variable));
    assigned
}
