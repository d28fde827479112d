//! Matrices in text files, read into exact numbers that belong to no field yet.
//!
//! 1. Bytes pass through `source`, `gzip`, `tar`, `encoding` and `lines`, which `reader` puts together.
//! 2. `opening` tells the form from the first lines, and hands over to `market`, `sms`, `boeing`, `bars`,
//!    `brackets` or `table`. Where a file of plain numbers has two readings, `unmarked` decides. A line
//!    above the matrix is dropped only if `headings` and `remarks` find that it cannot change it.
//! 3. Each form leaves its numbers in `packed`, and `contents` takes them into a field.
//!
//! No form names a line at the start of its errors: `reader` adds that, once. In the other direction,
//! `compress` makes gzip.

mod alist;
mod banner;
mod bars;
mod boeing;
mod brackets;
mod calls;
mod cells;
mod compress;
mod contents;
mod decimals;
mod encoding;
mod fortran;
mod gzip;
mod headings;
mod lines;
mod market;
mod number;
mod opening;
mod packed;
mod reader;
mod remarks;
mod rounding;
mod size;
mod sms;
mod source;
mod table;
mod tar;
#[cfg(test)]
mod tests;
mod tokens;
mod triples;
mod unmarked;

pub(super) use compress::gzip;
pub(crate) use contents::Contents;
pub(crate) use size::Shape;
