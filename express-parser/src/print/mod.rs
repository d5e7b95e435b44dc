//! Prints the AST as EXPRESS.

mod declaration;
mod expression;
mod statement;

use std::fmt::{self, Display, Formatter};

use crate::ast::Spanned;

impl<T: Display> Display for Spanned<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.node.fmt(f)
    }
}

/// `items` with `separator` between them.
fn joined<'a, T: Display>(items: &'a [T], separator: &'a str) -> impl Display + 'a {
    fmt::from_fn(move |f| {
        items
            .iter()
            .enumerate()
            .try_for_each(|(at, item)| write!(f, "{}{item}", if at == 0 { "" } else { separator }))
    })
}

/// `item` between `before` and `after`, or nothing.
fn around<'a, T: Display>(
    before: &'a str,
    item: &'a Option<T>,
    after: &'a str,
) -> impl Display + 'a {
    fmt::from_fn(move |f| item.iter().try_for_each(|item| write!(f, "{before}{item}{after}")))
}

/// `items`, separated by commas, in brackets after `before`; or nothing.
fn bracketed<'a, T: Display>(before: &'a str, items: &'a [T]) -> impl Display + 'a {
    fmt::from_fn(move |f| {
        if items.is_empty() { Ok(()) } else { write!(f, "{before}({})", joined(items, ", ")) }
    })
}

fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

/// Each of `items` on its own lines, one level in.
fn indented<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let lines =
        |item: T| item.to_string().lines().map(|line| format!("  {line}\n")).collect::<String>();
    items.into_iter().map(lines).collect()
}
