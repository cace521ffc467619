#include "sidecar/read/notable.h"

#include <assert.h>

static bool passes(struct notable notable, struct notable_filter filter)
{
    return notable.is_indexed ? notable.content & filter.content
                              : notable.kind <= KIND_SPECIAL && (filter.kinds & 1U << notable.kind);
}

static enum status list_from_entries(struct catalog *catalog, uint32_t begin, uint32_t end,
                                     struct notable_filter filter, struct u32_array *entries)
{
    for (uint32_t number = begin; number < end;) {
        struct entry entry;
        TRY(catalog_entry(catalog, number, &entry));
        if (passes(notable_of(&entry, number), filter))
            TRY(ARRAY_PUSH(entries, number));
        /* A folder sums up what is below it. */
        bool has_any = (entry.content & filter.content) || (entry.flags & ENTRY_HAS_LOOSE);
        number = has_any ? number + 1 : entry.end;
    }
    return STATUS_OK;
}

static struct notable notable_at(struct catalog *catalog, uint32_t place)
{
    uint64_t offset = catalog->header.tables[TABLE_NOTABLE].offset + (uint64_t)place * NOTABLE_SIZE;
    return notable_decode(page_view(&catalog->in, offset, NOTABLE_SIZE));
}

static enum status list_from_table(struct catalog *catalog, uint32_t begin, uint32_t end,
                                   struct notable_filter filter, struct u32_array *entries)
{
    uint32_t count = catalog_count(catalog, TABLE_NOTABLE);
    uint32_t place = 0;
    for (uint32_t high = begin == 0 ? 0 : count; place < high;) {
        uint32_t middle = place + (high - place) / 2;
        if (notable_at(catalog, middle).entry < begin)
            place = middle + 1;
        else
            high = middle;
    }
    for (; place < count && catalog->in.status == STATUS_OK; place++) {
        struct notable notable = notable_at(catalog, place);
        if (notable.entry >= end)
            break;
        if (notable.entry < begin)
            return page_damaged(&catalog->in);
        begin = notable.entry + 1;
        if (passes(notable, filter))
            TRY(ARRAY_PUSH(entries, notable.entry));
    }
    return catalog->in.status;
}

static bool has_table(const struct catalog *catalog)
{
    return catalog->header.tables[TABLE_NOTABLE].offset != 0;
}

enum status list_notable(struct catalog *catalog, uint32_t begin, uint32_t end,
                         struct notable_filter filter, struct u32_array *entries)
{
    assert((filter.content & ~(unsigned)CONTENT_NOTABLE) == 0);
    return (has_table(catalog) ? list_from_table : list_from_entries)(catalog, begin, end, filter,
                                                                      entries);
}

enum status verify_notable(struct catalog *catalog)
{
    if (!has_table(catalog))
        return STATUS_OK;
    uint32_t place = 0;
    for (uint32_t number = 0; number < catalog_count(catalog, TABLE_ENTRIES); number++) {
        struct entry entry;
        TRY(catalog_entry(catalog, number, &entry));
        struct notable due = notable_of(&entry, number);
        if (!is_notable(due))
            continue;
        struct notable listed = notable_at(catalog, place++);
        if (listed.entry != number || listed.kind != due.kind || listed.content != due.content ||
            listed.is_indexed != due.is_indexed)
            return page_damaged(&catalog->in);
    }
    return place == catalog_count(catalog, TABLE_NOTABLE) ? STATUS_OK : page_damaged(&catalog->in);
}
