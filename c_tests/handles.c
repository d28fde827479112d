// Who owns what.

#include <stdio.h>
#include <stdlib.h>

#include "support/agree.h"

static void handles_outlive_their_sources(qs_format format) {
    begin_case("format %d", format);
    dense a = sample(GENERIC, PRIME_64, 40, 3);
    uint64_t *copy = memcpy(malloc(8 * 40 * 40), a.entries, 8 * 40 * 40), p;
    qs_field *field;
    qs_matrix *original;
    OK(qs_field_prime(a.p, &field));
    OK(qs_build(field, format, qs_view_u64(copy, 40, 40, 40), &original));
    qs_free(field);
    explicit_bzero(copy, 8 * 40 * 40);
    free(copy);

    qs_matrix *clone = MATRIX(qs_clone, original), *transpose = MATRIX(qs_transpose, original);
    field = MAKE(qs_field, qs_get_field, original);
    CHECK(clone == original);
    qs_free(original);

    check_entries(clone, a);
    check_entries(transpose, transposed(a));
    OK(qs_field_characteristic(field, qs_view_mut_u64(&p, 1, 1, 1)));
    CHECK(p == a.p);
}

static void freeing_what_is_no_handle(void) {
    qs_free(NULL);
    CHECK(same_text(qs_last_error(), ""));
    uint64_t words[4] = {1, 1, 1, 1};
    qs_free(words);
    CHECK(strstr(qs_last_error(), "no handle") && words[0] == 1 && words[1] == 1);
}

static void the_version_is_the_headers(void) {
    char version[40];
    snprintf(version, sizeof version, "%d.%d.%d", QS_VERSION_MAJOR, QS_VERSION_MINOR, QS_VERSION_PATCH);
    CHECK(same_text(qs_version(), version));
}

int main(void) {
    freeing_what_is_no_handle();
    the_version_is_the_headers();
    EACH(qs_format, format, FORMATS) handles_outlive_their_sources(format);
}
