//! From residues and p-adic digits back to integers and fractions.

use dashu_base::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::arithmetic::field::Rational;
use crate::arithmetic::kernel::LaneProducts;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// Sums digits by halves, so that long numbers gain from fast multiplication.
pub(crate) struct Radix {
    /// p, p^2, p^4 and so on.
    squares: Vec<UBig>,
}

impl Radix {
    pub(crate) fn new(p: u64, most_digits: usize) -> Result<Self> {
        let mut squares = memory::collect([UBig::from(p)])?;
        while 1 << squares.len() < most_digits {
            squares.try_push(squares[squares.len() - 1].sqr())?;
        }
        Ok(Self { squares })
    }

    /// The sum of `digits[i] p^i`. A digit may exceed p.
    pub(crate) fn number<D: Copy + Into<UBig>>(&self, digits: &[D]) -> UBig {
        match digits {
            [] => UBig::ZERO,
            &[digit] => digit.into(),
            _ => {
                let level = (digits.len() - 1).ilog2();
                let (low, high) = digits.split_at(1 << level);
                self.number(high) * &self.squares[level as usize] + self.number(low)
            }
        }
    }
}

/// Multiplies numbers given by their low digits by one factor, modulo p to the count of those digits.
pub(crate) struct DigitProduct<'a> {
    radix: &'a Radix,
    p: u64,
    factor: UBig,
    modulus: UBig,
    /// The factor's, highest first. Empty where they are so many that fast multiplication wins.
    digits: Vec<u64>,
}

impl<'a> DigitProduct<'a> {
    pub(crate) fn new(radix: &'a Radix, p: u64, count: usize, factor: &UBig) -> Result<Self> {
        const MAX_CONVOLVED: usize = 512;

        let convolved_digits = if count <= MAX_CONVOLVED { count } else { 0 };
        let mut digits = memory::filled(convolved_digits, 0)?;
        let mut rest = factor.clone();
        digits.iter_mut().rev().for_each(|digit| (rest, *digit) = (&rest).div_rem(p));
        Ok(Self { radix, p, factor: factor.clone(), modulus: UBig::from(p).pow(count), digits })
    }

    /// The product nearest to zero. In base p it takes half a convolution, and no long division.
    pub(crate) fn times(&self, digits: &[u64]) -> Result<IBig> {
        if self.digits.is_empty() {
            return Ok(centred(self.radix.number(digits) * &self.factor % &self.modulus, &self.modulus));
        }
        let mut carry = 0;
        let product = memory::collect((0..digits.len()).rev().map(|skipped| {
            let pairs = digits.iter().zip(&self.digits[skipped..]);
            let products = pairs.map(|(&a, &b)| u128::from(a) * u128::from(b));
            let sum = carry + products.sum::<u128>();
            carry = sum / u128::from(self.p);
            (sum - carry * u128::from(self.p)) as u64
        }))?;
        Ok(centred(self.radix.number(&product), &self.modulus))
    }
}

/// The representative of `residue` that is nearest to zero.
pub(super) fn centred(residue: UBig, modulus: &UBig) -> IBig {
    if &residue << 1 > *modulus { IBig::from(residue) - modulus } else { residue.into() }
}

/// The denominator of the fraction congruent to `residue` whose two terms are below `2^bits`, if there
/// is one. The modulus must exceed `2^(2 bits + 1)`.
pub(crate) fn denominator(residue: UBig, modulus: &UBig, bits: usize) -> Result<Option<UBig>> {
    let mut remainders = [IBig::from(modulus.clone()), residue.into()];
    let mut cofactors = [IBig::ZERO, IBig::ONE];
    while remainders[1].bit_len() > bits {
        progress::heartbeat()?;
        // A batch shortens the remainders by less than a word, so it cannot pass the bound from here.
        let batch = (remainders[1].bit_len() > bits + 128).then(|| leading_steps(&remainders)).flatten();
        let steps = match batch {
            Some(steps) => steps.map(|row| row.map(IBig::from)),
            None => {
                let (quotient, _) = (&remainders[0]).div_rem(&remainders[1]);
                [[IBig::ZERO, IBig::ONE], [IBig::ONE, -quotient]]
            }
        };
        let advance = |[x, y]: &[IBig; 2]| steps.each_ref().map(|[a, b]| a * x + b * y);
        remainders = advance(&remainders);
        cofactors = advance(&cofactors);
    }
    let [_, cofactor] = cofactors;
    Ok(Some(cofactor.unsigned_abs()).filter(|denominator| denominator.bit_len() <= bits))
}

/// The fraction congruent to `residue` whose two terms are below `2^bits`, under the same condition.
pub(crate) fn fraction(residue: IBig, modulus: &UBig, bits: usize) -> Result<Option<Rational>> {
    if (&residue).unsigned_abs().bit_len() <= bits {
        return Ok(Some(residue.into()));
    }
    let (sign, magnitude) = residue.into_parts();
    let Some(denominator) = denominator(magnitude.clone(), modulus, bits)? else { return Ok(None) };
    let numerator = centred(magnitude * &denominator % modulus, modulus) * sign;
    Ok(Some(Rational::new(numerator, denominator)))
}

/// The fractions with these numerators over one denominator. A factor that cancels in any of them divides
/// the numerators' product, so one large gcd serves them all.
pub(crate) fn lowest_terms(numerators: Vec<IBig>, denominator: &UBig) -> Result<Vec<Rational>> {
    if denominator.is_one() {
        return memory::collect(numerators.into_iter().map(Rational::from));
    }
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let odd = denominator >> twos;
    let bound = product_up_to_twos(&numerators, &odd)?.gcd(odd) << twos;
    memory::try_collect(numerators.into_iter().map(|numerator| {
        progress::heartbeat()?;
        Ok(Rational::cancelled(numerator, denominator, &bound))
    }))
}

/// The product of the `factors` that are not zero, modulo `odd`, up to its sign and a power of two.
fn product_up_to_twos(factors: &[IBig], odd: &UBig) -> Result<UBig> {
    let mut lanes = LaneProducts::new(odd.as_words())?;
    let mut product = UBig::ONE;
    for factor in factors.iter().filter(|factor| !factor.is_zero()) {
        progress::heartbeat()?;
        if !lanes.as_mut().is_some_and(|lanes| lanes.include(factor.as_sign_words().1)) {
            product = product * factor.unsigned_abs() % odd;
        }
    }
    for words in lanes.map(LaneProducts::finish).transpose()?.unwrap_or_default() {
        product = product * UBig::from_words(&words) % odd;
    }
    Ok(product)
}

/// Lehmer's method: the steps of Euclid's algorithm that the leading bits decide, as one matrix.
fn leading_steps([larger, smaller]: &[IBig; 2]) -> Option<[[i64; 2]; 2]> {
    let shift = larger.bit_len() - 62;
    let mut x = i64::try_from(larger >> shift).ok()?;
    let mut y = i64::try_from(smaller >> shift).ok()?;
    let [[mut a, mut b], [mut c, mut d]] = [[1, 0], [0, 1]];
    while y + c > 0 && y + d > 0 && (x + a) / (y + c) == (x + b) / (y + d) {
        let quotient = (x + a) / (y + c);
        (a, c) = (c, a - quotient * c);
        (b, d) = (d, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    (b != 0).then_some([[a, b], [c, d]])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lengths lie on both sides of those that have a vector kernel, and all digits are nearly full.
    #[test]
    fn a_long_factor_cancels_in_the_one_numerator_that_has_it() {
        for words in [1, 2, 3, 12, 13, 200, 811, 812] {
            let shared = UBig::ones(32 * words) - 2u8;
            let denominator = (&shared * UBig::ones(32 * words)) << (words % 3);
            for place in [0, 7, 8, 18] {
                let mut numerators: Vec<IBig> = (0..19).map(|k| IBig::ONE << (64 * words + 9 * k)).collect();
                numerators[3] = IBig::ZERO;
                numerators[5] = IBig::from(denominator.clone()) * -65535 - 1;
                numerators[place] = IBig::from(&shared << 70);
                let expected =
                    numerators.iter().map(|value| Rational::new(value.clone(), denominator.clone()));
                assert!(
                    expected.eq(lowest_terms(numerators.clone(), &denominator).unwrap()),
                    "{words} words"
                );
            }
        }
    }
}
