//! `get_info`.

use pyo3::exceptions::PyRecursionError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::Object;
use crate::error::Result;
use crate::instance::Handle;

/// How many instances and aggregates a recursive call may stand in. A cycle never ends.
const MOST_DEPTH: usize = 200;

/// The arguments of a call.
pub struct Info<'py> {
    pub include_identifier: bool,
    pub recursive: bool,
    /// What makes the result from its pairs, unless that is `dict`.
    pub return_type: Option<Object<'py>>,
    /// The names to leave out.
    pub ignore: Option<Object<'py>>,
}

impl<'py> Info<'py> {
    pub fn of(&self, py: Python<'py>, handle: &Handle, depth: usize) -> Result<Object<'py>> {
        let info = PyDict::new(py);
        handle.view(|view| {
            let identify = |has_id: bool| {
                if self.include_identifier && has_id {
                    info.set_item(intern!(py, "id"), handle.id())?;
                }
                info.set_item(intern!(py, "type"), view.name())
            };
            if !self.names_it_last() {
                identify(true)?;
            }
            for (slot, name) in view.slot_names().into_iter().enumerate() {
                if self.ignore.as_ref().map_or(Ok(false), |ignored| ignored.contains(&name))? {
                    continue;
                }
                let value = view.slot(handle.file.bind(py), slot)?;
                let value = if self.recursive { self.expanded(value, depth + 1)? } else { value };
                let is_taken = name == "id" || name == "type";
                info.set_item(if is_taken { name + "_" } else { name }, value)?;
            }
            if self.names_it_last() {
                identify(handle.typed_value().is_none())?;
            }
            Ok(())
        })?;
        match &self.return_type {
            Some(make) => Ok(make.call1((info.items(),))?),
            None => Ok(info.into_any()),
        }
    }

    /// In a plain recursive call, IfcOpenShell puts `id` and `type` last, and a typed value has no id.
    fn names_it_last(&self) -> bool {
        self.recursive && self.return_type.is_none() && self.ignore.is_none()
    }

    fn expanded(&self, value: Object<'py>, depth: usize) -> Result<Object<'py>> {
        let py = value.py();
        if depth > MOST_DEPTH {
            let message = format!("the references form a cycle, or go over {MOST_DEPTH} deep");
            Err(PyRecursionError::new_err(message).into())
        } else if let Ok(handle) = value.cast::<Handle>() {
            // What is shared is expanded each time, which can take long enough for a Ctrl-C.
            py.check_signals()?;
            self.of(py, handle.get(), depth)
        } else if let Ok(members) = value.cast::<PyTuple>() {
            let members = members.iter().map(|it| self.expanded(it, depth + 1));
            Ok(PyTuple::new(py, members.collect::<Result<Vec<_>>>()?)?.into_any())
        } else {
            Ok(value)
        }
    }
}
