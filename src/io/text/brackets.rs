//! Matrices as computer algebra systems print them. One grammar covers them all:
//!
//! ```text
//! file   = [name "="] (call | "matrix" list | list+)
//! call   = constructor "(" (size | call | list | keyword "=" argument)* ")"
//! list   = open (list* | row (";" row)*) close
//! row    = value*
//! value  = number | ("Mod(" | "Fraction(") number "," number ")"
//! ```
//!
//! A bracket is square, curly or round. Commas may stand between any two items, and line breaks mean
//! nothing. So a row ends at a closing bracket or a semicolon, and nowhere else.

use super::banner::Symmetry;
use super::calls::{Announced, is, is_constructor, pair, unqualified};
use super::cells::Cell;
use super::contents::{Contents, Form, Layout};
use super::lines::{Lines, Words, whole_number};
use super::number::{Number, looks_numeric};
use super::packed::Packed;
use super::rounding::{Rounding, Suspicion};
use super::size::{Shape, Size};
use super::table::ragged;
use super::tokens::{Token, Tokens};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::memory::{self, TryGrow};

/// A matrix is a list of lists at most.
const MAX_LIST_DEPTH: usize = 2;

const MAX_CALL_DEPTH: usize = 4;

/// Where a printed matrix begins in this line, if one does.
pub(super) fn start_in(line: &[u8]) -> Option<usize> {
    let opens_with_name = Words::new(line).rest().first().is_some_and(u8::is_ascii_alphabetic);
    let equals = line.iter().position(|&byte| byte == b'=').filter(|_| opens_with_name);
    let starts = [Some(0), equals.map(|at| at + 1)].into_iter().flatten();
    starts.map(|start| start + keyword_len(&line[start..])).find(|&start| opens_matrix(&line[start..]))
}

/// The bytes up to the end of the word in Macaulay2's `matrix {{`, or 0 if the text does not open so.
fn keyword_len(text: &[u8]) -> usize {
    let Some((word, rest)) = Words::new(text).rest().split_at_checked("matrix".len()) else { return 0 };
    let mut brackets = Tokens::new(rest).take(2).peekable();
    let has_braces = brackets.peek().is_some() && brackets.all(|token| token == Token::Open(b'}'));
    if is(word, "matrix") && has_braces { text.len() - rest.len() } else { 0 }
}

/// A title can open with a bracket too, but goes on with a word.
fn opens_matrix(text: &[u8]) -> bool {
    let mut is_open = false;
    for token in Tokens::new(text) {
        match token {
            Token::Open(_) => is_open = true,
            Token::Call(name) if is_constructor(name) => is_open = true,
            Token::Word(word) => return is_open && looks_numeric(Cell::new(word).text),
            _ => break,
        }
    }
    is_open
}

/// The size in FLINT's `<2 x 3 integer matrix mod 7>`.
pub(super) fn size_in_title(line: &[u8]) -> Option<Size> {
    let mut words = Words::new(Words::new(line).rest().strip_prefix(b"<")?);
    let rows = whole_number(words.next()?)?;
    words.next().filter(|word| word.eq_ignore_ascii_case(b"x"))?;
    let cols = whole_number(words.next()?)?;
    Some(Size { rows: rows as usize, cols: cols as usize })
}

/// Reads from `start` in the current line to the end of the text.
pub(super) fn read(
    lines: &mut Lines<'_>,
    start: usize,
    announced: Option<Size>,
    shape: Shape,
) -> Result<Contents> {
    let first_line = lines.number();
    let mut parser =
        Parser { announced: announced.map(Announced::of).unwrap_or_default(), ..Parser::default() };
    parser.read_line(&lines.text()[start..], first_line)?;
    while lines.advance()? {
        parser.read_line(lines.text(), lines.number())?;
    }
    if let Some(bracket) = parser.open.last() {
        let missing = bracket.closer as char;
        let refusal = error!(Parse, "a bracket is not closed: the file ends without its \"{missing}\"");
        return Err(lines.blame(bracket.line, refusal));
    }
    let size = parser.size().and_then(|size| size.check(shape, Symmetry::General));
    let size = size.map_err(|cause| lines.blame(first_line, cause))?;
    if let (Some(line), 1) = (parser.bar_line, size.cols) {
        let refusal = error!(
            Parse,
            "this is the bar of a fraction as SymPy draws it, or else a line between blocks; \
             print the matrix with its fractions as 10/11, and without the line"
        );
        return Err(lines.blame(line, refusal));
    }
    if !parser.is_from_numpy {
        // LinBox and FFLAS write for Maple with commas.
        let suspicion = if parser.has_commas == Some(false) { Suspicion::Low } else { Suspicion::High };
        parser.rounding.check(lines, suspicion)?;
    }
    Ok(Contents::new(Form::Printed, size, Layout::Rows, Symmetry::General, parser.numbers))
}

struct Bracket {
    closer: u8,
    line: u64,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    List,
    /// A constructor, whose plain numbers are its size.
    Call,
    /// PARI's `Mat`, whose plain number is its only entry.
    Mat,
}

/// The token before the current one.
#[derive(Clone, Copy, Default, PartialEq)]
enum Previous {
    #[default]
    Open,
    Close,
    Value,
    Separator,
}

#[derive(Default)]
struct Parser {
    open: Vec<Bracket>,
    /// How many of the open brackets are lists.
    depth: usize,
    previous: Previous,
    line: u64,
    numbers: Packed,
    rows: usize,
    /// The length of the first row, and the line where it ends.
    first_row: Option<(usize, u64)>,
    /// The values of the row that is being read.
    row_len: usize,
    /// The depth of every value, once there is one.
    value_depth: Option<usize>,
    /// Whether commas stand between the values of a row, once a row has two.
    has_commas: Option<bool>,
    /// The lists that are in no other list.
    outer_lists: usize,
    /// Whether more than a bare row was seen: a call, a list in a list, or rows parted by a semicolon.
    is_whole_matrix: bool,
    /// Whether some row goes on in the next line, with no comma at the break.
    has_bare_break: bool,
    announced: Announced,
    /// The first line of dashes that is long enough to be the bar of a fraction.
    bar_line: Option<u64>,
    is_from_numpy: bool,
    rounding: Rounding,
    /// The digits so far of a number that Mathematica has broken with a backslash.
    broken_number: Vec<u8>,
}

impl Parser {
    fn read_line(&mut self, text: &[u8], line: u64) -> Result<()> {
        self.line = line;
        let mut tokens = Tokens::new(text);
        let mut opens_line = true;
        loop {
            let rest = tokens;
            let Some(token) = tokens.next() else { return Ok(()) };
            let is_word = matches!(token, Token::Word(_));
            ensure!(is_word || self.broken_number.is_empty(), Parse, "no digits follow the backslash");
            self.has_bare_break |= opens_line
                && (is_word || matches!(token, Token::Call(_)))
                && self.previous == Previous::Value;
            opens_line = false;
            if !self.take(token, &mut tokens)? {
                return Err(self.out_of_place(rest.rest()));
            }
        }
    }

    /// False if the token cannot stand here.
    fn take(&mut self, token: Token<'_>, tokens: &mut Tokens<'_>) -> Result<bool> {
        let innermost = self.open.last().map(|bracket| bracket.kind);
        let takes_values = matches!(innermost, Some(Kind::List | Kind::Mat));
        match token {
            Token::Word(word) if takes_values => self.word(word, tokens.peek())?,
            Token::Word(word) if innermost.is_some() => {
                self.previous = Previous::Close;
                return self.announced.take_argument(word, tokens);
            }
            Token::Call(name) if takes_values && is(name, "Mod") => {
                let Some([residue, _modulus]) = pair(tokens) else { return Ok(false) };
                self.value(residue)?;
            }
            Token::Call(name) if takes_values && is(name, "Fraction") => {
                let Some([numerator, denominator]) = pair(tokens) else { return Ok(false) };
                let mut fraction = memory::copied(numerator)?;
                fraction.try_push(b'/')?;
                fraction.try_extend(denominator)?;
                self.value(&fraction)?;
            }
            Token::Call(name) if self.outer_lists == 0 && self.rows == 0 && is_constructor(name) => {
                ensure!(self.open.len() < MAX_CALL_DEPTH, Parse, "the calls are nested too deeply");
                self.is_whole_matrix = true;
                self.is_from_numpy |= is(unqualified(name), "array") || name == b"matrix";
                self.open(b')', if is(name, "Mat") { Kind::Mat } else { Kind::Call })?;
            }
            Token::Open(closer) if self.row_len == 0 => self.open_list(closer)?,
            Token::Close(closer) if innermost.is_some() => self.close(closer)?,
            Token::Comma if matches!(self.previous, Previous::Value | Previous::Close) => {
                self.previous = Previous::Separator;
            }
            Token::Semicolon => {
                if self.row_len > 0 {
                    self.is_whole_matrix = true;
                    self.end_row()?;
                }
                self.previous = Previous::Separator;
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    #[cold]
    fn out_of_place(&self, rest: &[u8]) -> Error {
        if self.open.is_empty() {
            return error!(Parse, "{} follows the closing bracket", Quoted(rest));
        }
        error!(Parse, "expected a number or a closing bracket, but found {}", Quoted(rest))
    }

    fn open(&mut self, closer: u8, kind: Kind) -> Result<()> {
        self.previous = Previous::Open;
        self.open.try_push(Bracket { closer, line: self.line, kind })
    }

    fn open_list(&mut self, closer: u8) -> Result<()> {
        ensure!(self.depth < MAX_LIST_DEPTH, Parse, "the brackets are nested deeper than in a matrix");
        if self.depth == 0 {
            self.outer_lists += 1;
        } else {
            self.is_whole_matrix = true;
        }
        self.depth += 1;
        self.check_single_matrix()?;
        self.open(closer, Kind::List)
    }

    /// Lists may follow one another only if each is a bare row, as in Sage.
    fn check_single_matrix(&self) -> Result<()> {
        ensure!(self.outer_lists <= 1 || !self.is_whole_matrix, Parse, "a second matrix follows the first");
        Ok(())
    }

    fn close(&mut self, closer: u8) -> Result<()> {
        let bracket = self.open.pop().expect("a bracket is open");
        ensure!(
            closer == bracket.closer,
            Parse,
            "found \"{}\", but the bracket that opens on line {} needs \"{}\"",
            closer as char,
            bracket.line,
            bracket.closer as char
        );
        // An empty list on its own is no row: SymPy prints one between any two.
        let is_empty_row = self.depth == MAX_LIST_DEPTH && self.previous == Previous::Open;
        if self.row_len > 0 || is_empty_row {
            self.end_row()?;
        }
        self.depth -= usize::from(bracket.kind == Kind::List);
        self.previous = Previous::Close;
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        self.check_single_matrix()?;
        let (width, first_line) = *self.first_row.get_or_insert((self.row_len, self.line));
        if self.row_len != width {
            return Err(ragged(self.row_len, width, first_line));
        }
        self.rows += 1;
        self.row_len = 0;
        Ok(())
    }

    /// A word in a list.
    fn word(&mut self, word: &[u8], next: Option<Token<'_>>) -> Result<()> {
        if let (Some(digits), None) = (word.strip_suffix(b"\\"), next) {
            return self.broken_number.try_extend(digits);
        }
        if !self.broken_number.is_empty() {
            let mut whole = std::mem::take(&mut self.broken_number);
            whole.try_extend(word)?;
            return self.value(&whole);
        }
        // Sage draws `[--+--]` between the blocks of a matrix.
        let is_rule = || word.contains(&b'-') && word.iter().all(|byte| matches!(byte, b'-' | b'+'));
        if self.previous == Previous::Open && next == Some(Token::Close(b']')) && is_rule() {
            // SymPy stacks a fraction only if both its parts have two digits or more.
            if word.len() > 1 && !word.contains(&b'+') {
                self.bar_line.get_or_insert(self.line);
            }
            return Ok(());
        }
        ensure!(
            word != b"...",
            Parse,
            "\"...\" stands for values that were left out; print the whole matrix"
        );
        self.value(word)
    }

    fn value(&mut self, word: &[u8]) -> Result<()> {
        let number = parse_printed(Cell::new(word).text)?;
        let depth = *self.value_depth.get_or_insert(self.depth);
        ensure!(depth == self.depth, Parse, "{} is not as deep in brackets as the first value", Quoted(word));
        if self.row_len > 0 {
            let after_comma = self.previous == Previous::Separator;
            let has_commas = *self.has_commas.get_or_insert(after_comma);
            ensure!(after_comma == has_commas, Parse, "commas part some values, and only blanks part others");
        }
        self.rounding.note(word, self.line)?;
        self.row_len += 1;
        self.previous = Previous::Value;
        self.numbers.push(&number, self.line)
    }

    /// The size of the matrix, once all brackets are closed.
    fn size(&self) -> Result<Size> {
        let found = Size { rows: self.rows, cols: self.first_row.map_or(0, |(width, _)| width) };
        let is_flat = found.rows <= 1 && self.value_depth.is_none_or(|depth| depth == 1);
        let announced = self.announced.reconcile(found, is_flat)?;
        ensure!(
            announced.is_some() || !(is_flat && self.has_bare_break),
            Parse,
            "this is one row on several lines, or else a row on each line; \
             put semicolons between rows, or commas between values"
        );
        Ok(announced.unwrap_or(found))
    }
}

/// Mathematica writes an exponent as `1.5*^20`.
fn parse_printed(word: &[u8]) -> Result<Number> {
    let Some(at) = word.windows(2).position(|pair| pair == b"*^") else { return Number::parse(word) };
    let mut respelled = memory::copied(word)?;
    respelled.remove(at);
    respelled[at] = b'e';
    Number::parse(&respelled)
}
