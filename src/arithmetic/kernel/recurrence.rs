//! A linear recurrence on short vectors, which is how a band is marched through and solved.

#![cfg_attr(
    target_arch = "x86_64",
    expect(clippy::needless_range_loop, reason = "they keep sums in registers")
)]

#[cfg(target_arch = "x86_64")]
use super::lanes::{Lanes, Scheme};
use super::{Kernel, Modulus, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// With t the columns of `coefficients`, step i changes row t + i by the t rows before it:
///
/// ```text
/// rows[t + i] = factors[i] (rows[t + i] - coefficients[i] rows[i..t + i])
/// ```
///
/// Both matrices have contiguous rows.
pub(crate) struct Recurrence<'a, E> {
    pub(crate) rows: MatMut<'a, E>,
    pub(crate) coefficients: MatRef<'a, E>,
    pub(crate) factors: &'a [E],
}

/// The routine for a [`Recurrence`] whose rows are whole vectors of `lanes`. It is also given the routines' `depth`.
#[derive(Clone, Copy)]
pub(super) struct RecurrenceRoutine<W> {
    pub(super) lanes: usize,
    pub(super) run: unsafe fn(&Modulus, usize, Recurrence<'_, W>),
}

impl<W: Word> Kernel<W> {
    /// `None` if there is no routine for this modulus.
    #[inline]
    pub(crate) fn recurrence_lanes(&self) -> Option<usize> {
        self.routines.recurrence.map(|routine| routine.lanes)
    }

    /// There must be a routine, and the rows must be whole vectors of it.
    pub(crate) fn run_recurrence(&self, recurrence: Recurrence<'_, W>) {
        let routine = self.routines.recurrence.expect("the caller has asked for its lanes");
        let Recurrence { rows, coefficients, factors } = &recurrence;
        assert!(coefficients.rows() == factors.len() && rows.rows() == coefficients.cols() + factors.len());
        assert!(rows.has_contiguous_rows() && coefficients.has_contiguous_rows());
        assert!(rows.cols().is_multiple_of(routine.lanes));
        // SAFETY: `new` checked the instruction set, and the lines above all else.
        unsafe { (routine.run)(&self.modulus, self.routines.depth, recurrence) }
    }
}

/// # Safety
/// The contract of [`RecurrenceRoutine`].
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) unsafe fn run<W: Word, S: Scheme<P, Modulus = Modulus>, const P: usize>(
    modulus: &Modulus,
    depth: usize,
    mut recurrence: Recurrence<'_, W>,
) {
    let lanes = S::Vector::COUNT;
    let mut first = 0;
    // The columns do not meet, so each strip of them takes all the steps.
    while first < recurrence.rows.cols() {
        let recurrence = &mut recurrence;
        // SAFETY: no strip is wider than what is left of the rows.
        first += unsafe {
            match (recurrence.rows.cols() - first) / lanes {
                4.. if const { S::TILE_ROWS * S::TILE_VECTORS >= 12 } => {
                    strip::<W, S, P, 4, 2>(modulus, depth, recurrence, first)
                }
                4.. if const { S::TILE_ROWS * S::TILE_VECTORS >= 4 } => {
                    strip::<W, S, P, 4, 1>(modulus, depth, recurrence, first)
                }
                3 => strip::<W, S, P, 3, 1>(modulus, depth, recurrence, first),
                2.. => strip::<W, S, P, 2, 2>(modulus, depth, recurrence, first),
                _ => strip::<W, S, P, 1, 2>(modulus, depth, recurrence, first),
            }
        };
    }
}

/// Takes every step on `VECTORS` vectors from column `first`, and returns their width. A few sums would wait on
/// one another, so the terms are dealt out to several `SETS` of them.
///
/// # Safety
/// As for [`run`], with rows at least that wide.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn strip<
    W: Word,
    S: Scheme<P, Modulus = Modulus>,
    const P: usize,
    const VECTORS: usize,
    const SETS: usize,
>(
    modulus: &Modulus,
    depth: usize,
    recurrence: &mut Recurrence<'_, W>,
    first: usize,
) -> usize {
    const NEWEST: usize = 2;

    let lanes = S::Vector::COUNT;
    let terms = recurrence.coefficients.cols();
    let stride = recurrence.rows.view().row_stride();
    // On short rows, the time is the wait for the steps before. So their terms skip the first of two reductions.
    let newest = if VECTORS <= 2 && terms >= NEWEST { NEWEST } else { 0 };
    // SAFETY: a step reads `terms` rows and its own, which exist, and the vectors lie within them.
    unsafe {
        let zero = S::Vector::zero();
        for (step, &factor) in recurrence.factors.iter().enumerate() {
            let mut coefficient = recurrence.coefficients.address(step, 0);
            let mut row = recurrence.rows.address(step, first);
            let own = recurrence.rows.address(step + terms, first);
            let mut values = [zero; VECTORS];
            for v in 0..VECTORS {
                values[v] = Lanes::load(own.add(v * lanes), lanes);
            }
            let mut left = terms - newest;
            while left > 0 {
                let count = left.min(depth);
                left -= count;
                let mut sums = [[[zero; P]; VECTORS]; SETS];
                macro_rules! add_term {
                    ($set:expr) => {
                        let multiplier = S::factor(modulus, *coefficient);
                        for v in 0..VECTORS {
                            let entries = Lanes::load(row.add(v * lanes), lanes);
                            S::add_product(&mut sums[$set][v], multiplier, entries);
                        }
                        coefficient = coefficient.add(1);
                        row = row.offset(stride);
                    };
                }
                for _ in 0..count % SETS {
                    add_term!(0);
                }
                for _ in 0..count / SETS {
                    for set in 0..SETS {
                        add_term!(set);
                    }
                }
                for v in 0..VECTORS {
                    let mut total = sums[0][v];
                    for set in 1..SETS {
                        for part in 0..P {
                            total[part] = total[part].add(sums[set][v][part]);
                        }
                    }
                    values[v] = S::sub(modulus, values[v], S::reduce(modulus, total));
                }
            }
            let mut sums = [[zero; P]; VECTORS];
            for v in 0..VECTORS {
                S::add_product(&mut sums[v], S::factor(modulus, factor), values[v]);
            }
            if newest > 0 {
                for k in 0..NEWEST {
                    let scaled = modulus.mul_words::<W>(factor.into(), (*coefficient.add(k)).into());
                    let multiplier = S::factor(modulus, W::truncate(modulus.sub(0, scaled)));
                    for v in 0..VECTORS {
                        let entries = Lanes::load(row.offset(k as isize * stride).add(v * lanes), lanes);
                        S::add_product(&mut sums[v], multiplier, entries);
                    }
                }
            }
            for v in 0..VECTORS {
                S::reduce(modulus, sums[v]).store(own.add(v * lanes), lanes);
            }
        }
    }
    VECTORS * lanes
}
