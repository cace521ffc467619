/* Turning the literals of a recoded pattern back into the locale's encoding, for the index.
 * Throughout, STATUS_DECLINED means that a part has no such literal, and so is not required. */
#include "pattern/literals/literals.h"

#include "base/bytes.h"
#include "pattern/multibyte/to_utf8.h"

struct respeller {
    struct literals *literals;
    struct units run; /* of the current needle */
};

/* Only a class of ASCII is kept: the finder takes others for UTF-8. */
static enum status append_class(struct respeller *respeller, const struct needle_class *class)
{
    uint32_t bytes[NEEDLE_MAX_SPELLINGS];
    size_t count = 0;
    for (const struct spelling *at = class->spellings; at < class->spellings + class->count; at++) {
        uint32_t character =
            first_character((struct span){at->bytes, at->bytes + at->length}, true).value;
        if (character < 0x80)
            bytes[count++] = character;
        else if (character >= FIRST_PRIVATE || spell_in_locale(character).length > 0)
            return STATUS_DECLINED;
    }
    return count ? append_choice(&respeller->run, &respeller->literals->table, bytes, count, false)
                 : STATUS_DECLINED;
}

/* Append the class or character at needle->units[*at], and move past it. */
static enum status append_next(struct respeller *respeller, const struct needle *needle, size_t *at)
{
    const struct needle_class *class = unit_class(needle, needle->units[*at]);
    if (class) {
        ++*at;
        return append_class(respeller, class);
    }
    uint8_t bytes[UTF8_LONGEST] = {0};
    size_t count = 0;
    for (; count < MIN(sizeof bytes, needle->length - *at) &&
           needle->units[*at + count] < NEEDLE_FIRST_CLASS;
         count++)
        bytes[count] = (uint8_t)needle->units[*at + count];
    struct character next = first_character((struct span){bytes, bytes + count}, true);
    *at += next.length;
    struct spelling spelling =
        next.value < FIRST_PRIVATE ? spell_in_locale(next.value) : (struct spelling){0};
    for (size_t i = 0; i < spelling.length; i++)
        TRY(ARRAY_PUSH(&respeller->run, spelling.bytes[i]));
    return spelling.length > 0 ? STATUS_OK : STATUS_DECLINED;
}

/* The longest part of the needle that can be respelled. */
static enum status respell_needle(struct respeller *respeller, const struct needle *needle,
                                  struct needle *respelled)
{
    struct units *run = &respeller->run;
    size_t best_start = 0;
    size_t best_length = 0;
    run->count = 0;
    for (size_t at = 0, start = 0; at < needle->length;) {
        enum status status = append_next(respeller, needle, &at);
        if (status == STATUS_DECLINED)
            start = run->count;
        else
            TRY(status);
        if (run->count - start > best_length) {
            best_start = start;
            best_length = run->count - start;
        }
    }
    if (best_length == 0)
        return STATUS_DECLINED;
    *respelled = (struct needle){.length = best_length};
    respelled->units = literals_copy(respeller->literals, run->items + best_start, best_length,
                                     sizeof *run->items);
    return respelled->units ? STATUS_OK : STATUS_NO_MEMORY;
}

/* Recursive: QUERY_MAX_DEPTH bounds it. */
static enum status respell(struct respeller *respeller, const struct query *query,
                           struct query *respelled)
{
    *respelled = (struct query){.kind = query->kind};
    if (query->kind == QUERY_ANY)
        return STATUS_DECLINED;
    if (query->kind == QUERY_NEEDLE)
        return respell_needle(respeller, &query->needle, &respelled->needle);
    struct query *children =
        literals_allocate(respeller->literals, query->child_count, sizeof *children);
    if (!children)
        return STATUS_NO_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < query->child_count; i++) {
        enum status status = respell(respeller, &query->children[i], &children[count]);
        if (status == STATUS_DECLINED && query->kind == QUERY_AND)
            continue;
        TRY(status);
        count++;
    }
    respelled->children = children;
    respelled->child_count = count;
    if (count == 1)
        *respelled = children[0];
    return count == 0 && query->kind == QUERY_AND ? STATUS_DECLINED : STATUS_OK;
}

enum status literals_respell(struct literals *literals, const struct query *recoded)
{
    struct respeller respeller = {.literals = literals};
    enum status status = respell(&respeller, recoded, &literals->query);
    ARRAY_FREE(&respeller.run);
    if (status == STATUS_DECLINED)
        literals->query = (struct query){.kind = QUERY_ANY};
    else
        TRY(status);
    return literals_finish(literals);
}
