//! Sketched sweeps against proven ones, with a test wherever one can be made.

use super::*;
use crate::arithmetic::field::WordPrime;
use crate::arithmetic::kernel::Isa;
use crate::arithmetic::strided::MatMut;
use crate::dense::Part;
use crate::structured::bruhat::Generator;

type Prime = WordPrime<u32>;

/// Three panels a triangle, of which the first finds the pivots and the second is tested.
const N: usize = 60;

fn prime(p: u64) -> Prime {
    WordPrime::new(p, Isa::selected())
}

fn of_rank(field: &Prime, n: usize, rank: usize) -> Mat<u32> {
    let mut random = Random::new(rank as u64);
    let mut factors = Mat::zeros(2 * rank, n).unwrap();
    factors.view_mut().for_each(|entry| *entry = field.random(&mut random));
    dense::product(field, factors.block(..rank, ..).t(), factors.block(rank.., ..)).unwrap()
}

fn eager_projections(field: &Prime, n: usize) -> Projections<u32> {
    let projections = Projections::new(field, n, n, Check::sketched(1)).unwrap().unwrap();
    Projections { break_even: 0, ..projections }
}

fn swept(field: &Prime, a: &Mat<u32>, projections: Option<&Projections<u32>>) -> Generator<u32> {
    let read = |(row, col), target: MatMut<'_, u32>| {
        let block = a.block(row..row + target.rows(), col..col + target.cols());
        target.copy_from(block);
        Ok(())
    };
    Generator::from_projected(field, a.rows(), &read, projections).unwrap()
}

#[test]
fn one_wrong_entry_anywhere_is_found() {
    for p in [2, 131071] {
        let field = prime(p);
        let projections = eager_projections(&field, N);
        let a = of_rank(&field, N, 3);
        for (row, col) in (0..N).flat_map(|row| (0..row).map(move |col| (row, col))) {
            // The triangles are swept apart, so each gets its one wrong entry.
            let mut spoiled = a.try_clone().unwrap();
            for position in [(row, col), (col, row)] {
                spoiled[position] = field.add(&a[position], &1);
            }
            let is_found = swept(&field, &spoiled, Some(&projections)) == swept(&field, &spoiled, None);
            assert!(is_found, "modulo {p}, at ({row}, {col})");
        }
    }
}

/// Without this, the test above would pass for a sweep that never trusts a projection.
#[test]
fn only_the_projections_see_an_entry_far_from_the_pivots() {
    let field = prime(131071);
    let mut a = of_rank(&field, N, 3);
    let wrong = (30, 8);
    a[wrong] = field.add(&a[wrong], &1);
    let mut projections = eager_projections(&field, N);
    let count_pivots = |projections: &_| swept(&field, &a, Some(projections)).triangle(Part::Lower).len();
    assert_eq!(count_pivots(&projections), 4);
    projections.weights.block_mut(wrong.1..=wrong.1, ..).set_zero();
    assert_eq!(count_pivots(&projections), 3);
}

#[test]
fn live_rows_may_come_and_go_between_tests() {
    let n = 300;
    for seed in 0..40 {
        let field = prime([2, 3, 251, 131071][seed % 4]);
        let mut random = Random::new(seed as u64);
        let mut a = of_rank(&field, n, 1 + seed % 7);
        let margin = seed % 3 * 20;
        a.block_mut(.., ..margin).set_zero();
        for _ in 0..seed % 9 {
            let row = random.below(n as u64) as usize;
            let col = random.below(n as u64) as usize;
            a[(row, col)] = field.random(&mut random);
        }
        for row in (1..n).filter(|_| seed % 2 == 0) {
            a[(row, row - 1)] = field.random(&mut random);
        }
        let projections = eager_projections(&field, n);
        assert!(swept(&field, &a, Some(&projections)) == swept(&field, &a, None), "seed {seed}");
    }
}

#[test]
fn the_counts_are_those_of_the_manual() {
    let tests = 2 * 4096usize.div_ceil(24);
    for (p, expected) in [(2, 73), (251, 11), (131071, 5), ((1 << 31) - 1, 3)] {
        assert_eq!(projection_count(&prime(p), tests, 0), expected);
    }
    let large = WordPrime::<u64>::new((1 << 48) - 59, Isa::selected());
    assert_eq!(projection_count(&large, tests, 0), 2);
    assert_eq!(projection_count(&large, tests, 48), 3);
}
