/* The LZ77 parse, from the suffix array.
 *
 * The longest earlier match of a suffix is with one of two others: the nearest above it and below
 * it in sorted order that start earlier. Those are worked out for one slice of the text at a time,
 * which takes an eighth of the memory and a few more sequential passes. */
#include "index/lz77/lz77.h"

#include "base/memory.h"
#include "index/phrases.h"
#include "index/suffix_array.h"

enum {
    SLICES = 8,
    NONE = -1,
};

struct neighbours {
    int32_t above;
    int32_t below;
};

/* For the suffixes that start in [begin, end). The links upwards double as the stack. */
static void find_neighbours(const struct index_source *source, int32_t begin, int32_t end,
                            struct neighbours *slice)
{
    int32_t top = NONE;
    for (uint32_t row = 0; row < source->length; row++) {
        int32_t suffix = source->suffixes[row];
        if (suffix >= end)
            continue;
        for (int32_t least = MAX(begin, suffix); top >= least; top = slice[top - begin].above)
            slice[top - begin].below = suffix;
        if (suffix >= begin)
            slice[suffix - begin] = (struct neighbours){top, NONE};
        top = suffix;
    }
}

/* The last byte of the text is left out, to end the last phrase. */
static uint32_t match_length(const struct index_source *source, int32_t earlier, uint32_t at)
{
    if (earlier == NONE)
        return 0;
    const uint8_t *text = source->text;
    uint32_t most = source->length - 1 - at;
    for (uint32_t length = 0; length < most; length += 8) {
        uint64_t difference = load_u64(text + earlier + length) ^ load_u64(text + at + length);
        if (difference)
            return MIN(most, length + (uint32_t)__builtin_ctzll(difference) / 8);
    }
    return most;
}

/* Fill in the sources and the count, and set a bit in `ends` after each phrase. */
static enum status cut_phrases(const struct index_source *source, struct parse *parse,
                               uint64_t *ends)
{
    uint32_t slice_length = source->length / SLICES + 1;
    struct neighbours *slice = large_alloc(slice_length, sizeof *slice);
    if (!slice)
        return STATUS_NO_MEMORY;
    for (uint32_t at = 0, begin = 0, end = 0; at < source->length;) {
        if (at >= end) {
            begin = at;
            end = MIN(at + slice_length, source->length);
            find_neighbours(source, (int32_t)begin, (int32_t)end, slice);
        }
        struct neighbours near = slice[at - begin];
        uint32_t above = match_length(source, near.above, at);
        uint32_t below = match_length(source, near.below, at);
        int32_t best = above >= below ? near.above : near.below;
        parse->sources[parse->count++] = (uint32_t)MAX(best, 0);
        at += MAX(above, below) + 1;
        set_bit(ends, at);
    }
    large_free(slice);
    return STATUS_OK;
}

/* Fill in the starts, and turn each end in `after` into the number of its phrase. */
static enum status number_phrases(const uint64_t *ends, size_t words, struct parse *parse,
                                  uint32_t *after)
{
    parse->starts = large_alloc((size_t)parse->count + 1, sizeof *parse->starts);
    uint32_t *ranks = large_alloc(words, sizeof *ranks);
    if (!parse->starts || !ranks) {
        large_free(ranks);
        return STATUS_NO_MEMORY;
    }
    for (uint32_t word = 0, seen = 0; word < words; word++) {
        ranks[word] = seen;
        for (uint64_t bits = ends[word]; bits; bits &= bits - 1)
            parse->starts[++seen] = word * 64 + (uint32_t)__builtin_ctzll(bits);
    }
    for (uint32_t rank = 0; rank < parse->count; rank++) {
        uint32_t end = after[rank];
        uint64_t earlier = ends[end / 64] & (((uint64_t)1 << end % 64) - 1);
        after[rank] = ranks[end / 64] + (uint32_t)__builtin_popcountll(earlier);
    }
    large_free(ranks);
    return STATUS_OK;
}

static enum status parse_with(struct index_source *source, uint64_t *ends, size_t words,
                              struct parse *parse, uint32_t **after)
{
    TRY(sort_suffixes(source));
    TRY(cut_phrases(source, parse, ends));
    *after = large_alloc(parse->count, sizeof **after);
    if (!*after)
        return STATUS_NO_MEMORY;
    for (uint32_t row = 0, rank = 0; row <= source->length; row++)
        if (test_bit(ends, suffix_in_row(source, row)))
            (*after)[rank++] = suffix_in_row(source, row);
    large_free(source->suffixes);
    source->suffixes = NULL;
    return number_phrases(ends, words, parse, *after);
}

enum status lz77_parse(struct index_source *source, struct parse *parse, uint32_t **after)
{
    size_t words = source->length / 64 + 1;
    uint64_t *ends = large_alloc(words, sizeof *ends);
    parse->sources = sparse_alloc(most_phrases(source->length), sizeof *parse->sources);
    parse->count = 0;
    enum status status =
        ends && parse->sources ? parse_with(source, ends, words, parse, after) : STATUS_NO_MEMORY;
    large_free(ends);
    return status;
}
