/* Buffered standard output, for one thread at a time. The first failure sticks. */
#ifndef IDXGREP_OUTPUT_BUFFER_H
#define IDXGREP_OUTPUT_BUFFER_H

#include "base/array.h"
#include "base/bytes.h"

/* Just below the size for which malloc makes a mapping. */
#define OUTPUT_CAPACITY (120 * KIB)

struct output {
    enum status status;
    size_t count;
    uint64_t written;
    struct byte_array *held; /* NULL, or where the output goes instead, to wait its turn */
    uint8_t bytes[OUTPUT_CAPACITY];
};

void output_init(struct output *out, struct byte_array *held);

enum status output_flush(struct output *out);

/* A good moment to flush, if enough is waiting. */
enum status output_pause(struct output *out);

/* How many bytes have been output, whether or not they are still waiting. */
static inline uint64_t output_position(const struct output *out)
{
    return out->written + out->count;
}

/* For output_bytes. */
void output_overflow(struct output *out, const void *bytes, size_t length);

static inline void output_bytes(struct output *out, const void *bytes, size_t length)
{
    if (length > OUTPUT_CAPACITY - out->count) {
        output_overflow(out, bytes, length);
        return;
    }
    memcpy(out->bytes + out->count, bytes, length);
    out->count += length;
}

static inline void output_byte(struct output *out, uint8_t byte)
{
    output_bytes(out, &byte, 1);
}

static inline void output_string(struct output *out, const char *string)
{
    output_bytes(out, string, strlen(string));
}

/* In decimal, padded on the left to `width`, which is at most 20. */
void output_number(struct output *out, uint64_t number, unsigned width);

/* With six decimals. */
void output_seconds(struct output *out, double seconds);

#endif
