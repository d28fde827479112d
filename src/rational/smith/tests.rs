//! Each path by itself, on matrices that are made from their invariant factors.

use super::*;
use crate::arithmetic::multimodular::Primes;
use crate::runtime::random::Random;

/// A matrix and its nonzero factors. The steps between those are small, high powers, long, and the first prime
/// that stands in for Q.
fn sample(seed: u64) -> (Tableau, Vec<UBig>) {
    let mut random = Random::new(seed);
    let mut below = |bound: usize| random.below(bound as u64) as usize;
    let rows = 1 + below(9);
    let cols = if below(2) == 0 { rows } else { 1 + below(20) };
    let rank = rows.min(cols).saturating_sub(below(3) * below(2));
    let small = [1u8, 1, 1, 1, 2, 3, 6, 35].map(UBig::from);
    let large =
        [UBig::ONE << 64, UBig::from(3u8).pow(70), UBig::ones(89), Primes::default().next_prime().into()];
    let steps = if below(2) == 0 { small.to_vec() } else { [&small[..], &large].concat() };

    let mut factors = Vec::new();
    let mut a = vec![vec![IBig::ZERO; cols]; rows];
    for (index, row) in a.iter_mut().enumerate().take(rank) {
        factors.push(factors.last().unwrap_or(&UBig::ONE) * &steps[below(steps.len())]);
        row[index] = factors[index].clone().into();
    }
    for _ in 0..below(60) {
        let multiple = below(7) as i64 - 3;
        let (from, to) = (below(rows), below(rows));
        for (col, value) in a[from].clone().into_iter().enumerate().filter(|_| from != to) {
            a[to][col] += value * multiple;
        }
        let (from, to) = (below(cols), below(cols));
        for row in a.iter_mut().filter(|_| from != to) {
            let term = &row[from] * multiple;
            row[to] += term;
        }
    }
    let mut tableau = Tableau::zeros(rows, cols).unwrap();
    for (i, row) in a.into_iter().enumerate() {
        row.into_iter().enumerate().for_each(|(j, value)| tableau.push(i, j, value).unwrap());
    }
    (tableau, factors)
}

#[test]
fn the_factors_do_not_depend_on_the_effort() {
    for seed in 0..400 {
        for effort in [Effort::Least, Effort::EveryStep] {
            let (a, factors) = sample(seed);
            assert_eq!(nonzero_factors(a, effort).unwrap(), factors, "seed {seed}, {effort:?}");
        }
    }
}

#[test]
fn a_block_needs_no_reduction_before_it() {
    for seed in 0..400 {
        let (a, factors) = sample(seed);
        if !factors.is_empty() {
            assert_eq!(block::factors(a, Effort::EveryStep).unwrap(), factors, "seed {seed}");
        }
    }
}

/// The trivial subgroup leaves every prime in doubt, and a guess of two is far below most factors.
#[test]
fn a_poor_subgroup_only_costs_time() {
    for seed in 0..200 {
        let (a, factors) = sample(seed);
        let volume: UBig = factors.iter().product();
        if factors.last().is_some_and(|last| last % 2u8 == 0) {
            let subgroup = Subgroup { falling: vec![2u8.into()] };
            let found = block::completed(&subgroup, factors.len(), &volume, &volume, &|| a.try_clone());
            assert_eq!(found.unwrap(), factors, "seed {seed}");
        }
    }
}

#[test]
fn a_tail_has_the_factors_of_its_matrix() {
    for seed in 0..400 {
        let (a, factors) = sample(seed);
        let a = if a.rows.len() < a.cols { a.transposed().unwrap() } else { a };
        let march = March::plan(&a).unwrap();
        for tail in march.short_tail(&a).unwrap().into_iter().chain([march.tail(&a).unwrap()]) {
            let of_tail = nonzero_factors(tail, Effort::Least).unwrap();
            assert_eq!([vec![UBig::ONE; march.pivots()], of_tail].concat(), factors, "seed {seed}");
        }
    }
}
