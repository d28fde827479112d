//! Truncated number theoretic transforms modulo one prime, of many polynomials at once.
//!
//! The coefficients of `width` polynomials are interleaved, so a *point* is `width` values. The
//! transform is a tree of remainders. Block b of a level holds the polynomials modulo x^m - w^2, for w =
//! `roots[b]`, and its halves become blocks 2b and 2b + 1, modulo x^(m/2) - w and x^(m/2) + w.
//!
//! A product of `len` coefficients needs only `len` points, so blocks past those are skipped, as in van der
//! Hoeven's truncated Fourier transform. The cost then has no jump at a power of two.

use std::sync::OnceLock;

use crate::Result;
use crate::arithmetic::field::WordPrime;
use crate::arithmetic::kernel::{Butterflies, Isa, Modulus, Twiddle};
use crate::runtime::{memory, progress};

/// The largest primes below 2^49 that are one more than a multiple of 2^32.
pub(super) const PRIMES: [u64; 4] = [0x1fffe00000001, 0x1fffc00000001, 0x1ffe700000001, 0x1ffe100000001];

/// So a transform has up to 2^32 points.
pub(super) const MAX_LEVELS: u32 = 32;

/// A block of up to this many values stays in the first cache, and is done without recursion.
const CACHED_VALUES: usize = 2048;

/// A block of at least this many values is worth a checkpoint.
pub(super) const CHECKPOINT_VALUES: usize = 1 << 18;

/// One of the [`PRIMES`], with its roots of unity.
pub(super) struct TransformPrime {
    pub(super) field: WordPrime<u64>,
    pub(super) butterflies: Butterflies,
    /// By the number of levels, and made when they are first needed.
    tables: Vec<OnceLock<Roots>>,
}

struct Roots {
    forward: Vec<Twiddle>,
    inverse: Vec<Twiddle>,
    /// One over the number of points.
    normalizer: Twiddle,
}

impl TransformPrime {
    pub(super) fn new(q: u64, isa: Isa) -> Result<Self> {
        let tables = memory::collect((0..=MAX_LEVELS).map(|_| OnceLock::new()))?;
        Ok(Self { field: WordPrime::new(q, isa), butterflies: Butterflies::new(q, isa), tables })
    }

    /// The transform of `points` points, which is a power of two.
    pub(super) fn transform(&self, points: usize) -> Result<Transform<'_>> {
        debug_assert!(points.is_power_of_two());
        let levels = points.ilog2();
        let roots = memory::cached(&self.tables[levels as usize], || self.roots(levels))?;
        Ok(Transform { modulus: self.field.modulus(), butterflies: &self.butterflies, roots })
    }

    fn roots(&self, levels: u32) -> Result<Roots> {
        let modulus = self.field.modulus();
        let minus_one = modulus.p() - 1;
        let is_non_square = |&base: &u64| modulus.pow(base, minus_one / 2) == minus_one;
        let non_square = (2..).find(is_non_square).expect("half of the residues are");
        let root = modulus.pow(non_square, minus_one >> levels);
        Ok(Roots {
            forward: self.bit_reversed_powers(root, levels)?,
            inverse: self.bit_reversed_powers(modulus.inverse(root), levels)?,
            normalizer: self.butterflies.twiddle(modulus.inverse(1 << levels)),
        })
    }

    /// The first half of the powers of a root of order `2^levels`, with the bits of their exponents reversed.
    fn bit_reversed_powers(&self, root: u64, levels: u32) -> Result<Vec<Twiddle>> {
        let modulus = self.field.modulus();
        let count = 1 << levels.saturating_sub(1);
        let mut powers = memory::filled(count, self.butterflies.twiddle(1))?;
        let mut known = 1;
        while known < count {
            let step = modulus.pow(root, (count / (2 * known)) as u64);
            for index in 0..known {
                if index % CHECKPOINT_VALUES == 0 {
                    progress::heartbeat()?;
                }
                powers[known + index] = self.butterflies.twiddle(modulus.mul(powers[index].value(), step));
            }
            known *= 2;
        }
        Ok(powers)
    }
}

pub(super) struct Transform<'a> {
    modulus: &'a Modulus,
    butterflies: &'a Butterflies,
    roots: &'a Roots,
}

/// A block of the tree, and its place in its level.
struct Block<'a> {
    values: &'a mut [u64],
    index: usize,
    points: usize,
    width: usize,
}

impl Block<'_> {
    fn halves(&mut self) -> [Block<'_>; 2] {
        let points = self.points / 2;
        let width = self.width;
        let (low, high) = self.values.split_at_mut(points * width);
        [
            Block { values: low, index: 2 * self.index, points, width },
            Block { values: high, index: 2 * self.index + 1, points, width },
        ]
    }

    /// The roots of the blocks that lie `depth` levels below this one.
    fn roots<'r>(&self, table: &'r [Twiddle], depth: u32) -> &'r [Twiddle] {
        &table[self.index << depth..(self.index + 1) << depth]
    }

    fn two_roots<'r>(&self, table: &'r [Twiddle], depth: u32) -> [&'r [Twiddle]; 2] {
        [self.roots(table, depth), self.roots(table, depth + 1)]
    }

    fn checkpoint(&self) -> Result<()> {
        if self.values.len() >= CHECKPOINT_VALUES { progress::heartbeat() } else { Ok(()) }
    }
}

impl Transform<'_> {
    /// One over the number of points, which `inverse` leaves out.
    pub(super) fn normalizer(&self) -> Twiddle {
        self.roots.normalizer
    }

    /// Turns `len` coefficients into the values at the first `wanted` points. They are
    /// below 4q before and after.
    pub(super) fn forward(&self, values: &mut [u64], width: usize, len: usize, wanted: usize) -> Result<()> {
        let points = values.len() / width;
        // Blocks larger than this only copy their low halves.
        values[len * width..len.next_power_of_two() * width].fill(0);
        self.forward_block(Block { values, index: 0, points, width }, len, wanted)
    }

    /// Turns the values at the first `len` points into `len` coefficients times the number
    /// of points. They are below 2q before and after.
    pub(super) fn inverse(&self, values: &mut [u64], width: usize, len: usize) -> Result<()> {
        let points = values.len() / width;
        values[len * width..].fill(0);
        self.inverse_block(Block { values, index: 0, points, width }, len)
    }

    fn forward_block(&self, mut block: Block<'_>, len: usize, wanted: usize) -> Result<()> {
        let half = block.points / 2;
        if half == 0 {
            return Ok(());
        }
        if len > half && 8 * wanted > 7 * block.points {
            return self.whole_forward(block);
        }
        block.checkpoint()?;
        if len > half {
            self.butterflies.forward(block.values, block.roots(&self.roots.forward, 0));
        } else if wanted > half {
            // A short polynomial is its own remainder in both halves.
            let used = ..len.next_power_of_two() * block.width;
            let [low, high] = block.halves();
            high.values[used].copy_from_slice(&low.values[used]);
        }
        let [low, high] = block.halves();
        self.forward_block(low, len.min(half), wanted.min(half))?;
        if wanted > half {
            self.forward_block(high, len.min(half), wanted - half)?;
        }
        Ok(())
    }

    /// Two levels to a pass. A large block takes one pass, and hands the rest to its quarters.
    fn whole_forward(&self, mut block: Block<'_>) -> Result<()> {
        let table = &self.roots.forward;
        let levels = block.points.ilog2();
        if block.values.len() > CACHED_VALUES && levels > 2 {
            block.checkpoint()?;
            self.butterflies.forward_twice(block.values, block.two_roots(table, 0));
            for mut half in block.halves() {
                half.halves().into_iter().try_for_each(|quarter| self.whole_forward(quarter))?;
            }
            return Ok(());
        }
        if levels % 2 == 1 {
            self.butterflies.forward(block.values, block.roots(table, 0));
        }
        for depth in (levels % 2..levels).step_by(2) {
            self.butterflies.forward_twice(block.values, block.two_roots(table, depth));
        }
        Ok(())
    }

    /// The steps of `whole_forward`, backwards.
    fn whole_inverse(&self, mut block: Block<'_>) -> Result<()> {
        let table = &self.roots.inverse;
        let levels = block.points.ilog2();
        if block.values.len() > CACHED_VALUES && levels > 2 {
            block.checkpoint()?;
            for mut half in block.halves() {
                half.halves().into_iter().try_for_each(|quarter| self.whole_inverse(quarter))?;
            }
            self.butterflies.inverse_twice(block.values, block.two_roots(table, 0));
            return Ok(());
        }
        for depth in (levels % 2..levels).step_by(2).rev() {
            self.butterflies.inverse_twice(block.values, block.two_roots(table, depth));
        }
        if levels % 2 == 1 {
            self.butterflies.inverse(block.values, block.roots(table, 0));
        }
        Ok(())
    }

    /// The block's first `known` points hold values. The others hold the coefficients of their own places,
    /// times the block's number of points. Afterwards all of them do.
    fn inverse_block(&self, mut block: Block<'_>, known: usize) -> Result<()> {
        let half = block.points / 2;
        if half == 0 || known == 0 {
            return Ok(());
        }
        if known == block.points {
            return self.whole_inverse(block);
        }
        block.checkpoint()?;
        let twiddle = |value| self.butterflies.twiddle(value);
        let root = self.roots.forward[block.index].value();
        let minus_root = twiddle(self.modulus.sub(0, root));
        let width = block.width;
        if known >= half {
            // The low half is complete. With the coefficients at hand, it gives those that the high half
            // lacks.
            let [low, _] = block.halves();
            self.inverse_block(low, half)?;
            let [low, high] = block.halves();
            let lacking = (known - half) * width..;
            self.butterflies.combine(
                &mut high.values[lacking.clone()],
                &low.values[lacking],
                [minus_root, twiddle(1)],
            );
            self.inverse_block(high, known - half)?;
            self.butterflies.inverse(block.values, block.roots(&self.roots.inverse, 0));
        } else {
            // The high coefficients are all at hand. Fold them into the low half, solve that, and unfold it.
            let one_half = self.modulus.p().div_ceil(2);
            let folding = [twiddle(one_half), twiddle(self.modulus.mul(one_half, root))];
            let [low, high] = block.halves();
            let lacking = known * width..;
            self.butterflies.combine(&mut low.values[lacking.clone()], &high.values[lacking], folding);
            self.inverse_block(low, known)?;
            let [low, high] = block.halves();
            self.butterflies.combine(low.values, high.values, [twiddle(2), minus_root]);
        }
        Ok(())
    }
}
