//! Checked expressions and statements.
#![allow(missing_docs, reason = "a contract with the interpreter, not with users")]

pub use express_parser::ast::BinaryOp;
use express_runtime::Logical;
use serde::{Deserialize, Serialize};

use crate::ty::{AggregateKind, AttributeId, EntityId, FunctionId, ItemId, Ty, TypeId, VariableId};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Expr {
    pub op: Op,
    pub args: Vec<Expr>,
    pub ty: Ty,
}

/// What an expression does with its `args`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Op {
    #[default]
    Unset,
    Integer(i64),
    Real(f64),
    String(String),
    Binary(String),
    Logical(Logical),
    Pi,
    E,
    /// Its type is `Any` where several enumerations have it, and nothing says which is meant.
    Item(ItemId),
    This,
    Variable(VariableId),
    Population(EntityId),
    /// Whichever of these declarations the value has.
    Attribute(Vec<AttributeId>),
    Group(EntityId),
    /// One index, or the two ends of a part of a string or binary.
    Index,
    /// An aggregate, with the kinds that the expression's own type has at each depth. The last pass
    /// replaces it.
    Shape,
    Negate,
    Not,
    Operation(BinaryOp),
    /// Low, item and high; whether each end is included.
    Interval([bool; 2]),
    Aggregate,
    /// Each value, then its repetition.
    Repeated,
    /// Source and condition.
    Query(VariableId),
    /// After the last pass, the arguments are followed by the outer variables that the callee uses.
    Call(FunctionId),
    Builtin(Builtin),
    /// Entity constructors joined by `||`, with the attribute that each argument is for.
    Construct(Vec<EntityId>, Vec<AttributeId>),
    /// `'name' IN TYPEOF(arg)`
    IsType(TypeName),
    /// `SIZEOF(TYPEOF(arg) * [names])`
    CountTypes(Vec<TypeName>),
    /// USEDIN with a constant role.
    UsedIn(EntityId, AttributeId),
    /// A body that `--skip-rule` left out.
    Skipped(String),
    /// A body known only by its fingerprint and by what it calls.
    Opaque(u64, Vec<FunctionId>),
    /// An aggregate whose members go against a global rule. Or one such member, and the condition
    /// that tells why. Or a test that the model as a whole must pass. Its value is its first operand.
    /// Only the pass `offenders` makes it.
    Blame,
    /// Only the optimiser makes these.
    Shortcut(Shortcut),
    /// Only the last pass makes these. The operators and built-ins that it leaves work on any value.
    Chosen(Chosen),
    /// Only the optimiser makes these, from what the last pass has chosen.
    Typed(Typed),
}

/// The static type by which a value is read in place. Each is a view of the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Form {
    Entity,
    Entities,
    Reals,
    Ints,
}

/// An operation on views. Its first operand is one, and only another such operation takes one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Typed {
    /// The view of SELF or of a variable, which is its operand.
    View(Form),
    /// An attribute, as a view.
    Part(AttributeId, Form),
    /// An attribute, as a variable with this storage holds it.
    Read(AttributeId, Storage),
    /// Whichever of these attributes the entity has.
    ReadAny(Vec<AttributeId>),
    Has(AttributeId),
    HasItem(AttributeId, ItemId),
    Group(EntityId),
    Is(EntityId),
    CountTypes(Vec<EntityId>),
    // These have the form of their first operand.
    Exists(Form),
    Size(Form),
    HighIndex(Form),
    /// A list, and an index. The member of a list of entities is a view.
    Member(Form),
    /// As [`Chosen::Count`]. The condition takes a member as [`Member`](Self::Member) gives it.
    Count(VariableId, Form),
}

/// How a variable or a result of some type is held.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Storage {
    /// A logical, or `?`.
    Logical,
    Int,
    Real,
    Val,
}

/// An operation that the last pass has chosen by the types of its operands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Chosen {
    // These four take their operands as `Int` or as `Real`.
    Numbers(BinaryOp, Storage),
    Negate(Storage),
    Abs(Storage),
    Nvl(Storage),
    /// A number without its fraction.
    Truncate,
    /// An aggregate, and the one member to put after it, before it, or to take out of it.
    WithLast,
    WithFirst,
    Without,
    /// Whether TYPEOF gives the same for two values.
    SameTypes,
    /// Whether TYPEOF of a value has a name.
    IsNamed,
    IsItem(ItemId),
    /// The attribute with this name.
    Named(String),
    /// The size of a QUERY, which is not built.
    Count(VariableId),
    /// A value as a variable with this storage holds it: `?` if it is of another type.
    Stored(Storage),
    /// A value that knows its defined type.
    Tagged(TypeId),
    /// An aggregate, with these kinds from the outside in. A first index follows it for each.
    Shaped(Vec<AggregateKind>),
    /// The first index, the last, and what to fill it with.
    BlankArray,
}

/// How a CASE compares its selector with its labels. The last pass chooses.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Matching {
    /// As `=` does.
    Equal,
    // For these three, every label is a constant of that kind.
    Item,
    Integer,
    Text,
}

/// A quicker way to a result. Each is the runtime's method of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shortcut {
    /// A value that depends on the model alone.
    Once,
    /// A value, and the variable on whose type alone it depends.
    ByType,
    /// A value, and the only variable that it depends on.
    ByInstance,
    /// A value, and the instances on whose content alone it depends.
    ByContent,
    /// A value, and another way to it that is tried first.
    Attempt,
    /// A value, which ends the attempt around it unless it is an instance.
    OnlyInstance,
    /// A source, the key of a member in this variable, and the value that the key must equal.
    Alike(VariableId),
    IndexesAlike(VariableId),
    /// A source, and the candidates to narrow it to.
    Among,
    /// These three give candidates from the members of an aggregate.
    Candidates,
    Users(AttributeId),
    Targets(AttributeId),
}

/// What a constant string in a TYPEOF test names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum TypeName {
    Entity(EntityId),
    Defined(TypeId),
    /// The string without its schema prefix, in upper case.
    Nothing(String),
}

impl TypeName {
    /// The entities and the defined types among `names`.
    pub fn split(names: &[Self]) -> (Vec<EntityId>, Vec<TypeId>) {
        let (mut entities, mut types) = (Vec::new(), Vec::new());
        for name in names {
            match *name {
                Self::Entity(id) => entities.push(id),
                Self::Defined(id) => types.push(id),
                Self::Nothing(_) => {}
            }
        }
        (entities, types)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Builtin {
    Abs,
    Atan,
    Exists,
    Format,
    HiBound,
    HiIndex,
    Length,
    LoBound,
    LoIndex,
    /// A function of one real, by the name of its `f64` method.
    Math(String),
    Nvl,
    Odd,
    RolesOf,
    SizeOf,
    TypeOf,
    UsedIn,
    Value,
    ValueIn,
    ValueUnique,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Statement {
    /// Declares a variable; with `?` if it has no initial value.
    Let(VariableId, Expr),
    /// The target is a variable under any qualifiers.
    Assign(Expr, Expr),
    /// `x := x + y`, with `x` growing in place, and whether `y` is one member. Only the last pass
    /// makes it.
    Grow(VariableId, Expr, bool),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Case {
        selector: Expr,
        matching: Matching,
        actions: Vec<(Vec<Expr>, Vec<Statement>)>,
        otherwise: Vec<Statement>,
    },
    Repeat {
        range: Option<(VariableId, Box<[Expr; 3]>)>,
        while_condition: Option<Expr>,
        until_condition: Option<Expr>,
        body: Vec<Statement>,
    },
    /// After the last pass, the arguments are followed by the place for each value handed back.
    Call(FunctionId, Vec<Expr>),
    /// The list, the member and the position.
    Insert([Expr; 3]),
    Remove([Expr; 2]),
    Return(Option<Expr>),
    Escape,
    Skip,
}

impl Expr {
    pub fn new(op: Op, args: Vec<Self>, ty: Ty) -> Self {
        Self { op, args, ty }
    }

    pub fn leaf(op: Op, ty: Ty) -> Self {
        Self::new(op, Vec::new(), ty)
    }

    /// Calls `visit` for this expression and every one inside it.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Self)) {
        visit(self);
        self.args.iter().for_each(|arg| arg.walk(visit));
    }

    /// Adds the operands of a chain of `op` to `found`: `a`, `b` and `c` for `a AND b AND c`.
    pub fn operands_of<'e>(&'e self, op: BinaryOp, found: &mut Vec<&'e Self>) {
        if self.op != Op::Operation(op) {
            return found.push(self);
        }
        self.args.iter().for_each(|arg| arg.operands_of(op, found));
    }

    /// Whether it is `?` under any qualifiers.
    pub fn starts_from_unset(&self) -> bool {
        match self.op {
            Op::Attribute(_) | Op::Group(_) | Op::Index => self.args[0].starts_from_unset(),
            _ => self.op == Op::Unset,
        }
    }

    /// The variable that an assignment to this expression changes.
    pub fn root_variable(&self) -> Option<VariableId> {
        match self.op {
            Op::Variable(variable) => Some(variable),
            Op::Attribute(_) | Op::Group(_) | Op::Index => self.args[0].root_variable(),
            _ => None,
        }
    }

    /// The functions that this node itself calls.
    pub fn callees(&self) -> &[FunctionId] {
        match &self.op {
            Op::Call(function) => std::slice::from_ref(function),
            Op::Opaque(_, functions) => functions,
            _ => &[],
        }
    }
}

impl Statement {
    /// The expressions and blocks directly inside it.
    pub fn parts(&self) -> (Vec<&Expr>, Vec<&[Statement]>) {
        match self {
            Self::Let(_, value) | Self::Grow(_, value, _) => (vec![value], vec![]),
            Self::Assign(target, value) => (vec![target, value], vec![]),
            Self::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
            Self::Case { selector, actions, otherwise, .. } => {
                let labels = actions.iter().flat_map(|(labels, _)| labels);
                let bodies = actions.iter().map(|(_, body)| body).chain([otherwise]);
                (
                    [selector].into_iter().chain(labels).collect(),
                    bodies.map(Vec::as_slice).collect(),
                )
            }
            Self::Repeat { range, while_condition, until_condition, body } => {
                let ends = range.iter().flat_map(|(_, ends)| ends.iter());
                (ends.chain(while_condition).chain(until_condition).collect(), vec![body])
            }
            Self::Call(_, args) => (args.iter().collect(), vec![]),
            Self::Insert(args) => (args.iter().collect(), vec![]),
            Self::Remove(args) => (args.iter().collect(), vec![]),
            Self::Return(value) => (value.iter().collect(), vec![]),
            Self::Escape | Self::Skip => (vec![], vec![]),
        }
    }

    /// As [`parts`](Self::parts), for changing. Labels, and what may be assigned to, are left out.
    pub fn parts_mut(&mut self) -> (Vec<&mut Expr>, Vec<&mut Vec<Statement>>) {
        match self {
            Self::Let(_, value) | Self::Assign(_, value) | Self::Grow(_, value, _) => {
                (vec![value], vec![])
            }
            Self::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
            Self::Case { selector, actions, otherwise, .. } => {
                let bodies = actions.iter_mut().map(|(_, body)| body);
                (vec![selector], bodies.chain([otherwise]).collect())
            }
            Self::Repeat { range, while_condition, until_condition, body } => {
                let ends = range.iter_mut().flat_map(|(_, ends)| ends.iter_mut());
                (ends.chain(while_condition).chain(until_condition).collect(), vec![body])
            }
            Self::Insert([_, member, position]) => (vec![member, position], vec![]),
            Self::Remove([_, position]) => (vec![position], vec![]),
            Self::Return(value) => (value.iter_mut().collect(), vec![]),
            Self::Call(..) | Self::Escape | Self::Skip => (vec![], vec![]),
        }
    }
}

/// Calls `visit` for every statement of `block`, at any depth.
pub fn walk_statements<'s>(block: &'s [Statement], visit: &mut dyn FnMut(&'s Statement)) {
    for statement in block {
        visit(statement);
        statement.parts().1.into_iter().for_each(|inner| walk_statements(inner, visit));
    }
}

/// Calls `visit` for every expression of `block`, at any depth.
pub fn walk_expressions<'s>(block: &'s [Statement], visit: &mut dyn FnMut(&'s Expr)) {
    walk_statements(block, &mut |statement| {
        statement.parts().0.into_iter().for_each(|expr| expr.walk(visit))
    });
}

/// The functions that `block` and `expressions` call directly, sorted.
pub fn calls<'e>(
    block: &[Statement],
    expressions: impl IntoIterator<Item = &'e Expr>,
) -> Vec<FunctionId> {
    let mut calls = Vec::new();
    walk_expressions(block, &mut |expr| calls.extend(expr.callees()));
    expressions.into_iter().for_each(|expr| expr.walk(&mut |expr| calls.extend(expr.callees())));
    walk_statements(block, &mut |statement| {
        if let Statement::Call(procedure, _) = statement {
            calls.push(*procedure);
        }
    });
    calls.sort_unstable();
    calls.dedup();
    calls
}
