/* Large working arrays for builds, and how much memory there is for them. */
#ifndef IDXGREP_BASE_MEMORY_H
#define IDXGREP_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

/* `count` zeroed elements of `size` bytes, on huge pages where the system has them; or NULL.
 * Untouched pages cost nothing, and large_free hands the memory straight back to the system. */
void *large_alloc(size_t count, size_t size);

/* Likewise, but never on huge pages: for buffers of which little may be touched. */
void *sparse_alloc(size_t count, size_t size);

/* Like large_alloc, but with every page claimed at once, for an array that fills slowly. What was
 * just freed is cheap to reuse only for a moment, until a virtual machine returns it to its host.
 */
void *resident_alloc(size_t count, size_t size);

/* For all three. Takes NULL too. */
void large_free(void *block);

/* Bytes of memory that the machine, the cgroup and the address-space limit allow. */
uint64_t memory_allowed(void);

#endif
