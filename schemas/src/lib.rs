#![doc = include_str!("../README.md")]
#![doc(hidden)]

mod find;
mod lock;

pub use find::{FindError, Finder, cache_folder, sha256};
pub use lock::{Entry, Lock, LockError};
