//! Null vectors that one prime gives. In most matrices that users bring, they are short fractions.

use std::ops::ControlFlow;

use dashu_int::UBig;

use super::entries::Entries;
use super::exact::Exact;
use super::values::Values;
use crate::Result;
use crate::arithmetic::field::Field;
use crate::arithmetic::multimodular::{self, PRIME_BITS, PrimeField};
use crate::dense::{Elimination, Op, SparseVector};
use crate::runtime::memory::{self, TryGrow};

/// A residue that is nearer than this to zero is taken for a numerator. A wrong guess only costs time.
const NUMERATOR_BITS: u32 = 36;

/// The bits of a denominator that one prime determines.
const DENOMINATOR_BITS: usize = PRIME_BITS / 2 - 1;

/// Is given the place of an unknown among the chosen ones, and a multiple of its null vector if that is short.
type ShortSink<'a> = dyn FnMut(usize, Option<SparseVector<i64>>) -> Result<ControlFlow<()>> + 'a;

impl dyn Exact + '_ {
    /// Shows `sink` the null vectors of `op(N)` for the `chosen` free unknowns of `modular`, in any order. Each has
    /// passed an exact product. A matrix that does not keep short entries has none that count as short.
    pub(super) fn for_each_short_null_vector(
        &self,
        modular: &dyn Elimination<PrimeField>,
        op: Op,
        chosen: &[usize],
        sink: &mut ShortSink<'_>,
    ) -> Result<()> {
        let Some(entries @ Entries { values: Values::Small(_), .. }) = self.integer_entries()? else {
            for place in 0..chosen.len() {
                if sink(place, None)?.is_break() {
                    break;
                }
            }
            return Ok(());
        };
        let columns = entries.under(Op::Trans.after(op))?;
        let mut sums = memory::filled(columns.width, 0)?;
        modular.for_each_null_vector(op, chosen, &mut |place, residues| {
            let guess = numerators(modular.field(), &residues)?;
            sink(place, guess.filter(|vector| is_null(&columns, vector, &mut sums)))
        })
    }
}

/// The numerators, over one denominator, of short fractions that have these residues.
fn numerators(field: &PrimeField, residues: &SparseVector<u64>) -> Result<Option<SparseVector<i64>>> {
    let p = field.modulus().p();
    let centred = |residue: u64| if 2 * residue > p { residue as i64 - p as i64 } else { residue as i64 };
    let mut denominator = 1;
    let mut numerators: SparseVector<i64> = memory::with_capacity(residues.len())?;
    for (index, residue) in residues {
        let scaled = field.mul(residue, &denominator);
        if centred(scaled).unsigned_abs() >> NUMERATOR_BITS != 0 {
            let missing = multimodular::denominator(scaled.into(), &UBig::from(p), DENOMINATOR_BITS)?;
            let missing = missing.and_then(|missing| u64::try_from(missing).ok());
            let Some(missing) = missing.filter(|missing| (missing * denominator) >> DENOMINATOR_BITS == 0)
            else {
                return Ok(None);
            };
            denominator *= missing;
            numerators.iter_mut().for_each(|(_, numerator)| *numerator *= missing as i64);
        }
        numerators.try_push((*index, centred(field.mul(residue, &denominator))))?;
    }
    Ok(Some(numerators))
}

/// Whether this combination of `columns` is zero. `sums` has a zero for each equation, before and after.
fn is_null(columns: &Entries, vector: &SparseVector<i64>, sums: &mut [i128]) -> bool {
    let Values::Small(values) = &columns.values else { return false };
    let mut is_null = true;
    for &(col, factor) in vector {
        for (&equation, &value) in
            columns.cols_of(col as usize).iter().zip(&values[columns.places(col as usize)])
        {
            let (sum, has_wrapped) =
                sums[equation as usize].overflowing_add(i128::from(value) * i128::from(factor));
            sums[equation as usize] = sum;
            is_null &= !has_wrapped;
        }
    }
    for &(col, _) in vector {
        for &equation in columns.cols_of(col as usize) {
            is_null &= std::mem::take(&mut sums[equation as usize]) == 0;
        }
    }
    is_null
}
