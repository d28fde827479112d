//! The functions and handles of `qsmat.h`. Each module is a section of it, and its comments are the header's.

mod library;
mod views;

// The C programs test the other sections. An exported function is always compiled, with all that it calls over
// every field, so leaving these out of the unit tests saves most of their build.
#[cfg(not(test))]
mod apply;
#[cfg(not(test))]
mod arithmetic;
#[cfg(not(test))]
mod build;
#[cfg(not(test))]
mod fields;
#[cfg(not(test))]
mod files;
#[cfg(not(test))]
mod generators;
#[cfg(not(test))]
mod lowrank;
#[cfg(not(test))]
mod polynomials;
#[cfg(not(test))]
mod smith;
#[cfg(not(test))]
mod solve;
#[cfg(not(test))]
mod sparse;
#[cfg(not(test))]
mod structure;

mod prelude {
    pub(super) use std::ffi::{c_char, c_int, c_void};

    pub(super) use super::library::{qs_factorization, qs_field, qs_lowrank, qs_matrix, qs_sparse};
    pub(super) use crate::ffi::arguments::{self, Array, Slot};
    pub(super) use crate::ffi::boundary::{guard, guard_without_memory};
    pub(super) use crate::ffi::handle::{borrow, create};
    pub(super) use crate::ffi::types::constants::*;
    pub(super) use crate::ffi::types::views::{qs_view, qs_view_mut};
    pub(super) use crate::ffi::views::{Input, Output};
    pub(super) use crate::runtime::error::{ensure, error};
    pub(super) use crate::{Field, Matrix};
}
