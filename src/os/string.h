/* Searching and sorting that POSIX lacks. Each works like glibc's function of the same name. */
#ifndef IDXGREP_OS_STRING_H
#define IDXGREP_OS_STRING_H

#include <stddef.h>

void *os_memrchr(const void *bytes, int byte, size_t length);

/* The byte must be there. */
void *os_rawmemchr(const void *bytes, int byte);

void *os_memmem(const void *text, size_t text_length, const void *string, size_t length);

void os_qsort_r(void *items, size_t count, size_t size,
                int (*compare)(const void *left, const void *right, void *context), void *context);

#endif
