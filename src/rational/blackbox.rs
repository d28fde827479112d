//! Building a matrix from exact products by small integers. The result is not proven.
//!
//! The samples are taken once. They give the matrix's image modulo each prime, and the bounds that say how many primes
//! are enough, as `docs/black-boxes.md` derives.

use std::sync::OnceLock;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::ExactMatrix;
use super::bounds::{Bounds, Lines};
use super::recovery::Recovery;
use super::scales::Scales;
use super::values::Values;
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{Magnitude, PrimeField};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Mat, Op};
use crate::runtime::memory::TryGrow;
use crate::runtime::progress;
use crate::runtime::random::Random;
use crate::structured::blackbox::{
    Attempt, Batch, CERTAINTY_BITS, Plan, Product, Request, Samples, Setback, batch_widths,
};
use crate::{Error, Result};

/// The random integers have this many bits, and no sign, so that every type holds them.
const RANDOM_BITS: usize = 4;

/// Each column at least halves the chance that a line's bounds are wrong. These cover the two sides, the two kinds of
/// bound, and the primes of a denominator.
const SPARE_COLUMNS: usize = 8;

/// `y = op(A) x`, both by rows.
struct ExactBatch {
    width: usize,
    x: Values,
    y: Values,
}

impl ExactMatrix {
    /// The orders of the result may be a little above the bound, since the sweep sees only some of the cuts.
    pub(crate) fn from_black_box(request: Request, product: &mut Product<'_, Rational>) -> Result<Self> {
        let n = request.n;
        let mut random = Random::new(request.seed);
        let mut draw = |op: Op, width: usize| -> Result<_> {
            let mut x = Mat::zeros(n, width)?;
            x.view_mut().for_each(|entry| *entry = IBig::from(random.below(1 << RANDOM_BITS)).into());
            Ok(Batch { y: product(op, x.view())?, x })
        };

        // Images are combined before they can be tested, so each must be right.
        let mut first_plan = Plan::new(n, RANDOM_BITS).cautious();
        first_plan.columns = first_plan.columns.max(CERTAINTY_BITS + SPARE_COLUMNS + n.bit_len());
        let mut pairs: Vec<[ExactBatch; 2]> = Vec::new();
        first_plan.search(request.max_order, &mut |plan| {
            let drawn: usize = pairs.iter().map(|[batch, _]| batch.width).sum();
            for width in batch_widths(plan.columns - drawn) {
                let of_matrix = ExactBatch::new(draw(Op::NoTrans, width)?)?;
                pairs.try_push([of_matrix, ExactBatch::new(draw(Op::Trans, width)?)?])?;
            }
            let candidate = match Self::from_samples(request, plan, &pairs)? {
                Ok(candidate) => candidate,
                Err(setback) => return Ok(Err(setback)),
            };
            let test = draw(Op::NoTrans, plan.test_columns)?;
            let passes = test.is_matched_by(&candidate.applied(Op::NoTrans, test.x.view())?);
            Ok(if passes { Ok(candidate) } else { Err(Setback::Refuted) })
        })
    }

    fn from_samples(request: Request, plan: Plan, pairs: &[[ExactBatch; 2]]) -> Attempt<Self> {
        let bounds = bounds_from(request.n, pairs)?;
        // A setback modulo any prime ends the recovery, by an error that stands in for it.
        let setback = OnceLock::new();
        let image = |field: &PrimeField| {
            let mut samples = Samples::new(request.n);
            for [of_matrix, of_transpose] in pairs {
                let Some(pair) = of_matrix.image(field)?.zip(of_transpose.image(field)?) else {
                    return Ok(None);
                };
                samples.add(field, pair.into(), plan)?;
            }
            samples.generator(field, plan, request.max_order)?.map(Some).map_err(|met| {
                _ = setback.set(met);
                Error::CANCELLED
            })
        };
        let work = (request.n * plan.columns).saturating_mul(8 * plan.columns);
        let recovery = Recovery::new(&bounds, &|_| Ok(false))?.run(work, &image);
        if let Some(&setback) = setback.get() {
            return Ok(Err(setback));
        }
        let body = recovery?.into_body()?;
        Self::from_recovered(request.format, body, bounds).map(Ok)
    }
}

impl ExactBatch {
    fn new(Batch { x, y }: Batch<Rational>) -> Result<Self> {
        let values = |a: &Mat<Rational>| Values::collect(a.view().entries().map(|(_, value)| value.clone()));
        Ok(Self { width: x.cols(), x: values(&x)?, y: values(&y)? })
    }

    /// `None` if the prime divides a denominator.
    fn image(&self, field: &PrimeField) -> Result<Option<Batch<u64>>> {
        let width = self.width;
        let reduce = |values: &Values| -> Result<_> {
            let Some(residues) = values.residues(field)? else { return Ok(None) };
            Mat::copy_of(MatRef::row_major(&residues, values.len() / width, width, width).expect("sized so"))
                .map(Some)
        };
        Ok(reduce(&self.x)?.zip(reduce(&self.y)?).map(|(x, y)| Batch { x, y }))
    }
}

/// No entry of a line is more than twice as large as its largest sample, or has a denominator that they all lack.
fn bounds_from(n: usize, pairs: &[[ExactBatch; 2]]) -> Result<Bounds> {
    let entry_to_norm = Magnitude::of_float(4.0 * n as f64).sqrt();
    let lines_of = |op: Op| -> Result<Lines> {
        let mut lines = Lines::zero(n)?;
        for row in 0..n {
            progress::heartbeat()?;
            let mut largest = Magnitude::ZERO;
            for ExactBatch { width, y, .. } in pairs.iter().map(|pair| &pair[op as usize]) {
                for value in (row * width..(row + 1) * width).map(|place| y.get(place)) {
                    largest = largest.max(Magnitude::of(&value));
                    lines.scales.include(n, row, value.denominator())?;
                }
            }
            lines.norms[row] = largest.times(entry_to_norm);
        }
        Ok(lines)
    };
    let mut rows = lines_of(Op::NoTrans)?;
    let mut cols = lines_of(Op::Trans)?;
    // The scales of either side clear every denominator, so only the smaller ones are kept.
    let larger = if rows.scales.largest_product(n)? <= cols.scales.largest_product(n)? {
        &mut cols
    } else {
        &mut rows
    };
    larger.scales = Scales::default();
    Ok(Bounds::new(rows, cols))
}
