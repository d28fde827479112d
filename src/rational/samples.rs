//! What is read from the images of a matrix: their pivots, and the entries that the matrix will keep.

use std::ops::Range;

use super::KeptEntries;
use super::bounds::Bounds;
use super::entries::Entries;
use super::scales::Scales;
use super::shape::Shape;
use super::skeleton::{Skeleton, skeleton_values};
use super::values::Values;
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::multimodular::PrimeField;
use crate::dense::Part;
use crate::runtime::memory::{self, TryGrow};
use crate::structured::bruhat::{Generator, envelope};

/// Which entries are read from an image.
pub(super) enum Selection {
    Skeleton,
    /// For each row, all the columns that an interval reaches.
    Envelope(Vec<Range<usize>>),
}

impl Selection {
    pub(super) fn envelope(shape: &Shape) -> Result<Vec<Range<usize>>> {
        let left = envelope(shape.n, Part::Lower, shape.pivots(Part::Lower))?;
        let right = envelope(shape.n, Part::Upper, shape.pivots(Part::Upper))?;
        memory::collect(left.into_iter().zip(right).map(|(first, last)| first..last + 1))
    }

    /// The envelope if a matrix would rather keep that, or if it has at most `affordable` entries.
    fn new(shape: &Shape, affordable: usize) -> Result<Self> {
        let spans = Self::envelope(shape)?;
        let count = spans.iter().map(Range::len).sum();
        let is_small = count <= affordable || KeptEntries::prefers_entries(shape.n, count, shape.len());
        Ok(if is_small { Self::Envelope(spans) } else { Self::Skeleton })
    }

    pub(super) fn for_each_position(&self, shape: &Shape, mut visit: impl FnMut(usize, (usize, usize))) {
        let mut numbered = |(index, position)| visit(index, position);
        match self {
            Self::Skeleton => shape.positions().enumerate().for_each(&mut numbered),
            Self::Envelope(spans) => {
                let rows = spans.iter().enumerate();
                rows.flat_map(|(row, span)| span.clone().map(move |col| (row, col)))
                    .enumerate()
                    .for_each(numbered)
            }
        }
    }

    fn read(&self, field: &PrimeField, image: &Generator<u64>) -> Result<Vec<u64>> {
        let Self::Envelope(spans) = self else { return skeleton_values(field, image) };
        let mut starts = memory::with_capacity(spans.len())?;
        let mut count = 0;
        for span in spans {
            starts.try_push(count)?;
            count += span.len();
        }
        let mut residues = memory::filled(count, 0)?;
        image.for_each_nonzero(field, |(row, col), &residue| {
            residues[starts[row] + col - spans[row].start] = residue;
            Ok(())
        })?;
        Ok(residues)
    }

    /// The body that has `values` at the selected positions.
    pub(super) fn body(&self, shape: Shape, values: Values) -> Result<KeptEntries> {
        let Self::Envelope(spans) = self else {
            return Ok(KeptEntries::Skeleton(Skeleton { shape, values }));
        };
        let mut entries = Entries::new(shape.n)?;
        let mut values = values.iter();
        for span in spans {
            for (col, value) in span.clone().zip(&mut values) {
                entries.push(col, value.clone())?;
            }
            entries.end_row()?;
        }
        Ok(KeptEntries::Entries(entries))
    }
}

/// What is kept of one image.
pub(super) struct Sample {
    pub(super) shape: Shape,
    /// The selected entries, unless there are enough of those already.
    pub(super) residues: Option<Vec<u64>>,
}

/// The images that have the largest ranks so far.
pub(super) struct Samples {
    pub(super) shape: Shape,
    /// How many they are.
    pub(super) count: usize,
    /// The primes of those that were read, and the selected entries modulo each.
    pub(super) primes: Vec<u64>,
    pub(super) residues: Vec<Vec<u64>>,
    /// An envelope of up to this many entries is read whole.
    pub(super) affordable: usize,
}

impl Samples {
    pub(super) fn new(n: usize) -> Self {
        let shape = Shape { n, pivots: Default::default() };
        Self { shape, count: 0, primes: Vec::new(), residues: Vec::new(), affordable: 0 }
    }

    pub(super) fn selection(&self) -> Result<Selection> {
        Selection::new(&self.shape, self.affordable)
    }

    /// Reads an image, with each entry multiplied by its scale in `bounds`.
    pub(super) fn read(
        &self,
        field: &PrimeField,
        image: &Generator<u64>,
        bounds: Option<&Bounds>,
    ) -> Result<Sample> {
        let shape = Shape::of(image)?;
        let selection = Selection::new(&shape, self.affordable)?;
        let mut residues = selection.read(field, image)?;
        if let Some(bounds) = bounds.filter(|bounds| !bounds.is_integral()) {
            let reduced = |scales: &Scales| {
                memory::collect((0..shape.n).map(|index| field.integer(scales.get(index).as_ibig())))
            };
            let row_scales = reduced(&bounds.rows.scales)?;
            let col_scales = reduced(&bounds.cols.scales)?;
            selection.for_each_position(&shape, |index, (row, col)| {
                let scale = field.mul(&row_scales[row], &col_scales[col]);
                residues[index] = field.mul(&residues[index], &scale);
            });
        }
        Ok(Sample { shape, residues: Some(residues) })
    }

    /// Returns whether the sample is the first with its pivots.
    pub(super) fn add(&mut self, p: u64, sample: Sample) -> Result<bool> {
        let is_first = self.count == 0 || rank_sum(&sample.shape) > rank_sum(&self.shape);
        if is_first {
            *self = Self { shape: sample.shape, affordable: self.affordable, ..Self::new(0) };
        } else if sample.shape != self.shape {
            return Ok(false);
        }
        self.count += 1;
        if let Some(residues) = sample.residues {
            self.primes.try_push(p)?;
            self.residues.try_push(residues)?;
        }
        Ok(is_first)
    }
}

/// The sum of the ranks of all the blocks that hold the corner of a triangle and lie in it. Of all the
/// images, only those with the pivots over Q have the largest.
fn rank_sum(shape: &Shape) -> u128 {
    shape.all_pivots().map(|pivot| (pivot.len() * (pivot.len() + 1) / 2) as u128).sum()
}
