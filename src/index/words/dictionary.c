#include "index/words/dictionary.h"

enum {
    FEW_WORDS = 2,   /* not worth telling apart by further classes */
    FIRST_CHECK = 3, /* a shorter prefix nearly always starts some word */
};

void dictionary_save(struct page_writer *out, const struct dictionary *dictionary)
{
    page_write_u64(out, dictionary->groups);
    page_write_u64(out, dictionary->fences);
    page_write_u64(out, dictionary->top_fences);
    page_write_u32(out, dictionary->word_count);
}

struct dictionary dictionary_load(struct record_reader *record)
{
    struct dictionary dictionary = {.in = record->in, .groups = record_u64(record)};
    dictionary.fences = record_u64(record);
    dictionary.top_fences = record_u64(record);
    dictionary.word_count = record_u32(record);
    page_holds(record->in, dictionary.fences, (uint64_t)group_count(&dictionary) + 1, FENCE_SIZE);
    return dictionary;
}

struct key {
    size_t length;
    uint8_t bytes[LONGEST_KEY];
};

/* 0 if either starts the other, so that the key's word may start with the prefix. */
static int compare_key(const uint8_t *key, size_t length, const struct key *prefix)
{
    return memcmp(key, prefix->bytes, MIN(length, prefix->length));
}

/* How many of a group's first `most` keys compare with the prefix as less than `bound`. */
static uint32_t keys_below(const struct dictionary *dictionary, uint32_t group, uint32_t most,
                           const struct key *prefix, int bound)
{
    struct record_reader record = {dictionary->in, group_offset(dictionary, group)};
    uint32_t size = record_varint(&record);
    const uint8_t *at = page_view(record.in, record.offset, size);
    const uint8_t *end = at + (record.in->status == STATUS_OK ? size : 0);
    struct key key = {0};
    uint32_t count = 0;
    for (; count < most && at < end; count++) {
        key.length = MIN(*at, key.length);
        for (at++; at<end && * at> MOST_SHARED && key.length < LONGEST_KEY; at++)
            key.bytes[key.length++] = *at;
        if (compare_key(key.bytes, key.length, prefix) >= bound)
            break;
    }
    return count;
}

static bool starts_below(const struct dictionary *dictionary, uint32_t group,
                         const struct key *prefix, int bound)
{
    uint64_t offset = group % TOP_FENCE_GAP
                          ? dictionary->fences + (uint64_t)group * FENCE_SIZE
                          : dictionary->top_fences + (uint64_t)group / TOP_FENCE_GAP * FENCE_KEY;
    const uint8_t *fence = page_view(dictionary->in, offset, FENCE_KEY);
    size_t length = strnlen((const char *)fence, FENCE_KEY);
    int order = compare_key(fence, length, prefix);
    if (order == 0 && length == FENCE_KEY && prefix->length > FENCE_KEY)
        return keys_below(dictionary, group, 1, prefix, bound) > 0;
    return order < bound;
}

/* The first word whose key compares with the prefix as `bound` or more. The steps are powers of
 * two, so the longer ones meet only top fences. */
static uint32_t seek(const struct dictionary *dictionary, const struct key *prefix, int bound)
{
    uint32_t groups = group_count(dictionary);
    uint32_t group = 0;
    for (uint32_t step = ((uint32_t)1 << bit_width(groups)) / 2; step > 0; step /= 2)
        if (group + step < groups && starts_below(dictionary, group + step, prefix, bound))
            group += step;
    uint32_t first = group * GROUP_WORDS;
    uint32_t most = MIN(dictionary->word_count - first, GROUP_WORDS);
    return first + (most ? keys_below(dictionary, group, most, prefix, bound) : 0);
}

struct search {
    const struct dictionary *dictionary;
    const struct needle *needle;
    struct meter *meter;
    struct row_ranges *words;
};

/* Go through the spellings that start with `prefix`, which spells the units before `at`.
 * Recursive: once for each class. */
static enum status find_spellings(const struct search *search, struct key prefix, size_t at)
{
    const struct needle *needle = search->needle;
    for (; at < needle->length && needle->units[at] < NEEDLE_FIRST_CLASS; at++)
        prefix.bytes[prefix.length++] = (uint8_t)needle->units[at];
    if (at == needle->length || prefix.length >= FIRST_CHECK) {
        struct row_range words = {.begin = seek(search->dictionary, &prefix, 0)};
        words.end = seek(search->dictionary, &prefix, 1);
        TRY(meter_charge(search->meter, 2 * WORDS_SEEK_NS));
        if (words.begin >= words.end)
            return STATUS_OK;
        if (at == needle->length || words.end - words.begin <= FEW_WORDS)
            return ARRAY_PUSH(search->words, words);
    }
    const struct needle_class *class = unit_class(needle, needle->units[at]);
    for (size_t i = 0; i < class->count; i++) {
        struct key longer = prefix;
        memcpy(longer.bytes + longer.length, class->spellings[i].bytes, class->spellings[i].length);
        longer.length += class->spellings[i].length;
        TRY(find_spellings(search, longer, at + 1));
    }
    return STATUS_OK;
}

enum status dictionary_find(const struct dictionary *dictionary, const struct needle *needle,
                            struct meter *meter, struct row_ranges *words)
{
    return find_spellings(&(struct search){dictionary, needle, meter, words}, (struct key){0}, 0);
}
