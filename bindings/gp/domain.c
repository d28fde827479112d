#include "domain.h"

#include "values.h"

static void admit_characteristic(const Call *call, Domain *domain, GEN p) {
    if (!domain->p) domain->p = p;
    if (!equalii(p, domain->p)) pari_err_MODULUS(call->name, domain->p, p);
}

static void admit(const Call *call, Domain *domain, GEN x) {
    switch (typ(x)) {
    case t_INT:
    case t_FRAC:
        return;
    case t_INTMOD:
        admit_characteristic(call, domain, gel(x, 1));
        return;
    case t_FFELT:
        admit_characteristic(call, domain, FF_p_i(x));
        if (!domain->sample) domain->sample = x;
        if (!FF_samefield(x, domain->sample)) pari_err_MODULUS(call->name, FF_mod(domain->sample), FF_mod(x));
        return;
    default:
        pari_err_TYPE(call->name, x);
    }
}

size_t survey(Call *call, Domain *domain, GEN matrix) {
    size_t nonzeros = 0;
    for (long j = 1; j < lg(matrix); ++j) {
        GEN column = gel(matrix, j);
        poll_signals(call);
        for (long i = 1; i < lg(column); ++i) {
            admit(call, domain, gel(column, i));
            nonzeros += !is_zero(gel(column, i));
        }
    }
    return nonzeros;
}

static qs_status open_prime_field(Call *call, GEN p) {
    const qs_limbs modulus = to_limbs(p);
    return qs_field_big_prime(qs_view_limbs(&modulus, 1, 1, 1), &call->field);
}

static qs_status open_extension(Call *call, Domain domain) {
    if (cmpii(FF_q(domain.sample), int2n(64)) > 0)
        pari_err_IMPL("qsmat over an extension field of more than 2^64 elements");
    GEN polynomial = FpX_normalize(FF_mod(domain.sample), domain.p);
    const size_t length = (size_t)degpol(polynomial) + 1;
    uint64_t *coefficients = allocate(call, length, sizeof *coefficients);
    for (size_t k = 0; k < length; ++k) coefficients[k] = itou(gel(polynomial, k + 2));
    return qs_field_extension(itou(domain.p), qs_view_u64(coefficients, length, 1, 1), &call->field);
}

static void open_residues(Call *call, Domain *domain) {
    const qs_status status = open_prime_field(call, domain->p);
    domain->is_composite = status == QS_ERR_NOT_PRIME;
    if (domain->is_composite && !call->takes_composite) {
        const char *instead = " [qsdet, qscharpoly and qssolve take any modulus, and qssnf takes the lift]";
        pari_err_PRIME(stack_strcat(call->name, instead), domain->p);
    }
    check(call, domain->is_composite ? qs_field_rationals(&call->field) : status);
}

void open_field(Call *call, Domain *domain) {
    if (!domain->p)
        check(call, qs_field_rationals(&call->field));
    else if (domain->sample && FF_f(domain->sample) > 1)
        check(call, open_extension(call, *domain));
    else
        open_residues(call, domain);
}
