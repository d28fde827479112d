//! From a text file to a matrix, or to a list of its entries.

use std::path::Path;

use super::text::{Contents, Shape};
use crate::Result;
use crate::api::over_field::{Handle, HasMatrix};
use crate::arithmetic::field::Field;
use crate::structured::bruhat::Entry;
use crate::structured::matrix::Format;

/// Nothing is allocated for the dimension until the whole file has proved sound.
pub(crate) fn read<F: HasMatrix>(field: &F, format: Format, path: &Path) -> Result<F::Matrix> {
    let contents = Contents::read(path, Shape::Square)?;
    let n = contents.rows;
    if contents.is_dense() {
        return Handle::from_dense(field, format, n, &|corner, block| {
            contents.copy_block(field, corner, block)
        });
    }
    let entries = contents.into_entries(field)?;
    Handle::from_entries(field, format, n, entries)
}

/// A matrix of any shape. Its entries come in any order, and those at one position add up.
pub(crate) struct Listing<E> {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) entries: Vec<Entry<E>>,
}

pub(crate) fn read_entries<F: Field>(field: &F, path: &Path) -> Result<Listing<F::Elem>> {
    let contents = Contents::read(path, Shape::Any)?;
    Ok(Listing { rows: contents.rows, cols: contents.cols, entries: contents.into_entries(field)? })
}
