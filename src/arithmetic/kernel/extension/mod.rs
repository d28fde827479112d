//! Polynomials over Z/pZ modulo a monic one of degree k, each in one word: the arithmetic of GF(p^k).
//!
//! The loops of the prime kernels serve here too, with schemes whose lanes hold whole polynomials. Where no
//! scheme fits, a product goes through a prime kernel, on [`planes`] of coefficients.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod binary;
#[cfg(target_arch = "x86_64")]
mod carryless;
#[cfg(target_arch = "x86_64")]
mod nibbles;
mod packed;
mod planes;
#[cfg(target_arch = "x86_64")]
mod quadratic;
#[cfg(test)]
mod tests;

use binary::BinaryModulus;
use packed::PackedModulus;
use planes::Planes;

use super::{Isa, Kernel, Routines, Update};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The ring Z/pZ\[x\] / (f), for p^k <= 2^64.
///
/// The *code* of c0 + c1 x + ... is the integer c0 + c1 p + .... The *word* that holds it is the code too, or
/// has each coefficient in bits of its own. Either way a constant is its own word.
#[derive(Clone)]
#[expect(private_interfaces, reason = "only this module takes the variants apart")]
#[expect(clippy::large_enum_variant, reason = "a box would make cloning a field allocate")]
pub(crate) enum Quotient {
    /// k = 1.
    Linear(Kernel<u64>),
    /// p = 2.
    Binary(Kernel<u64, BinaryModulus>),
    /// An odd p, with a scheme of its own.
    Packed(Kernel<u64, PackedModulus>),
    /// An odd p, on planes of 16 and of 32 bits.
    NarrowPlanes(Planes<u16>),
    MediumPlanes(Planes<u32>),
}

/// Evaluates one of three arms, on the modulus of a linear, a binary or an odd quotient.
macro_rules! with_modulus {
    ($quotient:expr, $prime:pat => $linear:expr, $bits:pat => $binary:expr, $packed:pat => $odd:expr $(,)?) => {
        match $quotient {
            Quotient::Linear(Kernel { modulus: $prime, .. }) => $linear,
            Quotient::Binary(Kernel { modulus: $bits, .. }) => $binary,
            Quotient::Packed(Kernel { modulus: $packed, .. })
            | Quotient::NarrowPlanes(Planes { modulus: $packed, .. })
            | Quotient::MediumPlanes(Planes { modulus: $packed, .. }) => $odd,
        }
    };
}

impl Quotient {
    /// For a prime `p`, and f = x^k + the polynomial whose code is `tail`.
    pub(crate) fn new(p: u64, degree: usize, tail: u64, isa: Isa) -> Self {
        assert!(degree >= 1 && isa.is_supported());
        if degree == 1 {
            return Self::Linear(Kernel::new(p, isa));
        }
        if p == 2 {
            return Self::Binary(binary::kernel(degree, tail, isa));
        }
        let modulus = PackedModulus::new(p, degree, tail);
        let routines: Option<Routines<u64, PackedModulus>> = match isa {
            Isa::Portable => None,
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => avx2::routines(&modulus),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => avx512::routines(&modulus),
        };
        match routines {
            Some(routines) => Self::Packed(Kernel { modulus, isa, routines }),
            None if p < 1 << 16 => Self::NarrowPlanes(Planes::new(modulus, isa)),
            None => Self::MediumPlanes(Planes::new(modulus, isa)),
        }
    }

    /// `code` must be below p^k.
    #[inline]
    pub(crate) fn word_of(&self, code: u64) -> u64 {
        with_modulus!(self, _ => code, _ => code, modulus => modulus.word_of(code))
    }

    #[inline(always)]
    pub(crate) fn code_of(&self, word: u64) -> u64 {
        with_modulus!(self, _ => word, _ => word, modulus => modulus.code_of(word))
    }

    #[inline]
    pub(crate) fn add(&self, a: u64, b: u64) -> u64 {
        with_modulus!(self, prime => prime.add(a, b), _ => a ^ b, modulus => modulus.add(a, b))
    }

    #[inline]
    pub(crate) fn neg(&self, a: u64) -> u64 {
        with_modulus!(self, prime => prime.sub(0, a), _ => a, modulus => modulus.neg(a))
    }

    #[inline]
    pub(crate) fn mul(&self, a: u64, b: u64) -> u64 {
        with_modulus!(self, prime => prime.mul(a, b), bits => bits.mul(a, b), modulus => modulus.mul(a, b))
    }

    /// `None` if `a` shares a factor with f.
    pub(crate) fn inverse(&self, a: u64) -> Option<u64> {
        with_modulus!(self,
            prime => (a != 0).then(|| prime.inverse(a)),
            bits => bits.inverse(a),
            modulus => modulus.inverse(a),
        )
    }

    /// Updates `c` by `a b`. The rows or the columns of `c` must be contiguous.
    pub(crate) fn product(&self, c: MatMut<'_, u64>, update: Update, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        match self {
            Self::Linear(kernel) => kernel.product(c, update, a, b),
            Self::Binary(kernel) => kernel.product(c, update, a, b),
            Self::Packed(kernel) => kernel.product(c, update, a, b),
            Self::NarrowPlanes(planes) => planes.product(c, update, a, b),
            Self::MediumPlanes(planes) => planes.product(c, update, a, b),
        }
    }

    /// `target[i] *= factors[i]`.
    pub(crate) fn multiply_entries(&self, target: &mut [u64], factors: &[u64]) {
        match self {
            Self::Linear(kernel) => kernel.multiply_entries(target, factors),
            Self::Binary(kernel) => kernel.multiply_in_vectors(target, factors),
            Self::Packed(kernel) => kernel.multiply_in_vectors(target, factors),
            Self::NarrowPlanes(_) | Self::MediumPlanes(_) => {
                target.iter_mut().zip(factors).for_each(|(entry, &factor)| *entry = self.mul(*entry, factor));
            }
        }
    }

    /// `target = scale target - multipliers rows`, for contiguous rows.
    pub(crate) fn combine(&self, target: &mut [u64], scale: u64, multipliers: &[u64], rows: MatRef<'_, u64>) {
        match self {
            Self::Linear(kernel) => kernel.combine(target, scale, multipliers, rows),
            Self::Binary(kernel) => kernel.combine_in_vectors(target, scale, multipliers, rows),
            Self::Packed(kernel) => kernel.combine_in_vectors(target, scale, multipliers, rows),
            Self::NarrowPlanes(_) | Self::MediumPlanes(_) => {
                if scale != 1 {
                    self.scale(target, scale);
                }
                self.product(MatMut::column(target).t(), Update::Sub, MatRef::column(multipliers).t(), rows);
            }
        }
    }

    pub(crate) fn scale(&self, row: &mut [u64], factor: u64) {
        match self {
            Self::Linear(kernel) => kernel.scale(row, factor),
            Self::Binary(kernel) => kernel.scale_in_vectors(row, factor),
            Self::Packed(kernel) => kernel.scale_in_vectors(row, factor),
            Self::NarrowPlanes(planes) => planes.scale(row, factor),
            Self::MediumPlanes(planes) => planes.scale(row, factor),
        }
    }
}
