//! What the name of a file, its first comments and its titles say of the numbers below them.
//!
//! Plain numbers are a table or dense text. These are the signs that they stand for something else.

use super::banner;
use super::lines::{Words, trim, whole_number};
use super::size::Size;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, error};

/// The types that Octave does not save row by row.
const OCTAVE_ODD_TYPES: [&str; 8] =
    ["sparse", "diagonal", "permutation", "range", "complex", "cell", "struct", "string"];

/// The names of the first two columns of a list of edges or of entries.
const END_NAMES: [[&str; 2]; 8] = [
    ["source", "target"],
    ["src", "dst"],
    ["from", "to"],
    ["fromnodeid", "tonodeid"],
    ["node1", "node2"],
    ["tail", "head"],
    ["row", "col"],
    ["row", "column"],
];

/// How strongly something says that a file lists edges.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum EdgeSign {
    #[default]
    None,
    /// It speaks of edges, as it might above the square matrix of a small graph.
    Mention,
    Plain,
}

#[derive(Default)]
pub(super) struct Remarks {
    pub(super) names_alist: bool,
    /// A comment shows that LinBox wrote the file from a field of floating-point elements.
    pub(super) warns_of_rounding: bool,
    /// A line that is no banner, but is much like one.
    pub(super) banner_line: Option<u64>,
    pub(super) edges: EdgeSign,
    /// The line that speaks of edges, unless it is the name that does.
    pub(super) edges_line: Option<u64>,
    pub(super) octave: Octave,
}

impl Remarks {
    pub(super) fn on_path(path: &[u8]) -> Self {
        let name = path.rsplit(|&byte| byte == b'/').next().unwrap_or(path);
        let mut extensions = name.split(|&byte| byte == b'.').skip(1);
        let names_alist = extensions.clone().any(|extension| is_one_of(extension, &["alist"]));
        let lists_edges =
            extensions.any(|extension| is_one_of(extension, &["edges", "edge", "el", "wel", "ncol"]));
        let edges = if lists_edges { EdgeSign::Plain } else { edge_sign(name) };
        Self { names_alist, edges, ..Self::default() }
    }

    /// Takes in a comment or a heading.
    pub(super) fn note(&mut self, text: &[u8], line: u64) -> Result<()> {
        let has = |part: &[u8]| text.windows(part.len()).any(|window| window.eq_ignore_ascii_case(part));
        self.warns_of_rounding |= has(b"LinBox::") && (has(b"double") || has(b"float"));
        if banner::is_much_like_one(text) {
            self.banner_line = Some(line);
        }
        let edges = if names_the_ends(text) { EdgeSign::Plain } else { edge_sign(text) };
        if edges > self.edges {
            self.edges = edges;
            self.edges_line = Some(line);
        }
        self.octave.note(text, line)
    }

    #[cold]
    pub(super) fn edge_list_refusal(&self) -> Error {
        let witness = if self.edges_line.is_some() { "this line" } else { "its name" };
        error!(
            Parse,
            "by {witness}, the file is an edge list, and no matrix; write the adjacency or Laplacian matrix that \
             you mean as MatrixMarket, or if the file is a table after all, change {witness}"
        )
    }
}

/// The runs of letters and digits.
pub(super) fn terms(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|term| !term.is_empty())
}

fn is_one_of(term: &[u8], choices: &[&str]) -> bool {
    choices.iter().any(|choice| term.eq_ignore_ascii_case(choice.as_bytes()))
}

fn edge_sign(text: &[u8]) -> EdgeSign {
    let has = |choices: &[&str]| terms(text).any(|term| is_one_of(term, choices));
    if has(&["matrix", "incidence", "boundary", "laplacian"]) {
        return EdgeSign::None;
    }
    // The KONECT collection opens its files with `% sym unweighted` or the like.
    let is_konect = terms(text).count() == 2 && has(&["sym", "asym", "bip"]);
    if is_konect || has(&["edgelist"]) || has(&["edge", "edges"]) && has(&["list"]) {
        EdgeSign::Plain
    } else if has(&["edges", "arcs", "directed", "undirected"]) {
        EdgeSign::Mention
    } else {
        EdgeSign::None
    }
}

fn names_the_ends(text: &[u8]) -> bool {
    let names_both = |ends: &[&str; 2]| {
        terms(text).zip(ends).filter(|(term, end)| term.eq_ignore_ascii_case(end.as_bytes())).count() == 2
    };
    terms(text).count() <= 3 && END_NAMES.iter().any(names_both)
}

/// The comments above a variable that Octave has saved as text, such as `# type: matrix` and `# rows: 3`.
#[derive(Default)]
pub(super) struct Octave {
    has_name: bool,
    is_plain_matrix: bool,
    rows: Option<usize>,
    cols: Option<usize>,
    /// A line that announces anything but rows, and the refusal.
    pub(super) odd_layout: Option<(u64, Error)>,
}

impl Octave {
    fn note(&mut self, text: &[u8], line: u64) -> Result<()> {
        let [b'#' | b'%', comment @ ..] = Words::new(text).rest() else { return Ok(()) };
        let Some(colon) = comment.iter().position(|&byte| byte == b':') else { return Ok(()) };
        let value = trim(&comment[colon + 1..]);
        let count = whole_number(value).map(|count| count as usize);
        let mut is_odd = false;
        match trim(&comment[..colon]) {
            b"name" => self.has_name = true,
            b"rows" => self.rows = count,
            b"columns" => self.cols = count,
            b"ndims" => is_odd = self.has_name,
            b"type" if self.has_name && value == b"scalar" => {
                self.is_plain_matrix = true;
                self.rows = Some(1);
                self.cols = Some(1);
            }
            b"type" => {
                self.is_plain_matrix = matches!(value, b"matrix" | b"float matrix" | b"global matrix");
                let is_odd_type = terms(value).any(|term| is_one_of(term, &OCTAVE_ODD_TYPES));
                is_odd = is_odd_type && (self.has_name || value == b"sparse matrix");
            }
            _ => {}
        }
        if is_odd && self.odd_layout.is_none() {
            let refusal = error!(
                Parse,
                "after {}, Octave's text does not list the rows of a matrix; save double(full(A)) in place of A",
                Quoted(trim(text))
            );
            self.odd_layout = Some((line, refusal.unless_out_of_memory()?));
        }
        Ok(())
    }

    /// The size of the table that follows, if it is one of Octave's.
    pub(super) fn size(&self) -> Option<Size> {
        let size = Size { rows: self.rows?, cols: self.cols? };
        (self.has_name && self.is_plain_matrix).then_some(size)
    }
}
