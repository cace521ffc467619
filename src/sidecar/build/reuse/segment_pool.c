#include "sidecar/build/reuse/segment_pool.h"

#include "succinct/bits.h"

enum {
    LENGTH_BITS = 1 << 16,
    MOST_CHECKED = 32, /* members that pool_may_have looks at before it says yes */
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
    struct pooled_segment added = {name, record, header->recipe, segment->info, false};
    if (header->member_count == 1 && !header->recipe.decoded) {
        struct member member;
        TRY(segment_member(segment, 0, &member));
        TRY(member_is_zeros(&member, header->length, &pool->zeros, &added.is_zeros));
    }
    TRY(ARRAY_PUSH(&pool->segments, added));
    return header->recipe.packed
               ? STATUS_OK
               : add_members(pool, segment, (uint32_t)pool->segments.count - 1, NULL);
}

static int compare_texts(const struct member *a, const struct member *b)
{
    int order = compare_u64(a->opening, b->opening);
    if (order == 0)
        order = compare_u64(b->piece.length, a->piece.length);
    if (order == 0)
        order = compare_u64(a->digest.high, b->digest.high);
    return order ? order : compare_u64(a->digest.low, b->digest.low);
}

static int compare_members(const void *left, const void *right)
{
    const struct pooled_member *a = left;
    const struct pooled_member *b = right;
    int order = compare_texts(&a->member, &b->member);
    if (order == 0)
        order = compare_u64(a->segment, b->segment);
    return order ? order : compare_u64(a->member.piece.offset, b->member.piece.offset);
}

/* Of the copies of a text in one segment, only the first is kept. */
static void sort_members(struct pool *pool)
{
    struct pooled_member *members = pool->members.items;
    ARRAY_SORT(&pool->members, compare_members);
    size_t kept = 0;
    for (size_t i = 0; i < pool->members.count; i++)
        if (kept == 0 || members[kept - 1].segment != members[i].segment ||
            compare_texts(&members[kept - 1].member, &members[i].member) != 0)
            members[kept++] = members[i];
    pool->members.count = kept;
}

enum status pool_load(struct pool *pool, int store)
{
    *pool = (struct pool){.store = store};
    enum status status = store_list(store, &pool->listing);
    struct page_reader in;
    page_reader_init(&in, 0);
    for (size_t i = 0; i < pool->listing.children.count && status == STATUS_OK; i++) {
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
    sort_members(pool);
    return status;
}

enum status pool_load_packs(struct pool *pool, const struct spec *spec,
                            const struct inventory *inventory, const struct gaps *gaps)
{
    uint64_t lengths[LENGTH_BITS / 64] = {0};
    bool is_needed = false;
    for (size_t i = 0; i < gaps->count; i++) {
        const struct gap *gap = &gaps->items[i];
        if (recipe_for(spec, &inventory->entries.items[gap->entry].entry).packed) {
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
    sort_members(pool);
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

/* The first member that does not sort before `sought`. */
static size_t find_member(const struct pool *pool, const struct member *sought)
{
    size_t low = 0;
    for (size_t high = pool->members.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_texts(&pool->members.items[middle].member, sought) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t pool_longest(const struct pool *pool, uint64_t opening, uint32_t most)
{
    size_t first = find_member(pool, &(struct member){.piece.length = most, .opening = opening});
    return first < pool->members.count && pool->members.items[first].member.opening == opening
               ? pool->members.items[first].member.piece.length
               : 0;
}

const struct pooled_member *pool_copies(const struct pool *pool, const struct member *sought,
                                        size_t *count)
{
    size_t first = find_member(pool, sought);
    *count = 0;
    while (first + *count < pool->members.count &&
           compare_texts(&pool->members.items[first + *count].member, sought) == 0)
        ++*count;
    return *count ? pool->members.items + first : NULL;
}

bool pool_may_have(const struct pool *pool, uint64_t opening, uint32_t length,
                   const struct spec *spec, const struct inventory_entry *file)
{
    size_t first = find_member(pool, &(struct member){.piece.length = length, .opening = opening});
    for (size_t i = first; i < pool->members.count; i++) {
        const struct pooled_member *known = &pool->members.items[i];
        if (known->member.opening != opening || known->member.piece.length != length)
            break;
        if (i - first == MOST_CHECKED || pool_suits(pool, known->segment, spec, file))
            return true;
    }
    return false;
}

bool pool_suits(const struct pool *pool, uint32_t segment, const struct spec *spec,
                const struct inventory_entry *file)
{
    const struct pooled_segment *pooled = &pool->segments.items[segment];
    struct recipe wanted = recipe_for(spec, &file->entry);
    /* Zeros serve large files and small alike. */
    if (pooled->is_zeros)
        wanted.packed = pooled->recipe.packed;
    return recipe_equal(pooled->recipe, wanted) &&
           audience_equal(audience_granted(&pooled->info), file->audience) &&
           is_trusted(pooled->info.st_uid, file->owner);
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
