//! The lines above a matrix, and the name of its file. None that could change the matrix is dropped.

use super::*;

const BODIES: [&str; 5] = [
    "5 -6 7\n1 2 3\n",
    "5,-6,7\n1,2,3\n",
    "[5 -6 7]\n[1 2 3]\n",
    "{{5, -6, 7}, {1, 2, 3}}",
    "| 5 -6 7 |\n| 1 2 3 |\n",
];

#[test]
fn a_factor_is_no_title() {
    for factor in [
        "   1.0e+04 *",
        "1.0000e-03   *",
        "A = 1/2 *",
        "A=3*",
        "A = 3 * ...",
        "1/3 \u{b7}",
        "k \u{d7}",
        "-",
        "A = -",
        "x 10^3",
        "(x1000)",
        "\u{d7}1000",
        "1000 times",
        "Scale factor: 1e3",
        "Common scale factor is 100",
        "all values divided by 6",
    ] {
        for body in BODIES {
            assert_refused(format!("Table 1\n\n{factor}\n\n{body}"), 3, "may be a factor");
        }
    }
    assert_refused("1/sqrt(2)\n[1 1]\n[1 -1]\n", 1, "may be a factor");
    assert_refused("A = 1/2\n[1 2]\n[3 4]\n", 1, "may be a factor");
    assert_refused("1.0e+03 *\nColumns 1 through 2\n1.5 2.5\n3.5 4.5\n", 1, "may be a factor");
    for file in [
        "1/2 * [1 2]\n[3 4]\n",
        "2*[[1, 2],\n[3, 4]]",
        "-[1, 2; 3, 4]",
        "3 | 1 2 |\n| 3 4 |",
        "[1 2; 3 4] / 2",
    ] {
        assert_eq!(read(file).expect_err(file).kind(), ErrorKind::Parse);
    }
}

#[test]
fn titles_that_change_nothing_are_dropped() {
    for title in [
        "n=3",
        "tolerance: 1e-5",
        "*** Results ***",
        "* Results *",
        "/* Results */",
        "-----",
        "Cholesky factor 1 of run 7",
        "Exported on 2024-01-05 12:30:45",
        "Exported on January 5 at 12:30",
        "2\u{d7}3 Matrix{Int64}:",
        "\u{884c}\u{5217}",
        "Source: https://example.org/data/",
        "# 1.0e+03 *",
        "% an array of integer values",
        "Date: 01/02/2024",
        "# name: A\n# type: adjacency matrix",
        "```text",
    ] {
        for body in BODIES {
            assert_reads(&format!("{title}\n{body}"), &matrix("5 -6 7 | 1 2 3"));
        }
    }
    assert_reads("Table 1\n5\n6\n", &matrix("5 | 6"));
    assert_reads("Factor 1,Factor 2\n5,6\n7,8\n", &matrix("5 6 | 7 8"));
}

#[test]
fn a_row_after_a_name_is_no_title() {
    for file in [
        "B = 9 8 7\n1 2 3\n4 5 6\n",
        "B: 9 8 7\n1 2 3\n",
        "B 9 8 7\n1 2 3\n",
        "my matrix 9 8 7\n-----\n1 2 3\n",
        "B = 9, 8, 7\n1 2 3\n",
        "B =,9,8,7\n1,2,3\n",
        "B = 9 8 x\n1 2 3\n",
        "B = 9\n8\n7\n",
        "$9 $8 $7\n1 2 3\n",
        "```9 8 7\n1 2 3\n",
        "| x 8 |\n| 1 2 |\n",
    ] {
        assert_refused(file, 1, "a row with a value that is not a number, or else a title");
    }
}

#[test]
fn a_mistyped_banner_is_no_comment() {
    for name in [
        "%%Matrix Market",
        "%%MatrixMarkt",
        "%%Matrix-Market",
        "%%MM",
        "%%MatirxMarket",
        "% Matrix Market",
        "MM",
    ] {
        for file in [ARRAY, COORDINATE] {
            assert_refused(file.replace("%%MatrixMarket", name), 1, "mistyped banner");
        }
    }
    assert_refused("%%MatrixMarkt matrix aray real\n1 1\n5\n", 1, "mistyped banner");
    for file in [SMS, ARRAY, OTHER_FORMS[0]] {
        assert_reads(&format!("% Matrix: coordinate real general\n{file}"), MATRIX);
    }
    for comment in ["from MatrixMarket array real general", "Markov chain, rational", "benchmark, integer"] {
        assert_reads(&format!("% {comment}\n{DENSE}"), MATRIX);
    }
}

#[test]
fn of_octave_s_text_only_a_full_matrix_is_read() {
    let saved =
        |kind: &str, rest: &str| format!("# Created by Octave\n# name: a\n# type: {kind}\n{rest}\n\n");
    let full = saved("matrix", "# rows: 3\n# columns: 2\n 2 2\n 1 2\n 3 4");
    assert_reads(&full, &matrix("2 2 | 1 2 | 3 4"));
    assert_reads(&saved("scalar", "5"), &matrix("5"));
    assert_refused(full.repeat(2), 18, "save one variable alone");
    for (kind, rest, line) in [
        ("sparse matrix", "# nnz: 2\n# rows: 2\n# columns: 2\n1 1 8\n2 2 9", 3),
        ("diagonal matrix", "# rows: 2\n# columns: 2\n8\n9", 3),
        ("permutation matrix", "# size: 2\n# orient: c\n2\n1", 3),
        ("double_range", "# base, limit, increment\n1 9 1", 3),
        ("int32 matrix", "# ndims: 2\n 2 2\n 1\n 3\n 2\n 4", 4),
    ] {
        assert_refused(saved(kind, rest), line, "double(full(A))");
    }
}

#[test]
fn an_edge_list_is_no_table() {
    let lists = ["0 1\n1 2\n2 0\n", "0 1 5\n1 2 5\n2 0 5\n1 0 5\n", "0,1\n1,2\n2,0\n"];
    for list in lists {
        for path in ["ring.edgelist", "a/ring.EDGES.gz", "ring.el", "ring_edge_list.csv", "ring-edges.txt"] {
            let message = read_named(path, list).unwrap_err().to_string();
            assert!(message.starts_with("line 1: by its name, the file is an edge list"), "{message}");
        }
        for line in [
            "# Nodes: 3 Edges: 3",
            "# FromNodeId\tToNodeId",
            "% sym unweighted",
            "# Edge list",
            "source,target",
        ] {
            assert_refused(format!("\n{line}\n{list}"), 2, "by this line, the file is an edge list");
        }
        assert!(read_named("edges/ring.txt", list).is_ok());
    }
    assert!(read_named("g.edgelist", "0 1 {}\n1 2 {}\n").unwrap_err().to_string().contains("edge list"));
    assert!(read_named("g.edgelist", "0 1\n1 2\n").is_err());

    assert_reads("# an undirected graph with 1 edge\n0 1\n1 0\n", &matrix("0 1 | 1 0"));
    assert_reads("# incidence matrix of 2 edges\n1 0\n-1 1\n0 -1\n", &matrix("1 0 | -1 1 | 0 -1"));
    for file in FILES {
        assert_eq!(read_named("g.edges", file).unwrap(), MATRIX);
    }
}

#[test]
fn each_form_has_its_name() {
    for (file, name) in [
        (COORDINATE, c"MatrixMarket coordinate"),
        (ARRAY, c"MatrixMarket array"),
        (SMS, c"SMS"),
        ("1 1 7\n0 0 0\n", c"SMS"),
        (DENSE, c"dense text"),
        (boeing::GENERAL, c"Rutherford-Boeing"),
        ("1 1\n1 1\n1\n1\n1\n1\n", c"alist"),
        (BODIES[0], c"table"),
        (BODIES[2], c"printed matrix"),
        (BODIES[4], c"printed matrix"),
    ] {
        assert_eq!(contents_of(file.as_bytes(), Shape::Any).unwrap().form.name(), name);
    }
}
