// The binary loader, on seeded damage to saved matrices over every kind of field.

#include "support/mutate.h"
#include "support/targets.h"

enum { MATRICES = 100, ROUNDS = 40 };

static const char *const FIELDS[] = {
    "2", "251", "131071", "18446744073709551557", "618970019642690137449562111", "0", "251^2"};
static const char *const WORDS[] = {"\x01", "\x02", "\xff", "\xff\xff\xff\xff", "\xff\xff\xff\x07"};

int main(void) {
    size_t accepted = 0;
    for (size_t seed = 0; seed < MATRICES; seed++) {
        begin_case("seed %zu", seed);
        seed_random(seed);
        dense a = sample(random_below(SAMPLE_KINDS), 251, random_below(9), 2);
        qs_field *field = field_named(FIELDS[seed % COUNT(FIELDS)]);
        bytes file = saved(MATRIX(qs_build, field, FORMATS[random_below(COUNT(FORMATS))], in(a)));
        CHECK(try_binary(file.data, file.size));
        for (size_t round = 0; round < ROUNDS; round++) {
            note("round %zu", round);
            bytes input = mutated(file, WORDS, COUNT(WORDS));
            accepted += try_binary(input.data, input.size);
        }
    }
    CHECK(MATRICES * ROUNDS / 20 < accepted && accepted < MATRICES * ROUNDS / 2);
}
