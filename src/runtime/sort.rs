//! Sorting that reports progress and can be cancelled, for lists whose length follows the input's.
//!
//! 1. A list that is already in order, or in reverse order, is recognised in one pass.
//! 2. Any other is split around the median of a sample, as in quicksort, until the pieces are short.
//! 3. The standard library sorts each piece, which takes a few milliseconds.

use super::error::{Error, Result};
use super::random::Random;
use super::{memory, progress};

/// The most items that are sorted or scanned between two checkpoints.
const PIECE: usize = 1 << 16;

/// Keys that are drawn to choose a pivot.
const SAMPLE: usize = 63;

/// Sorts in place, and allocates nothing. Items with equal keys come in any order, the same in every run.
/// After a cancellation the items are all there, in some order.
pub(crate) fn by_key<T, K: Ord + Copy>(items: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
    Sorter { key, piece: PIECE, total: items.len() }.sort(items)
}

/// [`by_key`] for items that are their own keys.
pub(crate) fn ascending<T: Ord + Copy>(items: &mut [T]) -> Result<()> {
    by_key(items, |&item| item)
}

/// The indices below `count`, in the order of their keys, and where keys are equal in their own. All callers share
/// one copy of the sort, since a key and its index are packed in a word.
pub(crate) fn indices_by_key(count: usize, key: impl Fn(usize) -> u32) -> Result<Vec<u32>> {
    u32::try_from(count).map_err(|_| Error::OUT_OF_MEMORY)?;
    low_halves_in_order(memory::collect((0..count).map(|index| u64::from(key(index)) << 32 | index as u64))?)
}

/// [`by_key`] through [`indices_by_key`], for items that hold field elements. They would otherwise take a copy of the
/// sort for each field.
pub(crate) fn by_number<T>(items: &mut [T], key: impl Fn(&T) -> u32) -> Result<()> {
    let mut sources = indices_by_key(items.len(), |index| key(&items[index]))?;
    // Follows each cycle. A place that has its item becomes its own source.
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] as usize != start {
            let source = sources[place] as usize;
            items.swap(place, source);
            sources[place] = place as u32;
            place = source;
        }
        sources[place] = place as u32;
    }
    Ok(())
}

/// Sorts a short list of indices by the `keys` at them, with no checkpoint.
#[inline(never)]
pub(crate) fn by_lookup(indices: &mut [usize], keys: &[usize]) {
    indices.sort_unstable_by_key(|&index| keys[index]);
}

#[inline(never)]
fn low_halves_in_order(mut words: Vec<u64>) -> Result<Vec<u32>> {
    ascending(&mut words)?;
    memory::collect(words.iter().map(|&word| word as u32))
}

/// By insertion, which is quick enough for a sample, and far less code than the standard library's selection.
fn median<K: Ord + Copy>(sample: &mut [K]) -> K {
    for end in 1..sample.len() {
        let mut place = end;
        while place > 0 && sample[place] < sample[place - 1] {
            sample.swap(place, place - 1);
            place -= 1;
        }
    }
    sample[sample.len() / 2]
}

struct Sorter<Key> {
    key: Key,
    piece: usize,
    /// The length of the whole list.
    total: usize,
}

impl<Key> Sorter<Key> {
    fn sort<T, K: Ord + Copy>(&self, items: &mut [T]) -> Result<()>
    where
        Key: Fn(&T) -> K,
    {
        if items.len() <= self.piece {
            self.sort_at_once(items);
            return Ok(());
        }
        if self.all_neighbours(items, |a, b| (self.key)(a) <= (self.key)(b))? {
            return Ok(());
        }
        if self.all_neighbours(items, |a, b| (self.key)(a) >= (self.key)(b))? {
            items.reverse();
            return Ok(());
        }
        self.split_and_sort(items, 0, 2 * items.len().ilog2())
    }

    fn sort_at_once<T, K: Ord>(&self, items: &mut [T])
    where
        Key: Fn(&T) -> K,
    {
        items.sort_unstable_by_key(&self.key);
    }

    /// `done` items, all those before `items`, are in their places. Only a list that was made to defeat the
    /// sample uses up `splits_left`, which keeps the time O(n log n) for that one too.
    fn split_and_sort<T, K: Ord + Copy>(&self, items: &mut [T], done: usize, splits_left: u32) -> Result<()>
    where
        Key: Fn(&T) -> K,
    {
        progress::checkpoint("sort", done, self.total)?;
        if items.len() <= self.piece || splits_left == 0 {
            self.sort_at_once(items);
            return Ok(());
        }
        let mut random = Random::new(items.len() as u64);
        let mut sample = [(self.key)(&items[0]); SAMPLE];
        sample.fill_with(|| (self.key)(&items[random.below(items.len() as u64) as usize]));
        let pivot = median(&mut sample);

        let low_end = self.move_to_front(items, |item| (self.key)(item) < pivot)?;
        let mut high_start = low_end;
        if low_end <= items.len() / 4 {
            // So few are below a median only if many are equal to it, and those need no sorting.
            high_start += self.move_to_front(&mut items[low_end..], |item| (self.key)(item) == pivot)?;
        }
        self.split_and_sort(&mut items[..low_end], done, splits_left - 1)?;
        self.split_and_sort(&mut items[high_start..], done + high_start, splits_left - 1)
    }

    fn all_neighbours<T>(&self, items: &[T], in_order: impl Fn(&T, &T) -> bool) -> Result<bool> {
        for start in (0..items.len()).step_by(self.piece) {
            progress::heartbeat()?;
            let end = items.len().min(start + self.piece + 1);
            if !items[start..end].is_sorted_by(&in_order) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Puts the `wanted` items before the others, and counts them. No branch depends on an item.
    fn move_to_front<T>(&self, items: &mut [T], wanted: impl Fn(&T) -> bool) -> Result<usize> {
        let mut count = 0;
        for start in (0..items.len()).step_by(self.piece) {
            progress::heartbeat()?;
            for index in start..items.len().min(start + self.piece) {
                let is_wanted = wanted(&items[index]);
                items.swap(count, index);
                count += usize::from(is_wanted);
            }
        }
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::ops::ControlFlow;

    use super::*;
    use crate::ErrorKind;

    fn random_list(len: usize, distinct: u64) -> Vec<u64> {
        let mut random = Random::new(distinct);
        (0..len).map(|_| random.next() % distinct).collect()
    }

    #[test]
    fn by_number_keeps_the_order_of_equal_keys() {
        let mut random = Random::new(1);
        for len in 0..50 {
            let mut items: Vec<_> = (0..len).map(|index| (random.below(20) as u32, index)).collect();
            let mut expected = items.clone();
            expected.sort();
            by_number(&mut items, |&(key, _)| key).unwrap();
            assert_eq!(items, expected);
        }
    }

    #[test]
    fn every_shape_of_list_is_sorted() {
        for len in (0..20).chain([100, 1000]) {
            for distinct in [1, 2, 7, u64::MAX] {
                let shuffled = random_list(len, distinct);
                let mut sorted = shuffled.clone();
                sorted.sort();
                let reversed: Vec<u64> = sorted.iter().rev().copied().collect();
                let mut rotated = sorted.clone();
                rotated.rotate_left(len.min(4));
                for list in [&shuffled, &sorted, &reversed, &rotated] {
                    for piece in [1, 2, 4, 16] {
                        let mut items = list.clone();
                        Sorter { key: |&item: &u64| item, piece, total: len }.sort(&mut items).unwrap();
                        assert_eq!(items, sorted, "{list:?} in pieces of {piece}");
                    }
                }
            }
        }
    }

    #[test]
    fn indices_with_equal_keys_stay_in_order() {
        let keys = [7, u32::MAX, 0, 7, 3];
        assert_eq!(indices_by_key(keys.len(), |index| keys[index]).unwrap(), [2, 4, 0, 3, 1]);
    }

    #[test]
    fn a_cancellation_stops_the_work_and_loses_no_item() {
        let original = random_list(8 * PIECE, u64::MAX);
        let mut items = original.clone();
        let keys_read = Cell::new(0);
        let key = |&item: &u64| {
            keys_read.set(keys_read.get() + 1);
            item
        };
        let keys_read_when_cancelled = Cell::new(0);
        let cancel_halfway = |_, fraction| {
            keys_read_when_cancelled.set(keys_read.get());
            if fraction > 0.3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let outcome = progress::with_progress(cancel_halfway, || by_key(&mut items, key));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(keys_read.get(), keys_read_when_cancelled.get());
        assert!(!items.is_sorted());

        let mut expected = original;
        expected.sort();
        ascending(&mut items).unwrap();
        assert_eq!(items, expected);
    }
}
