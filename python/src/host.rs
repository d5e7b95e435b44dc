//! The one set of schemas of this process, and calls that let other Python threads run.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;

use express_toolkit::runtime::files::Files;
use express_toolkit::{Host, Schemas, System};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::error::{Result, with_keywords};
use crate::lock;

/// What the toolkit has said, on any of its threads, and Python has not yet heard.
static NOTICES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// This machine, on which the program is this library and not the interpreter that loaded it.
struct Library(PathBuf);

impl Host for Library {
    fn files(&self) -> &dyn Files {
        System.files()
    }

    fn download(&self, url: &str) -> io::Result<Vec<u8>> {
        System.download(url)
    }

    fn build_id(&self) -> Option<String> {
        System::build_id_of(&self.0)
    }
}

fn schemas(py: Python<'_>) -> PyResult<&Schemas> {
    static SCHEMAS: PyOnceLock<Schemas> = PyOnceLock::new();
    SCHEMAS.get_or_try_init(py, || {
        let path = py.import("expressc._native")?.getattr("__file__")?.extract()?;
        Ok(Schemas::standard_on(Library(path)).on_notice(|notice| notify(&notice.message)))
    })
}

/// Has the running call end with a warning.
pub fn notify(message: &str) {
    lock(&NOTICES).push(with_keywords(message));
}

/// Runs `work` without the GIL. What the toolkit said meanwhile becomes warnings.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Schemas) -> express_toolkit::Result<T> + Send,
) -> Result<T> {
    let schemas = schemas(py)?;
    let result = py.detach(|| work(schemas));
    let notices = std::mem::take(&mut *lock(&NOTICES));
    for message in notices {
        py.import("expressc.errors")?.call_method1("warn", (message,))?;
    }
    Ok(result?)
}

/// Writes a file, which keeps its old content unless all goes well.
#[pyfunction]
pub fn save(py: Python<'_>, path: PathBuf, content: &[u8]) -> Result<()> {
    detached(py, |schemas| express_toolkit::internal::save(schemas, &path, content))
}

/// Runs the command line, and returns its exit status.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>) -> Result<u8> {
    detached(py, |schemas| {
        let arguments = ["expressc".into()].into_iter().chain(arguments);
        let status = expressc::main(arguments, schemas.clone());
        // Only a Rust program does this by itself when it ends, and it drops a failure too.
        _ = io::stdout().flush();
        Ok(status)
    })
}
