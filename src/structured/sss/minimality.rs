//! A proof, in O(s^3), that a generator has hardly more states than it needs.
//!
//! The rank of any block off the diagonal is at most the order. So one small block, beside the widest cut, shows
//! that the order is about as large as the states, whatever happens at the other cuts. For each triangle:
//!
//! 1. Of the cuts with the most states, take the one nearest to the middle.
//! 2. Read the corner of its off-diagonal block, and find the rank of that.
//! 3. Compare the states with that rank, both on average and at their most.

use super::{Block, Sss, for_both_parts};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{Echelon, Mat, Part};

/// The block has this many more rows and columns than there are states. Over a tiny field it needs them to
/// reach its rank.
const EXTRA_LINES: usize = 8;

impl<E: Element> Sss<E> {
    /// A lower bound on the order, if the states of each triangle are close to such a bound. Otherwise, which is
    /// rare unless something has cancelled, `None`. The blocks must be square.
    pub(crate) fn order_if_nearly_minimal<F: Field<Elem = E>>(&self, field: &F) -> Result<Option<usize>> {
        let work = self.width().saturating_pow(3).saturating_mul(F::COST);
        let [lower, upper] = for_both_parts(work, |part| {
            let rank = self.rank_beside_widest_cut(field, part)?;
            Ok(self.has_about(rank, part).then_some(rank))
        })?;
        Ok(lower.zip(upper).map(|(lower, upper)| lower.max(upper)))
    }

    /// Whether `part` has not many more than these `states` at a cut.
    /// The margins leave room for the few cuts at which an elimination had to wait for a pivot.
    fn has_about(&self, states: usize, part: Part) -> bool {
        let states_on_rows = |block: &Block<E>| block.link(part).states_in() * block.d.rows();
        let total: usize = self.blocks.iter().map(states_on_rows).sum();
        let most_on_average = states + states.div_ceil(8);
        total <= most_on_average * self.dim() && self.widths[part as usize] <= 2 * states + 4
    }

    fn rank_beside_widest_cut<F: Field<Elem = E>>(&self, field: &F, part: Part) -> Result<usize> {
        let n = self.dim();
        let width = self.widths[part as usize];
        let cut_at_entrance = |k: usize| self.row_cuts[part.entrance(k, k + 1)];
        let widest = (0..self.blocks.len()).filter(|&k| self.blocks[k].link(part).states_in() == width);
        let Some(cut) = widest.map(cut_at_entrance).min_by_key(|cut| cut.abs_diff(n / 2)) else {
            return Ok(0);
        };

        let before = cut.saturating_sub(width + EXTRA_LINES)..cut;
        let after = cut..n.min(cut + width + EXTRA_LINES);
        let rows = part.row_side(&before, &after);
        let cols = part.col_side(&before, &after);
        let mut block = Mat::zeros(rows.len(), cols.len())?;
        self.read(field, (rows.start, cols.start), block.view_mut())?;
        Ok(Echelon::new(field, block.view_mut())?.rank())
    }
}
