/* The work of one query, against its budget. Costs are nanoseconds, as in index.h. */
#ifndef IDXGREP_INDEX_METER_H
#define IDXGREP_INDEX_METER_H

#include "base/pages.h"

struct meter {
    const struct page_reader *in;
    uint64_t budget;
    uint64_t first_page; /* in->pages_read at the start */
    uint64_t spent;      /* apart from reads, which count themselves; may be added to directly */
};

static inline struct meter meter_start(const struct page_reader *in, uint64_t budget)
{
    return (struct meter){in, budget, in->pages_read, 0};
}

static inline uint64_t meter_total(const struct meter *meter)
{
    return meter->spent + (meter->in->pages_read - meter->first_page) * PAGE_READ_NS;
}

/* Add to the work done. Gives the reader's failure, or STATUS_TOO_COSTLY once over budget. */
static inline enum status meter_charge(struct meter *meter, uint64_t cost)
{
    TRY(meter->in->status);
    meter->spent += cost;
    return meter_total(meter) > meter->budget ? STATUS_TOO_COSTLY : STATUS_OK;
}

#endif
