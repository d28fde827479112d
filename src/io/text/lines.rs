//! Text as numbered lines, and a line as the words between its blanks.

use super::source::{Buffered, Source};
use crate::runtime::error::{Result, ensure};
use crate::runtime::memory::TryGrow;

pub(super) struct Lines<S> {
    input: Buffered<S>,
    line: Vec<u8>,
    /// Where the words not yet taken begin.
    cursor: usize,
    number: u64,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_cr: bool,
    max_bytes: usize,
}

impl<S: Source> Lines<S> {
    pub(super) fn new(source: S, max_bytes: usize) -> Result<Self> {
        let input = Buffered::new(source)?;
        Ok(Self { input, line: Vec::new(), cursor: 0, number: 0, after_cr: false, max_bytes })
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
        self.cursor = 0;
        if self.after_cr && self.input.peek(1)?.first() == Some(&b'\n') {
            self.input.consume(1);
        }
        if self.input.peek(1)?.is_empty() {
            return Ok(false);
        }
        self.number += 1;
        loop {
            let (bytes, limit) = (self.input.peek(1)?, self.max_bytes);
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
                self.after_cr = ending == Some(b'\r');
                return Ok(true);
            }
        }
    }

    /// Moves past blanks, comments and line ends to the next word, if there is one.
    pub(super) fn seek_word(&mut self) -> Result<bool> {
        while Words::new(&self.line[self.cursor..]).is_empty() {
            if !self.advance()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The next word of the current line; empty if there is none.
    pub(super) fn take_word(&mut self) -> &[u8] {
        let mut words = Words::new(&self.line[self.cursor..]);
        let word = words.next().unwrap_or_default();
        self.cursor = self.line.len() - words.rest.len();
        word
    }

    /// The remaining words of the current line.
    pub(super) fn take_words(&mut self) -> Words<'_> {
        let start = std::mem::replace(&mut self.cursor, self.line.len());
        Words::new(&self.line[start..])
    }
}

/// The words of a line, up to its comment. Only the start of a word opens a comment, so that `5%`
/// and `1.#INF` are never taken for numbers.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    /// Never begins with a blank.
    rest: &'a [u8],
}

impl<'a> Words<'a> {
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

fn strip_blank(text: &[u8]) -> Option<&[u8]> {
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
pub(super) fn whole_number(word: &[u8]) -> Option<u64> {
    let digits = Some(word.strip_prefix(b"+").unwrap_or(word)).filter(|digits| !digits.is_empty())?;
    digits.iter().try_fold(0u64, |sum, digit| {
        digit.is_ascii_digit().then(|| sum.saturating_mul(10).saturating_add((digit - b'0').into()))
    })
}
