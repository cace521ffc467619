#include "succinct/elias_fano.h"

#include "base/memory.h"

struct elias_fano_writer elias_fano_begin(struct page_writer *out, uint32_t count, uint32_t largest)
{
    assert((uint64_t)count + largest / 2 + 2 <= INT32_MAX);
    unsigned width = MAX(bit_width(largest / MAX(count, 1)), 2) - 1;
    struct elias_fano_writer writer = {.low = packed_begin(out, width),
                                       .high_length = count + (largest >> width) + 1};
    writer.high = bits_alloc(writer.high_length);
    if (!writer.high)
        page_writer_fail(out, STATUS_NO_MEMORY);
    return writer;
}

void elias_fano_push(struct elias_fano_writer *writer, uint32_t value)
{
    if (writer->high)
        set_bit(writer->high, (size_t)writer->low.array.count + (value >> writer->low.array.width));
    packed_push(&writer->low, value);
}

struct elias_fano elias_fano_end(struct elias_fano_writer *writer)
{
    struct elias_fano sequence = {.low = packed_end(&writer->low)};
    if (writer->high)
        sequence.high = bit_vector_write(writer->low.out, writer->high, writer->high_length);
    large_free(writer->high);
    writer->high = NULL;
    return sequence;
}

struct elias_fano elias_fano_write(struct page_writer *out, const uint32_t *values, uint32_t count)
{
    struct elias_fano_writer writer = elias_fano_begin(out, count, values[count - 1]);
    for (uint32_t i = 0; i < count; i++)
        elias_fano_push(&writer, values[i]);
    return elias_fano_end(&writer);
}

void elias_fano_save(struct page_writer *out, const struct elias_fano *sequence)
{
    packed_save(out, &sequence->low);
    bit_vector_save(out, &sequence->high);
}

struct elias_fano elias_fano_load(struct record_reader *record)
{
    struct elias_fano sequence = {.low = packed_load(record)};
    sequence.high = bit_vector_load(record);
    if (sequence.low.width > 31 || sequence.high.ones != sequence.low.count) {
        page_damaged(record->in);
        sequence.low.width = sequence.low.count = 0;
    }
    return sequence;
}

uint32_t elias_fano_get(const struct elias_fano *sequence, uint32_t index)
{
    uint32_t high = bit_vector_select(&sequence->high, true, index) - index;
    return high << sequence->low.width | packed_get(&sequence->low, index);
}

/* The number of ones from `position` on, before the next zero. */
static uint32_t run_of_ones(const struct bit_vector *bits, uint32_t position, uint32_t zeros_before)
{
    uint64_t zeros = ~bit_vector_word(bits, position / 64) >> position % 64;
    return zeros ? (uint32_t)__builtin_ctzll(zeros)
                 : bit_vector_select(bits, false, zeros_before) - position;
}

uint32_t elias_fano_rank(const struct elias_fano *sequence, uint32_t value)
{
    const struct bit_vector *bits = &sequence->high;
    uint32_t count = sequence->low.count;
    uint32_t bucket = value >> sequence->low.width;
    if (bucket >= bits->length - bits->ones)
        return count;
    uint32_t start = bucket ? bit_vector_select(bits, false, bucket - 1) + 1 : 0;
    uint32_t low = MIN(start - bucket, count);
    uint32_t run = run_of_ones(bits, start, bucket);
    uint32_t rest = value - (bucket << sequence->low.width);
    for (uint32_t high = low + MIN(run, count - low); low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (packed_get(&sequence->low, middle) < rest)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}
