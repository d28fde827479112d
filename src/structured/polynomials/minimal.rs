//! The minimal polynomial, with proof, over any finite field.
//!
//! A *candidate* always divides the minimal polynomial, and the *excess* is the characteristic polynomial over it.
//! Only the irreducible factors of the excess are in doubt. At first they are the repeated ones.
//!
//! The candidate grows by *probes*. For vectors u and w, the characteristic polynomials of A and of A + u w^T have the
//! ratio 1 - w^T (x I - A)^-1 u. Its denominator divides the minimal polynomial, and mostly equals it.
//!
//! Three tests prove the candidate, or show that it needs another probe:
//!
//! 1. Let f be its part on some of the factors. That part is right if the nullity of f(A) is the degree of their part
//!    in the characteristic polynomial. This suits an f of low degree, for which f(A) has a small order.
//! 2. An eigenvalue that the vectors U do not reach stays one of A + U W^T, whatever W is. So on the factors that
//!    such a change removes, U generates the whole space. There the candidate is right if it kills U.
//! 3. It is right if it kills every unit vector.
//!
//! Test 1 takes the factors that test 2 leaves, for ever more vectors U, until test 3 is cheaper. The vectors are
//! pseudo-random. They affect the time, never the result.

use super::power::evaluate;
use super::{MERGE_COST, MIN_BLOCK, charpoly};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::arithmetic::strided::MatRef;
use crate::dense::lowrank::LowRank;
use crate::dense::{self, Layout, Mat, Op};
use crate::polynomial::{Digits, Ring, Thresholds};
use crate::runtime::memory::{self, Held};
use crate::runtime::progress;
use crate::runtime::random::Random;
use crate::structured::matrix::{Format, Structured};

/// The fewest vectors of test 2.
const FIRST_WIDTH: usize = 4;

/// A change seldom keeps more eigenvalues than this by chance alone.
const MAX_DEGREE_BY_CHANCE: usize = 24;

/// Unit vectors are tested this many at a time.
const PANEL: usize = 64;

impl<F: Digits> Structured<F> {
    /// Monic, and the constant first.
    pub(crate) fn minpoly(&self) -> Result<Vec<F::Elem>> {
        minpoly_with(self, Costs::of(self))
    }
}

/// The result does not depend on `costs`, which only choose among the tests.
pub(super) fn minpoly_with<F: Digits>(a: &Structured<F>, costs: Costs) -> Result<Vec<F::Elem>> {
    let mut search = Search::new(a)?;
    let derivative = search.ring.derivative(&search.characteristic)?;
    search.limit_excess(&derivative)?;
    progress::nested(|| search.prove(costs))?;
    Ok(search.candidate)
}

/// The monic polynomial f of least degree for which f(A) x is zero.
pub(crate) fn annihilator<F: Digits>(a: &Structured<F>, x: MatRef<'_, F::Elem>) -> Result<Vec<F::Elem>> {
    let mut search = Search::new(a)?;
    progress::nested(|| search.kill(x))?;
    Ok(search.candidate)
}

/// Rough times, in multiply-adds for each row of the matrix.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    /// About the order of the matrix.
    pub(super) order: usize,
    /// The vectors that test 3 takes.
    pub(super) unit_vectors: usize,
    /// How much longer than a round of test 2 test 1 may take.
    pub(super) patience: usize,
}

impl Costs {
    fn of<F: Field>(a: &Structured<F>) -> Self {
        Self { order: rough_order(a), unit_vectors: a.dim(), patience: 1 }
    }

    fn of_killing(self, vectors: usize, degree: usize) -> usize {
        (vectors * degree).saturating_mul(4 * self.order + 8)
    }

    fn of_round(self, vectors: usize, degree: usize) -> usize {
        let charpoly = (self.order + vectors + MIN_BLOCK).pow(2).saturating_mul(MERGE_COST);
        charpoly.saturating_add(self.of_killing(vectors, degree))
    }

    /// Of a product or an elimination.
    fn of_arithmetic(order: usize) -> usize {
        (order + MIN_BLOCK).pow(2).saturating_mul(8)
    }
}

/// From the storage, since the exact order of a result of arithmetic is not at hand.
fn rough_order<F: Field>(a: &Structured<F>) -> usize {
    a.storage().elements / (3 * a.dim()).max(1)
}

enum Verdict {
    Proven,
    Refuted,
    TooCostly,
}

struct Search<'a, F: Field> {
    /// In Compact Bruhat, whose arithmetic is the fastest.
    a: Held<'a, Structured<F>>,
    ring: Ring<'a, F>,
    characteristic: Vec<F::Elem>,
    /// Both are monic, and their product is `characteristic`.
    candidate: Vec<F::Elem>,
    excess: Vec<F::Elem>,
    random: Random,
}

impl<'a, F: Digits> Search<'a, F> {
    /// The candidate is one.
    fn new(a: &'a Structured<F>) -> Result<Self> {
        let field = a.field();
        let characteristic = charpoly(field, &a.generator()?)?;
        Ok(Self {
            a: match a.format() {
                Format::CompactBruhat => Held::Borrowed(a),
                _ => Held::Owned(a.converted(Format::CompactBruhat)?),
            },
            ring: Ring::new(field, Thresholds::TUNED)?,
            candidate: memory::collect([field.one()])?,
            excess: memory::copied(&characteristic)?,
            characteristic,
            random: Random::new(0),
        })
    }

    fn has_excess(&self) -> bool {
        self.excess.len() > 1
    }

    /// Makes the candidate the minimal polynomial.
    fn prove(&mut self, costs: Costs) -> Result<()> {
        if self.has_excess() {
            self.probe(None)?;
        }
        let mut width = 0;
        while self.has_excess() {
            let vectors = self.random_matrix(self.a.dim(), width)?;
            let unreached = self.unreached_by(vectors.view())?;

            width = FIRST_WIDTH.max(2 * width);
            let next_round = costs.of_round(width, self.candidate.len());
            let unit_vectors = costs.of_killing(costs.unit_vectors, self.candidate.len());
            let budget = next_round.min(unit_vectors).saturating_mul(costs.patience);
            if self.settle_by_ranks(&unreached, budget)? {
                return self.kill(vectors.view());
            }
            if unit_vectors <= next_round || width > self.a.dim() {
                return self.kill_unit_vectors();
            }
        }
        Ok(())
    }

    /// Replaces the excess by its greatest common divisor with `multiple`, and tells whether it shrank.
    fn limit_excess(&mut self, multiple: &[F::Elem]) -> Result<bool> {
        let excess = self.ring.gcd(&self.excess, multiple)?;
        if excess.len() == self.excess.len() {
            return Ok(false);
        }
        self.candidate = match excess.len() {
            1 => memory::copied(&self.characteristic)?,
            _ => self.ring.quotient(&self.characteristic, &excess)?,
        };
        self.excess = excess;
        Ok(true)
    }

    /// Tells whether the candidate grew. The vector u is a combination of `within`, if that is given.
    fn probe(&mut self, within: Option<MatRef<'_, F::Elem>>) -> Result<bool> {
        let mut u = self.random_matrix(within.map_or(self.a.dim(), |vectors| vectors.cols()), 1)?;
        if let Some(vectors) = within {
            u = dense::product_in(self.ring.field(), Layout::Columns, vectors, u.view())?;
        }
        let changed = self.changed_charpoly(u.view())?;
        self.limit_excess(&changed)
    }

    /// For a candidate that is known to be short. Each probe then succeeds with a chance of a quarter or more.
    fn grow(&mut self, within: Option<MatRef<'_, F::Elem>>) -> Result<()> {
        while !self.probe(within)? {
            progress::heartbeat()?;
        }
        Ok(())
    }

    /// The characteristic polynomial of A + U W^T, for a random W.
    fn changed_charpoly(&mut self, u: MatRef<'_, F::Elem>) -> Result<Vec<F::Elem>> {
        let field = self.ring.field();
        let w = self.random_matrix(u.rows(), u.cols())?;
        let change = LowRank::from_factors(field, Mat::copy_in(Layout::Columns, u)?, w.into_transposed())?;
        charpoly(field, &self.a.plus_low_rank(&change)?.generator()?)
    }

    /// A divisor of the excess. On its other irreducible factors, `vectors` generate the whole space.
    fn unreached_by(&mut self, vectors: MatRef<'_, F::Elem>) -> Result<Vec<F::Elem>> {
        // In a small field, a change often keeps an eigenvalue by chance.
        let tries = match u8::try_from(self.ring.field().cardinality()) {
            _ if vectors.is_empty() => 0,
            Ok(..8) => 4,
            Ok(_) => 2,
            Err(_) => 1,
        };
        let mut unreached = memory::copied(&self.excess)?;
        for tried in 0..tries {
            if unreached.len() > 1 && (tried == 0 || unreached.len() <= MAX_DEGREE_BY_CHANCE) {
                let changed = self.changed_charpoly(vectors)?;
                unreached = self.ring.gcd(&unreached, &changed)?;
            }
        }
        Ok(unreached)
    }

    /// Makes the candidate right on the irreducible factors of `doubtful`. False if a test would pass the `budget`.
    fn settle_by_ranks(&mut self, doubtful: &[F::Elem], budget: usize) -> Result<bool> {
        loop {
            let doubtful = self.ring.gcd(&self.excess, doubtful)?;
            match self.test_by_rank(&doubtful, budget)? {
                Verdict::Proven => return Ok(true),
                Verdict::Refuted => self.grow(None)?,
                Verdict::TooCostly => return Ok(false),
            }
        }
    }

    /// Test 1.
    fn test_by_rank(&self, doubtful: &[F::Elem], mut budget: usize) -> Result<Verdict> {
        if doubtful.len() == 1 {
            return Ok(Verdict::Proven);
        }
        let part = self.ring.part_on(&self.candidate, doubtful)?;
        let degree = part.len() - 1;
        if degree == 0 {
            return Ok(Verdict::Refuted);
        }
        let n = self.a.dim();
        let scalar = |power: usize| memory::filled(n, part[power].clone());
        let mut value = self.a.plus_diagonal(&scalar(degree - 1)?)?;
        for power in (0..degree - 1).rev() {
            // The steps that remain will hardly be cheaper than this one.
            let step = Costs::of_arithmetic(rough_order(&value));
            if step.saturating_mul(power + 1) > budget {
                return Ok(Verdict::TooCostly);
            }
            budget -= step;
            value = value.times(&self.a)?.plus_diagonal(&scalar(power)?)?;
        }
        let dimension = degree + self.ring.part_on(&self.excess, doubtful)?.len() - 1;
        Ok(if n - value.rank()? == dimension { Verdict::Proven } else { Verdict::Refuted })
    }

    /// Grows the candidate until it kills `vectors`, by no factor that they do not need.
    fn kill(&mut self, vectors: MatRef<'_, F::Elem>) -> Result<()> {
        let mut left = Mat::copy_of(vectors)?;
        let mut applied = memory::collect([self.ring.field().one()])?;
        // Invariant: `left` is applied(A) vectors, and `applied` divides the candidate.
        while self.has_excess() && !vectors.is_empty() {
            let factor = self.ring.quotient(&self.candidate, &applied)?;
            left =
                evaluate(self.ring.field(), &|x, y| self.a.apply(Op::NoTrans, x, y), &factor, left.view())?;
            if left.view().entries().all(|(_, entry)| entry.is_zero()) {
                break;
            }
            applied = memory::copied(&self.candidate)?;
            self.grow(Some(vectors))?;
        }
        Ok(())
    }

    /// Test 3.
    fn kill_unit_vectors(&mut self) -> Result<()> {
        let n = self.a.dim();
        for first in (0..n).step_by(PANEL) {
            let mut units = Mat::zeros(n, PANEL.min(n - first))?;
            for j in 0..units.cols() {
                units[(first + j, j)] = self.ring.field().one();
            }
            self.kill(units.view())?;
        }
        Ok(())
    }

    fn random_matrix(&mut self, rows: usize, cols: usize) -> Result<Mat<F::Elem>> {
        let mut matrix = Mat::zeros_in(Layout::Columns, rows, cols)?;
        matrix.view_mut().for_each(|entry| *entry = self.ring.field().random(&mut self.random));
        Ok(matrix)
    }
}
