#![doc = include_str!("../README.md")]
#![doc(hidden)]

#[cfg(not(target_family = "wasm"))]
mod download;
mod edition;
mod files;
mod find;
mod lock;

#[cfg(not(target_family = "wasm"))]
pub use download::download;
pub use edition::Edition;
pub use files::PinnedFile;
pub use find::{FindError, Finder, Search, cache_folder, sha256};
pub use lock::{Entry, Lock, LockError};

/// WebAssembly has no network of its own.
#[cfg(target_family = "wasm")]
pub fn download(_url: &str) -> std::io::Result<Vec<u8>> {
    Err(std::io::ErrorKind::Unsupported.into())
}
