//! The reduced row echelon form over a finite field, in the caller's order of columns.
//!
//! An elimination takes its pivots where they are cheap, and the form wants them as far left as possible. So a basis
//! is reduced once more: that of the rows, or that of the null space if it is the smaller. Read from the right, the
//! reduced null space has its leading entries in the free columns, and its other entries are minus those of the form.

use std::ops::ControlFlow;

use super::lists::{NONE, tick};
use super::pending::Pending;
use super::{Rows, SparseMatrix};
use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::dense::{self, Echelon, Elimination, Mat, Op, SparseVector, complement};
use crate::runtime::memory::{self, TryGrow};
use crate::runtime::{progress, quota, sort};
use crate::structured::bruhat::Entry;

/// A term of a sparse vector takes as long as this many multiply-adds of the kernels.
const SPARSE_TERM_COST: f64 = 200.0;

/// A reduced row echelon form without its zero rows.
pub(crate) struct Reduced<E> {
    /// The column of each row's leading one. They increase.
    pub(crate) pivots: Vec<usize>,
    /// For each column of the matrix that is no pivot's, its entries in the form. The pivots' columns are left empty.
    pub(crate) free_columns: Rows<Vec<E>>,
}

impl<E: Element> Reduced<E> {
    pub(super) fn new<F: Field<Elem = E>>(
        a: &SparseMatrix<F>,
        elimination: &dyn Elimination<F>,
    ) -> Result<Self> {
        let width = a.rows.width;
        if 2 * elimination.rank() <= width {
            let independent = complement(elimination.free_unknowns(Op::Trans)?, a.rows.height())?;
            let vector = |&row: &usize| {
                memory::collect(a.rows.row(row).map(|(col, value)| (col as u32, value.clone())))
            };
            let mut rows = reduce(&a.field, width, memory::try_collect(independent.iter().map(vector))?)?;
            let pivots = memory::collect(rows.iter_mut().map(|row| row.remove(0).0 as usize))?;
            return Ok(Self { pivots, free_columns: Rows::from_vectors(width, rows)?.copied(Op::Trans)? });
        }

        let mirror = |col: u32| width as u32 - 1 - col;
        let mut vectors = Vec::new();
        elimination.for_each_null_vector(
            Op::NoTrans,
            elimination.free_unknowns(Op::NoTrans)?,
            &mut |_, mut vector| {
                vector.reverse();
                vector.iter_mut().for_each(|(col, _)| *col = mirror(*col));
                vectors.try_push(vector).map(ControlFlow::Continue)
            },
        )?;
        let vectors = reduce(&a.field, width, vectors)?;
        let free = memory::collect(vectors.iter().map(|vector| mirror(vector[0].0) as usize))?;
        let pivots = complement(&free, width)?;
        let mut entries = Vec::new();
        for (vector, free_col) in vectors.into_iter().zip(free) {
            progress::heartbeat()?;
            for (col, value) in &vector[1..] {
                let row = pivots.partition_point(|&pivot| pivot < mirror(*col) as usize);
                entries.try_push(Entry {
                    row: free_col as u32,
                    col: row as u32,
                    value: a.field.neg(value),
                })?;
            }
        }
        Ok(Self { free_columns: Rows::from_list(&a.field, (width, pivots.len()), entries)?, pivots })
    }

    /// The form itself.
    pub(crate) fn to_rows<F: Field<Elem = E>>(&self, field: &F) -> Result<Rows<Vec<E>>> {
        let others = self.free_columns.copied(Op::Trans)?;
        let mut rows = Rows::new(others.width)?;
        for (row, &pivot) in self.pivots.iter().enumerate() {
            rows.push_nonzero(pivot, field.one())?;
            others.row(row).try_for_each(|(col, value)| rows.push_nonzero(col, value.clone()))?;
            rows.end_row()?;
        }
        Ok(rows)
    }
}

/// The reduced echelon form of independent vectors. They stay sparse until that has taken as long as a dense
/// elimination would.
fn reduce<F: Field>(
    field: &F,
    width: usize,
    vectors: Vec<SparseVector<F::Elem>>,
) -> Result<Vec<SparseVector<F::Elem>>> {
    let (count, entries) = (vectors.len() as f64, vectors.len() as f64 * width as f64);
    let most_terms = entries / 4.0 + count * entries / SPARSE_TERM_COST / 2.0;
    match reduce_sparsely(field, width, &vectors, most_terms as usize)? {
        Some(reduced) => Ok(reduced),
        None => reduce_densely(field, width, vectors),
    }
}

/// `None` once it has taken more than `most_terms`.
///
/// 1. Reduce each vector by those before it, until its leading entry is in a new column.
/// 2. From the right, reduce the other entries of each by the vectors that are already finished.
pub(super) fn reduce_sparsely<F: Field>(
    field: &F,
    width: usize,
    vectors: &[SparseVector<F::Elem>],
    most_terms: usize,
) -> Result<Option<Vec<SparseVector<F::Elem>>>> {
    let mut reducer = Reducer {
        field,
        basis: memory::with_capacity(vectors.len())?,
        leader_of: memory::filled(width, NONE)?,
        pending: Pending::new(width)?,
        terms: 0,
    };
    for (index, vector) in vectors.iter().enumerate() {
        progress::checkpoint("reduce", index, 2 * vectors.len())?;
        let mut reduced = reducer.reduced(vector, false)?;
        let inverse = field.inverse(&reduced[0].1);
        reduced.iter_mut().for_each(|(_, value)| *value = field.mul(value, &inverse));
        reducer.leader_of[reduced[0].0 as usize] = index as u32;
        reducer.basis.try_push(reduced)?;
        if reducer.terms > most_terms {
            return Ok(None);
        }
    }
    let leaders = memory::collect(reducer.leader_of.iter().copied().filter(|&leader| leader != NONE))?;
    for (done, &leader) in leaders.iter().rev().enumerate() {
        progress::checkpoint("reduce", vectors.len() + done, 2 * vectors.len())?;
        let mut vector = std::mem::take(&mut reducer.basis[leader as usize]);
        let others = reducer.reduced(&vector[1..], true)?;
        vector.truncate(1);
        vector.try_extend(&others)?;
        reducer.basis[leader as usize] = vector;
        if reducer.terms > most_terms {
            return Ok(None);
        }
    }
    memory::collect(leaders.iter().map(|&leader| std::mem::take(&mut reducer.basis[leader as usize])))
        .map(Some)
}

struct Reducer<'a, F: Field> {
    field: &'a F,
    /// Each has a leading one.
    basis: Vec<SparseVector<F::Elem>>,
    /// For each column, the vector that leads with it, or [`NONE`].
    leader_of: Vec<u32>,
    pending: Pending<F::Elem>,
    /// How many terms have been added.
    terms: usize,
}

impl<F: Field> Reducer<'_, F> {
    /// Clears the entries in the leading columns of the basis: `all` of them, or until one is in another column.
    fn reduced(&mut self, vector: &[(u32, F::Elem)], all: bool) -> Result<SparseVector<F::Elem>> {
        let field = self.field;
        vector.iter().try_for_each(|(col, value)| self.pending.add(field, *col, *col, value.clone()))?;
        let mut kept = Vec::new();
        while let Some((col, value)) = self.pending.take() {
            tick(self.terms)?;
            self.terms += 1;
            if value.is_zero() {
                continue;
            }
            let leader = self.basis.get(self.leader_of[col as usize] as usize);
            let Some(leader) = leader.filter(|_| all || kept.is_empty()) else {
                kept.try_push((col, value))?;
                continue;
            };
            let factor = field.neg(&value);
            leader[1..]
                .iter()
                .try_for_each(|(col, term)| self.pending.add(field, *col, *col, field.mul(&factor, term)))?;
            self.terms += leader.len();
        }
        Ok(kept)
    }
}

pub(super) fn reduce_densely<F: Field>(
    field: &F,
    width: usize,
    vectors: Vec<SparseVector<F::Elem>>,
) -> Result<Vec<SparseVector<F::Elem>>> {
    let count = vectors.len();
    let elements = count as f64 * (width + 2 * count) as f64;
    quota::check_memory("the echelon form, which has filled in,", elements * size_of::<F::Elem>() as f64)?;
    let mut rows = Mat::zeros(count, width)?;
    for (row, vector) in vectors.into_iter().enumerate() {
        vector.into_iter().for_each(|(col, value)| rows[(row, col as usize)] = value);
    }
    let echelon = Echelon::new(field, rows.view_mut())?;
    dense::solve_unit_upper(field, echelon.triangle(), rows.view_mut())?;
    let mut reduced = memory::try_collect((0..count).map(|row| {
        progress::heartbeat()?;
        dense::nonzeros(rows.block(row..=row, ..).t())
    }))?;
    sort::by_number(&mut reduced, |vector| vector[0].0)?;
    Ok(reduced)
}
