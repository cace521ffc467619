#include "pattern/parse/syntax.h"

#include "pattern/rg/parse/class.h"

#include <string.h>

bool word_assertion_holds(enum assertion assertion, bool word_left, bool word_right)
{
    switch (assertion) {
    case AT_WORD_START: return !word_left && word_right;
    case AT_WORD_END: return word_left && !word_right;
    case AT_WORD_EDGE: return word_left != word_right;
    case NOT_AT_WORD_EDGE: return word_left == word_right;
    case NOT_AFTER_WORD: return !word_left;
    case NOT_BEFORE_WORD: return !word_right;
    default: return false;
    }
}

enum status syntax_add(struct syntax *syntax, enum node_kind kind, uint32_t value, uint32_t *node)
{
    *node = (uint32_t)syntax->nodes.count;
    return ARRAY_PUSH(&syntax->nodes, (struct node){kind, NO_NODE, NO_NODE, value, 0, 0});
}

enum status syntax_add_set(struct syntax *syntax, struct charset set, uint32_t *node)
{
    if (ARRAY_PUSH(&syntax->sets, set) == STATUS_OK)
        return syntax_add(syntax, NODE_SET, (uint32_t)syntax->sets.count - 1, node);
    ARRAY_FREE(&set.ranges);
    return STATUS_NO_MEMORY;
}

void syntax_append(struct syntax *syntax, uint32_t parent, uint32_t *last, uint32_t child)
{
    if (*last == NO_NODE)
        syntax->nodes.items[parent].child = child;
    else
        syntax->nodes.items[*last].next = child;
    *last = child;
}

enum status syntax_enclose(struct syntax *syntax, enum node_kind kind, uint32_t before,
                           uint32_t after, uint32_t *node)
{
    uint32_t parts[3] = {NO_NODE, *node, NO_NODE};
    TRY(syntax_add(syntax, kind, before, &parts[0]));
    TRY(syntax_add(syntax, kind, after, &parts[2]));
    TRY(syntax_add(syntax, NODE_SEQUENCE, 0, node));
    for (uint32_t i = 0, last = NO_NODE; i < 3; i++)
        syntax_append(syntax, *node, &last, parts[i]);
    return STATUS_OK;
}

enum status syntax_name_group(struct syntax *syntax, struct span name, uint32_t number)
{
    size_t length = (size_t)(name.end - name.begin);
    TRY(ARRAY_RESERVE(&syntax->names, 1));
    uint8_t *text = malloc(length);
    if (!text)
        return STATUS_NO_MEMORY;
    memcpy(text, name.begin, length);
    syntax->names.items[syntax->names.count++] = (struct group_name){text, length, number};
    return STATUS_OK;
}

size_t syntax_group_named(const struct syntax *syntax, struct span name)
{
    for (size_t i = syntax->names.count; i-- > 0;) {
        const struct group_name *known = &syntax->names.items[i];
        if (known->length == (size_t)(name.end - name.begin) &&
            memcmp(known->text, name.begin, known->length) == 0)
            return known->number;
    }
    return SIZE_MAX;
}

void syntax_free(struct syntax *syntax)
{
    for (size_t i = 0; i < syntax->sets.count; i++) {
        ARRAY_FREE(&syntax->sets.items[i].ranges);
        class_free(syntax->sets.items[i].class);
    }
    for (size_t i = 0; i < syntax->names.count; i++)
        free(syntax->names.items[i].text);
    ARRAY_FREE(&syntax->sets);
    ARRAY_FREE(&syntax->nodes);
    ARRAY_FREE(&syntax->names);
    collations_free(&syntax->collations);
    unicode_free(syntax->unicode);
}
