//! `entity_instance`: the one class of all instances and typed values.

use std::borrow::Cow;

use express_toolkit::internal::{PYTHON_METHODS, python_attribute};
use express_toolkit::runtime::{Instance, Store};
use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};

use crate::arguments::truth;
use crate::assign::{self, ensure_targets_exist};
use crate::error::{Error, Result};
use crate::file::File;
use crate::info::Info;
use crate::members::{Members, levels};
use crate::typed_value::TypedValue;
use crate::view::View;
use crate::{Dictionary, Object, order, show};

/// An instance of an entity, or a value that names its type.
#[pyclass(frozen, weakref, name = "entity_instance", module = "expressc")]
pub struct Handle {
    /// The file that it is of.
    #[pyo3(get)]
    pub file: Py<File>,
    target: Target,
}

enum Target {
    /// A position is never used again, so a handle can outlive its instance.
    Instance {
        position: usize,
        id: u64,
    },
    Value(Box<TypedValue>),
}

impl Handle {
    pub fn of_instance(file: &Bound<'_, File>, instance: Instance<'_>) -> Self {
        let target = Target::Instance { position: instance.position(), id: instance.id() };
        Self { file: file.clone().unbind(), target }
    }

    pub fn of_id(file: &Bound<'_, File>, store: &Store, id: u64) -> Result<Self> {
        Ok(Self::of_instance(file, store.instance(id).ok_or_else(|| removed(id))?))
    }

    pub fn of_value(file: &Bound<'_, File>, value: TypedValue) -> Self {
        Self { file: file.clone().unbind(), target: Target::Value(Box::new(value)) }
    }

    pub fn schema(&self) -> Dictionary {
        self.file.get().dictionary
    }

    pub fn is_of(&self, file: &File) -> bool {
        self.file.get().serial == file.serial
    }

    pub fn typed_value(&self) -> Option<&TypedValue> {
        match &self.target {
            Target::Instance { .. } => None,
            Target::Value(value) => Some(value),
        }
    }

    pub fn position(&self) -> Option<usize> {
        match self.target {
            Target::Instance { position, .. } => Some(position),
            Target::Value(_) => None,
        }
    }

    /// What messages call it.
    pub fn label(&self) -> String {
        self.typed_value().map_or_else(|| format!("#{}", self.id()), |it| it.name.to_string())
    }

    /// `store` is that of its file.
    pub fn instance_in<'m>(&self, store: &'m Store) -> Result<Instance<'m>> {
        match self.position() {
            Some(position) => store.at(position).ok_or_else(|| removed(self.id())),
            None => {
                Err(Error::wrong_value(format!("{} is a value, not an instance", self.label())))
            }
        }
    }

    /// The id by which an edit can name it. A faulty file may have given that to two instances.
    pub fn id_in(&self, store: &Store) -> Result<u64> {
        let (instance, id) = (self.instance_in(store)?, self.id());
        match store.instance(id) == Some(instance) {
            true => Ok(id),
            false => Err(Error::wrong_value(format!("#{id} stands for an earlier instance"))),
        }
    }

    pub fn with_instance<T>(&self, read: impl FnOnce(Instance<'_>) -> Result<T>) -> Result<T> {
        read(self.instance_in(self.file.get().snapshot().store())?)
    }

    pub fn view<T>(&self, read: impl FnOnce(View<'_>) -> Result<T>) -> Result<T> {
        match self.typed_value() {
            Some(value) => read(View::Value(value)),
            None => self.with_instance(|instance| read(View::Instance(instance))),
        }
    }
}

fn removed(id: u64) -> Error {
    Error::not_found(format!("#{id} has been removed from its file"))
}

#[pymethods]
impl Handle {
    /// The number after `#`; 0 for a typed value.
    pub fn id(&self) -> u64 {
        match self.target {
            Target::Instance { id, .. } => id,
            Target::Value(_) => 0,
        }
    }

    /// The name of its entity, and after `True` that of its schema too. Given a name, whether it
    /// is of that entity or of a subtype.
    #[pyo3(signature = (what=None, /))]
    fn is_a<'py>(&self, py: Python<'py>, what: Option<&Object<'py>>) -> Result<Object<'py>> {
        self.view(|view| {
            Ok(match what.map(|it| (it, it.cast::<PyString>())) {
                Some((_, Ok(name))) => view.is_a(name.to_str()?).into_bound_py_any(py),
                Some((with_schema, Err(_))) if with_schema.extract::<bool>()? => {
                    format!("{}.{}", self.schema().name(), view.name()).into_bound_py_any(py)
                }
                _ => view.name().into_bound_py_any(py),
            }?)
        })
    }

    /// Whether it is an instance of an entity, and not a typed value.
    fn is_entity(&self) -> bool {
        self.typed_value().is_none()
    }

    /// Its `id`, its `type` and the attributes in its row, by name.
    #[pyo3(signature = (include_identifier=true, recursive=false, return_type=None, ignore=None))]
    fn get_info<'py>(
        &self,
        py: Python<'py>,
        #[pyo3(from_py_with = truth)] include_identifier: bool,
        #[pyo3(from_py_with = truth)] recursive: bool,
        return_type: Option<Object<'py>>,
        ignore: Option<Object<'py>>,
    ) -> Result<Object<'py>> {
        let return_type = return_type.filter(|it| !it.is(py.get_type::<PyDict>()));
        let ignore = ignore.filter(|names| !matches!(names.is_empty(), Ok(true)));
        Info { include_identifier, recursive, return_type, ignore }.of(py, self, 0)
    }

    /// The names of the attributes in its row.
    fn get_attribute_names<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyTuple>> {
        Ok(PyTuple::new(py, self.view(|view| Ok(view.slot_names()))?)?)
    }

    /// The names of its inverse attributes.
    fn get_inverse_attribute_names<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyTuple>> {
        let names = self.view(|view| match view {
            View::Instance(instance) => Ok(Members::of(instance).inverse_names().collect()),
            View::Value(_) => Ok(Vec::new()),
        });
        Ok(PyTuple::new(py, names?)?)
    }

    /// The name of the attribute at a position.
    fn attribute_name(&self, index: &Object<'_>) -> Result<Cow<'static, str>> {
        self.view(|view| {
            Ok(view.slot_names().get(view.slot_of(index)?).cloned().unwrap_or_default())
        })
    }

    /// The kind of value at a position or a name, such as `STRING` or `AGGREGATE OF DOUBLE`.
    fn attribute_type(&self, key: &Object<'_>) -> Result<String> {
        self.view(|view| Ok(show::kind(self.schema(), view.slot_type(view.slot_of(key)?))))
    }

    /// Its text in a Part 21 file, or without `valid_spf`, its `repr`.
    #[pyo3(signature = (valid_spf=true))]
    fn to_string(&self, valid_spf: bool) -> Result<String> {
        self.view(|view| match view {
            _ if !valid_spf => Ok(show::repr(view)),
            View::Instance(instance) => Ok(instance.to_part21()),
            View::Value(value) => Ok(value.whole().to_part21(self.schema())?),
        })
    }

    /// Attributes are looked for first: reaching `__getattr__` costs an exception.
    fn __getattribute__<'py>(
        slf: &Bound<'py, Self>,
        name: &Bound<'py, PyString>,
    ) -> Result<Object<'py>> {
        static ORDINARY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, handle, text) = (slf.py(), slf.get(), name.to_str()?);
        if !text.starts_with('_') && !PYTHON_METHODS.contains(&text) {
            return handle.view(|view| view.attribute(handle.file.bind(py), text));
        }
        let ordinary = ORDINARY.get_or_try_init(py, || {
            py.get_type::<PyAny>().getattr("__getattribute__").map(Bound::unbind)
        })?;
        Ok(ordinary.bind(py).call1((slf, name))?)
    }

    /// PyO3 drops the `AttributeError` of a miss and calls this, which gives it again.
    fn __getattr__<'py>(&self, py: Python<'py>, name: &str) -> Result<Object<'py>> {
        if name.starts_with('_') {
            return Err(Error::no_attribute(format!("{} has no attribute {name:?}", self.label())));
        }
        self.view(|view| view.attribute(self.file.bind(py), name))
    }

    /// A script may keep instances in an attribute of their own file.
    fn __traverse__(&self, visit: PyVisit<'_>) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.file)
    }

    fn __setattr__(&self, name: &Object<'_>, value: &Object<'_>) -> Result<()> {
        self.__setitem__(name, value)
    }

    fn __getitem__<'py>(&self, key: &Object<'py>) -> Result<Object<'py>> {
        let file = self.file.bind(key.py());
        self.view(|view| match key.cast::<PyString>() {
            Ok(name) => view.attribute(file, name.to_str()?),
            Err(_) => view.slot(file, view.slot_of(key)?),
        })
    }

    fn __setitem__(&self, key: &Object<'_>, object: &Object<'_>) -> Result<()> {
        let file = self.file.bind(key.py());
        let slot = self.view(|view| view.slot_of(key))?;
        if let Some(value) = self.typed_value() {
            return value.set(file, object);
        }
        let schema = self.schema();
        let (position, id) = self.with_instance(|it| {
            let unknown = || Error::wrong_value(format!("{it:?} is of no entity of its schema"));
            Ok((it.position(), *it.layout().1.get(slot).ok_or_else(unknown)?))
        })?;
        let (value, typed_values) = assign::attribute(file, id, object)?;
        file.get().edit(|store| {
            ensure_targets_exist(store, &value)?;
            Ok(store.set_at(position, id, value)?)
        })?;
        if levels(schema, schema.stored_type(id)).any(|it| schema.as_select(it).is_some()) {
            file.get().count_assignment(position, slot);
        }
        typed_values.note_places(file, position, slot);
        Ok(())
    }

    fn __len__(&self) -> Result<usize> {
        self.view(|view| Ok(view.len()))
    }

    fn __bool__(&self) -> bool {
        true
    }

    fn __dir__(&self) -> Result<Vec<Cow<'static, str>>> {
        let mut names = self.view(|view| match view {
            View::Instance(it) => Ok(Members::of(it).all_names().map(python_attribute).collect()),
            View::Value(_) => Ok(view.slot_names()),
        })?;
        names.extend(PYTHON_METHODS.map(Cow::Borrowed));
        names.sort();
        names.dedup();
        Ok(names)
    }

    fn __richcmp__<'py>(&self, other: &Object<'py>, operator: CompareOp) -> Result<Object<'py>> {
        order::compare(self, other, operator)
    }

    fn __hash__(&self, py: Python<'_>) -> Result<isize> {
        order::hash(py, self)
    }

    fn __repr__(&self) -> String {
        let text = self.view(|view| Ok(show::repr(view)));
        text.unwrap_or_else(|_| format!("<#{}, removed>", self.id()))
    }
}
