#include "index/chunks.h"

/* The first probe is where the position would be if the chunks left were equally long, which is
 * mostly on the right page. */
uint32_t chunk_at(const struct chunk_table *table, uint32_t length, uint32_t low, uint32_t position)
{
    uint32_t high = table->count;
    uint32_t start = chunk_start(table, low);
    if (start > position)
        return low;
    uint32_t probe =
        low + (uint32_t)((uint64_t)(position - start) * (high - low) / (length - start));
    for (uint64_t stride = 1; high - low > 1; stride = MIN(2 * stride, table->count)) {
        bool is_before = chunk_start(table, probe) <= position;
        *(is_before ? &low : &high) = probe;
        uint32_t step = (uint32_t)MIN(stride, (high - low) / 2);
        probe = is_before ? low + step : high - step;
    }
    return low;
}
