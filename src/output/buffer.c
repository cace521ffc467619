#include "output/buffer.h"

#include "base/file.h"
#include "os/file.h"

#include <assert.h>
#include <unistd.h>

#define FIRST_FLUSH (4 * KIB)
#define LARGE_PIPE MIB

void output_init(struct output *out, struct byte_array *held)
{
    out->status = STATUS_OK;
    out->count = out->written = 0;
    out->held = held;
}

static void emit(struct output *out, const void *bytes, size_t length)
{
    if (out->held) {
        out->status =
            out->status == STATUS_OK ? bytes_append(out->held, bytes, length) : out->status;
        out->written += length;
        return;
    }
    /* With much to say, a larger pipe saves most of the switches between us and the reader. */
    if (out->written < LARGE_PIPE && out->written + length >= LARGE_PIPE)
        os_widen_pipe(STDOUT_FILENO, (int)LARGE_PIPE);
    if (out->status == STATUS_OK)
        out->status = file_write(STDOUT_FILENO, bytes, length);
    out->written += length;
}

enum status output_flush(struct output *out)
{
    emit(out, out->bytes, out->count);
    out->count = 0;
    return out->status;
}

enum status output_pause(struct output *out)
{
    /* The first writes are small, so that `| head` ends the search early and little memory is
     * touched. Later ones are large. */
    return out->count >= FIRST_FLUSH + out->written / 16 ? output_flush(out) : out->status;
}

void output_overflow(struct output *out, const void *bytes, size_t length)
{
    output_flush(out);
    if (length >= OUTPUT_CAPACITY / 2) {
        emit(out, bytes, length);
        return;
    }
    memcpy(out->bytes, bytes, length);
    out->count = length;
}

void output_number(struct output *out, uint64_t number, unsigned width)
{
    enum {
        ROOM = 24
    };
    assert(width <= 20);
    char digits[2 * ROOM] = {0};
    char *at = digits + ROOM;
    for (; number >= 100; number /= 100) {
        unsigned pair = (unsigned)(number % 100);
        *--at = (char)('0' + pair % 10);
        *--at = (char)('0' + pair / 10);
    }
    *--at = (char)('0' + number % 10);
    if (number >= 10)
        *--at = (char)('0' + number / 10);
    while (at > digits + ROOM - width)
        *--at = ' ';
    if (OUTPUT_CAPACITY - out->count < ROOM)
        output_flush(out);
    /* A copy of fixed size is two moves and no call. */
    memcpy(out->bytes + out->count, at, ROOM);
    out->count += (size_t)(digits + ROOM - at);
}

void output_seconds(struct output *out, double seconds)
{
    enum {
        MILLION = 1000000
    };
    uint64_t microseconds = (uint64_t)(seconds * MILLION);
    output_number(out, microseconds / MILLION, 0);
    output_byte(out, '.');
    for (unsigned place = MILLION / 10; place > 0; place /= 10)
        output_byte(out, (uint8_t)('0' + microseconds / place % 10));
}
