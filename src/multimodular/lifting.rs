//! Dixon's p-adic lifting: the digits of a solution, one modular solve each.

use std::ops::ControlFlow;

use dashu_base::{BitTest, DivRem};
use dashu_int::IBig;

use super::integral::{Integer, add_product};
use super::{Factorization, PRIME_BITS};
use crate::Result;
use crate::bruhat::Generator;
use crate::dense::Op;
use crate::field::{Element, Field, WordPrime};
use crate::runtime::{memory, progress};
use crate::strided::{MatMut, MatRef};

/// Takes one digit of every unknown, lowest first.
pub(super) type DigitSink<'a> = dyn FnMut(&[u64]) -> Result<ControlFlow<()>> + 'a;

/// The integers that hold a residual: `i128` wherever the entries allow.
trait Residual {
    fn residue(&self, field: &WordPrime<u64>) -> u64;

    /// False, and the value lost, unless the odd `p` divides it. `inverse` is 1/p modulo 2^128.
    fn divide(&mut self, p: u64, inverse: i128) -> bool;
}

impl Residual for IBig {
    fn residue(&self, field: &WordPrime<u64>) -> u64 {
        field.integer(self)
    }

    fn divide(&mut self, p: u64, _: i128) -> bool {
        let (quotient, remainder) = std::mem::take(self).div_rem(Self::from(p));
        *self = quotient;
        remainder.is_zero()
    }
}

impl Element for i64 {
    fn is_zero(&self) -> bool {
        *self == 0
    }

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Integer for i64 {
    type Sum = i128;

    #[inline]
    fn add_product(sum: &mut i128, &a: &Self, &b: &Self) {
        *sum += i128::from(a) * i128::from(b);
    }

    #[inline]
    fn add_multiple(sum: &mut i128, &a: &Self, b: &i128) {
        if a != 0 {
            *sum += i128::from(a) * b;
        }
    }
}

impl Residual for i128 {
    #[inline]
    fn residue(&self, field: &WordPrime<u64>) -> u64 {
        let magnitude = field.modulus().reduce_wide(self.unsigned_abs());
        if *self < 0 { field.neg(&magnitude) } else { magnitude }
    }

    #[inline]
    fn divide(&mut self, p: u64, inverse: i128) -> bool {
        *self = self.wrapping_mul(inverse);
        self.checked_mul(p.into()).is_some()
    }
}

impl Factorization {
    /// Gives `sink` up to `count` digits of the solution of op(A) x = b that is zero at the free unknowns.
    /// False if it turns out on the way that there is none.
    pub(super) fn lift(&self, op: Op, b: &[IBig], count: usize, sink: &mut DigitSink<'_>) -> Result<bool> {
        // A sum has at most n terms, each an entry times a digit.
        let sum_bits = self.matrix.entry_bits + PRIME_BITS + 2 * self.matrix.dim().bit_len();
        if b.iter().map(BitTest::bit_len).fold(sum_bits, usize::max) < 125
            && let Some(narrow) = self.matrix.generator.map(|value| i64::try_from(value).ok())?
        {
            let b =
                memory::collect(b.iter().map(|value| i128::try_from(value).expect("its size was checked")))?;
            return self.lift_in(&narrow, op, b, count, sink);
        }
        self.lift_in(&self.matrix.generator, op, memory::copied(b)?, count, sink)
    }

    fn lift_in<I: Integer<Sum: Residual> + From<i64>>(
        &self,
        matrix: &Generator<I>,
        op: Op,
        mut residual: Vec<I::Sum>,
        count: usize,
        sink: &mut DigitSink<'_>,
    ) -> Result<bool> {
        let (field, n, p) = (&self.field, residual.len(), self.field.modulus().p());
        // Newton's iteration doubles the three bits for which an odd number is its own inverse.
        let inverse =
            (0..6).fold(i128::from(p), |x, _| x.wrapping_mul(2i128.wrapping_sub(x.wrapping_mul(p.into()))));
        let (mut residues, mut digits, mut negated) =
            (memory::filled(n, 0)?, memory::filled(n, 0)?, memory::filled(n, I::default())?);
        for step in 0..count {
            progress::checkpoint("lift", step, count)?;
            residues.iter_mut().zip(&residual).for_each(|(residue, value)| *residue = value.residue(field));
            progress::nested(|| {
                self.solver.apply(field, op, MatRef::column(&residues), MatMut::column(&mut digits))
            })?;
            negated.iter_mut().zip(&digits).for_each(|(value, &digit)| *value = I::from(-(digit as i64)));
            add_product(matrix, op, &negated, &mut residual);
            if !residual.iter_mut().all(|value| value.divide(p, inverse)) {
                return Ok(false);
            }
            if sink(&digits)?.is_break() {
                break;
            }
        }
        Ok(true)
    }
}
