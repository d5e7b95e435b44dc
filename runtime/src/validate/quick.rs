//! Tests that right values pass, with no walk through the dictionary.
//!
//! A test never fails a value: one that does not pass gets the full check, which says what is wrong.

use super::checker::Checker;
use crate::dictionary::{
    Aggregate, AggregateKind, AttributeId, Bound, EntityId, Rule, Schema, Select, Type, TypeId,
    Underlying, Width,
};
use crate::eval::{Code, Logical, Val};
use crate::store::cell::{Cell, Raw, Segment};
use crate::store::layout::{IdSet, Layout};
use crate::store::shape::Shape;

/// Up to this many references are compared in pairs, where they must differ.
const FEW: usize = 16;

pub(super) struct QuickTest {
    is_optional: bool,
    form: Form,
}

pub(super) enum Form {
    /// Only the full check can tell.
    Unknown,
    Real,
    Integer,
    /// A string of at most so many bytes, and so characters.
    String(usize),
    Instance(EntityId),
    Other(Box<Compound>),
}

/// The forms that are rarer, or take longer to test.
pub(super) enum Compound {
    /// The `*` of an attribute that is redeclared as derived.
    Star,
    /// Exactly so many ASCII characters.
    FixedString(usize),
    Item(IdSet),
    Select {
        entities: IdSet,
        keywords: IdSet,
    },
    Members {
        low: usize,
        high: usize,
        must_differ: bool,
        member: Form,
    },
    /// A value of a defined type that breaks none of that type's rules.
    Ruled {
        under: Form,
        ty: Type,
        rules: Vec<(&'static Rule, Option<Code>)>,
    },
    /// What each declaration of an attribute asks for.
    All(Vec<Form>),
}

impl QuickTest {
    /// The test for an instance of `shape`, for which the declaration `id` holds.
    pub fn new(schema: &'static Schema, shape: Shape<'_>, id: AttributeId) -> Self {
        let attribute = schema.attribute(id);
        if !attribute.is_explicit() {
            return Self { is_optional: false, form: Compound::Star.into() };
        }
        let Some(origin) = attribute.redeclares else {
            return Self { is_optional: attribute.optional, form: Form::of(schema, &attribute.ty) };
        };
        let declarations = schema.attribute(origin).redeclarations.iter().chain([&origin]);
        let declarations = declarations.map(|&id| schema.attribute(id));
        let reaching = declarations.filter(|it| shape.ancestors.contains(&it.owner));
        let forms = reaching.clone().map(|it| Form::of(schema, &it.ty)).collect();
        Self {
            is_optional: reaching.clone().all(|it| it.optional),
            form: Compound::All(forms).into(),
        }
    }
}

impl From<Compound> for Form {
    fn from(compound: Compound) -> Self {
        Self::Other(Box::new(compound))
    }
}

fn fixed(bound: &Bound) -> Option<usize> {
    usize::try_from(bound.fixed()?).ok()
}

impl Form {
    fn of(schema: &'static Schema, ty: &Type) -> Self {
        let logicals = |them: &[Logical]| {
            Compound::Item(IdSet::new(3, them.iter().map(|&it| it as u16))).into()
        };
        match *ty {
            Type::Real | Type::Number => Self::Real,
            Type::Integer => Self::Integer,
            Type::Boolean => logicals(&[Logical::False, Logical::True]),
            Type::Logical => logicals(&[Logical::False, Logical::Unknown, Logical::True]),
            Type::String(Width::Any) => Self::String(usize::MAX),
            Type::String(Width::AtMost(limit)) => fixed(limit).map_or(Self::Unknown, Self::String),
            Type::String(Width::Fixed(width)) => {
                fixed(width).map_or(Self::Unknown, |width| Compound::FixedString(width).into())
            }
            Type::Entity(entity) => Self::Instance(entity),
            Type::Aggregate(aggregate) => Self::members(schema, aggregate).unwrap_or(Self::Unknown),
            Type::Defined(id) => Self::defined(schema, id),
            Type::Binary(_) | Type::Generic => Self::Unknown,
        }
    }

    pub fn defined(schema: &'static Schema, id: TypeId) -> Self {
        let defined = schema.defined(id);
        let under = match defined.underlying {
            Underlying::Concrete(under) => Self::of(schema, &under),
            Underlying::Enumeration(items) => {
                Compound::Item(IdSet::new(schema.items.len(), items.iter().map(|it| it.0))).into()
            }
            Underlying::Select(select) => Self::select(schema, select),
        };
        if defined.rules.is_empty() {
            return under;
        }
        let rules = defined.rules.iter().map(|rule| (rule, Code::of(rule.check))).collect();
        Compound::Ruled { under, ty: Type::Defined(id), rules }.into()
    }

    fn select(schema: &Schema, select: &Select) -> Self {
        if select.nested_rules {
            return Self::Unknown;
        }
        let keywords = select.types.iter().filter(|&&id| select.has_keyword(schema, id));
        Self::from(Compound::Select {
            entities: IdSet::new(schema.entities.len(), select.entities.iter().map(|it| it.0)),
            keywords: IdSet::new(schema.types.len(), keywords.map(|it| it.0)),
        })
    }

    fn members(schema: &'static Schema, aggregate: &Aggregate) -> Option<Self> {
        let (low, high) = match (aggregate.kind, aggregate.low, aggregate.high) {
            (AggregateKind::Array, Bound::Fixed(first), Bound::Fixed(last)) => {
                let size = usize::try_from(last.checked_sub(first)?).ok()?.checked_add(1)?;
                (size, size)
            }
            (AggregateKind::Array, ..) => return None,
            (_, low, Bound::Open) => (fixed(&low)?, usize::MAX),
            (_, low, high) => (fixed(&low)?, fixed(&high)?),
        };
        let must_differ = aggregate.unique || aggregate.kind == AggregateKind::Set;
        let member = Self::of(schema, &aggregate.element);
        Some(Compound::Members { low, high, must_differ, member }.into())
    }
}

impl<'m> Checker<'m, '_> {
    #[inline(always)]
    pub fn passes(&mut self, test: &QuickTest, segment: &'m Segment, cell: Cell) -> bool {
        if cell.is_unset() { test.is_optional } else { self.has_form(&test.form, segment, cell) }
    }

    #[inline(always)]
    fn has_form(&mut self, form: &Form, segment: &'m Segment, cell: Cell) -> bool {
        match form {
            Form::Unknown => false,
            Form::Real => cell.is_real(),
            Form::Integer => cell.as_small_integer().is_some(),
            Form::String(limit) => cell.is_string() && segment.run(cell).len as usize <= *limit,
            Form::Instance(entity) => self.target(cell).is_some_and(|target| target.is(*entity)),
            Form::Other(compound) => self.has_compound(compound, segment, cell),
        }
    }

    /// The layout of the instance that `cell` refers to.
    #[inline(always)]
    fn target(&self, cell: Cell) -> Option<&'m Layout> {
        let index = self.store.ids.get(cell.as_small_reference()?)?;
        Some(self.store.laid_out(index)?.1)
    }

    fn has_compound(&mut self, form: &Compound, segment: &'m Segment, cell: Cell) -> bool {
        match form {
            Compound::Star => cell.is_star(),
            Compound::FixedString(width) => {
                cell.is_string()
                    && segment.str(cell).len() == *width
                    && segment.str(cell).is_ascii()
            }
            Compound::Item(items) => cell.as_item().is_some_and(|item| items.has(item.0)),
            Compound::Select { entities, keywords } => match segment.decode(cell) {
                Raw::Typed(ty, inner) if keywords.has(ty.0) => {
                    self.has_form(self.plans.form_of(ty), segment, inner)
                }
                _ => self.target(cell).is_some_and(|target| target.entities.meets(entities)),
            },
            Compound::Members { low, high, must_differ, member } if cell.is_list() => {
                let cells = segment.items(cell);
                (*low..=*high).contains(&cells.len())
                    && (!must_differ || references_differ(cells))
                    && self.have_form(member, segment, cells)
            }
            Compound::Members { .. } => false,
            Compound::Ruled { under, ty, rules } => {
                self.has_form(under, segment, cell) && self.breaks_none(rules, ty, segment, cell)
            }
            Compound::All(forms) => forms.iter().all(|form| self.has_form(form, segment, cell)),
        }
    }

    #[inline(always)]
    fn have_form(&mut self, form: &Form, segment: &'m Segment, cells: &[Cell]) -> bool {
        match *form {
            Form::Real => cells.iter().all(|cell| cell.is_real()),
            Form::Instance(entity) => self.are_instances(cells, entity),
            _ => cells.iter().all(|&cell| self.has_form(form, segment, cell)),
        }
    }

    /// Neighbours most often have one shape, which is then tested once.
    #[inline(always)]
    fn are_instances(&self, cells: &[Cell], entity: EntityId) -> bool {
        let (store, mut passed) = (self.store, None);
        for cell in cells {
            let Some(index) = cell.as_small_reference().and_then(|id| store.ids.get(id)) else {
                return false;
            };
            let shape = Some(store.records[index as usize].shape);
            if shape != passed && !store.laid_out(index).is_some_and(|(_, it)| it.is(entity)) {
                return false;
            }
            passed = shape;
        }
        true
    }

    #[inline(never)]
    fn breaks_none(
        &mut self,
        rules: &[(&'static Rule, Option<Code>)],
        ty: &Type,
        segment: &'m Segment,
        cell: Cell,
    ) -> bool {
        let value = Val::load(self.store, segment, cell, ty);
        // The full check may run them again, and an observer is to hear of each verdict once.
        self.options.observer.is_none()
            && rules.iter().all(|&(rule, code)| self.decide_by(rule, code, &value).is_none())
    }
}

/// False also where they are several, and not all references.
#[inline]
fn references_differ(cells: &[Cell]) -> bool {
    match cells.len() {
        0 | 1 => true,
        _ if cells.iter().any(|cell| cell.as_small_reference().is_none()) => false,
        _ if ascend(cells) => true,
        ..=FEW => (1..cells.len()).all(|at| cells[..at].iter().all(|&other| other != cells[at])),
        _ => many_differ(cells),
    }
}

fn ascend(cells: &[Cell]) -> bool {
    cells.is_sorted_by(|a, b| a < b)
}

fn many_differ(cells: &[Cell]) -> bool {
    let mut sorted = cells.to_vec();
    sorted.sort_unstable();
    ascend(&sorted)
}
