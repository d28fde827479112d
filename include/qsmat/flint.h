// qsmat for FLINT 2.9 and 3.x: nmod_mat_t, fmpz_mat_t, fmpq_mat_t, fmpz_mod_mat_t and fq_nmod_mat_t, in C99
// and C++. MIT OR Apache-2.0.
//
// qs_<type>_<verb> is qs_<verb> of qsmat.h on FLINT's type, with its cost, its errors and its order of
// arguments: outputs come last. The caller initializes them to the right shape, and clears them. Any operand
// may be a window or have permuted rows, and an output may be an input. A call that fails changes nothing.
//
// An nmod_mat_t or nmod_poly_t goes with a handle over its modulus, integers and fractions with one over Q,
// and the types that have a context with one over its field. The context comes first, as the field does in
// qsmat.h. Any other handle gives QS_ERR_FIELD, and a modulus that is no prime QS_ERR_NOT_PRIME.

#ifndef QSMAT_FLINT_H
#define QSMAT_FLINT_H

#include "../qsmat.h"
#include "detail/flint_dense.h"
#include "detail/flint_poly.h"
#include "detail/fmpz.h"
#include "detail/fmpz_mod.h"
#include "detail/fmpz_smith.h"
#include "detail/fq_nmod.h"
#include "detail/nmod.h"

#if FLINT_BITS != 64
#error "qsmat/flint.h needs a FLINT with 64-bit words"
#endif

// Modulo a prime. The determinant is a uint64_t, from qs_det.

// Compresses the square matrix a over its modulus, in O(n^2 s), without a copy. Free *out with qs_free.
static inline qs_status qs_nmod_mat_build(qs_format format, const nmod_mat_t a, qs_matrix **out) {
    return qs_detail_nmod_build(format, a, out);
}

// y = op(A) x, for n x t matrices x and y, in O(n s t).
static inline qs_status qs_nmod_mat_apply(const qs_matrix *a, qs_op op, const nmod_mat_t x, nmod_mat_t y) {
    return qs_detail_nmod_map(qs_detail_plain(qs_apply), a, op, x, y);
}

// One solution of op(A) x = b, in O(n s^2 + n s t). Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_nmod_mat_solve(const qs_matrix *a, qs_op op, const nmod_mat_t b, nmod_mat_t x) {
    return qs_detail_nmod_map(qs_detail_plain(qs_solve), a, op, b, x);
}

// Writes every entry to the n x n out, in O(n^2 s). As with qs_expand, some rows may have been written
// after QS_ERR_MEMORY or QS_ERR_CANCELLED.
static inline qs_status qs_nmod_mat_expand(const qs_matrix *a, nmod_mat_t out) {
    return qs_detail_nmod_expand(a, out);
}

// det(x I - A), and det(terms[0] + x terms[1] + ...), at the cost of qs_charpoly and qs_det_polynomial.
static inline qs_status qs_nmod_mat_charpoly(const qs_matrix *a, nmod_poly_t out) {
    return qs_detail_nmod_poly(qs_detail_charpoly(&a), out);
}
static inline qs_status qs_nmod_mat_det_polynomial(size_t count, const qs_matrix *const *terms,
                                                   nmod_poly_t out) {
    return qs_detail_nmod_poly(qs_detail_det_polynomial(count, terms), out);
}

// The minimal polynomial, at the cost of qs_minpoly.
static inline qs_status qs_nmod_mat_minpoly(const qs_matrix *a, nmod_poly_t out) {
    return qs_detail_nmod_poly(qs_detail_minpoly(&a), out);
}

// y = op(A)^exponent x, at the cost of qs_apply_power. Errors: QS_ERR_SINGULAR.
static inline qs_status qs_nmod_mat_apply_power(const qs_matrix *a, qs_op op,
                                                const fmpz_t exponent, const nmod_mat_t x, nmod_mat_t y) {
    return qs_detail_nmod_map(qs_detail_power(exponent), a, op, x, y);
}

// Integers. A result that is a fraction gives QS_ERR_RANGE.

// Compresses the square matrix a over Q, in O(n^2 s), without a copy. Free *out with qs_free.
static inline qs_status qs_fmpz_mat_build(qs_format format, const fmpz_mat_t a, qs_matrix **out) {
    return qs_detail_exact_build(format, qs_detail_integers(a), out);
}

// y = op(A) x, for n x t matrices x and y, in O(n s t).
static inline qs_status qs_fmpz_mat_apply(const qs_matrix *a, qs_op op, const fmpz_mat_t x, fmpz_mat_t y) {
    return qs_detail_exact_map(qs_detail_plain(qs_apply), a, op, qs_detail_integers(x), qs_detail_integers(y));
}

// One rational solution of op(A) x = b, at the cost of qs_solve. Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_fmpz_mat_solve(const qs_matrix *a, qs_op op, const fmpz_mat_t b, fmpq_mat_t x) {
    return qs_detail_exact_map(qs_detail_plain(qs_solve), a, op, qs_detail_integers(b), qs_detail_fractions(x));
}

// Writes every entry to the n x n out, in O(n^2 s).
static inline qs_status qs_fmpz_mat_expand(const qs_matrix *a, fmpz_mat_t out) {
    return qs_detail_exact_expand(a, qs_detail_integers(out));
}

// The determinant, at the cost of qs_det.
static inline qs_status qs_fmpz_mat_det(const qs_matrix *a, fmpz_t out) {
    return qs_detail_exact_det(a, NULL, out, NULL);
}

// det(x I - A), and det(terms[0] + x terms[1] + ...), at the cost of qs_charpoly and qs_det_polynomial.
static inline qs_status qs_fmpz_mat_charpoly(const qs_matrix *a, fmpz_poly_t out) {
    return qs_detail_fmpz_poly(qs_detail_charpoly(&a), NULL, out);
}
static inline qs_status qs_fmpz_mat_det_polynomial(size_t count, const qs_matrix *const *terms,
                                                   fmpz_poly_t out) {
    return qs_detail_fmpz_poly(qs_detail_det_polynomial(count, terms), NULL, out);
}

// The minimal polynomial, at the cost of qs_minpoly.
static inline qs_status qs_fmpz_mat_minpoly(const qs_matrix *a, fmpz_poly_t out) {
    return qs_detail_fmpz_poly(qs_detail_minpoly(&a), NULL, out);
}

// y = op(A)^exponent x, at the cost of qs_apply_power. Errors: QS_ERR_SINGULAR.
static inline qs_status qs_fmpz_mat_apply_power(const qs_matrix *a, qs_op op,
                                                const fmpz_t exponent, const fmpz_mat_t x, fmpz_mat_t y) {
    return qs_detail_exact_map(qs_detail_power(exponent), a, op, qs_detail_integers(x), qs_detail_integers(y));
}

// The nonzero entries of a, which may have any shape, over Q. Free *out with qs_free.
static inline qs_status qs_fmpz_mat_sparse_build(const fmpz_mat_t a, qs_sparse **out) {
    return qs_detail_fmpz_sparse_build(a, out);
}

// The invariant factors, to the min(m, n) x 1 diagonal, at the cost of qs_smith and qs_sparse_smith.
static inline qs_status qs_fmpz_mat_smith(const qs_matrix *a, fmpz_mat_t diagonal) {
    return qs_detail_fmpz_smith(a, qs_detail_integers(diagonal));
}
static inline qs_status qs_fmpz_mat_sparse_smith(const qs_sparse *x, fmpz_mat_t diagonal) {
    return qs_detail_fmpz_sparse_smith(x, qs_detail_integers(diagonal));
}

// Integers x with A x = b modulo any modulus, or over Z for 0. Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_fmpz_mat_sparse_solve_integer(const qs_sparse *a, const fmpz_t modulus,
                                                         const fmpz_mat_t b, fmpz_mat_t x) {
    return qs_detail_fmpz_solve_integer(a, modulus, qs_detail_integers(b), qs_detail_integers(x));
}

// Fractions. Results are canonical.

// Compresses the square matrix a over Q, in O(n^2 s), without a copy. Free *out with qs_free.
static inline qs_status qs_fmpq_mat_build(qs_format format, const fmpq_mat_t a, qs_matrix **out) {
    return qs_detail_exact_build(format, qs_detail_fractions(a), out);
}

// y = op(A) x, for n x t matrices x and y, in O(n s t).
static inline qs_status qs_fmpq_mat_apply(const qs_matrix *a, qs_op op, const fmpq_mat_t x, fmpq_mat_t y) {
    return qs_detail_exact_map(qs_detail_plain(qs_apply), a, op, qs_detail_fractions(x), qs_detail_fractions(y));
}

// One solution of op(A) x = b, at the cost of qs_solve. Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_fmpq_mat_solve(const qs_matrix *a, qs_op op, const fmpq_mat_t b, fmpq_mat_t x) {
    return qs_detail_exact_map(qs_detail_plain(qs_solve), a, op, qs_detail_fractions(b), qs_detail_fractions(x));
}

// Writes every entry to the n x n out, in O(n^2 s).
static inline qs_status qs_fmpq_mat_expand(const qs_matrix *a, fmpq_mat_t out) {
    return qs_detail_exact_expand(a, qs_detail_fractions(out));
}

// The determinant, at the cost of qs_det.
static inline qs_status qs_fmpq_mat_det(const qs_matrix *a, fmpq_t out) {
    return qs_detail_exact_det(a, NULL, NULL, out);
}

// det(x I - A), and det(terms[0] + x terms[1] + ...), at the cost of qs_charpoly and qs_det_polynomial.
static inline qs_status qs_fmpq_mat_charpoly(const qs_matrix *a, fmpq_poly_t out) {
    return qs_detail_fmpq_poly(qs_detail_charpoly(&a), out);
}
static inline qs_status qs_fmpq_mat_det_polynomial(size_t count, const qs_matrix *const *terms,
                                                   fmpq_poly_t out) {
    return qs_detail_fmpq_poly(qs_detail_det_polynomial(count, terms), out);
}

// The minimal polynomial, at the cost of qs_minpoly.
static inline qs_status qs_fmpq_mat_minpoly(const qs_matrix *a, fmpq_poly_t out) {
    return qs_detail_fmpq_poly(qs_detail_minpoly(&a), out);
}

// y = op(A)^exponent x, at the cost of qs_apply_power. Errors: QS_ERR_SINGULAR.
static inline qs_status qs_fmpq_mat_apply_power(const qs_matrix *a, qs_op op,
                                                const fmpz_t exponent, const fmpq_mat_t x, fmpq_mat_t y) {
    return qs_detail_exact_map(qs_detail_power(exponent), a, op, qs_detail_fractions(x), qs_detail_fractions(y));
}

// Modulo a prime of up to 16,384 bits.

// Compresses the square matrix a, in O(n^2 s), without a copy. Free *out with qs_free.
static inline qs_status qs_fmpz_mod_mat_build(const fmpz_mod_ctx_t ctx, qs_format format, const fmpz_mod_mat_t a,
                                              qs_matrix **out) {
    return qs_detail_fmpz_mod_build(ctx, format, a, out);
}

// y = op(A) x, for n x t matrices x and y, in O(n s t).
static inline qs_status qs_fmpz_mod_mat_apply(const fmpz_mod_ctx_t ctx, const qs_matrix *a, qs_op op,
                                              const fmpz_mod_mat_t x, fmpz_mod_mat_t y) {
    return qs_detail_fmpz_mod_map(qs_detail_plain(qs_apply), ctx, a, op, x, y);
}

// One solution of op(A) x = b, in O(n s^2 + n s t). Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_fmpz_mod_mat_solve(const fmpz_mod_ctx_t ctx, const qs_matrix *a, qs_op op,
                                              const fmpz_mod_mat_t b, fmpz_mod_mat_t x) {
    return qs_detail_fmpz_mod_map(qs_detail_plain(qs_solve), ctx, a, op, b, x);
}

// Writes every entry to the n x n out, in O(n^2 s).
static inline qs_status qs_fmpz_mod_mat_expand(const fmpz_mod_ctx_t ctx, const qs_matrix *a, fmpz_mod_mat_t out) {
    return qs_detail_fmpz_mod_expand(ctx, a, out);
}

// The determinant, in O(n s^2).
static inline qs_status qs_fmpz_mod_mat_det(const fmpz_mod_ctx_t ctx, const qs_matrix *a, fmpz_t out) {
    return qs_detail_exact_det(a, fmpz_mod_ctx_modulus(ctx), out, NULL);
}

// det(x I - A), and det(terms[0] + x terms[1] + ...), at the cost of qs_charpoly and qs_det_polynomial.
static inline qs_status qs_fmpz_mod_mat_charpoly(const fmpz_mod_ctx_t ctx, const qs_matrix *a,
                                                 fmpz_mod_poly_t out) {
    return qs_detail_fmpz_mod_poly(ctx, qs_detail_charpoly(&a), out);
}
static inline qs_status qs_fmpz_mod_mat_det_polynomial(const fmpz_mod_ctx_t ctx, size_t count,
                                                       const qs_matrix *const *terms, fmpz_mod_poly_t out) {
    return qs_detail_fmpz_mod_poly(ctx, qs_detail_det_polynomial(count, terms), out);
}

// The minimal polynomial, at the cost of qs_minpoly.
static inline qs_status qs_fmpz_mod_mat_minpoly(const fmpz_mod_ctx_t ctx, const qs_matrix *a, fmpz_mod_poly_t out) {
    return qs_detail_fmpz_mod_poly(ctx, qs_detail_minpoly(&a), out);
}

// y = op(A)^exponent x, at the cost of qs_apply_power. Errors: QS_ERR_SINGULAR.
static inline qs_status qs_fmpz_mod_mat_apply_power(const fmpz_mod_ctx_t ctx, const qs_matrix *a, qs_op op,
                                                    const fmpz_t exponent, const fmpz_mod_mat_t x, fmpz_mod_mat_t y) {
    return qs_detail_fmpz_mod_map(qs_detail_power(exponent), ctx, a, op, x, y);
}

// Finite fields of up to 2^64 elements.

// The library's field for ctx, to build a matrix in another way. Free *out with qs_free.
// Errors: those of qs_field_extension.
static inline qs_status qs_fq_nmod_field(const fq_nmod_ctx_t ctx, qs_field **out) {
    return qs_detail_fq_field(ctx, out);
}

// Compresses the square matrix a, in O(n^2 s), without a copy. Free *out with qs_free.
// Errors: those of qs_field_extension.
static inline qs_status qs_fq_nmod_mat_build(const fq_nmod_ctx_t ctx, qs_format format, const fq_nmod_mat_t a,
                                             qs_matrix **out) {
    return qs_detail_fq_build(ctx, format, a, out);
}

// y = op(A) x, for n x t matrices x and y, in O(n s t).
static inline qs_status qs_fq_nmod_mat_apply(const fq_nmod_ctx_t ctx, const qs_matrix *a, qs_op op,
                                             const fq_nmod_mat_t x, fq_nmod_mat_t y) {
    return qs_detail_fq_map(qs_detail_plain(qs_apply), ctx, a, op, x, y);
}

// One solution of op(A) x = b, in O(n s^2 + n s t). Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_fq_nmod_mat_solve(const fq_nmod_ctx_t ctx, const qs_matrix *a, qs_op op,
                                             const fq_nmod_mat_t b, fq_nmod_mat_t x) {
    return qs_detail_fq_map(qs_detail_plain(qs_solve), ctx, a, op, b, x);
}

// Writes every entry to the n x n out, in O(n^2 s).
static inline qs_status qs_fq_nmod_mat_expand(const fq_nmod_ctx_t ctx, const qs_matrix *a, fq_nmod_mat_t out) {
    return qs_detail_fq_expand(ctx, a, out);
}

// The determinant, in O(n s^2).
static inline qs_status qs_fq_nmod_mat_det(const fq_nmod_ctx_t ctx, const qs_matrix *a, fq_nmod_t out) {
    return qs_detail_fq_det(ctx, a, out);
}

// det(x I - A), and det(terms[0] + x terms[1] + ...), at the cost of qs_charpoly and qs_det_polynomial.
static inline qs_status qs_fq_nmod_mat_charpoly(const fq_nmod_ctx_t ctx, const qs_matrix *a, fq_nmod_poly_t out) {
    return qs_detail_fq_poly(ctx, qs_detail_charpoly(&a), out);
}
static inline qs_status qs_fq_nmod_mat_det_polynomial(const fq_nmod_ctx_t ctx, size_t count,
                                                      const qs_matrix *const *terms, fq_nmod_poly_t out) {
    return qs_detail_fq_poly(ctx, qs_detail_det_polynomial(count, terms), out);
}

// The minimal polynomial, at the cost of qs_minpoly.
static inline qs_status qs_fq_nmod_mat_minpoly(const fq_nmod_ctx_t ctx, const qs_matrix *a, fq_nmod_poly_t out) {
    return qs_detail_fq_poly(ctx, qs_detail_minpoly(&a), out);
}

// y = op(A)^exponent x, at the cost of qs_apply_power. Errors: QS_ERR_SINGULAR.
static inline qs_status qs_fq_nmod_mat_apply_power(const fq_nmod_ctx_t ctx, const qs_matrix *a, qs_op op,
                                                   const fmpz_t exponent, const fq_nmod_mat_t x, fq_nmod_mat_t y) {
    return qs_detail_fq_map(qs_detail_power(exponent), ctx, a, op, x, y);
}

// Dense matrices of any shape, which need not have structure.
//
// These are qs_dense_factorize, with its cost. Free *out with qs_free. The matrix is read where it lies if its
// entries are words in evenly spaced rows, and is otherwise copied.

static inline qs_status qs_nmod_mat_factorize(const nmod_mat_t a, qs_factorization **out) {
    return qs_detail_nmod_factorize(a, out);
}
static inline qs_status qs_fmpz_mat_factorize(const fmpz_mat_t a, qs_factorization **out) {
    return qs_detail_exact_factorize(qs_detail_integers(a), out);
}
static inline qs_status qs_fmpq_mat_factorize(const fmpq_mat_t a, qs_factorization **out) {
    return qs_detail_exact_factorize(qs_detail_fractions(a), out);
}
static inline qs_status qs_fmpz_mod_mat_factorize(const fmpz_mod_ctx_t ctx, const fmpz_mod_mat_t a,
                                                  qs_factorization **out) {
    return qs_detail_fmpz_mod_factorize(ctx, a, out);
}
static inline qs_status qs_fq_nmod_mat_factorize(const fq_nmod_ctx_t ctx, const fq_nmod_mat_t a,
                                                 qs_factorization **out) {
    return qs_detail_fq_factorize(ctx, a, out);
}

// The same, and then one solution of op(A) x = b. Errors: QS_ERR_INCONSISTENT.
static inline qs_status qs_nmod_mat_dense_solve(const nmod_mat_t a, qs_op op, const nmod_mat_t b, nmod_mat_t x) {
    return qs_detail_nmod_dense_solve(a, op, b, x);
}
static inline qs_status qs_fmpz_mat_dense_solve(const fmpz_mat_t a, qs_op op, const fmpz_mat_t b, fmpq_mat_t x) {
    return qs_detail_exact_dense_solve(qs_detail_integers(a), op, qs_detail_integers(b), qs_detail_fractions(x));
}
static inline qs_status qs_fmpq_mat_dense_solve(const fmpq_mat_t a, qs_op op, const fmpq_mat_t b, fmpq_mat_t x) {
    return qs_detail_exact_dense_solve(qs_detail_fractions(a), op, qs_detail_fractions(b), qs_detail_fractions(x));
}

// The same, and then the determinant of a square matrix.
static inline qs_status qs_fmpz_mat_dense_det(const fmpz_mat_t a, fmpz_t out) {
    return qs_detail_exact_dense_det(qs_detail_integers(a), out, NULL);
}
static inline qs_status qs_fmpq_mat_dense_det(const fmpq_mat_t a, fmpq_t out) {
    return qs_detail_exact_dense_det(qs_detail_fractions(a), NULL, out);
}

#endif  // QSMAT_FLINT_H
