//! Renumbering a large square matrix so that neighbours lie close in memory.
//!
//! The searches of an analysis go from line to line. In a shuffled mesh each of their steps waits for memory, and
//! together they take far longer than the arithmetic. One breadth-first search knows its next rows in advance.

use super::lists::{Lists, NONE};
use super::{Rows, ValueList};
use crate::Result;
use crate::arithmetic::kernel::prefetch;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::sort;

/// A pattern with fewer entries stays in cache, and so do entries that lie this near to the diagonal.
const MIN_ENTRIES: usize = 1 << 16;
const NEAR: usize = 1 << 12;

/// How many rows ahead of the search their entries are asked for. Their starts are asked for twice as early.
const AHEAD: usize = 8;

/// Whether [`renumbered`] is likely to repay its time, by a sample of the rows.
pub(super) fn is_scattered(pattern: &Lists, width: usize) -> bool {
    if pattern.len() != width || pattern.total() < MIN_ENTRIES {
        return false;
    }
    let sample = pattern.indices().step_by(width.div_ceil(256));
    let is_far = |&row: &u32| pattern.get(row).iter().any(|&col| col.abs_diff(row) as usize > NEAR);
    2 * sample.clone().filter(is_far).count() > sample.len()
}

/// The square matrix `a` with index `order[k]` renamed k in rows and columns alike, and that order.
pub(super) fn renumbered<V: ValueList>(a: &Rows<V>) -> Result<(Rows<V>, Vec<u32>)> {
    let (pattern, places, order) = breadth_first(&a.pattern)?;
    Ok((Rows { width: a.width, pattern, values: a.values.at(&places)? }, order))
}

/// The new pattern, the old place of each of its entries, and the order.
fn breadth_first(pattern: &Lists) -> Result<(Lists, Vec<usize>, Vec<u32>)> {
    let n = pattern.len();
    let mut order = memory::with_capacity(n)?;
    let mut number_of = memory::filled(n, NONE)?;
    let mut renamed = Lists::with_capacity(n, pattern.total())?;
    let mut places = memory::with_capacity(pattern.total())?;
    let mut row = Vec::new();
    let mut root = 0;
    for number in 0..n {
        if number == order.len() {
            root += number_of[root..].iter().take_while(|&&number| number != NONE).count();
            number_of[root] = number as u32;
            order.try_push(root as u32)?;
        }
        if let Some(&later) = order.get(number + 2 * AHEAD) {
            prefetch(&pattern.starts()[later as usize], 1);
            prefetch(pattern.get(order[number + AHEAD]).as_ptr(), 1);
        }
        // Each entry is its new column in the high half, and its place in the old row in the low one.
        row.clear();
        for (offset, &col) in pattern.get(order[number]).iter().enumerate() {
            if number_of[col as usize] == NONE {
                number_of[col as usize] = order.len() as u32;
                order.try_push(col)?;
            }
            row.try_push(u64::from(number_of[col as usize]) << 32 | offset as u64)?;
        }
        sort::ascending(&mut row)?;
        let start = pattern.span(order[number]).start;
        for &entry in &row {
            renamed.push((entry >> 32) as u32)?;
            places.try_push(start + entry as u32 as usize)?;
        }
        renamed.close()?;
    }
    Ok((renamed, places, order))
}
