//! AVX-512 for extension fields of odd characteristic.

use super::PackedModulus;
use super::quadratic::{self, HalfLanes, Quadratic};
use crate::arithmetic::kernel::avx512::{OneDigit, TwoDigits, Zmm};
use crate::arithmetic::kernel::entry_points;
use crate::arithmetic::kernel::lanes::{Lanes, Scheme};
use crate::arithmetic::kernel::modulus::{DIGIT_BITS, DIGIT_MASK};
use crate::arithmetic::kernel::{Modulus, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// A scheme is worth its reductions if it can sum this many products.
const USEFUL_DEPTH: usize = 32;

/// A lane holds this many digits.
const MAX_DEPTH: usize = 1 << (u64::BITS - DIGIT_BITS);

/// `None` if no scheme fits.
pub(super) fn routines(modulus: &PackedModulus) -> Option<Routines<u64, PackedModulus>> {
    macro_rules! with {
        ($Scheme:ty, $parts:literal, $depth:expr) => {
            Some(entry_points::routines!(
                "avx512f,avx512bw,avx512dq,avx512vl,avx512ifma",
                $Scheme,
                $parts,
                $depth
            ))
        };
    }
    let in_slots = slots_depth(modulus);
    let in_one_digit = quadratic::depth(Modulus::products_below(modulus.prime.p(), DIGIT_BITS));
    match modulus.degree {
        2 if in_slots >= USEFUL_DEPTH => with!(Slots<2>, 2, in_slots),
        3 if in_slots >= USEFUL_DEPTH => with!(Slots<3>, 2, in_slots),
        4 if in_slots >= USEFUL_DEPTH => with!(Slots<4>, 2, in_slots),
        5 if in_slots >= USEFUL_DEPTH => with!(Slots<5>, 2, in_slots),
        2 if in_one_digit >= USEFUL_DEPTH => with!(Quadratic<OneDigit, 1>, 3, in_one_digit),
        2 => with!(Quadratic<TwoDigits, 2>, 6, quadratic::depth(MAX_DEPTH)),
        _ => None,
    }
}

/// Kronecker's substitution, for small p and degree `K`. A word is its polynomial at a power of two, so one
/// integer product has all 2K - 1 coefficients of the product, each in its slot.
#[derive(Clone, Copy)]
struct Slots<const K: u32>;

/// How many products [`Slots`] can sum. Each adds up to k products of coefficients to a slot, and folding in
/// the high slots counts as one more. A word must also fit in a digit.
fn slots_depth(modulus: &PackedModulus) -> usize {
    let p = modulus.prime.p();
    match modulus.slot_bits {
        Some(bits) if modulus.ones * (p - 1) <= DIGIT_MASK => {
            (Modulus::products_below(p, bits) / modulus.degree).saturating_sub(1).min(MAX_DEPTH)
        }
        _ => 0,
    }
}

impl<const K: u32> Slots<K> {
    const BITS: u32 = u64::BITS / K;

    /// Slot `index` of each lane, modulo p.
    #[inline(always)]
    fn residue(modulus: &PackedModulus, word: Zmm, index: u32) -> Zmm {
        let slot = word.shift_right(index * Self::BITS).and(word.splat((1 << Self::BITS) - 1));
        // With 2^52 / p rounded up, the quotient is exact: a slot times p is below 2^52.
        let reciprocal = modulus.prime.digit_weights[0].ratio[0] + 1;
        let quotient = word.splat(0).add_high(slot, word.splat(reciprocal));
        slot.remainder(quotient, modulus.prime.p())
    }

    /// Brings every slot from [0, 2p) into [0, p).
    #[inline(always)]
    fn trim(modulus: &PackedModulus, word: Zmm) -> Zmm {
        let p = modulus.prime.p();
        // With this added, a slot has its top bit set just where it has reached p.
        let bias = word.splat(((1 << (Self::BITS - 1)) - p) * modulus.ones);
        let too_large = word.add(bias).shift_right(Self::BITS - 1).and(word.splat(modulus.ones));
        word.sub(word.splat(0).add_low(too_large, word.splat(p)))
    }
}

impl<const K: u32> Scheme<2> for Slots<K> {
    type Vector = Zmm;
    type Modulus = PackedModulus;
    const TILE_ROWS: usize = 4;
    const TILE_VECTORS: usize = 2;

    #[inline(always)]
    fn add_product(sum: &mut [Zmm; 2], a: Zmm, b: Zmm) {
        TwoDigits::add_product(sum, a, b);
    }

    #[inline(always)]
    fn reduce(modulus: &PackedModulus, [low, high]: [Zmm; 2]) -> Zmm {
        // Past its first K slots, `kept` has bits that nothing reads.
        let mut kept = low.add(high.shift_left(DIGIT_BITS));
        let excess = high.add(low.carry()).shift_right(K * Self::BITS - DIGIT_BITS);
        for index in 0..K - 1 {
            let power = low.splat(modulus.high_powers()[index as usize]);
            kept = kept.add(Self::residue(modulus, excess, index).mul(power));
        }
        let mut word = low.splat(0);
        for index in 0..K {
            word = word.add(Self::residue(modulus, kept, index).shift_left(index * Self::BITS));
        }
        word
    }

    #[inline(always)]
    fn sub(modulus: &PackedModulus, a: Zmm, b: Zmm) -> Zmm {
        Self::add(modulus, a, a.splat(modulus.ones * modulus.prime.p()).sub(b))
    }

    #[inline(always)]
    fn add(modulus: &PackedModulus, a: Zmm, b: Zmm) -> Zmm {
        Self::trim(modulus, a.add(b))
    }
}

impl HalfLanes for Zmm {
    #[inline(always)]
    fn filled(self, value: u64) -> Self {
        self.splat(value)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.sub(other)
    }

    #[inline(always)]
    fn halves(self) -> [Self; 2] {
        [self.and(self.splat(u32::MAX.into())), self.shift_right(32)]
    }

    #[inline(always)]
    fn from_halves([low, high]: [Self; 2]) -> Self {
        low.add(high.shift_left(32))
    }
}
