//! Minimal polynomials, and powers applied to vectors.

use dashu_int::IBig;
use qsmat::{ErrorKind, Field, Format, Matrix, Op, Result, View, ViewMut};

use crate::cases::{Case, FORMATS, for_all};
use crate::oracle::{Arithmetic, Dense, Exact};

/// The oracle eliminates n powers of n^2 entries.
const LARGEST_FOR_THE_ORACLE: usize = 17;

/// Any matrix, its strict triangle plus a scalar, or two copies of one with a few entries between them.
fn with_repeated_eigenvalues<K: Arithmetic>(case: &mut Case<K>) -> Dense<K> {
    let k = case.k;
    case.n = case.n.min(LARGEST_FOR_THE_ORACLE);
    let kind = case.below(3);
    if kind == 2 {
        case.n /= 2;
    }
    let a = case.matrix();
    let n = case.n;
    match kind {
        0 => a,
        1 => {
            let triangle = Dense::from_fn(k, n, n, |i, j| if i > j { a[(i, j)].clone() } else { k.int(0) });
            triangle.plus(&Dense::identity(k, n).scaled(&k.int(case.below(2) as i64)))
        }
        _ => Dense::from_fn(k, 2 * n, 2 * n, |i, j| match (i % 2, j % 2) {
            (0, 1) => k.int(0),
            (1, 0) => k.int((case.below(n * n) == 0).into()),
            _ => a[(i / 2, j / 2)].clone(),
        }),
    }
}

#[test]
fn the_minimal_polynomial_is_the_first_relation_among_the_powers() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let dense = with_repeated_eigenvalues(case);
        let n = dense.rows;
        let wired: Vec<K::Wire> = dense.compressed(case.pick(FORMATS)).minpoly().unwrap();
        let coefficients: Vec<_> = wired.iter().map(K::decode).collect();
        let degree = coefficients.len() - 1;
        assert_eq!(coefficients[degree], k.int(1));

        let powers = std::iter::successors(Some(Dense::identity(k, n)), |power| Some(power.times(&dense)));
        let powers: Vec<_> = powers.take(degree + 1).collect();
        let zero = Dense::constant(k, n, n, 0);
        let terms = powers.iter().zip(&coefficients).map(|(power, coefficient)| power.scaled(coefficient));
        assert_eq!(terms.fold(zero.clone(), |sum, term| sum.plus(&term)), zero);
        assert_eq!(Dense::from_fn(k, degree, n * n, |i, j| powers[i][(j / n, j % n)].clone()).rank(), degree);
    }
    for_all!(240, property);
}

fn power<K: Arithmetic>(a: &Matrix, op: Op, exponent: &IBig, x: &Dense<K>) -> Result<Dense<K>> {
    let mut y = x.wired();
    a.apply_power(op, View::column(&[exponent.to_string()]), x.wired().view(), y.view_mut())?;
    Ok(y.dense(x.k))
}

fn oracle_power<K: Arithmetic>(a: &Dense<K>, exponent: u128) -> Dense<K> {
    if exponent == 0 {
        return Dense::identity(a.k, a.rows);
    }
    let half = oracle_power(a, exponent / 2);
    if exponent % 2 == 1 { half.times(&half).times(a) } else { half.times(&half) }
}

#[test]
fn powers_agree_with_repeated_squaring() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let dense = with_repeated_eigenvalues(case);
        let a = dense.compressed(case.pick(FORMATS));
        let op = case.pick([Op::NoTrans, Op::Trans]);
        let width = case.pick([0, 1, 3, 8]);
        let x = case.dense(dense.rows, width);
        let largest = if case.k.field() == Field::rationals() { 130 } else { (1 << 66) + 12345 };
        for exponent in [0, 1, 7, 50 + case.below(9) as u128, largest] {
            let y = oracle_power(&dense.under(op), exponent).times(&x);
            assert_eq!(power(&a, op, &exponent.into(), &x).unwrap(), y, "exponent {exponent}");
            let back = power(&a, op, &-IBig::from(exponent), &y);
            if exponent == 0 || dense.rank() == dense.rows {
                assert_eq!(back.unwrap(), x, "exponent -{exponent}");
            } else {
                assert_eq!(back.unwrap_err().kind(), ErrorKind::Singular);
            }
        }
    }
    for_all!(96, property);
}

const Q: Exact = Exact(None);

fn rational(rows: usize, entries: &[&str]) -> Dense<Exact> {
    let cols = entries.len() / rows;
    Dense::from_fn(Q, rows, cols, |i, j| Exact::decode(&entries[i * cols + j].to_owned()))
}

#[test]
fn over_q_a_short_result_takes_any_exponent() {
    let huge = IBig::from(10).pow(40);
    let check = |a: &[&str], exponent: &IBig, x: &[&str], y: &[&str]| {
        let a = rational(x.len(), a).compressed(Format::CompactBruhat);
        assert_eq!(power(&a, Op::NoTrans, exponent, &rational(x.len(), x)).unwrap(), rational(y.len(), y));
    };
    check(&["1", "1", "0", "1"], &huge, &["0", "1"], &[&huge.to_string(), "1"]);
    check(&["1", "1/2", "0", "1"], &-&huge, &["0", "2"], &[&(-&huge).to_string(), "2"]);
    check(&["0", "7/3", "0", "0"], &huge, &["1", "1"], &["0", "0"]);
    // It has order 6, and 10^40 is 4 modulo 6.
    check(&["0", "-1/5", "5", "1"], &huge, &["1", "0"], &["0", "-5"]);
    // The vector does not see the eigenvalue 2.
    check(&["-1", "1", "0", "2"], &(&huge + 1), &["1/3", "0"], &["-1/3", "0"]);
}

#[test]
fn over_q_a_result_that_cannot_be_held_is_refused() {
    let x = rational(2, &["1", "0"]);
    for entries in
        [["1", "1", "1", "0"], ["1/2", "0", "0", "1"], ["3/5", "-4/5", "4/5", "3/5"], ["0", "2", "1", "0"]]
    {
        let a = rational(2, &entries).compressed(Format::CompactBruhat);
        for exponent in [IBig::from(10).pow(9), -IBig::from(10).pow(9), IBig::from(10).pow(400)] {
            assert_eq!(power(&a, Op::NoTrans, &exponent, &x).unwrap_err().kind(), ErrorKind::Memory);
        }
        let mut y = [7i64; 2];
        let exponent = View::column(&[100_000_000i64]);
        let in_words = a.apply_power(Op::NoTrans, exponent, x.wired().view(), ViewMut::column(&mut y));
        assert_eq!((in_words.unwrap_err().kind(), y), (ErrorKind::Range, [7; 2]));
    }
}

/// Modulo the first prime that stands in for Q, this matrix is the identity.
#[test]
fn an_unlucky_prime_does_not_shorten_the_minimal_polynomial() {
    let p = ((1u64 << 48) - 59).to_string();
    let a = rational(3, &["1", &p, "0", "0", "1", "0", "0", "0", "1"]).compressed(Format::CompactBruhat);
    assert_eq!(a.minpoly::<i64>().unwrap(), [1, -2, 1]);
    assert_eq!(
        a.scale(View::column(&["1/2".to_owned()])).unwrap().minpoly::<String>().unwrap(),
        ["1/4", "-1", "1"]
    );
    assert_eq!(a.inverse().unwrap().minpoly::<i64>().unwrap(), [1, -2, 1]);
}
