//! Checks an attribute's value against its type, and runs the rules of defined types on it.

use super::checker::Checker;
use super::{FindingKind, explain};
use crate::dictionary::{
    Aggregate, AggregateKind, AttributeId, AttributeKind, Select, Type, TypeId, Underlying, Width,
};
use crate::eval::{Logical, Val};
use crate::store::cell::{Cell, Raw, Segment, Text};
use crate::store::shape::ShapeId;
use crate::{Binary, Instance, Typed, Value};

/// The attribute being checked.
#[derive(Clone, Copy)]
pub(super) struct Site<'m> {
    pub instance: Instance<'m>,
    pub attribute: AttributeId,
    pub segment: &'m Segment,
}

/// What is wrong with a value, and the positions that lead to it, innermost first.
pub(super) struct Mismatch {
    cause: String,
    positions: Vec<usize>,
}

pub(super) type Checked = Result<(), Box<Mismatch>>;

#[cold]
fn mismatch(cause: String) -> Checked {
    Err(Box::new(Mismatch { cause, positions: Vec::new() }))
}

impl Mismatch {
    /// The message, for a value called `name`.
    pub fn describe(&self, name: &str) -> String {
        let positions: Vec<String> =
            self.positions.iter().rev().map(|at| format!("[{}]", at + 1)).collect();
        format!("{name}{} {}", positions.concat(), self.cause)
    }
}

impl<'m> Checker<'m, '_> {
    #[inline(never)]
    pub fn attribute(
        &mut self,
        instance: Instance<'m>,
        id: AttributeId,
        segment: &'m Segment,
        cell: Cell,
    ) {
        let attribute = self.schema.attribute(id);
        if attribute.redeclares.is_some() && attribute.is_explicit() {
            return self.redeclared(Site { instance, attribute: id, segment }, cell);
        }
        self.declared(Site { instance, attribute: id, segment }, cell);
    }

    /// Checks against one declaration; false if that gave a finding.
    #[inline]
    pub fn declared(&mut self, site: Site<'m>, cell: Cell) -> bool {
        let Site { instance, attribute: id, segment } = site;
        let attribute = self.schema.attribute(id);
        let checked = match (&attribute.kind, segment.decode(cell)) {
            (AttributeKind::Explicit, Raw::Unset) if attribute.optional => return true,
            (AttributeKind::Explicit, Raw::Unset) => {
                mismatch("is unset, but it is not OPTIONAL".to_owned())
            }
            (AttributeKind::Explicit, Raw::Star) => {
                mismatch("is `*`, but it is not derived".to_owned())
            }
            (AttributeKind::Explicit, _) => self.value(&site, cell, &attribute.ty),
            (_, Raw::Star) => return true,
            _ => mismatch(format!(
                "is {}, but it is derived and must be written `*`",
                Value::new(self.store, segment, cell)
            )),
        };
        if let Err(fault) = &checked {
            let message = fault.describe(attribute.name);
            self.add_for_attribute(instance, FindingKind::Attribute, id, message);
        }
        checked.is_ok()
    }

    #[inline]
    pub fn value(&mut self, site: &Site<'m>, cell: Cell, ty: &Type) -> Checked {
        self.value_as(site, cell, ty, ty)
    }

    /// Checks against `ty`, which is or underlies the `declared` type that messages name.
    fn value_as(&mut self, site: &Site<'m>, cell: Cell, ty: &Type, declared: &Type) -> Checked {
        match (ty, site.segment.decode(cell)) {
            (Type::Defined(id), _) => self.defined(site, cell, *id, declared),
            (Type::Real | Type::Number, Raw::Real(_))
            | (Type::Integer | Type::Number, Raw::Integer(_))
            | (Type::Generic, _) => Ok(()),
            (Type::Entity(entity), Raw::Reference(id))
                if self.store.instance(id).is_some_and(|target| target.is(*entity)) =>
            {
                Ok(())
            }
            (Type::Aggregate(aggregate), Raw::List(run)) => {
                self.aggregate(site, site.segment.slice(run), aggregate)
            }
            (Type::String(Width::Any), Raw::Text(Text::String, _)) => Ok(()),
            (Type::String(width), Raw::Text(Text::String, text)) => {
                let length = if text.is_ascii() { text.len() } else { text.chars().count() };
                self.width(site, length, width, "characters")
            }
            (Type::Binary(width), Raw::Text(Text::Binary, hex)) => {
                self.width(site, Binary::bit_count(hex).unwrap_or(0), width, "bits")
            }
            (Type::Logical, Raw::Item(item)) if Logical::from_item(item).is_some() => Ok(()),
            (Type::Boolean, Raw::Item(item))
                if Logical::from_item(item).is_some_and(|logical| logical != Logical::Unknown) =>
            {
                Ok(())
            }
            (Type::Real, Raw::Integer(integer)) if !self.is_narrowing => {
                mismatch(format!("is {integer}, but a real needs its decimal point: `{integer}.`"))
            }
            _ => self.wrong(site, cell, declared),
        }
    }

    /// A value of the wrong type, unless its cause has a finding of its own.
    #[cold]
    fn wrong(&mut self, site: &Site<'m>, cell: Cell, declared: &Type) -> Checked {
        if self.is_narrowing
            && let Some(checked) = self.narrowed(site, cell, declared)
        {
            return checked;
        }
        let (store, expected) = (self.store, self.schema.type_text(declared));
        let value = Value::new(store, site.segment, cell);
        match value {
            Value::Malformed(_) => Ok(()),
            Value::Instance(target) if target.shape().ancestors.is_empty() => Ok(()),
            Value::Instance(target) if target.is_computed() => Ok(()),
            Value::Dangling(id) => {
                match store.ids.get(id).map(|index| store.records[index as usize].shape) {
                    Some(ShapeId::UNREADABLE) => Ok(()),
                    None if store.truncated => Ok(()),
                    _ => mismatch(format!("refers to #{id}, which does not exist")),
                }
            }
            Value::Enumeration(_) if self.schema.is_enumeration(declared) => {
                mismatch(format!("is {value}, which is not an item of {expected}"))
            }
            Value::Typed(typed) if let Some(outer) = missing_keyword(typed, declared) => {
                mismatch(format!("is {value}, but {expected} holds that only inside {outer}(…)"))
            }
            Value::Typed(_) | Value::Instance(_) if self.schema.as_select(declared).is_some() => {
                mismatch(format!("is {value}, which {expected} does not select"))
            }
            Value::Unset | Value::Derived | Value::Instance(_) => {
                mismatch(format!("is {value}, where {expected} is expected"))
            }
            Value::Typed(_) => mismatch(format!(
                "is {value}, but only a value in a select names its type; {expected} is expected"
            )),
            _ if self.schema.as_select(declared).is_some() => mismatch(format!(
                "is {value}, but a value in the select {expected} must name its type"
            )),
            _ => mismatch(format!("is {value}, where {expected} is expected")),
        }
    }

    fn width(&mut self, site: &Site<'m>, length: usize, width: &Width, unit: &str) -> Checked {
        let (bound, is_fixed) = match width {
            Width::Any => return Ok(()),
            Width::AtMost(bound) => (bound, false),
            Width::Fixed(bound) => (bound, true),
        };
        match self.bound(site.instance, bound) {
            Some(limit) if length as i64 > limit || (is_fixed && length as i64 != limit) => {
                mismatch(format!(
                    "has {length} {unit}, but must have {}",
                    explain::range(if is_fixed { limit } else { 0 }, Some(limit))
                ))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn defined(&mut self, site: &Site<'m>, cell: Cell, id: TypeId, declared: &Type) -> Checked {
        let defined = self.schema.defined(id);
        match (&defined.underlying, site.segment.decode(cell)) {
            (Underlying::Concrete(Type::Real), Raw::Real(_)) => {}
            // A number written without its point still has a value for the rules to judge.
            (Underlying::Concrete(under), Raw::Integer(_))
                if matches!(self.schema.base(id), Underlying::Concrete(Type::Real)) =>
            {
                self.type_rules(site, cell, id);
                return self.value_as(site, cell, under, declared);
            }
            (Underlying::Concrete(under), _) => self.value_as(site, cell, under, declared)?,
            (Underlying::Enumeration(items), Raw::Item(item)) if items.contains(&item) => {}
            (Underlying::Select(select), raw) if self.selects(select, raw) => {
                if let Raw::Typed(ty, inner) = raw {
                    self.defined(site, inner, ty, &Type::Defined(ty))?;
                }
                if select.nested_rules {
                    self.nested_select_rules(site, cell, select);
                }
            }
            _ => return self.wrong(site, cell, declared),
        }
        if !defined.rules.is_empty() {
            self.type_rules(site, cell, id);
        }
        Ok(())
    }

    fn selects(&self, select: &Select, raw: Raw<'_>) -> bool {
        match raw {
            Raw::Reference(id) => self
                .store
                .instance(id)
                .is_some_and(|target| select.entity_member(target.shape().ancestors).is_some()),
            // Part 21 names a type from the select's list, not one that is defined on such a type.
            Raw::Typed(ty, _) => select.has_keyword(self.schema, ty),
            _ => false,
        }
    }

    /// A value that reaches a select through several members needs only one of them to allow it.
    fn nested_select_rules(&mut self, site: &Site<'m>, cell: Cell, select: &'static Select) {
        let (raw, start) = (site.segment.decode(cell), self.report.findings.len());
        let is_member = |member: &Type| match (member, raw) {
            (Type::Entity(entity), Raw::Reference(id)) => {
                self.store.instance(id).is_some_and(|target| target.is(*entity))
            }
            (Type::Defined(member), Raw::Typed(ty, _)) => ty == *member,
            _ => false,
        };
        if select.members.iter().any(is_member) {
            return;
        }
        let mut first_refusal = None;
        for member in select.members {
            if self.schema.as_select(member).is_some_and(|nested| self.selects(nested, raw))
                && self.value(site, cell, member).is_ok()
            {
                let refusal = self.report.findings.split_off(start);
                if refusal.is_empty() {
                    return;
                }
                first_refusal.get_or_insert(refusal);
            }
        }
        self.report.findings.extend(first_refusal.into_iter().flatten());
    }

    fn type_rules(&mut self, site: &Site<'m>, cell: Cell, id: TypeId) {
        let defined = self.schema.defined(id);
        let value = Val::load(self.store, site.segment, cell, &Type::Defined(id));
        for rule in defined.rules {
            let Some(failure) = self.decide(rule, &value) else { continue };
            // A list of a million wrong values is one finding.
            let mut earlier = self.report.findings[self.instance_start..]
                .iter()
                .filter_map(|(_, finding)| finding.rule.as_ref()?.split_once('.'));
            if !earlier.any(|name| name == (defined.name, rule.label)) {
                let (name, shown) = (
                    self.schema.attribute(site.attribute).name,
                    Value::new(self.store, site.segment, cell),
                );
                let verb = if matches!(self.schema.attribute(site.attribute).ty, Type::Aggregate(_))
                {
                    "holds"
                } else {
                    "is"
                };
                let subject = format!("{name} {verb} {shown}");
                self.rule_failed(site.instance, defined.name, rule, failure, subject);
            }
        }
    }

    fn aggregate(
        &mut self,
        site: &Site<'m>,
        cells: &[Cell],
        aggregate: &'static Aggregate,
    ) -> Checked {
        let mut checked = Ok(());
        for (at, &cell) in cells.iter().enumerate() {
            if aggregate.optional && matches!(site.segment.decode(cell), Raw::Unset) {
                continue;
            }
            if let Err(mut fault) = self.value(site, cell, &aggregate.element) {
                fault.positions.push(at);
                checked = checked.and(Err(fault));
            }
        }
        checked?;
        let (mut low, mut high) =
            (self.bound(site.instance, &aggregate.low), self.bound(site.instance, &aggregate.high));
        if aggregate.kind == AggregateKind::Array {
            high = low.zip(high).and_then(|(low, high)| high.checked_sub(low)?.checked_add(1));
            low = high;
        }
        let count = cells.len() as i64;
        if low.is_some_and(|low| count < low) || high.is_some_and(|high| count > high) {
            let members = if count == 1 { "member" } else { "members" };
            return mismatch(format!(
                "has {count} {members}, but must have {}",
                explain::range(low.unwrap_or(0), high)
            ));
        }
        if (aggregate.unique || aggregate.kind == AggregateKind::Set)
            && let Some(at) = self.repeated(site, cells, &aggregate.element)
        {
            return mismatch(format!(
                "holds {} more than once",
                Value::new(self.store, site.segment, cells[at])
            ));
        }
        Ok(())
    }

    /// The position of a member that is the same as an earlier one. In a select, values of
    /// different types are different.
    fn repeated(&self, site: &Site<'m>, cells: &[Cell], element: &Type) -> Option<usize> {
        let load = |at: usize| Val::load(self.store, site.segment, cells[at], element);
        let same = |a: usize, b: usize| match (
            site.segment.decode(cells[a]),
            site.segment.decode(cells[b]),
        ) {
            (Raw::Reference(a), Raw::Reference(b)) => a == b,
            _ => load(a).same(&load(b)).is_true(),
        };
        if cells.len() <= 8 {
            return (1..cells.len()).find(|&later| (0..later).any(|earlier| same(earlier, later)));
        }
        let mut hashes: Vec<(u64, usize)> =
            (0..cells.len()).filter_map(|at| Some((load(at).identity_hash()?, at))).collect();
        hashes.sort_unstable();
        let in_run = |run: &[(u64, usize)]| {
            (1..run.len())
                .find(|&later| (0..later).any(|earlier| same(run[earlier].1, run[later].1)))
                .map(|at| run[at].1)
        };
        hashes.chunk_by(|a, b| a.0 == b.0).filter_map(in_run).min()
    }
}

/// The renamed select through which alone the select `declared` holds `value`.
fn missing_keyword(value: Typed<'_>, declared: &Type) -> Option<&'static str> {
    let (store, ty) = value.known_type()?;
    let outermost = *store.schema.as_select(declared)?.keywords(store.schema, ty).last()?;
    (outermost != ty).then(|| store.schema.defined(outermost).name)
}
