//! Fortran's formats and fields, as Rutherford-Boeing uses them.

use super::lines::{Lines, Words, trim};
use super::market::too_few;
use super::number::Number;
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Result, ensure, error};
use crate::runtime::memory::TryGrow;

/// A Fortran format of equal fields, such as `(16I5)`, `(1P,4E20.12)` or `(2(1X,E11.4))`.
#[derive(Clone, Copy)]
pub(super) struct FortranFormat {
    per_line: usize,
    /// The blanks before the first field.
    margin: usize,
    /// The width of a field with the gaps that go with it, and that of the gap after it.
    width: usize,
    last_gap: usize,
    /// How many digits are decimals, in a value that is written without a point.
    decimals: usize,
    /// Whether a scale factor multiplies each value that is written without an exponent.
    is_scaled: bool,
}

impl FortranFormat {
    /// Takes the first format of `text`.
    pub(super) fn take(text: &mut &[u8]) -> Result<Self> {
        let mut depth = 0;
        let end = text.iter().position(|&byte| {
            depth += i64::from(byte == b'(') - i64::from(byte == b')');
            byte == b')' && depth == 0
        });
        let (first, rest) = text.split_at(end.map_or(text.len(), |end| end + 1));
        *text = rest;
        let found = Quoted(trim(first));
        let format = end.and_then(|_| Self::parse_descriptor(first));
        format
            .ok_or_else(|| error!(Parse, "expected a format such as (16I5) or (4E20.12), but found {found}"))
    }

    fn parse_descriptor(text: &[u8]) -> Option<Self> {
        let mut rest = Descriptors(text);
        let mut is_scaled = false;
        rest.take_one_of(b"(")?;
        let margin = rest.take_controls(&mut is_scaled);
        let groups = rest.take_number().unwrap_or(1);
        let is_grouped = rest.take_one_of(b"(").is_some();
        let first_gap = if is_grouped { rest.take_controls(&mut is_scaled) } else { 0 };
        let per_group = rest.take_number().unwrap_or(1);

        let kind = rest.take_one_of(b"IEDFG")?;
        // `ES` and `EN` are kinds of `E`.
        rest.take_one_of(b"SN");
        let width = rest.take_number().filter(|&width| width > 0)?;
        let digits = if rest.take_one_of(b".").is_some() { rest.take_number()? } else { 0 };
        // The width of the exponent, as in `E25.16E3`, matters only for writing.
        if rest.take_one_of(b"E").is_some() {
            rest.take_number()?;
        }
        let last_gap = if is_grouped { rest.take_controls(&mut is_scaled) } else { 0 };

        let has_equal_fields = per_group == 1 || first_gap + last_gap == 0;
        let format = Self {
            per_line: groups * per_group,
            margin,
            width: first_gap + width + last_gap,
            last_gap,
            decimals: if kind == b'I' { 0 } else { digits },
            is_scaled,
        };
        (has_equal_fields && format.per_line > 0).then_some(format)
    }

    /// Gives the `count` fields of a section, each with its line.
    pub(super) fn read(
        self,
        lines: &mut Lines<'_>,
        count: usize,
        items: &str,
        visit: &mut dyn FnMut(&[u8], u64) -> Result<()>,
    ) -> Result<()> {
        let mut listed = 0;
        while listed < count {
            if !lines.advance_to_words()? {
                return Err(too_few(items, listed, count));
            }
            let expected = self.per_line.min(count - listed);
            let line = lines.number();
            let text = lines.text();
            let len = self.margin + expected * self.width - self.last_gap;
            ensure!(lines.is_ended() || text.len() >= len, Parse, "the file is cut short within the {items}");
            // Some writers stray from the width, and part the fields by blanks. Others leave no blank.
            let is_run_together = text.len() == len && lines.words().any(|word| word.len() > self.width);
            if lines.words().count() == expected && !is_run_together {
                lines.words().try_for_each(|word| visit(word, line))?;
            } else {
                let (fields, rest) = text.split_at(len.min(text.len()));
                ensure!(
                    fields.len() == len
                        && trim(&fields[..self.margin]).is_empty()
                        && Words::new(rest).is_empty(),
                    Parse,
                    "expected {expected} {items} of {} characters each, but found {}",
                    self.width,
                    Quoted(text)
                );
                fields[self.margin..].chunks(self.width).try_for_each(|field| visit(trim(field), line))?;
            }
            listed += expected;
        }
        Ok(())
    }

    /// Fortran may write `1.5E 02` for `1.5E+02`, and writes `1.5-102` for `1.5E-102`. Under `F8.2`, `150` is 1.5.
    pub(super) fn parse(self, field: &[u8], respelled: &mut Vec<u8>) -> Result<Number> {
        respelled.clear();
        for &byte in field {
            match (respelled.last(), byte) {
                (Some(b'E' | b'e' | b'D' | b'd'), b' ') => respelled.try_push(b'+')?,
                (Some(b'0'..=b'9' | b'.'), b'+' | b'-') => respelled.try_extend(&[b'E', byte])?,
                _ => respelled.try_push(byte)?,
            }
        }
        self.insert_implied_point(respelled)?;
        let number = Number::parse(respelled)?;
        ensure!(
            !self.is_scaled || number.is_zero() || respelled.iter().any(u8::is_ascii_alphabetic),
            Parse,
            "{} has no exponent, so the scale factor of its format may or may not apply",
            Quoted(field)
        );
        Ok(number)
    }

    fn insert_implied_point(self, value: &mut Vec<u8>) -> Result<()> {
        let start = usize::from(matches!(value.first(), Some(b'+' | b'-')));
        let digits = value[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if self.decimals == 0 || digits == 0 || value.contains(&b'.') {
            return Ok(());
        }
        // The point goes before the last digits, with zeros in place of any that are missing.
        let zeros = self.decimals.saturating_sub(digits);
        let place = start + digits.saturating_sub(self.decimals);
        value.try_push(b'.')?;
        (0..zeros).try_for_each(|_| value.try_push(b'0'))?;
        value[place..].rotate_right(1 + zeros);
        Ok(())
    }
}

/// The rest of a format. Blanks mean nothing in it, and neither does the case of a letter.
#[derive(Clone, Copy)]
struct Descriptors<'a>(&'a [u8]);

impl Descriptors<'_> {
    fn take_one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let (first, rest) = Words::new(self.0).rest().split_first()?;
        let choice = choices.iter().find(|choice| first.eq_ignore_ascii_case(choice))?;
        self.0 = rest;
        Some(*choice)
    }

    /// None if there are no digits, or too many.
    fn take_number(&mut self) -> Option<usize> {
        let mut rest = *self;
        let mut number = None;
        while let Some(digit) = rest.take_one_of(b"0123456789") {
            number = Some(number.unwrap_or(0u16).checked_mul(10)?.checked_add((digit - b'0').into())?);
        }
        *self = rest;
        number.map(usize::from)
    }

    /// Takes the scale factors such as `1P` and the gaps such as `2X` that come next. Gives the width of the gaps.
    fn take_controls(&mut self, is_scaled: &mut bool) -> usize {
        let mut gap = 0;
        loop {
            self.take_one_of(b",");
            let mut rest = *self;
            rest.take_one_of(b"+-");
            match (rest.take_number(), rest.take_one_of(b"PX")) {
                (Some(scale), Some(b'P')) => *is_scaled = scale != 0,
                (width, Some(b'X')) => gap += width.unwrap_or(1),
                _ => return gap,
            }
            *self = rest;
        }
    }
}
