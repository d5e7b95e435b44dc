//! A model. `expressc.file` is its subclass in Python.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use express_toolkit::ifc::{GlobalIds, compat};
use express_toolkit::internal::count;
use express_toolkit::runtime::dictionary::Type;
use express_toolkit::runtime::{Copies, Store};
use express_toolkit::{Model, ModelFormat, Output};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PySet, PyString, PyTuple};

use crate::arguments::truth;
use crate::error::{Error, Result};
use crate::host::detached;
use crate::instance::Handle;
use crate::read::{Reader, instance};
use crate::schema::Declaration;
use crate::view::View;
use crate::{Dictionary, Object, assign, create, lock};

/// A model on its way into a [`File`].
#[pyclass(frozen, module = "expressc._native")]
pub struct Contents(Mutex<Option<Model>>);

impl From<Model> for Contents {
    fn from(model: Model) -> Self {
        Self(Mutex::new(Some(model)))
    }
}

/// Readers work on a snapshot and hold no lock. An edit that finds a snapshot in use, as by a
/// validation on another thread, first makes a copy of the model.
#[pyclass(frozen, subclass, module = "expressc._native")]
pub struct File {
    pub dictionary: Dictionary,
    /// No other file of this process has the same.
    pub serial: u64,
    model: Mutex<Arc<Model>>,
    /// What has been added from each other file, by its serial.
    copies: Mutex<HashMap<u64, Copies>>,
    /// How often each attribute that can hold typed values was assigned, by instance and position.
    assignments: Mutex<HashMap<(usize, usize), u64>>,
}

impl File {
    /// A new `expressc.file`.
    pub fn wrap(py: Python<'_>, model: Model) -> PyResult<Bound<'_, Self>> {
        let file = py.import("expressc.model")?.call_method1("wrap", (Contents::from(model),))?;
        Ok(file.cast_into()?)
    }

    /// The model as it is now. Drop it before an edit.
    pub fn snapshot(&self) -> Arc<Model> {
        lock(&self.model).clone()
    }

    /// `change` runs under a lock.
    pub fn edit<T>(&self, change: impl FnOnce(&mut Store) -> Result<T>) -> Result<T> {
        let mut shared = lock(&self.model);
        if let Some(model) = Arc::get_mut(&mut shared) {
            return change(model.store_mut());
        }
        let mut copy = shared.duplicate();
        let result = change(copy.store_mut());
        *shared = Arc::new(copy);
        result
    }

    pub fn assignments(&self, position: usize, slot: usize) -> u64 {
        lock(&self.assignments).get(&(position, slot)).copied().unwrap_or(0)
    }

    /// Parts the attribute from the typed values that were read from it or assigned to it.
    pub fn count_assignment(&self, position: usize, slot: usize) {
        *lock(&self.assignments).entry((position, slot)).or_default() += 1;
    }

    fn ensure_has(&self, handle: &Handle) -> Result<()> {
        match handle.is_of(self) {
            true => Ok(()),
            false => Err(Error::wrong_value(format!("{} is of another file", handle.label()))),
        }
    }
}

#[pymethods]
impl File {
    #[new]
    fn new(contents: &Contents) -> Result<Self> {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let model = lock(&contents.0).take();
        let model = model.ok_or_else(|| Error::other("these contents are in a file".into()))?;
        Ok(Self {
            dictionary: model.schema().dictionary(),
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            model: Mutex::new(Arc::new(model)),
            copies: Mutex::default(),
            assignments: Mutex::default(),
        })
    }

    /// The name of its schema, without an addendum: `IFC4X3`.
    #[getter]
    fn schema(&self) -> &str {
        compat::release_name(self.dictionary)
    }

    /// The whole name of its schema: `IFC4X3_ADD2`.
    #[getter]
    fn schema_identifier(&self) -> &str {
        self.dictionary.name()
    }

    /// The numbers of IFC's release, minor release, addendum and corrigendum.
    #[getter]
    fn schema_version(&self) -> Option<(u32, u32, u32, u32)> {
        compat::version(self.dictionary).map(Into::into)
    }

    /// A sentence that says so, if its header names another schema or edition than it was read by.
    #[getter]
    fn note(&self) -> Option<String> {
        self.snapshot().note().map(str::to_owned)
    }

    /// The instance with this id.
    fn by_id<'py>(slf: &Bound<'py, Self>, id: &Object<'py>) -> Result<Object<'py>> {
        Self::__getitem__(slf, id)
    }

    /// The instance with this GlobalId.
    fn by_guid<'py>(slf: &Bound<'py, Self>, guid: &Object<'py>) -> Result<Object<'py>> {
        Self::__getitem__(slf, guid)
    }

    fn __getitem__<'py>(slf: &Bound<'py, Self>, key: &Object<'py>) -> Result<Object<'py>> {
        let model = slf.get().snapshot();
        let found = match key.cast::<PyString>() {
            Ok(global_id) => model.store().by_global_id(global_id.to_str()?),
            Err(_) => {
                key.extract::<i128>()?.try_into().ok().and_then(|it| model.store().instance(it))
            }
        };
        let missing = || Error::not_found(format!("{} has no instance {key:?}", model.name()));
        instance(slf, found.ok_or_else(missing)?)
    }

    /// The instances of an entity: a tuple for its name, or a list for its generated class.
    #[pyo3(signature = (r#type, include_subtypes=true))]
    fn by_type<'py>(
        slf: &Bound<'py, Self>,
        r#type: &Object<'py>,
        #[pyo3(from_py_with = truth)] include_subtypes: bool,
    ) -> Result<Object<'py>> {
        let declaration = Declaration::find(slf.get().dictionary, r#type)?;
        let model = slf.get().snapshot();
        let found = match declaration {
            Declaration::Entity(id) => model.store().instances_by_entity(id, include_subtypes),
            Declaration::Type(_) => Vec::new(),
        };
        let found = found.into_iter().map(|it| Handle::of_instance(slf, it));
        Ok(match r#type.is_instance_of::<PyString>() {
            true => PyTuple::new(slf.py(), found)?.into_any(),
            false => PyList::new(slf.py(), found)?.into_any(),
        })
    }

    /// The set of the instances that refer to `inst`. With `allow_duplicate`, a tuple that has one
    /// for each reference; `with_attribute_indices` pairs each with the attribute's position.
    #[pyo3(signature = (inst, allow_duplicate=false, with_attribute_indices=false))]
    fn get_inverse<'py>(
        slf: &Bound<'py, Self>,
        inst: &Handle,
        #[pyo3(from_py_with = truth)] allow_duplicate: bool,
        #[pyo3(from_py_with = truth)] with_attribute_indices: bool,
    ) -> Result<Object<'py>> {
        slf.get().ensure_has(inst)?;
        let (py, handle) = (slf.py(), |it| Handle::of_instance(slf, it));
        let model = slf.get().snapshot();
        let target = inst.instance_in(model.store())?;
        if with_attribute_indices && !allow_duplicate {
            Err(PyValueError::new_err("with_attribute_indices needs allow_duplicate").into())
        } else if with_attribute_indices {
            let pairs = target.references_to_it().into_iter().map(|(it, slot)| (handle(it), slot));
            Ok(PyList::new(py, pairs)?.into_any())
        } else if allow_duplicate {
            let referrers = target.references_to_it().into_iter().map(|(it, _)| handle(it));
            Ok(PyTuple::new(py, referrers)?.into_any())
        } else {
            Ok(PySet::new(py, target.referrers().into_iter().map(handle))?.into_any())
        }
    }

    /// How many references there are to `inst`.
    fn get_total_inverses(&self, inst: &Handle) -> Result<usize> {
        self.ensure_has(inst)?;
        inst.with_instance(|target| Ok(target.references_to_it().len()))
    }

    /// `inst`, and the instances and typed values that it leads to in at most `max_levels` steps.
    #[pyo3(signature = (inst, max_levels=None, breadth_first=false))]
    fn traverse<'py>(
        &self,
        inst: &Bound<'py, Handle>,
        max_levels: Option<i64>,
        #[pyo3(from_py_with = truth)] breadth_first: bool,
    ) -> Result<Bound<'py, PyTuple>> {
        let steps = max_levels.and_then(|it| usize::try_from(it).ok()).filter(|&it| it > 0);
        let file = inst.get().file.bind(inst.py());
        let mut found = vec![inst.clone().into_any()];
        inst.get().view(|view| {
            let View::Instance(root) = view else { return Ok(()) };
            let mut leaves = root.reachable(steps.unwrap_or(usize::MAX));
            if breadth_first {
                leaves.sort_by_key(|&(_, level)| level);
            }
            for (leaf, _) in leaves {
                found.push(Reader::leaf(file, leaf)?);
            }
            Ok(())
        })?;
        Ok(PyTuple::new(inst.py(), found)?)
    }

    /// Adds an instance of an entity, or makes a value that names its type.
    #[pyo3(signature = (r#type, *args, **kwargs))]
    fn create_entity<'py>(
        slf: &Bound<'py, Self>,
        r#type: &Object<'py>,
        args: &Bound<'py, PyTuple>,
        kwargs: Option<&Bound<'py, PyDict>>,
    ) -> Result<Handle> {
        create::create(slf, Declaration::find(slf.get().dictionary, r#type)?, args, kwargs)
    }

    /// Copies an instance of another file with all that it refers to, each thing only once.
    fn add<'py>(slf: &Bound<'py, Self>, inst: &Bound<'py, Handle>) -> Result<Object<'py>> {
        let (own, source) = (slf.get(), inst.get());
        if source.is_of(own) || source.typed_value().is_some() {
            return source.view(|_| Ok(inst.clone().into_any()));
        }
        let copy = source.with_instance(|original| {
            own.edit(|store| {
                let mut copies = lock(&own.copies);
                let copies = copies.entry(source.file.get().serial).or_default();
                let id = compat::add(store, original, copies)?;
                Handle::of_id(slf, store, id)
            })
        })?;
        Ok(Bound::new(slf.py(), copy)?.into_any())
    }

    /// Removes `inst`. A list that holds it loses the member, and an attribute that is it is unset.
    fn remove(&self, inst: &Handle) -> Result<()> {
        self.ensure_has(inst)?;
        self.edit(|store| Ok(store.remove_and_unlink(inst.id_in(store)?)?))
    }

    /// The text of its Part 21 file.
    fn to_string(&self, py: Python<'_>) -> Result<String> {
        let (model, mut text) = (self.snapshot(), Vec::new());
        detached(py, |_| model.write(Output::stream(&mut text, ModelFormat::Part21)))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    fn _header_value<'py>(slf: &Bound<'py, Self>, name: &str) -> Result<Object<'py>> {
        let model = slf.get().snapshot();
        Reader::new(slf, &Type::Generic).value(model.store().header(name)?)
    }

    fn _set_header_value(
        slf: &Bound<'_, Self>,
        name: &str,
        value: &Object<'_>,
        is_list: bool,
    ) -> Result<()> {
        let value = assign::header_value(slf, name, value, is_list)?;
        slf.get().edit(|store| Ok(store.set_header(name, value)?))
    }

    fn __len__(&self) -> usize {
        self.snapshot().store().len()
    }

    /// `if model:` asks whether there is one, and not whether it has instances.
    fn __bool__(&self) -> bool {
        true
    }

    fn __contains__(&self, object: &Object<'_>) -> bool {
        let handle = object.cast::<Handle>().map(Bound::get);
        handle.is_ok_and(|it| it.is_of(self) && it.with_instance(|_| Ok(())).is_ok())
    }

    fn __iter__(slf: Bound<'_, Self>) -> Instances {
        let positions = 0..slf.get().snapshot().store().positions();
        Instances { file: slf.unbind(), positions }
    }

    fn __repr__(&self) -> String {
        let model = self.snapshot();
        let (name, instances) = (model.name(), count(model.store().len(), "instance"));
        format!("<expressc.file {name}: {}, {instances}>", self.dictionary.name())
    }
}

/// The instances that a file had when the loop began, except those that are removed before their turn.
#[pyclass(module = "expressc._native")]
struct Instances {
    file: Py<File>,
    positions: std::ops::Range<usize>,
}

#[pymethods]
impl Instances {
    fn __iter__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }

    fn __next__(&mut self, py: Python<'_>) -> Option<Handle> {
        let model = self.file.get().snapshot();
        let next = self.positions.find_map(|position| model.store().at(position))?;
        Some(Handle::of_instance(self.file.bind(py), next))
    }
}
