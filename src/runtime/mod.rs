//! What a guest in someone else's process needs: errors, memory, threads and cancellation.
//!
//! Each module uses only those before it in this order: `text`, `error`, `limits`, `monitor`, `os`, `memory`,
//! `progress`, `random`, `sort`, `quota`, `threads`.

pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod memory;
mod monitor;
pub(crate) mod os;
pub(crate) mod progress;
pub(crate) mod quota;
pub(crate) mod random;
pub(crate) mod sort;
mod text;
pub(crate) mod threads;
