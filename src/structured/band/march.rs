//! Marching through a band: an elimination with no search for pivots and no fill, at (kl + ku) min(kl, ku)
//! multiply-adds a row.
//!
//! Each column is an *equation* on the unknowns that its rows stand for. With `below` = g, the first g unknowns are
//! *parameters*, and every unknown is known as a vector of their coefficients. For each equation in turn:
//!
//! 1. If its last coefficient is not zero, it gives the vector of one more unknown from those before it.
//! 2. Otherwise it is a *constraint* on the parameters. One of them is eliminated from the vectors that are still
//!    needed, and the new unknown becomes a parameter in its place. The last g equations bring no new unknown.
//! 3. A constraint that is zero belongs to a column that depends on those before it, and leaves one more parameter.
//!    If there is no room for that, the parameters that the vectors can do without are set to zero. If those are too
//!    few, the march gives up.

use super::Band;
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::kernel::Recurrence;
use crate::arithmetic::strided::MatRef;
use crate::dense::{self, Echelon, Invariants, Mat};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::progress;

/// Equations whose last coefficients are inverted at once. A power of two.
pub(super) const CHUNK: usize = 256;

/// Is told what a march does, in order.
pub(super) trait Observer<E> {
    /// The vectors of the next unknowns, in the parameters of the moment.
    fn vectors(&mut self, vectors: MatRef<'_, E>) -> Result<()>;

    /// One over the pivot of each of the next equations, or zero for a dependent one.
    fn inverses(&mut self, inverses: &[E]) -> Result<()>;

    /// The parameter in `slot` is about to be eliminated by a `constraint` that has a one there. `window` is the
    /// vectors that `equation` reads, or `None` if the constraint is not that equation's but comes from step 3.
    fn constraint(
        &mut self,
        equation: usize,
        slot: usize,
        constraint: &[E],
        window: Option<MatRef<'_, E>>,
    ) -> Result<()>;
}

pub(super) struct Marched<E> {
    pub(super) invariants: Invariants<E>,
    /// The columns that depend on those before them, in order.
    pub(super) dependent: Vec<usize>,
    /// Each constraint that had a pivot, and the unknown of that.
    pub(super) constrained: Vec<(usize, usize)>,
}

/// The length of a row of `count` entries on which the field runs a [`Recurrence`].
pub(super) fn in_whole_vectors<F: Field>(field: &F, count: usize) -> usize {
    count.max(1).next_multiple_of(field.recurrence_lanes().unwrap_or(1))
}

/// `None` if the march gives up, which it does only on a singular band.
pub(super) fn march<F: Field>(
    field: &F,
    band: &Band<F::Elem>,
    observer: Option<&mut dyn Observer<F::Elem>>,
) -> Result<Option<Marched<F::Elem>>> {
    let mut march = March::new(field, band, observer)?;
    let room = band.n.next_power_of_two().min(CHUNK);
    let mut inverses = memory::filled(2 * room, F::Elem::default())?;
    for start in (0..band.n).step_by(CHUNK) {
        progress::checkpoint("eliminate", start, band.n)?;
        if !march.take_chunk(start, &mut inverses)? {
            return Ok(None);
        }
    }
    Ok(Some(march.finish()))
}

struct March<'a, 'o, F: Field> {
    field: &'a F,
    /// The coefficients of each equation, in a row.
    equations: MatRef<'a, F::Elem>,
    /// The coefficients of an equation before its last, and how far its last unknown is ahead of its own index.
    terms: usize,
    lead: usize,
    /// The k-th equation of a chunk reads `terms` rows from row k on, and writes the next.
    vectors: Mat<F::Elem>,
    /// The unknown that each place of a vector stands for. A place that is not in use is zero in every vector.
    parameters: Vec<Option<usize>>,
    constraint: Vec<F::Elem>,
    multipliers: Vec<F::Elem>,
    product_of_pivots: F::Elem,
    /// For each pivot, the unknowns before its own that had none yet. They give the determinant its sign.
    inversions: usize,
    dependent: Vec<usize>,
    constrained: Vec<(usize, usize)>,
    observer: Option<&'o mut dyn Observer<F::Elem>>,
}

impl<'a, 'o, F: Field> March<'a, 'o, F> {
    fn new(
        field: &'a F,
        band: &'a Band<F::Elem>,
        mut observer: Option<&'o mut dyn Observer<F::Elem>>,
    ) -> Result<Self> {
        let terms = band.widths.total() - 1;
        let lead = band.widths.below;
        let width = in_whole_vectors(field, lead);
        let mut vectors = Mat::zeros(terms + band.n.min(CHUNK), width)?;
        let mut parameters = memory::filled(width, None)?;
        for unknown in 0..lead {
            vectors[(terms - lead + unknown, unknown)] = field.one();
            parameters[unknown] = Some(unknown);
        }
        if let Some(observer) = &mut observer {
            observer.vectors(vectors.block(terms - lead..terms, ..))?;
        }
        Ok(Self {
            field,
            equations: band.diagonals().t(),
            terms,
            lead,
            vectors,
            parameters,
            constraint: memory::filled(width, F::Elem::default())?,
            multipliers: memory::filled(terms, F::Elem::default())?,
            product_of_pivots: field.one(),
            inversions: 0,
            dependent: Vec::new(),
            constrained: Vec::new(),
            observer,
        })
    }

    /// Takes the equations from `start` on. False if the march gives up.
    fn take_chunk(&mut self, start: usize, room: &mut [F::Elem]) -> Result<bool> {
        let (field, terms) = (self.field, self.terms);
        let count = CHUNK.min(self.equations.rows() - start);
        let chunk = self.equations.block(start..start + count, ..);
        if start > 0 {
            self.slide();
        }

        let (inverses, scratch) = room.split_at_mut(count.next_power_of_two());
        inverses.fill(field.one());
        let mut has_constraints = false;
        for (k, slot) in inverses[..count].iter_mut().enumerate() {
            match &chunk[(k, terms)] {
                pivot if pivot.is_zero() => has_constraints = true,
                pivot => slot.clone_from(pivot),
            }
        }
        self.product_of_pivots = field.mul(&self.product_of_pivots, &invert_all(field, inverses, scratch));

        let mut k = 0;
        while k < count {
            let constraint = has_constraints.then(|| (k..count).find(|&k| chunk[(k, terms)].is_zero()));
            let end = constraint.flatten().unwrap_or(count);
            if k < end {
                self.run(k, chunk.block(k..end, ..terms), &inverses[k..end])?;
            }
            if end < count {
                let Some(inverse) = self.constrain(start + end, end)? else { return Ok(false) };
                inverses[end] = inverse;
            }
            k = end + 1;
        }
        if let Some(observer) = &mut self.observer {
            observer.inverses(&inverses[..count])?;
        }
        Ok(true)
    }

    /// After a whole chunk, moves the vectors that are still needed to the top, and clears the others.
    fn slide(&mut self) {
        let mut vectors = self.vectors.view_mut();
        for top in (0..self.terms).step_by(CHUNK) {
            let count = CHUNK.min(self.terms - top);
            let (target, source) = vectors.block_mut(top.., ..).split_rows(CHUNK);
            target.block(..count, ..).copy_from(source.view().block(..count, ..));
        }
        match vectors.block_mut(self.terms.., ..).as_slice_mut() {
            Some(rest) => rest.fill(F::Elem::default()),
            None => vectors.block(self.terms.., ..).set_zero(),
        }
    }

    /// Step 1, for equations from the k-th of the chunk on.
    fn run(&mut self, k: usize, coefficients: MatRef<'_, F::Elem>, factors: &[F::Elem]) -> Result<()> {
        let new = k + self.terms..k + self.terms + factors.len();
        let rows = self.vectors.block_mut(k..new.end, ..);
        self.field.run_recurrence(Recurrence { rows, coefficients, factors });
        self.inversions += self.lead * factors.len();
        self.observer.as_mut().map_or(Ok(()), |observer| observer.vectors(self.vectors.block(new, ..)))
    }

    /// Steps 2 and 3, for the k-th equation of the chunk. One over its pivot, or zero; `None` to give up.
    fn constrain(&mut self, equation: usize, k: usize) -> Result<Option<F::Elem>> {
        let field = self.field;
        let window = self.vectors.block(k..k + self.terms, ..);
        let coefficients = &self.equations.row(equation)[..self.terms];
        // This gives minus the constraint.
        self.constraint.fill(F::Elem::default());
        field.combine(&mut self.constraint, &field.one(), coefficients, window);
        let inverse = match self.constraint.iter().position(|entry| !entry.is_zero()) {
            Some(slot) => self.eliminate(equation, k, slot)?,
            None => self.dependent.try_push(equation).map(|()| F::Elem::default())?,
        };

        let unknown = equation + self.lead;
        if unknown < self.equations.rows() {
            if !self.parameters.contains(&None) && !self.drop_parameters(equation, k)? {
                return Ok(None);
            }
            let slot = self.parameters.iter().position(Option::is_none).expect("there is room");
            self.parameters[slot] = Some(unknown);
            self.vectors[(k + self.terms, slot)] = field.one();
            if let Some(observer) = &mut self.observer {
                observer.vectors(self.vectors.block(k + self.terms..=k + self.terms, ..))?;
            }
        }
        Ok(Some(inverse))
    }

    /// Takes the parameter in `slot` out of the vectors, by minus the `constraint`. Returns one over the pivot.
    fn eliminate(&mut self, equation: usize, k: usize, slot: usize) -> Result<F::Elem> {
        let field = self.field;
        let minus_inverse = field.inverse(&self.constraint[slot]);
        self.product_of_pivots = field.mul(&self.product_of_pivots, &field.neg(&self.constraint[slot]));
        let unknown = self.parameters[slot].take().expect("a place that is not in use is zero");
        self.constrained.try_push((equation, unknown))?;
        self.inversions += self.parameters.iter().flatten().filter(|&&other| other < unknown).count();

        field.scale(&mut self.constraint, &minus_inverse);
        let window = self.vectors.block_mut(k..k + self.terms, ..);
        if let Some(observer) = &mut self.observer {
            observer.constraint(equation, slot, &self.constraint, Some(window.view()))?;
        }
        for (row, multiplier) in self.multipliers.iter_mut().enumerate() {
            multiplier.clone_from(&window[(row, slot)]);
        }
        let constraint = MatRef::column(&self.constraint).t();
        dense::sub_product(field, window, MatRef::column(&self.multipliers), constraint)?;
        Ok(field.neg(&minus_inverse))
    }

    /// Step 3. A parameter whose column of the window depends on the others moves only along a null vector. False if
    /// so few do that looking for them again and again would outweigh the march.
    #[inline(never)]
    fn drop_parameters(&mut self, equation: usize, k: usize) -> Result<bool> {
        let width = self.parameters.len();
        let needed = (k + 1).min(k + self.terms)..k + self.terms;
        let echelon =
            Echelon::new(self.field, Mat::copy_of(self.vectors.block(needed.clone(), ..))?.view_mut())?;
        let idle = dense::complement(&echelon.pivot_cols, width)?;
        if 4 * idle.len() < width {
            return Ok(false);
        }
        for slot in idle {
            self.parameters[slot] = None;
            self.vectors.block_mut(needed.clone(), slot..=slot).set_zero();
            if let Some(observer) = &mut self.observer {
                self.constraint.fill(F::Elem::default());
                self.constraint[slot] = self.field.one();
                observer.constraint(equation, slot, &self.constraint, None)?;
            }
        }
        Ok(true)
    }

    fn finish(self) -> Marched<F::Elem> {
        let determinant = match (self.dependent.len(), self.inversions % 2) {
            (0, 0) => self.product_of_pivots,
            (0, _) => self.field.neg(&self.product_of_pivots),
            _ => F::Elem::default(),
        };
        let rank = self.equations.rows() - self.dependent.len();
        Marched {
            invariants: Invariants { rank, determinant },
            dependent: self.dependent,
            constrained: self.constrained,
        }
    }
}

/// Inverts the `values`, whose number is a power of two, and returns their product. This is Montgomery's trick in a
/// tree, so that its products are on vectors: 1 / a = b / (a b). `scratch` is at least as long.
fn invert_all<F: Field>(field: &F, values: &mut [F::Elem], scratch: &mut [F::Elem]) -> F::Elem {
    if let [value] = values {
        let inverse = field.inverse(value);
        return std::mem::replace(value, inverse);
    }
    let (first, second) = values.split_at_mut(values.len() / 2);
    let (products, scratch) = scratch.split_at_mut(first.len());
    products.clone_from_slice(first);
    field.multiply_entries(products, second);
    let product = invert_all(field, products, scratch);
    first.swap_with_slice(second);
    field.multiply_entries(first, products);
    field.multiply_entries(second, products);
    product
}
