//! The Smith form and solutions in integers, against Euclid's algorithm and against published groups.

use dashu_base::{Abs, Gcd};
use dashu_int::IBig;
use qsmat::{ErrorKind, Field, Format, Matrix, Sparse, View, ViewMut};

use crate::cases::Case;
use crate::oracle::Exact;
use crate::runner::{case_count, check};

type Integers = Vec<Vec<IBig>>;

/// The nonzero factors. Remainders shrink the least entry until it is alone in its row and its column.
fn oracle_factors(mut a: Integers) -> Vec<IBig> {
    let mut factors = Vec::new();
    loop {
        let positions = (0..a.len()).flat_map(|i| (0..a[i].len()).map(move |j| (i, j)));
        let nonzeros = positions.filter(|&(i, j)| !a[i][j].is_zero());
        let Some((i, j)) = nonzeros.min_by_key(|&(i, j)| (&a[i][j]).abs()) else { break };
        let pivot_row = a.swap_remove(i);
        let pivot = pivot_row[j].clone();
        for row in &mut a {
            let quotient = &row[j] / &pivot;
            row.iter_mut().zip(&pivot_row).for_each(|(entry, term)| *entry -= term * &quotient);
        }
        let quotients: Vec<_> = pivot_row.iter().map(|entry| entry / &pivot).collect();
        a.push(pivot_row);
        for row in &mut a {
            let multiple = row[j].clone();
            row.iter_mut().zip(&quotients).for_each(|(entry, quotient)| *entry -= quotient * &multiple);
            row[j] = multiple;
        }
        let in_lines = a.iter().map(|row| &row[j]).chain(a.last().unwrap());
        if in_lines.filter(|entry| !entry.is_zero()).count() == 2 {
            a.pop();
            factors.push(pivot.abs());
        }
    }
    for i in 0..factors.len() {
        for j in i + 1..factors.len() {
            let common = IBig::from((&factors[i]).gcd(&factors[j]));
            factors[j] = &factors[i] * &factors[j] / &common;
            factors[i] = common;
        }
    }
    factors
}

fn texts(a: &Integers) -> Vec<String> {
    a.iter().flatten().map(IBig::to_string).collect()
}

fn parsed(texts: Vec<String>) -> Vec<IBig> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

fn sparse(a: &Integers, cols: usize) -> Sparse {
    let (rows_of, cols_of): (Vec<_>, Vec<_>) = (0..a.len() * cols).map(|k| (k / cols, k % cols)).unzip();
    Sparse::from_entries(&Field::rationals(), a.len(), cols, &rows_of, &cols_of, View::column(&texts(a)))
        .unwrap()
}

fn compressed(a: &Integers) -> Matrix {
    let n = a.len();
    let entries = texts(a);
    Matrix::from_dense(&Field::rationals(), Format::CompactBruhat, View::new(&entries, n, n, n).unwrap())
        .unwrap()
}

fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> IBig) -> Integers {
    (0..rows).map(|i| (0..cols).map(|j| entry(i, j)).collect()).collect()
}

fn times(a: &Integers, b: &Integers, cols: usize) -> Integers {
    from_fn(a.len(), cols, |i, j| a[i].iter().zip(b).map(|(entry, row)| entry * &row[j]).sum())
}

fn small(case: &mut Case<Exact>, rows: usize, cols: usize) -> Integers {
    let sparseness = 1 + case.below(3);
    from_fn(
        rows,
        cols,
        |_, _| if case.below(sparseness) == 0 { IBig::from(case.below(9)) - 4 } else { IBig::ZERO },
    )
}

/// Of any shape and rank, with high prime powers and long primes among its factors. Returns its columns too.
fn sample(case: &mut Case<Exact>) -> (Integers, usize) {
    let rows = case.n;
    let cols = if case.below(2) == 0 { rows } else { case.below(9) };
    if case.below(3) == 0 {
        return (small(case, rows, cols), cols);
    }
    let scales = [1.into(), 1.into(), 2.into(), 12.into(), IBig::from(2).pow(67), (IBig::ONE << 61) - 1];
    let inner = case.below(10);
    let mut right = small(case, inner, cols);
    for row in &mut right {
        let scale = &scales[case.below(scales.len())];
        row.iter_mut().for_each(|entry| *entry *= scale);
    }
    (times(&small(case, rows, inner), &right, cols), cols)
}

fn for_small_shapes(count: usize, property: fn(&mut Case<Exact>)) {
    (0..case_count(count)).for_each(|seed| check(Exact(None), seed % 8, seed, 3, &property));
}

#[test]
fn invariant_factors_agree_with_euclid() {
    for_small_shapes(300, |case| {
        let (a, cols) = sample(case);
        let mut expected = oracle_factors(a.clone());
        expected.resize(a.len().min(cols), IBig::ZERO);
        assert_eq!(parsed(sparse(&a, cols).smith().unwrap()), expected);
        if a.len() == cols {
            assert_eq!(parsed(compressed(&a).smith().unwrap()), expected);
        }
    });
}

/// A system is consistent if b adds nothing to the lattice of the columns and the multiples of the modulus.
#[test]
fn a_system_is_solved_unless_it_is_inconsistent() {
    for_small_shapes(400, |case| {
        let (a, cols) = sample(case);
        let moduli = ["0", "0", "0", "1", "6", "360", "18446744073709551616", "13835058055282163706000"];
        let modulus: IBig = case.pick(moduli).parse().unwrap();
        let sides = 1 + case.below(2);
        let mut b = times(&a, &small(case, cols, sides), sides);
        if case.below(3) == 0 {
            b.iter_mut().flatten().for_each(|entry| *entry /= 2);
        }
        let lattice = |sides: usize| {
            let multiples = from_fn(a.len(), a.len(), |i, j| &modulus * u8::from(i == j));
            oracle_factors(
                (0..a.len()).map(|i| [&a[i][..], &multiples[i], &b[i][..sides]].concat()).collect(),
            )
        };

        let mut x = vec![String::new(); cols * sides];
        let outcome = sparse(&a, cols).solve_integer(
            View::column(&[modulus.to_string()]),
            View::new(&texts(&b), a.len(), sides, sides).unwrap(),
            ViewMut::new(&mut x, cols, sides, sides).unwrap(),
        );
        if lattice(0) != lattice(sides) {
            return assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Inconsistent);
        }
        outcome.unwrap();
        let x = parsed(x);
        assert!(modulus.is_zero() || x.iter().all(|residue| (IBig::ZERO..modulus.clone()).contains(residue)));
        let product = times(&a, &x.chunks(sides).map(<[_]>::to_vec).collect(), sides);
        for (left, right) in product.iter().flatten().zip(b.iter().flatten()) {
            assert!(left == right || (!modulus.is_zero() && ((left - right) % &modulus).is_zero()));
        }
    });
}

/// The factors above one, and the number of zeros.
fn group(factors: Vec<String>) -> (Vec<IBig>, usize) {
    let factors = parsed(factors);
    let zeros = factors.iter().filter(|factor| factor.is_zero()).count();
    (factors.into_iter().filter(|factor| *factor > IBig::ONE).collect(), zeros)
}

/// The Laplacian, whole and without its last vertex, as sparse entries and compressed.
fn assert_critical_group(n: usize, are_joined: impl Fn(usize, usize) -> bool, expected: &[IBig]) {
    let joined = |i, j| i != j && (are_joined(i, j) || are_joined(j, i));
    let entry = |i, j| {
        if i == j { (0..n).filter(|&j| joined(i, j)).count() as i64 } else { -i64::from(joined(i, j)) }
    };
    for size in [n, n - 1] {
        let a = from_fn(size, size, |i, j| entry(i, j).into());
        let expected = (expected.to_vec(), size + 1 - n);
        assert_eq!(group(sparse(&a, size).smith().unwrap()), expected, "{n} vertices");
        assert_eq!(group(compressed(&a).smith().unwrap()), expected, "{n} vertices, compressed");
    }
}

#[test]
fn critical_groups_of_complete_graphs() {
    for n in [3, 12, 64, 90] {
        assert_critical_group(n, |_, _| true, &vec![n.into(); n - 2]);
    }
}

/// By Biggs, a wheel with n spokes has the factors L_n twice if n is odd, and F_n and 5 F_n if it is even.
#[test]
fn critical_groups_of_wheels() {
    let term = |first: i32, n| {
        (0..n).fold([IBig::from(first), IBig::ONE], |[a, b], _| [b.clone(), a + b])[0].clone()
    };
    for n in [5, 8, 150, 151] {
        let expected = if n % 2 == 1 { [term(2, n), term(2, n)] } else { [term(0, n), 5 * term(0, n)] };
        assert_critical_group(n + 1, |i, j| i == n || j == (i + 1) % n, &expected);
    }
}

/// A matrix that keeps only its skeleton is held to its entries. It has few factors above one, or many.
#[test]
fn a_structured_matrix_has_the_factors_of_its_entries() {
    for (diagonal, scale) in [(0, 1), (3, 1), (7, 6)] {
        let a = from_fn(60, 60, |i, j| {
            (scale * (1 + i.min(j)) + usize::from(i == j) * diagonal * (i % 5)).into()
        });
        let structured = compressed(&a);
        assert!(structured.storage().elements < 60 * 10);
        assert_eq!(structured.smith::<String>().unwrap(), sparse(&a, 60).smith::<String>().unwrap());
    }
}

/// The boundary of the sets of `size` disjoint edges of a graph.
fn boundary(edges: &[[usize; 2]], size: usize) -> Sparse {
    let mut levels = vec![vec![Vec::new()]];
    for level in 0..size {
        let extended = levels[level].iter().flat_map(|face: &Vec<usize>| {
            let is_free = |&next: &usize| {
                face.iter().flat_map(|&edge| edges[edge]).all(|end| !edges[next].contains(&end))
            };
            (face.last().map_or(0, |last| last + 1)..edges.len())
                .filter(is_free)
                .map(|next| [&face[..], &[next]].concat())
        });
        levels.push(extended.collect());
    }
    let (mut rows, mut cols, mut signs) = (Vec::new(), Vec::new(), Vec::new());
    for (row, face) in levels[size].iter().enumerate() {
        for dropped in 0..size {
            rows.push(row);
            cols.push(
                levels[size - 1].binary_search(&[&face[..dropped], &face[dropped + 1..]].concat()).unwrap(),
            );
            signs.push(if dropped % 2 == 0 { 1i64 } else { -1 });
        }
    }
    let (m, n) = (levels[size].len(), levels[size - 1].len());
    Sparse::from_entries(&Field::rationals(), m, n, &rows, &cols, View::column(&signs)).unwrap()
}

/// The torsion is that of the tables of Shareshian and Wachs.
#[test]
fn torsion_of_matching_and_chessboard_complexes() {
    let complete = |n: usize| (0..n).flat_map(|j| (0..j).map(move |i| [i, j])).collect::<Vec<_>>();
    let board = |n: usize| (0..n * n).map(|square| [square / n, n + square % n]).collect::<Vec<_>>();
    let cases =
        [(complete(7), 3, 1), (complete(9), 4, 8), (complete(10), 4, 1), (board(5), 4, 1), (board(6), 5, 10)];
    for (edges, size, threes) in cases {
        let (torsion, _) = group(boundary(&edges, size).smith().unwrap());
        assert_eq!(torsion, vec![IBig::from(3); threes], "{} edges", edges.len());
    }
}
