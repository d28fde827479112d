//! The ways in that need no dense matrix.

mod blackbox;

use std::ops::ControlFlow;

use qsmat::{ErrorKind, Field, Format, Matrix, Op, View, ViewMut};

use crate::cases::{Case, FORMATS, for_all};
use crate::oracle::{Arithmetic, Dense};

#[test]
fn bands() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let n = case.n;
        let format = case.pick(FORMATS);
        let widths = [0, 1, 2, 7, 20, n, n + 3];
        let kl = case.pick(widths);
        let ku = case.pick(widths);
        let bands = case.dense(kl + ku + 1, n);
        let dense = Dense::from_fn(k, n, n, |i, j| {
            if i <= j + kl && j <= i + ku { bands[(ku + i - j, j)].clone() } else { k.int(0) }
        });
        let a = Matrix::from_band(&k.field(), format, kl, ku, bands.wired().view()).unwrap();
        dense.assert_is(&a, format);
    }
    for_all!(120, property);
}

#[test]
fn unused_corners_of_a_band_are_not_read() {
    let bands = [f64::NAN, 2.0, 1.0, 4.0, 3.0, f64::NAN];
    let a = Matrix::from_band(&Field::rationals(), Format::Sss, 1, 1, View::new(&bands, 3, 2, 2).unwrap())
        .unwrap();
    let mut entries = [0; 4];
    a.expand(ViewMut::new::<i32>(&mut entries, 2, 2, 2).unwrap()).unwrap();
    assert_eq!(entries, [1, 2, 3, 4]);
}

#[test]
fn sparse_entries_in_any_order_and_repeated() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let n = case.n;
        let format = case.pick(FORMATS);
        let mut dense = case.matrix();
        let mut entries: Vec<_> =
            dense.nonzeros().into_iter().map(|position| (position, dense[position].clone())).collect();
        for _ in 0..n.min(5) {
            let position = (case.below(n), case.below(n));
            let value = case.value();
            dense[position] = k.add(&dense[position], &value);
            entries.extend([
                (position, value.clone()),
                (position, k.mul(&value, &k.int(-1))),
                (position, value),
            ]);
        }
        (1..entries.len()).for_each(|i| entries.swap(i, case.below(i + 1)));
        let (rows, cols): (Vec<_>, Vec<_>) = entries.iter().map(|&(position, _)| position).unzip();
        let values = Dense::from_fn(k, entries.len(), 1, |i, _| entries[i].1.clone());
        let a = Matrix::from_sparse(&k.field(), format, n, &rows, &cols, values.wired().view()).unwrap();
        dense.assert_is(&a, format);
    }
    for_all!(200, property);
}

/// Anything quadratic in n would need 10^10 steps here.
#[test]
fn a_large_arrow_has_order_two_at_most() {
    let n = 100_000;
    let p = 131071;
    let diagonal = (0..n).map(|i| (i, i));
    let first_lines = (1..n).flat_map(|i| [(i, 0), (0, i)]);
    let last_row = (1..n - 1).map(|j| (n - 1, j));
    let (rows, cols): (Vec<usize>, Vec<usize>) = diagonal.chain(first_lines).chain(last_row).unzip();
    let values: Vec<u64> = (0..rows.len() as u64).map(|index| 1 + index * index % (p - 1)).collect();
    let a = Matrix::from_sparse(
        &Field::prime(p).unwrap(),
        Format::CompactBruhat,
        n,
        &rows,
        &cols,
        View::column(&values),
    )
    .unwrap();
    assert_eq!(a.orders().unwrap(), (2, 1));

    let x = (0..n as u64).collect::<Vec<_>>();
    let mut y = vec![0u64; n];
    let mut expected = vec![0; n];
    a.apply(Op::NoTrans, View::column(&x), ViewMut::column(&mut y)).unwrap();
    for (index, &i) in rows.iter().enumerate() {
        expected[i] = (expected[i] + values[index] * x[cols[index]]) % p;
    }
    assert!(y == expected);
}

#[test]
fn callbacks_are_asked_for_most_entries_once() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let n = case.n;
        let format = case.pick(FORMATS);
        let dense = case.matrix();
        let mut asked = 0;
        let a = Matrix::from_callback(&case.k.field(), format, n, |rows, cols, block: &mut [K::Wire]| {
            asked += block.len();
            for (index, slot) in block.iter_mut().enumerate() {
                let row = rows.start + index / cols.len();
                let col = cols.start + index % cols.len();
                *slot = K::encode(&dense[(row, col)]);
            }
            ControlFlow::Continue(())
        });
        let a = a.unwrap();
        dense.assert_is(&a, format);
        let (lower, upper) = a.orders().unwrap();
        assert!(asked <= n * (n + lower.max(upper) + 24));
    }
    for_all!(60, property);
}

#[test]
fn random_matrices_have_just_the_orders_asked_for() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let field = case.k.field();
        let n = case.n;
        let format = case.pick(FORMATS);
        let orders = (case.below(n / 2 + 1), case.pick([0, n / 2]));
        let random = |format, orders| Matrix::random(&field, format, n, orders, n as u64);
        let a = random(format, orders).unwrap();
        assert_eq!(a.orders().unwrap(), orders);
        Dense::expanded(case.k, &random(Format::CompactBruhat, orders).unwrap()).assert_is(&a, format);
        for too_high in [(n / 2 + 1, 0), (0, usize::MAX)] {
            assert_eq!(random(format, too_high).unwrap_err().kind(), ErrorKind::Dimension);
        }
    }
    for_all!(80, property);
}
