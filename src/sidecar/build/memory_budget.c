#include "sidecar/build/memory_budget.h"

#include "base/file.h"
#include "base/memory.h"
#include "decode/source.h"

#define STACK_MEMORY (8 * MIB)   /* which resource limits count in full, though little is touched */
#define PROCESS_MEMORY (6 * MIB) /* code, libraries, stacks and the like */
#define WORKER_MEMORY (2 * MIB)  /* buffers and tables whose size is fixed */

enum {
    ENTRY_MEMORY = 640,     /* the inventory, the pool and the catalog, for each file */
    SHARED_DESCRIPTORS = 6, /* the store, catalogs, and a file that is being decoded */
    WORKER_DESCRIPTORS = 3, /* a folder, a step on the way from it, and a file */
};

uint64_t job_memory(const struct spec *spec, uint64_t length, enum attempt attempt)
{
    return segment_memory(spec->settings.type_id, spec->segment_limit, length, attempt) +
           WORKER_MEMORY;
}

/* The limit does not depend on the threads, so that every machine cuts the same segments. Unless
 * the user chose a size, it leaves room for two workers. */
enum status budget_admit(struct memory_budget *budget, size_t entries, struct spec *spec)
{
    uint64_t cap = spec->settings.memory;
    if (cap == 0) {
        cap = memory_allowed() / 2;
        cap = MAX(MIN(cap, DEFAULT_MEMORY), MIN_MEMORY);
    }
    budget->entries += entries;
    uint64_t fixed = PROCESS_MEMORY + (uint64_t)budget->entries * ENTRY_MEMORY;
    spec->archive_memory = MIN(cap / 4, ARCHIVE_MEMORY);
    fixed += spec->settings.decode.decompress ? spec->archive_memory : 0;
    uint64_t workers = spec->settings.segment_size ? 1 : 2;
    unsigned per_byte = segment_build_memory(spec->settings.type_id);
    uint64_t least = MIN_SEGMENT_SIZE * per_byte / 16 + WORKER_MEMORY;
    if (cap < fixed + workers * least)
        workers = 1;
    if (cap < fixed + least)
        return STATUS_LOW_MEMORY;
    budget->shared = MIN(budget->shared, cap - fixed);
    uint64_t fits = MIN((cap - fixed) / workers - WORKER_MEMORY, (uint64_t)1 << 40) * 16 / per_byte;
    /* Rounding down keeps the cuts the same when a few files come or go. */
    fits &= UINT64_MAX << bit_width(fits / 8);
    uint64_t wanted =
        spec->settings.segment_size ? spec->settings.segment_size : DEFAULT_SEGMENT_SIZE;
    spec->segment_limit = (uint32_t)MIN(fits, wanted);
    return STATUS_OK;
}

unsigned budget_workers(const struct memory_budget *budget, uint64_t memory, unsigned threads)
{
    return (unsigned)MIN(threads, MAX(budget->shared / MAX(memory, 1), 1));
}

unsigned budget_threads(unsigned wanted)
{
    unsigned spare = spare_descriptors(SHARED_DESCRIPTORS + wanted * WORKER_DESCRIPTORS);
    uint64_t by_descriptors = (spare - MIN(spare, SHARED_DESCRIPTORS)) / WORKER_DESCRIPTORS;
    uint64_t by_memory = memory_allowed() / 4 / STACK_MEMORY;
    return (unsigned)MAX(MIN(wanted, MIN(by_descriptors, by_memory)), 1);
}
