//! Eight long residues at a time, in digits of 52 bits, with AVX-512 IFMA.
//!
//! A *batch* is L vectors, of which vector j holds digit j of each residue. A product of two batches takes 2 L^2
//! instructions, and goes into 2 L sums that have 11 bits to spare.
//!
//! A sum is reduced by Montgomery's method, which divides it by R = 2^(52 (L + 1)). A product by R^2, and the same
//! reduction again, undo that.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

mod products;

use std::arch::x86_64::*;

use dashu_base::BitTest;
use dashu_int::UBig;
use products::product;

use super::Long;
use crate::arithmetic::kernel::lanes::lane_operations;
use crate::arithmetic::kernel::modulus::{DIGIT_BITS, DIGIT_MASK};
use crate::arithmetic::kernel::{Isa, Update};
use crate::arithmetic::strided::{MatMut, MatRef};

const LANES: usize = 8;

/// The values of L that have code. `by_digits!` lists them too.
const LENGTHS: [usize; 6] = [2, 3, 5, 8, 11, MAX_DIGITS];
const MAX_DIGITS: usize = 20;

/// The groups of four words that are read for `len` digits. A few bits more do not get a group of their own.
const fn quads(len: usize) -> usize {
    (len * DIGIT_BITS as usize - 32).div_ceil(256)
}

/// The digits can reach one word further, where a residue has only zeros.
const MAX_WORDS: usize = 4 * quads(MAX_DIGITS) + 1;

macro_rules! by_digits {
    ($modulus:expr, $function:ident($($argument:expr),*)) => {
        match $modulus.len {
            2 => $function::<E, 2>($modulus, $($argument),*),
            3 => $function::<E, 3>($modulus, $($argument),*),
            5 => $function::<E, 5>($modulus, $($argument),*),
            8 => $function::<E, 8>($modulus, $($argument),*),
            11 => $function::<E, 11>($modulus, $($argument),*),
            _ => $function::<E, MAX_DIGITS>($modulus, $($argument),*),
        }
    };
}

type Digits = [u64; MAX_DIGITS];

/// Where a value exists, the processor has the instructions.
#[derive(Clone)]
pub(super) struct DigitModulus {
    /// L. That many digits hold 2p.
    len: usize,
    p: Digits,
    /// -1 / p, modulo one digit.
    minus_inverse: u64,
    /// R^2 and -R^2, modulo p.
    r_squared: Digits,
    minus_r_squared: Digits,
}

impl DigitModulus {
    /// `None` without IFMA, or if the odd `p` is too long.
    pub(super) fn new(p: &UBig, isa: Isa) -> Option<Self> {
        let digit_bits = DIGIT_BITS as usize;
        let fits = |&len: &usize| p.bit_len() < len * digit_bits && p.as_words().len() <= 4 * quads(len);
        let len = LENGTHS.into_iter().find(fits).filter(|_| isa == Isa::Avx512)?;
        let digits_of = |value: &UBig| std::array::from_fn(|j| (value >> (j * digit_bits)) & DIGIT_MASK);
        let r_squared = (UBig::ONE << (2 * (len + 1) * digit_bits)) % p;
        // Each of Newton's steps doubles the bits that are right, and an odd number is its own inverse modulo 8.
        let low = p.as_words()[0];
        let inverse = (0..5).fold(low, |x, _| x.wrapping_mul(2u64.wrapping_sub(low.wrapping_mul(x))));
        Some(Self {
            len,
            p: digits_of(p),
            minus_inverse: inverse.wrapping_neg() & DIGIT_MASK,
            r_squared: digits_of(&r_squared),
            minus_r_squared: digits_of(&(p - &r_squared)),
        })
    }

    /// The shapes agree, and none is empty.
    pub(super) fn product<E: Long>(
        &self,
        c: MatMut<'_, E>,
        update: Update,
        a: MatRef<'_, E>,
        b: MatRef<'_, E>,
    ) {
        // Lanes run along the rows of `c`, which is turned so that it takes the fewest batches.
        let along_rows = c.rows() * c.cols().div_ceil(LANES) <= c.cols() * c.rows().div_ceil(LANES);
        let (c, a, b) = if along_rows { (c, a, b) } else { (c.t(), b.t(), a.t()) };
        // SAFETY: `self` exists.
        unsafe { by_digits!(self, product(c, update, a, b)) }
    }

    /// `factors` is as long as `row`, or has one entry.
    pub(super) fn multiply<E: Long>(&self, row: &mut [E], factors: &[E]) {
        // SAFETY: `self` exists.
        unsafe { by_digits!(self, multiply(row, factors)) }
    }
}

#[target_feature(enable = "avx512f,avx512vl,avx512ifma")]
fn multiply<E: Long, const L: usize>(modulus: &DigitModulus, row: &mut [E], factors: &[E]) {
    let zero = Vector(_mm512_setzero_si512());
    let r_squared = Batch::<L>::splat(zero, &modulus.r_squared);
    // The factors times R. A lone one fills every lane, and serves every batch.
    let mut scaled = r_squared;
    for (index, entries) in row.chunks_mut(LANES).enumerate() {
        if let Some(own) = factors.chunks(LANES).nth(index) {
            scaled = Batch::load(zero, MatRef::column(own).t()).times(r_squared, modulus);
        }
        let target = MatMut::column(entries).t();
        Batch::load(zero, target.view()).times(scaled, modulus).store(modulus, target);
    }
}

/// Eight numbers of L digits.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Batch<const L: usize>([Vector; L]);

impl<const L: usize> Batch<L> {
    const QUADS: usize = quads(L);

    #[inline(always)]
    fn splat(zero: Vector, digits: &Digits) -> Self {
        let mut batch = [zero; L];
        for j in 0..L {
            batch[j] = zero.splat(digits[j]);
        }
        Self(batch)
    }

    /// From one row of one to eight residues. The last one also fills the lanes after its own.
    #[inline(always)]
    fn load<E: Long>(zero: Vector, row: MatRef<'_, E>) -> Self {
        assert!(!row.is_empty());
        let mut words = [zero; MAX_WORDS];
        for index in 0..Self::QUADS {
            let mut quads = [[0; 4]; LANES];
            for lane in 0..LANES {
                // SAFETY: the position is inside the row.
                let entry = unsafe { &*row.address(0, lane.min(row.cols() - 1)) };
                quads[lane] = if Self::QUADS == 1 { *entry.only_quad() } else { entry.quad(index) };
            }
            words[4 * index..][..4].copy_from_slice(&zero.transposed(&quads));
        }
        let mut digits = [zero; L];
        for j in 0..L {
            let word = j * DIGIT_BITS as usize / 64;
            let offset = j as u32 * DIGIT_BITS % 64;
            digits[j] =
                words[word].shift_right(offset).or(words[word + 1].shift_left(64 - offset)).low_digit();
        }
        Self(digits)
    }

    /// Writes numbers below 2p, as residues, to one row of one to eight entries.
    #[inline(always)]
    fn store<E: Long>(self, modulus: &DigitModulus, mut row: MatMut<'_, E>) {
        let zero = self.0[0].splat(0);
        let (reduced, borrow) = self.minus(Self::splat(zero, &modulus.p)).carried();
        let mut words = [zero; MAX_WORDS];
        for j in 0..L {
            let digit = borrow.choose(self.0[j], reduced.0[j]);
            let word = j * DIGIT_BITS as usize / 64;
            let offset = j as u32 * DIGIT_BITS % 64;
            words[word] = words[word].or(digit.shift_left(offset));
            words[word + 1] = words[word + 1].or(digit.shift_right(64 - offset));
        }
        for lane in 0..row.cols() {
            let mut own = [0; MAX_WORDS];
            for word in 0..4 * Self::QUADS {
                own[word] = words[word].lanes()[lane];
            }
            row[(0, lane)] = E::from_words(&own[..4 * Self::QUADS]);
        }
    }

    /// Digit by digit, so that some may be negative.
    #[inline(always)]
    fn minus(mut self, other: Self) -> Self {
        for j in 0..L {
            self.0[j] = self.0[j].sub(other.0[j]);
        }
        self
    }

    /// The same numbers in proper digits, and what is carried out of the last.
    #[inline(always)]
    fn carried(mut self) -> (Self, Vector) {
        let mut carry = self.0[0].splat(0);
        for j in 0..L {
            let digit = self.0[j].add(carry);
            carry = digit.signed_carry();
            self.0[j] = digit.low_digit();
        }
        (self, carry)
    }

    /// `self other / R` modulo p, in [0, 2p), for operands in [0, 2p).
    #[inline(always)]
    fn times(self, other: Self, modulus: &DigitModulus) -> Self {
        let mut sum = Sum::<L>::zero(self.0[0].splat(0));
        sum.add_product(self, other);
        sum.divided_by_r(modulus)
    }
}

/// Eight numbers of 2 L + 1 digits, which may be signed and too large. Further digits only round up the array.
#[derive(Clone, Copy)]
struct Sum<const L: usize>([[Vector; L]; 3]);

impl<const L: usize> Sum<L> {
    #[inline(always)]
    fn zero(zero: Vector) -> Self {
        Self([[zero; L]; 3])
    }

    #[inline(always)]
    fn add(&mut self, batch: Batch<L>) {
        for j in 0..L {
            self.0[0][j] = self.0[0][j].add(batch.0[j]);
        }
    }

    #[inline(always)]
    fn add_product(&mut self, a: Batch<L>, b: Batch<L>) {
        for i in 0..L {
            self.add_multiple(i, a.0[i], &b);
        }
    }

    /// Adds `batch` times the low digit of `factor`, moved up by `place` digits.
    #[inline(always)]
    fn add_multiple(&mut self, place: usize, factor: Vector, batch: &Batch<L>) {
        let digits = self.0.as_flattened_mut();
        for j in 0..L {
            digits[place + j] = digits[place + j].add_low(factor, batch.0[j]);
            digits[place + j + 1] = digits[place + j + 1].add_high(factor, batch.0[j]);
        }
    }

    /// Montgomery's reduction: multiples of p clear the low L + 1 digits. From below R p, it gives [0, 2p).
    #[inline(always)]
    fn divided_by_r(mut self, modulus: &DigitModulus) -> Batch<L> {
        let zero = self.0[0][0].splat(0);
        let p = Batch::splat(zero, &modulus.p);
        for place in 0..L + 1 {
            let factor = zero.add_low(self.0.as_flattened()[place], zero.splat(modulus.minus_inverse));
            self.add_multiple(place, factor, &p);
            let digits = self.0.as_flattened_mut();
            digits[place + 1] = digits[place + 1].add(digits[place].signed_carry());
        }
        let mut quotient = [zero; L];
        quotient.copy_from_slice(&self.0.as_flattened()[L + 1..=2 * L]);
        Batch(quotient).carried().0
    }
}

/// Eight 64-bit lanes. Where a value exists, the processor has the instructions.
#[derive(Clone, Copy)]
struct Vector(__m512i);

impl Vector {
    lane_operations! {
        fn splat(self, value: u64) = _mm512_set1_epi64(value as i64);
        fn add(self, other: Self) = _mm512_add_epi64(self.0, other.0);
        fn sub(self, other: Self) = _mm512_sub_epi64(self.0, other.0);
        fn or(self, other: Self) = _mm512_or_si512(self.0, other.0);
        /// A shift by 64 gives zero.
        fn shift_left(self, bits: u32) = _mm512_sllv_epi64(self.0, _mm512_set1_epi64(bits.into()));
        fn shift_right(self, bits: u32) = _mm512_srlv_epi64(self.0, _mm512_set1_epi64(bits.into()));
        fn low_digit(self) = _mm512_and_si512(self.0, _mm512_set1_epi64(DIGIT_MASK as i64));
        fn signed_carry(self) = _mm512_srai_epi64::<DIGIT_BITS>(self.0);
        /// Adds the low digit of the product of the low digits of `a` and `b`.
        fn add_low(self, a: Self, b: Self) = _mm512_madd52lo_epu64(self.0, a.0, b.0);
        /// Adds the high digit of that product.
        fn add_high(self, a: Self, b: Self) = _mm512_madd52hi_epu64(self.0, a.0, b.0);
        /// Each bit comes from `ones` where `self` has it set, and from `zeros` elsewhere.
        fn choose(self, ones: Self, zeros: Self) = _mm512_ternarylogic_epi64::<0xca>(self.0, ones.0, zeros.0);
        /// Picks from the sixteen lanes of `self` and `other`.
        fn picked(self, other: Self, lanes: [u64; LANES]) =
            _mm512_permutex2var_epi64(self.0, _mm512_loadu_si512(lanes.as_ptr().cast()), other.0);
        fn with_halves(self, low: &[u64; 4], high: &[u64; 4]) = _mm512_inserti64x4::<1>(
            _mm512_castsi256_si512(_mm256_loadu_si256(low.as_ptr().cast())),
            _mm256_loadu_si256(high.as_ptr().cast()),
        );
    }

    #[inline(always)]
    fn lanes(&self) -> &[u64; LANES] {
        // SAFETY: both types are 64 plain bytes, and a vector has the stricter alignment.
        unsafe { &*(&raw const self.0).cast() }
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        // SAFETY: the value at hand exists, so the processor has its instruction set.
        unsafe { _mm512_test_epi64_mask(self.0, self.0) == 0 }
    }

    /// Vector j gets word j of each quad.
    #[inline(always)]
    fn transposed(self, quads: &[[u64; 4]; LANES]) -> [Self; 4] {
        let mut pairs = [self; 4];
        for i in 0..4 {
            pairs[i] = self.with_halves(&quads[2 * i], &quads[2 * i + 1]);
        }
        let mut words = [self; 4];
        for (j, picks) in [(0, [0, 4, 8, 12, 1, 5, 9, 13]), (2, [2, 6, 10, 14, 3, 7, 11, 15])] {
            // Words j and j + 1 of the first four quads, and of the last four.
            let early = pairs[0].picked(pairs[1], picks);
            let late = pairs[2].picked(pairs[3], picks);
            words[j] = early.picked(late, [0, 1, 2, 3, 8, 9, 10, 11]);
            words[j + 1] = early.picked(late, [4, 5, 6, 7, 12, 13, 14, 15]);
        }
        words
    }
}
