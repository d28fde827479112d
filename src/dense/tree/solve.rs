//! Solving with the steps of a tree's elimination.
//!
//! A step took `[S B; C D]` to its Schur complement. On the way up, it takes its pivots' share out of the other
//! equations. On the way down, it gives the pivots' unknowns from the others, which are known by then.

use super::clearing::KeptClearing;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::{Layout, Mat, Op, Step, Steps, set_product, sub_product};
use crate::runtime::progress;

pub(crate) struct TreeSolver<E> {
    pub(super) shape: (usize, usize),
    /// No step depends on a later one, in its run or in another.
    pub(super) runs: Vec<Run<E>>,
}

/// What one worker did, in order.
pub(super) struct Run<E> {
    pub(super) steps: Steps<E>,
    pub(super) actions: Vec<Action<E>>,
}

pub(super) enum Action<E> {
    /// The step at this place.
    Step(usize),
    /// Of a node's rows, and of its columns.
    Clear(Box<[KeptClearing<E>; 2]>),
}

/// The equations or the unknowns of a step: those of its pivots, and the others.
type Lines<'a> = (&'a [usize], &'a [usize]);

impl<E: Element> TreeSolver<E> {
    /// The x that is zero off the pivots, and satisfies the pivots' equations of `op(A) x = b`.
    pub(crate) fn solve<F: Field<Elem = E>>(&self, field: &F, op: Op, b: MatRef<'_, E>) -> Result<Mat<E>> {
        let (_, unknowns) = op.order(self.shape.0, self.shape.1);
        let mut x = Mat::zeros(unknowns, b.cols())?;
        let mut rest = Mat::copy_of(b)?;
        let [mut own, mut solved, mut others] = [(); 3].map(|()| Mat::empty(Layout::for_width(b.cols())));

        for (steps, action) in self.actions() {
            progress::heartbeat()?;
            let step = match action {
                Action::Step(index) => steps.get(*index),
                Action::Clear(clearings) => {
                    let (clearing, _) = op.order(&clearings[0], &clearings[1]);
                    clearing.repeat(field, Op::NoTrans, &mut rest, [&mut own, &mut others])?;
                    continue;
                }
            };
            let ((own_equations, other_equations), (own_unknowns, _)) = lines_of(&step, op);
            gather(&mut own, &rest, own_equations)?;
            gather(&mut others, &rest, other_equations)?;
            if op == Op::NoTrans {
                solved.reshape(step.rank(), b.cols())?;
                set_product(field, solved.view_mut(), step.inverse, own.view())?;
                sub_product(field, others.view_mut(), step.below, solved.view())?;
                scatter(&mut x, own_unknowns, &solved);
            } else {
                sub_product(field, others.view_mut(), step.reduced.t(), own.view())?;
                scatter(&mut x, own_unknowns, &own);
            }
            scatter(&mut rest, other_equations, &others);
        }

        for (steps, action) in self.actions().rev() {
            progress::heartbeat()?;
            let step = match action {
                Action::Step(index) => steps.get(*index),
                Action::Clear(clearings) => {
                    let (_, clearing) = op.order(&clearings[0], &clearings[1]);
                    clearing.repeat(field, Op::Trans, &mut x, [&mut own, &mut others])?;
                    continue;
                }
            };
            let (_, (own_unknowns, other_unknowns)) = lines_of(&step, op);
            gather(&mut own, &x, own_unknowns)?;
            gather(&mut others, &x, other_unknowns)?;
            if op == Op::NoTrans {
                sub_product(field, own.view_mut(), step.reduced, others.view())?;
                scatter(&mut x, own_unknowns, &own);
            } else {
                sub_product(field, own.view_mut(), step.below.t(), others.view())?;
                solved.reshape(step.rank(), b.cols())?;
                set_product(field, solved.view_mut(), step.inverse.t(), own.view())?;
                scatter(&mut x, own_unknowns, &solved);
            }
        }
        Ok(x)
    }

    fn actions(&self) -> impl DoubleEndedIterator<Item = (&Steps<E>, &Action<E>)> {
        self.runs.iter().flat_map(|run| run.actions.iter().map(|action| (&run.steps, action)))
    }
}

/// The equations and the unknowns of a step, for `op(A) x = b`.
fn lines_of<'a, E>(step: &Step<'a, E>, op: Op) -> (Lines<'a>, Lines<'a>) {
    let [rows, cols] = step.orders.expect("every step of a tree names its lines");
    op.order(rows.split_at(step.rank()), cols.split_at(step.rank()))
}

/// Makes `target` these `rows` of `source`.
pub(super) fn gather<E: Element>(target: &mut Mat<E>, source: &Mat<E>, rows: &[usize]) -> Result<()> {
    target.reshape(rows.len(), source.cols())?;
    let (mut target, source) = (target.view_mut(), source.view());
    for (i, &row) in rows.iter().enumerate() {
        (0..source.cols()).for_each(|j| target[(i, j)].clone_from(&source[(row, j)]));
    }
    Ok(())
}

/// Writes `source` to these `rows` of `target`.
pub(super) fn scatter<E: Element>(target: &mut Mat<E>, rows: &[usize], source: &Mat<E>) {
    let (mut target, source) = (target.view_mut(), source.view());
    for (i, &row) in rows.iter().enumerate() {
        (0..source.cols()).for_each(|j| target[(row, j)].clone_from(&source[(i, j)]));
    }
}
