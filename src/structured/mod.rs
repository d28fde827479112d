//! The paper: quasiseparable matrices over a finite field, in each format, and one type over the formats.
//!
//! Each module uses only those before it.

pub(crate) mod sss;

pub(crate) mod bruhat;

pub(crate) mod band;

pub(crate) mod polynomials;

pub(crate) mod rrr;

pub(crate) mod hss;

pub(crate) mod matrix;

pub(crate) mod blackbox;
