//! Products of matrices of polynomials whose coefficients are machine words.
//!
//! 1. Take enough transform primes for their product to pass every coefficient of the result.
//! 2. Modulo each, evaluate both operands, multiply their values point by point, and interpolate.
//! 3. Combine the residues by Garner's method, and reduce the result by the caller's modulus.

use std::ops::Range;
use std::sync::OnceLock;

use super::digits::DigitFormat;
use super::grid::{Buffers, Grid};
use super::transform::{CHECKPOINT_VALUES, MAX_LEVELS, PRIMES, TransformPrime};
use crate::Result;
use crate::arithmetic::kernel::{Butterflies, Isa, Modulus};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense;
use crate::runtime::error::ensure;
use crate::runtime::{memory, progress, threads};

/// Each of the primes is above 2^48.
const BITS_PER_PRIME: u32 = 48;

/// Up to this many multiply-adds, a product at one point is not worth a call of the kernel.
const SCALAR_POINT: usize = 8;

/// Multiply-adds between two checkpoints.
const CHECKPOINT_WORK: usize = 1 << 22;

/// Rough times, in multiply-adds of the vector kernels: of one value through a transform, of a product at a
/// point apart from its arithmetic, and of setting up.
const VALUE_COST: usize = 20;
const POINT_COST: usize = 500;
const SETUP_COST: usize = 20_000;

/// A product of a `rows` x `inner` matrix by an `inner` x `cols` one. No number is zero.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) rows: usize,
    pub(super) inner: usize,
    pub(super) cols: usize,
    /// The rows of the right operand and of the result are written and read in this many equal pieces.
    pub(super) pieces: usize,
    /// The coefficients of each operand.
    pub(super) lens: [usize; 2],
    /// The coefficients of the result. With fewer than the product has, they are a power of two, and it
    /// wraps.
    pub(super) points: usize,
    /// The most nonzero products that make up one coefficient of the result.
    pub(super) terms: usize,
}

/// Writes one row of an operand, or one piece, laid out as in a `PolyMat`. Words that no row writes are zero.
pub(super) type RowWriter<'a> = &'a (dyn Fn(usize, &mut [u64]) + Sync);

pub(super) struct Convolver {
    format: DigitFormat,
    modulus: Modulus,
    isa: Isa,
    buffers: Buffers,
    /// Each is set up when it is first needed.
    primes: Vec<OnceLock<TransformPrime>>,
}

impl Convolver {
    pub(super) fn new(format: DigitFormat, isa: Isa) -> Result<Self> {
        let primes = memory::collect(PRIMES.iter().map(|_| OnceLock::new()))?;
        Ok(Self { format, modulus: Modulus::new(format.modulus), isa, buffers: Buffers::default(), primes })
    }

    pub(super) fn digit_count(&self) -> usize {
        self.format.count
    }

    /// The rough time of a product, in multiply-adds of the vector kernels.
    pub(super) fn cost(&self, shape: &Shape) -> usize {
        let Shape { rows, inner, cols, .. } = *shape;
        let entries = rows * inner + inner * cols + rows * cols;
        let arithmetic = (2 * rows * inner).saturating_mul(cols);
        let per_point = arithmetic.saturating_add(VALUE_COST * entries + POINT_COST);
        let per_prime = per_point.saturating_mul(shape.points).saturating_add(SETUP_COST);
        per_prime.saturating_mul(self.primes_needed(shape.terms))
    }

    fn primes_needed(&self, terms: usize) -> usize {
        let largest_term = u128::from(self.format.largest).pow(2);
        if largest_term.saturating_mul(terms as u128) < u128::from(PRIMES[0]) {
            return 1;
        }
        let bits = (largest_term.ilog2() + 1) + (terms.ilog2() + 1);
        bits.div_ceil(BITS_PER_PRIME) as usize
    }

    fn prime(&self, index: usize) -> Result<&TransformPrime> {
        memory::cached(&self.primes[index], || TransformPrime::new(PRIMES[index], self.isa))
    }

    /// The coefficients of the product. Those before `first` are left unfinished.
    pub(super) fn multiply(
        &self,
        shape: &Shape,
        operands: [RowWriter<'_>; 2],
        first: usize,
    ) -> Result<Grid<'_>> {
        let longest = shape.points.max(shape.terms);
        ensure!(longest < 1 << MAX_LEVELS, Memory, "a polynomial of {longest} words is too long to multiply");
        let count = self.primes_needed(shape.terms);
        let work = self.cost(shape) / count;
        let modulo_prime = |index| self.multiply_modulo(self.prime(index)?, shape, operands, work);
        let mut residues = threads::map(0..count, work, &modulo_prime)?;

        let step = CHECKPOINT_VALUES.div_ceil(shape.rows * shape.cols);
        for start in (first..shape.points).step_by(step) {
            progress::heartbeat()?;
            self.recombine(&mut residues, start..shape.points.min(start + step))?;
        }
        Ok(residues.swap_remove(0))
    }

    /// The product modulo one prime q, with values below 2q.
    fn multiply_modulo(
        &self,
        prime: &TransformPrime,
        shape: &Shape,
        [left, right]: [RowWriter<'_>; 2],
        work: usize,
    ) -> Result<Grid<'_>> {
        let len = shape.points;
        let points = len.next_power_of_two();
        let piece_cols = shape.cols / shape.pieces;
        let (left, right) = threads::join(
            work,
            || self.evaluate(prime, left, [shape.rows, shape.inner, shape.lens[0]], len, false),
            || {
                self.evaluate(
                    prime,
                    right,
                    [shape.inner * shape.pieces, piece_cols, shape.lens[1]],
                    len,
                    true,
                )
            },
        )?;
        let mut product = self.buffers.grid(shape.rows * shape.pieces, piece_cols, points)?;
        multiply_at_points(prime, shape, [&left, &right], 0, product.at_mut(0..len))?;
        let width = product.width();
        prime.transform(points)?.inverse(product.at_mut(0..points), width, len)?;
        Ok(product)
    }

    /// An operand's values at the first `wanted` points, below q. Those of one operand are `normalized`:
    /// divided by the number of points, which the inverse transform multiplies by.
    fn evaluate(
        &self,
        prime: &TransformPrime,
        write_row: RowWriter<'_>,
        [rows, cols, len]: [usize; 3],
        wanted: usize,
        normalized: bool,
    ) -> Result<Grid<'_>> {
        let modulus = prime.field.modulus();
        let points = wanted.next_power_of_two();
        let mut values = self.buffers.grid(rows, cols, points)?;
        let mut row = memory::filled(len * cols, 0)?;
        for i in 0..rows {
            progress::heartbeat()?;
            write_row(i, &mut row);
            if self.format.largest >= 4 * modulus.p() {
                row.iter_mut().for_each(|value| *value = modulus.reduce(*value));
            }
            values.write_row(i, &row);
        }
        let transform = prime.transform(points)?;
        transform.forward(values.at_mut(0..points), rows * cols, len, wanted)?;
        let factor = if normalized { transform.normalizer() } else { prime.butterflies.twiddle(1) };
        prime.butterflies.scale(values.at_mut(0..wanted), factor);
        Ok(values)
    }

    /// Leaves the coefficients at `powers` in `residues[0]`.
    fn recombine(&self, residues: &mut [Grid<'_>], powers: Range<usize>) -> Result<()> {
        for index in 0..residues.len() {
            let (earlier, rest) = residues.split_at_mut(index);
            self.find_digits(earlier, powers.clone(), rest[0].at_mut(powers.clone()))?;
        }
        // The result is the sum of those digits, each times the product of the primes before its own.
        let (result, later) = residues.split_first_mut().expect("there is a prime");
        let sums = result.at_mut(powers.clone());
        let modulus = &self.modulus;
        let passes =
            (modulus.p() < Butterflies::MODULUS_LIMIT).then(|| Butterflies::new(modulus.p(), self.isa));
        // Without passes, the modulus is above every first digit.
        if let Some(passes) = passes.filter(|_| later.is_empty()) {
            passes.scale(sums, passes.twiddle(1));
        }
        let mut weight = 1;
        for (digits, radix) in later.iter().zip(PRIMES) {
            let digits = digits.at(powers.clone());
            weight = modulus.mul(weight, modulus.reduce(radix));
            if let Some(passes) = passes {
                passes.combine(sums, digits, [passes.twiddle(1), passes.twiddle(weight)]);
                continue;
            }
            for (sum, &digit) in sums.iter_mut().zip(digits) {
                *sum = modulus.add(*sum, modulus.mul(digit, weight));
            }
        }
        Ok(())
    }

    /// Turns `residues` into the next digits of the result, in the mixed radix of the primes.
    fn find_digits(&self, earlier: &[Grid<'_>], powers: Range<usize>, residues: &mut [u64]) -> Result<()> {
        let prime = self.prime(earlier.len())?;
        let passes = &prime.butterflies;
        let modulus = prime.field.modulus();
        if earlier.is_empty() {
            passes.scale(residues, passes.twiddle(1));
        }
        for (digits, radix) in earlier.iter().zip(PRIMES) {
            // Take a digit off, and divide by its radix.
            let inverse = modulus.inverse(modulus.reduce(radix));
            let factors = [passes.twiddle(inverse), passes.twiddle(modulus.sub(0, inverse))];
            passes.combine(residues, digits.at(powers.clone()), factors);
        }
        Ok(())
    }
}

/// Fills `product` with the products of the operands' matrices, from point `first` on.
fn multiply_at_points(
    prime: &TransformPrime,
    shape: &Shape,
    [left, right]: [&Grid<'_>; 2],
    first: usize,
    product: &mut [u64],
) -> Result<()> {
    let Shape { rows, inner, cols, .. } = *shape;
    let per_point = (rows * inner).saturating_mul(cols);
    let points = product.len() / (rows * cols);
    let work = points.saturating_mul(per_point.saturating_add(POINT_COST));
    if points > 1 && work > CHECKPOINT_WORK {
        progress::heartbeat()?;
        let (early, late) = product.split_at_mut(points / 2 * rows * cols);
        let halves = threads::join(
            work,
            || multiply_at_points(prime, shape, [left, right], first, early),
            || multiply_at_points(prime, shape, [left, right], first + points / 2, late),
        );
        return halves.map(drop);
    }
    for (point, c) in (first..).zip(product.chunks_exact_mut(rows * cols)) {
        let a = left.at(point..point + 1);
        let b = right.at(point..point + 1);
        if per_point > SCALAR_POINT {
            let a = MatRef::row_major(a, rows, inner, inner).expect("sized so");
            let b = MatRef::row_major(b, inner, cols, cols).expect("sized so");
            let c = MatMut::row_major(c, rows, cols, cols).expect("sized so");
            dense::set_product(&prime.field, c, a, b)?;
            continue;
        }
        for i in 0..rows {
            for j in 0..cols {
                let sum: u128 =
                    (0..inner).map(|k| u128::from(a[i * inner + k]) * u128::from(b[k * cols + j])).sum();
                c[i * cols + j] = prime.field.modulus().reduce_pair((sum >> u64::BITS) as u64, sum as u64);
            }
        }
    }
    Ok(())
}
