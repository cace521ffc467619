/* Writing an `lz78` index. The steps are ordered so that at most four words a phrase are held. */
#include "index/lz78/lz78.h"

#include "base/memory.h"
#include "index/lz78/parse.h"

struct builder {
    struct page_writer *out;
    struct lz78_parse parse;
    uint32_t *order; /* the phrase in each row */
    uint32_t *spare;
    uint32_t *nodes; /* of each phrase; takes the place of parse.parents */
    struct lz78_index index;
};

static void release(uint32_t **array)
{
    large_free(*array);
    *array = NULL;
}

static void write_rows(struct builder *builder)
{
    const struct lz78_parse *parse = &builder->parse;
    uint32_t *rows = builder->spare;
    for (uint32_t row = 0; row <= parse->count; row++)
        rows[builder->order[row]] = row;
    builder->index.row_of_phrase = packed_write(builder->out, rows, parse->count + 1);

    struct lz78_edges_writer writer = lz78_edges_begin(builder->out, parse->count);
    for (uint32_t row = 1; row <= parse->count; row++) {
        uint32_t phrase = builder->order[row];
        lz78_edges_push(&writer, (struct lz78_edge){rows[parse->parents[phrase]],
                                                    parse->text[parse->ends[phrase] - 1]});
    }
    builder->index.edges = lz78_edges_end(&writer);
}

/* Children come after their parents, so two passes give the preorder without a traversal. */
static void number_nodes(struct builder *builder)
{
    uint32_t count = builder->parse.count;
    uint32_t *parents = builder->parse.parents;
    uint32_t *sizes = builder->spare;
    for (uint32_t phrase = 0; phrase <= count; phrase++)
        sizes[phrase] = 1;
    for (uint32_t phrase = count; phrase > 0; phrase--)
        sizes[parents[phrase]] += sizes[phrase];

    /* Once a phrase has its node, its size gives way to the node of its next child. */
    uint32_t *next_child = sizes;
    builder->nodes = parents;
    builder->parse.parents = NULL;
    next_child[0] = 1;
    for (uint32_t phrase = 1; phrase <= count; phrase++) {
        uint32_t node = next_child[parents[phrase]];
        next_child[parents[phrase]] += sizes[phrase];
        next_child[phrase] = node + 1;
        builder->nodes[phrase] = node;
    }
}

static enum status write_shape(struct builder *builder)
{
    const struct lz78_parse *parse = &builder->parse;
    uint64_t *words = bits_alloc(2 * ((size_t)parse->count + 1));
    if (!words)
        return STATUS_NO_MEMORY;
    set_bit(words, 0);
    for (uint32_t phrase = 1; phrase <= parse->count; phrase++) {
        uint32_t depth = parse->ends[phrase] - parse->ends[phrase - 1];
        set_bit(words, 2 * builder->nodes[phrase] - depth);
    }
    builder->index.shape = parentheses_write(builder->out, words, parse->count + 1);
    large_free(words);
    return STATUS_OK;
}

static void write_node_maps(struct builder *builder)
{
    uint32_t count = builder->parse.count + 1;
    for (uint32_t phrase = 0; phrase < count; phrase++)
        builder->spare[builder->nodes[phrase]] = phrase;
    builder->index.phrase_of_node = packed_write(builder->out, builder->spare, count);
    for (uint32_t row = 0; row < count; row++)
        builder->spare[row] = builder->nodes[builder->order[row]];
    builder->index.node_of_row = packed_write(builder->out, builder->spare, count);
}

static void write_grid(struct builder *builder)
{
    uint32_t count = builder->parse.count;
    uint32_t *points = builder->order;
    for (uint32_t row = 1; row <= count; row++)
        points[row] = points[row] < count ? builder->nodes[points[row] + 1] : 0;
    release(&builder->nodes);
    release(&builder->spare);
    wavelet_matrix_write(builder->out, points, sizeof *points, count + 1, &builder->index.grid);
}

static enum status write_structures(struct builder *builder, const struct index_source *source)
{
    struct lz78_parse *parse = &builder->parse;
    TRY(lz78_parse(source->text, source->length, parse));
    builder->index.phrase_count = parse->count;
    builder->index.tail_start = parse->ends[parse->count];
    builder->index.ends = elias_fano_write(builder->out, parse->ends, parse->count + 1);
    builder->order = large_alloc(parse->count + 1, sizeof *builder->order);
    if (!builder->order)
        return STATUS_NO_MEMORY;
    TRY(lz78_sort_reversed(parse, builder->order));
    builder->spare = large_alloc(parse->count + 1, sizeof *builder->spare);
    if (!builder->spare)
        return STATUS_NO_MEMORY;
    write_rows(builder);
    number_nodes(builder);
    TRY(write_shape(builder));
    write_node_maps(builder);
    write_grid(builder);
    return builder->out->status;
}

/* Gives its offset. The ending follows, since every query needs both. */
static uint64_t write_root(struct page_writer *out, const struct lz78_index *lz,
                           const struct index_source *source)
{
    uint64_t root = page_align(out, 8);
    page_write_u32(out, lz->phrase_count);
    page_write_u32(out, lz->tail_start);
    lz78_edges_save(out, &lz->edges);
    parentheses_save(out, &lz->shape);
    elias_fano_save(out, &lz->ends);
    packed_save(out, &lz->row_of_phrase);
    packed_save(out, &lz->node_of_row);
    packed_save(out, &lz->phrase_of_node);
    wavelet_matrix_save(out, &lz->grid);
    uint32_t start = lz78_ending_start(lz->tail_start);
    page_write(out, source->text + start, source->length - start);
    return root;
}

enum status lz78_build(struct index_source *source, struct page_writer *out,
                       struct index_summary *summary)
{
    struct builder builder = {.out = out};
    enum status status = write_structures(&builder, source);
    large_free(builder.parse.ends);
    large_free(builder.parse.parents);
    large_free(builder.order);
    large_free(builder.spare);
    large_free(builder.nodes);
    TRY(status);
    summary->root = write_root(out, &builder.index, source);
    summary->measure = builder.index.phrase_count + (builder.index.tail_start < source->length);
    return out->status;
}
