//! Gaussian elimination that reveals the rank profile matrix, in O(m n r).
//!
//! Rows are taken in order, and each is reduced by all the pivot rows before it. That is a PLUQ
//! decomposition with the permutations left in the factors: A = (P L) (U Q). A row's pivot is its first nonzero
//! entry after that reduction. The pivots are then the ones of the rank profile matrix: every leading block of A
//! holds as many of them as its rank.
//!
//! 1. Eliminate the top half of the rows.
//! 2. Reduce the bottom half by the pivot rows found, which is a triangular solve and a product.
//! 3. Eliminate the bottom half.
//!
//! The halving ends at a single row, or at a [`leaf`] of short rows. Over GF(2), all but the smallest matrices are
//! [`packed`] instead.

mod leaf;
mod packed;

use std::ops::Range;

use super::bits::PivotTest;
use super::{Basis, Layout, Mat, scatter_rows, solve_unit_upper};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::progress;

/// Chooses the pivot column of a reduced row that is not zero. It is given the row's index, its first nonzero
/// column, and a nonzero multiple of its entries. It returns a column where the row is not zero, or `None` to
/// leave the row without a pivot.
type PivotRule<'a, E> = &'a dyn Fn(usize, usize, &[E]) -> Option<usize>;

/// How a row gets its pivot.
enum Rule<'a, E> {
    /// In its first nonzero column, if that passes a test.
    Leftmost(PivotTest<'a>),
    Chosen(PivotRule<'a, E>),
}

impl<E> Rule<'_, E> {
    /// As a [`PivotRule`] does.
    #[inline]
    fn choose(&self, index: usize, first: usize, row: &[E]) -> Option<usize> {
        match self {
            Self::Leftmost(accepts) => accepts(index, first).then_some(first),
            Self::Chosen(rule) => rule(index, first, row),
        }
    }
}

/// Where an elimination may take its pivots.
struct Pivoting<'a, E> {
    /// The rows from this one on get no pivot.
    candidates: usize,
    rule: Rule<'a, E>,
}

/// The outcome of eliminating a matrix A in place.
///
/// The k-th pivot row is exchanged with row k, so the first `rank` rows become a [`Basis`] E. These invariants
/// hold, and debug builds check the first four:
///
/// 1. `pivot_rows` is strictly increasing.
/// 2. Row k of E is one in column `pivot_cols[k]`, and zero in the pivot columns of the rows above it.
/// 3. Row k of E is zero left of column `first_nonzeros[k]`.
/// 4. Above its diagonal, column k of `triangle` is column `pivot_cols[k]` of E.
/// 5. Row i of A is row i of `multipliers` times E, plus a remainder. A pivot row has no remainder. That of any
///    other row lies in row [`place_of(i)`](Self::place_of), and is zero in the columns of the pivots above row i.
pub(crate) struct Echelon<E> {
    /// The row of A in which each pivot was found.
    pub(crate) pivot_rows: Vec<usize>,
    pub(crate) pivot_cols: Vec<usize>,
    /// One over each pivot.
    pub(crate) pivot_inverses: Vec<E>,
    first_nonzeros: Vec<usize>,
    /// The factor P L. It has room for as many pivots as there can be, and so has `triangle`. Their opposite layouts
    /// are those of the kernels' fastest product.
    multipliers: Mat<E>,
    triangle: Mat<E>,
}

impl<E: Element> Echelon<E> {
    /// Takes the leftmost pivots, which are those of the rank profile matrix. Rows must be contiguous.
    pub(crate) fn new<F: Field<Elem = E>>(field: &F, a: MatMut<'_, E>) -> Result<Self> {
        Self::with_test(field, a, &|_, _| true)
    }

    /// Takes a row's leftmost pivot if `accepts` allows that, and otherwise none. Rows must be contiguous.
    pub(crate) fn with_test<F: Field<Elem = E>>(
        field: &F,
        a: MatMut<'_, E>,
        accepts: PivotTest<'_>,
    ) -> Result<Self> {
        Self::of_all_rows(field, a, Rule::Leftmost(accepts))
    }

    /// Takes the pivots that `rule` chooses. Rows must be contiguous.
    pub(crate) fn with_rule<F: Field<Elem = E>>(
        field: &F,
        a: MatMut<'_, E>,
        rule: PivotRule<'_, E>,
    ) -> Result<Self> {
        Self::of_all_rows(field, a, Rule::Chosen(rule))
    }

    fn of_all_rows<F: Field<Elem = E>>(field: &F, a: MatMut<'_, E>, rule: Rule<'_, E>) -> Result<Self> {
        let mut echelon = Self::empty();
        let pivoting = Pivoting { candidates: a.rows(), rule };
        echelon.restart(field, a, &pivoting)?;
        Ok(echelon)
    }

    /// The outcome for a matrix without rows. It takes no memory.
    pub(crate) fn empty() -> Self {
        Self {
            pivot_rows: Vec::new(),
            pivot_cols: Vec::new(),
            pivot_inverses: Vec::new(),
            first_nonzeros: Vec::new(),
            multipliers: Mat::empty(Layout::Columns),
            triangle: Mat::empty(Layout::Rows),
        }
    }

    /// Eliminates another matrix in the same memory, with the leftmost pivots of its top left `rows` x `cols`
    /// block. What is left of the other rows is the Schur complement.
    pub(crate) fn eliminate_corner<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: MatMut<'_, E>,
        (rows, cols): (usize, usize),
    ) -> Result<()> {
        let is_in_corner = |_, first| first < cols;
        self.restart(field, a, &Pivoting { candidates: rows, rule: Rule::Leftmost(&is_in_corner) })
    }

    /// Forgets the pivots that it has, and eliminates `a`.
    fn restart<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        mut a: MatMut<'_, E>,
        pivoting: &Pivoting<'_, E>,
    ) -> Result<()> {
        let most = pivoting.candidates.min(a.cols());
        for indices in [&mut self.pivot_rows, &mut self.pivot_cols, &mut self.first_nonzeros] {
            indices.clear();
            indices.try_reserve(most)?;
        }
        self.pivot_inverses.clear();
        self.pivot_inverses.try_reserve(most)?;
        self.multipliers.reset(a.rows(), most)?;
        self.triangle.reshape(most, most)?;
        if let Some(kernel) = field.bit_kernel()
            && let Rule::Leftmost(accepts) = pivoting.rule
            && packed::suits(most, a.rows())
        {
            self.eliminate_packed(kernel, a.view_mut(), pivoting.candidates, accepts)?;
            self.pivot_inverses.resize(self.rank(), field.one());
        } else if most > 0 {
            let all_rows = 0..a.rows();
            self.eliminate(field, &mut a, all_rows, pivoting)?;
        }
        if cfg!(debug_assertions) {
            self.assert_invariants(&field.one(), a.view());
        }
        Ok(())
    }

    /// Panics unless the first four invariants of [`Echelon`] hold for the eliminated matrix `a`.
    fn assert_invariants(&self, one: &E, a: MatRef<'_, E>) {
        assert!(self.pivot_rows.is_sorted_by(|earlier, later| earlier < later));
        for (k, &col) in self.pivot_cols.iter().enumerate() {
            let row = a.row(k);
            assert!(row[col] == *one, "pivot {k} is not one");
            assert!(
                self.pivot_cols[..k].iter().all(|&earlier| row[earlier].is_zero()),
                "row {k} is not reduced"
            );
            assert!(
                row[..self.first_nonzeros[k]].iter().all(|entry| entry.is_zero()),
                "row {k} starts early"
            );
            assert!(
                (0..k).all(|i| self.triangle[(i, k)] == a[(i, col)]),
                "column {k} of the triangle differs"
            );
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivot_rows.len()
    }

    /// The factor P L, in column echelon form: column k is zero above row `pivot_rows[k]`, which holds the pivot.
    pub(crate) fn multipliers(&self) -> MatRef<'_, E> {
        self.multipliers.block(.., ..self.rank())
    }

    /// The same, with further columns of zeros.
    pub(crate) fn into_multipliers(self) -> Mat<E> {
        self.multipliers
    }

    /// The pivot columns of the basis, above their diagonal of ones. The other entries are arbitrary.
    pub(crate) fn triangle(&self) -> MatRef<'_, E> {
        self.triangle.block(..self.rank(), ..self.rank())
    }

    /// Where the remainder of a `row` without a pivot lies, after the exchanges that moved the pivot rows up.
    pub(crate) fn place_of(&self, row: usize) -> usize {
        let mut place = row;
        while place < self.rank() {
            place = self.pivot_rows[place];
        }
        place
    }

    /// Finds the pivots of `rows`, which are already reduced by every pivot found so far.
    fn eliminate<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: &mut MatMut<'_, E>,
        rows: Range<usize>,
        pivoting: &Pivoting<'_, E>,
    ) -> Result<()> {
        let candidates = rows.start..rows.end.min(pivoting.candidates);
        // Once every column has a pivot, nothing is left of the other rows.
        if candidates.is_empty() || self.rank() == a.cols() {
            return Ok(());
        }
        if rows.len() == 1 {
            self.take_row(field, a, rows.start, &pivoting.rule);
            return Ok(());
        }
        if leaf::suits::<F>(candidates.len(), rows.len(), a.cols()) {
            return self.eliminate_leaf(field, a, rows, pivoting);
        }
        if rows.len() >= 128 {
            progress::heartbeat()?;
        }

        // Step 1. If some rows can get no pivot, they are the bottom half.
        let middle = if candidates.end < rows.end { candidates.end } else { rows.start + rows.len() / 2 };
        let known = self.rank();
        self.eliminate(field, a, rows.start..middle, pivoting)?;

        // Step 2.
        let found = known..self.rank();
        if let Some(&start) = self.first_nonzeros[found.clone()].iter().min() {
            let (above, below) = a.block_mut(..rows.end, ..).split_rows(middle);
            let basis = Basis {
                rows: above.view().block(found.clone(), ..),
                pivots: &self.pivot_cols[found.clone()],
                triangle: self.triangle.block(found.clone(), found.clone()),
                start,
                starts_at_pivots: false,
            };
            let multipliers = self.multipliers.block_mut(middle..rows.end, found);
            basis.reduce_tall(field, below, multipliers)?;
        }

        // Step 3.
        self.eliminate(field, a, middle..rows.end, pivoting)
    }

    /// If the reduced row `index` gets a pivot, divides it by that and adds it to the basis.
    fn take_row<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        a: &mut MatMut<'_, E>,
        index: usize,
        rule: &Rule<'_, E>,
    ) {
        let row = a.row_mut(index);
        let Some(first) = E::first_nonzero(row) else { return };
        let Some(col) = rule.choose(index, first, row) else { return };
        let rank = self.rank();
        let inverse = field.inverse(&row[col]);
        self.multipliers[(index, rank)] = row[col].clone();
        if row[col] != field.one() {
            field.scale(&mut row[first..], &inverse);
        }
        self.add_pivot(a, index, first, col, inverse);
        let above_pivot = a.view().block(..rank, col..=col);
        self.triangle.block_mut(..rank, rank..=rank).copy_from(above_pivot);
    }

    /// Records the pivot of row `index`, and moves that row up to the end of the basis.
    #[inline]
    fn add_pivot(
        &mut self,
        a: &mut MatMut<'_, E>,
        index: usize,
        first_nonzero: usize,
        col: usize,
        inverse: E,
    ) {
        let rank = self.rank();
        if rank < index {
            let (mut above, mut rest) = a.view_mut().split_rows(index);
            above.row_mut(rank).swap_with_slice(rest.row_mut(0));
        }
        // Room for these was reserved.
        self.pivot_rows.push(index);
        self.pivot_cols.push(col);
        self.pivot_inverses.push(inverse);
        self.first_nonzeros.push(first_nonzero);
    }
}

/// The inverse of the square matrix `a`, or `None` if it is singular.
///
/// 1. Eliminate `[a I]`. A pivot in the right half means that `a` is singular.
/// 2. Solve with the triangle, which leaves a permutation in the left half.
/// 3. Undo that permutation on the rows of the right half.
pub(crate) fn inverse<F: Field>(field: &F, a: MatRef<'_, F::Elem>) -> Result<Option<Mat<F::Elem>>> {
    let n = a.rows();
    let mut augmented = Mat::zeros(n, 2 * n)?;
    augmented.block_mut(.., ..n).copy_from(a);
    (0..n).for_each(|i| augmented[(i, n + i)] = field.one());
    let echelon = Echelon::new(field, augmented.view_mut())?;
    if echelon.pivot_cols.iter().any(|&col| col >= n) {
        return Ok(None);
    }
    solve_unit_upper(field, echelon.triangle(), augmented.block_mut(.., n..))?;
    let mut inverse = Mat::zeros(n, n)?;
    scatter_rows(inverse.view_mut(), &echelon.pivot_cols, augmented.block(.., n..));
    Ok(Some(inverse))
}
