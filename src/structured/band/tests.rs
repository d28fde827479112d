//! Bands against the general algorithms and against a dense elimination.

use super::solver::Way;
use super::*;
use crate::arithmetic::field::{Field, WordPrime};
use crate::arithmetic::kernel::{Isa, Word};
use crate::dense::{self, Layout, Mat, Op};
use crate::runtime::random::Random;
use crate::structured::sss::Solver;

const CASES: u64 = 14;

/// Runs a check, which is generic over the word, on seeded cases for each kernel and for primes of each scheme.
macro_rules! for_each_case {
    ($check:ident) => {
        for isa in Isa::supported() {
            for seed in 0..CASES {
                for p in [2, 3, 251, 65521] {
                    $check(&WordPrime::<u16>::new(p, isa), &mut Random::new(seed ^ p));
                }
                for p in [131071, (1 << 32) - 5] {
                    $check(&WordPrime::<u32>::new(p, isa), &mut Random::new(seed ^ p));
                }
                for p in [(1 << 48) - 59, u64::MAX - 58] {
                    $check(&WordPrime::<u64>::new(p, isa), &mut Random::new(seed ^ p));
                }
            }
        }
    };
}

/// Full, or with so many zeros that pivots move and the rank drops.
fn random_band<W: Word>(field: &WordPrime<W>, n: usize, random: &mut Random) -> Band<W> {
    let mut width = || {
        let bound = [3, 3, 6, 9, 30, 70][random.below(6) as usize];
        random.below(bound) as usize
    };
    let widths = Bandwidths { below: width(), above: width() }.within(n);
    let eighths_kept = [8, 8, 6, 3, 1][random.below(5) as usize];
    let mut entries = Vec::new();
    for row in 0..n {
        for col in row.saturating_sub(widths.below)..n.min(row + widths.above + 1) {
            if random.below(8) < eighths_kept {
                entries.push((row, col, field.random(random)));
            }
        }
    }
    let triplets = entries.iter().map(|(row, col, value)| (*row, *col, value));
    Band::from_entries_within(field, n, widths, triplets).unwrap()
}

fn expanded<W: Word>(band: &Band<W>) -> Mat<W> {
    let mut dense = Mat::zeros(band.n, band.n).unwrap();
    band.read((0, 0), dense.view_mut());
    dense
}

fn random_columns<W: Word>(field: &WordPrime<W>, n: usize, random: &mut Random) -> Mat<W> {
    let count = [1, 2, 5, 9, 70][random.below(5) as usize];
    let mut columns = Mat::zeros_in(Layout::for_width(count), n, count).unwrap();
    columns.view_mut().for_each(|entry| *entry = field.random(random));
    columns
}

fn listed<W: Word>(a: MatRef<'_, W>) -> Vec<W> {
    a.entries().map(|(_, &entry)| entry).collect()
}

/// The determinant and the columns that depend on those before them, by the schoolbook elimination.
fn schoolbook<W: Word>(field: &WordPrime<W>, a: &Mat<W>) -> (W, Vec<usize>) {
    let mut rows: Vec<Vec<W>> = (0..a.rows()).map(|i| a.view().row(i).to_vec()).collect();
    let mut determinant = field.one();
    let mut free = Vec::new();
    for col in 0..a.cols() {
        let Some(found) = rows.iter().position(|row| !row[col].is_zero()) else {
            free.push(col);
            determinant = W::ZERO;
            continue;
        };
        let pivot_row = rows.remove(found);
        let signed = if found % 2 == 0 { pivot_row[col] } else { field.neg(&pivot_row[col]) };
        determinant = field.mul(&determinant, &signed);
        let minus_inverse = field.neg(&field.inverse(&pivot_row[col]));
        for row in rows.iter_mut().filter(|row| !row[col].is_zero()) {
            let factor = field.mul(&row[col], &minus_inverse);
            for (entry, term) in row.iter_mut().zip(&pivot_row).skip(col) {
                *entry = field.add(entry, &field.mul(&factor, term));
            }
        }
    }
    (determinant, free)
}

fn free_unknowns(profile: &dense::RankProfile, op: Op) -> Vec<usize> {
    if op == Op::Trans { profile.transposed().unwrap().free_columns() } else { profile.free_columns() }
        .unwrap()
}

#[test]
fn all_eliminations_agree_with_the_schoolbook_and_give_the_same_solutions() {
    fn check<W: Word>(field: &WordPrime<W>, random: &mut Random) {
        // Some are long enough for a march to slide, and for a front to be copied back.
        let n = if random.below(10) == 0 { 250 + random.below(50) } else { random.below(90) } as usize;
        let band = random_band(field, n, random);
        let context = format!("{field}, n = {n}, {:?}", band.widths);
        let dense = expanded(&band);
        let (determinant, free_columns) = schoolbook(field, &dense);

        let general = Solver::new(field, &band.in_blocks(field).unwrap()).unwrap();
        let check_invariants = |invariants: &dense::Invariants<W>| {
            assert_eq!(invariants.determinant, determinant, "{context}");
            assert_eq!(invariants.rank, n - free_columns.len(), "{context}");
        };
        check_invariants(&general.invariants);
        assert_eq!(general.profile.free_columns().unwrap(), free_columns, "{context}");

        for (way, op) in [Way::March, band.general_way::<WordPrime<W>>(), Way::Front]
            .into_iter()
            .flat_map(|way| [(way, Op::NoTrans), (way, Op::Trans)])
        {
            let only = (way == Way::March || random.below(2) == 0).then_some(op);
            let special = BandSolver::by(way, field, &band, only).unwrap();
            check_invariants(&band.invariants_by(way, field).unwrap());
            check_invariants(&special.invariants);
            assert_eq!(
                free_unknowns(&special.profile, op),
                free_unknowns(&general.profile, op),
                "{context}, {way:?}"
            );
            assert!(way == Way::March || special.profile.0 == general.profile.0, "{context}, {way:?}");

            let a = op.of(dense.view());
            let b = dense::product(field, a, random_columns(field, n, random).view()).unwrap();
            let mut x = Mat::zeros(n, b.cols()).unwrap();
            special.apply(field, op, b.view(), x.view_mut()).unwrap();
            let image = dense::product(field, a, x.view()).unwrap();
            assert_eq!(listed(image.view()), listed(b.view()), "{context}, {way:?}, {op:?}");
            let mut y = Mat::zeros(n, b.cols()).unwrap();
            general.apply(field, op, b.view(), y.view_mut()).unwrap();
            assert_eq!(listed(x.view()), listed(y.view()), "{context}, {way:?}, {op:?}");
        }
        if free_columns.is_empty() {
            assert!(BandSolver::by_marching(field, &band, Op::NoTrans).unwrap().is_some(), "{context}");
        }
    }
    for_each_case!(check);
}

/// Hundreds of columns are dependent, so a march must drop parameters again and again.
#[test]
fn a_march_does_not_give_up_on_a_thin_singular_band() {
    let mut random = Random::new(1);
    for isa in Isa::supported() {
        for (p, s) in [(2, 1), (2, 2), (3, 3)] {
            let field = WordPrime::<u16>::new(p, isa);
            if field.recurrence_lanes().is_none() {
                continue;
            }
            let mut band = Band::zeros(3000, Bandwidths { below: s, above: s }).unwrap();
            for col in (0..band.n).filter(|col| col % 7 != 0) {
                band.column_mut(col).fill_with(|| field.random(&mut random));
            }
            let front = BandSolver::by(Way::Front, &field, &band, None).unwrap();
            assert!(front.invariants.rank < band.n - 400);
            for op in [Op::NoTrans, Op::Trans] {
                let marched = BandSolver::by_marching(&field, &band, op).unwrap().unwrap();
                assert_eq!(free_unknowns(&marched.profile, op), free_unknowns(&front.profile, op));
                let mut b = Mat::zeros(band.n, 2).unwrap();
                let mut x = Mat::zeros(band.n, 2).unwrap();
                x.view_mut().for_each(|entry| *entry = field.random(&mut random));
                band.apply(&field, op, x.view(), b.view_mut()).unwrap();
                let mut y = x.try_clone().unwrap();
                marched.apply(&field, op, b.view(), x.view_mut()).unwrap();
                front.apply(&field, op, b.view(), y.view_mut()).unwrap();
                assert_eq!(listed(x.view()), listed(y.view()), "{field}, s = {s}, {op:?}");
            }
        }
    }
}

#[test]
fn arithmetic_agrees_with_dense_matrices() {
    fn check<W: Word>(field: &WordPrime<W>, random: &mut Random) {
        let n = random.below(80) as usize;
        let a = random_band(field, n, random);
        let b = random_band(field, n, random);
        let context = format!("{field}, n = {n}, {:?}, {:?}", a.widths, b.widths);
        let dense_a = expanded(&a);
        let dense_b = expanded(&b);

        for op in [Op::NoTrans, Op::Trans] {
            let x = random_columns(field, n, random);
            let mut y = x.try_clone().unwrap();
            a.apply(field, op, x.view(), y.view_mut()).unwrap();
            let expected = dense::product(field, op.of(dense_a.view()), x.view()).unwrap();
            assert_eq!(listed(y.view()), listed(expected.view()), "{context}");
            assert_eq!(
                listed(expanded(&a.copied(op).unwrap()).view()),
                listed(op.of(dense_a.view())),
                "{context}"
            );
        }
        let product = dense::product(field, dense_a.view(), dense_b.view()).unwrap();
        assert_eq!(
            listed(expanded(&a.times(field, &b).unwrap()).view()),
            listed(product.view()),
            "{context}"
        );
        let mut sum = dense_a;
        dense::add_to(field, sum.view_mut(), dense_b.view());
        assert_eq!(listed(expanded(&a.plus(field, &b).unwrap()).view()), listed(sum.view()), "{context}");
    }
    for_each_case!(check);
}

#[test]
fn a_wide_band_is_kept_only_if_its_order_is_large_too() {
    let field = WordPrime::<u32>::new(131071, Isa::selected());
    let band_of_ones = |positions: Vec<(usize, usize)>| {
        let widths = Bandwidths::around(positions.iter().copied());
        Band::from_entries(&field, 1000, widths, positions.iter().map(|&(row, col)| (row, col, &1))).unwrap()
    };
    let tridiagonal = || (0..999).flat_map(|i| [(i, i + 1), (i + 1, i)]);

    let far_entry = tridiagonal().chain([(500, 400)]).collect();
    assert!(band_of_ones(far_entry).is_none());

    let rank_one = (0..1000).flat_map(|row| (0..1000).map(move |col| (row, col))).collect();
    assert!(band_of_ones(rank_one).is_none());

    let far_diagonal = tridiagonal().chain((0..900).map(|i| (i + 100, i))).collect();
    assert_eq!(band_of_ones(far_diagonal).unwrap().widths, Bandwidths { below: 100, above: 1 });
}
