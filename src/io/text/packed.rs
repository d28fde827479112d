//! The numbers of a file in the order that it lists them, each in about as few bytes as it needs.
//!
//! A number opens with a *head*, written seven bits to a byte, low bits first. Its lowest bit tells the
//! kind and the next one the sign. The rest is the magnitude of a small number, or else the length of the
//! numerator. Then come the bytes of that numerator, the length of the denominator, and its bytes.

use dashu_base::Sign;
use dashu_int::{IBig, UBig, Word};

use super::number::Number;
use crate::arithmetic::field::Rational;
use crate::runtime::error::Result;
use crate::runtime::memory::TryGrow;
use crate::runtime::progress;

const IS_OTHER: u64 = 1;
const IS_NEGATIVE: u64 = 2;
const FLAG_BITS: u32 = 2;

/// Set in each byte of a head but the last.
const CONTINUES: u8 = 0x80;

/// Every so many numbers, the position is kept, so that reading can start anywhere.
const NUMBERS_PER_MARK: usize = 32;

/// The sources report as they are read, but one line can hold millions of values.
pub(super) const NUMBERS_PER_HEARTBEAT: usize = 32 * NUMBERS_PER_MARK;

#[derive(Default)]
pub(super) struct Packed {
    bytes: Vec<u8>,
    marks: Vec<usize>,
    /// A set of bits: if number k is on line l, then bit k + l is set.
    line_bits: Vec<u64>,
    len: usize,
}

impl Packed {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// `line` must not be before that of the last number.
    #[inline]
    pub(super) fn push(&mut self, number: &Number, line: u64) -> Result<()> {
        if self.len.is_multiple_of(NUMBERS_PER_MARK) {
            self.mark()?;
        }
        self.note_line(line)?;
        self.len += 1;
        match number {
            Number::Small(value) => self.push_head(value.unsigned_abs() << FLAG_BITS | sign_flag(*value < 0)),
            Number::Other(value) => self.push_other(value),
        }
    }

    fn mark(&mut self) -> Result<()> {
        if self.len > 0 && self.len.is_multiple_of(NUMBERS_PER_HEARTBEAT) {
            progress::heartbeat()?;
        }
        self.marks.try_push(self.bytes.len())
    }

    #[inline]
    fn note_line(&mut self, line: u64) -> Result<()> {
        let bit = self.len + line as usize;
        while self.line_bits.len() <= bit / 64 {
            self.line_bits.try_push(0)?;
        }
        debug_assert!(self.line_bits.len() == bit / 64 + 1 && self.line_bits[bit / 64] >> (bit % 64) == 0);
        self.line_bits[bit / 64] |= 1 << (bit % 64);
        Ok(())
    }

    #[inline]
    fn push_head(&mut self, mut head: u64) -> Result<()> {
        while head >= CONTINUES.into() {
            self.bytes.try_push(head as u8 | CONTINUES)?;
            head >>= 7;
        }
        self.bytes.try_push(head as u8)
    }

    fn push_other(&mut self, value: &Rational) -> Result<()> {
        let (sign, numerator) = value.numerator().as_sign_words();
        let flags = IS_OTHER | sign_flag(sign == Sign::Negative);
        self.push_head((byte_len(numerator) as u64) << FLAG_BITS | flags)?;
        self.push_magnitude(numerator)?;
        let denominator = value.denominator().as_words();
        self.push_head(byte_len(denominator) as u64)?;
        self.push_magnitude(denominator)
    }

    fn push_magnitude(&mut self, words: &[Word]) -> Result<()> {
        let end = self.bytes.len() + byte_len(words);
        for word in words {
            self.bytes.try_extend(&word.to_le_bytes())?;
        }
        self.bytes.truncate(end);
        Ok(())
    }

    /// Reads on from the number at `index`, which may be the end.
    pub(super) fn cursor(&self, index: usize) -> Cursor<'_> {
        debug_assert!(index <= self.len);
        let start = self.marks.get(index / NUMBERS_PER_MARK).map_or(self.bytes.len(), |&start| start);
        let mut cursor = Cursor { rest: &self.bytes[start..] };
        for _ in 0..index % NUMBERS_PER_MARK {
            cursor.skip();
        }
        cursor
    }

    /// The line of the number at `index`. It takes linear time, and is for messages.
    #[cold]
    pub(super) fn line_of(&self, index: usize) -> u64 {
        let is_set = |bit: &usize| self.line_bits[bit / 64] >> (bit % 64) & 1 == 1;
        let bit = (0..64 * self.line_bits.len()).filter(is_set).nth(index);
        (bit.expect("each number has a bit") - index) as u64
    }

    #[cfg(test)]
    pub(super) fn bytes_used(&self) -> usize {
        self.bytes.len() + size_of_val(&self.marks[..]) + size_of_val(&self.line_bits[..])
    }
}

fn sign_flag(is_negative: bool) -> u64 {
    if is_negative { IS_NEGATIVE } else { 0 }
}

fn byte_len(words: &[Word]) -> usize {
    let spare = words.last().map_or(0, |top| top.leading_zeros() / 8);
    size_of_val(words) - spare as usize
}

/// A place among the numbers. Its user knows how many are left.
pub(super) struct Cursor<'a> {
    rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    #[inline]
    pub(super) fn take(&mut self) -> Number {
        let head = self.take_head();
        if head & IS_OTHER != 0 {
            return Number::Other(self.take_other(head));
        }
        let magnitude = (head >> FLAG_BITS) as i64;
        Number::Small(if head & IS_NEGATIVE != 0 { -magnitude } else { magnitude })
    }

    fn take_other(&mut self, head: u64) -> Rational {
        let [numerator, denominator] = self.take_magnitudes(head).map(UBig::from_le_bytes);
        let numerator = IBig::from_parts(Sign::from(head & IS_NEGATIVE != 0), numerator);
        // It was packed in lowest terms.
        Rational::cancelled(numerator, &denominator, &UBig::ONE)
    }

    #[inline]
    pub(super) fn skip(&mut self) {
        let head = self.take_head();
        if head & IS_OTHER != 0 {
            self.take_magnitudes(head);
        }
    }

    #[inline]
    fn take_head(&mut self) -> u64 {
        let mut head = 0;
        let mut shift = 0;
        loop {
            let byte = self.take_bytes(1)[0];
            head |= u64::from(byte & !CONTINUES) << shift;
            if byte & CONTINUES == 0 {
                return head;
            }
            shift += 7;
        }
    }

    fn take_magnitudes(&mut self, head: u64) -> [&'a [u8]; 2] {
        let numerator = self.take_bytes(head >> FLAG_BITS);
        let denominator_len = self.take_head();
        [numerator, self.take_bytes(denominator_len)]
    }

    #[inline]
    fn take_bytes(&mut self, len: u64) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(len as usize);
        self.rest = rest;
        taken
    }
}
