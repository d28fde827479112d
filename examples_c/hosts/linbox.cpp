// The second-difference matrix as a LinBox black box: our direct solver, and LinBox's Wiedemann.

#include <iostream>

#include <qsmat/linbox.hpp>

int main() {
    using Field = Givaro::Modular<double>;
    const Field field(67108859);
    const size_t n = 500;
    LinBox::SparseMatrix<Field> sparse(field, n, n);
    for (size_t i = 0; i < n; ++i) {
        if (i > 0) sparse.setEntry(i, i - 1, field.mOne);
        sparse.setEntry(i, i, 2);
        if (i + 1 < n) sparse.setEntry(i, i + 1, field.mOne);
    }

    const qsmat::Blackbox<Field> a(sparse);
    Field::Element det;
    std::cout << "det " << LinBox::det(det, a) << '\n';
    std::cout << "det by Wiedemann " << LinBox::det(det, a, LinBox::Method::Wiedemann()) << '\n';
}
