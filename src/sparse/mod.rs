//! Sparse matrices of any shape and numbering. `docs/sparse.md` has the methods.
//!
//! 1. [`split`] finds the block triangular form. That finishes most lines that have one entry.
//! 2. [`block`] chooses for each diagonal block between [`marching`], a tree of [`fronts`] and a band.
//! 3. [`triangular`] puts the answers of the blocks together.
//!
//! Nothing is padded to a square, and only the last step of each method looks at values.

mod block;
mod echelon;
mod field;
mod fronts;
mod lists;
mod locality;
mod marching;
mod matrix;
mod ordering;
mod pending;
mod rows;
mod split;
#[cfg(test)]
mod tests;
mod triangular;

pub(crate) use block::Method;
pub(crate) use echelon::Reduced;
pub(crate) use field::SparseField;
pub(crate) use lists::Lists;
pub(crate) use marching::{March, MarchOrder, PANEL_WIDTH, Program, Tie};
pub(crate) use matrix::SparseMatrix;
pub(crate) use ordering::small_orders;
pub(crate) use rows::{Rows, ValueList};
pub(crate) use split::Matching;
