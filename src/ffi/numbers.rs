//! Numbers of any size as C holds them: strings and limbs. What the library writes comes from `malloc`.

use std::ffi::c_char;
use std::ptr;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::arguments::{slice, text};
use super::types::views::qs_limbs;
use crate::arithmetic::field::{Rational, literal};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::view::{Numbers, NumbersMut, decimal};
use crate::runtime::error::ensure;
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::memory::TryGrow;
use crate::runtime::progress;
use crate::{Error, Result};

/// An entry of a view of strings.
#[repr(transparent)]
pub(super) struct CText(*const c_char);

// SAFETY: the text is only read, and the caller leaves it alone during a call.
unsafe impl Sync for CText {}
// SAFETY: likewise for the limbs.
unsafe impl Sync for qs_limbs {}

/// Values of these types exist only in the views of a caller, who vouches for their pointers.
pub(super) trait Number: Sync + Sized + 'static {
    const EMPTY: Self;

    fn read(&self) -> Result<Rational>;

    /// Fills in an `EMPTY` value. After a failure it can still be freed.
    fn write(&mut self, value: &Rational) -> Result<()>;

    /// # Safety
    /// The value is `EMPTY`, or comes from `write`.
    unsafe fn free(self);
}

/// A copy of `items` and then a zero.
fn duplicate<T: Copy>(items: &[T]) -> Result<*const T> {
    // SAFETY: the new block is checked, aligned for any integer, and large enough.
    unsafe {
        let block = libc::calloc(items.len() + 1, size_of::<T>());
        let copy = ptr::NonNull::new(block.cast::<T>()).ok_or(Error::OUT_OF_MEMORY)?.as_ptr();
        copy.copy_from_nonoverlapping(items.as_ptr(), items.len());
        Ok(copy)
    }
}

impl Number for CText {
    const EMPTY: Self = Self(ptr::null());

    fn read(&self) -> Result<Rational> {
        // SAFETY: the pointer is the caller's string.
        literal::parse(unsafe { text(self.0, "the string") }?.trim_ascii())
    }

    fn write(&mut self, value: &Rational) -> Result<()> {
        duplicate(decimal(value)?.as_bytes()).map(|text| self.0 = text.cast())
    }

    unsafe fn free(self) {
        // SAFETY: the pointer is NULL or from `duplicate`.
        unsafe { libc::free(self.0.cast_mut().cast()) }
    }
}

impl Number for qs_limbs {
    const EMPTY: Self = Self { sign: 0, num_len: 0, num: ptr::null(), den_len: 0, den: ptr::null() };

    fn read(&self) -> Result<Rational> {
        let natural = |limbs: *const u64, len: usize, name: &str| {
            ensure!(
                len <= MAX_INTEGER_BITS / 64,
                Value,
                "{name} has {len} limbs, above the limit of {MAX_INTEGER_BITS} bits"
            );
            // SAFETY: the caller has that many limbs there.
            unsafe { slice(limbs, len, name) }.map(UBig::from_words)
        };
        let denominator = if self.den_len == 0 { UBig::ONE } else { natural(self.den, self.den_len, "den")? };
        ensure!(!denominator.is_zero(), Value, "the denominator is zero");
        Ok(Rational::new(
            IBig::from_parts(Sign::from(self.sign < 0), natural(self.num, self.num_len, "num")?),
            denominator,
        ))
    }

    fn write(&mut self, value: &Rational) -> Result<()> {
        let (sign, numerator) = value.numerator().as_sign_words();
        let denominator = value.denominator().as_words();
        if !numerator.is_empty() {
            self.num = duplicate(numerator)?;
            self.num_len = numerator.len();
            self.sign = if sign == Sign::Negative { -1 } else { 1 };
        }
        if !value.is_integer() {
            self.den = duplicate(denominator)?;
            self.den_len = denominator.len();
        }
        Ok(())
    }

    unsafe fn free(self) {
        // SAFETY: each pointer is NULL or from `duplicate`.
        [self.num, self.den].into_iter().for_each(|limbs| unsafe { libc::free(limbs.cast_mut().cast()) });
    }
}

impl<T: Number> Numbers for MatRef<'_, T> {
    fn get(&self, position: (usize, usize)) -> Result<Rational> {
        self[position].read()
    }
}

/// An output of such numbers. It owns the staged ones until they are committed.
pub(super) struct Table<T: Number> {
    cells: MatMut<'static, T>,
    staged: Vec<T>,
}

impl<T: Number> Table<T> {
    pub(super) fn new(cells: MatMut<'static, T>) -> Self {
        Self { cells, staged: Vec::new() }
    }

    /// # Safety
    /// Each entry is `EMPTY`, or comes from `Number::write`.
    pub(super) unsafe fn free_values(mut self) {
        // SAFETY: by the caller's promise.
        self.cells.view_mut().for_each(|cell| unsafe { std::mem::replace(cell, T::EMPTY).free() });
    }
}

impl<T: Number> Numbers for Table<T> {
    fn get(&self, position: (usize, usize)) -> Result<Rational> {
        self.cells[position].read()
    }
}

impl<T: Number> NumbersMut for Table<T> {
    fn stage(&mut self, values: &mut dyn Iterator<Item = Rational>) -> Result<()> {
        for value in values {
            progress::heartbeat()?;
            self.staged.try_push(T::EMPTY)?;
            self.staged.last_mut().expect("just pushed").write(&value)?;
        }
        Ok(())
    }

    fn commit(&mut self, width: usize) {
        for (index, value) in self.staged.drain(..).enumerate() {
            self.cells[(index / width, index % width)] = value;
        }
    }
}

impl<T: Number> Drop for Table<T> {
    fn drop(&mut self) {
        // SAFETY: `stage` made these, and nobody else has seen them.
        self.staged.drain(..).for_each(|value| unsafe { value.free() });
    }
}
