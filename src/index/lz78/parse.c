#include "index/lz78/parse.h"

#include "base/array.h"
#include "base/bytes.h"
#include "base/memory.h"
#include "index/phrases.h"

enum {
    DIGITS = 257, /* the start of a phrase, and then the bytes */
    FEW_PHRASES = 32,
};

/* The phrases so far, by the hash of their bytes. Hashing the parent's number would do, but then
 * each cache miss would have to wait for the one before. */
struct dictionary {
    uint32_t *slots; /* 0 if free */
    uint32_t capacity;
    uint8_t *labels; /* the last byte of each phrase */
};

static void cut_phrases(struct lz78_parse *parse, uint32_t length, struct dictionary dictionary)
{
    uint32_t phrase = 0;
    uint64_t hash = 0;
    for (uint32_t at = 0; at < length; at++) {
        uint8_t byte = parse->text[at];
        hash = ((hash ^ hash >> 29) + byte + 1) * 0x9e3779b97f4a7c15;
        uint32_t slot = (uint32_t)((hash >> 32) * dictionary.capacity >> 32);
        uint32_t child = dictionary.slots[slot];
        while (child && (parse->parents[child] != phrase || dictionary.labels[child] != byte)) {
            slot = slot + 1 < dictionary.capacity ? slot + 1 : 0;
            child = dictionary.slots[slot];
        }
        if (!child) {
            dictionary.slots[slot] = ++parse->count;
            dictionary.labels[parse->count] = byte;
            parse->parents[parse->count] = phrase;
            parse->ends[parse->count] = at + 1;
            hash = 0;
        }
        phrase = child;
    }
}

enum status lz78_parse(const uint8_t *text, uint32_t length, struct lz78_parse *parse)
{
    uint32_t room = most_phrases(length) + 1;
    *parse = (struct lz78_parse){.text = text,
                                 .ends = large_alloc(room, sizeof *parse->ends),
                                 .parents = large_alloc(room, sizeof *parse->parents)};
    struct dictionary dictionary = {.capacity = room + room / 2, .labels = large_alloc(room, 1)};
    dictionary.slots = large_alloc(dictionary.capacity, sizeof *dictionary.slots);
    bool has_memory = parse->ends && parse->parents && dictionary.slots && dictionary.labels;
    if (has_memory)
        cut_phrases(parse, length, dictionary);
    large_free(dictionary.slots);
    large_free(dictionary.labels);
    return has_memory ? STATUS_OK : STATUS_NO_MEMORY;
}

/* Places [begin, end) of the order, whose phrases share their last `depth` bytes. */
struct group {
    uint32_t begin;
    uint32_t end;
    uint32_t depth;
};

/* A radix sort in place, from the last byte. It looks at each byte of the text about once. */
struct sorter {
    const struct lz78_parse *parse;
    uint32_t *order;
    uint16_t *digits; /* beside the order, to spare a second visit to the text */
    struct ARRAY_OF(struct group) pending;
};

static uint16_t digit_of(const struct lz78_parse *parse, uint32_t phrase, uint32_t depth)
{
    uint32_t end = parse->ends[phrase] - depth;
    return end > parse->ends[phrase - 1] ? (uint16_t)(parse->text[end - 1] + 1) : 0;
}

/* Compares backwards from `depth`. No two phrases are equal, so the loop needs no bound. */
static bool precedes(const struct lz78_parse *parse, uint32_t left, uint32_t right, uint32_t depth)
{
    while (digit_of(parse, left, depth) == digit_of(parse, right, depth))
        depth++;
    return digit_of(parse, left, depth) < digit_of(parse, right, depth);
}

static void sort_few(const struct sorter *sorter, struct group group)
{
    uint32_t *order = sorter->order;
    for (uint32_t next = group.begin + 1; next < group.end; next++) {
        uint32_t phrase = order[next];
        uint32_t at = next;
        for (; at > group.begin && precedes(sorter->parse, phrase, order[at - 1], group.depth);
             at--)
            order[at] = order[at - 1];
        order[at] = phrase;
    }
}

static enum status split_group(struct sorter *sorter, struct group group)
{
    uint32_t *order = sorter->order;
    uint16_t *digits = sorter->digits;
    uint32_t sizes[DIGITS] = {0};
    for (uint32_t at = group.begin; at < group.end; at++)
        digits[at] = digit_of(sorter->parse, order[at], group.depth);
    for (uint32_t at = group.begin; at < group.end; at++)
        sizes[digits[at]]++;
    uint32_t next[DIGITS];
    for (uint32_t digit = 0, at = group.begin; digit < DIGITS; at += sizes[digit++])
        next[digit] = at;

    struct group part = {.end = group.begin, .depth = group.depth + 1};
    for (uint32_t digit = 0; digit < DIGITS; digit++) {
        part.begin = part.end;
        part.end += sizes[digit];
        while (next[digit] < part.end) {
            uint32_t from = next[digit];
            uint32_t to = next[digits[from]]++;
            uint32_t phrase = order[from];
            order[from] = order[to];
            digits[from] = digits[to];
            order[to] = phrase;
        }
        if (sizes[digit] > FEW_PHRASES)
            TRY(ARRAY_PUSH(&sorter->pending, part));
        else
            sort_few(sorter, part);
    }
    return STATUS_OK;
}

enum status lz78_sort_reversed(const struct lz78_parse *parse, uint32_t *order)
{
    uint32_t rows = parse->count + 1;
    for (uint32_t phrase = 0; phrase < rows; phrase++)
        order[phrase] = phrase;
    struct sorter sorter = {parse, order, large_alloc(rows, sizeof *sorter.digits), {0}};
    enum status status =
        sorter.digits ? split_group(&sorter, (struct group){1, rows, 0}) : STATUS_NO_MEMORY;
    while (status == STATUS_OK && sorter.pending.count > 0)
        status = split_group(&sorter, sorter.pending.items[--sorter.pending.count]);
    ARRAY_FREE(&sorter.pending);
    large_free(sorter.digits);
    return status;
}
