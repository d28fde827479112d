// Linking this in replaces malloc for the whole process, to count memory and to withhold it.

#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stddef.h>

typedef enum {
    // The allocation of this index fails, as when one large request is too much.
    ONLY_THE_KTH,
    // So does every later one, as when other threads take all that is freed.
    FROM_THE_KTH_ON,
    // Those fail that would raise the memory in use by more than this many bytes.
    PAST_A_BUDGET
} shortage;

typedef struct {
    size_t allocations, refusals;
    // Under a budget: the least one that would have met a refused request.
    size_t budget_wanted;
} shortage_report;

void begin_shortage(shortage kind, size_t limit);
shortage_report end_shortage(void);

size_t bytes_in_use(void);

#endif
