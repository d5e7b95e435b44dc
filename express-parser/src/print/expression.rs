use std::fmt::{self, Display, Formatter};

use super::{around, joined};
use crate::ast::{Expr, ExprKind, UnaryOp};

const UNARY: u8 = 5;
const PRIMARY: u8 = 6;

/// `expr`, in brackets unless it binds at least as tightly as `needed`.
fn operand(expr: &Expr, needed: u8) -> impl Display + '_ {
    let binds = match &expr.node {
        ExprKind::Operation(op, ..) => op.precedence(),
        ExprKind::Unary(..) => UNARY,
        _ => PRIMARY,
    };
    fmt::from_fn(move |f| if binds < needed { write!(f, "({expr})") } else { expr.fmt(f) })
}

/// A number in front of a qualifier needs brackets, as `1.a` would read as a real.
fn qualified(expr: &Expr) -> impl Display + '_ {
    let is_number = matches!(expr.node, ExprKind::Integer(_) | ExprKind::Real(_));
    operand(expr, if is_number { PRIMARY + 1 } else { PRIMARY })
}

pub(super) fn string(text: &str) -> String {
    if text.chars().all(|c| matches!(c, ' '..='~')) {
        return format!("'{}'", text.replace('\'', "''"));
    }
    let codes: Vec<String> = text.chars().map(|c| format!("{:08X}", u32::from(c))).collect();
    format!("\"{}\"", codes.concat())
}

impl Display for ExprKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => match format!("{real:?}") {
                text if text.contains('.') => f.write_str(&text),
                text => f.write_str(&text.replace('e', ".e")),
            },
            Self::String(text) => f.write_str(&string(text)),
            Self::Binary(bits) => write!(f, "%{bits}"),
            Self::Logical(Some(true)) => f.write_str("TRUE"),
            Self::Logical(Some(false)) => f.write_str("FALSE"),
            Self::Logical(None) => f.write_str("UNKNOWN"),
            Self::Indeterminate => f.write_str("?"),
            Self::SelfValue => f.write_str("SELF"),
            Self::Pi => f.write_str("PI"),
            Self::ConstE => f.write_str("CONST_E"),
            Self::Name(name) => f.write_str(name),
            Self::Call(name, arguments) => write!(f, "{name}({})", joined(arguments, ", ")),
            Self::Attribute(value, name) => write!(f, "{}.{name}", qualified(value)),
            Self::Group(value, name) => write!(f, "{}\\{name}", qualified(value)),
            Self::Index(value, from, to) => {
                write!(f, "{}[{from}{}]", qualified(value), around(" : ", to, ""))
            }
            Self::Unary(op, value) => {
                let sign = match op {
                    UnaryOp::Plus => "+",
                    UnaryOp::Minus => "-",
                    UnaryOp::Not => "NOT ",
                };
                write!(f, "{sign}{}", operand(value, PRIMARY))
            }
            Self::Operation(op, left, right) => {
                let left = operand(left, op.precedence() + u8::from(!op.chains()));
                write!(f, "{left} {} {}", op.symbol(), operand(right, op.precedence() + 1))
            }
            Self::Aggregate(elements) => {
                let element = |(value, times): &(Expr, Option<Expr>)| {
                    format!("{value}{}", around(" : ", times, ""))
                };
                write!(f, "[{}]", joined(&elements.iter().map(element).collect::<Vec<_>>(), ", "))
            }
            Self::Interval(interval) => {
                let op = |inclusive: bool| if inclusive { "<=" } else { "<" };
                let [low, item, high] =
                    [&interval.low, &interval.item, &interval.high].map(|part| operand(part, 2));
                let (first, second) = (op(interval.includes_low), op(interval.includes_high));
                write!(f, "{{{low} {first} {item} {second} {high}}}")
            }
            Self::Query { variable, source, condition } => {
                write!(f, "QUERY({variable} <* {source} | {condition})")
            }
        }
    }
}
