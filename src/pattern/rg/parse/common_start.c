#include "pattern/rg/parse/common_start.h"

/* Recursive: the parser limits nesting. */
static bool are_equal(const struct node *nodes, uint32_t one, uint32_t other)
{
    const struct node *left = &nodes[one];
    const struct node *right = &nodes[other];
    if (left->kind != right->kind || left->value != right->value || left->least != right->least ||
        left->most != right->most)
        return false;
    for (one = left->child, other = right->child; one != NO_NODE && other != NO_NODE;
         one = nodes[one].next, other = nodes[other].next)
        if (!are_equal(nodes, one, other))
            return false;
    return one == other;
}

/* How many parts all branches start with, up to the last that can match in several ways. */
static size_t common_length(const struct node *nodes, uint32_t first)
{
    size_t common = SIZE_MAX;
    if (nodes[first].kind != NODE_SEQUENCE)
        return 0;
    for (uint32_t branch = nodes[first].next; branch != NO_NODE && common > 0;
         branch = nodes[branch].next) {
        if (nodes[branch].kind != NODE_SEQUENCE)
            return 0;
        size_t useful = 0;
        uint32_t one = nodes[first].child;
        uint32_t other = nodes[branch].child;
        for (size_t length = 1;
             length <= common && one != NO_NODE && other != NO_NODE && are_equal(nodes, one, other);
             length++, one = nodes[one].next, other = nodes[other].next)
            useful = nodes[one].child != NO_NODE ? length : useful;
        common = useful;
    }
    return common;
}

enum status lift_common_start(struct syntax *syntax, uint32_t *choice)
{
    uint32_t first = syntax->nodes.items[*choice].child;
    size_t length = common_length(syntax->nodes.items, first);
    if (length == 0)
        return STATUS_OK;
    uint32_t rest = *choice;
    TRY(syntax_add(syntax, NODE_SEQUENCE, 0, choice));
    struct node *nodes = syntax->nodes.items;
    nodes[*choice].child = nodes[first].child;
    for (uint32_t branch = first; branch != NO_NODE; branch = nodes[branch].next) {
        uint32_t last = nodes[branch].child;
        for (size_t i = 1; i < length; i++)
            last = nodes[last].next;
        nodes[branch].child = nodes[last].next;
        nodes[last].next = branch == first ? rest : NO_NODE;
    }
    return STATUS_OK;
}
