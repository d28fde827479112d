//! Text and binary files, there and back, and damaged.

use std::path::{Path, PathBuf};

use qsmat::{ErrorKind, Field, Format, Matrix, TextFormat, View};

use crate::cases::{Case, FORMATS, for_all};
use crate::oracle::{Arithmetic, Dense, Exact, Modulo, Q};

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-{}", std::process::id()))
}

#[test]
fn text_files_read_back() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let dense = case.matrix();
        let format = case.pick(FORMATS);
        let path = scratch("text");
        let a = dense.compressed(case.pick(FORMATS));
        a.write_text(case.pick([TextFormat::MatrixMarket, TextFormat::Sms]), &path).unwrap();
        dense.assert_is(&Matrix::read_text(&case.k.field(), format, &path).unwrap(), format);
        std::fs::remove_file(path).unwrap();
    }
    for_all!(64, property);
}

/// The corners stretch an interval over the whole matrix, whose 10^10 positions must not be visited.
#[test]
fn a_large_cyclic_matrix_is_written_by_its_entries() {
    let n = 100_000;
    let field = Modulo(131071).field();
    let path = scratch("cyclic");
    let (rows, cols): (Vec<_>, Vec<_>) = (0..n).flat_map(|i| [(i, (i + 1) % n), ((i + 1) % n, i)]).unzip();
    let a =
        Matrix::from_sparse(&field, Format::CompactBruhat, n, &rows, &cols, View::column(&vec![3u32; 2 * n]))
            .unwrap();
    a.write_text(TextFormat::Sms, &path).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap().lines().count(), 2 * n + 2);
    assert!(Matrix::read_text(&field, Format::CompactBruhat, &path).unwrap().equals(&a).unwrap());
    std::fs::remove_file(path).unwrap();
}

#[test]
fn a_dense_file_of_decimals_is_exact_in_every_field() {
    let path = scratch("dense");
    std::fs::write(&path, "2 2\n-1.25e1 1/3\n0 100000000000000000000\n").unwrap();
    let read = |field: Field| Matrix::read_text(&field, Format::CompactBruhat, &path);
    let exact = Dense::from_fn(Q, 2, 2, |i, j| {
        [["-25/2", "1/3"], ["0", "100000000000000000000"]][i][j].parse().unwrap()
    });
    exact.assert_is(&read(Q.field()).unwrap(), Format::CompactBruhat);
    Dense::from_fn(Modulo(7), 2, 2, |i, j| [[5, 5], [0, 2]][i][j])
        .assert_is(&read(Modulo(7).field()).unwrap(), Format::CompactBruhat);
    assert_eq!(
        read(Modulo(3).field()).unwrap_err().to_string(),
        "line 2: the denominator of 1/3 is zero in GF(3)"
    );
    std::fs::remove_file(path).unwrap();
}

#[test]
fn saved_matrices_load_and_equal_ones_give_equal_bytes() {
    fn property<K: Arithmetic>(case: &mut Case<K>) {
        let dense = case.matrix();
        let format = case.pick(FORMATS);
        let bytes = dense.compressed(format).to_bytes().unwrap();
        dense.assert_is(&Matrix::from_bytes(&bytes).unwrap(), format);
        let same = dense.transposed().compressed(format).transpose().unwrap();
        assert!(same.to_bytes().unwrap() == bytes);
    }
    for_all!(100, property);
}

/// Every later release must open these. Never write them again: a new version adds files of its own.
#[test]
fn files_of_version_1_open() {
    fn check<K: Arithmetic>(name: &str, k: K, format: Format) {
        let entry = |i: usize, j: usize| match (i as i64, j as i64) {
            (i, j) if i > j => k.int((i + 2) * (j - 3) + i64::from(i < j + 3)),
            (i, j) => k.mul(&k.int(if j < i + 5 { i * i - j } else { 0 }), &k.inverse(&k.int(3))),
        };
        let dense = Dense::from_fn(k, 40, 40, entry);
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name);
        dense.assert_is(&Matrix::load(path).unwrap(), format);
    }
    check("v1-rrr-gf2.qsm", Modulo(2), Format::Rrr);
    check("v1-cb-17-bits.qsm", Modulo(131071), Format::CompactBruhat);
    check("v1-sss-64-bits.qsm", Modulo(u64::MAX - 58), Format::Sss);
    check("v1-hss-17-bits.qsm", Modulo(131071), Format::Hss);
    check("v1-cb-89-bits.qsm", Exact(Some(89)), Format::CompactBruhat);
    check("v1-cb-rational.qsm", Q, Format::CompactBruhat);
}

fn refusal(bytes: &[u8]) -> String {
    let error = Matrix::from_bytes(bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Parse, "{error}");
    error.to_string()
}

#[test]
fn damaged_cut_and_newer_files_are_refused_with_the_cause() {
    let bytes = Matrix::random(&Modulo(251).field(), Format::Sss, 12, (2, 1), 0).unwrap().to_bytes().unwrap();
    let changed =
        |index: usize, mask: u8| [&bytes[..index], &[bytes[index] ^ mask], &bytes[index + 1..]].concat();
    assert!((0..bytes.len()).all(|len| refusal(&bytes[..len]).contains("cut short")));
    assert!((20..bytes.len()).all(|index| refusal(&changed(index, 16)).contains("checksum")));
    assert!(refusal(&changed(1, 1)).contains("not a saved qsmat matrix"));
    assert!(refusal(&changed(8, 8)).contains("format version 9, which is newer"));
    assert!(refusal(&[&bytes[..], &[0]].concat()).contains("goes on past"));
}

/// A checksum does not make contents right. What loads anyway must be a sound matrix.
#[test]
fn contents_are_validated_behind_a_right_checksum() {
    fn check<K: Arithmetic>(k: K) {
        let bytes =
            Matrix::random(&k.field(), Format::CompactBruhat, 7, (2, 2), 0).unwrap().to_bytes().unwrap();
        let mut refused = 0;
        for (index, mask) in (20..bytes.len() - 4).flat_map(|index| [1, 2, 0x80].map(|mask| (index, mask))) {
            let mut forged = bytes[..bytes.len() - 4].to_vec();
            forged[index] ^= mask;
            forged.extend(crc32fast::hash(&forged).to_le_bytes());
            match Matrix::from_bytes(&forged) {
                Ok(a) if a.field() == k.field() => Dense::expanded(k, &a).assert_is(&a, a.format()),
                Ok(_) => {}
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 100);
    }
    check(Modulo(5));
    check(crate::galois::GF_3_5);
    check(Q);
}
