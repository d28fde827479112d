mod alist;
mod archives;
mod boeing;
mod damage;
mod formats;
mod openings;
mod printed;
mod rounding;
mod streams;
mod tables;
mod two_readings;
mod values;
mod writing;

use std::io::{self, Read, Write};

use flate2::{Compression, GzBuilder};

use super::reader::{Limits, read_stored};
use super::source::Stored;
use super::{Contents, Shape};
use crate::arithmetic::field::Rationals;
use crate::{ErrorKind, Result};

/// One matrix in each format. Every last value is one character, so that no cut can shorten it.
const COORDINATE: &str = "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 -0.5\n2 1 40\n3 3 7\n";
const ARRAY: &str = "%%MatrixMarket matrix array real general\n3 3\n0\n4e1\n0\n-.5\n0\n0\n0\n0\n7\n";
const SMS: &str = "3 3 M\n1 2 -1/2\n2 1 40\n3 3 7\n0 0 0\n";
const DENSE: &str = "3 3\n0 -1/2 0\n40 0 0\n0 0 7\n";
const FILES: [&str; 4] = [COORDINATE, ARRAY, SMS, DENSE];
/// The same matrix in the forms that have no header.
const OTHER_FORMS: [&str; 10] = [
    "0 -1/2 0\n40 0 0\n0 0 7\n",
    "a, b, c\n0, -0.5, 0\n40, 0, \"0\"\n0, 0, 7\n",
    "My matrix;;\n0;-0,5;0\n40;0;0\n0;0;7\n",
    "3 3  0 -1/2 0 40 0 0 0 0 7",
    "[ 0 -1/2 0]\n[40 0 0]\n[ 0 0 7]\n",
    "[0, -1/2, 0;\n40, 0, 0;\n0, 0, 7]\n",
    "{{0, -1/2, 0},\n {40, 0, 0},\n {0, 0, 7}}\n",
    "array([[0., -0.5, 0.],\n [40., 0., 0.],\n [0., 0., 7.]], dtype=float32)\n",
    "o1 = | 0 -1/2 0 |\n| 40 0 0 |\n| 0 0 7 |\n",
    "[[0 Fraction(-1, 2) 0]\n [80//2 0 0]\n [0 0 7]]\n",
];
const MATRIX: &str = "3: (0,1)=-1/2 (1,0)=40 (2,2)=7";

/// The size and the sorted entries. A square has one dimension.
fn describe(contents: Contents) -> Result<String> {
    let Contents { rows, cols, .. } = contents;
    let mut entries = Vec::new();
    for entry in contents.into_entries(&Rationals)? {
        assert!(
            (entry.row as usize) < rows && (entry.col as usize) < cols && !entry.value.numerator().is_zero()
        );
        entries.push(format!(" ({},{})={}", entry.row, entry.col, entry.value));
    }
    entries.sort();
    let size = if rows == cols { format!("{rows}") } else { format!("{rows} x {cols}") };
    Ok(format!("{size}:{}", entries.concat()))
}

/// The description of a matrix that is given as `1 2 | 3 4`.
fn matrix(text: &str) -> String {
    let rows: Vec<Vec<_>> = text.split('|').map(|row| row.split_whitespace().collect()).collect();
    let mut entries = Vec::new();
    for (i, row) in rows.iter().enumerate() {
        let nonzero = row.iter().enumerate().filter(|(_, value)| **value != "0");
        entries.extend(nonzero.map(|(j, value)| format!(" ({i},{j})={value}")));
    }
    entries.sort();
    let width = if rows.len() == rows[0].len() { String::new() } else { format!(" x {}", rows[0].len()) };
    format!("{}{width}:{}", rows.len(), entries.concat())
}

fn contents_of(source: impl Read, shape: Shape) -> Result<Contents> {
    read_stored(Stored::new(source, "the input".into(), 0), b"", Limits::DEFAULT, shape)
}

fn read_named(path: &str, file: &str) -> Result<String> {
    let stored = Stored::new(file.as_bytes(), path.into(), 0);
    read_stored(stored, path.as_bytes(), Limits::DEFAULT, Shape::Any).and_then(describe)
}

/// Gives one byte at a time, with an interruption before each.
struct Trickle<'a> {
    bytes: &'a [u8],
    interrupted: bool,
}

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.interrupted = !self.interrupted;
        if self.interrupted { Err(io::ErrorKind::Interrupted.into()) } else { self.bytes.read(&mut out[..1]) }
    }
}

/// Reads a file, and checks that the way its bytes arrive makes no difference.
fn read(file: impl AsRef<[u8]>) -> Result<String> {
    let bytes = file.as_ref();
    let at_once = contents_of(bytes, Shape::Any).and_then(describe);
    let trickled = contents_of(Trickle { bytes, interrupted: false }, Shape::Any).and_then(describe);
    assert_eq!(at_once.as_ref().ok(), trickled.as_ref().ok());
    at_once
}

/// Checks a text in each encoding, with each line ending, gzipped or not.
#[track_caller]
fn assert_reads(file: &str, expected: &str) {
    for ending in ["\n", "\r\n", "\r"] {
        let text = file.replace('\n', ending);
        let marked = format!("\u{feff}{text}");
        let mut encoded = vec![text.clone().into(), marked.clone().into(), gzip(&text)];
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            encoded.push(utf16(&marked, order));
            if text.get(..2).is_some_and(str::is_ascii) {
                encoded.push(utf16(&text, order));
            }
        }
        for bytes in encoded {
            assert_eq!(read(bytes).unwrap_or_else(|error| error.to_string()), expected, "{text:?}");
        }
    }
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, line: u64, cause: &str) {
    let error = read(&file).expect_err(&String::from_utf8_lossy(file.as_ref()));
    let message = error.to_string();
    assert!(message.starts_with(&format!("line {line}: ")) && message.contains(cause), "{message}");
    assert_eq!(error.kind(), ErrorKind::Parse);
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let header = GzBuilder::new().filename("a.mtx").comment("a matrix").extra([b'q', b's', 0, 0]);
    let mut encoder = header.write(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}
