//! One thread's way through some nodes of a tree: it assembles each front, and eliminates in it.

use super::clearing::KeptClearing;
use super::solve::{Action, Run};
use super::{Assembly, Pivots};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Front, Step, Steps, step_length};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// The place of a line that is not in the front.
const ABSENT: u32 = u32::MAX;

/// Up to this many complete lines are eliminated in one step, however narrow the front.
const SHORT_STEP: usize = 16;

/// The Schur complements that nodes have left to their parents, as a stack. Arrays of two are for the rows and for
/// the columns.
pub(super) struct Remainders<E> {
    /// The lines of each, those that wait for a pivot first.
    lines: [Vec<u32>; 2],
    /// The entries of each, by columns.
    values: Vec<E>,
    marks: Vec<Mark>,
}

/// Where a remainder lies in the stack.
#[derive(Clone, Copy)]
struct Mark {
    first_line: [usize; 2],
    lines: [usize; 2],
    waiting: [usize; 2],
    first_value: usize,
}

impl<E: Element> Remainders<E> {
    fn new() -> Self {
        Self { lines: Default::default(), values: Vec::new(), marks: Vec::new() }
    }

    fn lines_of(&self, mark: &Mark, side: usize) -> &[u32] {
        &self.lines[side][mark.first_line[side]..][..mark.lines[side]]
    }

    fn values_of(&self, mark: &Mark) -> MatRef<'_, E> {
        let [rows, cols] = mark.lines;
        MatRef::row_major(&self.values[mark.first_value..], cols, rows, rows).expect("stored so").t()
    }

    fn push(&mut self, lines: [&[u32]; 2], waiting: [usize; 2], values: MatRef<'_, E>) -> Result<()> {
        let first_line = self.lines.each_ref().map(Vec::len);
        self.marks.try_push(Mark {
            first_line,
            lines: lines.map(<[u32]>::len),
            waiting,
            first_value: self.values.len(),
        })?;
        self.lines[0].try_extend(lines[0])?;
        self.lines[1].try_extend(lines[1])?;
        if !values.is_empty() {
            (0..values.cols()).try_for_each(|col| self.values.try_extend(values.t().row(col)))?;
        }
        Ok(())
    }

    /// Pushes a copy of the last remainder of `other`.
    fn push_last_of(&mut self, other: &Self) -> Result<()> {
        let mark = other.marks.last().expect("every node leaves a remainder");
        self.push([other.lines_of(mark, 0), other.lines_of(mark, 1)], mark.waiting, other.values_of(mark))
    }

    /// Keeps the first `count`.
    fn truncate(&mut self, count: usize) {
        let Some(&Mark { first_line, first_value, .. }) = self.marks.get(count) else { return };
        self.lines[0].truncate(first_line[0]);
        self.lines[1].truncate(first_line[1]);
        self.values.truncate(first_value);
        self.marks.truncate(count);
    }
}

/// The rows of the front that is being assembled, or its columns.
struct Side {
    /// The complete lines come first.
    lines: Vec<u32>,
    complete: usize,
    /// For each line of the matrix, its place in `lines`, or [`ABSENT`].
    places: Vec<u32>,
    /// The lines of the front after a step.
    left: Vec<usize>,
}

impl Side {
    fn new(len: usize) -> Result<Self> {
        Ok(Self { lines: Vec::new(), complete: 0, places: memory::filled(len, ABSENT)?, left: Vec::new() })
    }

    /// Appends those of `lines` that the front lacks.
    fn include(&mut self, lines: &[u32]) -> Result<()> {
        for &line in lines {
            if self.places[line as usize] == ABSENT {
                self.places[line as usize] = self.lines.len() as u32;
                self.lines.try_push(line)?;
            }
        }
        Ok(())
    }

    /// Sets `left` to the lines that have been `met`, and those from place `unmet` on.
    fn list_left(&mut self, met: &[usize], unmet: usize) -> Result<()> {
        self.left.clear();
        self.left.try_extend(met)?;
        self.left.try_reserve(self.lines.len() - unmet)?;
        self.left.extend(self.lines[unmet..].iter().map(|&line| line as usize));
        Ok(())
    }
}

pub(super) struct Worker<'a, F: Field> {
    field: &'a F,
    matrix: &'a dyn Assembly<F::Elem>,
    front: Front<F::Elem>,
    sides: [Side; 2],
    remainders: Remainders<F::Elem>,
    /// The places in the front of a remainder's rows.
    row_places: Vec<u32>,
    /// The `orders` of each step are the lines of the matrix that its rows and columns are.
    steps: Steps<F::Elem>,
    actions: Vec<Action<F::Elem>>,
    keeps_factors: bool,
}

impl<'a, F: Field> Worker<'a, F> {
    pub(super) fn new(field: &'a F, matrix: &'a dyn Assembly<F::Elem>, keeps_factors: bool) -> Result<Self> {
        let (rows, cols) = matrix.shape();
        Ok(Self {
            field,
            matrix,
            front: Front::new(field, cols)?,
            sides: [Side::new(rows)?, Side::new(cols)?],
            remainders: Remainders::new(),
            row_places: Vec::new(),
            steps: Steps::with_capacity(0, 0)?,
            actions: Vec::new(),
            keeps_factors,
        })
    }

    /// Replaces the remainders of the node's children, which are the last ones, by its own.
    pub(super) fn visit(&mut self, node: usize) -> Result<()> {
        let first_child = self.remainders.marks.len() - self.matrix.nodes()[node].children;
        self.list_lines(node, first_child)?;
        self.assemble(node, first_child)?;
        self.remainders.truncate(first_child);
        self.eliminate_complete_lines()?;
        self.leave_remainder()
    }

    fn list_lines(&mut self, node: usize, first_child: usize) -> Result<()> {
        let children = &self.remainders.marks[first_child..];
        for (kind, side) in self.sides.iter_mut().enumerate() {
            for child in children {
                side.include(&self.remainders.lines_of(child, kind)[..child.waiting[kind]])?;
            }
            side.include(self.matrix.complete_lines(node)[kind])?;
            side.complete = side.lines.len();
            for child in children.iter().rev() {
                side.include(self.remainders.lines_of(child, kind))?;
            }
            side.include(self.matrix.touched_lines(node)[kind])?;
        }
        Ok(())
    }

    fn assemble(&mut self, node: usize, first_child: usize) -> Result<()> {
        let Self { field, matrix, sides: [rows, cols], remainders, row_places, .. } = self;
        let clearings = matrix.clearings(node);
        if self.keeps_factors
            && let Some([of_rows, of_cols]) = &clearings
        {
            let [complete_rows, complete_cols] = matrix.complete_lines(node);
            let kept =
                [KeptClearing::new(of_rows, complete_rows)?, KeptClearing::new(of_cols, complete_cols)?];
            self.actions.try_push(Action::Clear(memory::boxed(kept)?))?;
        }
        self.front.replace((rows.lines.len(), cols.lines.len()), |_, mut front| {
            matrix.write_piece(node, front.view_mut(), [&rows.places, &cols.places])?;
            for child in &remainders.marks[first_child..] {
                row_places.clear();
                row_places.try_reserve(child.lines[0])?;
                row_places.extend(remainders.lines_of(child, 0).iter().map(|&row| rows.places[row as usize]));
                let col_places = remainders.lines_of(child, 1).iter().map(|&col| cols.places[col as usize]);
                add_scattered(*field, front.view_mut(), row_places, col_places, remainders.values_of(child));
            }
            let Some([of_rows, of_cols]) = &clearings else { return Ok(()) };
            of_rows.apply(*field, front.view_mut(), rows.complete, &rows.places)?;
            of_cols.apply(*field, front.t(), cols.complete, &cols.places)
        })
    }

    fn eliminate_complete_lines(&mut self) -> Result<()> {
        let mut met = [0; 2];
        loop {
            let unmet = [0, 1].map(|kind| self.sides[kind].complete - met[kind]);
            let most = unmet[0].max(unmet[1]);
            if most == 0 {
                return Ok(());
            }
            progress::heartbeat()?;
            let (height, width) = self.front.shape();
            let steps = most.div_ceil(step_length::<F>(height.max(width)).max(SHORT_STEP));
            for (kind, side) in self.sides.iter().enumerate() {
                let next = &side.lines[met[kind]..][..unmet[kind].div_ceil(steps)];
                self.front.meet(kind, next)?;
                met[kind] += next.len();
            }
            let Self { field, front, sides: [rows, cols], steps, actions, keeps_factors, .. } = self;
            front.step(*field, &mut |step, [met_rows, met_cols]| {
                if !*keeps_factors || step.rank() == 0 {
                    return Ok(());
                }
                rows.list_left(met_rows, met[0])?;
                cols.list_left(met_cols, met[1])?;
                actions.try_push(Action::Step(steps.len()))?;
                steps.push(&Step { orders: Some([&rows.left, &cols.left]), ..step })
            })?;
        }
    }

    fn leave_remainder(&mut self) -> Result<()> {
        // Each waiting line takes the place of a complete one, so that the lines that are left end the list.
        let mut waiting = [0; 2];
        for (kind, side) in self.sides.iter_mut().enumerate() {
            side.lines.iter().for_each(|&line| side.places[line as usize] = ABSENT);
            let lines = self.front.release_waiting(kind);
            waiting[kind] = lines.len();
            let places = &mut side.lines[side.complete - waiting[kind]..];
            places.iter_mut().zip(lines).for_each(|(place, line)| *place = line as u32);
        }
        let left = [0, 1].map(|kind| &self.sides[kind].lines[self.sides[kind].complete - waiting[kind]..]);
        self.remainders.push(left, waiting, self.front.view())?;
        self.sides.iter_mut().for_each(|side| side.lines.clear());
        Ok(())
    }

    /// Gives up the last remainder, for another worker to [`adopt`](Self::adopt).
    pub(super) fn take_remainder(&mut self) -> Result<Remainders<F::Elem>> {
        let mut taken = Remainders::new();
        taken.push_last_of(&self.remainders)?;
        self.remainders.truncate(self.remainders.marks.len() - 1);
        Ok(taken)
    }

    pub(super) fn adopt(&mut self, remainder: &Remainders<F::Elem>) -> Result<()> {
        self.remainders.push_last_of(remainder)
    }

    /// Adds its pivots to `pivots`, and returns its steps.
    pub(super) fn finish(self, pivots: &mut Pivots<F::Elem>) -> Result<Run<F::Elem>> {
        self.front.pivots().try_for_each(|position| pivots.positions.try_push(position))?;
        pivots.product = self.field.mul(&pivots.product, self.front.product_of_pivots());
        Ok(Run { steps: self.steps, actions: self.actions })
    }
}

/// Adds entry (i, j) of `terms` to entry (`rows[i]`, `cols[j]`) of `front`. The columns of both are contiguous.
fn add_scattered<F: Field>(
    field: &F,
    front: MatMut<'_, F::Elem>,
    rows: &[u32],
    cols: impl Iterator<Item = u32>,
    terms: MatRef<'_, F::Elem>,
) {
    if terms.is_empty() {
        return;
    }
    let mut columns = front.t();
    for (j, col) in cols.enumerate() {
        let column = columns.row_mut(col as usize);
        for (&row, term) in rows.iter().zip(terms.t().row(j)) {
            let entry = &mut column[row as usize];
            *entry = field.add(entry, term);
        }
    }
}
