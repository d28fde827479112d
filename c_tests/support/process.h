// Tests that need a process of their own.

#ifndef PROCESS_H
#define PROCESS_H

#include <stddef.h>

// Runs body in a child, which must exit with status 0.
void in_child(void (*body)(void));

// Runs body under each kernel that the processor has, and checks that naming another gives the fastest.
// The choice is made once in a process, so the caller must not have used the library.
void on_each_kernel(void (*body)(void));

// Lets the address space grow by this much at most, until the cap is lifted.
void cap_address_space(size_t more_bytes);
void lift_address_space_cap(void);

#endif
