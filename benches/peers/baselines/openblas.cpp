#include "baselines/openblas.hpp"

#include <unistd.h>

#include <cstdlib>
#include <set>
#include <sstream>
#include <system_error>

// The cblas.h on the include path may belong to another BLAS.
extern "C" {
char *openblas_get_config();
char *openblas_get_corename();
int openblas_get_num_threads();
}

namespace bench::openblas {
namespace {

// OpenBLAS picks by model number, so it takes a processor newer than itself for an old one.
const char *better_kernel() {
#ifdef __x86_64__
    const std::set<std::string> avx512 = {"SkylakeX", "Cooperlake", "SapphireRapids"};
    const std::set<std::string> avx2 = {"Haswell", "Zen"};
    const std::string chosen = openblas_get_corename();
    if (__builtin_cpu_supports("avx512vl")) return avx512.count(chosen) ? nullptr : "SkylakeX";
    if (__builtin_cpu_supports("avx2")) return avx2.count(chosen) ? nullptr : "Haswell";
#endif
    return nullptr;
}

}  // namespace

void configure(char **argv) {
    const char *const kernel = std::getenv("OPENBLAS_CORETYPE") ? nullptr : better_kernel();
    if (!kernel && openblas_get_num_threads() == 1) return;
    if (kernel) setenv("OPENBLAS_CORETYPE", kernel, true);
    setenv("OPENBLAS_NUM_THREADS", "1", true);
    setenv("OMP_NUM_THREADS", "1", true);
    execv("/proc/self/exe", argv);
    throw std::system_error(errno, std::generic_category(), "cannot restart to configure OpenBLAS");
}

std::string description() {
    std::string name, version;
    std::istringstream(openblas_get_config()) >> name >> version;
    return name + " " + version + " on its " + openblas_get_corename() + " kernel";
}

}  // namespace bench::openblas
