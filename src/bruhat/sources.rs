//! Generators that can be written down directly.

use std::iter::once;

use super::{Generator, Pivot};
use crate::Result;
use crate::dense::Part;
use crate::field::{Element, Field};
use crate::runtime::random::Random;
use crate::runtime::{memory, progress};
use crate::strided::MatRef;

impl<E: Element> Generator<E> {
    /// An interval per column and triangle. `bands` has n columns, and its row `ku` is the diagonal.
    pub(crate) fn from_band<F: Field<Elem = E>>(field: &F, ku: usize, bands: MatRef<'_, E>) -> Result<Self> {
        let (n, one) = (bands.cols(), field.one());
        let mut generator = Self::from_diagonal(memory::collect((0..n).map(|j| bands[(ku, j)].clone()))?);
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut generator.triangles) {
            for j in 0..n {
                let (_, rows) =
                    part.cols_then_rows(j.saturating_sub(ku)..j, j + 1..n.min(j + bands.rows() - ku));
                triangle.push_product(part, rows.map(|i| (i, &bands[(ku + i - j, j)])), once((j, &one)))?;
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
        let entry = |i| {
            (0..left.cols())
                .fold(E::default(), |sum, k| field.add(&sum, &field.mul(&left[(i, k)], &right[(k, i)])))
        };
        let mut generator = Self::from_diagonal(memory::collect((0..left.rows()).map(entry))?);
        for (part, triangle) in Part::BOTH.into_iter().zip(&mut generator.triangles) {
            triangle.push_factors(part, (0, 0), left, right)?;
        }
        Ok(generator)
    }

    /// Exactly these orders, each at most n / 2. Intervals with distinct rows and columns and nonzero
    /// ends are the pivots whatever else they hold, so no draw has to be checked or repeated.
    pub(crate) fn random<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        orders: [usize; 2],
        seed: u64,
    ) -> Result<Self> {
        let mut random = Random::new(seed);
        let mut generator = Self::from_diagonal(memory::collect((0..n).map(|_| field.random(&mut random)))?);
        for ((part, triangle), order) in Part::BOTH.into_iter().zip(&mut generator.triangles).zip(orders) {
            triangle.reserve(order * (n - order))?;
            for first in 0..order {
                progress::heartbeat()?;
                let (col, row) = part.cols_then_rows(first, n - 1 - first);
                let pivot = Pivot { row, col };
                let (l, u) = triangle.push(pivot)?;
                l.iter_mut().chain(u.iter_mut()).for_each(|entry| *entry = field.random(&mut random));
                for end in [&mut l[row - pivot.rows().start], &mut u[col - pivot.cols().start]] {
                    if end.is_zero() {
                        *end = field.one();
                    }
                }
            }
        }
        Ok(generator)
    }
}
