#include "index/lz78/edges.h"

#include "base/memory.h"

enum {
    LABELS = 256,
    BUCKET_ROWS = 256, /* the parents that share their high bits */
};

/* There is room for the row after the last, at which a range may end. */
static uint32_t buckets_per_label(uint32_t count)
{
    return (count + 1) / BUCKET_ROWS + 1;
}

static uint32_t high_length(uint32_t count)
{
    return count + LABELS * buckets_per_label(count);
}

static uint32_t bucket_of(uint32_t count, struct lz78_edge edge)
{
    return edge.label * buckets_per_label(count) + edge.parent / BUCKET_ROWS;
}

struct lz78_edges_writer lz78_edges_begin(struct page_writer *out, uint32_t count)
{
    uint64_t *high = bits_alloc(high_length(count));
    if (!high)
        page_writer_fail(out, STATUS_NO_MEMORY);
    return (struct lz78_edges_writer){packed_begin(out, 8), high, count};
}

void lz78_edges_push(struct lz78_edges_writer *writer, struct lz78_edge edge)
{
    if (writer->high)
        set_bit(writer->high, (size_t)writer->low.array.count + bucket_of(writer->count, edge));
    packed_push(&writer->low, edge.parent);
}

struct lz78_edges lz78_edges_end(struct lz78_edges_writer *writer)
{
    struct lz78_edges edges = {.low = packed_end(&writer->low).offset};
    if (writer->high)
        edges.high = bit_vector_write(writer->low.out, writer->high, high_length(writer->count));
    large_free(writer->high);
    writer->high = NULL;
    return edges;
}

void lz78_edges_save(struct page_writer *out, const struct lz78_edges *edges)
{
    page_write_u64(out, edges->low);
    bit_vector_save(out, &edges->high);
}

struct lz78_edges lz78_edges_load(struct record_reader *record)
{
    struct lz78_edges edges = {.low = record_u64(record)};
    edges.high = bit_vector_load(record);
    if (!page_holds(record->in, edges.low, edges.high.ones, 1) ||
        edges.high.length != high_length(edges.high.ones))
        page_damaged(record->in);
    return edges;
}

/* The edge that has `index` others before it, and its one at `position`. */
static struct lz78_edge decode(const struct lz78_edges *edges, uint32_t index, uint32_t position,
                               uint8_t low)
{
    uint32_t buckets = buckets_per_label(edges->high.ones);
    uint32_t label = (position - index) / buckets;
    uint32_t parent = (position - index) % buckets * BUCKET_ROWS + low;
    if (label < LABELS && parent <= edges->high.ones)
        return (struct lz78_edge){parent, (uint8_t)label};
    page_damaged(edges->high.in);
    return (struct lz78_edge){0};
}

struct lz78_edge lz78_edge_into(const struct lz78_edges *edges, uint32_t row)
{
    uint32_t position = bit_vector_select(&edges->high, true, row - 1);
    return decode(edges, row - 1, position, *page_view(edges->high.in, edges->low + row - 1, 1));
}

/* The first row whose edge is not less than `edge`; *is_equal says whether it is that edge. */
static uint32_t seek(const struct lz78_edges *edges, struct lz78_edge edge, bool *is_equal)
{
    const struct bit_vector *high = &edges->high;
    uint32_t bucket = bucket_of(high->ones, edge);
    uint32_t begin = bucket ? bit_vector_select(high, false, bucket - 1) + 1 - bucket : 0;
    uint32_t end = bit_vector_select(high, false, bucket) - bucket;
    *is_equal = false;
    if (begin > end || end > high->ones || end - begin > BUCKET_ROWS) {
        page_damaged(high->in);
        return 0;
    }
    const uint8_t *lows = page_view(high->in, edges->low + begin, end - begin);
    uint8_t low = (uint8_t)edge.parent;
    uint32_t less = 0;
    for (uint32_t limit = end - begin; less < limit;) {
        uint32_t middle = (less + limit) / 2;
        if (lows[middle] < low)
            less = middle + 1;
        else
            limit = middle;
    }
    *is_equal = begin + less < end && lows[less] == low;
    return begin + less + 1;
}

uint32_t lz78_child(const struct lz78_edges *edges, uint32_t row, uint8_t label)
{
    bool exists;
    uint32_t child = seek(edges, (struct lz78_edge){row, label}, &exists);
    return exists ? child : 0;
}

struct interval lz78_append(const struct lz78_edges *edges, struct interval rows, uint8_t label)
{
    bool exists;
    uint32_t begin = seek(edges, (struct lz78_edge){rows.begin, label}, &exists);
    uint32_t end = seek(edges, (struct lz78_edge){rows.end, label}, &exists);
    if (begin > end)
        page_damaged(edges->high.in);
    return (struct interval){MIN(begin, end), end};
}

enum status lz78_edges_unpack(const struct lz78_edges *edges, uint32_t *parents, uint8_t *labels)
{
    const struct bit_vector *high = &edges->high;
    /* The low bytes are read into `labels`, and each is replaced as it is decoded. */
    TRY(page_read(high->in, edges->low, labels + 1, high->ones));
    uint32_t index = 0;
    for (uint32_t first = 0; first < high->length; first += 64) {
        uint64_t word = bit_vector_word(high, first / 64);
        for (; word && index < high->ones; word &= word - 1, index++) {
            uint32_t position = first + (uint32_t)__builtin_ctzll(word);
            struct lz78_edge edge = decode(edges, index, position, labels[index + 1]);
            parents[index + 1] = edge.parent;
            labels[index + 1] = edge.label;
        }
    }
    return index == high->ones ? high->in->status : page_damaged(high->in);
}
