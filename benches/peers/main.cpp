// qsmat beside FFLAS-FFPACK, LinBox and FLINT, as Markdown. A wrong result fails the run; a missed target
// is only reported.
#include <iostream>

#include "baselines/openblas.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

constexpr const char *usage = R"(usage: bench [SECTION...] [KEY=VALUE...] [--no-peers] [--plot=FILE]
             [--matrix=FILE...]

  KEY=VALUE     keep only the rows with this value; repeat a key to keep several
                  family=generic|scattered  n=N  s=S  t=T  bits=8|16|31|62|127|255|521
                  op=build|apply|product|inverse|det|rank|solve|charpoly|minpoly|power|smith
  --no-peers    time qsmat alone; scalar arithmetic still checks its results
  --plot=FILE   write the section "series" as an SVG plot
  --matrix=FILE run the section "sparse" on this square matrix, in place of its own

Sections, all by default:)";

constexpr ApplyTargets apply_targets = {2, 4};
constexpr BuildTargets build_targets = {10, 3, 2};

void apply_section(const Options &options) {
    compare_apply(options, "Apply", grid, grid_widths, apply_targets);
}

void build_section(const Options &options) { compare_build(options, "Build", grid, build_targets); }

void shapes_section(const Options &options) {
    std::vector<Shape> cells = shapes(5000, {37});
    for (const Shape shape : shapes(3001, {150})) cells.push_back(shape);
    if (options.wants("op", "apply"))
        compare_apply(options, "Apply off the grid", cells, {3, 21}, apply_targets);
    if (options.wants("op", "build")) compare_build(options, "Build off the grid", cells, build_targets);
}

// No number of columns should be a weak spot.
void columns_section(const Options &options) {
    const std::vector<Shape> cells = {{Family::generic, 3000, 300}, {Family::scattered, 3000, 40}};
    compare_apply(options, "Apply to any number of columns", cells, {2, 4, 7, 9, 13, 17, 33, 129, 200}, apply_targets);
}

struct Section {
    const char *name;
    void (*run)(const Options &);
};

constexpr Section sections[] = {
    {"apply", apply_section},
    {"build", build_section},
    {"wide-build", wide_build_section},
    {"shapes", shapes_section},
    {"columns", columns_section},
    {"arithmetic", arithmetic_section},
    {"thin", thin_section},
    {"thin-sweep", thin_sweep_section},
    {"primes", primes_section},
    {"large-primes", large_primes_section},
    {"extensions", extensions_section},
    {"threads", threads_section},
    {"storage", storage_section},
    {"formats", formats_section},
    {"hss", hss_section},
    {"pieces", pieces_section},
    {"growth", growth_section},
    {"series", series_section},
    {"exact", exact_section},
    {"integers", integers_section},
    {"dense", dense_section},
    {"sparse", sparse_section},
    {"homology", homology_section},
    {"meshes", meshes_section},
    {"sparse-costs", sparse_costs_section},
    {"polynomials", polynomials_section},
    {"invariants", invariants_section},
    {"avx2", avx2_section},
};

void print_usage() {
    std::cout << usage;
    for (const Section &section : sections) std::cout << ' ' << section.name;
    std::cout << '\n';
}

std::vector<Section> chosen_sections(std::set<std::string> names) {
    const bool all = names.empty();
    std::vector<Section> chosen;
    for (const Section &section : sections)
        if (all || names.erase(section.name)) chosen.push_back(section);
    if (!names.empty()) throw std::invalid_argument("there is no section " + *names.begin() + "; see --help");
    return chosen;
}

void print_report(const Options &options) {
    const std::vector<Section> chosen = chosen_sections(options.sections);
    ours::set_threads(1);
    print_paragraph("# qsmat beside its peers");
    print_paragraph(describe_setup());
    print_paragraph(std::string("Unless stated, p = 131071, everything runs on one thread, and qsmat is "
                                "called through its C interface on doubles, conversion included. ") +
                    timing_rule + " Integer kernels can pass 100% of a limit that is measured in double.");
    for (const Section &section : chosen) section.run(options);
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) try {
    bench::openblas::configure(argv);
    const bench::Options options(argc, argv);
    if (options.help)
        bench::print_usage();
    else
        bench::print_report(options);
} catch (const std::exception &error) {
    std::cerr << "bench: " << error.what() << '\n';
    return EXIT_FAILURE;
}
