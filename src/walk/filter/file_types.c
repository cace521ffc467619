#include "walk/filter/file_types.h"

#include "base/bytes.h"
#include "walk/filter/type_table.h"

/* Part of the table or of an argument. */
struct word {
    const char *text;
    size_t length;
};

/* That a type has a glob. */
struct definition {
    struct word type;
    struct word glob;
    bool is_extension; /* the glob lacks its star and dot */
};

struct choice {
    struct word type;
    enum verdict verdict;
};

struct types {
    const struct filter_options *options;
    struct ARRAY_OF(struct definition) definitions;
    struct ARRAY_OF(struct choice) choices;
    struct byte_array glob; /* as spell leaves it */
};

static struct word word_until(const char *text, const char *stops)
{
    return (struct word){text, strcspn(text, stops)};
}

static const char *end_of(struct word word)
{
    return word.text + word.length;
}

static bool words_equal(struct word left, struct word right)
{
    return left.length == right.length && memcmp(left.text, right.text, left.length) == 0;
}

static int compare_words(struct word left, struct word right)
{
    int order = memcmp(left.text, right.text, MIN(left.length, right.length));
    return order ? order : compare_u64(left.length, right.length);
}

static enum status refuse(const struct types *types, enum filter_fault_kind kind, const char *text)
{
    types->options->on_fault(types->options->context,
                             &(struct filter_fault){.kind = kind, .text = text});
    return STATUS_BAD_PATTERN;
}

static enum status define_words(struct types *types, struct word type, const char *at)
{
    while (*at != ';') {
        bool is_extension = *++at != ':';
        struct word glob = word_until(at + !is_extension, " ;");
        TRY(ARRAY_PUSH(&types->definitions, (struct definition){type, glob, is_extension}));
        at = end_of(glob);
    }
    return STATUS_OK;
}

static enum status define_table(struct types *types)
{
    for (const char *const *part = type_table; *part; part++) {
        for (const char *at = *part; *at;) {
            struct word type = word_until(at, ",=");
            TRY(define_words(types, type, strchr(at, '=')));
            at = (*end_of(type) == ',' ? end_of(type) : strchr(at, ';')) + 1;
        }
    }
    return STATUS_OK;
}

/* Beyond ASCII, any character may be in a name. */
static bool is_type_name(struct word name)
{
    for (size_t i = 0; i < name.length; i++) {
        uint8_t byte = (uint8_t)name.text[i];
        if (byte < 0x80 && (byte < '0' || byte > '9') &&
            ((byte | 0x20) < 'a' || (byte | 0x20) > 'z'))
            return false;
    }
    return name.length > 0 && !words_equal(name, word_until("all", ""));
}

/* Give `type` the globs that `other` has now. STATUS_NOT_FOUND if there are none. */
static enum status include(struct types *types, struct word type, struct word other)
{
    size_t count = types->definitions.count;
    for (size_t i = 0; i < count; i++) {
        struct definition definition = types->definitions.items[i];
        if (words_equal(definition.type, other)) {
            definition.type = type;
            TRY(ARRAY_PUSH(&types->definitions, definition));
        }
    }
    return types->definitions.count > count ? STATUS_OK : STATUS_NOT_FOUND;
}

/* TYPE:GLOB or TYPE:include:TYPE,... STATUS_NOT_FOUND for anything else. */
static enum status define(struct types *types, const char *text)
{
    struct word type = word_until(text, ":");
    if (!is_type_name(type) || !*end_of(type))
        return STATUS_NOT_FOUND;
    struct word second = word_until(end_of(type) + 1, ":");
    if (second.length > 0 && !*end_of(second))
        return ARRAY_PUSH(&types->definitions, (struct definition){type, second, false});
    if (!words_equal(second, word_until("include", "")))
        return STATUS_NOT_FOUND;
    for (struct word other = second; *end_of(other);) {
        other = word_until(end_of(other) + 1, ",");
        TRY(include(types, type, other));
    }
    return STATUS_OK;
}

static void clear(struct types *types, struct word type)
{
    size_t kept = 0;
    for (size_t i = 0; i < types->definitions.count; i++)
        if (!words_equal(types->definitions.items[i].type, type))
            types->definitions.items[kept++] = types->definitions.items[i];
    types->definitions.count = kept;
}

/* By type, and then by the glob as it is spelled. */
static int compare_definitions(const void *left_item, const void *right_item)
{
    const struct definition *left = left_item;
    const struct definition *right = right_item;
    int order = compare_words(left->type, right->type);
    if (order != 0 || left->is_extension == right->is_extension)
        return order ? order : compare_words(left->glob, right->glob);
    struct word whole = left->is_extension ? right->glob : left->glob;
    struct word extension = left->is_extension ? left->glob : right->glob;
    order = compare_words((struct word){whole.text, MIN(whole.length, 2)}, word_until("*.", ""));
    if (order == 0)
        order = compare_words((struct word){whole.text + 2, whole.length - 2}, extension);
    return left->is_extension ? -order : order;
}

static bool starts_type(const struct types *types, size_t i)
{
    const struct definition *definitions = types->definitions.items;
    return i == 0 || !words_equal(definitions[i - 1].type, definitions[i].type);
}

/* "all" stands for the types that there are so far. */
static enum status choose(struct types *types, struct word type, enum verdict verdict)
{
    if (!words_equal(type, word_until("all", "")))
        return ARRAY_PUSH(&types->choices, (struct choice){type, verdict});
    ARRAY_SORT(&types->definitions, compare_definitions);
    for (size_t i = 0; i < types->definitions.count; i++)
        if (starts_type(types, i))
            TRY(ARRAY_PUSH(&types->choices,
                           (struct choice){types->definitions.items[i].type, verdict}));
    return STATUS_OK;
}

static enum status take_argument(struct types *types, struct filter_argument argument)
{
    struct word type = word_until(argument.text, "");
    switch (argument.kind) {
    case FILTER_TYPE: return choose(types, type, VERDICT_KEEP);
    case FILTER_TYPE_NOT: return choose(types, type, VERDICT_SKIP);
    case FILTER_TYPE_CLEAR: clear(types, type); return STATUS_OK;
    case FILTER_TYPE_ADD: {
        enum status status = define(types, argument.text);
        return status == STATUS_NOT_FOUND ? refuse(types, FAULT_BAD_TYPE_DEFINITION, argument.text)
                                          : status;
    }
    default: return STATUS_OK;
    }
}

/* Leave `start` and `word` in types->glob, with a NUL beyond its count. */
static enum status spell(struct types *types, const char *start, struct word word)
{
    types->glob.count = 0;
    TRY(bytes_append(&types->glob, start, strlen(start)));
    TRY(bytes_append(&types->glob, word.text, word.length));
    TRY(ARRAY_PUSH(&types->glob, 0));
    types->glob.count--;
    return STATUS_OK;
}

static enum status add_rules(struct types *types, struct choice choice, struct rule_set *rules)
{
    size_t count = rules->rules.count;
    for (size_t i = 0; i < types->definitions.count; i++) {
        const struct definition *definition = &types->definitions.items[i];
        if (!words_equal(definition->type, choice.type))
            continue;
        TRY(spell(types, definition->is_extension ? "*." : "", definition->glob));
        struct rule_text text = {(char *)types->glob.items, types->glob.count,
                                 .verdict = choice.verdict};
        enum filter_fault_kind fault;
        enum status status = rule_set_add(rules, text, &fault);
        TRY(status == STATUS_BAD_PATTERN ? refuse(types, fault, text.glob) : status);
    }
    if (rules->rules.count > count)
        return STATUS_OK;
    TRY(spell(types, "", choice.type));
    return refuse(types, FAULT_UNKNOWN_TYPE, (char *)types->glob.items);
}

static enum status load(struct types *types, struct rule_set *rules)
{
    TRY(define_table(types));
    for (size_t i = 0; i < types->options->arguments.count; i++)
        TRY(take_argument(types, types->options->arguments.items[i]));
    for (size_t i = 0; i < types->choices.count; i++)
        TRY(add_rules(types, types->choices.items[i], rules));
    return STATUS_OK;
}

static void types_free(struct types *types)
{
    ARRAY_FREE(&types->definitions);
    ARRAY_FREE(&types->choices);
    ARRAY_FREE(&types->glob);
}

enum status file_types_choose(const struct filter_options *options, struct rule_set *rules,
                              bool *selects)
{
    bool are_used = false;
    *selects = false;
    for (size_t i = 0; i < options->arguments.count; i++) {
        enum filter_argument_kind kind = options->arguments.items[i].kind;
        are_used |= kind == FILTER_TYPE || kind == FILTER_TYPE_NOT || kind == FILTER_TYPE_ADD;
        *selects |= kind == FILTER_TYPE;
    }
    struct types types = {.options = options};
    enum status status = are_used ? load(&types, rules) : STATUS_OK;
    types_free(&types);
    return status;
}

static enum status list(struct types *types, struct byte_array *text)
{
    ARRAY_SORT(&types->definitions, compare_definitions);
    for (size_t i = 0; i < types->definitions.count; i++) {
        const struct definition *definition = &types->definitions.items[i];
        if (starts_type(types, i))
            TRY(bytes_append(text, definition->type.text, definition->type.length));
        TRY(bytes_append(text, starts_type(types, i) ? ": " : ", ", 2));
        TRY(spell(types, definition->is_extension ? "*." : "", definition->glob));
        TRY(bytes_append(text, types->glob.items, types->glob.count));
        if (i + 1 == types->definitions.count || starts_type(types, i + 1))
            TRY(ARRAY_PUSH(text, '\n'));
    }
    return STATUS_OK;
}

enum status file_types_list(const struct filter_options *options, struct byte_array *text)
{
    struct types types = {.options = options};
    struct rule_set rules = {0};
    enum status status = load(&types, &rules);
    if (status == STATUS_OK)
        status = list(&types, text);
    rule_set_free(&rules);
    types_free(&types);
    return status;
}
