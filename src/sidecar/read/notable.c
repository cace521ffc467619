#include "sidecar/read/notable.h"

enum status list_notable(struct catalog *catalog, uint32_t begin, uint32_t end,
                         struct notable_filter filter, struct u32_array *entries)
{
    for (uint32_t number = begin; number < end;) {
        struct entry entry;
        TRY(catalog_entry(catalog, number, &entry));
        bool has_content = entry.content & filter.content;
        if (entry.flags & ENTRY_INDEXED ? entry.kind == KIND_FILE && has_content
                                        : filter.kinds & 1U << entry.kind)
            TRY(ARRAY_PUSH(entries, number));
        /* A folder sums up what is below it. */
        number = has_content || (entry.flags & ENTRY_HAS_LOOSE) ? number + 1 : entry.end;
    }
    return STATUS_OK;
}
