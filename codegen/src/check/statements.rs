//! Statements.

use express_parser::ast::{self, ExprKind, StatementKind};

use super::{Binding, Checker, Class};
use crate::ir::{Expr, Matching, Op, Statement};
use crate::model::*;
use crate::resolve::Symbol;

impl Checker<'_, '_> {
    pub(super) fn block(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        let mut out = Vec::new();
        statements.iter().for_each(|statement| self.statement(statement, &mut out));
        out
    }

    fn statement(&mut self, statement: &ast::Statement, out: &mut Vec<Statement>) {
        let misplaced = |checker: &mut Self, message: &str| {
            drop(checker.error("type-error", statement.span, message.to_owned(), None))
        };
        match &statement.node {
            StatementKind::Null => {}
            StatementKind::Compound(body) => out.extend(self.block(body)),
            StatementKind::Alias { name, target, body } => {
                let (mut value, is_constant) = (self.expression(target), self.is_read_only(target));
                let outer = self.bindings.len();
                self.fix_indexes(&mut value, out);
                self.bindings.push(Binding {
                    name: name.node.to_ascii_lowercase(),
                    value,
                    is_constant,
                });
                out.extend(self.block(body));
                self.bindings.truncate(outer);
            }
            StatementKind::Assign { target, value } => {
                let target = self.place(target);
                let value = self.value_for(value, &target.ty);
                out.push(Statement::Assign(target, value));
            }
            StatementKind::If { condition, then, otherwise } => out.push(Statement::If(
                self.condition(condition),
                self.block(then),
                self.block(otherwise),
            )),
            StatementKind::Case { selector, actions, otherwise } => {
                let selector = self.expression(selector);
                let action = |action: &ast::CaseAction| {
                    let labels = action.labels.iter();
                    let labels = labels.map(|it| self.value_for(it, &selector.ty)).collect();
                    (labels, self.block(std::slice::from_ref(&action.statement)))
                };
                let actions = actions.iter().map(action).collect();
                let otherwise = otherwise
                    .as_deref()
                    .map_or(Vec::new(), |statement| self.block(std::slice::from_ref(statement)));
                out.push(Statement::Case {
                    selector,
                    matching: Matching::Equal,
                    actions,
                    otherwise,
                });
            }
            StatementKind::Repeat(repeat) => out.push(self.repeat(repeat)),
            StatementKind::Call { procedure, arguments } => {
                out.extend(self.procedure_call(procedure, arguments))
            }
            StatementKind::Return(value) => match (self.returns.clone(), value) {
                (Some(Some(ty)), Some(value)) => {
                    out.push(Statement::Return(Some(self.value_for(value, &ty))))
                }
                (Some(None), None) => out.push(Statement::Return(None)),
                (Some(Some(_)), None) => misplaced(self, "a function must RETURN a value"),
                (Some(None), Some(_)) => misplaced(self, "a procedure cannot RETURN a value"),
                (None, _) => misplaced(self, "RETURN stands outside any function or procedure"),
            },
            StatementKind::Escape | StatementKind::Skip if self.loops == 0 => {
                misplaced(self, "ESCAPE and SKIP belong inside a REPEAT")
            }
            StatementKind::Escape => out.push(Statement::Escape),
            StatementKind::Skip => out.push(Statement::Skip),
        }
    }

    /// An alias keeps pointing at the member that its indexes chose when it began.
    fn fix_indexes(&mut self, place: &mut Expr, out: &mut Vec<Statement>) {
        let (Op::Attribute(_) | Op::Group(_) | Op::Index, [base, indexes @ ..]) =
            (&place.op, place.args.as_mut_slice())
        else {
            return;
        };
        self.fix_indexes(base, out);
        for index in indexes.iter_mut().filter(|index| !matches!(index.op, Op::Integer(_))) {
            let variable = self.declare("alias index", Ty::Integer, true);
            out.push(Statement::Let(
                variable,
                std::mem::replace(index, Expr::leaf(Op::Variable(variable), Ty::Integer)),
            ));
        }
    }

    fn is_read_only(&self, target: &ast::Expr) -> bool {
        match &target.node {
            ExprKind::Name(name) => self.binding(name).is_none_or(|binding| binding.is_constant),
            ExprKind::Attribute(base, _) | ExprKind::Group(base, _) | ExprKind::Index(base, ..) => {
                self.is_read_only(base)
            }
            _ => true,
        }
    }

    /// Checks what is to be assigned to.
    fn place(&mut self, target: &ast::Expr) -> Expr {
        let errors = self.resolver.errors;
        let place = self.expression(target);
        match place.root_variable().filter(|_| !self.is_read_only(target)) {
            Some(variable) => self.resolver.model[variable].is_assigned = true,
            None if self.resolver.errors > errors => {}
            None => {
                let message = "only a local variable or a parameter can be changed".to_owned();
                return self.error("type-error", target.span, message, None);
            }
        }
        place
    }

    fn repeat(&mut self, repeat: &ast::Repeat) -> Statement {
        let outer = self.bindings.len();
        let range = repeat.increment.as_ref().map(|increment| {
            let by = increment
                .by
                .as_ref()
                .map_or(Expr::leaf(Op::Integer(1), Ty::Integer), |by| self.number(by));
            let (from, to) = (self.number(&increment.from), self.number(&increment.to));
            let ty = match self.numeric(&from.ty, &by.ty) {
                Ty::Integer if *self.resolver.model.base(&to.ty) != Ty::Integer => Ty::Number,
                ty => ty,
            };
            (self.declare(&increment.variable.node, ty, true), Box::new([from, to, by]))
        });
        let [while_condition, until_condition] = [&repeat.while_condition, &repeat.until_condition]
            .map(|control| Some(self.condition(control.as_ref()?)));
        self.loops += 1;
        let body = self.block(&repeat.body);
        self.loops -= 1;
        self.bindings.truncate(outer);
        Statement::Repeat { range, while_condition, until_condition, body }
    }

    fn list_place(&mut self, target: &ast::Expr) -> Expr {
        let place = self.place(target);
        if self.resolver.model.class(&place.ty).meets(Class::AGGREGATE) {
            return place;
        }
        self.mismatch(target, "a list", &place.ty)
    }

    fn procedure_call(&mut self, name: &ast::Ident, arguments: &[ast::Expr]) -> Option<Statement> {
        let symbol =
            self.resolver.lookup(self.site.scope, &name.node).map(|declared| declared.symbol);
        match (symbol, name.node.to_ascii_uppercase().as_str()) {
            (Some(Symbol::Function(id)), _)
                if self.resolver.model[id].kind == FunctionKind::Procedure =>
            {
                let parameters = self.resolver.model[id].parameters.clone();
                self.has_arity(&name.node, name.span, arguments, parameters.len()).then_some(())?;
                let argument = |(argument, parameter): (&ast::Expr, VariableId)| {
                    let (errors, ty) = (
                        self.resolver.diagnostics.len(),
                        self.resolver.model[parameter].ty.clone(),
                    );
                    let value = self.value_for(argument, &ty);
                    if self.resolver.model[parameter].is_var
                        && self.resolver.diagnostics.len() == errors
                    {
                        self.place(argument)
                    } else {
                        value
                    }
                };
                Some(Statement::Call(id, arguments.iter().zip(parameters).map(argument).collect()))
            }
            (_, "INSERT") => self.has_arity(&name.node, name.span, arguments, 3).then(|| {
                let list = self.list_place(&arguments[0]);
                let member = self.value_for(&arguments[1], &self.resolver.model.element(&list.ty));
                Statement::Insert([list, member, self.number(&arguments[2])])
            }),
            (_, "REMOVE") => self.has_arity(&name.node, name.span, arguments, 2).then(|| {
                Statement::Remove([self.list_place(&arguments[0]), self.number(&arguments[1])])
            }),
            _ => {
                self.resolver.unknown(self.site, name, "procedure");
                None
            }
        }
    }
}
