// The functions that qsmat.gp installs. Each qsgp_* is the entry point of the function above it.

#include "operand.h"
#include "values.h"

static GEN determinant(Call *call) {
    const Operand a = inspect(call, SQUARE);
    const qs_factorization *lu = factorize(call, a);
    check(call, qs_factorization_det(lu, new_results(call, a.domain, 1, 1)));
    return gcoeff(results_to_matrix(call, a.domain), 1, 1);
}

GEN qsgp_det(GEN matrix) {
    Call call = {.name = "qsdet", .matrix = matrix, .takes_composite = 1};
    return run_call(&call, determinant);
}

static size_t rank_of(Call *call, const qs_factorization *lu) {
    size_t count = 0;
    check(call, qs_factorization_rank(lu, &count));
    return count;
}

static GEN matrix_rank(Call *call) {
    const Operand a = inspect(call, ANY_SHAPE);
    return utoi(rank_of(call, factorize(call, a)));
}

GEN qsgp_rank(GEN matrix) {
    Call call = {.name = "qsrank", .matrix = matrix};
    return run_call(&call, matrix_rank);
}

// call->results, in the type of the right-hand side.
static GEN like_rhs(Call *call, Domain domain) {
    GEN x = results_to_matrix(call, domain);
    return typ(call->rhs) == t_COL ? gel(x, 1) : x;
}

static GEN integer_solution(Call *call, Operand a, GEN modulus) {
    const qs_limbs m = to_limbs(modulus);
    const qs_view b = dense_values(call, a.domain, rhs_matrix(call), a.rows);
    const qs_view_mut x = new_results(call, a.domain, a.cols, b.cols);
    check(call, qs_sparse_solve_integer(build_sparse(call, a), qs_view_limbs(&m, 1, 1, 1), b, x));
    return like_rhs(call, a.domain);
}

static GEN solution(Call *call) {
    const Operand a = inspect(call, ANY_SHAPE);
    if (a.domain.is_composite) return integer_solution(call, a, a.domain.p);
    const qs_view b = dense_values(call, a.domain, rhs_matrix(call), a.rows);
    const qs_factorization *lu = factorize(call, a);
    check(call, qs_factorization_solve(lu, QS_NO_TRANS, b, new_results(call, a.domain, a.cols, b.cols)));
    return like_rhs(call, a.domain);
}

GEN qsgp_solve(GEN matrix, GEN rhs) {
    Call call = {.name = "qssolve", .matrix = matrix, .rhs = rhs, .takes_composite = 1};
    return run_call(&call, solution);
}

static void require_integer(const Call *call, GEN x) {
    if (typ(x) != t_INT) pari_err_TYPE(call->name, x);
}

static void require_integers(Call *call, GEN matrix) {
    if (typ(matrix) != t_MAT) pari_err_TYPE(call->name, matrix);
    for (long j = 1; j < lg(matrix); ++j) {
        poll_signals(call);
        for (long i = 1; i < lgcols(matrix); ++i) require_integer(call, gcoeff(matrix, i, j));
    }
}

static GEN solution_modulo(Call *call) {
    require_integers(call, call->matrix);
    require_integers(call, rhs_matrix(call));
    require_integer(call, call->number);
    return integer_solution(call, inspect(call, ANY_SHAPE), absi(call->number));
}

GEN qsgp_solvemod(GEN matrix, GEN modulus, GEN rhs) {
    Call call = {.name = "qssolvemod", .matrix = matrix, .number = modulus, .rhs = rhs};
    return run_call(&call, solution_modulo);
}

// As matsnf, it gives a factor for each row, and each is a multiple of the next.
static GEN invariant_factors(Call *call) {
    require_integers(call, call->matrix);
    const Operand a = inspect(call, ANY_SHAPE);
    const size_t count = a.rows < a.cols ? a.rows : a.cols;
    check(call, qs_sparse_smith(build_sparse(call, a), new_results(call, a.domain, count, 1)));
    GEN rising = gel(results_to_matrix(call, a.domain), 1);
    GEN falling = zerovec((long)a.rows);
    for (size_t k = 0; k < count; ++k) gel(falling, a.rows - k) = gel(rising, k + 1);
    return falling;
}

GEN qsgp_snf(GEN matrix) {
    Call call = {.name = "qssnf", .matrix = matrix};
    return run_call(&call, invariant_factors);
}

static GEN kernel(Call *call) {
    const Operand a = inspect(call, ANY_SHAPE);
    const qs_factorization *lu = factorize(call, a);
    size_t nullity = a.cols - rank_of(call, lu);
    const qs_view_mut results = new_results(call, a.domain, a.cols, nullity);
    check(call, qs_factorization_nullspace(lu, QS_NO_TRANS, results, &nullity));
    GEN basis = results_to_matrix(call, a.domain);
    if (a.domain.p) return basis;

    // Over Q, matker gives columns of coprime integers.
    for (long j = 1; j < lg(basis); ++j) {
        poll_signals(call);
        gel(basis, j) = Q_primpart(gel(basis, j));
    }
    return basis;
}

GEN qsgp_ker(GEN matrix) {
    Call call = {.name = "qsker", .matrix = matrix};
    return run_call(&call, kernel);
}

static GEN characteristic_polynomial(Call *call) {
    const Operand a = inspect(call, SQUARE);
    const qs_matrix *compressed = is_dense_square(a) ? compress(call, a, GIVEN_NUMBERING) : NULL;
    const qs_sparse *sparse = compressed ? NULL : build_sparse(call, a);
    const qs_view_mut results = new_results(call, a.domain, a.rows + 1, 1);
    check(call, compressed ? qs_charpoly(compressed, results) : qs_sparse_charpoly(sparse, results));
    GEN coefficients = gel(results_to_matrix(call, a.domain), 1);
    return RgV_to_RgX(coefficients, call->variable);
}

// GP passes -1 for a variable that is left out, and x has the number 0.
static long or_x(long variable) { return variable < 0 ? 0 : variable; }

GEN qsgp_charpoly(GEN matrix, long variable) {
    Call call = {.name = "qscharpoly", .matrix = matrix, .variable = or_x(variable), .takes_composite = 1};
    return run_call(&call, characteristic_polynomial);
}

static GEN minimal_polynomial(Call *call) {
    const Operand a = inspect(call, SQUARE);
    const qs_matrix *compressed = compress(call, a, ANY_NUMBERING);
    size_t degree = 0;
    check(call, qs_minpoly(compressed, new_results(call, a.domain, a.rows + 1, 1), &degree));
    GEN coefficients = gel(results_to_matrix(call, a.domain), 1);
    return RgV_to_RgX(vecslice(coefficients, 1, (long)degree + 1), call->variable);
}

GEN qsgp_minpoly(GEN matrix, long variable) {
    Call call = {.name = "qsminpoly", .matrix = matrix, .variable = or_x(variable)};
    return run_call(&call, minimal_polynomial);
}

static GEN power(Call *call) {
    require_integer(call, call->number);
    const Operand a = inspect(call, SQUARE);
    const qs_limbs exponent = to_limbs(call->number);
    const qs_view x = dense_values(call, a.domain, rhs_matrix(call), a.rows);
    const qs_view_mut y = new_results(call, a.domain, a.rows, x.cols);
    const qs_matrix *compressed = compress(call, a, GIVEN_NUMBERING);
    check(call, qs_apply_power(compressed, QS_NO_TRANS, qs_view_limbs(&exponent, 1, 1, 1), x, y));
    return like_rhs(call, a.domain);
}

GEN qsgp_power(GEN matrix, GEN exponent, GEN rhs) {
    Call call = {.name = "qspower", .matrix = matrix, .number = exponent, .rhs = rhs};
    return run_call(&call, power);
}

static GEN orders(Call *call) {
    const Operand a = inspect(call, SQUARE);
    size_t lower = 0;
    size_t upper = 0;
    check(call, qs_orders(compress(call, a, GIVEN_NUMBERING), &lower, &upper));
    return mkvec2(utoi(lower), utoi(upper));
}

GEN qsgp_orders(GEN matrix) {
    Call call = {.name = "qsorders", .matrix = matrix};
    return run_call(&call, orders);
}
