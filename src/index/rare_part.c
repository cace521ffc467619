#include "index/rare_part.h"

enum {
    PART_UNITS = 24,
    MOST_PARTS = 8,
};

static uint64_t part_budget(const struct index *index)
{
    return LEAST_PART_BUDGET_NS + index->length / 8;
}

/* Parts are spread evenly from the start to the end, and overlap if there is room. */
static size_t part_count(size_t length)
{
    return length > PART_UNITS ? MIN(divide_up(length - PART_UNITS, PART_UNITS / 2) + 1, MOST_PARTS)
                               : 0;
}

static size_t part_start(size_t length, size_t part)
{
    return (length - PART_UNITS) * part / MAX(part_count(length) - 1, 1);
}

/* STATUS_TOO_COSTLY, and a zeroed finding, unless the part is rare. */
static enum status try_part(index_find_fn *find, struct index *index, const struct needle *part,
                            struct finding *finding)
{
    enum status status = find(index, part, part_budget(index), finding);
    if (status == STATUS_OK &&
        finding->cost + finding->count * CANDIDATE_CHUNK_NS > part_budget(index))
        status = STATUS_TOO_COSTLY;
    if (status != STATUS_OK) {
        ARRAY_FREE(&finding->places);
        *finding = (struct finding){0};
    }
    return status;
}

enum status find_by_rare_part(index_find_fn *find, struct index *index, const struct needle *needle,
                              uint64_t budget, struct finding *finding)
{
    for (size_t i = 0; i < part_count(needle->length) && budget > part_budget(index); i++) {
        struct needle part = {needle->units + part_start(needle->length, i), PART_UNITS,
                              needle->classes};
        enum status status = try_part(find, index, &part, finding);
        if (status != STATUS_TOO_COSTLY)
            return status;
        budget -= budget == INDEX_NO_BUDGET ? 0 : part_budget(index);
    }
    return find(index, needle, budget, finding);
}

/* The window whose bytes are the rarest, going by the pattern itself. */
static uint32_t guess_window(const uint8_t *bytes, uint32_t length, uint32_t width)
{
    uint32_t counts[256] = {0};
    for (uint32_t at = 0; at < length; at++)
        counts[bytes[at]]++;
    uint32_t best = 0;
    int64_t weight = 0; /* less that of the first window */
    int64_t least = 0;
    for (uint32_t start = 1; start + width <= length; start++) {
        weight += (int64_t)counts[bytes[start + width - 1]] - counts[bytes[start - 1]];
        if (weight < least) {
            least = weight;
            best = start;
        }
    }
    return best;
}

uint32_t choose_window(index_find_fn *find, struct index *index, const uint8_t *bytes,
                       uint32_t length, uint32_t width)
{
    for (size_t i = 0; length > width && i < part_count(length); i++) {
        size_t start = part_start(length, i);
        uint16_t units[PART_UNITS];
        for (size_t n = 0; n < PART_UNITS; n++)
            units[n] = bytes[start + n];
        struct finding finding = {0};
        bool is_rare =
            try_part(find, index, &(struct needle){units, PART_UNITS, NULL}, &finding) == STATUS_OK;
        ARRAY_FREE(&finding.places);
        if (is_rare)
            return (uint32_t)MIN(start, length - width);
    }
    return guess_window(bytes, length, width);
}
