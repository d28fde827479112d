//! Operations on one vector. A very short one is done here in scalar code, which saves the call of a routine.

use super::{Exchanged, Kernel, MAX_EXCHANGED, Modulus, Stairs, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The longest vector that scalar code does faster.
const SCALAR_LENGTH: usize = 3;

impl<W: Word> Kernel<W> {
    #[inline(always)]
    pub(crate) fn mul(&self, a: W, b: W) -> W {
        scalar_product(&self.modulus, a, b)
    }

    /// `a[0] b[0] + a[1] b[1]`.
    #[inline(always)]
    pub(crate) fn sum_of_products(&self, a: [W; 2], b: [W; 2]) -> W {
        let modulus = &self.modulus;
        if W::BITS <= 32 && modulus.p() <= 1 << 31 {
            return W::truncate(modulus.reduce(a[0].into() * b[0].into() + a[1].into() * b[1].into()));
        }
        W::truncate(modulus.add(self.mul(a[0], b[0]).into(), self.mul(a[1], b[1]).into()))
    }

    /// The routine of this name. False, with nothing done, if there is none for this modulus.
    #[inline(always)]
    pub(crate) fn reduce_stairs(&self, stairs: Stairs<'_, W>) -> bool {
        let Some(routine) = self.routines.reduce_stairs else { return false };
        // SAFETY: `new` checked that the processor has the instruction set.
        unsafe { routine(&self.modulus, stairs) };
        true
    }

    /// The routine of this name, or `None` if there is none for this modulus or this size.
    #[inline]
    pub(crate) fn exchange(&self, source: MatRef<'_, W>, target: MatMut<'_, W>) -> Option<Exchanged<W>> {
        assert!(
            source.shape() == target.shape() && source.has_contiguous_rows() && target.has_contiguous_rows()
        );
        let routine = self.routines.exchange.filter(|_| source.rows().max(source.cols()) <= MAX_EXCHANGED)?;
        // SAFETY: `new` checked the instruction set, and the lines above all else.
        Some(unsafe { routine(&self.modulus, source, target) })
    }

    /// `row *= factor`.
    #[inline(always)]
    pub(crate) fn scale(&self, row: &mut [W], factor: W) {
        if row.len() <= SCALAR_LENGTH {
            row.iter_mut().for_each(|entry| *entry = self.mul(*entry, factor));
            return;
        }
        self.scale_in_vectors(row, factor);
    }

    /// `target[i] *= factors[i]`.
    #[inline(always)]
    pub(crate) fn multiply_entries(&self, target: &mut [W], factors: &[W]) {
        debug_assert_eq!(target.len(), factors.len());
        if target.len() <= SCALAR_LENGTH {
            return multiply_entries(&self.modulus, target, factors);
        }
        self.multiply_in_vectors(target, factors);
    }

    /// `target = scale target - multipliers rows`, for contiguous rows.
    #[inline(always)]
    pub(crate) fn combine(&self, target: &mut [W], scale: W, multipliers: &[W], rows: MatRef<'_, W>) {
        if target.len() <= SCALAR_LENGTH {
            return combine(&self.modulus, target, scale, multipliers, &rows);
        }
        self.combine_in_vectors(target, scale, multipliers, rows);
    }
}

/// The same operations by the routines alone, for any kind of modulus.
impl<W: Word, M> Kernel<W, M> {
    #[inline(always)]
    pub(super) fn scale_in_vectors(&self, row: &mut [W], factor: W) {
        // SAFETY: `new` checked that the processor has the instruction set.
        unsafe { (self.routines.scale)(&self.modulus, row, factor) }
    }

    #[inline(always)]
    pub(super) fn multiply_in_vectors(&self, target: &mut [W], factors: &[W]) {
        // SAFETY: `new` checked that the processor has the instruction set.
        unsafe { (self.routines.multiply_entries)(&self.modulus, target, factors) }
    }

    #[inline(always)]
    pub(super) fn combine_in_vectors(
        &self,
        target: &mut [W],
        scale: W,
        multipliers: &[W],
        rows: MatRef<'_, W>,
    ) {
        assert!(rows.shape() == (multipliers.len(), target.len()) && rows.has_contiguous_rows());
        if multipliers.len() >= self.routines.depth {
            return self.combine_in_slices(target, scale, multipliers, rows);
        }
        // SAFETY: `new` checked the instruction set, and the lines above all else.
        unsafe { (self.routines.combine)(&self.modulus, target, scale, multipliers, &rows) }
    }

    #[inline(never)]
    fn combine_in_slices(&self, target: &mut [W], mut scale: W, multipliers: &[W], mut rows: MatRef<'_, W>) {
        for slice in multipliers.chunks(self.routines.depth - 1) {
            let (own_rows, later_rows) = rows.split_rows(slice.len());
            // SAFETY: `new` checked the instruction set, the caller the shapes, and this loop the depth.
            unsafe { (self.routines.combine)(&self.modulus, target, scale, slice, &own_rows) };
            rows = later_rows;
            scale = W::ONE;
        }
    }
}

#[inline(always)]
fn scalar_product<W: Word>(modulus: &Modulus, a: W, b: W) -> W {
    W::truncate(modulus.mul_words::<W>(a.into(), b.into()))
}

/// The scalar `Routines::multiply_entries`.
#[inline(always)]
pub(super) fn multiply_entries<W: Word>(modulus: &Modulus, target: &mut [W], factors: &[W]) {
    for (entry, &factor) in target.iter_mut().zip(factors) {
        *entry = scalar_product(modulus, *entry, factor);
    }
}

/// For any number of rows.
#[inline(always)]
fn combine<W: Word>(modulus: &Modulus, target: &mut [W], scale: W, multipliers: &[W], rows: &MatRef<'_, W>) {
    let product = |a: u64, b: W| {
        if W::BITS <= 32 { u128::from(a * b.into()) } else { u128::from(a) * u128::from(b.into()) }
    };
    let minus_scale = modulus.p() - scale.into();
    for (col, entry) in target.iter_mut().enumerate() {
        let mut sum = product(minus_scale, *entry);
        let mut wraps = 0;
        for (row, &multiplier) in multipliers.iter().enumerate() {
            let (next, wrapped) = sum.overflowing_add(product(multiplier.into(), rows[(row, col)]));
            sum = next;
            wraps += u64::from(W::BITS == 64 && wrapped);
        }
        let mut high = (sum >> 64) as u64;
        if wraps > 0 || high >= modulus.p() {
            high = modulus.reduce_pair(modulus.reduce(wraps), high);
        }
        let is_one_word = W::BITS <= 32 && high == 0;
        let residue =
            if is_one_word { modulus.reduce(sum as u64) } else { modulus.reduce_pair(high, sum as u64) };
        *entry = W::truncate(modulus.sub(0, residue));
    }
}
