//! Matrix products in digits. A *panel* is up to eight columns of the right operand, a batch for each row.

use std::arch::x86_64::_mm512_setzero_si512;
use std::mem::MaybeUninit;
use std::ops::Range;

use super::{Batch, DigitModulus, LANES, Long, Sum, Vector};
use crate::arithmetic::kernel::Update;
use crate::arithmetic::strided::{MatMut, MatRef};

/// The size of a panel, which lives on the stack and is read from the first cache.
const PANEL_VECTORS: usize = 320;

/// Up to this many digits, a whole sum and its operands fit in registers.
const SHORT: usize = 5;

/// The rows and the inner dimension from which [`by_pairs`] repays its corrections, and the most rows at once.
const MIN_PAIRED: usize = 8;
const MAX_PAIRED_ROWS: usize = 96;

/// The shapes agree, and none is empty.
#[target_feature(enable = "avx512f,avx512vl,avx512ifma")]
pub(super) fn product<E: Long, const L: usize>(
    modulus: &DigitModulus,
    mut c: MatMut<'_, E>,
    mut update: Update,
    a: MatRef<'_, E>,
    b: MatRef<'_, E>,
) {
    // Each product adds at most 2 L digits to a sum. So does the reduction, and so do the old entry and the
    // carries. A sum holds 2^11 digits and a sign.
    const { assert!((PANEL_VECTORS / L + 2) * 2 * L <= 1 << 11) };
    for inner in pieces(a.cols(), PANEL_VECTORS / L / LANES * LANES) {
        let b = b.block(inner.clone(), ..);
        for rows in pieces(c.rows(), MAX_PAIRED_ROWS) {
            let a = a.block(rows.clone(), inner.clone());
            let c = c.block_mut(rows, ..);
            if L <= SHORT && a.rows() == 1 {
                one_row::<E, L>(modulus, c, update, a, b);
            } else if L <= SHORT && a.rows().min(a.cols()) >= MIN_PAIRED {
                by_pairs::<E, L>(modulus, c, update, a, b);
            } else {
                by_panels::<E, L>(modulus, c, update, a, b);
            }
        }
        update = update.continued();
    }
}

/// `0..len`, in runs of `step`.
fn pieces(len: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(step).map(move |first| first..len.min(first + step))
}

/// Splits each panel into digits once, and multiplies it by one row after another.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512vl,avx512ifma")]
fn by_panels<E: Long, const L: usize>(
    modulus: &DigitModulus,
    mut c: MatMut<'_, E>,
    update: Update,
    a: MatRef<'_, E>,
    b: MatRef<'_, E>,
) {
    let zero = Vector(_mm512_setzero_si512());
    let mut panel_room = PanelRoom::EMPTY;
    let mut row_room = RowRoom::EMPTY;
    for cols in pieces(c.cols(), LANES) {
        let panel = panel_room.split::<E, L>(zero, b.block(.., cols.clone()));
        for i in 0..c.rows() {
            let factors = row_room.split::<E, L>(zero, a.block(i..=i, ..));
            Sum::of_products(factors, panel).finish(modulus, c.block_mut(i..=i, cols.clone()), update);
        }
    }
}

/// Each batch of `b` is used once, so it is split as it is needed, while the multiplier is busy.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512vl,avx512ifma")]
fn one_row<E: Long, const L: usize>(
    modulus: &DigitModulus,
    mut c: MatMut<'_, E>,
    update: Update,
    a: MatRef<'_, E>,
    b: MatRef<'_, E>,
) {
    let zero = Vector(_mm512_setzero_si512());
    let mut row_room = RowRoom::EMPTY;
    let factors = row_room.split::<E, L>(zero, a);
    for cols in pieces(c.cols(), LANES) {
        let mut panel = b.block(.., cols.clone());
        let mut sum = Sum::zero(zero);
        for k in 0..a.cols() {
            let (row, later_rows) = panel.split_rows(1);
            sum.add_product(Batch::entry(factors, k), Batch::load(zero, row));
            panel = later_rows;
        }
        sum.finish(modulus, c.block_mut(.., cols), update);
    }
}

/// Winograd's inner product, with half the multiplications: a0 b0 + a1 b1 = (a0 + b1) (a1 + b0) - a0 a1 - b0 b1.
/// The last two terms are summed once for each row of `a`, and once for each column of `b`.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512vl,avx512ifma")]
fn by_pairs<E: Long, const L: usize>(
    modulus: &DigitModulus,
    mut c: MatMut<'_, E>,
    update: Update,
    a: MatRef<'_, E>,
    b: MatRef<'_, E>,
) {
    let zero = Vector(_mm512_setzero_si512());
    let mut panel_room = PanelRoom::EMPTY;
    let mut row_room = RowRoom::EMPTY;
    let mut row_terms = [Sum::<L>::zero(zero); MAX_PAIRED_ROWS / LANES];
    for (terms, rows) in row_terms.iter_mut().zip(pieces(a.rows(), LANES)) {
        *terms = Sum::of_neighbours(panel_room.split::<E, L>(zero, a.block(rows, ..).t()));
    }
    for cols in pieces(c.cols(), LANES) {
        let panel = panel_room.split::<E, L>(zero, b.block(.., cols.clone()));
        let column_terms = Sum::of_neighbours(panel);
        let (pairs, odd_one) = panel.as_chunks::<2>();
        for i in 0..c.rows() {
            let factors = row_room.split::<E, L>(zero, a.block(i..=i, ..));
            let mut sum = Sum::zero(zero);
            for j in 0..2 * L {
                let row_term = zero.splat(row_terms[i / LANES].0.as_flattened()[j].lanes()[i % LANES]);
                sum.0.as_flattened_mut()[j] = zero.sub(row_term).sub(column_terms.0.as_flattened()[j]);
            }
            for (index, [b0, b1]) in pairs.iter().enumerate() {
                let a0 = Batch::entry(factors, 2 * index);
                let a1 = Batch::entry(factors, 2 * index + 1);
                sum.add_product(a0.plus(b1), a1.plus(b0));
            }
            if let [last] = odd_one {
                sum.add_product(Batch::entry(factors, panel.len() - 1), *last);
            }
            sum.finish(modulus, c.block_mut(i..=i, cols.clone()), update);
        }
    }
}

impl<const L: usize> Batch<L> {
    /// Number `index` of a row that was split, in every lane.
    #[inline(always)]
    fn entry(row: &[Self], index: usize) -> Self {
        let source = &row[index / LANES];
        let mut batch = *source;
        for j in 0..L {
            batch.0[j] = batch.0[j].splat(source.0[j].lanes()[index % LANES]);
        }
        batch
    }

    /// The sum of residues, fit only to be multiplied: each digit keeps its carry, where IFMA does not look.
    #[inline(always)]
    fn plus(mut self, other: &Self) -> Self {
        for j in 0..L {
            self.0[j] = self.0[j].add(other.0[j]);
        }
        for j in 1..L {
            self.0[j] = self.0[j].add(self.0[j - 1].signed_carry());
        }
        self
    }
}

impl<const L: usize> Sum<L> {
    /// Each batch of `panel` times the number in one lane of `factors`, summed. Both are not empty.
    #[inline(always)]
    fn of_products(factors: &[Batch<L>], panel: &[Batch<L>]) -> Self {
        let zero = panel[0].0[0].splat(0);
        let mut sum = Self::zero(zero);
        // One digit of the factors at a time, so that its sums fit in registers.
        for i in 0..L {
            let mut low = [zero; L];
            let mut high = [zero; L];
            for (factors, batches) in factors.iter().zip(panel.chunks(LANES)) {
                // Triangular operands are common, and their zeros need no work.
                if factors.0[i].is_zero() {
                    continue;
                }
                for (&digit, batch) in factors.0[i].lanes().iter().zip(batches) {
                    for j in 0..L {
                        low[j] = low[j].add_low(zero.splat(digit), batch.0[j]);
                        high[j] = high[j].add_high(zero.splat(digit), batch.0[j]);
                    }
                }
            }
            let digits = &mut sum.0.as_flattened_mut()[i..];
            for j in 0..L {
                digits[j] = digits[j].add(low[j]);
                digits[j + 1] = digits[j + 1].add(high[j]);
            }
        }
        sum
    }

    /// The sum of the products of batches 0 and 1, 2 and 3, and so on. `panel` is not empty.
    #[inline(always)]
    fn of_neighbours(panel: &[Batch<L>]) -> Self {
        let mut sum = Self::zero(panel[0].0[0].splat(0));
        for &[first, second] in panel.as_chunks::<2>().0 {
            sum.add_product(first, second);
        }
        sum
    }

    /// Reduces the sum, and updates one row of one to eight entries by it.
    #[inline(always)]
    fn finish<E: Long>(mut self, modulus: &DigitModulus, target: MatMut<'_, E>, update: Update) {
        let zero = self.0[0][0].splat(0);
        if update != Update::Set {
            // c - a b is the opposite of a b + (p - c).
            let old = Batch::<L>::load(zero, target.view());
            self.add(if update == Update::Add { old } else { Batch::splat(zero, &modulus.p).minus(old) });
        }
        let factor = if update == Update::Sub { &modulus.minus_r_squared } else { &modulus.r_squared };
        self.divided_by_r(modulus).times(Batch::splat(zero, factor), modulus).store(modulus, target);
    }
}

type PanelRoom = Room<PANEL_VECTORS>;
type RowRoom = Room<{ PANEL_VECTORS / LANES }>;

/// Uninitialized vectors on the stack.
struct Room<const VECTORS: usize>([MaybeUninit<Vector>; VECTORS]);

impl<const VECTORS: usize> Room<VECTORS> {
    const EMPTY: Self = Self([MaybeUninit::uninit(); _]);

    /// The batches of `source`, by rows.
    #[inline(always)]
    fn split<E: Long, const L: usize>(&mut self, zero: Vector, source: MatRef<'_, E>) -> &[Batch<L>] {
        let slots = self.0.as_chunks_mut::<L>().0;
        let mut count = 0;
        for i in 0..source.rows() {
            let mut rest = source.block(i..=i, ..);
            while rest.cols() > 0 {
                let (entries, later) = rest.split_cols(rest.cols().min(LANES));
                let batch = Batch::<L>::load(zero, entries);
                for j in 0..L {
                    slots[count][j].write(batch.0[j]);
                }
                count += 1;
                rest = later;
            }
        }
        // SAFETY: that many runs of L vectors were just written, and a batch is such a run.
        unsafe { std::slice::from_raw_parts(slots.as_ptr().cast(), count) }
    }
}
