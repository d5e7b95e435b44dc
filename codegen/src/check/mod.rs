//! Type-checks rules, derived attributes and algorithms, and turns them into [`ir`](crate::ir).

mod builtins;
mod calls;
pub(crate) mod classes;
mod constant;
mod declarations;
mod expressions;
mod names;
mod operators;
mod statements;
mod type_strings;

use express_parser::Severity;
use express_parser::ast::{self, Span};

use crate::ir::{Expr, Op};
use crate::model::{Ty, Variable, VariableId};
use crate::resolve::{Resolver, Site};
use classes::Class;
pub(crate) use declarations::check;

/// What a name in an algorithm stands for.
#[derive(Clone)]
struct Binding {
    /// In lower case.
    name: String,
    /// A variable, or what an ALIAS stands for.
    value: Expr,
    is_constant: bool,
}

/// Checks the expressions and statements of one declaration.
struct Checker<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    site: Site<'a>,
    /// The type of SELF.
    this: Option<Ty>,
    /// Innermost last.
    bindings: Vec<Binding>,
    /// The name by which `--skip-rule` leaves out the code being checked.
    owner: String,
    /// `Some` in a function (with its result) or a procedure.
    returns: Option<Option<Ty>>,
    in_global_rule: bool,
    loops: usize,
}

impl Checker<'_, '_> {
    /// Reports an error, and returns a stand-in that causes no further one.
    fn error(
        &mut self,
        id: &'static str,
        span: Span,
        message: String,
        help: Option<String>,
    ) -> Expr {
        self.resolver.report(Severity::Error, self.site, id, span, message, help);
        Expr::default()
    }

    fn warn(&mut self, id: &'static str, span: Span, message: String, help: Option<String>) {
        self.resolver.report(Severity::Warning, self.site, id, span, message, help);
    }

    /// Reports that `expr` is of the type `found`, and not what `expected` puts into words.
    fn mismatch(&mut self, expr: &ast::Expr, expected: &str, found: &Ty) -> Expr {
        let message = format!("expected {expected}, found {}", self.resolver.model.describe(found));
        self.error("type-error", expr.span, message, None)
    }

    /// Checks an expression that must be of `class`, which `what` puts into words.
    fn operand(&mut self, expr: &ast::Expr, class: Class, what: &str) -> Expr {
        let checked = self.expression(expr);
        if self.resolver.model.class(&checked.ty).meets(class) {
            return checked;
        }
        self.mismatch(expr, what, &checked.ty)
    }

    fn condition(&mut self, expr: &ast::Expr) -> Expr {
        self.operand(expr, Class::LOGICAL, "a logical value")
    }

    fn number(&mut self, expr: &ast::Expr) -> Expr {
        self.operand(expr, Class::NUMBER, "a number")
    }

    /// Checks an expression whose value goes where `ty` is declared.
    fn value_for(&mut self, expr: &ast::Expr, ty: &Ty) -> Expr {
        let mut checked = self.expression(expr);
        self.settle_item(&mut checked, ty);
        let model = &self.resolver.model;
        if model.compatible(ty, &checked.ty) {
            return checked;
        }
        let expected = model.describe(ty);
        self.mismatch(expr, &expected, &checked.ty)
    }

    /// An item that several enumerations have is of the one that the context asks for.
    fn settle_item(&self, expr: &mut Expr, context: &Ty) {
        let model = &self.resolver.model;
        match expr.op {
            Op::Item(item)
                if model.as_enumeration(context).is_some_and(|all| all.contains(&item))
                    && (expr.ty == Ty::Any || model.family(&expr.ty) == model.family(context)) =>
            {
                expr.ty = context.clone();
            }
            Op::Aggregate if model.as_aggregate(context).is_some() => {
                let element = model.element(context);
                expr.args.iter_mut().for_each(|member| self.settle_item(member, &element));
            }
            _ => {}
        }
    }

    fn new_variable(&mut self, name: &str, ty: Ty) -> VariableId {
        let shadowed =
            self.bindings.iter().filter(|binding| binding.name.eq_ignore_ascii_case(name)).count();
        // No EXPRESS name has a space.
        let name = if shadowed == 0 { name.to_owned() } else { format!("{name} {}", shadowed + 1) };
        let variables = &mut self.resolver.model.variables;
        variables.push(Variable { name, ty, is_var: false, is_assigned: false });
        VariableId(variables.len() - 1)
    }

    fn bind(&mut self, name: &str, variable: VariableId, is_constant: bool) {
        let value = Expr::leaf(Op::Variable(variable), self.resolver.model[variable].ty.clone());
        self.bindings.push(Binding { name: name.to_ascii_lowercase(), value, is_constant });
    }

    fn declare(&mut self, name: &str, ty: Ty, is_constant: bool) -> VariableId {
        let variable = self.new_variable(name, ty);
        self.bind(name, variable, is_constant);
        variable
    }

    fn binding(&self, name: &str) -> Option<&Binding> {
        self.bindings.iter().rfind(|binding| binding.name.eq_ignore_ascii_case(name))
    }
}
