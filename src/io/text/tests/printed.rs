//! Matrices in brackets.

use super::*;

#[test]
fn each_system_s_print_is_read() {
    for file in [
        // FLINT and NTL.
        "[[1 -2 3]\n[4 5 60]\n]\n",
        "<2 x 3 integer matrix mod 101>\n[  1  -2   3]\n[  4   5  60]\n",
        "<2 x 3 matrix over Q>\n[1, -2, 3]\n[4, 5, 60]\n",
        // PARI.
        "[1, -2, 3; 4, 5, 60]\n",
        "%1 = \n[1 -2  3]\n\n[4  5 60]\n\n",
        "A = [Mod(1, 101), Mod(-2, 101), Mod(3, 101); Mod(4, 101), 5, 60];\n",
        // Sage.
        "[ 1 -2  3]\n[ 4  5 60]\n",
        "[ 1|-2  3]\n[--+-----]\n[ 4| 5 60]\n",
        "[(1, -2, 3), (4, 5, 60)]",
        // NumPy and galois.
        "[[ 1 -2  3]\n [ 4  5 60]]\n",
        "[[ 1.e+00 -2.e+00\n   3.e+00]\n [ 4.e+00  5.e+00\n   6.e+01]]\n",
        "array([[ 1, -2,  3],\n       [ 4,  5, 60]], dtype=int8)\n",
        "np.array([[1, -2, 3], [4, 5, 60],], shape=(2, 3))",
        "GF([[1, -2, 3],\n    [4, 5, 60]], order=101)",
        // SymPy.
        "Matrix([[1, -2, 3], [4, 5, 60]])",
        "Matrix([\n[1, -2,  3],\n[4,  5, 60]])\n",
        "Matrix(2, 3, [1, -2, 3, 4, 5, 60])",
        "[1  -2  3 ]\n[         ]\n[4  5   60]\n",
        "\u{23a1}1  -2  3 \u{23a4}\n\u{23a2}         \u{23a5}\n\u{23a3}4  5   60\u{23a6}\n",
        // Python's fractions, and Nemo's.
        "array([[Fraction(1, 1), Fraction(-4, 2), 3],\n       [4, 5, 60]], dtype=object)",
        "[[1 -2\n  Fraction(3, 1)]\n [4 5 60]]",
        "[1//1   -4//2    3]\n[   4       5   60]\n",
        "2\u{d7}3 Matrix{Rational{Int64}}:\n 1//1  -4//2  3//1\n 4  5  60\n",
        // Macaulay2.
        "matrix {{1, -2, 3}, {4, 5, 60}}",
        "M = matrix{{1, -2, 3},\n{4, 5, 60}};",
        "| 1 -2 3  |\n| 4 5  60 |\n",
        "i2 : M\n\no2 = {0} | 1 -2 3  |\n     {1} | 4 5  60 |\n\n              2       3\no2 : Matrix ZZ  <-- ZZ\n",
        // Options that change nothing.
        "Matrix(2, 3, [[1, -2, 3], [4, 5, 60]], datatype = integer, scan = rows)",
        "matrix([[1, -2, 3], [4, 5, 60]], nrows=2, sparse=True)",
        "matrix([1, -2, 3, 4, 5, 60], ncols=3, nrows=2)",
        // Mathematica.
        "{{1, -2, 3}, {4, 5, 60}}",
        "(* A comment of the system *)\n{{1., -2, 3}, {4, \n 5, 6.*^1}}\n",
        "Out[3]= {{1, -2, 3}, {4, 5, 6\\\n0}}\n",
    ] {
        assert_reads(file, &matrix("1 -2 3 | 4 5 60"));
    }
}

#[test]
fn thin_and_empty_matrices_keep_their_shape() {
    for (file, expected) in [
        ("[]", "0:"),
        ("[;]", "0:"),
        ("[[]\n[]\n]", "2 x 0:"),
        ("matrix(0,3)", "0 x 3:"),
        ("Matrix(0, 3, [])", "0 x 3:"),
        ("array([], shape=(3, 0), dtype=int64)", "3 x 0:"),
        ("Mat(5)", "1: (0,0)=5"),
        ("Mat(Mod(5, 7))", "1: (0,0)=5"),
        ("Mat([5, 6])", "1 x 2: (0,0)=5 (0,1)=6"),
        ("[5; 6]", "2 x 1: (0,0)=5 (1,0)=6"),
        ("[5]\n[6]", "2 x 1: (0,0)=5 (1,0)=6"),
        ("[5]\n[-]\n[6]", "2 x 1: (0,0)=5 (1,0)=6"),
        ("[5 0]\n[---]\n[6 0]", "2: (0,0)=5 (1,0)=6"),
    ] {
        assert_reads(file, expected);
    }
}

#[test]
fn faults_are_refused_with_their_line() {
    for (file, line, cause) in [
        ("\n[[1 2]\n[3 4]\n", 2, "a bracket is not closed"),
        ("[1 2]\n[3 4\n\n", 2, "without its \"]\""),
        ("[1 2]\n[3 4\n[5 6]", 3, "expected a number or a closing bracket, but found \"[5 6]\""),
        ("Matrix([[1]]", 1, "without its \")\""),
        ("{{1, 2},\n{3, 4]}", 2, "found \"]\", but the bracket that opens on line 2 needs \"}\""),
        ("[[1]]]", 1, "\"]\" follows the closing bracket"),
        ("[[1 2]\n[3]\n[4 5]]", 2, "this row has 1 value, but the one on line 1 has 2"),
        ("[1, 2;\n3, 4, 5]", 2, "this row has 3 values"),
        ("[[1, 2], []]", 1, "this row has 0 values"),
        ("[[1, 2], 3, 4]", 1, "not as deep"),
        ("[[[1]]]", 1, "nested deeper"),
        ("[[1 2]]\n[[3 4]]", 2, "a second matrix"),
        ("[1, 2]\n[3, 4; 5, 6]", 2, "a second matrix"),
        ("[[1 2 ... 8 9]]", 1, "values that were left out"),
        ("[1,, 2]", 1, "but found \", 2]\""),
        ("[1,5 2,5]", 1, "only blanks part others"),
        ("[1 2\n3 4]", 1, "or else a row on each line"),
        ("[1, 2]~", 1, "\"~\" follows"),
        ("[1, Sqrt(2)]", 1, "but found \"Sqrt(2)]\""),
        ("[1 - 2]", 1, "\"-\" is not a number"),
        ("[1\\\n]", 2, "backslash"),
        ("[x 2]\n[3 4]", 1, "a row with a value that is not a number"),
        ("transpose([[1, 2], [3, 4]])", 1, "transpose"),
        ("<2 x 2 integer matrix mod 7>\n[1 2]\n", 2, "announced as 2 x 2, but its values make 1 x 2"),
        ("matrix(2, 2)", 1, "announced as 2 x 2"),
        ("Matrix(2, [1, 2, 3, 4])", 1, "one dimension"),
        ("matrix([1, 2, 3, 4], nrows=2)", 1, "one dimension"),
        ("Matrix([[1, 2], [3, 4]], scan=columns)", 1, "\"scan\" = \"columns\" may change the matrix"),
        ("Matrix([[1, 2], [3, 4]], shape=symmetric)", 1, "may change the matrix"),
        ("[12]\n[--]\n[13]\n[  ]\n[1 ]\n", 2, "the bar of a fraction"),
        ("[Fraction(1.5, 2)]", 1, "a fraction is two integers"),
        ("[1///2]", 1, "a fraction is two integers"),
        ("| 1 2 |\n| 3 4\n", 2, "a bar at each end"),
        ("| 1 | 2 |\n", 1, "none between"),
        ("| 1 2 |\n| 3 |\n", 2, "this row has 1 value"),
        ("| 1 2 |\n3 4\n", 2, "follows the last row"),
        ("| 1 2 |\no1 : Matrix R\no2 = | 3 4 |\n", 2, "follows the last row"),
    ] {
        assert_refused(file, line, cause);
    }
}

#[test]
fn every_cut_within_the_outer_bracket_is_noticed() {
    for file in ["[[1 2]\n[3 4]\n]", "[1, 2; 3, 4]", "{{1, 2},\n{3, 4}}", "Matrix([[1, 2], [3, 4]])"] {
        for len in 0..file.len() {
            assert_eq!(read(&file[..len]).expect_err(&file[..len]).kind(), ErrorKind::Parse);
        }
    }
}
