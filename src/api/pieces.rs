//! Principal submatrices, Schur complements and direct sums.

use crate::api::{Any, Matrix, each, map, typed_like, zip};
use crate::rational::ExactMatrix;
use crate::runtime::error::{Result, ensure};
use crate::runtime::limits::check_dimension;
use crate::structured::matrix::Structured;

/// Each costs O(n s^2), and O(n s^2 log^2 n) in RRR. None raises an order.
impl Matrix {
    /// The rows and columns `indices`. Fails with `Argument` unless they increase, and with `Dimension` for one of n
    /// or more.
    pub fn submatrix(&self, indices: &[usize]) -> Result<Self> {
        check_indices(indices, self.dim())?;
        Ok(Self(map!(&self.0, a => a.submatrix(indices)?)))
    }

    /// What is left on `indices` once the other unknowns are eliminated: A\[K, K\] - A\[K, E\] A\[E, E\]^-1 A\[E, K\],
    /// where K is `indices` and E the others. Fails as [`Self::submatrix`] does, and with `Singular` just if
    /// A\[E, E\] is singular.
    pub fn schur_complement(&self, indices: &[usize]) -> Result<Self> {
        check_indices(indices, self.dim())?;
        Ok(Self(map!(&self.0, a => a.schur_complement(indices)?)))
    }

    /// The matrix with one or more `blocks` along its diagonal, in the format of the first. They must be over one
    /// field.
    pub fn block_diagonal(blocks: &[&Self]) -> Result<Self> {
        ensure!(
            !blocks.is_empty(),
            Argument,
            "there are no blocks: the first gives the field and the format"
        );
        for block in blocks {
            zip!(&blocks[0].0, &block.0)?;
        }
        check_dimension(blocks.iter().fold(0, |n, block| block.dim().saturating_add(n)))?;
        Ok(Self(map!(&blocks[0].0,
            first => Structured::direct_sum(&typed_like(first, blocks)?)?,
            Exact(first) => ExactMatrix::direct_sum(&typed_like(first, blocks)?)?
        )))
    }
}

fn check_indices(indices: &[usize], n: usize) -> Result<()> {
    for (place, &index) in indices.iter().enumerate() {
        ensure!(index < n, Dimension, "indices[{place}] is {index}, outside a matrix of dimension {n}");
        let Some(before) = place.checked_sub(1) else { continue };
        let earlier = indices[before];
        ensure!(
            earlier != index,
            Argument,
            "indices[{before}] and indices[{place}] are both {index}: they must increase"
        );
        ensure!(
            earlier < index,
            Argument,
            "indices[{before}] is {earlier} and indices[{place}] is {index}: they must increase"
        );
    }
    Ok(())
}
