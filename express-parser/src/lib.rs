#![doc = include_str!("../README.md")]

pub mod ast;
mod build;
mod diagnostic;
mod driver;
mod grammar;
mod markup;
mod page;
mod pieces;
mod print;
mod remarks;
mod scan;
mod source;

pub use diagnostic::{Diagnostic, Severity};
#[doc(hidden)]
pub use pieces::{Piece, pieces};
pub use remarks::{Member, Remark, Subject};
pub use source::Source;

/// Brackets, statements and declarations may nest this deep.
const MAX_NESTING: usize = 100;
/// An expression's tree may be this deep; each operator of a chain such as `a + b + c` is a level.
const MAX_EXPRESSION_DEPTH: usize = 500;
/// A source may be this many bytes long.
const MAX_SOURCE_BYTES: usize = 64 << 20;

/// What one source holds. Declarations with errors are left out.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Parsed {
    /// The `SCHEMA` blocks.
    pub schemas: Vec<ast::Schema>,
    /// Declarations that stand outside any schema, as on a documentation page.
    pub fragments: Vec<ast::Declaration>,
    /// One error for each broken declaration, in source order.
    pub errors: Vec<Diagnostic>,
    /// The remarks that describe something, in source order. A source with errors has none.
    pub remarks: Vec<Remark>,
    /// The span of each declaration, by the start of its name.
    extents: std::collections::HashMap<usize, ast::Span>,
}

impl Parsed {
    /// Where one of its declarations stands, from its keyword to its last `;`.
    pub fn extent(&self, declaration: &ast::Declaration) -> Option<ast::Span> {
        self.extents.get(&declaration.name().span.start).copied()
    }
}

/// Parses a schema file or a documentation page.
pub fn parse(source: &Source) -> Parsed {
    with_deep_stack(|| driver::parse(source))
}

/// Runs `work` on a stack that holds any recursion over an AST within the nesting limits.
#[doc(hidden)]
pub fn with_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    express_runtime::support::on_workers(1, |_| work()).remove(0)
}
