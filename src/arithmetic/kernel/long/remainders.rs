//! Block products modulo a prime of four words, in a residue number system of doubles. A product of two residues is
//! then six fused multiply-adds, where single words take sixteen multiplications and their carries.
//!
//! 1. Each entry, as digits of 24 bits, gives its remainders modulo 24 primes q of 23 bits. M is their product.
//! 2. The products are summed modulo each q. The remainders of `b` were divided by M / q, so the sum is congruent to
//!    that of y M / q over the primes, where y is what is found modulo q.
//! 3. The sum is far below M, so rounding that of y / q gives the multiple of M to take off. This and the cofactors
//!    M / q are taken modulo p, which leaves one word to reduce.
//!
//! Remainders lie around zero, and every double is an integer below 2^53.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::arch::x86_64::*;

use super::Long;
use super::words::LongModulus;
use crate::arithmetic::kernel::lanes::spilled;
use crate::arithmetic::kernel::{ANCHOR, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::memory;

pub(super) const WORDS: usize = 4;
const DIGITS: usize = 11;
const DIGIT_BITS: usize = 24;
const PRIMES: usize = 24;
const VECTORS: usize = PRIMES / 4;

/// M is below 2^552.
const PRODUCT_WORDS: usize = 9;

/// A product of two remainders is about 2^44 at most, so this many sum to less than 2^51.
const MAX_DEPTH: usize = 120;

const TILE_ROWS: usize = 4;
const TILE_COLS: usize = 3;

/// The entries of `b` that are converted at once. They stay in the second cache.
const PANEL_ENTRIES: usize = 2048;

/// A lane for each prime.
type PerPrime = [[f64; 4]; VECTORS];

/// Whether a product of this many rows, inner indices and columns repays the conversions.
pub(super) fn suits(rows: usize, inner: usize, cols: usize) -> bool {
    rows.min(cols) >= 8 && inner >= 4 && (rows * cols).saturating_mul(inner) >= 2048
}

/// Updates `c` by `a b`, whose shapes agree. False, with nothing done, if there is no memory for a panel.
#[target_feature(enable = "avx2,fma")]
pub(super) fn product<E: Long>(
    modulus: &LongModulus,
    mut c: MatMut<'_, E>,
    mut update: Update,
    a: MatRef<'_, E>,
    b: MatRef<'_, E>,
) -> bool {
    let depth = a.cols().div_ceil(a.cols().div_ceil(MAX_DEPTH));
    let width = c.cols().div_ceil(c.cols().div_ceil(PANEL_ENTRIES / depth)).next_multiple_of(TILE_COLS);
    let Ok(mut room) = memory::filled((TILE_ROWS + width) * depth * VECTORS, _mm256_setzero_pd()) else {
        return false;
    };
    let (left, panel) = room.split_at_mut(TILE_ROWS * depth * VECTORS);
    let way_back = WayBack::new(modulus);
    let sign = if update == Update::Sub { -1.0 } else { 1.0 };
    for first in (0..a.cols()).step_by(depth) {
        let inner = first..a.cols().min(first + depth);
        let left = &mut left.as_chunks_mut::<TILE_ROWS>().0[..inner.len() * VECTORS];
        let panel = panel.as_chunks_mut::<TILE_COLS>().0;
        for start in (0..c.cols()).step_by(width) {
            let end = c.cols().min(start + width);
            let tiles = || (start..end).step_by(TILE_COLS).map(|col| col..end.min(col + TILE_COLS));
            for (cols, right) in tiles().zip(panel.chunks_exact_mut(left.len())) {
                convert(b.block(inner.clone(), cols).t(), &TABLES.divided_powers, sign, right);
            }
            for top in (0..c.rows()).step_by(TILE_ROWS) {
                let rows = top..c.rows().min(top + TILE_ROWS);
                convert(a.block(rows.clone(), inner.clone()), &TABLES.powers, 1.0, left);
                for (cols, right) in tiles().zip(panel.chunks_exact(left.len())) {
                    way_back.finish(&tile(left, right), c.block_mut(rows.clone(), cols), update);
                }
            }
        }
        update = update.continued();
    }
    true
}

#[inline]
#[target_feature(enable = "avx2,fma")]
fn vector([a, b, c, d]: [f64; 4]) -> __m256d {
    _mm256_setr_pd(a, b, c, d)
}

#[inline]
fn lanes(vector: __m256d) -> [f64; 4] {
    // SAFETY: both types are four plain doubles.
    unsafe { std::mem::transmute(vector) }
}

/// The remainders modulo the primes of vector `v`.
#[inline]
#[target_feature(enable = "avx2,fma")]
fn reduced(x: __m256d, v: usize) -> __m256d {
    let anchor = _mm256_set1_pd(ANCHOR);
    let quotient = _mm256_sub_pd(_mm256_fmadd_pd(x, vector(TABLES.reciprocals[v]), anchor), anchor);
    _mm256_fnmadd_pd(quotient, vector(TABLES.primes[v]), x)
}

#[inline(always)]
fn digit(words: &[u64; WORDS], index: usize) -> f64 {
    let (word, shift) = (DIGIT_BITS * index / 64, DIGIT_BITS * index % 64);
    let pair = u128::from(words[word]) | u128::from(*words.get(word + 1).unwrap_or(&0)) << 64;
    f64::from((pair >> shift) as i32 & ((1 << DIGIT_BITS) - 1))
}

/// Step 1 for up to `N` rows. `target` has all the columns for one vector of primes, and then for the next.
#[target_feature(enable = "avx2,fma")]
fn convert<E: Long, const N: usize>(
    source: MatRef<'_, E>,
    powers: &[PerPrime; DIGITS],
    sign: f64,
    target: &mut [[__m256d; N]],
) {
    for k in 0..source.cols() {
        for i in 0..source.rows() {
            let words = source[(i, k)].only_quad();
            let mut sums = [_mm256_setzero_pd(); VECTORS];
            for index in 0..DIGITS {
                let digit = _mm256_set1_pd(sign * digit(words, index));
                for v in 0..VECTORS {
                    sums[v] = _mm256_fmadd_pd(digit, vector(powers[index][v]), sums[v]);
                }
            }
            for v in 0..VECTORS {
                target[v * source.cols() + k][i] = reduced(sums[v], v);
            }
        }
    }
}

type Tile = [[[__m256d; VECTORS]; TILE_COLS]; TILE_ROWS];

/// Step 2. At the edge of a matrix, some rows or columns are left over from another tile.
#[inline(never)]
#[target_feature(enable = "avx2,fma")]
fn tile(left: &[[__m256d; TILE_ROWS]], right: &[[__m256d; TILE_COLS]]) -> Tile {
    let depth = left.len() / VECTORS;
    let mut tile = [[[_mm256_setzero_pd(); VECTORS]; TILE_COLS]; TILE_ROWS];
    for v in 0..VECTORS {
        let mut sums = [[_mm256_setzero_pd(); TILE_COLS]; TILE_ROWS];
        for (column, row) in left[v * depth..][..depth].iter().zip(&right[v * depth..]) {
            for i in 0..TILE_ROWS {
                for j in 0..TILE_COLS {
                    sums[i][j] = _mm256_fmadd_pd(column[i], row[j], sums[i][j]);
                }
            }
        }
        for (row, sums) in tile.iter_mut().zip(spilled(&sums)) {
            for j in 0..TILE_COLS {
                row[j][v] = reduced(sums[j], v);
            }
        }
    }
    tile
}

/// Step 3. A number is three vectors: its digits, and one lane more.
struct WayBack<'a> {
    modulus: &'a LongModulus,
    /// Each M / q modulo p, with 1 / q in the last lane.
    cofactors: [[__m256d; 3]; PRIMES],
    /// M modulo p.
    product: [__m256d; 3],
    /// 2^27 p, which keeps the total above zero.
    offset: [__m256d; 3],
}

impl<'a> WayBack<'a> {
    #[target_feature(enable = "avx2,fma")]
    fn new(modulus: &'a LongModulus) -> Self {
        let in_vectors = |words: &[u64], factor: f64, last: f64| {
            let words = words.first_chunk().expect("a residue has four words");
            let lane = |index| if index < DIGITS { factor * digit(words, index) } else { last };
            [0, 4, 8].map(|first| vector([0, 1, 2, 3].map(|offset| lane(first + offset))))
        };
        let modulo_p = |mut number: [u64; PRODUCT_WORDS + 1], last: f64| {
            for top in (WORDS..=PRODUCT_WORDS).rev() {
                modulus.reduce_by_one_word(&mut number[top - WORDS..=top]);
            }
            in_vectors(&number, 1.0, last)
        };
        Self {
            modulus,
            cofactors: std::array::from_fn(|q| {
                modulo_p(TABLES.cofactors[q], TABLES.reciprocals[q / 4][q % 4])
            }),
            product: modulo_p(TABLES.cofactors[PRIMES], 0.0),
            offset: in_vectors(modulus.words(), f64::from(1 << 27), 0.0),
        }
    }

    /// The sign of an `update` is already in the tile.
    #[target_feature(enable = "avx2,fma")]
    fn finish<E: Long>(&self, tile: &Tile, mut c: MatMut<'_, E>, update: Update) {
        for i in 0..c.rows() {
            let mut sums = [self.offset; TILE_COLS];
            for (q, cofactor) in self.cofactors.iter().enumerate() {
                for j in 0..TILE_COLS {
                    // SAFETY: the vectors of an entry are a plain double for each prime.
                    let y = _mm256_set1_pd(unsafe { *tile[i][j].as_ptr().cast::<f64>().add(q) });
                    for part in 0..3 {
                        sums[j][part] = _mm256_fmadd_pd(y, cofactor[part], sums[j][part]);
                    }
                }
            }
            for (j, sum) in spilled(&sums).iter().enumerate().take(c.cols()) {
                let old = if update == Update::Set { [0; WORDS] } else { *c[(i, j)].only_quad() };
                c[(i, j)] = self.residue(sum, old);
            }
        }
    }

    #[inline]
    #[target_feature(enable = "avx2,fma")]
    fn residue<E: Long>(&self, sum: &[__m256d; 3], old: [u64; WORDS]) -> E {
        let multiple = _mm256_set1_pd(lanes(sum[2])[3] + ANCHOR - ANCHOR);
        let mut columns = old.map(i128::from);
        for index in 0..DIGITS {
            let digits = _mm256_fnmadd_pd(multiple, self.product[index / 4], sum[index / 4]);
            // SAFETY: it is an integer below 2^53.
            let digit: i64 = unsafe { lanes(digits)[index % 4].to_int_unchecked() };
            columns[DIGIT_BITS * index / 64] += i128::from(digit) << (DIGIT_BITS * index % 64);
        }
        let mut words = [0; WORDS + 1];
        let mut carry = 0;
        for (word, column) in words.iter_mut().zip(columns) {
            carry += column;
            *word = carry as u64;
            carry >>= 64;
        }
        words[WORDS] = carry as u64;
        self.modulus.reduce_by_one_word(&mut words);
        E::from_words(&words[..WORDS])
    }
}

/// All that does not depend on p.
struct Tables {
    primes: PerPrime,
    reciprocals: PerPrime,
    /// The weight of each digit modulo each q, and that divided by M / q.
    powers: [PerPrime; DIGITS],
    divided_powers: [PerPrime; DIGITS],
    /// Each M / q, and then M, with a zero word on top.
    cofactors: [[u64; PRODUCT_WORDS + 1]; PRIMES + 1],
}

static TABLES: Tables = Tables::new();

impl Tables {
    const fn new() -> Self {
        let primes = largest_primes();
        let zero = [[0.0; 4]; VECTORS];
        let mut tables = Self {
            primes: zero,
            reciprocals: zero,
            powers: [zero; DIGITS],
            divided_powers: [zero; DIGITS],
            cofactors: [product_without(&primes, 0); PRIMES + 1],
        };
        let mut index = 0;
        while index < PRIMES {
            tables.fill(index, primes[index], product_without(&primes, primes[index]));
            index += 1;
        }
        tables
    }

    const fn fill(&mut self, index: usize, q: u64, cofactor: [u64; PRODUCT_WORDS + 1]) {
        let (v, lane) = (index / 4, index % 4);
        self.primes[v][lane] = q as f64;
        self.reciprocals[v][lane] = 1.0 / q as f64;
        self.cofactors[index] = cofactor;

        let mut remainder = 0;
        let mut word = cofactor.len();
        while word > 0 {
            word -= 1;
            remainder = (((remainder as u128) << 64 | cofactor[word] as u128) % q as u128) as u64;
        }
        let inverse = power(remainder, q - 2, q);
        let mut digit = 0;
        while digit < DIGITS {
            let weight = power(2, (DIGIT_BITS * digit) as u64, q);
            self.powers[digit][v][lane] = weight as f64;
            self.divided_powers[digit][v][lane] = (weight * inverse % q) as f64;
            digit += 1;
        }
    }
}

const fn largest_primes() -> [u64; PRIMES] {
    let mut primes = [0; PRIMES];
    let mut count = 0;
    let mut candidate = (1 << 23) - 1;
    while count < PRIMES {
        let mut divisor = 3;
        while divisor * divisor <= candidate && candidate % divisor != 0 {
            divisor += 2;
        }
        if divisor * divisor > candidate {
            primes[count] = candidate;
            count += 1;
        }
        candidate -= 2;
    }
    primes
}

const fn product_without(primes: &[u64; PRIMES], left_out: u64) -> [u64; PRODUCT_WORDS + 1] {
    let mut product = [0; PRODUCT_WORDS + 1];
    product[0] = 1;
    let mut index = 0;
    while index < PRIMES {
        let factor = if primes[index] == left_out { 1 } else { primes[index] as u128 };
        let (mut word, mut carry) = (0, 0);
        while word < PRODUCT_WORDS {
            carry += product[word] as u128 * factor;
            product[word] = carry as u64;
            carry >>= 64;
            word += 1;
        }
        index += 1;
    }
    product
}

const fn power(base: u64, exponent: u64, q: u64) -> u64 {
    if exponent == 0 {
        return 1;
    }
    let half = power(base * base % q, exponent / 2, q);
    if exponent % 2 == 1 { half * base % q } else { half }
}
