#include "baselines/invariants.hpp"

#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>

namespace bench {
namespace pari {
namespace {

// Has GP evaluate `work` on the matrix M. It gives a vector of integers.
Timed<std::vector<mpq_class>> run(const IntegerEntries &a, const std::string &work) {
    std::ostringstream script;
    script << "M = matrix(" << a.row_count << ", " << a.col_count << ");\n";
    for (size_t k = 0; k < a.values.size(); ++k)
        script << "M[" << a.rows[k] + 1 << ", " << a.cols[k] + 1 << "] = " << a.values[k] << ";\n";
    script << "start = getwalltime(); result = " << work << "; print(getwalltime() - start);"
           << "for(k = 1, #result, print(result[k]));\n";

    const auto answer = std::filesystem::temp_directory_path() / ("qsmat-bench-" + std::to_string(getpid()));
    const std::string command = "gp --quiet --fast --default parisize=2G --default nbthreads=1 > '" + answer.string() + "'";
    FILE *const input = popen(command.c_str(), "w");
    if (!input) throw std::runtime_error("cannot run " + command);
    std::fputs(script.str().c_str(), input);
    const int status = pclose(input);

    std::ifstream lines(answer);
    std::filesystem::remove(answer);
    double milliseconds = 0;
    if (status != 0 || !(lines >> milliseconds)) throw std::runtime_error("this failed: " + command);
    std::vector<mpq_class> result;
    for (std::string digits; lines >> digits;) result.emplace_back(digits);
    return {milliseconds / 1000, result};
}

}  // namespace

Timed<std::vector<mpq_class>> smith(const IntegerEntries &a) { return run(a, "Vecrev(matsnf(M))"); }

double solve_modulo(const IntegerEntries &a, const std::string &modulus, const std::vector<int64_t> &b) {
    std::string side;
    for (const int64_t value : b) side += (side.empty() ? "" : ",") + std::to_string(value);
    const auto outcome = run(a, "matsolvemod(M, " + modulus + ", [" + side + "]~)");
    if (outcome.result.size() != a.col_count) throw std::runtime_error("matsolvemod found no solution");
    return outcome.seconds;
}

}  // namespace pari

Timed<Residues> flint::minpoly(const IntegerEntries &a, uint64_t p) {
    nmod_mat_t dense;
    nmod_poly_t polynomial;
    nmod_mat_init(dense, a.row_count, a.col_count, p);
    nmod_poly_init(polynomial, p);
    for (size_t k = 0; k < a.values.size(); ++k)
        nmod_mat_entry(dense, a.rows[k], a.cols[k]) = (a.values[k] % int64_t(p) + p) % p;
    const Stopwatch watch;
    nmod_mat_minpoly(polynomial, dense);
    const Timed<Residues> outcome{watch.seconds(), {polynomial->coeffs, polynomial->coeffs + polynomial->length}};
    nmod_poly_clear(polynomial);
    nmod_mat_clear(dense);
    return outcome;
}

}  // namespace bench
