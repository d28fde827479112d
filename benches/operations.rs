//! Criterion benchmarks of the kernels, of construction and of products. `QSMAT_KERNEL` picks the kernel.

use std::hint::black_box;

use criterion::{Bencher, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use qsmat::{Field, Format, Matrix, Op, View, ViewMut};

/// One prime for each way that the kernels accumulate.
const PRIMES: [u64; 5] = [251, 65521, 131071, (1 << 31) - 1, (1 << 62) - 57];
const FORMATS: [Format; 4] = [Format::CompactBruhat, Format::Rrr, Format::Sss, Format::Hss];
const N: usize = 2048;

fn random(p: u64, format: Format, n: usize, order: usize) -> Matrix {
    Matrix::random(&Field::prime(p).unwrap(), format, n, (order, order), 1).unwrap()
}

fn time_apply(bencher: &mut Bencher<'_>, a: &Matrix, op: Op, t: usize) {
    let n = a.dim();
    let x = (0..n * t).map(|i| (i % 251) as u64).collect::<Vec<_>>();
    let mut y = vec![0u64; n * t];
    bencher.iter(|| a.apply(op, View::new(black_box(&x), n, t, t)?, ViewMut::new(&mut y, n, t, t)?));
}

/// A matrix without structure is a single leaf in RRR, so applying it is one call of the kernel, with
/// the conversions on both sides. The throughput counts multiply-adds.
fn kernels(criterion: &mut Criterion) {
    for p in PRIMES {
        let mut group =
            criterion.benchmark_group(format!("kernel/{}/{} bits", qsmat::kernel_name(), p.ilog2() + 1));
        for k in [16, 64, 256] {
            let a = random(p, Format::Rrr, k, k / 2);
            assert_eq!(a.storage().elements, k * k);
            for (name, op, t) in [
                ("vector", Op::NoTrans, 1),
                ("transposed vector", Op::Trans, 1),
                ("64 columns", Op::NoTrans, 64),
            ] {
                group.throughput(Throughput::Elements((k * k * t) as u64));
                group.bench_function(BenchmarkId::new(name, k), |bencher| time_apply(bencher, &a, op, t));
            }
        }
    }
}

fn build(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("build");
    group.sample_size(10);
    for order in [8, 64] {
        let a = random(131071, Format::CompactBruhat, N, order);
        let mut dense = vec![0f64; N * N];
        a.expand(ViewMut::new(&mut dense, N, N, N).unwrap()).unwrap();
        for format in FORMATS {
            group.bench_function(BenchmarkId::new(format.to_string(), order), |bencher| {
                bencher
                    .iter(|| Matrix::from_dense(&a.field(), format, View::new(black_box(&dense), N, N, N)?));
            });
        }
    }
}

fn apply(criterion: &mut Criterion) {
    for format in FORMATS {
        let mut group = criterion.benchmark_group(format!("apply/{format}"));
        for (order, t) in [(8, 1), (8, 64), (64, 1), (64, 64)] {
            let a = random(131071, format, N, order);
            group.bench_function(format!("s = {order}, t = {t}"), |bencher| {
                time_apply(bencher, &a, Op::NoTrans, t)
            });
        }
    }
}

criterion_group!(benches, kernels, build, apply);
criterion_main!(benches);
