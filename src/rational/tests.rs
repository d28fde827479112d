//! The ways that small matrices do not take by themselves, forced here through their parameters. Each is held to
//! elimination on dense fractions. `tests/properties/rationals.rs` tries the public interface.

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::exact::Exact;
use super::{ExactMatrix, KeptEntries, Saved, restore};
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{Magnitude, Primes};
use crate::dense::view::View;
use crate::dense::{Op, Part};
use crate::runtime::random::Random;
use crate::structured::bruhat::{Check, Pivot};
use crate::structured::matrix::Format;

const FORMAT: Format = Format::CompactBruhat;

/// So few that a sample is read again for each prime.
const MOST_COPIED: usize = 600;

type Dense = Vec<Vec<RBig>>;

fn from_fn(n: usize, mut entry: impl FnMut(usize, usize) -> RBig) -> Dense {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

fn product(a: &Dense, b: &Dense) -> Dense {
    from_fn(a.len(), |i, j| (0..a.len()).fold(RBig::ZERO, |sum, k| sum + &a[i][k] * &b[k][j]))
}

/// The ones of the rank profile matrix, and the determinant.
fn eliminate(mut a: Dense) -> (Vec<(usize, usize)>, RBig) {
    let mut pivots: Vec<(usize, usize)> = Vec::new();
    let mut determinant = RBig::ONE;
    for i in 0..a.len() {
        let row = a[i].clone();
        let Some(j) = row.iter().position(|entry| !entry.is_zero()) else {
            determinant = RBig::ZERO;
            continue;
        };
        for below in a[i + 1..].iter_mut().filter(|below| !below[j].is_zero()) {
            let factor = &below[j] / &row[j];
            below.iter_mut().zip(&row).for_each(|(entry, term)| *entry -= &factor * term);
        }
        let inversions = pivots.iter().filter(|earlier| earlier.1 > j).count();
        determinant *= if inversions % 2 == 0 { row[j].clone() } else { -&row[j] };
        pivots.push((i, j));
    }
    (pivots, determinant)
}

fn pivots(a: &Dense, part: Part) -> Vec<Pivot> {
    let n = a.len();
    let mirrored = |row, col| Pivot { row, col }.mirrored(part, n);
    let turned = from_fn(n, |i, j| {
        let Pivot { row, col } = mirrored(i, j);
        if i + j + 1 < n { a[row][col].clone() } else { RBig::ZERO }
    });
    let inside = eliminate(turned).0.into_iter().filter(|(i, j)| i + j + 1 < n);
    let mut pivots: Vec<Pivot> = inside.map(|(i, j)| mirrored(i, j)).collect();
    pivots.sort();
    pivots
}

fn oracle_value(value: &Rational) -> RBig {
    let converted = RBig::from_parts(value.numerator().clone(), value.denominator().clone());
    assert_eq!(converted.denominator(), value.denominator(), "not in lowest terms");
    converted
}

fn built(a: &Dense, by_callback: bool) -> ExactMatrix {
    let n = a.len();
    let texts: Vec<String> = a.iter().flatten().map(RBig::to_string).collect();
    if !by_callback {
        let view = View::new(&texts, n, n, n).unwrap();
        return ExactMatrix::from_dense_copying(FORMAT, view, Check::Proven, MOST_COPIED).unwrap();
    }
    let source = &mut |rows: std::ops::Range<usize>,
                       cols: std::ops::Range<usize>,
                       take: &mut dyn FnMut(View<'_>) -> _| {
        take(View::new(&texts[rows.start * n + cols.start..], rows.len(), cols.len(), n)?)
    };
    ExactMatrix::from_source_copying(FORMAT, n, source, MOST_COPIED).unwrap()
}

fn expanded(a: &ExactMatrix) -> Dense {
    let mut dense = from_fn(a.dim(), |_, _| RBig::ZERO);
    a.for_each_nonzero(|(i, j), value| {
        dense[i][j] = oracle_value(value);
        Ok(())
    })
    .unwrap();
    dense
}

/// Checks the entries, the pivots, and that the bounds hold.
#[track_caller]
fn assert_is(a: &ExactMatrix, dense: &Dense) {
    assert!(expanded(a) == *dense, "the entries differ");
    for part in Part::BOTH {
        assert_eq!(a.profile(part).unwrap().pivots().collect::<Vec<_>>(), pivots(dense, part));
    }
    let bounds = a.bounds().unwrap();
    for (i, row) in dense.iter().enumerate() {
        for (j, entry) in row.iter().enumerate() {
            assert!((entry * RBig::from(bounds.scale_at((i, j)))).is_int());
            let half = Rational::new(entry.numerator().clone(), entry.denominator() * 2u8);
            assert!(Magnitude::of(&half) <= bounds.rows.norms[i].min(bounds.cols.norms[j]));
        }
    }
}

/// Small integers, fractions with few denominators, long integers, or multiples of the first primes.
fn value(random: &mut Random, kind: u64) -> RBig {
    let small = RBig::from(random.below(19) as i64 - 9);
    let first_prime = RBig::from(Primes::default().next_prime());
    match (kind, random.below(8)) {
        (1, draw) => small / RBig::from(1 + draw % 4),
        (2, _) => small * RBig::from(UBig::ONE << 70) + RBig::from(IBig::from(random.next())),
        (3, 0) => small * first_prime,
        (4, 0) => small / first_prime,
        _ => small,
    }
}

/// Triangles of low rank with a band added, and at times a zero triangle, a zero block or equal rows.
fn sample(seed: u64) -> Dense {
    println!("seed {seed}");
    let mut random = Random::new(seed);
    let n = 24 + random.below(4) as usize;
    let kind = seed % 5;
    let mut vectors = |count: u64| -> Dense {
        (0..count).map(|_| (0..n).map(|_| value(&mut random, kind)).collect()).collect()
    };
    let ranks = [1 + seed % 2, seed % 3];
    let factors = ranks.map(|rank| [vectors(rank), vectors(rank)]);
    let bands = vectors(2);
    let cut = if seed % 4 == 1 { n / 3 } else { 0 };
    let mut a = from_fn(n, |i, j| {
        let [left, right] = &factors[usize::from(i < j)];
        let low_rank = left.iter().zip(right).fold(RBig::ZERO, |sum, (l, u)| sum + &l[i] * &u[j]);
        match i.checked_sub(j) {
            Some(0) => &bands[0][i] + RBig::from(20),
            Some(1) if seed % 7 < 3 => low_rank + &bands[1][i],
            None if i < cut && cut <= j => RBig::ZERO,
            _ => low_rank,
        }
    });
    if seed % 6 == 2 {
        a[n - 2] = a[n - 1].clone();
        a[1] = a[0].clone();
    }
    a
}

#[test]
fn skeletons_are_built_saved_and_restored() {
    let mut kinds = [0; 4];
    for seed in 0..30 {
        let dense = sample(seed);
        let a = built(&dense, seed % 2 == 0);
        assert_is(&a, &dense);
        assert_is(&a.copied(Op::Trans).unwrap(), &from_fn(dense.len(), |i, j| dense[j][i].clone()));
        kinds[0] += usize::from(matches!(a.body, KeptEntries::Skeleton(_)));
        let restored = match a.saved().unwrap() {
            Saved::Generator(generator) => {
                kinds[1] += 1;
                ExactMatrix::from_canonical(FORMAT, &generator).unwrap()
            }
            Saved::Skeleton(lines) => {
                kinds[2] += 1;
                ExactMatrix::from_saved_skeleton(FORMAT, &lines).unwrap().unwrap()
            }
        };
        assert_is(&restored, &dense);
        if let Some(streamed) = restore::guessed(FORMAT, &a.skeleton().unwrap(), 0).unwrap() {
            kinds[3] += 1;
            assert_is(&streamed, &dense);
        }
        let generator = a.generator().unwrap();
        assert_is(&ExactMatrix::from_generator(FORMAT, generator).unwrap(), &dense);
    }
    assert!(kinds.iter().all(|&count| count > 0), "{kinds:?}");
}

#[test]
fn skeletons_give_ranks_determinants_and_null_vectors() {
    for seed in 0..30 {
        let dense = sample(seed);
        let a = built(&dense, false);
        let (ones, determinant) = eliminate(dense.clone());
        assert_eq!(a.rank().unwrap(), ones.len());
        assert_eq!(oracle_value(&a.determinant().unwrap()), determinant);
        let bits = a.integer_bounds().unwrap().hadamard(a.dim()).unwrap().bits();
        assert_eq!(oracle_value(&(&a as &dyn Exact).determinant_by_lifting(bits).unwrap()), determinant);

        let elimination = a.eliminate(None).unwrap();
        let free = elimination.free_unknowns(Op::NoTrans).unwrap();
        assert_eq!(free.len(), dense.len() - ones.len());
        let vectors = elimination.null_vectors(Op::NoTrans, free).unwrap();
        for (row, j) in dense.iter().flat_map(|row| (0..vectors.cols()).map(move |j| (row, j))) {
            let terms = row.iter().enumerate().map(|(k, entry)| entry * oracle_value(&vectors[(k, j)]));
            assert!(terms.fold(RBig::ZERO, |sum, term| sum + term).is_zero());
        }
    }
}

#[test]
fn results_of_arithmetic_keep_true_bounds() {
    for seed in [0, 1, 3, 4, 5, 6, 9, 10, 12, 15] {
        let dense = sample(seed);
        let n = dense.len();
        let transposed = from_fn(n, |i, j| dense[j][i].clone());
        let a = built(&dense, false);
        let b = a.copied(Op::Trans).unwrap();
        assert_is(&a.plus(&b).unwrap(), &from_fn(n, |i, j| &dense[i][j] + &dense[j][i]));
        assert_is(&a.times(&b).unwrap(), &product(&dense, &transposed));

        let inverse = a.inverse().unwrap();
        let dense_inverse = expanded(&inverse);
        assert!(product(&dense, &dense_inverse) == from_fn(n, |i, j| RBig::from(u8::from(i == j))));
        assert_is(&inverse, &dense_inverse);
        assert!(inverse.times(&a).unwrap().is_identity());
        if seed % 5 == 0 {
            assert_is(&a.guessed_inverse(64).unwrap().unwrap(), &dense_inverse);
        }
        if seed % 5 == 0 {
            // What is known of the minors is carried through each step.
            let third = Rational::new(IBig::from(2), UBig::from(3u8));
            let shifted = inverse.scaled(&third).unwrap().plus_diagonal(&vec![Rational::ONE; n]).unwrap();
            let expected =
                from_fn(n, |i, j| &dense_inverse[i][j] * oracle_value(&third) + RBig::from(u8::from(i == j)));
            assert_is(&shifted, &expected);
            assert_eq!(oracle_value(&shifted.determinant().unwrap()), eliminate(expected).1);
        }
    }
}

#[test]
fn the_walk_over_nonzero_entries_crosses_full_and_empty_tiles() {
    // Three blocks of rank one down the diagonal, whose edges are not those of the tiles.
    let dense = from_fn(140, |i, j| RBig::from(if i / 50 == j / 50 { (i + 1) * (j + 2) } else { 0 }));
    let a = built(&dense, false);
    assert!(matches!(a.body, KeptEntries::Skeleton(_)));
    assert!(expanded(&a) == dense);
}
