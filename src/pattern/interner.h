/* Numbering distinct keys, which are strings of words, from 0 in the order that they are met. */
#ifndef IDXGREP_PATTERN_INTERNER_H
#define IDXGREP_PATTERN_INTERNER_H

#include "base/array.h"

#define NOT_INTERNED UINT32_MAX

/* Never empty. */
struct word_string {
    const uint64_t *words;
    size_t length;
};

struct interned {
    uint32_t begin; /* in `words` */
    uint32_t length;
    uint32_t hash;
};

/* A zeroed one is empty. */
struct interner {
    struct ARRAY_OF(uint64_t) words;
    struct ARRAY_OF(struct interned) keys;
    uint32_t *slots;   /* a key's number plus one, or 0 */
    size_t slot_count; /* 0 or a power of two */
};

/* The key's number, or NOT_INTERNED. */
uint32_t interner_find(const struct interner *interner, struct word_string key);

/* The key's number, which is the next one free if the key is new. The key is copied. */
enum status interner_add(struct interner *interner, struct word_string key, uint32_t *number);

/* As interner_add, for one or more bytes, of which the last is not NUL. */
enum status interner_add_bytes(struct interner *interner, const uint8_t *bytes, size_t length,
                               uint32_t *number);

/* Valid until the next change. */
static inline struct word_string interner_key(const struct interner *interner, size_t number)
{
    const struct interned *key = &interner->keys.items[number];
    return (struct word_string){interner->words.items + key->begin, key->length};
}

/* The memory that the keys take up, spare room apart. */
size_t interner_bytes(const struct interner *interner);

/* Forget the keys, but keep the memory. */
void interner_clear(struct interner *interner);

void interner_free(struct interner *interner);

#endif
