//! Results over Q: closed forms, large entries, unlucky primes, and images in prime fields.

use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::ControlFlow;
use std::path::Path;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use qsmat::{ErrorKind, Field, Format, Matrix, Op, View, ViewMut, with_progress};

use crate::cases::{Case, FORMATS, Family, OPS};
use crate::oracle::{Arithmetic, Dense, Exact, Modulo, Q, written_value};
use crate::runner::{case_count, check};
use crate::solving::check_solve;

const CB: Format = Format::CompactBruhat;

/// The cases take the sizes in turn. The property also gets the number of its case.
fn for_each_case(count: usize, sizes: &[usize], entry_bits: u32, property: impl Fn(&mut Case<Exact>, usize)) {
    for seed in 0..case_count(count) {
        check(Q, sizes[seed % sizes.len()], seed, entry_bits, &|case| property(case, seed));
    }
}

fn det(a: &Matrix) -> RBig {
    written_value(Q, |out| a.det_into(out))
}

#[test]
fn closed_forms() {
    let rho = RBig::from_parts(IBig::from(-3), UBig::from(7u8));
    for (n, format) in [1, 2, 37, 150].into_iter().zip(FORMATS.into_iter().cycle()) {
        let det_of =
            |entry: &dyn Fn(usize, usize) -> RBig| det(&Dense::from_fn(Q, n, n, entry).compressed(format));
        let minimum = det_of(&|i, j| (i.min(j) + 1).into());
        assert_eq!(minimum, RBig::ONE);
        let second_difference = det_of(&|i, j| [2, -1, 0][i.abs_diff(j).min(2)].into());
        assert_eq!(second_difference, RBig::from(n + 1));
        let powers_of_rho = det_of(&|i, j| rho.pow(i.abs_diff(j) as _));
        assert_eq!(powers_of_rho, (RBig::ONE - rho.sqr()).pow((n - 1) as _));
    }
}

/// Entries that are near multiples of `factor`, so that sums and differences are large too.
fn stretched(case: &mut Case<Exact>, factor: &RBig) -> Dense<Exact> {
    let large = case.matrix();
    let small = case.of_family(Family::Banded);
    large.scaled(factor).plus(&small.scaled(&Q.int(case.pick([0, 1]))))
}

#[test]
fn large_entries() {
    for_each_case(40, &[3, 7, 12, 18], 20, |case, _| {
        let numerator = IBig::from(3).pow(case.below(120));
        let denominator = UBig::from(5u8).pow(case.pick([0, 30]));
        let factor = RBig::from_parts(numerator, denominator);
        let dense = stretched(case, &factor);
        let a = dense.compressed(case.pick(FORMATS));
        assert_eq!(a.rank().unwrap(), dense.rank());
        assert_eq!(det(&a), dense.determinant());
        check_solve(case, &dense);
    });
}

/// Integer bands have algorithms of their own, unless a minor vanishes or an entry is too large.
#[test]
fn bands_of_every_shape() {
    for_each_case(60, &[1, 9, 24, 40], 11, |case, seed| {
        let n = case.n;
        let kl = case.pick([0, 1, 3, 8]);
        let ku = case.pick([0, 2, 8, 33]);
        let bits = case.pick([1, 10, 10, 50, 51]);
        let mut entry = || Q.int(case.below(2 << bits) as i64 - (1 << bits));
        let mut dense =
            Dense::from_fn(Q, n, n, |i, j| if i <= j + kl && j <= i + ku { entry() } else { Q.int(0) });
        // Zero over Z, and zero modulo the first prime.
        dense[(0, 0)] = [Q.int(0), Q.int((1 << 48) - 59), dense[(0, 0)].clone()][seed % 3].clone();
        assert_eq!(det(&dense.compressed(Format::CompactBruhat)), dense.determinant());
        if n < 40 {
            check_solve(case, &dense);
        }
    });
}

/// The product of the primes that the library tries first.
fn first_primes(count: usize) -> RBig {
    let primes = (0..1u64 << 48).rev().filter(|&p| Field::prime(p).is_ok());
    primes.take(count).fold(RBig::ONE, |product, p| product * RBig::from(p))
}

/// Triangles of rank one without a zero, so that a handle keeps only the skeleton.
fn semiseparable(n: usize) -> Dense<Exact> {
    Dense::from_fn(Q, n, n, |i, j| match i.cmp(&j) {
        Ordering::Greater => RBig::from((1 + i % 7) * (2 + j % 3)),
        Ordering::Equal => RBig::from(50 + i),
        Ordering::Less => -RBig::from((1 + i % 4) * (1 + j % 5)),
    })
}

fn from_triples(dense: &Dense<Exact>) -> Matrix {
    let positions = dense.nonzeros();
    let values: Vec<String> = positions.iter().map(|&position| dense[position].to_string()).collect();
    let (rows, cols): (Vec<_>, Vec<_>) = positions.into_iter().unzip();
    Matrix::from_sparse(&Q.field(), CB, dense.rows, &rows, &cols, View::column(&values)).unwrap()
}

#[test]
fn first_primes_that_hide_a_pivot_or_divide_one_or_a_denominator() {
    const N: usize = 30;
    for (seed, count) in [1, 2, 5].into_iter().enumerate() {
        let product = first_primes(count);
        let mut hidden = semiseparable(N);
        hidden[(20, 7)] += &product;
        let mut divided = semiseparable(N);
        (0..N - 1).for_each(|j| divided[(N - 1, j)] *= &product);
        let mut fractional = semiseparable(N);
        (6..N).for_each(|i| fractional[(i, 5)] /= &product);
        // In a band, a block of rank two that has rank one modulo the primes.
        let mut band = Dense::from_fn(Q, N, N, |i, j| Q.int((i / 2 <= j / 2 + 1 && j <= i).into()));
        band[(10, 9)] += &product;

        for dense in [hidden, divided.transposed(), divided, fractional, band] {
            let a = dense.compressed(CB);
            dense.assert_is(&a, CB);
            dense.assert_is(&from_triples(&dense), CB);
            dense.assert_is(&Matrix::from_bytes(&a.to_bytes().unwrap()).unwrap(), CB);
            assert_eq!(det(&a), dense.determinant());
            check_solve(&mut Case::new(Q, N, seed, 4), &dense);

            let plain = semiseparable(N);
            let b = plain.compressed(CB);
            dense.plus(&plain.scaled(&Q.int(-1))).assert_is(&a.sub(&b).unwrap(), CB);
            dense.times(&plain).assert_is(&a.mul(&b).unwrap(), CB);
            assert!(Dense::expanded(Q, &a.inverse().unwrap()).times(&dense) == Dense::identity(Q, N));
        }
    }
}

/// Small integers are multiplied without big numbers, as long as no sum can overflow.
#[test]
fn products_by_machine_integers_of_every_size() {
    let band = Dense::from_fn(Q, 30, 30, |i, j| Q.int(if i.abs_diff(j) < 3 { 2 * i as i64 - 25 } else { 0 }));
    for dense in [semiseparable(30), band] {
        let a = dense.compressed(CB);
        for bits in 0..53 {
            let op = OPS[bits % 2];
            let t = [1, 3, 9][bits % 3];
            let x: Vec<i64> = (0..30 * t).map(|k| (1 << bits) - k as i64 % 3 * (bits as i64 % 5)).collect();
            let mut y = vec![0i64; 30 * t];
            a.apply(op, View::new(&x, 30, t, t).unwrap(), ViewMut::new(&mut y, 30, t, t).unwrap()).unwrap();
            let exact = |values: &[i64]| Dense::from_fn(Q, 30, t, |i, j| Q.int(values[i * t + j]));
            assert!(exact(&y) == dense.under(op).times(&exact(&x)), "{bits} bits");
        }
        let mut unsigned = [7u32; 30];
        let refusal = a.apply(Op::NoTrans, View::column(&[1.0; 30]), ViewMut::column(&mut unsigned));
        assert_eq!((refusal.unwrap_err().kind(), unsigned), (ErrorKind::Range, [7; 30]));
    }
}

fn tridiagonal(n: usize, entry: impl Fn(usize, usize) -> i64) -> Matrix {
    let bands: Vec<i64> = (0..3 * n).map(|k| entry(k / n, k % n)).collect();
    Matrix::from_band(&Q.field(), CB, 1, 1, View::new(&bands, 3, n, n).unwrap()).unwrap()
}

/// Each of these has a bound on its minors that is far above the truth, and would take thousands of primes.
#[test]
fn the_work_follows_the_result_and_not_the_bound() {
    let n = 4000;
    let reports = Cell::new(0);
    let observer = |stage, _| {
        reports.set(reports.get() + usize::from(matches!(stage, "determinant" | "rank" | "lift")));
        ControlFlow::Continue(())
    };
    with_progress(observer, || {
        let bidiagonal = tridiagonal(n, |band, _| [0, 1, 1 << 61][band]);
        assert_eq!(det(&bidiagonal), RBig::ONE);
        assert_eq!(det(&bidiagonal.transpose().unwrap()), RBig::ONE);

        let diagonal = tridiagonal(n, |band, j| if band == 1 { j as i64 + 1 } else { 0 });
        assert_eq!(diagonal.inverse().unwrap().entry::<String>(n - 1, n - 1).unwrap(), "1/4000");
        let green = tridiagonal(n, |band, _| [-1, 2, -1][band]).inverse().unwrap();
        assert_eq!(green.entry::<String>(n - 1, 1).unwrap(), "2/4001");
    });
    assert_eq!(reports.get(), 0);

    // The weighted Laplacian of ten paths, joined in one triangle by a column that changes no rank.
    let weight = |edge: usize| if edge.is_multiple_of(400) { 0 } else { 1 + edge as i64 % 1000 };
    let laplacian = tridiagonal(n, |band, j| [-weight(j), weight(j) + weight(j + 1), -weight(j + 1)][band]);
    let mixing = tridiagonal(n, |band, _| [1, 1, 0][band]);
    let mixed = mixing.mul(&laplacian).unwrap();
    for a in [laplacian, mixed.transpose().unwrap(), mixed] {
        let used_primes = Cell::new(false);
        let observer = |stage, _| {
            used_primes.set(used_primes.get() || stage == "rank");
            ControlFlow::Continue(())
        };
        assert_eq!(with_progress(observer, || a.rank()).unwrap(), n - 10);
        assert!(!used_primes.get());
    }
}

fn version(bytes: &[u8]) -> u8 {
    bytes[8]
}

/// Triangles of rank six, whose generator has far longer numbers than their entries.
fn swelling() -> Dense<Exact> {
    let factor = |i: usize, k: usize, salt: usize| {
        ((i * i + salt) * (k + 1) * (i + 3 * k + 1) * 7919 % 1_000_003) as i64 - 500_000
    };
    Dense::from_fn(Q, 48, 48, |i, j| {
        let salt = if i > j { 1 } else { 5 };
        let sum: i64 = (0..6).map(|k| factor(i, k, salt) * factor(j, k, salt + 1)).sum();
        RBig::from(sum) / RBig::from(1 + i % 2)
    })
}

#[test]
fn only_a_generator_that_swells_is_saved_as_a_skeleton() {
    let band = tridiagonal(50, |band, j| (band + j) as i64 + (1 << 60));
    assert_eq!(version(&band.to_bytes().unwrap()), 1);
    assert_eq!(version(&semiseparable(30).compressed(CB).to_bytes().unwrap()), 1);

    let dense = swelling();
    let a = dense.compressed(Format::Sss);
    let bytes = a.to_bytes().unwrap();
    assert_eq!(version(&bytes), 2);
    assert!(bytes.len() < 17 * 25 * 48, "{} bytes", bytes.len());
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/v2-sss-skeleton.qsm");
    dense.assert_is(&Matrix::load(&fixture).unwrap(), Format::Sss);
    assert!(bytes == std::fs::read(fixture).unwrap());
}

/// A checksum does not make a skeleton right: its rows and columns may disagree where they cross.
#[test]
fn a_saved_skeleton_is_validated() {
    let dense = swelling().block(0..9, 0..9).scaled(&first_primes(1)).plus(&semiseparable(9));
    let bytes = dense.compressed(CB).to_bytes().unwrap();
    assert_eq!(version(&bytes), 2);
    let mut contradictions = 0;
    for index in (20..bytes.len() - 4).step_by(7) {
        let mut forged = bytes[..bytes.len() - 4].to_vec();
        forged[index] ^= 1;
        forged.extend(crc32fast::hash(&forged).to_le_bytes());
        match Matrix::from_bytes(&forged) {
            Ok(a) => Dense::expanded(Q, &a).assert_is(&a, a.format()),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Parse);
                contradictions += usize::from(error.to_string().contains("skeleton of any matrix"));
            }
        }
    }
    assert!(contradictions > 10);
}

/// The primes that the library tries first, in the determinant, in every minor, or in denominators.
#[test]
fn unlucky_primes() {
    let product = first_primes(3);
    for_each_case(36, &[1, 4, 9, 20, 34], 4, |case, seed| {
        let n = case.n;
        let mut dense = case.matrix();
        let factor = if seed % 3 == 0 { RBig::ONE / &product } else { product.clone() };
        for _ in 0..case.pick([1, 2, 3 * n]) {
            let line = case.below(n);
            let by_row = seed % 2 == 0;
            (0..n).for_each(|j| dense[if by_row { (line, j) } else { (j, line) }] *= &factor);
        }
        let a = dense.compressed(Format::CompactBruhat);
        assert_eq!(a.rank().unwrap(), dense.rank());
        assert_eq!(det(&a), dense.determinant());
        check_solve(case, &dense);
    });
}

#[test]
fn a_singular_matrix_whose_generator_degenerates_modulo_the_first_primes() {
    let product = first_primes(3);
    let scale = |j: usize| if j < 16 { RBig::ONE } else { product.clone() };
    let dense = Dense::from_fn(Q, 32, 32, |i, j| match i.cmp(&j) {
        Ordering::Less => scale(j) * RBig::from((1 + i % 3) * (1 + j % 5)),
        Ordering::Equal if i > 0 => Q.int(7),
        _ => Q.int(0),
    });
    for (seed, dense) in [dense.transposed(), dense].iter().cycle().take(12).enumerate() {
        check_solve(&mut Case::new(Q, 32, seed, 4), dense);
    }
}

#[test]
fn a_system_that_is_consistent_only_modulo_the_first_primes() {
    let product = first_primes(3);
    let a = Dense::constant(Q, 2, 2, 1).compressed(Format::Sss);
    let b = ["1".to_owned(), (product + RBig::ONE).to_string()];
    assert_eq!(
        a.solve(Op::NoTrans, View::column(&b), ViewMut::column(&mut [0i64; 2])).unwrap_err().kind(),
        ErrorKind::Inconsistent
    );
}

/// A small prime often divides a denominator of the generator, even if it divides none of an entry.
#[test]
fn images_exist_unless_the_prime_divides_an_entrys_denominator() {
    for_each_case(90, &[2, 9, 20, 35], 4, |case, _| {
        let k = Modulo(case.pick([2, 3, 5, 7]));
        let format = case.pick(FORMATS);
        let n = case.n;
        let dense = case.matrix().scaled(&Q.int(case.pick([1, 36])));
        let image = dense.compressed(format).reduce(&k.field());
        let residue = |value: &IBig| k.int(i64::try_from(value % IBig::from(k.0)).unwrap());
        if dense.nonzeros().into_iter().any(|position| dense[position].denominator() % k.0 == 0) {
            let error = image.unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Value);
            assert!(error.to_string().contains("divides the denominator"));
        } else {
            let entry = |i, j| {
                let numerator = residue(dense[(i, j)].numerator());
                let denominator = residue(dense[(i, j)].denominator().as_ibig());
                k.mul(&numerator, &k.inverse(&denominator))
            };
            Dense::from_fn(k, n, n, entry).assert_is(&image.unwrap(), format);
        }
    });
}

#[test]
fn integers_reduce_to_the_prime_field_of_an_extension() {
    let a = tridiagonal(3, |band, j| [2, 5, -1][band] + j as i64);
    let image = a.reduce(&Field::extension(3, View::column(&[1u64, 0, 1])).unwrap()).unwrap();
    let mut codes = [9u64; 9];
    image.expand(ViewMut::new(&mut codes, 3, 3, 3).unwrap()).unwrap();
    assert_eq!(codes, [2, 0, 0, 2, 0, 1, 0, 0, 1]);
}

#[test]
fn machine_outputs_hold_the_result_or_nothing() {
    let values = ["-5", "4294967296", "1/2"].map(String::from);
    let band = View::column(&values).transposed();
    let a = Matrix::from_band(&Field::rationals(), CB, 0, 0, band).unwrap();
    let mut wide = [7i64; 4];
    let mut narrow = [7i32; 4];
    a.expand_block(0, 0, ViewMut::new(&mut wide, 2, 2, 2).unwrap()).unwrap();
    let too_large = a.expand_block(0, 0, ViewMut::new(&mut narrow, 2, 2, 2).unwrap()).unwrap_err();
    let fraction = a.diagonal(ViewMut::column(&mut wide[..3])).unwrap_err();
    assert_eq!((wide, narrow), ([-5, 0, 0, 1 << 32], [7; 4]));
    assert_eq!((too_large.kind(), fraction.kind()), (ErrorKind::Range, ErrorKind::Range));
    assert_eq!(too_large.to_string(), "out[1][1]: a 32-bit integer cannot hold 4294967296");
    assert_eq!(fraction.to_string(), "out[2][0]: a 64-bit integer cannot hold 1/2");
}
