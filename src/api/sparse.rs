//! Sparse matrices of any shape and numbering.

use std::fmt;
use std::path::Path;

use super::{Any, Field, Matrix, each, map, over_any_field};
use crate::dense::view::View;
use crate::io::{Contents, Shape};
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory;
use crate::sparse::{self, Lists, SparseMatrix};
use crate::structured::bruhat::Entry;
use crate::structured::matrix::Format;

/// An immutable m x n matrix, kept as its nonzero entries in O(m + nnz) memory.
///
/// The order of a sparse matrix depends on its numbering. [`ordering`](Self::ordering) finds a good one
/// for [`compress`](Self::compress), and [`factorize`](Self::factorize) renumbers by itself.
///
/// ```
/// use qsmat::{Field, Op, Sparse, View, ViewMut};
///
/// // 1 1 0
/// // 0 1 1
/// let a = Sparse::from_entries(&Field::rationals(), 2, 3, &[0, 0, 1, 1], &[0, 1, 1, 2], View::column(&[1i64; 4]))?;
/// let lu = a.factorize()?;
/// assert_eq!(lu.rank(), 2);
///
/// let mut x = [0i64; 3];
/// assert_eq!(lu.nullspace(Op::NoTrans, ViewMut::column(&mut x))?, 1);
/// assert!(x == [1, -1, 1] || x == [-1, 1, -1]);
/// # Ok::<(), qsmat::Error>(())
/// ```
pub struct Sparse(pub(super) over_any_field!(SparseMatrix));

impl Sparse {
    /// The m x n matrix with `values[k]` at (`rows[k]`, `cols[k]`), in O(m + nnz log nnz). Entries come
    /// in any order, and repeated ones add up.
    pub fn from_entries(
        field: &Field,
        m: usize,
        n: usize,
        rows: &[usize],
        cols: &[usize],
        values: View<'_>,
    ) -> Result<Self> {
        check_dimension(m.max(n))?;
        let values = check_entries((m, n), rows, cols, values)?;
        Ok(Self(map!(&field.0, field => {
            let values = values.read_column(field)?;
            let entries = entries_at(rows, cols, values)?;
            SparseMatrix::new(field, (m, n), entries)?
        })))
    }

    /// Reads what [`Matrix::read_text`] does, of any shape.
    pub fn read_text(field: &Field, path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(map!(&field.0, field => {
            let contents = Contents::read(path.as_ref(), Shape::Any)?;
            let shape = (contents.rows, contents.cols);
            SparseMatrix::new(field, shape, contents.into_entries(field)?)?
        })))
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        each!(&self.0, a => a.rows.shape())
    }

    /// The number of entries that are not zero in the field.
    pub fn nonzeros(&self) -> usize {
        self.pattern().total()
    }

    /// The field of its entries.
    pub fn field(&self) -> Field {
        Field(map!(&self.0, a => a.field().clone()))
    }

    fn pattern(&self) -> &Lists {
        each!(&self.0, a => &a.rows.pattern)
    }

    /// The dimension of a square matrix.
    pub(crate) fn dim(&self) -> Result<usize> {
        let (rows, cols) = self.shape();
        ensure!(rows == cols, Dimension, "the sparse matrix is {rows} x {cols}, and must be square");
        Ok(rows)
    }

    /// A numbering of a square matrix that gives it small orders: item k is the index that becomes k, in
    /// rows and columns alike. It depends on the places of the entries alone, and takes near-linear time.
    ///
    /// The *front* at a cut is the number of indices on one side with a neighbour on the other, for the
    /// side that has fewer. It bounds the ranks there. The widest front is never wider than it was.
    pub fn ordering(&self) -> Result<Vec<usize>> {
        self.dim()?;
        memory::collect(sparse::ordering(self.pattern())?.into_iter().map(|index| index as usize))
    }

    /// The square matrix whose entry (i, j) is at (`order[i]`, `order[j]`) here, or with `None` this one,
    /// at the cost of [`Matrix::from_sparse`].
    pub fn compress(&self, format: Format, order: Option<&[usize]>) -> Result<Matrix> {
        let n = self.dim()?;
        let order = match order {
            Some(order) => permutation(n, order)?,
            None => memory::collect(0..n as u32)?,
        };
        Ok(Matrix(map!(&self.0, a => a.compressed(format, &order)?)))
    }
}

/// Checks the arrays of a list of entries against the shape, and names the values.
fn check_entries<'a>(
    (m, n): (usize, usize),
    rows: &[usize],
    cols: &[usize],
    values: View<'a>,
) -> Result<View<'a>> {
    ensure!(rows.len() == cols.len(), Dimension, "there are {} rows and {} cols", rows.len(), cols.len());
    if rows.is_empty() && values.shape().0 == 0 {
        return Ok(View::column::<u64>(&[]));
    }
    let values = values.shaped("values", (rows.len(), 1))?;
    for (k, (&row, &col)) in rows.iter().zip(cols).enumerate() {
        ensure!(row < m && col < n, Dimension, "entry {k} is at ({row}, {col}), outside a {m} x {n} matrix");
    }
    Ok(values)
}

fn entries_at<E>(rows: &[usize], cols: &[usize], values: Vec<E>) -> Result<Vec<Entry<E>>> {
    let positions = rows.iter().zip(cols);
    memory::collect(positions.zip(values).map(|((&row, &col), value)| Entry {
        row: row as u32,
        col: col as u32,
        value,
    }))
}

fn permutation(n: usize, order: &[usize]) -> Result<Vec<u32>> {
    ensure!(order.len() == n, Dimension, "order has {} indices, and the matrix has {n} rows", order.len());
    let mut first_places = memory::filled(n, None)?;
    for (k, &index) in order.iter().enumerate() {
        ensure!(index < n, Dimension, "order[{k}] is {index}, outside a matrix of dimension {n}");
        let first = *first_places[index].get_or_insert(k as u32);
        ensure!(
            first as usize == k,
            Argument,
            "order is no permutation: order[{first}] and order[{k}] are both {index}"
        );
    }
    memory::collect(order.iter().map(|&index| index as u32))
}

impl fmt::Debug for Sparse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sparse")
            .field("shape", &self.shape())
            .field("nonzeros", &self.nonzeros())
            .field("field", &self.field())
            .finish()
    }
}
