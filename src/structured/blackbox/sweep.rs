//! From samples of a matrix to an SSS generator. This is the method of Levitt and Martinsson (arXiv:2205.02990), made
//! exact, on a tree that is a path.
//!
//! The sweep goes down in steps. Its *node* is the rows and columns that the last step carried, and then the next few of
//! the matrix. Let G be the node's own block, and x and y its rows of the samples y = A x. Then y - G x comes from the
//! later columns alone, whose rank is at most the upper order.
//!
//! 1. Write the rows of y in terms of those of x and of a few of themselves, the *skeleton* I:
//!    `y[others] = R x + U y[I]`. Since x is random, the matrix's rows obey the same relation, and
//!    `G[others] = R + U G[I]`.
//! 2. Do likewise with the samples of the transpose, which gives the skeleton columns J. Now all of G follows from
//!    `G[I, J]`.
//! 3. Carry the skeletons on, with samples from which the known part of G is taken out. They are samples of a smaller
//!    matrix, whose first block is `G[I, J]`.
//!
//! The last node has no skeleton, so its G is known. A pass back gives each G from the one after it. The skeleton columns
//! are the lower states of the generator, and the skeleton rows the upper ones.

use std::ops::Range;

use super::{Attempt, Samples, Setback};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, ColumnBasis, Layout, Mat, Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, threads};
use crate::structured::sss::{Block, Link, MIN_BLOCK, Sss, Transition};

/// The fewest indices in a step.
pub(super) const MIN_STEP: usize = MIN_BLOCK;

/// Each step must leave `margin` columns of the samples unused.
pub(super) fn sweep<F: Field>(
    field: &F,
    samples: &Samples<F::Elem>,
    margin: usize,
    max_order: usize,
) -> Attempt<Sss<F::Elem>> {
    let n = samples.dim();
    let columns = samples.columns();
    // The columns go to the two orders and to the step in about equal parts.
    let step = MIN_STEP.max((columns - margin) / 3 / 8 * 8);
    let work = columns.saturating_pow(3).saturating_mul(F::COST);

    let mut steps = Vec::new();
    let mut carried = [Side::empty(columns)?, Side::empty(columns)?];
    for start in (0..n).step_by(step) {
        progress::checkpoint("compress", start, n)?;
        let own = start..n.min(start + step);
        let relate = |op: Op| {
            let node = carried[op as usize].extended(samples, op, own.clone())?;
            let relations = Relations::new(field, &node, margin)?;
            Ok((node, relations))
        };
        let ((by_matrix, rows), (by_transpose, cols)) =
            threads::join(work, || relate(Op::NoTrans), || relate(Op::Trans))?;
        let (Some(rows), Some(cols)) = (rows, cols) else { return Ok(Err(Setback::TooFewColumns)) };

        for (part, rank) in [(Part::Lower, cols.skeleton.len()), (Part::Upper, rows.skeleton.len())] {
            if rank > 0 && own.end == n {
                return Ok(Err(Setback::Refuted));
            }
            if rank > max_order {
                return Ok(Err(Setback::Order(part, rank)));
            }
        }
        carried = [by_matrix.carried(field, &rows, &cols)?, by_transpose.carried(field, &cols, &rows)?];
        steps.try_push(Step { size: own.len(), rows, cols })?;
    }
    go_back(field, steps).map(Ok)
}

/// The node's rows of the samples of the matrix, or of its transpose. They are kept transposed, as `[x^T y^T]`.
struct Side<E> {
    lines: Mat<E>,
    /// The rows of x.
    inputs: usize,
}

impl<E: Element> Side<E> {
    fn empty(columns: usize) -> Result<Self> {
        Ok(Self { lines: Mat::zeros(columns, 0)?, inputs: 0 })
    }

    /// With these further `rows` of the samples of `op`.
    fn extended(&self, samples: &Samples<E>, op: Op, rows: Range<usize>) -> Result<Self> {
        let (carried_x, carried_y) = self.lines.view().split_cols(self.inputs);
        let inputs = self.inputs + rows.len();
        let mut lines = Mat::zeros(self.lines.rows(), self.lines.cols() + 2 * rows.len())?;
        let (x, y) = lines.view_mut().split_cols(inputs);
        let (old_x, new_x) = x.split_cols(carried_x.cols());
        let (old_y, new_y) = y.split_cols(carried_y.cols());
        old_x.copy_from(carried_x);
        old_y.copy_from(carried_y);
        samples.read(op, rows, new_x.t(), new_y.t());
        Ok(Self { lines, inputs })
    }

    /// Step 3, for the relations among this side's `outputs`, and those of the other side, which are among its `inputs`.
    fn carried<F: Field<Elem = E>>(
        &self,
        field: &F,
        outputs: &Relations<E>,
        inputs: &Relations<E>,
    ) -> Result<Self> {
        let x = self.lines.block(.., ..self.inputs);
        let kept_outputs = outputs.skeleton.iter().map(|output| x.cols() + output);
        let kept = memory::collect(inputs.skeleton.iter().copied().chain(kept_outputs))?;
        let mut lines = dense::gather_cols(self.lines.view(), &kept)?;

        // The other inputs act through the skeleton's, and on the skeleton's outputs by a known part of G.
        let other_x = dense::gather_cols(x, &inputs.others)?;
        let known = dense::gather_rows(inputs.on_inputs(), &outputs.skeleton)?;
        let (kept_x, kept_y) = lines.view_mut().split_cols(inputs.skeleton.len());
        dense::add_product(field, kept_x, other_x.view(), inputs.on_skeleton().t())?;
        dense::sub_product(field, kept_y, other_x.view(), known.view().t())?;
        Ok(Self { lines, inputs: inputs.skeleton.len() })
    }
}

/// The outcome of step 1 or of step 2.
struct Relations<E> {
    /// Places in the node. Both lists increase.
    skeleton: Vec<usize>,
    others: Vec<usize>,
    /// `[R U]^T`.
    weights: Mat<E>,
}

impl<E: Element> Relations<E> {
    /// `None` if the samples have too few columns to show them with this `margin`.
    fn new<F: Field<Elem = E>>(field: &F, node: &Side<E>, margin: usize) -> Result<Option<Self>> {
        let basis = ColumnBasis::new(field, node.lines.try_clone()?)?;
        let inputs_are_independent = basis.others.first().is_none_or(|&line| line >= node.inputs);
        if !inputs_are_independent || basis.rank() + margin > node.lines.rows() {
            return Ok(None);
        }
        let ColumnBasis { chosen: mut skeleton, mut others, weights } = basis;
        skeleton.drain(..node.inputs);
        skeleton.iter_mut().chain(&mut others).for_each(|line| *line -= node.inputs);
        Ok(Some(Self { skeleton, others, weights }))
    }

    /// The node's lines.
    fn len(&self) -> usize {
        self.skeleton.len() + self.others.len()
    }

    /// R^T.
    fn on_inputs(&self) -> MatRef<'_, E> {
        self.weights.block(..self.weights.rows() - self.skeleton.len(), ..)
    }

    /// U^T.
    fn on_skeleton(&self) -> MatRef<'_, E> {
        self.weights.block(self.weights.rows() - self.skeleton.len().., ..)
    }

    /// All the lines of a matrix that obeys the relations, from those `of_skeleton`. `constant` is their R.
    fn completed<F: Field<Elem = E>>(
        &self,
        field: &F,
        of_skeleton: MatRef<'_, E>,
        constant: MatRef<'_, E>,
    ) -> Result<Mat<E>> {
        let mut of_others = Mat::copy_in(Layout::Columns, constant)?;
        dense::add_product(field, of_others.view_mut(), self.on_skeleton().t(), of_skeleton)?;
        self.interleaved(of_skeleton, of_others.view())
    }

    /// U, with the identity on the skeleton.
    fn basis<F: Field<Elem = E>>(&self, field: &F) -> Result<Mat<E>> {
        let mut identity = Mat::zeros_in(Layout::Columns, self.skeleton.len(), self.skeleton.len())?;
        Transition::Identity.write(field, identity.view_mut());
        self.interleaved(identity.view(), self.on_skeleton().t())
    }

    fn interleaved(&self, of_skeleton: MatRef<'_, E>, of_others: MatRef<'_, E>) -> Result<Mat<E>> {
        let mut all = Mat::zeros_in(Layout::Columns, self.len(), of_skeleton.cols())?;
        dense::scatter_rows(all.view_mut(), &self.skeleton, of_skeleton);
        dense::scatter_rows(all.view_mut(), &self.others, of_others);
        Ok(all)
    }
}

/// What is kept of a step, which took `size` indices of the matrix.
struct Step<E> {
    size: usize,
    rows: Relations<E>,
    cols: Relations<E>,
}

fn go_back<F: Field>(field: &F, steps: Vec<Step<F::Elem>>) -> Result<Sss<F::Elem>> {
    let copy = |panel: MatRef<'_, F::Elem>| Mat::copy_in(Layout::Columns, panel);
    let mut blocks = memory::with_capacity(steps.len())?;
    let mut on_skeletons = Mat::empty(Layout::Columns);
    for Step { size, rows, cols } in steps.into_iter().rev() {
        progress::heartbeat()?;
        let known = dense::gather_rows(cols.on_inputs(), &rows.skeleton)?;
        let skeleton_rows = cols.completed(field, on_skeletons.view().t(), known.view().t())?;
        let node = rows.completed(field, skeleton_rows.view().t(), rows.on_inputs().t())?;

        let (carried_rows, own_rows) = node.view().split_rows(rows.len() - size);
        let (among_carried, upper_q) = carried_rows.split_cols(cols.len() - size);
        let (lower_p, d) = own_rows.split_cols(cols.len() - size);
        let row_basis = rows.basis(field)?;
        let col_basis = cols.basis(field)?;
        let (upper_r, upper_p) = row_basis.view().split_rows(rows.len() - size);
        let (lower_r, lower_q) = col_basis.view().t().split_cols(cols.len() - size);
        let links = [
            Link { p: copy(lower_p)?, q: copy(lower_q)?, r: Transition::Dense(copy(lower_r)?) },
            Link { p: copy(upper_p)?, q: copy(upper_q)?, r: Transition::Dense(copy(upper_r)?) },
        ];
        blocks.try_push(Block { d: copy(d)?, links })?;
        on_skeletons = copy(among_carried)?;
    }
    blocks.reverse();
    Sss::new(blocks)
}
