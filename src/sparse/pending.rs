//! The sums of a substitution that touches only a few of the equations, each waiting for its turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Result;
use crate::arithmetic::field::{Element, Field};
use crate::runtime::memory;

/// Once all sums are taken it is as new, so that a substitution costs only what it touches.
pub(super) struct Pending<E> {
    /// `None` for an equation that is not waiting.
    sums: Vec<Option<E>>,
    /// The turn of each waiting equation in the high half, and its index in the low one.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<E: Element> Pending<E> {
    pub(super) fn new(equations: usize) -> Result<Self> {
        Ok(Self { sums: memory::filled(equations, None)?, queue: BinaryHeap::new() })
    }

    /// Adds a term to the sum of an equation, which is due at `turn`.
    #[inline]
    pub(super) fn add<F: Field<Elem = E>>(
        &mut self,
        field: &F,
        equation: u32,
        turn: u32,
        term: E,
    ) -> Result<()> {
        match &mut self.sums[equation as usize] {
            Some(sum) => *sum = field.add(sum, &term),
            empty => {
                self.queue.try_reserve(1)?;
                self.queue.push(Reverse(u64::from(turn) << 32 | u64::from(equation)));
                *empty = Some(term);
            }
        }
        Ok(())
    }

    pub(super) fn next_turn(&self) -> Option<u32> {
        self.queue.peek().map(|Reverse(key)| (key >> 32) as u32)
    }

    /// Takes an equation whose turn is the earliest, with its sum.
    #[inline]
    pub(super) fn take(&mut self) -> Option<(u32, E)> {
        let Reverse(key) = self.queue.pop()?;
        let equation = key as u32;
        Some((equation, self.sums[equation as usize].take()?))
    }
}
