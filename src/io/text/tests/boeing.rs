//! Rutherford-Boeing and Harwell-Boeing.

use super::*;

pub(super) const GENERAL: &str = "\
3 x 3, with a title that opens like a row                               KEY
             4             1             1             2
rua                        3             3             3             0
(4I3)           (3I3)           (1P,2E12.4)
  1  2  3  4
  2  1  3
  4.0000E+01 -5.0000E-01
  7.0000E+00
";

fn file(kind: &str, formats: &str, sections: &str) -> String {
    format!("title\n3 1 1 1\n{kind}\n{formats}\n{sections}\n")
}

#[test]
fn the_title_can_be_anything() {
    let (_, rest) = GENERAL.split_once('\n').unwrap();
    for title in ["3 3", "", "% a comment", "[1]", "rua 1 2 3"] {
        assert_reads(&format!("{title}\n{rest}"), MATRIX);
    }
    assert_reads(GENERAL, MATRIX);
    assert_reads(&GENERAL.to_uppercase(), MATRIX);
    assert_reads(&GENERAL.replace('\n', "  \n\n"), MATRIX);
}

#[test]
fn each_type_has_its_meaning() {
    for (kind, formats, sections, rows) in [
        ("ira 2 4 2 0", "(5I2) (2I2) (2I3)", " 1 1 2 2 3\n 2 1\n  5 -6", "0 0 0 -6 | 0 5 0 0"),
        ("isa 2 2 2 0", "(3I2) (2I2) (2I2)", " 1 3 3\n 1 2\n 5 6", "5 6 | 6 0"),
        ("rha 2 2 1 0", "(3I2) (2I2) (2F4.1)", " 1 2 2\n 2\n 1.5", "0 3/2 | 3/2 0"),
        ("iza 2 2 1", "(3I2) (2I2) (2I2)", " 1 2 2\n 2\n 6", "0 -6 | 6 0"),
        ("psa 2 2 2 0", "(3I2) (2I2)", " 1 2 3\n 2 2", "0 1 | 1 1"),
        ("rua 1 1 0 0", "(2I2) (2I2) (2E9.2)", " 1 1", "0"),
    ] {
        assert_reads(&file(kind, formats, sections), &matrix(rows));
    }
}

#[test]
fn fortran_s_fields_need_no_blanks() {
    let sections = "12\n34\n123\n-.15D+02-.25E 01\n0.10+101";
    let expected = matrix(&format!("-15 0 0 | 0 -5/2 0 | 0 0 1{}", "0".repeat(100)));
    assert_reads(&file("RUA 3 3 3 0", "(2I1)(3I1)(1P2D8.2)", sections), &expected);
}

#[test]
fn a_value_without_a_point_has_the_decimals_of_its_format() {
    for (format, values, row) in [
        ("(2F8.2)", "     150      -5", "3/2 -1/20"),
        ("(2F8.2)", "    150.       0", "150 0"),
        ("(2E8.3)", "  1500E2   25-01", "150 1/400"),
        ("(2F8.0)", "     150      -5", "150 -5"),
        ("(2I8.2)", "     150     -05", "150 -5"),
    ] {
        let text = file("rua 1 2 2 0", &format!("(3I2) (2I2) {format}"), &format!(" 1 2 3\n 1 1\n{values}"));
        assert_reads(&text, &matrix(row));
    }
}

#[test]
fn formats_may_have_groups_and_gaps() {
    for (format, values) in [
        ("(2(1PE12.4))", "  1.5000E+00 -2.0000E+00\n  3.0000E+00"),
        ("(2(1X,E11.4))", "  0.1500E+01 -0.2000E+01\n  0.3000E+01"),
        ("(2(1X,E10.4))", " 0.1500E 01 -.2000E 01\n 0.3000E 01"),
        ("(2(E10.4,2X))", "0.1500E 01  -.2000E 01\n0.3000E 01"),
        ("(2X, 1P, 2 ES9.2E2)", "   1.50E+00-2.00E+00\n   3.00E+00"),
        ("(1(2F4.1))", " 1.5-2.0\n 3.0"),
    ] {
        let text = file(
            "rua 1 3 3 0",
            &format!("(4(1X,I1)) (3I2) {format}"),
            &format!(" 1 2 3 4\n 1 1 1\n{values}"),
        );
        assert_reads(&text, &matrix("3/2 -2 3"));
    }
}

#[test]
fn right_hand_sides_are_passed_over() {
    let text = "title\n4 1 1 1 1\nRUA 1 1 1 0\n(2I2) (1I2) (1F4.1) (1F4.1)\nF 1 0\n 1 2\n 1\n 5.0\n 9.0\n";
    assert_reads(text, &matrix("5"));
}

#[test]
fn faults_are_refused_with_their_line() {
    for (from, to, line, cause) in [
        ("rua", "cua", 3, "complex"),
        ("rua", "qua", 3, "in another file"),
        ("rua", "rue", 3, "elemental"),
        ("rua", "rsa", 7, "opposite sides"),
        ("(3I3)", "(3A3)", 4, "expected a format"),
        ("(3I3)", "(0I3)", 4, "expected a format"),
        ("  1  2  3  4", "  0  1  2  3", 5, "a column pointer from 1 to 1"),
        ("  1  2  3  4", "  1  3  2  4", 5, "a column pointer from 3 to 4"),
        ("  1  2  3  4", "  1  2  3  3", 5, "the columns hold 2 entries, but the header announces 3"),
        ("  2  1  3", "  2  1  4", 6, "the row index \"4\" is outside"),
        ("  2  1  3", "  2  1", 6, "expected 3 row indices of 3 characters"),
        ("  7.0000E+00", "     70.0000", 8, "scale factor"),
        ("  7.0000E+00\n", "", 7, "too few values: the file ends after 2 of 3"),
        ("E+00\n", "E+00\n1\n", 9, "follows the last entry"),
    ] {
        assert_refused(GENERAL.replace(from, to), line, cause);
    }
}

#[test]
fn every_cut_is_noticed() {
    let file = GENERAL.replace("3 x 3, with a title that opens like a row", "A title");
    for len in 0..file.trim_end().len() {
        assert_eq!(read(&file[..len]).expect_err(&file[..len]).kind(), ErrorKind::Parse);
    }
}
