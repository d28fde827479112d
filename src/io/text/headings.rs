//! The lines above a matrix that are no comments. Each is dropped only if it cannot change the matrix.
//!
//! A title and the names of the columns cannot. A factor can, and so can anything that may be a row.

use super::cells::{Cells, Delimiter};
use super::lines::{Words, trim};
use super::number::{Number, looks_numeric};
use super::table::Names;
use super::tokens::{Token, Tokens};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, error};

const TIMES_SIGNS: [&str; 4] = ["*", "\u{d7}", "\u{b7}", "\u{22c5}"];
const OTHER_OPERATORS: [&str; 3] = ["-", "\u{2212}", "/"];

/// Words that make a factor of the one number beside them, and words that may stand among those.
const SCALING_WORDS: &str =
    "x / times scale scaled scaling factor multiplier multiply multiplied divide divided denominator";
const FILLING_WORDS: &str = "all are by common entries for is matrix of the values";

pub(super) struct Heading {
    pub(super) line: u64,
    pub(super) text: Vec<u8>,
}

impl Heading {
    fn cells(&self) -> Cells<'_> {
        Cells::new(&self.text, Delimiter::of(&self.text))
    }

    fn uncommented(&self) -> &[u8] {
        Words::new(&self.text).uncommented()
    }

    /// What follows a name, as in `A = 5 6 7` or `A: 5 6 7`.
    fn after_name(&self) -> Option<&[u8]> {
        let text = self.uncommented();
        let ends_name = |&at: &usize| text[at] == b'=' || text[at] == b':' && !is_in_a_time(text, at);
        (0..text.len()).rfind(ends_name).map(|at| trim(&text[at + 1..]))
    }

    pub(super) fn names(&self) -> Option<Names> {
        let cells = self.cells();
        let has_number = cells.filled().any(|cell| looks_numeric(cell.text));
        (!has_number).then(|| Names { count: cells.filled().count(), margin: cells.margin() })
    }

    /// Whether the matrix may be multiplied by this line, as by MATLAB's `1.0e+03 *`.
    pub(super) fn may_be_a_factor(&self) -> bool {
        // A spreadsheet fills a title up with empty cells, and dots or a backslash continue a formula.
        let mut text = self.uncommented();
        while let [rest @ .., b',' | b';' | b'"' | b'.' | b'\\'] = text {
            text = trim(rest);
        }
        let is_operator = |text: &[u8]| OTHER_OPERATORS.iter().any(|sign| text == sign.as_bytes());
        let is_framed = text.len() > 1 && (text.starts_with(b"*") || text.ends_with(b"**"));
        let ends_with_times = TIMES_SIGNS.iter().any(|sign| text.ends_with(sign.as_bytes()));
        ends_with_times && !is_framed
            || is_operator(text)
            || self.after_name().is_some_and(is_operator)
            || names_a_scale(text)
    }

    /// Whether this line, just above a bracket, is a quotient such as `A = 1/2` or `1/sqrt(2)`.
    pub(super) fn may_be_a_coefficient(&self) -> bool {
        let value = self.after_name().unwrap_or(self.uncommented());
        let slashes = value.iter().filter(|&&byte| byte == b'/').count();
        matches!(Words::new(value).exactly(), Some([[b'-' | b'0'..=b'9', ..]])) && slashes == 1
    }

    /// Whether this is the first row of a table, with a name before it or with strange numbers in it.
    pub(super) fn may_hold_a_row(&self, delimiter: Delimiter, width: usize) -> bool {
        let is_named_row = self.after_name().is_some_and(|values| {
            let cells = Cells::new(values, Delimiter::of(values));
            let numbers = cells.filled().filter(|cell| is_number(cell.text)).count();
            let opens_with_number = cells.filled().take(1).any(|cell| is_number(cell.text));
            opens_with_number && (numbers >= width || numbers > 1 && cells.filled().count() == width)
        });
        let is_wordless = self.text.iter().any(u8::is_ascii_digit) && !self.text.iter().any(is_letter);
        is_named_row
            || longest_run(&Cells::new(&self.text, delimiter)) >= width.max(2)
            || is_wordless && self.cells().filled().count() == width
    }

    /// Whether this has a number, and as many cells as a row.
    pub(super) fn may_be_a_row(&self, width: usize) -> bool {
        self.names().is_none() && self.cells().filled().count() == width
    }

    pub(super) fn ends_with_a_bracket(&self) -> bool {
        let is_separator = |token: &Token<'_>| matches!(token, Token::Comma | Token::Semicolon);
        let last = Tokens::new(&self.text).filter(|token| !is_separator(token)).last();
        matches!(last, Some(Token::Close(b']' | b'}')))
    }

    pub(super) fn has_a_bar(&self) -> bool {
        self.uncommented().contains(&b'|')
    }

    #[cold]
    pub(super) fn taken_for_a_factor(&self) -> Error {
        error!(
            Parse,
            "{} may be a factor of the matrix below; multiply it in and write every digit, \
             or for a title, put # before it",
            Quoted(self.uncommented())
        )
    }

    #[cold]
    pub(super) fn taken_for_a_row(&self) -> Error {
        let word = self.cells().filled().find(|cell| !looks_numeric(cell.text));
        error!(
            Parse,
            "this is a row with a value that is not a number, or else a title: it has {}; \
             give a name a line of its own, and for a title, put # before it",
            Quoted(word.map_or(&self.text[..], |cell| cell.text))
        )
    }
}

fn is_in_a_time(text: &[u8], at: usize) -> bool {
    at > 0 && text[at - 1].is_ascii_digit() && text.get(at + 1).is_some_and(u8::is_ascii_digit)
}

fn is_letter(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}

/// Stricter than [`looks_numeric`], which a date or a time passes.
fn is_number(word: &[u8]) -> bool {
    Number::is_spelled_by(word)
}

/// The most numbers that stand side by side.
fn longest_run(cells: &Cells<'_>) -> usize {
    let runs = cells.filled().scan(0, |run, cell| {
        *run = if is_number(cell.text) { *run + 1 } else { 0 };
        Some(*run)
    });
    runs.max().unwrap_or(0)
}

/// Whether a line is one number, and words or signs that say to scale by it: `x 10^3`, `scale factor: 1000`.
fn names_a_scale(text: &[u8]) -> bool {
    let is_in =
        |word: &[u8], list: &str| list.split(' ').any(|item| word.eq_ignore_ascii_case(item.as_bytes()));
    let mut numbers = 0;
    let mut scales = false;
    for mut word in text.split(|byte| b" \t:=()[]\"".contains(byte)) {
        let sign = TIMES_SIGNS.iter().find_map(|sign| word.strip_prefix(sign.as_bytes()));
        let power_of_ten = word.strip_prefix(b"x").filter(|rest| rest.len() > 2 && rest.starts_with(b"10"));
        if let Some(rest) = sign.or(power_of_ten) {
            scales = true;
            word = rest;
        }
        if looks_numeric(word) {
            numbers += 1;
        } else if is_in(word, SCALING_WORDS) {
            scales = true;
        } else if !word.is_empty() && !is_in(word, FILLING_WORDS) {
            return false;
        }
    }
    scales && numbers == 1
}
