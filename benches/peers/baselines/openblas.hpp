#pragma once

#include <string>

namespace bench::openblas {

// Puts OpenBLAS on one thread, and on the kernel that the processor's features call for if it fell back to
// an older one. It reads both choices as it loads, so this may start the program again.
void configure(char **argv);

// Its version and kernel.
std::string description();

}  // namespace bench::openblas
