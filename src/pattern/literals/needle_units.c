#include "pattern/literals/needle_units.h"

#include "base/bytes.h"
#include "base/hash.h"

static int compare_spellings(const void *left, const void *right)
{
    return memcmp(left, right, sizeof(struct spelling));
}

static enum status intern(struct class_table *table, struct needle_class *class, uint16_t *unit)
{
    qsort(class->spellings, class->count, sizeof *class->spellings, compare_spellings);
    uint16_t *recent = &table->recent[hash_bytes(class, sizeof *class) % COUNT_OF(table->recent)];
    if (*recent == 0 ||
        memcmp(&table->classes.items[*recent - NEEDLE_FIRST_CLASS], class, sizeof *class) != 0) {
        if (table->classes.count + NEEDLE_FIRST_CLASS > UINT16_MAX)
            return STATUS_DECLINED;
        TRY(ARRAY_PUSH(&table->classes, *class));
        *recent = (uint16_t)(NEEDLE_FIRST_CLASS + table->classes.count - 1);
    }
    *unit = *recent;
    return STATUS_OK;
}

enum status append_choice(struct units *units, struct class_table *table,
                          const uint32_t *characters, size_t count, bool utf8)
{
    struct needle_class class = {.count = (uint8_t)count};
    for (size_t i = 0; i < count; i++) {
        class.spellings[i] = spell_character(characters[i], utf8);
        if (class.spellings[i].length == 0)
            return STATUS_DECLINED;
    }
    if (count == 1) {
        for (size_t i = 0; i < class.spellings[0].length; i++)
            TRY(ARRAY_PUSH(units, class.spellings[0].bytes[i]));
        return STATUS_OK;
    }
    uint16_t unit;
    TRY(intern(table, &class, &unit));
    return ARRAY_PUSH(units, unit);
}
