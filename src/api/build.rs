//! Building a matrix from dense data, a callback, a band, a list of entries or a seed.

use std::ops::{ControlFlow, Range};

use super::field::square;
use super::{Any, Field, Matrix, map};
use crate::api::over_field::Square;
use crate::arithmetic::strided::MatMut;
use crate::dense::Op;
use crate::dense::view::{Scalar, View};
use crate::rational::{ExactMatrix, ViewSource};
use crate::runtime::error::{Error, Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory;
use crate::structured::band::Bandwidths;
use crate::structured::bruhat::{Check, Entry, Generator};
use crate::structured::matrix::{Format, Structured};

impl Matrix {
    /// Compresses the square matrix `a` in O(n^2 s), without a copy of it. Over Q, that time is taken for each
    /// of a few primes, and up to max(2^22, 64 n) nonzero entries are copied.
    pub fn from_dense(field: &Field, format: Format, a: View<'_>) -> Result<Self> {
        Self::from_dense_with(field, format, a, Check::Proven)
    }

    /// [`Self::from_dense`], but most entries are checked only through random projections, which is faster for
    /// large orders. **The result is not proven.** For an `a` that does not depend on `seed`, it is wrong with a
    /// probability below 2^-64, taking the numbers drawn from the seed as random. `docs/sketched.md` has the
    /// bound and the cost.
    pub fn from_dense_sketched(field: &Field, format: Format, a: View<'_>, seed: u64) -> Result<Self> {
        Self::from_dense_with(field, format, a, Check::sketched(seed))
    }

    fn from_dense_with(field: &Field, format: Format, a: View<'_>, check: Check) -> Result<Self> {
        let (a, n) = square(a)?;
        Ok(Self(map!(&field.0,
            field => {
                if a.is_column_major() {
                    // The sweep reads rows, so it gets the transpose. It costs far less to transpose its
                    // O(n s) result than the n^2 entries.
                    let read = |(row, col), target: MatMut<'_, _>| {
                        a.read_block(field, (col, row), target.t())
                    };
                    let transpose = Structured::from_dense_with(field, format, n, &read, check)?;
                    transpose.copied(Op::Trans)?
                } else {
                    let read = |corner, target: MatMut<'_, _>| a.read_block(field, corner, target);
                    Structured::from_dense_with(field, format, n, &read, check)?
                }
            },
            Exact(_) => ExactMatrix::from_dense_with(format, a, check)?
        )))
    }

    /// Compresses a matrix that is never stored, in O(n^2 s) time and O(n s) memory. `fill` gets the
    /// rows and columns of a block, and zeros to overwrite by rows; it can break to cancel.
    pub fn from_callback<T: Scalar>(
        field: &Field,
        format: Format,
        n: usize,
        mut fill: impl FnMut(Range<usize>, Range<usize>, &mut [T]) -> ControlFlow<()>,
    ) -> Result<Self> {
        Self::from_source(field, format, n, &mut |rows, cols, take| {
            let height = rows.len();
            let width = cols.len();
            let mut block = memory::filled(height * width, T::default())?;
            if fill(rows, cols, &mut block).is_break() {
                return Err(Error::CANCELLED);
            }
            take(View::new(&block, height, width, width)?)
        })
    }

    pub(crate) fn from_source(
        field: &Field,
        format: Format,
        n: usize,
        source: &mut ViewSource<'_>,
    ) -> Result<Self> {
        check_dimension(n)?;
        Ok(Self(map!(&field.0,
            field => {
                let generator = Generator::from_reader(field, n, &mut |(row, col), mut target| {
                    let rows = row..row + target.rows();
                    let cols = col..col + target.cols();
                    source(rows, cols, &mut |block| {
                        let block = block.named("a").placed_at((row, col));
                        block.read_block(field, (0, 0), target.view_mut())
                    })
                })?;
                Structured::from_canonical(field, format, generator)?
            },
            Exact(_) => ExactMatrix::from_source(format, n, source)?
        )))
    }

    /// A matrix with `kl` diagonals below the main one and `ku` above, in O(n (kl + ku)^2). `bands` is
    /// (kl + ku + 1) x n, as in LAPACK: entry (i, j) is at (ku + i - j, j). Its unused corners are not read.
    pub fn from_band(field: &Field, format: Format, kl: usize, ku: usize, bands: View<'_>) -> Result<Self> {
        let (rows, n) = bands.shape();
        ensure!(
            rows as u128 == kl as u128 + ku as u128 + 1,
            Dimension,
            "bands has {rows} rows, and kl + ku + 1 is {kl} + {ku} + 1"
        );
        check_dimension(n)?;
        let widths = Bandwidths { below: kl, above: ku }.within(n);
        let bands = bands.named("bands");
        let unused_rows = ku - widths.above;
        Ok(Self(map!(&field.0,
            field => {
                Structured::from_diagonals(field, format, n, widths, &|(row, col), block| {
                    bands.read_block(field, (unused_rows + row, col), block)
                })?
            },
            Exact(_) => ExactMatrix::from_band(format, ku, bands)?
        )))
    }

    /// The n x n matrix with `values[k]` at (`rows[k]`, `cols[k]`). Entries come in any order, and
    /// repeated ones add up. The cost, O((nnz + n log n) s^2 log n), does not depend on the bandwidth.
    pub fn from_sparse(
        field: &Field,
        format: Format,
        n: usize,
        rows: &[usize],
        cols: &[usize],
        values: View<'_>,
    ) -> Result<Self> {
        check_dimension(n)?;
        ensure!(rows.len() == cols.len(), Dimension, "there are {} rows and {} cols", rows.len(), cols.len());
        let values = if rows.is_empty() && values.shape().0 == 0 {
            View::column::<u64>(&[])
        } else {
            values.shaped("values", (rows.len(), 1))?
        };
        let mut widths = Bandwidths::default();
        for (k, (&row, &col)) in rows.iter().zip(cols).enumerate() {
            ensure!(
                row.max(col) < n,
                Dimension,
                "entry {k} is at ({row}, {col}), outside a matrix of dimension {n}"
            );
            widths.include(row, col);
        }
        Ok(Self(map!(&field.0,
            field => {
                let values = values.read_column(field)?;
                Structured::from_arrays(field, format, n, widths, [rows, cols], values)?
            },
            Exact(field) => {
                let values = values.read_column(field)?;
                let entries = Entry::list(rows, cols, values)?;
                Square::from_entries(field, format, n, entries)?
            }
        )))
    }

    /// A matrix with exactly these orders, which can be at most n / 2, in O(n s^2). The same field and
    /// arguments give the same matrix in every format and on every machine.
    pub fn random(
        field: &Field,
        format: Format,
        n: usize,
        (lower, upper): (usize, usize),
        seed: u64,
    ) -> Result<Self> {
        check_dimension(n)?;
        ensure!(
            lower.max(upper) <= n / 2,
            Dimension,
            "no matrix of dimension {n} has the orders ({lower}, {upper}): the most is {}",
            n / 2
        );
        Ok(Self(map!(&field.0, field => {
            let generator = Generator::random(field, n, [lower, upper], seed)?;
            Square::from_generator(field, format, generator)?
        })))
    }
}
