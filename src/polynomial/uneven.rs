//! Products of matrices in which a few rows have a much larger degree than the others.
//!
//! That happens where most states only pass through a segment, as with a periodic boundary. A dense product
//! would treat every row as long, so the long rows and the short ones are multiplied apart.

use std::ops::Range;

use super::matrix::PolyRef;
use super::{Digits, PolyMat, Ring};
use crate::Result;
use crate::arithmetic::field::Element;
use crate::dense;
use crate::runtime::memory;

/// Rows are split if at most one in this many reaches past that fraction of the length.
const UNEVENNESS: usize = 4;

/// The long rows and the short ones, if that is a split worth making.
fn split<E: Element>(matrix: PolyRef<'_, E>) -> Result<Option<[Vec<usize>; 2]>> {
    if matrix.len < UNEVENNESS || matrix.rows() < UNEVENNESS {
        return Ok(None);
    }
    let tails = matrix.powers(matrix.len / UNEVENNESS..matrix.len).entries;
    let is_long = |&row: &usize| E::first_nonzero(tails.row(row)).is_some();
    let long = memory::collect((0..matrix.rows()).filter(is_long))?;
    if long.len() * UNEVENNESS > matrix.rows() {
        return Ok(None);
    }
    let short = dense::complement(&long, matrix.rows())?;
    Ok(Some([long, short]))
}

impl<F: Digits> Ring<'_, F> {
    /// As `product_powers`, or `None` if neither operand is uneven.
    pub(super) fn uneven_product(
        &self,
        a: PolyRef<'_, F::Elem>,
        b: PolyRef<'_, F::Elem>,
        powers: Range<usize>,
    ) -> Result<Option<PolyMat<F::Elem>>> {
        // Each part adds to these rows of the product.
        let mut parts = memory::with_capacity(2)?;
        if let Some(groups) = split(a)? {
            for rows in groups {
                let part = self.product_powers(a.select_rows(&rows)?.view(), b, powers.clone())?;
                parts.push((rows, part));
            }
        } else if let Some(groups) = split(b)? {
            for inner in groups {
                let left = a.select_columns(&inner)?;
                let right = b.select_rows(&inner)?;
                let part = self.product_powers(left.view(), right.view(), powers.clone())?;
                parts.push((memory::collect(0..a.rows())?, part));
            }
        } else {
            return Ok(None);
        }

        let mut product = PolyMat::zeros(a.rows(), b.cols, parts[0].1.len().max(parts[1].1.len()))?;
        for (rows, part) in &parts {
            for (from, &to) in rows.iter().enumerate() {
                for (sum, term) in product.row_mut(to).iter_mut().zip(part.row(from)) {
                    *sum = self.field.add(sum, term);
                }
            }
        }
        product.trim();
        Ok(Some(product))
    }
}
