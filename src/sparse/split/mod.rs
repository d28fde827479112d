//! The block triangular form of a pattern. Only its diagonal *blocks* need an elimination.
//!
//! The rows of a block have entries in its own columns and in those of earlier blocks. The blocks come in this order:
//!
//! 1. the entries that [`strip`] finds alone in their rows;
//! 2. the connected parts of what a maximum [`matching`] shows to be tall;
//! 3. the [`strong`] components of the square part;
//! 4. the connected parts of what is wide;
//! 5. the entries that were alone in their columns.
//!
//! Steps 2 to 4 are the decomposition of Dulmage and Mendelsohn. A line that stripping has emptied is in no block.

mod matching;
mod strip;
mod strong;

pub(crate) use matching::Matching;

use super::lists::{COLS, Lists, NONE, ROWS, tick};
use super::{Rows, ValueList};
use crate::Result;
use crate::dense::{Op, is_odd};
use crate::runtime::memory::{self, TryGrow};
use strip::Stripped;

/// Arrays of two are by [`ROWS`] and [`COLS`].
pub(crate) struct Split {
    /// The lines of each block. They increase, unless they have been renamed.
    pub(crate) lines: [Lists; 2],
    /// The block of each line or [`NONE`], and its place in that block.
    pub(crate) block_of: [Vec<u32>; 2],
    pub(crate) place_of: [Vec<u32>; 2],
}

impl Split {
    pub(crate) fn new(by_rows: &Lists, width: usize) -> Result<Self> {
        let by_cols = by_rows.transposed(width)?;
        let pattern = [by_rows, &by_cols];
        let stripped = Stripped::new(pattern)?;
        let mut blocks = Labels::new(pattern)?;
        stripped.pivots[ROWS].iter().for_each(|&pivot| blocks.add_entry(pivot));

        let matching = Matching::maximum(pattern, &mut stripped.pivots.iter().flatten().copied())?;
        let regions_of = |side: usize| {
            let region =
                |line| if stripped.is_in_core(side, line) { Region::Square } else { Region::Stripped };
            memory::collect(pattern[side].indices().map(region))
        };
        let mut parts = [regions_of(ROWS)?, regions_of(COLS)?];
        mark_surplus(pattern, &matching, ROWS, &mut parts)?;
        mark_surplus(pattern, &matching, COLS, &mut parts)?;
        blocks.add_connected(pattern, &|side, line| parts[side][line as usize] == Region::Tall)?;
        blocks.add_strong(by_rows, &matching, &parts[COLS])?;
        blocks.add_connected(pattern, &|side, line| parts[side][line as usize] == Region::Wide)?;

        stripped.pivots[COLS].iter().rev().for_each(|&pivot| blocks.add_entry(pivot));
        blocks.finish()
    }

    /// The strong components of a square pattern as it stands, with the same indices for rows and columns.
    pub(crate) fn principal(pattern: &Lists) -> Result<Self> {
        let mut blocks = Labels::new([pattern, pattern])?;
        strong::for_each_component(pattern, &memory::collect(pattern.indices())?, &mut |members| {
            blocks.add_block(members.iter().map(|&member| [member, member]));
            Ok(())
        })?;
        blocks.finish()
    }

    /// Gives row k and column k the name `order[k]`.
    pub(crate) fn rename(&mut self, order: &[u32]) -> Result<()> {
        self.lines.iter_mut().for_each(|lines| lines.rename(order));
        for of_line in self.block_of.iter_mut().chain(&mut self.place_of) {
            let old = memory::copied(of_line)?;
            order.iter().zip(old).for_each(|(&name, value)| of_line[name as usize] = value);
        }
        Ok(())
    }

    /// The number of blocks.
    pub(crate) fn len(&self) -> usize {
        self.lines[ROWS].len()
    }

    pub(crate) fn lines_of(&self, block: usize) -> [&[u32]; 2] {
        [self.lines[ROWS].get(block as u32), self.lines[COLS].get(block as u32)]
    }

    /// The position of a block that is 1 x 1.
    pub(crate) fn as_entry(&self, block: usize) -> Option<(usize, usize)> {
        let [&[row], &[col]] = self.lines_of(block) else { return None };
        Some((row as usize, col as usize))
    }

    /// Whether every line is in some block.
    fn is_covering(&self) -> bool {
        [ROWS, COLS].iter().all(|&side| self.lines[side].total() == self.block_of[side].len())
    }

    /// Whether one block is the whole matrix.
    pub(crate) fn is_whole(&self) -> bool {
        self.len() == 1 && self.is_covering()
    }

    /// Whether the determinant is minus the product of those of the blocks. `None` if the pattern makes it zero.
    pub(crate) fn is_odd(&self) -> Result<Option<bool>> {
        if !self.is_covering() || self.lines[ROWS].starts() != self.lines[COLS].starts() {
            return Ok(None);
        }
        let mut col_of_row = memory::filled(self.lines[ROWS].total(), 0)?;
        for (&row, &col) in self.lines[ROWS].items().iter().zip(self.lines[COLS].items()) {
            col_of_row[row as usize] = col;
        }
        Ok(Some(is_odd(&mut col_of_row)))
    }

    /// A diagonal block of `a`, whose pattern this is the split of.
    pub(crate) fn block<V: ValueList>(&self, a: &Rows<V>, block: usize) -> Result<Rows<V>> {
        if self.is_whole() {
            return a.copied(Op::NoTrans);
        }
        let (pattern, places) = self.pattern_of_block(&a.pattern, block)?;
        Ok(Rows { width: self.lines_of(block)[COLS].len(), pattern, values: a.values.at(&places)? })
    }

    fn pattern_of_block(&self, whole: &Lists, block: usize) -> Result<(Lists, Vec<usize>)> {
        let rename = |_, col: u32| {
            let is_inside = self.block_of[COLS][col as usize] as usize == block;
            is_inside.then(|| self.place_of[COLS][col as usize])
        };
        whole.selected(self.lines_of(block)[ROWS], rename)
    }

    /// The entries of `a` outside the diagonal blocks.
    pub(crate) fn border<V: ValueList>(&self, a: &Rows<V>) -> Result<Rows<V>> {
        let (pattern, places) = self.pattern_of_border(&a.pattern)?;
        Ok(Rows { width: a.width, pattern, values: a.values.at(&places)? })
    }

    fn pattern_of_border(&self, whole: &Lists) -> Result<(Lists, Vec<usize>)> {
        if self.is_whole() {
            return Ok((Lists::of_groups(whole.len(), &[])?, Vec::new()));
        }
        let keep = |row: u32, col: u32| {
            let block = self.block_of[ROWS][row as usize];
            (block == NONE || block != self.block_of[COLS][col as usize]).then_some(col)
        };
        whole.selected(&memory::collect(whole.indices())?, keep)
    }

    /// The ranks of the blocks add up to that of the matrix, unless a block with dependent rows leans on a block with
    /// dependent columns, directly or through others. In that case, this gives a split in which all the blocks
    /// between such two are joined, and whose ranks do add up.
    pub(crate) fn joined_for(&self, by_rows: &Lists, ranks: &[usize]) -> Result<Option<Self>> {
        let lacks_pivots = |side: usize, block: usize| ranks[block] < self.lines_of(block)[side].len();
        let leaned_on = |block: usize| {
            let cols = self.lines_of(block)[ROWS].iter().flat_map(|&row| by_rows.get(row));
            cols.map(|&col| self.block_of[COLS][col as usize] as usize).filter(move |&other| other < block)
        };
        if !(0..self.len()).any(|block| lacks_pivots(COLS, block)) || self.len() == 1 {
            return Ok(None);
        }
        let mut follows_free_cols = memory::filled(self.len(), false)?;
        let mut is_linked = false;
        for block in 0..self.len() {
            tick(block)?;
            let follows = leaned_on(block).any(|other| follows_free_cols[other]);
            is_linked |= follows && lacks_pivots(ROWS, block);
            follows_free_cols[block] = follows || lacks_pivots(COLS, block);
        }
        if !is_linked {
            return Ok(None);
        }
        let mut precedes_free_rows = memory::collect((0..self.len()).map(|block| lacks_pivots(ROWS, block)))?;
        for block in (0..self.len()).rev() {
            tick(block)?;
            if precedes_free_rows[block] {
                leaned_on(block).for_each(|other| precedes_free_rows[other] = true);
            }
        }

        let by_cols = by_rows.transposed(self.block_of[COLS].len())?;
        let pattern = [by_rows, &by_cols];
        let is_between =
            |block: usize| follows_free_cols.get(block) == Some(&true) && precedes_free_rows[block];
        let mut blocks = Labels::new(pattern)?;
        (0..self.len())
            .filter(|&block| !follows_free_cols[block])
            .for_each(|block| blocks.add_lines(self.lines_of(block)));
        blocks
            .add_connected(pattern, &|side, line| is_between(self.block_of[side][line as usize] as usize))?;
        let later = (0..self.len()).filter(|&block| follows_free_cols[block] && !precedes_free_rows[block]);
        later.for_each(|block| blocks.add_lines(self.lines_of(block)));
        blocks.finish().map(Some)
    }
}

/// Where a line belongs.
#[derive(Clone, Copy, PartialEq)]
enum Region {
    Stripped,
    Square,
    /// The part with more rows than columns, and the part with fewer.
    Tall,
    Wide,
}

/// Marks all that alternating paths reach from the unmatched lines of one `side` of the core.
fn mark_surplus(
    pattern: [&Lists; 2],
    matching: &Matching,
    side: usize,
    parts: &mut [Vec<Region>; 2],
) -> Result<()> {
    let other = 1 - side;
    let surplus = if side == ROWS { Region::Tall } else { Region::Wide };
    // A partner outside the core is as good as none: the pairs within it are a maximum matching of it.
    let is_unmatched = |line: usize| {
        let partner = parts[other].get(matching.partners[side][line] as usize);
        parts[side][line] == Region::Square && partner.is_none_or(|&part| part == Region::Stripped)
    };
    let mut reached = memory::collect((0..pattern[side].len()).filter(|&line| is_unmatched(line)))?;
    let mut visited = 0;
    while let Some(&line) = reached.get(visited) {
        tick(visited)?;
        visited += 1;
        parts[side][line] = surplus;
        for &crossing in pattern[side].get(line as u32) {
            if parts[other][crossing as usize] == Region::Square {
                parts[other][crossing as usize] = surplus;
                reached.try_push(matching.partners[other][crossing as usize] as usize)?;
            }
        }
    }
    Ok(())
}

/// The blocks so far.
struct Labels {
    block_of: [Vec<u32>; 2],
    count: u32,
}

impl Labels {
    fn new(pattern: [&Lists; 2]) -> Result<Self> {
        let unlabelled = |side: usize| memory::filled(pattern[side].len(), NONE);
        Ok(Self { block_of: [unlabelled(ROWS)?, unlabelled(COLS)?], count: 0 })
    }

    fn add_entry(&mut self, position: [u32; 2]) {
        self.add_block([position].into_iter());
    }

    fn add_block(&mut self, pairs: impl Iterator<Item = [u32; 2]>) {
        for [row, col] in pairs {
            self.block_of[ROWS][row as usize] = self.count;
            self.block_of[COLS][col as usize] = self.count;
        }
        self.count += 1;
    }

    fn add_lines(&mut self, lines: [&[u32]; 2]) {
        for side in [ROWS, COLS] {
            lines[side].iter().for_each(|&line| self.block_of[side][line as usize] = self.count);
        }
        self.count += 1;
    }

    /// Adds the connected components of the lines that are `chosen`, each of which has a chosen row.
    fn add_connected(&mut self, pattern: [&Lists; 2], chosen: &impl Fn(usize, u32) -> bool) -> Result<()> {
        let mut reached = Vec::new();
        let mut visited = 0;
        for root in pattern[ROWS].indices() {
            if self.block_of[ROWS][root as usize] != NONE || !chosen(ROWS, root) {
                continue;
            }
            self.block_of[ROWS][root as usize] = self.count;
            reached.try_push((ROWS, root))?;
            while let Some(&(side, line)) = reached.get(visited) {
                tick(visited)?;
                visited += 1;
                let other = 1 - side;
                for &crossing in pattern[side].get(line) {
                    if self.block_of[other][crossing as usize] == NONE && chosen(other, crossing) {
                        self.block_of[other][crossing as usize] = self.count;
                        reached.try_push((other, crossing))?;
                    }
                }
            }
            self.count += 1;
        }
        Ok(())
    }

    fn add_strong(&mut self, by_rows: &Lists, matching: &Matching, part_of_col: &[Region]) -> Result<()> {
        let pairs = matching.partners[COLS].iter().zip(part_of_col);
        let row_of_col =
            memory::collect(pairs.map(|(&row, &part)| if part == Region::Square { row } else { NONE }))?;
        strong::for_each_component(by_rows, &row_of_col, &mut |rows| {
            self.add_block(rows.iter().map(|&row| [row, matching.partners[ROWS][row as usize]]));
            Ok(())
        })
    }

    fn finish(self) -> Result<Split> {
        let lines_of = |side: usize| Lists::of_groups(self.count as usize, &self.block_of[side]);
        let lines = [lines_of(ROWS)?, lines_of(COLS)?];
        let mut place_of = [memory::copied(&self.block_of[ROWS])?, memory::copied(&self.block_of[COLS])?];
        for (lines, place_of) in lines.iter().zip(&mut place_of) {
            for block in lines.indices() {
                lines.get(block).iter().zip(0..).for_each(|(&line, place)| place_of[line as usize] = place);
            }
        }
        Ok(Split { lines, block_of: self.block_of, place_of })
    }
}
