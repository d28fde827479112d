//! Products by dense matrices, and reading entries.

use super::{Any, Matrix, each};
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::view::{CONVERSION_COST, Scalar, View, ViewMut};
use crate::dense::{self, Layout, Mat, Op};
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::runtime::threads;
use crate::structured::matrix::Structured;

impl Matrix {
    /// `y = op(A) x`, in O(n s) a column, and O(n s log n) in RRR.
    pub fn apply(&self, op: Op, x: View<'_>, y: ViewMut<'_>) -> Result<()> {
        let x = operand(self.dim(), x, "x")?;
        each!(&self.0,
            a => {
                let y = y.shaped(a.field(), "y", x.shape())?;
                apply_in_finite_field(a, op, x, y)
            },
            Exact(a) => {
                let y = y.shaped(a.field(), "y", x.shape())?;
                if let Some(product) = a.applied_to_integers(op, x)? {
                    return y.write_integers(product.view());
                }
                let x = x.read_tall(a.field())?;
                let product = a.applied(op, x.view())?;
                y.write(a.field(), product.view())
            }
        )
    }

    /// `y = alpha op(A) x + beta y`, for 1 x 1 `alpha` and `beta`. Where `beta` is zero, `y` is not read.
    pub fn gemm(&self, op: Op, alpha: View<'_>, x: View<'_>, beta: View<'_>, y: ViewMut<'_>) -> Result<()> {
        let x = operand(self.dim(), x, "x")?;
        each!(&self.0, a => {
            let field = a.field();
            let y = y.shaped(field, "y", x.shape())?;
            let alpha = alpha.read_scalar(field, "alpha")?;
            let beta = beta.read_scalar(field, "beta")?;
            let mut result = a.applied(op, x.read_tall(field)?.view())?;
            dense::scale(field, result.view_mut(), &alpha);
            if !Element::is_zero(&beta) {
                let mut old = y.as_input().read_tall(field)?;
                dense::scale(field, old.view_mut(), &beta);
                dense::add_to(field, result.view_mut(), old.view());
            }
            y.write(field, result.view())
        })
    }

    /// Writes every entry to the n x n `out`, in O(n^2 s).
    pub fn expand(&self, out: ViewMut<'_>) -> Result<()> {
        self.write_block((0, 0), (self.dim(), self.dim()), out)
    }

    /// Writes the block of the shape of `out` whose first entry is (`row`, `col`), in O(s) an entry
    /// and a little more for the block. In SSS, that is O(s^2) times its shorter side, wherever it lies.
    pub fn expand_block(&self, row: usize, col: usize, out: ViewMut<'_>) -> Result<()> {
        self.write_block((row, col), out.shape(), out)
    }

    /// One entry, at the cost of [`expand_block`](Self::expand_block).
    pub fn entry<T: Scalar>(&self, row: usize, col: usize) -> Result<T> {
        ViewMut::scalar(|out| self.expand_block(row, col, out))
    }

    pub(crate) fn write_block(
        &self,
        (row, col): (usize, usize),
        (rows, cols): (usize, usize),
        out: ViewMut<'_>,
    ) -> Result<()> {
        let n = self.dim();
        let inside = row.saturating_add(rows).max(col.saturating_add(cols)) <= n;
        ensure!(
            inside,
            Dimension,
            "a {rows} x {cols} block at ({row}, {col}) is outside a matrix of dimension {n}"
        );
        each!(&self.0, a => {
            let mut out = out.shaped(a.field(), "out", (rows, cols))?;
            if out.takes_pieces(a.field()) {
                return a.for_each_panel(row..row + rows, col..col + cols, &mut |first, panel| {
                    out.commit(a.field(), (first, 0), panel);
                });
            }
            // An output that can still refuse a value gets all at once, so that a refusal writes nothing.
            let mut gathered = Mat::zeros(rows, cols)?;
            a.for_each_panel(row..row + rows, col..col + cols, &mut |first, panel| {
                gathered.block_mut(first..first + panel.rows(), ..).copy_from(panel);
            })?;
            out.write(a.field(), gathered.view())
        })
    }

    /// Writes the diagonal to the n x 1 `out`.
    pub fn diagonal(&self, out: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => {
            let out = out.shaped(a.field(), "out", (a.dim(), 1))?;
            let diagonal = a.diagonal()?;
            out.write(a.field(), MatRef::column(&diagonal))
        })
    }

    /// The trace, in O(n).
    pub fn trace<T: Scalar>(&self) -> Result<T> {
        ViewMut::scalar(|out| self.trace_into(out))
    }

    /// Writes the trace to the 1 x 1 `out`.
    pub fn trace_into(&self, out: ViewMut<'_>) -> Result<()> {
        each!(&self.0, a => {
            let field = a.field();
            let out = out.shaped(field, "out", (1, 1))?;
            let diagonal = a.diagonal()?;
            let trace = diagonal.iter().fold(Default::default(), |sum, entry| field.add(&sum, entry));
            out.write_scalar(field, &trace)
        })
    }
}

fn apply_in_finite_field<F: Field>(a: &Structured<F>, op: Op, x: View<'_>, y: ViewMut<'_>) -> Result<()> {
    let (n, columns) = x.shape();
    let layout = Layout::for_width(columns);
    let apply_through = |mut input: MatMut<'_, F::Elem>, mut output: MatMut<'_, F::Elem>| {
        x.read_block(a.field(), (0, 0), input.view_mut())?;
        a.apply(op, input.view(), output.view_mut())?;
        y.write(a.field(), output.view())
    };
    let work = (n * columns).saturating_mul(CONVERSION_COST);
    if threads::available(work) > 1 {
        // Fresh pages are a large part of the time, so each thread clears one buffer.
        let buffer = || Mat::zeros_in(layout, n, columns);
        let (mut input, mut output) = threads::join(work, buffer, buffer)?;
        return apply_through(input.view_mut(), output.view_mut());
    }
    // One allocation: glibc would hand two of this size back to the system after every call.
    let mut buffer = Mat::zeros_in(layout, 2 * n, columns)?;
    let (input, output) = buffer.view_mut().split_rows(n);
    apply_through(input, output)
}

/// Names a view that a matrix of dimension `n` acts on, and checks its rows.
pub(super) fn operand<'a>(n: usize, view: View<'a>, name: &'static str) -> Result<View<'a>> {
    let (rows, cols) = view.shape();
    ensure!(rows == n, Dimension, "{name} has {rows} rows, the matrix has {n} columns");
    check_dimension(cols)?;
    Ok(view.named(name))
}
