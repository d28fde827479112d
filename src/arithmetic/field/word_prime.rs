//! Z/pZ for a prime below 2^64, on the vector kernels.

use std::fmt;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};
use num_traits::Zero;

use super::{Element, Field, Rational};
use crate::arithmetic::kernel::{
    BitKernel, Exchanged, Isa, Kernel, Machine, Modulus, Recurrence, SparseSums, Stairs, Update, Word,
    as_residues, as_residues_mut,
};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::random::Random;

impl<W: Word> Element for W {
    #[inline]
    fn is_zero(&self) -> bool {
        Zero::is_zero(self)
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        0
    }

    #[inline]
    fn first_nonzero(row: &[Self]) -> Option<usize> {
        // Elimination leaves long runs of zeros, and whole chunks are tested by vector code.
        const CHUNK: usize = 64;
        let is_clear =
            |chunk: &&[W; CHUNK]| chunk.iter().fold(W::ZERO, |bits, &entry| bits | entry) == W::ZERO;
        let (chunks, _) = row.as_chunks();
        let skipped = CHUNK * chunks.iter().take_while(is_clear).count();
        let offset = row[skipped..].iter().position(|&entry| entry != W::ZERO)?;
        Some(skipped + offset)
    }
}

#[derive(Clone)]
pub(crate) struct WordPrime<W>(Kernel<W>);

impl<W: Word> WordPrime<W> {
    /// `p` must be a prime that `W` holds.
    pub(crate) fn new(p: u64, isa: Isa) -> Self {
        Self(Kernel::new(p, isa))
    }

    #[inline]
    pub(crate) fn modulus(&self) -> &Modulus {
        self.0.modulus()
    }
}

impl<W: Word> PartialEq for WordPrime<W> {
    fn eq(&self, other: &Self) -> bool {
        self.modulus().p() == other.modulus().p()
    }
}

impl<W: Word> fmt::Display for WordPrime<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.modulus().p())
    }
}

impl<W: Word> Field for WordPrime<W> {
    type Elem = W;

    const COST: usize = if W::BITS == 64 { 4 } else { 1 };
    const HAS_SHORT_VECTORS: bool = true;

    fn characteristic(&self) -> UBig {
        self.modulus().p().into()
    }

    #[inline]
    fn one(&self) -> W {
        W::ONE
    }

    #[inline]
    fn add(&self, &a: &W, &b: &W) -> W {
        W::truncate(self.modulus().add(a.into(), b.into()))
    }

    #[inline]
    fn neg(&self, &a: &W) -> W {
        W::truncate(self.modulus().sub(0, a.into()))
    }

    #[inline]
    fn mul(&self, &a: &W, &b: &W) -> W {
        self.0.mul(a, b)
    }

    fn inverse(&self, &a: &W) -> W {
        W::truncate(self.modulus().inverse(a.into()))
    }

    #[inline]
    fn integer(&self, value: &IBig) -> W {
        let (sign, words) = value.as_sign_words();
        let magnitude = words.iter().rev().fold(0, |high, &word| self.modulus().reduce_pair(high, word));
        let residue = W::truncate(magnitude);
        if sign == Sign::Negative { self.neg(&residue) } else { residue }
    }

    fn lift(&self, &a: &W) -> Rational {
        IBig::from(a.into()).into()
    }

    fn random(&self, random: &mut Random) -> W {
        W::truncate(random.below(self.modulus().p()))
    }

    #[inline(always)]
    fn product(&self, c: MatMut<'_, W>, update: Update, a: MatRef<'_, W>, b: MatRef<'_, W>) {
        match self.0.bits() {
            Some(bits) if bits.suits_product(&c, a.cols()) => {
                bits.product(as_residues_mut(c), update, as_residues(a), as_residues(b));
            }
            _ => self.0.product(c, update, a, b),
        }
    }

    #[inline]
    fn bit_kernel(&self) -> Option<BitKernel> {
        self.0.bits()
    }

    #[inline(always)]
    fn scale(&self, row: &mut [W], &factor: &W) {
        self.0.scale(row, factor);
    }

    /// Only the widest primes, whose products take six or seven multiplications, were measured to gain.
    #[inline]
    fn suits_strassen(&self, least_dimension: usize) -> bool {
        const MIN_DIMENSION: usize = 512;
        W::BITS == 64 && least_dimension >= MIN_DIMENSION && self.modulus().p() >= 1 << 50
    }

    #[inline(always)]
    fn sum_of_products(&self, a: [&W; 2], b: [&W; 2]) -> W {
        self.0.sum_of_products([*a[0], *a[1]], [*b[0], *b[1]])
    }

    #[inline(always)]
    fn reduce_stairs(&self, stairs: Stairs<'_, W>) -> bool {
        self.0.reduce_stairs(stairs)
    }

    #[inline]
    fn recurrence_lanes(&self) -> Option<usize> {
        self.0.recurrence_lanes()
    }

    fn run_recurrence(&self, recurrence: Recurrence<'_, W>) {
        match self.recurrence_lanes() {
            Some(_) => self.0.run_recurrence(recurrence),
            None => super::run_by_steps(self, recurrence),
        }
    }

    #[inline]
    fn exchange(&self, source: MatRef<'_, W>, target: MatMut<'_, W>) -> Option<Exchanged<W>> {
        self.0.exchange(source, target)
    }

    #[inline(always)]
    fn multiply_entries(&self, target: &mut [W], factors: &[W]) {
        self.0.multiply_entries(target, factors);
    }

    #[inline(always)]
    fn combine(&self, target: &mut [W], &scale: &W, multipliers: &[W], rows: MatRef<'_, W>) {
        self.0.combine(target, scale, multipliers, rows);
    }

    fn sparse_sums(&self, target: MatMut<'_, W>, update: Update, sums: &SparseSums<'_, W>) {
        self.0.sparse_sums(target, update, sums);
    }

    fn import<M: Machine>(&self, source: MatRef<'_, M>, target: MatMut<'_, W>) -> bool {
        self.0.import(source, target)
    }

    fn export<M: Machine>(&self, source: MatRef<'_, W>, target: MatMut<'_, M>, balanced: bool) {
        self.0.export(source, target, balanced);
    }
}
