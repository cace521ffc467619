#include "pattern/dfa/subset.h"

#include "base/bytes.h"

enum {
    /* Ranges come nearly in order. Insertion gives up after this many shifts for each. */
    SHIFTS_PER_RANGE = 8
};

enum status subset_init(struct subset_move *move, const struct nfa *nfa)
{
    size_t count = nfa->nodes.count;
    /* A node gives at most one range by itself, and one as the top of a piece of chain. */
    *move = (struct subset_move){.nfa = nfa,
                                 .words = resize_items(NULL, 1 + 2 * count, sizeof(uint64_t)),
                                 .visits = calloc(count, sizeof(uint32_t)),
                                 .stack = resize_items(NULL, count, sizeof(uint32_t))};
    return move->words && move->visits && move->stack ? STATUS_OK : STATUS_NO_MEMORY;
}

void subset_free(struct subset_move *move)
{
    free(move->words);
    free(move->visits);
    free(move->stack);
}

void subset_begin(struct subset_move *move, enum side behind, struct traits ahead)
{
    if (++move->number == 0) {
        memset(move->visits, 0, move->nfa->nodes.count * sizeof *move->visits);
        move->number = 1;
    }
    move->range_count = 0;
    move->accepts = false;
    move->ahead = ahead;
    move->contexts = nfa_context(behind, ahead.side);
}

/* Visit all that `number` leads to without reading, and move from each. */
static void follow(struct subset_move *move, uint32_t number)
{
    const struct nfa_node *nodes = move->nfa->nodes.items;
    uint32_t *visits = move->visits;
    const uint32_t move_number = move->number;
    for (size_t waiting = 0;;) {
        if (number == NO_NODE || visits[number] == move_number) {
            if (waiting == 0)
                return;
            number = move->stack[--waiting];
            continue;
        }
        visits[number] = move_number;
        const struct nfa_node *node = &nodes[number];
        number = node->bypass;
        if (node->kind == NFA_FORK) {
            move->stack[waiting++] = node->next;
        } else if (node->kind == NFA_ASSERTION) {
            number = node->value & move->contexts ? node->next : NO_NODE;
        } else if (node->kind == NFA_ACCEPT) {
            move->accepts = true;
        } else if (node_reads(node, &move->ahead)) {
            move->words[++move->range_count] = node_range(node->next, node->next);
        }
    }
}

void subset_add(struct subset_move *move, uint64_t range)
{
    uint32_t first = (uint32_t)(range >> 32);
    for (uint32_t end = (uint32_t)range + 1; end > first;) {
        const struct nfa_node *top = &move->nfa->nodes.items[end - 1];
        uint32_t bottom = MAX(first, (uint32_t)top->chain_bottom);
        /* The bottom takes the bypass on behalf of those above it. */
        follow(move, bottom);
        if (bottom + 1 < end && node_reads(top, &move->ahead))
            move->words[++move->range_count] = node_range(bottom, end - 2);
        end = bottom;
    }
}

static int compare_ranges(const void *left, const void *right)
{
    return compare_u64(*(const uint64_t *)left, *(const uint64_t *)right);
}

static void sort_ranges(uint64_t *ranges, size_t count)
{
    size_t shifts = 0;
    for (size_t i = 1; i < count; i++) {
        uint64_t range = ranges[i];
        size_t at = i;
        for (; at > 0 && ranges[at - 1] > range; at--)
            ranges[at] = ranges[at - 1];
        ranges[at] = range;
        shifts += i - at;
        if (shifts > SHIFTS_PER_RANGE * count) {
            qsort(ranges, count, sizeof *ranges, compare_ranges);
            return;
        }
    }
}

void subset_end(struct subset_move *move)
{
    uint64_t *ranges = move->words + 1;
    sort_ranges(ranges, move->range_count);
    size_t count = 0;
    for (size_t i = 0; i < move->range_count; i++) {
        uint64_t range = ranges[i];
        if (count == 0 || range >> 32 > (uint32_t)ranges[count - 1] + 1)
            ranges[count++] = range;
        else if ((uint32_t)range > (uint32_t)ranges[count - 1])
            ranges[count - 1] = node_range((uint32_t)(ranges[count - 1] >> 32), (uint32_t)range);
    }
    move->range_count = count;
}

bool subset_has(const struct subset_move *move, uint32_t node)
{
    const uint64_t *ranges = move->words + 1;
    size_t low = 0;
    for (size_t high = move->range_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if ((uint32_t)ranges[middle] < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low < move->range_count && ranges[low] >> 32 <= node;
}

bool subset_is_anchored(struct subset_move *move)
{
    /* With a line edge ahead nothing is read, but the nodes that could read are still visited. */
    subset_begin(move, SIDE_OTHER, (struct traits){.side = SIDE_LINE_EDGE});
    for (enum side behind = SIDE_LINE_EDGE + 1; behind < SIDE_COUNT; behind++)
        for (enum side ahead = 0; ahead < SIDE_COUNT; ahead++)
            move->contexts |= nfa_context(behind, ahead);
    follow(move, move->nfa->start);
    for (size_t i = move->nfa->nodes.count; i-- > 0;)
        if (move->visits[i] == move->number && move->nfa->nodes.items[i].kind <= NFA_ANY)
            return false;
    return !move->accepts;
}
