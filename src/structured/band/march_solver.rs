//! A [`march`], kept for solving A x = b.
//!
//! b is a combination of the equations, which are the columns, and x is its coefficients.
//!
//! 1. Forward, reduce b as if it were one more equation. That is the product of b by the unknowns' vectors, changed
//!    at each constraint as they were.
//! 2. Backward, find each entry of x from the later ones. For an equation that gave an unknown, the row of A at that
//!    unknown does it. For a constraint, what it took from b in step 1 is the side, and a row is made from its window.
//!
//! A dependent column gets zero, so the solution is that of the rank profile matrix.

use super::Band;
use super::march::{CHUNK, Marched, Observer, in_whole_vectors, march};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel::Recurrence;
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Mat, NO_ROW};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

pub(super) struct MarchSolver<E> {
    lead: usize,
    /// The vector of each unknown when it was found, in rows of `width`.
    vectors: Vec<E>,
    width: usize,
    /// The equation and the slot of each constraint, and its `width` coefficients.
    constraints: Vec<(usize, usize)>,
    coefficients: Vec<E>,
    /// The recurrence of step 2, for the last entry of x first, in rows of `terms`.
    backward: Vec<E>,
    terms: usize,
    factors: Vec<E>,
}

impl<E: Element> MarchSolver<E> {
    /// `None` if the march gives up.
    pub(super) fn new<F: Field<Elem = E>>(field: &F, band: &Band<E>) -> Result<Option<(Self, Marched<E>)>> {
        let lead = band.widths.below;
        let width = in_whole_vectors(field, lead);
        let mut solver = Self {
            lead,
            vectors: memory::with_capacity(band.n * width)?,
            width,
            constraints: Vec::new(),
            coefficients: Vec::new(),
            backward: backward_rows(band)?,
            terms: band.widths.total() - 1,
            factors: memory::with_capacity(band.n)?,
        };
        let mut recorder = Recorder { field, band, solver: &mut solver, column: Vec::new() };
        let Some(marched) = march(field, band, Some(&mut recorder))? else { return Ok(None) };
        solver.factors.reverse();
        Ok(Some((solver, marched)))
    }

    /// For each column, the row of its pivot. The columns that have one are those of the rank profile matrix, though
    /// their rows are not.
    pub(super) fn pivot_rows(&self, marched: &Marched<E>) -> Result<Vec<u32>> {
        let mut rows = memory::collect((0..self.factors.len()).map(|col| (col + self.lead) as u32))?;
        marched.constrained.iter().for_each(|&(col, row)| rows[col] = row as u32);
        marched.dependent.iter().for_each(|&col| rows[col] = NO_ROW);
        Ok(rows)
    }

    /// Sets `x` to the solution, for each column of `b` that has one. The rows or the columns of `x` are contiguous.
    pub(super) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        b: MatRef<'_, E>,
        mut x: MatMut<'_, E>,
    ) -> Result<()> {
        let n = b.rows();
        x.block_mut(..n - self.lead, ..).copy_from(b.block(self.lead.., ..));
        x.block_mut(n - self.lead.., ..).set_zero();
        self.forward(field, b, x.view_mut())?;
        self.backward(field, x.flip_rows())
    }

    /// Step 1. It writes the sides of the constraints.
    fn forward<F: Field<Elem = E>>(
        &self,
        field: &F,
        b: MatRef<'_, E>,
        mut sides: MatMut<'_, E>,
    ) -> Result<()> {
        let n = b.rows();
        let vectors =
            MatRef::row_major(&self.vectors, n, self.width, self.width).expect("one for each unknown");
        let mut reduced = Mat::zeros(b.cols(), self.width)?;
        let mut taken = Mat::zeros(b.cols(), 1)?;
        let mut done = 0;
        let constraints = self.constraints.iter().zip(self.coefficients.chunks_exact(self.width));
        for (index, (&(equation, slot), constraint)) in constraints.enumerate() {
            if index % CHUNK == 0 {
                progress::checkpoint("solve", equation, 2 * n)?;
            }
            let known = done..n.min(equation + self.lead);
            done = known.end;
            dense::add_product(
                field,
                reduced.view_mut(),
                b.block(known.clone(), ..).t(),
                vectors.block(known, ..),
            )?;
            taken.view_mut().copy_from(reduced.block(.., slot..=slot));
            sides.block_mut(equation..=equation, ..).copy_from(taken.view().t());
            dense::sub_product(field, reduced.view_mut(), taken.view(), MatRef::column(constraint).t())?;
        }
        Ok(())
    }

    /// Step 2. `x` has the sides, last first, and gets the solution.
    fn backward<F: Field<Elem = E>>(&self, field: &F, mut x: MatMut<'_, E>) -> Result<()> {
        let (n, cols) = x.shape();
        let terms = self.terms;
        let coefficients = MatRef::row_major(&self.backward, n, terms, terms).expect("sized so");
        let mut rows = Mat::zeros(terms + n.min(CHUNK), in_whole_vectors(field, cols))?;
        for start in (0..n).step_by(CHUNK) {
            progress::checkpoint("solve", n + start, 2 * n)?;
            let steps = start..n.min(start + CHUNK);
            let end = terms + steps.len();
            let known = start.min(terms);
            rows.block_mut(terms - known..end, ..cols)
                .copy_from(x.view().block(start - known..steps.end, ..));
            field.run_recurrence(Recurrence {
                rows: rows.block_mut(..end, ..),
                coefficients: coefficients.block(steps.clone(), ..),
                factors: &self.factors[steps.clone()],
            });
            x.block_mut(steps, ..).copy_from(rows.block(terms..end, ..cols));
        }
        Ok(())
    }
}

/// For each equation from the last, what the `terms` later ones have at its last unknown, the latest first.
fn backward_rows<E: Element>(band: &Band<E>) -> Result<Vec<E>> {
    let total = band.widths.total();
    let terms = total - 1;
    let mut rows = memory::with_capacity(band.n * terms)?;
    for equation in (0..band.n).rev() {
        if equation % CHUNK == 0 {
            progress::heartbeat()?;
        }
        let later = terms.min(band.n - 1 - equation);
        if later < terms {
            rows.try_pad(terms - later)?;
        }
        // One equation further, the same unknown is one place earlier. There is room for all of them.
        let diagonal = &band.values[equation * total + terms..][..=later * terms];
        rows.extend((1..later + 1).rev().map(|distance| diagonal[distance * terms].clone()));
    }
    Ok(rows)
}

struct Recorder<'a, F: Field> {
    field: &'a F,
    band: &'a Band<F::Elem>,
    solver: &'a mut MarchSolver<F::Elem>,
    column: Vec<F::Elem>,
}

impl<F: Field> Observer<F::Elem> for Recorder<'_, F> {
    fn vectors(&mut self, vectors: MatRef<'_, F::Elem>) -> Result<()> {
        match vectors.as_slice() {
            Some(all) => self.solver.vectors.try_extend(all),
            None => (0..vectors.rows()).try_for_each(|row| self.solver.vectors.try_extend(vectors.row(row))),
        }
    }

    fn inverses(&mut self, inverses: &[F::Elem]) -> Result<()> {
        self.solver.factors.try_extend(inverses)
    }

    fn constraint(
        &mut self,
        equation: usize,
        slot: usize,
        constraint: &[F::Elem],
        window: Option<MatRef<'_, F::Elem>>,
    ) -> Result<()> {
        self.solver.constraints.try_push((equation, slot))?;
        self.solver.coefficients.try_extend(constraint)?;
        let Some(window) = window else { return Ok(()) };

        // Each later equation gets what it has of this parameter, through the unknowns of the window.
        let (field, n, terms) = (self.field, self.band.n, self.solver.terms);
        self.column.clear();
        (0..terms).try_for_each(|row| self.column.try_push(field.neg(&window[(row, slot)])))?;
        let equations = self.band.diagonals().t();
        let row = &mut self.solver.backward[(n - 1 - equation) * terms..][..terms];
        row.fill(F::Elem::default());
        for distance in 1..terms.min(n - equation) {
            let shared = &equations.row(equation + distance)[..terms - distance];
            let entry = std::slice::from_mut(&mut row[terms - distance]);
            field.combine(entry, &field.one(), shared, MatRef::column(&self.column[distance..]));
        }
        Ok(())
    }
}
