//! Text as numbered lines, and a line as the words between its blanks.

use super::source::{Buffered, Source};
use crate::runtime::error::{Error, Result, ensure};
use crate::runtime::memory::TryGrow;

/// Enough for the few lines that tell one format from another.
const PREVIEW_BYTES: usize = 4096;

pub(super) struct Lines<'a> {
    input: Buffered<&'a mut dyn Source>,
    line: Vec<u8>,
    number: u64,
    /// The byte that ended the current line. If it is CR, an LF that comes next belongs to it.
    ending: Option<u8>,
    /// The line that an error is about, if it is not the current one.
    blamed: Option<u64>,
    max_bytes: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a mut dyn Source, max_bytes: usize) -> Result<Self> {
        let input = Buffered::new(source)?;
        Ok(Self { input, line: Vec::new(), number: 0, ending: None, blamed: None, max_bytes })
    }

    /// The start of the text that is still to come.
    pub(super) fn preview(&mut self) -> Result<&[u8]> {
        let text = self.input.preview(PREVIEW_BYTES)?;
        Ok(&text[..text.len().min(PREVIEW_BYTES)])
    }

    /// Gives `error` back, and notes that it is about an earlier line.
    pub(super) fn blame(&mut self, line: u64, error: Error) -> Error {
        self.blamed = Some(line);
        error
    }

    /// The line to name in an error.
    pub(super) fn blamed(&self) -> u64 {
        self.blamed.unwrap_or(self.number())
    }

    /// Whether the current line has a line end, and so was not cut short.
    pub(super) fn is_ended(&self) -> bool {
        self.ending.is_some()
    }

    /// The current line, from 1; at the end of the text, the last one.
    pub(super) fn number(&self) -> u64 {
        self.number.max(1)
    }

    /// The current line as it is, with its comment.
    pub(super) fn text(&self) -> &[u8] {
        &self.line
    }

    /// Moves to the next line, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        if self.ending == Some(b'\r') && self.input.peek(1)?.first() == Some(&b'\n') {
            self.input.consume(1);
        }
        if self.input.peek(1)?.is_empty() {
            return Ok(false);
        }
        self.number += 1;
        loop {
            let bytes = self.input.peek(1)?;
            let limit = self.max_bytes;
            let len = bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0)).unwrap_or(bytes.len());
            let ending = bytes.get(len).copied();
            // Even in a comment: a crash leaves runs of zeros where lines once were.
            ensure!(ending != Some(0), Parse, "a NUL byte: the file is damaged, or is not text");
            ensure!(
                self.line.len() + len <= limit,
                Parse,
                "the line is longer than the limit of {limit} bytes"
            );
            self.line.try_extend(&bytes[..len])?;
            self.input.consume(len + usize::from(ending.is_some()));
            if ending.is_some() || len == 0 {
                self.ending = ending;
                // A matrix that was pasted from Markdown keeps its fences.
                if is_fence(&self.line) {
                    self.line.clear();
                }
                return Ok(true);
            }
        }
    }

    /// Moves to the next line that has a word, if there is one.
    pub(super) fn advance_to_words(&mut self) -> Result<bool> {
        while self.advance()? {
            if !self.words().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The words of the current line.
    #[inline]
    pub(super) fn words(&self) -> Words<'_> {
        Words::new(&self.line)
    }
}

/// Backticks, and at most the name of a language. Numbers after them would be a row.
fn is_fence(line: &[u8]) -> bool {
    let ticks = line.iter().take_while(|&&byte| byte == b'`').count();
    ticks >= 3 && Words::new(&line[ticks..]).all(|word| word[0].is_ascii_alphabetic() || word[0] == b'{')
}

/// The words of a line, up to its comment. Only the start of a word opens a comment, so that `5%`
/// and `1.#INF` are never taken for numbers.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    /// Never begins with a blank.
    rest: &'a [u8],
}

impl<'a> Words<'a> {
    #[inline]
    pub(super) fn new(mut rest: &'a [u8]) -> Self {
        while let Some(tail) = strip_blank(rest) {
            rest = tail;
        }
        Self { rest }
    }

    pub(super) fn is_empty(self) -> bool {
        matches!(self.rest, [] | [b'%' | b'#', ..])
    }

    /// The text that is left, with its comment.
    pub(super) fn rest(self) -> &'a [u8] {
        self.rest
    }

    /// The text from the next word to the end of the last one.
    pub(super) fn uncommented(self) -> &'a [u8] {
        if !self.rest.contains(&b'%') && !self.rest.contains(&b'#') {
            return trim(self.rest);
        }
        trim(&self.rest[..self.rest.len() - self.comment().len()])
    }

    /// The comment, with its mark; empty if there is none.
    pub(super) fn comment(mut self) -> &'a [u8] {
        while self.next().is_some() {}
        self.rest
    }

    /// The words, if there are just `N`.
    pub(super) fn exactly<const N: usize>(mut self) -> Option<[&'a [u8]; N]> {
        let mut words = [&[][..]; N];
        for word in &mut words {
            *word = self.next()?;
        }
        self.is_empty().then_some(words)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        if Words::is_empty(*self) {
            return None;
        }
        let text = self.rest;
        let ends_word = |&at: &usize| !text[at].is_ascii_graphic() && strip_blank(&text[at..]).is_some();
        let (word, rest) = text.split_at((1..text.len()).find(ends_word).unwrap_or(text.len()));
        *self = Self::new(rest);
        Some(word)
    }
}

/// The text without the blanks at its ends.
#[inline]
pub(super) fn trim(text: &[u8]) -> &[u8] {
    let mut text = Words::new(text).rest;
    while text.last().is_some_and(|last| !last.is_ascii_graphic()) {
        // A blank takes up to three bytes, and the last byte of a longer one can be a blank itself.
        let is_last_blank = |&start: &usize| strip_blank(&text[start..]).is_some_and(<[u8]>::is_empty);
        let Some(start) = (text.len().saturating_sub(3)..text.len()).find(is_last_blank) else { break };
        text = &text[..start];
    }
    text
}

#[inline]
pub(super) fn strip_blank(text: &[u8]) -> Option<&[u8]> {
    match text {
        // The last is the no-break space of Latin-1.
        [b' ' | b'\t' | 0x0B | 0x0C | 0xA0, tail @ ..] => Some(tail),
        // In UTF-8: U+00A0, U+2000 to U+200A, U+202F and U+3000.
        [0xC2, 0xA0, tail @ ..]
        | [0xE2, 0x80, 0x80..=0x8A | 0xAF, tail @ ..]
        | [0xE3, 0x80, 0x80, tail @ ..] => Some(tail),
        _ => None,
    }
}

/// A count or an index. It saturates, so that a huge one is refused for its size.
#[inline]
pub(super) fn whole_number(word: &[u8]) -> Option<u64> {
    let digits = Some(word.strip_prefix(b"+").unwrap_or(word)).filter(|digits| !digits.is_empty())?;
    digits.iter().try_fold(0u64, |sum, digit| {
        digit.is_ascii_digit().then(|| sum.saturating_mul(10).saturating_add((digit - b'0').into()))
    })
}
