#include "pattern/strings/keys.h"

#include "base/bytes.h"
#include "pattern/table_memory.h"

enum {
    CASE_BIT = 0x20,
    MAX_SPELLED_UNITS = 48, /* of a needle that has classes */
    /* The needles share a budget of keys, within these bounds for each. */
    KEY_BUDGET = 4096,
    MIN_KEYS_EACH = 8,
    MAX_KEYS_EACH = 256,
};

/* Add a key and leave its bytes for the caller to fill in. */
static enum status add_key(struct keys *keys, size_t needle, size_t length, uint8_t **bytes)
{
    /* Halved so that the trie, with two nodes to a key at most, can also count in 32 bits. */
    if (length > UINT32_MAX / 2 - keys->bytes.count)
        return STATUS_NO_MEMORY;
    TRY(ARRAY_RESERVE(&keys->bytes, length));
    struct key key = {(uint32_t)keys->bytes.count, (uint32_t)length, (uint32_t)needle};
    TRY(ARRAY_PUSH(&keys->list, key));
    *bytes = keys->bytes.items + keys->bytes.count;
    keys->bytes.count += length;
    keys->shortest = MIN(keys->shortest, length);
    return STATUS_OK;
}

static enum status add_literal(struct keys *keys, const struct needle *needle, size_t number)
{
    uint8_t *bytes = NULL;
    TRY(add_key(keys, number, needle->length, &bytes));
    for (size_t i = 0; i < needle->length; i++)
        bytes[i] = (uint8_t)(needle->units[i] | keys->fold);
    return STATUS_OK;
}

static bool class_holds(const struct needle_class *class, const struct spelling *spelling)
{
    for (size_t i = 0; i < class->count; i++)
        if (memcmp(&class->spellings[i], spelling, sizeof *spelling) == 0)
            return true;
    return false;
}

/* Whether one spelling is a proper prefix of another. */
static bool is_ambiguous(const struct needle_class *class)
{
    const struct spelling *spellings = class->spellings;
    for (size_t i = 0; i < class->count; i++)
        for (size_t j = 0; j < class->count; j++)
            if (spellings[i].length < spellings[j].length &&
                memcmp(spellings[i].bytes, spellings[j].bytes, spellings[i].length) == 0)
                return true;
    return false;
}

/* The distinct folded spellings of a unit, each cut to `most` bytes. */
static void fold_unit(const struct needle *needle, uint16_t unit, uint8_t most,
                      struct needle_class *folded)
{
    const struct needle_class *class = unit_class(needle, unit);
    folded->count = 0;
    if (!class) {
        folded->spellings[folded->count++] = (struct spelling){1, {(uint8_t)(unit | CASE_BIT)}};
        return;
    }
    for (size_t i = 0; i < class->count; i++) {
        struct spelling spelling = {.length = MIN(class->spellings[i].length, most)};
        for (size_t at = 0; at < spelling.length; at++)
            spelling.bytes[at] = class->spellings[i].bytes[at] | CASE_BIT;
        if (!class_holds(folded, &spelling))
            folded->spellings[folded->count++] = spelling;
    }
}

/* Add the key that `choice` spells, read as a number with one digit for each unit. */
static enum status add_choice(struct keys *keys, size_t number, const struct needle_class *units,
                              size_t unit_count, size_t choice)
{
    uint8_t spelled[MAX_SPELLED_UNITS * sizeof units->spellings->bytes];
    size_t length = 0;
    for (size_t i = 0; i < unit_count; i++) {
        const struct spelling *spelling = &units[i].spellings[0];
        if (units[i].count > 1) {
            spelling += choice % units[i].count;
            choice /= units[i].count;
        }
        memcpy(spelled + length, spelling->bytes, sizeof spelling->bytes);
        length += spelling->length;
    }
    uint8_t *bytes = NULL;
    TRY(add_key(keys, number, length, &bytes));
    memcpy(bytes, spelled, length);
    return STATUS_OK;
}

static enum status add_spellings(struct keys *keys, const struct needle *needle, size_t number,
                                 size_t allowed)
{
    struct needle_class units[MAX_SPELLED_UNITS];
    size_t unit_count = 0;
    size_t choices = 1;
    bool last = false;
    while (!last && unit_count < MIN(needle->length, (size_t)MAX_SPELLED_UNITS)) {
        struct needle_class *unit = &units[unit_count];
        fold_unit(needle, needle->units[unit_count], sizeof unit->spellings->bytes, unit);
        /* Folding can merge lead bytes, and then two keys could claim the same occurrence. */
        last = is_ambiguous(unit);
        if (last)
            fold_unit(needle, needle->units[unit_count], 1, unit);
        if (unit_count > 0 && choices > 1 && unit->count > 1 && choices * unit->count > allowed)
            break;
        choices *= unit->count;
        unit_count++;
    }
    for (size_t choice = 0; choice < choices; choice++)
        TRY(add_choice(keys, number, units, unit_count, choice));
    return STATUS_OK;
}

static size_t count_distinct(const struct byte_array *bytes)
{
    bool seen[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < bytes->count; i++)
        seen[bytes->items[i]] = true;
    size_t count = 0;
    for (size_t byte = 0; byte < COUNT_OF(seen); byte++)
        count += seen[byte];
    return count;
}

enum status keys_build(struct keys *keys, const struct needle *needles, size_t count)
{
    size_t units = 0;
    for (size_t i = 0; i < count; i++) {
        units += needles[i].length;
        if (!keys->fold && needle_has_class(&needles[i]))
            keys->fold = CASE_BIT;
    }
    TRY(ARRAY_RESERVE(&keys->list, count));
    keys->bytes.items = table_alloc(units + KEY_SLACK, 1);
    if (!keys->bytes.items)
        return STATUS_NO_MEMORY;
    keys->bytes.capacity = units + KEY_SLACK;

    keys->shortest = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        if (keys->fold && needle_has_class(&needles[i])) {
            size_t share = MAX(KEY_BUDGET / count, (size_t)MIN_KEYS_EACH);
            TRY(add_spellings(keys, &needles[i], i, MIN(share, (size_t)MAX_KEYS_EACH)));
        } else {
            TRY(add_literal(keys, &needles[i], i));
        }
    }
    keys->alphabet = count_distinct(&keys->bytes);
    static const uint8_t slack[KEY_SLACK];
    return bytes_append(&keys->bytes, slack, sizeof slack);
}

void keys_free(struct keys *keys)
{
    ARRAY_FREE(&keys->list);
    ARRAY_FREE(&keys->bytes);
}
