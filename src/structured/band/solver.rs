//! The choice between a band's eliminations, and any of them kept for solving.

use super::elimination::FrontSolver;
use super::march::{in_whole_vectors, march};
use super::march_solver::MarchSolver;
use super::narrow::NarrowSolver;
use super::{Band, Bandwidths, narrow};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Invariants, Op, RankProfile};
use crate::runtime::memory::Held;
use crate::runtime::threads;

/// Right-hand sides that are solved at once, so that the rows which a step needs stay in cache.
const STRIP: usize = 128;

/// The most diagonals on the narrower side at which a march is faster than a front.
const WIDEST_FOR_INVARIANTS: usize = 40;
const WIDEST_FOR_SOLVING: usize = 24;

/// The zeros of an outer diagonal are counted in about this many places.
const SAMPLES: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    /// The fastest on a thin band modulo a word-size prime. It does not find the rank profile matrix, and may give up.
    March,
    /// Only for the few diagonals that [`narrow::suits`] allows. It has the fewest multiplications, and takes zeros best.
    Narrow,
    Front,
}

impl<E: Element> Band<E> {
    pub(crate) fn invariants<F: Field<Elem = E>>(&self, field: &F) -> Result<Invariants<E>> {
        self.invariants_by(self.fastest_way(field, WIDEST_FOR_INVARIANTS), field)
    }

    pub(super) fn invariants_by<F: Field<Elem = E>>(&self, way: Way, field: &F) -> Result<Invariants<E>> {
        match way {
            Way::March if const { F::HAS_SHORT_VECTORS } => {
                match march(field, &self.for_marching(field, Op::NoTrans)?.0, None)? {
                    Some(marched) => Ok(marched.invariants),
                    None => self.invariants_by(self.general_way::<F>(), field),
                }
            }
            Way::Narrow => narrow::invariants(field, self),
            _ => self.invariants_by_front(field),
        }
    }

    fn fastest_way<F: Field<Elem = E>>(&self, field: &F, widest_march: usize) -> Way {
        let general = self.general_way::<F>();
        let is_quick = field.recurrence_lanes().is_some() || (F::HAS_SHORT_VECTORS && general == Way::Front);
        let is_thin = self.widths.below.min(self.widths.above) <= widest_march;
        // A zero on the outer diagonal costs a march several rows' work, and saves the other ways some of their own.
        if is_quick && is_thin && self.has_few_outer_zeros() { Way::March } else { general }
    }

    /// The faster of the two that find the rank profile matrix.
    pub(super) fn general_way<F: Field<Elem = E>>(&self) -> Way {
        if narrow::suits::<F>(self.widths) { Way::Narrow } else { Way::Front }
    }

    /// Whether the first and the last diagonal seem to be at least seven eighths full.
    fn has_few_outer_zeros(&self) -> bool {
        let Bandwidths { below, above } = self.widths;
        let cols = (above..self.n.saturating_sub(below)).step_by((self.n / SAMPLES) | 1);
        let ends = cols.clone().flat_map(|col| [self.entry(col - above, col), self.entry(col + below, col)]);
        8 * ends.filter(|entry| entry.is_zero()).count() <= 2 * cols.len()
    }

    /// `op(self)`, with its rows and columns in reverse order if that makes the vectors shorter; and whether it does.
    fn for_marching<F: Field<Elem = E>>(&self, field: &F, op: Op) -> Result<(Held<'_, Self>, bool)> {
        let (below, above) = op.order(self.widths.below, self.widths.above);
        let is_reversed = in_whole_vectors(field, above) < in_whole_vectors(field, below);
        if op == Op::NoTrans && !is_reversed {
            return Ok((Held::Borrowed(self), false));
        }
        let mut band = self.copied(op)?;
        if is_reversed {
            band.values.reverse();
            band.widths = Bandwidths { below: above, above: below };
        }
        Ok((Held::Owned(band), is_reversed))
    }
}

/// Solves a consistent system as [`Solver`](crate::structured::sss::Solver) does.
pub(crate) struct BandSolver<E> {
    kept: Kept<E>,
    /// The band's number of diagonals.
    diagonals: usize,
    pub(crate) invariants: Invariants<E>,
    /// A solution is zero at the unknowns without a pivot. In a solver for one `Op`, only those unknowns are sure to
    /// be the rank profile matrix's.
    pub(crate) profile: RankProfile,
}

enum Kept<E> {
    /// For one `Op`, and whether it marched in reverse.
    March(Op, MarchSolver<E>, bool),
    Front(FrontSolver<E>),
    /// For A and for its transpose, as far as they are wanted.
    Narrow([Option<NarrowSolver<E>>; 2]),
}

impl<E: Element> BandSolver<E> {
    /// For the systems of `only` one `Op`, or of both.
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, band: &Band<E>, only: Option<Op>) -> Result<Self> {
        let way = if only.is_some() {
            band.fastest_way(field, WIDEST_FOR_SOLVING)
        } else {
            band.general_way::<F>()
        };
        Self::by(way, field, band, only)
    }

    pub(super) fn by<F: Field<Elem = E>>(
        way: Way,
        field: &F,
        band: &Band<E>,
        only: Option<Op>,
    ) -> Result<Self> {
        match (way, only) {
            (Way::March, Some(op)) if const { F::HAS_SHORT_VECTORS } => {
                match Self::by_marching(field, band, op)? {
                    Some(solver) => Ok(solver),
                    None => Self::by(band.general_way::<F>(), field, band, only),
                }
            }
            (Way::Narrow, _) => Self::in_place(field, band, only),
            _ => {
                let (solver, invariants, profile) = FrontSolver::new(field, band)?;
                Ok(Self { kept: Kept::Front(solver), diagonals: band.widths.total(), invariants, profile })
            }
        }
    }

    /// `None` if the march gives up, or finds dependent columns in reverse, since those are not the free ones.
    pub(super) fn by_marching<F: Field<Elem = E>>(field: &F, band: &Band<E>, op: Op) -> Result<Option<Self>> {
        let (marched_band, is_reversed) = band.for_marching(field, op)?;
        let Some((solver, marched)) = MarchSolver::new(field, &marched_band)? else { return Ok(None) };
        if is_reversed && !marched.dependent.is_empty() {
            return Ok(None);
        }
        let mut profile = RankProfile(solver.pivot_rows(&marched)?);
        if is_reversed {
            profile.0.reverse();
            profile.0.iter_mut().for_each(|row| *row = band.n as u32 - 1 - *row);
        }
        if op == Op::Trans {
            profile = profile.transposed()?;
        }
        let kept = Kept::March(op, solver, is_reversed);
        Ok(Some(Self { kept, diagonals: band.widths.total(), invariants: marched.invariants, profile }))
    }

    fn in_place<F: Field<Elem = E>>(field: &F, band: &Band<E>, only: Option<Op>) -> Result<Self> {
        let first_op = only.unwrap_or(Op::NoTrans);
        let first = NarrowSolver::new(field, band, first_op)?;
        let invariants = first.eliminated.invariants(field)?;
        let profile = first.eliminated.profile(first_op)?;
        let solvers = match only {
            Some(Op::NoTrans) => [Some(first), None],
            Some(Op::Trans) => [None, Some(first)],
            None => [Some(first), Some(NarrowSolver::new(field, band, Op::Trans)?)],
        };
        Ok(Self { kept: Kept::Narrow(solvers), diagonals: band.widths.total(), invariants, profile })
    }

    /// Sets `x` to the solution of `op(A) x = b` if there is one, in O(n (kl + ku)) a column. The solver must have been
    /// made for `op`.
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
        match &self.kept {
            Kept::March(own_op, solver, is_reversed) => {
                assert!(F::HAS_SHORT_VECTORS && op == *own_op, "the solver was made for this op");
                let (b, x) = if *is_reversed { (b.flip_rows(), x.flip_rows()) } else { (b, x) };
                solver.apply(field, b, x)
            }
            Kept::Front(solver) => solver.apply(field, op, b, x),
            Kept::Narrow(solvers) => {
                let solver = solvers[op as usize].as_ref().expect("the solver was made for this op");
                solver.apply(field, b, x)
            }
        }
    }
}
