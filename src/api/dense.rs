//! Dense input whose structure is not known beforehand.
//!
//! [`Factorization::from_dense`] tries three ways in turn. Each gives up early, and the sizes alone say which are worth
//! a try, so a small or thin matrix goes straight to the last.
//!
//! 1. If nearly all entries are zero, eliminate the others as a sparse matrix.
//! 2. If the orders are small, compress the matrix, made square by zeros.
//! 3. Eliminate it as a dense matrix.

use dashu_int::IBig;

use super::field::square;
use super::{Any, Factorization, Field, Matrix, Sparse, each, map};
use crate::arithmetic::field::{self, Element, Rational, Rationals};
use crate::arithmetic::multimodular::Primes;
use crate::arithmetic::strided::MatMut;
use crate::dense::view::View;
use crate::dense::{self, Kept, Mat, Op, Pluq, Trimmed};
use crate::rational::{ExactMatrix, eliminate_unstructured};
use crate::runtime::error::{ErrorKind, Result};
use crate::runtime::limits::check_dimension;
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;
use crate::sparse::SparseMatrix;
use crate::structured::bruhat::{Entry, check_order};
use crate::structured::matrix::{Format, Structured};

/// A matrix with fewer rows or columns is not searched for zeros.
const MIN_SPARSE_SIDE: usize = 128;

/// A matrix is sparse if at most one entry in this many is not zero.
const SPARSE_SHARE: usize = 64;

/// Compression costs about as much as this many multiply-adds of a dense elimination, for each entry and each unit of
/// the order. Reading an entry costs as much as some more units.
const COST_PER_ORDER: usize = 3;
const READING_ORDERS: usize = 8;

/// Packed bits make a dense elimination this many times cheaper, beside the other two ways.
const PACKING_GAIN: usize = 16;

/// The entries that are searched at once.
const PANEL_ENTRIES: usize = 1 << 13;

impl Factorization {
    /// Eliminates a dense m x n matrix in the cheapest way that it finds: as a [`Sparse`] one if nearly all its entries
    /// are zero, as a [`Matrix`] if its orders are small, and otherwise densely, in O(m n r) for rank r. Over GF(2)
    /// that takes two bits an entry.
    ///
    /// ```
    /// use qsmat::{Factorization, Field, View};
    ///
    /// let a: [u8; 6] = [1, 1, 0, 0, 1, 1];
    /// assert_eq!(Factorization::from_dense(&Field::prime(2)?, View::new(&a, 2, 3, 3)?)?.rank(), 2);
    /// # Ok::<(), qsmat::Error>(())
    /// ```
    pub fn from_dense(field: &Field, a: View<'_>) -> Result<Self> {
        let a = a.named("a");
        let (rows, cols) = a.shape();
        check_dimension(rows.max(cols))?;
        let is_binary = each!(&field.0, field => field::Field::bit_kernel(field).is_some());
        let gain = if is_binary { PACKING_GAIN } else { 1 };
        if rows.min(cols) >= MIN_SPARSE_SIDE
            && let Some(sparse) = Sparse::if_few_nonzeros(field, a, rows * cols / (SPARSE_SHARE * gain))?
        {
            return sparse.factorize();
        }
        let max_order = largest_useful_order(a.shape(), gain);
        Ok(Self(map!(&field.0,
            field => eliminate(field, a, max_order)?,
            Exact(_) => eliminate_over_q(a, max_order)?
        )))
    }
}

impl Matrix {
    /// [`Self::from_dense`], which fails with `Order` as soon as it sees that an order is above `max_order`. It takes
    /// O(n^2 b) for the bound b, and O(b^3) to refuse most matrices without structure.
    pub fn from_dense_bounded(field: &Field, format: Format, a: View<'_>, max_order: usize) -> Result<Self> {
        let (a, _) = square(a)?;
        Ok(Self(map!(&field.0,
            field => Structured::from_view_bounded(field, format, a, max_order)?,
            Exact(_) => {
                check_orders_modulo_a_prime(a, max_order)?;
                let matrix = ExactMatrix::from_dense(format, a)?;
                for part in dense::Part::BOTH {
                    check_order(matrix.profile(part)?.order, max_order)?;
                }
                matrix
            }
        )))
    }
}

/// The order up to which compression beats a dense elimination. `None` if it never does.
fn largest_useful_order((rows, cols): (usize, usize), gain: usize) -> Option<usize> {
    let short = rows.min(cols) as u128;
    let long = rows.max(cols) as u128;
    let dense_work = short * short * (3 * long - short) / 6;
    let order = dense_work.checked_div(long * long * (COST_PER_ORDER * gain) as u128)? as usize;
    (order >= READING_ORDERS).then_some(order)
}

/// Steps 2 and 3 in a finite field.
fn eliminate<F: field::Field>(field: &F, a: View<'_>, max_order: Option<usize>) -> Result<Kept<F>> {
    if let Some(max_order) = max_order
        && let Some(matrix) =
            unless_refused(Structured::from_view_bounded(field, Format::CompactBruhat, a, max_order))?
    {
        return trimmed(matrix.eliminate(None)?, a.shape());
    }
    dense::keep(Pluq::read(field, a, (0, 0), a.shape())?)
}

fn eliminate_over_q(a: View<'_>, max_order: Option<usize>) -> Result<Kept<Rationals>> {
    if let Some(max_order) = max_order
        && unless_refused(check_orders_modulo_a_prime(a, max_order))?.is_some()
    {
        let matrix = ExactMatrix::from_dense(Format::CompactBruhat, a.padded_to_square())?;
        return trimmed(matrix.eliminate(None)?, a.shape());
    }
    eliminate_unstructured(a)
}

/// An order modulo a prime is no larger than that over Q. A value that has no residue is left for a later reader.
fn check_orders_modulo_a_prime(a: View<'_>, max_order: usize) -> Result<()> {
    let field = Primes::default().next_field();
    match Structured::from_view_bounded(&field, Format::CompactBruhat, a, max_order) {
        Err(error) if error.kind() != ErrorKind::Value => Err(error),
        _ => Ok(()),
    }
}

/// `None` if an order was above its bound.
fn unless_refused<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Order => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn trimmed<F: field::Field>(square: Kept<F>, shape: (usize, usize)) -> Result<Kept<F>> {
    if square.shape() == shape { Ok(square) } else { dense::keep(Trimmed { square, shape }) }
}

impl Sparse {
    /// Step 1: `a`, unless it has well above `expected` entries that are not zero.
    fn if_few_nonzeros(field: &Field, a: View<'_>, expected: usize) -> Result<Option<Self>> {
        Ok(Some(Self(map!(&field.0,
            field => {
                let Some(entries) = few_elements(field, a, expected)? else { return Ok(None) };
                SparseMatrix::new(field, a.shape(), entries)?
            },
            Exact(field) => {
                let Some(entries) = few_rationals(a, expected)? else { return Ok(None) };
                SparseMatrix::new(field, a.shape(), entries)?
            }
        ))))
    }
}

fn few_elements<F: field::Field>(
    field: &F,
    a: View<'_>,
    expected: usize,
) -> Result<Option<Vec<Entry<F::Elem>>>> {
    few_nonzeros(a, expected, &mut |corner, block| a.read_block(field, corner, block).map(|()| true))
}

/// Machine integers are far quicker to search than fractions.
fn few_rationals(a: View<'_>, expected: usize) -> Result<Option<Vec<Entry<Rational>>>> {
    let mut are_small = true;
    let small = few_nonzeros(a, expected, &mut |corner, block| {
        are_small = a.read_integers(corner, block);
        Ok(are_small)
    })?;
    if !are_small {
        return few_elements(&Rationals, a, expected);
    }
    let widened = |Entry { row, col, value }: Entry<i64>| Entry { row, col, value: IBig::from(value).into() };
    small.map(|entries| memory::collect(entries.into_iter().map(widened))).transpose()
}

/// Fills a block with the entries from a corner on, or tells that it cannot.
type Reader<'a, E> = dyn FnMut((usize, usize), MatMut<'_, E>) -> Result<bool> + 'a;

/// The nonzero entries of `a`, or `None` if they are too many. The first eighth of its lines decides, and the others
/// get more room, so that a long search is seldom in vain.
fn few_nonzeros<E: Element>(
    a: View<'_>,
    expected: usize,
    read: &mut Reader<'_, E>,
) -> Result<Option<Vec<Entry<E>>>> {
    let op = if a.is_column_major() { Op::Trans } else { Op::NoTrans };
    let (lines, len) = op.order(a.shape().0, a.shape().1);
    let height = (PANEL_ENTRIES / len).clamp(1, lines / 8);
    let mut buffer = Mat::zeros(height, len)?;
    let mut entries = Vec::new();
    for first in (0..lines).step_by(height) {
        progress::checkpoint("read", first, lines)?;
        let mut panel = buffer.block_mut(..height.min(lines - first), ..);
        if !read(op.order(first, 0), if op == Op::Trans { panel.view_mut().t() } else { panel.view_mut() })? {
            return Ok(None);
        }
        let room = if first < lines / 8 { expected / 8 } else { 4 * expected };
        for i in 0..panel.rows() {
            let line = panel.row_mut(i);
            let mut place = 0;
            while let Some(skipped) = E::first_nonzero(&line[place..]) {
                if entries.len() >= room {
                    return Ok(None);
                }
                place += skipped;
                let (row, col) = op.order((first + i) as u32, place as u32);
                entries.try_push(Entry { row, col, value: std::mem::take(&mut line[place]) })?;
                place += 1;
            }
        }
    }
    Ok(Some(entries))
}
