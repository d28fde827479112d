// The second-difference matrix over Q: its determinant, a linear system, and its dense inverse of order 1.

#include <iostream>

#include <qsmat.hpp>

int main() {
    const int bands[3][4] = {{0, -1, -1, -1}, {2, 2, 2, 2}, {-1, -1, -1, 0}};
    const auto a = qsmat::Matrix::band(qsmat::Field::rationals(), 1, 1, qsmat::view(bands[0], 3, 4, 4));
    std::cout << "det " << a.det<std::string>() << "\nx";
    for (const std::string &x : a.solve<std::string>({"1", "0", "0", "0"})) std::cout << ' ' << x;
    std::cout << "\norder of the inverse " << a.inverse().orders().lower << '\n';

    try {
        (a - a).inverse();
    } catch (const qsmat::Error &error) {
        std::cout << qs_status_name(error.status()) << '\n';
    }
}
