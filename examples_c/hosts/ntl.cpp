// Compresses the matrix min(i, j) + 1, and solves a system with it.

#include <algorithm>
#include <iostream>

#include <qsmat/ntl.hpp>

int main() {
    NTL::zz_p::init(101);
    const long n = 6;
    NTL::mat_zz_p dense(NTL::INIT_SIZE, n, n);
    NTL::vec_zz_p b(NTL::INIT_SIZE, n);
    for (long i = 0; i < n; ++i) {
        for (long j = 0; j < n; ++j) dense[i][j] = std::min(i, j) + 1;
        b[i] = i * i;
    }

    const qsmat::Matrix a = qsmat::ntl::build(dense);
    std::cout << "det " << qsmat::ntl::det(a) << "\nx " << qsmat::ntl::solve(a, b) << '\n';
}
