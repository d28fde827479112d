//! Arithmetic in every format and across formats, with minimal results.

mod pieces;

use qsmat::{ErrorKind, Field, Format, Matrix};

use crate::cases::{Case, FORMATS, PARTS, for_all};
use crate::oracle::{Arithmetic, Dense};

#[test]
fn sums_differences_and_products() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let x = case.matrix();
        let y = case.matrix();
        let sum = x.plus(&y);
        let difference = x.plus(&y.scaled(&case.k.int(-1)));
        let product = x.times(&y);
        let format = case.pick(FORMATS);
        let a = x.compressed(format);
        let b = y.compressed(case.pick(FORMATS));
        sum.assert_is(&a.add(&b).unwrap(), format);
        difference.assert_is(&a.sub(&b).unwrap(), format);
        product.assert_is(&a.mul(&b).unwrap(), format);
        Dense::constant(case.k, case.n, case.n, 0).assert_is(&a.sub(&a).unwrap(), format);
        assert_eq!(a.equals(&b).unwrap(), x == y);
    }
    for_all!(300, property);
}

#[test]
fn transposes_multiples_and_shifts() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let k = case.k;
        let n = case.n;
        let dense = case.matrix();
        let format = case.pick(FORMATS);
        let a = dense.compressed(format);
        let alpha = case.dense(1, 1);
        let d = case.dense(n, 1);
        dense.transposed().assert_is(&a.transpose().unwrap(), format);

        let multiple = dense.scaled(&alpha[(0, 0)]);
        multiple.assert_is(&a.scale(alpha.wired().view()).unwrap(), format);

        let shift = Dense::identity(k, n).scaled(&alpha[(0, 0)]);
        dense.plus(&shift).assert_is(&a.add_identity(alpha.wired().view()).unwrap(), format);
        dense.plus(&d.as_diagonal()).assert_is(&a.add_diagonal(d.wired().view()).unwrap(), format);
    }
    for_all!(160, property);
}

#[test]
fn inverses_exist_unless_the_determinant_vanishes() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let dense = case.matrix();
        let identity = Dense::identity(case.k, case.n);
        let singular = dense.rank() < case.n;
        for format in FORMATS {
            let a = dense.compressed(format);
            if singular {
                assert_eq!(a.inverse().unwrap_err().kind(), ErrorKind::Singular);
                continue;
            }
            let inverse = a.inverse().unwrap();
            assert!(dense.times(&Dense::expanded(case.k, &inverse)) == identity);
            for part in PARTS {
                assert_eq!(inverse.cut_ranks(part).unwrap(), a.cut_ranks(part).unwrap());
            }
            identity.assert_is(&a.mul(&inverse).unwrap(), format);
        }
    }
    for_all!(240, property);
}

#[test]
fn one_changed_entry_breaks_equality() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        case.n += 1;
        let mut dense = case.matrix();
        let position = (case.below(case.n), case.below(case.n));
        let a = dense.compressed(case.pick(FORMATS));
        dense[position] = case.k.add(&dense[position], &case.k.int(1));
        assert!(!a.equals(&dense.compressed(case.pick(FORMATS))).unwrap());
    }
    for_all!(80, property);
}

#[test]
fn operands_must_share_field_and_size() {
    let random = |field: Field, n| Matrix::random(&field, Format::CompactBruhat, n, (1, 1), 0).unwrap();
    let a = random(Field::prime(7).unwrap(), 4);
    for (b, kind, message) in [
        (
            random(Field::prime(11).unwrap(), 4),
            ErrorKind::Field,
            "the operands are over different fields: GF(7) and GF(11)",
        ),
        (
            random(Field::rationals(), 4),
            ErrorKind::Field,
            "the operands are over different fields: GF(7) and Q",
        ),
        (
            random(Field::prime(7).unwrap(), 5),
            ErrorKind::Dimension,
            "the operands have different dimensions: 4 and 5",
        ),
    ] {
        for error in [
            a.add(&b).unwrap_err(),
            a.sub(&b).unwrap_err(),
            a.mul(&b).unwrap_err(),
            a.equals(&b).unwrap_err(),
        ] {
            assert_eq!((error.kind(), error.to_string().as_str()), (kind, message));
        }
    }
}
