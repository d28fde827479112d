//! Clearing columns of a polynomial matrix by row operations, without a fraction or a guess.
//!
//! To eliminate the k columns C of a square matrix [C B] is to find a *kernel* K, with k fewer rows than
//! columns, and a factor f, such that K C = 0 and det [C B] = f det(K B). Both depend on C alone. It goes in
//! rounds:
//!
//! - Rows that are zero in C are *set aside*, as rows of K.
//! - Rows whose degree bound is zero are *substituted*: each clears its pivot column, and leaves with it.
//! - Otherwise an approximant basis lowers the bounds.
//!
//! It ends when C has no columns left, or as many rows as columns: then its determinant is the last factor.
//! With fewer rows than that, f is zero.
//!
//! No round raises the sum of the row degrees of [C B], so those of K B add up to no more. With 2k rows of
//! degree d, K B typically has k rows of degree 2d, and f is a constant.

use super::approximant::longest_row;
use super::matrix::PolyRef;
use super::row_basis::RowBasis;
use super::{Digits, Factored, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::field::Element;
use crate::dense::{self, Mat};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// The columns that are still to be cleared, in the rows that are still at work.
struct Remainder<E> {
    matrix: PolyMat<E>,
    /// On the degree of each row.
    bounds: Vec<isize>,
}

/// What a round did to the rows.
enum Round<E> {
    SetAside {
        kept: Vec<usize>,
        zero_rows: Vec<usize>,
    },
    /// Each of the `kept` rows had its row of `multiples` times the `pivots` added.
    Substitution {
        pivots: Vec<usize>,
        kept: Vec<usize>,
        multiples: PolyMat<E>,
    },
    Approximation {
        basis: PolyMat<E>,
    },
}

impl<F: Digits> Ring<'_, F> {
    /// The kernel of `columns`, which are trimmed, or `None` if their factor is zero. `factors` take that up.
    /// `other_degree` gives the degree of each row of the columns that stay.
    pub(crate) fn eliminate(
        &self,
        columns: PolyMat<F::Elem>,
        other_degree: &dyn Fn(usize) -> Option<usize>,
        factors: &mut Factored<F::Elem>,
    ) -> Result<Option<PolyMat<F::Elem>>> {
        let bound = |row| columns.row_degree(row).max(other_degree(row)).map_or(-1, |degree| degree as isize);
        let bounds = memory::collect((0..columns.rows()).map(bound))?;
        let mut rest = Remainder { matrix: columns, bounds };
        let mut rounds = Vec::new();
        while rest.matrix.cols() > 0 && rest.matrix.rows() > rest.matrix.cols() {
            progress::heartbeat()?;
            let round = match set_aside(&mut rest, factors)? {
                Some(round) => round,
                None if rest.bounds.contains(&0) => self.substitute(&mut rest, factors)?,
                None => self.approximate(&mut rest, factors)?,
            };
            rounds.try_push(round)?;
        }

        let mut kernel = if rest.matrix.cols() == 0 {
            PolyMat::identity(self.field, rest.matrix.rows())?
        } else if rest.matrix.rows() == rest.matrix.cols() {
            let no_rows = PolyMat::zeros(0, rest.matrix.rows(), 0)?;
            factors.multiply(self, self.determinant(rest.matrix)?)?;
            no_rows
        } else {
            factors.scale(self.field, &F::Elem::default());
            return Ok(None);
        };
        if factors.is_zero() {
            return Ok(None);
        }
        // From the last round to the first, the products have only the kernel's rows, and their degrees grow
        // slowly.
        while let Some(round) = rounds.pop() {
            kernel = self.kernel_before(round, &kernel)?;
        }
        Ok(Some(kernel))
    }

    /// The determinant of a trimmed square matrix, by eliminating half of its columns at a time.
    pub(super) fn determinant(&self, matrix: PolyMat<F::Elem>) -> Result<Factored<F::Elem>> {
        let n = matrix.rows();
        if n == 1 || matrix.len() == 0 {
            return Ok(Factored::of_entry(self.field, matrix));
        }
        if matrix.len() == 1 {
            return self.constant_determinant(&matrix);
        }
        let left = matrix.columns(0..n / 2)?;
        let right = matrix.columns(n / 2..n)?;
        drop(matrix);
        if n == 2 {
            return self.cross_product(&left, &right);
        }
        let mut factors = Factored::one(self.field);
        if let Some(kernel) = self.eliminate(left, &|row| right.row_degree(row), &mut factors)? {
            let remaining = self.product(kernel.view(), right.view())?;
            factors.multiply(self, self.determinant(remaining)?)?;
        }
        Ok(factors)
    }

    fn constant_determinant(&self, matrix: &PolyMat<F::Elem>) -> Result<Factored<F::Elem>> {
        let n = matrix.rows();
        let mut basis = RowBasis::new(n, n)?;
        basis.load((0..n).map(|i| matrix.row(i)));
        basis.find(self.field, n)?;
        let mut factors =
            Factored::of_scalar(if basis.rank() == n { basis.minor().clone() } else { F::Elem::default() });
        factors.take_sign_of(&mut memory::copied(basis.order())?);
        Ok(factors)
    }

    /// The determinant of two columns (a, b) and (c, d), as the product of the row (-b, a) by the second.
    fn cross_product(&self, left: &PolyMat<F::Elem>, right: &PolyMat<F::Elem>) -> Result<Factored<F::Elem>> {
        let mut turned = PolyMat::zeros(1, 2, left.len())?;
        for (power, pair) in turned.row_mut(0).chunks_exact_mut(2).enumerate() {
            pair[0] = self.field.neg(&left.row(1)[power]);
            pair[1].clone_from(&left.row(0)[power]);
        }
        Ok(Factored::of_entry(self.field, self.product(turned.view(), right.view())?))
    }

    /// A row whose bound is zero is constant, and no other row has a lower bound. So polynomial multiples of
    /// it clear a column, and pass no bound.
    fn substitute(
        &self,
        rest: &mut Remainder<F::Elem>,
        factors: &mut Factored<F::Elem>,
    ) -> Result<Round<F::Elem>> {
        let matrix = &rest.matrix;
        let cols = matrix.cols();
        let constant_rows = memory::collect((0..matrix.rows()).filter(|&row| rest.bounds[row] == 0))?;

        // Unit rows go along, since their combinations make up the inverse of the pivot block.
        let mut basis = RowBasis::new(constant_rows.len() + cols, cols)?;
        let units = PolyMat::identity(self.field, cols)?;
        let candidates = constant_rows.iter().map(|&row| matrix.row(row));
        basis.load(candidates.chain((0..cols).map(|col| units.row(col))));
        basis.find(self.field, constant_rows.len())?;
        let rank = basis.rank();
        let mut minus_inverse = Mat::copy_of(basis.combinations().block(constant_rows.len() - rank.., ..))?;
        dense::negate(self.field, minus_inverse.view_mut());

        let pivots = memory::collect(basis.order()[..rank].iter().map(|&index| constant_rows[index]))?;
        let kept = dense::complement(&pivots, matrix.rows())?;
        let kept_cols = dense::complement(basis.pivot_cols(), cols)?;
        factors.scale(self.field, basis.minor());
        factors.take_sign_of(&mut concatenated(&pivots, &kept)?);
        factors.take_sign_of(&mut concatenated(basis.pivot_cols(), &kept_cols)?);

        // In the other columns, a kept row becomes its own product by this matrix.
        let pivot_rows = dense::gather_rows(matrix.view().coefficient(0), &pivots)?;
        let pivot_tails = dense::gather_cols(pivot_rows.view(), &kept_cols)?;
        let mut projection = dense::product(self.field, minus_inverse.view(), pivot_tails.view())?;
        for (place, &col) in kept_cols.iter().enumerate() {
            projection[(col, place)] = self.field.one();
        }

        let kept_rows = matrix.view().select_rows(&kept)?;
        let multiples = self.product(kept_rows.view(), PolyRef::constant(minus_inverse.view()))?;
        rest.matrix = self.product(kept_rows.view(), PolyRef::constant(projection.view()))?;
        rest.bounds = memory::collect(kept.iter().map(|&row| rest.bounds[row]))?;
        Ok(Round::Substitution { pivots, kept, multiples })
    }

    /// Each step lowers the bound of every row that is no pivot. So the sum of the bounds tells how many
    /// steps can remain, and a round takes half of them, or all if they are few.
    fn approximate(
        &self,
        rest: &mut Remainder<F::Elem>,
        factors: &mut Factored<F::Elem>,
    ) -> Result<Round<F::Elem>> {
        debug_assert!(rest.bounds.iter().all(|&bound| bound > 0));
        let spare_rows = rest.matrix.rows() - rest.matrix.cols();
        let steps_left = rest.bounds.iter().sum::<isize>() as usize / spare_rows;
        let are_few = self.thresholds.is_stepwise(steps_left, rest.matrix.cols());
        let order = if are_few { steps_left } else { steps_left / 2 };

        let basis = self.approximant_basis(rest.matrix.view(), order, &mut rest.bounds, factors)?;
        let powers = order..order + longest_row(&rest.bounds);
        rest.matrix = self.product_powers(basis.view(), rest.matrix.view(), powers)?;
        Ok(Round::Approximation { basis })
    }

    /// The kernel of the columns before a round, from the kernel of those after it.
    fn kernel_before(&self, round: Round<F::Elem>, after: &PolyMat<F::Elem>) -> Result<PolyMat<F::Elem>> {
        match round {
            Round::SetAside { kept, zero_rows } => {
                let rows = after.rows() + zero_rows.len();
                let mut kernel = PolyMat::zeros(rows, kept.len() + zero_rows.len(), after.len().max(1))?;
                kernel.scatter_columns(&kept, after);
                for (place, &row) in zero_rows.iter().enumerate() {
                    kernel.row_mut(after.rows() + place)[row] = self.field.one();
                }
                Ok(kernel)
            }
            Round::Substitution { pivots, kept, multiples } => {
                let of_pivots = self.product(after.view(), multiples.view())?;
                let len = after.len().max(of_pivots.len());
                let mut kernel = PolyMat::zeros(after.rows(), pivots.len() + kept.len(), len)?;
                kernel.scatter_columns(&kept, after);
                kernel.scatter_columns(&pivots, &of_pivots);
                Ok(kernel)
            }
            Round::Approximation { basis } => self.product(after.view(), basis.view()),
        }
    }
}

/// Moves the rows that are zero below the others, and out of the work. `None` if there are none.
fn set_aside<E: Element>(rest: &mut Remainder<E>, factors: &mut Factored<E>) -> Result<Option<Round<E>>> {
    let is_zero = |&row: &usize| E::first_nonzero(rest.matrix.row(row)).is_none();
    let zero_rows = memory::collect((0..rest.matrix.rows()).filter(is_zero))?;
    if zero_rows.is_empty() {
        return Ok(None);
    }
    let kept = dense::complement(&zero_rows, rest.matrix.rows())?;
    factors.take_sign_of(&mut concatenated(&kept, &zero_rows)?);
    rest.matrix = rest.matrix.view().select_rows(&kept)?;
    rest.bounds = memory::collect(kept.iter().map(|&row| rest.bounds[row]))?;
    Ok(Some(Round::SetAside { kept, zero_rows }))
}

fn concatenated(first: &[usize], second: &[usize]) -> Result<Vec<usize>> {
    memory::collect(first.iter().chain(second).copied())
}
