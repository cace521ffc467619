/* Arrays of integers of one width, read in place. See docs/format-succinct.md.
 *
 * This and the other paged structures are written in two parts. X_write puts the bulk in the file
 * and fills in a small struct. X_save puts that struct in an index's root record, and X_load gets
 * it back, so that opening an index reads one page. Given damaged pages, queries end, stay within
 * the reader's bounds and give nonsense: test the reader's status before trusting them. */
#ifndef IDXGREP_SUCCINCT_PACKED_H
#define IDXGREP_SUCCINCT_PACKED_H

#include "base/pages.h"

/* A place in a root record, which moves on as fields are read. */
struct record_reader {
    struct page_reader *in;
    uint64_t offset;
};

static inline uint64_t record_u64(struct record_reader *record)
{
    record->offset += 8;
    return page_u64(record->in, record->offset - 8);
}

static inline uint32_t record_u32(struct record_reader *record)
{
    record->offset += 4;
    return page_u32(record->in, record->offset - 4);
}

/* Seven bits a byte, lowest first, with the top bit set in all but the last byte. The file must go
 * on for VARINT_ROOM bytes. */
enum {
    VARINT_ROOM = 5
};

static inline uint32_t record_varint(struct record_reader *record)
{
    const uint8_t *bytes = page_view(record->in, record->offset, VARINT_ROOM);
    uint32_t value = 0;
    for (unsigned i = 0; i < VARINT_ROOM; i++) {
        value |= (uint32_t)(bytes[i] & 0x7f) << 7 * i;
        record->offset++;
        if (bytes[i] < 0x80)
            break;
    }
    return value;
}

struct packed {
    struct page_reader *in; /* set by packed_load */
    uint64_t offset;
    uint32_t count;
    uint32_t width; /* 0 to 32 */
};

/* Between packed_begin and packed_end nothing else may be written to `out`. */
struct packed_writer {
    struct page_writer *out;
    struct packed array;
    uint64_t word;
    unsigned filled;
};

struct packed_writer packed_begin(struct page_writer *out, unsigned width);
/* Only the low `width` bits of the value are kept. */
void packed_push(struct packed_writer *writer, uint32_t value);
struct packed packed_end(struct packed_writer *writer);

/* All of the above, with the least width that holds the values. */
struct packed packed_write(struct page_writer *out, const uint32_t *values, uint32_t count);

void packed_save(struct page_writer *out, const struct packed *array);
struct packed packed_load(struct record_reader *record);

/* An index that is out of range counts as damage. */
static inline uint32_t packed_get(const struct packed *array, uint32_t index)
{
    if (index >= array->count) {
        page_damaged(array->in);
        return 0;
    }
    uint64_t bit = (uint64_t)index * array->width;
    const uint8_t *bytes =
        page_view(array->in, array->offset + bit / 8, (bit % 8 + array->width + 7) / 8);
    return (uint32_t)(load_u64(bytes) >> bit % 8 & (((uint64_t)1 << array->width) - 1));
}

#endif
