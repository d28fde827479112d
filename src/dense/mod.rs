//! Dense matrices: storage, products, triangular solves and rank revealing elimination, and views of
//! the caller's own arrays.

mod basis;
pub(crate) mod bits;
mod column_basis;
mod echelon;
mod elimination;
mod front;
pub(crate) mod lowrank;
mod lu;
mod mat;
mod orientation;
mod pluq;
mod product;
mod select;
mod strassen;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
mod triangular;
mod trimmed;
pub(crate) mod view;

pub(crate) use basis::Basis;
pub(crate) use column_basis::ColumnBasis;
pub(crate) use echelon::{Echelon, inverse};
pub(crate) use elimination::{
    Elimination, Kept, NullVectorSink, SparseVector, keep, nonzeros, null_vectors_by_panels,
};
pub(crate) use front::{
    CornerInverse, Front, Invariants, NO_ROW, RankProfile, Step, Steps, is_odd, step_length,
};
pub(crate) use lu::GrowingLu;
pub(crate) use mat::{Layout, Mat};
pub use orientation::{Op, Part};
pub(crate) use pluq::Pluq;
pub(crate) use product::{add_product, add_to, negate, product, product_in, scale, set_product, sub_product};
pub(crate) use select::{
    complement, gather_cols, gather_rows, intersection, scatter_cols, scatter_rows, shifted,
};
pub(crate) use triangular::{invert_all, solve_lower, solve_unit_lower, solve_unit_upper};
pub(crate) use trimmed::Trimmed;
