/* Memory straight from the system, in whole pages. */
#ifndef IDXGREP_OS_MEMORY_H
#define IDXGREP_OS_MEMORY_H

#include <stddef.h>
#include <stdint.h>

/* Zeroed pages that munmap frees; or NULL. */
void *os_map(size_t length);

/* Lengthen such a mapping, which may move. NULL, with the old one intact, without memory. */
void *os_remap(void *start, size_t old_length, size_t length);

enum page_advice {
    PAGES_HUGE,
    PAGES_SMALL,
    PAGES_UNNEEDED, /* their contents may be dropped */
};

void os_advise(void *start, size_t length, enum page_advice advice);

/* The machine's; UINT64_MAX if it does not say. */
uint64_t os_physical_memory(void);

#endif
