//! Values that LinBox or FFLAS cut to six digits.

use super::*;

/// The forms that those two write, with a value on line 2.
const THEIR_FORMS: [&str; 6] = [
    "2 2 M\n1 1 VALUE\n2 2 5\n0 0 0\n",
    "2 2 67108859\n1 1 VALUE\n2 2 5\n0 0 0\n",
    "2 2 6.71089e+07\n1 1 VALUE\n2 2 5\n0 0 0\n",
    "2 2\nVALUE 0 0 5 \n",
    "Matrix( 2,2,\n[[VALUE, 0], [0, 5]] )\n",
    "\n[[VALUE,0 ], [0,5 ]]\n",
];

#[test]
fn what_a_stream_may_have_rounded_is_refused() {
    for form in THEIR_FORMS {
        for value in ["7.65432e+06", "-7.6543e+07", "3e+06", "1.00001e+20"] {
            assert_refused(form.replace("VALUE", value), 2, "may have been rounded");
        }
    }
    for form in ["2 2\nVALUE 0\n0 5\n", "\n [ VALUE 0 ]\n [ 0 5 ]\n"] {
        assert_refused(form.replace("VALUE", "7.65432e+06"), 2, "may have been rounded");
        assert_reads(&form.replace("VALUE", "3e+06"), &matrix("3000000 0 | 0 5"));
    }
}

#[test]
fn other_spellings_are_exact() {
    for form in THEIR_FORMS {
        for value in ["3000000", "3e6", "3.0e+06", "3.e+06", "3E+06", "30e+05", "3.000000e+06"] {
            assert_eq!(read(form.replace("VALUE", value)).unwrap(), matrix("3000000 0 | 0 5"), "{form}");
        }
    }
    for file in
        ["7.65432e+06,5\n", "[[7.65432e+06 5.00000e+00]]", "1 2 M\n1 1 7.65432e+06\n1 2 5.00000e+00\n0 0 0"]
    {
        assert_reads(file, &matrix("7654320 5"));
    }
    assert_reads("array([[1.5e+07, 2.5e+07]])", &matrix("15000000 25000000"));
}
