//! The equations of a run of blocks, once its inner unknowns are eliminated.
//!
//! The unknowns of the whole system are, block after block, the block's own x, and then the lower and the
//! upper states at the cut after it. A block's equations are, in this order:
//!
//! ```text
//! 0 = Q x + R (upper states after) - (upper states before)
//! y = D x + P (lower states before) + P (upper states after)
//! 0 = Q x + R (lower states before) - (lower states after)
//! ```
//!
//! Each equation then meets its own unknown on the diagonal. The states' own block of the system is
//! triangular in each chain, with minus ones there. So the determinant is the matrix's, times minus one for
//! each state.

use super::terms::Terms;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::Part;
use crate::polynomial::{Digits, Factored, PolyMat, Ring};

pub(super) struct Segment<E> {
    /// The equations' columns for the states at the cut before the segment, and at the cut after it.
    before: PolyMat<E>,
    after: PolyMat<E>,
    /// The upper states at the cut before. The first inner unknown lies that far right of the diagonal, so
    /// eliminating one changes the sign that many times.
    upper_before: usize,
    /// What the eliminations took out of the determinant. If that is zero, the equations are dropped.
    factors: Factored<E>,
}

impl<E: Element> Segment<E> {
    pub(super) fn empty<F: Field<Elem = E>>(field: &F) -> Result<Self> {
        Self::without_equations(Factored::one(field))
    }

    fn without_equations(factors: Factored<E>) -> Result<Self> {
        Ok(Self {
            before: PolyMat::zeros(0, 0, 0)?,
            after: PolyMat::zeros(0, 0, 0)?,
            upper_before: 0,
            factors,
        })
    }

    pub(super) fn of_block<F: Digits<Elem = E>>(
        ring: &Ring<'_, F>,
        terms: &Terms<E>,
        block: usize,
    ) -> Result<Self> {
        let [before, own, after] = block_equations(ring.field(), terms, block)?;
        let upper_before = terms.blocks()[block].link(Part::Upper).states_out();
        let state_equations = own.rows() - own.cols();
        let mut factors = Factored::one(ring.field());
        factors.negate_if((state_equations + own.cols() * upper_before) % 2 == 1);

        let other_degree = |row| before.row_degree(row).max(after.row_degree(row));
        let Some(kernel) = ring.eliminate(own, &other_degree, &mut factors)? else {
            return Self::without_equations(factors);
        };
        let before = ring.product(kernel.view(), before.view())?;
        let after = ring.product(kernel.view(), after.view())?;
        Ok(Self { before, after, upper_before, factors })
    }

    pub(super) fn merged<F: Digits<Elem = E>>(ring: &Ring<'_, F>, first: Self, second: Self) -> Result<Self> {
        let mut factors = first.factors;
        factors.multiply(ring, second.factors)?;
        if factors.is_zero() {
            return Self::without_equations(factors);
        }
        let between = PolyMat::stacked(&first.after, &second.before)?;
        drop((first.after, second.before));
        factors.negate_if(between.cols() * first.upper_before % 2 == 1);

        let first_rows = first.before.rows();
        let other_degree = |row: usize| match row.checked_sub(first_rows) {
            None => first.before.row_degree(row),
            Some(row) => second.after.row_degree(row),
        };
        let Some(kernel) = ring.eliminate(between, &other_degree, &mut factors)? else {
            return Self::without_equations(factors);
        };
        let before = ring.product(kernel.columns(0..first_rows)?.view(), first.before.view())?;
        let after = ring.product(kernel.columns(first_rows..kernel.cols())?.view(), second.after.view())?;
        Ok(Self { before, after, upper_before: first.upper_before, factors })
    }

    /// The determinant, if this is the segment of all the blocks.
    pub(super) fn into_factors(self) -> Factored<E> {
        debug_assert_eq!(self.before.rows(), 0);
        self.factors
    }
}

/// A block's equations, in the columns of the states before it, of its own unknowns, and of the states after
/// it.
fn block_equations<F: Field>(
    field: &F,
    terms: &Terms<F::Elem>,
    index: usize,
) -> Result<[PolyMat<F::Elem>; 3]> {
    let block = &terms.blocks()[index];
    let lower = block.link(Part::Lower);
    let upper = block.link(Part::Upper);
    let size = block.d.cols();
    let minus_one = field.neg(&field.one());

    let upper_rows = 0..upper.states_out();
    let own_rows = upper_rows.end..upper_rows.end + size;
    let lower_rows = own_rows.end..own_rows.end + lower.states_out();
    let len = terms.degree() + 1;
    let mut before = PolyMat::zeros(lower_rows.end, lower.states_in() + upper.states_out(), len)?;
    let mut own = PolyMat::zeros(lower_rows.end, size, len)?;
    let mut after = PolyMat::zeros(lower_rows.end, lower.states_out() + upper.states_in(), len)?;

    own.coefficient_mut(0).block(upper_rows.clone(), ..).copy_from(upper.q.view());
    upper.r.write(field, after.coefficient_mut(0).block(upper_rows.clone(), lower.states_out()..));
    for (state, row) in upper_rows.enumerate() {
        before.coefficient_mut(0)[(row, lower.states_in() + state)] = minus_one.clone();
    }

    for power in 0..block.d.rows() / size {
        let term = power * size..(power + 1) * size;
        own.coefficient_mut(power).block(own_rows.clone(), ..).copy_from(block.d.block(term.clone(), ..));
        let of_lower = before.coefficient_mut(power).block(own_rows.clone(), ..lower.states_in());
        of_lower.copy_from(lower.p.block(term.clone(), ..));
        let of_upper = after.coefficient_mut(power).block(own_rows.clone(), lower.states_out()..);
        of_upper.copy_from(upper.p.block(term, ..));
    }
    if terms.is_characteristic() {
        for (col, row) in own_rows.enumerate() {
            own.coefficient_mut(1)[(row, col)] = minus_one.clone();
        }
    }

    own.coefficient_mut(0).block(lower_rows.clone(), ..).copy_from(lower.q.view());
    lower.r.write(field, before.coefficient_mut(0).block(lower_rows.clone(), ..lower.states_in()));
    for (state, row) in lower_rows.enumerate() {
        after.coefficient_mut(0)[(row, state)] = minus_one.clone();
    }

    let mut columns = [before, own, after];
    columns.iter_mut().for_each(PolyMat::trim);
    Ok(columns)
}
