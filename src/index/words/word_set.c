#include "index/words/word_set.h"

#include "base/memory.h"
#include "base/pages.h"

static enum status resize_slots(struct word_set *set, size_t count)
{
    struct word_slot *slots = large_alloc(count, sizeof *slots);
    if (!slots)
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < set->slot_count; i++) {
        struct word_slot moved = set->slots[i];
        if (moved.word == 0)
            continue;
        size_t slot = home_slot(moved.hash, count);
        while (slots[slot].word != 0)
            slot = slot_after(slot, count);
        slots[slot] = moved;
    }
    large_free(set->slots);
    set->slots = slots;
    set->slot_count = count;
    return STATUS_OK;
}

enum status word_set_init(struct word_set *set, uint64_t seed, size_t slot_count)
{
    *set = (struct word_set){.seed = seed};
    TRY(resize_slots(set, slot_count));
    TRY(word_set_reserve(set, 1, 0));
    set->vocabulary.items[set->vocabulary.count++] = WORD_SEPARATOR;
    set->starts.items[set->starts.count++] = 1;
    return STATUS_OK;
}

enum status word_set_reserve(struct word_set *set, size_t words, size_t bytes)
{
    size_t slot_count = slots_for(set->starts.count + words, set->slot_count);
    if (slot_count != set->slot_count)
        TRY(resize_slots(set, slot_count));
    TRY(LARGE_RESERVE(&set->starts, words));
    return LARGE_RESERVE(&set->vocabulary, bytes + words + PAGE_SLACK);
}

/* The first slot from `slot` on that is empty or has the hash. */
static size_t probe(const struct word_set *set, uint32_t hash, size_t slot)
{
    while (set->slots[slot].word != 0 && set->slots[slot].hash != hash)
        slot = slot_after(slot, set->slot_count);
    return slot;
}

static uint32_t add_word(struct word_set *set, const uint8_t *bytes, size_t length, uint32_t hash)
{
    size_t slot = probe(set, hash, home_slot(hash, set->slot_count));
    for (; set->slots[slot].word != 0; slot = probe(set, hash, slot_after(slot, set->slot_count))) {
        uint32_t word = set->slots[slot].word - 1;
        const uint32_t *start = &set->starts.items[word];
        if (start[1] - start[0] == length + 1 &&
            memcmp(set->vocabulary.items + start[0], bytes, length) == 0)
            return word;
    }
    memcpy(set->vocabulary.items + set->vocabulary.count, bytes, length);
    set->vocabulary.count += length;
    set->vocabulary.items[set->vocabulary.count++] = WORD_SEPARATOR;
    set->slots[slot] = (struct word_slot){hash, (uint32_t)set->starts.count};
    set->starts.items[set->starts.count++] = (uint32_t)set->vocabulary.count;
    return word_set_count(set) - 1;
}

/* Where the start of the word in the hash's own slot is, or else that of word 0. */
static const uint32_t *likely_start(const struct word_set *set, uint32_t hash)
{
    struct word_slot slot = set->slots[home_slot(hash, set->slot_count)];
    return &set->starts.items[(slot.word - 1) * (slot.word != 0)];
}

void word_set_add(struct word_set *set, struct word_request *requests, size_t count)
{
    struct word_request *end = requests + count;
    /* Until the last loop, `word` holds the hash. */
    for (struct word_request *at = requests; at < end; at++) {
        at->word = set->seed ? (uint32_t)hash_seeded(at->bytes, at->length, set->seed) : 0;
        __builtin_prefetch(&set->slots[home_slot(at->word, set->slot_count)]);
    }
    for (const struct word_request *at = requests; at < end; at++)
        __builtin_prefetch(likely_start(set, at->word));
    for (const struct word_request *at = requests; at < end; at++)
        __builtin_prefetch(set->vocabulary.items + *likely_start(set, at->word));
    for (struct word_request *at = requests; at < end; at++)
        at->word = add_word(set, at->bytes, at->length, at->word);
}

void word_set_seal(struct word_set *set)
{
    large_free(set->slots);
    set->slots = NULL;
}

void word_set_free(struct word_set *set)
{
    word_set_seal(set);
    large_free(set->vocabulary.items);
    large_free(set->starts.items);
    *set = (struct word_set){0};
}
