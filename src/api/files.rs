//! Reading and writing text files, and saving and loading matrices.

use std::path::Path;

use super::over_field::{HasMatrix, Square};
use super::{Any, Field, Matrix, each, map};
use crate::arithmetic::strided::MatMut;
use crate::io::binary::SavedField;
use crate::io::{self, Contents, EntrySink, Shape, TextFormat, binary};
use crate::runtime::error::{Result, error};
use crate::structured::matrix::Format;

impl Matrix {
    /// Reads MatrixMarket, SMS, Rutherford-Boeing, dense text, a table or a printed matrix, gzipped or
    /// not, or from a tar archive. A coordinate file costs as [`from_sparse`](Self::from_sparse) does.
    /// A dense one is kept packed meanwhile, in a few bytes for each small value.
    /// A bad file gives its line and the cause.
    pub fn read_text(field: &Field, format: Format, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(map!(&field.0, field => read(field, format, path.as_ref())?)))
    }

    /// Writes the nonzero entries as text, and replaces the file atomically. A name that ends in `.gz`
    /// gets the text compressed.
    pub fn write_text(&self, format: TextFormat, path: impl AsRef<Path>) -> Result<()> {
        each!(&self.0, a => {
            let walk = |visit: &mut EntrySink<'_, _>| Square::for_each_nonzero(a, visit);
            io::write(a.field(), (a.dim(), a.dim()), &walk, format, path.as_ref())
        })
    }

    /// Saves the field, the format and the generator, and replaces the file atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        binary::save(&self.to_bytes()?, path.as_ref())
    }

    /// Loads what [`save`](Self::save) wrote, in this or any earlier release.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_bytes(&binary::fetch(path.as_ref())?)
    }

    /// The bytes that [`save`](Self::save) writes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        each!(&self.0, a => binary::encode(a), Exact(a) => binary::encode_exact(a))
    }

    /// Checks everything: damaged, cut or newer data fails with `Parse` and its cause.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let opened = binary::Opened::new(bytes)?;
        let field = match &opened.field {
            SavedField::Rationals => Ok(Field::rationals()),
            SavedField::Prime(p) => Field::modulo(p),
            SavedField::Extension { p, polynomial } => Field::quotient(*p, polynomial),
        };
        let invalid = |cause| error!(Parse, "the saved field is not valid: {cause}");
        let field = field.map_err(|cause| cause.within(invalid))?;
        Ok(Self(map!(&field.0, field => opened.decode(field)?, Exact(_) => opened.decode_exact()?)))
    }
}

/// Nothing is allocated for the dimension until the whole file has proved sound.
fn read<F: HasMatrix>(field: &F, format: Format, path: &Path) -> Result<F::Matrix> {
    let contents = Contents::read(path, Shape::Square)?;
    let n = contents.rows;
    if contents.is_dense() {
        let read = |corner, block: MatMut<'_, F::Elem>| contents.copy_block(field, corner, block);
        return Square::from_dense(field, format, n, &read);
    }
    Square::from_entries(field, format, n, contents.into_entries(field)?)
}
