//! The images that an integer matrix keeps of its skeleton, for products by vectors and for reading entries.

use std::sync::OnceLock;

use dashu_int::IBig;

use super::ExactMatrix;
use super::values;
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::multimodular::{Magnitude, PrimeField, Primes, ResidueSystem, check_bits, primes_for};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::Op;
use crate::runtime::memory::{self, Held, Storage, TryGrow};
use crate::runtime::{progress, threads};
use crate::structured::matrix::Structured;

/// A vector is multiplied in pieces of at most this many bits, or of the entries' own size if that is more.
const MIN_PIECE_BITS: usize = 128;

/// The image modulo one prime, once it was asked for. `None` if the prime divides a pivot.
type Slot = OnceLock<Option<Structured<PrimeField>>>;

#[derive(Default)]
pub(super) struct ImageCache {
    /// One for each of the first primes.
    slots: OnceLock<Vec<Slot>>,
    /// The bound on the bits of an entry, kept so that reading one entry does not go through all the rows.
    entry_bits: OnceLock<usize>,
}

impl ImageCache {
    pub(super) fn storage(&self) -> Storage {
        let Some(slots) = self.slots.get() else { return Storage::default() };
        let images = slots.iter().filter_map(OnceLock::get).flatten().map(Structured::storage);
        Storage::total(images.chain([Storage::of(slots)]))
    }
}

/// Enough images of an integer matrix to determine results of a certain size.
pub(super) struct Images<'a> {
    pub(super) matrices: Vec<Held<'a, Structured<PrimeField>>>,
    pub(super) system: ResidueSystem,
    /// The rough cost of a product by one of them.
    work: usize,
}

impl ExactMatrix {
    /// A bound on the sum of the absolute values in any row of `op(self)`.
    pub(super) fn largest_row_sum(&self, op: Op) -> Result<Magnitude> {
        Ok(self.bounds()?.largest_row_sum(op))
    }

    /// The most bits of a vector that the kept images can multiply at once.
    pub(super) fn piece_bits(&self) -> Result<usize> {
        let largest = self.largest_row_sum(Op::NoTrans)?.max(self.largest_row_sum(Op::Trans)?);
        Ok(largest.bits().max(MIN_PIECE_BITS))
    }

    /// The images that determine the entries.
    pub(super) fn images_for_entries(&self) -> Result<Images<'_>> {
        let bound = || Ok(self.bounds()?.hadamard(1)?.bits());
        self.images(*memory::cached(&self.images.entry_bits, bound)?)
    }

    /// The images that determine integers below `2^bits` in absolute value.
    pub(super) fn images(&self, bits: usize) -> Result<Images<'_>> {
        debug_assert!(self.bounds()?.is_integral());
        let count = primes_for(check_bits(bits)? + 1);
        let make_slots = || memory::collect((0..=primes_for(2 * self.piece_bits()?)).map(|_| Slot::new()));
        let slots = memory::cached(&self.images.slots, make_slots)?;

        let mut sequence = Primes::default();
        let mut tried = 0;
        let mut matrices = memory::with_capacity(count)?;
        while matrices.len() < count {
            let primes = memory::collect((matrices.len()..count).map(|_| sequence.next_prime()))?;
            let make = |index: usize| self.image(&Primes::field(primes[index]));
            let fetch = |index: usize| match slots.get(tried + index) {
                Some(slot) => Ok(memory::cached(slot, || make(index))?.as_ref().map(Held::Borrowed)),
                None => Ok(make(index)?.map(Held::Owned)),
            };
            let is_made = slots.get(tried + primes.len() - 1).is_some_and(|slot| slot.get().is_some());
            let work = if is_made { 0 } else { self.work_per_prime() };
            for image in
                progress::nested(|| threads::map(0..primes.len(), work, &fetch))?.into_iter().flatten()
            {
                matrices.try_push(image)?;
            }
            tried += primes.len();
        }
        let primes = memory::collect(matrices.iter().map(|image| image.field().modulus().p()))?;
        let work = self.dim() * (self.mean_width() + 8) * 64;
        Ok(Images { matrices, system: ResidueSystem::new(&primes)?, work })
    }
}

impl Images<'_> {
    /// `op(A) x`, which must be within the size that the images were chosen for.
    pub(super) fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        let product = |k: usize| {
            let image = &self.matrices[k];
            let residues = memory::collect(x.iter().map(|value| image.field().integer(value)))?;
            let mut y = memory::filled(x.len(), 0)?;
            image.apply(op, MatRef::column(&residues), MatMut::column(&mut y))?;
            Ok(y)
        };
        let products = progress::nested(|| threads::map(0..self.matrices.len(), self.work, &product))?;
        memory::try_collect((0..x.len()).map(|row| {
            values::checkpoint(row)?;
            Ok(self.system.integer(|k| products[k][row]))
        }))
    }
}
