#include "search/scan/context_lines.h"
#include "os/string.h"

#define FIRST_READ (2 * KIB)

/* What is in memory of the text around `offset`: whole lines from the block, or any bytes. */
struct nearby {
    struct span bytes;
    const uint8_t *at;
    bool starts_line;
};

static bool in_block(const struct neighbours *near, uint64_t offset, struct nearby *found)
{
    const struct block *block = near->block;
    if (!block || offset + block->history < block->offset ||
        offset >= block->offset + block->length)
        return false;
    const uint8_t *first = block->bytes - block->history;
    *found = (struct nearby){{first, block->bytes + block->length},
                             first + (offset + block->history - block->offset),
                             true};
    return true;
}

static bool in_window(const struct neighbours *near, uint64_t offset, struct nearby *found)
{
    if (offset - near->window_offset >= near->window_length)
        return false;
    const uint8_t *first = near->window.items + MATCH_SLACK;
    *found = (struct nearby){{first, first + near->window_length},
                             first + (offset - near->window_offset),
                             near->window_offset == 0};
    return true;
}

/* Read up to `length` bytes into the window. False if there are none. */
static bool load(struct neighbours *near, uint64_t offset, size_t length)
{
    near->window_length = 0;
    if (!near->text || near->status != STATUS_OK)
        return false;
    size_t got = 0;
    near->status = ARRAY_RESERVE(&near->window, length + 2 * (size_t)MATCH_SLACK + 1);
    if (near->status == STATUS_OK)
        near->status =
            text_read(near->text, offset, near->window.items + MATCH_SLACK, length, &got);
    if (near->status != STATUS_OK || got == 0)
        return false;
    uint8_t *bytes = near->window.items + MATCH_SLACK;
    for (size_t i = 0; near->nul_ends_line && i < got; i++)
        bytes[i] = bytes[i] ? bytes[i] : near->line_end;
    if (got < length && bytes[got - 1] != near->line_end) {
        bytes[got++] = near->line_end;
        near->added_end = offset + got;
    }
    near->window_offset = offset;
    near->window_length = got;
    return true;
}

/* Windows grow by a quarter, so that one for a huge line is not much larger than it. */
static size_t wider(size_t length)
{
    return length + MAX(length / 4, 4 * FIRST_READ);
}

bool line_at(struct neighbours *near, struct line *line)
{
    uint64_t offset = line->offset;
    for (size_t length = FIRST_READ;; length = wider(length)) {
        struct nearby found;
        if (in_block(near, offset, &found) || in_window(near, offset, &found)) {
            const uint8_t *end =
                memchr(found.at, near->line_end, (size_t)(found.bytes.end - found.at));
            if (end) {
                line->text = (struct span){found.at, end + 1};
                line->lacks_end = end_of_line(line) == near->added_end;
                return true;
            }
        }
        if (!load(near, offset, length))
            return false;
    }
}

bool step_back(struct neighbours *near, uint64_t *offset)
{
    if (*offset == 0)
        return false;
    /* `from` is the end of the line that is sought, and then ever earlier bytes of it. */
    for (uint64_t from = *offset - 1;;) {
        struct nearby found;
        if (!in_block(near, from, &found) && !in_window(near, from, &found)) {
            uint64_t begin = from - MIN(from, FIRST_READ);
            if (!load(near, begin, 2 * FIRST_READ) || !in_window(near, from, &found))
                return false;
        }
        size_t before = (size_t)(found.at - found.bytes.begin);
        const uint8_t *end =
            os_memrchr(found.bytes.begin, near->line_end, before + (from + 1 < *offset));
        if (end || found.starts_line) {
            *offset = from - before + (end ? (uint64_t)(end + 1 - found.bytes.begin) : 0);
            return true;
        }
        from -= before + 1;
    }
}

struct line context_start(struct neighbours *near, const struct line *line, uint64_t count,
                          uint64_t printed_end)
{
    struct line first = {.number = line->number, .offset = line->offset};
    for (; count > 0 && first.offset != printed_end && step_back(near, &first.offset); count--)
        first.number--;
    return first;
}
