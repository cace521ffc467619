#include "sidecar/piece.h"

#include "base/bytes.h"
#include "base/bytescan.h"
#include "decode/form.h"

struct member member_describe(const uint8_t *text, uint32_t length)
{
    struct byte_census newlines = take_census(text, length, '\n');
    const uint8_t *first = memchr(text, '\n', length);
    const uint8_t *last = memrchr(text, '\n', length);
    const uint8_t *nul = newlines.has_zero ? memchr(text, 0, length) : NULL;
    return (struct member){
        .piece = {.length = length,
                  .lines = (uint32_t)newlines.count,
                  .head = first ? (uint32_t)(first - text) + 1 : length,
                  .tail = last ? length - (uint32_t)(last - text) - 1 : length,
                  .first_nul = nul ? (uint32_t)(nul - text) : PIECE_NO_NUL,
                  .facts = facts_of_start(text, length) |
                           facts_of_text(text, length, nul ? 0 : FACT_CRLF | FACT_NOT_UTF8)},
        .digest = digest_bytes(text, length),
        .opening = hash_bytes(text, MIN(length, OPENING_LENGTH)),
    };
}

void piece_encode(const struct piece *piece, uint8_t to[static PIECE_SIZE])
{
    const uint32_t fields[] = {piece->offset, piece->length, piece->first_line, piece->lines,
                               piece->head,   piece->tail,   piece->first_nul,  piece->facts};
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
    return memcmp(left, right, offsetof(struct piece, facts)) == 0;
}
