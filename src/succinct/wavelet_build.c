#include "succinct/wavelet_tree.h"

#include "base/array.h"

enum {
    MAX_DEPTH = 24 /* a deeper Huffman tree needs more than WAVELET_MAX_LENGTH symbols */
};

/* A node of the Huffman tree. The symbols come first, rarest first, and the root last. */
struct draft {
    uint32_t weight;
    uint16_t symbol;
    uint16_t children[2];
};

/* The way from the root to a node. */
struct route {
    uint32_t depth;
    uint32_t turns; /* bit d is set for a right turn at depth d */
    uint16_t nodes[MAX_DEPTH];
};

struct plan {
    uint32_t symbol_count;
    struct draft drafts[WAVELET_NODES];
    uint16_t order[WAVELET_NODES];   /* the drafts in level order */
    uint32_t cursors[WAVELET_NODES]; /* by draft: where its next bit goes */
    uint16_t draft_of[WAVELET_SYMBOLS];
    struct route routes[WAVELET_NODES]; /* by draft */
};

static void draft_symbols(struct plan *plan, const struct wavelet_run *runs, uint32_t run_count)
{
    uint32_t keys[WAVELET_SYMBOLS] = {0};
    for (uint32_t i = 0; i < run_count; i++)
        keys[runs[i].symbol] += runs[i].length;
    uint32_t count = 0;
    for (uint32_t symbol = 0; symbol < WAVELET_SYMBOLS; symbol++)
        if (keys[symbol])
            keys[count++] = keys[symbol] << 16 | symbol;
    qsort(keys, count, sizeof *keys, compare_u32_items);
    for (uint32_t i = 0; i < count; i++) {
        plan->drafts[i] = (struct draft){.weight = keys[i] >> 16, .symbol = (uint16_t)keys[i]};
        plan->draft_of[(uint16_t)keys[i]] = (uint16_t)i;
    }
    plan->symbol_count = count;
}

/* Joined nodes are made in order of weight, so two queues do the work of a heap. */
static void join_drafts(struct plan *plan)
{
    struct draft *drafts = plan->drafts;
    uint32_t symbol = 0;
    uint32_t joined = plan->symbol_count;
    for (uint32_t made = joined; made + 1 < 2 * plan->symbol_count; made++) {
        drafts[made] = (struct draft){0};
        for (size_t side = 0; side < 2; side++) {
            bool take_symbol = symbol < plan->symbol_count &&
                               (joined == made || drafts[symbol].weight <= drafts[joined].weight);
            uint32_t child = take_symbol ? symbol++ : joined++;
            drafts[made].children[side] = (uint16_t)child;
            drafts[made].weight += drafts[child].weight;
        }
    }
}

/* Gives the number of bits in all nodes. */
static uint32_t lay_out(struct plan *plan)
{
    uint32_t bits = 0;
    uint32_t count = 1;
    plan->order[0] = (uint16_t)(2 * plan->symbol_count - 2);
    plan->routes[plan->order[0]] = (struct route){0};
    for (uint32_t i = 0; i < count; i++) {
        uint16_t node = plan->order[i];
        if (node < plan->symbol_count)
            continue;
        plan->cursors[node] = bits;
        bits += plan->drafts[node].weight;
        for (uint32_t side = 0; side < 2; side++) {
            uint16_t child = plan->drafts[node].children[side];
            struct route *route = &plan->routes[child];
            *route = plan->routes[node];
            route->turns |= side << route->depth;
            route->nodes[route->depth++] = node;
            plan->order[count++] = child;
        }
    }
    return bits;
}

/* Flip the bits where each run of ones starts and ends: the same work for a run of any length. */
static void flip_edges(struct plan *plan, const struct wavelet_run *runs, uint32_t run_count,
                       uint64_t *plain)
{
    for (uint32_t i = 0; i < run_count; i++) {
        const struct route *route = &plan->routes[plan->draft_of[runs[i].symbol]];
        uint32_t length = runs[i].length;
        uint64_t turns = route->turns;
        for (uint32_t depth = 0, last = route->depth; depth < last; depth++, turns >>= 1) {
            uint32_t begin = plan->cursors[route->nodes[depth]];
            uint32_t end = begin + length;
            plan->cursors[route->nodes[depth]] = end;
            plain[begin / 64] ^= (turns & 1) << begin % 64;
            plain[end / 64] ^= (turns & 1) << end % 64;
        }
    }
}

/* Replace each bit by the parity of those up to it, and make the words little-endian. */
static void fill_between_edges(uint64_t *plain, size_t words)
{
    uint64_t carry = 0;
    for (size_t i = 0; i < words; i++) {
        uint64_t word = plain[i];
        for (unsigned shift = 1; shift < 64; shift *= 2)
            word ^= word << shift;
        word ^= carry;
        carry = 0 - (word >> 63);
        plain[i] = LITTLE_ENDIAN_OF(64, word);
    }
}

void wavelet_write(struct bit_writer *out, struct wavelet_builder *builder,
                   const struct wavelet_run *runs, uint32_t run_count)
{
    struct plan plan;
    draft_symbols(&plan, runs, run_count);
    join_drafts(&plan);
    uint32_t bits = lay_out(&plan);
    size_t words = bits / 64 + 1;
    memset(builder->plain, 0, words * sizeof *builder->plain);
    flip_edges(&plan, runs, run_count, builder->plain);
    fill_between_edges(builder->plain, words);

    bit_write(out, plan.symbol_count - 1, WAVELET_SYMBOL_BITS);
    builder->slot_count = 0;
    for (uint16_t i = 0; i + 1U < 2 * plan.symbol_count; i++) {
        const struct draft *draft = &plan.drafts[plan.order[i]];
        bool has_children = plan.order[i] >= plan.symbol_count;
        bit_write(out, has_children, 1);
        if (!has_children)
            builder->slots[builder->slot_count++] =
                (struct wavelet_slot){draft->symbol, (uint16_t)draft->weight, i};
    }
    for (uint32_t slot = 0; slot < builder->slot_count; slot++)
        bit_write(out, builder->slots[slot].symbol, WAVELET_SYMBOL_BITS);
    bit_write(out, bits, WAVELET_LENGTH_BITS);
    folded_write(out, (const uint8_t *)builder->plain, bits);
}
