#include "watch/chains.h"

#include "base/array.h"
#include "base/bytes.h"

#include <assert.h>
#include <string.h>

enum status chains_init(struct chains *chains, uint32_t count)
{
    unsigned bits = bit_width(count | 1);
    size_t heads = (size_t)1 << bits;
    chains->shift = 64 - bits;
    chains->heads = resize_items(NULL, heads + count, sizeof *chains->heads);
    if (!chains->heads)
        return STATUS_NO_MEMORY;
    chains->next = chains->heads + heads;
    memset(chains->heads, 0xff, heads * sizeof *chains->heads);
    return STATUS_OK;
}

void chains_free(struct chains *chains)
{
    free(chains->heads);
}

void chains_add(struct chains *chains, uint64_t hash, uint32_t number)
{
    uint32_t *head = chains_head(chains, hash);
    chains->next[number] = *head;
    *head = number;
}

void chains_remove(struct chains *chains, uint64_t hash, uint32_t number)
{
    uint32_t *link = chains_head(chains, hash);
    for (; *link != number; link = &chains->next[*link])
        assert(*link != CHAIN_END);
    *link = chains->next[number];
}
