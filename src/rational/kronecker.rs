//! Products of polynomials over Q, by Kronecker's substitution: a polynomial is its value at a large power of two.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::apply::cleared;
use crate::Result;
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{self, check_bits};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, quota};

/// A factor with at most this many coefficients is multiplied term by term.
const MAX_SCHOOLBOOK: usize = 8;

/// Each polynomial is its coefficients, the constant first.
pub(super) fn product_of_monic(mut factors: Vec<Vec<Rational>>) -> Result<Vec<Rational>> {
    if let [factor] = &mut factors[..] {
        return Ok(std::mem::take(factor));
    }
    let integers = memory::try_collect(factors.into_iter().map(|factor| Ok(cleared(&factor)?.0)))?;
    let product = product_of(&integers)?;
    let leading =
        product.last().and_then(IBig::as_ubig).expect("the leading coefficients are positive").clone();
    multimodular::lowest_terms(product, &leading)
}

/// By halves, so that polynomials meet others of their own size.
fn product_of(factors: &[Vec<IBig>]) -> Result<Vec<IBig>> {
    match factors {
        [] => memory::collect([IBig::ONE]),
        [factor] => memory::copied(factor),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product(&product_of(left)?, &product_of(right)?)
        }
    }
}

fn product(a: &[IBig], b: &[IBig]) -> Result<Vec<IBig>> {
    progress::heartbeat()?;
    let len = a.len() + b.len() - 1;
    if a.len().min(b.len()) <= MAX_SCHOOLBOOK {
        let mut product = memory::filled(len, IBig::ZERO)?;
        for (i, left) in a.iter().enumerate() {
            product[i..].iter_mut().zip(b).for_each(|(sum, right)| *sum += left * right);
        }
        return Ok(product);
    }
    let longest = |polynomial: &[IBig]| polynomial.iter().map(BitTest::bit_len).max().unwrap_or(0);
    // Room for any coefficient of the product, and its sign.
    let bits = check_bits(longest(a) + longest(b) + len.bit_len() + 2)?;
    quota::check_memory("the characteristic polynomial", len as f64 * bits as f64)?;
    let mut coefficients = memory::with_capacity(len)?;
    unpack(packed(a, bits) * packed(b, bits), len, bits, &mut coefficients)?;
    Ok(coefficients)
}

/// The value at `2^bits`.
fn packed(polynomial: &[IBig], bits: usize) -> IBig {
    if let [constant] = polynomial {
        return constant.clone();
    }
    let (low, high) = polynomial.split_at(polynomial.len() / 2);
    (packed(high, bits) << (low.len() * bits)) + packed(low, bits)
}

/// Appends the `len` coefficients of the polynomial whose value at `2^bits` this is. Each is below `2^(bits - 2)`.
fn unpack(value: IBig, len: usize, bits: usize, coefficients: &mut Vec<IBig>) -> Result<()> {
    if len == 1 {
        return coefficients.try_push(value);
    }
    progress::heartbeat()?;
    // The low half is far nearer to zero than its place, so rounding gives the high half.
    let shift = len / 2 * bits;
    let high = (&value + IBig::from(UBig::ONE << (shift - 1))) >> shift;
    unpack(value - (&high << shift), len / 2, bits, coefficients)?;
    unpack(high, len - len / 2, bits, coefficients)
}
