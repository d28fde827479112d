//! From the packed numbers of a file to the elements of a field.

use dashu_int::IBig;

use super::*;
use crate::arithmetic::field::{Rational, WordPrime, literal};
use crate::arithmetic::kernel::Isa;
use crate::dense::Mat;

fn contents(file: &str) -> Contents {
    contents_of(file.as_bytes(), Shape::Any).unwrap()
}

#[test]
fn numbers_of_every_size_come_back() {
    let mut values = Vec::new();
    for bits in 1..200 {
        let power = IBig::ONE << bits;
        values.extend([
            format!("{power}"),
            format!("-{power}"),
            format!("{}", &power - 1),
            format!("-3/{power}"),
        ]);
    }
    assert_eq!(read(values.join(",")).unwrap(), matrix(&values.join(" ")));
}

#[test]
fn every_block_of_a_dense_file_is_right() {
    const N: usize = 9;
    let spelled = |row: usize, col: usize| match (row + 2 * col) % 4 {
        0 => "0".to_owned(),
        1 => format!("{}/7", row + 10 * col),
        2 => format!("-{row}{col}e30"),
        _ => format!("{row}{col}"),
    };
    let value = |row, col| literal::parse(spelled(row, col).as_bytes()).unwrap();
    let array = |symmetry: &str, is_listed: fn(usize, usize) -> bool| {
        let by_columns = (0..N * N).map(|index| (index % N, index / N));
        let listed = by_columns.filter(|&(row, col)| is_listed(row, col));
        let values: String = listed.map(|(row, col)| spelled(row, col) + "\n").collect();
        format!("%%MatrixMarket matrix array real {symmetry}\n{N} {N}\n{values}")
    };
    let by_rows: String = (0..N * N).map(|index| spelled(index / N, index % N) + " ").collect();
    let skew = |row: usize, col: usize| match row.cmp(&col) {
        std::cmp::Ordering::Greater => value(row, col),
        std::cmp::Ordering::Equal => Rational::default(),
        std::cmp::Ordering::Less => value(col, row).negated(),
    };
    let check = |file: String, expected: &dyn Fn(usize, usize) -> Rational| {
        let contents = contents(&file);
        for (row, col) in (0..N * N).map(|index| (index / N, index % N)) {
            let height = (N - row).min(4);
            let mut block = Mat::zeros(height, N - col).unwrap();
            block.block_mut(.., ..).for_each(|entry| *entry = Rational::ONE);
            contents.copy_block(&Rationals, (row, col), block.block_mut(.., ..)).unwrap();
            for ((i, j), entry) in block.block(.., ..).entries() {
                assert_eq!(*entry, expected(row + i, col + j), "{file}");
            }
        }
    };
    check(format!("{N} {N}\n{by_rows}"), &value);
    check(array("general", |_, _| true), &value);
    check(array("symmetric", |row, col| row >= col), &|row, col| value(row.max(col), row.min(col)));
    check(array("skew-symmetric", |row, col| row > col), &skew);
}

#[test]
fn the_first_value_with_no_image_is_named_with_its_line() {
    let field = WordPrime::<u32>::new(7, Isa::Portable);
    let gap = "\n".repeat(200);
    for (file, line) in [
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\r\n\r\n2 1 5\r% a note\n2 2 1/14", 6),
        ("2 2 0\n1 1 3\n2 2 1/14\n0 0 0", 3),
        (&format!("1,2\n{gap}1/14,1/21\n"), 202),
        ("[1,\n1/14;\n3, 1/21]", 2),
    ] {
        let contents = contents(file);
        let mut errors = Vec::new();
        if contents.is_dense() {
            let mut last = Mat::zeros(1, 1).unwrap();
            errors.push(contents.copy_block(&field, (1, 1), last.block_mut(.., ..)).unwrap_err());
        }
        errors.push(contents.into_entries(&field).map(drop).unwrap_err());
        for error in errors {
            assert_eq!(error.kind(), ErrorKind::Value);
            assert_eq!(error.to_string(), format!("line {line}: the denominator of 1/14 is zero in GF(7)"));
        }
    }
}

#[test]
fn a_dense_file_takes_the_bytes_that_the_manual_states() {
    for (value, bytes) in
        [("0", 1.4), ("-31", 1.4), ("3.100000000000000000e+01", 1.4), ("131070", 3.4), ("-1/3", 4.4)]
    {
        let row = [value; 100].join(" ") + "\n";
        let used = contents(&format!("100 100\n{}", row.repeat(100))).bytes_used();
        assert!(used as f64 <= bytes * 1e4, "{value}: {used}");
    }
}
