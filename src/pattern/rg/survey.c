/* The walks are recursive: the parser limits nesting. */
#include "pattern/rg/survey.h"

#include "base/bytes.h"
#include "pattern/rg/parse/class.h"

static void note_assertion(struct survey *survey, uint32_t assertion)
{
    survey->assertions++;
    survey->has_anchor |= !is_about_words(assertion);
    survey->has_text_anchor |= assertion == AT_TEXT_START || assertion == AT_TEXT_END;
    survey->has_crlf_anchor |= assertion == AT_CRLF_LINE_START || assertion == AT_CRLF_LINE_END;
    if (assertion & OF_ASCII_WORDS)
        survey->has_ascii_word_assertion = true;
    else if (is_about_words(assertion))
        survey->has_unicode_word_assertion = true;
}

/* Gives the size of the subtree. */
static size_t visit(const struct syntax *syntax, uint32_t number, struct survey *survey)
{
    const struct node *node = &syntax->nodes.items[number];
    if (node->kind == NODE_ASSERTION) {
        note_assertion(survey, node->value);
    } else if (node->kind == NODE_CHARACTER) {
        survey->has_high_byte |= node->value >= STRAY_BYTE;
        survey->reads_line_end |= node->value == syntax->options.line_end;
    } else if (node->kind == NODE_SET) {
        const struct class *class = syntax->sets.items[node->value].class;
        bool *has_more = class->of_bytes ? &survey->has_high_byte : &survey->has_wide_class;
        *has_more = *has_more || class_exceeds_ascii(class);
        survey->reads_line_end |= class->narrow[syntax->options.line_end];
    }
    uint64_t size = 0;
    for (uint32_t child = node->child; child != NO_NODE; child = syntax->nodes.items[child].next)
        size += visit(syntax, child, survey);
    if (node->kind == NODE_REPEAT) {
        survey->has_lazy_repeat |= node->value != 0;
        size *= node->most == REPEAT_UNBOUNDED ? MAX(node->least, 1U) : node->most;
    }
    return (size_t)MIN(size, MAX_EXPANDED_SIZE) + 1;
}

struct survey survey_tree(const struct syntax *syntax)
{
    struct survey survey = {0};
    survey.size = visit(syntax, syntax->root, &survey);
    return survey;
}

static bool demands(const struct syntax *syntax, uint32_t number, uint8_t one, uint8_t other)
{
    const struct node *nodes = syntax->nodes.items;
    const struct node *node = &nodes[number];
    if (node->kind == NODE_CHARACTER)
        return node->value == one || node->value == other;
    if (node->kind == NODE_SET)
        return class_has_only(syntax->sets.items[node->value].class, one, other);
    bool any = false;
    bool all = true;
    /* A choice of single characters counts as a class. */
    bool is_class = node->kind == NODE_CHOICE;
    for (uint32_t child = node->child; child != NO_NODE; child = nodes[child].next) {
        bool does = demands(syntax, child, one, other);
        any |= does;
        all &= does;
        is_class &= nodes[child].kind == NODE_CHARACTER;
    }
    return any && (all || !is_class);
}

bool tree_demands(const struct syntax *syntax, uint8_t one, uint8_t other)
{
    return demands(syntax, syntax->root, one, other);
}

void tree_remove(struct syntax *syntax, uint8_t byte)
{
    for (size_t i = 0; i < syntax->sets.count; i++)
        class_remove(syntax->sets.items[i].class, byte);
    for (size_t i = 0; i < syntax->nodes.count; i++) {
        struct node *node = &syntax->nodes.items[i];
        if (node->kind == NODE_CHARACTER && node->value == byte)
            *node = (struct node){NODE_CHOICE, NO_NODE, node->next, 0, 0, 0};
    }
}
