//! Conversions between the caller's machine numbers and residues.

use super::{ANCHOR, Kernel, Word, prefetch};
use crate::strided::{MatMut, MatRef};

/// Entries converted at once where they have to be gathered or scattered.
const CHUNK: usize = 64;

/// Entries converted between two requests for the next row.
const STREAM_CHUNK: usize = 128;

/// The integer `magnitude 2^shift`, or its opposite.
pub(crate) struct Spelled {
    pub(crate) negative: bool,
    pub(crate) magnitude: u64,
    pub(crate) shift: u32,
}

/// A machine type that callers keep numbers in.
pub(crate) trait Machine: Copy + Default + Send + Sync + std::fmt::Debug + 'static {
    const NAME: &str;
    /// Every integer from `MIN` to `MAX` has an exact value of this type.
    const MIN: i128;
    const MAX: i128;

    /// The residue, and whether that is right, which it is for an integer already close to [0, p).
    /// Free of branches, so that loops over it become vector code.
    fn quick_residue(self, p: u64) -> (u64, bool);

    /// `None` for a float that is not an integer.
    fn spell(self) -> Option<Spelled>;

    /// An integer from `MIN` to `MAX`, given modulo 2^64.
    fn from_wrapped(value: u64) -> Self;
}

macro_rules! impl_integer {
    ($($integer:ty: $name:literal),*) => {$(
        impl Machine for $integer {
            const NAME: &str = $name;
            const MIN: i128 = <$integer>::MIN as i128;
            const MAX: i128 = <$integer>::MAX as i128;

            #[inline(always)]
            fn quick_residue(self, p: u64) -> (u64, bool) {
                let residue = (self as u64).wrapping_add(if (self as i128) < 0 { p } else { 0 });
                (residue, residue < p)
            }

            fn spell(self) -> Option<Spelled> {
                let value = i128::from(self);
                Some(Spelled { negative: value < 0, magnitude: value.unsigned_abs() as u64, shift: 0 })
            }

            #[inline(always)]
            fn from_wrapped(value: u64) -> Self {
                value as Self
            }
        }
    )*};
}

impl_integer!(u64: "a 64-bit unsigned integer", i64: "a 64-bit integer", u32: "a 32-bit unsigned integer", i32: "a 32-bit integer");

// The host may round any way, and take subnormals for zero, so floats are compared and taken apart as bits.
macro_rules! impl_float {
    ($($float:ty: $name:literal),*) => {$(
        impl Machine for $float {
            const NAME: &str = $name;
            const MIN: i128 = -(1 << <$float>::MANTISSA_DIGITS);
            const MAX: i128 = 1 << <$float>::MANTISSA_DIGITS;

            #[inline(always)]
            fn quick_residue(self, p: u64) -> (u64, bool) {
                let value = f64::from(self);
                let anchored = value + ANCHOR;
                let integer = anchored.to_bits().wrapping_sub(ANCHOR.to_bits()) as i64;
                let exact = (self.to_bits() ^ ((anchored - ANCHOR) as Self).to_bits()) << 1 == 0;
                (integer.quick_residue(p).0, exact & (value.abs() < p.min(1 << 51) as f64))
            }

            fn spell(self) -> Option<Spelled> {
                const POINT: u32 = <$float>::MANTISSA_DIGITS - 1;
                const BIAS: u32 = <$float>::MAX_EXP as u32 - 1;
                let bits = u64::from(self.abs().to_bits());
                let exponent = (bits >> POINT) as u32;
                let mantissa = bits & ((1 << POINT) - 1) | u64::from(exponent.min(1)) << POINT;
                let fraction_bits = (BIAS + POINT).saturating_sub(exponent).min(63);
                (exponent <= 2 * BIAS && mantissa.trailing_zeros() >= fraction_bits).then_some(Spelled {
                    negative: self.is_sign_negative(),
                    magnitude: mantissa >> fraction_bits,
                    shift: exponent.saturating_sub(BIAS + POINT),
                })
            }

            #[inline(always)]
            fn from_wrapped(value: u64) -> Self {
                value as i64 as Self
            }
        }
    )*};
}

impl_float!(f64: "a double", f32: "a float");

impl<W: Word> Kernel<W> {
    /// Reduces `source` into `target`. False if an entry is not an integer.
    pub(crate) fn import<M: Machine>(&self, source: MatRef<'_, M>, target: MatMut<'_, W>) -> bool {
        assert_eq!(source.shape(), target.shape());
        if source.is_empty() {
            return true;
        }
        let (source, target) =
            if target.prefers_rows() { (source, target) } else { (source.t(), target.t()) };
        let (source, mut target) = if target.has_contiguous_rows() {
            (source, target)
        } else {
            (source.flip_cols(), target.flip_cols())
        };
        let mut valid = true;
        self.vectorized(
            #[inline(always)]
            || {
                let reversed = !source.has_contiguous_rows();
                let forward = if reversed { source.flip_cols() } else { source };
                if forward.has_contiguous_rows() {
                    for i in 0..source.rows() {
                        let (values, slots) = (forward.row(i), target.row_mut(i));
                        for first in (0..values.len()).step_by(STREAM_CHUNK) {
                            let (end, len) = (values.len().min(first + STREAM_CHUNK), values.len());
                            // The processor's own prefetcher stops at each page, and reads one row at a time.
                            prefetch(forward.address(i + 1, first), end - first);
                            valid &= match reversed {
                                false => self.import_row(values[first..end].iter(), &mut slots[first..end]),
                                true => self.import_row(
                                    values[first..end].iter().rev(),
                                    &mut slots[len - end..len - first],
                                ),
                            };
                        }
                    }
                } else {
                    let mut gathered = [M::default(); CHUNK];
                    for first in (0..source.cols()).step_by(CHUNK) {
                        let columns = first..source.cols().min(first + CHUNK);
                        for i in 0..source.rows() {
                            MatMut::column(&mut gathered[..columns.len()])
                                .copy_from(source.block(i..=i, columns.clone()).t());
                            valid &=
                                self.import_row(gathered.iter(), &mut target.row_mut(i)[columns.clone()]);
                        }
                    }
                }
            },
        );
        valid
    }

    #[inline(always)]
    fn import_row<'a, M: Machine>(
        &self,
        source: impl Iterator<Item = &'a M> + Clone,
        target: &mut [W],
    ) -> bool {
        let (p, mut all_quick) = (self.modulus.p(), true);
        for (slot, value) in target.iter_mut().zip(source.clone()) {
            let (residue, quick) = value.quick_residue(p);
            *slot = W::truncate(residue);
            all_quick &= quick;
        }
        all_quick
            || target
                .iter_mut()
                .zip(source)
                .all(|(slot, value)| value.spell().map(|value| *slot = self.residue(value)).is_some())
    }

    fn residue(&self, Spelled { negative, magnitude, shift }: Spelled) -> W {
        let modulus = &self.modulus;
        let mut residue = modulus.reduce(magnitude);
        if shift > 0 {
            residue = modulus.mul(residue, modulus.pow(modulus.reduce(2), shift.into()));
        }
        W::truncate(if negative { modulus.sub(0, residue) } else { residue })
    }

    /// Writes residues as numbers in [0, p), or around zero. The type must hold that range.
    pub(crate) fn export<M: Machine>(&self, source: MatRef<'_, W>, target: MatMut<'_, M>, balanced: bool) {
        let p = self.modulus.p();
        let largest = if balanced { p / 2 } else { p };
        self.vectorized(
            #[inline(always)]
            || {
                target.zip_with(source, |slot, &residue| {
                    let residue: u64 = residue.into();
                    *slot = M::from_wrapped(residue.wrapping_sub(if residue > largest { p } else { 0 }));
                });
            },
        );
    }
}
