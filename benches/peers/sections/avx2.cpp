#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include "harness/table.hpp"
#include "sections/sections.hpp"

namespace bench {
namespace {

bool has_avx2() {
#ifdef __x86_64__
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
    return false;
#endif
}

}  // namespace

// The baselines are fixed at compile time, and both libraries pick their kernels once, so this takes a
// second program.
void avx2_section(const Options &options) {
    if (!has_avx2()) return print_paragraph("This processor has no AVX2 to compare on.");

    std::string program = std::filesystem::read_symlink("/proc/self/exe").string() + "-avx2";
    std::vector<std::string> arguments = options.arguments;
    std::vector<char *> argv = {program.data()};
    for (std::string &argument : arguments) argv.push_back(argument.data());
    argv.push_back(nullptr);

    const pid_t child = fork();
    if (child == 0) {
        setenv("QSMAT_KERNEL", "avx2", true);
        setenv("OPENBLAS_CORETYPE", "Haswell", true);
        execv(program.c_str(), argv.data());
        std::perror(program.c_str());
        _exit(EXIT_FAILURE);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0)
        throw std::runtime_error(program + " failed");
}

}  // namespace bench
