/* Opening an `lz77` index, and its table of functions. */
#include "index/lz77/lz77.h"

#include "base/text/bytescan.h"
#include "index/needle_spellings.h"

enum {
    MOST_VARIANTS = 64,
    MOST_UNITS = LZ77_MAX_WINDOW / 4,
    MANY_PLACES = 4096, /* fewer are counted even when every chunk is known to have one */
};

static void load_root(struct record_reader *record, struct lz77_index *lz77)
{
    block_tree_load(record, &lz77->text);
    lz77->starts = elias_fano_load(record);
    lz77->phrases = packed_load(record);
    lz77->phrase_count = lz77->phrases.count;
    wavelet_matrix_load(record, &lz77->grid);
    for (size_t axis = 0; axis < LZ77_AXES; axis++)
        for (size_t table = 0; table < LZ77_KEY_TABLES; table++)
            lz77->keys[axis][table] = record_u64(record);
    lz77->sources = elias_fano_load(record);
    lz77->distances = packed_load(record);
    lz77->tier_count = record_u32(record);
    for (size_t tier = 0; tier < MIN(lz77->tier_count, LZ77_MAX_TIERS); tier++)
        lz77->reaches[tier] = packed_load(record);
}

/* The last tier is read from end to end, so it must be as short as a build makes it. */
static bool has_sound_tiers(const struct lz77_index *lz77)
{
    uint64_t count = lz77->sources.low.count;
    if (count > lz77->phrase_count || lz77->tier_count == 0 || lz77->tier_count > LZ77_MAX_TIERS)
        return false;
    for (size_t tier = 0; tier < lz77->tier_count; tier++, count = divide_up(count, LZ77_FANOUT))
        if (lz77->reaches[tier].count != count)
            return false;
    return count <= 1;
}

static enum status lz77_open(const struct index *base, uint64_t root, struct index **index)
{
    struct lz77_index *lz77 = calloc(1, sizeof *lz77);
    if (!lz77)
        return STATUS_NO_MEMORY;
    lz77->base = *base;
    load_root(&(struct record_reader){base->in, root}, lz77);
    if (base->length > INDEX_MAX_TEXT || base->chunks.count == 0 ||
        lz77->text.length != base->length || lz77->phrase_count == 0 ||
        lz77->phrase_count > base->length || lz77->grid.length != lz77->phrase_count ||
        !has_sound_tiers(lz77))
        page_damaged(base->in);
    page_holds(base->in, base->chunks.offset, base->chunks.count, 8);
    return index_accept(&lz77->base, index);
}

/* Occurrences cannot be counted without being located, so `find` does all the work. Its places are
 * a bit for each chunk, 32 to an item, or none at all to stand for every chunk. */
struct gathering {
    struct lz77_search search;
    struct finding *finding;
    uint32_t chunks_found;
};

static enum status gather(struct lz77_search *search, uint32_t position)
{
    struct gathering *gathering = (struct gathering *)search;
    const struct index *index = &search->index->base;
    struct u32_array *places = &gathering->finding->places;
    if (places->count == 0) {
        size_t count = (size_t)divide_up(index->chunks.count, 32);
        TRY(ARRAY_RESERVE(places, count));
        memset(places->items, 0, count * sizeof *places->items);
        places->count = count;
    }
    uint32_t chunk = chunk_at(&index->chunks, index->length, 0, position);
    gathering->chunks_found += !(places->items[chunk / 32] >> chunk % 32 & 1);
    places->items[chunk / 32] |= 1U << chunk % 32;
    bool is_many = ++gathering->finding->count > MANY_PLACES;
    return is_many && gathering->chunks_found == index->chunks.count ? STATUS_ENOUGH : STATUS_OK;
}

enum status lz77_find_plainly(struct index *index, const struct needle *needle, uint64_t budget,
                              struct finding *finding)
{
    struct gathering gathering = {
        .search = {.index = (const struct lz77_index *)index,
                   .meter = meter_start(index->in, budget),
                   .visit = gather},
        .finding = finding,
    };
    struct variants variants = {0};
    enum status status = needle_variants(needle, MOST_VARIANTS, MOST_UNITS, &variants);
    for (uint32_t i = 0, begin = 0; status == STATUS_OK && i < variants.ends.count; i++) {
        uint32_t end = variants.ends.items[i];
        status = lz77_locate(&gathering.search, variants.bytes.items + begin, end - begin);
        begin = end;
    }
    variants_free(&variants);
    /* Every chunk has a hit, or there are too many hits to tell. */
    if (status == STATUS_ENOUGH || status == STATUS_DECLINED) {
        finding->count = index->length;
        finding->places.count = 0;
        status = index->in->status;
    }
    finding->cost = finding->count ? index->chunks.count : 0;
    return status;
}

static enum status lz77_mark(struct index *index, const struct finding *finding, uint64_t budget,
                             struct chunk_set *set)
{
    if (finding->cost > budget)
        return STATUS_TOO_COSTLY;
    const struct u32_array *places = &finding->places;
    for (uint32_t chunk = 0; finding->count > 0 && chunk < index->chunks.count; chunk++)
        if (places->count == 0 || places->items[chunk / 32] >> chunk % 32 & 1)
            chunk_set_add(set, chunk);
    return index->in->status;
}

/* Whether the tree numbers lines as the chunk table does, at the chunk of `position`. */
static bool agrees_with_chunks(const struct lz77_index *lz77, uint32_t position)
{
    const struct chunk_table *table = &lz77->base.chunks;
    uint32_t chunk = chunk_at(table, lz77->base.length, 0, position);
    uint32_t start = chunk_start(table, chunk);
    uint32_t lines = chunk_lines_before(table, chunk);
    return block_tree_rank(&lz77->text, start) == lines &&
           (lines == 0 || block_tree_select(&lz77->text, lines - 1) < start);
}

static enum status lz77_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    const struct lz77_index *lz77 = (const struct lz77_index *)index;
    TRY(block_tree_extract(&lz77->text, begin, end, into));
    /* No file is there to compare these bytes with, so check their count of lines for damage. */
    uint32_t lines = block_tree_rank(&lz77->text, end) - block_tree_rank(&lz77->text, begin);
    if (lines != count_byte(into, end - begin, '\n') || !agrees_with_chunks(lz77, begin))
        page_damaged(index->in);
    return index->in->status;
}

static enum status lz77_find(struct index *index, const struct needle *needle, uint64_t budget,
                             struct finding *finding)
{
    return find_by_rare_part(lz77_find_plainly, index, needle, budget, finding);
}

const struct index_type lz77_type = {
    .name = "lz77",
    .id = 6,
    .measure_name = "z",
    /* The suffixes, two u32 for each of n / 3 phrases, and a bit for each byte; later, five u32 for
     * each phrase. The rest is for the short phrases of a small text. */
    .build_memory = 112,
    .build = lz77_build,
    .open = lz77_open,
    .find = lz77_find,
    .mark = lz77_mark,
    .count = lz77_count,
    .extract = lz77_extract,
};
