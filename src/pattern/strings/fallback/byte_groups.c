#include "pattern/strings/fallback/byte_groups.h"

/* Disjoint sets of bytes. */
struct grouping {
    uint8_t parents[256];
    bool is_used[256];
    bool starts_odd[256];
};

struct spelling usual_spelling(const struct needle *needle, uint16_t unit)
{
    const struct needle_class *class = unit_class(needle, unit);
    struct spelling usual = class ? class->spellings[0] : (struct spelling){1, {(uint8_t)unit}};
    for (size_t i = 1; class && i < class->count; i++)
        if (class->spellings[i].length < usual.length)
            usual = class->spellings[i];
    return usual;
}

static uint8_t root_of(struct grouping *grouping, uint8_t byte)
{
    while (grouping->parents[byte] != byte)
        byte = grouping->parents[byte] = grouping->parents[grouping->parents[byte]];
    return byte;
}

static void join_unit(struct grouping *grouping, const struct needle *needle, uint16_t unit)
{
    const struct needle_class *class = unit_class(needle, unit);
    struct spelling usual = usual_spelling(needle, unit);
    for (size_t i = 0; i < spelling_count(needle, unit); i++) {
        const struct spelling *spelling = class ? &class->spellings[i] : &usual;
        grouping->starts_odd[spelling->bytes[0]] |= spelling->length != usual.length;
        for (size_t at = 0; spelling->length == usual.length && at < usual.length; at++) {
            uint8_t root = root_of(grouping, usual.bytes[at]);
            grouping->is_used[spelling->bytes[at]] = true;
            grouping->parents[root_of(grouping, spelling->bytes[at])] = root;
        }
    }
}

/* Whether the unit's symbols spell nothing but the unit. `sizes` has the bytes of each symbol. */
static bool is_exact(const struct byte_groups *groups, const unsigned *sizes,
                     const struct needle *needle, uint16_t unit)
{
    const struct needle_class *class = unit_class(needle, unit);
    struct spelling usual = usual_spelling(needle, unit);
    uint64_t spelled = 1;
    for (size_t at = 0; at < usual.length; at++)
        spelled *= sizes[groups->in_needle[usual.bytes[at]]];
    uint64_t wanted = !class;
    for (size_t i = 0; class && i < class->count; i++)
        wanted += class->spellings[i].length == usual.length;
    return spelled == wanted;
}

void byte_groups_init(struct byte_groups *groups, const struct needle *needles, size_t count)
{
    struct grouping grouping = {0};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++)
        grouping.parents[byte] = (uint8_t)byte;
    for (const struct needle *needle = needles; needle < needles + count; needle++)
        for (size_t i = 0; i < needle->length; i++)
            join_unit(&grouping, needle, needle->units[i]);

    *groups = (struct byte_groups){.count = FIRST_GROUP, .is_exact = true};
    unsigned sizes[FIRST_GROUP + 256] = {0};
    for (unsigned byte = 0; byte <= UINT8_MAX; byte++) {
        uint16_t *symbol = &groups->in_needle[root_of(&grouping, (uint8_t)byte)];
        if (grouping.is_used[byte] && *symbol == GROUP_UNUSED)
            *symbol = (uint16_t)groups->count++;
        groups->in_needle[byte] = *symbol;
        groups->in_text[byte] = grouping.starts_odd[byte] ? GROUP_ODD : *symbol;
        sizes[*symbol]++;
    }
    for (const struct needle *needle = needles; needle < needles + count; needle++)
        for (size_t i = 0; i < needle->length && groups->is_exact; i++)
            groups->is_exact = is_exact(groups, sizes, needle, needle->units[i]);
}
