#include "pattern/strings/prefix_filter.h"

#include "base/bytes.h"

/* Each key is entered under the longest of these that it reaches. */
static const uint8_t lengths[PREFIX_LENGTHS] = {1, 2, 3, 4, 6, 8, 10, 12, 16};

static uint64_t hash_prefix(uint64_t low, uint64_t high, const uint64_t mask[2])
{
    uint64_t hash = (low & mask[0]) * 0x9e3779b97f4a7c15;
    return (hash ^ hash >> 32 ^ (high & mask[1])) * 0xd6e8feb86659fd93;
}

static uint64_t hash_bits(uint64_t hash)
{
    return UINT64_C(1) << (hash >> 26 & 63) | UINT64_C(1) << (hash >> 32 & 63);
}

enum status prefixes_build(struct prefixes *prefixes, const struct keys *keys)
{
    unsigned width = MAX(bit_width(keys->list.count / 2), 6U);
    *prefixes = (struct prefixes){.shift = 64 - width, .fold = keys_word_fold(keys)};
    prefixes->words = calloc((size_t)1 << width, sizeof *prefixes->words);
    if (!prefixes->words)
        return STATUS_NO_MEMORY;

    bool used[PREFIX_LENGTHS] = {false};
    for (size_t i = 0; i < keys->list.count; i++) {
        const struct key *key = &keys->list.items[i];
        size_t rank = 0;
        for (size_t next = 1; next < PREFIX_LENGTHS; next++)
            rank += lengths[next] <= key->length;
        size_t length = lengths[rank];
        uint64_t mask[2] = {first_bytes(length), first_bytes(length > 8 ? length - 8 : 0)};
        if (!used[rank])
            memcpy(prefixes->masks[prefixes->length_count++], mask, sizeof mask);
        used[rank] = true;

        const uint8_t *bytes = key_bytes(keys, key);
        uint64_t hash = hash_prefix(load_u64(bytes), load_u64(bytes + 8), mask);
        prefixes->words[hash >> prefixes->shift] |= hash_bits(hash);
    }
    return STATUS_OK;
}

void prefixes_free(struct prefixes *prefixes)
{
    free(prefixes->words);
}

bool prefixes_admit(const struct prefixes *prefixes, const uint8_t *place)
{
    uint64_t low = load_u64(place) | prefixes->fold;
    uint64_t high = load_u64(place + 8) | prefixes->fold;
    /* With no early exit, the cache misses overlap and no branch is mispredicted. */
    bool admitted = false;
    for (size_t i = 0; i < prefixes->length_count; i++) {
        uint64_t hash = hash_prefix(low, high, prefixes->masks[i]);
        admitted |= (hash_bits(hash) & ~prefixes->words[hash >> prefixes->shift]) == 0;
    }
    return admitted;
}
