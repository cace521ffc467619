#include "pattern/parse/digit_ranges.h"

#include "base/text/locale.h"

#include <string.h>

static bool needs_second_pass(const struct syntax *syntax, const struct node *node)
{
    bool utf8 = syntax->options.utf8;
    if (node->kind == NODE_ASSERTION)
        return utf8 && node->value != AT_LINE_START && node->value != AT_LINE_END;
    if (node->kind != NODE_SET)
        return node->kind == NODE_BACKREF;
    const struct charset *set = &syntax->sets.items[node->value];
    unsigned wide_classes = set->classes & ~charset_class_named("digit", strlen("digit"));
    return set->collation || (utf8 && wide_classes) || (set->negated && set->bracket.begin);
}

/* A copy in which what needs the second pass rules nothing out. */
static enum status copy_tree(struct syntax *copy, const struct syntax *syntax)
{
    *copy = (struct syntax){.options = syntax->options,
                            .root = syntax->root,
                            .splits_characters = syntax->splits_characters};
    for (size_t i = 0; i < syntax->sets.count; i++)
        TRY(ARRAY_PUSH(&copy->sets, syntax->sets.items[i]));
    for (size_t i = 0; i < syntax->nodes.count; i++) {
        struct node node = syntax->nodes.items[i];
        if (needs_second_pass(syntax, &node))
            node.kind = node.kind == NODE_ASSERTION ? NODE_SEQUENCE : NODE_UNKNOWN;
        TRY(ARRAY_PUSH(&copy->nodes, node));
    }
    return STATUS_OK;
}

static enum status collate_digits(struct syntax *syntax)
{
    for (size_t i = 0; i < syntax->sets.count; i++) {
        struct charset *set = &syntax->sets.items[i];
        if (!set->has_digit_range)
            continue;
        struct pattern_complaint complaint = {0};
        enum status status = collations_add(&syntax->collations, set->bracket, &syntax->options,
                                            &set->collation, &complaint.fault);
        if (status == STATUS_BAD_PATTERN)
            pattern_complain(&syntax->options, complaint);
        TRY(status);
    }
    return STATUS_OK;
}

enum status first_pass_derive(struct first_pass *first, struct syntax *syntax)
{
    bool has_digit_range = false;
    for (size_t i = 0; i < syntax->sets.count; i++)
        has_digit_range |= syntax->sets.items[i].has_digit_range;
    if (!has_digit_range)
        return STATUS_OK;
    first->is_decisive = true;
    for (size_t i = 0; i < syntax->nodes.count && first->is_decisive; i++)
        first->is_decisive = !needs_second_pass(syntax, &syntax->nodes.items[i]);
    first->differs = !(first->is_decisive && syntax->options.lines_only) && locale_load_collation();
    if (!first->differs)
        return STATUS_OK;
    TRY(copy_tree(&first->syntax, syntax));
    return collate_digits(syntax);
}

void first_pass_free(struct first_pass *first)
{
    ARRAY_FREE(&first->syntax.nodes);
    ARRAY_FREE(&first->syntax.sets);
}
