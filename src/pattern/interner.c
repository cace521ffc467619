#include "pattern/interner.h"

#include "base/bytes.h"

enum {
    FEWEST_SLOTS = 32
};

static uint32_t hash_key(struct word_string key)
{
    uint64_t hash = key.length;
    for (size_t i = 0; i < key.length; i++) {
        hash = (hash ^ key.words[i]) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 32;
    }
    return (uint32_t)(hash * 0x9e3779b97f4a7c15 >> 32);
}

/* The slot that has the key, or else the free one where it belongs. */
static uint32_t *find_slot(const struct interner *interner, struct word_string key, uint32_t hash)
{
    for (size_t at = hash;; at++) {
        uint32_t *slot = &interner->slots[at & (interner->slot_count - 1)];
        if (*slot == 0)
            return slot;
        const struct interned *held = &interner->keys.items[*slot - 1];
        if (held->hash == hash && held->length == key.length &&
            memcmp(interner->words.items + held->begin, key.words,
                   key.length * sizeof *key.words) == 0)
            return slot;
    }
}

static enum status grow_slots(struct interner *interner)
{
    size_t count = MAX(2 * interner->slot_count, (size_t)FEWEST_SLOTS);
    uint32_t *slots = calloc(count, sizeof *slots);
    if (!slots)
        return STATUS_NO_MEMORY;
    for (uint32_t number = 0; number < interner->keys.count; number++) {
        size_t at = interner->keys.items[number].hash;
        while (slots[at & (count - 1)])
            at++;
        slots[at & (count - 1)] = number + 1;
    }
    free(interner->slots);
    interner->slots = slots;
    interner->slot_count = count;
    return STATUS_OK;
}

uint32_t interner_find(const struct interner *interner, struct word_string key)
{
    return interner->slots ? *find_slot(interner, key, hash_key(key)) - 1 : NOT_INTERNED;
}

enum status interner_add(struct interner *interner, struct word_string key, uint32_t *number)
{
    if (2 * interner->keys.count >= interner->slot_count)
        TRY(grow_slots(interner));
    uint32_t hash = hash_key(key);
    uint32_t *slot = find_slot(interner, key, hash);
    if (*slot == 0) {
        size_t begin = interner->words.count;
        if (key.length >= UINT32_MAX - begin)
            return STATUS_NO_MEMORY;
        TRY(ARRAY_RESERVE(&interner->words, key.length));
        TRY(ARRAY_PUSH(&interner->keys,
                       (struct interned){(uint32_t)begin, (uint32_t)key.length, hash}));
        memcpy(interner->words.items + begin, key.words, key.length * sizeof *key.words);
        interner->words.count += key.length;
        *slot = (uint32_t)interner->keys.count;
    }
    *number = *slot - 1;
    return STATUS_OK;
}

enum status interner_add_bytes(struct interner *interner, const uint8_t *bytes, size_t length,
                               uint32_t *number)
{
    size_t count = divide_up(length, sizeof(uint64_t));
    uint64_t *words = calloc(count, sizeof *words);
    if (!words)
        return STATUS_NO_MEMORY;
    memcpy(words, bytes, length);
    enum status status = interner_add(interner, (struct word_string){words, count}, number);
    free(words);
    return status;
}

size_t interner_bytes(const struct interner *interner)
{
    return interner->words.count * sizeof(uint64_t) +
           interner->keys.count * (sizeof(struct interned) + 2 * sizeof *interner->slots);
}

void interner_clear(struct interner *interner)
{
    interner->words.count = interner->keys.count = 0;
    if (interner->slots)
        memset(interner->slots, 0, interner->slot_count * sizeof *interner->slots);
}

void interner_free(struct interner *interner)
{
    ARRAY_FREE(&interner->words);
    ARRAY_FREE(&interner->keys);
    free(interner->slots);
    *interner = (struct interner){0};
}
