//! From the C views to the library's.

use dashu_base::Gcd;

use super::arguments::check_pointer;
use super::numbers::{CText, Table};
use super::types::constants::*;
use super::types::views::{qs_limbs, qs_view, qs_view_mut};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::view::{Cells, CellsMut};
use crate::runtime::error::{ensure, error};
use crate::runtime::memory;
use crate::{Result, View, ViewMut};

/// Evaluates `machine` with `T` as the element type, for the seven types of machine numbers.
macro_rules! match_type {
    ($code:expr, $name:expr, $T:ident => $machine:expr, $($rest:pat => $other:expr),*) => {
        match $code & !QS_BALANCED {
            QS_U64 => { type $T = u64; $machine }
            QS_I64 => { type $T = i64; $machine }
            QS_U32 => { type $T = u32; $machine }
            QS_I32 => { type $T = i32; $machine }
            QS_U8 => { type $T = u8; $machine }
            QS_F64 => { type $T = f64; $machine }
            QS_F32 => { type $T = f32; $machine }
            $($rest => $other,)*
            _ => return Err(error!(Argument, "{}: {} is not a qs_type", $name, $code)),
        }
    };
}

pub(super) fn element_size(code: qs_type) -> Result<usize> {
    Ok(match_type!(code, "type",
        T => size_of::<T>(),
        QS_STRING => size_of::<CText>(),
        QS_LIMBS => size_of::<qs_limbs>()
    ))
}

/// A row-major block of zeros, to lend to a callback.
pub(super) struct Buffer {
    pub(super) view: qs_view_mut,
    /// Words are aligned for every element type.
    _words: Vec<u64>,
}

impl Buffer {
    pub(super) fn new(r#type: qs_type, rows: usize, cols: usize) -> Result<Self> {
        let bytes = rows * cols * element_size(r#type)?;
        let mut words = memory::filled(bytes.div_ceil(size_of::<u64>()), 0u64)?;
        let data = words.as_mut_ptr().cast();
        let view = qs_view_mut { data, rows, cols, row_stride: cols as isize, col_stride: 1, r#type };
        Ok(Self { view, _words: words })
    }
}

impl qs_view_mut {
    pub(super) fn as_const(&self) -> qs_view {
        let &Self { data, rows, cols, row_stride, col_stride, r#type } = self;
        qs_view { data, rows, cols, row_stride, col_stride, r#type }
    }

    unsafe fn cells<'a, T>(&self, name: &str) -> Result<MatMut<'a, T>> {
        let rows = self.rows;
        let cols = self.cols;
        let strides = (self.row_stride, self.col_stride);
        self.as_const().check_layout::<T>(name)?;
        // The shortest step that comes back to the same address is this many rows and columns.
        let (down, across) = match (strides.0.unsigned_abs(), strides.1.unsigned_abs()) {
            (0, 0) => (usize::from(rows > 1), usize::from(rows <= 1)),
            (row_step, col_step) => (col_step / row_step.gcd(col_step), row_step / row_step.gcd(col_step)),
        };
        ensure!(
            down >= rows || across >= cols,
            Argument,
            "{name}: with strides {strides:?}, entries of a {rows} x {cols} output overlap"
        );
        // SAFETY: the entries are aligned and distinct, and the caller vouches for the memory.
        Ok(unsafe { MatMut::from_raw(self.data.cast(), (rows, cols), strides) })
    }
}

impl qs_view {
    fn check_layout<T>(&self, name: &str) -> Result<()> {
        let rows = self.rows;
        let cols = self.cols;
        let strides = (self.row_stride, self.col_stride);
        if rows == 0 || cols == 0 {
            return Ok(());
        }
        ensure!(!self.data.is_null(), Argument, "{name} is {rows} x {cols}, and its data is NULL");
        check_pointer(self.data.cast::<T>(), name)?;
        let reach = |count: usize, stride: isize| (count - 1).saturating_mul(stride.unsigned_abs());
        let extent =
            reach(rows, strides.0).saturating_add(reach(cols, strides.1)).max(rows.saturating_mul(cols));
        ensure!(
            extent < isize::MAX as usize / size_of::<T>(),
            Dimension,
            "{name}: {rows} x {cols} entries with strides {strides:?} exceed the address space"
        );
        Ok(())
    }

    unsafe fn cells<'a, T>(&self, name: &str) -> Result<MatRef<'a, T>> {
        self.check_layout::<T>(name)?;
        // SAFETY: the entries are aligned, and the caller vouches for the memory.
        Ok(unsafe {
            MatRef::from_raw(
                self.data.cast_mut().cast(),
                (self.rows, self.cols),
                (self.row_stride, self.col_stride),
            )
        })
    }
}

/// A checked input. It may overlap an output: every call has read its inputs before it writes.
pub(super) enum Input<'a> {
    Machine(View<'a>),
    Strings(MatRef<'a, CText>),
    Limbs(MatRef<'a, qs_limbs>),
}

impl Input<'_> {
    pub(super) unsafe fn new(view: qs_view, name: &str) -> Result<Self> {
        // SAFETY: the view is the caller's, and its code gives the type.
        Ok(unsafe {
            match_type!(view.r#type, name,
                T => Self::Machine(View::of(view.cells::<T>(name)?)),
                QS_STRING => Self::Strings(view.cells(name)?),
                QS_LIMBS => Self::Limbs(view.cells(name)?)
            )
        })
    }

    pub(super) fn view(&self) -> View<'_> {
        match self {
            Self::Machine(view) => *view,
            Self::Strings(cells) => View::from_cells(Cells::Foreign(cells), cells.shape()),
            Self::Limbs(cells) => View::from_cells(Cells::Foreign(cells), cells.shape()),
        }
    }
}

enum Target {
    Machine(ViewMut<'static>),
    Strings(Table<CText>),
    Limbs(Table<qs_limbs>),
}

/// A checked output, which must not outlive the call.
pub(super) struct Output {
    target: Target,
    shape: (usize, usize),
    balanced: bool,
}

impl Output {
    pub(super) unsafe fn new(view: qs_view_mut, name: &str) -> Result<Self> {
        // SAFETY: the view is the caller's, and its code gives the type.
        let target = unsafe {
            match_type!(view.r#type, name,
                T => Target::Machine(ViewMut::of(view.cells::<T>(name)?)),
                QS_STRING => Target::Strings(Table::new(view.cells(name)?)),
                QS_LIMBS => Target::Limbs(Table::new(view.cells(name)?))
            )
        };
        Ok(Self { target, shape: (view.rows, view.cols), balanced: view.r#type & QS_BALANCED != 0 })
    }

    pub(super) fn view(&mut self) -> ViewMut<'_> {
        let view = match &mut self.target {
            Target::Machine(view) => view.reborrow(),
            Target::Strings(table) => ViewMut::from_cells(CellsMut::Foreign(table), self.shape),
            Target::Limbs(table) => ViewMut::from_cells(CellsMut::Foreign(table), self.shape),
        };
        if self.balanced { view.balanced() } else { view }
    }

    /// # Safety
    /// Each entry is zero, or a value that the library wrote.
    pub(super) unsafe fn free_values(self) {
        // SAFETY: by the caller's promise.
        unsafe {
            match self.target {
                Target::Machine(_) => {}
                Target::Strings(table) => table.free_values(),
                Target::Limbs(table) => table.free_values(),
            }
        }
    }
}
