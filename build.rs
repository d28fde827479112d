//! With the feature `header`, writes the C header, a section for each module of `src/ffi`. It goes to the path in
//! `QSMAT_HEADER`, or else to `qsmat.h` in Cargo's `OUT_DIR`. Without the feature, this does nothing.

#![cfg_attr(not(feature = "header"), allow(dead_code))]

use std::path::PathBuf;
use std::{env, fs};

/// The modules of `src/ffi`, in the order in which a reader should meet them.
const SECTIONS: [&str; 16] = [
    "types/constants",
    "types/views",
    "exports/views",
    "exports/library",
    "exports/fields",
    "exports/build",
    "exports/structure",
    "exports/apply",
    "exports/arithmetic",
    "exports/solve",
    "exports/sparse",
    "exports/polynomials",
    "exports/smith",
    "exports/lowrank",
    "exports/generators",
    "exports/files",
];

const EPILOGUE: &str = "\n#ifdef __cplusplus\n}\n#endif\n\n#endif /* QSMAT_H */\n";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    write(&header());
}

fn write(header: &str) {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-env-changed=QSMAT_HEADER");
    let in_out_dir = || PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it")).join("qsmat.h");
    let path = env::var_os("QSMAT_HEADER").map_or_else(in_out_dir, PathBuf::from);
    // So that a header which was removed or edited is written again.
    println!("cargo::rerun-if-changed={}", path.display());
    if fs::read_to_string(&path).ok().as_deref() != Some(header) {
        fs::write(&path, header).unwrap_or_else(|cause| panic!("cannot write {}: {cause}", path.display()));
    }
}

#[cfg(feature = "header")]
fn header() -> String {
    let mut header = fs::read_to_string("src/ffi/preamble.h").expect("Cargo starts in the package");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}")).expect("Cargo sets it");
        header = header.replace(&format!("@{part}@"), &number);
    }
    header.extend(SECTIONS.map(section));
    header + EPILOGUE
}

/// A banner from the module's documentation, and then its declarations.
#[cfg(feature = "header")]
fn section(module: &str) -> String {
    let path = format!("src/ffi/{module}.rs");
    let source = fs::read_to_string(&path).expect("every section has a module");
    let banner: String =
        source.lines().map_while(|line| line.strip_prefix("//!")).map(|line| format!(" *{line}\n")).collect();

    let mut config = cbindgen::Config {
        language: cbindgen::Language::C,
        style: cbindgen::Style::Type,
        documentation_style: cbindgen::DocumentationStyle::C99,
        line_length: 110,
        no_includes: true,
        usize_is_size_t: true,
        ..Default::default()
    };
    // cbindgen leaves out the types that no function of the same module uses.
    let declared =
        source.lines().filter_map(|line| line.strip_prefix("pub struct ").or(line.strip_prefix("pub type ")));
    config.export.include =
        declared.filter_map(|rest| rest.split([' ', ';', '(']).next()).map(String::from).collect();

    let mut declarations = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(path)
        .generate()
        .expect("the module parses")
        .write(&mut declarations);
    let declarations = String::from_utf8(declarations).expect("sources are UTF-8");
    format!("\n/* {}\n{banner} */\n\n{}\n", "=".repeat(100), declarations.trim())
}
