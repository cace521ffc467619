#include "succinct/packed.h"

struct packed_writer packed_begin(struct page_writer *out, unsigned width)
{
    assert(width <= 32);
    return (struct packed_writer){.out = out, .array = {.offset = out->offset, .width = width}};
}

void packed_push(struct packed_writer *writer, uint32_t value)
{
    unsigned width = writer->array.width;
    uint64_t bits = value & (((uint64_t)1 << width) - 1);
    writer->array.count++;
    writer->word |= bits << writer->filled;
    writer->filled += width;
    if (writer->filled < 64)
        return;
    page_write_u64(writer->out, writer->word);
    writer->filled -= 64;
    writer->word = bits >> (width - writer->filled);
}

struct packed packed_end(struct packed_writer *writer)
{
    if (writer->filled > 0)
        page_write_u64(writer->out, writer->word);
    return writer->array;
}

struct packed packed_write(struct page_writer *out, const uint32_t *values, uint32_t count)
{
    uint32_t all = 0;
    for (uint32_t i = 0; i < count; i++)
        all |= values[i];
    struct packed_writer writer = packed_begin(out, bit_width(all));
    for (uint32_t i = 0; i < count; i++)
        packed_push(&writer, values[i]);
    return packed_end(&writer);
}

void packed_save(struct page_writer *out, const struct packed *array)
{
    page_write_u64(out, array->offset);
    page_write_u32(out, array->count);
    page_write_u32(out, array->width);
}

struct packed packed_load(struct record_reader *record)
{
    struct packed array = {.in = record->in, .offset = record_u64(record)};
    array.count = record_u32(record);
    array.width = record_u32(record);
    if (array.width > 32)
        page_damaged(array.in);
    if (!page_holds(array.in, array.offset, divide_up((uint64_t)array.count * array.width, 8), 1))
        array.count = array.width = 0;
    return array;
}
