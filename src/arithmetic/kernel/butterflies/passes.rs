//! The loops of the passes, written once over [`ButterflyLanes`].

use super::lanes::ButterflyLanes;
use super::{Pass, Twiddle};

/// Does a pass with the widest vectors that its runs fill.
///
/// # Safety
/// The processor has the instruction set of `V`.
#[inline(always)]
pub(super) unsafe fn run<V: ButterflyLanes>(q: u64, pass: Pass<'_>) {
    // SAFETY: by the caller's promise, which covers the narrower types.
    unsafe {
        match pass {
            Pass::Forward { values, roots } => blocks::<V, false>(q, values, roots),
            Pass::Inverse { values, roots } => blocks::<V, true>(q, values, roots),
            Pass::ForwardTwice { values, roots } => two_levels::<V, false>(q, values, roots),
            Pass::InverseTwice { values, roots } => two_levels::<V, true>(q, values, roots),
            Pass::Scale { values, factor } => {
                let done = scale::<V>(q, values, factor);
                scale::<u64>(q, &mut values[done..], factor);
            }
            Pass::Combine { target, source, factors } => {
                assert_eq!(target.len(), source.len());
                let done = combine::<V>(q, target, source, factors);
                combine::<u64>(q, &mut target[done..], &source[done..], factors);
            }
        }
    }
}

/// # Safety
/// The processor has the instruction set of `V`.
#[inline(always)]
unsafe fn blocks<V: ButterflyLanes, const INVERSE: bool>(q: u64, values: &mut [u64], roots: &[Twiddle]) {
    let half = values.len() / (2 * roots.len());
    assert_eq!(values.len(), 2 * half * roots.len());
    let wide_end = half - half % V::WIDTH;
    let narrow_end = half - half % V::Narrower::WIDTH;
    // SAFETY: by the caller's promise.
    unsafe {
        part_of_blocks::<V, INVERSE>(q, values, roots, half, 0..wide_end);
        part_of_blocks::<V::Narrower, INVERSE>(q, values, roots, half, wide_end..narrow_end);
        part_of_blocks::<u64, INVERSE>(q, values, roots, half, narrow_end..half);
    }
}

/// The butterflies at the places `part` of each block's halves.
///
/// # Safety
/// The processor has the instruction set of `V`.
#[inline(always)]
unsafe fn part_of_blocks<V: ButterflyLanes, const INVERSE: bool>(
    q: u64,
    values: &mut [u64],
    roots: &[Twiddle],
    half: usize,
    part: std::ops::Range<usize>,
) {
    if part.is_empty() {
        return;
    }
    let mut rest = values;
    for &root in roots {
        let (block, later) = rest.split_at_mut(2 * half);
        rest = later;
        let (low, high) = block.split_at_mut(half);
        let low = low[part.clone()].chunks_exact_mut(V::WIDTH);
        let high = high[part.clone()].chunks_exact_mut(V::WIDTH);
        for (low, high) in low.zip(high) {
            // SAFETY: by the caller's promise.
            let [a, b] = unsafe { [V::read(low), V::read(high)] };
            let (a, b) = butterfly::<V, INVERSE>(q, a, b, root);
            a.write(low);
            b.write(high);
        }
    }
}

#[inline(always)]
fn butterfly<V: ButterflyLanes, const INVERSE: bool>(q: u64, a: V, b: V, root: Twiddle) -> (V, V) {
    if INVERSE {
        return (a.plus(b).below(2 * q), a.minus(b, 2 * q).times_twiddle(root, q));
    }
    let a = a.below(2 * q);
    let b = b.times_twiddle(root, q);
    (a.plus(b), a.minus(b, 2 * q))
}

/// The quarters of each block consist of whole vectors.
///
/// # Safety
/// The processor has the instruction set of `V`.
#[inline(always)]
unsafe fn two_levels<V: ButterflyLanes, const INVERSE: bool>(
    q: u64,
    values: &mut [u64],
    roots: [&[Twiddle]; 2],
) {
    let quarter = values.len() / (4 * roots[0].len());
    assert!(quarter.is_multiple_of(V::WIDTH) && roots[1].len() == 2 * roots[0].len());
    let mut rest = values;
    for (&outer, &[left, right]) in roots[0].iter().zip(roots[1].as_chunks().0) {
        let (block, later) = rest.split_at_mut(4 * quarter);
        rest = later;
        let (low, high) = block.split_at_mut(2 * quarter);
        let (first, second) = low.split_at_mut(quarter);
        let (third, fourth) = high.split_at_mut(quarter);
        let low = first.chunks_exact_mut(V::WIDTH).zip(second.chunks_exact_mut(V::WIDTH));
        let high = third.chunks_exact_mut(V::WIDTH).zip(fourth.chunks_exact_mut(V::WIDTH));
        for ((first, second), (third, fourth)) in low.zip(high) {
            // SAFETY: by the caller's promise.
            let [mut a, mut b, mut c, mut d] =
                unsafe { [V::read(first), V::read(second), V::read(third), V::read(fourth)] };
            if !INVERSE {
                (a, c) = butterfly::<V, INVERSE>(q, a, c, outer);
                (b, d) = butterfly::<V, INVERSE>(q, b, d, outer);
            }
            (a, b) = butterfly::<V, INVERSE>(q, a, b, left);
            (c, d) = butterfly::<V, INVERSE>(q, c, d, right);
            if INVERSE {
                (a, c) = butterfly::<V, INVERSE>(q, a, c, outer);
                (b, d) = butterfly::<V, INVERSE>(q, b, d, outer);
            }
            a.write(first);
            b.write(second);
            c.write(third);
            d.write(fourth);
        }
    }
}

/// Returns how many values fill whole vectors, and so are done.
///
/// # Safety
/// The processor has the instruction set of `V`.
#[inline(always)]
unsafe fn scale<V: ButterflyLanes>(q: u64, values: &mut [u64], factor: Twiddle) -> usize {
    for chunk in values.chunks_exact_mut(V::WIDTH) {
        // SAFETY: by the caller's promise.
        let value = unsafe { V::read(chunk) };
        value.times_twiddle(factor, q).below(q).write(chunk);
    }
    values.len() - values.len() % V::WIDTH
}

/// Returns how many values fill whole vectors, and so are done.
///
/// # Safety
/// The processor has the instruction set of `V`.
#[inline(always)]
unsafe fn combine<V: ButterflyLanes>(
    q: u64,
    target: &mut [u64],
    source: &[u64],
    factors: [Twiddle; 2],
) -> usize {
    for (target, source) in target.chunks_exact_mut(V::WIDTH).zip(source.chunks_exact(V::WIDTH)) {
        // SAFETY: by the caller's promise.
        let (a, b) = unsafe { (V::read(target), V::read(source)) };
        let sum = a.times_twiddle(factors[0], q).plus(b.times_twiddle(factors[1], q));
        sum.below(2 * q).below(q).write(target);
    }
    target.len() - target.len() % V::WIDTH
}
