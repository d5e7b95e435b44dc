//! Marks the numbers and logicals that a function works out from entities that it constructs, such
//! as the length of a cross product. They are computed once for each content of its arguments.

use std::collections::HashSet;

use super::facts::{Reaching, any_in, constructors, is_self_contained};
use super::{each_root, shortcut};
use crate::check::classes::Class;
use crate::ir::{Builtin, Expr, Op, Shortcut, Storage};
use crate::model::{AttributeId, AttributeKind, Model};

pub(super) fn run(model: &mut Model) {
    let (constructors, askers) = (constructors(model), Askers::new(model));
    let is_candidate = |model: &Model, expr: &Expr| {
        let call = call_in(expr);
        let Op::Call(callee) = call.op else { return false };
        let is_entity = |arg: &Expr| arg.is_simple() && model.class(&arg.ty) == Class::ENTITY;
        model.storage(&expr.ty) != Storage::Val
            && constructors.has(callee)
            && is_self_contained(model, callee)
            && !call.args.is_empty()
            && call.args.iter().all(is_entity)
            && !askers.is_in(expr)
    };
    each_root(model, &mut |model, root, _| mark(root, &|expr| is_candidate(model, expr)));
}

/// `f(…)`, for `f(…).attribute` too.
fn call_in(expr: &Expr) -> &Expr {
    if let Op::Attribute(_) | Op::Group(_) = expr.op { call_in(&expr.args[0]) } else { expr }
}

fn mark(expr: &mut Expr, is_candidate: &dyn Fn(&Expr) -> bool) {
    if !is_candidate(expr) {
        return expr.args.iter_mut().for_each(|arg| mark(arg, is_candidate));
    }
    let subjects = call_in(expr).args.clone();
    *expr = shortcut(Shortcut::ByContent, [vec![std::mem::take(expr)], subjects].concat());
}

/// The functions and attributes that may ask what refers to an instance, at any remove.
struct Askers {
    functions: Reaching,
    /// By first declaration.
    attributes: HashSet<AttributeId>,
    origins: Vec<AttributeId>,
}

impl Askers {
    fn new(model: &Model) -> Self {
        let origins = model.attributes.iter().map(|attribute| attribute.origin).collect();
        let functions = Reaching::new(model, |_| false);
        let mut askers = Self { functions, attributes: HashSet::new(), origins };
        // Functions and derived attributes use each other, so each round may find more of both.
        loop {
            let asks = |expr: &Expr| askers.is_asking(expr);
            askers.functions = Reaching::new(model, |function| any_in(&function.body, &asks));
            let found = model.attributes.iter().filter(|attribute| match &attribute.kind {
                AttributeKind::Explicit => !model.computed_bounds(&attribute.ty).is_empty(),
                AttributeKind::Derived(value) => askers.is_in(value),
                AttributeKind::Inverse(..) => true,
            });
            let found: HashSet<AttributeId> = found.map(|attribute| attribute.origin).collect();
            if found.len() == askers.attributes.len() {
                return askers;
            }
            askers.attributes = found;
        }
    }

    /// Whether this node asks, other than through a call.
    fn is_asking(&self, expr: &Expr) -> bool {
        let is_asker =
            |id: &AttributeId| self.attributes.contains(&self.origins[usize::from(id.0)]);
        match &expr.op {
            Op::Attribute(ids) => ids.iter().any(is_asker),
            Op::Builtin(builtin) => matches!(builtin, Builtin::UsedIn | Builtin::RolesOf),
            op => matches!(op, Op::UsedIn(..) | Op::Opaque(..)),
        }
    }

    fn is_in(&self, expr: &Expr) -> bool {
        expr.any(&|inner| self.is_asking(inner)) || self.functions.is_called_by(expr)
    }
}
