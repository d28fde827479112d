//! The reference kernel, in plain Rust, for any processor.

use super::{Modulus, Routines, SparseSums, Update, Word, vectors};
use crate::arithmetic::strided::{MatMut, MatRef};

/// Columns whose sums are kept at once.
const STRIP: usize = 32;

pub(super) fn routines<W: Word>(p: u64) -> Routines<W> {
    match Modulus::products_below(p, u64::BITS) {
        depth @ 64.. => routines_with::<W, u64>(depth),
        _ if p <= 1 << 32 => routines_with::<W, Halves>(u32::MAX as usize),
        _ => routines_with::<W, Carried>(usize::MAX),
    }
}

fn routines_with<W: Word, S: Sum>(depth: usize) -> Routines<W> {
    Routines {
        by_rows: by_rows::<W, S>,
        one_row: by_rows::<W, S>,
        by_dots: by_dots::<W, S>,
        by_blocks: None,
        scale,
        multiply_entries: vectors::multiply_entries,
        combine: combine::<W, S>,
        exchange: None,
        reduce_stairs: None,
        recurrence: None,
        sparse_sums: Some(sparse_sums::<W, S>),
        depth,
    }
}

/// An unreduced sum of products.
trait Sum: Copy + Default {
    fn add_product(&mut self, a: u64, b: u64);
    fn reduce(self, modulus: &Modulus) -> u64;
}

impl Sum for u64 {
    #[inline]
    fn add_product(&mut self, a: u64, b: u64) {
        // The casts tell the compiler that a 32-bit vector multiply will do.
        *self += u64::from(a as u32) * u64::from(b as u32);
    }

    #[inline]
    fn reduce(self, modulus: &Modulus) -> u64 {
        modulus.reduce(self)
    }
}

/// The sums of the low and high halves of 64-bit products.
#[derive(Clone, Copy, Default)]
struct Halves(u64, u64);

impl Sum for Halves {
    #[inline]
    fn add_product(&mut self, a: u64, b: u64) {
        let product = a * b;
        *self = Self(self.0 + u64::from(product as u32), self.1 + (product >> 32));
    }

    #[inline]
    fn reduce(self, modulus: &Modulus) -> u64 {
        modulus.reduce_wide(u128::from(self.0) + (u128::from(self.1) << 32))
    }
}

/// A sum of 128-bit products, and how often it has wrapped.
#[derive(Clone, Copy, Default)]
struct Carried(u128, u64);

impl Sum for Carried {
    #[inline]
    fn add_product(&mut self, a: u64, b: u64) {
        let (sum, carry) = self.0.overflowing_add(u128::from(a) * u128::from(b));
        *self = Self(sum, self.1 + u64::from(carry));
    }

    #[inline]
    fn reduce(self, modulus: &Modulus) -> u64 {
        let high = modulus.reduce_pair(modulus.reduce(self.1), (self.0 >> 64) as u64);
        modulus.reduce_pair(high, self.0 as u64)
    }
}

#[inline]
fn finish<W: Word>(modulus: &Modulus, target: &mut W, update: Update, sum: impl Sum) {
    let value = sum.reduce(modulus);
    *target = W::truncate(match update {
        Update::Set => value,
        Update::Add => modulus.add((*target).into(), value),
        Update::Sub => modulus.sub((*target).into(), value),
    });
}

fn by_rows<W: Word, S: Sum>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    for first in (0..c.cols()).step_by(STRIP) {
        let strip = first..c.cols().min(first + STRIP);
        for i in 0..c.rows() {
            let mut sums = [S::default(); STRIP];
            for k in 0..a.cols() {
                let factor = a[(i, k)].into();
                for (sum, &entry) in sums.iter_mut().zip(&b.row(k)[strip.clone()]) {
                    sum.add_product(factor, entry.into());
                }
            }
            for (target, sum) in c.row_mut(i)[strip.clone()].iter_mut().zip(sums) {
                finish(modulus, target, update, sum);
            }
        }
    }
}

fn by_dots<W: Word, S: Sum>(
    modulus: &Modulus,
    mut c: MatMut<'_, W>,
    update: Update,
    a: MatRef<'_, W>,
    b: MatRef<'_, W>,
) {
    for i in 0..c.rows() {
        for (j, target) in c.row_mut(i).iter_mut().enumerate() {
            let mut sum = S::default();
            for (&left, &right) in a.row(i).iter().zip(b.t().row(j)) {
                sum.add_product(left.into(), right.into());
            }
            finish(modulus, target, update, sum);
        }
    }
}

fn sparse_sums<W: Word, S: Sum>(
    modulus: &Modulus,
    depth: usize,
    mut target: MatMut<'_, W>,
    update: Update,
    sums: &SparseSums<'_, W>,
) {
    for &assignment in sums.schedule {
        let terms = sums.terms(assignment);
        for first in (0..target.cols()).step_by(STRIP) {
            let strip = first..target.cols().min(first + STRIP);
            for start in (terms.start..terms.end.max(terms.start + 1)).step_by(depth) {
                let mut totals = [S::default(); STRIP];
                for place in start..terms.end.min(start.saturating_add(depth)) {
                    let row = sums.source.unwrap_or(target.view()).row(sums.sources[place] as usize);
                    for (total, &entry) in totals.iter_mut().zip(&row[strip.clone()]) {
                        total.add_product(sums.coefficients[place].into(), entry.into());
                    }
                }
                let update = if start == terms.start { update } else { update.continued() };
                for (entry, total) in
                    target.row_mut(assignment.target as usize)[strip.clone()].iter_mut().zip(totals)
                {
                    finish(modulus, entry, update, total);
                }
            }
        }
    }
}

fn combine<W: Word, S: Sum>(
    modulus: &Modulus,
    target: &mut [W],
    factor: W,
    multipliers: &[W],
    rows: &MatRef<'_, W>,
) {
    scale(modulus, target, factor);
    by_rows::<W, S>(modulus, MatMut::column(target).t(), Update::Sub, MatRef::column(multipliers).t(), *rows);
}

fn scale<W: Word>(modulus: &Modulus, row: &mut [W], factor: W) {
    for entry in row {
        *entry = W::truncate(modulus.mul((*entry).into(), factor.into()));
    }
}
