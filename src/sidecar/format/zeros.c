#include "sidecar/format/zeros.h"

#include "os/file.h"
#include "sidecar/format/stamp.h"

enum {
    BLOCK = 16 * 1024
};

static enum status digest_zeros(uint32_t length, struct digest *digest)
{
    const uint8_t zeros[BLOCK] = {0};
    struct hasher *hasher = hasher_new();
    if (!hasher)
        return STATUS_NO_MEMORY;
    for (uint32_t done = 0; done < length; done += BLOCK)
        hasher_add(hasher, zeros, MIN(length - done, BLOCK));
    *digest = hasher_finish(hasher);
    return STATUS_OK;
}

enum status member_is_zeros(const struct member *member, uint32_t segment_length,
                            struct zeros_memo *memo, bool *is_zeros)
{
    struct piece whole = zeros_piece(segment_length, segment_length);
    *is_zeros = false;
    if (!pieces_equal(&member->piece, &whole))
        return STATUS_OK;
    if (memo->length != segment_length)
        TRY(digest_zeros(segment_length, &memo->digest));
    memo->length = segment_length;
    *is_zeros = digest_equal(member->digest, memo->digest);
    return STATUS_OK;
}

/* Where the data at or after `offset` starts; `offset` itself if the filesystem cannot tell. */
static uint64_t next_data(int fd, uint64_t offset, uint64_t end)
{
    off_t data = os_seek_data(fd, (off_t)offset);
    if (data < 0)
        return errno == ENXIO ? end : offset;
    return MIN(MAX((uint64_t)data, offset), end);
}

struct hole next_hole(int fd, uint64_t begin, uint64_t end)
{
    off_t found = os_seek_hole(fd, (off_t)begin);
    struct hole hole = {end, end};
    if (found >= 0 && (uint64_t)found >= begin && (uint64_t)found < end)
        hole = (struct hole){(uint64_t)found, next_data(fd, (uint64_t)found, end)};
    return hole.begin < hole.end ? hole : (struct hole){end, end};
}

enum status check_zeros(int fd, uint64_t begin, uint64_t end)
{
    while ((begin = next_data(fd, begin, end)) < end) {
        uint8_t block[BLOCK];
        size_t length = (size_t)MIN(end - begin, sizeof block);
        TRY(read_surveyed(fd, begin, block, length));
        if (block[0] != 0 || memcmp(block, block + 1, length - 1) != 0)
            return STATUS_CHANGED;
        begin += length;
    }
    return STATUS_OK;
}
