//! Seeded property tests of the public interface, against a naive dense oracle.

mod arithmetic;
mod builders;
mod cases;
mod deep;
mod dense_input;
mod extensions;
mod files;
mod galois;
mod generators;
mod integers;
mod lowrank;
mod oracle;
mod orderings;
mod paper;
mod polynomials;
mod powers;
mod products;
mod rationals;
mod runner;
mod solving;
mod sparse;
mod structure;
mod thin;

use std::io::Write;
use std::process::Command;

/// From the slowest to the fastest. A processor that has one has those before it.
const KERNELS: [&str; 3] = ["portable", "avx2", "avx512"];

/// Writes past the harness, which hides what a passing test prints.
fn report_not_run(kernel: &str) {
    let line = format!("properties: not run: the {kernel} kernel, which this processor lacks\n");
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// The kernel is fixed for a process, so the suite runs itself again for each other one that the
/// machine has, and with more threads.
#[test]
fn on_every_kernel() {
    if let Ok(forced) = std::env::var("QSMAT_KERNEL") {
        assert_eq!(qsmat::kernel_name(), forced, "this processor lacks the forced kernel");
        return;
    }
    let fastest = KERNELS.iter().position(|&kernel| kernel == qsmat::kernel_name()).unwrap();
    for kernel in &KERNELS[fastest + 1..] {
        report_not_run(kernel);
    }
    for &kernel in &KERNELS[..fastest] {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.env("QSMAT_KERNEL", kernel).env("QSMAT_NUM_THREADS", "3");
        let run = command.output().unwrap();
        assert!(run.status.success(), "on {kernel}:\n{}", String::from_utf8_lossy(&run.stdout));
    }
}
