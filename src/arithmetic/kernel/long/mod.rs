//! Arithmetic modulo an odd number of several words. Nothing here allocates.
//!
//! Residues are plain, in [0, p), and a sum of products is reduced once. [`words`] works on one at a time, on any
//! processor, and `digits` on eight at a time, with IFMA.

#[cfg(target_arch = "x86_64")]
mod digits;
#[cfg(target_arch = "x86_64")]
mod remainders;
#[cfg(test)]
mod tests;
mod words;

use dashu_int::UBig;
use words::LongModulus;

use super::{Isa, Update};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The storage of a residue, as the kernels see it. Words come least significant first.
pub(crate) trait Long: Default {
    /// They may end in zeros, also past the length of the modulus.
    fn words(&self) -> &[u64];

    fn from_words(words: &[u64]) -> Self;

    /// Four words from `4 index` on, with zeros past the end.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    fn quad(&self, index: usize) -> [u64; 4];

    /// Panics unless the number fits in four words.
    fn only_quad(&self) -> &[u64; 4];
}

/// With fewer entries to fill its lanes, a vector is slower than single words.
#[cfg(target_arch = "x86_64")]
const MIN_LANES: usize = 2;

/// A modulus with the routines that suit it and this processor.
#[derive(Clone)]
pub(crate) struct LongKernel {
    modulus: LongModulus,
    #[cfg(target_arch = "x86_64")]
    vectors: Option<digits::DigitModulus>,
    /// Whether block products may go through [`remainders`].
    #[cfg(target_arch = "x86_64")]
    has_remainders: bool,
}

impl LongKernel {
    /// For an odd `p` of at least two words. `None` if it is so long that the schoolbook product is not the best.
    pub(crate) fn new(p: &UBig, isa: Isa) -> Option<Self> {
        assert!(isa.is_supported());
        Some(Self {
            modulus: LongModulus::new(p.as_words())?,
            #[cfg(target_arch = "x86_64")]
            vectors: digits::DigitModulus::new(p, isa),
            #[cfg(target_arch = "x86_64")]
            has_remainders: isa == Isa::Avx2
                && p.as_words().len() == remainders::WORDS
                && is_x86_feature_detected!("fma"),
        })
    }

    #[inline]
    pub(crate) fn add<E: Long>(&self, a: &E, b: &E) -> E {
        self.modulus.add(a, b)
    }

    #[inline]
    pub(crate) fn neg<E: Long>(&self, a: &E) -> E {
        self.modulus.neg(a)
    }

    /// The residue of a word, or of its opposite.
    #[inline(always)]
    pub(crate) fn signed<E: Long>(&self, negative: bool, magnitude: u64) -> E {
        self.modulus.signed(negative, magnitude)
    }

    #[inline]
    pub(crate) fn mul<E: Long>(&self, a: &E, b: &E) -> E {
        self.modulus.dot([(a, b)].into_iter())
    }

    /// Updates `c` by `a b`. All three may have any strides.
    pub(crate) fn product<E: Long>(
        &self,
        mut c: MatMut<'_, E>,
        update: Update,
        a: MatRef<'_, E>,
        b: MatRef<'_, E>,
    ) {
        assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == b.rows(), "shapes do not agree");
        if c.is_empty() || a.cols() == 0 {
            if update == Update::Set {
                c.set_zero();
            }
            return;
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(vectors) = self.vectors_for(c.rows().max(c.cols())) {
            return vectors.product(c, update, a, b);
        }
        #[cfg(target_arch = "x86_64")]
        if self.has_remainders && remainders::suits(c.rows(), a.cols(), c.cols()) {
            // SAFETY: `new` checked for AVX2 and FMA.
            if unsafe { remainders::product(&self.modulus, c.view_mut(), update, a, b) } {
                return;
            }
        }
        for i in 0..c.rows() {
            for j in 0..c.cols() {
                let sum = self.modulus.dot((0..a.cols()).map(|k| (&a[(i, k)], &b[(k, j)])));
                c[(i, j)] = match update {
                    Update::Set => sum,
                    Update::Add => self.add(&c[(i, j)], &sum),
                    Update::Sub => self.add(&c[(i, j)], &self.neg(&sum)),
                };
            }
        }
    }

    /// Multiplies each entry of `row` by the one at its place in `factors`, or by the only one.
    pub(crate) fn multiply<E: Long>(&self, row: &mut [E], factors: &[E]) {
        assert!(factors.len() == row.len() || factors.len() == 1);
        #[cfg(target_arch = "x86_64")]
        if let Some(vectors) = self.vectors_for(row.len()) {
            return vectors.multiply(row, factors);
        }
        for (entry, factor) in row.iter_mut().zip(factors.iter().cycle()) {
            *entry = self.mul(entry, factor);
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn vectors_for(&self, lanes: usize) -> Option<&digits::DigitModulus> {
        self.vectors.as_ref().filter(|_| lanes >= MIN_LANES)
    }
}
