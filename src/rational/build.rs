//! The ways in.

use std::ops::Range;

use super::bounds::{Bounds, Survey};
use super::entries::Entries;
use super::recovery::{self, ImageOf, Recovery};
use super::shape::Shape;
use super::skeleton::Skeleton;
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::multimodular::{PRIME_BITS, PrimeField};
use crate::arithmetic::strided::MatMut;
use crate::dense::view::View;
use crate::dense::{Mat, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::structured::bruhat::{Check, Entry, Generator, SharedReader, cut_ranks};
use crate::structured::matrix::Format;
use crate::structured::sss::{Block, Link, Sss, Transition};

/// The entries of a dense source that are read at once.
const PANEL_ENTRIES: usize = 1 << 14;
const MIN_PANEL_ROWS: usize = 8;

/// A dense source with up to this many nonzero entries, or this many a row, is read only once.
const MOST_COPIED: usize = 1 << 22;
const MOST_COPIED_PER_ROW: usize = 64;

/// A generator whose denominators have a larger common multiple has most likely swollen in an elimination.
/// They then cancel in its entries, which no bound can foresee, and so it is compressed on fractions.
const MOST_SCALE_BITS: usize = 256;

/// Is given the rows and columns of a block, and shows a view of it to its last argument.
pub(crate) type ViewSource<'a> =
    dyn FnMut(Range<usize>, Range<usize>, &mut dyn FnMut(View<'_>) -> Result<()>) -> Result<()> + 'a;

/// Is given the rows of a panel, and shows a view that holds them to its last argument, with where they start.
type PanelSource<'a> =
    dyn FnMut(Range<usize>, &mut dyn FnMut(View<'_>, usize) -> Result<()>) -> Result<()> + 'a;

/// What one pass over a dense source gives.
enum Scanned {
    Entries(Entries),
    /// The entries were too many to keep.
    Bounds(Bounds),
}

impl ExactMatrix {
    /// `entries` may come in any order, and repeated ones add up.
    pub(crate) fn from_entries(format: Format, n: usize, entries: Vec<Entry<Rational>>) -> Result<Self> {
        Self::compressed(format, Entries::from_square_list(n, entries)?)
    }

    /// Keeps the entries, or their skeleton if that is much smaller.
    pub(super) fn compressed(format: Format, entries: Entries) -> Result<Self> {
        Self::compressed_by(format, entries, None)
    }

    /// `image` may give the images of the entries faster than they do themselves.
    fn compressed_by(format: Format, entries: Entries, image: Option<&ImageOf<'_>>) -> Result<Self> {
        let n = entries.dim();
        if KeptEntries::prefers_entries(n, entries.count(), entries.least_skeleton_len()) {
            return Ok(Self::new(format, KeptEntries::Entries(entries), None));
        }
        let bounds = Bounds::of_entries(&entries)?;
        let gains_little = |shape: &Shape| KeptEntries::prefers_entries(n, entries.count(), shape.len());
        let shape = recovery::proven_shape(&entries, &bounds, image, &gains_little)?;
        let body = match gains_little(&shape) {
            true => KeptEntries::Entries(entries),
            false => KeptEntries::Skeleton(Skeleton::of_entries(&entries, shape)?),
        };
        Ok(Self::new(format, body, Some(bounds)))
    }

    /// `bands` has the layout of LAPACK, with the diagonal in row `ku`.
    pub(crate) fn from_band(format: Format, ku: usize, bands: View<'_>) -> Result<Self> {
        let (rows, n) = bands.shape();
        let above = ku.min(n.saturating_sub(1));
        let below = (rows - 1 - ku).min(n.saturating_sub(1));
        // Row d of a copy holds diagonal d from the top, on the columns that it has.
        let cols_of = |d: usize| above.saturating_sub(d)..n - d.saturating_sub(above);
        let corner_of = |d: usize| (ku - above + d, cols_of(d).start);
        let span_of = |row: usize| row.saturating_sub(below)..n.min(row + above + 1);

        let mut entries = Entries::new(n)?;
        let mut small = Mat::zeros(below + above + 1, n)?;
        if (0..small.rows()).all(|d| bands.read_integers(corner_of(d), small.block_mut(d..=d, cols_of(d)))) {
            for row in 0..n {
                progress::checkpoint("compress", row, n)?;
                span_of(row).try_for_each(|col| entries.push_small(col, small[(above + row - col, col)]))?;
                entries.end_row()?;
            }
        } else {
            let mut large = Mat::zeros(below + above + 1, n)?;
            for d in 0..large.rows() {
                progress::checkpoint("compress", d, large.rows())?;
                bands.read_block(&Rationals, corner_of(d), large.block_mut(d..=d, cols_of(d)))?;
            }
            for row in 0..n {
                for col in span_of(row) {
                    entries.push(col, std::mem::take(&mut large[(above + row - col, col)]))?;
                }
                entries.end_row()?;
            }
        }
        drop(small);
        Self::compressed(format, entries)
    }

    /// For a square view.
    pub(crate) fn from_dense(format: Format, a: View<'_>) -> Result<Self> {
        Self::from_dense_with(format, a, Check::Proven)
    }

    /// `check` is that of each image that is read from `a` itself.
    pub(crate) fn from_dense_with(format: Format, a: View<'_>, check: Check) -> Result<Self> {
        Self::from_dense_copying(format, a, check, most_copied(a.shape().0))
    }

    /// With more than `most_copied` nonzero entries, `a` is read again for each prime.
    pub(super) fn from_dense_copying(
        format: Format,
        a: View<'_>,
        check: Check,
        most_copied: usize,
    ) -> Result<Self> {
        let n = a.shape().0;
        // There is at most one image for each prime.
        let check = check.repeated(PRIME_BITS);
        let sweep = |field: &PrimeField| {
            Generator::from_dense_with(field, n, &|corner, target| a.read_block(field, corner, target), check)
        };
        match scan(n, most_copied, &mut |rows, take| take(a, rows.start))? {
            Scanned::Entries(entries) if entries.is_dense() && a.holds_machine_numbers() => {
                Self::compressed_by(format, entries, Some(&|field| sweep(field).map(Some)))
            }
            Scanned::Entries(entries) => Self::compressed(format, entries),
            Scanned::Bounds(bounds) => {
                let image = |field: &PrimeField| bounds.admit(field).then(|| sweep(field)).transpose();
                let body = Recovery::new(&bounds, &|_| Ok(false))?.run(32 * n * n, &image)?.into_body()?;
                Self::from_recovered(format, body, bounds)
            }
        }
    }

    /// For a source that is held in memory already, so that a copy of its entries is no great cost.
    pub(crate) fn from_reader(format: Format, n: usize, read: &SharedReader<'_, Rational>) -> Result<Self> {
        let mut entries = Entries::new(n)?;
        let mut values = memory::filled(n, Rational::default())?;
        for row in 0..n {
            progress::checkpoint("read", row, n)?;
            read((row, 0), MatMut::column(&mut values).t())?;
            entries.push_row(&mut values)?;
        }
        Self::compressed(format, entries)
    }

    /// For a source that only the calling thread may read.
    pub(crate) fn from_source(format: Format, n: usize, source: &mut ViewSource<'_>) -> Result<Self> {
        Self::from_source_copying(format, n, source, most_copied(n))
    }

    /// With more than `most_copied` nonzero entries, `source` is read again for each prime.
    pub(super) fn from_source_copying(
        format: Format,
        n: usize,
        source: &mut ViewSource<'_>,
        most_copied: usize,
    ) -> Result<Self> {
        let scanned = scan(n, most_copied, &mut |rows, take| {
            source(rows.clone(), 0..n, &mut |block| take(block.named("a").placed_at((rows.start, 0)), 0))
        })?;
        let bounds = match scanned {
            Scanned::Entries(entries) => return Self::compressed(format, entries),
            Scanned::Bounds(bounds) => bounds,
        };
        let mut image = |field: &PrimeField| {
            let mut read = |(row, col), mut target: MatMut<'_, u64>| {
                let rows = row..row + target.rows();
                let cols = col..col + target.cols();
                source(rows, cols, &mut |block| {
                    block.named("a").placed_at((row, col)).read_block(field, (0, 0), target.view_mut())
                })
            };
            bounds.admit(field).then(|| Generator::from_reader(field, n, &mut read)).transpose()
        };
        let body = Recovery::new(&bounds, &|_| Ok(false))?.run_here(&mut image)?.into_body()?;
        Self::from_recovered(format, body, bounds)
    }

    /// `generator` need not be minimal.
    pub(crate) fn from_generator(format: Format, generator: Generator<Rational>) -> Result<Self> {
        let bounds = Bounds::of_generator(&generator)?;
        let scales = bounds.rows.scales.largest_product(1)?.times(bounds.cols.scales.largest_product(1)?);
        if scales.bits() > MOST_SCALE_BITS {
            return Self::from_canonical(format, &generator.minimized(&Rationals)?);
        }
        let width = |part| -> Result<usize> {
            Ok(cut_ranks(generator.dim(), generator.triangle(part).pivots())?.into_iter().max().unwrap_or(0))
        };
        Self::from_images(format, bounds, [width(Part::Lower)?, width(Part::Upper)?], &|field| {
            generator.map(|value| field.rational(value))?.map(|image| image.minimized(field)).transpose()
        })
    }

    /// `sss` need not be minimal.
    pub(crate) fn from_sss(format: Format, sss: Sss<Rational>) -> Result<Self> {
        let Some(bounds) = Bounds::of_sss(&sss, MOST_SCALE_BITS)?.filter(|bounds| !is_hopeless(bounds))
        else {
            return Self::from_canonical(format, &Generator::from_sss(&Rationals, &sss)?);
        };
        let width = |part| sss.blocks().iter().map(|block| block.link(part).states_in()).max().unwrap_or(0);
        Self::from_images(format, bounds, Part::BOTH.map(width), &|field| {
            sss_modulo(&sss, field)?.map(|image| Generator::from_sss(field, &image)).transpose()
        })
    }
}

/// Whether the bounds of an SSS generator have grown with each transition, as they do even for a rotation
/// or a recurrence whose entries stay small.
fn is_hopeless(bounds: &Bounds) -> bool {
    let smallest = bounds.rows.norms.iter().map(|norm| norm.bits()).min().unwrap_or(0);
    bounds.rows.largest_norm().bits() > 2 * smallest + MOST_SCALE_BITS
}

fn most_copied(n: usize) -> usize {
    MOST_COPIED.max(MOST_COPIED_PER_ROW * n)
}

/// Reads a dense source from the top. Its entries are copied until they are too many, and then only measured.
fn scan(n: usize, most_copied: usize, source: &mut PanelSource<'_>) -> Result<Scanned> {
    let height = (PANEL_ENTRIES / n.max(1)).max(MIN_PANEL_ROWS).min(n);
    let mut small = Mat::zeros(height, n)?;
    let mut scanner = Scanner::Copying(Entries::new(n)?);
    for first in (0..n).step_by(height.max(1)) {
        progress::checkpoint("read", first, n)?;
        let rows = first..n.min(first + height);
        source(rows.clone(), &mut |view, start| {
            if view.read_integers((start, 0), small.block_mut(..rows.len(), ..)) {
                return rows
                    .clone()
                    .try_for_each(|row| scanner.add_small(row, small.view().row(row - first)));
            }
            let mut large = memory::filled(n, Rational::default())?;
            for row in rows.clone() {
                progress::heartbeat()?;
                view.read_block(&Rationals, (start + row - first, 0), MatMut::column(&mut large).t())?;
                scanner.add(row, &mut large)?;
            }
            Ok(())
        })?;
        if let Scanner::Copying(entries) = &scanner
            && entries.count() > most_copied
        {
            let mut survey = Survey::new((n, n))?;
            survey.add_entries(entries)?;
            scanner = Scanner::Measuring(survey);
        }
    }
    match scanner {
        Scanner::Copying(entries) => Ok(Scanned::Entries(entries)),
        Scanner::Measuring(survey) => survey.finish().map(Scanned::Bounds),
    }
}

/// Takes the rows of a dense source in turn.
enum Scanner {
    Copying(Entries),
    Measuring(Survey),
}

impl Scanner {
    fn add_small(&mut self, row: usize, values: &[i64]) -> Result<()> {
        match self {
            Self::Copying(entries) => entries.push_small_row(values),
            Self::Measuring(survey) => {
                survey.add_small(row, values.iter().copied().enumerate());
                Ok(())
            }
        }
    }

    fn add(&mut self, row: usize, values: &mut [Rational]) -> Result<()> {
        match self {
            Self::Copying(entries) => entries.push_row(values),
            Self::Measuring(survey) => {
                values.iter().enumerate().try_for_each(|(col, value)| survey.add((row, col), value))
            }
        }
    }
}

/// `None` if the prime divides a denominator.
fn sss_modulo(sss: &Sss<Rational>, field: &PrimeField) -> Result<Option<Sss<u64>>> {
    let mut exists = true;
    let mut reduce = |panel: &Mat<Rational>| -> Result<Mat<u64>> {
        let mut image = Mat::zeros(panel.rows(), panel.cols())?;
        image.view_mut().zip_with(panel.view(), |residue, value| match field.rational(value) {
            Some(value) => *residue = value,
            None => exists = false,
        });
        Ok(image)
    };
    let mut blocks = memory::with_capacity(sss.blocks().len())?;
    for block in sss.blocks() {
        progress::heartbeat()?;
        let mut link = |part| -> Result<Link<u64>> {
            let link = block.link(part);
            let r = Transition::Dense(reduce(&link.dense_transition(&Rationals)?)?);
            Ok(Link { p: reduce(&link.p)?, q: reduce(&link.q)?, r })
        };
        let links = [link(Part::Lower)?, link(Part::Upper)?];
        blocks.try_push(Block { d: reduce(&block.d)?, links })?;
    }
    exists.then(|| Sss::new(blocks)).transpose()
}
