//! Principal submatrices, Schur complements and direct sums. None of them raises an order.
//!
//! Every list of indices here increases, and lies inside the matrix.

use super::{Body, Structured};
use crate::Result;
use crate::arithmetic::field::Field;
use crate::runtime::memory;
use crate::structured::band::Band;
use crate::structured::sss::Sss;

impl<F: Field> Structured<F> {
    pub(crate) fn submatrix(&self, indices: &[usize]) -> Result<Self> {
        match self.band() {
            Some(band) => Self::from_band(&self.field, self.format, band.submatrix(indices)?),
            None => self.with_result(self.as_sss()?.submatrix(&self.field, indices)?),
        }
    }

    /// Eliminates all but `indices`. Fails with `Singular` if the submatrix on those others is.
    pub(crate) fn schur_complement(&self, indices: &[usize]) -> Result<Self> {
        let complement = self.as_sss()?.schur_complement(&self.field, indices)?;
        self.with_inverse(complement)
    }

    /// The block diagonal matrix of one or more `terms` over one field, in the format of the first.
    pub(crate) fn direct_sum(terms: &[&Self]) -> Result<Self> {
        let first = terms[0];
        let bands = memory::collect(terms.iter().map_while(|term| term.band()))?;
        if bands.len() == terms.len()
            && let Some(sum) = Band::direct_sum(&bands)?
        {
            return Self::from_band(&first.field, first.format, sum);
        }
        first.with_result(Sss::direct_sum(&first.field, terms.len(), &|index| terms[index].as_sss())?)
    }

    fn band(&self) -> Option<&Band<F::Elem>> {
        if let Body::Band(band) = &self.body { Some(band) } else { None }
    }
}
