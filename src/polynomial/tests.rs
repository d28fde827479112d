//! Products against the definition, and determinants against Bareiss's elimination.

use dashu_int::UBig;

use super::*;
use crate::arithmetic::field::{BigPrime, Element, Extension, WordPrime};
use crate::runtime::random::Random;

/// On both sides of what one, two and three transform primes can hold.
pub(crate) const PRIMES: [u64; 7] = [2, 3, 131071, 16777213, (1 << 31) - 1, (1 << 49) - 81, u64::MAX - 58];

/// Schoolbook arithmetic modulo a prime. A polynomial has no leading zero.
pub(crate) struct Oracle(pub(crate) u64);

impl Oracle {
    fn mul(&self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    fn add(&self, a: u64, b: u64) -> u64 {
        ((u128::from(a) + u128::from(b)) % u128::from(self.0)) as u64
    }

    fn inverse(&self, a: u64) -> u64 {
        let square_and_multiply = |power, bit: u32| {
            let factor = if (self.0 - 2) >> bit & 1 == 1 { a } else { 1 };
            self.mul(self.mul(power, power), factor)
        };
        (0..64).rev().fold(1, square_and_multiply)
    }

    /// `sum + factor a b`.
    fn add_product(&self, mut sum: Vec<u64>, factor: u64, a: &[u64], b: &[u64]) -> Vec<u64> {
        sum.resize(sum.len().max(a.len() + b.len()), 0);
        for (i, &a) in a.iter().enumerate() {
            let scaled = self.mul(factor, a);
            for (j, &b) in b.iter().enumerate() {
                sum[i + j] = self.add(sum[i + j], self.mul(scaled, b));
            }
        }
        trimmed(sum)
    }

    fn divide_exactly(&self, mut rest: Vec<u64>, divisor: &[u64], lead_inverse: u64) -> Vec<u64> {
        let mut quotient = vec![0; (rest.len() + 1).saturating_sub(divisor.len())];
        for power in (0..quotient.len()).rev() {
            quotient[power] = self.mul(rest[power + divisor.len() - 1], lead_inverse);
            for (j, &entry) in divisor.iter().enumerate() {
                rest[power + j] = self.add(rest[power + j], self.mul(self.0 - quotient[power], entry));
            }
        }
        assert!(rest.iter().all(|&entry| entry == 0));
        quotient
    }

    pub(crate) fn determinant(&self, mut a: Vec<Vec<Vec<u64>>>) -> Vec<u64> {
        let mut sign = 1;
        let mut previous = vec![1];
        for k in 0..a.len() {
            let Some(pivot) = (k..a.len()).find(|&i| !a[i][k].is_empty()) else { return Vec::new() };
            if pivot != k {
                a.swap(pivot, k);
                sign = self.0 - sign;
            }
            let lead_inverse = self.inverse(previous[previous.len() - 1]);
            for i in k + 1..a.len() {
                for j in k + 1..a.len() {
                    let first = self.add_product(Vec::new(), 1, &a[k][k], &a[i][j]);
                    let minor = self.add_product(first, self.0 - 1, &a[i][k], &a[k][j]);
                    a[i][j] = self.divide_exactly(minor, &previous, lead_inverse);
                }
            }
            previous = a[k][k].clone();
        }
        self.add_product(Vec::new(), sign, &previous, &[1])
    }
}

pub(crate) fn trimmed<E: Element>(mut polynomial: Vec<E>) -> Vec<E> {
    while polynomial.last().is_some_and(E::is_zero) {
        polynomial.pop();
    }
    polynomial
}

fn entry<E: Element>(a: &PolyMat<E>, i: usize, j: usize) -> Vec<E> {
    trimmed(a.row(i).iter().skip(j).step_by(a.cols()).cloned().collect())
}

fn filled<E: Element>(rows: usize, cols: usize, len: usize, mut value: impl FnMut() -> E) -> PolyMat<E> {
    let mut a = PolyMat::zeros(rows, cols, len).unwrap();
    a.entries_mut().for_each(|entry| *entry = value());
    a
}

fn ring_on<F: Digits>(field: &F, isa: Isa, thresholds: Thresholds) -> Ring<'_, F> {
    Ring { field, convolver: Convolver::new(field.digit_format(), isa).unwrap(), thresholds }
}

/// Compares some `powers` of a product with sums of products of elements.
fn check_product<F: Digits>(
    ring: &Ring<'_, F>,
    a: &PolyMat<F::Elem>,
    b: &PolyMat<F::Elem>,
    powers: std::ops::Range<usize>,
) {
    let field = ring.field;
    let product = ring.product_powers(a.view(), b.view(), powers.clone()).unwrap();
    for i in 0..a.rows() {
        for j in 0..b.cols() {
            let mut expected = vec![F::Elem::default(); powers.end.max(a.len() + b.len())];
            for k in 0..a.cols() {
                let right = entry(b, k, j);
                for (s, x) in entry(a, i, k).iter().enumerate() {
                    for (t, y) in right.iter().enumerate() {
                        expected[s + t] = field.add(&expected[s + t], &field.mul(x, y));
                    }
                }
            }
            let expected = trimmed(expected[powers.clone()].to_vec());
            assert_eq!(entry(&product, i, j), expected, "{field}, lengths {} and {}", a.len(), b.len());
        }
    }
}

pub(crate) fn check_random_products<F: Digits>(ring: &Ring<'_, F>, cases: usize, longest: u64) {
    let mut random = Random::new(longest);
    for _ in 0..cases {
        let [rows, inner, cols] = [4, 6, 14].map(|bound| random.below(bound) as usize);
        let [a_len, b_len] = [longest; 2].map(|bound| random.below(bound) as usize);
        let a = filled(rows, inner, a_len, || ring.field.random(&mut random));
        let b = filled(inner, cols, b_len, || ring.field.random(&mut random));
        check_product(ring, &a, &b, 0..a_len + b_len);
        let start = random.below(2 * longest) as usize;
        check_product(ring, &a, &b, start..start + random.below(longest) as usize);
    }
}

#[test]
fn products_agree_with_the_definition_on_every_kernel() {
    for isa in Isa::supported() {
        for p in PRIMES {
            let field = WordPrime::<u64>::new(p, isa);
            for thresholds in [Thresholds::LOWEST, Thresholds::TUNED] {
                check_random_products(&ring_on(&field, isa, thresholds), 12, 40);
            }
        }
    }
}

#[test]
fn products_modulo_big_primes_agree_with_the_definition() {
    for (bits, offset) in [(89, 1u8), (255, 19)] {
        let field = BigPrime::new((UBig::ONE << bits) - offset);
        check_random_products(&Ring::new(&field, Thresholds::LOWEST).unwrap(), 12, 10);
    }
}

#[test]
fn wrapped_products_agree_with_the_definition() {
    for p in [131071, u64::MAX - 58] {
        let field = WordPrime::<u64>::new(p, Isa::selected());
        let ring = Ring::new(&field, Thresholds::LOWEST).unwrap();
        let mut random = Random::new(0);
        for a_len in [1, 2, 7, 16, 17, 18] {
            let a = filled(5, 5, a_len, || random.below(p));
            let b = filled(5, 2, 70, || random.below(p));
            for powers in [0..100, 3..70, 32..64, 60..75] {
                check_product(&ring, &a, &b, powers);
            }
        }
    }
}

#[test]
fn uneven_products_agree_with_the_definition() {
    let field = WordPrime::<u64>::new(131071, Isa::selected());
    let ring = Ring::new(&field, Thresholds::LOWEST).unwrap();
    let mut random = Random::new(0);
    let mut uneven = |rows, cols, lens: [usize; 9]| {
        let mut a = filled(rows, cols, 70, || random.below(131071));
        (0..rows).for_each(|i| a.row_mut(i)[lens[i % 9] * cols..].fill(0));
        a
    };
    let a = uneven(18, 9, [2, 70, 0, 1, 3, 16, 2, 2, 1]);
    let b = uneven(9, 3, [1, 1, 9, 0, 2, 1, 70, 40, 1]);
    assert!(ring.uneven_product(a.view(), b.view(), 0..140).unwrap().is_some());
    for powers in [0..140, 0..5, 10..80, 100..120] {
        check_product(&ring, &a, &b, powers);
    }
}

#[test]
fn products_over_extensions_agree_with_the_definition() {
    let binary = |powers: &[usize]| (0..=powers[0]).map(|power| powers.contains(&power).into()).collect();
    let fields: [(u64, Vec<u64>); 6] = [
        (7, vec![3, 1]),
        (2, binary(&[2, 1, 0])),
        (2, binary(&[8, 4, 3, 1, 0])),
        (2, binary(&[64, 4, 3, 1, 0])),
        (3, vec![1, 2, 0, 0, 0, 1]),
        (131071, vec![1, 0, 1]),
    ];
    for (p, polynomial) in fields {
        let field = Extension::new(p, &polynomial).unwrap();
        check_random_products(&Ring::new(&field, Thresholds::LOWEST).unwrap(), 8, 12);
    }
}

/// With every coefficient minus one, the sums are as large as they can be, and modulo p they count their
/// terms.
#[test]
fn the_largest_sums_fit_at_every_length() {
    for p in [131071, 2097143, (1 << 44) - 17, u64::MAX - 58] {
        let field = WordPrime::<u64>::new(p, Isa::selected());
        let ring = Ring::new(&field, Thresholds::LOWEST).unwrap();
        for len in (1..300).chain([1025, 3000, 32767, 32769, 40000]) {
            let a = filled(1, 1, len, || p - 1);
            let b = filled(1, 1, len + len % 2, || p - 1);
            let product_len = a.len() + b.len() - 1;
            let terms = |power: usize| (power + 1).min(product_len - power).min(len) as u64;
            let expected: Vec<_> = (0..product_len).map(terms).collect();
            assert!(ring.product(a.view(), b.view()).unwrap().row(0) == expected, "p = {p}, length {len}");
        }
    }
}

/// Rows of uneven degrees, with many zeros, and often a row that depends on two others.
fn awkward_matrix(p: u64, n: usize, random: &mut Random) -> PolyMat<u64> {
    let longest = 1 + random.below(9) as usize;
    let sparseness = 1 + random.below(4);
    let mut a = PolyMat::zeros(n, n, longest).unwrap();
    for i in 0..n {
        let len = 1 + random.below(longest as u64) as usize;
        for entry in &mut a.row_mut(i)[..len * n] {
            *entry = if random.below(sparseness) == 0 { random.below(p) } else { 0 };
        }
    }
    if n > 2 && random.below(4) == 0 {
        let sum: Vec<_> = a.row(0).iter().zip(a.row(1)).map(|(&x, &y)| Oracle(p).add(x, y)).collect();
        a.row_mut(n - 1).copy_from_slice(&sum);
    }
    a.trim();
    a
}

#[test]
fn determinants_agree_with_fraction_free_elimination() {
    for p in PRIMES {
        let field = WordPrime::<u64>::new(p, Isa::selected());
        for seed in 0..80 {
            let n = 1 + seed as usize % 10;
            let a = awkward_matrix(p, n, &mut Random::new(seed));
            let entries = (0..n).map(|i| (0..n).map(|j| entry(&a, i, j)).collect()).collect();
            let expected = Oracle(p).determinant(entries);
            for thresholds in [Thresholds::LOWEST, Thresholds::TUNED] {
                let ring = Ring::new(&field, thresholds).unwrap();
                let factors = ring.determinant(PolyMat::copy_of(a.view()).unwrap()).unwrap();
                let found = trimmed(factors.coefficients(&field, n * a.len() + 1).unwrap());
                assert_eq!(found, expected, "p = {p}, seed {seed}, {thresholds:?}");
            }
        }
    }
}
