//! Printing numbers of any size, without a risk of aborting.

use std::fmt::Display;

use crate::arithmetic::field::Rational;
use crate::runtime::error::Result;
use crate::runtime::memory;

/// Up to this many words, dashu prints from the stack. Past them it keeps tables in plain vectors.
const STACK_WORDS: usize = 15;

/// Its tables, the powers in them and its scratch space stay well under this for each word.
const ROOM_PER_WORD: usize = 256;

/// The value, to be printed at once.
pub(crate) fn printable(value: &Rational) -> Result<impl Display> {
    let words = [value.numerator().as_sign_words().1.len(), value.denominator().as_words().len()];
    if words.iter().any(|&len| len > STACK_WORDS) {
        memory::check_room(ROOM_PER_WORD * words.iter().sum::<usize>())?;
    }
    Ok(value)
}

pub(crate) fn decimal(value: &Rational) -> Result<String> {
    memory::format(format_args!("{}", printable(value)?))
}
