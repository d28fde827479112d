//! The public Rust interface. It checks arguments, picks the field's type, and moves values in and out.
//!
//! The algorithms are generic over the field, and the public types are not. Each public type wraps an
//! [`Any`], which has one variant for each type of field. A method reaches the generic code through `each!`
//! or `map!`, which repeat their body for every variant. `zip!` first pairs two operands over the same field.
//! rustfmt skips the bodies of these macros, so format them by hand.

mod apply;
mod arithmetic;
mod blackbox;
mod build;
mod dense;
mod factorization;
mod field;
mod files;
mod generators;
mod lowrank;
mod matrix;
mod over_field;
mod pieces;
mod polynomials;
mod smith;
mod solve;
mod sparse;

pub use factorization::Factorization;
pub use field::Field;
pub(crate) use generators::BidiagonalViews;
pub use generators::SssGenerator;
pub use lowrank::LowRank;
pub use matrix::Matrix;
pub use sparse::Sparse;

use std::fmt::Display;

use crate::runtime::error::{Error, Result, error};
use crate::runtime::memory;

/// One of the six kinds of field, or something over it, chosen at run time. The first three are primes of up
/// to 16, 32 and 64 bits, `Big` is a larger prime, `Extension` is GF(p^k), and `Exact` is Q.
#[derive(Clone, PartialEq)]
enum Any<Prime16, Prime32, Prime64, Big, Extension, Exact> {
    Prime16(Prime16),
    Prime32(Prime32),
    Prime64(Prime64),
    Big(Big),
    Extension(Extension),
    Exact(Exact),
}

/// The type of a `Family<F>` for any field F.
macro_rules! over_any_field {
    ($Family:ident) => {
        Any<
            $Family<$crate::arithmetic::field::WordPrime<u16>>,
            $Family<$crate::arithmetic::field::WordPrime<u32>>,
            $Family<$crate::arithmetic::field::WordPrime<u64>>,
            $Family<$crate::arithmetic::field::BigPrime>,
            $Family<$crate::arithmetic::field::Extension>,
            $Family<$crate::arithmetic::field::Rationals>,
        >
    };
}

/// Evaluates `body` on whichever member `any` is. The member over Q may have a body of its own.
macro_rules! each {
    ($any:expr, $member:pat => $body:expr) => {
        each!($any, $member => $body, Exact($member) => $body)
    };
    ($any:expr, $member:pat => $body:expr, Exact($exact:pat) => $exact_body:expr) => {
        match $any {
            Any::Prime16($member) => $body,
            Any::Prime32($member) => $body,
            Any::Prime64($member) => $body,
            Any::Big($member) => $body,
            Any::Extension($member) => $body,
            Any::Exact($exact) => $exact_body,
        }
    };
}

/// As `each!`, but wraps the value of `body` in the same variant, so the result is over the same field.
macro_rules! map {
    ($any:expr, $member:pat => $body:expr) => {
        map!($any, $member => $body, Exact($member) => $body)
    };
    ($any:expr, $member:pat => $body:expr, Exact($exact:pat) => $exact_body:expr) => {
        match $any {
            Any::Prime16($member) => Any::Prime16($body),
            Any::Prime32($member) => Any::Prime32($body),
            Any::Prime64($member) => Any::Prime64($body),
            Any::Big($member) => Any::Big($body),
            Any::Extension($member) => Any::Extension($body),
            Any::Exact($exact) => Any::Exact($exact_body),
        }
    };
}

/// Pairs two members, each with a `field()`, or fails because their fields differ.
macro_rules! zip {
    ($a:expr, $b:expr) => {
        match ($a, $b) {
            (Any::Prime16(a), Any::Prime16(b)) if a.field() == b.field() => Ok(Any::Prime16((a, b))),
            (Any::Prime32(a), Any::Prime32(b)) if a.field() == b.field() => Ok(Any::Prime32((a, b))),
            (Any::Prime64(a), Any::Prime64(b)) if a.field() == b.field() => Ok(Any::Prime64((a, b))),
            (Any::Big(a), Any::Big(b)) if a.field() == b.field() => Ok(Any::Big((a, b))),
            (Any::Extension(a), Any::Extension(b)) if a.field() == b.field() => Ok(Any::Extension((a, b))),
            (Any::Exact(a), Any::Exact(b)) => Ok(Any::Exact((a, b))),
            (a, b) => {
                let first: &dyn std::fmt::Display = each!(a, a => a.field());
                let second: &dyn std::fmt::Display = each!(b, b => b.field());
                Err($crate::api::different_fields(first, second))
            }
        }
    };
}

use {each, map, over_any_field, zip};

/// Unwraps each matrix to the type of `_first`. All of them must be over its field.
fn typed_like<'a, M: 'static>(_first: &M, matrices: &[&'a Matrix]) -> Result<Vec<&'a M>> {
    memory::collect(matrices.iter().map(|matrix| {
        let member: &dyn std::any::Any = each!(&matrix.0, member => member);
        member.downcast_ref().expect("the fields were compared")
    }))
}

fn different_fields(a: &dyn Display, b: &dyn Display) -> Error {
    error!(Field, "the operands are over different fields: {a} and {b}")
}
