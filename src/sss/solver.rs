//! An elimination, kept as two one-sided generators.

use super::elimination::Step;
use super::{Block, Invariants, Link, Sss, Transition};
use crate::Result;
use crate::dense::{self, Layout, Mat, Op, Part};
use crate::field::{Element, Field};
use crate::runtime::memory::TryGrow;
use crate::strided::{MatMut, MatRef};

/// `backward forward` is a matrix G with A G A = A, and so the inverse if there is one. G b solves
/// A x = b whenever that has a solution, and likewise for the transposes.
pub(crate) struct Solver<E> {
    /// From b to the right-hand sides of the equations that decide an unknown: rank x n.
    forward: Sss<E>,
    /// From those to x: n x rank.
    backward: Sss<E>,
    pub(crate) invariants: Invariants<E>,
    /// The rows of G that are zero. The other columns of A are a basis of its range.
    pub(crate) free_columns: Vec<usize>,
}

impl<E: Element> Solver<E> {
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, a: &Sss<E>) -> Result<Self> {
        let (mut forward, mut backward) = (Vec::new(), Vec::new());
        let (invariants, free_columns) = a.balanced(field)?.eliminate(field, &mut |step| {
            forward.try_push(step.forward(field)?)?;
            backward.try_push(step.backward(field)?)
        })?;
        Ok(Self { forward: Sss::new(forward)?, backward: Sss::new(backward)?, invariants, free_columns })
    }

    /// `x = op(G) b`, in O(n s) a column.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        b: MatRef<'_, E>,
        x: MatMut<'_, E>,
    ) -> Result<()> {
        let (outer, inner) = op.order(&self.backward, &self.forward);
        let mut halfway = Mat::zeros_in(Layout::for_width(b.cols()), self.invariants.rank, b.cols())?;
        inner.apply(field, op, b, halfway.view_mut())?;
        outer.apply(field, op, halfway.view(), x)
    }

    /// G, not minimal.
    pub(crate) fn into_generator<F: Field<Elem = E>>(self, field: &F) -> Result<Sss<E>> {
        Sss::aligned_product(field, &self.backward, &self.forward)
    }
}

impl<E: Element> Step<'_, E> {
    /// Repeats the row operations on a right-hand side. The state holds that of the pending equations,
    /// and then minus the part of the lower states that is known.
    fn forward<F: Field<Elem = E>>(&self, field: &F) -> Result<Block<E>> {
        let (lower, echelon) = (self.block.link(Part::Lower), &self.echelon);
        let carried = echelon.multipliers().rows() - self.block.d.rows();
        let states = carried + lower.states_in();

        // The pivot equations' right-hand sides, as functions of the state and the block of b.
        let mut sides = Mat::zeros(echelon.rank(), states + self.block.d.rows())?;
        let mut operations = dense::gather_rows(echelon.multipliers(), &echelon.pivot_rows)?;
        for (i, (&row, inverse)) in echelon.pivot_rows.iter().zip(&echelon.pivot_inverses).enumerate() {
            if let Some(own) = row.checked_sub(carried) {
                sides.block_mut(i..=i, carried..states).copy_from(lower.p.block(own..=own, ..));
                field.scale(&mut sides.view_mut().row_mut(i)[carried..states], inverse);
            }
            sides[(i, if row < carried { row } else { row + lower.states_in() })] = inverse.clone();
            field.scale(&mut operations.view_mut().row_mut(i)[..i], inverse);
        }
        dense::solve_unit_lower(field, operations.view(), sides.view_mut())?;

        let output = dense::gather_rows(sides.view(), &self.deciding)?;
        let mut next = Mat::zeros(self.substitution.rows(), sides.cols())?;
        next.block_mut(..self.pending.len(), ..)
            .copy_from(dense::gather_rows(sides.view(), &self.pending)?.view());
        lower.r.write(field, next.block_mut(self.pending.len().., carried..states));
        dense::sub_product(field, next.view_mut(), self.substitution.view(), output.view())?;
        one_sided(Part::Lower, states, output.view(), next.view())
    }

    /// Gives the step's unknowns from the kept ones, which are the state, and the right-hand sides.
    fn backward<F: Field<Elem = E>>(&self, field: &F) -> Result<Block<E>> {
        let (states, decided) = (self.kept.len(), self.decided.len());
        let mut values = Mat::zeros(decided, states + decided)?;
        values
            .block_mut(.., ..states)
            .copy_from(dense::gather_cols(self.decisions.view(), &self.kept)?.view());
        dense::negate(field, values.block_mut(.., ..states));
        (0..decided).for_each(|i| values[(i, states + i)] = field.one());
        dense::solve_unit_upper(
            field,
            dense::gather_cols(self.decisions.view(), &self.decided)?.view(),
            values.view_mut(),
        )?;

        let mut unknowns = Mat::zeros(self.decisions.cols(), values.cols())?;
        dense::scatter_rows(unknowns.view_mut(), &self.decided, values.view());
        self.kept.iter().enumerate().for_each(|(state, &col)| unknowns[(col, state)] = field.one());
        let (carried, own) = unknowns.view().split_rows(unknowns.rows() - self.block.d.cols());
        one_sided(Part::Upper, states, own, carried)
    }
}

/// The block with `output = [p d]` and `next = [r q]`, and no other triangle.
fn one_sided<E: Element>(
    part: Part,
    states: usize,
    output: MatRef<'_, E>,
    next: MatRef<'_, E>,
) -> Result<Block<E>> {
    let copy = |panel| Mat::copy_in(Layout::Columns, panel);
    let ((p, d), (r, q)) = (output.split_cols(states), next.split_cols(states));
    let link = Link { p: copy(p)?, q: copy(q)?, r: Transition::Dense(copy(r)?) };
    Ok(Block { d: copy(d)?, links: part.cols_then_rows(link, Link::empty(d.rows(), d.cols())?).into() })
}
