// The grid again, with every side held to AVX2. The section "avx2" of the main program starts this one.
#include <iostream>

#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

int main(int argc, char **argv) try {
    using namespace bench;
    const Options options(argc, argv);
    if (std::string(qs_kernel_name()).find("avx2") == std::string::npos)
        throw std::runtime_error(std::string("qsmat chose its ") + qs_kernel_name() + " kernel, not AVX2");
    ours::set_threads(1);
    print_paragraph("## AVX2");
    print_paragraph(describe_setup());

    constexpr double ahead = 1;
    if (options.wants("op", "apply")) compare_apply(options, "Apply on AVX2", grid, grid_widths, {ahead, {}});
    if (options.wants("op", "build")) compare_build(options, "Build on AVX2", grid, {ahead, ahead, ahead});
} catch (const std::exception &error) {
    std::cerr << "bench-avx2: " << error.what() << '\n';
    return EXIT_FAILURE;
}
