#include "pattern/rg/parse/joined_text.h"

#include "pattern/parse/cursor.h"

#define OPENING "(?:"
#define JOINT ")|" OPENING

static bool is_special(uint8_t byte)
{
    return is_among(byte, "#$&()*+-.?[\\]^{|}~");
}

bool has_special_character(const struct pattern_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        for (const uint8_t *at = list->items[i].begin; at < list->items[i].end; at++)
            if (is_special(*at))
                return true;
    return false;
}

enum status join_patterns(const struct pattern_list *list, struct byte_array *text)
{
    for (size_t i = 0; i < list->count; i++) {
        const char *before = i == 0 ? OPENING : JOINT;
        TRY(bytes_append(text, before, strlen(before)));
        for (const uint8_t *at = list->items[i].begin; at < list->items[i].end; at++) {
            if (list->are_fixed && is_special(*at))
                TRY(ARRAY_PUSH(text, '\\'));
            TRY(ARRAY_PUSH(text, *at));
        }
    }
    return list->count > 0 ? ARRAY_PUSH(text, ')') : STATUS_OK;
}

void locate_error(const struct pattern_list *list, struct rg_pattern_error *error)
{
    size_t target = error->offset;
    size_t place = strlen(OPENING);
    for (error->pattern = 0;; error->pattern++, place += strlen(JOINT)) {
        struct span pattern = list->items[error->pattern];
        const uint8_t *at = pattern.begin;
        for (; at < pattern.end && place < target; at++)
            place += list->are_fixed && is_special(*at) ? 2 : 1;
        error->offset = (size_t)(at - pattern.begin);
        if (target <= place + 1 || error->pattern + 1 == list->count)
            return;
    }
}
