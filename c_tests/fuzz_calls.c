// Seeded sequences of calls, against the oracle.

#include "support/samples.h"
#include "support/targets.h"

enum { SCRIPTS = 150, SCRIPT_BYTES = 160 };

int main(void) {
    for (size_t seed = 0; seed < SCRIPTS; seed++) {
        begin_case("seed %zu", seed);
        seed_random(seed);
        unsigned char script[SCRIPT_BYTES];
        for (size_t k = 0; k < SCRIPT_BYTES; k++) script[k] = (unsigned char)random_word();
        try_calls(script, SCRIPT_BYTES);
    }
}
