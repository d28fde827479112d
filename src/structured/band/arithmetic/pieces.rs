//! Principal submatrices and direct sums of bands, which are bands.

use crate::Result;
use crate::arithmetic::field::Element;
use crate::runtime::progress;
use crate::structured::band::{Band, Bandwidths};

impl<E: Element> Band<E> {
    /// The rows and columns `indices`, which increase and lie inside the matrix. In O(count s).
    pub(crate) fn submatrix(&self, indices: &[usize]) -> Result<Self> {
        let mut submatrix = Self::zeros(indices.len(), self.widths)?;
        for (j, &col) in indices.iter().enumerate() {
            progress::checkpoint("select", j, indices.len())?;
            let rows = self.rows_of(col);
            let column = self.column(col);
            let kept_rows = &indices[submatrix.rows_of(j)];
            for (entry, row) in submatrix.column_mut(j).iter_mut().zip(kept_rows) {
                if rows.contains(row) {
                    entry.clone_from(&column[row - rows.start]);
                }
            }
        }
        submatrix.trimmed()
    }

    /// The block diagonal matrix of `terms`. `None` if their widths differ so much that it would be more than twice as
    /// large as they are.
    pub(crate) fn direct_sum(terms: &[&Self]) -> Result<Option<Self>> {
        let n = terms.iter().map(|term| term.n).sum();
        let widest =
            |side: fn(Bandwidths) -> usize| terms.iter().map(|term| side(term.widths)).max().unwrap_or(0);
        let widths =
            Bandwidths { below: widest(|widths| widths.below), above: widest(|widths| widths.above) };
        let places: usize = terms.iter().map(|term| term.values.len()).sum();
        if widths.total().saturating_mul(n) > 2 * places {
            return Ok(None);
        }

        let mut sum = Self::zeros(n, widths)?;
        let mut start = 0;
        for term in terms {
            for col in 0..term.n {
                progress::checkpoint("join", start + col, n)?;
                let column = term.column(col);
                let first = sum.place(start + term.rows_of(col).start, start + col);
                sum.values[first..][..column.len()].clone_from_slice(column);
            }
            start += term.n;
        }
        Ok(Some(sum))
    }
}
