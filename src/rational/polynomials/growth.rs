//! How fast the powers of a polynomial's roots grow, so that a power that cannot be held is refused before the work.
//! A *rate* is a lower bound on the bits that the largest numerator or denominator gains with each factor.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::multimodular::{PrimeField, Primes};
use crate::polynomial::{Ring, Thresholds};
use crate::runtime::error::ensure;
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// The power sums that are looked at, and if they show no growth, that many for each root.
const POWER_SUMS: usize = 64;

/// False if a monic polynomial with this image has a root that is neither zero nor a root of unity.
///
/// Graeffe's step squares the roots. It brings roots of unity to odd orders, after which it only permutes them. An order
/// is at most twice the degree, as far as its factors two go.
pub(super) fn may_stay_short(field: &PrimeField, image: &[u64]) -> Result<bool> {
    let ring = Ring::new(field, Thresholds::TUNED)?;
    let degree = image.len() - 1;
    let mut polynomial = memory::copied(image)?;
    for _ in 0..degree.bit_len() + 2 {
        let mut mirrored = memory::copied(&polynomial)?;
        mirrored.iter_mut().rev().skip(1).step_by(2).for_each(|term| *term = field.neg(term));
        let product = ring.times(&polynomial, &mirrored)?;
        let squared = memory::collect(product.into_iter().step_by(2))?;
        if squared == polynomial {
            return Ok(true);
        }
        polynomial = squared;
    }
    Ok(false)
}

/// The rate of any polynomial of at most this degree that has such a root. For an algebraic integer, that is Dimitrov's
/// theorem. Any other number has a prime in its denominator, to a power of at least one over the degree.
pub(super) fn least_rate(degree: usize) -> f64 {
    0.25 / degree as f64
}

/// A rate of a monic polynomial of positive degree.
pub(super) fn rate(polynomial: &[Rational]) -> Result<f64> {
    if polynomial.iter().all(Rational::is_integer) {
        let field = Primes::default().next_field();
        let image = memory::collect(polynomial.iter().map(|term| field.integer(term.numerator())))?;
        if may_stay_short(&field, &image)? {
            return Ok(0.0);
        }
    }
    Ok(rate_of_power_sums(polynomial)?.max(least_rate(polynomial.len() - 1)))
}

/// The sums of the powers of the roots come from Newton's identities.
fn rate_of_power_sums(polynomial: &[Rational]) -> Result<f64> {
    let degree = polynomial.len() - 1;
    let falling = |place: usize| &polynomial[degree - place];
    let used = memory::collect((1..=degree).filter(|&place| !falling(place).is_zero()))?;
    let mut sums = memory::filled(1, Rational::default())?;
    let mut rate = 0.0f64;
    for k in 1..=POWER_SUMS * degree {
        if k > POWER_SUMS && rate > 0.0 {
            break;
        }
        progress::heartbeat()?;
        let earlier = used.iter().take_while(|&&place| place < k);
        let mut sum = Rationals::dot(&mut earlier.map(|&place| (falling(place), &sums[k - place])));
        if k <= degree {
            sum = sum.plus(&falling(k).times(&IBig::from(k).into()));
        }
        // The sum is at most the degree times the largest power.
        let denominator_bits = sum.denominator().bit_len() - 1;
        let size_bits =
            sum.numerator().unsigned_abs().bit_len().saturating_sub(denominator_bits + 2 + degree.bit_len());
        rate = rate.max(denominator_bits.max(size_bits) as f64 / k as f64);
        sums.try_push(Rationals.neg(&sum))?;
    }
    Ok(rate)
}

/// Fails with `Memory` unless this many `numbers` can be held after `count` factors.
pub(super) fn check(count: &UBig, rate: f64, numbers: usize) -> Result<()> {
    let bits = u64::try_from(count).unwrap_or(u64::MAX) as f64 * rate;
    check_size(bits.min(1e18) as usize, numbers)
}

/// Fails unless the square of a polynomial can be held.
pub(super) fn check_square(polynomial: &[IBig]) -> Result<()> {
    check_size(2 * polynomial.iter().map(BitTest::bit_len).max().unwrap_or(0), 0)
}

/// `count`, if that power of `base`, which is above one, can be held.
pub(super) fn exponent_of(base: &UBig, count: &UBig) -> Result<usize> {
    check(count, (base.bit_len() - 1) as f64, 1)?;
    Ok(usize::try_from(count).expect("it is below the limit"))
}

fn check_size(bits: usize, numbers: usize) -> Result<()> {
    ensure!(
        bits <= MAX_INTEGER_BITS,
        Memory,
        "the power cannot be held: it takes numbers of at least {bits} bits, above the limit of {MAX_INTEGER_BITS}"
    );
    memory::check_room(bits / 8 * numbers)
}
