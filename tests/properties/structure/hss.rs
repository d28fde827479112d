//! HSS with trees of several levels, which the other properties are too small for. Compact Bruhat is the reference.

use qsmat::{Format, Matrix, Op, View, ViewMut};

use crate::cases::{Case, OPS};
use crate::oracle::{Arithmetic, Dense, Modulo};
use crate::runner::{case_count, check};

/// The rank, the determinant, and for each `Op` a product, a solution and some null vectors.
fn answers(a: &Matrix, x: &[u64]) -> (usize, u64, Vec<Vec<u64>>) {
    let n = a.dim();
    let columns = x.len() / n;
    let written = |write: &dyn Fn(ViewMut<'_>)| {
        let mut values = vec![0u64; x.len()];
        write(ViewMut::new(&mut values, n, columns, columns).unwrap());
        values
    };
    let of_op = |op: Op| {
        let b = written(&|y| a.apply(op, View::new(x, n, columns, columns).unwrap(), y).unwrap());
        let solution = written(&|y| a.solve(op, View::new(&b, n, columns, columns).unwrap(), y).unwrap());
        [b, solution, written(&|basis| _ = a.nullspace(op, basis).unwrap())]
    };
    (a.rank().unwrap(), a.det().unwrap(), OPS.into_iter().flat_map(of_op).collect())
}

#[test]
fn deep_trees_answer_as_compact_bruhat_does() {
    fn property(case: &mut Case<Modulo>) {
        let (k, n) = (case.k, case.n);
        let dense = case.matrix();
        let hss = dense.compressed(Format::Hss);
        let columns = case.pick([1, 3, 70]);
        let x: Vec<u64> = (0..n * columns).map(|_| case.value()).collect();
        assert!(Dense::expanded(k, &hss) == dense);
        assert!(hss.equals(&dense.compressed(Format::CompactBruhat)).unwrap());
        assert!(answers(&hss, &x) == answers(&dense.compressed(Format::CompactBruhat), &x));
    }
    for seed in 0..case_count(48) {
        check(Modulo([2, 3, 131071][seed % 3]), 200 + 7 * (seed % 20), seed, 64, &property);
    }
}

/// Over a tiny field an invertible matrix has many vanishing minors, so lines wait for a pivot at most nodes.
#[test]
fn invertible_matrices_over_gf_2() {
    let k = Modulo(2);
    for seed in 0..case_count(8) {
        let n = 300 + seed;
        let mut case = Case::new(k, n, seed, 64);
        let mut triangular = || Dense::identity(k, n).plus(&case.slots(4, Some(30)));
        let (lower, upper) = (triangular(), triangular().transposed());
        let a = upper.compressed(Format::Hss).mul(&lower.compressed(Format::Hss)).unwrap();
        let x: Vec<u64> = (0..n).map(|_| case.value()).collect();
        let (rank, determinant, results) = answers(&a, &x);
        assert!((rank, determinant) == (n, 1) && results[1] == x && results[4] == x);
    }
}

/// Its two triangles share their bases, so a skeleton has s lines, where a generic matrix needs 2s.
#[test]
fn a_diagonal_plus_low_rank_is_small() {
    let k = Modulo(131071);
    let (n, s) = (512, 8);
    let mut case = Case::new(k, n, 0, 64);
    let shared = case.of_rank(n, n, s).plus(&Dense::identity(k, n)).compressed(Format::Hss);
    let generic = Matrix::random(&k.field(), Format::Hss, n, (s, s), 0).unwrap();
    assert_eq!(shared.orders().unwrap(), (s, s));
    assert!(4 * shared.storage().elements < 3 * generic.storage().elements);
    assert!(generic.storage().elements <= 10 * s * n);
}
