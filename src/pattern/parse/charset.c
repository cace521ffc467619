#include "pattern/parse/charset.h"

#include "base/bytes.h"
#include "pattern/rg/parse/class.h"

#include <ctype.h>
#include <wctype.h>

static const struct {
    const char *name;
    int (*has_byte)(int);
    int (*has_wide)(wint_t);
    bool only_ascii;
} named_classes[] = {
    {"alnum", isalnum, iswalnum, false}, {"alpha", isalpha, iswalpha, false},
    {"blank", isblank, iswblank, false}, {"cntrl", iscntrl, iswcntrl, false},
    {"digit", isdigit, iswdigit, true},  {"graph", isgraph, iswgraph, false},
    {"lower", islower, iswlower, false}, {"print", isprint, iswprint, false},
    {"punct", ispunct, iswpunct, false}, {"space", isspace, iswspace, false},
    {"upper", isupper, iswupper, false}, {"xdigit", isxdigit, iswxdigit, true},
};

unsigned charset_class_named(const char *name, size_t length)
{
    for (unsigned i = 0; i < COUNT_OF(named_classes); i++)
        if (strlen(named_classes[i].name) == length &&
            memcmp(named_classes[i].name, name, length) == 0)
            return 1U << i;
    return 0;
}

static bool is_in_range(const struct charset *set, uint32_t character)
{
    for (size_t i = 0; i < set->ranges.count; i++)
        if (character >= set->ranges.items[i].first && character <= set->ranges.items[i].last)
            return true;
    return false;
}

static bool is_in_class(const struct charset *set, uint32_t character, bool utf8)
{
    for (unsigned rest = set->classes; rest; rest &= rest - 1) {
        int i = __builtin_ctz(rest);
        if (utf8 ? named_classes[i].has_wide(character) : named_classes[i].has_byte((int)character))
            return true;
    }
    return false;
}

bool charset_has(const struct charset *set, uint32_t character, bool utf8)
{
    if (set->class)
        return class_has(set->class, character);
    if (character >= STRAY_BYTE)
        return false;
    if (set->collation)
        return collation_has(set->collation, character);
    bool found = is_in_range(set, character) || is_in_class(set, character, utf8);
    if (!found && set->ignore_case) {
        uint32_t variants[MAX_CASE_VARIANTS];
        for (size_t i = case_variants(character, utf8, variants); !found && i-- > 1;)
            found = is_in_range(set, variants[i]);
    }
    return found != set->negated;
}

static size_t add_member(uint32_t character, uint32_t *members, size_t count, size_t most)
{
    for (size_t i = 0; i < count && i < most; i++)
        if (members[i] == character)
            return count;
    if (count < most)
        members[count] = character;
    return count + 1;
}

size_t charset_list(const struct charset *set, bool utf8, uint32_t *members, size_t most)
{
    if (set->class) {
        if (!class_is_listed(set->class) || set->class->member_count > most)
            return most + 1;
        memcpy(members, set->class->members, set->class->member_count * sizeof *members);
        return set->class->member_count;
    }
    bool is_unlisted = set->negated || set->collation;
    bool open_ended = is_unlisted;
    for (unsigned rest = set->classes; rest; rest &= rest - 1)
        open_ended |= !named_classes[__builtin_ctz(rest)].only_ascii;
    if (open_ended && utf8)
        return most + 1;
    size_t count = 0;
    for (uint32_t byte = 0; (is_unlisted || set->classes) && byte < 256 && count <= most; byte++)
        if (charset_has(set, byte, utf8))
            count = add_member(byte, members, count, most);
    for (size_t i = 0; i < set->ranges.count && !is_unlisted; i++) {
        struct char_range range = set->ranges.items[i];
        for (uint32_t character = range.first; character <= range.last && count <= most;
             character++) {
            uint32_t variants[MAX_CASE_VARIANTS] = {character};
            size_t variant_count = set->ignore_case ? case_variants(character, utf8, variants) : 1;
            for (size_t n = 0; n < variant_count; n++)
                count = add_member(variants[n], members, count, most);
        }
    }
    return count;
}
