use std::fmt::{self, Display, Formatter};

use super::{around, bracketed, indented, joined};
use crate::ast::{Increment, Repeat, StatementKind};

impl Display for StatementKind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Alias { name, target, body } => {
                write!(f, "ALIAS {name} FOR {target};\n{}END_ALIAS", indented(body))
            }
            Self::Assign { target, value } => write!(f, "{target} := {value}"),
            Self::Case { selector, actions, otherwise } => {
                let actions = actions.iter().map(|action| {
                    format!("{} : {}", joined(&action.labels, ", "), action.statement)
                });
                let otherwise =
                    otherwise.iter().map(|statement| format!("OTHERWISE : {statement}"));
                write!(f, "CASE {selector} OF\n{}END_CASE", indented(actions.chain(otherwise)))
            }
            Self::Compound(body) => write!(f, "BEGIN\n{}END", indented(body)),
            Self::Escape => f.write_str("ESCAPE"),
            Self::If { condition, then, otherwise } => {
                let otherwise = (!otherwise.is_empty()).then(|| indented(otherwise));
                let otherwise = around("ELSE\n", &otherwise, "");
                write!(f, "IF {condition} THEN\n{}{otherwise}END_IF", indented(then))
            }
            Self::Call { procedure, arguments } => {
                write!(f, "{procedure}{}", bracketed("", arguments))
            }
            Self::Repeat(repeat) => repeat.fmt(f),
            Self::Return(value) => write!(f, "RETURN{}", around(" (", value, ")")),
            Self::Skip => f.write_str("SKIP"),
        }?;
        f.write_str(";")
    }
}

impl Display for Repeat {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("REPEAT")?;
        if let Some(Increment { variable, from, to, by }) = &self.increment {
            write!(f, " {variable} := {from} TO {to}{}", around(" BY ", by, ""))?;
        }
        write!(f, "{}", around(" WHILE ", &self.while_condition, ""))?;
        write!(f, "{}", around(" UNTIL ", &self.until_condition, ""))?;
        write!(f, ";\n{}END_REPEAT", indented(&self.body))
    }
}
