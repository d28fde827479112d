//! A matrix as it is saved, and the way back from a bare skeleton.
//!
//! A skeleton determines its matrix, but bounds neither the sizes of the other entries nor their denominators,
//! and a file's word for those cannot be taken. There are two ways to prove them again.
//!
//! 1. Guess that the other entries are like those of the skeleton, and remainder them accordingly. That gives
//!    some matrix with known entries, and if it has the same skeleton, it is the same matrix.
//! 2. Where that fails, or the entries are too many, compute the canonical generator on fractions, and take
//!    the bounds that it gives. They are several times too large.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::UBig;

use super::bounds::{Bounds, Survey};
use super::entries::Entries;
use super::recovery::Recovery;
use super::samples::Selection;
use super::scales::{Scales, lcm};
use super::shape::Shape;
use super::skeleton::Skeleton;
use super::values::{self, Values};
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::multimodular::{Magnitude, Primes, primes_for};
use crate::dense::Mat;
use crate::dense::view::View;
use crate::runtime::memory::TryGrow;
use crate::runtime::progress;
use crate::structured::bruhat::{Entry, Generator};
use crate::structured::matrix::{Format, Structured};

/// How much larger than the skeleton's the other entries are guessed to be, at most.
const MARGIN_BITS: usize = 4;

/// A guess is made of up to this many entries for each operation on fractions that it saves.
const ENTRIES_PER_OPERATION: usize = 64;

/// The limits of a guess that is kept in memory: its entries, and the primes that each needs.
const MOST_GUESSED: usize = 1 << 20;
const MOST_PRIMES: usize = 8;
const MOST_PRIMES_IF_THIN: usize = 256;

/// The contents of a saved matrix. Equal matrices have the same.
pub(crate) enum Saved {
    /// The canonical generator, where its values are about as short as the entries.
    Generator(Generator<Rational>),
    /// The pivots, and a generator that holds the skeleton in place of l and u.
    Skeleton(Generator<Rational>),
}

impl ExactMatrix {
    pub(crate) fn saved(&self) -> Result<Saved> {
        let skeleton = self.skeleton()?;
        let length = |value: &Rational| value.numerator().bit_len() + value.denominator().bit_len();
        let longest = skeleton.values.iter().map(|value| length(&value)).max().unwrap_or(0);
        match skeleton.fractions(&|value| length(value) <= 2 * longest + 64)? {
            Some(generator) => Ok(Saved::Generator(generator)),
            None => skeleton.shape.filled_with(&skeleton.values.to_rationals()?).map(Saved::Skeleton),
        }
    }

    /// `generator` must be canonical.
    pub(crate) fn from_canonical(format: Format, generator: &Generator<Rational>) -> Result<Self> {
        if let Some(matrix) = expanded_if_thin(format, generator)? {
            return Ok(matrix);
        }
        let skeleton = Skeleton::of_canonical(generator)?;
        match guessed(format, &skeleton, MOST_GUESSED)? {
            Some(matrix) => Ok(matrix),
            None => {
                Ok(Self::new(format, KeptEntries::Skeleton(skeleton), Some(Bounds::of_generator(generator)?)))
            }
        }
    }

    /// For the contents of [`Saved::Skeleton`], whose pivots must lie in their triangles. `None` if they
    /// are not the skeleton of any matrix.
    pub(crate) fn from_saved_skeleton(format: Format, lines: &Generator<Rational>) -> Result<Option<Self>> {
        let shape = Shape::of(lines)?;
        if !shape.pivots.iter().all(|pivots| pivots.is_sorted_by(|a, b| a.row < b.row)) {
            return Ok(None);
        }
        let intervals = lines.triangles.iter().flat_map(|triangle| triangle.intervals());
        let values =
            lines.diagonal.iter().chain(intervals.flat_map(|(_, column, row)| column.iter().chain(row)));
        Self::from_skeleton(format, Skeleton { shape, values: Values::collect(values.cloned())? })
    }

    /// `None` if it is not the skeleton of any matrix.
    pub(super) fn from_skeleton(format: Format, skeleton: Skeleton) -> Result<Option<Self>> {
        if let Some(matrix) = guessed(format, &skeleton, MOST_GUESSED)? {
            return Ok(Some(matrix));
        }
        let Some(generator) = skeleton.fractions(&|_| true)? else { return Ok(None) };
        if !generator.is_canonical(&Rational::ONE)? {
            return Ok(None);
        }
        if let Some(matrix) = expanded_if_thin(format, &generator)? {
            return Ok(Some(matrix));
        }
        Ok(Some(Self::new(format, KeptEntries::Skeleton(skeleton), Some(Bounds::of_generator(&generator)?))))
    }
}

fn envelope_len(shape: &Shape) -> Result<usize> {
    Ok(Selection::envelope(shape)?.iter().map(Range::len).sum())
}

/// The matrix of a canonical generator, if it will keep all its entries, as a band does.
fn expanded_if_thin(format: Format, generator: &Generator<Rational>) -> Result<Option<ExactMatrix>> {
    let shape = Shape::of(generator)?;
    if !KeptEntries::prefers_entries(shape.n, envelope_len(&shape)?, shape.len()) {
        return Ok(None);
    }
    let mut list = Vec::new();
    generator.for_each_nonzero(&Rationals, |(row, col), value| {
        list.try_push(Entry { row: row as u32, col: col as u32, value: value.clone() })
    })?;
    Ok(Some(ExactMatrix::new(format, KeptEntries::Entries(Entries::from_square_list(shape.n, list)?), None)))
}

/// The matrix of a skeleton by the first way, if that is worth a try and succeeds. A guess of more than
/// `most_kept` entries is not kept in memory.
pub(super) fn guessed(format: Format, skeleton: &Skeleton, most_kept: usize) -> Result<Option<ExactMatrix>> {
    let shape = &skeleton.shape;
    let bounds = likely_bounds(skeleton)?;
    let primes = primes_for(bounds.hadamard(1)?.bits() + 1);
    let count = envelope_len(shape)?;
    let operations = shape.len().saturating_mul(shape.larger_order()?);
    let is_affordable = count / ENTRIES_PER_OPERATION <= operations && primes <= MOST_PRIMES;
    let is_thin = KeptEntries::prefers_entries(shape.n, count, shape.len());
    let is_kept = (is_thin && primes <= MOST_PRIMES_IF_THIN) || (is_affordable && count <= most_kept);
    let is_streamed = is_affordable && primes == 1 && bounds.is_integral();
    if !is_kept && !is_streamed {
        return Ok(None);
    }
    // A skeleton that is sound modulo one prime has an image modulo nearly all.
    let field = Primes::default().next_field();
    let Some(image) = skeleton.generator_in(&field)? else { return Ok(None) };
    if !image.is_canonical(&1)? {
        return Ok(None);
    }
    let candidate = if is_kept {
        let recovery = Recovery::new(&bounds, &|_| Ok(true))?.affording(count);
        match recovery.run(0, &|field| skeleton.generator_in(field))?.into_body()? {
            KeptEntries::Entries(entries) => ExactMatrix::compressed(format, entries)?,
            KeptEntries::Skeleton(_) => unreachable!("the envelope is read whole"),
        }
    } else {
        let image = Structured::from_canonical(&field, Format::CompactBruhat, image)?;
        ExactMatrix::from_source(format, shape.n, &mut |rows, cols, take| {
            let residues = progress::nested(|| image.block(rows, cols))?;
            let mut integers = Mat::<i64>::zeros(residues.rows(), residues.cols())?;
            field.export(residues.view(), integers.view_mut(), true);
            take(View::of(integers.view()))
        })?
    };
    let is_right = *candidate.skeleton()? == *skeleton;
    Ok(is_right.then_some(candidate))
}

/// Bounds that hold if the other entries are like those of the skeleton.
fn likely_bounds(skeleton: &Skeleton) -> Result<Bounds> {
    let n = skeleton.shape.n;
    let mut survey = Survey::new((n, n))?;
    for (position, value) in skeleton.shape.positions().zip(skeleton.values.iter()) {
        survey.add(position, &value)?;
    }
    let mut bounds = survey.finish()?;
    for lines in [&mut bounds.rows, &mut bounds.cols] {
        let norm = lines.largest_norm().times(Magnitude::power_of_two(MARGIN_BITS));
        lines.norms.fill(norm);
        // A denominator that all lines share may cancel in the few entries that the skeleton has of some.
        if let Some(shared) = small_common_multiple(&lines.scales, n)? {
            lines.scales = Scales::from_fn(n, |_| shared.clone())?;
        }
    }
    Ok(bounds)
}

/// The least common multiple of `n` scales, unless it is much larger than the largest.
fn small_common_multiple(scales: &Scales, n: usize) -> Result<Option<UBig>> {
    let most_bits = scales.largest_product(1)?.bits() + 64;
    let mut multiple = UBig::ONE;
    for index in 0..n {
        values::checkpoint(index)?;
        multiple = lcm(&multiple, scales.get(index));
        if multiple.bit_len() > most_bits {
            return Ok(None);
        }
    }
    Ok(Some(multiple))
}
