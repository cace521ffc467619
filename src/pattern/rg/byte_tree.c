#include "pattern/rg/byte_tree.h"

#include "pattern/rg/parse/class.h"

/* Make a leaf a parent, where it stands. */
static void open_up(struct syntax *syntax, uint32_t number, enum node_kind kind)
{
    syntax->nodes.items[number].kind = kind;
    syntax->nodes.items[number].value = 0;
}

static enum status spell_out(struct syntax *syntax, uint32_t number)
{
    struct spelling spelling = spell_character(syntax->nodes.items[number].value, true);
    open_up(syntax, number, NODE_SEQUENCE);
    for (uint32_t i = 0, byte, last = NO_NODE; i < spelling.length; i++) {
        TRY(syntax_add(syntax, NODE_CHARACTER, spelling.bytes[i], &byte));
        syntax_append(syntax, number, &last, byte);
    }
    return STATUS_OK;
}

static enum status widen(struct syntax *syntax, uint32_t number)
{
    uint32_t narrow;
    uint32_t high_byte;
    uint32_t wide;
    TRY(syntax_add(syntax, NODE_SET, syntax->nodes.items[number].value, &narrow));
    TRY(syntax_add(syntax, NODE_SET, (uint32_t)syntax->sets.count - 1, &high_byte));
    TRY(syntax_add(syntax, NODE_REPEAT, 0, &wide));
    syntax->nodes.items[wide] = (struct node){NODE_REPEAT, high_byte, NO_NODE, 0, 2, 4};
    open_up(syntax, number, NODE_CHOICE);
    syntax->nodes.items[number].child = narrow;
    syntax->nodes.items[narrow].next = wide;
    return STATUS_OK;
}

enum status byte_tree_derive(struct byte_tree *tree, const struct syntax *syntax)
{
    struct syntax *copy = &tree->syntax;
    *copy = (struct syntax){.options = syntax->options,
                            .root = syntax->root,
                            .unicode = syntax->unicode,
                            .reads_line_end = syntax->reads_line_end,
                            .doubts_breaks = syntax->doubts_breaks,
                            .doubts_bytes = syntax->doubts_bytes};
    copy->options.utf8 = false;
    tree->high_bytes = (struct char_range){0x80, 0xff};
    for (size_t i = 0; i < syntax->sets.count; i++)
        TRY(ARRAY_PUSH(&copy->sets, syntax->sets.items[i]));
    TRY(ARRAY_PUSH(&copy->sets, (struct charset){.ranges = {&tree->high_bytes, 1, 1}}));
    for (size_t i = 0; i < syntax->nodes.count; i++)
        TRY(ARRAY_PUSH(&copy->nodes, syntax->nodes.items[i]));
    for (uint32_t i = 0; i < syntax->nodes.count; i++) {
        const struct node *node = &syntax->nodes.items[i];
        const struct class *class =
            node->kind == NODE_SET ? syntax->sets.items[node->value].class : NULL;
        if (node->kind == NODE_CHARACTER && node->value >= 0x80)
            TRY(spell_out(copy, i));
        else if (class && !class->of_bytes && class_exceeds_ascii(class))
            TRY(widen(copy, i));
    }
    return STATUS_OK;
}

void byte_tree_free(struct byte_tree *tree)
{
    ARRAY_FREE(&tree->syntax.nodes);
    ARRAY_FREE(&tree->syntax.sets);
}
