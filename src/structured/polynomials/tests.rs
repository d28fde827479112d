//! Blocks of every small size and the lowest thresholds, against Bareiss's elimination.

use super::*;
use crate::arithmetic::field::WordPrime;
use crate::arithmetic::kernel::Isa;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::polynomial::tests::{Oracle, PRIMES, trimmed};
use crate::runtime::random::Random;

/// By rows: a band with holes, plus a few rank-one terms on random ranges.
fn sample(p: u64, n: usize, random: &mut Random) -> Vec<u64> {
    let below = random.below(3) as usize;
    let above = random.below(3) as usize;
    let sparseness = 1 + random.below(3);
    let mut a = vec![0; n * n];
    for i in 0..n {
        for j in i.saturating_sub(below)..n.min(i + above + 1) {
            a[i * n + j] = if random.below(sparseness) == 0 { random.below(p) } else { 0 };
        }
    }
    for _ in 0..random.below(3) {
        let [top, left] = [n as u64; 2].map(|bound| random.below(bound) as usize);
        let row: Vec<_> = (0..n).map(|_| random.below(p.min(1 << 20))).collect();
        for i in top..n {
            let factor = random.below(3);
            for j in left..n {
                a[i * n + j] =
                    ((u128::from(a[i * n + j]) + u128::from(factor * row[j])) % u128::from(p)) as u64;
            }
        }
    }
    a
}

fn generator(field: &WordPrime<u64>, n: usize, entries: &[u64]) -> Generator<u64> {
    let dense = MatRef::row_major(entries, n, n, n).unwrap();
    let read = |(row, col): (usize, usize), block: MatMut<'_, u64>| {
        let source = dense.block(row..row + block.rows(), col..col + block.cols());
        block.copy_from(source);
        Ok(())
    };
    Generator::from_dense(field, n, &read).unwrap()
}

fn oracle_determinant(p: u64, n: usize, terms: &[Vec<u64>]) -> Vec<u64> {
    let entry = |i, j| trimmed(terms.iter().map(|term| term[i * n + j]).collect());
    Oracle(p).determinant((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect())
}

fn for_each_case(check: impl Fn(&Ring<'_, WordPrime<u64>>, usize, usize, &mut Random) -> bool) {
    for p in PRIMES {
        let field = WordPrime::<u64>::new(p, Isa::selected());
        for seed in 0..60 {
            let thresholds = if seed % 2 == 0 { Thresholds::LOWEST } else { Thresholds::TUNED };
            let ring = Ring::new(&field, thresholds).unwrap();
            let n = seed as usize % 19;
            let min_block = 1 + seed as usize % 3;
            assert!(check(&ring, n, min_block, &mut Random::new(seed)), "p = {p}, seed {seed}");
        }
    }
}

#[test]
fn characteristic_polynomials_agree_with_fraction_free_elimination() {
    for_each_case(|ring, n, min_block, random| {
        let field = ring.field();
        let p = field.modulus().p();
        let a = sample(p, n, random);
        let negated = a.iter().map(|&entry| (p - entry) % p).collect();
        let identity = (0..n * n).map(|place| u64::from(place % (n + 1) == 0)).collect();
        let terms = Terms::characteristic(field, &generator(field, n, &a), min_block).unwrap();
        determinant(ring, &terms, "test").unwrap() == oracle_determinant(p, n, &[negated, identity])
    });
}

#[test]
fn polynomial_determinants_agree_with_fraction_free_elimination() {
    for_each_case(|ring, n, min_block, random| {
        let field = ring.field();
        let p = field.modulus().p();
        let dense: Vec<_> = (0..=random.below(4)).map(|_| sample(p, n, random)).collect();
        let generators: Vec<_> = dense.iter().map(|term| generator(field, n, term)).collect();
        let terms = Terms::new(field, &generators, min_block).unwrap();
        trimmed(determinant(ring, &terms, "test").unwrap()) == oracle_determinant(p, n, &dense)
    });
}

#[test]
fn bands_share_their_states() {
    let field = WordPrime::<u64>::new(131071, Isa::selected());
    let n: usize = 40;
    let mut random = Random::new(0);
    let mut band = || {
        let entry =
            |place: usize| if (place / n).abs_diff(place % n) <= 2 { 1 + random.below(100) } else { 0 };
        generator(&field, n, &(0..n * n).map(entry).collect::<Vec<_>>())
    };
    let terms = [band(), band(), band(), band(), band()];
    assert_eq!(Terms::new(&field, &terms, MIN_BLOCK).unwrap().width(), 2);
}

/// Test 3 reads the definition of the minimal polynomial, so the other two are held to it.
#[test]
fn every_proof_gives_the_same_minimal_polynomial() {
    use super::minimal::{Costs, minpoly_with};
    use crate::structured::matrix::{Format, Structured};

    for p in [2, 3, 131071] {
        let field = WordPrime::<u64>::new(p, Isa::selected());
        for seed in 0..39 {
            let mut random = Random::new(seed);
            let copies = 1 + seed as usize % 3;
            let size = seed as usize % 13;
            let mut single = sample(p.min(3), size, &mut random);
            if seed % 4 == 0 {
                (0..size).for_each(|row| single[row * size + row..(row + 1) * size].fill(0));
            }
            let n = copies * size;
            let entry = |i: usize, j: usize| {
                single[i / copies * size + j / copies] * u64::from(i % copies == j % copies)
            };
            let entries: Vec<_> = (0..n * n).map(|place| entry(place / n, place % n)).collect();
            let a = Structured::from_canonical(&field, Format::CompactBruhat, generator(&field, n, &entries))
                .unwrap();

            let with = |unit_vectors, patience| {
                minpoly_with(&a, Costs { order: 1, unit_vectors, patience }).unwrap()
            };
            let by_unit_vectors = with(0, 0);
            assert_eq!(with(1 << 30, 1 << 30), by_unit_vectors, "ranks, p = {p}, seed {seed}");
            assert_eq!(with(1 << 30, 0), by_unit_vectors, "generators, p = {p}, seed {seed}");
        }
    }
}
