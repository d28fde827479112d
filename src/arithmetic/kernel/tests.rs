//! Each routine of each instruction set that this machine has, alone, against `u128` arithmetic.

use std::io::Write;
use std::sync::Once;

use super::*;
use crate::runtime::random::Random;

/// Both sides of each power of two, which covers every bound that a scheme relies on.
fn moduli(word_bits: u32) -> impl Iterator<Item = u64> {
    let narrower = if word_bits == 16 { 0 } else { 1u128 << (word_bits / 2) };
    let near_powers =
        (1..=word_bits).flat_map(|bits| [(1u128 << bits) - 1, (1 << bits) + 1, (1 << bits) * 181 / 256]);
    near_powers
        .chain([2, (1 << 64) - 59])
        .filter(move |&p| p > narrower.max(1) && p < 1 << word_bits)
        .map(|p| p as u64)
}

fn report_what_is_not_run() {
    // Past the harness, which hides what a passing test prints.
    let report =
        |what: String| writeln!(std::io::stderr(), "not run: {what}, which this processor lacks").unwrap();
    for isa in Isa::ALL.iter().filter(|isa| !isa.is_supported()) {
        report(format!("the {isa:?} kernel"));
    }
    #[cfg(target_arch = "x86_64")]
    for (feature, is_present) in [
        ("FMA", is_x86_feature_detected!("fma")),
        ("PCLMULQDQ", is_x86_feature_detected!("pclmulqdq")),
        ("VPCLMULQDQ", is_x86_feature_detected!("vpclmulqdq")),
        ("GFNI", is_x86_feature_detected!("gfni")),
        ("VNNI", is_x86_feature_detected!("avx512vnni")),
    ] {
        if !is_present {
            report(format!("the schemes for {feature}"));
        }
    }
}

pub(super) fn for_each_kernel<W: Word>(mut check: impl FnMut(&Kernel<W>, u64)) {
    static REPORTED: Once = Once::new();
    REPORTED.call_once(report_what_is_not_run);
    for isa in Isa::supported() {
        moduli(W::BITS).for_each(|p| check(&Kernel::new(p, isa), p));
    }
}

macro_rules! for_each_width {
    ($check:ident) => {{
        for_each_kernel::<u16>($check);
        for_each_kernel::<u32>($check);
        for_each_kernel::<u64>($check);
    }};
}

fn laid_out<T>(data: &[T], (rows, cols): (usize, usize), by_rows: bool) -> MatRef<'_, T> {
    if by_rows {
        MatRef::row_major(data, rows, cols, cols).unwrap()
    } else {
        laid_out(data, (cols, rows), true).t()
    }
}

fn check_product<W: Word>(
    kernel: &Kernel<W>,
    [m, k, n]: [usize; 3],
    variant: usize,
    mut entry: impl FnMut() -> u64,
) {
    let p = u128::from(kernel.modulus.p());
    let mut matrix = |len: usize| (0..len).map(|_| W::truncate(entry())).collect::<Vec<_>>();
    // One more column than the product covers, to catch a stray store.
    let a = matrix(m * k);
    let b = matrix(k * n);
    let before = matrix(m * (n + 1));
    let a = laid_out(&a, (m, k), variant & 1 == 0);
    let b = laid_out(&b, (k, n), variant & 2 == 0);
    let update = [Update::Set, Update::Add, Update::Sub][variant % 3];
    let mut after = before.clone();
    kernel.product(MatMut::row_major(&mut after, m, n, n + 1).unwrap(), update, a, b);
    for (index, (&old, &new)) in before.iter().zip(&after).enumerate() {
        let i = index / (n + 1);
        let j = index % (n + 1);
        let old = u128::from(old.into());
        let dot = || {
            (0..k).map(|l| u128::from(a[(i, l)].into()) * u128::from(b[(l, j)].into()) % p).sum::<u128>() % p
        };
        let expected = match update {
            _ if j == n => old,
            Update::Set => dot(),
            Update::Add => (old + dot()) % p,
            Update::Sub => (old + p - dot()) % p,
        };
        assert_eq!(
            u128::from(new.into()),
            expected,
            "{:?}, p = {p}, {m} x {k} x {n}, variant {variant}",
            kernel.isa
        );
    }
}

#[test]
fn products_of_every_shape_and_layout() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let mut random = Random::new(p);
        if p.is_multiple_of(7) {
            check_product(kernel, [267, 131, 37], 1 + 4 * (p % 3) as usize, || random.below(p));
        }
        for variant in 0..24 {
            let shape =
                [if variant < 12 { 16 } else { 60 }, 70, 70].map(|bound| random.below(bound) as usize);
            check_product(kernel, shape, variant, || random.below(p));
        }
    }
    for_each_width!(check);
}

#[test]
fn sums_of_the_largest_residues_at_the_depth_limit() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let depth = kernel.routines.depth.min(1 << 15);
        for (variant, k) in [(0, depth), (2, depth), (4, depth + 1), (10, depth + 1)] {
            check_product(kernel, [1, k, 2], variant, || p - 1);
        }
        for entry in [p - 1, p / 2, p - p / 2] {
            // By columns and by rows, as a product by blocks needs.
            check_product(kernel, [13, depth.min(128), 17], 1, || entry);
            check_product(kernel, [25, depth.min(600), 9], 0, || entry);
        }
    }
    for_each_width!(check);
}

/// A product that lies halfway between two multiples of a power of two leaves the largest rest when it is rounded.
#[test]
fn sums_of_products_that_round_badly() {
    for_each_kernel::<u64>(|kernel, p| {
        let depth = kernel.routines.depth.min(600);
        for exponent in 44..53 {
            let halfway = (1u64 << exponent).isqrt();
            for entry in [halfway - 1, halfway, halfway + 1] {
                check_product(kernel, [2, depth, 5], 2, || entry % p);
            }
        }
    });
}

/// Multiples of p and their neighbours are where an estimated quotient needs its correction.
#[test]
fn sums_next_to_a_multiple_of_the_modulus() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let mut random = Random::new(p);
        let modulus = kernel.modulus();
        for _ in 0..50 {
            let x = random.below(p);
            let y = random.below(p);
            let wanted = [0, 1, p - 1, p / 2, p - p / 2];
            let fillers = wanted.map(|residue| modulus.sub(modulus.mul(x, y), residue));
            let a = [x, p - 1].map(W::truncate);
            let b = [[y; 5], fillers].map(|row| row.map(W::truncate));
            let mut c = [W::ZERO; 5];
            kernel.product(
                MatMut::column(&mut c).t(),
                Update::Set,
                MatRef::column(&a).t(),
                laid_out(b.as_flattened(), (2, 5), true),
            );
            assert_eq!(c.map(W::into), wanted, "{:?}, p = {p}", kernel.isa);
        }
    }
    for_each_width!(check);
}

#[test]
fn scaling_and_scalar_arithmetic() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let mut random = Random::new(p);
        let modulus = kernel.modulus();
        let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(p)) as u64;
        for len in 0..35 {
            let factor = if len % 2 == 0 { p - 1 } else { random.below(p) };
            let row: Vec<u64> = (0..len).map(|i| if i == 0 { p - 1 } else { random.below(p) }).collect();
            let mut scaled: Vec<W> = row.iter().map(|&x| W::truncate(x)).collect();
            kernel.scale(&mut scaled, W::truncate(factor));
            for (&x, y) in row.iter().zip(scaled) {
                assert_eq!((y.into(), modulus.mul(x, factor)), (times(x, factor), times(x, factor)));
                let wide = u128::from(random.next()) << 64 | u128::from(x);
                assert_eq!(u128::from(modulus.reduce_wide(wide)), wide % u128::from(p));
                if x > 0 && dashu_base::Gcd::gcd(x, p) == 1 {
                    assert_eq!(times(x, modulus.inverse(x)), 1);
                }
            }
        }
    }
    for_each_width!(check);
}

#[test]
fn short_vectors_of_every_length_and_depth() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let mut random = Random::new(p);
        let times = |a: W, b: W| u128::from(a.into()) * u128::from(b.into()) % u128::from(p);
        let deep = kernel.routines.depth.min(1100);
        let shapes = (0..75).step_by(2).map(|len| (len + len / 16 % 2, len % 7));
        for (len, depth) in shapes.chain([(1, deep + 1), (5, deep - 1), (5, deep), (37, deep + 1)]) {
            // The long sums are of the largest residues. The scale is negated, so one is the largest there.
            let is_extreme = depth >= 7;
            let mut draw = |count: usize| -> Vec<W> {
                (0..count).map(|_| W::truncate(if is_extreme { p - 1 } else { random.below(p) })).collect()
            };
            let before = draw(len);
            let multipliers = draw(depth);
            let rows = draw(depth * len);
            let scale = if is_extreme { W::ONE } else { draw(1)[0] };
            let factors = draw(len);

            let mut combined = before.clone();
            kernel.combine(&mut combined, scale, &multipliers, laid_out(&rows, (depth, len), true));
            let mut multiplied = before.clone();
            kernel.multiply_entries(&mut multiplied, &factors);
            for j in 0..len {
                let sum: u128 = (0..depth).map(|k| times(multipliers[k], rows[k * len + j])).sum();
                let restored = (u128::from(combined[j].into()) + sum) % u128::from(p);
                assert!(combined[j].into() < p);
                assert_eq!(restored, times(scale, before[j]), "{:?}, p = {p}, {depth} x {len}", kernel.isa);
                assert_eq!(u128::from(multiplied[j].into()), times(before[j], factors[j]));
            }
        }
    }
    for_each_width!(check);
}

#[test]
fn imports_across_the_layout_keep_every_position() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let mut random = Random::new(p);
        let rows = 1 + random.below(300) as usize;
        let cols = 1 + random.below(40) as usize;
        let numbers: Vec<u64> = (0..rows * cols).map(|_| random.below(p)).collect();
        let by_columns = laid_out(&numbers, (rows, cols), false);
        for source in [by_columns, by_columns.flip_rows(), by_columns.flip_cols()] {
            let mut residues = vec![W::ZERO; rows * cols];
            assert!(kernel.import(source, MatMut::row_major(&mut residues, rows, cols, cols).unwrap()));
            assert!(source.entries().map(|(_, &number)| number).eq(residues.into_iter().map(W::into)));
        }
    }
    for_each_width!(check);
}

#[test]
fn a_few_columns_side_by_side_go_in_and_come_out() {
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let mut random = Random::new(p);
        let rows = 1 + random.below(700) as usize;
        let cols = 1 + random.below(34) as usize;
        let numbers: Vec<u64> = (0..rows * cols).map(|_| random.below(p)).collect();
        let by_rows = laid_out(&numbers, (rows, cols), true);

        let mut residues = vec![W::ZERO; rows * cols];
        assert!(kernel.import(by_rows, MatMut::row_major(&mut residues, cols, rows, rows).unwrap().t()));
        let by_columns = laid_out(&residues, (rows, cols), false);
        assert!(by_columns.entries().all(|(position, &residue)| residue.into() == by_rows[position]));

        let mut written = vec![0u64; rows * cols];
        kernel.export(by_columns, MatMut::row_major(&mut written, rows, cols, cols).unwrap(), false);
        assert_eq!(written, numbers);
    }
    for_each_width!(check);
}

#[test]
fn imports_reduce_any_integer_and_refuse_the_rest() {
    fn import<W: Word, M: Machine>(kernel: &Kernel<W>, value: M) -> Option<i128> {
        // Long enough for the vector loop, and read backwards too.
        let source = [value; 40];
        let mut target = [W::ZERO; 40];
        let forwards =
            kernel.import(MatRef::column(&source), MatMut::column(&mut target)).then_some(target[3]);
        let backwards = kernel
            .import(MatRef::column(&source).flip_rows(), MatMut::column(&mut target))
            .then_some(target[39]);
        assert_eq!(forwards, backwards);
        forwards.map(|residue| residue.into().into())
    }
    fn check<W: Word>(kernel: &Kernel<W>, p: u64) {
        let p = i128::from(p);
        let magnitudes = [
            0,
            1,
            p - 1,
            p,
            p + 1,
            1 << 31,
            (1 << 51) - 1,
            1 << 51,
            (1 << 52) + 1,
            1 << 63,
            (1 << 64) - 1,
            5 << 100,
        ];
        for value in magnitudes.into_iter().flat_map(|magnitude| [magnitude, -magnitude]) {
            let results = [
                u64::try_from(value).ok().map(|v| import(kernel, v)),
                i64::try_from(value).ok().map(|v| import(kernel, v)),
                u32::try_from(value).ok().map(|v| import(kernel, v)),
                i32::try_from(value).ok().map(|v| import(kernel, v)),
                (value as f64 as i128 == value).then(|| import(kernel, value as f64)),
                (value as f32 as i128 == value).then(|| import(kernel, value as f32)),
            ];
            for result in results.into_iter().flatten() {
                assert_eq!(result, Some(value.rem_euclid(p)), "{value} modulo {p}");
            }
        }
        for bad in [0.5, -1.25, 1e-300, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, (1u64 << 51) as f64 + 0.5]
        {
            assert_eq!(import(kernel, bad), None, "{bad}");
        }
    }
    for_each_width!(check);
}
