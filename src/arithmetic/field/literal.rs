//! Numbers as text: integers, fractions and decimals, each read as the exact rational that it spells.

use std::fmt::{self, Write};

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::Rational;
use crate::runtime::error::{Error, Result, ensure, error};
use crate::runtime::limits::{MAX_DIGITS, MAX_EXPONENT};
use crate::runtime::memory;

/// Reads `-12`, `3/4`, `.5`, `1.25e-3` or Fortran's `1.25D-3`, with no blanks around it.
pub(crate) fn parse(text: &[u8]) -> Result<Rational> {
    let literal = Literal::scan(text).ok_or_else(|| malformed(text))?;
    let quoted = Quoted(text);
    let digits = literal.digits();
    ensure!(digits <= MAX_DIGITS, Value, "{quoted} has {digits} digits, above the limit of {MAX_DIGITS}");
    ensure!(
        literal.exponent.unsigned_abs() <= MAX_EXPONENT,
        Value,
        "{quoted} has an exponent past the limit of {MAX_EXPONENT}"
    );
    ensure!(literal.divisor.iter().any(|&digit| digit != b'0'), Value, "{quoted} has a zero denominator");

    let (numerator, denominator) = match literal.short_parts() {
        Some((numerator, denominator)) => (numerator.into(), denominator.into()),
        None => literal.long_parts()?,
    };
    let numerator = IBig::from_parts(literal.sign, numerator);
    Ok(Rational::new(numerator, denominator))
}

pub(crate) fn is_well_formed(text: &[u8]) -> bool {
    Literal::scan(text).is_some()
}

/// The number `sign whole.decimals * 10^exponent / divisor`, with its digits still in text.
struct Literal<'a> {
    sign: Sign,
    whole: &'a [u8],
    decimals: &'a [u8],
    exponent: isize,
    divisor: &'a [u8],
}

impl<'a> Literal<'a> {
    fn scan(mut rest: &'a [u8]) -> Option<Self> {
        let sign = take_sign(&mut rest);
        let whole = take_digits(&mut rest);
        let mut literal = Self { sign, whole, decimals: b"", exponent: 0, divisor: b"1" };
        if take_one_of(&mut rest, b"/") {
            literal.sign *= take_sign(&mut rest);
            literal.divisor = take_digits(&mut rest);
        } else {
            if take_one_of(&mut rest, b".") {
                literal.decimals = take_digits(&mut rest);
            }
            if take_one_of(&mut rest, b"eEdD") {
                literal.exponent = take_exponent(&mut rest)?;
            }
        }
        let has_digits = !(whole.is_empty() && literal.decimals.is_empty() || literal.divisor.is_empty());
        (has_digits && rest.is_empty()).then_some(literal)
    }

    /// The length of the longer of numerator and denominator, as they are written.
    fn digits(&self) -> usize {
        self.divisor.len().max(self.whole.len() + self.decimals.len())
    }

    /// The decimals that matter, and the powers of ten that then go above and below the bar.
    fn scaled(&self) -> (&'a [u8], usize, usize) {
        let len = self.decimals.iter().rposition(|&digit| digit != b'0').map_or(0, |last| last + 1);
        let shift = self.exponent - len as isize;
        (&self.decimals[..len], shift.max(0).unsigned_abs(), shift.min(0).unsigned_abs())
    }

    /// Numerator and denominator if both fit in 128 bits, which dashu holds without the heap.
    fn short_parts(&self) -> Option<(u128, u128)> {
        let append = |head: u128, digits: &[u8]| {
            digits.iter().try_fold(head, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))
        };
        let shifted = |value: u128, places: usize| (0..places).try_fold(value, |x, _| x.checked_mul(10));
        let (decimals, up, down) = self.scaled();
        match append(append(0, self.whole)?, decimals)? {
            0 => Some((0, 1)),
            mantissa => Some((shifted(mantissa, up)?, shifted(append(0, self.divisor)?, down)?)),
        }
    }

    fn long_parts(&self) -> Result<(UBig, UBig)> {
        let (decimals, up, down) = self.scaled();
        // dashu cannot report that memory ran out. Its numbers and scratch space stay well under this.
        memory::with_capacity::<u8>(16 * (self.digits() + up + down)).map(std::hint::black_box)?;
        let ten_to = |power| UBig::from(10u8).pow(power);
        let mantissa = natural(self.whole) * ten_to(decimals.len()) + natural(decimals);
        Ok((mantissa * ten_to(up), natural(self.divisor) * ten_to(down)))
    }
}

fn natural(digits: &[u8]) -> UBig {
    if digits.is_empty() {
        return UBig::ZERO;
    }
    str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok()).expect("only digits were scanned")
}

fn take_one_of(rest: &mut &[u8], choices: &[u8]) -> bool {
    rest.first().is_some_and(|first| choices.contains(first)) && rest.split_off_first().is_some()
}

fn take_sign(rest: &mut &[u8]) -> Sign {
    let (sign, unsigned) = match *rest {
        // The second is U+2212, the minus sign of typeset text.
        [b'-', tail @ ..] | [0xE2, 0x88, 0x92, tail @ ..] => (Sign::Negative, tail),
        [b'+', tail @ ..] | tail => (Sign::Positive, tail),
    };
    *rest = unsigned;
    sign
}

fn take_digits<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let (digits, tail) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = tail;
    digits
}

/// Saturates, so that a huge exponent is refused for its size.
fn take_exponent(rest: &mut &[u8]) -> Option<isize> {
    let sign = take_sign(rest);
    let digits = take_digits(rest);
    let size =
        digits.iter().fold(0isize, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into()));
    (!digits.is_empty()).then_some(if sign == Sign::Negative { -size } else { size })
}

#[cold]
fn malformed(text: &[u8]) -> Error {
    let mut unsigned = text;
    take_sign(&mut unsigned);
    let begins = |word: &[u8]| unsigned.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word));
    // Microsoft's C library prints 1.#INF and 1.#QNAN.
    let cause = if begins(b"nan") || begins(b"inf") || begins(b"1.#") {
        "NaN and infinity have no exact value"
    } else if begins(b"0x") {
        "hexadecimal is not read"
    } else if text.contains(&b',') {
        "a comma is ambiguous; write a decimal point, no thousands separator, and blanks between values"
    } else if text.contains(&b'/') {
        "a fraction is two integers with a slash and no blank between them"
    } else {
        "expected an integer, a fraction or a decimal"
    };
    error!(Value, "{} is not a number: {cause}", Quoted(text))
}

/// Input in a message: quoted, shortened, and with everything but printable ASCII escaped.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (shown, hidden) = self.0.split_at(self.0.len().min(40));
        f.write_char('"')?;
        for chunk in shown.utf8_chunks() {
            write!(f, "{}{}", chunk.valid().escape_default(), chunk.invalid().escape_ascii())?;
        }
        f.write_str(if hidden.is_empty() { "\"" } else { "...\"" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    fn value(text: &str) -> String {
        parse(text.as_bytes()).unwrap().to_string()
    }

    fn refusal(text: impl AsRef<[u8]>) -> String {
        let error = parse(text.as_ref()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Value);
        error.to_string()
    }

    #[test]
    fn every_spelling_gives_its_rational() {
        let spellings: [(&str, &[&str]); 4] = [
            ("0", &["0", "-0", "0/7", ".0", "0e10000", "-0.0e-10000"]),
            ("50", &["50", "+050", "50.", "5e1", "5.D+01", "500d-1", "100/2", "-50/-1"]),
            ("1/2", &[".5", "+0.500", "5E-1", "3/6"]),
            ("-25/2", &["-1.25e1", "25/-2", "\u{2212}12.5", "-125e\u{2212}1"]),
        ];
        for (expected, texts) in spellings {
            texts.iter().for_each(|text| assert_eq!(value(text), expected, "{text}"));
        }
    }

    #[test]
    fn values_are_exact_on_both_sides_of_128_bits() {
        for text in ["340282366920938463463374607431768211455", "-340282366920938463463374607431768211456"] {
            assert_eq!(value(text), text);
        }
        for len in (1..50).chain([9000]) {
            let nines = "9".repeat(len);
            let zeros = "0".repeat(len);
            assert_eq!(value(&format!("7e{len}")), format!("7{zeros}"));
            assert_eq!(value(&format!("-7e-{len}")), format!("-7/1{zeros}"));
            assert_eq!(value(&format!("4.{nines}00")), format!("4{nines}/1{zeros}"));
            assert_eq!(value(&format!(".{nines}e{len}")), nines);
            assert_eq!(value(&format!("6{zeros}/4{zeros}")), "3/2");
        }
    }

    #[test]
    fn refusals_quote_the_text_and_name_the_cause() {
        let causes: [(&str, &[&str]); 7] = [
            ("zero denominator", &["1/0", "0/000"]),
            ("no exact value", &["NaN", "-inf", "Infinity", "-1.#IND"]),
            ("hexadecimal", &["0x1F", "-0X1p3"]),
            ("comma", &["1,5", "1,000.5"]),
            ("two integers", &["1/", "/2", "1.5/2", "1/2/3", "1/2e3"]),
            ("limit of 10000", &["1e10001", "1e-10001", "1e99999999999999999999999"]),
            ("expected an integer", &["", "-", ".", "e5", "1e", "1e+", "--1", "1.2.3", "1_0", " 1", "1-3"]),
        ];
        for (cause, texts) in causes {
            for text in texts {
                let message = refusal(text);
                assert!(message.starts_with(&format!("\"{text}\" ")) && message.contains(cause), "{message}");
            }
        }
        assert!(refusal(b"1\x1b\xff\xc2\xb2").starts_with(r#""1\u{1b}\xff\u{b2}" "#));
    }

    #[test]
    fn the_limits_are_inclusive() {
        assert_eq!(value("1e10000").len(), 10_001);
        assert_eq!(value(&format!("{}7", "0".repeat(MAX_DIGITS - 1))), "7");
        assert_eq!(
            refusal("7".repeat(MAX_DIGITS + 1)),
            format!("\"{}...\" has 1000001 digits, above the limit of 1000000", "7".repeat(40))
        );
    }
}
