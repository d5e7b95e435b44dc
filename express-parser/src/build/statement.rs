//! Statements.

use super::{Builder, Built, Children, Pair};
use crate::ast::*;
use crate::grammar::Rule;

impl Builder<'_> {
    pub(super) fn statements(&self, children: &Children<'_>) -> Built<Vec<Statement>> {
        children.all(Rule::stmt).map(|statement| self.statement(statement)).collect()
    }

    fn statement(&self, pair: Pair<'_>) -> Built<Statement> {
        let inner = pair.clone().into_inner().next().expect("a statement has at least its `;`");
        let rule = inner.as_rule();
        let mut children = Children::of(inner);
        let kind = match rule {
            Rule::ESCAPE => StatementKind::Escape,
            Rule::SKIP => StatementKind::Skip,
            Rule::compound_stmt => StatementKind::Compound(self.statements(&children)?),
            Rule::return_stmt => StatementKind::Return(self.optional_expression(&children)?),
            Rule::alias_stmt => StatementKind::Alias {
                name: self.name(&mut children),
                target: self.factor(children.expect(Rule::simple_factor))?.expr,
                body: self.statements(&children)?,
            },
            Rule::if_stmt => StatementKind::If {
                condition: self.next_expression(&mut children)?,
                then: self.statements(&children)?,
                otherwise: match children.first(Rule::else_branch) {
                    Some(branch) => self.statements(&Children::of(branch))?,
                    None => Vec::new(),
                },
            },
            Rule::case_stmt => StatementKind::Case {
                selector: self.next_expression(&mut children)?,
                actions: children
                    .all(Rule::case_action)
                    .map(|action| self.case_action(action))
                    .collect::<Built<_>>()?,
                otherwise: self.statements(&children)?.pop().map(Box::new),
            },
            Rule::repeat_stmt => StatementKind::Repeat(Box::new(self.repeat(&children)?)),
            Rule::named_stmt => self.named_statement(children)?,
            _ => StatementKind::Null,
        };
        Ok(self.spanned(&pair, kind))
    }

    fn case_action(&self, pair: Pair<'_>) -> Built<CaseAction> {
        let mut children = Children::of(pair);
        Ok(CaseAction {
            labels: self.expressions(&children)?,
            statement: self.statement(children.expect(Rule::stmt))?,
        })
    }

    fn repeat(&self, children: &Children<'_>) -> Built<Repeat> {
        let control = |rule: Rule| {
            children
                .first(rule)
                .map(|pair| self.next_expression(&mut Children::of(pair)))
                .transpose()
        };
        let increment =
            children.first(Rule::increment_control).map(Children::of).map(|mut parts| {
                Ok(Increment {
                    variable: self.name(&mut parts),
                    from: self.next_expression(&mut parts)?,
                    to: self.next_expression(&mut parts)?,
                    by: self.optional_expression(&parts)?,
                })
            });
        Ok(Repeat {
            increment: increment.transpose()?,
            while_condition: control(Rule::while_control)?,
            until_condition: control(Rule::until_control)?,
            body: self.statements(children)?,
        })
    }

    fn named_statement(&self, mut children: Children<'_>) -> Built<StatementKind> {
        let name = self.name(&mut children);
        if let Some(value) = self.optional_expression(&children)? {
            let variable = Expr { node: ExprKind::Name(name.node), span: name.span };
            return Ok(StatementKind::Assign {
                target: self.qualified(variable.into(), children.pairs)?.expr,
                value,
            });
        }
        let arguments = match children.first(Rule::actual_parameter_list) {
            Some(list) => self.expressions(&Children::of(list))?,
            None => Vec::new(),
        };
        Ok(StatementKind::Call { procedure: name, arguments })
    }
}
