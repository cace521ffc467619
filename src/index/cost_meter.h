/* The work of one query, against its budget.
 *
 * Costs and budgets are estimated nanoseconds, at the prices of base/costs.h. They come
 * from counting work and never from a clock, so that a plan can be repeated. */
#ifndef IDXGREP_INDEX_COST_METER_H
#define IDXGREP_INDEX_COST_METER_H

#include "base/costs.h"
#include "base/pages.h"

#define INDEX_NO_BUDGET UINT64_MAX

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

/* An endless budget stays so. */
static inline uint64_t meter_left(const struct meter *meter)
{
    uint64_t budget = meter->budget;
    return budget == INDEX_NO_BUDGET ? budget : budget - MIN(meter_total(meter), budget);
}

/* Add to the work done. Gives the reader's failure, or STATUS_TOO_COSTLY once over budget. */
static inline enum status meter_charge(struct meter *meter, uint64_t cost)
{
    TRY(meter->in->status);
    meter->spent += cost;
    return meter_total(meter) > meter->budget ? STATUS_TOO_COSTLY : STATUS_OK;
}

#endif
