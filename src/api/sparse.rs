//! Sparse matrices of any shape and numbering.

use std::ffi::CStr;
use std::fmt;
use std::path::Path;

use super::polynomials::column;
use super::{Any, Field, Matrix, each, map, over_any_field};
use crate::arithmetic::strided::MatRef;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::dense::{Mat, Op};
use crate::io::{self, Contents, EntrySink, Shape, TextFormat};
use crate::rational::ExactMatrix;
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::runtime::{memory, progress};
use crate::sparse::{self, Lists, SparseField, SparseMatrix};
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
        Ok(Self::read(field, path.as_ref())?.0)
    }

    /// As [`read_text`](Self::read_text), with the name of the form that the file was read as: `MatrixMarket
    /// coordinate`, `MatrixMarket array`, `SMS`, `dense text`, `Rutherford-Boeing`, `alist`, `table` or
    /// `printed matrix`. Later releases may add names.
    pub fn read_text_with_form(field: &Field, path: impl AsRef<Path>) -> Result<(Self, &'static str)> {
        let (matrix, form) = Self::read(field, path.as_ref())?;
        Ok((matrix, form.to_str().expect("the names are ASCII")))
    }

    pub(crate) fn read(field: &Field, path: &Path) -> Result<(Self, &'static CStr)> {
        let contents = Contents::read(path, Shape::Any)?;
        let form = contents.form.name();
        let shape = (contents.rows, contents.cols);
        let matrix = map!(&field.0, field => SparseMatrix::new(field, shape, contents.into_entries(field)?)?);
        Ok((Self(matrix), form))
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
        memory::collect(sparse::small_orders(self.pattern())?.into_iter().map(|index| index as usize))
    }

    /// The square matrix whose entry (i, j) is at (`order[i]`, `order[j]`) here, or with `None` this one,
    /// at the cost of [`Matrix::from_sparse`].
    pub fn compress(&self, format: Format, order: Option<&[usize]>) -> Result<Matrix> {
        let n = self.dim()?;
        let order = match order {
            Some(order) => permutation(n, order)?,
            None => memory::collect(0..n as u32)?,
        };
        Ok(Matrix(map!(&self.0,
            a => a.compressed(format, &order)?,
            Exact(a) => ExactMatrix::from_entries(format, n, a.renumbered(&order)?)?
        )))
    }

    /// Writes the row, the column and the value of each nonzero entry, by rows. `rows` and `cols` are
    /// [`nonzeros`](Self::nonzeros) long, and `values` is a column of that length.
    pub fn entries(&self, rows: &mut [usize], cols: &mut [usize], values: ViewMut<'_>) -> Result<()> {
        let count = self.nonzeros();
        let lengths = (rows.len(), cols.len());
        ensure!(
            lengths == (count, count),
            Dimension,
            "rows and cols have lengths {lengths:?}, and there are {count} entries"
        );
        self.values_into(values)?;
        for (place, position) in self.positions().enumerate() {
            (rows[place], cols[place]) = position;
        }
        Ok(())
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = (usize, usize)> {
        let pattern = self.pattern();
        pattern
            .indices()
            .flat_map(|row| pattern.get(row).iter().map(move |&col| (row as usize, col as usize)))
    }

    pub(crate) fn values_into(&self, values: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => {
            let values = values.shaped(a.field(), "values", (a.rows.count(), 1))?;
            values.write(a.field(), MatRef::column(&a.rows.values))
        })
    }

    /// `y = op(A) x`, in O(m + nnz) a column. The first product by the transpose makes a copy of the entries, and
    /// keeps it.
    pub fn apply(&self, op: Op, x: View<'_>, y: ViewMut<'_>) -> Result<()> {
        let (m, n) = self.shape();
        let (rows, cols) = op.order(m, n);
        let (len, count) = x.shape();
        ensure!(len == cols, Dimension, "x has {len} rows, and the matrix has {cols} columns");
        check_dimension(count)?;
        each!(&self.0, a => {
            let y = y.shaped(a.field(), "y", (rows, count))?;
            let mut input = Mat::zeros(cols, count)?;
            x.named("x").read_block(a.field(), (0, 0), input.view_mut())?;
            y.write(a.field(), a.applied(op, input.view())?.view())
        })
    }

    /// Writes the nonzero entries as text, as [`Matrix::write_text`] does.
    pub fn write_text(&self, format: TextFormat, path: impl AsRef<Path>) -> Result<()> {
        each!(&self.0, a => {
            let walk = |visit: &mut EntrySink<'_, _>| {
                self.positions().zip(&a.rows.values).try_for_each(|(position, value)| {
                    progress::heartbeat()?;
                    visit(position, value)
                })
            };
            io::write(a.field(), self.shape(), &walk, format, path.as_ref())
        })
    }

    /// The rank, by the elimination of [`factorize`](Self::factorize), of which nothing is kept.
    pub fn rank(&self) -> Result<usize> {
        each!(&self.0, a => a.rank())
    }

    /// The determinant, likewise. Fails with `Dimension` unless the matrix is square.
    pub fn det<T: Scalar>(&self) -> Result<T> {
        ViewMut::scalar(|out| self.det_into(out))
    }

    /// Writes the determinant to the 1 x 1 `out`.
    pub fn det_into(&self, out: ViewMut<'_>) -> Result<()> {
        self.dim()?;
        each!(&self.0, a => {
            let out = out.shaped(a.field(), "out", (1, 1))?;
            out.write_scalar(a.field(), &a.determinant()?)
        })
    }

    /// The n + 1 coefficients of det(x I - A), the constant first. Each strongly connected component is renumbered, and
    /// costs what [`Matrix::charpoly`] does.
    pub fn charpoly<T: Scalar>(&self) -> Result<Vec<T>> {
        column(self.dim()? + 1, |coefficients| self.charpoly_into(coefficients))
    }

    /// Writes det(x I - A) to the (n + 1) x 1 `coefficients`.
    pub fn charpoly_into(&self, coefficients: ViewMut<'_>) -> Result<()> {
        let n = self.dim()?;
        each!(&self.0, a => {
            let coefficients = coefficients.shaped(a.field(), "coefficients", (n + 1, 1))?;
            coefficients.write(a.field(), MatRef::column(&a.charpoly()?))
        })
    }

    /// The reduced row echelon form, without its zero rows. The first entry of each row is its pivot, a one.
    ///
    /// It takes an elimination, and then reduces r rows or n - r null vectors, whichever are fewer. If k such vectors
    /// fill in, that takes O(k^2 n) time and O(k n) memory.
    pub fn echelon(&self) -> Result<Self> {
        Ok(Self(map!(&self.0, a => {
            let form = SparseField::reduced_echelon_form(a)?;
            SparseMatrix::from_rows(a.field(), form.to_rows(a.field())?)
        })))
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
