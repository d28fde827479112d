//! A field's elements as short vectors of integers, which is all that a fast product needs to know of it.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::arithmetic::field::{BigPrime, Extension, Field, WordPrime};
use crate::arithmetic::kernel::Word;
use crate::arithmetic::strided::{MatMut, MatRef};

#[derive(Clone, Copy)]
pub(crate) struct DigitFormat {
    /// The digits of an element.
    pub(super) count: usize,
    pub(super) largest: u64,
    /// Sums of products of digits may be reduced by this.
    pub(super) modulus: u64,
}

/// A field with an element t such that each element is d0 + d1 t + ..., for a few integer digits. A product
/// of elements is then a product of integer polynomials in t.
pub(crate) trait Digits: Field {
    fn digit_format(&self) -> DigitFormat;

    /// Writes the digits of `elements[j]` to column j of `digits`, whose rows are contiguous.
    fn split(&self, elements: &[Self::Elem], digits: MatMut<'_, u64>);

    /// Sets `elements[j]` to the polynomial in column j of `sums`, at t. There are `2 count - 1` contiguous
    /// rows, reduced by the modulus.
    fn join(&self, sums: MatRef<'_, u64>, elements: &mut [Self::Elem]);
}

/// A residue is its own digit.
impl<W: Word> Digits for WordPrime<W> {
    fn digit_format(&self) -> DigitFormat {
        let p = self.modulus().p();
        DigitFormat { count: 1, largest: p - 1, modulus: p }
    }

    fn split(&self, elements: &[W], mut digits: MatMut<'_, u64>) {
        for (digit, &element) in digits.row_mut(0).iter_mut().zip(elements) {
            *digit = element.into();
        }
    }

    fn join(&self, sums: MatRef<'_, u64>, elements: &mut [W]) {
        for (element, &sum) in elements.iter_mut().zip(sums.row(0)) {
            *element = W::truncate(sum);
        }
    }
}

/// The digits are the coefficients, and t is x.
impl Digits for Extension {
    fn digit_format(&self) -> DigitFormat {
        DigitFormat { count: self.degree(), ..self.prime_field().digit_format() }
    }

    fn split(&self, elements: &[u64], mut digits: MatMut<'_, u64>) {
        for (j, &element) in elements.iter().enumerate() {
            for (place, digit) in self.digits(self.code_of(element)).enumerate() {
                digits[(place, j)] = digit;
            }
        }
    }

    fn join(&self, sums: MatRef<'_, u64>, elements: &mut [u64]) {
        let degree = self.degree();
        let x_to_the_degree = self.x_to_the_degree();
        for (j, element) in elements.iter_mut().enumerate() {
            let low = self.with_coefficients((0..degree).map(|place| sums[(place, j)]));
            let high = self.with_coefficients((degree..sums.rows()).map(|place| sums[(place, j)]));
            *element = self.add(&low, &self.mul(&high, &x_to_the_degree));
        }
    }
}

/// A convolution has fewer than 2^32 terms, so with digits of this size its sums fit in a word.
const BIG_DIGIT_BITS: usize = 16;
const DIGITS_PER_WORD: usize = 64 / BIG_DIGIT_BITS;
const BIG_DIGIT_MASK: u64 = (1 << BIG_DIGIT_BITS) - 1;

/// A residue is written in base t = 2^16.
impl Digits for BigPrime {
    fn digit_format(&self) -> DigitFormat {
        let count = self.characteristic().bit_len().div_ceil(BIG_DIGIT_BITS);
        DigitFormat { count, largest: BIG_DIGIT_MASK, modulus: u64::MAX }
    }

    fn split(&self, elements: &[Self::Elem], mut digits: MatMut<'_, u64>) {
        for (j, element) in elements.iter().enumerate() {
            let number = self.lift(element);
            let (_, words) = number.numerator().as_sign_words();
            for place in 0..digits.rows() {
                let word = words.get(place / DIGITS_PER_WORD).unwrap_or(&0);
                let shift = place % DIGITS_PER_WORD * BIG_DIGIT_BITS;
                digits[(place, j)] = word >> shift & BIG_DIGIT_MASK;
            }
        }
    }

    fn join(&self, sums: MatRef<'_, u64>, elements: &mut [Self::Elem]) {
        for (j, element) in elements.iter_mut().enumerate() {
            let mut number = UBig::ZERO;
            for first in (0..sums.rows()).step_by(DIGITS_PER_WORD).rev() {
                let places = first..sums.rows().min(first + DIGITS_PER_WORD);
                let word: u128 = places
                    .map(|place| u128::from(sums[(place, j)]) << ((place - first) * BIG_DIGIT_BITS))
                    .sum();
                number = (number << 64) + word;
            }
            *element = self.integer(&IBig::from(number));
        }
    }
}
