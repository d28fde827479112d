//! The elimination of a band, kept for solving.

use super::elimination::FrontSolver;
use super::narrow::NarrowSolver;
use super::{Band, narrow};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Invariants, Op, RankProfile};
use crate::runtime::threads;

/// Right-hand sides that are solved at once, so that the rows which a step needs stay in cache.
const STRIP: usize = 128;

/// Applies the same matrix G as [`Solver`](crate::structured::sss::Solver) does.
pub(crate) struct BandSolver<E> {
    way: Way<E>,
    /// The band's number of diagonals.
    diagonals: usize,
    pub(crate) invariants: Invariants<E>,
    /// A solution is zero at the unknowns without a pivot.
    pub(crate) profile: RankProfile,
}

enum Way<E> {
    Front(FrontSolver<E>),
    /// For A and for its transpose, as far as they are wanted.
    Narrow([Option<NarrowSolver<E>>; 2]),
}

impl<E: Element> BandSolver<E> {
    /// For the systems of `only` one `Op`, or of both.
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, band: &Band<E>, only: Option<Op>) -> Result<Self> {
        let diagonals = band.widths.total();
        if !narrow::suits::<F>(band.widths) {
            let (solver, invariants, profile) = FrontSolver::new(field, band)?;
            return Ok(Self { way: Way::Front(solver), diagonals, invariants, profile });
        }
        let first_op = only.unwrap_or(Op::NoTrans);
        let first = NarrowSolver::new(field, band, first_op)?;
        let invariants = first.eliminated.invariants(field)?;
        let profile = first.eliminated.profile(first_op)?;
        let solvers = match only {
            Some(Op::NoTrans) => [Some(first), None],
            Some(Op::Trans) => [None, Some(first)],
            None => [Some(first), Some(NarrowSolver::new(field, band, Op::Trans)?)],
        };
        Ok(Self { way: Way::Narrow(solvers), diagonals, invariants, profile })
    }

    /// `x = op(G) b`, in O(n (kl + ku)) a column. The solver must have been made for `op`.
    pub(crate) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        op: Op,
        b: MatRef<'_, E>,
        x: MatMut<'_, E>,
    ) -> Result<()> {
        if x.is_empty() {
            return Ok(());
        }
        let (n, width) = b.shape();
        let work = (n * self.diagonals).saturating_mul(width * F::COST);
        if width > STRIP || (width >= STRIP / 2 && threads::available(work) > 1) {
            let middle = (width / 2).next_multiple_of(STRIP / 4);
            let (b_left, b_right) = b.split_cols(middle);
            let (x_left, x_right) = x.split_cols(middle);
            let left = || self.apply(field, op, b_left, x_left);
            let right = || self.apply(field, op, b_right, x_right);
            return threads::join(work, left, right).map(drop);
        }
        match &self.way {
            Way::Front(solver) => solver.apply(field, op, b, x),
            Way::Narrow(solvers) => {
                let solver = solvers[op as usize].as_ref().expect("the solver was made for this op");
                solver.apply(field, b, x)
            }
        }
    }
}
