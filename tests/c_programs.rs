//! Compiles the programs of `c_tests/`, links them to the shared library of this profile, and runs them.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Cargo leaves the shared library beside the test executables.
static LIBRARY_DIR: LazyLock<PathBuf> =
    LazyLock::new(|| env::current_exe().unwrap().parent().unwrap().to_owned());

/// Beside the library, so that profiles do not share it.
static WORK_DIR: LazyLock<PathBuf> = LazyLock::new(|| emptied(LIBRARY_DIR.with_file_name("c_tests")));

static COMPILER: LazyLock<cc::Build> = LazyLock::new(|| {
    let rustc = env::var_os("RUSTC").unwrap_or("rustc".into());
    let host = output_of(Command::new(rustc).args(["--print", "host-tuple"]));
    let mut build = cc::Build::new();
    build.target(host.trim()).host(host.trim()).opt_level(1).debug(true).cargo_metadata(false);
    build.std("c99").flag("-pedantic").warnings(true).extra_warnings(true).warnings_into_errors(true);
    build.define("_GNU_SOURCE", None).include(Path::new(ROOT).join("include")).out_dir(&*WORK_DIR);
    build.emit_rerun_if_env_changed(false);
    build
});

/// What the programs share, as an archive, so that each takes only what it uses.
static SUPPORT: LazyLock<PathBuf> = LazyLock::new(|| {
    COMPILER.clone().files(sources_in("c_tests/support")).compile("support");
    WORK_DIR.join("libsupport.a")
});

fn emptied(folder: PathBuf) -> PathBuf {
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn sources_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "c"))
}

/// The command must succeed, with nothing on its standard error.
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success() && err.is_empty(), "{command:?}: {}\n{out}{err}", output.status);
    out
}

/// Each program runs in an empty folder, and a library that prints anything fails it.
fn run(name: &str) {
    let folder = emptied(WORK_DIR.join(name));
    let program = WORK_DIR.join(format!("{name}.test"));
    let source = format!("{ROOT}/c_tests/{name}.c");
    let mut compile = COMPILER.get_compiler().to_command();
    compile.arg(source).arg(&*SUPPORT).arg("-o").arg(&program).arg("-L").arg(&*LIBRARY_DIR);
    // A program that names no function of the library is left to load it by itself.
    output_of(compile.args(["-Wl,--as-needed", "-lqsmat", "-pthread", "-ldl", "-lm"]));

    let mut command = Command::new(program);
    command.current_dir(folder).env("LD_LIBRARY_PATH", &*LIBRARY_DIR).env_remove("QSMAT_NUM_THREADS");
    for line in output_of(&mut command).lines() {
        assert!(line.starts_with("not run: "), "{name} printed: {line}");
        // Past the harness, which hides what a passing test prints.
        std::io::stderr().write_all(format!("{name}: {line}\n").as_bytes()).unwrap();
    }
}

macro_rules! programs {
    ($($name:ident)*) => {
        const PROGRAMS: &[&str] = &[$(stringify!($name)),*];

        $(#[test]
        #[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs Linux and glibc")]
        fn $name() {
            run(stringify!($name));
        })*
    };
}

programs! {
    main_job builders arithmetic solving dense_input sparse polynomials invariants lowrank generators bidiagonal views big_numbers
    extension_fields bad_arguments statuses handles files limits progress
    edge_cases wide_strides host_thread threads shared_handle forking unloading signals
    saving file_rights demanding_hosts thread_locals float_traps cpu_quota long_steps entry_cost
    allocation_failure memory_cap thin_allocations
    pieces black_boxes
    fuzz_text fuzz_binary fuzz_calls
}

#[test]
fn every_program_is_run() {
    for source in sources_in("c_tests") {
        let name = source.file_stem().unwrap().to_str().unwrap();
        assert!(PROGRAMS.contains(&name), "{name} is missing from the list of programs");
    }
}

/// The names of the header's functions whose declarations start with `result_type`.
fn exported_functions(result_type: &str) -> Vec<&'static str> {
    let is_declaration = |line: &&str| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef");
    let declarations = include_str!("../include/qsmat.h").lines().filter(is_declaration);
    let wanted = declarations.filter(|line| line.starts_with(result_type));
    wanted.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next()).collect()
}

/// The functions that the compiled `sources` leave to the linker. So a comment or dead text does not count.
fn linked_by(sources: impl Iterator<Item = PathBuf>, folder: &str) -> HashSet<String> {
    let mut compile = COMPILER.get_compiler().to_command();
    let folder = emptied(WORK_DIR.join(folder));
    output_of(compile.current_dir(&folder).args(["-O0", "-g0", "-c"]).args(sources));
    let objects = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let symbols = output_of(Command::new("nm").arg("-u").args(objects));
    symbols.split_whitespace().map(|symbol| symbol.trim_start_matches('_').to_owned()).collect()
}

#[test]
fn every_exported_function_is_called() {
    let mut called = linked_by(sources_in("c_tests"), "all_programs");
    called.extend(linked_by(sources_in("c_tests/support"), "all_support"));
    let mut functions = exported_functions("");
    assert!(functions.contains(&"qs_apply") && functions.contains(&"qs_version"));
    functions.retain(|&function| !called.contains(function));
    assert!(functions.is_empty(), "no C test calls {functions:?}");
}

/// An operation that no table lists is an unused function, which does not compile. `allocation_failure` runs the
/// tables, and checks that each operation meets a refusal.
#[test]
fn every_call_that_allocates_meets_failing_allocations() {
    const EXEMPT: [&str; 2] = ["qs_set_error", "qs_set_num_threads"];
    let has_operations = |path: &PathBuf| path.to_str().unwrap().ends_with("operations.c");
    let called = linked_by(sources_in("c_tests/support").filter(has_operations), "all_operations");
    let mut functions = exported_functions("qs_status ");
    assert!(functions.contains(&"qs_apply"));
    functions.retain(|&function| !called.contains(function) && !EXEMPT.contains(&function));
    assert!(functions.is_empty(), "add {functions:?} to c_tests/support/minor_operations.c");
}
