//! The functions around a printed matrix, such as `Matrix(2, 3, ..., dtype=int8)`, and their other arguments.

use super::lines::whole_number;
use super::size::Size;
use super::tokens::{Token, Tokens};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, ensure, error};

/// Functions that only wrap a matrix. Any other could change it.
const CONSTRUCTORS: [&str; 7] =
    ["Matrix", "Mat", "array", "GF", "ImmutableMatrix", "ImmutableDenseMatrix", "MutableDenseMatrix"];

/// Keywords that cannot change the matrix, whatever their value.
const IDLE_KEYWORDS: [&str; 14] = [
    "base_ring",
    "copy",
    "datatype",
    "dtype",
    "evaluate",
    "immutable",
    "implementation",
    "irreducible_poly",
    "ndmin",
    "order",
    "readonly",
    "ring",
    "sparse",
    "subok",
];

/// Keywords of Maple, with the values that change nothing.
const IDLE_SETTINGS: [(&str, &str); 5] = [
    ("scan", "rows"),
    ("scan", "rectangular"),
    ("shape", "rectangular"),
    ("storage", "rectangular"),
    ("storage", "sparse"),
];

pub(super) fn is(word: &[u8], name: &str) -> bool {
    word.eq_ignore_ascii_case(name.as_bytes())
}

/// `np.array` is `array`.
pub(super) fn unqualified(name: &[u8]) -> &[u8] {
    name.rsplit(|&byte| byte == b'.').next().unwrap_or(name)
}

pub(super) fn is_constructor(name: &[u8]) -> bool {
    CONSTRUCTORS.iter().any(|constructor| is(unqualified(name), constructor))
}

/// The words of `first, second)`.
pub(super) fn pair<'a>(tokens: &mut Tokens<'a>) -> Option<[&'a [u8]; 2]> {
    match [tokens.next()?, tokens.next()?, tokens.next()?, tokens.next()?] {
        [Token::Word(first), Token::Comma, Token::Word(second), Token::Close(b')')] => Some([first, second]),
        _ => None,
    }
}

/// The dimensions that a title or the arguments have given so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Announced {
    rows: Option<usize>,
    cols: Option<usize>,
    /// Whether `nrows` gave the rows. In Maple, a lone dimension is that of a square.
    is_by_keyword: bool,
}

impl Announced {
    pub(super) fn of(size: Size) -> Self {
        Self { rows: Some(size.rows), cols: Some(size.cols), is_by_keyword: false }
    }

    /// Takes a dimension, or a keyword with its value. False if `word` opens neither.
    pub(super) fn take_argument(&mut self, word: &[u8], tokens: &mut Tokens<'_>) -> Result<bool> {
        if tokens.peek() != Some(Token::Equals) {
            return Ok(self.take_dimension(word));
        }
        tokens.next();
        Ok(match tokens.next() {
            Some(Token::Open(b')')) if is(word, "shape") => pair(tokens)
                .is_some_and(|[rows, cols]| self.take_dimension(rows) && self.take_dimension(cols)),
            Some(Token::Word(value)) if is(word, "nrows") => {
                self.is_by_keyword = true;
                fill(&mut self.rows, value)
            }
            Some(Token::Word(value)) if is(word, "ncols") => fill(&mut self.cols, value),
            Some(Token::Word(value)) => {
                let is_idle = IDLE_KEYWORDS.iter().any(|keyword| is(word, keyword))
                    || IDLE_SETTINGS.iter().any(|(keyword, setting)| is(word, keyword) && is(value, setting));
                ensure!(
                    is_idle,
                    Parse,
                    "the option {} = {} may change the matrix; list the rows in full, without it",
                    Quoted(word),
                    Quoted(value)
                );
                true
            }
            _ => false,
        })
    }

    fn take_dimension(&mut self, word: &[u8]) -> bool {
        fill(&mut self.rows, word) || fill(&mut self.cols, word)
    }

    /// The size of a matrix whose values make `found`. A flat list is cut into the announced rows.
    pub(super) fn reconcile(self, found: Size, is_flat: bool) -> Result<Option<Size>> {
        let size = match (self.rows, self.cols) {
            (None, None) => return Ok(None),
            (Some(rows), Some(cols)) => Size { rows, cols },
            (Some(rows), None) if !is_flat && self.is_by_keyword && rows == found.rows => found,
            (None, Some(cols)) if cols == found.cols => found,
            _ => return Err(error!(Parse, "the call gives one dimension, but a matrix has two")),
        };
        let agrees = size == found || is_flat && size.area() == found.area();
        ensure!(agrees, Parse, "the matrix is announced as {size}, but its values make {found}");
        Ok(Some(size))
    }
}

/// False if the dimension is already known, or `word` is none.
fn fill(dimension: &mut Option<usize>, word: &[u8]) -> bool {
    let Some(count) = whole_number(word).filter(|_| dimension.is_none()) else { return false };
    *dimension = Some(count as usize);
    true
}
