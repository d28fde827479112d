//! The fields that the algorithms are written over.

mod big_prime;
mod extension;
pub(crate) mod literal;
pub(crate) mod primality;
mod rational;
mod rationals;
mod residue;
mod word_prime;

use std::fmt::{Debug, Display};

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

pub(crate) use big_prime::BigPrime;
pub(crate) use extension::Extension;
pub(crate) use rational::Rational;
pub(crate) use rationals::Rationals;
pub(crate) use residue::Residue;
pub(crate) use word_prime::WordPrime;

use crate::arithmetic::kernel::{
    BitKernel, Exchanged, Machine, Recurrence, SparseSums, Spelled, Stairs, Update,
};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::error::{Result, error};
use crate::runtime::random::Random;

/// A [`Field::COST`] that only big numbers have. Their true cost depends on their size.
pub(crate) const BIG_NUMBERS: usize = 100;

/// A value of a field, in a unique form. The default is zero.
pub(crate) trait Element: Clone + Default + PartialEq + Debug + Send + Sync + 'static {
    fn is_zero(&self) -> bool;

    fn heap_bytes(&self) -> usize;

    fn first_nonzero(row: &[Self]) -> Option<usize> {
        row.iter().position(|entry| !entry.is_zero())
    }
}

/// Equal values are the same field, and its `Display` is its name in a sentence.
///
/// An element need not be a number, so numbers meet a field in two ways that must be kept apart.
/// - Arithmetic: [`integer`](Self::integer) and [`rational`](Self::rational) are the ring homomorphisms.
/// - Notation: callers and text files write an element as a number. [`element`](Self::element) and
///   [`import`](Self::import) read that notation, and [`lift`](Self::lift) and [`export`](Self::export) write it.
///
/// The two agree in a prime field and in Q. In GF(4), `integer(2)` is zero, and `element(2)` is x.
pub(crate) trait Field: Clone + PartialEq + Display + Send + Sync + 'static {
    type Elem: Element;

    /// The rough time of a multiply-add, in those of the vector kernels.
    const COST: usize;

    /// Whether [`combine`](Self::combine) on a short row takes less time than one inverse.
    const HAS_SHORT_VECTORS: bool = false;

    fn characteristic(&self) -> UBig;

    /// The degree over the prime field, or over Q.
    fn degree(&self) -> usize {
        1
    }

    /// The number of elements, or zero if there are infinitely many.
    fn cardinality(&self) -> UBig {
        self.characteristic()
    }

    fn one(&self) -> Self::Elem;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// Panics on zero.
    fn inverse(&self, a: &Self::Elem) -> Self::Elem;

    /// The sum of `value` ones.
    fn integer(&self, value: &IBig) -> Self::Elem;

    /// The number that stands for the element: in a prime field, its residue in [0, p).
    fn lift(&self, a: &Self::Elem) -> Rational;

    /// Any element of a finite field, or a small integer.
    fn random(&self, random: &mut Random) -> Self::Elem;

    /// Updates `c`, whose rows or columns are contiguous, by `a b`.
    fn product(
        &self,
        c: MatMut<'_, Self::Elem>,
        update: Update,
        a: MatRef<'_, Self::Elem>,
        b: MatRef<'_, Self::Elem>,
    );

    /// The routines for packed matrices, if this is GF(2). Its elements are then residues of 16 bits.
    #[inline]
    fn bit_kernel(&self) -> Option<BitKernel> {
        None
    }

    /// The multiply-adds of a product that may go without a checkpoint.
    fn uninterrupted_products(&self) -> usize {
        if Self::COST < BIG_NUMBERS { 1 << 28 } else { 1 << 12 }
    }

    fn scale(&self, row: &mut [Self::Elem], factor: &Self::Elem) {
        row.iter_mut().filter(|entry| !entry.is_zero()).for_each(|entry| *entry = self.mul(entry, factor));
    }

    /// Whether a product whose least dimension is this gains by a step of Strassen's method.
    #[inline]
    fn suits_strassen(&self, _least_dimension: usize) -> bool {
        false
    }

    /// `a[0] b[0] + a[1] b[1]`.
    fn sum_of_products(&self, a: [&Self::Elem; 2], b: [&Self::Elem; 2]) -> Self::Elem {
        self.add(&self.mul(a[0], b[0]), &self.mul(a[1], b[1]))
    }

    /// Reduces the later rows of `stairs` by the first. False, with nothing done, if there is no kernel for it.
    fn reduce_stairs(&self, _stairs: Stairs<'_, Self::Elem>) -> bool {
        false
    }

    /// If the field has a kernel for a [`Recurrence`], the rows of one must be a multiple of this long.
    fn recurrence_lanes(&self) -> Option<usize> {
        None
    }

    fn run_recurrence(&self, recurrence: Recurrence<'_, Self::Elem>) {
        run_by_steps(self, recurrence);
    }

    /// Writes to `target` the Gauss-Jordan elimination of `source`, as `kernel::exchange` describes it. Both have
    /// contiguous rows. `None`, with nothing written, if the field has no kernel for a matrix of this size.
    fn exchange(
        &self,
        _source: MatRef<'_, Self::Elem>,
        _target: MatMut<'_, Self::Elem>,
    ) -> Option<Exchanged<Self::Elem>> {
        None
    }

    /// `target[i] *= factors[i]`.
    fn multiply_entries(&self, target: &mut [Self::Elem], factors: &[Self::Elem]) {
        for (entry, factor) in target.iter_mut().zip(factors).filter(|(entry, _)| !entry.is_zero()) {
            *entry = self.mul(entry, factor);
        }
    }

    /// `target = scale target - multipliers rows`, for contiguous rows: one step of an elimination.
    fn combine(
        &self,
        target: &mut [Self::Elem],
        scale: &Self::Elem,
        multipliers: &[Self::Elem],
        rows: MatRef<'_, Self::Elem>,
    ) {
        if *scale != self.one() {
            self.scale(target, scale);
        }
        self.product(MatMut::column(target).t(), Update::Sub, MatRef::column(multipliers).t(), rows);
    }

    /// Updates rows of `target` by sums of a few rows. Unless there is a single column, all rows are contiguous.
    fn sparse_sums(
        &self,
        mut target: MatMut<'_, Self::Elem>,
        update: Update,
        sums: &SparseSums<'_, Self::Elem>,
    ) {
        for &assignment in sums.schedule {
            let (above, rest) = target.view_mut().split_rows(assignment.target as usize);
            let (mut own, below) = rest.split_rows(1);
            if update == Update::Set {
                own.view_mut().set_zero();
            }
            for place in sums.terms(assignment) {
                let row = sums.sources[place] as usize;
                let (rows, row) = match sums.source {
                    Some(source) => (source, row),
                    None if row < above.rows() => (above.view(), row),
                    None => (below.view(), row - above.rows() - 1),
                };
                let coefficient = MatRef::column(&sums.coefficients[place..=place]);
                self.product(own.view_mut(), update.continued(), coefficient, rows.block(row..=row, ..));
            }
        }
    }

    /// `None` if the characteristic divides the denominator.
    fn rational(&self, value: &Rational) -> Option<Self::Elem> {
        let numerator = self.integer(value.numerator());
        if value.is_integer() {
            return Some(numerator);
        }
        let denominator = self.integer(value.denominator().as_ibig());
        (!denominator.is_zero()).then(|| self.mul(&numerator, &self.inverse(&denominator)))
    }

    /// The element that a caller's number stands for. Fails with `Value` if there is none.
    fn element(&self, number: &Rational) -> Result<Self::Elem> {
        self.rational(number)
            .ok_or_else(|| error!(Value, "the denominator of {} is zero in {self}", number.brief()))
    }

    /// In a finite field, the least and the greatest [`representative`](Self::representative).
    fn representative_range(&self, balanced: bool) -> [IBig; 2] {
        let count = IBig::from(self.cardinality());
        let greatest = if balanced { &count >> 1 } else { &count - 1 };
        [&greatest + 1 - count, greatest]
    }

    /// The number that stands for the element, around zero if `balanced`.
    fn representative(&self, a: &Self::Elem, balanced: bool) -> Rational {
        let value = self.lift(a);
        match balanced.then(|| IBig::from(self.characteristic())) {
            Some(p) if !p.is_zero() && value.numerator() << 1 > p => (value.numerator() - p).into(),
            _ => value,
        }
    }

    /// Reads `source` into `target`. False if an entry is not an integer, or stands for no element.
    fn import<M: Machine>(&self, source: MatRef<'_, M>, target: MatMut<'_, Self::Elem>) -> bool {
        let mut valid = true;
        target.zip_one_by_one(source, |slot, value| match value.spell() {
            Some(spelled) => *slot = self.integer(&spelled.into()),
            None => valid = false,
        });
        valid
    }

    /// Writes representatives, each of which must be an integer that the type holds.
    #[inline(never)]
    fn export<M: Machine>(&self, source: MatRef<'_, Self::Elem>, target: MatMut<'_, M>, balanced: bool) {
        target.zip_one_by_one(source, |slot, entry| *slot = M::from_wrapped(wrapped(self, entry, balanced)));
    }
}

/// A representative that is known to fit in a machine number, modulo 2^64.
#[inline(never)]
fn wrapped<F: Field>(field: &F, entry: &F::Elem, balanced: bool) -> u64 {
    let value = i128::try_from(field.representative(entry, balanced).numerator());
    value.expect("the range was checked") as u64
}

/// The recurrence of a field without a kernel for it.
fn run_by_steps<F: Field>(
    field: &F,
    Recurrence { mut rows, coefficients, factors }: Recurrence<'_, F::Elem>,
) {
    let one = field.one();
    for (step, factor) in factors.iter().enumerate() {
        let (earlier, mut rest) = rows.block_mut(step.., ..).split_rows(coefficients.cols());
        field.combine(rest.row_mut(0), &one, coefficients.row(step), earlier.view());
        field.scale(rest.row_mut(0), factor);
    }
}

/// The product of a field without a kernel: `dot` sums the products of the nonzero pairs that it is given.
fn product_by_dots<F: Field>(
    field: &F,
    mut c: MatMut<'_, F::Elem>,
    update: Update,
    (a, b): (MatRef<'_, F::Elem>, MatRef<'_, F::Elem>),
    dot: impl Fn(&mut dyn Iterator<Item = (&F::Elem, &F::Elem)>) -> F::Elem,
) {
    assert!(c.shape() == (a.rows(), b.cols()) && a.cols() == b.rows(), "shapes do not agree");
    if update == Update::Set {
        c.view_mut().set_zero();
    }
    for i in 0..c.rows() {
        let is_used = |k: &usize| !a[(i, *k)].is_zero();
        let Some(first) = (0..a.cols()).find(is_used) else { continue };
        let last = (0..a.cols()).rfind(is_used).unwrap_or(first);
        for j in 0..c.cols() {
            let pairs = (first..=last).map(|k| (&a[(i, k)], &b[(k, j)]));
            let sum = dot(&mut pairs.filter(|(x, y)| !x.is_zero() && !y.is_zero()));
            if !sum.is_zero() {
                let term = if update == Update::Sub { field.neg(&sum) } else { sum };
                c[(i, j)] = if c[(i, j)].is_zero() { term } else { field.add(&c[(i, j)], &term) };
            }
        }
    }
}

impl From<Spelled> for IBig {
    fn from(Spelled { negative, magnitude, shift }: Spelled) -> Self {
        Self::from_parts(Sign::from(negative), UBig::from(magnitude) << shift as usize)
    }
}

impl Element for IBig {
    #[inline]
    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn heap_bytes(&self) -> usize {
        words_on_heap(self.as_sign_words().1)
    }
}

/// The heap memory of a big integer, up to its spare capacity. Two words are kept inline.
fn words_on_heap(words: &[dashu_int::Word]) -> usize {
    if words.len() > 2 { size_of_val(words) } else { 0 }
}
