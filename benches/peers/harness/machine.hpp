// What one core can do, and how much memory the process takes. Linux only.
#pragma once

#include <cstddef>
#include <functional>
#include <string>

namespace bench::machine {

std::string processor();

// Multiply-adds a second in double, on the widest vectors that this program was compiled for.
double multiply_add_peak();

// Bytes a second, reading the same footprint again and again.
double read_bandwidth(size_t footprint);

// The share of the tighter of those two limits that a computation reached, as "42% of reads".
std::string share_of_limit(double seconds, double multiply_adds, size_t footprint);

// Resident bytes of the process around a computation.
struct Resident {
    size_t before, peak;
};

Resident resident_during(const std::function<void()> &run);

}  // namespace bench::machine
