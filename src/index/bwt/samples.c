#include "index/bwt/samples.h"

#include "base/memory.h"
#include "index/suffix_array.h"

static enum status write_suffix_samples(const struct index_source *source, struct page_writer *out,
                                        struct sampled_index *index)
{
    uint32_t gap = index->ops->suffix_gap;
    uint64_t *sampled = bits_alloc(source->length);
    if (!sampled)
        return STATUS_NO_MEMORY;
    struct packed_writer positions = packed_begin(out, bit_width(source->length / gap));
    for (uint32_t row = 1; row <= source->length; row++) {
        uint32_t position = suffix_in_row(source, row);
        if (position % gap == 0) {
            set_bit(sampled, row);
            packed_push(&positions, position / gap);
        }
    }
    index->positions = packed_end(&positions);
    index->rows = bit_vector_write(out, sampled, source->length + 1);
    large_free(sampled);
    return out->status;
}

static enum status write_inverse_samples(const struct index_source *source, struct page_writer *out,
                                         struct sampled_index *index)
{
    uint32_t gap = index->ops->inverse_gap;
    uint32_t count = (uint32_t)divide_up(source->length, gap);
    uint32_t *rows = large_alloc(count, sizeof *rows);
    if (!rows)
        return STATUS_NO_MEMORY;
    for (uint32_t row = 1; row <= source->length; row++) {
        uint32_t position = suffix_in_row(source, row);
        if (position % gap == 0)
            rows[position / gap] = row;
    }
    struct packed_writer writer = packed_begin(out, bit_width(source->length));
    for (uint32_t i = 0; i < count; i++)
        packed_push(&writer, rows[i]);
    index->inverse = packed_end(&writer);
    large_free(rows);
    return out->status;
}

enum status samples_write(const struct index_source *source, struct page_writer *out,
                          struct sampled_index *index)
{
    if (index->ops->suffix_gap > 0)
        TRY(write_suffix_samples(source, out, index));
    return write_inverse_samples(source, out, index);
}

void samples_save(struct page_writer *out, const struct sampled_index *index)
{
    if (index->ops->suffix_gap > 0) {
        packed_save(out, &index->positions);
        bit_vector_save(out, &index->rows);
    }
    packed_save(out, &index->inverse);
}

void samples_load(struct record_reader *record, struct sampled_index *index)
{
    if (index->ops->suffix_gap > 0) {
        index->positions = packed_load(record);
        index->rows = bit_vector_load(record);
    }
    index->inverse = packed_load(record);
    /* This also ties the text's length, and so every allocation, to the size of the file. */
    uint32_t length = index->base.length;
    if (length == 0 || length > INDEX_MAX_TEXT || index->base.chunks.count == 0 ||
        index->inverse.count != divide_up(length, index->ops->inverse_gap) ||
        index->inverse.width != bit_width(length))
        page_damaged(record->in);
}

enum status sampled_count(struct index *index, const uint8_t *bytes, size_t length, uint64_t *count)
{
    return backward_count(((struct sampled_index *)index)->ops, index, bytes, length, count);
}

enum status sampled_extract(struct index *index, uint32_t begin, uint32_t end, uint8_t *into)
{
    const struct sampled_index *sampled = (const struct sampled_index *)index;
    return bwt_extract(sampled->ops, &sampled->inverse, index, begin, end, into);
}
