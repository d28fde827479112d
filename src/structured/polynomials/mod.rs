//! Determinants of quasiseparable matrices of polynomials, by merging segments of indices.
//!
//! With its states as further unknowns, the matrix is a block tridiagonal system with the same determinant. A
//! *segment* is a run of blocks whose inner unknowns are eliminated. What is left of its equations involves
//! only the states at its two ends.
//!
//! 1. Cut the indices into blocks of about twice the order s, and make a segment of each.
//! 2. Merge neighbours, in a balanced tree, by eliminating the states between them.
//! 3. The last segment has no states and no equations. The determinant is the product of all the factors that
//!    the eliminations gave.
//!
//! A segment of m indices has about 2s equations, whose degrees add up to at most m times that of the matrix.
//! So it typically holds O(s m) elements. docs/polynomials.md has the mathematics.
//!
//! [`minimal`] and [`power`] build on the characteristic polynomial.

mod minimal;
mod power;
mod segment;
mod terms;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use minimal::annihilator;
pub(crate) use power::{evaluate, few_steps, no_negative_power, repeat};

use crate::Result;
use crate::polynomial::{Digits, Ring, Thresholds};
use crate::runtime::{progress, threads};
use crate::structured::bruhat::Generator;
use segment::Segment;
use terms::Terms;

/// Below this many indices in a block, a merge's calls and allocations outweigh its arithmetic.
const MIN_BLOCK: usize = 8;

/// The rough time of merging, in multiply-adds for each index, degree and squared state.
const MERGE_COST: usize = 500;

/// The n + 1 coefficients of det(x I - A), the constant first.
pub(crate) fn charpoly<F: Digits>(field: &F, a: &Generator<F::Elem>) -> Result<Vec<F::Elem>> {
    let terms = Terms::characteristic(field, a, MIN_BLOCK)?;
    determinant(&Ring::new(field, Thresholds::TUNED)?, &terms, "charpoly")
}

/// The (count - 1) n + 1 coefficients of det(terms[0] + x terms[1] + ...). There is a term, and all have one
/// size.
pub(crate) fn det_polynomial<F: Digits>(field: &F, terms: &[Generator<F::Elem>]) -> Result<Vec<F::Elem>> {
    let terms = Terms::new(field, terms, MIN_BLOCK)?;
    determinant(&Ring::new(field, Thresholds::TUNED)?, &terms, "determinant")
}

fn determinant<F: Digits>(
    ring: &Ring<'_, F>,
    terms: &Terms<F::Elem>,
    stage: &'static str,
) -> Result<Vec<F::Elem>> {
    let blocks = terms.blocks().len();
    let levels = blocks.next_power_of_two().ilog2() as usize + 1;
    let tree = Tree { ring, terms, stage, done: AtomicUsize::new(0), total: blocks * levels };
    let mut factors = tree.segment(0..blocks)?.into_factors();
    factors.negate_if(terms.is_characteristic() && terms.dim() % 2 == 1);
    factors.coefficients(ring.field(), terms.degree() * terms.dim() + 1)
}

struct Tree<'a, F: Digits> {
    ring: &'a Ring<'a, F>,
    terms: &'a Terms<F::Elem>,
    stage: &'static str,
    /// Progress: each segment that is made counts for its blocks.
    done: AtomicUsize,
    total: usize,
}

impl<F: Digits> Tree<'_, F> {
    fn segment(&self, blocks: Range<usize>) -> Result<Segment<F::Elem>> {
        let segment = match blocks.len() {
            0 => Segment::empty(self.ring.field())?,
            1 => Segment::of_block(self.ring, self.terms, blocks.start)?,
            _ => {
                let middle = blocks.start + blocks.len() / 2;
                let (first, second) = threads::join(
                    self.work(&blocks),
                    || self.segment(blocks.start..middle),
                    || self.segment(middle..blocks.end),
                )?;
                Segment::merged(self.ring, first, second)?
            }
        };
        let done = self.done.fetch_add(blocks.len(), Ordering::Relaxed) + blocks.len();
        progress::checkpoint(self.stage, done, self.total)?;
        Ok(segment)
    }

    fn work(&self, blocks: &Range<usize>) -> usize {
        let indices = self.terms.dim() * blocks.len() / self.terms.blocks().len();
        let per_index = (self.terms.width() + MIN_BLOCK).pow(2).saturating_mul(MERGE_COST * F::COST);
        per_index.saturating_mul(indices).saturating_mul(self.terms.degree().max(1))
    }
}
