//! The schemes of GF(p^2), each on top of a scheme of GF(p). A lane holds a coefficient in each half.

#![expect(clippy::needless_range_loop, reason = "constant index loops keep the sums in registers")]

use std::marker::PhantomData;

use super::PackedModulus;
use super::packed::halves;
use crate::arithmetic::kernel::Modulus;
use crate::arithmetic::kernel::lanes::{Lanes, Scheme};

pub(in crate::arithmetic::kernel) trait HalfLanes: Lanes {
    fn filled(self, value: u64) -> Self;

    /// The difference modulo 2^64.
    fn minus(self, other: Self) -> Self;

    /// The low and the high half of each lane.
    fn halves(self) -> [Self; 2];

    fn from_halves(halves: [Self; 2]) -> Self;
}

/// Sums the coefficients of 1, x and x^2 apart, each in the `Q` parts of the scheme `S`.
///
/// With one part a sum is a plain integer, and Karatsuba's three products do for four: the middle sum is of
/// (a0 + a1) (b0 + b1), and loses the other two at the end.
#[derive(Clone, Copy)]
pub(in crate::arithmetic::kernel) struct Quadratic<S, const Q: usize>(PhantomData<S>);

/// How many products can be summed, if `S` can sum `prime_depth`. The coefficient of x takes two for each,
/// and one more when x^2 is folded in.
pub(in crate::arithmetic::kernel) fn depth(prime_depth: usize) -> usize {
    prime_depth.saturating_sub(1) / 2
}

impl<S, const Q: usize, const P: usize> Scheme<P> for Quadratic<S, Q>
where
    S: Scheme<Q, Vector: HalfLanes, Modulus = Modulus>,
{
    type Vector = S::Vector;
    type Modulus = PackedModulus;
    const TILE_ROWS: usize = if S::Vector::COUNT >= 8 { 4 } else { 3 };
    const TILE_VECTORS: usize = if S::Vector::COUNT >= 8 && Q == 1 { 2 } else { 1 };

    #[inline(always)]
    fn add_product(sums: &mut [S::Vector; P], a: S::Vector, b: S::Vector) {
        const { assert!(P == 3 * Q) };
        let [constant, linear, square] = sums.as_chunks_mut::<Q>().0 else { unreachable!() };
        let [a0, a1] = a.halves();
        let [b0, b1] = b.halves();
        S::add_product(constant, a0, b0);
        S::add_product(square, a1, b1);
        if Q == 1 {
            S::add_product(linear, a0.add(a1), b0.add(b1));
        } else {
            S::add_product(linear, a0, b1);
            S::add_product(linear, a1, b0);
        }
    }

    #[inline(always)]
    fn reduce(modulus: &PackedModulus, mut sums: [S::Vector; P]) -> S::Vector {
        let [constant, linear, square] = sums.as_chunks_mut::<Q>().0 else { unreachable!() };
        if Q == 1 {
            linear[0] = linear[0].minus(constant[0]).minus(square[0]);
        }
        let top = S::reduce(&modulus.prime, *square);
        let [t0, t1] = halves(modulus.high_powers()[0]);
        S::add_product(constant, top.filled(t0), top);
        S::add_product(linear, top.filled(t1), top);
        HalfLanes::from_halves([S::reduce(&modulus.prime, *constant), S::reduce(&modulus.prime, *linear)])
    }

    #[inline(always)]
    fn sub(modulus: &PackedModulus, a: S::Vector, b: S::Vector) -> S::Vector {
        let mut difference = a.halves();
        for i in 0..2 {
            difference[i] = S::sub(&modulus.prime, difference[i], b.halves()[i]);
        }
        HalfLanes::from_halves(difference)
    }

    #[inline(always)]
    fn add(modulus: &PackedModulus, a: S::Vector, b: S::Vector) -> S::Vector {
        let mut sum = a.halves();
        for i in 0..2 {
            sum[i] = S::add(&modulus.prime, sum[i], b.halves()[i]);
        }
        HalfLanes::from_halves(sum)
    }
}
