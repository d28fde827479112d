//! The fields, sizes and families of matrices that the properties range over.

use qsmat::{Format, Op, Part};

use crate::galois::{EXTENSIONS, Galois};
use crate::oracle::{Arithmetic, Dense, Exact, Modulo, Q};
use crate::runner::{SEED, case_count, check, describe};

pub const FORMATS: [Format; 4] = [Format::Rrr, Format::CompactBruhat, Format::Sss, Format::Hss];
pub const OPS: [Op; 2] = [Op::NoTrans, Op::Trans];
pub const PARTS: [Part; 2] = [Part::Lower, Part::Upper];

/// The nearest primes on both sides of each bound that an element width or a kernel relies on.
#[rustfmt::skip]
pub const PRIMES: [u64; 22] = [
    2, 3, 5, 251, 257, 65521, 65537, 131071, (1 << 23) - 15, (1 << 23) + 9, (1 << 27) - 39, (1 << 27) + 29,
    (1 << 31) - 1, (1 << 32) - 5, (1 << 32) + 15, (1 << 49) - 81, (1 << 49) + 69, (1 << 52) - 47, (1 << 52) + 21,
    (1 << 63) - 25, (1 << 63) + 29, u64::MAX - 58,
];

/// Both sides of the blocks, panels and leaves.
pub const SIZES: [usize; 20] = [0, 1, 2, 3, 5, 8, 15, 16, 17, 24, 25, 32, 33, 47, 49, 64, 65, 80, 97, 130];

#[derive(Clone, Copy, Debug)]
pub enum Family {
    Generic,
    Scattered,
    Banded,
    Permutation,
    Zero,
    Unstructured,
    Arrow,
    LowRank,
}

const FAMILIES: [Family; 8] = [
    Family::Generic,
    Family::Scattered,
    Family::Banded,
    Family::Permutation,
    Family::Zero,
    Family::Unstructured,
    Family::Arrow,
    Family::LowRank,
];

/// A matrix up to this size is printed when its case fails.
const LARGEST_PRINTED: usize = 12;

/// A field, a size and a stream of random choices.
pub struct Case<K> {
    pub k: K,
    pub n: usize,
    /// Small entries keep the rational oracle quick.
    pub entry_bits: u32,
    state: u64,
}

/// Runs the generic function `$property` on `$count` cases in word-size fields, and on fewer in the others.
macro_rules! for_all {
    ($count:expr, $property:ident) => {{
        $crate::cases::in_word_size_fields($count, $property);
        $crate::cases::with_big_numbers($count / 8, $property);
        $crate::cases::in_extension_fields($count / 4, $property);
    }};
}

pub(crate) use for_all;

/// Every other case is modulo 2, 3 or 5, where minors often vanish.
pub fn in_word_size_fields(count: usize, property: fn(&mut Case<Modulo>)) {
    for seed in 0..case_count(count) {
        let primes = if seed % 2 == 0 { &PRIMES[..] } else { &PRIMES[..3] };
        let p = primes[seed / 2 % primes.len()];
        // Each round of the sizes starts one further, so that a size meets other primes.
        let round = seed / SIZES.len();
        let n = SIZES[(seed + round) % SIZES.len()];
        check(Modulo(p), n, seed, 64, &property);
    }
}

/// Over Q and modulo two Mersenne primes. The oracle is slow here, so `deep.rs` has the large sizes.
pub fn with_big_numbers(count: usize, property: fn(&mut Case<Exact>)) {
    for seed in 0..case_count(count) {
        check(Q, SIZES[seed % 13], seed, 3, &property);
        let exponent = [89, 521][seed % 2];
        check(Exact(Some(exponent)), SIZES[seed % 14], seed, 64, &property);
    }
}

pub fn in_extension_fields(count: usize, property: fn(&mut Case<Galois>)) {
    for seed in 0..case_count(count) {
        let k = EXTENSIONS[seed % EXTENSIONS.len()];
        check(k, SIZES[5 * seed % 16], seed, 64, &property);
    }
}

impl<K: Arithmetic> Case<K> {
    pub fn new(k: K, n: usize, seed: usize, entry_bits: u32) -> Self {
        describe(format_args!("{k:?}, n = {n}, seed {seed}, entries of {entry_bits} bits"));
        // The large odd factor keeps the cases of one run apart from those of the next.
        let state = SEED.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ seed as u64;
        Self { k, n, entry_bits, state }
    }

    /// The generator is wyrand.
    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.state) * u128::from(self.state ^ 0xe703_7ed1_a0b4_28db);
        (product >> 64) as u64 ^ product as u64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    pub fn pick<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.below(N)]
    }

    /// Often -1, the largest residue. Where entries are small, some are fractions over six.
    pub fn value(&mut self) -> K::Value {
        let k = self.k;
        let bits = self.next() as i64 >> (64 - self.entry_bits);
        let six = k.int(6);
        match self.below(8) {
            0 => k.int(-1),
            1 if six != k.int(0) && self.entry_bits < 64 => k.mul(&k.int(bits), &k.inverse(&six)),
            _ => k.drawn(bits),
        }
    }

    pub fn dense(&mut self, rows: usize, cols: usize) -> Dense<K> {
        Dense::from_fn(self.k, rows, cols, |_, _| self.value())
    }

    pub fn of_rank(&mut self, rows: usize, cols: usize, rank: usize) -> Dense<K> {
        self.dense(rows, rank).times(&self.dense(rank, cols))
    }

    /// Any family, and now and then with dependent rows or a zero diagonal.
    pub fn matrix(&mut self) -> Dense<K> {
        let n = self.n;
        let family = self.pick(FAMILIES);
        let mut a = self.of_family(family);
        match self.below(6) {
            0 => (0..n).for_each(|i| a[(i, i)] = self.k.int(0)),
            1 if n > 0 => {
                for _ in 0..=self.below(4) {
                    let from = self.below(n);
                    let to = self.below(n);
                    (0..n).for_each(|j| a[(to, j)] = a[(from, j)].clone());
                }
            }
            _ => {}
        }
        if n <= LARGEST_PRINTED {
            describe(format_args!("  {a:?}"));
        }
        a
    }

    pub fn of_family(&mut self, family: Family) -> Dense<K> {
        let k = self.k;
        let n = self.n;
        let most = self.pick([2, 5, 12, 40]).min(n) + 1;
        let lower = self.below(most);
        let upper = self.below(most);
        describe(format_args!("  {family:?} ({lower}, {upper})"));
        let mut sparse = |keep: &dyn Fn(usize, usize) -> bool| {
            Dense::from_fn(k, n, n, |i, j| if keep(i, j) { self.value() } else { k.int(0) })
        };
        match family {
            Family::Zero => sparse(&|_, _| false),
            Family::Unstructured => sparse(&|_, _| true),
            Family::Banded => sparse(&|i, j| i <= j + lower && j <= i + upper),
            Family::Arrow => sparse(&|i, j| i == j || i.min(j) == 0 || i.max(j) == n - 1),
            Family::LowRank => self.of_rank(n, n, lower),
            Family::Permutation => {
                let mut image: Vec<usize> = (0..n).collect();
                (1..n).for_each(|i| image.swap(i, i - self.below(i.min(4 * lower) + 1)));
                Dense::from_fn(k, n, n, |i, j| k.int((image[i] == j).into()))
            }
            Family::Generic | Family::Scattered => {
                let diagonal = sparse(&|i, j| i == j);
                let is_scattered = matches!(family, Family::Scattered);
                let life = |order: usize| is_scattered.then_some(2 * order + 2);
                let below = self.slots(lower, life(lower));
                let above = self.slots(upper, life(upper)).transposed();
                diagonal.plus(&below).plus(&above)
            }
        }
    }

    /// A lower triangle of `count` slots, each filled with intervals that live about `life` steps, or all the way.
    pub fn slots(&mut self, count: usize, life: Option<usize>) -> Dense<K> {
        let k = self.k;
        let n = self.n;
        let mut triangle = Dense::constant(k, n, n, 0);
        for _ in 0..count {
            let l = self.dense(n, 1);
            let u = self.dense(1, n);
            let mut born = 0;
            while born + 1 < n {
                let dies = life.map_or(n, |life| born + 1 + self.below(2 * life)).min(n - 1);
                for (i, j) in (born..=dies).flat_map(|i| (born..i).map(move |j| (i, j))) {
                    triangle[(i, j)] = k.add(&triangle[(i, j)], &k.mul(&l[(i, 0)], &u[(0, j)]));
                }
                born = dies;
            }
        }
        triangle
    }
}
