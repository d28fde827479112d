//! Bounds on a matrix whose entries are not at hand: a result of arithmetic, or the matrix of a generator.

use dashu_base::BitTest;
use dashu_int::UBig;

use super::bounds::{Bounds, Lines, Minors};
use super::entries::Entries;
use super::scales::{Scales, lcm};
use crate::Result;
use crate::arithmetic::field::{Element, Rational};
use crate::arithmetic::multimodular::Magnitude;
use crate::arithmetic::strided::MatRef;
use crate::dense::{Op, Part};
use crate::runtime::limits::MAX_INTEGER_BITS;
use crate::runtime::{memory, progress};
use crate::structured::bruhat::Generator;
use crate::structured::sss::{Sss, Transition};

impl Bounds {
    pub(super) fn of_sum(a: &Self, b: &Self) -> Result<Self> {
        let n = a.dim();
        let added = |a: &Lines, b: &Lines| -> Result<Lines> {
            let norms = memory::collect(a.norms.iter().zip(&b.norms).map(|(a, b)| a.plus(*b)))?;
            let scales = Scales::from_fn(n, |index| lcm(a.scales.get(index), b.scales.get(index)))?;
            Ok(Lines { norms, scales })
        };
        let sum = Self::new(added(&a.rows, &b.rows)?, added(&a.cols, &b.cols)?);
        // By Laplace's expansion, a minor is a sum of at most 4^n products of two minors.
        sum.with_minors(combined_minors(a, b, 2 * n)?)
    }

    /// `a_entries` are those of A, and `b_transposed` those of the transpose of B, where they are at hand.
    pub(super) fn of_product(
        (a, a_entries): (&Self, Option<&Entries>),
        (b, b_transposed): (&Self, Option<&Entries>),
    ) -> Result<Self> {
        let n = a.dim();
        let stretched = |lines: &Lines, other: &Self| -> Result<Lines> {
            let factor = other.frobenius();
            let norms = memory::collect(lines.norms.iter().map(|norm| norm.times(factor)))?;
            Ok(Lines { norms, scales: lines.scales.try_clone()? })
        };
        let mut rows = stretched(&a.rows, b)?;
        let mut cols = stretched(&b.cols, a)?;

        // Term k of each entry also has these scales in its denominator.
        let inner = Scales::from_fn(n, |k| a.cols.scales.get(k) * b.rows.scales.get(k))?;
        let met_in = |entries: &Entries, line: usize| {
            entries.cols_of(line).iter().fold(UBig::ONE, |multiple, &k| lcm(&multiple, inner.get(k as usize)))
        };
        match (a_entries, b_transposed) {
            _ if inner.are_ones() => {}
            (Some(entries), _) => {
                rows.scales = Scales::from_fn(n, |i| rows.scales.get(i) * met_in(entries, i))?
            }
            (_, Some(entries)) => {
                cols.scales = Scales::from_fn(n, |j| cols.scales.get(j) * met_in(entries, j))?
            }
            _ => {
                let all = inner.common_multiple()?;
                rows.scales = Scales::from_fn(n, |i| rows.scales.get(i) * &all)?;
            }
        }
        // By the Cauchy-Binet formula, a minor is a sum of at most 2^n products of two minors.
        Self::new(rows, cols).with_minors(combined_minors(a, b, n)?)
    }

    /// The bounds of `factor A`.
    pub(super) fn scaled(&self, factor: &Rational) -> Result<Self> {
        let n = self.dim();
        let size = Magnitude::of(factor);
        let mut scaled = self.copied(Op::NoTrans)?;
        for norm in scaled.rows.norms.iter_mut().chain(&mut scaled.cols.norms) {
            *norm = norm.times(size);
        }
        scaled.rows.scales = Scales::from_fn(n, |row| self.rows.scales.get(row) * factor.denominator())?;

        // With a factor of p / q, a minor of size k times q^n gains p^k q^(n - k).
        let Some(minors) = scaled.minors.take() else { return Ok(scaled) };
        let height = size.max(Magnitude::ONE).times(Magnitude::of_natural(factor.denominator()));
        let magnitude = minors.magnitude.times(height.pow(n));
        if magnitude >= scaled.hadamard(n)? || magnitude.bits() > MAX_INTEGER_BITS {
            return Ok(scaled);
        }
        scaled.with_minors(Some(Minors {
            denominator: minors.denominator * factor.denominator().pow(n),
            magnitude,
        }))
    }

    /// The bounds of a matrix whose minors, its entries among them, are known only as `minors`.
    pub(super) fn of_minors(n: usize, minors: Minors) -> Result<Self> {
        let entry = minors.magnitude.over(&minors.denominator);
        Self::uniform(n, entry, &minors.denominator)?.with_minors(Some(minors))
    }

    /// The bounds of a matrix with entries of at most `entry`, all over `denominator`.
    pub(super) fn uniform(n: usize, entry: Magnitude, denominator: &UBig) -> Result<Self> {
        let norms = || memory::filled(n, entry.times(Magnitude::of_float(n as f64).sqrt()));
        let rows = Lines { norms: norms()?, scales: Scales::from_fn(n, |_| denominator.clone())? };
        Ok(Self::new(rows, Lines { norms: norms()?, scales: Scales::default() }))
    }

    /// The rows take the denominators of each l, and the columns those of each u. Within a triangle, the
    /// intervals of a line add up by the triangle inequality.
    pub(super) fn of_generator(generator: &Generator<Rational>) -> Result<Self> {
        let n = generator.dim();
        let mut rows = Lines::zero(n)?;
        let mut cols = Lines::zero(n)?;
        for (index, value) in generator.diagonal.iter().enumerate() {
            rows.norms[index] = Magnitude::of(value);
            cols.norms[index] = rows.norms[index];
            rows.scales.include(n, index, value.denominator())?;
        }
        for (part, triangle) in Part::BOTH.into_iter().zip(&generator.triangles) {
            let mut row_sums = memory::filled(n, Magnitude::ZERO)?;
            let mut col_sums = memory::filled(n, Magnitude::ZERO)?;
            for (pivot, l, u) in triangle.intervals() {
                progress::heartbeat()?;
                add_interval(&mut row_sums[pivot.rows()], l, u, part);
                add_interval(&mut col_sums[pivot.cols()], u, l, part.opposite());
                for (row, value) in pivot.rows().zip(l) {
                    rows.scales.include(n, row, value.denominator())?;
                }
                for (col, value) in pivot.cols().zip(u) {
                    cols.scales.include(n, col, value.denominator())?;
                }
            }
            for (lines, sums) in [(&mut rows, row_sums), (&mut cols, col_sums)] {
                lines.norms.iter_mut().zip(sums).for_each(|(norm, sum)| *norm = norm.hypot(sum));
            }
        }
        Ok(Self::new(rows, cols))
    }

    /// Follows each chain with the norm and the denominator of its map from x to the state. `None` once a
    /// denominator has more than `most_bits`.
    pub(super) fn of_sss(sss: &Sss<Rational>, most_bits: usize) -> Result<Option<Self>> {
        let n = sss.dim();
        let mut rows = Lines::zero(n)?;
        let mut add_panel = |first_row: usize, panel: MatRef<'_, Rational>, norm: Magnitude, scale: &UBig| {
            for i in 0..panel.rows() {
                let row = panel.block(i..=i, ..);
                let own = &mut rows.norms[first_row + i];
                *own = own.hypot(frobenius(row).times(norm));
                rows.scales.include(n, first_row + i, &(common_denominator(row) * scale))?;
            }
            progress::heartbeat()
        };
        for (k, block) in sss.blocks().iter().enumerate() {
            add_panel(sss.rows_of(k).start, block.d.view(), Magnitude::ONE, &UBig::ONE)?;
        }
        for part in Part::BOTH {
            let mut norm = Magnitude::ZERO;
            let mut denominator = UBig::ONE;
            for k in part.flow(0..sss.blocks().len()) {
                let link = sss.blocks()[k].link(part);
                add_panel(sss.rows_of(k).start, link.p.view(), norm, &denominator)?;
                if let Transition::Dense(r) = &link.r {
                    norm = norm.times(spectral_norm(r.view()));
                    denominator *= common_denominator(r.view());
                }
                norm = norm.hypot(frobenius(link.q.view()));
                denominator = lcm(&denominator, &common_denominator(link.q.view()));
                if denominator.bit_len() > most_bits {
                    return Ok(None);
                }
            }
        }
        let whole = Magnitude::norm(rows.norms.iter().copied());
        let cols = Lines { norms: memory::filled(n, whole)?, scales: Scales::default() };
        Ok(Some(Self::new(rows, cols)))
    }

    /// A bound on the Frobenius norm, and so on the factor by which the matrix can stretch a vector.
    fn frobenius(&self) -> Magnitude {
        let by = |lines: &Lines| Magnitude::norm(lines.norms.iter().copied());
        by(&self.rows).min(by(&self.cols))
    }
}

/// For a matrix whose minors are sums of up to `2^term_bits` products of a minor of each operand. `None` unless
/// one of them knows more of its minors than its lines say.
fn combined_minors(a: &Bounds, b: &Bounds, term_bits: usize) -> Result<Option<Minors>> {
    if a.minors.is_none() && b.minors.is_none() {
        return Ok(None);
    }
    let a = a.all_minors()?;
    let b = b.all_minors()?;
    let magnitude = a.magnitude.times(b.magnitude).times(Magnitude::power_of_two(term_bits));
    Ok(Some(Minors { denominator: a.denominator * b.denominator, magnitude }))
}

/// Adds to the norm of each line of an interval: its own factor, times the part of the other vector that
/// comes before it in the flow of `part`.
fn add_interval(sums: &mut [Magnitude], own: &[Rational], other: &[Rational], part: Part) {
    let mut square = Magnitude::ZERO;
    for k in part.flow(0..own.len()) {
        let entry = Magnitude::of(&other[k]);
        square = square.plus(entry.times(entry));
        sums[k] = sums[k].plus(Magnitude::of(&own[k]).times(square.sqrt()));
    }
}

fn frobenius(panel: MatRef<'_, Rational>) -> Magnitude {
    Magnitude::norm(panel.entries().map(|(_, value)| Magnitude::of(value)))
}

/// Schur's bound, from the largest sum of a row and of a column. It is one for a permutation.
fn spectral_norm(panel: MatRef<'_, Rational>) -> Magnitude {
    let largest_row_sum = |panel: MatRef<'_, Rational>| {
        let sum_of = |i: usize| {
            let entries = panel.block(i..=i, ..).entries().map(|(_, value)| Magnitude::of(value));
            entries.fold(Magnitude::ZERO, Magnitude::plus)
        };
        (0..panel.rows()).map(sum_of).fold(Magnitude::ZERO, Magnitude::max)
    };
    largest_row_sum(panel).times(largest_row_sum(panel.t())).sqrt()
}

fn common_denominator(panel: MatRef<'_, Rational>) -> UBig {
    let fractions = panel.entries().filter(|(_, value)| !value.is_zero());
    fractions.fold(UBig::ONE, |multiple, (_, value)| value.widen(multiple))
}
