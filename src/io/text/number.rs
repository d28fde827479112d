//! A number of a file. Most are small integers, and those never meet big-number arithmetic.

use dashu_int::IBig;

use crate::arithmetic::field::{Rational, literal};
use crate::runtime::error::Result;
use crate::runtime::memory;

/// Digits that always make a small number.
const SMALL_DIGITS: usize = 18;

/// The magnitude of a small number is below this, which leaves two bits of a word free.
const SMALL_BOUND: u64 = 1 << 62;

/// An integer is `Small` whenever it can be.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Number {
    Small(i64),
    Other(Rational),
}

impl Number {
    #[inline]
    pub(super) fn parse(text: &[u8]) -> Result<Self> {
        match small_integer(text) {
            Some(value) => Ok(Self::Small(value)),
            None => parse_literal(text).map(Self::from_rational),
        }
    }

    /// Whether `text` has the form of a number. Its value is not computed.
    pub(super) fn is_spelled_by(text: &[u8]) -> bool {
        literal::is_well_formed(text) || double_slash(text).is_some()
    }

    fn from_rational(value: Rational) -> Self {
        match i64::try_from(value.numerator()) {
            Ok(small) if value.is_integer() && small.unsigned_abs() < SMALL_BOUND => Self::Small(small),
            _ => Self::Other(value),
        }
    }

    #[inline]
    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    /// The number as a count or an index, if it can be one.
    #[inline]
    pub(super) fn as_count(&self) -> Option<usize> {
        match self {
            Self::Small(value) => usize::try_from(*value).ok(),
            Self::Other(_) => None,
        }
    }

    #[inline]
    pub(super) fn into_rational(self) -> Rational {
        match self {
            Self::Small(value) => IBig::from(value).into(),
            Self::Other(value) => value,
        }
    }
}

/// Julia and Nemo write a fraction as `1//2`.
fn parse_literal(text: &[u8]) -> Result<Rational> {
    let Some(at) = double_slash(text) else { return literal::parse(text) };
    let mut respelled = memory::copied(text)?;
    respelled.remove(at);
    literal::parse(&respelled)
}

/// The place of a `//` that follows a whole number.
fn double_slash(text: &[u8]) -> Option<usize> {
    let at = text.iter().position(|byte| !byte.is_ascii_digit() && *byte != b'-')?;
    (at > 0 && text[at..].starts_with(b"//")).then_some(at)
}

#[inline]
fn small_integer(text: &[u8]) -> Option<i64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if digits.is_empty() || digits.len() > SMALL_DIGITS {
        return None;
    }
    let mut magnitude = 0;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        magnitude = 10 * magnitude + i64::from(digit - b'0');
    }
    Some(if digits.len() < text.len() { -magnitude } else { magnitude })
}

/// Whether `text` is meant as a number, rather than as a name. It need not be a valid one: a row that
/// holds `NaN` or `1.2.3` must be refused, and not passed over as a title.
pub(super) fn looks_numeric(text: &[u8]) -> bool {
    const NO_VALUE: [&[u8]; 7] = [b"nan", b"inf", b"infinity", b"na", b"n/a", b"none", b"null"];
    let unsigned = match text {
        // The second is U+2212, the minus sign of typeset text.
        [b'-' | b'+', tail @ ..] | [0xE2, 0x88, 0x92, tail @ ..] | tail => tail,
    };
    let has_word = unsigned.windows(2).any(|pair| pair.iter().all(u8::is_ascii_alphabetic));
    match unsigned {
        [b'0', b'x' | b'X', ..] | [b'1', b'.', b'#', ..] => true,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => !has_word,
        _ => NO_VALUE.iter().any(|word| unsigned.eq_ignore_ascii_case(word)),
    }
}
