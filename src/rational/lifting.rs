//! Dixon's p-adic lifting for an integer matrix: the digits of a solution, one modular solve each.

use std::num::Wrapping;
use std::ops::{ControlFlow, Mul, Sub};

use dashu_base::BitTest;
use dashu_int::IBig;

use super::entries::Entries;
use super::exact::Exact;
use super::values::Values;
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::multimodular::{PRIME_BITS, PrimeField, Primes, check_bits};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Elimination, Kept, Op};
use crate::runtime::{memory, progress};
use crate::structured::matrix::Structured;

/// Takes one digit of every unknown, lowest first.
pub(super) type DigitSink<'a> = dyn FnMut(&[u64]) -> Result<ControlFlow<()>> + 'a;

impl dyn Exact + '_ {
    /// The elimination of the integer matrix at the next of `primes` that it can use.
    pub(super) fn next_elimination(&self, primes: &mut Primes) -> Result<Kept<PrimeField>> {
        primes.next_image(&|field| self.eliminate_modulo(field))
    }

    /// `modular` is an elimination of the integer matrix.
    pub(super) fn lifter<'a>(&'a self, modular: &'a dyn Elimination<PrimeField>) -> Result<Lifter<'a>> {
        let rank = modular.rank();
        let minors = self.bounds()?.numerators(rank)?.min(self.integer_bounds()?.hadamard(rank)?);
        Ok(Lifter { matrix: self, modular, minor_bits: check_bits(minors.bits())? })
    }

    /// The column of `op(N)` that belongs to an unknown.
    pub(super) fn integer_column(&self, op: Op, unknown: usize) -> Result<Vec<IBig>> {
        let (rows, cols) = self.shape();
        let (_, unknowns) = op.order(rows, cols);
        let mut unit = memory::filled(unknowns, IBig::ZERO)?;
        unit[unknown] = IBig::ONE;
        self.times(op, &unit)
    }
}

/// The integer matrix of `matrix`, with its elimination modulo one prime.
#[derive(Clone, Copy)]
pub(super) struct Lifter<'a> {
    pub(super) matrix: &'a dyn Exact,
    /// Its solutions all lie on the same independent columns, or rows, as the digits of one solution must.
    pub(super) modular: &'a dyn Elimination<PrimeField>,
    /// The minors are expected to have this many bits at most. It only says when to look for a solution.
    pub(super) minor_bits: usize,
}

impl Lifter<'_> {
    pub(super) fn prime(&self) -> u64 {
        self.modular.field().modulus().p()
    }

    /// Gives `sink` the digits of the solution of op(A) x = b that is zero at the free unknowns, until it breaks.
    /// False if it turns out on the way that there is none. `expected` digits count as the whole of the work.
    pub(super) fn lift(&self, op: Op, b: &[IBig], expected: usize, sink: &mut DigitSink<'_>) -> Result<bool> {
        let p = self.prime();
        let b_bits = b.iter().map(BitTest::bit_len).max().unwrap_or(0);
        // No residual is longer than this, so it can be computed modulo any number that is.
        let bits = b_bits.max(self.matrix.integer_bounds()?.largest_row_sum(op).bits()) + 1;
        if let Some(entries @ Entries { values: Values::Small(values), .. }) =
            self.matrix.integer_entries()?
        {
            if bits < 64 {
                let advance = wrapping_step::<i64>(entries, values, op, p);
                return self.lift_in(op, shortened(b)?, expected, sink, &advance);
            }
            if bits < 128 {
                let advance = wrapping_step::<i128>(entries, values, op, p);
                return self.lift_in(op, shortened(b)?, expected, sink, &advance);
            }
        }
        if bits < PRIME_BITS - 1
            && let Some(image) = self.matrix.image_beside(p)?
        {
            return self.lift_in(op, shortened(b)?, expected, sink, &modular_step(&image, op, p));
        }
        self.lift_in(op, memory::copied(b)?, expected, sink, &|digits, residual| {
            let digits = memory::collect(digits.iter().map(|&digit| IBig::from(digit)))?;
            let product = self.matrix.times(op, &digits)?;
            for (value, term) in residual.iter_mut().zip(product) {
                *value = (std::mem::take(value) - term) / p;
            }
            Ok(())
        })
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
        let field = self.modular.field();
        let mut residues = memory::filled(residual.len(), 0)?;
        for step in 0.. {
            progress::checkpoint("lift", step, expected)?;
            R::reduce(field, &residual, &mut residues);
            let solution = progress::nested(|| self.modular.solve(op, MatRef::column(&residues)))?;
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
