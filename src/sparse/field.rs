//! What is done for the blocks of a sparse matrix, which differs between finite fields and Q.

use super::split::Split;
use super::{Method, Reduced, Rows, SparseMatrix, small_orders};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::dense::{Invariants, Kept};
use crate::polynomial::{Digits, Ring, Thresholds};
use crate::runtime::memory;
use crate::structured::matrix::Format;
use crate::structured::polynomials;

/// Up to this dimension, no numbering repays the search for it.
const MAX_UNORDERED: usize = 32;

/// A polynomial is its coefficients, the constant first.
pub(crate) trait SparseField: Field {
    fn rank_of_block(&self, block: Rows<Vec<Self::Elem>>) -> Result<usize>;

    fn determinant_of_block(&self, block: Rows<Vec<Self::Elem>>) -> Result<Self::Elem>;

    fn eliminate_block(&self, block: Rows<Vec<Self::Elem>>) -> Result<Kept<Self>>;

    /// The characteristic polynomial of a block that has small orders in the numbering `order`.
    fn charpoly_of_block(block: &SparseMatrix<Self>, order: &[u32]) -> Result<Vec<Self::Elem>>;

    /// The product of monic polynomials.
    fn product_of(&self, factors: Vec<Vec<Self::Elem>>) -> Result<Vec<Self::Elem>>;

    fn reduced_echelon_form(a: &SparseMatrix<Self>) -> Result<Reduced<Self::Elem>>;
}

impl<F: Digits> SparseField for F {
    fn rank_of_block(&self, block: Rows<Vec<F::Elem>>) -> Result<usize> {
        Ok(invariants(self, &block)?.rank)
    }

    fn determinant_of_block(&self, block: Rows<Vec<F::Elem>>) -> Result<F::Elem> {
        Ok(invariants(self, &block)?.determinant)
    }

    fn eliminate_block(&self, block: Rows<Vec<F::Elem>>) -> Result<Kept<F>> {
        let (method, _) = Method::choose(&block.pattern, block.width, F::COST)?;
        method.eliminate(SparseMatrix::from_rows(self, block))
    }

    fn charpoly_of_block(block: &SparseMatrix<F>, order: &[u32]) -> Result<Vec<F::Elem>> {
        polynomials::charpoly(&block.field, &block.compressed(Format::CompactBruhat, order)?.generator()?)
    }

    fn product_of(&self, factors: Vec<Vec<F::Elem>>) -> Result<Vec<F::Elem>> {
        Ring::new(self, Thresholds::TUNED)?.product_of_all(&factors)
    }

    fn reduced_echelon_form(a: &SparseMatrix<F>) -> Result<Reduced<F::Elem>> {
        Reduced::new(a, &*a.eliminate()?)
    }
}

fn invariants<F: Field>(field: &F, block: &Rows<Vec<F::Elem>>) -> Result<Invariants<F::Elem>> {
    let (method, _) = Method::choose(&block.pattern, block.width, F::COST)?;
    method.invariants(field, block.shape(), &block.values)
}

impl<F: SparseField> SparseMatrix<F> {
    /// The characteristic polynomial of a square matrix, as the product of those of its strong components.
    pub(crate) fn charpoly(&self) -> Result<Vec<F::Elem>> {
        let field = &self.field;
        let split = Split::principal(&self.rows.pattern)?;
        let of_entry = |entry: &F::Elem| memory::collect([field.neg(entry), field.one()]);
        let of_block = |block: usize| {
            let block = Self::from_rows(field, split.block(&self.rows, block)?);
            let pattern = &block.rows.pattern;
            let order = if pattern.len() <= MAX_UNORDERED {
                memory::collect(pattern.indices())
            } else {
                small_orders(pattern)
            };
            F::charpoly_of_block(&block, &order?)
        };
        field.product_of(self.map_blocks(&split, &of_entry, &of_block)?)
    }
}
