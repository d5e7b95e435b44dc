//! Marks what need not be computed again: what only an instance's type decides, what a loop or
//! QUERY does not change, and functions that walk the model from one instance.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::facts::{
    Reaching, any_in, constructors, constructs, is_self_contained, is_step, populations, walkers,
};
use super::{each_root, shortcut};
use crate::ir::Storage;
use crate::ir::{Builtin, Expr, Op, Shortcut, walk_expressions};
use crate::model::{EntityId, FunctionId, Model, VariableId};

/// A constant aggregate is kept if it has this many members.
const LARGE: usize = 8;

/// What code can be given: a variable, or `None` for SELF.
type Input = Option<VariableId>;

struct Caches {
    constructors: Reaching,
    /// The functions that build the result of TYPEOF.
    type_builders: Reaching,
    /// The parameters, by function and position, that serve only in tests of their type.
    type_parameters: HashSet<(FunctionId, usize)>,
    populations: HashMap<VariableId, EntityId>,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Place {
    is_repeated: bool,
    /// The variable of the QUERY over a population that is directly around it.
    scanning: Option<VariableId>,
}

pub(super) fn run(model: &mut Model) {
    let caches = Caches {
        constructors: constructors(model),
        type_builders: Reaching::new(model, |function| any_in(&function.body, &builds_types)),
        type_parameters: type_parameters(model),
        populations: populations(model),
    };
    let walkers = walkers(model);
    for id in model.function_ids() {
        let function = &model[id];
        let is_of_one = matches!(function.parameters[..], [only] if !model[only].is_assigned);
        let is_worth_it =
            is_of_one && !model.is_recalled(function) && walks_far(model, &walkers, id);
        let may_be = !caches.constructors.has(id) && is_self_contained(model, id);
        let takes_a_value =
            function.parameters.iter().all(|&it| model.storage(&model[it].ty) == Storage::Val);
        model[id].is_remembered =
            (function.is_remembered || is_worth_it) && may_be && takes_a_value;
        if !model[id].is_remembered {
            model[id].ancestry = None;
        }
    }
    each_root(model, &mut |model, root, is_repeated| {
        caches.rewrite(model, root, Place { is_repeated, scanning: None });
    });
}

/// Whether it walks the model, other than by calling functions that have an ancestry.
fn walks_far(model: &Model, walkers: &Reaching, id: FunctionId) -> bool {
    let is_far = |callee: FunctionId| walkers.has(callee) && model[callee].ancestry.is_none();
    walkers.has(id)
        && (any_in(&model[id].body, &is_step) || model.calls_of(id).into_iter().any(is_far))
}

fn builds_types(expr: &Expr) -> bool {
    expr.op == Op::Builtin(Builtin::TypeOf)
}

fn is_type_test(expr: &Expr) -> bool {
    matches!(
        expr.op,
        Op::IsType(_) | Op::CountTypes(_) | Op::Builtin(Builtin::TypeOf | Builtin::Exists)
    )
}

fn as_input(expr: &Expr) -> Option<Input> {
    match expr.op {
        Op::Variable(variable) => Some(Some(variable)),
        Op::This => Some(None),
        _ => None,
    }
}

fn type_parameters(model: &Model) -> HashSet<(FunctionId, usize)> {
    let mut found = HashSet::new();
    for id in model.function_ids().filter(|&id| is_self_contained(model, id)) {
        for (at, &parameter) in model[id].parameters.iter().enumerate() {
            let (mut uses, mut tests) = (0, 0);
            walk_expressions(&model[id].body, &mut |expr| {
                uses += usize::from(expr.is(parameter));
                tests += usize::from(is_type_test(expr) && expr.args[0].is(parameter));
            });
            found.extend((uses == tests).then_some((id, at)));
        }
    }
    found
}

impl Caches {
    fn rewrite(&self, model: &Model, expr: &mut Expr, place: Place) {
        if let Some((kind, key)) = self.cache_for(model, expr, place) {
            let inside = Place { is_repeated: false, scanning: None };
            self.rewrite_args(model, expr, inside);
            let value = std::mem::take(expr);
            *expr = shortcut(kind, [value].into_iter().chain(key).collect());
        } else {
            self.rewrite_args(model, expr, place);
        }
    }

    fn rewrite_args(&self, model: &Model, expr: &mut Expr, place: Place) {
        let inner = match expr.op {
            Op::Query(variable) => {
                let scanning = self.uses_population(&expr.args[0]).then_some(variable);
                Place { is_repeated: true, scanning }
            }
            _ => place,
        };
        let is_counted = expr.op == Op::Builtin(Builtin::SizeOf);
        for (at, arg) in expr.args.iter_mut().enumerate() {
            match (at, &arg.op) {
                // The back ends count a query's members without building it.
                (_, Op::Query(_)) if is_counted => self.rewrite_args(model, arg, place),
                (0, _) => self.rewrite(model, arg, place),
                _ => self.rewrite(model, arg, inner),
            }
        }
    }

    fn uses_population(&self, expr: &Expr) -> bool {
        expr.any(
            &|it| matches!(it.op, Op::Variable(variable) if self.populations.contains_key(&variable)),
        )
    }

    /// The cache that suits `expr`, with the expression that is its key.
    fn cache_for(
        &self,
        model: &Model,
        expr: &Expr,
        place: Place,
    ) -> Option<(Shortcut, Option<Expr>)> {
        let is_constant = |arg: &Expr| matches!(arg.op, Op::String(_) | Op::Item(_));
        if expr.op == Op::Aggregate {
            let is_large = expr.args.len() >= LARGE && expr.args.iter().all(is_constant);
            return is_large.then_some((Shortcut::Once, None));
        }
        let is_computation = matches!(
            expr.op,
            Op::Query(_) | Op::Call(_) | Op::Operation(_) | Op::Builtin(Builtin::SizeOf)
        );
        let captures = |it: &Expr| it.callees().iter().any(|&id| !model[id].captures.is_empty());
        if !is_computation
            || expr.any(&|it| constructs(it) || captures(it))
            || self.constructors.is_called_by(expr)
        {
            return None;
        }
        let scans = self.uses_population(expr)
            && expr.any(&|it| matches!(it.op, Op::Query(_) | Op::Call(_) | Op::Operation(_)));
        let is_costly = scans || expr.any(&|it| matches!(it.op, Op::Query(_) | Op::Call(_)));
        let inputs: Vec<Input> = self.inputs(expr).into_iter().collect();
        match inputs[..] {
            [] if place.is_repeated && scans => Some((Shortcut::Once, None)),
            [only] => {
                let key =
                    find_input(expr, only).filter(|it| model.storage(&it.ty) == Storage::Val)?;
                if self.is_decided_by_type(model, expr, only) {
                    return Some((Shortcut::ByType, Some(key)));
                }
                let is_invariant = place.scanning.is_some_and(|scanned| only != Some(scanned));
                (is_invariant && is_costly).then_some((Shortcut::ByInstance, Some(key)))
            }
            _ => None,
        }
    }

    /// What the value of `expr` depends on, besides the model.
    fn inputs(&self, expr: &Expr) -> BTreeSet<Input> {
        let mut inputs: BTreeSet<Input> =
            expr.args.iter().flat_map(|arg| self.inputs(arg)).collect();
        match expr.op {
            Op::Query(bound) => _ = inputs.remove(&Some(bound)),
            Op::Variable(variable) if self.populations.contains_key(&variable) => {}
            _ => inputs.extend(as_input(expr)),
        }
        inputs
    }

    /// Whether it builds the names of types, to a number or logical that the type of `input` decides.
    fn is_decided_by_type(&self, model: &Model, expr: &Expr, input: Input) -> bool {
        let (mut uses, mut tests) = (0, 0);
        expr.walk(&mut |inner| {
            uses += usize::from(as_input(inner) == Some(input));
            for (at, arg) in inner.args.iter().enumerate() {
                let is_test = is_type_test(inner)
                    || matches!(inner.op, Op::Call(id) if self.type_parameters.contains(&(id, at)));
                tests += usize::from(is_test && as_input(arg) == Some(input));
            }
        });
        uses == tests
            && model.storage(&expr.ty) != Storage::Val
            && (expr.any(&builds_types) || self.type_builders.is_called_by(expr))
    }
}

fn find_input(expr: &Expr, input: Input) -> Option<Expr> {
    if as_input(expr) == Some(input) {
        return Some(expr.clone());
    }
    expr.args.iter().find_map(|arg| find_input(arg, input))
}
