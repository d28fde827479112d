// Our C headers after those whose macros are most likely to harm them. Compiled as C99, and as C++ from
// headers.cpp.

#include <complex.h>

#include <flint/fmpq_mat.h>
#include <flint/fmpz_factor.h>
#include <flint/nmod_mat.h>
#include <flint/qsieve.h>

#include <qsmat.h>
#include <qsmat/flint.h>
#include <qsmat/gmp.h>
