#include "pattern/dfa/bit_rules.h"

#include "base/bytes.h"

enum {
    MAX_NODES = 4 * 64 * MAX_POSITION_WORDS,
    JUMP_ROWS = 256,
    MAX_JUMP_WORDS = 4096, /* in a row of every table together: 8 MiB in all */
};

struct rule_builder {
    struct bit_rules *rules;
    const struct nfa *nfa;
    uint32_t context;
    size_t jump_words;
    uint32_t *positions; /* by node */
    uint32_t *visits;    /* for each node, the last search that saw it */
    uint32_t search_number;
    uint32_t *stack;
};

/* Add the positions that node `number` leads to without reading. Says if a match ends there. */
static bool reach(struct rule_builder *builder, uint32_t number, uint64_t *set)
{
    bool accepts = false;
    builder->search_number++;
    for (size_t waiting = 0;;) {
        if (number == NO_NODE || builder->visits[number] == builder->search_number) {
            if (waiting == 0)
                return accepts;
            number = builder->stack[--waiting];
            continue;
        }
        builder->visits[number] = builder->search_number;
        const struct nfa_node *node = &builder->nfa->nodes.items[number];
        if (node->kind <= NFA_ANY)
            add_position(set, builder->positions[number]);
        else if (node->kind == NFA_ACCEPT)
            accepts = true;
        else if (node->kind == NFA_FORK || node->value & builder->context)
            builder->stack[waiting++] = node->next;
        number = node->bypass;
    }
}

static bool take_position(uint64_t *set, size_t position)
{
    bool had = has_position(set, position);
    set[position / 64] &= ~((uint64_t)1 << position % 64);
    return had;
}

/* Enter what masks can say of a position, and leave the rest of where it leads in `jumps`. */
static void enter_position(struct rule_builder *builder, struct bit_rule *rule, size_t position,
                           uint64_t *jumps)
{
    const struct u32_array *nodes = &builder->rules->nodes;
    size_t above = position + 1;
    if (reach(builder, builder->nfa->nodes.items[nodes->items[position]].next, jumps))
        rule->words[position / 64].last |= (uint64_t)1 << position % 64;
    if (take_position(jumps, position))
        rule->words[position / 64].stays |= (uint64_t)1 << position % 64;
    if (above < nodes->count && take_position(jumps, above))
        rule->words[above / 64].advances |= (uint64_t)1 << above % 64;
}

static enum status enter_eight(struct rule_builder *builder, struct bit_rule *rule, uint32_t first)
{
    uint64_t jumps[8][MAX_POSITION_WORDS] = {{0}};
    uint32_t begin = UINT32_MAX;
    uint32_t end = 0;
    for (size_t i = 0; i < 8 && first + i < builder->rules->nodes.count; i++) {
        enter_position(builder, rule, first + i, jumps[i]);
        for (uint32_t word = 0; word < builder->rules->words; word++) {
            begin = jumps[i][word] ? MIN(begin, word) : begin;
            end = jumps[i][word] ? MAX(end, word + 1) : end;
        }
    }
    if (end == 0)
        return STATUS_OK;
    if (builder->rules->words <= FEW_WORDS) {
        begin = 0;
        end = (uint32_t)builder->rules->words;
    }
    uint32_t width = end - begin;
    if ((builder->jump_words += width) > MAX_JUMP_WORDS)
        return STATUS_DECLINED;
    TRY(ARRAY_RESERVE(&rule->jumps, 1));
    uint64_t *rows = calloc((size_t)JUMP_ROWS * width, sizeof *rows);
    if (!rows)
        return STATUS_NO_MEMORY;
    rule->jumps.items[rule->jumps.count++] = (struct jump_table){first, begin, width, rows};
    for (size_t row = 1; row < JUMP_ROWS; row++)
        for (size_t word = 0; word < width; word++)
            rows[row * width + word] =
                rows[(row & (row - 1)) * width + word] | jumps[__builtin_ctzll(row)][begin + word];
    return STATUS_OK;
}

static enum status build_rule(struct rule_builder *builder, struct bit_rule *rule)
{
    struct bit_rules *rules = builder->rules;
    if (!(rule->words = calloc(rules->words, sizeof *rule->words)))
        return STATUS_NO_MEMORY;
    uint64_t first[MAX_POSITION_WORDS] = {0};
    rule->accepts_empty = reach(builder, builder->nfa->start, first);
    for (size_t word = 0; word < rules->words; word++)
        rule->words[word].first = first[word];
    size_t before = builder->jump_words;
    for (uint32_t position = 0; position < rules->nodes.count; position += 8)
        TRY(enter_eight(builder, rule, position));
    rules->most_jump_words = MAX(rules->most_jump_words, builder->jump_words - before);
    return STATUS_OK;
}

static bool tells_apart(const struct nfa *nfa, uint32_t context, uint32_t other)
{
    for (size_t i = 0; i < nfa->nodes.count; i++) {
        const struct nfa_node *node = &nfa->nodes.items[i];
        if (node->kind == NFA_ASSERTION && !(node->value & context) != !(node->value & other))
            return true;
    }
    return false;
}

static enum status build_rules(struct rule_builder *builder)
{
    struct bit_rules *rules = builder->rules;
    uint32_t contexts[CONTEXT_COUNT] = {0}; /* of the distinct rules */
    for (enum side behind = 0; behind < SIDE_COUNT; behind++) {
        for (enum side ahead = 0; ahead < SIDE_COUNT; ahead++) {
            builder->context = nfa_context(behind, ahead);
            size_t i = 0;
            while (i < rules->distinct_count &&
                   tells_apart(builder->nfa, builder->context, contexts[i]))
                i++;
            rules->by_context[behind][ahead] = &rules->distinct[i];
            if (i == rules->distinct_count) {
                contexts[rules->distinct_count++] = builder->context;
                TRY(build_rule(builder, &rules->distinct[i]));
            }
        }
    }
    return STATUS_OK;
}

/* Nodes are built from the end of the pattern, so positions count them downwards. */
static enum status number_positions(struct rule_builder *builder)
{
    struct bit_rules *rules = builder->rules;
    for (uint32_t number = (uint32_t)builder->nfa->nodes.count; number-- > 0;) {
        builder->positions[number] = (uint32_t)rules->nodes.count;
        if (builder->nfa->nodes.items[number].kind <= NFA_ANY)
            TRY(ARRAY_PUSH(&rules->nodes, number));
    }
    rules->words = MAX(divide_up(rules->nodes.count, 64), 1U);
    rules->words += rules->words == FEW_WORDS - 1;
    return rules->words <= MAX_POSITION_WORDS ? STATUS_OK : STATUS_DECLINED;
}

enum status bit_rules_build(struct bit_rules *rules, const struct nfa *nfa)
{
    size_t count = nfa->nodes.count;
    if (count > MAX_NODES)
        return STATUS_DECLINED;
    uint32_t *memory = calloc(3 * count, sizeof *memory);
    if (!memory)
        return STATUS_NO_MEMORY;
    struct rule_builder builder = {.rules = rules,
                                   .nfa = nfa,
                                   .positions = memory,
                                   .visits = memory + count,
                                   .stack = memory + 2 * count};
    enum status status = number_positions(&builder);
    if (status == STATUS_OK)
        status = build_rules(&builder);
    free(memory);
    return status;
}

void bit_rules_free(struct bit_rules *rules)
{
    for (struct bit_rule *rule = rules->distinct; rule < rules->distinct + rules->distinct_count;
         rule++) {
        for (size_t i = 0; i < rule->jumps.count; i++)
            free(rule->jumps.items[i].rows);
        ARRAY_FREE(&rule->jumps);
        free(rule->words);
    }
    ARRAY_FREE(&rules->nodes);
}
