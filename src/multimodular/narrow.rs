//! An integer matrix with small entries near its diagonal, as rows of machine integers.

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::IBig;

use super::PRIME_BITS;
use super::recurrence::Recurrence;
use crate::Result;
use crate::bruhat::Generator;
use crate::dense::Op;
use crate::runtime::memory::{self, TryGrow};

pub(super) struct Narrow {
    /// The columns of each row, whose entries follow one another in `values`.
    spans: Vec<Range<usize>>,
    values: Vec<i64>,
}

impl Narrow {
    /// A product by digits stays below 2 to this power, so that it can be taken from another such number.
    pub(super) const SUM_BITS: usize = 125;

    /// For a generator whose intervals are single rows, by increasing row. `None` if an entry is too large.
    pub(super) fn new(generator: &Generator<IBig>) -> Result<Option<Self>> {
        let mut narrow = Self { spans: memory::with_capacity(generator.dim())?, values: Vec::new() };
        let entry_bits = (Self::SUM_BITS - PRIME_BITS - generator.dim().bit_len()).min(63);
        let [mut lower, mut upper] =
            generator.triangles.each_ref().map(|triangle| triangle.intervals().peekable());
        for (row, diagonal) in generator.diagonal.iter().enumerate() {
            let (left, right) = (
                lower.next_if(|(pivot, ..)| pivot.row == row),
                upper.next_if(|(pivot, ..)| pivot.row == row),
            );
            narrow.spans.try_push(
                left.map_or(row, |(pivot, ..)| pivot.col)..right.map_or(row, |(pivot, ..)| pivot.col) + 1,
            )?;
            let [left, right] = [left, right].map(|interval| {
                interval
                    .into_iter()
                    .flat_map(|(pivot, l, u)| u.iter().map(move |value| value * &l[row - pivot.rows().start]))
            });
            for entry in left.chain([diagonal.clone()]).chain(right) {
                if entry.bit_len() > entry_bits {
                    return Ok(None);
                }
                narrow.values.try_push(entry.try_into().expect("its size was checked"))?;
            }
        }
        Ok(Some(narrow))
    }

    /// Each row's first column, and its entries.
    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = (usize, &[i64])> {
        let mut rest = &self.values[..];
        self.spans
            .iter()
            .map(move |span| (span.start, rest.split_off(..span.len()).expect("a value for each column")))
    }

    /// The diagonals below the main one, and above.
    pub(super) fn bandwidths(&self) -> (usize, usize) {
        self.spans
            .iter()
            .enumerate()
            .fold((0, 0), |(kl, ku), (row, span)| (kl.max(row - span.start), ku.max(span.end - 1 - row)))
    }

    /// For each unknown, an equation of `op(A) x = b` in which it is the last, if there is one.
    pub(super) fn recurrence(&self, op: Op) -> Result<Recurrence> {
        Recurrence::new(
            self.spans.len(),
            self.rows().enumerate().flat_map(move |(row, (first, entries))| {
                (first..).zip(entries).map(move |(col, &entry)| (op.order(row, col), entry))
            }),
        )
    }

    /// `y -= op(A) digits`.
    pub(super) fn sub_product(&self, op: Op, digits: &[u64], y: &mut [i128]) {
        let times = |entry: i64, digit: u64| i128::from(entry) * i128::from(digit as i64);
        for (row, (first, entries)) in self.rows().enumerate() {
            let span = first..first + entries.len();
            match op {
                Op::NoTrans => {
                    y[row] -= entries
                        .iter()
                        .zip(&digits[span])
                        .map(|(&entry, &digit)| times(entry, digit))
                        .sum::<i128>()
                }
                Op::Trans => y[span]
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(sum, &entry)| *sum -= times(entry, digits[row])),
            }
        }
    }
}
