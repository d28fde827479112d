//! Characteristic polynomials and determinants of polynomial matrices.

use qsmat::{Matrix, Op};

use crate::cases::{Case, FORMATS, for_all};
use crate::oracle::{Arithmetic, Dense};

/// The constant first.
type Polynomial<K> = Vec<<K as Arithmetic>::Value>;

/// The oracle takes n^4 / 4 products.
pub const LARGEST_FOR_THE_ORACLE: usize = 33;

fn times<K: Arithmetic>(k: K, a: &[K::Value], b: &[K::Value]) -> Polynomial<K> {
    let mut product = vec![k.int(0); a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate() {
            product[i + j] = k.add(&product[i + j], &k.mul(a, b));
        }
    }
    product
}

/// Berkowitz's method, which divides nowhere. It works with the leading coefficient first.
pub fn oracle_charpoly<K: Arithmetic>(a: &Dense<K>) -> Polynomial<K> {
    let k = a.k;
    let mut reversed = vec![k.int(1)];
    for last in 0..a.rows {
        let corner = a.block(0..last, 0..last);
        let row = a.block(last..last + 1, 0..last).scaled(&k.int(-1));
        let mut column = a.block(0..last, last..last + 1);
        let mut series = vec![k.int(1), k.mul(&k.int(-1), &a[(last, last)])];
        for _ in 0..last {
            series.push(row.times(&column)[(0, 0)].clone());
            column = corner.times(&column);
        }
        reversed = times(k, &reversed, &series);
        reversed.truncate(last + 2);
    }
    reversed.into_iter().rev().collect()
}

fn entries<K: Arithmetic>(column: &Dense<K>) -> Polynomial<K> {
    (0..column.rows).map(|i| column[(i, 0)].clone()).collect()
}

fn charpoly<K: Arithmetic>(k: K, a: &Matrix) -> Polynomial<K> {
    entries(&Dense::written(k, a.dim() + 1, 1, |out| a.charpoly_into(out)))
}

/// The terms are stored in any formats.
fn det_polynomial<K: Arithmetic>(case: &mut Case<K>, terms: &[Dense<K>]) -> Polynomial<K> {
    let terms: Vec<_> = terms.iter().map(|term| term.compressed(case.pick(FORMATS))).collect();
    let terms: Vec<_> = terms.iter().collect();
    let values: Vec<K::Wire> = Matrix::det_polynomial(&terms).unwrap();
    assert_eq!(values.len(), (terms.len() - 1) * terms[0].dim() + 1);
    values.iter().map(K::decode).collect()
}

#[test]
fn characteristic_polynomials() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        case.n = case.n.min(LARGEST_FOR_THE_ORACLE);
        let dense = case.matrix();
        let expected = oracle_charpoly(&dense);
        for format in FORMATS {
            assert_eq!(charpoly(case.k, &dense.compressed(format)), expected, "{format}");
        }
    }
    for_all!(120, property);
}

/// The Kronecker product by the 2 x 2 identity has every eigenvalue twice.
#[test]
fn repeated_eigenvalues() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let single = case.matrix();
        let entry =
            |i: usize, j: usize| if i % 2 == j % 2 { single[(i / 2, j / 2)].clone() } else { k.int(0) };
        let doubled = Dense::from_fn(k, 2 * case.n, 2 * case.n, entry);
        let once = charpoly(k, &single.under(Op::Trans).compressed(case.pick(FORMATS)));
        assert_eq!(charpoly(k, &doubled.compressed(case.pick(FORMATS))), times(k, &once, &once));
    }
    for_all!(80, property);
}

#[test]
fn polynomial_determinants_have_the_right_values() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        case.n = case.n.min(65);
        let terms: Vec<_> = (0..=case.below(4)).map(|_| case.matrix()).collect();
        let polynomial = det_polynomial(case, &terms);
        assert_eq!(polynomial[polynomial.len() - 1], terms[terms.len() - 1].determinant());
        for x in [k.int(0), k.int(1), case.value()] {
            let value = polynomial.iter().rev().fold(k.int(0), |high, low| k.add(&k.mul(&high, &x), low));
            let zero = Dense::constant(k, case.n, case.n, 0);
            let matrix = terms.iter().rev().fold(zero, |high, low| high.scaled(&x).plus(low));
            assert_eq!(value, matrix.determinant());
        }
    }
    for_all!(100, property);
}

/// A tiny field has too few values to tell polynomials apart, and this holds there too. Where B is singular,
/// every term is, and the determinant is zero.
#[test]
fn polynomial_determinants_of_products() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        case.n = case.n.min(25);
        let [a, b, c] = [(); 3].map(|()| case.matrix());
        let b = b.plus(&Dense::identity(k, case.n).scaled(&k.int(case.below(2) as i64)));

        // (x I - A) B (x I - C)
        let middle = a.times(&b).plus(&b.times(&c)).scaled(&k.int(-1));
        let terms = [a.times(&b).times(&c), middle, b.clone()];
        let outer = times(k, &oracle_charpoly(&a), &oracle_charpoly(&c));
        assert_eq!(det_polynomial(case, &terms), times(k, &outer, &[b.determinant()]));
    }
    for_all!(80, property);
}
