#include "sidecar/build/memory_budget.h"

#include "base/file.h"
#include "base/memory.h"
#include "decode/source.h"
#include "sidecar/build/build.h"

#define STACK_MEMORY (8 * MIB)   /* which resource limits count in full, though little is touched */
#define PROCESS_MEMORY (6 * MIB) /* code, libraries, stacks and the like */
#define WORKER_MEMORY (2 * MIB)  /* buffers and tables whose size is fixed */

enum {
    ENTRY_MEMORY = 640,     /* the draft, the pool and the catalog, for each file */
    SHARED_DESCRIPTORS = 6, /* the store, catalogs, and a file that is being decoded */
    WORKER_DESCRIPTORS = 3, /* a folder, a step on the way from it, and a file */
};

uint64_t job_memory(const struct draft *draft, uint64_t length, enum attempt attempt)
{
    return segment_memory(draft_recipe(draft, 0), draft->segment_limit, length, attempt) +
           WORKER_MEMORY;
}

/* The limit does not depend on the threads, so that every machine cuts the same segments. Unless
 * the user chose a size, it leaves room for two workers. */
enum status budget_admit(struct memory_budget *budget, struct draft *draft)
{
    uint64_t cap = draft->settings.memory;
    if (cap == 0) {
        cap = memory_allowed() / 2;
        cap = MAX(MIN(cap, DEFAULT_MEMORY), MIN_MEMORY);
    }
    budget->entries += draft->entries.count;
    uint64_t fixed = PROCESS_MEMORY + (uint64_t)budget->entries * ENTRY_MEMORY;
    draft->archive_memory = MIN(cap / 4, ARCHIVE_MEMORY);
    fixed += draft->settings.decode.decompress ? draft->archive_memory : 0;
    uint64_t workers = draft->settings.segment_size ? 1 : 2;
    uint64_t least =
        MIN_SEGMENT_SIZE * segment_build_memory(draft_recipe(draft, 0)) / 16 + WORKER_MEMORY;
    if (cap < fixed + workers * least)
        workers = 1;
    if (cap < fixed + least)
        return STATUS_LOW_MEMORY;
    budget->shared = MIN(budget->shared, cap - fixed);
    uint64_t fits = MIN((cap - fixed) / workers - WORKER_MEMORY, (uint64_t)1 << 40) * 16 /
                    segment_build_memory(draft_recipe(draft, 0));
    /* Rounding keeps the cuts the same when a few files come or go. */
    fits &= UINT64_MAX << bit_width(fits / 8);
    uint64_t wanted =
        draft->settings.segment_size ? draft->settings.segment_size : DEFAULT_SEGMENT_SIZE;
    draft->segment_limit = (uint32_t)MIN(fits, wanted);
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
