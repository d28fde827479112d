//! What a matrix keeps, and the one place that chooses it.
//!
//! The Compact Bruhat format promises a size and a cost, and three things meet them: the canonical generator, a
//! band that is fairly full, and a result of arithmetic that is proven to be nearly minimal. The last two are
//! kept as they are, because making them canonical costs more than most operations do.

use super::{Format, Structured};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::Part;
use crate::structured::band::{Band, Bandwidths};
use crate::structured::bruhat::{Check, Entry, Generator, Profile, SharedReader, compact_elements_per_row};
use crate::structured::hss::Hss;
use crate::structured::rrr::Rrr;
use crate::structured::sss::{Sss, block_size_for, uniform_cuts};

pub(super) enum Body<E> {
    Rrr(Rrr<E>),
    Hss(Hss<E>),
    Band(Band<E>),
    Blocks(Sss<E>),
}

impl<F: Field> Structured<F> {
    /// `generator` must be canonical.
    pub(crate) fn from_canonical(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self> {
        Self::packed(field, format, generator, None)
    }

    pub(crate) fn from_dense(
        field: &F,
        format: Format,
        n: usize,
        read: &SharedReader<'_, F::Elem>,
    ) -> Result<Self> {
        Self::from_dense_with(field, format, n, read, Check::Proven)
    }

    pub(crate) fn from_dense_with(
        field: &F,
        format: Format,
        n: usize,
        read: &SharedReader<'_, F::Elem>,
        check: Check,
    ) -> Result<Self> {
        Self::packed(field, format, Generator::from_dense_with(field, n, read, check)?, Some(read))
    }

    pub(crate) fn from_generator(field: &F, format: Format, generator: Generator<F::Elem>) -> Result<Self> {
        Self::from_canonical(field, format, generator.minimized(field)?)
    }

    /// Always recompresses.
    pub(crate) fn from_sss(field: &F, format: Format, sss: Sss<F::Elem>) -> Result<Self> {
        let generator = Generator::from_sss(field, &sss)?;
        drop(sss);
        Self::from_canonical(field, format, generator)
    }

    /// `read` gives blocks of the matrix that has a row for each diagonal, as for [`Band::from_diagonals`].
    pub(crate) fn from_diagonals(
        field: &F,
        format: Format,
        n: usize,
        widths: Bandwidths,
        read: &SharedReader<'_, F::Elem>,
    ) -> Result<Self> {
        Self::from_band(field, format, Band::from_diagonals(n, widths, read)?)
    }

    /// Repeated entries add up.
    pub(crate) fn from_entries(
        field: &F,
        format: Format,
        n: usize,
        entries: Vec<Entry<F::Elem>>,
    ) -> Result<Self> {
        match Self::if_banded(field, format, n, widths_around(&entries), triplets(&entries))? {
            Some(matrix) => Ok(matrix),
            None => Self::from_generator(field, format, Generator::from_sparse(field, n, entries)?),
        }
    }

    /// [`Self::from_entries`] for entries in three arrays, which `widths` hold. A band needs no list made of them.
    pub(crate) fn from_arrays(
        field: &F,
        format: Format,
        n: usize,
        widths: Bandwidths,
        [rows, cols]: [&[usize]; 2],
        values: Vec<F::Elem>,
    ) -> Result<Self> {
        let entries = rows.iter().zip(cols).zip(&values).map(|((&row, &col), value)| (row, col, value));
        match Self::if_banded(field, format, n, widths, entries)? {
            Some(matrix) => Ok(matrix),
            None => {
                let entries = Entry::list(rows, cols, values)?;
                Self::from_generator(field, format, Generator::from_sparse(field, n, entries)?)
            }
        }
    }

    /// The matrix as a band, or `None` if its format or its entries do not suit one.
    fn if_banded<'a>(
        field: &F,
        format: Format,
        n: usize,
        widths: Bandwidths,
        entries: impl ExactSizeIterator<Item = (usize, usize, &'a F::Elem)> + Clone,
    ) -> Result<Option<Self>> {
        if !Self::may_defer_compression(format) {
            return Ok(None);
        }
        let band = Band::from_entries(field, n, widths, entries)?;
        Ok(band.map(|band| Self::new(field, format, Body::Band(band))))
    }

    /// [`Self::from_entries`] for a matrix that is only to be eliminated, and whose band the caller has found
    /// narrow enough. It may be larger than its format promises.
    pub(crate) fn from_entries_as_band(field: &F, n: usize, entries: Vec<Entry<F::Elem>>) -> Result<Self> {
        let band = Band::from_entries_within(field, n, widths_around(&entries), triplets(&entries))?;
        Ok(Self::new(field, Format::CompactBruhat, Body::Band(band)))
    }

    pub(crate) fn from_band(field: &F, format: Format, band: Band<F::Elem>) -> Result<Self> {
        if Self::may_defer_compression(format) && band.is_full_enough()? {
            return Ok(Self::new(field, format, Body::Band(band)));
        }
        let generator = Generator::from_band(field, band.widths().above, band.diagonals())?;
        drop(band);
        Self::from_generator(field, format, generator)
    }

    /// A result of arithmetic, in the format of `self`. It is recompressed only if it is too large for its order.
    pub(super) fn with_result(&self, mut result: Sss<F::Elem>) -> Result<Self> {
        let field = &self.field;
        if Self::may_defer_compression(self.format)
            && let Some(order) = result.order_if_nearly_minimal(field)?
        {
            let fits =
                |result: &Sss<F::Elem>| result.elements() <= compact_elements_per_row(order) * result.dim();
            if !fits(&result) {
                result.straighten(field)?;
            }
            if fits(&result) {
                return Ok(Self::new(field, self.format, Body::Blocks(result)));
            }
        }
        Self::from_sss(field, self.format, result)
    }

    /// Only Compact Bruhat may keep a band or a result as it is. A caller who chooses another wants its layout.
    fn may_defer_compression(format: Format) -> bool {
        format == Format::CompactBruhat
    }

    /// Lays out a canonical `generator` in `format`. RRR reads its leaves from `entries`, if they are at hand.
    fn packed(
        field: &F,
        format: Format,
        generator: Generator<F::Elem>,
        entries: Option<&SharedReader<'_, F::Elem>>,
    ) -> Result<Self> {
        let profiles = profiles_of(&generator)?;
        let body = match format {
            Format::Rrr => Body::Rrr(Rrr::from_generator(field, &generator, entries)?),
            Format::Hss => Body::Hss(Hss::from_generator(field, &generator)?),
            Format::CompactBruhat => Body::Blocks(generator.compact(field)?),
            Format::Sss => {
                let order = profiles[0].order.max(profiles[1].order);
                let cuts = uniform_cuts(generator.dim(), block_size_for(order))?;
                let blocks = generator.in_blocks(field, &cuts)?;
                Body::Blocks(blocks.with_dense_transitions(field)?)
            }
        };
        Ok(Self { profiles: profiles.into(), ..Self::new(field, format, body) })
    }
}

fn triplets<E>(entries: &[Entry<E>]) -> impl ExactSizeIterator<Item = (usize, usize, &E)> + Clone {
    entries.iter().map(|entry| (entry.row as usize, entry.col as usize, &entry.value))
}

fn widths_around<E>(entries: &[Entry<E>]) -> Bandwidths {
    Bandwidths::around(triplets(entries).map(|(row, col, _)| (row, col)))
}

pub(super) fn profiles_of<E: Element>(generator: &Generator<E>) -> Result<[Profile; 2]> {
    let of = |part| Profile::new(generator.dim(), generator.triangle(part).pivots());
    Ok([of(Part::Lower)?, of(Part::Upper)?])
}
