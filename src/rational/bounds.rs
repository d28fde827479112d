//! What is known for certain about the sizes and denominators of all the entries of a matrix, and of its
//! minors. This says how many primes prove a result.

use std::ops::Range;

use dashu_int::UBig;

use super::ExactMatrix;
use super::entries::Entries;
use super::scales::Scales;
use super::values::Values;
use crate::Result;
use crate::arithmetic::field::Rational;
use crate::arithmetic::multimodular::{self, Magnitude, PrimeField};
use crate::dense::Op;
use crate::runtime::memory::{self, Storage};
use crate::runtime::progress;

/// The rows of a matrix, or its columns.
pub(crate) struct Lines {
    /// A bound on the Euclidean norm of each.
    pub(crate) norms: Vec<Magnitude>,
    pub(crate) scales: Scales,
}

impl Lines {
    pub(super) fn zero(n: usize) -> Result<Self> {
        Ok(Self { norms: memory::filled(n, Magnitude::ZERO)?, scales: Scales::default() })
    }

    fn try_clone(&self) -> Result<Self> {
        Ok(Self { norms: memory::copied(&self.norms)?, scales: self.scales.try_clone()? })
    }

    /// The norm of a line times its scale.
    fn scaled_norm(&self, index: usize) -> Magnitude {
        self.norms[index].times(self.scales.magnitude(index))
    }

    pub(super) fn largest_norm(&self) -> Magnitude {
        self.norms.iter().copied().fold(Magnitude::ZERO, Magnitude::max)
    }

    /// Hadamard's bound by these lines on the minors of R A C of at most this size.
    fn hadamard(&self, across: &Self, size: usize) -> Result<Magnitude> {
        let mut norms = memory::collect((0..self.norms.len()).map(|index| self.scaled_norm(index)))?;
        Ok(Magnitude::largest_product(&mut norms, size).times(across.scales.largest_product(size)?))
    }
}

/// Every minor, of any size, times `denominator` is an integer of at most `magnitude`.
///
/// For an inverse and what is made from one, this is far better than Hadamard's bound, which counts the
/// denominator once for each row.
#[derive(Clone)]
pub(super) struct Minors {
    pub(super) denominator: UBig,
    pub(super) magnitude: Magnitude,
}

/// With R and C the diagonal matrices of the rows' and the columns' scales, R A C is an integer matrix.
/// The norms are those of A.
pub(crate) struct Bounds {
    pub(crate) rows: Lines,
    pub(crate) cols: Lines,
    /// Kept only where it says more than the lines do.
    pub(super) minors: Option<Minors>,
}

impl Bounds {
    pub(super) fn new(rows: Lines, cols: Lines) -> Self {
        Self { rows, cols, minors: None }
    }

    /// Adds what is known of the minors, if it is of use.
    pub(super) fn with_minors(mut self, minors: Option<Minors>) -> Result<Self> {
        if let Some(minors) = minors
            && minors.magnitude < self.hadamard(self.dim())?
        {
            self.minors = Some(minors);
        }
        Ok(self)
    }

    pub(super) fn of_entries(entries: &Entries) -> Result<Self> {
        let mut survey = Survey::new(entries.shape())?;
        survey.add_entries(entries)?;
        survey.finish()
    }

    pub(super) fn dim(&self) -> usize {
        self.rows.norms.len()
    }

    /// A copy of the bounds of `op(A)`.
    pub(super) fn copied(&self, op: Op) -> Result<Self> {
        let (rows, cols) = op.order(&self.rows, &self.cols);
        Ok(Self { rows: rows.try_clone()?, cols: cols.try_clone()?, minors: self.minors.clone() })
    }

    /// Whether the scales are all one.
    pub(crate) fn is_integral(&self) -> bool {
        self.rows.scales.are_ones() && self.cols.scales.are_ones()
    }

    /// Whether the prime divides no scale, and so no denominator.
    pub(super) fn admit(&self, field: &PrimeField) -> bool {
        let p = field.modulus().p();
        !self.rows.scales.has_multiple_of(p) && !self.cols.scales.has_multiple_of(p)
    }

    /// A bound on the sum of the absolute values in any row of `op(A)`.
    pub(super) fn largest_row_sum(&self, op: Op) -> Magnitude {
        let (rows, cols) = op.order(&self.rows, &self.cols);
        rows.largest_norm().times(Magnitude::of_float(cols.norms.len() as f64).sqrt())
    }

    /// The factor that makes an entry an integer.
    pub(super) fn scale_at(&self, (row, col): (usize, usize)) -> UBig {
        self.rows.scales.get(row) * self.cols.scales.get(col)
    }

    /// The bounds of R A C.
    pub(super) fn of_integral(&self) -> Result<Self> {
        let scaled = |lines: &Lines, across: &Lines| -> Result<Lines> {
            let largest = across.scales.largest_product(1)?;
            let norms = (0..lines.norms.len()).map(|index| lines.scaled_norm(index).times(largest));
            Ok(Lines { norms: memory::collect(norms)?, scales: Scales::default() })
        };
        Ok(Self::new(scaled(&self.rows, &self.cols)?, scaled(&self.cols, &self.rows)?))
    }

    /// A bound on the minors of R A C of at most this size.
    pub(crate) fn hadamard(&self, size: usize) -> Result<Magnitude> {
        let by_rows = self.rows.hadamard(&self.cols, size)?;
        let by_cols = self.cols.hadamard(&self.rows, size)?;
        Ok(by_rows.min(by_cols))
    }

    /// A bound on the numerators of the minors of A of at most this size. One that is zero modulo primes
    /// whose product is larger, is zero.
    pub(super) fn numerators(&self, size: usize) -> Result<Magnitude> {
        let hadamard = self.hadamard(size)?;
        Ok(self.minors.as_ref().map_or(hadamard, |minors| minors.magnitude.min(hadamard)))
    }

    /// The bounds of the block on the diagonal whose rows and columns are `span`.
    pub(super) fn principal(&self, span: Range<usize>) -> Result<Self> {
        self.selected(&memory::collect(span)?)
    }

    /// A factor that makes the determinant an integer, and a bound on that integer's bits.
    pub(super) fn determinant(&self) -> Result<(UBig, usize)> {
        let bits = multimodular::check_bits(self.numerators(self.dim())?.bits())?;
        Ok(match &self.minors {
            Some(minors) => (minors.denominator.clone(), bits),
            None => (self.rows.scales.product() * self.cols.scales.product(), bits),
        })
    }

    /// The better of the two accounts of all the minors.
    pub(super) fn all_minors(&self) -> Result<Minors> {
        if let Some(minors) = &self.minors {
            return Ok(minors.clone());
        }
        let n = self.dim();
        let by_rows = Magnitude::largest_product(&mut memory::copied(&self.rows.norms)?, n);
        let by_cols = Magnitude::largest_product(&mut memory::copied(&self.cols.norms)?, n);
        let scales = self.rows.scales.largest_product(n)?.times(self.cols.scales.largest_product(n)?);
        let magnitude = by_rows.min(by_cols).times(scales);
        multimodular::check_bits(magnitude.bits())?;
        Ok(Minors { denominator: self.rows.scales.product() * self.cols.scales.product(), magnitude })
    }

    pub(super) fn storage(&self) -> Storage {
        let of = |lines: &Lines| Storage::total([Storage::of(&lines.norms), lines.scales.storage()]);
        Storage::total([of(&self.rows), of(&self.cols)])
    }
}

impl ExactMatrix {
    /// A factor that makes every minor an integer, and a bound on the bits of those integers.
    pub(crate) fn minor_bound(&self) -> Result<(UBig, usize)> {
        let Minors { denominator, magnitude } = self.bounds()?.all_minors()?;
        // The empty minor is 1.
        let bits = magnitude.max(Magnitude::of_natural(&denominator)).bits();
        Ok((denominator, bits))
    }
}

/// Gathers the bounds of a matrix from each of its entries once.
pub(super) struct Survey {
    /// The norms of the big entries and fractions, and the least common multiples of their denominators.
    rows: Lines,
    cols: Lines,
    /// The sums of the squares of the machine integers.
    row_squares: Vec<f64>,
    col_squares: Vec<f64>,
}

impl Survey {
    pub(super) fn new((rows, cols): (usize, usize)) -> Result<Self> {
        Ok(Self {
            rows: Lines::zero(rows)?,
            cols: Lines::zero(cols)?,
            row_squares: memory::filled(rows, 0.0)?,
            col_squares: memory::filled(cols, 0.0)?,
        })
    }

    /// Takes some entries of one row, each with its column.
    #[inline]
    pub(super) fn add_small(&mut self, row: usize, entries: impl Iterator<Item = (usize, i64)>) {
        let mut sum = 0.0;
        for (col, value) in entries {
            let square = value as f64 * value as f64;
            sum += square;
            self.col_squares[col] += square;
        }
        self.row_squares[row] += sum;
    }

    pub(super) fn add(&mut self, (row, col): (usize, usize), value: &Rational) -> Result<()> {
        if let Ok(small) = i64::try_from(value.numerator())
            && value.is_integer()
        {
            self.add_small(row, [(col, small)].into_iter());
            return Ok(());
        }
        progress::heartbeat()?;
        let magnitude = Magnitude::of(value);
        for (lines, index) in [(&mut self.rows, row), (&mut self.cols, col)] {
            lines.norms[index] = lines.norms[index].hypot(magnitude);
            lines.scales.include(lines.norms.len(), index, value.denominator())?;
        }
        Ok(())
    }

    /// `entries` may hold only the first rows.
    pub(super) fn add_entries(&mut self, entries: &Entries) -> Result<()> {
        match &entries.values {
            Values::Small(values) => {
                for row in 0..entries.dim() {
                    let cols = entries.cols_of(row).iter().map(|&col| col as usize);
                    self.add_small(row, cols.zip(values[entries.places(row)].iter().copied()));
                }
            }
            Values::Large(values) => {
                for (position, value) in entries.positions().zip(values) {
                    self.add(position, value)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Bounds> {
        for (lines, squares) in [(&mut self.rows, &self.row_squares), (&mut self.cols, &self.col_squares)] {
            for (norm, &square) in lines.norms.iter_mut().zip(squares) {
                *norm = norm.hypot(Magnitude::of_float(square).sqrt());
            }
        }
        // The scales of either side clear every denominator, so only the smaller ones are kept.
        let n = self.row_squares.len().min(self.col_squares.len());
        if self.rows.scales.largest_product(n)? <= self.cols.scales.largest_product(n)? {
            self.cols.scales = Scales::default();
        } else {
            self.rows.scales = Scales::default();
        }
        Ok(Bounds::new(self.rows, self.cols))
    }
}
