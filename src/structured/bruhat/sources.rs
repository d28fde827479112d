//! Generators that can be written down directly.

use std::iter::once;

use super::{Generator, Pivot};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::Part;
use crate::runtime::random::Random;
use crate::runtime::{memory, progress};

impl<E: Element> Generator<E> {
    /// An interval per column and triangle. `bands` has n columns, and its row `ku` is the diagonal.
    pub(crate) fn from_band<F: Field<Elem = E>>(field: &F, ku: usize, bands: MatRef<'_, E>) -> Result<Self> {
        let n = bands.cols();
        let one = field.one();
        let diagonal = memory::collect((0..n).map(|j| bands[(ku, j)].clone()))?;
        let mut generator = Self::from_diagonal(diagonal);
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut generator.triangles) {
            for j in 0..n {
                let above = j.saturating_sub(ku)..j;
                let below = j + 1..n.min(j + bands.rows() - ku);
                let column = part.row_side(above, below).map(|i| (i, &bands[(ku + i - j, j)]));
                triangle.push_product(part, column, once((j, &one)))?;
            }
            progress::heartbeat()?;
        }
        Ok(generator)
    }

    /// The square matrix `left right`.
    pub(crate) fn from_factors<F: Field<Elem = E>>(
        field: &F,
        left: MatRef<'_, E>,
        right: MatRef<'_, E>,
    ) -> Result<Self> {
        let diagonal_entry = |i| {
            let mut sum = E::default();
            for k in 0..left.cols() {
                let term = field.mul(&left[(i, k)], &right[(k, i)]);
                sum = field.add(&sum, &term);
            }
            sum
        };
        let diagonal = memory::collect((0..left.rows()).map(diagonal_entry))?;
        let mut generator = Self::from_diagonal(diagonal);
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut generator.triangles) {
            triangle.push_factors(part, (0, 0), left, right)?;
        }
        Ok(generator)
    }

    /// A random matrix of exactly these orders, each at most n / 2. The pivots are the outermost positions of
    /// the antidiagonal. Intervals with distinct rows and columns, whose l and u are nonzero at the pivot,
    /// are those of the rank profile matrix whatever their other values. So no draw has to be checked or
    /// repeated.
    pub(crate) fn random<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        orders: [usize; 2],
        seed: u64,
    ) -> Result<Self> {
        let mut random = Random::new(seed);
        let diagonal = memory::collect((0..n).map(|_| field.random(&mut random)))?;
        let mut generator = Self::from_diagonal(diagonal);
        for ((part, triangle), order) in Part::BOTH.into_iter().zip(&mut generator.triangles).zip(orders) {
            triangle.reserve(order * (n - order))?;
            for first in 0..order {
                progress::heartbeat()?;
                let last = n - 1 - first;
                let row = part.row_side(first, last);
                let col = part.col_side(first, last);
                let pivot = Pivot { row, col };
                let (l, u) = triangle.push(pivot)?;
                l.iter_mut().chain(u.iter_mut()).for_each(|entry| *entry = field.random(&mut random));
                let l_at_pivot = &mut l[row - pivot.rows().start];
                let u_at_pivot = &mut u[col - pivot.cols().start];
                for value in [l_at_pivot, u_at_pivot] {
                    if value.is_zero() {
                        *value = field.one();
                    }
                }
            }
        }
        Ok(generator)
    }
}
