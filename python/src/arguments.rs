//! Arguments that take more than one Python type.

use pyo3::prelude::*;

/// `"a"` stands for `["a"]`.
pub struct Several<T>(Vec<T>);

impl<T> Default for Several<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for Several<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Several<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(one) = object.extract::<T>() {
            return Ok(Self(vec![one]));
        }
        let members = object.try_iter()?.map(|member| member?.extract::<T>().map_err(Into::into));
        members.collect::<PyResult<_>>().map(Self)
    }
}

/// A flag, which scripts also give as 0, 1 or `None`.
pub fn truth(object: &crate::Object<'_>) -> PyResult<bool> {
    object.is_truthy()
}
