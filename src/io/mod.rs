//! Text files of entries, and the binary format that keeps a generator.

pub(crate) mod binary;
mod codec;
mod file;
mod text;
mod write;

pub(crate) use text::{Contents, Shape};
pub use write::TextFormat;
pub(crate) use write::{EntrySink, write};
