//! Dixon's p-adic lifting: the digits of a solution, one modular solve each.

use std::ops::ControlFlow;

use dashu_base::{BitTest, DivRem};
use dashu_int::IBig;

use super::Factorization;
use super::narrow::Narrow;
use crate::Result;
use crate::dense::Op;
use crate::field::{Field, WordPrime};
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
        match &self.matrix.narrow {
            Some(narrow) if b.iter().all(|value| value.bit_len() <= Narrow::SUM_BITS) => {
                let b = memory::collect(
                    b.iter().map(|value| i128::try_from(value).expect("its size was checked")),
                )?;
                self.lift_in(op, b, count, sink, |digits, residual| {
                    narrow.sub_product(op, digits, residual);
                    Ok(())
                })
            }
            _ => self.lift_in(op, memory::copied(b)?, count, sink, |digits, residual| {
                let image =
                    self.matrix.times(op, &memory::collect(digits.iter().map(|&digit| digit.into()))?)?;
                residual.iter_mut().zip(image).for_each(|(value, term)| *value -= term);
                Ok(())
            }),
        }
    }

    fn lift_in<R: Residual>(
        &self,
        op: Op,
        mut residual: Vec<R>,
        count: usize,
        sink: &mut DigitSink<'_>,
        sub_product: impl Fn(&[u64], &mut [R]) -> Result<()>,
    ) -> Result<bool> {
        let (field, n, p) = (&self.field, residual.len(), self.field.modulus().p());
        let (solver, solver_op) = self.solver_for(op)?;
        // Newton's iteration doubles the three bits for which an odd number is its own inverse.
        let inverse =
            (0..6).fold(i128::from(p), |x, _| x.wrapping_mul(2i128.wrapping_sub(x.wrapping_mul(p.into()))));
        let (mut residues, mut digits) = (memory::filled(n, 0)?, memory::filled(n, 0)?);
        for step in 0..count {
            progress::checkpoint("lift", step, count)?;
            residues.iter_mut().zip(&residual).for_each(|(residue, value)| *residue = value.residue(field));
            progress::nested(|| {
                solver.apply(field, solver_op, MatRef::column(&residues), MatMut::column(&mut digits))
            })?;
            sub_product(&digits, &mut residual)?;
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
