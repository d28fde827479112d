//! Parity-check matrices in the alist format.

use super::*;

/// The file of the matrix whose entries, row by row, are the bits of `bits`, and its description.
fn alist(rows: usize, cols: usize, bits: u32, is_padded: bool) -> (String, String) {
    let is_set = |row: usize, col: usize| bits >> (row * cols + col) & 1 == 1;
    let by_col: Vec<Vec<_>> = (0..cols).map(|j| (1..=rows).filter(|i| is_set(i - 1, j)).collect()).collect();
    let by_row: Vec<Vec<_>> = (0..rows).map(|i| (1..=cols).filter(|j| is_set(i, j - 1)).collect()).collect();
    let weights = |lists: &[Vec<usize>]| lists.iter().map(Vec::len).collect::<Vec<_>>();
    let most = |lists: &[Vec<usize>]| weights(lists).into_iter().max().unwrap();

    let mut lines =
        vec![vec![cols, rows], vec![most(&by_col), most(&by_row)], weights(&by_col), weights(&by_row)];
    for lists in [&by_col, &by_row] {
        for mut list in lists.iter().cloned() {
            list.resize(if is_padded { most(lists) } else { list.len() }, 0);
            lines.push(list);
        }
    }
    let spelled = |line: &Vec<usize>| line.iter().map(|number| format!("{number} ")).collect::<String>();
    let entries = (0..rows).map(|i| (0..cols).map(|j| usize::from(is_set(i, j))).collect());
    let file = lines.iter().map(|line| spelled(line) + "\n").collect();
    (file, matrix(&entries.map(|row| spelled(&row)).collect::<Vec<_>>().join("|")))
}

#[test]
fn every_small_matrix_is_read_padded_or_not() {
    for (rows, cols) in [(1, 1), (1, 3), (3, 1), (2, 2), (2, 3), (3, 2), (2, 4)] {
        for bits in 0..1 << (rows * cols) {
            for is_padded in [false, true] {
                let (file, expected) = alist(rows, cols, bits, is_padded);
                assert_eq!(read_named("h.txt", &file).unwrap(), expected, "{file}");
            }
        }
    }
}

#[test]
fn an_alist_with_as_many_numbers_as_dense_text_is_an_alist() {
    let (file, expected) = alist(4, 6, 0b100000_010000_001100_000011, false);
    assert_eq!(file.split_whitespace().count(), 2 + 4 * 6);
    assert_reads(&file, &expected);
    assert_refused(file.replace("3 4 \n", "3 5 \n"), 12, "disagree about row 2");
}

#[test]
fn damage_is_refused_with_its_line() {
    let file = "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n";
    assert_reads(file, &matrix("1 1 0 | 0 1 1"));
    for (from, to, line, cause) in [
        ("2 3\n", "1 3\n", 9, "disagree about row 2"),
        ("2 3\n", "2 2\n", 9, "disagree about row 2"),
        ("2 3\n", "2\n", 9, "cut short"),
        ("2 3\n", "2 3\n1\n", 10, "goes on after its last row"),
        ("2 3\n", "2 4\n", 9, "the column index 4, but only 3 columns"),
        ("1 0\n1 2\n", "1 0\n1 1\n", 6, "row 1 twice"),
        ("1 0\n", "-1 0\n", 5, "only whole numbers"),
    ] {
        assert_refused(file.replace(from, to), line, cause);
    }
}

#[test]
fn the_name_settles_what_the_lines_do_not() {
    let wrapped = "3 2\n2 2\n1 2\n1 2 2\n1 0 1 2 2 0\n1 2 2 3\n";
    assert_eq!(read_named("codes/h.alist.gz", wrapped).unwrap(), matrix("1 1 0 | 0 1 1"));
    let cut = "2 2\n1 1\n1 1\n1 1\n";
    assert_eq!(read_named("h.txt", cut).unwrap(), matrix("2 2 | 1 1 | 1 1 | 1 1"));
    assert!(read_named("h.alist", cut).unwrap_err().to_string().contains("cut short"));
}
