//! Testing through random projections that the live rows of a sweep explain a panel.
//!
//! Let P be the panel and R the live rows, both without the panel's own square block, and let W hold k random
//! columns.
//!
//! 1. Solve for the multipliers M that clear the pivot columns of P.
//! 2. Compare P W with M (R W). That takes k multiply-adds an entry, where P - M R would take one for each
//!    live row.
//! 3. If they agree, take P - M R for zero. If not, it is certainly not zero, and the sweep computes it.
//!
//! `docs/sketched.md` derives the chance that step 3 is wrong.

use std::ops::Range;

use dashu_base::BitTest;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Layout, Mat};
use crate::runtime::progress;
use crate::runtime::random::Random;

/// A sketched build is wrong with a probability below 2 to the minus this.
const CERTAINTY_BITS: usize = 64;

/// A test takes about as long as this many more projections would, for its pass over the panel.
const TEST_OVERHEAD: usize = 8;

/// The kernels take up to this many columns as dot products, without a transposed copy of the panel.
const DOT_COLUMNS: usize = 4;

/// With more projections than this, that copy pays.
const MOST_BY_DOTS: usize = 12;

/// How a sweep makes sure that the pivots it has found explain all the other entries.
#[derive(Clone, Copy)]
pub(crate) enum Check {
    /// Each entry is reduced.
    Proven,
    /// Through random projections. The bound on errors holds for `2^build_bits` builds together.
    Sketched { seed: u64, build_bits: usize },
}

impl Check {
    pub(crate) fn sketched(seed: u64) -> Self {
        Self::Sketched { seed, build_bits: 0 }
    }

    /// The same check, for a result that rests on up to `2^bits` builds.
    pub(crate) fn repeated(self, bits: usize) -> Self {
        match self {
            Self::Proven => self,
            Self::Sketched { seed, build_bits } => Self::Sketched { seed, build_bits: build_bits + bits },
        }
    }
}

/// The random columns W, which serve every test of a build.
pub(super) struct Projections<E> {
    weights: Mat<E>,
    /// A test is made where reducing would take more multiply-adds an entry than this. Tests lower it.
    pub(super) break_even: usize,
}

impl<E: Element> Projections<E> {
    /// For a build of dimension `n` over a finite field, with at most `tests` tests. `None` if it is to be
    /// proven.
    pub(super) fn new<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        tests: usize,
        check: Check,
    ) -> Result<Option<Self>> {
        let Check::Sketched { seed, build_bits } = check else { return Ok(None) };
        let count = projection_count(field, tests, build_bits);
        let layout = if count <= MOST_BY_DOTS { Layout::Columns } else { Layout::Rows };
        let mut weights = Mat::zeros_in(layout, n, count)?;
        let mut random = Random::new(seed);
        for col in 0..count {
            progress::heartbeat()?;
            for row in 0..n {
                weights[(row, col)] = field.random(&mut random);
            }
        }
        Ok(Some(Self { weights, break_even: count + count / 4 + TEST_OVERHEAD }))
    }

    /// `rows` times W, where `rows` stands on the columns `cols`.
    fn of<F: Field<Elem = E>>(&self, field: &F, rows: MatRef<'_, E>, cols: Range<usize>) -> Result<Mat<E>> {
        let weights = self.weights.block(cols, ..);
        let count = weights.cols();
        if count > MOST_BY_DOTS {
            return dense::product(field, rows, weights);
        }
        let mut projected = Mat::zeros_in(Layout::Columns, rows.rows(), count)?;
        let groups = count.div_ceil(DOT_COLUMNS);
        for group in 0..groups {
            let members = group * count / groups..(group + 1) * count / groups;
            let target = projected.block_mut(.., members.clone());
            dense::set_product(field, target, rows, weights.block(.., members))?;
        }
        Ok(projected)
    }
}

/// The k of the manual. No element is drawn with a probability above `2^-bits_each`.
fn projection_count<F: Field>(field: &F, tests: usize, build_bits: usize) -> usize {
    let bits_each = field.cardinality().bit_len() - 1;
    let test_bits = tests.bit_len();
    (CERTAINTY_BITS + test_bits + build_bits).div_ceil(bits_each)
}

/// The tests of one sweep.
pub(super) struct Sketch<'a, E> {
    projections: &'a Projections<E>,
    /// R W from the last test, and the end of the columns that it covers, as long as the live rows stay the
    /// same.
    kept: Option<(Mat<E>, usize)>,
}

impl<'a, E: Element> Sketch<'a, E> {
    pub(super) fn new(projections: &'a Projections<E>) -> Self {
        Self { projections, kept: None }
    }

    /// Whether to test the columns `cols`, of which the live rows fill those from their `pivots` on.
    pub(super) fn pays(&self, pivots: &[usize], cols: Range<usize>) -> bool {
        let filled: usize = pivots.iter().map(|&pivot| cols.end.saturating_sub(pivot)).sum();
        filled > self.projections.break_even * cols.len()
    }

    /// Must be called whenever the live rows change.
    pub(super) fn forget_rows(&mut self) {
        self.kept = None;
    }

    /// Whether `panel` seems to be `multipliers` times `live_rows` on the columns `cols`. Both start at the
    /// first of those, and `live_rows` reaches as far as any test since they last changed.
    pub(super) fn passes<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        panel: MatRef<'_, E>,
        multipliers: MatRef<'_, E>,
        live_rows: MatRef<'_, E>,
        cols: Range<usize>,
    ) -> Result<bool> {
        let projected_rows = self.project_live_rows(field, live_rows, cols.clone())?;
        let mut rest = self.projections.of(field, panel.block(.., ..cols.len()), cols.clone())?;
        dense::sub_product(field, rest.view_mut(), multipliers, projected_rows.view())?;
        self.kept = Some((projected_rows, cols.end));
        Ok(rest.view().entries().all(|(_, entry)| entry.is_zero()))
    }

    /// R W. Each test covers fewer columns than the one before, so it is enough to take off those that are
    /// gone.
    fn project_live_rows<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        live_rows: MatRef<'_, E>,
        cols: Range<usize>,
    ) -> Result<Mat<E>> {
        let Some((mut projected, old_end)) = self.kept.take() else {
            return self.projections.of(field, live_rows.block(.., ..cols.len()), cols);
        };
        debug_assert!(projected.rows() == live_rows.rows() && cols.end <= old_end);
        let gone = live_rows.block(.., cols.len()..old_end - cols.start);
        let weights = self.projections.weights.block(cols.end..old_end, ..);
        dense::sub_product(field, projected.view_mut(), gone, weights)?;
        Ok(projected)
    }
}

#[cfg(test)]
mod tests;
