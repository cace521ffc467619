/* Each part is built after what follows it. The walks are recursive: the parser limits nesting. */
#include "pattern/rg/steps.h"

#include "pattern/rg/parse/class.h"

struct builder {
    struct steps *steps;
    const struct syntax *syntax;
    struct u32_array children; /* a stack, for taking them from the last */
};

/* Put a step in front of *entry, which becomes that step. */
static enum status prepend(struct builder *builder, enum step_kind kind, uint32_t value,
                           uint32_t *entry)
{
    struct step step = {kind, value, *entry};
    *entry = (uint32_t)builder->steps->list.count;
    return ARRAY_PUSH(&builder->steps->list, step);
}

static struct step fork_for(const struct node *repeat, uint32_t again, uint32_t onward)
{
    bool is_lazy = repeat->value;
    return (struct step){STEP_FORK, is_lazy ? again : onward, is_lazy ? onward : again};
}

/* Whether a subtree may match without reading. Adds to `first_bytes`, unless that is NULL. */
static bool scout(const struct syntax *syntax, uint32_t number, bool *first_bytes)
{
    const struct node *node = &syntax->nodes.items[number];
    if (node->kind == NODE_CHARACTER && first_bytes)
        first_bytes[spell_character(node->value, true).bytes[0]] = true;
    if (node->kind == NODE_SET && first_bytes) {
        const struct class *class = syntax->sets.items[node->value].class;
        bool has_wide = !class->of_bytes && class_exceeds_ascii(class);
        for (size_t byte = 0; byte < 256; byte++)
            first_bytes[byte] |= class->narrow[byte] || (has_wide && byte >= 0xc2);
    }
    bool is_choice = node->kind == NODE_CHOICE;
    bool may_be_empty = node->kind != NODE_CHARACTER && node->kind != NODE_SET && !is_choice;
    for (uint32_t child = node->child; child != NO_NODE && (is_choice || may_be_empty);
         child = syntax->nodes.items[child].next)
        may_be_empty = scout(syntax, child, first_bytes) || (is_choice && may_be_empty);
    return may_be_empty || (node->kind == NODE_REPEAT && node->least == 0);
}

static enum status build(struct builder *builder, uint32_t number, uint32_t *entry);

static enum status build_optional(struct builder *builder, const struct node *repeat,
                                  uint32_t onward, uint32_t *entry)
{
    struct step fork = fork_for(repeat, *entry, onward);
    *entry = (uint32_t)builder->steps->list.count;
    return ARRAY_PUSH(&builder->steps->list, fork);
}

/* One turn or more, or none too if the repeat allows that. */
static enum status build_loop(struct builder *builder, const struct node *repeat, uint32_t *entry)
{
    uint32_t onward = *entry;
    TRY(prepend(builder, STEP_FORK, 0, entry));
    uint32_t loop = *entry;
    TRY(build(builder, repeat->child, entry));
    builder->steps->list.items[loop] = fork_for(repeat, *entry, onward);
    if (repeat->least > 0)
        return STATUS_OK;
    /* An empty first turn has to find the loop's fork unvisited, to leave by it. */
    if (scout(builder->syntax, repeat->child, NULL))
        return build_optional(builder, repeat, onward, entry);
    *entry = loop;
    return STATUS_OK;
}

static enum status build_repeat(struct builder *builder, const struct node *repeat, uint32_t *entry)
{
    uint32_t onward = *entry;
    unsigned required = repeat->least;
    if (repeat->most == REPEAT_UNBOUNDED) {
        TRY(build_loop(builder, repeat, entry));
        required -= required > 0;
    } else {
        for (unsigned i = repeat->least; i < repeat->most; i++) {
            TRY(build(builder, repeat->child, entry));
            TRY(build_optional(builder, repeat, onward, entry));
        }
    }
    for (unsigned i = 0; i < required; i++)
        TRY(build(builder, repeat->child, entry));
    return STATUS_OK;
}

static enum status build_list(struct builder *builder, const struct node *list, uint32_t *entry)
{
    struct u32_array *children = &builder->children;
    size_t first = children->count;
    for (uint32_t child = list->child; child != NO_NODE;
         child = builder->syntax->nodes.items[child].next)
        TRY(ARRAY_PUSH(children, child));
    if (list->kind == NODE_SEQUENCE) {
        while (children->count > first)
            TRY(build(builder, children->items[--children->count], entry));
        return STATUS_OK;
    }
    if (children->count == first)
        return prepend(builder, STEP_FAIL, 0, entry);
    uint32_t onward = *entry;
    TRY(build(builder, children->items[--children->count], entry));
    while (children->count > first) {
        uint32_t later = *entry;
        *entry = onward;
        TRY(build(builder, children->items[--children->count], entry));
        TRY(prepend(builder, STEP_FORK, later, entry));
    }
    return STATUS_OK;
}

static enum status build_character(struct builder *builder, uint32_t character, uint32_t *entry)
{
    struct spelling spelling = spell_character(character, true);
    for (size_t i = spelling.length; i-- > 0;)
        TRY(prepend(builder, STEP_BYTE, spelling.bytes[i], entry));
    return STATUS_OK;
}

static enum status build(struct builder *builder, uint32_t number, uint32_t *entry)
{
    const struct node *node = &builder->syntax->nodes.items[number];
    switch (node->kind) {
    case NODE_CHARACTER: return build_character(builder, node->value, entry);
    case NODE_SET: return prepend(builder, STEP_CLASS, node->value, entry);
    case NODE_ASSERTION: return prepend(builder, STEP_ASSERTION, node->value, entry);
    case NODE_REPEAT: return build_repeat(builder, node, entry);
    case NODE_GROUP:
        TRY(prepend(builder, STEP_MARK, 2 * node->value + 1, entry));
        TRY(build(builder, node->child, entry));
        return prepend(builder, STEP_MARK, 2 * node->value, entry);
    default: return build_list(builder, node, entry);
    }
}

enum status steps_build(struct steps *steps, const struct syntax *syntax)
{
    struct builder builder = {.steps = steps, .syntax = syntax};
    steps->may_be_empty = scout(syntax, syntax->root, steps->first_bytes);
    TRY(prepend(&builder, STEP_ACCEPT, 0, &steps->start));
    enum status status = build(&builder, syntax->root, &steps->start);
    ARRAY_FREE(&builder.children);
    return status;
}

void steps_free(struct steps *steps)
{
    ARRAY_FREE(&steps->list);
}
