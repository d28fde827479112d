//! Sums and products. Matrices that keep all their entries are combined directly, and the others modulo primes.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::bounds::Bounds;
use super::entries::Entries;
use super::skeleton::Skeleton;
use super::values::Values;
use super::{ExactMatrix, KeptEntries};
use crate::Result;
use crate::arithmetic::field::{Element, Rational, Rationals};
use crate::arithmetic::multimodular::PrimeField;
use crate::dense::lowrank::LowRank;
use crate::dense::{Op, Part};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, sort};
use crate::structured::bruhat::Generator;
use crate::structured::matrix::Structured;

type Image = Structured<PrimeField>;

impl ExactMatrix {
    pub(crate) fn scaled(&self, factor: &Rational) -> Result<Self> {
        if factor.is_zero() {
            return Self::from_entries(self.format, self.dim(), Vec::new());
        }
        let body = self.body.mapped(|_, value| value.times(factor))?;
        self.changed_to(body, &|bounds| bounds.scaled(factor))
    }

    pub(crate) fn plus_diagonal(&self, terms: &[Rational]) -> Result<Self> {
        let mut diagonal = Entries::new(self.dim())?;
        for (index, term) in terms.iter().enumerate() {
            diagonal.push(index, term.clone())?;
            diagonal.end_row()?;
        }
        let body = match &self.body {
            KeptEntries::Entries(entries) => KeptEntries::Entries(entries.plus(&diagonal)?),
            KeptEntries::Skeleton(skeleton) => KeptEntries::Skeleton(skeleton.plus_diagonal(terms)?),
        };
        self.changed_to(body, &|bounds| Bounds::of_sum(bounds, &Bounds::of_entries(&diagonal)?))
    }

    /// The matrix with this `body`, whose bounds `estimate` gives from ours.
    fn changed_to(&self, body: KeptEntries, estimate: &dyn Fn(&Bounds) -> Result<Bounds>) -> Result<Self> {
        if self.is_only_entries() {
            return Ok(Self::new(self.format, body, None));
        }
        Self::from_recovered(self.format, body, estimate(self.bounds()?)?)
    }

    /// Whether nothing is known of the matrix that its entries do not tell.
    fn is_only_entries(&self) -> bool {
        self.entries().is_some() && self.bounds.get().is_none_or(|bounds| bounds.minors.is_none())
    }

    pub(crate) fn plus(&self, other: &Self) -> Result<Self> {
        let estimate = || Bounds::of_sum(self.bounds()?, other.bounds()?);
        match (self.entries(), other.entries()) {
            (Some(ours), Some(theirs)) => self.combined_directly(other, ours.plus(theirs)?, &estimate),
            _ => self.combined_modulo_primes(other, estimate()?, Image::plus),
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Result<Self> {
        self.plus(&other.scaled(&Rational::ONE.negated())?)
    }

    pub(crate) fn plus_low_rank(&self, term: &LowRank<Rational>) -> Result<Self> {
        let term = Generator::from_factors(&Rationals, term.left(), term.right())?;
        self.plus(&Self::from_generator(self.format, term)?)
    }

    pub(crate) fn times(&self, other: &Self) -> Result<Self> {
        let estimate = || {
            let transposed = other.entries().map(|entries| entries.copied(Op::Trans)).transpose()?;
            Bounds::of_product((self.bounds()?, self.entries()), (other.bounds()?, transposed.as_ref()))
        };
        match (self.entries(), other.entries()) {
            (Some(ours), Some(theirs)) if ours.multiplies_cheaply(theirs) => {
                self.combined_directly(other, ours.times(theirs)?, &estimate)
            }
            _ => self.combined_modulo_primes(other, estimate()?, Image::times),
        }
    }

    /// `self factor`, or with `Op::Trans`, `factor self`.
    pub(crate) fn times_low_rank(&self, op: Op, factor: &LowRank<Rational>) -> Result<LowRank<Rational>> {
        factor.transformed(&Rationals, op, |x, y| self.apply(op, x, y))
    }

    /// The result that has these `entries`, with what `estimate` knows of its minors.
    fn combined_directly(
        &self,
        other: &Self,
        entries: Entries,
        estimate: &dyn Fn() -> Result<Bounds>,
    ) -> Result<Self> {
        let mut result = Self::compressed(self.format, entries)?;
        if !self.is_only_entries() || !other.is_only_entries() {
            let bounds = result.bounds()?.copied(Op::NoTrans)?;
            result.bounds = bounds.with_minors(estimate()?.minors)?.into();
        }
        Ok(result)
    }

    /// For an `operation` whose orders are at most the sums of the operands'.
    fn combined_modulo_primes(
        &self,
        other: &Self,
        bounds: Bounds,
        operation: fn(&Image, &Image) -> Result<Image>,
    ) -> Result<Self> {
        let most = |part| -> Result<usize> { Ok(self.most_order(part)? + other.most_order(part)?) };
        Self::from_images(self.format, bounds, [most(Part::Lower)?, most(Part::Upper)?], &|field| {
            let Some(ours) = self.image(field)? else { return Ok(None) };
            if std::ptr::eq(self, other) {
                return operation(&ours, &ours)?.generator().map(Some);
            }
            let Some(theirs) = other.image(field)? else { return Ok(None) };
            operation(&ours, &theirs)?.generator().map(Some)
        })
    }

    /// An upper bound on an order that needs no elimination.
    pub(super) fn most_order(&self, part: Part) -> Result<usize> {
        match &self.body {
            KeptEntries::Entries(entries) => Ok(entries.bandwidth(part)),
            KeptEntries::Skeleton(skeleton) => skeleton.shape.order(part),
        }
    }
}

impl Skeleton {
    fn plus_diagonal(&self, terms: &[Rational]) -> Result<Self> {
        let sums = self.values.iter().enumerate().map(|(index, value)| match terms.get(index) {
            Some(term) => value.plus(term),
            None => value.clone(),
        });
        self.with_values(Values::collect(sums)?)
    }
}

impl Entries {
    fn plus(&self, other: &Self) -> Result<Self> {
        let mut sum = Self::new(self.width)?;
        for row in 0..self.dim() {
            progress::checkpoint("add", row, self.dim())?;
            let mut theirs = other.places(row).peekable();
            for place in self.places(row) {
                let col = self.col_at(place);
                while let Some(earlier) = theirs.next_if(|&theirs| other.col_at(theirs) < col) {
                    sum.push(other.col_at(earlier), other.values.get(earlier).clone())?;
                }
                let value = match theirs.next_if(|&theirs| other.col_at(theirs) == col) {
                    Some(same) => self.values.get(place).plus(&other.values.get(same)),
                    None => self.values.get(place).clone(),
                };
                sum.push(col, value)?;
            }
            for later in theirs {
                sum.push(other.col_at(later), other.values.get(later).clone())?;
            }
            sum.end_row()?;
        }
        Ok(sum)
    }

    /// Whether the product by rows takes O(n s^2) steps, as it does unless a full column meets a full row.
    fn multiplies_cheaply(&self, other: &Self) -> bool {
        let steps: usize = self.pattern.items().iter().map(|&k| other.places(k as usize).len()).sum();
        let width = (self.count() + other.count()) / self.dim().max(1) + 8;
        steps / self.dim().max(1) <= width * width
    }

    fn times(&self, other: &Self) -> Result<Self> {
        if let (Values::Small(ours), Values::Small(theirs)) = (&self.values, &other.values) {
            let bits =
                |values: &[i64]| values.iter().fold(0, |all, value| all | value.unsigned_abs()).bit_len();
            if bits(ours) + bits(theirs) + self.dim().bit_len() < 64 {
                return self.product_by_rows(
                    other,
                    |sum: &mut i64, a, b| *sum += ours[a] * theirs[b],
                    |product, (_, col), sum| product.push_small(col, sum),
                );
            }
        }
        // The denominators of our rows and of their columns are taken out.
        let (ours, row_scales) = self.cleared(|(row, _)| row)?;
        let (theirs, col_scales) = other.cleared(|(_, col)| col)?;
        self.product_by_rows(
            other,
            |sum: &mut IBig, a, b| *sum += &ours[a] * &theirs[b],
            |product, (row, col), sum| {
                product.push(col, Rational::new(sum, &row_scales[row] * &col_scales[col]))
            },
        )
    }

    /// The values as integers, and the denominator that was taken out of each line.
    fn cleared(&self, line_of: fn((usize, usize)) -> usize) -> Result<(Vec<IBig>, Vec<UBig>)> {
        let mut scales = memory::filled(self.dim(), UBig::ONE)?;
        for (line, value) in self.positions().map(line_of).zip(self.values.iter()) {
            progress::heartbeat()?;
            scales[line] = value.widen(std::mem::take(&mut scales[line]));
        }
        let values = self.positions().map(line_of).zip(self.values.iter());
        Ok((memory::collect(values.map(|(line, value)| value.cleared_by(&scales[line])))?, scales))
    }

    /// Gustavson's product. `add` is given the places of two factors, and `keep` each finished sum.
    fn product_by_rows<S: Clone + Default>(
        &self,
        other: &Self,
        add: impl Fn(&mut S, usize, usize),
        keep: impl Fn(&mut Self, (usize, usize), S) -> Result<()>,
    ) -> Result<Self> {
        let n = self.dim();
        let mut product = Self::new(self.width)?;
        let mut sums = memory::filled(n, S::default())?;
        let mut cols = Vec::new();
        for row in 0..n {
            progress::checkpoint("multiply", row, n)?;
            for a in self.places(row) {
                let places = other.places(self.col_at(a));
                for (b, &col) in places.clone().zip(&other.pattern.items()[places]) {
                    add(&mut sums[col as usize], a, b);
                }
            }
            other.list_cols_of(self.cols_of(row), &mut cols)?;
            for &col in &cols {
                keep(&mut product, (row, col as usize), std::mem::take(&mut sums[col as usize]))?;
            }
            product.end_row()?;
        }
        Ok(product)
    }

    /// Sets `cols` to increasing columns, among them all those in which one of `rows` has an entry.
    fn list_cols_of(&self, rows: &[u32], cols: &mut Vec<u32>) -> Result<()> {
        let lists = || rows.iter().map(|&row| self.cols_of(row as usize));
        let first = lists().filter_map(|list| list.first().copied()).min().unwrap_or(0);
        let end = lists().filter_map(|list| list.last().map(|last| last + 1)).max().unwrap_or(0);
        cols.clear();
        if (end - first) as usize <= lists().map(<[u32]>::len).sum() {
            return (first..end).try_for_each(|col| cols.try_push(col));
        }
        lists().try_for_each(|list| cols.try_extend(list))?;
        sort::ascending(cols)?;
        cols.dedup();
        Ok(())
    }
}
