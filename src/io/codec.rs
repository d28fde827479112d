//! Numbers and field elements as little-endian bytes.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::field::{BigPrime, Field, Rational, Rationals, Residue, WordPrime};
use crate::kernel::Word;
use crate::runtime::error::{ensure, error};
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::memory::TryGrow;

/// The bytes that are still to be decoded.
pub(crate) struct Input<'a>(pub(super) &'a [u8]);

impl<'a> Input<'a> {
    fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        self.0.split_off(..len).ok_or_else(|| error!(Parse, "the contents end before all that they announce"))
    }

    pub(super) fn u32(&mut self) -> Result<u32> {
        Ok(u32::from_le_bytes(self.take(4)?.try_into().expect("four bytes")))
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
    put_padded(bytes, value, bits.div_ceil(8))
}

fn put_padded(bytes: &mut Vec<u8>, value: &UBig, len: usize) -> Result<()> {
    bytes.try_reserve(len)?;
    bytes.extend(
        value.as_words().iter().flat_map(|word| word.to_le_bytes()).chain(std::iter::repeat(0)).take(len),
    );
    Ok(())
}

/// A residue takes as many bytes as p. A fraction is a sign byte and two naturals.
pub(crate) trait Codec: Field {
    fn encode(&self, value: &Self::Elem, bytes: &mut Vec<u8>) -> Result<()>;

    /// `None` if the bytes are no element.
    fn decode(&self, input: &mut Input<'_>) -> Result<Option<Self::Elem>>;
}

impl<W: Word> Codec for WordPrime<W> {
    fn encode(&self, &value: &W, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.try_extend(&value.into().to_le_bytes()[..self.modulus().p().bit_len().div_ceil(8)])
    }

    fn decode(&self, input: &mut Input<'_>) -> Result<Option<W>> {
        let p = self.modulus().p();
        let value = input
            .take(p.bit_len().div_ceil(8))?
            .iter()
            .rev()
            .fold(0, |high, &byte| high << 8 | u64::from(byte));
        Ok((value < p).then(|| W::truncate(value)))
    }
}

impl Codec for BigPrime {
    fn encode(&self, value: &Residue, bytes: &mut Vec<u8>) -> Result<()> {
        put_padded(bytes, &value.0, self.0.bit_len().div_ceil(8))
    }

    fn decode(&self, input: &mut Input<'_>) -> Result<Option<Residue>> {
        Ok(Some(UBig::from_le_bytes(input.take(self.0.bit_len().div_ceil(8))?))
            .filter(|value| *value < self.0)
            .map(Residue))
    }
}

impl Codec for Rationals {
    fn encode(&self, value: &Rational, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.try_push(u8::from(value.numerator().sign() == Sign::Negative))?;
        put_natural(bytes, &value.numerator().unsigned_abs())?;
        put_natural(bytes, value.denominator())
    }

    fn decode(&self, input: &mut Input<'_>) -> Result<Option<Rational>> {
        let (sign, numerator, denominator) = (input.take(1)?[0], input.natural()?, input.natural()?);
        Ok((sign <= 1 && !denominator.is_zero())
            .then(|| Rational::new(IBig::from_parts(Sign::from(sign == 1), numerator), denominator)))
    }
}
