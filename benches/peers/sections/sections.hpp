// The sections of the report.
#pragma once

#include "harness/options.hpp"

namespace bench {

// Both families at each order.
inline std::vector<Shape> shapes(size_t n, std::initializer_list<size_t> orders) {
    std::vector<Shape> result;
    for (size_t s : orders)
        for (Family family : {Family::generic, Family::scattered}) result.push_back({family, n, s});
    return result;
}

constexpr size_t grid_n = 4096;
inline const std::vector<Shape> grid = shapes(grid_n, {8, 64, 256});
inline const std::vector<size_t> grid_widths = {1, 64};

// How many times as fast as the baselines qsmat is meant to be.
struct ApplyTargets {
    double each_cell;
    std::optional<double> geometric_mean;
};

struct BuildTargets {
    double cb_over_bruhat, cb_over_pluq, rrr_over_pluq;
};

void compare_apply(const Options &options, const std::string &title, const std::vector<Shape> &shapes,
                   const std::vector<size_t> &widths, ApplyTargets targets);
void compare_build(const Options &options, const std::string &title, const std::vector<Shape> &shapes,
                   BuildTargets targets);

// The versions, kernels and limits of this process.
std::string describe_setup();

void wide_build_section(const Options &options);
void arithmetic_section(const Options &options);
void thin_section(const Options &options);
void thin_sweep_section(const Options &options);
void primes_section(const Options &options);
void large_primes_section(const Options &options);
void extensions_section(const Options &options);
void threads_section(const Options &options);
void storage_section(const Options &options);
void formats_section(const Options &options);
void hss_section(const Options &options);
void pieces_section(const Options &options);
void growth_section(const Options &options);
void series_section(const Options &options);
void exact_section(const Options &options);
void integers_section(const Options &options);
void dense_section(const Options &options);
void sparse_section(const Options &options);
void homology_section(const Options &options);
void meshes_section(const Options &options);
void sparse_costs_section(const Options &options);
void polynomials_section(const Options &options);
void invariants_section(const Options &options);
void avx2_section(const Options &options);

}  // namespace bench
