//! A rational number.

use std::fmt;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// Always in lowest terms. It is our own type so that a solver which has cancelled a whole vector's
/// common factors at once need not pay for a gcd per entry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rational {
    numerator: IBig,
    denominator: UBig,
}

impl Rational {
    pub(crate) const ONE: Self = Self { numerator: IBig::ONE, denominator: UBig::ONE };

    /// The denominator must not be zero.
    pub(crate) fn new(numerator: IBig, denominator: UBig) -> Self {
        Self::cancelled(numerator, &denominator, &denominator)
    }

    /// `bound` divides the denominator, and is a multiple of its gcd with a numerator that is not zero.
    pub(crate) fn cancelled(numerator: IBig, denominator: &UBig, bound: &UBig) -> Self {
        if numerator.is_zero() {
            return Self::default();
        }
        match common_factor(&numerator, bound) {
            None => Self { numerator, denominator: denominator.clone() },
            Some(factor) => Self { numerator: numerator / &factor, denominator: denominator / factor },
        }
    }

    #[inline]
    pub(crate) fn numerator(&self) -> &IBig {
        &self.numerator
    }

    #[inline]
    pub(crate) fn denominator(&self) -> &UBig {
        &self.denominator
    }

    #[inline]
    pub(crate) fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    /// The product by a multiple of the denominator.
    pub(crate) fn cleared_by(&self, multiple: &UBig) -> IBig {
        &self.numerator * (multiple / &self.denominator)
    }

    /// The quotient by a `divisor` that is not zero.
    pub(crate) fn over(self, divisor: &UBig) -> Self {
        if divisor.is_one() || self.numerator.is_zero() {
            return self;
        }
        let Self { numerator, denominator } = Self::cancelled(self.numerator, divisor, divisor);
        Self { numerator, denominator: denominator * self.denominator }
    }

    pub(crate) fn negated(&self) -> Self {
        Self { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    pub(crate) fn inverse(&self) -> Self {
        assert!(!self.numerator.is_zero(), "not invertible");
        Self {
            numerator: IBig::from_parts(self.numerator.sign(), self.denominator.clone()),
            denominator: (&self.numerator).unsigned_abs(),
        }
    }

    /// Only a factor that the denominators share can cancel.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() {
            return (&self.numerator + &other.numerator).into();
        }
        let shared = (&self.denominator).gcd(&other.denominator);
        let ours = &self.denominator / &shared;
        let theirs = &other.denominator / &shared;
        Self::cancelled(
            &self.numerator * theirs + &other.numerator * &ours,
            &(ours * &other.denominator),
            &shared,
        )
    }

    /// Factors can only cancel across.
    pub(crate) fn times(&self, other: &Self) -> Self {
        if self.numerator.is_zero() || other.numerator.is_zero() {
            return Self::default();
        }
        let first = Self::cancelled(self.numerator.clone(), &other.denominator, &other.denominator);
        let second = Self::cancelled(other.numerator.clone(), &self.denominator, &self.denominator);
        Self {
            numerator: first.numerator * second.numerator,
            denominator: first.denominator * second.denominator,
        }
    }

    /// For a message: the value, or its size if it is long.
    pub(crate) fn brief(&self) -> impl fmt::Display {
        struct Brief<'a>(&'a Rational);

        impl fmt::Display for Brief<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self.0.numerator.bit_len().max(self.0.denominator.bit_len()) {
                    ..=128 => self.0.fmt(f),
                    bits => write!(
                        f,
                        "{} of {bits} bits",
                        if self.0.is_integer() { "an integer" } else { "a fraction" }
                    ),
                }
            }
        }

        Brief(self)
    }

    /// The least common multiple of `multiple` and the denominator.
    pub(crate) fn widen(&self, multiple: UBig) -> UBig {
        if self.is_integer() {
            multiple
        } else {
            &self.denominator / (&self.denominator).gcd(&multiple) * multiple
        }
    }
}

/// `None` for one.
fn common_factor(a: &IBig, b: &UBig) -> Option<UBig> {
    (!b.is_one()).then(|| a.gcd(b)).filter(|factor| !factor.is_one())
}

impl Default for Rational {
    #[inline]
    fn default() -> Self {
        IBig::ZERO.into()
    }
}

impl From<IBig> for Rational {
    #[inline]
    fn from(numerator: IBig) -> Self {
        Self { numerator, denominator: UBig::ONE }
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.numerator)?;
        if self.is_integer() { Ok(()) } else { write!(f, "/{}", self.denominator) }
    }
}
