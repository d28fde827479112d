//! The build from products.

use std::ops::ControlFlow;

use qsmat::{ErrorKind, Field, Format, Matrix, Op, View, ViewMut};

use crate::cases::{Case, FORMATS, for_all};
use crate::oracle::{Arithmetic, Dense, Modulo, Q};

fn from_products<K: Arithmetic>(
    case: &mut Case<K>,
    format: Format,
    max_order: usize,
    product: impl Fn(Op, &Dense<K>) -> Dense<K>,
) -> qsmat::Result<Matrix> {
    let (k, n) = (case.k, case.n);
    let seed = case.below(1 << 30) as u64;
    Matrix::from_blackbox(&k.field(), format, n, max_order, seed, |op, columns, x: &[K::Wire], y| {
        let image = product(op, &Dense::from_fn(k, n, columns, |i, j| K::decode(&x[i * columns + j])));
        for (place, entry) in y.iter_mut().enumerate() {
            *entry = K::encode(&image[(place / columns, place % columns)]);
        }
        ControlFlow::Continue(())
    })
}

/// The oracle is slow on big numbers.
fn limit_size<K: Arithmetic>(case: &mut Case<K>) {
    if case.k.field().characteristic::<u64>().is_ok_and(|p| p > 0) {
        return;
    }
    case.n = case.n.min(25);
}

#[test]
fn products_give_the_matrix() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        limit_size(case);
        let dense = case.matrix();
        let format = case.pick(FORMATS);
        let a = from_products(case, format, usize::MAX, |op, x| dense.under(op).times(x)).unwrap();
        dense.assert_is(&a, format);
    }
    for_all!(120, property);
}

#[test]
fn the_bound_on_the_orders_is_sharp() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        limit_size(case);
        let dense = case.matrix();
        let (lower, upper) = dense.compressed(Format::Sss).orders().unwrap();
        let order = lower.max(upper);
        let mut build =
            |bound| from_products(case, Format::CompactBruhat, bound, |op, x| dense.under(op).times(x));
        assert_eq!(build(order).unwrap().orders().unwrap(), (lower, upper));
        if order > 0 {
            assert_eq!(build(order - 1).unwrap_err().kind(), ErrorKind::Order);
        }
    }
    for_all!(32, property);
}

#[test]
fn products_that_fit_no_matrix_are_refused() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        limit_size(case);
        case.n += 2;
        let (k, n) = (case.k, case.n);
        let dense = case.matrix();
        let mut changed = dense.clone();
        let position = (case.below(n), case.below(n));
        changed[position] = k.add(&changed[position], &k.int(1));
        let wrong_transpose = |op: Op, x: &Dense<K>| [&dense, &changed][op as usize].under(op).times(x);
        let plus_in_first_row = |op: Op, x: &Dense<K>, term: &dyn Fn(usize) -> K::Value| {
            let mut y = dense.under(op).times(x);
            (0..x.cols).for_each(|j| y[(0, j)] = k.add(&y[(0, j)], &term(j)));
            y
        };
        let affine = |op, x: &Dense<K>| plus_in_first_row(op, x, &|_| k.int(1));
        let quadratic = |op, x: &Dense<K>| plus_in_first_row(op, x, &|j| k.mul(&x[(0, j)], &x[(1, j)]));
        for product in [&wrong_transpose as &dyn Fn(Op, &Dense<K>) -> Dense<K>, &affine, &quadratic] {
            let error = from_products(case, Format::CompactBruhat, usize::MAX, product).unwrap_err();
            assert!(
                error.kind() == ErrorKind::Value && error.to_string().contains("no one matrix"),
                "{error}"
            );
        }
    }
    for_all!(32, property);
}

/// The matrix that `a` applies, and the columns that it took.
fn rebuilt(a: &Matrix, seed: u64) -> (Matrix, usize) {
    let n = a.dim();
    let mut total = 0;
    let product = |op, columns, x: &[i64], y: &mut [i64]| {
        total += columns;
        a.apply(
            op,
            View::new(x, n, columns, columns).unwrap(),
            ViewMut::new(y, n, columns, columns).unwrap(),
        )
        .unwrap();
        ControlFlow::Continue(())
    };
    let copy =
        Matrix::from_blackbox(&a.field(), Format::CompactBruhat, n, usize::MAX, seed, product).unwrap();
    (copy, total)
}

#[test]
fn the_columns_follow_the_order() {
    for field in [Modulo(2).field(), Modulo(3).field(), Modulo(131071).field(), Q.field()] {
        for (seed, order) in [(0, 8), (1, 8), (2, 40)] {
            let n = if field == Field::rationals() { 200 } else { 1500 };
            let a = Matrix::random(&field, Format::CompactBruhat, n, (order, order), seed).unwrap();
            let (copy, columns) = rebuilt(&a, seed);
            assert!(copy.equals(&a).unwrap());
            assert!(columns <= 16 * order + 128, "{columns} columns for order {order} over {field}");
        }
    }
}

#[test]
fn a_callback_can_cancel() {
    let stop = |_, _, _: &[u64], _: &mut [u64]| ControlFlow::Break(());
    let error = Matrix::from_blackbox(&Modulo(7).field(), Format::Sss, 3, usize::MAX, 0, stop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
