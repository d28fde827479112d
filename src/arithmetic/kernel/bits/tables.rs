//! Products by the method of the Four Russians.
//!
//! For a strip of `b` and a word of `a`, which stands for 64 rows of that strip:
//!
//! 1. Make a table of the 32 sums of each five rows.
//! 2. Add to each row of `c` one sum from each table, which five bits of its word of `a` choose.
//!
//! The 13 tables just fit in a first cache of 32 KiB. Tables for eight bits would save additions, but have to be read
//! from the second cache, and need thousands of rows to pay for them.

use super::{LINE_WORDS, WORD_BITS};
use crate::arithmetic::strided::{MatMut, MatRef};

/// The rows of `b` that a table sums.
const TABLE_BITS: usize = 5;
const TABLE_LEN: usize = 1 << TABLE_BITS;
const TABLES: usize = WORD_BITS.div_ceil(TABLE_BITS);

/// The rows whose strip of `c`, and whose words of `a`, stay in the second cache.
const BLOCK_ROWS: usize = 2048;

#[repr(align(64))]
struct Tables<const WIDTH: usize>([[[u64; WIDTH]; TABLE_LEN]; TABLES]);

/// `c += a b`.
#[inline(always)]
pub(super) fn add_product(mut c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
    for top in (0..c.rows()).step_by(BLOCK_ROWS) {
        let rows = top..c.rows().min(top + BLOCK_ROWS);
        let a = a.block(rows.clone(), ..);
        for left in (0..c.cols()).step_by(LINE_WORDS) {
            let words = left..c.cols().min(left + LINE_WORDS);
            let c = c.block_mut(rows.clone(), words.clone());
            let b = b.block(.., words);
            match b.cols() {
                ..=2 => add_strip::<2>(c, a, b),
                3..=4 => add_strip::<4>(c, a, b),
                _ => add_strip::<LINE_WORDS>(c, a, b),
            }
        }
    }
}

/// For a strip of at most `WIDTH` words.
#[inline(always)]
fn add_strip<const WIDTH: usize>(mut c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
    let mut tables = Tables([[[0; WIDTH]; TABLE_LEN]; TABLES]);
    for word in 0..a.cols() {
        tables.fill(b.block(word * WORD_BITS..b.rows().min((word + 1) * WORD_BITS), ..));
        // Hidden from the compiler, which would otherwise compute each table's address on the stack at each use.
        let tables = std::hint::black_box(&tables);
        let choices = (0..c.rows()).map(|i| (i, a[(i, word)])).filter(|&(_, choice)| choice != 0);
        if c.cols() == WIDTH {
            for (i, choice) in choices {
                let row = c.row_mut(i).first_chunk_mut().expect("the strip is whole");
                *row = tables.add_chosen(*row, choice);
            }
        } else {
            for (i, choice) in choices {
                add_partial(c.row_mut(i), tables.add_chosen([0; WIDTH], choice));
            }
        }
    }
}

impl<const WIDTH: usize> Tables<WIDTH> {
    /// Step 1. The sums that would take a row after the last are left as they were, since none is chosen.
    #[inline(always)]
    fn fill(&mut self, rows: MatRef<'_, u64>) {
        for (table, first) in self.0.iter_mut().zip((0..rows.rows()).step_by(TABLE_BITS)) {
            for bit in 0..TABLE_BITS {
                let row = if first + bit < rows.rows() { padded(rows.row(first + bit)) } else { break };
                for earlier in 0..1 << bit {
                    table[(1 << bit) + earlier] = sum(table[earlier], row);
                }
            }
        }
    }

    /// `total` plus the rows whose bits are set in `choice`.
    #[inline(always)]
    fn add_chosen(&self, mut total: [u64; WIDTH], choice: u64) -> [u64; WIDTH] {
        let scale = size_of::<[u64; WIDTH]>().ilog2();
        for (table, first) in self.0.iter().zip((0..u64::BITS).step_by(TABLE_BITS)) {
            // One rotation and one mask give the offset in bytes. An index would take a further instruction, and
            // instructions are what this loop is short of.
            let mask = (u64::MAX >> first) % TABLE_LEN as u64;
            let offset = choice.rotate_right(first.wrapping_sub(scale)) & mask << scale;
            // SAFETY: the offset is that of one of the table's sums.
            total = sum(total, unsafe { *table.as_ptr().byte_add(offset as usize) });
        }
        total
    }
}

#[inline(always)]
fn sum<const WIDTH: usize>(mut total: [u64; WIDTH], term: [u64; WIDTH]) -> [u64; WIDTH] {
    for word in 0..WIDTH {
        total[word] ^= term[word];
    }
    total
}

#[inline(always)]
fn padded<const WIDTH: usize>(row: &[u64]) -> [u64; WIDTH] {
    row.try_into().unwrap_or_else(|_| std::array::from_fn(|word| row.get(word).copied().unwrap_or(0)))
}

#[inline(always)]
fn add_partial<const WIDTH: usize>(row: &mut [u64], term: [u64; WIDTH]) {
    // Hidden from the compiler, which would otherwise sum each word of `term` apart, in scalar code.
    let term = std::hint::black_box(term);
    row.iter_mut().zip(term).for_each(|(word, term)| *word ^= term);
}
