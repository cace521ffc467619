/* Writing an `lz77` index. */
#include "index/lz77/lz77.h"

#include "base/memory.h"
#include "os/string.h"

enum {
    FEW_PAIRS = 48
};

struct builder {
    const uint8_t *text;
    struct page_writer *out;
    struct parse parse;
    uint32_t *after; /* the phrases in the order of LZ77_AFTER */
    uint64_t *pairs; /* a key to sort by in the high half, and a phrase in the low */
    struct lz77_index index;
};

static uint32_t key_of(uint64_t pair)
{
    return (uint32_t)(pair >> 32);
}

static void sort_few_pairs(uint64_t *pairs, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        uint64_t pair = pairs[i];
        uint32_t at = i;
        for (; at > 0 && pairs[at - 1] > pair; at--)
            pairs[at] = pairs[at - 1];
        pairs[at] = pair;
    }
}

/* A radix sort from the byte at `shift` down. Unlike qsort, it needs no second array. */
static void sort_pairs(uint64_t *pairs, uint32_t count, unsigned shift)
{
    if (count <= FEW_PAIRS) {
        sort_few_pairs(pairs, count);
        return;
    }
    uint32_t ends[256] = {0};
    uint32_t next[256];
    for (uint32_t i = 0; i < count; i++)
        ends[(uint8_t)(pairs[i] >> shift)]++;
    for (uint32_t digit = 0, sum = 0; digit < 256; digit++) {
        next[digit] = sum;
        sum += ends[digit];
        ends[digit] = sum;
    }
    for (uint32_t digit = 0, begin = 0; digit < 256; begin = ends[digit++]) {
        while (next[digit] < ends[digit]) {
            uint64_t pair = pairs[next[digit]];
            uint32_t home = next[(uint8_t)(pair >> shift)]++;
            if ((uint8_t)(pair >> shift) != digit) {
                pairs[next[digit]] = pairs[home];
                pairs[home] = pair;
            }
        }
        if (shift > 0)
            sort_pairs(pairs + begin, ends[digit] - begin, shift - 8);
    }
}

static uint32_t phrase_length(const struct parse *parse, uint32_t phrase)
{
    return parse->starts[phrase + 1] - parse->starts[phrase];
}

/* Uses up `reaches`. */
static void write_tiers(struct builder *builder, uint32_t *reaches, uint32_t count)
{
    struct lz77_index *index = &builder->index;
    for (;; count = (uint32_t)divide_up(count, LZ77_FANOUT)) {
        index->reaches[index->tier_count++] = packed_write(builder->out, reaches, count);
        if (count <= LZ77_FANOUT)
            return;
        for (uint32_t i = 0; i < count; i++) {
            uint32_t *parent = &reaches[i / LZ77_FANOUT];
            *parent = i % LZ77_FANOUT ? MAX(*parent, reaches[i]) : reaches[i];
        }
    }
}

/* Uses up the parse's sources. */
static void write_copies(struct builder *builder)
{
    const struct parse *parse = &builder->parse;
    uint64_t *pairs = builder->pairs;
    uint32_t count = 0;
    for (uint32_t phrase = 0; phrase < parse->count; phrase++)
        if (phrase_length(parse, phrase) > 1)
            pairs[count++] = (uint64_t)parse->sources[phrase] << 32 | phrase;
    sort_pairs(pairs, count, 56);

    struct elias_fano_writer sources =
        elias_fano_begin(builder->out, count, count ? key_of(pairs[count - 1]) : 0);
    for (uint32_t i = 0; i < count; i++)
        elias_fano_push(&sources, key_of(pairs[i]));
    builder->index.sources = elias_fano_end(&sources);

    uint32_t *values = parse->sources;
    for (uint32_t i = 0; i < count; i++)
        values[i] = parse->starts[(uint32_t)pairs[i]] - key_of(pairs[i]);
    builder->index.distances = packed_write(builder->out, values, count);
    for (uint32_t i = 0; i < count; i++)
        values[i] = key_of(pairs[i]) + phrase_length(parse, (uint32_t)pairs[i]) - 1;
    write_tiers(builder, values, count);
}

/* The start of the string that places a phrase on an axis. */
static void make_key(const struct builder *builder, enum lz77_axis axis, uint32_t phrase,
                     uint8_t key[static LZ77_KEY_SIZE])
{
    const struct parse *parse = &builder->parse;
    uint32_t end = parse->starts[phrase + 1];
    uint32_t length =
        axis == LZ77_BEFORE ? phrase_length(parse, phrase) : parse->starts[parse->count] - end;
    memset(key, 0, LZ77_KEY_SIZE);
    key[0] = (uint8_t)MIN(length, LZ77_KEY_SIZE - 1);
    for (uint32_t i = 0; i < key[0]; i++)
        key[1 + i] = builder->text[axis == LZ77_BEFORE ? end - 1 - i : end + i];
}

static void write_keys(struct builder *builder, enum lz77_axis axis, const uint32_t *phrases)
{
    for (unsigned table = 0; table < LZ77_KEY_TABLES; table++) {
        builder->index.keys[axis][table] = page_align(builder->out, LZ77_KEY_SIZE);
        for (uint32_t rank = 0; rank < builder->parse.count; rank += lz77_key_gap(table)) {
            uint8_t key[LZ77_KEY_SIZE];
            make_key(builder, axis, phrases[rank], key);
            page_write(builder->out, key, sizeof key);
        }
    }
}

static int compare_backwards(const void *left, const void *right, void *context)
{
    const struct builder *builder = context;
    const struct parse *parse = &builder->parse;
    uint32_t a = (uint32_t) * (const uint64_t *)left;
    uint32_t b = (uint32_t) * (const uint64_t *)right;
    const uint8_t *a_end = builder->text + parse->starts[a + 1];
    const uint8_t *b_end = builder->text + parse->starts[b + 1];
    for (uint32_t rest = MIN(phrase_length(parse, a), phrase_length(parse, b)); rest > 0; rest--)
        if (*--a_end != *--b_end)
            return compare_u64(*a_end, *b_end);
    int order = compare_u64(phrase_length(parse, a), phrase_length(parse, b));
    return order ? order : compare_u64(a, b);
}

/* Put the phrases in the order of LZ77_BEFORE. */
static void sort_backwards(struct builder *builder, uint32_t *phrases)
{
    uint64_t *pairs = builder->pairs;
    uint32_t count = builder->parse.count;
    for (uint32_t phrase = 0; phrase < count; phrase++) {
        uint8_t key[LZ77_KEY_SIZE];
        make_key(builder, LZ77_BEFORE, phrase, key);
        pairs[phrase] = (uint64_t)__builtin_bswap32(load_u32(key + 1)) << 32 | phrase;
    }
    sort_pairs(pairs, count, 56);
    for (uint32_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && key_of(pairs[end]) == key_of(pairs[begin]))
            end++;
        if (end - begin > 1)
            os_qsort_r(pairs + begin, end - begin, sizeof *pairs, compare_backwards, builder);
    }
    for (uint32_t rank = 0; rank < count; rank++)
        phrases[rank] = (uint32_t)pairs[rank];
}

/* Uses up `before` and the parse's starts. */
static void write_grid(struct builder *builder, uint32_t *before)
{
    uint32_t count = builder->parse.count;
    uint32_t *ranks = builder->parse.starts;
    for (uint32_t rank = 0; rank < count; rank++)
        ranks[builder->after[rank]] = rank;
    for (uint32_t rank = 0; rank < count; rank++)
        before[rank] = ranks[before[rank]];
    wavelet_matrix_write(builder->out, before, sizeof *before, count, &builder->index.grid);
}

static void write_root(struct page_writer *out, const struct lz77_index *index)
{
    block_tree_save(out, &index->text);
    elias_fano_save(out, &index->starts);
    packed_save(out, &index->phrases);
    wavelet_matrix_save(out, &index->grid);
    for (size_t axis = 0; axis < LZ77_AXES; axis++)
        for (size_t table = 0; table < LZ77_KEY_TABLES; table++)
            page_write_u64(out, index->keys[axis][table]);
    elias_fano_save(out, &index->sources);
    packed_save(out, &index->distances);
    page_write_u32(out, index->tier_count);
    for (size_t tier = 0; tier < index->tier_count; tier++)
        packed_save(out, &index->reaches[tier]);
}

static enum status write_index(struct builder *builder, struct index_summary *summary)
{
    struct page_writer *out = builder->out;
    uint32_t count = builder->parse.count;
    block_tree_write(out, builder->text, &builder->parse, &builder->index.text);
    builder->index.starts = elias_fano_write(out, builder->parse.starts, count + 1);
    builder->index.phrases = packed_write(out, builder->after, count);
    write_keys(builder, LZ77_AFTER, builder->after);

    builder->pairs = large_alloc(count, sizeof *builder->pairs);
    if (!builder->pairs)
        return STATUS_NO_MEMORY;
    write_copies(builder);
    uint32_t *before = builder->parse.sources;
    sort_backwards(builder, before);
    large_free(builder->pairs);
    write_keys(builder, LZ77_BEFORE, before);
    write_grid(builder, before);

    *summary = (struct index_summary){page_align(out, 8), count};
    write_root(out, &builder->index);
    return out->status;
}

enum status lz77_build(struct index_source *source, struct page_writer *out,
                       struct index_summary *summary)
{
    struct builder builder = {.text = source->text, .out = out};
    enum status status = lz77_parse(source, &builder.parse, &builder.after);
    if (status == STATUS_OK)
        status = write_index(&builder, summary);
    large_free(builder.parse.starts);
    large_free(builder.parse.sources);
    large_free(builder.after);
    return status;
}
