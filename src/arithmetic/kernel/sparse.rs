//! Sums of a few rows of a dense matrix, each times a coefficient: products by a sparse matrix, and substitution.

use std::ops::Range;

#[cfg(target_arch = "x86_64")]
use super::lanes::{Lanes, Scheme};
use super::{Kernel, Modulus, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The widest rows that scalar code does faster.
const SCALAR_WIDTH: usize = 2;

/// Tells which sum updates which row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Assignment {
    pub(crate) sum: u32,
    pub(crate) target: u32,
}

/// Sums of rows, and the order in which to take them.
pub(crate) struct SparseSums<'a, E> {
    /// Where the terms of each sum start, and those of the last one end.
    pub(crate) starts: &'a [usize],
    /// The row and the coefficient of each term.
    pub(crate) sources: &'a [u32],
    pub(crate) coefficients: &'a [E],
    pub(crate) schedule: &'a [Assignment],
    /// The matrix of those rows. With `None` it is the target, so that a sum can use those before it. No sum may
    /// then have its own target as a term.
    pub(crate) source: Option<MatRef<'a, E>>,
}

impl<E> SparseSums<'_, E> {
    /// The places of the terms of a sum.
    #[inline(always)]
    pub(crate) fn terms(&self, assignment: Assignment) -> Range<usize> {
        self.starts[assignment.sum as usize]..self.starts[assignment.sum as usize + 1]
    }
}

impl<W: Word> Kernel<W> {
    /// Updates rows of `target` by the sums. Unless there is a single column, all rows are contiguous.
    pub(crate) fn sparse_sums(&self, target: MatMut<'_, W>, update: Update, sums: &SparseSums<'_, W>) {
        let source = sums.source.unwrap_or(target.view());
        assert!(source.cols() == target.cols(), "shapes do not agree");
        match self.routines.sparse_sums.filter(|_| target.cols() > SCALAR_WIDTH) {
            Some(routine) => {
                assert!(target.has_contiguous_rows() && source.has_contiguous_rows());
                // SAFETY: `new` checked the instruction set, and the lines above all else.
                unsafe { routine(&self.modulus, self.routines.depth, target, update, sums) }
            }
            None => by_entries(&self.modulus, target, update, sums),
        }
    }
}

fn by_entries<W: Word>(
    modulus: &Modulus,
    mut target: MatMut<'_, W>,
    update: Update,
    sums: &SparseSums<'_, W>,
) {
    for &assignment in sums.schedule {
        let terms = sums.terms(assignment);
        for col in 0..target.cols() {
            let source = sums.source.unwrap_or(target.view());
            let mut sum = 0u128;
            for (&row, &coefficient) in
                sums.sources[terms.clone()].iter().zip(&sums.coefficients[terms.clone()])
            {
                let product = u128::from(coefficient.into()) * u128::from(source[(row as usize, col)].into());
                sum = match sum.checked_add(product) {
                    Some(sum) => sum,
                    None => u128::from(modulus.reduce_wide(sum)) + product,
                };
            }
            let value =
                u64::try_from(sum).map_or_else(|_| modulus.reduce_wide(sum), |sum| modulus.reduce(sum));
            let entry = &mut target[(assignment.target as usize, col)];
            *entry = W::truncate(match update {
                Update::Set => value,
                Update::Add => modulus.add((*entry).into(), value),
                Update::Sub => modulus.sub((*entry).into(), value),
            });
        }
    }
}

/// # Safety
/// The contract of `Routines::sparse_sums`.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) unsafe fn in_vectors<W: Word, S: Scheme<P>, const P: usize>(
    modulus: &S::Modulus,
    depth: usize,
    mut target: MatMut<'_, W>,
    update: Update,
    sums: &SparseSums<'_, W>,
) {
    let lanes = S::Vector::COUNT;
    let (target_rows, width) = target.shape();
    let (first_row, source_rows, stride) = match sums.source {
        Some(source) => (source.address(0, 0), source.rows(), source.row_stride()),
        None => (target.address(0, 0).cast_const(), target_rows, target.view().row_stride()),
    };
    for &assignment in sums.schedule {
        assert!((assignment.target as usize) < target_rows);
        let row = target.address(assignment.target as usize, 0);
        let mut places = sums.terms(assignment);
        let mut update = update;
        loop {
            let slice = places.start..places.start + places.len().min(depth);
            let sources = &sums.sources[slice.clone()];
            assert!(sources.iter().all(|&source| (source as usize) < source_rows));
            let coefficients = &sums.coefficients[slice.clone()];
            let mut col = 0;
            while col < width {
                let terms = Terms { first_row: first_row.wrapping_add(col), stride, sources, coefficients };
                // SAFETY: the rows were checked above, the terms are at most `depth`, and no piece is wider than
                // what is left of a row.
                col += unsafe {
                    if const { P <= 2 } && width - col >= 4 * lanes {
                        piece::<W, S, P, 4>(modulus, row.add(col), update, terms, lanes)
                    } else {
                        piece::<W, S, P, 1>(modulus, row.add(col), update, terms, lanes.min(width - col))
                    }
                };
            }
            places.start = slice.end;
            update = update.continued();
            if places.is_empty() {
                break;
            }
        }
    }
}

/// The terms of one sum, from some column on.
#[cfg(target_arch = "x86_64")]
struct Terms<'a, W> {
    first_row: *const W,
    stride: isize,
    sources: &'a [u32],
    coefficients: &'a [W],
}

/// Updates `VECTORS` vectors of `count` words each, and returns their width.
///
/// # Safety
/// The processor has the instruction set, and the scheme can sum that many terms. `target` and the terms' rows
/// are at least that wide. Only a lone vector may be partial.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn piece<W: Word, S: Scheme<P>, const P: usize, const VECTORS: usize>(
    modulus: &S::Modulus,
    target: *mut W,
    update: Update,
    terms: Terms<'_, W>,
    count: usize,
) -> usize {
    // SAFETY: by the caller's promise.
    unsafe {
        let mut sums = [[S::Vector::zero(); P]; VECTORS];
        for (&source, &coefficient) in terms.sources.iter().zip(terms.coefficients) {
            let factor = S::factor(modulus, coefficient);
            let row = terms.first_row.offset(source as isize * terms.stride);
            for (vector, sum) in sums.iter_mut().enumerate() {
                S::add_product(sum, factor, Lanes::load(row.add(vector * count), count));
            }
        }
        S::finish_row(modulus, target, count, update, sums);
    }
    VECTORS * count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::kernel::tests::for_each_kernel;

    /// Row 1 gets more terms than the narrowest schemes can sum, and row 2 uses row 1. All else is p - 1.
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        const LONG: usize = 300;
        let largest = W::truncate(p - 1);
        let mut sources = vec![0; LONG];
        sources.extend([1, 0]);
        let sums = SparseSums {
            starts: &[0, LONG, LONG + 2, LONG + 2],
            sources: &sources,
            coefficients: &[largest; LONG + 2],
            schedule: &[0, 1, 2].map(|sum| Assignment { sum, target: sum + 1 }),
            source: None,
        };
        for width in [1, 2, 3, 16, 37, 64, 71] {
            for (update, old, sign) in [(Update::Set, 0, 1), (Update::Add, -1, 1), (Update::Sub, -1, -1)] {
                let mut rows = vec![largest; 4 * width];
                kernel.sparse_sums(MatMut::row_major(&mut rows, 4, width, width).unwrap(), update, &sums);
                let first = old + sign * LONG as i128;
                let expected = [-1, first, old + sign * (1 - first), old];
                for (row, value) in rows.chunks(width).zip(expected) {
                    let residue = W::truncate(value.rem_euclid(p.into()) as u64);
                    assert_eq!(row, vec![residue; width], "p = {p}, {update:?}");
                }
            }
        }
    }

    #[test]
    fn sums_of_the_largest_residues_in_place() {
        for_each_kernel::<u16>(check);
        for_each_kernel::<u32>(check);
        for_each_kernel::<u64>(check);
    }
}
