/* Keeping a build within its memory cap, by the size of its segments and the number of workers. */
#ifndef IDXGREP_SIDECAR_BUILD_MEMORY_BUDGET_H
#define IDXGREP_SIDECAR_BUILD_MEMORY_BUDGET_H

#include "sidecar/build/spec.h"
#include "sidecar/build/write/segment_writer.h"

/* For operands that are built together. */
struct memory_budget {
    uint64_t shared; /* the cap, less what is spoken for; UINT64_MAX before the first operand */
    size_t entries;  /* in all inventories so far */
};

/* Take in an operand with so many entries, and set the spec's segment_limit and archive_memory.
 * STATUS_LOW_MEMORY if not even the smallest segment fits. */
enum status budget_admit(struct memory_budget *budget, size_t entries, struct spec *spec);

/* What a worker needs for a segment of `length` bytes. */
uint64_t job_memory(const struct spec *spec, uint64_t length, enum attempt attempt);

/* How many of `threads` workers fit, if each may need so much. At least 1. */
unsigned budget_workers(const struct memory_budget *budget, uint64_t memory, unsigned threads);

/* How many of the `wanted` threads there are descriptors and stacks for; at least 1. */
unsigned budget_threads(unsigned wanted);

#endif
