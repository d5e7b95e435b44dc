//! A hash of what code means, by which `diff` compares bodies that no crate carries.
//!
//! Layout, remarks, letter case, brackets, variable names, schema prefixes and qualifiers that
//! change nothing do not enter it.

use sha2::{Digest, Sha256};

use crate::ir::{self, BinaryOp, Builtin, Expr, Op, Statement, TypeName};
use crate::model::{AttributeId, FunctionId, Model, VariableId};

/// The fingerprint of `block` followed by `result`, in an algorithm with `parameters`.
pub(crate) fn of(
    model: &Model,
    parameters: &[VariableId],
    block: &[Statement],
    result: Option<&Expr>,
) -> u64 {
    if let (_, Some(Expr { op: Op::Opaque(known, _), .. }))
    | ([Statement::Return(Some(Expr { op: Op::Opaque(known, _), .. }))], _) = (block, result)
    {
        return *known;
    }
    let mut hasher = Hasher { model, variables: parameters.to_vec(), state: Sha256::new() };
    hasher.block(block);
    result.into_iter().for_each(|result| hasher.expression(result));
    hasher.state.finalize().iter().take(8).fold(0, |hash, &byte| hash << 8 | u64::from(byte))
}

/// The fingerprint of a rule or formula, and the functions that it calls.
pub(crate) fn with_calls(
    model: &Model,
    block: &[Statement],
    result: &Expr,
) -> (u64, Vec<FunctionId>) {
    let calls = ir::calls(block, model.local_bounds(block).into_iter().chain([result]));
    (of(model, &[], block, Some(result)), calls)
}

struct Hasher<'m> {
    model: &'m Model,
    /// In the order first met.
    variables: Vec<VariableId>,
    state: Sha256,
}

impl Hasher<'_> {
    fn word(&mut self, word: &str) {
        self.state.update((word.len() as u64).to_le_bytes());
        self.state.update(word);
    }

    fn variable(&mut self, variable: VariableId) -> String {
        let known = self.variables.iter().position(|&known| known == variable);
        let number = known.unwrap_or(self.variables.len());
        self.variables.extend((number == self.variables.len()).then_some(variable));
        format!("variable {number}")
    }

    fn type_name(&self, name: &TypeName) -> String {
        match name {
            TypeName::Entity(id) => self.model[*id].name.to_ascii_uppercase(),
            TypeName::Defined(id) => self.model[*id].name.to_ascii_uppercase(),
            TypeName::Nothing(name) => name.clone(),
        }
    }

    /// The attribute's name, with its declarer only where the name alone would not tell which.
    fn attribute(&self, id: AttributeId) -> String {
        let (model, attribute) = (self.model, &self.model[id]);
        let is_shared = model[attribute.owner].descendants.iter().any(|&entity| {
            model[entity].supertypes.len() > 1
                && model.attributes_named(entity, &attribute.name).len() > 1
        });
        if is_shared {
            format!("{}.{}", model[attribute.owner].name, attribute.name)
        } else {
            attribute.name.clone()
        }
    }

    fn expression(&mut self, expr: &Expr) {
        self.node(expr, false);
    }

    /// `beside_types`: its strings are compared with the result of TYPEOF, ROLESOF or USEDIN.
    fn node(&mut self, expr: &Expr, beside_types: bool) {
        let model = self.model;
        let word = match &expr.op {
            Op::Shape => return self.node(&expr.args[0], beside_types),
            Op::String(text) => match text.split_once('.') {
                Some((prefix, name))
                    if beside_types || prefix.eq_ignore_ascii_case(&model.name) =>
                {
                    format!("name {}", name.to_ascii_uppercase())
                }
                _ => format!("string {text}"),
            },
            // Only here does the order of an enumeration's items mean anything.
            Op::Operation(
                BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual,
            )
            | Op::Interval(_) => {
                let items =
                    expr.args.iter().filter_map(|arg| model.as_enumeration(&arg.ty)).flatten();
                items.fold(format!("{:?}", expr.op), |word, &item| word + " " + &model[item])
            }
            Op::Integer(integer) => format!("number {integer}"),
            Op::Real(real) => format!("number {real}"),
            Op::Variable(variable) => self.variable(*variable),
            Op::Query(variable) => format!("query {}", self.variable(*variable)),
            Op::Item(item) => format!("item {}", model[*item]),
            Op::IsType(name) => format!("is {}", self.type_name(name)),
            Op::CountTypes(names) => {
                let mut names: Vec<String> =
                    names.iter().map(|name| self.type_name(name)).collect();
                names.sort();
                format!("count {}", names.join(" "))
            }
            named => match named {
                Op::Population(entity) => format!("population {}", model[*entity].name),
                Op::Group(entity) => format!("group {}", model[*entity].name),
                Op::Attribute(candidates) if candidates.len() == 1 => {
                    format!("attribute {}", self.attribute(candidates[0]))
                }
                Op::Attribute(candidates) => format!("attribute {}", model[candidates[0]].name),
                Op::Call(function) => format!("call {}", model[*function].name),
                Op::UsedIn(entity, role) => {
                    format!("usedin {}.{}", model[*entity].name, model[*role].name)
                }
                Op::Construct(entities, _) => entities
                    .iter()
                    .fold("construct".to_owned(), |word, &entity| word + " " + &model[entity].name),
                without_ids => format!("{without_ids:?}"),
            }
            .to_ascii_uppercase(),
        };
        self.word(&format!("{word}/{}", expr.args.len()));
        let gives_names = |expr: &Expr| {
            matches!(expr.op, Op::Builtin(Builtin::TypeOf | Builtin::RolesOf | Builtin::UsedIn))
        };
        let beside_types = (beside_types && expr.op == Op::Aggregate)
            || gives_names(expr)
            || expr.args.iter().any(gives_names);
        expr.args.iter().for_each(|arg| self.node(arg, beside_types));
    }

    fn block(&mut self, block: &[Statement]) {
        self.word(&format!("block/{}", block.len()));
        for statement in block {
            let word = match statement {
                Statement::Let(variable, _) => {
                    let ty = self.model.describe(&self.model[*variable].ty);
                    format!("let {} {ty}", self.variable(*variable))
                }
                Statement::Assign(..) | Statement::Grow(..) => "assign".to_owned(),
                Statement::If(..) => "if".to_owned(),
                Statement::Case { actions, .. } => format!(
                    "case {:?}",
                    actions.iter().map(|(labels, _)| labels.len()).collect::<Vec<_>>()
                ),
                Statement::Repeat { range, while_condition, .. } => {
                    let counter = range.as_ref().map(|(variable, _)| self.variable(*variable));
                    format!("repeat {counter:?} {}", while_condition.is_some())
                }
                Statement::Call(procedure, _) => format!("call {}", self.model[*procedure].name),
                Statement::Insert(_) => "insert".to_owned(),
                Statement::Remove(_) => "remove".to_owned(),
                Statement::Return(_) => "return".to_owned(),
                Statement::Escape => "escape".to_owned(),
                Statement::Skip => "skip".to_owned(),
            };
            let (expressions, blocks) = statement.parts();
            self.word(&format!("{}/{}", word.to_ascii_uppercase(), expressions.len()));
            expressions.into_iter().for_each(|expr| self.expression(expr));
            blocks.into_iter().for_each(|inner| self.block(inner));
        }
    }
}
