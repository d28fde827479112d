//! The factors that clear the denominators of a matrix's rows, or of its columns.

use dashu_base::Gcd;
use dashu_int::UBig;

use super::values;
use crate::Result;
use crate::arithmetic::field::Element;
use crate::arithmetic::multimodular::{self, Magnitude};
use crate::runtime::memory::{self, Storage};
use crate::runtime::progress;

static ONE: UBig = UBig::ONE;

/// A positive integer for each row, or for each column.
#[derive(Default)]
pub(crate) struct Scales(
    /// Empty while they are all one.
    Vec<UBig>,
);

impl Scales {
    pub(super) fn from_fn(n: usize, mut scale: impl FnMut(usize) -> UBig) -> Result<Self> {
        let scales =
            memory::try_collect((0..n).map(|index| values::checkpoint(index).map(|()| scale(index))))?;
        Ok(if scales.iter().all(UBig::is_one) { Self::default() } else { Self(scales) })
    }

    pub(crate) fn get(&self, index: usize) -> &UBig {
        self.0.get(index).unwrap_or(&ONE)
    }

    pub(crate) fn are_ones(&self) -> bool {
        self.0.is_empty()
    }

    /// Makes scale `index`, of `n`, a multiple of `factor`.
    pub(super) fn include(&mut self, n: usize, index: usize, factor: &UBig) -> Result<()> {
        if factor.is_one() {
            return Ok(());
        }
        if self.are_ones() {
            self.0 = memory::filled(n, UBig::ONE)?;
        }
        self.0[index] = lcm(&self.0[index], factor);
        Ok(())
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        memory::copied(&self.0).map(Self)
    }

    pub(crate) fn product(&self) -> UBig {
        multimodular::product(&self.0, &ONE, &|a, b| a * b)
    }

    /// Their least common multiple.
    pub(crate) fn common_multiple(&self) -> Result<UBig> {
        let mut multiple = UBig::ONE;
        for scale in &self.0 {
            progress::heartbeat()?;
            multiple = lcm(&multiple, scale);
        }
        Ok(multiple)
    }

    /// The scale, if they are all the same.
    pub(super) fn uniform(&self) -> Option<&UBig> {
        self.0.iter().all(|scale| scale == self.get(0)).then(|| self.get(0))
    }

    pub(super) fn has_multiple_of(&self, p: u64) -> bool {
        self.0.iter().any(|scale| scale % p == 0)
    }

    pub(super) fn magnitude(&self, index: usize) -> Magnitude {
        self.0.get(index).map_or(Magnitude::ONE, Magnitude::of_natural)
    }

    /// A bound on every product of at most `count` of them.
    pub(super) fn largest_product(&self, count: usize) -> Result<Magnitude> {
        let mut factors = memory::collect(self.0.iter().map(Magnitude::of_natural))?;
        Ok(Magnitude::largest_product(&mut factors, count))
    }

    pub(super) fn storage(&self) -> Storage {
        let words: usize = self.0.iter().map(|scale| scale.as_ibig().heap_bytes()).sum();
        Storage { elements: 0, bytes: memory::bytes_of(&self.0) + words }
    }
}

pub(super) fn lcm(a: &UBig, b: &UBig) -> UBig {
    if a == b || b.is_one() { a.clone() } else { b / a.gcd(b) * a }
}
