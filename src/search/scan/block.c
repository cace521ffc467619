#include "search/scan/block.h"

#include "base/text/bytescan.h"
#include "decode/text_flags.h"
#include "os/string.h"

#include <assert.h>

size_t block_prepare(struct block *block, const struct scan_options *options, uint8_t *bytes,
                     size_t length, uint64_t offset)
{
    unsigned content = offset == 0 ? content_of_start(bytes, length) : 0;
    uint8_t line_end = options->line_end;
    struct byte_census census = take_census(bytes, length, line_end);
    block->content |= content & ~(unsigned)CONTENT_HIDING;
    block->has_hidden_bytes |= census.has_cr_or_escape || (content & CONTENT_HIDING);
    if (!census.has_zero || line_end == '\0' || options->binary == BINARY_AS_TEXT)
        return census.count;
    size_t first = (size_t)((uint8_t *)memchr(bytes, 0, length) - bytes);
    block->first_nul = MIN(block->first_nul, offset + first);
    if (rg_holds_whole_text(options, block->is_unmapped))
        return census.count;
    /* Fixed-length rounds are what compilers vectorise unasked. */
    enum {
        STRIDE = 64
    };
    size_t at = first;
    for (; length - at >= STRIDE; at += STRIDE)
        for (size_t i = 0; i < STRIDE; i++)
            bytes[at + i] = bytes[at + i] ? bytes[at + i] : line_end;
    for (; at < length; at++)
        bytes[at] = bytes[at] ? bytes[at] : line_end;
    return count_byte(bytes, length, line_end);
}

void block_from_lines(struct block *block, const struct scan_options *options, uint8_t *bytes,
                      size_t length)
{
    block->lines = block_prepare(block, options, bytes, length, block->offset);
    if (length > 0 && bytes[length - 1] != options->line_end) {
        bytes[length++] = options->line_end;
        block->lines++;
        block->lacks_end = true;
    }
    block->bytes = bytes;
    block->length = length;
}

static enum status add_run(struct block *block, struct runs *runs, struct span lines,
                           size_t lines_before, size_t count)
{
    size_t begin = (size_t)(lines.begin - block->bytes);
    size_t end = (size_t)(lines.end - block->bytes);
    if (block->run_count > 0 && runs->items[runs->count - 1].end == begin) {
        runs->items[runs->count - 1].end = end;
        runs->items[runs->count - 1].lines += (uint32_t)count;
    } else {
        TRY(ARRAY_PUSH(runs, (struct run){begin, end, (uint32_t)lines_before, (uint32_t)count}));
        block->run_count++;
    }
    block->selected += count;
    return STATUS_OK;
}

static enum status count_lines(struct block *block, bool invert, struct matcher *matcher)
{
    struct span rest = {block->bytes, block->bytes + block->length};
    uint64_t matching = 0;
    for (struct span line; rest.begin < rest.end; rest.begin = line.end, matching++) {
        TRY(matcher_find_line(matcher, rest, &line));
        if (!line.begin)
            break;
    }
    block->selected = invert ? block->lines - matching : matching;
    return STATUS_OK;
}

static enum status select_lines(struct block *block, const struct scan_options *options,
                                struct matcher *matcher, struct runs *runs)
{
    uint64_t wanted = lines_wanted(options);
    struct span rest = {block->bytes, block->bytes + block->length};
    for (size_t passed = 0; rest.begin < rest.end && block->selected < wanted; passed++) {
        struct span line;
        TRY(matcher_find_line(matcher, rest, &line));
        if (!line.begin && !options->invert)
            break;
        if (!line.begin)
            line = (struct span){rest.end, rest.end};
        size_t skipped = 0;
        if (line.begin > rest.begin && (options->invert || options->line_numbers))
            skipped = count_byte(rest.begin, (size_t)(line.begin - rest.begin), options->line_end);
        if (!options->invert)
            TRY(add_run(block, runs, line, passed + skipped, 1));
        else if (skipped > 0)
            TRY(add_run(block, runs, (struct span){rest.begin, line.begin}, passed, skipped));
        passed += skipped;
        rest.begin = line.end;
    }
    return STATUS_OK;
}

/* The lines that a match touches, of which none start before `from`. There are none for an empty
 * match after the last line end. */
static struct span lines_around(const struct block *block, uint8_t line_end, const uint8_t *from,
                                struct span match)
{
    const uint8_t *before = os_memrchr(from, line_end, (size_t)(match.begin - from));
    const uint8_t *last = match.end - (match.end > match.begin);
    const uint8_t *end = block->bytes + block->length;
    return (struct span){before ? before + 1 : from,
                         last < end ? (const uint8_t *)os_rawmemchr(last, line_end) + 1 : end};
}

/* The runs of a text in which matches span lines, as they are found. */
struct spanning {
    struct block *block;
    struct runs *runs;
    uint8_t line_end;
    const uint8_t *counted; /* where the last run ended */
    size_t lines;           /* before that */
};

static enum status add_lines(struct spanning *work, struct span lines)
{
    if (lines.begin >= lines.end)
        return STATUS_OK;
    size_t before = work->lines + count_byte(work->counted, (size_t)(lines.begin - work->counted),
                                             work->line_end);
    size_t count = count_byte(lines.begin, (size_t)(lines.end - lines.begin), work->line_end);
    work->counted = lines.end;
    work->lines = before + count;
    return add_run(work->block, work->runs, lines, before, count);
}

static enum status select_spanning(struct block *block, const struct scan_options *options,
                                   struct matcher *matcher, struct runs *runs)
{
    struct spanning work = {block, runs, options->line_end, block->bytes, 0};
    const uint8_t *end = block->bytes + block->length;
    struct match_walk walk = match_walk_of((struct span){block->bytes, end - block->lacks_end});
    const uint8_t *covered = block->bytes; /* the end of the last line that a match touched */
    /* Whether even the first match counts may depend on a NUL in those that adjoin it. */
    uint64_t wanted = block->first_nul == NO_OFFSET ? lines_wanted(options) : options->max_count;
    uint64_t matches = 0;
    while (walk.from < walk.subject.end && (options->invert ? block->selected : matches) < wanted) {
        struct span match;
        /* ripgrep starts each search afresh, blind to what came before. */
        walk = match_walk_of((struct span){walk.from, walk.subject.end});
        TRY(matcher_next_match(matcher, &walk, &match));
        if (!match.begin)
            break;
        matches++;
        walk.from = match.end + (match.begin == match.end);
        if (match.end - (match.end > match.begin) < covered)
            continue;
        match.begin = MAX(match.begin, covered);
        struct span lines = lines_around(block, options->line_end, covered, match);
        TRY(add_lines(&work, options->invert ? (struct span){covered, lines.begin} : lines));
        block->matches_at_end = lines.begin == end && !options->invert;
        covered = lines.end;
        if (options->invert)
            walk.from = covered;
    }
    if (!options->invert)
        block->selected = matches;
    else if (block->selected < wanted)
        TRY(add_lines(&work, (struct span){covered, end}));
    return STATUS_OK;
}

void block_select(struct block *block, const struct scan_options *options,
                  struct hidden_state *hidden, struct matcher *matcher, struct runs *runs)
{
    assert(block->length == 0 || block->bytes[block->length - 1] == options->line_end);
    block->first_run = runs->count;
    block->run_count = 0;
    block->selected = 0;
    block->status = options->rg.spans_lines     ? select_spanning(block, options, matcher, runs)
                    : wants_only_count(options) ? count_lines(block, options->invert, matcher)
                                                : select_lines(block, options, matcher, runs);
    if (block->first_nul != NO_OFFSET || (block->selected > 0 && lists_files(options)))
        return;
    if (block->selected == 0)
        block->content |=
            content_of_text(block->bytes, block->length, options->noted_content & CONTENT_NOT_UTF8);
    if (block->has_hidden_bytes)
        block->content |= hidden_causes(hidden, matcher,
                                        (struct span){block->bytes, block->bytes + block->length},
                                        options->line_end, block->offset == 0);
}
