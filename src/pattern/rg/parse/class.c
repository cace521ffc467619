#include "pattern/rg/parse/class.h"

#include "base/bytes.h"

enum {
    UNLISTED = NEEDLE_MAX_SPELLINGS + 1,
    MAX_TRIED_RANGE = 128,
};

/* A character, and those that the class takes for it. */
struct variants {
    uint32_t items[MAX_CASE_VARIANTS];
    size_t count;
};

enum status class_combine(struct class *class, enum term_kind kind, size_t first, bool negated)
{
    uint32_t size = (uint32_t)(class->terms.count - first + 1);
    return ARRAY_PUSH(&class->terms, (struct term){.kind = kind, .negated = negated, .size = size});
}

static struct variants variants_of(const struct class *class, uint32_t character)
{
    struct variants variants = {{character, character ^ 0x20}, 1};
    if (class->ignore_case && class->of_bytes)
        variants.count += is_ascii_letter(character);
    else if (class->ignore_case)
        variants.count = unicode_variants(class->unicode, character, variants.items);
    return variants;
}

static bool leaf_has(const struct class *class, const struct term *term,
                     const struct variants *variants)
{
    if (term->kind == TERM_PROPERTY && term->range.first <= PROPERTY_SPACE)
        /* \w, \d and \s have all variants of their members. */
        return (variants->items[0] < 0x80 || !class->of_bytes) &&
               unicode_has(class->unicode, term->range.first, variants->items[0]);
    for (size_t i = 0; i < variants->count; i++) {
        uint32_t variant = variants->items[i];
        if (term->kind == TERM_RANGE ? variant >= term->range.first && variant <= term->range.last
                                     : unicode_has(class->unicode, term->range.first, variant))
            return true;
    }
    return false;
}

/* Recursive: the parser limits nesting. */
static bool term_has(const struct class *class, const struct term *term,
                     const struct variants *variants)
{
    if (term->kind == TERM_RANGE || term->kind == TERM_PROPERTY)
        return leaf_has(class, term, variants) != term->negated;
    size_t children = 0;
    size_t holders = 0;
    bool first_has = false;
    for (size_t back = 1; back < term->size; back += (term - back)->size, children++) {
        first_has = term_has(class, term - back, variants);
        holders += first_has;
    }
    bool has = term->kind == TERM_UNION          ? holders > 0
               : term->kind == TERM_INTERSECTION ? holders > 0 && holders == children
               : term->kind == TERM_DIFFERENCE   ? first_has && holders == 1
                                                 : holders % 2 == 1;
    return has != term->negated;
}

static bool work_out(const struct class *class, uint32_t character)
{
    struct variants variants = variants_of(class, character);
    return term_has(class, &class->terms.items[class->terms.count - 1], &variants);
}

static bool lists(const struct class *class, uint32_t character)
{
    for (size_t i = 0; i < class->member_count; i++)
        if (class->members[i] == character)
            return true;
    return false;
}

static void add_member(struct class *class, uint32_t character)
{
    if (!class_is_listed(class) || lists(class, character))
        return;
    if (class->member_count < NEEDLE_MAX_SPELLINGS)
        class->members[class->member_count] = character;
    class->member_count++;
}

/* Without negation or properties, each member is in one of the ranges, or a variant of such. */
static void list_wide_members(struct class *class, const struct term *term)
{
    if (term->negated || term->kind == TERM_PROPERTY ||
        term->range.last - term->range.first >= MAX_TRIED_RANGE)
        class->member_count = UNLISTED;
    for (uint32_t character = term->range.first;
         term->kind == TERM_RANGE && character <= term->range.last && class_is_listed(class);
         character++) {
        struct variants variants = variants_of(class, character);
        for (size_t i = 0; i < variants.count; i++)
            if (variants.items[i] >= 0x80 &&
                term_has(class, &class->terms.items[class->terms.count - 1], &variants))
                add_member(class, variants.items[i]);
    }
}

void class_settle(struct class *class)
{
    for (uint32_t byte = 0; byte < (class->of_bytes ? 0x100U : 0x80U); byte++)
        if ((class->narrow[byte] = work_out(class, byte)))
            add_member(class, byte < 0x80 ? byte : STRAY_BYTE + byte);
    for (size_t i = 0; i < class->terms.count && !class->of_bytes; i++)
        list_wide_members(class, &class->terms.items[i]);
}

void class_remove(struct class *class, uint8_t byte)
{
    class->narrow[byte] = false;
    for (size_t i = 0; class_is_listed(class) && i < class->member_count; i++)
        if (class->members[i] == byte)
            class->members[i] = class->members[--class->member_count];
}

bool class_has(const struct class *class, uint32_t character)
{
    if (character < 0x80 || class->of_bytes)
        return (character & ~STRAY_BYTE) < 0x100 && class->narrow[character & 0xff];
    if (class_is_listed(class))
        return lists(class, character);
    return character <= LAST_CODE_POINT && work_out(class, character);
}

bool class_has_only(const struct class *class, uint8_t one, uint8_t other)
{
    if (!class->narrow[one] && !class->narrow[other])
        return false;
    /* Nearly every class shows another member at once. */
    for (uint32_t character = 0; character <= LAST_CODE_POINT;
         character = character == 0xd7ff ? 0xe000 : character + 1)
        if (character != one && character != other && class_has(class, character))
            return false;
    return true;
}

bool class_exceeds_ascii(const struct class *class)
{
    if (class->of_bytes)
        return memchr(class->narrow + 0x80, true, 0x80) != NULL;
    for (size_t i = 0; class_is_listed(class) && i < class->member_count; i++)
        if (class->members[i] >= 0x80)
            return true;
    for (size_t i = 0; !class_is_listed(class) && i < class->terms.count; i++) {
        const struct term *term = &class->terms.items[i];
        if (class->ignore_case || term->negated || term->kind == TERM_PROPERTY ||
            term->range.last >= 0x80)
            return true;
    }
    return false;
}

void class_free(struct class *class)
{
    if (class)
        ARRAY_FREE(&class->terms);
    free(class);
}
