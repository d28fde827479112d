//! The machine types that callers keep numbers in.

use std::fmt::Debug;

use num_traits::{AsPrimitive, Float};

use crate::arithmetic::kernel::ANCHOR;

/// The integer `magnitude 2^shift`, or its opposite.
pub(crate) struct Spelled {
    pub(crate) negative: bool,
    pub(crate) magnitude: u64,
    pub(crate) shift: u32,
}

/// A byte, or an integer or a float of 32 or 64 bits.
pub(crate) trait Machine: Copy + Default + Send + Sync + Debug + 'static {
    const NAME: &str;
    /// Every integer from `MIN` to `MAX` has an exact value of this type.
    const MIN: i128;
    const MAX: i128;

    /// The residue, and whether that is right, which it is for an integer already close to [0, p).
    /// Free of branches, so that loops over it become vector code.
    fn quick_residue(self, p: u64) -> (u64, bool);

    /// `None` for a float that is not an integer.
    fn spell(self) -> Option<Spelled>;

    /// An integer from `MIN` to `MAX`, given modulo 2^64.
    fn from_wrapped(value: u64) -> Self;

    /// The same for an integer of fewer than 51 bits, in a way that is vector code on every instruction set.
    #[inline(always)]
    fn from_small(value: u64) -> Self {
        Self::from_wrapped(value)
    }
}

macro_rules! impl_integer {
    ($integer:ty, $name:literal) => {
        impl Machine for $integer {
            const NAME: &str = $name;
            const MIN: i128 = <$integer>::MIN as i128;
            const MAX: i128 = <$integer>::MAX as i128;

            #[inline(always)]
            fn quick_residue(self, p: u64) -> (u64, bool) {
                quick_residue_of_integer(self, p)
            }

            fn spell(self) -> Option<Spelled> {
                Some(spell_integer(self.into()))
            }

            #[inline(always)]
            fn from_wrapped(value: u64) -> Self {
                value.as_()
            }
        }
    };
}

impl_integer!(u64, "a 64-bit unsigned integer");
impl_integer!(i64, "a 64-bit integer");
impl_integer!(u32, "a 32-bit unsigned integer");
impl_integer!(i32, "a 32-bit integer");

impl Machine for u8 {
    const NAME: &str = "a byte";
    const MIN: i128 = 0;
    const MAX: i128 = u8::MAX as i128;

    /// The comparison is of bytes, so that a vector holds many.
    #[inline(always)]
    fn quick_residue(self, p: u64) -> (u64, bool) {
        (self.into(), self <= u8::try_from(p - 1).unwrap_or(u8::MAX))
    }

    fn spell(self) -> Option<Spelled> {
        Some(spell_integer(self.into()))
    }

    #[inline(always)]
    fn from_wrapped(value: u64) -> Self {
        value.as_()
    }
}

#[inline(always)]
fn quick_residue_of_integer<I: AsPrimitive<u64> + Into<i128>>(integer: I, p: u64) -> (u64, bool) {
    let correction = if integer.into() < 0 { p } else { 0 };
    let residue = integer.as_().wrapping_add(correction);
    (residue, residue < p)
}

fn spell_integer(integer: i128) -> Spelled {
    Spelled { negative: integer < 0, magnitude: integer.unsigned_abs().as_(), shift: 0 }
}

// Floats are compared and taken apart as bits, so that no NaN or subnormal needs a case of its own.
macro_rules! impl_float {
    ($float:ty, $name:literal) => {
        impl Machine for $float {
            const NAME: &str = $name;
            const MIN: i128 = -(1 << <$float>::MANTISSA_DIGITS);
            const MAX: i128 = 1 << <$float>::MANTISSA_DIGITS;

            #[inline(always)]
            fn quick_residue(self, p: u64) -> (u64, bool) {
                let value = f64::from(self);
                let anchored = value + ANCHOR;
                let rounded: Self = (anchored - ANCHOR).as_();
                // The shift drops the sign, in which two zeros may differ.
                let is_integer = (self.to_bits() ^ rounded.to_bits()) << 1 == 0;
                let is_small = value.abs() < p.min(1 << 51) as f64;
                let integer = anchored.to_bits().wrapping_sub(ANCHOR.to_bits()).cast_signed();
                let (residue, _) = quick_residue_of_integer(integer, p);
                (residue, is_integer & is_small)
            }

            fn spell(self) -> Option<Spelled> {
                spell_float(self)
            }

            #[inline(always)]
            fn from_wrapped(value: u64) -> Self {
                value.cast_signed().as_()
            }

            #[inline(always)]
            fn from_small(value: u64) -> Self {
                let anchored = f64::from_bits(ANCHOR.to_bits().wrapping_add(value));
                (anchored - ANCHOR).as_()
            }
        }
    };
}

impl_float!(f64, "a double");
impl_float!(f32, "a float");

fn spell_float(float: impl Float) -> Option<Spelled> {
    // Its value is `sign mantissa 2^exponent`.
    let (mantissa, exponent, sign) = float.integer_decode();
    let fraction_bits = exponent.min(0).unsigned_abs().min(63);
    if !float.is_finite() || mantissa.trailing_zeros() < fraction_bits.into() {
        return None;
    }
    let shift = exponent.max(0).unsigned_abs().into();
    Some(Spelled { negative: sign < 0, magnitude: mantissa >> fraction_bits, shift })
}
