//! Gaussian elimination of any generator in O(n s^2), with no condition on its minors.
//!
//! A sweep carries a *front*: the equations that still involve the upper states, over the unknowns
//! that are still undecided. At each block, row operations leave at most one equation per upper
//! state. The other equations mention no later block, so each decides an unknown, or is zero.

use super::{Block, Sss};
use crate::Result;
use crate::dense::{self, Basis, Echelon, Mat, Op, Part};
use crate::field::{Element, Field};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

pub(crate) struct Invariants<E> {
    pub(crate) rank: usize,
    pub(crate) determinant: E,
}

struct Front<E> {
    /// The row of A that each pending equation came from, and the column of each undecided unknown.
    rows: Vec<usize>,
    cols: Vec<usize>,
    /// The pending equations' coefficients on the upper states.
    upper: Mat<E>,
    /// Their coefficients on the unknowns, above those of the lower states.
    unknowns: Mat<E>,
}

/// What one block's elimination did. Its equations are the pending ones and then the block's, and
/// its unknowns the undecided ones and then the block's.
pub(super) struct Step<'a, E> {
    pub(super) block: &'a Block<E>,
    /// Of the equations, over the upper states and then the unknowns.
    pub(super) echelon: Echelon<E>,
    /// The rows of the echelon form that stay pending, and those that decide an unknown.
    pub(super) pending: Vec<usize>,
    pub(super) deciding: Vec<usize>,
    /// The deciding rows over the unknowns, and the unknown that each decides.
    pub(super) decisions: Mat<E>,
    pub(super) decided: Vec<usize>,
    /// The multiples of the deciding rows that were taken from the pending ones and the lower states.
    pub(super) substitution: Mat<E>,
    /// The unknowns that stay undecided. Those that are neither decided nor kept are free.
    pub(super) kept: Vec<usize>,
}

impl<E: Element> Sss<E> {
    pub(crate) fn invariants<F: Field<Elem = E>>(&self, field: &F) -> Result<Invariants<E>> {
        Ok(self.balanced(field)?.eliminate(field, &mut |_| Ok(()))?.0)
    }

    /// Shows each step to `record`. Also returns the columns of the free unknowns, in order.
    pub(super) fn eliminate<F: Field<Elem = E>>(
        &self,
        field: &F,
        record: &mut dyn FnMut(&Step<'_, E>) -> Result<()>,
    ) -> Result<(Invariants<E>, Vec<usize>)> {
        const FREE: usize = usize::MAX;
        let mut front = Front {
            rows: Vec::new(),
            cols: Vec::new(),
            upper: Mat::zeros(0, 0)?,
            unknowns: Mat::zeros(0, 0)?,
        };
        let (mut deciding_row, mut scaling) = (memory::filled(self.dim(), FREE)?, field.one());
        for (k, block) in self.blocks.iter().enumerate() {
            progress::checkpoint("eliminate", k, self.blocks.len())?;
            let step = front.advance(field, block)?;
            let (rows, cols) = (&front.rows, &front.cols);
            let original = |carried: &[usize], index: usize| {
                carried.get(index).copied().unwrap_or_else(|| self.row_cuts[k] + index - carried.len())
            };
            for (&row, &col) in step.deciding.iter().zip(&step.decided) {
                deciding_row[original(cols, col)] = original(rows, step.echelon.pivot_rows[row]);
            }
            scaling = step
                .echelon
                .pivot_inverses
                .iter()
                .fold(scaling, |product, inverse| field.mul(&product, inverse));
            record(&step)?;
            front.rows = memory::collect(
                step.pending.iter().map(|&row| original(rows, step.echelon.pivot_rows[row])),
            )?;
            front.cols = memory::collect(step.kept.iter().map(|&col| original(cols, col)))?;
        }
        let free = memory::collect((0..self.dim()).filter(|&col| deciding_row[col] == FREE))?;
        let determinant = match free.is_empty().then(|| is_odd(&mut deciding_row)) {
            None => E::default(),
            Some(false) => field.inverse(&scaling),
            Some(true) => field.neg(&field.inverse(&scaling)),
        };
        Ok((Invariants { rank: self.dim() - free.len(), determinant }, free))
    }
}

impl<E: Element> Front<E> {
    /// Moves the coefficients past `block`.
    fn advance<'a, F: Field<Elem = E>>(&mut self, field: &F, block: &'a Block<E>) -> Result<Step<'a, E>> {
        let states = block.link(Part::Upper).states_in();
        let mut system = self.joined_with(field, block)?;
        let equations = self.upper.rows() + block.d.rows();
        let echelon = Echelon::new(field, system.block_mut(..equations, ..))?;
        let pending = memory::collect((0..echelon.rank()).filter(|&row| echelon.pivot_cols[row] < states))?;
        let deciding = dense::complement(&pending, echelon.rank())?;
        let decided = memory::collect(deciding.iter().map(|&row| echelon.pivot_cols[row] - states))?;
        let decisions = dense::gather_rows(system.block(.., states..), &deciding)?;

        let mut remaining = memory::copied(&pending)?;
        (equations..system.rows()).try_for_each(|row| remaining.try_push(row))?;
        let mut unknowns = dense::gather_rows(system.block(.., states..), &remaining)?;
        let substitution = Basis::reduce_by(field, decisions.view(), &decided, unknowns.view_mut())?;

        let mut kept = dense::complement(&decided, unknowns.cols())?;
        if kept.len() > unknowns.rows() {
            // A singular matrix leaves unknowns over. One whose column depends on others can be zero.
            kept = Echelon::new(field, unknowns.try_clone()?.view_mut())?.pivot_cols;
            kept.sort_unstable();
        }
        self.upper = dense::gather_rows(system.block(.., ..states), &pending)?;
        self.unknowns = dense::gather_cols(unknowns.view(), &kept)?;
        Ok(Step { block, echelon, pending, deciding, decisions, decided, substitution, kept })
    }

    /// ```text
    ///                     upper states | undecided | the block's unknowns
    /// pending equations     upper r    |   ours    |   upper q
    /// block's equations       p        |  p lower  |      d
    /// lower states            0        |  r lower  |      q
    /// ```
    fn joined_with<F: Field<Elem = E>>(&self, field: &F, block: &Block<E>) -> Result<Mat<E>> {
        let [lower, upper] = &block.links;
        let (ours, lower_states) = self.unknowns.view().split_rows(self.upper.rows());
        let (pending, equations) = (ours.rows(), ours.rows() + block.d.rows());
        let (states, own) = (upper.states_in(), upper.states_in() + ours.cols());
        let mut system = Mat::zeros(equations + lower.states_out(), own + block.d.cols())?;

        upper.r.apply_right(field, self.upper.view(), system.block_mut(..pending, ..states))?;
        system.block_mut(..pending, states..own).copy_from(ours);
        dense::set_product(field, system.block_mut(..pending, own..), self.upper.view(), upper.q.view())?;

        system.block_mut(pending..equations, ..states).copy_from(upper.p.view());
        dense::set_product(
            field,
            system.block_mut(pending..equations, states..own),
            lower.p.view(),
            lower_states,
        )?;
        system.block_mut(pending..equations, own..).copy_from(block.d.view());

        lower.r.apply(field, Op::NoTrans, lower_states, system.block_mut(equations.., states..own))?;
        system.block_mut(equations.., own..).copy_from(lower.q.view());
        Ok(system)
    }
}

/// The parity of a permutation, which is sorted on the way.
fn is_odd(permutation: &mut [usize]) -> bool {
    let mut odd = false;
    for i in 0..permutation.len() {
        while permutation[i] != i {
            permutation.swap(i, permutation[i]);
            odd = !odd;
        }
    }
    odd
}
