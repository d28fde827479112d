//! Principal submatrices, direct sums and Schur complements. Kept entries are copied, and all else is done modulo
//! primes.
//!
//! Every list of indices here increases, and lies inside the matrix.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;

use super::ExactMatrix;
use super::bounds::{Bounds, Lines, Minors};
use super::entries::Entries;
use super::scales::Scales;
use crate::arithmetic::field::{Element, Rational};
use crate::arithmetic::multimodular::Magnitude;
use crate::dense::{self, Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::matrix::{Format, Structured};
use crate::structured::sss::no_schur_complement;
use crate::{ErrorKind, Result};

impl ExactMatrix {
    pub(crate) fn submatrix(&self, indices: &[usize]) -> Result<Self> {
        if let Some(entries) = self.entries() {
            return Self::with_known_minors(
                self.format,
                entries.selected(indices)?,
                self.known_minors().cloned(),
            );
        }
        let bounds = self.bounds()?.selected(indices)?;
        Self::from_images(self.format, bounds, most_orders(&[self])?, &|field| {
            self.image(field)?.map(|image| image.submatrix(indices)?.generator()).transpose()
        })
    }

    /// Eliminates all but `indices`. Fails with `Singular` if the submatrix on those others is.
    pub(crate) fn schur_complement(&self, indices: &[usize]) -> Result<Self> {
        let others = dense::complement(indices, self.dim())?;
        let divisor = self.submatrix(&others)?.determinant()?;
        if divisor.is_zero() {
            return Err(no_schur_complement(others.len()));
        }
        let bounds = self.bounds()?.of_schur_complement(indices, &others, &divisor)?;
        Self::from_images(self.format, bounds, most_orders(&[self])?, &|field| match self
            .image(field)?
            .map(|image| image.schur_complement(indices))
        {
            Some(Ok(complement)) => complement.generator().map(Some),
            Some(Err(error)) if error.kind() != ErrorKind::Singular => Err(error),
            _ => Ok(None),
        })
    }

    /// The block diagonal matrix of one or more `terms`, in the format of the first.
    pub(crate) fn direct_sum(terms: &[&Self]) -> Result<Self> {
        let format = terms[0].format;
        let knows_minors = terms.iter().any(|term| term.known_minors().is_some());
        let minors = knows_minors.then(|| minors_of_direct_sum(terms)).transpose()?;
        let entries = memory::collect(terms.iter().map_while(|term| term.entries()))?;
        if entries.len() == terms.len() {
            return Self::with_known_minors(format, Entries::direct_sum(&entries)?, minors);
        }

        let bounds = memory::try_collect(terms.iter().map(|term| term.bounds()))?;
        let rows = Lines::joined(&memory::collect(bounds.iter().map(|bounds| &bounds.rows))?)?;
        let cols = Lines::joined(&memory::collect(bounds.iter().map(|bounds| &bounds.cols))?)?;
        Self::from_images(
            format,
            Bounds::new(rows, cols).with_minors(minors)?,
            most_orders(terms)?,
            &|field| {
                let images =
                    memory::try_collect(terms.iter().map_while(|term| term.image(field).transpose()))?;
                if images.len() < terms.len() {
                    return Ok(None);
                }
                Structured::direct_sum(&memory::collect(&images)?)?.generator().map(Some)
            },
        )
    }

    /// What is known of the minors that the entries do not tell.
    fn known_minors(&self) -> Option<&Minors> {
        self.bounds.get()?.minors.as_ref()
    }

    fn with_known_minors(format: Format, entries: Entries, minors: Option<Minors>) -> Result<Self> {
        let mut matrix = Self::compressed(format, entries)?;
        if minors.is_some() {
            matrix.bounds = matrix.bounds()?.copied(Op::NoTrans)?.with_minors(minors)?.into();
        }
        Ok(matrix)
    }
}

/// Bounds on the orders of all the `terms`.
fn most_orders(terms: &[&ExactMatrix]) -> Result<[usize; 2]> {
    let most =
        |part| terms.iter().try_fold(0, |most, term| term.most_order(part).map(|order| order.max(most)));
    Ok([most(Part::Lower)?, most(Part::Upper)?])
}

/// Each is a product of one minor of each term.
fn minors_of_direct_sum(terms: &[&ExactMatrix]) -> Result<Minors> {
    let mut all = Minors { denominator: UBig::ONE, magnitude: Magnitude::ONE };
    for term in terms {
        progress::heartbeat()?;
        let Minors { denominator, magnitude } = term.bounds()?.all_minors()?;
        all.denominator *= denominator;
        all.magnitude = all.magnitude.times(magnitude);
    }
    Ok(all)
}

impl Bounds {
    /// The bounds of the submatrix on the rows and columns `indices`.
    pub(super) fn selected(&self, indices: &[usize]) -> Result<Self> {
        Self::new(self.rows.selected(indices)?, self.cols.selected(indices)?).with_minors(self.minors.clone())
    }

    /// For the Schur complement on `indices`, where `divisor` is the determinant on the `others`.
    ///
    /// Each of its minors is a minor of A that takes in all the others, over the divisor. By the Cauchy-Binet formula and
    /// Hadamard's inequality, such minors along one row have a norm of at most the product of their rows' norms.
    fn of_schur_complement(&self, indices: &[usize], others: &[usize], divisor: &Rational) -> Result<Self> {
        let Minors { denominator, magnitude } = self.all_minors()?;
        let minors = Minors { denominator: divisor.cleared_by(&denominator).unsigned_abs(), magnitude };
        if self.minors.is_some() {
            return Self::of_minors(indices.len(), minors);
        }

        let reciprocal =
            Magnitude::of_natural(divisor.denominator()).over(&divisor.numerator().unsigned_abs());
        let kept_lines = |lines: &Lines| -> Result<Lines> {
            let growth = others.iter().fold(reciprocal, |product, &index| product.times(lines.norms[index]));
            let mut kept = lines.selected(indices)?;
            kept.norms.iter_mut().for_each(|norm| *norm = norm.times(growth));
            Ok(kept)
        };
        let mut rows = kept_lines(&self.rows)?;
        let scale_of_others =
            self.rows.selected(others)?.scales.product() * self.cols.selected(others)?.scales.product();
        let integral_divisor = divisor.cleared_by(&scale_of_others).unsigned_abs();
        rows.scales = Scales::from_fn(indices.len(), |index| rows.scales.get(index) * &integral_divisor)?;
        Self::new(rows, kept_lines(&self.cols)?).with_minors(Some(minors))
    }
}

impl Lines {
    fn selected(&self, indices: &[usize]) -> Result<Self> {
        let norms = memory::collect(indices.iter().map(|&index| self.norms[index]))?;
        let scales = Scales::from_fn(indices.len(), |place| self.scales.get(indices[place]).clone())?;
        Ok(Self { norms, scales })
    }

    /// Those of all the `parts`, one after another.
    fn joined(parts: &[&Self]) -> Result<Self> {
        let mut norms = Vec::new();
        let mut scales = Vec::new();
        for part in parts {
            norms.try_extend(&part.norms)?;
            (0..part.norms.len()).try_for_each(|index| scales.try_push(part.scales.get(index)))?;
        }
        Ok(Self { norms, scales: Scales::from_fn(scales.len(), |index| scales[index].clone())? })
    }
}

impl Entries {
    fn selected(&self, indices: &[usize]) -> Result<Self> {
        let mut selected = Self::new(indices.len())?;
        for (done, &row) in indices.iter().enumerate() {
            progress::checkpoint("select", done, indices.len())?;
            for place in self.places(row) {
                if let Ok(col) = indices.binary_search(&self.col_at(place)) {
                    selected.push(col, self.values.get(place).clone())?;
                }
            }
            selected.end_row()?;
        }
        Ok(selected)
    }

    fn direct_sum(terms: &[&Self]) -> Result<Self> {
        let n = terms.iter().map(|term| term.dim()).sum();
        let mut sum = Self::new(n)?;
        for term in terms {
            let start = sum.dim();
            for row in 0..term.dim() {
                progress::checkpoint("join", start + row, n)?;
                for place in term.places(row) {
                    sum.push(start + term.col_at(place), term.values.get(place).clone())?;
                }
                sum.end_row()?;
            }
        }
        Ok(sum)
    }
}
