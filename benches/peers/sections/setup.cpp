#include "baselines/ffpack.hpp"
#include "baselines/openblas.hpp"
#include "harness/machine.hpp"
#include "harness/ours.hpp"
#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {

std::string describe_setup() {
    const auto reads = [](size_t mebibytes) {
        return three_digits(machine::read_bandwidth(mebibytes << 20) / 1e9) + " GB/s from " +
               std::to_string(mebibytes) + " MiB";
    };
    return std::string("qsmat ") + qs_version() + " on its " + qs_kernel_name() + " kernel. FFLAS-FFPACK " +
           ffpack::version() + ", compiled with " PEER_FLAGS " (compiler " __VERSION__ "), over " +
           openblas::description() + ". One core of this " + machine::processor() + " peaks at " +
           three_digits(machine::multiply_add_peak() / 1e9) + " G multiply-adds a second in double, and " +
           "reads " + reads(4) + " and " + reads(256) + ".";
}

}  // namespace bench
