//! The functions of `expressc.util` and `expressc.guid`.

use express_toolkit::ifc::compat::{self, Answer, SetQuery};
use express_toolkit::ifc::{GlobalId, Uuid};
use express_toolkit::runtime::Instance;
use express_toolkit::runtime::dictionary::Type;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PySet};

use crate::Object;
use crate::arguments::truth;
use crate::error::{Error, Result};
use crate::file::File;
use crate::instance::Handle;
use crate::read::{self, Reader};

fn converted<'py>(file: &Bound<'py, File>, answer: Answer<'_>) -> Result<Object<'py>> {
    let py = file.py();
    match answer {
        Answer::Id(id) => Ok(id.into_bound_py_any(py)?),
        Answer::Name(name) => Ok(name.into_bound_py_any(py)?),
        Answer::Value(value) => Reader::new(file, &Type::Generic).value(value),
        Answer::Attribute(owner, slot) => read::slot(file, owner, slot),
        Answer::List(members) => {
            let members = members.into_iter().map(|it| converted(file, it));
            Ok(PyList::new(py, members.collect::<Result<Vec<_>>>()?)?.into_any())
        }
        Answer::Map(entries) => {
            let map = PyDict::new(py);
            for (key, value) in entries {
                map.set_item(key, converted(file, value)?)?;
            }
            Ok(map.into_any())
        }
    }
}

/// What `find` gives for the instance of `element`.
fn related(
    element: &Bound<'_, Handle>,
    find: impl FnOnce(Instance<'_>) -> Result<Option<Instance<'_>>>,
) -> Result<Option<Handle>> {
    let file = element.get().file.bind(element.py());
    element.get().with_instance(|it| Ok(find(it)?.map(|found| Handle::of_instance(file, found))))
}

fn query(psets_only: bool, qtos_only: bool, inherits: bool, is_verbose: bool) -> SetQuery {
    SetQuery { wants_properties: !qtos_only, wants_quantities: !psets_only, inherits, is_verbose }
}

/// The values of each property and quantity set, by the set's name. The key `id` has the set's id.
#[pyfunction]
#[pyo3(signature = (element, psets_only=false, qtos_only=false, should_inherit=true, verbose=false))]
pub fn get_psets<'py>(
    element: &Bound<'py, Handle>,
    #[pyo3(from_py_with = truth)] psets_only: bool,
    #[pyo3(from_py_with = truth)] qtos_only: bool,
    #[pyo3(from_py_with = truth)] should_inherit: bool,
    #[pyo3(from_py_with = truth)] verbose: bool,
) -> Result<Object<'py>> {
    let query = query(psets_only, qtos_only, should_inherit, verbose);
    let file = element.get().file.bind(element.py());
    element.get().with_instance(|it| converted(file, query.sets(it)?))
}

/// The values of the set called `name`, or only that of `prop`; `None` if there is none.
#[pyfunction]
#[pyo3(signature = (element, name, prop=None, psets_only=false, qtos_only=false, should_inherit=true, verbose=false))]
pub fn get_pset<'py>(
    element: &Bound<'py, Handle>,
    name: Option<&str>,
    prop: Option<&str>,
    #[pyo3(from_py_with = truth)] psets_only: bool,
    #[pyo3(from_py_with = truth)] qtos_only: bool,
    #[pyo3(from_py_with = truth)] should_inherit: bool,
    #[pyo3(from_py_with = truth)] verbose: bool,
) -> Result<Object<'py>> {
    let query = query(psets_only, qtos_only, should_inherit, verbose);
    let file = element.get().file.bind(element.py());
    element.get().with_instance(|it| match prop.filter(|prop| !prop.is_empty()) {
        Some(prop) => converted(file, query.value(it, name, prop)?),
        None => converted(file, query.set(it, name)?),
    })
}

/// The type of an occurrence. A type is its own.
#[pyfunction]
pub fn get_type(element: &Bound<'_, Handle>) -> Result<Option<Handle>> {
    related(element, |it| Ok(compat::type_of(it)))
}

/// The predefined type of its type, or else its own. What the user defined stands for USERDEFINED.
#[pyfunction]
pub fn get_predefined_type(element: &Handle) -> Result<Option<String>> {
    element.with_instance(|it| Ok(compat::predefined_type(it).map(str::to_owned)))
}

/// The material, set, list or usage of an element, or else that of its type.
#[pyfunction]
#[pyo3(signature = (element, should_skip_usage=false, should_inherit=true))]
pub fn get_material(
    element: &Bound<'_, Handle>,
    #[pyo3(from_py_with = truth)] should_skip_usage: bool,
    #[pyo3(from_py_with = truth)] should_inherit: bool,
) -> Result<Option<Handle>> {
    related(element, |it| Ok(compat::material(it, should_skip_usage, should_inherit)))
}

/// The material of each layer, profile or constituent of an element. A layer of air may have `None`.
#[pyfunction]
#[pyo3(signature = (element, should_inherit=true))]
pub fn get_materials(
    element: &Bound<'_, Handle>,
    #[pyo3(from_py_with = truth)] should_inherit: bool,
) -> Result<Vec<Option<Handle>>> {
    let file = element.get().file.bind(element.py());
    element.get().with_instance(|it| {
        let materials = compat::materials(it, should_inherit).into_iter();
        Ok(materials.map(|material| Some(Handle::of_instance(file, material?))).collect())
    })
}

/// The spatial element that contains an element, or a thing that the element is part of. With an
/// `ifc_class`, the nearest one of that entity.
#[pyfunction]
#[pyo3(signature = (element, should_get_direct=false, ifc_class=None))]
pub fn get_container(
    element: &Bound<'_, Handle>,
    #[pyo3(from_py_with = truth)] should_get_direct: bool,
    ifc_class: Option<&str>,
) -> Result<Option<Handle>> {
    let entity = ifc_class.filter(|name| !name.is_empty());
    related(element, |it| Ok(compat::container(it, should_get_direct, entity)?))
}

/// What aggregates an element.
#[pyfunction]
pub fn get_aggregate(element: Option<&Bound<'_, Handle>>) -> Result<Option<Handle>> {
    element.map_or(Ok(None), |element| related(element, |it| Ok(compat::aggregate(it))))
}

/// What an element contains, aggregates, nests, or has as an opening or a filling.
#[pyfunction]
#[pyo3(signature = (element, is_recursive=true))]
pub fn get_decomposition<'py>(
    py: Python<'py>,
    element: Option<&Bound<'py, Handle>>,
    #[pyo3(from_py_with = truth)] is_recursive: bool,
) -> Result<Bound<'py, PySet>> {
    let Some(element) = element else { return Ok(PySet::empty(py)?) };
    let file = element.get().file.bind(py);
    element.get().with_instance(|it| {
        let parts = compat::decomposition(it, is_recursive).into_iter();
        Ok(PySet::new(py, parts.map(|part| Handle::of_instance(file, part)))?)
    })
}

/// The project's unit in those of SI without a prefix, or 1 if it has none: 0.001 for millimetres.
#[pyfunction]
#[pyo3(signature = (ifc_file, unit_type="LENGTHUNIT"))]
pub fn calculate_unit_scale<'py>(
    ifc_file: &Bound<'py, File>,
    unit_type: &str,
) -> Result<Object<'py>> {
    Ok(match compat::unit_scale(ifc_file.get().snapshot().store(), unit_type)? {
        Some(scale) => scale.into_bound_py_any(ifc_file.py()),
        None => 1.into_bound_py_any(ifc_file.py()),
    }?)
}

/// The rows of the matrix from the coordinates of a placement to those of the world.
#[pyfunction]
pub fn placement_rows(placement: Option<&Handle>) -> Result<[[f64; 4]; 4]> {
    match placement {
        Some(placement) => placement.with_instance(|it| Ok(compat::placement_matrix(Some(it))?)),
        None => Ok(compat::placement_matrix(None)?),
    }
}

fn parsed_uuid(text: &str) -> Result<Uuid> {
    Uuid::parse_str(text).map_err(|error| Error::wrong_value(format!("{text:?}: {error}")))
}

/// A random GlobalId.
#[pyfunction]
pub fn new() -> String {
    GlobalId::random().to_string()
}

/// The GlobalId of a UUID.
#[pyfunction]
pub fn compress(uuid: &str) -> Result<String> {
    Ok(GlobalId::from(parsed_uuid(uuid)?).to_string())
}

/// The UUID of a GlobalId, as 32 hexadecimal digits.
#[pyfunction]
pub fn expand(guid: &str) -> Result<String> {
    Ok(guid.parse::<GlobalId>()?.to_uuid().simple().to_string())
}

/// A UUID with hyphens between its groups.
#[pyfunction]
pub fn split(uuid: &str) -> Result<String> {
    Ok(parsed_uuid(uuid)?.hyphenated().to_string())
}
