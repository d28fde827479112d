//! Marching: an elimination without fill.
//!
//! The [`order`] puts the matrix, or its transpose if that is the taller, in the form
//!
//! ```text
//! [ T  B ]      T is lower triangular, and the g columns of B are *set aside*.
//! [ C  D ]      The *tail* is the Schur complement S = D - C T^-1 B.
//! ```
//!
//! Each row of T gives one unknown from those before it. So a product by S takes one *pass* over the entries, and
//! a [`program`] runs many columns through a pass at once. The [`tail`] is eliminated from such products, and the
//! factorization is the matrix itself and that elimination. Floating point cannot do this, as errors grow with each row.
//!
//! In both directions, the lines of T are numbered first and those of the tail after them. With each row of T divided
//! by minus its pivot, *sum* k of a pass gives unknown k for a line of T, and an *output* for a line of the tail. The
//! unknowns of the tail are the *inputs*. The pass of the transpose goes through T backwards.

mod order;
mod program;
mod solve;
mod tail;

pub(crate) use order::{MarchOrder, Tie};
pub(crate) use program::{PANEL_WIDTH, Program};
pub(crate) use solve::Marched;

use super::ValueList;
use super::lists::{COLS, Lists, ROWS, places_in};
use crate::Result;
use crate::dense::{Op, complement, is_odd};
use crate::runtime::memory;

/// The layout of a march. It serves any values in the same pattern, as long as no pivot is zero.
pub(crate) struct March {
    /// The march is on `op(A)`, and all below speaks of that.
    op: Op,
    /// The size of T.
    steps: usize,
    /// The rows and the columns, in the order of the march.
    lines: [Vec<u32>; 2],
    /// The unknowns in each sum of the pass, and of the pass of the transpose. The pivots are left out.
    terms: [Lists; 2],
    /// The place among the entries of A of each pivot, and of each term of the first pass.
    pivot_places: Vec<usize>,
    term_places: Vec<usize>,
    /// The place in the first pass of each term of the second.
    transposed_places: Vec<usize>,
}

impl March {
    /// `by_rows` is the pattern of A, which has `width` columns.
    pub(crate) fn new(order: &MarchOrder, by_rows: &Lists, width: usize) -> Result<Self> {
        let transposed =
            (order.op == Op::Trans).then(|| by_rows.transposed_with_sources(width)).transpose()?;
        let (rows, width) = transposed.as_ref().map_or((by_rows, width), |(rows, _)| (rows, by_rows.len()));
        let in_order = |side: usize, len: usize| {
            let of_pivots = memory::collect(order.pivots.iter().map(|pivot| pivot[side] as usize))?;
            memory::collect(of_pivots.iter().chain(&complement(&of_pivots, len)?).map(|&line| line as u32))
        };
        let lines = [in_order(ROWS, rows.len())?, in_order(COLS, width)?];
        let steps = order.pivots.len();

        let number_of_row = places_in(&lines[ROWS], rows.len())?;
        let number_of_col = places_in(&lines[COLS], width)?;
        let rename = |row: u32, col: u32| {
            let number = number_of_col[col as usize];
            (number != number_of_row[row as usize] || number as usize >= steps).then_some(number)
        };
        let (terms, mut term_places) = rows.selected(&lines[ROWS], rename)?;
        let place_of =
            |&[row, col]: &[u32; 2]| rows.span(row).start + rows.get(row).partition_point(|&own| own < col);
        let mut pivot_places = memory::collect(order.pivots.iter().map(place_of))?;
        if let Some((_, sources)) = &transposed {
            term_places = sources.at(&term_places)?;
            pivot_places = sources.at(&pivot_places)?;
        }
        let (transposed_terms, transposed_places) = terms.transposed_with_sources(width)?;
        let terms = [terms, transposed_terms];
        Ok(Self { op: order.op, steps, lines, terms, pivot_places, term_places, transposed_places })
    }

    /// A copy for a [`Marched`], which has its values and so needs none of the places.
    pub(crate) fn for_solving(&self) -> Result<Self> {
        Ok(Self {
            op: self.op,
            steps: self.steps,
            lines: [memory::copied(&self.lines[ROWS])?, memory::copied(&self.lines[COLS])?],
            terms: [self.terms[0].try_clone()?, self.terms[1].try_clone()?],
            pivot_places: Vec::new(),
            term_places: Vec::new(),
            transposed_places: Vec::new(),
        })
    }

    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// The rows and the columns of the tail.
    pub(crate) fn tail_shape(&self) -> (usize, usize) {
        (self.lines[ROWS].len() - self.steps, self.lines[COLS].len() - self.steps)
    }

    /// The pivots among the `values` of A.
    pub(crate) fn pivots<T: Clone>(&self, values: &Vec<T>) -> Result<Vec<T>> {
        values.at(&self.pivot_places)
    }

    /// The coefficients of the first pass. `scale` must multiply those of row k of T by minus one over its pivot.
    pub(crate) fn coefficients<T: Clone>(
        &self,
        values: &Vec<T>,
        scale: impl Fn(usize, &mut [T]),
    ) -> Result<Vec<T>> {
        let mut coefficients = values.at(&self.term_places)?;
        for step in 0..self.steps {
            super::lists::tick(step)?;
            scale(step, &mut coefficients[self.terms[0].span(step as u32)]);
        }
        Ok(coefficients)
    }

    /// The program that gives the whole tail.
    pub(crate) fn program_of_tail(&self) -> Result<Program> {
        let (rows, cols) = self.tail_shape();
        self.program(Op::NoTrans, &memory::collect(0..cols as u32)?, &memory::collect(0..rows as u32)?)
    }

    /// Whether the determinant of a square A is minus the product of the pivots and of the tail's determinant.
    pub(crate) fn is_odd(&self) -> Result<bool> {
        Ok(is_odd(&mut memory::copied(&self.lines[ROWS])?) != is_odd(&mut memory::copied(&self.lines[COLS])?))
    }
}

/// The line of T that comes at a turn of the pass for `direction`. This also gives the turn of a line.
#[inline]
fn step_at(direction: Op, steps: usize, turn: usize) -> usize {
    if direction == Op::NoTrans { turn } else { steps - 1 - turn }
}
