//! Expressions and literals.

use std::iter::Peekable;

use super::{Builder, Built, Children, Fault, Pair};
use crate::MAX_EXPRESSION_DEPTH;
use crate::ast::*;
use crate::grammar::Rule;

/// An expression and the depth of its tree.
pub(super) struct Tree {
    pub expr: Expr,
    depth: usize,
}

impl From<Expr> for Tree {
    fn from(expr: Expr) -> Self {
        Self { expr, depth: 1 }
    }
}

fn operator(pair: &Pair<'_>) -> BinaryOp {
    let found = OPERATORS.iter().find(|(_, symbol, _)| *symbol == pair.as_str());
    found.expect("the grammar's operators are listed").0
}

impl Builder<'_> {
    pub(super) fn expression(&self, pair: Pair<'_>) -> Built<Expr> {
        Ok(self.tree(pair)?.expr)
    }

    pub(super) fn next_expression(&self, children: &mut Children<'_>) -> Built<Expr> {
        self.expression(children.expect(Rule::expression))
    }

    pub(super) fn optional_expression(&self, children: &Children<'_>) -> Built<Option<Expr>> {
        children.first(Rule::expression).map(|pair| self.expression(pair)).transpose()
    }

    pub(super) fn expressions(&self, children: &Children<'_>) -> Built<Vec<Expr>> {
        children.all(Rule::expression).map(|pair| self.expression(pair)).collect()
    }

    fn tree(&self, pair: Pair<'_>) -> Built<Tree> {
        self.operations(&mut pair.into_inner().peekable(), 1)
    }

    /// A subexpression, whose depth raises `below`.
    fn child(&self, pair: Pair<'_>, below: &mut usize) -> Built<Expr> {
        let tree = self.tree(pair)?;
        *below = tree.depth.max(*below);
        Ok(tree.expr)
    }

    fn node(&self, node: ExprKind, span: Span, below: usize) -> Built<Tree> {
        if below >= MAX_EXPRESSION_DEPTH {
            let span = Span { start: span.start - self.offset, end: span.end - self.offset };
            let limit = format!("the limit of {MAX_EXPRESSION_DEPTH} operations");
            return Err(Fault::new(span, format!("this expression chains more than {limit}")));
        }
        Ok(Tree { expr: Expr { node, span }, depth: below + 1 })
    }

    /// Precedence climbing over `factor (operator factor)*`.
    fn operations<'t>(
        &self,
        parts: &mut Peekable<impl Iterator<Item = Pair<'t>>>,
        lowest: u8,
    ) -> Built<Tree> {
        let mut left = self.factor(parts.next().expect("an operator has operands"))?;
        let mut previous: Option<BinaryOp> = None;
        while let Some(pair) = parts.next_if(|pair| operator(pair).precedence() >= lowest) {
            let op = operator(&pair);
            if let Some(previous) =
                previous.filter(|previous| !op.chains() && previous.precedence() == op.precedence())
            {
                let (first, second) = (previous.symbol(), op.symbol());
                let examples = "as in `(a > 1) AND (a < 5)` or `(a ** b) ** c`";
                let message =
                    format!("`{second}` cannot follow `{first}` without brackets, {examples}");
                return Err(Fault::at(&pair, message));
            }
            let right = self.operations(parts, op.precedence() + 1)?;
            let span = Span { start: left.expr.span.start, end: right.expr.span.end };
            let below = left.depth.max(right.depth);
            let operation = ExprKind::Operation(op, Box::new(left.expr), Box::new(right.expr));
            left = self.node(operation, span, below)?;
            previous = Some(op);
        }
        Ok(left)
    }

    pub(super) fn factor(&self, pair: Pair<'_>) -> Built<Tree> {
        let mut parts = pair.into_inner().peekable();
        let sign = parts.next_if(|part| part.as_rule() == Rule::unary_op);
        let first = parts.next().expect("a factor has a primary");
        let mut span = self.spanned(&first, ()).span;
        let mut below = 0;
        let primary = match first.as_rule() {
            Rule::open => {
                let mut inner = self.tree(parts.next().expect("brackets hold an expression"))?;
                span.end = self.spanned(&parts.next().expect("brackets close"), ()).span.end;
                inner.expr.span = span;
                inner
            }
            Rule::simple_id => match parts
                .next_if(|part| part.as_rule() == Rule::actual_parameter_list)
            {
                None => {
                    self.spanned(&first, ExprKind::Name(self.written(&first).to_owned())).into()
                }
                Some(list) => {
                    span.end = self.spanned(&list, ()).span.end;
                    let arguments = Children::of(list)
                        .all(Rule::expression)
                        .map(|argument| self.child(argument, &mut below));
                    let call = ExprKind::Call(self.ident(&first), arguments.collect::<Built<_>>()?);
                    self.node(call, span, below)?
                }
            },
            _ => {
                let kind = self.primary(first, &mut below)?;
                self.node(kind, span, below)?
            }
        };
        let operand = self.qualified(primary, parts)?;
        let Some(sign) = sign else { return Ok(operand) };
        let op = match sign.as_str() {
            "+" => UnaryOp::Plus,
            "-" => UnaryOp::Minus,
            _ => UnaryOp::Not,
        };
        let span = Span { start: self.spanned(&sign, ()).span.start, end: operand.expr.span.end };
        self.node(ExprKind::Unary(op, Box::new(operand.expr)), span, operand.depth)
    }

    /// Applies the qualifiers among `parts` to `base`.
    pub(super) fn qualified<'t>(
        &self,
        mut base: Tree,
        parts: impl Iterator<Item = Pair<'t>>,
    ) -> Built<Tree> {
        for part in parts {
            let rule = part.as_rule();
            if !matches!(
                rule,
                Rule::attribute_qualifier | Rule::group_qualifier | Rule::index_qualifier
            ) {
                break;
            }
            let span = Span { start: base.expr.span.start, end: self.spanned(&part, ()).span.end };
            let (mut below, value) = (base.depth, Box::new(base.expr));
            let mut children = Children::of(part);
            let kind = match rule {
                Rule::attribute_qualifier => ExprKind::Attribute(value, self.name(&mut children)),
                Rule::group_qualifier => ExprKind::Group(value, self.name(&mut children)),
                _ => {
                    let (from, to) = self.one_or_two(children, &mut below)?;
                    ExprKind::Index(value, Box::new(from), to.map(Box::new))
                }
            };
            base = self.node(kind, span, below)?;
        }
        Ok(base)
    }

    /// `expression [ ':' expression ]`
    fn one_or_two(
        &self,
        mut children: Children<'_>,
        below: &mut usize,
    ) -> Built<(Expr, Option<Expr>)> {
        let first = self.child(children.expect(Rule::expression), below)?;
        let second = children.next_of(Rule::expression).map(|second| self.child(second, below));
        Ok((first, second.transpose()?))
    }

    fn primary(&self, pair: Pair<'_>, below: &mut usize) -> Built<ExprKind> {
        let text = pair.as_str();
        Ok(match pair.as_rule() {
            Rule::string_literal => ExprKind::String(self.string(&pair)?),
            Rule::binary_literal => ExprKind::Binary(text[1..].to_owned()),
            Rule::number_literal if text.contains('.') => match text.parse::<f64>() {
                Ok(real) if real.is_finite() => ExprKind::Real(real),
                _ => return Err(Fault::at(&pair, "this real is too large for 64 bits")),
            },
            Rule::number_literal => ExprKind::Integer(
                text.parse()
                    .map_err(|_| Fault::at(&pair, "this integer is too large for 64 bits"))?,
            ),
            Rule::built_in_constant => match text {
                "SELF" => ExprKind::SelfValue,
                "TRUE" => ExprKind::Logical(Some(true)),
                "FALSE" => ExprKind::Logical(Some(false)),
                "UNKNOWN" => ExprKind::Logical(None),
                "PI" => ExprKind::Pi,
                "CONST_E" => ExprKind::ConstE,
                _ => ExprKind::Indeterminate,
            },
            Rule::aggregate_initializer => {
                let elements = Children::of(pair)
                    .all(Rule::element)
                    .map(|e| self.one_or_two(Children::of(e), below));
                ExprKind::Aggregate(elements.collect::<Built<_>>()?)
            }
            Rule::interval => {
                let mut parts = Children::of(pair);
                ExprKind::Interval(Box::new(Interval {
                    low: self.child(parts.expect(Rule::interval_part), below)?,
                    includes_low: parts.expect(Rule::interval_op).as_str() == "<=",
                    item: self.child(parts.expect(Rule::interval_part), below)?,
                    includes_high: parts.expect(Rule::interval_op).as_str() == "<=",
                    high: self.child(parts.expect(Rule::interval_part), below)?,
                }))
            }
            _ => {
                let mut parts = Children::of(pair);
                ExprKind::Query {
                    variable: self.name(&mut parts),
                    source: Box::new(self.child(parts.expect(Rule::expression), below)?),
                    condition: Box::new(self.child(parts.expect(Rule::expression), below)?),
                }
            }
        })
    }

    pub(super) fn string(&self, pair: &Pair<'_>) -> Built<String> {
        let text = self.written(pair);
        let inside = &text[1..text.len() - 1];
        if text.starts_with('\'') {
            return Ok(inside.replace("''", "'"));
        }
        let character = |digits: &[u8]| {
            let code = digits.iter().try_fold(0, |code: u32, &digit| {
                Some(code << 4 | char::from(digit).to_digit(16)?)
            })?;
            char::from_u32(code).filter(|_| digits.len() == 8)
        };
        inside.as_bytes().chunks(8).map(character).collect::<Option<String>>().ok_or_else(|| {
            Fault::at(pair, "a string in double quotes holds eight hex digits per character; plain text goes in single quotes")
        })
    }
}
