//! Each pass on each instruction set, against plain modular arithmetic.

use super::*;
use crate::arithmetic::kernel::Modulus;
use crate::runtime::random::Random;

/// Values below `bound`, half of them at its two ends.
fn samples(random: &mut Random, len: usize, bound: u64) -> Vec<u64> {
    let mut sample = || match random.below(4) {
        0 => 0,
        1 => bound - 1,
        _ => random.below(bound),
    };
    (0..len).map(|_| sample()).collect()
}

fn check_passes(q: u64, isa: Isa, half: usize, random: &mut Random) {
    let passes = Butterflies::new(q, isa);
    let modulus = Modulus::new(q);
    let times = |value: u64, factor: Twiddle| modulus.mul(value % q, factor.value);
    let roots: Vec<_> = samples(random, 3, q).into_iter().map(|root| passes.twiddle(root)).collect();
    let len = 2 * half * roots.len();
    let butterflies =
        || (0..len).filter(|i| (i / half).is_multiple_of(2)).map(|i| (i, roots[i / (2 * half)]));

    let before = samples(random, len, 4 * q);
    let mut after = before.clone();
    passes.forward(&mut after, &roots);
    assert!(after.iter().all(|&value| value < 4 * q));
    for (i, root) in butterflies() {
        let turned = times(before[i + half], root);
        assert_eq!(after[i] % q, modulus.add(before[i] % q, turned));
        assert_eq!(after[i + half] % q, modulus.sub(before[i] % q, turned));
    }

    let before = samples(random, len, 2 * q);
    let mut after = before.clone();
    passes.inverse(&mut after, &roots);
    assert!(after.iter().all(|&value| value < 2 * q));
    for (i, root) in butterflies() {
        assert_eq!(after[i] % q, (before[i] + before[i + half]) % q);
        assert_eq!(after[i + half] % q, times(2 * q + before[i] - before[i + half], root));
    }

    let finer: Vec<_> = samples(random, 6, q).into_iter().map(|root| passes.twiddle(root)).collect();
    let mut at_once = samples(random, 2 * len, 4 * q);
    let mut in_turn = at_once.clone();
    passes.forward_twice(&mut at_once, [&roots, &finer]);
    passes.forward(&mut in_turn, &roots);
    passes.forward(&mut in_turn, &finer);
    assert_eq!(at_once, in_turn);
    let mut at_once = samples(random, 2 * len, 2 * q);
    let mut in_turn = at_once.clone();
    passes.inverse_twice(&mut at_once, [&roots, &finer]);
    passes.inverse(&mut in_turn, &finer);
    passes.inverse(&mut in_turn, &roots);
    assert_eq!(at_once, in_turn);

    let before = samples(random, len, 1 << 51);
    let source = samples(random, len, 1 << 51);
    let mut scaled = before.clone();
    passes.scale(&mut scaled, roots[0]);
    let mut combined = before.clone();
    passes.combine(&mut combined, &source, [roots[0], roots[1]]);
    for i in 0..len {
        assert_eq!(scaled[i], times(before[i], roots[0]));
        assert_eq!(combined[i], modulus.add(scaled[i], times(source[i], roots[1])));
    }
}

#[test]
fn every_pass_holds_at_its_bounds() {
    let mut random = Random::new(1);
    for isa in Isa::supported() {
        for q in [2, 3, 131071, (1 << 48) + 1, Butterflies::MODULUS_LIMIT - 1] {
            for half in 1..40 {
                check_passes(q, isa, half, &mut random);
            }
        }
    }
}
