//! Reading the caller's values into a field.

use dashu_int::IBig;

use super::{Frame, Scalar, does_not_fit, match_cells, shared};
use crate::arithmetic::field::{Field, Rational, literal};
use crate::arithmetic::kernel::Machine;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Layout, Mat};
use crate::runtime::error::{Error, Result, error};
use crate::runtime::memory;

/// A matrix of numbers of any size, in a form that only its maker knows.
pub(crate) trait Numbers: Sync {
    fn get(&self, position: (usize, usize)) -> Result<Rational>;
}

impl Numbers for MatRef<'_, String> {
    fn get(&self, position: (usize, usize)) -> Result<Rational> {
        literal::parse(self[position].trim().as_bytes())
    }
}

#[derive(Clone, Copy)]
#[expect(private_interfaces, reason = "public only to be named by a sealed trait")]
pub enum Cells<'a> {
    U64(MatRef<'a, u64>),
    I64(MatRef<'a, i64>),
    U32(MatRef<'a, u32>),
    I32(MatRef<'a, i32>),
    U8(MatRef<'a, u8>),
    F64(MatRef<'a, f64>),
    F32(MatRef<'a, f32>),
    Text(MatRef<'a, String>),
    Foreign(&'a dyn Numbers),
}

/// A matrix in the caller's memory, to be read. Any integer is accepted and reduced.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(super) cells: Cells<'a>,
    pub(super) frame: Frame,
    /// Where this view lies in the matrix that messages speak of.
    pub(super) origin: (usize, usize),
}

impl<'a> View<'a> {
    /// A row-major matrix whose rows start `stride` entries apart. Fails if they do not fit in `data`.
    pub fn new<T: Scalar>(data: &'a [T], rows: usize, cols: usize, stride: usize) -> Result<Self> {
        MatRef::row_major(data, rows, cols, stride)
            .map(Self::of)
            .ok_or_else(|| does_not_fit(data.len(), rows, cols, stride))
    }

    /// A column vector, or with one entry, a scalar.
    pub fn column<T: Scalar>(data: &'a [T]) -> Self {
        Self::of(MatRef::column(data))
    }

    /// The transpose, without a copy.
    #[must_use]
    pub fn transposed(mut self) -> Self {
        self.frame.transposed ^= true;
        self
    }

    /// The rows and the columns.
    pub fn shape(&self) -> (usize, usize) {
        self.frame.shape()
    }

    pub(crate) fn of<T: Scalar>(data: MatRef<'a, T>) -> Self {
        Self::from_cells(T::cells(data), data.shape())
    }

    pub(crate) fn from_cells(cells: Cells<'a>, shape: (usize, usize)) -> Self {
        Self { cells, frame: Frame::new(shape), origin: (0, 0) }
    }

    pub(crate) fn named(mut self, name: &'static str) -> Self {
        self.frame.name = name;
        self
    }

    /// Whether it holds machine numbers that lie closer together down a column than along a row.
    pub(crate) fn is_column_major(&self) -> bool {
        let is_stored_by_columns = match_cells!(Cells, self.cells,
            data => data.row_stride().unsigned_abs() < data.t().row_stride().unsigned_abs(),
            _ => return false,
        );
        is_stored_by_columns != self.frame.transposed
    }

    /// The entries as they lie, if they are bytes.
    pub(crate) fn as_bytes(&self) -> Option<MatRef<'a, u8>> {
        match self.cells {
            Cells::U8(data) if self.frame.padded_side == 0 => {
                Some(if self.frame.transposed { data.t() } else { data })
            }
            _ => None,
        }
    }

    /// With rows or columns of zeros after it.
    pub(crate) fn padded_to_square(mut self) -> Self {
        let (rows, cols) = self.shape();
        if rows != cols {
            self.frame.padded_side = rows.max(cols);
        }
        self
    }

    pub(crate) fn placed_at(self, origin: (usize, usize)) -> Self {
        Self { origin, ..self }
    }

    /// Names the view, and checks its shape.
    pub(crate) fn shaped(self, name: &'static str, shape: (usize, usize)) -> Result<Self> {
        let view = self.named(name);
        view.frame.expect_shape(shape).map(|()| view)
    }

    pub(crate) fn read<F: Field>(&self, field: &F, layout: Layout) -> Result<Mat<F::Elem>> {
        let (rows, cols) = self.shape();
        let mut all = Mat::zeros_in(layout, rows, cols)?;
        self.read_block(field, (0, 0), all.view_mut())?;
        Ok(all)
    }

    /// Reads a block of vectors, in the layout that is fastest for a product by them.
    pub(crate) fn read_tall<F: Field>(&self, field: &F) -> Result<Mat<F::Elem>> {
        self.read(field, Layout::for_width(self.shape().1))
    }

    /// For a view of one column.
    pub(crate) fn read_column<F: Field>(&self, field: &F) -> Result<Vec<F::Elem>> {
        let mut column = memory::filled(self.shape().0, F::Elem::default())?;
        self.read_block(field, (0, 0), MatMut::column(&mut column))?;
        Ok(column)
    }

    pub(crate) fn read_scalar<F: Field>(self, field: &F, name: &'static str) -> Result<F::Elem> {
        let mut scalar = F::Elem::default();
        let view = self.shaped(name, (1, 1))?;
        view.read_block(field, (0, 0), MatMut::column(std::slice::from_mut(&mut scalar)))?;
        Ok(scalar)
    }

    /// Reads the entries from `corner` on, and no others.
    pub(crate) fn read_block<F: Field>(
        &self,
        field: &F,
        corner: (usize, usize),
        target: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        let Some((corner, target)) = self.frame.stored_part(corner, target) else { return Ok(()) };
        match_cells!(Cells, self.cells,
            data => self.import(field, data, corner, target),
            Cells::Text(data) => self.convert(field, &data, corner, target),
            Cells::Foreign(data) => self.convert(field, data, corner, target),
        )
    }

    fn import<F: Field, M: Machine>(
        &self,
        field: &F,
        data: MatRef<'_, M>,
        (row, col): (usize, usize),
        target: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        let block = data.block(row..row + target.rows(), col..col + target.cols());
        if shared::import(field, block, target)? {
            return Ok(());
        }
        // The import does not tell which value it refused, or why.
        for ((i, j), value) in block.entries() {
            let position = (row + i, col + j);
            let Some(spelled) = value.spell() else {
                return Err(self.refusal(position, format_args!("{value:?} is not an integer")));
            };
            self.element_at(position, field, &IBig::from(spelled).into())?;
        }
        unreachable!("the import refused a value that stands for an element")
    }

    fn convert<F: Field>(
        &self,
        field: &F,
        data: &dyn Numbers,
        (row, col): (usize, usize),
        mut target: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        for i in 0..if target.is_empty() { 0 } else { target.rows() } {
            for j in 0..target.cols() {
                let position = (row + i, col + j);
                let number = self.placed(position, data.get(position))?;
                target[(i, j)] = self.element_at(position, field, &number)?;
            }
        }
        Ok(())
    }

    fn element_at<F: Field>(&self, cell: (usize, usize), field: &F, number: &Rational) -> Result<F::Elem> {
        let element = field.element(number);
        if element.is_err() && field.rational(number).is_none() {
            return Err(self.refusal(cell, format_args!("its denominator is zero in {field}")));
        }
        self.placed(cell, element)
    }

    /// Names the cell in a failure.
    fn placed<T>(&self, cell: (usize, usize), outcome: Result<T>) -> Result<T> {
        outcome.map_err(|cause| cause.within(|cause| self.refusal(cell, cause)))
    }

    fn refusal(&self, cell: (usize, usize), cause: impl std::fmt::Display) -> Error {
        let (row, col) = self.frame.oriented(cell);
        error!(Value, "{}[{}][{}]: {cause}", self.frame.name, self.origin.0 + row, self.origin.1 + col)
    }
}
