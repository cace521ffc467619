#include "sidecar/pool.h"

#include "succinct/bits.h"

enum {
    LENGTH_BITS = 1 << 16
};

/* `lengths` is NULL, or has a bit for those that are wanted, modulo LENGTH_BITS. */
static enum status add_members(struct pool *pool, struct segment *segment, uint32_t number,
                               const uint64_t *lengths)
{
    for (uint32_t i = 0; i < segment->header.member_count; i++) {
        struct pooled_member added = {.segment = number};
        TRY(segment_member(segment, i, &added.member));
        if (!lengths || test_bit(lengths, added.member.piece.length % LENGTH_BITS))
            TRY(ARRAY_PUSH(&pool->members, added));
    }
    return STATUS_OK;
}

static enum status add_segment(struct pool *pool, const char *name, uint32_t serial,
                               struct segment *segment)
{
    const struct segment_header *header = &segment->header;
    struct segment_record record = record_of_segment(serial, header, &segment->info);
    TRY(ARRAY_PUSH(&pool->segments,
                   (struct pooled_segment){name, record, header->recipe, segment->info}));
    return header->recipe.packed
               ? STATUS_OK
               : add_members(pool, segment, (uint32_t)pool->segments.count - 1, NULL);
}

static int compare_members(const void *left, const void *right)
{
    const struct pooled_member *a = left;
    const struct pooled_member *b = right;
    int order = compare_u64(a->member.opening, b->member.opening);
    if (order == 0)
        order = compare_u64(b->member.piece.length, a->member.piece.length);
    if (order == 0)
        order = compare_u64(a->segment, b->segment);
    return order ? order : compare_u64(a->member.piece.offset, b->member.piece.offset);
}

enum status pool_load(struct pool *pool, int store)
{
    *pool = (struct pool){.store = store};
    enum status status = store_list(store, &pool->listing);
    struct page_reader in;
    page_reader_init(&in, 0);
    for (size_t i = 0; i < pool->listing.names.count && status == STATUS_OK; i++) {
        const char *name = listing_name(&pool->listing, i);
        struct store_name key;
        uint32_t serial;
        if (!parse_segment_name(name, &key, &serial) || serial > INT32_MAX)
            continue;
        pool->next_serial = MAX(pool->next_serial, serial + 1);
        struct segment segment;
        enum status result = segment_open(store, name, &in, &segment);
        if (result == STATUS_OK) {
            result = add_segment(pool, name, serial, &segment);
            segment_close(&segment);
        }
        status = status_is_shortage(result) ? result : STATUS_OK;
    }
    page_reader_free(&in);
    ARRAY_SORT(&pool->members, compare_members);
    return status;
}

enum status pool_load_packs(struct pool *pool, const struct draft *draft)
{
    uint64_t lengths[LENGTH_BITS / 64] = {0};
    bool is_needed = false;
    for (size_t i = 0; i < draft->gaps.count; i++) {
        const struct gap *gap = &draft->gaps.items[i];
        if (draft_recipe(draft, gap->entry).packed) {
            set_bit(lengths, (size_t)((gap->end - gap->begin) % LENGTH_BITS));
            is_needed = true;
        }
    }
    enum status status = STATUS_OK;
    struct page_reader in;
    page_reader_init(&in, 0);
    for (uint32_t i = 0; is_needed && i < pool->segments.count && status == STATUS_OK; i++) {
        if (!pool->segments.items[i].recipe.packed)
            continue;
        struct segment segment;
        enum status result = segment_open(pool->store, pool->segments.items[i].name, &in, &segment);
        if (result == STATUS_OK) {
            result = add_members(pool, &segment, i, lengths);
            segment_close(&segment);
        }
        status = status_is_shortage(result) ? result : STATUS_OK;
    }
    page_reader_free(&in);
    ARRAY_SORT(&pool->members, compare_members);
    return status;
}

void pool_free(struct pool *pool)
{
    listing_free(&pool->listing);
    ARRAY_FREE(&pool->segments);
    ARRAY_FREE(&pool->members);
}

static int compare_name(const void *name, const void *segment)
{
    return strcmp(name, ((const struct pooled_segment *)segment)->name);
}

uint32_t pool_find(const struct pool *pool, const char *key, const struct segment_record *record)
{
    if (pool->segments.count == 0)
        return UINT32_MAX;
    struct store_name name = segment_name(key, record->serial);
    const struct pooled_segment *found =
        bsearch(name.text, pool->segments.items, pool->segments.count, sizeof *found, compare_name);
    return found && found->record.salt == record->salt && found->record.length == record->length
               ? (uint32_t)(found - pool->segments.items)
               : UINT32_MAX;
}

const struct pooled_member *pool_openings(const struct pool *pool, uint64_t opening, size_t *count)
{
    const struct pooled_member *members = pool->members.items;
    size_t low = 0;
    for (size_t high = pool->members.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (members[middle].member.opening < opening)
            low = middle + 1;
        else
            high = middle;
    }
    *count = 0;
    while (low + *count < pool->members.count && members[low + *count].member.opening == opening)
        ++*count;
    return *count ? members + low : NULL;
}

bool pool_suits(const struct pool *pool, uint32_t segment, const struct draft *draft,
                uint32_t entry)
{
    const struct pooled_segment *pooled = &pool->segments.items[segment];
    const struct draft_entry *file = &draft->entries.items[entry];
    return recipe_equal(pooled->recipe, draft_recipe(draft, entry)) &&
           audience_equal(audience_granted(&pooled->info), file->audience) &&
           is_trusted(&pooled->info, file->owner);
}

bool pool_verify(const struct pool *pool, uint32_t segment)
{
    struct page_reader in;
    struct segment opened;
    page_reader_init(&in, 0);
    bool sound =
        segment_open(pool->store, pool->segments.items[segment].name, &in, &opened) == STATUS_OK;
    if (sound) {
        sound = page_verify_all(&in) == STATUS_OK;
        segment_close(&opened);
    }
    page_reader_free(&in);
    return sound;
}
