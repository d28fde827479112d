//! Values that a C++ stream has cut to six digits, as when LinBox or FFLAS writes from a field of `double`.
//!
//! Such a stream writes a number of up to six digits in full, and a longer one like `1.23457e+07`, with no
//! zero before the `e`. Each form says how much it takes to be suspected of that.

use super::lines::{Lines, whole_number};
use crate::arithmetic::field::literal::Quoted;
use crate::runtime::error::{Error, Result, error};

const STREAM_DIGITS: usize = 6;

/// A field of floating-point elements has fewer than 10^16 of them.
const MAX_FIELD_EXPONENT: u64 = 15;

/// How likely it is that a stream wrote a form.
#[derive(Clone, Copy)]
pub(super) enum Suspicion {
    /// LinBox or FFLAS writes just this form, so even `2e+06` may have been 2000003.
    High,
    /// Many programs do. Only a value that uses all six digits is refused.
    Low,
}

#[derive(Default)]
pub(super) struct Rounding {
    /// The line and the refusal of the first value that may be rounded, and of the first with six digits.
    first: Option<(u64, Error)>,
    first_of_six_digits: Option<(u64, Error)>,
    /// Whether some value has an exponent that no such stream would write.
    has_other_writer: bool,
}

impl Rounding {
    #[inline]
    pub(super) fn note(&mut self, value: &[u8], line: u64) -> Result<()> {
        if matches!(value, [.., b'e', b'+', _, _]) { self.note_exponent(value, line) } else { Ok(()) }
    }

    fn note_exponent(&mut self, value: &[u8], line: u64) -> Result<()> {
        let Some((digits, exponent)) = as_a_stream_writes(value) else {
            self.has_other_writer = true;
            return Ok(());
        };
        let is_full = digits == STREAM_DIGITS;
        if self.first.is_none() && (is_full || exponent <= MAX_FIELD_EXPONENT) {
            self.first = Some((line, refusal(value).unless_out_of_memory()?));
        }
        if self.first_of_six_digits.is_none() && is_full {
            self.first_of_six_digits = Some((line, refusal(value).unless_out_of_memory()?));
        }
        Ok(())
    }

    /// To be called after the last value.
    pub(super) fn check(&mut self, lines: &mut Lines<'_>, suspicion: Suspicion) -> Result<()> {
        let suspect = match suspicion {
            Suspicion::High => self.first.take(),
            Suspicion::Low => self.first_of_six_digits.take(),
        };
        match suspect {
            Some((line, refusal)) if !self.has_other_writer => Err(lines.blame(line, refusal)),
            _ => Ok(()),
        }
    }
}

/// The number of digits and the exponent, if this is how a stream writes a long number.
pub(super) fn as_a_stream_writes(value: &[u8]) -> Option<(usize, u64)> {
    let unsigned = value.strip_prefix(b"-").unwrap_or(value);
    let [b'1'..=b'9', fraction @ .., b'e', b'+', tens, ones] = unsigned else { return None };
    let decimals = match fraction {
        [] => fraction,
        [b'.', decimals @ ..] if matches!(decimals.last(), Some(b'1'..=b'9')) => decimals,
        _ => return None,
    };
    let exponent = whole_number(&[*tens, *ones])?;
    let is_short = decimals.len() < STREAM_DIGITS && decimals.iter().all(u8::is_ascii_digit);
    (is_short && exponent >= STREAM_DIGITS as u64).then_some((1 + decimals.len(), exponent))
}

/// Whether a value has an exponent that stands in for digits, as in `1.23457e+07` but not `1.25e+02`. That is
/// enough where a comment names LinBox, whatever the precision of its stream was.
pub(super) fn lacks_last_digits(value: &[u8]) -> bool {
    let mut parts = value.split(|byte| byte.eq_ignore_ascii_case(&b'e'));
    let (Some(mantissa), Some(exponent)) = (parts.next(), parts.next()) else { return false };
    let digits = mantissa.iter().filter(|byte| byte.is_ascii_digit()).count();
    whole_number(exponent).is_none_or(|exponent| exponent >= digits as u64)
}

#[cold]
pub(super) fn refusal(value: &[u8]) -> Error {
    error!(
        Parse,
        "{} may have been rounded: over a floating-point field, LinBox writes only six digits, as does FFLAS; \
         set the precision of the stream to 17 and write the file again, or if the value is exact, write it in full",
        Quoted(value)
    )
}
