//! The Bruhat generator: the canonical form that every format is built from.
//!
//! A [`Generator`] is the diagonal, and each strict [`Triangle`] as a list of *intervals*. An interval is a
//! [`Pivot`] with a column vector l and a row vector u, which both run from the pivot to the diagonal. This
//! is the interval of the pivot (4, 1):
//!
//! ```text
//!          0   1   2   3   4
//!     0    \
//!     1        \                  l is on rows 2, 3, 4
//!     2        x   \              u is on columns 1, 2, 3
//!     3        x   x   \
//!     4        P   x   x   \      each x, and P, gets l[row] u[column]
//! ```
//!
//! A triangle is the sum of its intervals. In the paper, the l are the columns of the factor L, the u are the
//! rows of U, and the pivots are the ones of the *rank profile matrix* R. That is counted from the triangle's far
//! corner: each block of the triangle that contains that corner holds as many pivots as its rank.
//!
//! A generator is *canonical* if its pivots are those of the rank profile matrices, and its u are reduced as
//! [`Generator::is_canonical`] says. Equal matrices have equal canonical generators.
//!
//! | file | gives | canonical |
//! | --- | --- | --- |
//! | `from_dense`, `from_sss` | a generator, by the elimination in `sweep` | yes |
//! | `from_sparse`, `sources` | a generator that is written down | after [`Generator::minimized`] |
//! | `compact`, `bidiagonal` | our Compact Bruhat layout of a generator, and the paper's | |

mod bidiagonal;
mod compact;
mod from_dense;
mod from_sparse;
mod from_sss;
mod nonzeros;
mod pivots;
mod sketch;
mod sources;
mod sweep;
mod triangle;

pub(crate) use bidiagonal::BidiagonalFactor;
pub(crate) use compact::compact_elements_per_row;
pub(crate) use from_dense::{SharedReader, check_order};
pub(crate) use from_sparse::Entry;
pub use pivots::Pivot;
pub(crate) use pivots::{Profile, cut_ranks, envelope};
pub(crate) use sketch::Check;
pub(crate) use triangle::Triangle;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::Part;
use crate::runtime::memory;

/// A square matrix of the diagonal's dimension. `triangles` is indexed by [`Part`], and the pivots of each
/// lie inside the matrix and in that part of it.
pub(crate) struct Generator<E> {
    pub(crate) diagonal: Vec<E>,
    pub(crate) triangles: [Triangle<E>; 2],
}

impl<E: Element> Generator<E> {
    pub(crate) fn from_diagonal(diagonal: Vec<E>) -> Self {
        Self { diagonal, triangles: [Triangle::default(), Triangle::default()] }
    }

    pub(crate) fn dim(&self) -> usize {
        self.diagonal.len()
    }

    pub(crate) fn triangle(&self, part: Part) -> &Triangle<E> {
        &self.triangles[part as usize]
    }

    /// Whether each pivot lies inside the matrix, and in the triangle that holds it.
    fn is_well_formed(&self) -> bool {
        Part::BOTH.into_iter().all(|part| {
            self.triangle(part).pivots().all(|pivot| pivot.last() < self.dim() && pivot.part() == part)
        })
    }

    /// The canonical generator of the same matrix, in O(n w^2) if at most w intervals cross any cut.
    pub(crate) fn minimized<F: Field<Elem = E>>(self, field: &F) -> Result<Self> {
        let blocks = self.balanced(field)?;
        drop(self);
        Self::from_sss(field, &blocks)
    }

    /// Whether the sweep would give just this generator, in O(n s). That is so if, in the order in which the
    /// sweep finds the intervals:
    ///
    /// - the mirrored rows of the pivots increase strictly;
    /// - each l is nonzero at its pivot, and each u is one there;
    /// - each u is zero in the columns of the pivots before it, so the pivots' columns are distinct.
    pub(crate) fn is_canonical(&self, one: &E) -> Result<bool> {
        for (part, triangle) in Part::BOTH.into_iter().zip(&self.triangles) {
            let mut has_pivot = memory::filled(self.dim(), false)?;
            let mut last_row = None;
            for index in part.opposite().flow(0..triangle.len()) {
                let (pivot, l, u) = triangle.interval(index);
                let row = Some(pivot.mirrored(part, self.dim()).row);
                let is_reduced = pivot.cols().zip(u).all(|(col, value)| !has_pivot[col] || value.is_zero());
                let l_at_pivot = &l[pivot.row - pivot.rows().start];
                let u_at_pivot = &u[pivot.col - pivot.cols().start];
                if row <= last_row || !is_reduced || l_at_pivot.is_zero() || u_at_pivot != one {
                    return Ok(false);
                }
                has_pivot[pivot.col] = true;
                last_row = row;
            }
        }
        Ok(true)
    }

    /// The same intervals with other values. `None` if `convert` gives none for some value.
    pub(crate) fn map<T: Element>(&self, convert: impl Fn(&E) -> Option<T>) -> Result<Option<Generator<T>>> {
        let Some(diagonal) = triangle::map_all(&self.diagonal, &convert)? else { return Ok(None) };
        let lower = self.triangle(Part::Lower).map(&convert)?;
        let upper = self.triangle(Part::Upper).map(&convert)?;
        Ok(lower.zip(upper).map(|(lower, upper)| Generator { diagonal, triangles: [lower, upper] }))
    }
}

impl<E: Element> PartialEq for Generator<E> {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |part| self.triangle(part).intervals().eq(other.triangle(part).intervals());
        self.diagonal == other.diagonal && Part::BOTH.into_iter().all(is_same)
    }
}
