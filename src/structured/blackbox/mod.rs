//! Building a matrix from products by it and by its transpose, in O(n s^2). The result is not proven.
//!
//! 1. Multiply both by a few random columns, and test that the two sets of [`Samples`] agree.
//! 2. [`sweep`] over the samples, which gives an SSS generator. If a rank comes too near to the number of columns, draw
//!    more and begin again.
//! 3. Test the result on fresh columns.
//!
//! `docs/black-boxes.md` derives the chances of failure.

mod samples;
mod sweep;

use dashu_base::BitTest;

pub(crate) use samples::{Batch, Samples};

use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Mat, Op, Part};
use crate::runtime::error::error;
use crate::runtime::progress;
use crate::runtime::random::Random;
use crate::structured::bruhat::Generator;
use crate::structured::matrix::{Format, Structured};
use crate::{Error, Result};

/// A build is wrong with a probability below 2 to the minus this.
pub(crate) const CERTAINTY_BITS: usize = 64;

/// The most columns of one product, which bounds the memory that it takes besides the samples.
const MOST_COLUMNS: usize = 64;

/// In a larger field, a random value has only this many bits, so that a caller's products seldom overflow.
const RANDOM_BITS: usize = 16;

/// Gives `op(A) x`.
pub(crate) type Product<'a, E> = dyn FnMut(Op, MatRef<'_, E>) -> Result<Mat<E>> + 'a;

/// What the caller asks of a build.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) format: Format,
    pub(crate) n: usize,
    pub(crate) max_order: usize,
    pub(crate) seed: u64,
}

/// Why an attempt gave no matrix.
#[derive(Clone, Copy)]
pub(crate) enum Setback {
    TooFewColumns,
    /// A block of this triangle has this rank, which is above the caller's bound.
    Order(Part, usize),
    /// The result does not fit the products.
    Refuted,
}

pub(crate) type Attempt<T> = Result<std::result::Result<T, Setback>>;

/// The numbers of columns in an attempt.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// For the matrix, and as many for its transpose.
    pub(crate) columns: usize,
    /// How many of them each step of the sweep must leave unused. Each makes an unnoticed loss of rank less likely.
    margin: usize,
    /// A margin with which such a loss is as unlikely as a wrong result.
    certain_margin: usize,
    /// For a test.
    pub(crate) test_columns: usize,
}

impl Plan {
    /// For dimension `n`, and random values none of which is drawn with a probability above `2^-bits_each`.
    pub(crate) fn new(n: usize, bits_each: usize) -> Self {
        /// All but one build in 2 to this power need no second test.
        const USUAL_BITS: usize = 6;

        let margin = (USUAL_BITS + n.bit_len()).div_ceil(bits_each);
        Self {
            columns: sweep::MIN_STEP + margin,
            margin,
            certain_margin: (CERTAINTY_BITS + n.bit_len()).div_ceil(bits_each),
            // A build makes at most two tests.
            test_columns: (CERTAINTY_BITS + 1).div_ceil(bits_each),
        }
    }

    /// The same, with the margin that makes a setback as certain as a result.
    pub(crate) fn cautious(self) -> Self {
        let columns = self.columns + (self.certain_margin - self.margin);
        Self { columns, margin: self.certain_margin, ..self }
    }

    /// Makes attempts with more and more columns, until one succeeds or fails for certain.
    pub(crate) fn search<T>(
        mut self,
        max_order: usize,
        attempt: &mut dyn FnMut(Self) -> Attempt<T>,
    ) -> Result<T> {
        loop {
            match attempt(self)? {
                Ok(result) => return Ok(result),
                Err(Setback::TooFewColumns) => self.columns += sweep::MIN_STEP.max(self.columns / 3),
                Err(_) if self.margin < self.certain_margin => self = self.cautious(),
                Err(Setback::Order(part, rank)) => return Err(above_the_bound(part, rank, max_order)),
                Err(Setback::Refuted) => return Err(no_one_matrix()),
            }
        }
    }
}

/// The widths of the products that make up these `columns`.
pub(crate) fn batch_widths(columns: usize) -> impl Iterator<Item = usize> {
    (0..columns).step_by(MOST_COLUMNS).map(move |first| MOST_COLUMNS.min(columns - first))
}

pub(crate) fn above_the_bound(part: Part, rank: usize, max_order: usize) -> Error {
    let side = if part == Part::Lower { "lower" } else { "upper" };
    error!(Order, "the {side} order is at least {rank}, which is above the bound of {max_order}")
}

fn no_one_matrix() -> Error {
    error!(Value, "the products fit no one matrix: the callback is not linear, or its transpose is wrong")
}

impl<F: Field> Structured<F> {
    /// The orders of the result may be a little above the bound, since the sweep sees only some of the cuts.
    pub(crate) fn from_black_box(
        field: &F,
        request: Request,
        product: &mut Product<'_, F::Elem>,
    ) -> Result<Self> {
        let Request { format, n, max_order, seed } = request;
        let mut random = Random::new(seed);
        let mut draw = |op: Op, width: usize| -> Result<_> {
            let x = random_columns(field, &mut random, n, width)?;
            Ok(Batch { y: product(op, x.view())?, x })
        };

        let mut samples = Samples::new(n);
        let bits_each = RANDOM_BITS.min(field.cardinality().bit_len() - 1);
        Plan::new(n, bits_each).search(max_order, &mut |plan| {
            for width in batch_widths(plan.columns - samples.columns()) {
                let batches = [draw(Op::NoTrans, width)?, draw(Op::Trans, width)?];
                samples.add(field, batches, plan)?;
            }
            let candidate = match samples.generator(field, plan, max_order)? {
                Ok(generator) => Self::from_canonical(field, format, generator)?,
                Err(setback) => return Ok(Err(setback)),
            };
            for width in batch_widths(plan.test_columns) {
                let test = draw(Op::NoTrans, width)?;
                if !test.is_matched_by(&candidate.applied(Op::NoTrans, test.x.view())?) {
                    return Ok(Err(Setback::Refuted));
                }
            }
            Ok(Ok(candidate))
        })
    }
}

fn random_columns<F: Field>(field: &F, random: &mut Random, n: usize, width: usize) -> Result<Mat<F::Elem>> {
    let count = u64::try_from(field.cardinality()).unwrap_or(u64::MAX).min(1 << RANDOM_BITS);
    let mut codes = Mat::<u32>::zeros(n, width)?;
    let mut rows = codes.view_mut();
    for i in 0..n {
        progress::heartbeat()?;
        rows.row_mut(i).fill_with(|| random.below(count) as u32);
    }
    let mut columns = Mat::zeros(n, width)?;
    field.import(codes.view(), columns.view_mut());
    Ok(columns)
}

impl<E: Element> Samples<E> {
    /// Step 2, with the result in canonical form.
    pub(crate) fn generator<F: Field<Elem = E>>(
        &self,
        field: &F,
        plan: Plan,
        max_order: usize,
    ) -> Attempt<Generator<E>> {
        match sweep::sweep(field, self, plan.margin, max_order)? {
            Ok(sss) => Generator::from_sss(field, &sss).map(Ok),
            Err(setback) => Ok(Err(setback)),
        }
    }
}
