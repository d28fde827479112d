//! Compiles the targets, which are in C so that they go through the C interface, and their oracle.

const SUPPORT: &str = "../c_tests/support";
const SOURCES: &str =
    "agree check dense file_bytes handles process samples target_binary target_calls target_text";

fn main() {
    println!("cargo::rerun-if-changed={SUPPORT}");
    println!("cargo::rerun-if-changed=../include/qsmat.h");
    let sources = SOURCES.split(' ').map(|name| format!("{SUPPORT}/{name}.c"));
    cc::Build::new()
        .std("c99")
        .define("_GNU_SOURCE", None)
        .include("../include")
        .files(sources)
        .compile("targets");
}
