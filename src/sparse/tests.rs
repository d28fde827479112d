//! Each method alone, against a textbook elimination. `tests/properties/sparse.rs` goes through the dispatcher.

use std::ops::ControlFlow;

use super::echelon::{reduce_densely, reduce_sparsely};
use super::fronts::FrontTree;
use super::{March, MarchOrder, Method, SparseMatrix, Tie};
use crate::ErrorKind;
use crate::arithmetic::field::{Field, WordPrime};
use crate::arithmetic::kernel::Isa;
use crate::dense::{self, Elimination, Mat, Op};
use crate::runtime::random::Random;
use crate::structured::bruhat::Entry;

type Prime = WordPrime<u32>;
type Dense = Vec<Vec<u64>>;

const PRIMES: [u64; 4] = [2, 3, 131071, 4294967291];

/// The rank and the determinant.
fn textbook(p: u64, mut a: Dense) -> (usize, u64) {
    let power = |base: u64, exponent: u64| {
        (0..32)
            .rev()
            .fold(1, |power, bit| power * power % p * if exponent >> bit & 1 == 1 { base } else { 1 } % p)
    };
    let (mut rank, mut determinant) = (0, 1);
    for col in 0..a.first().map_or(0, Vec::len) {
        let Some(row) = (rank..a.len()).find(|&row| a[row][col] != 0) else {
            determinant = 0;
            continue;
        };
        a.swap(row, rank);
        let pivot = a[rank].clone();
        determinant = determinant * if row == rank { pivot[col] } else { p - pivot[col] } % p;
        let inverse = power(pivot[col], p - 2);
        for below in a[rank + 1..].iter_mut().filter(|below| below[col] != 0) {
            let factor = p - below[col] * inverse % p;
            below.iter_mut().zip(&pivot).for_each(|(entry, term)| *entry = (*entry + factor * term) % p);
        }
        rank += 1;
    }
    (rank, determinant)
}

fn matrix_of(p: u64, shape: (usize, usize), entries: &[(usize, usize, u64)]) -> SparseMatrix<Prime> {
    let entry = |&(row, col, value): &(usize, usize, u64)| Entry {
        row: row as u32,
        col: col as u32,
        value: (value % p) as u32,
    };
    SparseMatrix::new(&Prime::new(p, Isa::selected()), shape, entries.iter().map(entry).collect()).unwrap()
}

fn expanded(a: &SparseMatrix<Prime>, op: Op) -> Dense {
    let (rows, cols) = op.order(a.rows.height(), a.rows.width);
    let mut dense = vec![vec![0; cols]; rows];
    for ((row, col), &value) in a.rows.positions().zip(&a.rows.values) {
        let (row, col) = op.order(row, col);
        dense[row][col] = value.into();
    }
    dense
}

/// A few entries in each row, near the diagonal or anywhere, and at times repeated rows or a dense line.
fn scattered(p: u64, random: &mut Random, most: u64) -> SparseMatrix<Prime> {
    let mut below = |bound: usize| random.below(bound as u64) as usize;
    let rows = 1 + below(most as usize);
    let cols = [rows, rows, 1 + below(most as usize)][below(3)];
    let (per_row, reach, repeats) = (1 + below(5), [3, 12, cols][below(3)], below(3) == 0);
    let mut entries: Vec<(usize, usize, u64)> = Vec::new();
    for row in 0..rows {
        let own = entries.len();
        if repeats && row > 0 && below(4) == 0 {
            let source = below(row);
            entries.extend_from_within(..);
            let copies: Vec<_> = entries.drain(own..).filter(|entry| entry.0 == source).collect();
            entries.extend(copies.into_iter().map(|(_, col, value)| (row, col, value)));
            continue;
        }
        for _ in 0..if below(60) == 0 { cols } else { per_row } {
            entries.push((row, (row * cols / rows + below(reach)) % cols, below(p as usize) as u64));
        }
    }
    matrix_of(p, (rows, cols), &entries)
}

/// The signed incidence of the squares of a cubical grid with its edges. Its tail is wide and zero.
fn cubical_boundary(p: u64, side: usize) -> SparseMatrix<Prime> {
    let cells = side.pow(3);
    let shifted = |cell: usize, axis: usize| {
        let step = side.pow(axis as u32);
        cell - cell / step % side * step + (cell / step + 1) % side * step
    };
    let mut entries = Vec::new();
    for (cell, first) in (0..cells).flat_map(|cell| (0..3).map(move |axis| (cell, axis))) {
        let second = (first + 1) % 3;
        let edges = [
            (cell, first, 1),
            (shifted(cell, first), second, 1),
            (shifted(cell, second), first, p - 1),
            (cell, second, p - 1),
        ];
        entries.extend(edges.map(|(start, axis, sign)| (3 * cell + first, 3 * start + axis, sign)));
    }
    matrix_of(p, (3 * cells, 3 * cells), &entries)
}

fn methods(a: &SparseMatrix<Prime>) -> [Method; 4] {
    let by_rows = &a.rows.pattern;
    let by_cols = by_rows.transposed(a.rows.width).unwrap();
    let march = |tie| {
        let order = MarchOrder::new([by_rows, &by_cols], tie, &|_| true).unwrap();
        Method::Marching(March::new(&order, by_rows, a.rows.width).unwrap())
    };
    // At so high a cost of arithmetic, hardly any cliques are joined.
    let tree = FrontTree::within(f64::INFINITY, [by_rows, &by_cols], 10_000).unwrap().unwrap();
    let single = FrontTree::single(by_rows, a.rows.width, 1).unwrap();
    [march(Tie::Oldest), march(Tie::Newest), Method::Fronts(tree), Method::Fronts(single)]
}

fn product(p: u64, a: &Dense, x: &Mat<u32>) -> Mat<u32> {
    let mut y = Mat::zeros(a.len(), x.cols()).unwrap();
    for (i, row) in a.iter().enumerate() {
        for (k, &entry) in row.iter().enumerate().filter(|&(_, &entry)| entry != 0) {
            (0..x.cols())
                .for_each(|j| y[(i, j)] = ((u64::from(y[(i, j)]) + entry * u64::from(x[(k, j)])) % p) as u32);
        }
    }
    y
}

fn are_equal(a: &Mat<u32>, b: &Mat<u32>) -> bool {
    a.view().shape() == b.view().shape() && a.view().entries().all(|(position, entry)| b[position] == *entry)
}

fn check_systems(
    p: u64,
    a: &SparseMatrix<Prime>,
    kept: &dyn Elimination<Prime>,
    op: Op,
    random: &mut Random,
) {
    let system = expanded(a, op);
    let free = kept.free_unknowns(op).unwrap();
    let mut x = Mat::zeros(system[0].len(), [1, 2, 11][random.below(3) as usize]).unwrap();
    x.view_mut().for_each(|entry| *entry = a.field.random(random));
    free.iter().for_each(|&unknown| x.block_mut(unknown..=unknown, ..).set_zero());
    let mut b = product(p, &system, &x);
    assert!(are_equal(&kept.solve(op, b.view()).unwrap().unwrap(), &x));
    if let Some(&dependent) = kept.free_unknowns(Op::Trans.after(op)).unwrap().first() {
        b[(dependent, 0)] = a.field.add(&b[(dependent, 0)], &1);
        assert!(kept.solve(op, b.view()).unwrap().is_none());
    }

    let vectors = kept.null_vectors(op, free).unwrap();
    assert!(product(p, &system, &vectors).view().entries().all(|(_, &entry)| entry == 0));
    let mut seen = vec![false; free.len()];
    let mut compare = |place: usize, vector| {
        assert_eq!(vector, dense::nonzeros(vectors.block(.., place..=place))?);
        assert!(free.iter().all(|&unknown| vectors[(unknown, place)] == u32::from(unknown == free[place])));
        seen[place] = true;
        Ok(ControlFlow::Continue(()))
    };
    kept.for_each_null_vector(op, free, &mut compare).unwrap();
    assert!(seen.iter().all(|&is_seen| is_seen));
}

fn check_methods(p: u64, a: &SparseMatrix<Prime>, methods: &[Method], random: &mut Random) {
    let (rank, determinant) = textbook(p, expanded(a, Op::NoTrans));
    for (index, method) in methods.iter().enumerate() {
        println!("p = {p}, shape {:?}, method {index}", a.rows.shape());
        let invariants = method.invariants(&a.field, a.rows.shape(), &a.rows.values).unwrap();
        assert_eq!(invariants.rank, rank);
        if a.rows.height() == a.rows.width {
            assert_eq!(u64::from(invariants.determinant), determinant);
        }
        let copy = SparseMatrix::from_rows(&a.field, a.rows.copied(Op::NoTrans).unwrap());
        let kept = method.eliminate(copy).unwrap();
        assert_eq!(kept.rank(), rank);
        check_systems(p, a, &*kept, Op::NoTrans, random);
        check_systems(p, a, &*kept, Op::Trans, random);
    }
}

#[test]
fn each_method_agrees_with_the_textbook() {
    let mut random = Random::new(1);
    for round in 0..240 {
        let p = PRIMES[round % PRIMES.len()];
        let a = scattered(p, &mut random, if round % 7 == 0 { 200 } else { 40 });
        check_methods(p, &a, &methods(&a), &mut random);
        if a.rows.height() == a.rows.width {
            check_methods(p, &a, &[Method::Band(a.rows.pattern.try_clone().unwrap())], &mut random);
        }
    }
}

#[test]
fn a_wide_tail_of_low_rank_is_proven_a_group_at_a_time() {
    for p in [2, 131071] {
        let a = cubical_boundary(p, 11);
        let [march, _, tree, _] = methods(&a);
        for method in [march, tree] {
            // The second homology of the three-torus has rank 3, and the boundaries of the cubes one less than their number.
            assert_eq!(
                method.invariants(&a.field, a.rows.shape(), &a.rows.values).unwrap().rank,
                2 * 11usize.pow(3) - 2
            );
        }
    }
}

#[test]
fn the_few_independent_rows_of_a_tall_tail_are_found() {
    // Each of 150 triples of columns has eight copies of one equation, and two in three have a second equation.
    let mut random = Random::new(2);
    for p in [2, 3, 131071] {
        let mut entries = Vec::new();
        for triple in 0..150 {
            let (row, col) = (11 * triple, 3 * triple);
            entries.extend((0..30).map(|k| (row + k / 3, col + k % 3, 1)));
            entries.extend((0..3).map(|k| (row + 10, col + k, if triple % 3 > 0 && k == 0 { 0 } else { 1 })));
            entries.extend((0..3).map(|k| (row + 10, (col + 3 + k) % 450, 1)));
        }
        let a = matrix_of(p, (1650, 450), &entries);
        check_methods(p, &a, &methods(&a)[..3], &mut random);
    }
}

#[test]
fn the_split_agrees_with_the_textbook() {
    let mut random = Random::new(3);
    for round in 0..400 {
        let p = PRIMES[round % 3];
        // Blocks of one to four lines, which lean on earlier ones, and are often singular.
        let n = 2 + random.below(40) as usize;
        let mut entries = Vec::new();
        let mut start = 0;
        while start < n {
            let end = n.min(start + 1 + random.below(4) as usize);
            for row in start..end {
                entries.extend((start..end).map(|col| (row, col, 1 + random.below(2))));
                entries.push((row, random.below(end as u64) as usize, random.below(2)));
            }
            start = end;
        }
        let a = matrix_of(p, (n, n), &entries);
        let (rank, determinant) = textbook(p, expanded(&a, Op::NoTrans));
        let kept = a.eliminate().unwrap();
        assert_eq!((a.rank().unwrap(), kept.rank()), (rank, rank));
        assert_eq!([a.determinant().unwrap(), kept.determinant().unwrap()], [determinant as u32; 2]);
        check_systems(p, &a, &*kept, Op::NoTrans, &mut random);
        check_systems(p, &a, &*kept, Op::Trans, &mut random);
    }
}

#[test]
fn the_sparse_and_the_dense_reduction_agree() {
    let mut random = Random::new(4);
    for round in 0..60 {
        let a = scattered(PRIMES[round % PRIMES.len()], &mut random, 50);
        let row =
            |&(row, _): &(usize, usize)| a.rows.row(row).map(|(col, &value)| (col as u32, value)).collect();
        let vectors: Vec<_> = a.eliminate().unwrap().pivots().unwrap().iter().map(row).collect();
        let sparse = reduce_sparsely(&a.field, a.rows.width, &vectors, usize::MAX).unwrap();
        assert_eq!(sparse, Some(reduce_densely(&a.field, a.rows.width, vectors).unwrap()));
    }
}

/// The pattern of a grid, in which `is_cut` may drop each edge.
fn grid(side: usize, mut is_cut: impl FnMut() -> bool) -> SparseMatrix<Prime> {
    let mut entries = Vec::new();
    for vertex in 0..side * side {
        entries.push((vertex, vertex, 5));
        let right = (vertex % side + 1 < side).then_some(vertex + 1);
        for other in right.into_iter().chain(Some(vertex + side).filter(|&below| below < side * side)) {
            if !is_cut() {
                entries.extend([(vertex, other, 1), (other, vertex, 1)]);
            }
        }
    }
    matrix_of(131071, (side * side, side * side), &entries)
}

#[test]
fn a_lattice_is_marched_and_a_damaged_one_gets_a_tree() {
    let choice = |a: SparseMatrix<Prime>| Method::choose(&a.rows.pattern, a.rows.width, 1).unwrap().0;
    let Method::Marching(march) = choice(grid(150, || false)) else { panic!("a grid is marched") };
    assert_eq!(march.tail_shape(), (150, 150));
    let mut random = Random::new(5);
    assert!(matches!(choice(grid(150, || random.below(5) == 0)), Method::Fronts(_)));
}

#[test]
fn a_front_past_the_memory_is_refused_with_its_size() {
    let n = 1 << 21;
    let a = matrix_of(3, (n, n), &[(0, 0, 1)]);
    let method = Method::Fronts(FrontTree::single(&a.rows.pattern, n, 1).unwrap());
    let Err(error) = method.invariants(&a.field, (n, n), &a.rows.values) else { panic!("it cannot fit") };
    assert_eq!(error.kind(), ErrorKind::Memory);
    assert!(error.to_string().contains("would take about 52776558 MB"), "{error}");
}
