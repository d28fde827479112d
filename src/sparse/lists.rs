//! Many short lists of indices in one array: the rows of a sparse pattern, or the neighbours in a graph.

use std::ops::Range;

use crate::Result;
use crate::arithmetic::kernel::{Assignment, SparseSums};
use crate::arithmetic::strided::MatRef;
use crate::runtime::memory::{self, Storage, TryGrow};
use crate::runtime::progress;

/// Stands where an index could be, and is not.
pub(crate) const NONE: u32 = u32::MAX;

/// Indices of arrays that hold one thing for the rows and one for the columns.
pub(crate) const ROWS: usize = 0;
pub(crate) const COLS: usize = 1;

/// A heartbeat for a loop whose steps take nanoseconds, given the number of the step.
#[inline]
pub(crate) fn tick(step: usize) -> Result<()> {
    const STEPS_PER_HEARTBEAT: usize = 1024;
    if (step + 1).is_multiple_of(STEPS_PER_HEARTBEAT) { progress::heartbeat() } else { Ok(()) }
}

#[derive(PartialEq)]
pub(crate) struct Lists {
    /// Where each list starts in `items`, and where the last one ends.
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    /// No lists yet, and room for this many lists and items.
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Result<Self> {
        let mut starts = memory::with_capacity(lists + 1)?;
        starts.try_push(0)?;
        Ok(Self { starts, items: memory::with_capacity(items)? })
    }

    /// For each of `count` groups, the indices that `group_of` puts in it, in order. [`NONE`] is no group.
    pub(crate) fn of_groups(count: usize, group_of: &[u32]) -> Result<Self> {
        let mut next = starts_of_groups(count, group_of.iter().copied().filter(|&group| group != NONE))?;
        let starts = memory::copied(&next)?;
        let mut items = memory::filled(starts[count], 0)?;
        for (index, &group) in group_of.iter().enumerate().filter(|&(_, &group)| group != NONE) {
            items[next[group as usize]] = index as u32;
            next[group as usize] += 1;
        }
        Ok(Self { starts, items })
    }

    /// The `chosen` lists, with the items that `rename` keeps under their new names, and the old place of each.
    /// `rename` is given the list and the item.
    pub(crate) fn selected(
        &self,
        chosen: &[u32],
        rename: impl Fn(u32, u32) -> Option<u32>,
    ) -> Result<(Self, Vec<usize>)> {
        let most = chosen.iter().map(|&list| self.span(list).len()).sum();
        let mut lists = Self::with_capacity(chosen.len(), most)?;
        let mut places = memory::with_capacity(most)?;
        for &list in chosen {
            for (place, &item) in self.span(list).zip(self.get(list)) {
                if let Some(renamed) = rename(list, item) {
                    lists.push(renamed)?;
                    places.try_push(place)?;
                }
            }
            lists.close()?;
        }
        Ok((lists, places))
    }

    /// Replaces each item by its entry in `names`.
    pub(crate) fn rename(&mut self, names: &[u32]) {
        self.items.iter_mut().for_each(|item| *item = names[*item as usize]);
    }

    /// Each list as a sum of the rows that it names.
    pub(crate) fn sums<'a, E>(
        &'a self,
        coefficients: &'a [E],
        schedule: &'a [Assignment],
        source: Option<MatRef<'a, E>>,
    ) -> SparseSums<'a, E> {
        SparseSums { starts: &self.starts, sources: &self.items, coefficients, schedule, source }
    }

    /// Adds an item to the list that the next [`Self::close`] ends.
    #[inline]
    pub(crate) fn push(&mut self, item: u32) -> Result<()> {
        self.items.try_push(item)
    }

    #[inline]
    pub(crate) fn close(&mut self) -> Result<()> {
        tick(self.len())?;
        self.starts.try_push(self.items.len())
    }

    /// The number of lists.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all lists.
    pub(crate) fn total(&self) -> usize {
        self.items.len()
    }

    /// The places of a list's items among all items.
    #[inline]
    pub(crate) fn span(&self, list: u32) -> Range<usize> {
        self.starts[list as usize]..self.starts[list as usize + 1]
    }

    #[inline]
    pub(crate) fn get(&self, list: u32) -> &[u32] {
        &self.items[self.span(list)]
    }

    /// The numbers of the lists.
    #[inline]
    pub(crate) fn indices(&self) -> Range<u32> {
        0..self.len() as u32
    }

    /// The items of one list after another.
    #[inline]
    pub(crate) fn items(&self) -> &[u32] {
        &self.items
    }

    /// Where each list starts among the items, and where the last one ends.
    #[inline]
    pub(crate) fn starts(&self) -> &[usize] {
        &self.starts
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self { starts: memory::copied(&self.starts)?, items: memory::copied(&self.items)? })
    }

    pub(crate) fn storage(&self) -> Storage {
        Storage::total([Storage::of(&self.starts), Storage::of(&self.items)])
    }

    /// For each item below `width`, the lists that hold it, in order.
    pub(crate) fn transposed(&self, width: usize) -> Result<Self> {
        self.transposed_with(width, |_, _| {})
    }

    /// [`Self::transposed`], and the place here of each of its items.
    pub(crate) fn transposed_with_sources(&self, width: usize) -> Result<(Self, Vec<usize>)> {
        let mut sources = memory::filled(self.total(), 0)?;
        let transposed = self.transposed_with(width, |from, to| sources[to] = from)?;
        Ok((transposed, sources))
    }

    /// `moved` hears each item's old and new place.
    fn transposed_with(&self, width: usize, mut moved: impl FnMut(usize, usize)) -> Result<Self> {
        let mut next = starts_of_groups(width, self.items.iter().copied())?;
        let starts = memory::copied(&next)?;
        let mut items = memory::filled(self.total(), 0)?;
        for list in self.indices() {
            tick(list as usize)?;
            for place in self.span(list) {
                let slot = &mut next[self.items[place] as usize];
                items[*slot] = list;
                moved(place, *slot);
                *slot += 1;
            }
        }
        Ok(Self { starts, items })
    }
}

/// The first half of a counting sort: where each of the keys below `groups` starts, and the last ends.
pub(crate) fn starts_of_groups(groups: usize, keys: impl Iterator<Item = u32>) -> Result<Vec<usize>> {
    let mut starts = memory::filled(groups + 1, 0)?;
    for (step, key) in keys.enumerate() {
        tick(step)?;
        starts[key as usize + 1] += 1;
    }
    for group in 0..groups {
        starts[group + 1] += starts[group];
    }
    Ok(starts)
}

/// For each index below `len`, its place in `order`, or [`NONE`].
pub(crate) fn places_in(order: &[u32], len: usize) -> Result<Vec<u32>> {
    let mut places = memory::filled(len, NONE)?;
    for (place, &index) in order.iter().enumerate() {
        places[index as usize] = place as u32;
    }
    Ok(places)
}
