//! Sparse matrices of any shape and numbering.

mod families;

use qsmat::{ErrorKind, Factorization, Op, Sparse};

use crate::cases::{Case, FORMATS, OPS, for_all};
use crate::oracle::{Arithmetic, Dense, written_value};
use crate::polynomials::{LARGEST_FOR_THE_ORACLE, oracle_charpoly};

pub fn shuffled<K: Arithmetic>(case: &mut Case<K>, len: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    for i in 1..len {
        order.swap(i, case.below(i + 1));
    }
    order
}

fn permuted<K: Arithmetic>(a: &Dense<K>, rows: &[usize], cols: &[usize]) -> Dense<K> {
    Dense::from_fn(a.k, a.rows, a.cols, |i, j| a[(rows[i], cols[j])].clone())
}

/// Gives the entries out of order, some in two parts, and with pairs that cancel.
fn handle_of<K: Arithmetic>(case: &mut Case<K>, a: &Dense<K>) -> Sparse {
    let k = case.k;
    let mut entries: Vec<_> = a.nonzeros().into_iter().map(|at| (at, a[at].clone())).collect();
    for _ in 0..a.rows.min(a.cols) {
        let at = (case.below(a.rows), case.below(a.cols));
        let value = case.value();
        entries.push((at, k.mul(&value, &k.int(-1))));
        entries.push((at, value));
    }
    let entries: Vec<_> = shuffled(case, entries.len()).into_iter().map(|index| &entries[index]).collect();
    let (rows, cols): (Vec<_>, Vec<_>) = entries.iter().map(|entry| entry.0).unzip();
    let values = Dense::from_fn(k, entries.len(), 1, |i, _| entries[i].1.clone());
    let x = Sparse::from_entries(&k.field(), a.rows, a.cols, &rows, &cols, values.wired().view()).unwrap();
    assert_eq!(x.shape(), (a.rows, a.cols));
    assert_eq!(x.nonzeros(), a.nonzeros().len());
    x
}

/// Blocks down a diagonal: bands of any slope, scattered entries, triangles and blocks of low rank. Some
/// entries above the blocks tie them together.
fn blocks<K: Arithmetic>(case: &mut Case<K>, rows: usize, cols: usize) -> Dense<K> {
    let mut a = Dense::constant(case.k, rows, cols, 0);
    let has_square_blocks = rows == cols && case.below(4) > 0;
    let largest = case.pick([3, 12, 200, 200]);
    let mut top = 0;
    let mut left = 0;
    while top < rows && left < cols {
        let height = (1 + case.below(largest)).min(rows - top);
        let width = if has_square_blocks { height } else { (1 + case.below(largest)).min(cols - left) };
        let reach = 1 + case.below(4);
        let kind = case.below(8);
        let full = if kind == 0 { case.of_rank(height, width, reach) } else { case.dense(height, width) };
        for (i, j) in full.nonzeros() {
            let offset = (i * width / height).abs_diff(j);
            let is_kept = match kind {
                0 => true,
                1 => case.below(width) < reach,
                2 => j >= i && j <= i + reach,
                3 => offset <= 1 || i == 0 || j == width / 2,
                4 => offset == 1 || offset == reach,
                _ => offset <= reach,
            };
            if is_kept {
                a[(top + i, left + j)] = full[(i, j)].clone();
            }
        }
        if top > 0 && case.below(3) == 0 {
            let at = (case.below(top), left + case.below(width));
            a[at] = case.value();
        }
        top += height;
        left += width;
    }
    a
}

/// Any shape, numbered as it was made, shuffled on both sides alike, or shuffled apart.
fn any_matrix<K: Arithmetic>(case: &mut Case<K>) -> Dense<K> {
    let n = case.n;
    let other = case.pick([n, n, n, n + 1, n / 2, 2 * n, 0, 3]);
    let a = if other == n && case.below(3) == 0 { case.matrix() } else { blocks(case, n, other) };
    let a = a.under(case.pick(OPS));
    let rows = shuffled(case, a.rows);
    match case.below(3) {
        0 => a,
        1 if a.rows == a.cols => permuted(&a, &rows, &rows),
        _ => permuted(&a, &rows, &shuffled(case, a.cols)),
    }
}

/// The matrix of a handle, from its entries.
fn expanded<K: Arithmetic>(k: K, x: &Sparse) -> Dense<K> {
    let (mut rows, mut cols) = (vec![0; x.nonzeros()], vec![0; x.nonzeros()]);
    let values = Dense::written(k, x.nonzeros(), 1, |values| x.entries(&mut rows, &mut cols, values));
    let positions: Vec<_> = rows.into_iter().zip(cols).collect();
    let mut a = Dense::constant(k, x.shape().0, x.shape().1, 0);
    for (place, &position) in positions.iter().enumerate() {
        a[position] = values[(place, 0)].clone();
    }
    assert_eq!(positions, a.nonzeros());
    a
}

fn check_solve<K: Arithmetic>(lu: &Factorization, system: &Dense<K>, op: Op, b: &Dense<K>) {
    let k = system.k;
    let untouched = Dense::constant(k, system.cols, b.cols, 1);
    let mut x = untouched.wired();
    let outcome = lu.solve(op, b.wired().view(), x.view_mut());
    if system.beside(b).rank() == lu.rank() {
        outcome.unwrap();
        assert!(system.times(&x.dense(k)) == *b, "{op:?}");
    } else {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Inconsistent);
        assert!(x.dense(k) == untouched);
    }
}

fn check_nullspace<K: Arithmetic>(lu: &Factorization, system: &Dense<K>, op: Op, room: usize) {
    let k = system.k;
    let n = system.cols;
    let nullity = n - lu.rank();
    let basis = Dense::written(k, n, room, |basis| {
        assert_eq!(lu.nullspace(op, basis)?, nullity);
        Ok(())
    });
    let count = nullity.min(room);
    let vectors = basis.block(0..n, 0..count);
    assert_eq!(vectors.rank(), count);
    let sparse = expanded(k, &lu.sparse_nullspace(op).unwrap());
    assert!(sparse.cols == nullity && sparse.block(0..n, 0..count) == vectors);
    assert!(system.times(&vectors).nonzeros().is_empty(), "{op:?}");
    assert!(basis.block(0..n, count..room) == Dense::constant(k, n, room - count, 1));
}

fn check_factorization<K: Arithmetic>(case: &mut Case<K>, lu: &Factorization, a: &Dense<K>) {
    assert_eq!(lu.shape(), (a.rows, a.cols));
    assert_eq!(lu.rank(), a.rank());
    if a.rows == a.cols {
        assert_eq!(written_value(case.k, |out| lu.det_into(out)), a.determinant());
    } else {
        assert_eq!(lu.det::<String>().unwrap_err().kind(), ErrorKind::Dimension);
    }
    let (rows, cols): (Vec<_>, Vec<_>) = lu.pivots().unwrap().into_iter().unzip();
    let submatrix = Dense::from_fn(a.k, rows.len(), cols.len(), |i, j| a[(rows[i], cols[j])].clone());
    assert_eq!((rows.len(), submatrix.rank()), (lu.rank(), lu.rank()));
    for op in OPS {
        let system = a.under(op);
        let count = case.pick([0, 1, 1, 3, 9]);
        check_solve(lu, &system, op, &system.times(&case.dense(system.cols, count)));
        check_solve(lu, &system, op, &case.dense(system.rows, 1));
        check_nullspace(lu, &system, op, case.pick([0, 1, 3, system.cols, system.cols]));
    }
}

#[test]
fn factorizations_of_any_shape() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let a = any_matrix(case);
        let lu = handle_of(case, &a).factorize().unwrap();
        check_factorization(case, &lu, &a);
    }
    for_all!(600, property);
}

#[test]
fn answers_without_a_factorization() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let a = any_matrix(case);
        let x = handle_of(case, &a);
        assert!(expanded(k, &x) == a);
        assert_eq!(x.rank().unwrap(), a.rank());
        let op = case.pick(OPS);
        let system = a.under(op);
        let count = case.pick([0, 1, 2, 5, 40]);
        let input = case.dense(system.cols, count);
        let product = Dense::written(k, system.rows, count, |y| x.apply(op, input.wired().view(), y));
        assert!(product == system.times(&input));
        if a.rows != a.cols {
            assert_eq!(x.det::<String>().unwrap_err().kind(), ErrorKind::Dimension);
            assert_eq!(x.charpoly::<String>().unwrap_err().kind(), ErrorKind::Dimension);
            return;
        }
        assert_eq!(written_value(k, |out| x.det_into(out)), a.determinant());
        if a.rows <= LARGEST_FOR_THE_ORACLE {
            let coefficients: Vec<K::Wire> = x.charpoly().unwrap();
            assert_eq!(coefficients.iter().map(K::decode).collect::<Vec<_>>(), oracle_charpoly(&a));
        }
    }
    for_all!(300, property);
}

#[test]
fn reduced_echelon_forms() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let a = any_matrix(case);
        let form = expanded(k, &handle_of(case, &a).echelon().unwrap());
        assert_eq!((form.rows, form.cols), (a.rank(), a.cols));
        let leading = |i: usize| (0..form.cols).find(|&j| form[(i, j)] != k.int(0)).unwrap();
        let pivots: Vec<usize> = (0..form.rows).map(leading).collect();
        assert!(pivots.is_sorted());
        let at_pivots =
            |a: &Dense<K>| Dense::from_fn(k, a.rows, pivots.len(), |i, j| a[(i, pivots[j])].clone());
        assert!(at_pivots(&form) == Dense::identity(k, form.rows));
        assert!(at_pivots(&a).times(&form) == a);
    }
    for_all!(200, property);
}

#[test]
fn factorizations_of_every_format() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let a = case.matrix();
        let lu = a.compressed(case.pick(FORMATS)).factorize().unwrap();
        check_factorization(case, &lu, &a);
    }
    for_all!(120, property);
}

#[test]
fn compression_in_any_numbering() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let a = case.matrix();
        let x = handle_of(case, &a);
        let format = case.pick(FORMATS);
        a.assert_is(&x.compress(format, None).unwrap(), format);
        let order = if case.below(2) == 0 { x.ordering().unwrap() } else { shuffled(case, a.rows) };
        permuted(&a, &order, &order).assert_is(&x.compress(format, Some(&order)).unwrap(), format);
    }
    for_all!(80, property);
}
