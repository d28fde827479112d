//! Each kernel alone, against the big-number library. The modulus need not be prime here.

use dashu_int::UBig;

use super::{Long, LongKernel};
use crate::arithmetic::field::Residue;
use crate::arithmetic::kernel::{Isa, Update};
use crate::arithmetic::strided::{MatMut, MatRef};
use crate::runtime::random::Random;

/// Both sides of each length in words or in digits that has code of its own.
const BITS: [usize; 21] = [
    65, 103, 104, 128, 129, 155, 156, 192, 193, 255, 256, 257, 415, 416, 521, 571, 572, 1024, 1025, 1500,
    2048,
];

fn below(bound: &UBig, random: &mut Random) -> UBig {
    let words: Vec<u64> = (0..=bound.as_words().len()).map(|_| random.next()).collect();
    UBig::from_words(&words) % bound
}

/// Often at either end, where carries and corrections are at their longest.
fn residue(p: &UBig, random: &mut Random) -> UBig {
    match random.below(8) {
        0 => UBig::ZERO,
        1 => random.below(3).into(),
        2 => p - 1u8 - random.below(3),
        _ => below(p, random),
    }
}

fn stored(value: &UBig) -> Residue {
    Residue::from_words(value.as_words())
}

/// The least and the greatest odd modulus of each length, and one in between.
fn for_each_kernel(check: impl Fn(&LongKernel, &UBig, &mut Random)) {
    for bits in BITS {
        let mut random = Random::new(bits as u64);
        let half = UBig::ONE << (bits - 1);
        for p in [&half + 1u8, UBig::ones(bits), (&half + below(&half, &mut random)) | 1u8] {
            for isa in Isa::supported() {
                println!("{isa:?}, p = {p:#x}");
                check(&LongKernel::new(&p, isa).unwrap(), &p, &mut random);
            }
        }
    }
}

#[test]
fn single_residues() {
    for_each_kernel(|kernel, p, random| {
        for _ in 0..60 {
            let [a, b] = [(); 2].map(|()| residue(p, random));
            assert_eq!(kernel.add(&stored(&a), &stored(&b)), stored(&((&a + &b) % p)));
            assert_eq!(kernel.neg(&stored(&a)), stored(&((p - &a) % p)));
            let word = [0, 1, u64::MAX, random.next()][random.below(4) as usize];
            assert_eq!(kernel.signed::<Residue>(false, word), stored(&word.into()));
            assert_eq!(kernel.signed::<Residue>(true, word), stored(&((p - word) % p)));
            assert_eq!(kernel.mul(&stored(&a), &stored(&b)), stored(&(&a * &b % p)));
        }
    });
}

#[test]
fn products_of_every_shape() {
    for_each_kernel(|kernel, p, random| {
        let small = [(1, 5, 1), (2, 0, 3), (1, 1, 8), (3, 9, 11), (9, 17, 2), (8, 9, 8)];
        // These go through remainders on AVX2, the second in two slices and two panels.
        let large: &[_] = if p.as_words().len() == 4 { &[(23, 5, 19), (9, 125, 35)] } else { &[] };
        for &(m, depth, n) in small.iter().chain(large) {
            let [a, b, c] = [m * depth, depth * n, m * n].map(|len| {
                let values = (0..len).map(|_| residue(p, random));
                values.collect::<Vec<_>>()
            });
            let [left, right, old] = [&a, &b, &c].map(|values| values.iter().map(stored).collect::<Vec<_>>());
            for update in [Update::Set, Update::Add, Update::Sub] {
                let mut target = old.clone();
                kernel.product(
                    MatMut::row_major(&mut target, m, n, n).unwrap(),
                    update,
                    MatRef::row_major(&left, m, depth, depth).unwrap(),
                    MatRef::row_major(&right, n, depth, depth).unwrap().t(),
                );
                for (index, entry) in target.iter().enumerate() {
                    let term = |k| &a[index / n * depth + k] * &b[index % n * depth + k];
                    let sum = (0..depth).map(term).sum::<UBig>() % p;
                    let expected = match update {
                        Update::Set => sum,
                        Update::Add => &c[index] + sum,
                        Update::Sub => &c[index] + p - sum,
                    };
                    assert_eq!(*entry, stored(&(expected % p)), "{m} x {depth} x {n}, {update:?}");
                }
            }
        }
    });
}

#[test]
fn the_largest_sums_do_not_overflow() {
    const DEPTH: usize = 2100;
    for_each_kernel(|kernel, p, _| {
        let minus_ones = vec![stored(&(p - 1u8)); 2 * DEPTH];
        let mut c = [stored(&UBig::ONE), stored(&UBig::ZERO)];
        let b = MatRef::row_major(&minus_ones, DEPTH, 2, 2).unwrap();
        kernel.product(MatMut::column(&mut c).t(), Update::Sub, b.block(.., ..1).t(), b);
        assert_eq!(c, [stored(&(p - (DEPTH - 1))), stored(&(p - DEPTH))]);
    });
}

/// Tall, wide and deep enough for Winograd's products in several blocks. With every entry -1, each sum is the depth.
#[test]
fn large_blocks_do_not_overflow() {
    const SIDE: usize = 104;
    const DEPTH: usize = 171;
    for (bits, isa) in Isa::supported().flat_map(|isa| [103, 155, 256].map(|bits| (bits, isa))) {
        let p = UBig::ones(bits);
        let kernel = LongKernel::new(&p, isa).unwrap();
        let minus_ones = vec![stored(&(&p - 1u8)); SIDE * DEPTH];
        let a = MatRef::row_major(&minus_ones, SIDE, DEPTH, DEPTH).unwrap();
        let mut c = vec![Residue::default(); SIDE * 8];
        kernel.product(MatMut::row_major(&mut c, SIDE, 8, 8).unwrap(), Update::Set, a, a.block(..8, ..).t());
        assert!(c.iter().all(|entry| *entry == stored(&DEPTH.into())));
    }
}

#[test]
fn rows_are_multiplied() {
    for_each_kernel(|kernel, p, random| {
        for (len, factor_count) in [(0, 1), (1, 1), (19, 1), (19, 19)] {
            let values: Vec<_> = (0..len).map(|_| residue(p, random)).collect();
            let factors: Vec<_> = (0..factor_count).map(|_| residue(p, random)).collect();
            let mut row: Vec<_> = values.iter().map(stored).collect();
            kernel.multiply(&mut row, &factors.iter().map(stored).collect::<Vec<_>>());
            let expected = values.iter().zip(factors.iter().cycle()).map(|(a, b)| stored(&(a * b % p)));
            assert!(expected.eq(row));
        }
    });
}
