//! Reads values by their static types, in place, where the code as written would make a `Val`.
//!
//! A path gets views if it starts at SELF, at a parameter that never changes, or at the member of
//! a counting QUERY, and as far as no step along it has to be computed.

use std::collections::HashSet;
use std::mem::take;

use super::each_root;
use crate::check::classes::Class;
use crate::ir::{Builtin, Chosen, Expr, Form, Op, Storage, TypeName, Typed};
use crate::model::{AggregateKind, AttributeId, AttributeKind, Model, Ty, VariableId};

pub(crate) fn run(model: &mut Model) {
    let mut viewed = parameters_read_into(model);
    each_root(model, &mut |model, root, _| {
        Views { model, viewed: &mut viewed }.rewrite(root, Storage::Val);
    });
}

/// The parameters whose attributes or members are read. A view of any other would gain nothing.
fn parameters_read_into(model: &Model) -> HashSet<VariableId> {
    let mut read = HashSet::new();
    model.walk_code(&mut |expr| {
        if matches!(expr.op, Op::Attribute(_) | Op::Index | Op::Chosen(Chosen::Count(_))) {
            read.extend(expr.args[0].root_variable());
        }
    });
    let parameters = model.functions.iter().flat_map(|function| &function.parameters);
    let is_constant =
        |&it: &VariableId| !model[it].is_assigned && !model[it].ty.has_computed_index();
    parameters.copied().filter(|it| read.contains(it) && is_constant(it)).collect()
}

/// How the operand `at` of `op` is taken.
fn demand(op: &Op, at: usize) -> Storage {
    use Chosen::{Abs, Negate, Numbers, Nvl, Stored, Truncate};
    match *op {
        Op::Chosen(Numbers(_, it) | Negate(it) | Abs(it) | Nvl(it) | Stored(it)) => it,
        Op::Chosen(Truncate) | Op::Builtin(Builtin::Math(_) | Builtin::Atan) => Storage::Real,
        Op::Builtin(Builtin::Odd) => Storage::Int,
        Op::Index | Op::Typed(Typed::Member(_)) if at > 0 => Storage::Int,
        _ => Storage::Val,
    }
}

/// Whether each use of `variable` inside `expr` takes it as `storage`.
fn is_only_taken_as(expr: &Expr, variable: VariableId, storage: Storage) -> bool {
    expr.args.iter().enumerate().all(|(at, arg)| match arg.is(variable) {
        true => demand(&expr.op, at) == storage,
        false => is_only_taken_as(arg, variable, storage),
    })
}

/// How a list of numbers gives its members.
fn member_storage(list: Form) -> Option<Storage> {
    match list {
        Form::Reals => Some(Storage::Real),
        Form::Ints => Some(Storage::Int),
        Form::Entity | Form::Entities => None,
    }
}

struct Views<'v> {
    model: &'v Model,
    /// The variables that are held as views.
    viewed: &'v mut HashSet<VariableId>,
}

impl Views<'_> {
    fn rewrite(&mut self, expr: &mut Expr, wanted: Storage) {
        let Some(operation) = self.operation(expr, wanted) else {
            return self.rewrite_operands(expr, 0);
        };
        if let Typed::Has(_) | Typed::HasItem(..) = operation {
            expr.args = take(&mut expr.args[0].args);
        }
        let counted = match operation {
            Typed::Count(member, Form::Entities) => Some(member),
            _ => None,
        };
        self.viewed.extend(counted);
        self.apply(operation, expr);
        // A copy of this QUERY elsewhere may have a source without a view.
        counted.inspect(|member| _ = self.viewed.remove(member));
    }

    fn rewrite_operands(&mut self, expr: &mut Expr, first: usize) {
        for (at, arg) in expr.args.iter_mut().enumerate().skip(first) {
            self.rewrite(arg, demand(&expr.op, at));
        }
    }

    /// Makes `expr` this operation, on the view of its first operand.
    fn apply(&mut self, operation: Typed, expr: &mut Expr) {
        expr.op = Op::Typed(operation);
        let first = &mut expr.args[0];
        match self.view(first).expect("the operation was chosen for a view") {
            (whole @ Typed::View(_), _) => {
                let ty = first.ty.clone();
                *first = Expr::new(Op::Typed(whole), vec![take(first)], ty);
            }
            (step, _) => self.apply(step, first),
        }
        self.rewrite_operands(expr, 1);
    }

    /// The operation on a view that gives the value of `expr`, where that is taken as `wanted`.
    fn operation(&self, expr: &Expr, wanted: Storage) -> Option<Typed> {
        let first = expr.args.first()?;
        let attribute = || match &first.op {
            Op::Attribute(ids) if ids.len() == 1 && self.is_entity(&first.args[0]) => Some(ids[0]),
            _ => None,
        };
        let list = || self.form(first).filter(|&form| form != Form::Entity);
        let of_entity = |operation| self.is_entity(first).then_some(operation);
        match &expr.op {
            Op::Attribute(ids) => of_entity(match (ids.as_slice(), wanted) {
                (&[id], Storage::Int | Storage::Real) => Typed::Read(id, wanted),
                (&[id], _) => Typed::Read(id, Storage::Val),
                _ => Typed::ReadAny(ids.clone()),
            }),
            &Op::IsType(TypeName::Entity(entity)) => of_entity(Typed::Is(entity)),
            Op::CountTypes(names) => match TypeName::split(names) {
                (entities, types) if types.is_empty() => of_entity(Typed::CountTypes(entities)),
                _ => None,
            },
            Op::Builtin(Builtin::Exists) => {
                attribute().map(Typed::Has).or_else(|| self.form(first).map(Typed::Exists))
            }
            &Op::Chosen(Chosen::IsItem(item)) => attribute().map(|id| Typed::HasItem(id, item)),
            Op::Builtin(Builtin::SizeOf) => list().map(Typed::Size),
            Op::Builtin(Builtin::HiIndex) => list().map(Typed::HighIndex),
            Op::Index if expr.args.len() == 2 => {
                list().filter(|&form| member_storage(form) == Some(wanted)).map(Typed::Member)
            }
            &Op::Chosen(Chosen::Count(member)) => {
                let is_exact =
                    |it| !expr.args[1].is(member) && is_only_taken_as(&expr.args[1], member, it);
                let list = list().filter(|&form| member_storage(form).is_none_or(is_exact));
                list.map(|form| Typed::Count(member, form))
            }
            _ => None,
        }
    }

    /// The last step to the view of `expr`, and the form of that view.
    fn view(&self, expr: &Expr) -> Option<(Typed, Form)> {
        let whole = |ty| self.form_of(ty).map(|form| (Typed::View(form), form));
        let entity = |step| (step, Form::Entity);
        match (&expr.op, expr.args.as_slice()) {
            (Op::This, _) if matches!(expr.ty, Ty::Entity(_)) => whole(&expr.ty),
            (Op::Variable(it), _) if self.viewed.contains(it) => whole(&self.model[*it].ty),
            (&Op::Group(id), [of]) => self.is_entity(of).then(|| entity(Typed::Group(id))),
            (Op::Index, [list, _]) if self.form(list) == Some(Form::Entities) => {
                Some(entity(Typed::Member(Form::Entities)))
            }
            (Op::Attribute(ids), [owner]) if ids.len() == 1 && self.is_entity(owner) => {
                let form = self.form_of(&expr.ty).filter(|_| self.needs_no_computing(ids[0]))?;
                Some((Typed::Part(ids[0], form), form))
            }
            _ => None,
        }
    }

    fn form(&self, expr: &Expr) -> Option<Form> {
        self.view(expr).map(|(_, form)| form)
    }

    fn is_entity(&self, expr: &Expr) -> bool {
        self.form(expr) == Some(Form::Entity)
    }

    fn form_of(&self, ty: &Ty) -> Option<Form> {
        let model = self.model;
        let holds_entities =
            |ty| model.class(ty) != Class::ANY && model.class(ty).meets(Class::ENTITY);
        let Some(list) = model.as_aggregate(ty) else {
            return holds_entities(ty).then_some(Form::Entity);
        };
        match model.storage(&list.element) {
            Storage::Real => Some(Form::Reals),
            Storage::Int => Some(Form::Ints),
            _ => holds_entities(&list.element).then_some(Form::Entities),
        }
    }

    /// Whether, by each of its declarations, the attribute is just what a record holds, or just
    /// what the index of referrers does.
    fn needs_no_computing(&self, id: AttributeId) -> bool {
        let model = self.model;
        let first = &model[model[id].origin];
        let mut declarations = first.redeclarations.iter().map(|&it| &model[it]).chain([first]);
        declarations.all(|it| {
            let kind = model.as_aggregate(&it.ty).map(|aggregate| aggregate.kind);
            let is_as_stored = match it.kind {
                AttributeKind::Explicit => kind != Some(AggregateKind::Array),
                AttributeKind::Inverse(entity, role) => {
                    let is_whole = model[role].owner == entity && first.redeclarations.is_empty();
                    is_whole && kind != Some(AggregateKind::Bag)
                }
                AttributeKind::Derived(_) => false,
            };
            is_as_stored && model.computed_bounds(&it.ty).is_empty()
        })
    }
}
