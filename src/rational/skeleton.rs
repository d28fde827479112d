//! The skeleton of a matrix: its diagonal, its pivots, and for each pivot the matrix's own entries in its
//! column and its row, from the pivot to the diagonal.
//!
//! These stand where the canonical generator has l and u, and either follows from the other in O(n s^2).
//! Take the pivots in the order of the sweep, and call the earlier ones that reach the row of a pivot *live*.
//! Since each u is zero in the columns of earlier pivots, only live pivots matter:
//!
//! ```text
//! its column = l            + the sum of u'[its column] l' over the live pivots
//! its row    = l[its row] u + the sum of l'[its row] u'    over the live pivots
//! ```

use std::ops::Range;

use super::entries::Entries;
use super::shape::Shape;
use super::values::Values;
use crate::Result;
use crate::arithmetic::field::{Element, Field, Rational, Rationals};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::dense::{self, Layout, Op, Part, shifted};
use crate::runtime::memory::{self, Storage, TryGrow};
use crate::runtime::{progress, sort};
use crate::sparse::ValueList;
use crate::structured::bruhat::{Generator, Pivot, Triangle};

/// The live vectors are gathered this many entries at a time, to stay in cache.
const WINDOW: usize = 512;

/// Equal matrices have equal skeletons.
#[derive(PartialEq)]
pub(super) struct Skeleton {
    pub(super) shape: Shape,
    pub(super) values: Values,
}

impl Skeleton {
    /// By arithmetic on fractions.
    pub(super) fn of_canonical(generator: &Generator<Rational>) -> Result<Self> {
        let values = Values::collect(skeleton_values(&Rationals, generator)?)?;
        Ok(Self { shape: Shape::of(generator)?, values })
    }

    /// `shape` must hold the pivots of `entries`.
    pub(super) fn of_entries(entries: &Entries, shape: Shape) -> Result<Self> {
        let places = shape.positions().map(|position| entries.place_of(position));
        Ok(Self { values: entries.values.gathered(places)?, shape })
    }

    pub(super) fn with_values(&self, values: Values) -> Result<Self> {
        debug_assert_eq!(values.len(), self.values.len());
        Ok(Self { shape: self.shape.try_clone()?, values })
    }

    /// A copy of the skeleton of `op(A)`.
    pub(super) fn copied(&self, op: Op) -> Result<Self> {
        if op == Op::NoTrans {
            return self.with_values(self.values.try_clone()?);
        }
        // Each pivot of the transpose, with where its values were.
        let mut moved = memory::with_capacity(self.shape.all_pivots().count())?;
        let mut start = self.shape.n;
        for pivot in self.shape.all_pivots() {
            moved.try_push((pivot.transposed(), start))?;
            start += 2 * pivot.len();
        }
        sort::by_key(&mut moved, |&(pivot, _)| (pivot.part() as usize, pivot))?;

        let pivots =
            |part| memory::collect(moved.iter().map(|moved| moved.0).filter(|pivot| pivot.part() == part));
        let shape = Shape { n: self.shape.n, pivots: [pivots(Part::Lower)?, pivots(Part::Upper)?] };
        let lines = moved.iter().flat_map(|&(pivot, start)| {
            let middle = start + pivot.len();
            (middle..middle + pivot.len()).chain(start..middle)
        });
        Ok(Self { values: self.values.gathered((0..shape.n).chain(lines).map(Some))?, shape })
    }

    /// The canonical generator of the image in `field`. `None` if the characteristic divides a denominator
    /// or a pivot.
    pub(super) fn generator_in<F: Field>(&self, field: &F) -> Result<Option<Generator<F::Elem>>> {
        let Some(residues) = self.values.residues(field)? else { return Ok(None) };
        into_generator(field, self.shape.filled_with(&residues)?, &|_| true)
    }

    /// The canonical generator, by arithmetic on fractions. `None` if a pivot is zero, which cannot be in the
    /// skeleton of a matrix, or as soon as a value is not `acceptable`.
    pub(super) fn fractions(
        &self,
        acceptable: &dyn Fn(&Rational) -> bool,
    ) -> Result<Option<Generator<Rational>>> {
        into_generator(&Rationals, self.shape.filled_with(&self.values.to_rationals()?)?, acceptable)
    }

    pub(super) fn storage(&self) -> Storage {
        Storage::total([self.shape.storage(), self.values.storage()])
    }
}

/// The skeleton of a canonical generator, in the order of [`Shape::positions`].
pub(super) fn skeleton_values<F: Field>(field: &F, generator: &Generator<F::Elem>) -> Result<Vec<F::Elem>> {
    let mut values = memory::copied(&generator.diagonal)?;
    for (part, triangle) in Part::BOTH.into_iter().zip(&generator.triangles) {
        let mut starts = memory::with_capacity(triangle.len())?;
        let mut end = values.len();
        for pivot in triangle.pivots() {
            starts.try_push(end)?;
            end += 2 * pivot.len();
        }
        values.try_pad(end - values.len())?;

        let mut live = Live::default();
        for index in part.opposite().flow(0..triangle.len()) {
            progress::heartbeat()?;
            let pivot = triangle.pivot(index);
            live.advance_to(triangle, index)?;
            let (column, row) = values[starts[index]..][..2 * pivot.len()].split_at_mut(pivot.len());
            live.write_column(field, triangle, pivot, column)?;
            live.write_row(field, triangle, pivot, row)?;
        }
    }
    Ok(values)
}

/// Turns `lines`, which holds a skeleton, into the canonical generator.
fn into_generator<F: Field>(
    field: &F,
    mut lines: Generator<F::Elem>,
    acceptable: &dyn Fn(&F::Elem) -> bool,
) -> Result<Option<Generator<F::Elem>>> {
    let mut explained = Vec::new();
    for (part, triangle) in Part::BOTH.into_iter().zip(&mut lines.triangles) {
        let mut live = Live::default();
        for index in part.opposite().flow(0..triangle.len()) {
            progress::heartbeat()?;
            // What the live pivots put in this one's column and row.
            let pivot = triangle.pivot(index);
            live.retire(triangle, pivot);
            explained.clear();
            explained.try_pad(2 * pivot.len())?;
            let (column, row) = explained.split_at_mut(pivot.len());
            live.write_column(field, triangle, pivot, column)?;
            live.write_row(field, triangle, pivot, row)?;

            // The rest is its own.
            let (_, l, u) = triangle.interval_mut(index);
            subtract(field, l, column);
            subtract(field, u, row);
            let leading = &l[pivot.row - pivot.rows().start];
            if leading.is_zero() {
                return Ok(None);
            }
            field.scale(u, &field.inverse(leading));
            if !l.iter().chain(&*u).all(acceptable) {
                return Ok(None);
            }
            live.members.try_push(index as u32)?;
        }
    }
    Ok(Some(lines))
}

fn subtract<F: Field>(field: &F, target: &mut [F::Elem], terms: &[F::Elem]) {
    for (value, term) in target.iter_mut().zip(terms) {
        *value = field.add(value, &field.neg(term));
    }
}

/// The intervals of a triangle that reach the row of the pivot at hand.
struct Live<E> {
    members: Vec<u32>,
    /// Those of them that take part in a sum, and their factors in it.
    terms: Vec<u32>,
    factors: Vec<E>,
}

impl<E> Default for Live<E> {
    fn default() -> Self {
        Self { members: Vec::new(), terms: Vec::new(), factors: Vec::new() }
    }
}

impl<E: Element> Live<E> {
    /// Drops the intervals that end before the row of `pivot`.
    fn retire(&mut self, triangle: &Triangle<E>, pivot: Pivot) {
        self.members.retain(|&member| triangle.pivot(member as usize).rows().contains(&pivot.row));
    }

    /// Moves on to interval `index`, and counts it among the live ones.
    fn advance_to(&mut self, triangle: &Triangle<E>, index: usize) -> Result<()> {
        self.retire(triangle, triangle.pivot(index));
        self.members.try_push(index as u32)
    }

    /// Writes the live intervals' sum in the column of `pivot` to `target`, which is zero.
    fn write_column<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        triangle: &Triangle<E>,
        pivot: Pivot,
        target: &mut [E],
    ) -> Result<()> {
        self.choose_terms(|member| {
            let (own, _, u) = triangle.interval(member);
            u.get(pivot.col.checked_sub(own.cols().start)?)
        })?;
        self.combine(field, pivot.rows(), target, &|rows| {
            Ok(triangle.left_factor(&self.terms, rows)?.into_transposed())
        })
    }

    /// Likewise in its row.
    fn write_row<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        triangle: &Triangle<E>,
        pivot: Pivot,
        target: &mut [E],
    ) -> Result<()> {
        self.choose_terms(|member| {
            let (own, l, _) = triangle.interval(member);
            Some(&l[pivot.row - own.rows().start])
        })?;
        self.combine(field, pivot.cols(), target, &|cols| {
            triangle.right_factor(Layout::Rows, &self.terms, cols)
        })
    }

    fn choose_terms<'a>(&mut self, factor_of: impl Fn(usize) -> Option<&'a E>) -> Result<()> {
        self.terms.clear();
        self.factors.clear();
        for &member in &self.members {
            if let Some(factor) = factor_of(member as usize).filter(|factor| !factor.is_zero()) {
                self.terms.try_push(member)?;
                self.factors.try_push(factor.clone())?;
            }
        }
        Ok(())
    }

    /// `target` stands for the indices `span`, and `vectors` gives the terms on some of them, as rows.
    fn combine<F: Field<Elem = E>>(
        &self,
        field: &F,
        span: Range<usize>,
        target: &mut [E],
        vectors: &dyn Fn(Range<usize>) -> Result<dense::Mat<E>>,
    ) -> Result<()> {
        if self.terms.is_empty() {
            return Ok(());
        }
        for start in span.clone().step_by(WINDOW) {
            let window = start..span.end.min(start + WINDOW);
            let sum = MatMut::column(&mut target[shifted(&window, &span)]).t();
            dense::set_product(field, sum, MatRef::column(&self.factors).t(), vectors(window)?.view())?;
        }
        Ok(())
    }
}
