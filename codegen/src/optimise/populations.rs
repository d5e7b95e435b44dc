//! Narrows a QUERY over all instances of an entity, if its condition needs a user in some role.
//!
//! `QUERY(x <* item | SIZEOF(QUERY(u <* USEDIN(x, 'S.TAG.ITEMS') | …)) > 0)` then tests only what
//! the tags refer to. Most models have few of those, or none.

use std::collections::HashMap;

use super::conditions::{needed_nonempty, set_of_instances};
use super::facts::populations;
use super::{add_variable, roots_of, shortcut};
use crate::ir::{BinaryOp, Expr, Op, Shortcut, TypeName};
use crate::model::{AttributeId, EntityId, Model, Ty, VariableId};

pub(super) fn run(model: &mut Model) {
    let populations = populations(model);
    // Not in a rule's functions, which may be called repeatedly.
    let mut globals = std::mem::take(&mut model.global_rules);
    for global in &mut globals {
        roots_of(&mut global.body, false, &mut |root, is_looped| {
            if !is_looped {
                narrow(model, &populations, root);
            }
        });
        global.rules.iter_mut().for_each(|rule| narrow(model, &populations, &mut rule.condition));
    }
    model.global_rules = globals;
}

/// A QUERY that is run repeatedly is left to the pass `joins`.
fn narrow(model: &mut Model, populations: &HashMap<VariableId, EntityId>, expr: &mut Expr) {
    let (&Op::Query(member), [source, condition]) = (&expr.op, &mut expr.args[..]) else {
        return expr.args.iter_mut().for_each(|arg| narrow(model, populations, arg));
    };
    narrow(model, populations, source);
    if let Op::Variable(all) = source.op
        && let Some(&entity) = populations.get(&all)
        && let Some(role) = needed_user(condition, member)
    {
        let all = Expr::leaf(Op::Population(entity), source.ty.clone());
        *source = shortcut(Shortcut::Attempt, vec![all, used_by(model, entity, role)]);
    }
}

/// A role, if `condition` is TRUE only where something uses `member` in it.
fn needed_user(condition: &Expr, member: VariableId) -> Option<(EntityId, AttributeId)> {
    let mut conjuncts = Vec::new();
    condition.operands_of(BinaryOp::And, &mut conjuncts);
    conjuncts.into_iter().filter_map(needed_nonempty).find_map(|mut users| {
        while let Op::Query(_) = users.op {
            users = &users.args[0];
        }
        let Op::UsedIn(user, role) = users.op else { return None };
        users.args[0].is(member).then_some((user, role))
    })
}

/// The instances of `entity` that some `user` refers to by `role`, in the order of the file.
fn used_by(model: &mut Model, entity: EntityId, (user, role): (EntityId, AttributeId)) -> Expr {
    let users = Expr::leaf(Op::Population(user), set_of_instances());
    let targets = shortcut(Shortcut::Targets(role), vec![users]);
    let target = add_variable(model, "one target", Ty::Any, false);
    let test = Op::IsType(TypeName::Entity(entity));
    let test = Expr::new(test, vec![model.variable(target)], Ty::Logical);
    Expr::new(Op::Query(target), vec![targets, test], set_of_instances())
}
