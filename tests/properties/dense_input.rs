//! Dense input of any shape, bounded builds, the rank profile and the reduced null basis.

use dashu_ratio::RBig;
use qsmat::{ErrorKind, Factorization, Format, Matrix, Op, Part, ViewMut};

use crate::cases::{Case, FORMATS, Family, OPS, for_all};
use crate::oracle::{Arithmetic, Dense, Exact, Modulo, Q, written_value};
use crate::runner::{case_count, check};

/// From rows or from columns that are contiguous.
fn factorized<K: Arithmetic>(a: &Dense<K>, layout: Op) -> Factorization {
    let stored = a.under(layout).wired();
    let view = if layout == Op::Trans { stored.view().transposed() } else { stored.view() };
    Factorization::from_dense(&a.k.field(), view).unwrap()
}

fn null_basis<K: Arithmetic>(system: &Dense<K>, kept: &Factorization, op: Op) -> Dense<K> {
    let nullity = system.cols - kept.rank();
    let write = |basis: ViewMut<'_>| kept.nullspace(op, basis).map(|count| assert_eq!(count, nullity));
    let basis = Dense::written(system.k, system.cols, nullity, write);
    assert!(system.times(&basis).nonzeros().is_empty());
    basis
}

/// The answers that do not depend on which pivots were taken.
fn check_answers<K: Arithmetic>(case: &mut Case<K>, a: &Dense<K>, kept: &Factorization) {
    let rank = a.rank();
    assert_eq!((kept.shape(), kept.rank()), ((a.rows, a.cols), rank));
    if a.rows == a.cols {
        assert_eq!(written_value(case.k, |out| kept.det_into(out)), a.determinant());
    }
    for op in OPS {
        let system = a.under(op);
        let count = case.pick([0, 1, 1, 3, 9]);
        for b in [system.times(&case.dense(system.cols, count)), case.dense(system.rows, count)] {
            let mut x = Dense::constant(case.k, system.cols, count, 1).wired();
            match kept.solve(op, b.wired().view(), x.view_mut()) {
                Ok(()) => assert!(system.times(&x.dense(case.k)) == b, "{op:?}"),
                Err(error) => {
                    assert!(error.kind() == ErrorKind::Inconsistent && system.beside(&b).rank() > rank)
                }
            }
        }
        assert_eq!(null_basis(&system, kept, op).rank(), system.cols - rank);
    }
}

/// The pivots are those of the rank profile matrix, and the null basis is the identity on the other lines.
fn check_profile<K: Arithmetic>(a: &Dense<K>, kept: &Factorization) {
    let profile = a.rank_profile();
    for op in OPS {
        let basis = null_basis(&a.under(op), kept, op);
        let has_pivot =
            |line| profile.iter().any(|&(row, col)| line == if op == Op::Trans { row } else { col });
        let free: Vec<usize> = (0..basis.rows).filter(|&line| !has_pivot(line)).collect();
        let on_free_lines = Dense::from_fn(a.k, free.len(), free.len(), |i, j| basis[(free[i], j)].clone());
        assert!(on_free_lines == Dense::identity(a.k, free.len()), "{op:?}");
    }
    assert_eq!(kept.pivots().unwrap(), profile);
}

#[test]
fn any_shape_is_eliminated() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let n = case.n;
        let kept_lines = case.pick([n, n, n.saturating_sub(1), n / 2, n.min(1)]);
        let a = case.matrix().block(0..n, 0..kept_lines).under(case.pick(OPS));
        let kept = factorized(&a, case.pick(OPS));
        check_answers(case, &a, &kept);
        if kept_lines < 128 {
            check_profile(&a, &kept);
        }
    }
    for_all!(240, property);
}

#[test]
fn each_way_is_taken_at_its_own_sizes() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let n = case.n;
        let minimum = Dense::from_fn(case.k, n + 1, n - 2, |i, j| case.k.int(i.min(j) as i64 / 2));
        for layout in OPS {
            let a = minimum.under(case.pick(OPS));
            let kept = factorized(&a, layout);
            check_answers(case, &a, &kept);
            check_profile(&a, &kept);
        }
        let sparse = case.of_family(Family::Permutation).block(0..n - 3, 0..n);
        let kept = factorized(&sparse, case.pick(OPS));
        check_answers(case, &sparse, &kept);
    }
    for seed in 0..case_count(1) {
        check(Modulo(3), 140, seed, 64, &property);
        check(Modulo(131071), 300, seed, 64, &property);
        check(Q, 132, seed, 3, &property);
    }
}

#[test]
fn packed_bits_on_both_sides_of_a_word_and_a_panel() {
    let property = |case: &mut Case<Modulo>| {
        let (n, other) = (case.n, case.pick([17, 64, 130, 257]));
        let a = if case.below(2) == 0 { case.dense(n, other) } else { case.of_rank(n, other, other * 2 / 3) };
        let a = a.under(case.pick(OPS));
        let kept = factorized(&a, case.pick(OPS));
        check_answers(case, &a, &kept);
        check_profile(&a, &kept);
    };
    for seed in 0..case_count(7) {
        check(Modulo(2), [63, 64, 65, 255, 256, 257, 513][seed % 7], seed, 64, &property);
    }
}

#[test]
fn a_matrix_gives_its_rank_profile_and_the_reduced_null_basis() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let a = case.matrix();
        check_profile(&a, &a.compressed(case.pick(FORMATS)).factorize().unwrap());
    }
    for_all!(200, property);
}

#[test]
fn over_q_no_prime_changes_the_rank_profile() {
    // The first three primes that the library tries.
    let primes = [59, 65, 89].map(|gap| RBig::from((1u64 << 48) - gap));
    let property = |case: &mut Case<Exact>| {
        let multiple = primes[..=case.below(3)].iter().fold(RBig::ONE, |product, prime| product * prime);
        let rank = case.pick([2, 3, 5]);
        let mut a = case.of_rank(5, 5, rank);
        let line = case.below(2);
        (0..5).for_each(|i| a[(i, line)] *= &multiple);
        let a = a.under(case.pick(OPS));
        check_profile(&a, &factorized(&a, Op::NoTrans));
        let matrix = a.compressed(Format::CompactBruhat);
        check_profile(&a, &matrix.factorize().unwrap());
        if let Ok(inverse) = matrix.inverse() {
            check_profile(&Dense::expanded(Q, &inverse), &inverse.factorize().unwrap());
        }
    };
    (0..case_count(30)).for_each(|seed| check(Q, 5, seed, 3, &property));
}

#[test]
fn a_bounded_build_refuses_just_the_larger_orders() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let a = case.matrix();
        let crosses = |cut: usize, pivot: &qsmat::Pivot| (pivot.row <= cut) != (pivot.col <= cut);
        let order_of = |part| {
            let pivots = a.pivots(part);
            (0..a.rows)
                .map(|cut| pivots.iter().filter(|pivot| crosses(cut, pivot)).count())
                .max()
                .unwrap_or(0)
        };
        let order = order_of(Part::Lower).max(order_of(Part::Upper));
        let format = case.pick(FORMATS);
        let layout = case.pick(OPS);
        let stored = a.under(layout).wired();
        let view = if layout == Op::Trans { stored.view().transposed() } else { stored.view() };
        for bound in [0, order / 4, order.saturating_sub(1), order, usize::MAX] {
            match Matrix::from_dense_bounded(&case.k.field(), format, view, bound) {
                Ok(matrix) if bound >= order => a.assert_is(&matrix, format),
                outcome => assert!(outcome.unwrap_err().kind() == ErrorKind::Order && bound < order),
            }
        }
    }
    for_all!(120, property);
}
