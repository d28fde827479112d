//! Results over Q: closed forms, large entries, unlucky primes, and images in prime fields.

use std::cmp::Ordering;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use qsmat::{ErrorKind, Field, Format, Matrix, Op, View, ViewMut};

use crate::cases::{Case, FORMATS, Family};
use crate::oracle::{Arithmetic, Dense, Exact, Modulo, Q};
use crate::solving::check_solve;

fn det(a: &Matrix) -> RBig {
    Dense::written(Q, 1, 1, |out| a.det_into(out))[(0, 0)].clone()
}

#[test]
fn closed_forms() {
    let rho = RBig::from_parts(IBig::from(-3), UBig::from(7u8));
    for (n, format) in [1, 2, 37, 150].into_iter().zip(FORMATS.into_iter().cycle()) {
        let of =
            |entry: &dyn Fn(usize, usize) -> RBig| det(&Dense::from_fn(Q, n, n, entry).compressed(format));
        assert_eq!(of(&|i, j| (i.min(j) + 1).into()), RBig::ONE);
        assert_eq!(of(&|i, j| [2, -1, 0][i.abs_diff(j).min(2)].into()), RBig::from(n + 1));
        assert_eq!(of(&|i, j| rho.pow(i.abs_diff(j) as _)), (RBig::ONE - rho.sqr()).pow((n - 1) as _));
    }
}

/// Entries that are near multiples of `factor`, so that sums and differences are large too.
fn stretched(case: &mut Case<Exact>, factor: &RBig) -> Dense<Exact> {
    let (large, small) = (case.matrix(), case.of_family(Family::Banded));
    large.scaled(factor).plus(&small.scaled(&Q.int(case.pick([0, 1]))))
}

#[test]
fn large_entries() {
    for seed in 0..40 {
        let mut case = Case::new(Q, [3, 7, 12, 18][seed % 4], seed, 20);
        let factor =
            RBig::from_parts(IBig::from(3).pow(case.below(120)), UBig::from(5u8).pow(case.pick([0, 30])));
        let dense = stretched(&mut case, &factor);
        let a = dense.compressed(case.pick(FORMATS));
        assert_eq!((a.rank().unwrap(), det(&a)), (dense.rank(), dense.determinant()));
        check_solve(&mut case, &dense);
    }
}

/// Integer bands take ways of their own, unless a minor vanishes or an entry is too large.
#[test]
fn bands_of_every_shape() {
    for seed in 0..60 {
        let mut case = Case::new(Q, [1, 9, 24, 40][seed % 4], seed, 11);
        let (n, kl, ku, bits) =
            (case.n, case.pick([0, 1, 3, 8]), case.pick([0, 2, 8, 33]), case.pick([1, 10, 10, 50, 51]));
        let mut entry = || Q.int(case.below(2 << bits) as i64 - (1 << bits));
        let mut dense =
            Dense::from_fn(Q, n, n, |i, j| if i <= j + kl && j <= i + ku { entry() } else { Q.int(0) });
        // Zero over Z, and zero modulo the first prime that is given a lane.
        dense[(0, 0)] = [Q.int(0), Q.int((1 << 23) - 15), dense[(0, 0)].clone()][seed % 3].clone();
        assert_eq!(det(&dense.compressed(Format::CompactBruhat)), dense.determinant());
        if n < 40 {
            check_solve(&mut case, &dense);
        }
    }
}

/// The primes that the library tries first, in the determinant, in every minor, or in denominators.
#[test]
fn unlucky_primes() {
    let first_primes = (0..1u64 << 48).rev().filter(|&p| Field::prime(p).is_ok()).take(3);
    let product = first_primes.fold(RBig::ONE, |product, p| product * RBig::from(p));
    for seed in 0..36 {
        let mut case = Case::new(Q, [1, 4, 9, 20, 34][seed % 5], seed, 4);
        let (n, mut dense) = (case.n, case.matrix());
        let factor = if seed % 3 == 0 { RBig::ONE / &product } else { product.clone() };
        for _ in 0..case.pick([1, 2, 3 * n]) {
            let (line, by_row) = (case.below(n), seed % 2 == 0);
            (0..n).for_each(|j| dense[if by_row { (line, j) } else { (j, line) }] *= &factor);
        }
        let a = dense.compressed(Format::CompactBruhat);
        assert_eq!((a.rank().unwrap(), det(&a)), (dense.rank(), dense.determinant()));
        check_solve(&mut case, &dense);
    }
    // The generator degenerates modulo the first primes, in a singular matrix.
    let scale = |j: usize| if j < 16 { RBig::ONE } else { product.clone() };
    let dense = Dense::from_fn(Q, 32, 32, |i, j| match i.cmp(&j) {
        Ordering::Less => scale(j) * RBig::from((1 + i % 3) * (1 + j % 5)),
        Ordering::Equal if i > 0 => Q.int(7),
        _ => Q.int(0),
    });
    for (seed, dense) in [dense.transposed(), dense].iter().cycle().take(12).enumerate() {
        check_solve(&mut Case::new(Q, 32, seed, 4), dense);
    }
    // Consistent modulo the first primes, and not over Q.
    let a = Dense::constant(Q, 2, 2, 1).compressed(Format::Sss);
    let b = ["1".to_owned(), (product + RBig::ONE).to_string()];
    assert_eq!(
        a.solve(Op::NoTrans, View::column(&b), ViewMut::column(&mut [0i64; 2])).unwrap_err().kind(),
        ErrorKind::Inconsistent
    );
}

/// Small primes are all over the generators' denominators, whether or not they are in the entries'.
#[test]
fn images_exist_unless_the_prime_divides_an_entrys_denominator() {
    for seed in 0..90 {
        let mut case = Case::new(Q, [2, 9, 20, 35][seed % 4], seed, 4);
        let (k, format, n) = (Modulo(case.pick([2, 3, 5, 7])), case.pick(FORMATS), case.n);
        let dense = case.matrix().scaled(&Q.int(case.pick([1, 36])));
        let image = dense.compressed(format).reduce(&k.field());
        let residue = |value: &IBig| k.int(i64::try_from(value % IBig::from(k.0)).unwrap());
        if dense.nonzeros().into_iter().any(|position| dense[position].denominator() % k.0 == 0) {
            let error = image.unwrap_err();
            assert!(
                error.kind() == ErrorKind::Value && error.to_string().contains("divides the denominator")
            );
        } else {
            let entry = |i, j| {
                k.mul(
                    &residue(dense[(i, j)].numerator()),
                    &k.inverse(&residue(dense[(i, j)].denominator().as_ibig())),
                )
            };
            Dense::from_fn(k, n, n, entry).assert_is(&image.unwrap(), format);
        }
    }
}

#[test]
fn machine_outputs_hold_the_result_or_nothing() {
    let values = ["-5", "4294967296", "1/2"].map(String::from);
    let a = Matrix::from_band(
        &Field::rationals(),
        Format::CompactBruhat,
        0,
        0,
        View::column(&values).transposed(),
    )
    .unwrap();
    let (mut wide, mut narrow) = ([7i64; 4], [7i32; 4]);
    a.expand_block(0, 0, ViewMut::new(&mut wide, 2, 2, 2).unwrap()).unwrap();
    let too_large = a.expand_block(0, 0, ViewMut::new(&mut narrow, 2, 2, 2).unwrap()).unwrap_err();
    let fraction = a.diagonal(ViewMut::column(&mut wide[..3])).unwrap_err();
    assert_eq!((wide, narrow), ([-5, 0, 0, 1 << 32], [7; 4]));
    assert_eq!((too_large.kind(), fraction.kind()), (ErrorKind::Range, ErrorKind::Range));
    assert_eq!(too_large.to_string(), "out[1][1]: a 32-bit integer cannot hold 4294967296");
    assert_eq!(fraction.to_string(), "out[2][0]: a 64-bit integer cannot hold 1/2");
}
