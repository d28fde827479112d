//! The storage of a residue modulo a large prime.

use dashu_int::UBig;

use super::{Element, words_on_heap};
use crate::arithmetic::kernel::Long;

/// Modulo a prime of up to this many words, a matrix is one flat array.
pub(super) const FLAT_WORDS: usize = 4;

/// A natural number. It is flat whenever it can be, which makes its form unique.
///
/// A longer one has an allocation of its own. That costs little beside the sum of products that gave it, and
/// spares the library a copy of every algorithm for each length.
#[derive(Debug, PartialEq)]
pub(crate) enum Residue {
    Flat([u64; FLAT_WORDS]),
    Allocated(UBig),
}

impl Default for Residue {
    #[inline]
    fn default() -> Self {
        Self::Flat([0; _])
    }
}

/// There is no `clone_from`: that of `UBig` frees before it allocates, and would leave a dangling value behind
/// if memory ran out.
impl Clone for Residue {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Flat(words) => Self::Flat(*words),
            Self::Allocated(value) => Self::Allocated(copy_of(value)),
        }
    }
}

#[inline(never)]
fn copy_of(value: &UBig) -> UBig {
    value.clone()
}

impl From<UBig> for Residue {
    fn from(value: UBig) -> Self {
        if value.as_words().len() > FLAT_WORDS {
            Self::Allocated(value)
        } else {
            Self::from_words(value.as_words())
        }
    }
}

impl From<&Residue> for UBig {
    fn from(residue: &Residue) -> Self {
        Self::from_words(residue.words())
    }
}

impl Element for Residue {
    #[inline]
    fn is_zero(&self) -> bool {
        matches!(self, Self::Flat(words) if *words == [0; _])
    }

    fn heap_bytes(&self) -> usize {
        match self {
            Self::Flat(_) => 0,
            Self::Allocated(value) => words_on_heap(value.as_words()),
        }
    }
}

impl Long for Residue {
    #[inline(always)]
    fn words(&self) -> &[u64] {
        match self {
            Self::Flat(words) => words,
            Self::Allocated(value) => value.as_words(),
        }
    }

    #[inline(always)]
    fn from_words(words: &[u64]) -> Self {
        if words.iter().skip(FLAT_WORDS).any(|&word| word != 0) {
            return Self::Allocated(UBig::from_words(words));
        }
        Self::Flat(first_four(words))
    }

    #[inline(always)]
    fn only_quad(&self) -> &[u64; 4] {
        match self {
            Self::Flat(words) => words,
            Self::Allocated(_) => unreachable!("a residue is longer than its modulus"),
        }
    }

    #[inline(always)]
    fn quad(&self, index: usize) -> [u64; 4] {
        match self {
            Self::Flat(words) if index == 0 => *words,
            Self::Flat(_) => [0; 4],
            Self::Allocated(value) => first_four(value.as_words().get(4 * index..).unwrap_or_default()),
        }
    }
}

/// With zeros past the end.
#[inline(always)]
fn first_four(words: &[u64]) -> [u64; 4] {
    match *words {
        [a, b, c, d, ..] => [a, b, c, d],
        [a, b, c] => [a, b, c, 0],
        [a, b] => [a, b, 0, 0],
        [a] => [a, 0, 0, 0],
        [] => [0; 4],
    }
}
