//! `expressc._native`: Python's view of the toolkit. The package around it is in `../expressc`.
//!
//! The code here only turns Python's objects into the toolkit's and back.

mod arguments;
mod assign;
mod checks;
mod compare;
mod create;
mod error;
mod file;
mod helpers;
mod host;
mod info;
mod instance;
mod members;
mod order;
mod read;
mod schema;
mod show;
mod storage;
mod typed_value;
mod view;

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

/// A schema's tables.
type Dictionary = &'static express_toolkit::runtime::Schema;

/// Any Python object.
type Object<'py> = Bound<'py, PyAny>;

/// No Python code may run under a lock: it could wait for the GIL, whose holder waits for the lock.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::checks::{NativeReport, check_concepts, validate};
    #[pymodule_export]
    use crate::compare::{diff, migrate};
    #[pymodule_export]
    use crate::file::File;
    #[pymodule_export]
    use crate::helpers::{
        calculate_unit_scale, compress, expand, get_aggregate, get_container, get_decomposition,
        get_material, get_materials, get_predefined_type, get_pset, get_psets, get_type, new,
        placement_rows, split,
    };
    #[pymodule_export]
    use crate::host::{main, save};
    #[pymodule_export]
    use crate::instance::Handle;
    #[pymodule_export]
    use crate::schema::{Schema, is_instance};
    #[pymodule_export]
    use crate::storage::{empty, read, write};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
