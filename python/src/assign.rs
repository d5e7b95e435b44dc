//! Python's values, as a model's. A value must be of its attribute's type; the rest is for `validate`.

use express_toolkit::runtime::dictionary::{
    Aggregate, AttributeId, ItemId, Select, Type, Underlying, Width,
};
use express_toolkit::runtime::suggest::hint;
use express_toolkit::runtime::{Binary, Instance, Logical, OwnedValue, Store};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyString};

use crate::error::{Error, Result};
use crate::file::File;
use crate::instance::Handle;
use crate::members::MOST_LEVELS;
use crate::read::UNKNOWN;
use crate::typed_value::{Place, TypedValue};
use crate::{Dictionary, Object};

/// How much of a wrong value a message shows.
const LETTERS_SHOWN: usize = 60;

/// Converts the value of one attribute. It may run Python code, so it comes before an edit.
pub struct Assignment<'a, 'py> {
    file: &'a Bound<'py, File>,
    schema: Dictionary,
    /// What messages call the attribute.
    label: &'a dyn Fn() -> String,
    depth: usize,
    typed_values: TypedValues<'py>,
}

/// The values that name their types, in their order.
#[derive(Default)]
pub struct TypedValues<'py>(Vec<Bound<'py, Handle>>);

impl TypedValues<'_> {
    /// Tells each where it now stands.
    pub fn note_places(&self, file: &Bound<'_, File>, position: usize, slot: usize) {
        for (number, handle) in self.0.iter().enumerate() {
            let place = Place { position, slot, number };
            handle.get().typed_value().inspect(|value| value.note_place(file, place));
        }
    }
}

/// `object` as the value of the attribute `id`. Where a subtype derives it, only `None` will do.
pub fn attribute<'py>(
    file: &Bound<'py, File>,
    id: AttributeId,
    object: &Object<'py>,
) -> Result<(OwnedValue, TypedValues<'py>)> {
    let schema = file.get().dictionary;
    let label = || schema.attribute_path(id);
    let mut assignment = Assignment::new(file, &label);
    let value = match schema.attribute(id).is_explicit() {
        true => assignment.value(object, schema.stored_type(id))?,
        false if object.is_none() => OwnedValue::Derived,
        false => return Err(computed(&label())),
    };
    Ok((value, assignment.typed_values))
}

pub fn computed(label: &str) -> Error {
    Error::no_attribute(format!("{label} is computed, so it cannot be set"))
}

/// `object` as a string of a file's header, or as a list of them.
pub fn header_value(
    file: &Bound<'_, File>,
    name: &str,
    object: &Object<'_>,
    is_list: bool,
) -> Result<OwnedValue> {
    const TEXT: Type = Type::String(Width::Any);
    const TEXTS: Type = Type::Aggregate(&Aggregate { element: TEXT, ..Aggregate::LIST });
    Assignment::new(file, &|| name.to_owned()).value(object, if is_list { &TEXTS } else { &TEXT })
}

/// Python code, or another thread, may have removed an instance since `value` was converted.
pub fn ensure_targets_exist(store: &Store, value: &OwnedValue) -> Result<()> {
    match find_reference(value, &|id| store.instance(id).is_none()) {
        Some(id) => Err(Error::not_found(format!("#{id} has been removed"))),
        None => Ok(()),
    }
}

pub fn find_reference(value: &OwnedValue, is_wanted: &impl Fn(u64) -> bool) -> Option<u64> {
    match value {
        OwnedValue::Reference(id) => Some(*id).filter(|&id| is_wanted(id)),
        OwnedValue::List(members) => members.iter().find_map(|it| find_reference(it, is_wanted)),
        OwnedValue::Typed(_, inner) => find_reference(inner, is_wanted),
        _ => None,
    }
}

impl<'a, 'py> Assignment<'a, 'py> {
    pub fn new(file: &'a Bound<'py, File>, label: &'a dyn Fn() -> String) -> Self {
        let (schema, typed_values) = (file.get().dictionary, TypedValues::default());
        Self { file, schema, label, depth: 0, typed_values }
    }

    /// `None` unsets even a mandatory attribute, so that an instance can be filled step by step.
    pub fn value(&mut self, object: &Object<'py>, ty: &Type) -> Result<OwnedValue> {
        if object.is_none() { Ok(OwnedValue::Unset) } else { self.present(object, ty) }
    }

    fn present(&mut self, object: &Object<'py>, ty: &Type) -> Result<OwnedValue> {
        if let Some(aggregate) = self.schema.as_aggregate(ty) {
            return self.list(object, aggregate)?.ok_or_else(|| self.mismatch(object, ty));
        }
        let underlying = match ty {
            Type::Defined(id) => *self.schema.base(*id),
            _ => Underlying::Concrete(*ty),
        };
        let value = match (underlying, object.cast::<Handle>()) {
            (Underlying::Select(select), Ok(handle)) => self.selected(handle, select)?,
            (Underlying::Concrete(Type::Entity(id)), Ok(handle)) => {
                self.reference(handle.get(), |it| it.is(id))?
            }
            (Underlying::Concrete(Type::Generic), Ok(handle)) => {
                self.reference(handle.get(), |_| true)?
            }
            (Underlying::Enumeration(items), _) => self.item(object, items),
            (Underlying::Concrete(simple_type), _) => simple(object, &simple_type),
            (Underlying::Select(_), Err(_)) => None,
        };
        value.ok_or_else(|| self.mismatch(object, ty))
    }

    fn list(&mut self, object: &Object<'py>, aggregate: &Aggregate) -> Result<Option<OwnedValue>> {
        let only_seems_a_list = object.is_instance_of::<PyString>()
            || object.is_instance_of::<PyBytes>()
            || object.is_instance_of::<PyDict>()
            || object.is_instance_of::<Handle>();
        let members = object.try_iter().ok().filter(|_| !only_seems_a_list);
        let Some(members) = members else { return Ok(None) };
        if self.depth == MOST_LEVELS {
            return Err(self.wrong(&format!("cannot be nested more than {MOST_LEVELS} deep")));
        }
        self.depth += 1;
        let mut values = Vec::new();
        for member in members {
            let member = member?;
            if aggregate.optional && member.is_none() {
                values.push(OwnedValue::Unset);
            } else {
                values.push(self.present(&member, &aggregate.element)?);
            }
        }
        self.depth -= 1;
        Ok(Some(OwnedValue::List(values)))
    }

    fn item(&self, object: &Object<'py>, items: &[ItemId]) -> Option<OwnedValue> {
        let name = text(object)?;
        let is_item = items.iter().any(|&item| self.schema.item(item) == name);
        is_item.then(|| match name {
            "T" => OwnedValue::Logical(Logical::True),
            "F" => OwnedValue::Logical(Logical::False),
            "U" => OwnedValue::Logical(Logical::Unknown),
            _ => OwnedValue::Enumeration(name.to_owned()),
        })
    }

    fn reference(
        &self,
        handle: &Handle,
        fits: impl Fn(Instance<'_>) -> bool,
    ) -> Result<Option<OwnedValue>> {
        if handle.typed_value().is_some() {
            return Ok(None);
        }
        self.ensure_is_own(handle)?;
        handle.with_instance(|target| {
            let id = handle.id_in(target.own_store())?;
            Ok(fits(target).then_some(OwnedValue::Reference(id)))
        })
    }

    fn ensure_is_own(&self, handle: &Handle) -> Result<()> {
        if handle.is_of(self.file.get()) {
            return Ok(());
        }
        let (label, file) = (handle.label(), handle.file.get().snapshot().name());
        let advice = "`add` makes a copy of it";
        Err(self.wrong(&format!("cannot hold {label} of another file ({file}); {advice}")))
    }

    fn selected(
        &mut self,
        handle: &Bound<'py, Handle>,
        select: &Select,
    ) -> Result<Option<OwnedValue>> {
        let Some(typed) = handle.get().typed_value() else {
            return self
                .reference(handle.get(), |it| select.entity_member(it.layout().0).is_some());
        };
        let Some(value) = self.with_keywords(typed, select) else { return Ok(None) };
        if find_reference(&value, &|_| true).is_some() {
            self.ensure_is_own(handle.get())?;
        }
        self.typed_values.0.push(handle.clone());
        Ok(Some(value))
    }

    /// A value of another schema counts by the name of its type.
    fn with_keywords(&self, typed: &TypedValue, select: &Select) -> Option<OwnedValue> {
        let member = select.type_member(self.schema, self.schema.find_type(&*typed.name)?)?;
        let outer = select.keywords(self.schema, member).into_iter().skip(1);
        Some(outer.fold(typed.whole(), |inner, id| {
            OwnedValue::Typed(self.schema.defined(id).name.to_owned(), Box::new(inner))
        }))
    }

    fn wrong(&self, what: &str) -> Error {
        Error::wrong_value(format!("{} {what}", (self.label)()))
    }

    fn mismatch(&self, object: &Object<'py>, ty: &Type) -> Error {
        let mut shown = format!("{object:?}");
        if let Some((end, _)) = shown.char_indices().nth(LETTERS_SHOWN) {
            shown.replace_range(end.., "…");
        }
        let (expected, advice) = (self.schema.type_text(ty), self.advice(object, ty));
        self.wrong(&format!("takes {expected} here, not {shown}{advice}"))
    }

    fn advice(&self, object: &Object<'py>, ty: &Type) -> String {
        let Type::Defined(id) = *ty else { return String::new() };
        match self.schema.base(id) {
            Underlying::Enumeration(items) => {
                hint(text(object).unwrap_or_default(), items.iter().map(|&it| self.schema.item(it)))
            }
            Underlying::Select(select) if !object.is_instance_of::<Handle>() => {
                let advice = "; a value in a select names its type: `create_entity(TYPE, value)`";
                if select.types.is_empty() { String::new() } else { advice.to_owned() }
            }
            Underlying::Select(_) => String::new(),
            Underlying::Concrete(under) => format!("; that is {}", self.schema.type_text(under)),
        }
    }
}

fn text<'o>(object: &'o Object<'_>) -> Option<&'o str> {
    object.cast::<PyString>().ok()?.to_str().ok()
}

fn simple(object: &Object<'_>, ty: &Type) -> Option<OwnedValue> {
    match ty {
        Type::Logical if text(object) == Some(UNKNOWN) => {
            Some(OwnedValue::Logical(Logical::Unknown))
        }
        Type::Boolean | Type::Logical => {
            Some(OwnedValue::Logical(object.extract::<bool>().ok()?.into()))
        }
        Type::Integer => object.extract().ok().map(OwnedValue::Integer),
        Type::Real | Type::Number => {
            object.extract().ok().filter(|it: &f64| it.is_finite()).map(OwnedValue::Real)
        }
        Type::String(_) => text(object).map(OwnedValue::from),
        Type::Binary(_) => {
            let bits = text(object)?.chars().map(|bit| Some(bit.to_digit(2)? == 1));
            Some(OwnedValue::Binary(Binary(bits.collect::<Option<_>>()?)))
        }
        _ => None,
    }
}
