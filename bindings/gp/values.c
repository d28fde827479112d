#include "values.h"

static int fits_words(Domain domain) { return domain.p && !domain.is_composite && lgefint(domain.p) == 3; }

// GP to qsmat

// The order of an integer's words depends on PARI's kernel, so more than one are copied.
static const uint64_t *magnitude(GEN x, size_t *length) {
    *length = (size_t)lgefint(x) - 2;
    if (*length <= 1) return (const uint64_t *)(x + 2);
    uint64_t *limbs = (uint64_t *)new_chunk(*length);
    for (size_t k = 0; k < *length; ++k) limbs[k] = (uint64_t)*int_W(x, k);
    return limbs;
}

qs_limbs to_limbs(GEN x) {
    GEN numerator = typ(x) == t_FRAC ? gel(x, 1) : x;
    qs_limbs value = {(int)signe(numerator), 0, NULL, 0, NULL};
    value.num = magnitude(numerator, &value.num_len);
    if (typ(x) == t_FRAC) value.den = magnitude(gel(x, 2), &value.den_len);
    return value;
}

// The library spells c0 + c1 x + ... as the integer c0 + c1 p + ...
static uint64_t to_word(GEN x, ulong p) {
    if (typ(x) != t_FFELT) return Rg_to_Fl(x, p);
    GEN polynomial = FF_to_FpXQ_i(x);
    uint64_t word = 0;
    for (long k = degpol(polynomial); k >= 0; --k) word = word * p + itou(gel(polynomial, k + 2));
    return word;
}

// x as a t_INT, in a prime field.
static GEN to_residue(GEN x, GEN p) {
    if (typ(x) == t_INTMOD) return gel(x, 2);
    if (typ(x) == t_FFELT) return constant_coeff(FF_to_FpXQ_i(x));
    return typ(x) == t_INT ? x : Rg_to_Fp(x, p);
}

qs_view_mut new_values(Call *call, Domain domain, size_t rows, size_t cols) {
    const size_t size = fits_words(domain) ? sizeof(uint64_t) : sizeof(qs_limbs);
    const qs_type type = fits_words(domain) ? QS_U64 : QS_LIMBS;
    void *data = allocate(call, rows * cols, size);
    const qs_view_mut values = {data, rows, cols, 1, (ptrdiff_t)rows, type};
    return values;
}

void set_value(Domain domain, qs_view_mut values, size_t at, GEN x) {
    if (values.type == QS_U64) {
        const pari_sp top = avma;
        ((uint64_t *)values.data)[at] = to_word(x, itou(domain.p));
        set_avma(top);
    } else if (domain.is_composite && typ(x) != t_INT) {
        // Around zero, the minors are the shortest.
        GEN residue = Fp_center(to_residue(x, domain.p), domain.p, shifti(domain.p, -1));
        ((qs_limbs *)values.data)[at] = to_limbs(residue);
    } else {
        ((qs_limbs *)values.data)[at] = to_limbs(domain.p ? to_residue(x, domain.p) : x);
    }
}

qs_view read_only(qs_view_mut v) {
    const qs_view view = {v.data, v.rows, v.cols, v.row_stride, v.col_stride, v.type};
    return view;
}

qs_view dense_values(Call *call, Domain domain, GEN matrix, size_t rows) {
    const size_t cols = (size_t)lg(matrix) - 1;
    const qs_view_mut values = new_values(call, domain, rows, cols);
    for (size_t j = 0; j < cols; ++j) {
        poll_signals(call);
        for (size_t i = 0; i < rows; ++i) set_value(domain, values, j * rows + i, gcoeff(matrix, i + 1, j + 1));
    }
    return read_only(values);
}

// qsmat to GP

static GEN to_integer(int sign, size_t length, const uint64_t *limbs) {
    if (length == 0) return gen_0;
    GEN x = cgetipos((long)length + 2);
    for (size_t k = 0; k < length; ++k) *int_W(x, k) = (long)limbs[k];
    setsigne(x, sign);
    return x;
}

static GEN from_limbs(const qs_limbs *value) {
    GEN numerator = to_integer(value->sign, value->num_len, value->num);
    if (value->den_len == 0) return numerator;
    return mkfrac(numerator, to_integer(1, value->den_len, value->den));
}

static GEN to_finite_field(Domain domain, GEN number) {
    const pari_sp top = avma;
    GEN coefficients = digits(number, domain.p);
    GEN polynomial = gtopoly(coefficients, varn(FF_mod(domain.sample)));
    return gerepilecopy(top, Fq_to_FF(polynomial, domain.sample));
}

static GEN result_at(Domain domain, qs_view_mut results, size_t at) {
    GEN number = results.type == QS_U64 ? utoi(((const uint64_t *)results.data)[at])
                                        : from_limbs((const qs_limbs *)results.data + at);
    if (domain.sample) return to_finite_field(domain, number);
    if (domain.is_composite) number = modii(number, domain.p);
    return domain.p ? mkintmod(number, domain.p) : number;
}

qs_view_mut new_results(Call *call, Domain domain, size_t rows, size_t cols) {
    call->results = new_values(call, domain, rows, cols);
    return call->results;
}

GEN results_to_matrix(Call *call, Domain domain) {
    const qs_view_mut results = call->results;
    GEN matrix = cgetg((long)results.cols + 1, t_MAT);
    for (size_t j = 0; j < results.cols; ++j) {
        GEN column = cgetg((long)results.rows + 1, t_COL);
        for (size_t i = 0; i < results.rows; ++i) {
            poll_signals(call);
            gel(column, i + 1) = result_at(domain, results, j * results.rows + i);
        }
        gel(matrix, j + 1) = column;
    }
    return matrix;
}
