//! Dixon's p-adic lifting for an integer matrix: the digits of a solution, one modular solve each.

use std::num::Wrapping;
use std::ops::{ControlFlow, Mul, Sub};
use std::sync::OnceLock;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::entries::Entries;
use super::values::Values;
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::multimodular::{PRIME_BITS, PrimeField, Primes};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::Op;
use crate::runtime::{memory, progress};
use crate::structured::matrix::{Factors, Solvable, Structured};

type ModularFactors = <PrimeField as Solvable>::Factors;

/// Takes one digit of every unknown, lowest first.
pub(super) type DigitSink<'a> = dyn FnMut(&[u64]) -> Result<ControlFlow<()>> + 'a;

/// The elimination of an integer matrix modulo one prime.
pub(super) struct Elimination {
    pub(super) field: PrimeField,
    /// Their solutions all lie on the same independent columns, or rows, as the digits of one solution must.
    factors: ModularFactors,
    /// The free columns of the transpose, found when a null vector of that is needed.
    free_rows: OnceLock<Vec<usize>>,
}

impl Elimination {
    /// At the next of `primes` where the matrix has an image.
    pub(super) fn new(matrix: &ExactMatrix, primes: &mut Primes) -> Result<Self> {
        loop {
            let field = primes.next_field();
            if let Some(image) = matrix.image(&field)? {
                return Ok(Self { field, factors: image.factors()?, free_rows: OnceLock::new() });
            }
            progress::heartbeat()?;
        }
    }

    /// The unknowns of A x = b that are set to zero, in order.
    pub(super) fn free_columns(&self) -> &[usize] {
        Factors::<PrimeField>::free_columns(&self.factors)
    }
}

/// An integer matrix with its elimination.
#[derive(Clone, Copy)]
pub(super) struct Lifter<'a> {
    pub(super) matrix: &'a ExactMatrix,
    pub(super) elimination: &'a Elimination,
    /// The minors are expected to have this many bits at most. It only says when to look for a solution.
    pub(super) minor_bits: usize,
}

impl Lifter<'_> {
    pub(super) fn prime(&self) -> u64 {
        self.elimination.field.modulus().p()
    }

    /// The unknowns of op(A) x = b that are set to zero, in order.
    pub(super) fn free_columns(&self, op: Op) -> Result<&[usize]> {
        let Elimination { field, free_rows, .. } = self.elimination;
        if op == Op::NoTrans {
            return Ok(self.elimination.free_columns());
        }
        let find = || {
            let transposed = self.matrix.image(field)?.expect("it had one before").copied(Op::Trans)?;
            memory::copied(Factors::<PrimeField>::free_columns(&transposed.factors_for(Op::NoTrans)?))
        };
        Ok(memory::cached(free_rows, find)?)
    }

    /// Gives `sink` the digits of the solution of op(A) x = b that is zero at the free unknowns, until it breaks.
    /// False if it turns out on the way that there is none. `expected` digits count as the whole of the work.
    pub(super) fn lift(&self, op: Op, b: &[IBig], expected: usize, sink: &mut DigitSink<'_>) -> Result<bool> {
        let p = self.prime();
        let b_bits = b.iter().map(BitTest::bit_len).max().unwrap_or(0);
        // No residual is longer than this, so it can be computed modulo any number that is.
        let bits = b_bits.max(self.matrix.largest_row_sum(op)?.bits()) + 1;
        match (&self.matrix.body, self.matrix.body.values()) {
            (KeptEntries::Entries(entries), Values::Small(values)) if bits < 64 => {
                let advance = wrapping_step::<i64>(entries, values, op, p);
                self.lift_in(op, shortened(b)?, expected, sink, &advance)
            }
            (KeptEntries::Entries(entries), Values::Small(values)) if bits < 128 => {
                let advance = wrapping_step::<i128>(entries, values, op, p);
                self.lift_in(op, shortened(b)?, expected, sink, &advance)
            }
            (KeptEntries::Skeleton(_), _) if bits < PRIME_BITS - 1 => {
                let images = self.matrix.images(PRIME_BITS)?;
                let other = images.matrices.iter().find(|image| image.field().modulus().p() != p);
                let advance = modular_step(other.expect("there are two"), op, p);
                self.lift_in(op, shortened(b)?, expected, sink, &advance)
            }
            _ => self.lift_in(op, memory::copied(b)?, expected, sink, &|digits, residual| {
                let digits = memory::collect(digits.iter().map(|&digit| IBig::from(digit)))?;
                let product = self.matrix.times_integers(op, &digits)?;
                for (value, term) in residual.iter_mut().zip(product) {
                    *value = (std::mem::take(value) - term) / p;
                }
                Ok(())
            }),
        }
    }

    /// Each step solves for the residual modulo p, and has `advance` take those digits out of it.
    fn lift_in<R: Residual>(
        &self,
        op: Op,
        mut residual: Vec<R>,
        expected: usize,
        sink: &mut DigitSink<'_>,
        advance: &Advance<'_, R>,
    ) -> Result<bool> {
        let Elimination { field, factors, .. } = self.elimination;
        let mut residues = memory::filled(residual.len(), 0)?;
        for step in 0.. {
            progress::checkpoint("lift", step, expected)?;
            R::reduce(field, &residual, &mut residues);
            let solution = progress::nested(|| factors.solve(field, op, MatRef::column(&residues)))?;
            let Some(solution) = solution else { return Ok(false) };
            let digits = solution.view().t().row(0);
            advance(digits, &mut residual)?;
            if sink(digits)?.is_break() {
                break;
            }
        }
        Ok(true)
    }
}

/// Takes op(A) times some digits from a residual, and divides it by p, of which it is then a multiple.
type Advance<'a, R> = dyn Fn(&[u64], &mut [R]) -> Result<()> + 'a;

fn shortened<R: for<'a> TryFrom<&'a IBig>>(b: &[IBig]) -> Result<Vec<R>> {
    memory::collect(b.iter().map(|value| R::try_from(value).ok().expect("its size was checked")))
}

/// A step modulo the power of two at which `R` wraps around. `values` are those of `entries`.
fn wrapping_step<R>(
    entries: &Entries,
    values: &[i64],
    op: Op,
    p: u64,
) -> impl Fn(&[u64], &mut [R]) -> Result<()>
where
    R: Copy + From<i64>,
    Wrapping<R>: Sub<Output = Wrapping<R>> + Mul<Output = Wrapping<R>>,
{
    let wrapped = |value: i64| Wrapping(R::from(value));
    // Newton's iteration doubles the three bits for which an odd number is its own inverse.
    let mut inverse = wrapped(p as i64);
    for _ in 0..6 {
        inverse = inverse * (wrapped(2) - inverse * wrapped(p as i64));
    }
    move |digits, residual| {
        let less =
            |sum: R, value: i64, digit: u64| (Wrapping(sum) - wrapped(value) * wrapped(digit as i64)).0;
        for row in 0..entries.dim() {
            let terms =
                entries.cols_of(row).iter().map(|&col| col as usize).zip(&values[entries.places(row)]);
            match op {
                Op::NoTrans => {
                    residual[row] =
                        terms.fold(residual[row], |sum, (col, &value)| less(sum, value, digits[col]))
                }
                Op::Trans => {
                    terms.for_each(|(col, &value)| residual[col] = less(residual[col], value, digits[row]))
                }
            }
        }
        residual.iter_mut().for_each(|value| *value = (Wrapping(*value) * inverse).0);
        Ok(())
    }
}

/// A step modulo the prime of `image`, which is not p.
fn modular_step(image: &Structured<PrimeField>, op: Op, p: u64) -> impl Fn(&[u64], &mut [i64]) -> Result<()> {
    let field = image.field();
    let inverse = field.inverse(&field.modulus().reduce(p));
    move |digits, residual| {
        let mut buffer = memory::filled(2 * digits.len(), 0)?;
        let (reduced, product) = buffer.split_at_mut(digits.len());
        field.import(MatRef::column(digits), MatMut::column(reduced));
        progress::nested(|| image.apply(op, MatRef::column(reduced), MatMut::column(product)))?;
        i64::reduce(field, residual, reduced);
        for (value, &term) in reduced.iter_mut().zip(&*product) {
            *value = field.modulus().sub(*value, term);
        }
        field.scale(reduced, &inverse);
        field.export(MatRef::column(reduced), MatMut::column(residual), true);
        Ok(())
    }
}

/// The integers that hold a residual: machine ones wherever the entries allow.
trait Residual: Sized {
    fn reduce(field: &PrimeField, residual: &[Self], residues: &mut [u64]);
}

impl Residual for i64 {
    fn reduce(field: &PrimeField, residual: &[Self], residues: &mut [u64]) {
        field.import(MatRef::column(residual), MatMut::column(residues));
    }
}

impl Residual for i128 {
    fn reduce(field: &PrimeField, residual: &[Self], residues: &mut [u64]) {
        for (residue, value) in residues.iter_mut().zip(residual) {
            let magnitude = field.modulus().reduce_wide(value.unsigned_abs());
            *residue = if *value < 0 { field.neg(&magnitude) } else { magnitude };
        }
    }
}

impl Residual for IBig {
    fn reduce(field: &PrimeField, residual: &[Self], residues: &mut [u64]) {
        residues.iter_mut().zip(residual).for_each(|(residue, value)| *residue = field.integer(value));
    }
}
