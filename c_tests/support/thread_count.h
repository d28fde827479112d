// Linking this in stands between the library and pthread_create, to show that a call was really split.

#ifndef THREAD_COUNT_H
#define THREAD_COUNT_H

#include <stddef.h>

size_t threads_started(void);

#endif
