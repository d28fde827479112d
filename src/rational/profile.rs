//! The rank profile matrix over Q, and the reduced null basis.
//!
//! List the pivots by increasing row, and compare such lists as words. That over Q comes no later than that modulo any
//! prime. If they differ first at pivot k, the prime divides a minor of size k + 1 that is not zero. So a list is
//! proven once the primes that give it have a product above the bound of those minors.
//!
//! That can take as long as a determinant, so it is put off. Null vectors are lifted from the first prime that keeps
//! the rank. If each is zero after its own unknown, then that depends on those before it, and they are the reduced ones.

use std::cmp::Ordering;
use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::exact::Exact;
use super::solve::Lifted;
use crate::Result;
use crate::arithmetic::field::{Rational, Rationals};
use crate::arithmetic::multimodular::{PrimeField, Primes, check_bits, primes_for};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Elimination, Layout, Mat, NullVectorSink, Op, SparseVector};
use crate::runtime::memory;

/// The pivots of the rank profile matrix, by increasing row, and a prime modulo which they are the same.
pub(super) struct ProvenProfile {
    pub(super) pivots: Vec<(usize, usize)>,
    prime: u64,
}

impl dyn Exact + '_ {
    /// For a matrix whose eliminations modulo primes take the pivots of the rank profile matrix. `first` is one
    /// that keeps the rank.
    pub(super) fn proven_profile(&self, first: &dyn Elimination<PrimeField>) -> Result<ProvenProfile> {
        let bounds = self.bounds()?;
        let pivots_modulo = |field: &PrimeField| match bounds.admit(field) {
            true => self.eliminate_modulo(field)?.map(|modular| modular.pivots()).transpose(),
            false => Ok(None),
        };
        let mut best = ProvenProfile { pivots: first.pivots()?, prime: first.field().modulus().p() };
        let mut witnesses = 0;
        let mut primes = Primes::default();
        while let Some(last) = last_doubtful(&best.pivots)? {
            let needed = primes_for(check_bits(bounds.numerators(last + 1)?.bits())?);
            if witnesses >= needed {
                break;
            }
            let goal = primes.delivered() + (needed - witnesses).min(Primes::batch());
            let images = primes.images("rank profile", goal, self.costs().work_per_prime, &pivots_modulo)?;
            for (prime, pivots) in images.into_iter().filter(|(_, pivots)| pivots.len() == first.rank()) {
                match pivots.cmp(&best.pivots) {
                    Ordering::Less => (best, witnesses) = (ProvenProfile { pivots, prime }, 1),
                    Ordering::Equal => witnesses += 1,
                    Ordering::Greater => {}
                }
            }
        }
        Ok(best)
    }
}

/// The index of the last pivot that could have come earlier: in a row before its own, or further left.
fn last_doubtful(pivots: &[(usize, usize)]) -> Result<Option<usize>> {
    // The first column without a pivot is never beyond their number.
    let mut is_taken = memory::filled(pivots.len() + 1, false)?;
    let mut earliest = (0, 0);
    let mut last = None;
    for (index, &(row, col)) in pivots.iter().enumerate() {
        if (row, col) != earliest {
            last = Some(index);
        }
        if let Some(taken) = is_taken.get_mut(col) {
            *taken = true;
        }
        earliest = (row + 1, earliest.1 + is_taken[earliest.1..].iter().take_while(|&&taken| taken).count());
    }
    Ok(last)
}

/// A [`Lifted`] whose pivots are those of the rank profile matrix, and whose null basis is the reduced one. Its free
/// unknowns are those modulo its first prime. In the rare case that they are not the true ones, the k-th stands for
/// the k-th of those.
pub(super) struct Profiled {
    lifted: Lifted,
    profile: OnceLock<ProvenProfile>,
}

impl Profiled {
    pub(super) fn new(lifted: Lifted) -> Self {
        Self { lifted, profile: OnceLock::new() }
    }

    fn profile(&self) -> Result<&ProvenProfile> {
        memory::cached(&self.profile, || self.lifted.matrix.proven_profile(&*self.lifted.modular))
    }

    fn reduced_null_vectors(&self, op: Op, chosen: &[usize]) -> Result<Vec<SparseVector<Rational>>> {
        // Only the first ones can prove themselves.
        if self.free_unknowns(op)?.starts_with(chosen) {
            let mut vectors = memory::filled(chosen.len(), Vec::new())?;
            self.lifted.for_each_null_vector(op, chosen, &mut |place, vector| {
                vectors[place] = vector;
                Ok(ControlFlow::Continue(()))
            })?;
            let last_unknowns = vectors.iter().map(|vector| vector.last().map(|&(index, _)| index as usize));
            if last_unknowns.eq(chosen.iter().copied().map(Some)) {
                return Ok(vectors);
            }
        }
        self.proven_null_vectors(op, chosen)
    }

    /// The null vectors from a prime that is proven to keep the rank profile.
    fn proven_null_vectors(&self, op: Op, chosen: &[usize]) -> Result<Vec<SparseVector<Rational>>> {
        let matrix = &self.lifted.matrix;
        let modular = matrix.eliminate_modulo(&Primes::field(self.profile()?.prime))?;
        let modular = modular.expect("this prime has given an elimination before");
        let lifter = matrix.lifter(&*modular)?;
        memory::try_collect(chosen.iter().map(|standing| {
            let place = self.free_unknowns(op)?.partition_point(|free| free < standing);
            let unknown = modular.free_unknowns(op)?[place];
            let mut column = self.lifted.free_columns(op, &[unknown])?;
            dense::negate(&Rationals, column.view_mut());
            let solution = self.lifted.solve_column(lifter, op, column.view(), None)?;
            let mut vector = solution.expect("columns are in the range");
            vector[unknown] = Rational::ONE;
            dense::nonzeros(MatRef::column(&vector))
        }))
    }
}

impl Elimination<Rationals> for Profiled {
    fn field(&self) -> &Rationals {
        &Rationals
    }

    fn shape(&self) -> (usize, usize) {
        self.lifted.shape()
    }

    fn rank(&self) -> usize {
        self.lifted.rank()
    }

    fn determinant(&self) -> Result<Rational> {
        self.lifted.determinant()
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        self.lifted.free_unknowns(op)
    }

    fn solve(&self, op: Op, b: MatRef<'_, Rational>) -> Result<Option<Mat<Rational>>> {
        self.lifted.solve(op, b)
    }

    fn pivots(&self) -> Result<Vec<(usize, usize)>> {
        memory::copied(&self.profile()?.pivots)
    }

    fn null_vectors(&self, op: Op, chosen: &[usize]) -> Result<Mat<Rational>> {
        let (rows, cols) = self.shape();
        let mut dense = Mat::zeros_in(Layout::Columns, op.order(rows, cols).1, chosen.len())?;
        for (col, vector) in self.reduced_null_vectors(op, chosen)?.into_iter().enumerate() {
            vector.into_iter().for_each(|(row, value)| dense[(row as usize, col)] = value);
        }
        Ok(dense)
    }

    fn for_each_null_vector(
        &self,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, Rational>,
    ) -> Result<()> {
        for (place, vector) in self.reduced_null_vectors(op, chosen)?.into_iter().enumerate() {
            if sink(place, vector)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}
