//! Equality, order and hashes of instances and typed values.

use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::Object;
use crate::error::Result;
use crate::instance::Handle;

pub fn compare<'py>(own: &Handle, other: &Object<'py>, operator: CompareOp) -> Result<Object<'py>> {
    let py = other.py();
    match (other.cast::<Handle>().map(Bound::get), operator) {
        (Ok(other), CompareOp::Eq) => Ok(is_equal(py, own, other)?.into_bound_py_any(py)?),
        (Ok(other), CompareOp::Ne) => Ok((!is_equal(py, own, other)?).into_bound_py_any(py)?),
        (Ok(other), _) => Ok(sort_key(py, own)?.rich_compare(sort_key(py, other)?, operator)?),
        (Err(_), _) => match own.typed_value() {
            Some(value) => Ok(value.get(own.file.bind(py))?.rich_compare(other, operator)?),
            None => Ok(py.NotImplemented().into_bound(py)),
        },
    }
}

/// In one file an instance equals only itself. Between files, and for typed values, content counts.
fn is_equal(py: Python<'_>, own: &Handle, other: &Handle) -> Result<bool> {
    Ok(match (own.typed_value(), other.typed_value()) {
        (Some(a), Some(b)) => {
            a.name == b.name && a.get(own.file.bind(py))?.eq(b.get(other.file.bind(py))?)?
        }
        (None, None) if own.is_of(other.file.get()) => own.position() == other.position(),
        (None, None) => {
            let is_alike = own.with_instance(|a| other.with_instance(|b| Ok(a.is_alike(b))));
            // One that has been removed has no content.
            is_alike.unwrap_or(false)
        }
        _ => false,
    })
}

/// The name of its entity, and then its attributes in their order, with an unset one before any value.
fn sort_key<'py>(py: Python<'py>, handle: &Handle) -> Result<Bound<'py, PyList>> {
    let key = PyList::empty(py);
    handle.view(|view| {
        key.append(if handle.typed_value().is_none() { view.name() } else { "".into() })?;
        for slot in 0..view.len() {
            let value = view.slot(handle.file.bind(py), slot)?;
            key.append((!value.is_none(), value))?;
        }
        Ok(key)
    })
}

/// An instance's hash outlasts edits, so a set keeps the instances of two files apart.
pub fn hash(py: Python<'_>, handle: &Handle) -> Result<isize> {
    match handle.position() {
        Some(position) => Ok(((handle.file.get().serial << 32) + position as u64) as isize),
        None => handle.view(|view| Ok(view.slot(handle.file.bind(py), 0)?.hash()?)),
    }
}
