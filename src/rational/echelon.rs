//! The reduced row echelon form of a sparse matrix over Q, from its forms modulo primes.
//!
//! No prime has more pivots than Q, nor has them farther left, so the images with the best pivots are kept. As their
//! number doubles, each free column is reconstructed as a combination of the pivots' columns, and checked by an exact
//! product. Once all hold, the form is proven: the pivots' columns are independent, as they are so modulo a prime,
//! and each other column is a combination of those to its left.

use std::cmp::{Ordering, Reverse};

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::values::{self, Values};
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::multimodular::{self, PrimeField, Primes, ResidueSystem};
use crate::dense::{Op, SparseVector};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort};
use crate::sparse::{Reduced, Rows, SparseField, SparseMatrix};

/// The rough time of a form modulo a prime, at least, in multiply-adds for each entry.
const WORK_PER_ENTRY: usize = 2000;

pub(super) fn reduced_form(a: &SparseMatrix<Rationals>) -> Result<Reduced<Rational>> {
    let values = Values::collect(a.rows.values.iter().cloned())?;
    let form_modulo = |field: &PrimeField| {
        let Some(residues) = values.residues(field)? else { return Ok(None) };
        // A prime that divides an entry would change the pattern.
        if residues.contains(&0) {
            return Ok(None);
        }
        PrimeField::reduced_echelon_form(&SparseMatrix::from_rows(field, a.rows.with_values(residues)?))
            .map(Some)
    };
    let mut primes = Primes::default();
    let mut best: Vec<(u64, Reduced<u64>)> = Vec::new();
    loop {
        let needed = (2 * primes.delivered()).max(1);
        let work = a.rows.count().saturating_mul(WORK_PER_ENTRY);
        for (p, form) in progress::nested(|| primes.images("reduce", needed, work, &form_modulo))? {
            match best.first().map_or(Ordering::Less, |(_, kept)| merit(&form).cmp(&merit(kept))) {
                Ordering::Less => best = memory::collect([(p, form)])?,
                Ordering::Equal => best.try_push((p, form))?,
                Ordering::Greater => {}
            }
        }
        if let Some(form) = proven_form(a, &best)? {
            return Ok(form);
        }
    }
}

/// The better pivots come first in this order.
fn merit(form: &Reduced<u64>) -> (Reverse<usize>, &[usize]) {
    (Reverse(form.pivots.len()), &form.pivots)
}

/// `None` if the `images` do not yet give the form.
fn proven_form(
    a: &SparseMatrix<Rationals>,
    images: &[(u64, Reduced<u64>)],
) -> Result<Option<Reduced<Rational>>> {
    let system = ResidueSystem::new(&memory::collect(images.iter().map(|&(p, _)| p))?)?;
    let pivots = &images[0].1.pivots;
    let columns = a.under(Op::Trans)?;
    let mut sums = memory::filled(a.rows.height(), Rational::default())?;
    let mut free_columns = Rows::new(pivots.len())?;
    for col in 0..a.rows.width {
        progress::heartbeat()?;
        if pivots.binary_search(&col).is_err() {
            let Some((numerators, denominator)) = reconstructed(&system, images, col)? else {
                return Ok(None);
            };
            let mut combination = memory::collect([(col, Rational::from(-IBig::from(denominator.clone())))])?;
            for (row, numerator) in &numerators {
                combination.try_push((pivots[*row as usize], numerator.clone().into()))?;
            }
            if !is_zero(columns, &combination, &mut sums)? {
                return Ok(None);
            }
            for (row, numerator) in numerators {
                free_columns.push_nonzero(row as usize, Rational::new(numerator, denominator.clone()))?;
            }
        }
        free_columns.end_row()?;
    }
    Ok(Some(Reduced { pivots: memory::copied(pivots)?, free_columns }))
}

/// The fractions that a free column's images suggest, as numerators over one denominator.
fn reconstructed(
    system: &ResidueSystem,
    images: &[(u64, Reduced<u64>)],
    col: usize,
) -> Result<Option<(SparseVector<IBig>, UBig)>> {
    let mut rows = Vec::new();
    images.iter().try_for_each(|(_, form)| rows.try_extend(form.free_columns.cols_of(col)))?;
    sort::ascending(&mut rows)?;
    rows.dedup();

    let modulus = system.modulus();
    let bits = (modulus.bit_len() - 2) / 2;
    let mut denominator = UBig::ONE;
    let mut numerators: SparseVector<IBig> = memory::with_capacity(rows.len())?;
    for row in rows {
        values::checkpoint(numerators.len())?;
        let residue = |k: usize| {
            let entries = &images[k].1.free_columns;
            entries.place_of((col, row as usize)).map_or(0, |place| entries.values[place])
        };
        let scaled = system.centred(system.integer(residue) * &denominator);
        let Some(fraction) = multimodular::fraction(scaled, modulus, bits)? else { return Ok(None) };
        if !fraction.is_integer() {
            denominator *= fraction.denominator();
            numerators.iter_mut().for_each(|(_, numerator)| *numerator *= fraction.denominator());
        }
        if denominator.bit_len().max(fraction.numerator().unsigned_abs().bit_len()) > bits {
            return Ok(None);
        }
        numerators.try_push((row, fraction.numerator().clone()))?;
    }
    Ok(Some((numerators, denominator)))
}

/// Whether a combination of `columns` is zero. `sums` has a zero for each row, before and after.
fn is_zero(
    columns: &Rows<Vec<Rational>>,
    combination: &[(usize, Rational)],
    sums: &mut [Rational],
) -> Result<bool> {
    for (step, (col, factor)) in combination.iter().enumerate() {
        values::checkpoint(step)?;
        for (row, value) in columns.row(*col) {
            sums[row] = Rationals.add(&sums[row], &value.times(factor));
        }
    }
    let mut is_zero = true;
    for &row in combination.iter().flat_map(|&(col, _)| columns.cols_of(col)) {
        is_zero &= std::mem::take(&mut sums[row as usize]).is_zero();
    }
    Ok(is_zero)
}
