#include "sidecar/format/piece.h"

#include "base/bytes.h"
#include "base/text/bytescan.h"
#include "base/text/utf8.h"
#include "decode/text_flags.h"
#include "os/string.h"
#include "sidecar/format/stamp.h"

#define READ_BLOCK (256 * KIB) /* which stays in the cache while it is described */

/* The first `length` bytes of a piece. */
struct description {
    uint32_t length;
    uint32_t lines;
    uint32_t first_nul;
    uint32_t ascii; /* bytes before the first that is not */
    unsigned content;
};

static void describe_up_to(struct description *so_far, const uint8_t *text, uint32_t end)
{
    uint32_t begin = so_far->length;
    struct byte_census newlines = take_census(text + begin, end - begin, '\n');
    so_far->lines += (uint32_t)newlines.count;
    if (newlines.has_zero && so_far->first_nul == PIECE_NO_NUL)
        so_far->first_nul =
            (uint32_t)((const uint8_t *)memchr(text + begin, 0, end - begin) - text);
    if (so_far->ascii == begin)
        so_far->ascii += (uint32_t)utf8_ascii_prefix(text + begin, end - begin);
    begin -= begin > 0;
    if (newlines.has_cr_or_escape || text[begin] == '\r' || text[begin] == '\33')
        so_far->content |= content_of_text(text + begin, end - begin,
                                           (CONTENT_CRLF | CONTENT_COLOUR) & ~so_far->content);
    so_far->length = end;
}

static struct member member_of(const struct description *whole, const uint8_t *text,
                               struct digest digest)
{
    uint32_t length = whole->length;
    const uint8_t *first = whole->lines ? memchr(text, '\n', length) : NULL;
    const uint8_t *last = whole->lines ? os_memrchr(text, '\n', length) : NULL;
    unsigned content = content_of_start(text, length);
    if (whole->first_nul == PIECE_NO_NUL)
        content |= whole->content |
                   content_of_text(text + whole->ascii, length - whole->ascii, CONTENT_NOT_UTF8);
    return (struct member){
        .piece = {.length = length,
                  .lines = whole->lines,
                  .head = first ? (uint32_t)(first - text) + 1 : length,
                  .tail = last ? length - (uint32_t)(last - text) - 1 : length,
                  .first_nul = whole->first_nul,
                  .content = content},
        .digest = digest,
        .opening = hash_bytes(text, MIN(length, OPENING_LENGTH)),
    };
}

struct member member_describe(const uint8_t *text, uint32_t length)
{
    struct description whole = {.first_nul = PIECE_NO_NUL};
    describe_up_to(&whole, text, length);
    return member_of(&whole, text, digest_bytes(text, length));
}

enum status member_read(int fd, uint64_t offset, uint8_t *into, uint32_t length,
                        struct member *member)
{
    struct hasher *hasher = hasher_new();
    if (!hasher)
        return STATUS_NO_MEMORY;
    struct description so_far = {.first_nul = PIECE_NO_NUL};
    enum status status = STATUS_OK;
    for (uint32_t at = 0; at < length && status == STATUS_OK; at = so_far.length) {
        uint32_t count = (uint32_t)MIN(length - at, READ_BLOCK);
        status = read_surveyed(fd, offset + at, into + at, count);
        hasher_add(hasher, into + at, count);
        describe_up_to(&so_far, into, at + count);
    }
    *member = member_of(&so_far, into, hasher_finish(hasher));
    return status;
}

void piece_encode(const struct piece *piece, uint8_t to[static PIECE_SIZE])
{
    const uint32_t fields[] = {piece->offset, piece->length, piece->first_line, piece->lines,
                               piece->head,   piece->tail,   piece->first_nul,  piece->content};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        store_u32(to + 4 * i, fields[i]);
}

bool piece_decode(const uint8_t from[static PIECE_SIZE], uint32_t segment_length,
                  struct piece *piece)
{
    *piece = (struct piece){load_u32(from),      load_u32(from + 4),  load_u32(from + 8),
                            load_u32(from + 12), load_u32(from + 16), load_u32(from + 20),
                            load_u32(from + 24), load_u32(from + 28)};
    return piece->length > 0 && (uint64_t)piece->offset + piece->length <= segment_length &&
           piece->lines <= piece->length && piece->head <= piece->length &&
           piece->tail <= piece->length;
}

bool pieces_equal(const struct piece *left, const struct piece *right)
{
    return memcmp(left, right, offsetof(struct piece, content)) == 0;
}
