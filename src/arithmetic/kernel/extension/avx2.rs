//! AVX2 for extension fields of odd characteristic.

use super::PackedModulus;
use super::quadratic::{self, HalfLanes, Quadratic};
use crate::arithmetic::kernel::avx2::{USEFUL_DEPTH, Whole, Ymm};
use crate::arithmetic::kernel::entry_points;
use crate::arithmetic::kernel::lanes::{Lanes, Scheme};
use crate::arithmetic::kernel::{Modulus, Routines, Update, Word};
use crate::arithmetic::strided::{MatMut, MatRef};

/// `None` if no scheme fits.
pub(super) fn routines(modulus: &PackedModulus) -> Option<Routines<u64, PackedModulus>> {
    let p = modulus.prime.p();
    let depth = quadratic::depth(Modulus::products_below(p, Whole::shift(p) + 32));
    (modulus.degree == 2 && depth >= USEFUL_DEPTH)
        .then(|| entry_points::routines!("avx2", Quadratic<Whole, 1>, 3, depth))
}

impl HalfLanes for Ymm {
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
