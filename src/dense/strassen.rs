//! Winograd's form of Strassen's product: seven products of half the size in place of eight.
//!
//! It trades an eighth of the multiplications for passes over memory, so it pays only where a multiplication is dear.
//! With the quarters of A, B and C numbered by row and column:
//!
//! ```text
//! S1 = A21 + A22    S2 = S1 - A11    S3 = A11 - A21    S4 = A12 - S2
//! T1 = B12 - B11    T2 = B22 - T1    T3 = B22 - B12    T4 = T2 - B21
//!
//! U1 = A11 B11      U2 = U1 + S2 T2      U3 = U2 + S3 T3
//! C11 = U1 + A12 B21      C12 = U2 + S1 T1 + S4 B22
//! C21 = U3 - A22 T4       C22 = U3 + S1 T1
//! ```

use super::{Layout, Mat};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::kernel::Update;
use crate::arithmetic::strided::{MatMut, MatRef};

/// Updates its first matrix by the product of the other two.
pub(super) type Product<F, E> = fn(&F, MatMut<'_, E>, Update, MatRef<'_, E>, MatRef<'_, E>) -> Result<()>;

/// Updates `c` by `a b`, with `smaller` for the products of the parts. An odd last row, column or inner index is done apart.
#[inline(never)]
pub(super) fn strassen_product<F: Field>(
    field: &F,
    smaller: Product<F, F::Elem>,
    mut c: MatMut<'_, F::Elem>,
    mut update: Update,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<()> {
    if update == Update::Set {
        c.view_mut().set_zero();
        update = Update::Add;
    }
    let rows = a.rows() / 2 * 2;
    let inner = a.cols() / 2 * 2;
    let cols = b.cols() / 2 * 2;
    let (top, last_row) = c.split_rows(rows);
    let (mut even, last_col) = top.split_cols(cols);
    smaller(field, last_row, update, a.block(rows.., ..), b)?;
    smaller(field, last_col, update, a.block(..rows, ..), b.block(.., cols..))?;
    smaller(field, even.view_mut(), update, a.block(..rows, inner..), b.block(inner.., ..cols))?;
    even_product(field, smaller, even, update, a.block(..rows, ..inner), b.block(..inner, ..cols))
}

/// Every dimension is even, and the update adds or subtracts.
fn even_product<F: Field>(
    field: &F,
    smaller: Product<F, F::Elem>,
    c: MatMut<'_, F::Elem>,
    update: Update,
    a: MatRef<'_, F::Elem>,
    b: MatRef<'_, F::Elem>,
) -> Result<()> {
    let minus = |x: &F::Elem, y: &F::Elem| field.add(x, &field.neg(y));
    let opposite_update = if update == Update::Add { Update::Sub } else { Update::Add };
    let update_by = |target: MatMut<'_, F::Elem>, term: &Mat<F::Elem>| match update {
        Update::Sub => target.zip_with(term.view(), |entry, value| *entry = minus(entry, value)),
        _ => target.zip_with(term.view(), |entry, value| *entry = field.add(entry, value)),
    };
    let subtract = |target: &mut Mat<F::Elem>, term: MatRef<'_, F::Elem>| {
        target.view_mut().zip_with(term, |entry, value| *entry = minus(entry, value));
    };
    let subtract_from = |target: &mut Mat<F::Elem>, term: MatRef<'_, F::Elem>| {
        target.view_mut().zip_with(term, |entry, value| *entry = minus(value, entry));
    };

    let [a11, a12, a21, a22] = quarters(a);
    let [b11, b12, b21, b22] = quarters(b);
    let (top, bottom) = c.split_rows(a11.rows());
    let (mut c11, mut c12) = top.split_cols(b11.cols());
    let (mut c21, mut c22) = bottom.split_cols(b11.cols());
    let mut s = Mat::copy_in(Layout::of(a), a21)?;
    let mut t = Mat::copy_in(Layout::of(b), b12)?;
    let mut u = Mat::zeros_in(Layout::of(c11.view()), a11.rows(), b11.cols())?;

    // S1 T1.
    s.view_mut().zip_with(a22, |entry, value| *entry = field.add(entry, value));
    subtract(&mut t, b11);
    smaller(field, u.view_mut(), Update::Set, s.view(), t.view())?;
    update_by(c12.view_mut(), &u);
    update_by(c22.view_mut(), &u);

    // U1, which completes C11.
    smaller(field, u.view_mut(), Update::Set, a11, b11)?;
    update_by(c11.view_mut(), &u);
    smaller(field, c11, update, a12, b21)?;

    // U2 and S4, which complete C12, and T4.
    subtract(&mut s, a11);
    subtract_from(&mut t, b22);
    smaller(field, u.view_mut(), Update::Add, s.view(), t.view())?;
    update_by(c12.view_mut(), &u);
    subtract_from(&mut s, a12);
    smaller(field, c12, update, s.view(), b22)?;
    subtract(&mut t, b21);
    smaller(field, c21.view_mut(), opposite_update, a22, t.view())?;

    // U3, which completes the rest.
    s.view_mut().copy_from(a11);
    subtract(&mut s, a21);
    t.view_mut().copy_from(b22);
    subtract(&mut t, b12);
    smaller(field, u.view_mut(), Update::Add, s.view(), t.view())?;
    update_by(c21, &u);
    update_by(c22, &u);
    Ok(())
}

/// By rows.
fn quarters<E>(a: MatRef<'_, E>) -> [MatRef<'_, E>; 4] {
    let (top, bottom) = a.split_rows(a.rows() / 2);
    let (top_left, top_right) = top.split_cols(a.cols() / 2);
    let (bottom_left, bottom_right) = bottom.split_cols(a.cols() / 2);
    [top_left, top_right, bottom_left, bottom_right]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::field::WordPrime;
    use crate::arithmetic::kernel::Isa;
    use crate::runtime::random::Random;

    fn down_to_a_few_rows(
        field: &WordPrime<u64>,
        c: MatMut<'_, u64>,
        update: Update,
        a: MatRef<'_, u64>,
        b: MatRef<'_, u64>,
    ) -> Result<()> {
        if a.rows().min(a.cols()).min(b.cols()) >= 12 {
            return strassen_product(field, down_to_a_few_rows, c, update, a, b);
        }
        field.product(c, update, a, b);
        Ok(())
    }

    #[test]
    fn agrees_with_the_kernel_on_every_shape_and_update() {
        let field = WordPrime::<u64>::new(u64::MAX - 58, Isa::selected());
        let mut random = Random::new(1);
        for case in 0..48 {
            let [m, k, n] = [(); 3].map(|()| 12 + random.below(40) as usize);
            let mut draw = |rows: usize, cols: usize| {
                let layout = [Layout::Rows, Layout::Columns][random.below(2) as usize];
                let mut matrix = Mat::zeros_in(layout, rows, cols).unwrap();
                matrix.view_mut().for_each(|entry| *entry = field.random(&mut random));
                matrix
            };
            let a = draw(m, k);
            let b = draw(k, n);
            let mut c = draw(m, n);
            let mut expected = c.try_clone().unwrap();
            let update = [Update::Set, Update::Add, Update::Sub][case % 3];
            field.product(expected.view_mut(), update, a.view(), b.view());
            down_to_a_few_rows(&field, c.view_mut(), update, a.view(), b.view()).unwrap();
            assert!(c.view().entries().eq(expected.view().entries()), "{m} x {k} x {n}, {update:?}");
        }
    }
}
