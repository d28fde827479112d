//! The elimination of one block over a finite field, by the method that its pattern makes the quickest.

use std::ops::ControlFlow;

use super::SparseMatrix;
use super::fronts::{FrontTree, time_of_front};
use super::lists::{COLS, Lists, ROWS, tick};
use super::marching::{March, MarchOrder, Marched, Tie};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::tree::{Pivots, TreeSolver};
use crate::dense::{self, Elimination, Invariants, Kept, Mat, NullVectorSink, Op, complement, is_odd};
use crate::runtime::memory::{self, TryGrow};
use crate::structured::bruhat::Entry;
use crate::structured::matrix::Structured;

/// Times in nanoseconds: of any analysis, and for each entry, of choosing a march.
const ANALYSIS_TIME: f64 = 5000.0;
const MARCH_ANALYSIS_TIME: f64 = 40.0;

/// The least time for each entry of a tree with its analysis. The lines that a rectangle has left over make it slower.
const LEAST_TREE_TIME: f64 = 120.0;
const LEAST_RECTANGULAR_TREE_TIME: f64 = 800.0;

/// A march that takes longer than this for each entry will hardly beat a tree, however its ties are broken.
const SLOW_MARCH_TIME: f64 = 10_000.0;

/// Times in nanoseconds for each row of a band: a fixed one, and one for each entry of its front.
const BAND_ROW_TIME: f64 = 100.0;
const BAND_FRONT_TIME: f64 = 0.5;

/// Null vectors with one entry in this many nonzero come quicker in dense panels. A few of them are no proof of that.
const FULL_SHARE: usize = 16;
const TRIAL_VECTORS: usize = 32;

/// How to eliminate the matrices of one pattern.
pub(crate) enum Method {
    Marching(March),
    Fronts(FrontTree),
    /// The elimination of a band, for a square pattern that lies close to its diagonal as it is numbered.
    Band(Lists),
}

impl Method {
    /// The quickest, by estimate, and that estimate in nanoseconds. No method is looked at if the best so far takes
    /// less time than the look would. `cost` is that of the field.
    pub(crate) fn choose(by_rows: &Lists, width: usize, cost: usize) -> Result<(Self, f64)> {
        let entries = by_rows.total() as f64;
        let dense_time = time_of_front(width.min(by_rows.len()), (by_rows.len(), width), cost);
        let dense = || Ok((Self::Fronts(FrontTree::single(by_rows, width, cost)?), dense_time));
        if dense_time <= ANALYSIS_TIME + entries * MARCH_ANALYSIS_TIME {
            return dense();
        }

        if let Some(time) =
            time_of_band(by_rows, width, cost).filter(|&time| time <= entries * MARCH_ANALYSIS_TIME)
        {
            return Ok((Self::Band(by_rows.try_clone()?), time));
        }

        let by_cols = by_rows.transposed(width)?;
        let pattern = [by_rows, &by_cols];
        let mut order = MarchOrder::new(pattern, Tie::Oldest, &|_| true)?;
        let is_slow = order.time(cost) > entries * SLOW_MARCH_TIME;
        if !is_slow {
            order = order.or_newest(pattern, cost, &|_| true)?;
        }
        let budget = order.time(cost).min(dense_time);
        let mut tree = None;
        let least_tree_time =
            if by_rows.len() == width { LEAST_TREE_TIME } else { LEAST_RECTANGULAR_TREE_TIME };
        if budget > ANALYSIS_TIME + entries * least_tree_time {
            tree = FrontTree::within(budget, pattern, cost)?;
        }
        let tree_time = tree.as_ref().map_or(dense_time, |tree| tree.time);
        if is_slow && order.time(cost) < 8.0 * tree_time {
            order = order.or_newest(pattern, cost, &|_| true)?;
        }
        drop(by_cols);
        if order.time(cost) < tree_time {
            return Ok((Self::Marching(March::new(&order, by_rows, width)?), order.time(cost)));
        }
        tree.map_or_else(dense, |tree| Ok((Self::Fronts(tree), tree_time)))
    }

    /// Whether it serves these values, some of which may be zero.
    pub(crate) fn admits<E: Element>(&self, values: &Vec<E>) -> Result<bool> {
        match self {
            Self::Marching(march) => Ok(!march.pivots(values)?.iter().any(E::is_zero)),
            Self::Fronts(_) | Self::Band(_) => Ok(true),
        }
    }

    /// The rank of the matrix of this `shape` with these `values`, and if it is square its determinant.
    pub(crate) fn invariants<F: Field>(
        &self,
        field: &F,
        shape: (usize, usize),
        values: &Vec<F::Elem>,
    ) -> Result<Invariants<F::Elem>> {
        let pivots = match self {
            Self::Marching(march) => Marched::new(march, field, values)?.pivots(march)?,
            Self::Fronts(tree) => tree.eliminate(field, values, false)?.0,
            Self::Band(pattern) => return band_of(field, pattern, values)?.invariants(),
        };
        invariants_of(field, shape, &pivots)
    }

    pub(crate) fn eliminate<F: Field>(&self, a: SparseMatrix<F>) -> Result<Kept<F>> {
        let field = &a.field;
        let (pivots, solver) = match self {
            Self::Marching(march) => {
                let marched = Marched::new(march, field, &a.rows.values)?;
                (marched.pivots(march)?, Solver::Marched(march.for_solving()?, marched))
            }
            Self::Fronts(tree) => {
                let (pivots, solver) = tree.eliminate(field, &a.rows.values, true)?;
                (pivots, Solver::Tree(solver))
            }
            Self::Band(pattern) => return band_of(field, pattern, &a.rows.values)?.eliminate(None),
        };
        let (rows, cols) = a.rows.shape();
        let free_lines = |side: usize, len: usize| {
            complement(
                &memory::collect(pivots.positions.iter().map(|position| position[side] as usize))?,
                len,
            )
        };
        let free_unknowns = [free_lines(COLS, cols)?, free_lines(ROWS, rows)?];
        let invariants = invariants_of(field, (rows, cols), &pivots)?;
        dense::keep(BlockElimination { a, solver, invariants, free_unknowns })
    }
}

/// `None` unless the pattern is square.
fn time_of_band(by_rows: &Lists, width: usize, cost: usize) -> Option<f64> {
    let reach_of = |row: u32| match *by_rows.get(row) {
        [first, .., last] => row.abs_diff(first).max(row.abs_diff(last)),
        [only] => row.abs_diff(only),
        [] => 0,
    };
    let reach = f64::from(by_rows.indices().map(reach_of).max().filter(|_| by_rows.len() == width)?);
    Some(width as f64 * (BAND_ROW_TIME + cost as f64 * reach * reach * BAND_FRONT_TIME))
}

fn band_of<F: Field>(field: &F, pattern: &Lists, values: &[F::Elem]) -> Result<Structured<F>> {
    let mut entries = memory::with_capacity(values.len())?;
    for row in pattern.indices() {
        tick(row as usize)?;
        for (&col, value) in pattern.get(row).iter().zip(&values[pattern.span(row)]) {
            entries.try_push(Entry { row, col, value: value.clone() })?;
        }
    }
    Structured::from_entries_as_band(field, pattern.len(), entries)
}

fn invariants_of<F: Field>(
    field: &F,
    shape: (usize, usize),
    pivots: &Pivots<F::Elem>,
) -> Result<Invariants<F::Elem>> {
    let rank = pivots.positions.len();
    if shape != (rank, rank) {
        return Ok(Invariants { rank, determinant: F::Elem::default() });
    }
    let mut col_of_row = memory::filled(rank, 0)?;
    pivots.positions.iter().for_each(|&[row, col]| col_of_row[row as usize] = col);
    let determinant =
        if is_odd(&mut col_of_row) { field.neg(&pivots.product) } else { pivots.product.clone() };
    Ok(Invariants { rank, determinant })
}

#[expect(clippy::large_enum_variant, reason = "it is made once, and goes to the heap")]
enum Solver<F: Field> {
    Marched(March, Marched<F>),
    Tree(TreeSolver<F::Elem>),
}

struct BlockElimination<F: Field> {
    /// It tells a solution from an inconsistent system.
    a: SparseMatrix<F>,
    solver: Solver<F>,
    invariants: Invariants<F::Elem>,
    /// For each `Op`.
    free_unknowns: [Vec<usize>; 2],
}

impl<F: Field> Elimination<F> for BlockElimination<F> {
    fn field(&self) -> &F {
        &self.a.field
    }

    fn shape(&self) -> (usize, usize) {
        self.a.rows.shape()
    }

    fn rank(&self) -> usize {
        self.invariants.rank
    }

    fn determinant(&self) -> Result<F::Elem> {
        Ok(self.invariants.determinant.clone())
    }

    fn free_unknowns(&self, op: Op) -> Result<&[usize]> {
        Ok(&self.free_unknowns[op as usize])
    }

    fn solve(&self, op: Op, b: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
        if b.is_empty() {
            return Mat::zeros(self.rank() + self.free_unknowns[op as usize].len(), b.cols()).map(Some);
        }
        let x = match &self.solver {
            Solver::Marched(march, marched) => marched.solve(march, op, b)?,
            Solver::Tree(solver) => solver.solve(self.field(), op, b)?,
        };
        if self.rank() == b.rows() {
            return Ok(Some(x));
        }
        let image = self.a.applied(op, x.view())?;
        let is_solution = b.entries().all(|(position, entry)| image[position] == *entry);
        Ok(is_solution.then_some(x))
    }

    fn free_columns(&self, op: Op, chosen: &[usize]) -> Result<Mat<F::Elem>> {
        self.a.columns(op, chosen)
    }

    fn for_each_null_vector(
        &self,
        op: Op,
        chosen: &[usize],
        sink: &mut NullVectorSink<'_, F::Elem>,
    ) -> Result<()> {
        let mut done = 0;
        if let Solver::Marched(march, marched) = &self.solver {
            // The march follows each vector's own entries, for as long as the vectors are sparse.
            let length = self.rank() + self.free_unknowns[op as usize].len();
            let mut entries = 0;
            let mut flow = ControlFlow::Continue(());
            marched.for_each_null_vector(march, op, chosen, &mut |place, vector| {
                done += 1;
                entries += vector.len();
                flow = sink(place, vector)?;
                let are_full = entries * FULL_SHARE > (done + TRIAL_VECTORS) * length;
                Ok(if are_full { ControlFlow::Break(()) } else { flow })
            })?;
            if flow.is_break() {
                return Ok(());
            }
        }
        let null_vectors = |panel: &[usize]| self.null_vectors(op, panel);
        dense::null_vectors_by_panels(&null_vectors, &chosen[done..], &mut |place, vector| {
            sink(done + place, vector)
        })
    }
}
