// The build from a callback that multiplies.

#include "support/agree.h"

enum { N = 90 };

typedef struct {
    const qs_matrix *a;
    bool ignores_op, adds_one;
    // It cancels once it has been given more columns than this.
    size_t most_columns, columns;
} box;

static int product_by(void *user, qs_op op, qs_view x, qs_view_mut y) {
    box *self = user;
    CHECK(x.rows == qs_dim(self->a) && x.cols <= 64 && x.row_stride == (ptrdiff_t)x.cols && x.col_stride == 1);
    CHECK(y.rows == x.rows && y.cols == x.cols && y.row_stride == x.row_stride && y.type == x.type);
    self->columns += x.cols;
    if (self->columns > self->most_columns) return 1;
    OK(qs_apply(self->a, self->ignores_op ? QS_NO_TRANS : op, x, y));
    if (self->adds_one) ++*(uint64_t *)y.data;

    // The strings and limbs stay the callback's, and the library frees only the block.
    size_t size = y.type == QS_STRING ? sizeof(char *) : y.type == QS_LIMBS ? sizeof(qs_limbs) : 0;
    if (size != 0) {
        y.data = memcpy(zeroed(y.rows * y.cols, size), y.data, y.rows * y.cols * size);
        keep_values(y);
    }
    return 0;
}

static box box_of(const qs_matrix *a) {
    return (box){.a = a, .most_columns = SIZE_MAX};
}

static void rebuilds(const char *field_name, qs_type type, qs_format format) {
    begin_case("over %s, type %d, format %d", field_name, type, format);
    const qs_field *field = field_named(field_name);
    box source = box_of(MATRIX(qs_build_random, field, QS_CB, N, 5, 2, 1));
    const qs_matrix *found = MATRIX(qs_build_blackbox, field, format, N, type, product_by, &source, 5, 9);
    CHECK(format_of(found) == format && same_matrix(found, source.a));
    REFUSES(qs_matrix, QS_ERR_ORDER, "lower order", qs_build_blackbox, field, format, N, type, product_by, &source, 4, 9);
}

#define REFUSES_BOX(status, words, type, function, source) \
    REFUSES(qs_matrix, status, words, qs_build_blackbox, field, QS_CB, 2000, type, function, source, SIZE_MAX, 0)

// Each is refused from a few columns, though n is large.
static void bad_boxes(uint64_t p) {
    begin_case("bad boxes, p = %ju", (uintmax_t)p);
    const qs_field *field = prime_field(p);
    const box honest = box_of(MATRIX(qs_build_random, field, QS_CB, 2000, 3, 3, 1));
    box source = honest;
    source.ignores_op = true;
    REFUSES_BOX(QS_ERR_VALUE, "no one matrix", QS_U64, product_by, &source);
    CHECK(source.columns < 128);
    source = honest;
    source.adds_one = true;
    REFUSES_BOX(QS_ERR_VALUE, "no one matrix", QS_U64, product_by, &source);
    source = honest;
    source.most_columns = 30;
    REFUSES_BOX(QS_ERR_CANCELLED, "cancelled", QS_U64, product_by, &source);
    REFUSES_BOX(QS_ERR_ARGUMENT, "product is NULL", QS_U64, NULL, NULL);
    REFUSES_BOX(QS_ERR_ARGUMENT, "not a qs_type", 77, product_by, &source);
    if (p == PRIME_64) REFUSES_BOX(QS_ERR_RANGE, "cannot hold", QS_F64, product_by, &source);
}

int main(void) {
    EACH(qs_format, format, FORMATS) rebuilds("131071", QS_F64 | QS_BALANCED, format);
    rebuilds("2", QS_U32, QS_CB);
    rebuilds("251^2", QS_I32, QS_CB);
    rebuilds("18446744073709551557", QS_U64, QS_CB);
    rebuilds(PRIME_521, QS_LIMBS, QS_CB);
    rebuilds("0", QS_I64, QS_CB);
    rebuilds("0", QS_STRING, QS_SSS);
    bad_boxes(2);
    bad_boxes(PRIME_64);

    begin_case("no rows");
    CHECK(qs_dim(MATRIX(qs_build_blackbox, rationals(), QS_CB, 0, QS_I64, product_by, NULL, 0, 0)) == 0);
}
