#include "walk/globs.h"

#include "base/bytes.h"
#include "base/hash.h"
#include "base/text/bytescan.h"

#include <fnmatch.h>
#include <string.h>

enum status globs_add(struct globs *globs, enum glob_kind kind, const char *glob, size_t length)
{
    length = strnlen(glob, length);
    while (kind == GLOB_EXCLUDE_FOLDER && length > 1 && glob[length - 1] == '/')
        length--;
    TRY(ARRAY_PUSH(&globs->rules, (uint8_t)kind));
    TRY(bytes_append(&globs->rules, glob, length));
    return ARRAY_PUSH(&globs->rules, 0);
}

/* A rule without wildcards has its name in a hash table, so that a long list costs no more than a
 * short one. Rules are numbered from 1, in the order given. */
struct rule {
    uint32_t number;
    enum glob_kind kind;
    const char *glob; /* without its backslashes, if it is only a name */
    size_t length;
    size_t tail; /* bytes at its end that stand for themselves */
};

struct glob_index {
    bool files_pass; /* if no rule matches */
    struct ARRAY_OF(struct rule) wildcards;
    size_t mask;
    struct rule *names; /* mask + 1 slots */
    char spellings[];
};

static struct rule *slot_of(const struct glob_index *index, const char *name, size_t length,
                            bool is_folder)
{
    for (size_t slot = (size_t)hash_bytes(name, length);; slot++) {
        struct rule *rule = &index->names[slot & index->mask];
        if (rule->number == 0 || ((rule->kind == GLOB_EXCLUDE_FOLDER) == is_folder &&
                                  rule->length == length && memcmp(rule->glob, name, length) == 0))
            return rule;
    }
}

/* Spell out a glob that matches one name alone. Gives its end, or NULL if it may match others. */
static char *spell_name(const char *glob, char *to)
{
    for (const char *at = glob; *at; *to++ = *at++) {
        if (strchr("*?[", *at))
            return NULL;
        /* In some encodings a backslash's byte can be the end of another character. */
        if (*at == '\\' && (!at[1] || (at > glob && (at[-1] & 0x80))))
            return NULL;
        at += *at == '\\';
    }
    return to;
}

static enum status index_rule(struct glob_index *index, struct rule rule, char **spellings)
{
    char *end = spell_name(rule.glob, *spellings);
    if (!end) {
        while (rule.tail < rule.length && !strchr("*?[]\\", rule.glob[rule.length - rule.tail - 1]))
            rule.tail++;
        return ARRAY_PUSH(&index->wildcards, rule);
    }
    rule.glob = *spellings;
    rule.length = (size_t)(end - *spellings);
    *spellings = end;
    *slot_of(index, rule.glob, rule.length, rule.kind == GLOB_EXCLUDE_FOLDER) = rule;
    return STATUS_OK;
}

enum status globs_seal(struct globs *globs)
{
    const struct byte_array *rules = &globs->rules;
    if (rules->count == 0)
        return STATUS_OK;
    struct glob_index *index = globs->index = calloc(1, sizeof *index + rules->count);
    if (!index)
        return STATUS_NO_MEMORY;
    index->mask = ((size_t)2 << bit_width(count_byte(rules->items, rules->count, 0))) - 1;
    index->names = calloc(index->mask + 1, sizeof *index->names);
    if (!index->names)
        return STATUS_NO_MEMORY;
    index->files_pass = true;
    char *spellings = index->spellings;
    bool has_file_rule = false;
    for (size_t at = 0, number = 1; at + 1 < rules->count; number++) {
        const char *text = (const char *)rules->items + at;
        struct rule rule = {(uint32_t)number, (enum glob_kind)text[0], text + 1, strlen(text + 1),
                            0};
        at += rule.length + 2;
        index->files_pass &= has_file_rule || rule.kind != GLOB_INCLUDE;
        has_file_rule |= rule.kind != GLOB_EXCLUDE_FOLDER;
        TRY(index_rule(index, rule, &spellings));
    }
    return STATUS_OK;
}

void globs_free(struct globs *globs)
{
    if (globs->index) {
        ARRAY_FREE(&globs->index->wildcards);
        free(globs->index->names);
    }
    free(globs->index);
    ARRAY_FREE(&globs->rules);
    globs->index = NULL;
}

/* The last rule that matches all of `name`, if that is later than `latest`; or else `latest`. */
static const struct rule *later_match(const struct glob_index *index, const char *name,
                                      bool is_folder, const struct rule *latest)
{
    size_t length = strlen(name);
    const struct rule *named = slot_of(index, name, length, is_folder);
    latest = named->number > latest->number ? named : latest;
    for (size_t i = index->wildcards.count; i-- > 0;) {
        const struct rule *rule = &index->wildcards.items[i];
        if (rule->number <= latest->number)
            break;
        if ((rule->kind == GLOB_EXCLUDE_FOLDER) == is_folder && rule->tail <= length &&
            memcmp(name + length - rule->tail, rule->glob + rule->length - rule->tail,
                   rule->tail) == 0 &&
            fnmatch(rule->glob, name, 0) == 0)
            return rule;
    }
    return latest;
}

bool globs_allow(const struct globs *globs, const char *name, bool is_folder)
{
    const struct glob_index *index = globs->index;
    if (globs->rules.count == 0)
        return true;
    struct rule otherwise = {.kind = is_folder || index->files_pass ? GLOB_INCLUDE : GLOB_EXCLUDE};
    const struct rule *latest = later_match(index, name, is_folder, &otherwise);
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++)
        if (slash[1] != '/')
            latest = later_match(index, slash + 1, is_folder, latest);
    return latest->kind == GLOB_INCLUDE;
}
