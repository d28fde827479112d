//! The caller's dense data, in the caller's own type and layout.

mod decimal;
mod input;
mod integers;
mod output;
mod shared;

pub(crate) use decimal::{decimal, printable};
pub use input::View;
pub(crate) use input::{Cells, Numbers};
pub use output::ViewMut;
pub(crate) use output::{CellsMut, NumbersMut};
pub(crate) use shared::CONVERSION_COST;

use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::error::{Error, Result, ensure, error};

/// A type that a view can hold: `u64`, `i64`, `u32`, `i32`, `u8`, `f64`, `f32`, or `String` for a decimal
/// integer or fraction of any size.
pub trait Scalar: sealed::Scalar {}

mod sealed {
    use super::{Cells, CellsMut, MatMut, MatRef};

    pub trait Scalar: Clone + Default {
        fn cells(data: MatRef<'_, Self>) -> Cells<'_>;
        fn cells_mut(data: MatMut<'_, Self>) -> CellsMut<'_>;
    }
}

macro_rules! impl_scalar {
    ($($Type:ty: $Variant:ident),*) => {$(
        impl Scalar for $Type {}

        impl sealed::Scalar for $Type {
            fn cells(data: MatRef<'_, Self>) -> Cells<'_> {
                Cells::$Variant(data)
            }

            fn cells_mut(data: MatMut<'_, Self>) -> CellsMut<'_> {
                CellsMut::$Variant(data)
            }
        }
    )*};
}

impl_scalar!(u64: U64, i64: I64, u32: U32, i32: I32, u8: U8, f64: F64, f32: F32, String: Text);

/// Runs `machine` on the matrix of any machine type, and the other arms on the rest.
macro_rules! match_cells {
    ($Cells:ident, $cells:expr, $data:pat => $machine:expr, $($rest:tt)*) => {
        match $cells {
            $Cells::U64($data) => $machine,
            $Cells::I64($data) => $machine,
            $Cells::U32($data) => $machine,
            $Cells::I32($data) => $machine,
            $Cells::U8($data) => $machine,
            $Cells::F64($data) => $machine,
            $Cells::F32($data) => $machine,
            $($rest)*
        }
    };
}

use match_cells;

/// What the two kinds of view have besides their cells.
#[derive(Clone, Copy)]
struct Frame {
    /// The argument's name, for messages.
    name: &'static str,
    /// Of the cells, before any transposition.
    shape: (usize, usize),
    transposed: bool,
    /// Zeros follow the cells, up to this many rows and columns.
    padded_side: usize,
}

impl Frame {
    fn new(shape: (usize, usize)) -> Self {
        Self { name: "the view", shape, transposed: false, padded_side: 0 }
    }

    /// Turns a position or a shape of the cells into that of the view, and back.
    fn oriented(&self, (row, col): (usize, usize)) -> (usize, usize) {
        if self.transposed { (col, row) } else { (row, col) }
    }

    fn shape(&self) -> (usize, usize) {
        let (rows, cols) = self.oriented(self.shape);
        (rows.max(self.padded_side), cols.max(self.padded_side))
    }

    /// Turns a block of the view into one of the cells, and zeroes what lies outside them. `None` if that is all.
    #[inline]
    fn stored_part<'t, E: Default>(
        &self,
        corner: (usize, usize),
        target: MatMut<'t, E>,
    ) -> Option<((usize, usize), MatMut<'t, E>)> {
        let (row, col) = self.oriented(corner);
        let target = if self.transposed { target.t() } else { target };
        if self.padded_side == 0 {
            return Some(((row, col), target));
        }
        let rows = target.rows().min(self.shape.0.saturating_sub(row));
        let cols = target.cols().min(self.shape.1.saturating_sub(col));
        let (top, below) = target.split_rows(rows);
        let (stored, beside) = top.split_cols(cols);
        below.set_zero();
        beside.set_zero();
        (!stored.is_empty()).then_some(((row, col), stored))
    }

    fn expect_shape(&self, (rows, cols): (usize, usize)) -> Result<()> {
        let name = self.name;
        let (own_rows, own_cols) = self.shape();
        ensure!(
            (own_rows, own_cols) == (rows, cols),
            Dimension,
            "{name} is {own_rows} x {own_cols}, and must be {rows} x {cols}"
        );
        Ok(())
    }
}

fn does_not_fit(len: usize, rows: usize, cols: usize, stride: usize) -> Error {
    error!(
        Dimension,
        "{rows} rows of {cols} entries, {stride} apart, overlap or do not fit in a slice of {len}"
    )
}
