//! What an instruction set supplies to the vector loops.

use super::{Modulus, Update, Word};

/// A vector of residues or partial sums. Where a value exists, the processor has its instructions.
pub(super) trait Lanes: Copy {
    const COUNT: usize;

    /// # Safety
    /// The processor has the instruction set.
    unsafe fn zero() -> Self;

    /// One residue in every lane. For a prime, that is also what [`Scheme::factor`] gives.
    ///
    /// # Safety
    /// The processor has the instruction set.
    unsafe fn broadcast<W: Word>(value: W) -> Self;

    /// `count` residues, and zero in the other lanes.
    ///
    /// # Safety
    /// The processor has the instruction set, and `source` is readable for `1 <= count <= COUNT` words.
    unsafe fn load<W: Word>(source: *const W, count: usize) -> Self;

    /// `2 COUNT` residues, in whichever order is the fastest to load.
    ///
    /// # Safety
    /// The processor has the instruction set, and `source` is readable for that many words.
    #[inline(always)]
    unsafe fn load_two<W: Word>(source: *const W) -> [Self; 2] {
        // SAFETY: by the caller's promise.
        unsafe { [Self::load(source, Self::COUNT), Self::load(source.add(Self::COUNT), Self::COUNT)] }
    }

    /// Undoes the order of `load_two`.
    #[inline(always)]
    fn in_order<W: Word>(two: [Self; 2]) -> [Self; 2] {
        two
    }

    /// # Safety
    /// `target` is writable for `1 <= count <= COUNT` words.
    unsafe fn store<W: Word>(self, target: *mut W, count: usize);

    /// The residue in one lane. This default is for a vector that is its lanes in order, as numbers of 64 or 32 bits.
    #[inline(always)]
    fn residue(&self, lane: usize) -> u64 {
        assert!(lane < Self::COUNT);
        let start = std::ptr::from_ref(self);
        // SAFETY: the lane is within the vector, which consists of plain numbers.
        unsafe {
            if size_of::<Self>() == Self::COUNT * size_of::<u64>() {
                *start.cast::<u64>().add(lane)
            } else {
                u64::from(*start.cast::<u32>().add(lane))
            }
        }
    }

    /// Adds two sums.
    fn add(self, other: Self) -> Self;

    /// The sum of the lanes of `vectors[i]` in lane `i`, for `COUNT` vectors.
    fn totals(vectors: &[Self]) -> Self;
}

/// All that the loops ask of a modulus, outside its schemes.
pub(super) trait Negation {
    fn opposite(&self, residue: u64) -> u64;
}

impl Negation for Modulus {
    #[inline(always)]
    fn opposite(&self, residue: u64) -> u64 {
        self.sub(0, residue)
    }
}

/// A way to sum products in `PARTS` vectors without reducing them, for one size of modulus.
pub(super) trait Scheme<const PARTS: usize>: Copy {
    type Vector: Lanes;

    /// What a sum is reduced by: a number, or the polynomial of an extension field.
    type Modulus: Negation;

    /// The largest tile whose sums fit in registers.
    const TILE_ROWS: usize;
    const TILE_VECTORS: usize;

    /// One entry as the left operand of [`add_product`](Self::add_product), for a whole vector of right ones.
    ///
    /// # Safety
    /// The processor has the instruction set.
    #[inline(always)]
    unsafe fn factor<W: Word>(_: &Self::Modulus, entry: W) -> Self::Vector {
        // SAFETY: by the caller's promise.
        unsafe { Lanes::broadcast(entry) }
    }

    fn add_product(sum: &mut [Self::Vector; PARTS], a: Self::Vector, b: Self::Vector);

    fn reduce(modulus: &Self::Modulus, sum: [Self::Vector; PARTS]) -> Self::Vector;

    /// `a - b` modulo p, for `a` in [0, p) and `b` in [0, p].
    fn sub(modulus: &Self::Modulus, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// `a + b` modulo p, for both in [0, p).
    fn add(modulus: &Self::Modulus, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Reduces a sum, and updates `count` words by it.
    ///
    /// # Safety
    /// `target` is readable and writable for `1 <= count <= COUNT` words.
    #[inline(always)]
    unsafe fn finish<W: Word>(
        modulus: &Self::Modulus,
        target: *mut W,
        count: usize,
        update: Update,
        sum: [Self::Vector; PARTS],
    ) {
        let value = Self::reduce(modulus, sum);
        // SAFETY: by the caller's promise; that `sum` exists shows the instruction set.
        unsafe {
            match update {
                Update::Set => value,
                Update::Add => Self::add(modulus, Lanes::load(target, count), value),
                Update::Sub => Self::sub(modulus, Lanes::load(target, count), value),
            }
            .store(target, count);
        }
    }

    /// # Safety
    /// `target` is readable and writable for `2 COUNT` words.
    #[inline(always)]
    unsafe fn finish_two<W: Word>(
        modulus: &Self::Modulus,
        target: *mut W,
        update: Update,
        sums: [[Self::Vector; PARTS]; 2],
    ) {
        let lanes = Self::Vector::COUNT;
        // SAFETY: by the caller's promise.
        unsafe {
            Self::finish(modulus, target, lanes, update, sums[0]);
            Self::finish(modulus, target.add(lanes), lanes, update, sums[1]);
        }
    }

    /// # Safety
    /// `target` is readable and writable for `VECTORS` vectors, of which the last has only `last_count` words.
    #[inline(always)]
    unsafe fn finish_row<W: Word, const VECTORS: usize>(
        modulus: &Self::Modulus,
        target: *mut W,
        last_count: usize,
        update: Update,
        sums: [[Self::Vector; PARTS]; VECTORS],
    ) {
        let lanes = Self::Vector::COUNT;
        // SAFETY: by the caller's promise.
        unsafe {
            for pair in 0..VECTORS / 2 {
                let target = target.add(2 * pair * lanes);
                let sums = [sums[2 * pair], sums[2 * pair + 1]];
                if 2 * pair + 2 < VECTORS || last_count == lanes {
                    Self::finish_two(modulus, target, update, sums);
                } else {
                    Self::finish(modulus, target, lanes, update, sums[0]);
                    Self::finish(modulus, target.add(lanes), last_count, update, sums[1]);
                }
            }
            if VECTORS % 2 == 1 {
                Self::finish(
                    modulus,
                    target.add((VECTORS - 1) * lanes),
                    last_count,
                    update,
                    sums[VECTORS - 1],
                );
            }
        }
    }
}

/// A copy of a tile's sums, for a loop that is not unrolled. If that loop indexed the sums themselves, they
/// would be kept in memory, and stored after every product.
#[inline(always)]
pub(super) fn spilled<Row: Copy, const ROWS: usize>(sums: &[Row; ROWS]) -> [Row; ROWS] {
    let mut copy = [sums[0]; ROWS];
    #[expect(clippy::manual_memcpy, reason = "a copy of the whole array would be optimized away")]
    for i in 1..ROWS {
        copy[i] = sums[i];
    }
    copy
}

/// Safe methods over one-line intrinsics, for a type whose values prove their instruction set.
macro_rules! lane_operations {
    ($($(#[$doc:meta])* $visibility:vis fn $name:ident($this:ident $(, $argument:ident: $Type:ty)*) = $body:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name($this $(, $argument: $Type)*) -> Self {
            // SAFETY: the value at hand exists, so the processor has its instruction set.
            Self(unsafe { $body })
        }
    )*};
}

pub(super) use lane_operations;
