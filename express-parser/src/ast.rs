//! The syntax tree of ISO 10303-11:2004.
//!
//! Equality ignores spans. `Display` prints EXPRESS that parses back to an equal tree.
//! The standard's grammar is closed, so these types are exhaustive.
#![allow(
    missing_docs,
    reason = "fields and variants carry the names of the standard's productions"
)]

/// A range of bytes in [`Source::text`](crate::Source::text).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// A node and where it was written.
#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

impl<T: PartialEq> PartialEq for Spanned<T> {
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

/// An identifier, in the letter case it was written in.
pub type Ident = Spanned<String>;
pub type Expr = Spanned<ExprKind>;
pub type Statement = Spanned<StatementKind>;

#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    pub name: Ident,
    pub version: Option<String>,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration>,
}

/// `USE FROM` or `REFERENCE FROM`.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub is_use: bool,
    pub schema: Ident,
    /// Each name with its `AS` name. Empty when the whole schema is taken.
    pub items: Vec<(Ident, Option<Ident>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Constant(Constant),
    Entity(Entity),
    Type(TypeDeclaration),
    SubtypeConstraint(SubtypeConstraint),
    Function(Algorithm),
    Procedure(Algorithm),
    Rule(Algorithm),
}

impl Declaration {
    /// The name it declares.
    pub fn name(&self) -> &Ident {
        match self {
            Self::Constant(constant) => &constant.name,
            Self::Entity(entity) => &entity.name,
            Self::Type(declaration) => &declaration.name,
            Self::SubtypeConstraint(constraint) => &constraint.name,
            Self::Function(body) | Self::Procedure(body) | Self::Rule(body) => &body.name,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constant {
    pub name: Ident,
    pub ty: Type,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entity {
    pub name: Ident,
    pub is_abstract: bool,
    pub supertype_of: Option<SupertypeExpr>,
    pub subtype_of: Vec<Ident>,
    /// Explicit, then derived, then inverse attributes.
    pub attributes: Vec<Attribute>,
    pub unique_rules: Vec<UniqueRule>,
    pub where_rules: Vec<DomainRule>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SupertypeExpr {
    Entity(Ident),
    OneOf(Vec<SupertypeExpr>),
    And(Vec<SupertypeExpr>),
    AndOr(Vec<SupertypeExpr>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct SubtypeConstraint {
    pub name: Ident,
    pub entity: Ident,
    pub is_abstract: bool,
    pub total_over: Vec<Ident>,
    pub expression: Option<SupertypeExpr>,
}

/// `name`, or `SELF\entity.name`.
#[derive(Clone, Debug, PartialEq)]
pub struct AttributeRef {
    pub entity: Option<Ident>,
    pub name: Ident,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    /// Qualified by an entity when this redeclares an inherited attribute.
    pub name: AttributeRef,
    pub renamed: Option<Ident>,
    pub ty: Type,
    pub kind: AttributeKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum AttributeKind {
    Explicit { optional: bool },
    Derived(Expr),
    Inverse(AttributeRef),
}

#[derive(Clone, Debug, PartialEq)]
pub struct UniqueRule {
    pub label: Option<Ident>,
    pub attributes: Vec<AttributeRef>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct DomainRule {
    pub label: Option<Ident>,
    pub condition: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDeclaration {
    pub name: Ident,
    pub underlying: Underlying,
    pub where_rules: Vec<DomainRule>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Underlying {
    Concrete(Type),
    Enumeration(Choices),
    Select(Choices),
}

/// The items of an enumeration or the members of a select.
#[derive(Clone, Debug, PartialEq)]
pub struct Choices {
    pub extensible: bool,
    pub generic_entity: bool,
    pub based_on: Option<Ident>,
    pub names: Vec<Ident>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Named(Ident),
    Boolean,
    Logical,
    Integer,
    Number,
    Real { precision: Option<Box<Expr>> },
    String(Option<Box<Width>>),
    Binary(Option<Box<Width>>),
    Aggregate(Box<Aggregate>),
    Generic(Option<Ident>),
    GenericEntity(Option<Ident>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Width {
    pub length: Expr,
    pub fixed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Aggregate {
    pub kind: AggregateKind,
    /// The type label of `AGGREGATE : label`.
    pub label: Option<Ident>,
    pub bounds: Option<(Expr, Expr)>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AggregateKind {
    Array,
    Bag,
    List,
    Set,
    /// `AGGREGATE`: any of the four.
    General,
}

/// A function, procedure or global rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Algorithm {
    pub name: Ident,
    pub parameters: Vec<Parameter>,
    /// A function's result.
    pub result: Option<Type>,
    /// The entities after a rule's `FOR`.
    pub populations: Vec<Ident>,
    pub declarations: Vec<Declaration>,
    pub locals: Vec<Local>,
    pub body: Vec<Statement>,
    /// A rule's `WHERE` clause.
    pub where_rules: Vec<DomainRule>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: Ident,
    pub ty: Type,
    pub is_var: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    pub name: Ident,
    pub ty: Type,
    pub initial: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    Null,
    Alias { name: Ident, target: Expr, body: Vec<Statement> },
    Assign { target: Expr, value: Expr },
    Case { selector: Expr, actions: Vec<CaseAction>, otherwise: Option<Box<Statement>> },
    Compound(Vec<Statement>),
    Escape,
    If { condition: Expr, then: Vec<Statement>, otherwise: Vec<Statement> },
    Call { procedure: Ident, arguments: Vec<Expr> },
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Skip,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CaseAction {
    pub labels: Vec<Expr>,
    pub statement: Statement,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Repeat {
    pub increment: Option<Increment>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Increment {
    pub variable: Ident,
    pub from: Expr,
    pub to: Expr,
    pub by: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Integer(i64),
    Real(f64),
    /// A simple or an encoded string, decoded.
    String(String),
    /// The bits, as `0` and `1`.
    Binary(String),
    /// `TRUE`, `FALSE`, or `None` for `UNKNOWN`.
    Logical(Option<bool>),
    Indeterminate,
    SelfValue,
    Pi,
    ConstE,
    /// A variable, attribute, constant, enumeration item, population or function.
    Name(String),
    /// A call of a built-in or declared function, or an entity constructor.
    Call(Ident, Vec<Expr>),
    /// `value.attribute`, or `enumeration.item`.
    Attribute(Box<Expr>, Ident),
    Group(Box<Expr>, Ident),
    Index(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Unary(UnaryOp, Box<Expr>),
    Operation(BinaryOp, Box<Expr>, Box<Expr>),
    /// Each element with its repetition.
    Aggregate(Vec<(Expr, Option<Expr>)>),
    Interval(Box<Interval>),
    Query {
        variable: Ident,
        source: Box<Expr>,
        condition: Box<Expr>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub low: Expr,
    pub includes_low: bool,
    pub item: Expr,
    pub includes_high: bool,
    pub high: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum BinaryOp {
    Power,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    /// `||`
    Combine,
    Add,
    Subtract,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `:=:`
    Same,
    /// `:<>:`
    NotSame,
    In,
    Like,
}

/// Every binary operator with its spelling and precedence; a higher one binds tighter.
pub(crate) const OPERATORS: [(BinaryOp, &str, u8); 21] = [
    (BinaryOp::Power, "**", 4),
    (BinaryOp::Multiply, "*", 3),
    (BinaryOp::Divide, "/", 3),
    (BinaryOp::Div, "DIV", 3),
    (BinaryOp::Mod, "MOD", 3),
    (BinaryOp::And, "AND", 3),
    (BinaryOp::Combine, "||", 3),
    (BinaryOp::Add, "+", 2),
    (BinaryOp::Subtract, "-", 2),
    (BinaryOp::Or, "OR", 2),
    (BinaryOp::Xor, "XOR", 2),
    (BinaryOp::Equal, "=", 1),
    (BinaryOp::NotEqual, "<>", 1),
    (BinaryOp::Less, "<", 1),
    (BinaryOp::LessEqual, "<=", 1),
    (BinaryOp::Greater, ">", 1),
    (BinaryOp::GreaterEqual, ">=", 1),
    (BinaryOp::Same, ":=:", 1),
    (BinaryOp::NotSame, ":<>:", 1),
    (BinaryOp::In, "IN", 1),
    (BinaryOp::Like, "LIKE", 1),
];

impl BinaryOp {
    /// The operator as EXPRESS writes it.
    pub fn symbol(self) -> &'static str {
        OPERATORS[self as usize].1
    }

    pub(crate) fn precedence(self) -> u8 {
        OPERATORS[self as usize].2
    }

    /// Whether `a op b op c` is legal without brackets: comparisons and `**` do not chain.
    pub(crate) fn chains(self) -> bool {
        matches!(self.precedence(), 2 | 3)
    }
}
