//! The system's clock.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Whether there is one. In a browser, the standard library panics when it is asked for the time.
pub const EXISTS: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

/// The time since 1970, or zero without a clock.
pub fn now() -> Duration {
    EXISTS
        .then(SystemTime::now)
        .and_then(|now| now.duration_since(UNIX_EPOCH).ok())
        .unwrap_or_default()
}
