//! The generator of a matrix that is read a block at a time, in O(n^2 s) time and O(n s) memory.
//!
//! Each triangle has a [`Sweep`] of its own, which is the paper's LT-Bruhat (Algorithm 12) by panels:
//!
//! 1. Read the next rows of the triangle, mirrored into the left triangular shape. The lower triangle is read
//!    from the bottom up, and the upper one from the top down.
//! 2. Take their diagonal entries, which lie on the antidiagonal of the panel's own block.
//! 3. Eliminate the panel, and go on with as many rows and columns fewer.

use super::sketch::{Check, Projections, Sketch};
use super::sweep::Sweep;
use super::{Generator, Triangle};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatMut;
use crate::dense::{Mat, Part};
use crate::runtime::error::ensure;
use crate::runtime::{memory, progress, threads};

/// Panels are a multiple of this high, which every kernel's tiles divide.
const PANEL_STEP: usize = 24;

/// Taller panels make better use of the live rows, but leave the cache.
const MAX_PANEL: usize = 4 * PANEL_STEP;

/// Reading an entry takes about as long as this many multiply-adds.
const READ_COST: usize = 16;

/// Fills its argument with the entries from a (row, column) on.
pub(crate) type BlockReader<'a, E> = dyn FnMut((usize, usize), MatMut<'_, E>) -> Result<()> + 'a;

/// A [`BlockReader`] that any thread may call.
pub(crate) type SharedReader<'a, E> = dyn Fn((usize, usize), MatMut<'_, E>) -> Result<()> + Sync + 'a;

impl<E: Element> Generator<E> {
    /// For a source that two threads may read at once.
    pub(crate) fn from_dense<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        read: &SharedReader<'_, E>,
    ) -> Result<Self> {
        Self::from_projected(field, n, read, None)
    }

    /// [`Self::from_dense`] with a choice of the check. Only a finite field can be sketched.
    pub(crate) fn from_dense_with<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        read: &SharedReader<'_, E>,
        check: Check,
    ) -> Result<Self> {
        let most_panels = 2 * n.div_ceil(PANEL_STEP);
        let projections = Projections::new(field, n, most_panels, check)?;
        Self::from_projected(field, n, read, projections.as_ref())
    }

    pub(super) fn from_projected<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        read: &SharedReader<'_, E>,
        projections: Option<&Projections<E>>,
    ) -> Result<Self> {
        Self::swept(field, n, read, projections, n)
    }

    /// [`Self::from_dense`], which fails with `Order` if the rank at a cut between two panels is above `max_order`.
    pub(crate) fn from_dense_bounded<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        read: &SharedReader<'_, E>,
        max_order: usize,
    ) -> Result<Self> {
        Self::swept(field, n, read, None, max_order)
    }

    fn swept<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        read: &SharedReader<'_, E>,
        projections: Option<&Projections<E>>,
        max_order: usize,
    ) -> Result<Self> {
        let sweep = |part| {
            sweep_panels(field, n, part, &mut |corner, block| read(corner, block), projections, max_order)
        };
        let work = (n * n).saturating_mul(READ_COST * F::COST);
        let (lower, upper) = threads::join(work, || sweep(Part::Lower), || sweep(Part::Upper))?;
        Ok(Self { diagonal: lower.diagonal, triangles: [lower.triangle, upper.triangle] })
    }

    /// For a source that only the calling thread may read.
    pub(crate) fn from_reader<F: Field<Elem = E>>(
        field: &F,
        n: usize,
        read: &mut BlockReader<'_, E>,
    ) -> Result<Self> {
        let lower = sweep_panels(field, n, Part::Lower, read, None, n)?;
        let upper = sweep_panels(field, n, Part::Upper, read, None, n)?;
        Ok(Self { diagonal: lower.diagonal, triangles: [lower.triangle, upper.triangle] })
    }
}

/// `rank` is that of some block on one side of the diagonal.
pub(crate) fn check_order(rank: usize, max_order: usize) -> Result<()> {
    ensure!(rank <= max_order, Order, "an order of a is above the bound of {max_order}");
    Ok(())
}

/// What one sweep finds. Both sweeps find the same diagonal.
struct Swept<E> {
    triangle: Triangle<E>,
    diagonal: Vec<E>,
}

/// Steps 1 to 3 for one triangle. Panels are rows in both triangles, which suits row-major sources.
fn sweep_panels<E: Element, F: Field<Elem = E>>(
    field: &F,
    n: usize,
    part: Part,
    read: &mut BlockReader<'_, E>,
    projections: Option<&Projections<E>>,
    max_order: usize,
) -> Result<Swept<E>> {
    let mut sketch = projections.map(Sketch::new);
    let mut sweep = Sweep::new(part, n)?;
    let mut buffer = Mat::zeros(0, 0)?;
    let mut diagonal = memory::filled(n, E::default())?;
    // The rows that are left, which is also the number of columns of the next panel.
    let mut width = n;
    while width > 0 {
        let done = (part as usize + 1) * n * n - width * width;
        progress::checkpoint("compress", done, 2 * n * n)?;

        // A panel is about as high as there are live rows.
        let wanted_height = sweep.live_count().next_multiple_of(PANEL_STEP);
        let height = wanted_height.clamp(PANEL_STEP, MAX_PANEL).min(width);
        if buffer.rows() < height {
            buffer = Mat::zeros(height, width)?;
        }
        let mut panel = buffer.block_mut(..height, ..width);
        match part {
            Part::Lower => read((width - height, 0), panel.view_mut().flip_rows())?,
            Part::Upper => read((n - width, n - width), panel.view_mut().flip_cols())?,
        }
        for i in 0..height {
            let index = if part == Part::Lower { width - 1 - i } else { n - width + i };
            diagonal[index].clone_from(&panel[(i, width - 1 - i)]);
        }
        match &mut sketch {
            Some(sketch) => sweep.eliminate_panel_sketched(field, panel, sketch)?,
            None => sweep.eliminate_panel(field, panel, &|col| col)?,
        }
        check_order(sweep.live_count(), max_order)?;
        width -= height;
    }
    Ok(Swept { triangle: sweep.finish()?, diagonal })
}
