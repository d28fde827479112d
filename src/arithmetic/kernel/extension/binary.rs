//! Polynomials over GF(2), whose coefficients are the bits of a word: single ones, and the portable product.

use crate::arithmetic::kernel::{Isa, Kernel, Routines, Update};
use crate::arithmetic::strided::{MatMut, MatRef};

/// f = x^k + `tail`, for 2 <= k <= 64.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(in crate::arithmetic::kernel) struct BinaryModulus {
    pub(super) degree: u32,
    pub(super) tail: u64,
    /// The quotient of x^(64 + k) by f, less its leading term x^64.
    pub(super) reciprocal: u64,
    /// For k <= 8, the 8 x 8 bit matrices that multiply by each low and by each high half of a byte.
    pub(super) nibble_matrices: [[u64; 16]; 2],
    /// The same multiplications as tables: of the sixteen low halves of a byte, and then of the high halves.
    pub(in crate::arithmetic::kernel) nibble_tables: [[[u8; 32]; 16]; 2],
    /// Whether the processor's carry-less multiplication may be used.
    in_hardware: bool,
}

pub(super) fn kernel(degree: usize, tail: u64, isa: Isa) -> Kernel<u64, BinaryModulus> {
    #[cfg(target_arch = "x86_64")]
    let vectorized = super::carryless::routines(degree, isa);
    #[cfg(not(target_arch = "x86_64"))]
    let vectorized = None;

    let modulus = BinaryModulus::new(degree as u32, tail, vectorized.is_some());
    let portable = Routines {
        exchange: None,
        reduce_stairs: None,
        recurrence: None,
        sparse_sums: None,
        by_rows: product,
        one_row: product,
        by_dots: product,
        by_blocks: None,
        scale,
        multiply_entries,
        combine,
        depth: usize::MAX,
    };
    Kernel { modulus, isa, routines: vectorized.unwrap_or(portable) }
}

impl BinaryModulus {
    fn new(degree: u32, tail: u64, in_hardware: bool) -> Self {
        let mut modulus = Self {
            degree,
            tail,
            reciprocal: 0,
            nibble_matrices: [[0; 16]; 2],
            nibble_tables: [[[0; 32]; 16]; 2],
            in_hardware,
        };
        // Long division, after the leading term. Each step gives one bit of the quotient.
        let mut remainder = tail;
        for _ in 0..u64::BITS {
            modulus.reciprocal = modulus.reciprocal << 1 | remainder >> (degree - 1);
            remainder = modulus.times_x(remainder);
        }
        if degree <= 8 {
            for nibble in 0..16 {
                for half in 0..2 {
                    let factor = modulus.nibble_as_element(half, nibble);
                    modulus.nibble_matrices[half][nibble] = modulus.bit_matrix(factor);
                    modulus.nibble_tables[half][nibble] = modulus.table(factor);
                }
            }
        }
        modulus
    }

    /// The bits that an element can have.
    #[inline(always)]
    pub(super) fn mask(&self) -> u64 {
        u64::MAX >> (u64::BITS - self.degree)
    }

    fn times_x(&self, a: u64) -> u64 {
        let overflows = a >> (self.degree - 1) == 1;
        (a << 1 & self.mask()) ^ if overflows { self.tail } else { 0 }
    }

    /// `nibble` as the low half of a byte, or as the high one.
    fn nibble_as_element(&self, half: usize, nibble: usize) -> u64 {
        (nibble as u64) << (4 * half) & self.mask()
    }

    /// The products of `a` by each low half of a byte, and then by each high half.
    fn table(&self, a: u64) -> [u8; 32] {
        std::array::from_fn(|index| self.mul(a, self.nibble_as_element(index / 16, index % 16)) as u8)
    }

    /// Multiplication by `a`, as GFNI takes it: byte 7 - i tells which bits of the operand add up to bit i.
    fn bit_matrix(&self, a: u64) -> u64 {
        let mut matrix = 0;
        let mut column = a;
        for j in 0..self.degree {
            for i in 0..self.degree {
                matrix |= (column >> i & 1) << (8 * (7 - i) + j);
            }
            column = self.times_x(column);
        }
        matrix
    }

    #[inline]
    pub(super) fn mul(&self, a: u64, b: u64) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.in_hardware {
            // SAFETY: it is set only where the processor has the instruction.
            return unsafe { super::carryless::mul(self, a, b) };
        }
        self.reduce(carryless_product(a, b), carryless_product)
    }

    /// The remainder of a polynomial of degree below 2k, by Barrett's method. It is exact without carries.
    #[inline(always)]
    pub(super) fn reduce(&self, value: u128, multiply: impl Fn(u64, u64) -> u128) -> u64 {
        let high = (value >> self.degree) as u64;
        let quotient = high ^ (multiply(high, self.reciprocal) >> 64) as u64;
        (value as u64 ^ multiply(quotient, self.tail) as u64) & self.mask()
    }

    /// Euclid's algorithm, a term at a time. Each remainder is its cofactor times `a`, modulo f.
    pub(super) fn inverse(&self, a: u64) -> Option<u64> {
        if a <= 1 {
            return (a == 1).then_some(1);
        }
        // The first step cancels x^k, which a word may not hold.
        let shift = self.degree - a.ilog2();
        let mut remainder = (self.tail ^ a << shift) & self.mask();
        let mut cofactor = 1 << shift;
        let mut divisor = a;
        let mut divisor_cofactor = 1u64;
        while remainder > 1 {
            if remainder < divisor {
                std::mem::swap(&mut remainder, &mut divisor);
                std::mem::swap(&mut cofactor, &mut divisor_cofactor);
            }
            let shift = remainder.ilog2() - divisor.ilog2();
            remainder ^= divisor << shift;
            cofactor ^= divisor_cofactor << shift;
        }
        (remainder == 1).then_some(cofactor)
    }
}

/// The product of two polynomials, a term of `a` at a time.
#[inline]
fn carryless_product(mut a: u64, b: u64) -> u128 {
    let mut product = 0;
    while a != 0 {
        product ^= u128::from(b) << a.trailing_zeros();
        a &= a - 1;
    }
    product
}

fn product(
    modulus: &BinaryModulus,
    mut c: MatMut<'_, u64>,
    update: Update,
    a: MatRef<'_, u64>,
    b: MatRef<'_, u64>,
) {
    /// Columns whose sums are kept at once.
    const STRIP: usize = 32;

    for first in (0..c.cols()).step_by(STRIP) {
        let strip = first..c.cols().min(first + STRIP);
        for i in 0..c.rows() {
            let mut sums = [0; STRIP];
            for k in 0..a.cols() {
                for (sum, j) in sums.iter_mut().zip(strip.clone()) {
                    *sum ^= carryless_product(a[(i, k)], b[(k, j)]);
                }
            }
            for (target, sum) in c.row_mut(i)[strip.clone()].iter_mut().zip(sums) {
                let kept = if update == Update::Set { 0 } else { *target };
                *target = kept ^ modulus.reduce(sum, carryless_product);
            }
        }
    }
}

fn scale(modulus: &BinaryModulus, row: &mut [u64], factor: u64) {
    for entry in row {
        *entry = modulus.mul(factor, *entry);
    }
}

fn multiply_entries(modulus: &BinaryModulus, target: &mut [u64], factors: &[u64]) {
    for (entry, &factor) in target.iter_mut().zip(factors) {
        *entry = modulus.mul(factor, *entry);
    }
}

fn combine(
    modulus: &BinaryModulus,
    target: &mut [u64],
    factor: u64,
    multipliers: &[u64],
    rows: &MatRef<'_, u64>,
) {
    scale(modulus, target, factor);
    product(modulus, MatMut::column(target).t(), Update::Sub, MatRef::column(multipliers).t(), *rows);
}
