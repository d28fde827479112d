//! Upper bounds on numbers of any size.

use dashu_base::BitTest;
use dashu_int::UBig;

use crate::arithmetic::field::Rational;

/// An upper bound on an absolute value, kept as its logarithm to base 2.
///
/// Every operation rounds up by far more than floating point can lose in any rounding mode, so a bound
/// stays a bound. No infinity or subnormal ever arises, since the host may trap on those.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Magnitude(f64);

impl Magnitude {
    pub(crate) const ZERO: Self = Self(-1e30);
    pub(crate) const ONE: Self = Self(0.0);

    fn rounded_up(log: f64) -> Self {
        Self(log + log.abs() * 1e-12 + 1e-9)
    }

    pub(crate) fn power_of_two(exponent: usize) -> Self {
        Self(exponent as f64)
    }

    /// For a `value` that is zero or at least one, and may be short by a millionth of itself.
    pub(crate) fn of_float(value: f64) -> Self {
        if value == 0.0 { Self::ZERO } else { Self::rounded_up(value.log2() + 2e-6) }
    }

    pub(crate) fn of_natural(value: &UBig) -> Self {
        if value.is_zero() { Self::ZERO } else { Self::rounded_up(logarithm(value.as_words())) }
    }

    pub(crate) fn of(value: &Rational) -> Self {
        match value.numerator().as_sign_words().1 {
            [] => Self::ZERO,
            words => Self::rounded_up(logarithm(words)).over(value.denominator()),
        }
    }

    fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    pub(crate) fn times(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() { Self::ZERO } else { Self::rounded_up(self.0 + other.0) }
    }

    /// `divisor` must not be zero.
    pub(crate) fn over(self, divisor: &UBig) -> Self {
        if divisor.is_one() { self } else { self.times(Self::rounded_up(-logarithm(divisor.as_words()))) }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let larger = self.max(other);
        let smaller = self.min(other);
        if smaller.is_zero() {
            return larger;
        }
        let ratio = (smaller.0 - larger.0).max(-60.0).exp2();
        Self::rounded_up(larger.0 + (1.0 + ratio).log2())
    }

    /// The square root of the sum of the squares.
    pub(crate) fn hypot(self, other: Self) -> Self {
        self.times(self).plus(other.times(other)).sqrt()
    }

    pub(crate) fn pow(self, exponent: usize) -> Self {
        if self.is_zero() { self } else { Self::rounded_up(self.0 * exponent as f64) }
    }

    pub(crate) fn sqrt(self) -> Self {
        if self.is_zero() { self } else { Self(self.0 / 2.0) }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// A b for which the value is below `2^b`.
    pub(crate) fn bits(self) -> usize {
        (self.0.clamp(0.0, 1e15) as usize) + 1
    }

    /// The Euclidean norm of a vector with these entries.
    pub(crate) fn norm(entries: impl IntoIterator<Item = Self>) -> Self {
        let squares = entries.into_iter().map(|entry| entry.times(entry));
        squares.fold(Self::ZERO, Self::plus).sqrt()
    }

    /// A bound on every product of at most `count` of the `factors`, which are reordered.
    pub(crate) fn largest_product(factors: &mut [Self], count: usize) -> Self {
        if count < factors.len() {
            factors.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        }
        let largest = factors.iter().take(count);
        largest.fold(Self::ONE, |product, factor| product.times(factor.max(Self::ONE)))
    }
}

/// Of a number that is not zero, from its two leading words.
fn logarithm(words: &[u64]) -> f64 {
    match *words {
        [.., low, high] => {
            let leading = u128::from(high) << 64 | u128::from(low);
            let dropped = leading.bit_len() - 60;
            ((leading >> dropped) as u64 as f64).log2() + (dropped + 64 * (words.len() - 2)) as f64
        }
        _ => (words[0] as f64).log2(),
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;

    #[test]
    fn bounds_are_right_on_both_sides_of_each_power_of_two() {
        for exponent in (1..300).chain([100_000]) {
            let power = UBig::ONE << exponent;
            let half = Magnitude::of_natural(&(&power >> 1));
            assert_eq!(Magnitude::of_natural(&power).bits(), exponent + 1);
            assert_eq!(half.plus(half).bits(), exponent + 1);
            assert_eq!(half.hypot(half).bits(), exponent);
            assert_eq!(Magnitude::norm([half; 4]).bits(), exponent + 1);

            let above_four = Rational::new(IBig::from(&power * 12u8 + 1u8), &power * 3u8);
            assert_eq!(Magnitude::of(&above_four).bits(), 3);
        }
        assert_eq!(
            Magnitude::ZERO.times(Magnitude::power_of_two(900)).plus(Magnitude::ZERO),
            Magnitude::ZERO
        );
    }
}
