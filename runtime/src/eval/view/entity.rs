//! A value where an entity, or a select of entities, is declared.

use super::{List, Member, Source, View};
use crate::Instance;
use crate::dictionary::{AttributeId, AttributeKind, EntityId, ItemId, Type};
use crate::eval::{Data, Int, Logical, Real, Val};
use crate::store::layout::Place;

/// Most often an instance of the model. It may also be constructed, `?`, or of a wrong type.
#[derive(Clone, Copy)]
pub struct Entity<'c, 'm>(View<'c, 'm>);

impl<'c, 'm> Member<'c, 'm> for Entity<'c, 'm> {
    #[inline(always)]
    fn of(view: View<'c, 'm>) -> Self {
        let record = match view.source {
            Source::Cell(_, cell, _) => {
                cell.as_small_reference().and_then(|id| Some(view.cx.store.instance(id)?.index))
            }
            Source::Val(value) => view.cx.plain_record(value),
            Source::Record(_) | Source::Records(_) => None,
        };
        Self(record.map_or(view, |index| view.with(Source::Record(index))))
    }

    #[inline]
    fn into_val(self) -> Val<'m> {
        self.val()
    }
}

impl<'c, 'm> Entity<'c, 'm> {
    #[inline(always)]
    fn instance(self) -> Option<Instance<'m>> {
        let Source::Record(index) = self.0.source else { return None };
        Some(Instance { store: self.0.cx.store, index })
    }

    /// The attribute `id`, if it stands in a record of the model.
    #[inline(always)]
    fn stored(self, id: AttributeId) -> Option<View<'c, 'm>> {
        let instance = self.instance()?;
        let row = self.0.cx.row(instance.index)?;
        let Place::Stored(at, ty) = row.layout.place(id) else { return None };
        self.0.cx.reading(instance, id);
        Some(self.0.with(Source::Cell(row.segment, row.cell(at), ty)))
    }

    /// An attribute that the generator has seen to need no computing: it is explicit in every
    /// subtype, or an inverse that holds all referrers through its role.
    #[inline(always)]
    fn part(self, id: AttributeId) -> View<'c, 'm> {
        self.stored(id).unwrap_or_else(|| self.other_part(id))
    }

    #[inline(never)]
    fn other_part(self, id: AttributeId) -> View<'c, 'm> {
        let (view, schema) = (self.0, self.0.cx.store.schema);
        let declared = schema.attribute(schema.origin(id));
        let is_explicit = declared.is_explicit();
        if let (Source::Val(Val { data: Data::Built(built), .. }), true) =
            (view.source, is_explicit)
        {
            let value = built.stored(schema.origin(id));
            return value.map_or(view.unset(), |value| view.with(Source::Val(value)));
        }
        let owner = view.val();
        let instance = owner.as_instance().filter(|it| std::ptr::eq(it.store, view.cx.store));
        let Some(instance) = instance else {
            // Nothing refers to a constructed entity, and anything else has no attribute.
            let is_empty = owner.get(view.cx, id).exists();
            return if is_empty { view.with(Source::Records(&[])) } else { view.unset() };
        };
        view.cx.reading(instance, id);
        match (instance.place(id), declared.kind) {
            ((Place::Stored(at, ty), record, segment), _) => {
                view.with(Source::Cell(segment, segment.item_at(record.values, at), ty))
            }
            ((Place::Computed(_), ..), AttributeKind::Inverse(_, role)) => {
                match (declared.ty, instance.store.referrers_by(instance.index, role)) {
                    (Type::Aggregate(_), records) => view.with(Source::Records(records)),
                    (_, &[first, ..]) => view.with(Source::Record(first)),
                    (_, []) => view.unset(),
                }
            }
            _ => view.unset(),
        }
    }

    #[inline]
    pub fn val(self) -> Val<'m> {
        self.instance().map_or_else(|| self.0.val(), Val::from)
    }

    #[inline]
    pub fn exists(self) -> bool {
        self.0.exists()
    }

    /// `'SCHEMA.entity' IN TYPEOF(self)`
    #[inline]
    pub fn is(self, entity: EntityId) -> bool {
        match self.instance() {
            Some(instance) => instance.is(entity),
            None => self.ask(&|value| value.is(entity)),
        }
    }

    /// `SIZEOF(TYPEOF(self) * […])`
    pub fn count_types(self, entities: &[EntityId]) -> Int {
        Int::count(Some(entities.iter().filter(|&&entity| self.is(entity)).count()))
    }

    /// `self\entity`
    #[inline]
    pub fn group(self, entity: EntityId) -> Self {
        if self.is(entity) { self } else { Self(self.0.unset()) }
    }

    /// Puts a question to its `Val`, which is made only if there is none.
    #[inline(never)]
    fn ask<T>(self, question: &dyn Fn(&Val<'m>) -> T) -> T {
        match self.0.source {
            Source::Val(value) => question(value),
            _ => question(&self.val()),
        }
    }

    /// An attribute of any type.
    pub fn get(self, id: AttributeId) -> Val<'m> {
        match self.stored(id) {
            Some(View { source: Source::Cell(segment, cell, &Type::Defined(tag)), .. })
                if cell.is_string() =>
            {
                Val::from(segment.str(cell)).tagged(tag)
            }
            Some(View { cx, source: Source::Cell(segment, cell, ty) }) => {
                Val::load(cx.store, segment, cell, ty)
            }
            _ => self.ask(&|value| value.get(self.0.cx, id)),
        }
    }

    /// Whichever of several attributes of one name it has.
    pub fn get_any(self, candidates: &[AttributeId]) -> Val<'m> {
        self.ask(&|value| value.get_any(self.0.cx, candidates))
    }

    /// `EXISTS(self.attribute)`
    #[inline]
    pub fn has(self, id: AttributeId) -> bool {
        self.stored(id).map_or_else(|| self.get(id).exists(), View::exists)
    }

    /// `self.attribute = item`
    pub fn has_item(self, id: AttributeId, item: ItemId) -> Logical {
        self.get(id).is_item(item)
    }

    pub fn real(self, id: AttributeId) -> Real {
        self.stored(id).map_or_else(|| self.get(id).real(), View::real)
    }

    #[inline]
    pub fn int(self, id: AttributeId) -> Int {
        let known = self.instance().and_then(|instance| self.0.cx.recent_integer(instance, id));
        known.map_or_else(|| self.read_int(id), Int::from)
    }

    fn read_int(self, id: AttributeId) -> Int {
        let Some(instance) = self.instance() else { return self.get(id).int() };
        let cx = self.0.cx;
        cx.reading(instance, id);
        match instance.place(id) {
            (Place::Stored(at, ty), record, segment) => {
                self.0.with(Source::Cell(segment, segment.item_at(record.values, at), ty)).int()
            }
            (Place::Computed(effective), ..) => cx.derive_integer(instance, id, effective),
            (Place::Absent, ..) => Int::UNSET,
        }
    }

    #[inline]
    pub fn entity(self, id: AttributeId) -> Self {
        Self::of(self.part(id))
    }

    #[inline]
    pub fn entities(self, id: AttributeId) -> List<'c, 'm, Self> {
        self.list(id)
    }

    #[inline]
    pub fn reals(self, id: AttributeId) -> List<'c, 'm, Real> {
        self.list(id)
    }

    #[inline]
    pub fn ints(self, id: AttributeId) -> List<'c, 'm, Int> {
        self.list(id)
    }

    #[inline]
    pub fn list<T: Member<'c, 'm>>(self, id: AttributeId) -> List<'c, 'm, T> {
        List::of(self.part(id))
    }
}
