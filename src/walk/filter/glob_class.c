#include "walk/filter/glob_class.h"

#include "base/bytes.h"

static void add_range(struct byte_class *class, char low, char high)
{
    for (unsigned byte = (uint8_t)low; byte <= (uint8_t)high; byte++)
        class->bits[byte / 8] |= (uint8_t)(1u << byte % 8);
}

static size_t character_length(const char *at, const char *end)
{
    size_t length = 1;
    while (at + length < end && (at[length] & 0xC0) == 0x80)
        length++;
    return length;
}

static void add_bytes(struct byte_class *class, const char *at, const char *end)
{
    for (size_t i = character_length(at, end); i-- > 0;)
        add_range(class, at[i], at[i]);
}

/* ripgrep reads characters but matches one byte: any of those of a range's ends, or one that lies
 * between the last of the first and the first of the second. A range may be given a new end, as in
 * a-c-e. */
static const char *parse_ripgreps(const char *at, const char *end, struct byte_class *class,
                                  enum filter_fault_kind *fault)
{
    for (const char *first = at; at < end && (at == first || *at != ']');) {
        const char *low = at;
        const char *high = at;
        size_t low_length = character_length(low, end);
        for (at += low_length; end - at >= 2 && at[0] == '-' && at[1] != ']';) {
            high = at + 1;
            size_t high_length = character_length(high, end);
            at = high + high_length;
            if (memcmp(low, high, MIN(low_length, high_length)) > 0) {
                *fault = FAULT_BACKWARD_RANGE;
                return end;
            }
        }
        add_bytes(class, low, end);
        add_bytes(class, high, end);
        if (memcmp(low, high, MIN(low_length, (size_t)(end - high))) != 0)
            add_range(class, low[low_length - 1], *high);
    }
    return at;
}

/* Add a class such as [:alpha:], if one is at *at, and pass it. */
static bool add_named(struct byte_class *class, const char **at, const char *end)
{
    static const struct {
        char name[11];
        char ranges[9]; /* the two ends of each */
    } named[] = {
        {"[:alnum:]", "09AZaz"},   {"[:alpha:]", "AZaz"},
        {"[:blank:]", "  \t\t"},   {"[:cntrl:]", "\1\37\177\177"},
        {"[:digit:]", "09"},       {"[:graph:]", "!~"},
        {"[:lower:]", "az"},       {"[:print:]", " ~"},
        {"[:punct:]", "!/:@[`{~"}, {"[:space:]", "  \t\n\r\r"},
        {"[:upper:]", "AZ"},       {"[:xdigit:]", "09AFaf"},
    };
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        size_t length = strlen(named[i].name);
        if (length > (size_t)(end - *at) || memcmp(*at, named[i].name, length) != 0)
            continue;
        for (const char *range = named[i].ranges; *range; range += 2)
            add_range(class, range[0], range[1]);
        *at += length;
        return true;
    }
    return false;
}

static char take_escaped(const char **at, const char *end)
{
    *at += **at == '\\' && end - *at >= 2;
    return *(*at)++;
}

static const char *parse_gits(const char *at, const char *end, struct byte_class *class)
{
    for (const char *first = at; at < end && (at == first || *at != ']');) {
        if (add_named(class, &at, end))
            continue;
        char low = take_escaped(&at, end);
        add_range(class, low, low);
        if (end - at >= 2 && at[0] == '-' && at[1] != ']') {
            at++;
            add_range(class, low, take_escaped(&at, end));
        }
    }
    return at;
}

const char *class_parse(const char *at, const char *end, unsigned flags, struct byte_class *class,
                        enum filter_fault_kind *fault)
{
    *class = (struct byte_class){0};
    *fault = FAULT_OPEN_CLASS;
    bool is_negated = at < end && (*at == '!' || *at == '^');
    at += is_negated;
    at = flags & WILD_GIT ? parse_gits(at, end, class) : parse_ripgreps(at, end, class, fault);
    if (at == end)
        return NULL;
    for (unsigned byte = 'A'; byte <= 'z' && (flags & WILD_ANY_CASE); byte++) {
        char other = (char)other_case((uint8_t)byte);
        if (class_has(class, (uint8_t)byte))
            add_range(class, other, other);
    }
    for (size_t i = 0; i < sizeof class->bits && is_negated; i++)
        class->bits[i] ^= UINT8_MAX;
    if (flags & WILD_GIT)
        class->bits['/' / 8] &= (uint8_t) ~(1u << '/' % 8);
    return at + 1;
}
