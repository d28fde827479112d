//! Numbers, fields and their elements as little-endian bytes.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::arithmetic::field::{BigPrime, Extension, Field, Rational, Rationals, Residue, WordPrime};
use crate::arithmetic::kernel::{Long, Word};
use crate::runtime::error::{ensure, error};
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::memory::{self, TryGrow};

/// The bytes that are still to be decoded.
pub(crate) struct Undecoded<'a>(pub(super) &'a [u8]);

impl<'a> Undecoded<'a> {
    fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.split_off(..len).ok_or_else(|| error!(Parse, "the contents end before all that they announce"))
    }

    pub(super) fn u32(&mut self) -> Result<u32> {
        Ok(u32::from_le_bytes(self.take(4)?.try_into().expect("four bytes")))
    }

    /// A number in as many bytes as `bound` takes, which it may still exceed.
    fn word(&mut self, bound: u64) -> Result<u64> {
        let bytes = self.take(bound.bit_len().div_ceil(8))?;
        Ok(bytes.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte)))
    }

    pub(super) fn natural(&mut self) -> Result<UBig> {
        let len = self.u32()? as usize;
        ensure!(
            len <= MAX_INTEGER_BITS / 8,
            Parse,
            "an integer of {len} bytes is above the limit of {MAX_INTEGER_BITS} bits"
        );
        self.take(len).map(UBig::from_le_bytes)
    }

    /// Refuses a claim of more items than there are bytes, before anything is allocated for them.
    pub(super) fn expect_items(&self, count: usize) -> Result<()> {
        ensure!(
            count <= self.0.len(),
            Parse,
            "{count} items are announced where {} bytes are left",
            self.0.len()
        );
        Ok(())
    }
}

pub(super) fn put_u32(bytes: &mut Vec<u8>, value: usize) -> Result<()> {
    bytes.try_extend(&u32::try_from(value).expect("within the limits").to_le_bytes())
}

/// Its length, and then its bytes.
pub(super) fn put_natural(bytes: &mut Vec<u8>, value: &UBig) -> Result<()> {
    let bits = value.bit_len();
    ensure!(
        bits <= MAX_INTEGER_BITS,
        Range,
        "an integer of {bits} bits is above the limit of {MAX_INTEGER_BITS}"
    );
    put_u32(bytes, bits.div_ceil(8))?;
    put_padded(bytes, value.as_words(), bits.div_ceil(8))
}

fn put_padded(bytes: &mut Vec<u8>, words: &[u64], len: usize) -> Result<()> {
    bytes.try_reserve(len)?;
    bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()).chain(std::iter::repeat(0)).take(len));
    Ok(())
}

/// In as many bytes as `bound` takes.
fn put_word(bytes: &mut Vec<u8>, value: u64, bound: u64) -> Result<()> {
    bytes.try_extend(&value.to_le_bytes()[..bound.bit_len().div_ceil(8)])
}

/// A field as a file describes it. Whether it is one has yet to be checked.
pub(crate) enum SavedField {
    Rationals,
    Prime(UBig),
    /// The polynomial is monic, and lists residues, the constant first.
    Extension {
        p: u64,
        polynomial: Vec<u64>,
    },
}

impl SavedField {
    /// The kinds of field, from version 2 on. Version 1 has only a characteristic.
    const RATIONALS: u32 = 1;
    const PRIME: u32 = 2;
    const EXTENSION: u32 = 3;

    pub(super) fn encode(&self, version: u32, bytes: &mut Vec<u8>) -> Result<()> {
        match self {
            Self::Rationals if version == 1 => put_natural(bytes, &UBig::ZERO),
            Self::Prime(p) if version == 1 => put_natural(bytes, p),
            Self::Rationals => bytes.try_extend(&Self::RATIONALS.to_le_bytes()),
            Self::Prime(p) => {
                bytes.try_extend(&Self::PRIME.to_le_bytes())?;
                put_natural(bytes, p)
            }
            Self::Extension { p, polynomial } => {
                let degree = polynomial.len() - 1;
                bytes.try_extend(&Self::EXTENSION.to_le_bytes())?;
                put_natural(bytes, &UBig::from(*p))?;
                put_u32(bytes, degree)?;
                polynomial[..degree].iter().try_for_each(|&coefficient| put_word(bytes, coefficient, *p))
            }
        }
    }

    pub(super) fn decode(version: u32, input: &mut Undecoded<'_>) -> Result<Self> {
        if version == 1 {
            let p = input.natural()?;
            return Ok(if p.is_zero() { Self::Rationals } else { Self::Prime(p) });
        }
        match input.u32()? {
            Self::RATIONALS => Ok(Self::Rationals),
            Self::PRIME => input.natural().map(Self::Prime),
            Self::EXTENSION => Self::decode_extension(input),
            code => Err(error!(Parse, "{code} is the code of no kind of field")),
        }
    }

    fn decode_extension(input: &mut Undecoded<'_>) -> Result<Self> {
        let p = u64::try_from(input.natural()?);
        let p = p.map_err(|_| error!(Parse, "the characteristic of an extension field has over 64 bits"))?;
        let degree = input.u32()? as usize;
        input.expect_items(degree)?;
        let mut polynomial = Vec::new();
        for _ in 0..degree {
            let coefficient = input.word(p)?;
            ensure!(
                coefficient < p,
                Parse,
                "a coefficient of the field's polynomial is no residue modulo {p}"
            );
            polynomial.try_push(coefficient)?;
        }
        polynomial.try_push(1)?;
        Ok(Self::Extension { p, polynomial })
    }
}

/// A residue takes as many bytes as p, and the code of an element of GF(p^k) as many as p^k - 1. A fraction
/// is a sign byte and two naturals.
pub(crate) trait Codec: Field {
    fn saved(&self) -> Result<SavedField>;

    fn encode(&self, value: &Self::Elem, bytes: &mut Vec<u8>) -> Result<()>;

    /// `None` if the bytes are no element.
    fn decode(&self, input: &mut Undecoded<'_>) -> Result<Option<Self::Elem>>;
}

impl<W: Word> Codec for WordPrime<W> {
    fn saved(&self) -> Result<SavedField> {
        Ok(SavedField::Prime(self.characteristic()))
    }

    fn encode(&self, &value: &W, bytes: &mut Vec<u8>) -> Result<()> {
        put_word(bytes, value.into(), self.modulus().p())
    }

    fn decode(&self, input: &mut Undecoded<'_>) -> Result<Option<W>> {
        let p = self.modulus().p();
        let value = input.word(p)?;
        Ok((value < p).then(|| W::truncate(value)))
    }
}

impl Codec for Extension {
    fn saved(&self) -> Result<SavedField> {
        let p = self.prime_field().modulus().p();
        Ok(SavedField::Extension { p, polynomial: memory::collect(self.polynomial())? })
    }

    fn encode(&self, &value: &u64, bytes: &mut Vec<u8>) -> Result<()> {
        put_word(bytes, self.code_of(value), self.largest_code())
    }

    fn decode(&self, input: &mut Undecoded<'_>) -> Result<Option<u64>> {
        input.word(self.largest_code()).map(|code| self.with_code(code))
    }
}

impl Codec for BigPrime {
    fn saved(&self) -> Result<SavedField> {
        Ok(SavedField::Prime(self.characteristic()))
    }

    fn encode(&self, value: &Residue, bytes: &mut Vec<u8>) -> Result<()> {
        put_padded(bytes, value.words(), self.modulus().bit_len().div_ceil(8))
    }

    fn decode(&self, input: &mut Undecoded<'_>) -> Result<Option<Residue>> {
        let p = self.modulus();
        let value = UBig::from_le_bytes(input.take(p.bit_len().div_ceil(8))?);
        Ok((value < *p).then(|| value.into()))
    }
}

impl Codec for Rationals {
    fn saved(&self) -> Result<SavedField> {
        Ok(SavedField::Rationals)
    }

    fn encode(&self, value: &Rational, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.try_push(u8::from(value.numerator().sign() == Sign::Negative))?;
        put_natural(bytes, &value.numerator().unsigned_abs())?;
        put_natural(bytes, value.denominator())
    }

    fn decode(&self, input: &mut Undecoded<'_>) -> Result<Option<Rational>> {
        let sign = input.take(1)?[0];
        let numerator = input.natural()?;
        let denominator = input.natural()?;
        Ok((sign <= 1 && !denominator.is_zero())
            .then(|| Rational::new(IBig::from_parts(Sign::from(sign == 1), numerator), denominator)))
    }
}
