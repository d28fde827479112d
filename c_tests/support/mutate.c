#include "mutate.h"

// Replaces `dropped` bytes from `at` on by the piece.
static bytes spliced(bytes file, size_t at, size_t dropped, const void *piece, size_t piece_size) {
    size_t tail = file.size - at - dropped, size = at + piece_size + tail;
    unsigned char *data = ARRAY(unsigned char, size);
    memcpy(mempcpy(mempcpy(data, file.data, at), piece, piece_size), file.data + at + dropped, tail);
    return (bytes){data, size};
}

static bytes changed_once(bytes file, const char *word) {
    size_t at = random_below(file.size), left = file.size - at, span = 1 + random_below(left < 8 ? left : 8);
    unsigned char flipped = file.data[at] ^ 1 << random_below(8),
                  nudged = file.data[at] + random_below(5) - 2;
    switch (random_below(8)) {
    case 0: return spliced(file, at, left, "", 0);
    case 1: return spliced(file, at, span, "", 0);
    case 2: return spliced(file, at, 0, file.data + at, span);
    case 3: return spliced(file, at, 0, word, strlen(word));
    case 4: return spliced(file, at, strlen(word) < left ? strlen(word) : left, word, strlen(word));
    case 5: return spliced(file, at, 1, "\0", 1);
    case 6: return spliced(file, at, 1, &flipped, 1);
    default: return spliced(file, at, 1, &nudged, 1);
    }
}

bytes mutated(bytes file, const char *const *words, size_t word_count) {
    for (size_t changes = 1 + random_below(3); changes > 0 && file.size > 0; changes--)
        file = changed_once(file, words[random_below(word_count)]);
    return file;
}
