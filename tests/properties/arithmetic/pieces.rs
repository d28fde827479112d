//! Submatrices, Schur complements, direct sums, and the way into an extension field.

use qsmat::{ErrorKind, Field, Format, Matrix, View};

use crate::cases::{Case, FORMATS, SIZES, for_all};
use crate::oracle::{Arithmetic, Dense, Modulo};

/// All the indices, none, a range, or a sparse or a dense choice.
fn some_indices<K: Arithmetic>(case: &mut Case<K>) -> Vec<usize> {
    let n = case.n;
    let start = case.pick([0, 1]) * case.below(n + 1);
    let end = n - case.pick([0, 1]) * case.below(n - start + 1);
    let eighths = case.pick([0, 1, 4, 4, 7, 8, 8]);
    (start..end).filter(|_| case.below(8) < eighths).collect()
}

fn selected<K: Arithmetic>(k: K, a: &Dense<K>, rows: &[usize], cols: &[usize]) -> Dense<K> {
    Dense::from_fn(k, rows.len(), cols.len(), |i, j| a[(rows[i], cols[j])].clone())
}

/// A matrix as it is built, or as a product or an inverse leaves it, since each has transitions of its own kind.
fn operand<K: Arithmetic>(case: &mut Case<K>, format: Format) -> (Dense<K>, Matrix) {
    let dense = case.matrix();
    let a = dense.compressed(format);
    match case.below(4) {
        0 => {
            let other = case.matrix();
            (dense.times(&other), a.mul(&other.compressed(format)).unwrap())
        }
        1 if dense.rank() == case.n && case.entry_bits == 64 => {
            let inverse = a.inverse().unwrap();
            (Dense::expanded(case.k, &inverse), inverse)
        }
        _ => (dense, a),
    }
}

/// Also as an operand, beside a matrix with the usual blocks.
fn assert_piece<K: Arithmetic>(expected: &Dense<K>, piece: &Matrix, format: Format) {
    expected.assert_is(piece, format);
    let fresh = expected.compressed(Format::CompactBruhat);
    expected.plus(expected).assert_is(&piece.add(&fresh).unwrap(), format);
}

#[test]
fn submatrices() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let format = [Format::CompactBruhat, case.pick(FORMATS)][case.below(2)];
        let (dense, a) = operand(case, format);
        let kept = some_indices(case);
        assert_piece(&selected(case.k, &dense, &kept, &kept), &a.submatrix(&kept).unwrap(), format);
    }
    for_all!(300, property);
}

/// Eliminates the indices `others` one at a time, with any pivot among them. `None` if there is none.
fn eliminated<K: Arithmetic>(k: K, mut a: Dense<K>, n: usize, others: &[usize]) -> Option<Dense<K>> {
    let mut unused = others.to_vec();
    for &col in others {
        let row = unused.remove(unused.iter().position(|&row| a[(row, col)] != k.int(0))?);
        let minus_inverse = k.mul(&k.int(-1), &k.inverse(&a[(row, col)]));
        for i in (0..n).filter(|&i| i != row) {
            let factor = k.mul(&a[(i, col)], &minus_inverse);
            (0..n).for_each(|j| a[(i, j)] = k.add(&a[(i, j)], &k.mul(&factor, &a[(row, j)])));
        }
    }
    Some(a)
}

#[test]
fn schur_complements_exist_unless_the_other_indices_are_singular() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let format = case.pick(FORMATS);
        let (dense, a) = operand(case, format);
        let kept = some_indices(case);
        let others: Vec<usize> = (0..case.n).filter(|index| !kept.contains(index)).collect();
        match eliminated(case.k, dense, case.n, &others) {
            Some(rest) => {
                assert_piece(
                    &selected(case.k, &rest, &kept, &kept),
                    &a.schur_complement(&kept).unwrap(),
                    format,
                );
            }
            None => assert_eq!(a.schur_complement(&kept).unwrap_err().kind(), ErrorKind::Singular),
        }
    }
    for_all!(300, property);
}

#[test]
fn direct_sums() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let most = case.n;
        let mut terms = Vec::new();
        for _ in 0..=case.below(4) {
            case.n = case.pick(SIZES).min(most).min(65);
            let format = [Format::CompactBruhat, case.pick(FORMATS)][case.below(2)];
            terms.push(operand(case, format));
        }
        let n = terms.iter().map(|(_, a)| a.dim()).sum();
        let mut expected = Dense::constant(case.k, n, n, 0);
        let mut start = 0;
        for (dense, a) in &terms {
            dense
                .nonzeros()
                .into_iter()
                .for_each(|(i, j)| expected[(start + i, start + j)] = dense[(i, j)].clone());
            start += a.dim();
        }
        let blocks: Vec<&Matrix> = terms.iter().map(|(_, a)| a).collect();
        assert_piece(&expected, &Matrix::block_diagonal(&blocks).unwrap(), blocks[0].format());
    }
    for_all!(120, property);
}

#[test]
fn pieces_of_bands() {
    let k = Modulo(251);
    let mut case = Case::new(k, 0, 0, 64);
    let mut band = |n: usize, kl: usize, ku: usize| {
        let diagonals = case.dense(kl + ku + 1, n).wired();
        let a = Matrix::from_band(&k.field(), Format::CompactBruhat, kl, ku, diagonals.view()).unwrap();
        (Dense::expanded(k, &a), a)
    };
    let (dense, a) = band(90, 5, 2);
    for step in [1, 2, 3, 7] {
        let kept: Vec<usize> = (4..90).filter(|index| step == 1 || index % step != 0).collect();
        assert_piece(&selected(k, &dense, &kept, &kept), &a.submatrix(&kept).unwrap(), Format::CompactBruhat);
    }
    // The last is so much wider that the sum is no band.
    for (other, b) in [band(3, 1, 2), band(40, 2, 4), band(30, 20, 25)] {
        let n = 90 + b.dim();
        let expected = Dense::from_fn(k, n, n, |i, j| match (i.checked_sub(90), j.checked_sub(90)) {
            (None, None) => dense[(i, j)],
            (Some(i), Some(j)) => other[(i, j)],
            _ => 0,
        });
        assert_piece(&expected, &Matrix::block_diagonal(&[&a, &b]).unwrap(), Format::CompactBruhat);
    }
}

#[test]
fn bad_indices_are_named() {
    let a = Matrix::random(&Modulo(7).field(), Format::CompactBruhat, 5, (1, 1), 0).unwrap();
    for (indices, kind, message) in [
        (&[0, 2, 2][..], ErrorKind::Argument, "indices[1] and indices[2] are both 2: they must increase"),
        (&[3, 1], ErrorKind::Argument, "indices[0] is 3 and indices[1] is 1: they must increase"),
        (&[0, 5], ErrorKind::Dimension, "indices[1] is 5, outside a matrix of dimension 5"),
    ] {
        for error in [a.submatrix(indices).unwrap_err(), a.schur_complement(indices).unwrap_err()] {
            assert_eq!((error.kind(), error.to_string().as_str()), (kind, message));
        }
    }
    let b = Matrix::random(&Modulo(11).field(), Format::CompactBruhat, 5, (1, 1), 0).unwrap();
    assert_eq!(Matrix::block_diagonal(&[&a, &b]).unwrap_err().kind(), ErrorKind::Field);
    assert_eq!(Matrix::block_diagonal(&[]).unwrap_err().kind(), ErrorKind::Argument);
}

/// The code of a constant is its residue, so the entries read the same in both fields.
#[test]
fn a_prime_field_goes_into_its_extensions() {
    for (p, polynomial) in [(2, &[1u64, 1, 0, 1][..]), (251, &[1, 0, 1]), (131071, &[1, 0, 1])] {
        let k = Modulo(p);
        let extension = Field::extension(p, View::column(polynomial)).unwrap();
        for (seed, format) in FORMATS.into_iter().enumerate() {
            let dense = Case::new(k, 50, seed, 64).matrix();
            let a = dense.compressed(format);
            dense.assert_is(&a.reduce(&k.field()).unwrap(), format);

            let image = a.reduce(&extension).unwrap();
            assert!(image.field() == extension && image.format() == format);
            assert!(
                image.equals(&Matrix::from_dense(&extension, format, dense.wired().view()).unwrap()).unwrap()
            );
            for refused in
                [image.reduce(&k.field()), a.reduce(&Modulo(7).field()), a.reduce(&Field::rationals())]
            {
                assert_eq!(refused.unwrap_err().kind(), ErrorKind::Field);
            }
        }
    }
}
