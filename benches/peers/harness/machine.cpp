#include "harness/machine.hpp"

#include <malloc.h>

#include <fstream>
#include <stdexcept>

#include "harness/table.hpp"
#include "harness/timing.hpp"
#include "inputs/matrix.hpp"

namespace bench::machine {
namespace {

using Lanes = double __attribute__((vector_size(__BIGGEST_ALIGNMENT__), may_alias));
constexpr size_t lane_count = sizeof(Lanes) / sizeof(double);

// Makes a value opaque, so that the compiler can neither predict it nor drop the work behind it.
template <class T>
void escape(T &value) {
    asm volatile("" : "+m"(value) : : "memory");
}

// Twelve independent chains hide the latency of two pipelines, and still fit sixteen registers.
constexpr size_t chains = 12;

void multiply_add(size_t steps) {
    Lanes factor = Lanes{} + 0.5, seeds[chains] = {}, total = {};
    escape(factor);
    escape(seeds);
    Lanes sums[chains];
    for (size_t k = 0; k < chains; ++k) sums[k] = seeds[k];
    for (size_t step = 0; step < steps; ++step)
        for (Lanes &sum : sums) sum = sum * factor + factor;
    for (const Lanes &sum : sums) total += sum;
    escape(total);
}

// Several streams at once keep more loads in flight than one does.
constexpr size_t streams = 8;

void read(const Matrix<double> &data) {
    Lanes sums[streams] = {}, total = {};
    for (size_t j = 0; j < data.cols(); j += lane_count)
        for (size_t k = 0; k < streams; ++k) sums[k] += *reinterpret_cast<const Lanes *>(data[k] + j);
    for (const Lanes &sum : sums) total += sum;
    escape(total);
}

std::string proc_field(const char *path, const std::string &key) {
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);)
        if (line.rfind(key, 0) == 0) return line.substr(line.find(':') + 2);
    return "unknown";
}

size_t status_bytes(const char *key) { return 1024 * std::stoull(proc_field("/proc/self/status", key)); }

}  // namespace

std::string processor() { return proc_field("/proc/cpuinfo", "model name"); }

double multiply_add_peak() {
    constexpr size_t steps = 1 << 20;
    static const double peak = steps * chains * lane_count / best_time([] { multiply_add(steps); });
    return peak;
}

double read_bandwidth(size_t footprint) {
    // An odd number of cache lines a stream keeps the streams in different cache sets.
    constexpr size_t line = 64;
    const size_t lines = footprint / (streams * line) | 1;
    const Matrix<double> data(streams, lines * line / sizeof(double));
    return data.bytes() / best_time([&] { read(data); });
}

std::string share_of_limit(double seconds, double multiply_adds, size_t footprint) {
    const double computing = multiply_adds / multiply_add_peak();
    const double reading = footprint / read_bandwidth(footprint);
    return fixed(100 * std::max(computing, reading) / seconds, 0) +
           (computing > reading ? "% of FMA" : "% of reads");
}

Resident resident_during(const std::function<void()> &run) {
    malloc_trim(0);  // or memory freed earlier could be taken again unseen
    constexpr int reset_peak = 5;
    if (!(std::ofstream("/proc/self/clear_refs") << reset_peak << std::flush))
        throw std::runtime_error("cannot reset the peak of resident memory");
    const size_t before = status_bytes("VmRSS");
    run();
    return {before, std::max(before, status_bytes("VmHWM"))};
}

}  // namespace bench::machine
