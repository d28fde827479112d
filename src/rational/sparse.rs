//! The blocks of a sparse matrix over Q. One analysis of a block's pattern serves all its primes.

use dashu_int::{IBig, UBig};

use super::bounds::Bounds;
use super::determinant::FEW_PRIMES;
use super::entries::Entries;
use super::exact::{Costs, Exact};
use super::solve::Lifted;
use super::unimodular::UnitMarch;
use super::values::Values;
use super::{ExactMatrix, echelon, kronecker};
use crate::Result;
use crate::arithmetic::field::{Field, Rational, Rationals};
use crate::arithmetic::multimodular::{PrimeField, Primes, check_bits, primes_for};
use crate::dense::{self, Elimination, Invariants, Kept, Op};
use crate::sparse::{Method, Reduced, Rows, SparseField, SparseMatrix};
use crate::structured::matrix::Format;

/// Multiply-adds of the kernels in a nanosecond, and the nanoseconds of a lifted digit for each entry.
const WORK_PER_TIME: f64 = 20.0;
const DIGIT_TIME: f64 = 20.0;

/// The columns that a march over Z may set aside, which bound its time for each entry.
const MOST_ASIDE: usize = 1 << 15;

impl SparseField for Rationals {
    fn rank_of_block(&self, block: Rows<Vec<Rational>>) -> Result<usize> {
        let entries = Entries::of_rationals(block)?;
        if let Some(rank) = rank_over_integers(&entries)? {
            return Ok(rank);
        }
        let block = Block::new(entries)?;
        (&block as &dyn Exact).rank_from(block.first_invariants()?.rank, None)
    }

    fn determinant_of_block(&self, block: Rows<Vec<Rational>>) -> Result<Rational> {
        Block::new(Entries::of_rationals(block)?)?.determinant()
    }

    fn eliminate_block(&self, block: Rows<Vec<Rational>>) -> Result<Kept<Self>> {
        let block = Block::new(Entries::of_rationals(block)?)?;
        let modular = (&block as &dyn Exact).faithful_elimination(&|modular| block.proven_rank(modular))?;
        dense::keep(Lifted::new(block, modular)?)
    }

    fn charpoly_of_block(block: &SparseMatrix<Self>, order: &[u32]) -> Result<Vec<Rational>> {
        ExactMatrix::from_entries(Format::CompactBruhat, order.len(), block.renumbered(order)?)?
            .remaindered_charpoly()
    }

    fn product_of(&self, factors: Vec<Vec<Rational>>) -> Result<Vec<Rational>> {
        kronecker::product_of_monic(factors)
    }

    fn reduced_echelon_form(a: &SparseMatrix<Self>) -> Result<Reduced<Rational>> {
        echelon::reduced_form(a)
    }
}

/// The rank by a march over Z, if its numbers stay short. If they do not, that mostly shows in the first panel.
fn rank_over_integers(entries: &Entries) -> Result<Option<usize>> {
    UnitMarch::new(entries, MOST_ASIDE)?.map_or(Ok(None), |march| march.rank())
}

/// A matrix that is not split any further.
pub(super) struct Block {
    /// The integer matrix, which is the block itself unless that has fractions.
    integer: Entries,
    integer_bounds: Bounds,
    /// The bounds of a block with fractions.
    fraction_bounds: Option<Bounds>,
    method: Method,
    /// Of an elimination modulo a prime, in nanoseconds.
    time: f64,
}

impl Block {
    pub(super) fn new(entries: Entries) -> Result<Self> {
        let (method, time) = Method::choose(&entries.pattern, entries.width, PrimeField::COST)?;
        let bounds = Bounds::of_entries(&entries)?;
        if bounds.is_integral() {
            return Ok(Self {
                integer: entries,
                integer_bounds: bounds,
                fraction_bounds: None,
                method,
                time,
            });
        }
        let values = entries.positions().zip(entries.values.iter());
        let integers = Values::collect(
            values.map(|(position, value)| value.cleared_by(&bounds.scale_at(position)).into()),
        )?;
        let integer = Entries { values: integers, ..entries };
        Ok(Self {
            integer_bounds: Bounds::of_entries(&integer)?,
            integer,
            fraction_bounds: Some(bounds),
            method,
            time,
        })
    }

    /// `modular` is an elimination of the integer matrix.
    fn proven_rank(&self, modular: &dyn Elimination<PrimeField>) -> Result<usize> {
        let (rows, cols) = self.shape();
        if modular.rank() < rows.min(cols)
            && let Some(rank) = rank_over_integers(&self.integer)?
        {
            return Ok(rank);
        }
        (self as &dyn Exact).rank_from(modular.rank(), Some(modular))
    }

    fn first_invariants(&self) -> Result<Invariants<u64>> {
        Primes::default().next_image(&|field| self.invariants_modulo(field))
    }

    /// The determinant of the tail of a march, which is known to be below `2^bits`. Its entries are so long that a
    /// digit of a solution would take as long as a prime.
    pub(super) fn determinant_of_tail(&self, bits: usize) -> Result<Rational> {
        let exact = self as &dyn Exact;
        let (n, _) = self.shape();
        let own_bits = self.integer_bounds.hadamard(n)?.bits();
        if self.first_invariants()?.rank < n {
            return exact.determinant_by_lifting(own_bits);
        }
        exact.determinant_by_primes(UBig::ONE, bits.min(own_bits))
    }

    /// The values modulo a prime. `None` if it divides a pivot that the method has fixed.
    fn residues(&self, field: &PrimeField) -> Result<Option<Vec<u64>>> {
        let residues = self.integer.values.residues(field)?.expect("the values are integers");
        Ok(self.method.admits(&residues)?.then_some(residues))
    }
}

impl Exact for Block {
    fn shape(&self) -> (usize, usize) {
        self.integer.shape()
    }

    fn bounds(&self) -> Result<&Bounds> {
        Ok(self.fraction_bounds.as_ref().unwrap_or(&self.integer_bounds))
    }

    fn integer_bounds(&self) -> Result<&Bounds> {
        Ok(&self.integer_bounds)
    }

    fn integer_entries(&self) -> Result<Option<&Entries>> {
        Ok(Some(&self.integer))
    }

    fn times(&self, op: Op, x: &[IBig]) -> Result<Vec<IBig>> {
        self.integer.times_integers(op, x)
    }

    fn eliminate_modulo(&self, field: &PrimeField) -> Result<Option<Kept<PrimeField>>> {
        let Some(residues) = self.residues(field)? else { return Ok(None) };
        self.method.eliminate(SparseMatrix::from_rows(field, self.integer.with_values(residues)?)).map(Some)
    }

    fn invariants_modulo(&self, field: &PrimeField) -> Result<Option<Invariants<u64>>> {
        self.residues(field)?
            .map(|residues| self.method.invariants(field, self.shape(), &residues))
            .transpose()
    }

    fn costs(&self) -> Costs {
        let digits = self.time / (DIGIT_TIME * self.integer.count().max(1) as f64);
        Costs {
            work_per_prime: (self.time * WORK_PER_TIME) as usize,
            digits_per_prime: (digits as usize).max(1),
        }
    }

    fn determinant(&self) -> Result<Rational> {
        let exact = self as &dyn Exact;
        let (n, _) = self.shape();
        let bits = check_bits(self.integer_bounds.hadamard(n)?.bits())?;
        if primes_for(bits) <= FEW_PRIMES {
            return exact.determinant_by_primes(UBig::ONE, bits);
        }
        // Lifting takes two digits for each prime, and leaves about a third of the primes to do.
        let time_by_lifting = self.time.min(2.0 * DIGIT_TIME * self.integer.count() as f64 + self.time / 3.0);
        if let Some(march) = UnitMarch::new(&self.integer, MOST_ASIDE)?
            && let Some(numerator) = march.determinant(bits, time_by_lifting)?
        {
            let Bounds { rows, cols, .. } = self.bounds()?;
            return Ok(numerator.over(&(rows.scales.product() * cols.scales.product())));
        }
        exact.determinant_by_lifting(bits)
    }
}
