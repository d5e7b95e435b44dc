//! The outside world: files, the network, the clock, randomness and threads.

use std::path::Path;
use std::time::Duration;
use std::{fmt, io};

use express_ifc::Uuid;
use express_runtime::files::{Disk, Files};

/// All that the toolkit asks of the place where it runs.
///
/// [`System`] is this machine. A web page, a sandbox or a test gives [`Schemas::new`](crate::Schemas::new)
/// a host of its own, which needs only [`files`](Self::files).
pub trait Host: Send + Sync {
    /// The file system that every path is looked up in.
    fn files(&self) -> &dyn Files;

    /// What is at `url`. Only the addresses of pinned files are asked for. By default it fails.
    fn download(&self, _url: &str) -> io::Result<Vec<u8>> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "there is no network here"))
    }

    /// The time since 1970, for a new model's header. By default it is zero where there is no clock.
    fn now(&self) -> Duration {
        express_runtime::clock::now()
    }

    /// A random UUID, for [`Model::new_global_id`](crate::Model::new_global_id).
    fn random_uuid(&self) -> Uuid {
        Uuid::new_v4()
    }

    /// How many threads may work at once. Where none can be started, the caller's does the work.
    fn threads(&self) -> usize {
        express_runtime::support::thread_count(0)
    }

    /// Tells this build of the program from every other. Checked schemas are cached only with one.
    fn build_id(&self) -> Option<String> {
        None
    }
}

/// This machine: its disk and its network.
#[derive(Clone, Copy, Debug, Default)]
pub struct System;

impl Host for System {
    fn files(&self) -> &dyn Files {
        &Disk
    }

    fn download(&self, url: &str) -> io::Result<Vec<u8>> {
        express_schemas::download(url)
    }

    fn build_id(&self) -> Option<String> {
        Self::build_id_of(&std::env::current_exe().ok()?)
    }
}

impl System {
    /// The [`Host::build_id`] of the program or library in this file.
    #[doc(hidden)]
    pub fn build_id_of(path: &Path) -> Option<String> {
        let program = std::fs::metadata(path).ok()?;
        Some(format!("{} {:?}", program.len(), program.modified().ok()?))
    }
}

/// Something that a person should hear of, though the work goes on.
///
/// `Display` puts `warning: ` or `note: ` before the message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Notice {
    /// Whether something is probably wrong.
    pub is_warning: bool,
    /// What happened.
    pub message: String,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.is_warning { "warning" } else { "note" }, self.message)
    }
}
