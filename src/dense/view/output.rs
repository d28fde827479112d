//! Writing field elements as the caller's values. All that can fail comes before the first write.

use dashu_int::IBig;

use super::{Cells, Frame, Numbers, Scalar, View, decimal, does_not_fit, match_cells, shared};
use crate::arithmetic::field::{Field, Rational};
use crate::arithmetic::kernel::Machine;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::memory;

/// A matrix that takes numbers of any size, in two steps, so that a failure leaves it as it was.
pub(crate) trait NumbersMut: Numbers {
    /// Converts a value for each position, by rows, and keeps them aside.
    fn stage(&mut self, values: &mut dyn Iterator<Item = Rational>) -> Result<()>;

    /// Puts them in the block of this width at the top left.
    fn commit(&mut self, width: usize);
}

#[expect(private_interfaces, reason = "public only to be named by a sealed trait")]
pub enum CellsMut<'a> {
    U64(MatMut<'a, u64>),
    I64(MatMut<'a, i64>),
    U32(MatMut<'a, u32>),
    I32(MatMut<'a, i32>),
    U8(MatMut<'a, u8>),
    F64(MatMut<'a, f64>),
    F32(MatMut<'a, f32>),
    Text(MatMut<'a, String>),
    Foreign(&'a mut (dyn NumbersMut + 'static)),
}

/// A matrix in the caller's memory, to be written. Residues lie in [0, p) unless it is [`balanced`](Self::balanced).
pub struct ViewMut<'a> {
    pub(super) cells: CellsMut<'a>,
    pub(super) frame: Frame,
    balanced: bool,
    staged_text: Vec<String>,
}

impl<'a> ViewMut<'a> {
    /// A row-major matrix whose rows start `stride` entries apart. Fails if they do not fit in `data`.
    pub fn new<T: Scalar>(data: &'a mut [T], rows: usize, cols: usize, stride: usize) -> Result<Self> {
        let len = data.len();
        MatMut::row_major(data, rows, cols, stride)
            .map(Self::of)
            .ok_or_else(|| does_not_fit(len, rows, cols, stride))
    }

    /// A column vector, or with one entry, a scalar.
    pub fn column<T: Scalar>(data: &'a mut [T]) -> Self {
        Self::of(MatMut::column(data))
    }

    /// The transpose, without a copy.
    #[must_use]
    pub fn transposed(mut self) -> Self {
        self.frame.transposed ^= true;
        self
    }

    /// Takes residues around zero, from -(p - 1)/2 to (p - 1)/2.
    #[must_use]
    pub fn balanced(self) -> Self {
        Self { balanced: true, ..self }
    }

    /// The rows and the columns.
    pub fn shape(&self) -> (usize, usize) {
        self.frame.shape()
    }

    /// What `write` puts in a 1 x 1 view.
    pub(crate) fn scalar<T: Scalar>(write: impl FnOnce(ViewMut<'_>) -> Result<()>) -> Result<T> {
        let mut value = T::default();
        write(ViewMut::column(std::slice::from_mut(&mut value))).map(|()| value)
    }

    pub(crate) fn of<T: Scalar>(data: MatMut<'a, T>) -> Self {
        let shape = data.shape();
        Self::from_cells(T::cells_mut(data), shape)
    }

    pub(crate) fn from_cells(cells: CellsMut<'a>, shape: (usize, usize)) -> Self {
        Self { cells, frame: Frame::new(shape), balanced: false, staged_text: Vec::new() }
    }

    /// Names the view, and checks its shape and that its type holds every residue of `field`.
    pub(crate) fn shaped<F: Field>(
        mut self,
        field: &F,
        name: &'static str,
        shape: (usize, usize),
    ) -> Result<Self> {
        self.frame.name = name;
        self.frame.expect_shape(shape)?;
        let is_empty = shape.0 == 0 || shape.1 == 0;
        if let Some((type_name, range)) = self.machine_range()
            && !is_empty
            && !field.cardinality().is_zero()
        {
            let fits = |end: &IBig| i128::try_from(end).is_ok_and(|end| range.contains(&end));
            let kind = if self.balanced { "balanced residues" } else { "residues" };
            ensure!(
                field.representative_range(self.balanced).iter().all(fits),
                Range,
                "{name}: {type_name} cannot hold the {kind} of {field}"
            );
        }
        Ok(self)
    }

    fn machine_range(&self) -> Option<(&'static str, std::ops::RangeInclusive<i128>)> {
        fn of<M: Machine>(_: &MatMut<'_, M>) -> (&'static str, std::ops::RangeInclusive<i128>) {
            (M::NAME, M::MIN..=M::MAX)
        }
        match_cells!(CellsMut, &self.cells, data => Some(of(data)), _ => None)
    }

    pub(crate) fn holds_machine_numbers(&self) -> bool {
        self.machine_range().is_some()
    }

    pub(crate) fn is_balanced(&self) -> bool {
        self.balanced
    }

    /// Whether, once `shaped`, the view can be written in pieces, none of which will fail.
    pub(crate) fn takes_pieces<F: Field>(&self, field: &F) -> bool {
        self.machine_range().is_some() && !field.cardinality().is_zero()
    }

    /// The same view, for a shorter time.
    pub(crate) fn reborrow(&mut self) -> ViewMut<'_> {
        let cells = match_cells!(CellsMut, &mut self.cells,
            data => ViewMut::of(data.view_mut()).cells,
            CellsMut::Text(data) => CellsMut::Text(data.view_mut()),
            CellsMut::Foreign(data) => CellsMut::Foreign(&mut **data),
        );
        ViewMut { cells, frame: self.frame, balanced: self.balanced, staged_text: Vec::new() }
    }

    pub(crate) fn as_input(&self) -> View<'_> {
        let cells = match_cells!(CellsMut, &self.cells,
            data => View::of(data.view()).cells,
            CellsMut::Text(data) => Cells::Text(data.view()),
            CellsMut::Foreign(data) => Cells::Foreign(&**data),
        );
        View { cells, frame: self.frame, origin: (0, 0) }
    }

    /// Writes `source` at the top left.
    pub(crate) fn write<F: Field>(self, field: &F, source: MatRef<'_, F::Elem>) -> Result<()> {
        Self::write_all(field, [(self, source)])
    }

    pub(crate) fn write_scalar<F: Field>(self, field: &F, value: &F::Elem) -> Result<()> {
        self.write(field, MatRef::column(std::slice::from_ref(value)))
    }

    /// Writes every view, or none.
    pub(crate) fn write_all<'s, F: Field>(
        field: &F,
        mut pairs: impl AsMut<[(Self, MatRef<'s, F::Elem>)]>,
    ) -> Result<()> {
        for (view, source) in pairs.as_mut() {
            view.stage(field, *source)?;
        }
        for (view, source) in pairs.as_mut() {
            view.commit(field, (0, 0), *source);
        }
        Ok(())
    }

    /// Does all of a write that can fail: checks that machine numbers fit, or converts to text or limbs.
    fn stage<F: Field>(&mut self, field: &F, source: MatRef<'_, F::Elem>) -> Result<()> {
        if self.takes_pieces(field) {
            return Ok(());
        }
        if let Some((type_name, range)) = self.machine_range() {
            let fits = |value: Rational| {
                value.is_integer()
                    && i128::try_from(value.numerator()).is_ok_and(|value| range.contains(&value))
            };
            return match source.entries().find(|(_, entry)| !fits(field.lift(entry))) {
                Some(((i, j), entry)) => Err(error!(
                    Range,
                    "{}[{i}][{j}]: {type_name} cannot hold {}",
                    self.frame.name,
                    field.lift(entry).brief()
                )),
                None => Ok(()),
            };
        }
        let source = if self.frame.transposed { source.t() } else { source };
        let mut values = source.entries().map(|(_, entry)| field.representative(entry, self.balanced));
        match &mut self.cells {
            CellsMut::Foreign(data) => data.stage(&mut values),
            _ => {
                self.staged_text = memory::try_collect(values.map(|value| decimal(&value)))?;
                Ok(())
            }
        }
    }

    /// Writes what was staged, or, in a view that `takes_pieces`, any block from `corner` on.
    pub(crate) fn commit<F: Field>(
        &mut self,
        field: &F,
        corner: (usize, usize),
        source: MatRef<'_, F::Elem>,
    ) {
        if source.is_empty() {
            return;
        }
        let (row, col) = self.frame.oriented(corner);
        let source = if self.frame.transposed { source.t() } else { source };
        match_cells!(CellsMut, &mut self.cells,
            data => {
                let block = data.block_mut(row..row + source.rows(), col..col + source.cols());
                shared::export(field, source, block, self.balanced)
            },
            CellsMut::Text(data) => {
                for ((position, _), text) in source.entries().zip(self.staged_text.drain(..)) {
                    data[position] = text;
                }
            },
            CellsMut::Foreign(data) => data.commit(source.cols()),
        );
    }
}
