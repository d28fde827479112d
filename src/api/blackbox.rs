//! Building a matrix from products by it and by its transpose.

use std::ops::ControlFlow;

use crate::api::{Any, Field, Matrix, map};
use crate::arithmetic::field;
use crate::arithmetic::strided::MatRef;
use crate::dense::view::{Scalar, View, ViewMut};
use crate::dense::{Mat, Op, Part};
use crate::rational::ExactMatrix;
use crate::runtime::error::{Error, Result};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory;
use crate::structured::blackbox::{Request, above_the_bound};
use crate::structured::matrix::{Format, Structured};

/// One product `y = op(A) x` of n rows, in the caller's own type.
pub(crate) struct Exchange<'a> {
    pub(crate) op: Op,
    pub(crate) columns: usize,
    /// Fills in x.
    pub(crate) write_x: &'a dyn Fn(ViewMut<'_>) -> Result<()>,
    /// Is shown y.
    pub(crate) read_y: &'a mut dyn FnMut(View<'_>) -> Result<()>,
}

type BlackBox<'a> = dyn FnMut(Exchange<'_>) -> Result<()> + 'a;

impl Matrix {
    /// Compresses a matrix that is known only by its products, from O(s) columns and in O(n s^2). `product` gets an
    /// `op`, a number of columns, a row-major x of n rows, and zeros to overwrite with `op(A) x`; it can break to
    /// cancel. Over Q, the entries of x are integers from 0 to 15.
    ///
    /// **The result is not proven.** For a matrix that does not depend on `seed`, it is wrong with a probability below
    /// 2^-64, taking the numbers drawn from the seed as random. Fails with `Order` if an order is above `max_order`, and
    /// with `Value` if the products fit no one matrix.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use qsmat::{Field, Format, Matrix};
    ///
    /// // Every entry of A is one, so every row of A x is the sum of the rows of x.
    /// let ones = |_, columns: usize, x: &[i64], y: &mut [i64]| {
    ///     for j in 0..columns {
    ///         let sum = x.iter().skip(j).step_by(columns).sum();
    ///         y.iter_mut().skip(j).step_by(columns).for_each(|entry| *entry = sum);
    ///     }
    ///     ControlFlow::Continue(())
    /// };
    /// let a = Matrix::from_blackbox(&Field::prime(101)?, Format::CompactBruhat, 500, usize::MAX, 1, ones)?;
    /// assert_eq!((a.orders()?, a.rank()?), ((1, 1), 1));
    /// # Ok::<(), qsmat::Error>(())
    /// ```
    pub fn from_blackbox<T: Scalar>(
        field: &Field,
        format: Format,
        n: usize,
        max_order: usize,
        seed: u64,
        mut product: impl FnMut(Op, usize, &[T], &mut [T]) -> ControlFlow<()>,
    ) -> Result<Self> {
        Self::from_exchanges(field, Request { format, n, max_order, seed }, &mut |exchange| {
            let Exchange { op, columns, write_x, read_y } = exchange;
            let mut x = memory::filled(n * columns, T::default())?;
            let mut y = memory::filled(n * columns, T::default())?;
            write_x(ViewMut::new(&mut x, n, columns, columns)?)?;
            if product(op, columns, &x, &mut y).is_break() {
                return Err(Error::CANCELLED);
            }
            read_y(View::new(&y, n, columns, columns)?)
        })
    }

    pub(crate) fn from_exchanges(
        field: &Field,
        request: Request,
        black_box: &mut BlackBox<'_>,
    ) -> Result<Self> {
        check_dimension(request.n)?;
        let matrix = Self(map!(&field.0,
            field => Structured::from_black_box(field, request, &mut |op, x| product(field, black_box, op, x))?,
            Exact(field) => ExactMatrix::from_black_box(request, &mut |op, x| product(field, black_box, op, x))?
        ));
        // No order is above n / 2.
        if request.max_order < request.n / 2 {
            for part in Part::BOTH {
                let order = matrix.profile(part)?.order;
                if order > request.max_order {
                    return Err(above_the_bound(part, order, request.max_order));
                }
            }
        }
        Ok(matrix)
    }
}

/// `op(A) x`. A matrix without rows needs no call.
fn product<F: field::Field>(
    field: &F,
    black_box: &mut BlackBox<'_>,
    op: Op,
    x: MatRef<'_, F::Elem>,
) -> Result<Mat<F::Elem>> {
    let mut y = Mat::zeros(x.rows(), x.cols())?;
    if !x.is_empty() {
        black_box(Exchange {
            op,
            columns: x.cols(),
            write_x: &|target| target.shaped(field, "x", x.shape())?.write(field, x),
            read_y: &mut |source| source.named("y").read_block(field, (0, 0), y.view_mut()),
        })?;
    }
    Ok(y)
}
