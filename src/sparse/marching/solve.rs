//! A march with values: its elimination, and the solutions and null vectors that this gives.

use super::program::CHUNK;
use super::tail::{self, Tail};
use super::{March, step_at};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel::{Assignment, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::tree::Pivots;
use crate::dense::{self, Mat, NullVectorSink, Op, SparseVector};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort};
use crate::sparse::ValueList;
use crate::sparse::lists::{COLS, NONE, ROWS, places_in, tick};
use crate::sparse::pending::Pending;

/// The values of the two passes.
pub(crate) struct Passes<F: Field> {
    pub(super) field: F,
    pub(super) coefficients: [Vec<F::Elem>; 2],
    /// Minus one over each pivot of T.
    scales: Vec<F::Elem>,
    product_of_pivots: F::Elem,
}

impl<F: Field> Passes<F> {
    /// `values` are those of A. None of the pivots may be zero.
    fn new(march: &March, field: &F, values: &Vec<F::Elem>) -> Result<Self> {
        let mut scales = march.pivots(values)?;
        let product_of_pivots = dense::invert_all(field, &mut scales)?;
        dense::negate(field, MatMut::column(&mut scales));
        let first = march.coefficients(values, |step, row| field.scale(row, &scales[step]))?;
        let second = first.at(&march.transposed_places)?;
        Ok(Self { field: field.clone(), coefficients: [first, second], scales, product_of_pivots })
    }

    /// Adds its sum to each unknown of T in turn. The rows of `unknowns` after those are the inputs.
    pub(super) fn substitute(
        &self,
        march: &March,
        direction: Op,
        mut unknowns: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        let terms = &march.terms[direction as usize];
        for first in (0..march.steps).step_by(CHUNK) {
            progress::heartbeat()?;
            let mut schedule = [Assignment::default(); CHUNK];
            let schedule = &mut schedule[..CHUNK.min(march.steps - first)];
            for (assignment, turn) in schedule.iter_mut().zip(first..) {
                let step = step_at(direction, march.steps, turn) as u32;
                *assignment = Assignment { sum: step, target: step };
            }
            let sums = terms.sums(&self.coefficients[direction as usize], schedule, None);
            self.field.sparse_sums(unknowns.view_mut(), Update::Add, &sums);
        }
        Ok(())
    }

    /// Subtracts the outputs of these `lines` of the tail from the rows of `target`.
    pub(super) fn subtract_outputs(
        &self,
        march: &March,
        direction: Op,
        lines: &[u32],
        unknowns: MatRef<'_, F::Elem>,
        mut target: MatMut<'_, F::Elem>,
    ) -> Result<()> {
        let assign =
            |(row, &line): (usize, &u32)| Assignment { sum: march.steps as u32 + line, target: row as u32 };
        for schedule in memory::collect(lines.iter().enumerate().map(assign))?.chunks(CHUNK) {
            progress::heartbeat()?;
            let sums = march.terms[direction as usize].sums(
                &self.coefficients[direction as usize],
                schedule,
                Some(unknowns),
            );
            self.field.sparse_sums(target.view_mut(), Update::Sub, &sums);
        }
        Ok(())
    }
}

/// The elimination of a matrix by a march, which its methods are given again.
pub(crate) struct Marched<F: Field> {
    passes: Passes<F>,
    tail: Tail<F::Elem>,
}

impl<F: Field> Marched<F> {
    /// `values` are those of A. None of the march's pivots may be zero.
    pub(crate) fn new(march: &March, field: &F, values: &Vec<F::Elem>) -> Result<Self> {
        let passes = Passes::new(march, field, values)?;
        let tail = tail::eliminate(march, &passes)?;
        Ok(Self { passes, tail })
    }

    /// Those of T and those of the tail, as positions of A.
    pub(crate) fn pivots(&self, march: &March) -> Result<Pivots<F::Elem>> {
        let field = &self.passes.field;
        let (rows, cols) = self.pivot_lines(Op::NoTrans);
        let of_tail = rows
            .iter()
            .zip(cols)
            .map(|(&row, &col)| (march.steps + row as usize, march.steps + col as usize));
        let position = |(row, col): (usize, usize)| {
            march.op.order(march.lines[ROWS][row], march.lines[COLS][col]).into()
        };
        Ok(Pivots {
            positions: memory::collect(
                (0..march.steps).map(|step| (step, step)).chain(of_tail).map(position),
            )?,
            product: field.mul(&self.passes.product_of_pivots, &self.tail.lu.product_of_pivots(field)),
        })
    }

    /// The outputs and the inputs that have the tail's pivots.
    fn pivot_lines(&self, direction: Op) -> (&[u32], &[u32]) {
        direction.order(&self.tail.pivot_rows[..], &self.tail.lu.cols()[..self.tail.lu.rank()])
    }

    /// The x that is zero off the pivots, and satisfies the pivots' equations of `op(A) x = b`.
    ///
    /// 1. March with the inputs zero.
    /// 2. Solve with the tail for the inputs that make up what the outputs then lack.
    /// 3. March again with those.
    pub(crate) fn solve(&self, march: &March, op: Op, b: MatRef<'_, F::Elem>) -> Result<Mat<F::Elem>> {
        let field = &self.passes.field;
        let direction = march.op.after(op);
        let (equations, unknowns) = direction.order(&march.lines[ROWS], &march.lines[COLS]);
        let (outputs, inputs) = self.pivot_lines(direction);
        // The scales belong to the rows of T, which are the equations one way and the unknowns the other.
        let scale_rows = |mut rows: MatMut<'_, F::Elem>| {
            self.passes
                .scales
                .iter()
                .enumerate()
                .for_each(|(step, scale)| field.scale(rows.row_mut(step), scale));
        };

        let mut marched = Mat::zeros(unknowns.len(), b.cols())?;
        let mut view = marched.view_mut();
        for (step, &equation) in equations[..march.steps].iter().enumerate() {
            tick(step)?;
            (0..b.cols()).for_each(|j| view[(step, j)] = field.neg(&b[(equation as usize, j)]));
        }
        if direction == Op::NoTrans {
            scale_rows(marched.view_mut());
        }
        if !inputs.is_empty() {
            let mut first = marched.try_clone()?;
            self.passes.substitute(march, direction, first.view_mut())?;
            let rows =
                memory::collect(outputs.iter().map(|&line| equations[march.steps + line as usize] as usize))?;
            let mut lack = dense::gather_rows(b, &rows)?;
            self.passes.subtract_outputs(march, direction, outputs, first.view(), lack.view_mut())?;
            self.tail.lu.solve(field, direction, &mut lack)?;
            let rows = memory::collect(inputs.iter().map(|&line| march.steps + line as usize))?;
            dense::scatter_rows(marched.view_mut(), &rows, lack.view());
        }
        self.passes.substitute(march, direction, marched.view_mut())?;
        if direction == Op::Trans {
            scale_rows(marched.view_mut());
        }

        let mut x = Mat::zeros(unknowns.len(), b.cols())?;
        let (mut target, mut source) = (x.view_mut(), marched.view_mut());
        for (place, &unknown) in unknowns.iter().enumerate() {
            target.row_mut(unknown as usize).swap_with_slice(source.row_mut(place));
        }
        Ok(x)
    }

    /// The null vectors of the `chosen` free unknowns of `op(A)`, by the same three steps. Each takes time for the
    /// entries that it touches, and for one solve with the tail.
    pub(crate) fn for_each_null_vector(
        &self,
        march: &March,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, F::Elem>,
    ) -> Result<()> {
        let field = &self.passes.field;
        let direction = march.op.after(op);
        let (equations, unknowns) = direction.order(&march.lines[ROWS], &march.lines[COLS]);
        let (outputs, inputs) = self.pivot_lines(direction);
        let number_of = places_in(unknowns, unknowns.len())?;
        let mut pass = SparsePass {
            march,
            passes: &self.passes,
            direction,
            pivot_of_output: places_in(outputs, equations.len() - march.steps)?,
            pending: Pending::new(march.steps)?,
            lack: Mat::zeros(outputs.len(), 1)?,
        };
        for (index, &unknown) in chosen.iter().enumerate() {
            progress::checkpoint("null space", index, chosen.len())?;
            let mut vector = memory::collect([(number_of[unknown], field.one())])?;
            pass.run(&mut vector)?;
            if (0..outputs.len()).any(|row| !pass.lack[(row, 0)].is_zero()) {
                self.tail.lu.solve(field, direction, &mut pass.lack)?;
                vector.truncate(1);
                for (pivot, value) in dense::nonzeros(pass.lack.view())? {
                    vector.try_push((march.steps as u32 + inputs[pivot as usize], value))?;
                }
                pass.run(&mut vector)?;
            }
            for (number, value) in &mut vector {
                if let Some(scale) =
                    self.passes.scales.get(*number as usize).filter(|_| direction == Op::Trans)
                {
                    *value = field.mul(value, scale);
                }
                *number = unknowns[*number as usize];
            }
            sort::by_number(&mut vector, |&(unknown, _)| unknown)?;
            if sink(index, vector)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// A pass that visits only the sums with a term that is not zero.
struct SparsePass<'a, F: Field> {
    march: &'a March,
    passes: &'a Passes<F>,
    direction: Op,
    /// For each output, its pivot in the tail or [`NONE`].
    pivot_of_output: Vec<u32>,
    pending: Pending<F::Elem>,
    /// Minus the outputs that have pivots.
    lack: Mat<F::Elem>,
}

impl<F: Field> SparsePass<'_, F> {
    /// Appends the unknowns of T to the inputs in `vector`, and sets `lack`.
    fn run(&mut self, vector: &mut SparseVector<F::Elem>) -> Result<()> {
        self.lack.view_mut().set_zero();
        vector.iter().try_for_each(|(input, value)| self.spread(*input, value))?;
        while let Some((step, value)) = self.pending.take() {
            if !value.is_zero() {
                tick(vector.len())?;
                self.spread(step, &value)?;
                vector.try_push((step, value))?;
            }
        }
        Ok(())
    }

    /// Adds the terms of an unknown to their sums. The other pass lists them.
    fn spread(&mut self, unknown: u32, value: &F::Elem) -> Result<()> {
        let field = &self.passes.field;
        let steps = self.march.steps;
        let other = 1 - self.direction as usize;
        let sums = &self.march.terms[other];
        for (&sum, coefficient) in
            sums.get(unknown).iter().zip(&self.passes.coefficients[other][sums.span(unknown)])
        {
            if (sum as usize) < steps {
                let turn = step_at(self.direction, steps, sum as usize) as u32;
                self.pending.add(field, sum, turn, field.mul(coefficient, value))?;
                continue;
            }
            let pivot = self.pivot_of_output[sum as usize - steps];
            if pivot != NONE {
                let lack = &mut self.lack[(pivot as usize, 0)];
                *lack = field.add(lack, &field.neg(&field.mul(coefficient, value)));
            }
        }
        Ok(())
    }
}
