//! The elimination of a band of a few diagonals, an entry at a time. There a dense front would be mostly zeros.
//!
//! It works in place, on a copy. For each unknown in turn:
//!
//! 1. The first equation that has it, and has no pivot yet, gets the pivot g.
//! 2. Each later one that has it, with coefficient c, becomes g times itself less c times the pivot equation.
//!
//! So nothing is divided, and c can stay where it is, for the right-hand sides. An equation is only reduced by
//! earlier ones, so nothing fills in outside the band, and the pivots are those of the rank profile matrix.

use super::equations::Equations;
use super::{Band, Bandwidths};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{Invariants, NO_ROW, Op, RankProfile, is_odd};
use crate::runtime::{memory, progress};

/// The index of a pivot that does not exist.
const NONE: u32 = NO_ROW;

/// Unknowns between two checkpoints.
const CHECKPOINT_STEP: usize = 1 << 8;

/// The most diagonals on either side.
const MAX_WIDTH: usize = 7;

/// Whether this way is faster than a front. It takes a modular reduction at each update, which a slow field
/// cannot afford.
pub(super) fn suits<F: Field>(widths: Bandwidths) -> bool {
    let limit = match F::COST {
        1 => MAX_WIDTH,
        2..=4 => 5,
        _ => 2,
    };
    widths.below.max(widths.above) <= limit
}

pub(super) fn invariants<F: Field>(field: &F, band: &Band<F::Elem>) -> Result<Invariants<F::Elem>> {
    // The transpose has the same ones, and is quicker to copy.
    Eliminated::new(field, Equations::new(band, Op::Trans)?)?.invariants(field)
}

pub(super) struct Eliminated<E> {
    /// From its pivot on, an equation is reduced. Before that it holds each c that it was reduced with.
    equations: Equations<E>,
    /// For each equation, the unknown of its pivot, and for each unknown, the equation of its pivot.
    unknown_of: Vec<u32>,
    equation_of: Vec<u32>,
    /// The product of the pivots, and that of the factors by which equations were multiplied.
    product_of_pivots: E,
    product_of_factors: E,
}

impl<E: Element> Eliminated<E> {
    pub(super) fn new<F: Field<Elem = E>>(field: &F, mut equations: Equations<E>) -> Result<Self> {
        let n = equations.dim();
        let mut unknown_of = memory::filled(n, NONE)?;
        let mut equation_of = memory::filled(n, NONE)?;
        // Entry k is the product of the pivots by which k equations were multiplied.
        let mut pivots_by_uses: [E; 2 * MAX_WIDTH + 1] = std::array::from_fn(|_| field.one());
        let mut coefficients: [E; 2 * MAX_WIDTH] = Default::default();
        // The equations before this one have a pivot, or will never get one.
        let mut first_open = 0;
        for (unknown, own_equation) in equation_of.iter_mut().enumerate() {
            if unknown % CHECKPOINT_STEP == 0 {
                progress::checkpoint("eliminate", unknown, n)?;
            }
            let in_band = equations.having(unknown);
            first_open = first_open.max(in_band.start);
            let coefficient_in = |equation: usize| {
                Some(equations.coefficient(equation, unknown))
                    .filter(|entry| unknown_of[equation] == NONE && !entry.is_zero())
            };
            let Some(pivot_equation) =
                (first_open..in_band.end).find(|&equation| coefficient_in(equation).is_some())
            else {
                continue;
            };
            let later = pivot_equation + 1..in_band.end;
            let coefficients = &mut coefficients[..later.len()];
            let mut uses = 0;
            for (slot, equation) in coefficients.iter_mut().zip(later) {
                *slot = coefficient_in(equation).cloned().unwrap_or_default();
                uses += usize::from(!slot.is_zero());
            }
            pivots_by_uses[uses] =
                field.mul(&pivots_by_uses[uses], equations.coefficient(pivot_equation, unknown));
            if uses > 0 {
                equations.reduce(field, unknown, pivot_equation, coefficients);
            }
            unknown_of[pivot_equation] = unknown as u32;
            *own_equation = pivot_equation as u32;
            first_open += usize::from(pivot_equation == first_open);
        }

        let mut product_of_pivots = field.one();
        let mut product_of_factors = field.one();
        // Running sums from the end, so that entry k enters `product_of_factors` k times.
        for product in pivots_by_uses.iter().rev() {
            product_of_factors = field.mul(&product_of_factors, &product_of_pivots);
            product_of_pivots = field.mul(&product_of_pivots, product);
        }
        Ok(Self { equations, unknown_of, equation_of, product_of_pivots, product_of_factors })
    }

    pub(super) fn invariants<F: Field<Elem = E>>(&self, field: &F) -> Result<Invariants<E>> {
        let rank = self.equation_of.iter().filter(|&&equation| equation != NONE).count();
        if rank < self.equations.dim() {
            return Ok(Invariants { rank, determinant: E::default() });
        }
        let unsigned = field.mul(&self.product_of_pivots, &field.inverse(&self.product_of_factors));
        let is_negated = is_odd(&mut memory::copied(&self.equation_of)?);
        Ok(Invariants { rank, determinant: if is_negated { field.neg(&unsigned) } else { unsigned } })
    }

    /// That of A, if these are the equations of `op(A)`.
    pub(super) fn profile(&self, op: Op) -> Result<RankProfile> {
        let partners = if op == Op::NoTrans { &self.equation_of } else { &self.unknown_of };
        memory::copied(partners).map(RankProfile)
    }

    /// Each (unknown, equation) that has a pivot.
    fn pivots(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        let all = self.equation_of.iter().enumerate();
        all.filter(|&(_, &equation)| equation != NONE)
            .map(|(unknown, &equation)| (unknown, equation as usize))
    }
}

/// The elimination of the equations of one `op(A)`, for solving.
pub(super) struct NarrowSolver<E> {
    pub(super) eliminated: Eliminated<E>,
    /// For each unknown with a pivot, one over that.
    inverses: Vec<E>,
}

impl<E: Element> NarrowSolver<E> {
    pub(super) fn new<F: Field<Elem = E>>(field: &F, band: &Band<E>, op: Op) -> Result<Self> {
        let eliminated = Eliminated::new(field, Equations::new(band, op)?)?;

        // Montgomery's trick: the running products of the pivots, and one inverse, give all the inverses.
        let mut inverses = memory::filled(band.n, E::default())?;
        let mut product = field.one();
        for (unknown, equation) in eliminated.pivots() {
            let next = field.mul(&product, eliminated.equations.coefficient(equation, unknown));
            inverses[unknown] = std::mem::replace(&mut product, next);
        }
        let mut inverse_product = field.inverse(&product);
        for (unknown, equation) in eliminated.pivots().rev() {
            if unknown % CHECKPOINT_STEP == 0 {
                progress::heartbeat()?;
            }
            inverses[unknown] = field.mul(&inverses[unknown], &inverse_product);
            inverse_product =
                field.mul(&inverse_product, eliminated.equations.coefficient(equation, unknown));
        }
        Ok(Self { eliminated, inverses })
    }

    /// Sets `x` to the solution, for those of the equations that have a pivot.
    pub(super) fn apply<F: Field<Elem = E>>(
        &self,
        field: &F,
        b: MatRef<'_, E>,
        x: MatMut<'_, E>,
    ) -> Result<()> {
        let Eliminated { equations, unknown_of, .. } = &self.eliminated;
        let (n, width) = b.shape();
        let mut sides = memory::filled(n * width, E::default())?;
        MatMut::row_major(&mut sides, n, width, width).expect("sized so").copy_from(b);

        for (unknown, pivot_equation) in self.eliminated.pivots() {
            if unknown % CHECKPOINT_STEP == 0 {
                progress::checkpoint("solve", unknown, 2 * n)?;
            }
            let pivot = equations.coefficient(pivot_equation, unknown);
            let later = pivot_equation + 1..equations.having(unknown).end;
            for (equation, &own_unknown) in later.clone().zip(&unknown_of[later]) {
                let coefficient = equations.coefficient(equation, unknown);
                // Only the equations that had no pivot yet were reduced. `NONE` exceeds every unknown.
                let was_open = own_unknown as usize > unknown;
                if was_open && !coefficient.is_zero() {
                    let (earlier, own) = sides.split_at_mut(equation * width);
                    if width == 1 {
                        own[0] = field.sum_of_products(
                            [pivot, &field.neg(coefficient)],
                            [&own[0], &earlier[pivot_equation]],
                        );
                        continue;
                    }
                    let pivot_side = MatRef::column(&earlier[pivot_equation * width..][..width]).t();
                    field.combine(&mut own[..width], pivot, std::slice::from_ref(coefficient), pivot_side);
                }
            }
        }

        let one = field.one();
        let mut unknowns = memory::filled(n * width, E::default())?;
        for (unknown, equation) in self.eliminated.pivots().rev() {
            if unknown % CHECKPOINT_STEP == 0 {
                progress::checkpoint("solve", 2 * n - unknown, 2 * n)?;
            }
            let coefficients = equations.rest(equation, unknown);
            let (own, later) = unknowns[unknown * width..].split_at_mut(width);
            own.clone_from_slice(&sides[equation * width..][..width]);
            let later = MatRef::row_major(later, coefficients.len(), width, width).expect("they are there");
            field.combine(own, &one, coefficients, later);
            field.scale(own, &self.inverses[unknown]);
        }
        x.copy_from(MatRef::row_major(&unknowns, n, width, width).expect("sized so"));
        Ok(())
    }
}
