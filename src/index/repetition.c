/* Passages are picked by their own rolling hash, so that either all copies of one are picked or
 * none is. Their hashes are counted in two bit arrays, which have ample room. */
#include "index/repetition.h"

#include "succinct/bits.h"

enum {
    PASSAGE = 64,
    PICKS = 4096, /* about as many as are wanted */
    TALLY_BITS = 1 << 18,

    LEAST_MEAN_COPIES = 16,

    /* A passage with m copies has another in the sample with probability 1 - e^(-m / 32). */
    SAMPLE_SHARE = 32,
    SAMPLE_BLOCKS = 256,
    LEAST_SAMPLE_BLOCK = 4 * PASSAGE,
    MOST_ALONE_PERCENT = 60,
};

struct tally {
    uint64_t gears[256];
    uint64_t threshold; /* hashes below it are picked */
    uint32_t picked;
    uint32_t distinct;
    uint32_t repeated; /* of the distinct ones */
    uint64_t once[TALLY_BITS / 64];
    uint64_t twice[TALLY_BITS / 64];
};

static void tally_reset(struct tally *tally, uint64_t length)
{
    memset(tally, 0, sizeof *tally);
    for (size_t byte = 0; byte < 256; byte++)
        tally->gears[byte] = hash_bytes(&(uint8_t){(uint8_t)byte}, 1);
    tally->threshold = UINT64_MAX / (length / PICKS + 1);
}

static void tally_passage(struct tally *tally, const uint8_t *passage)
{
    size_t bit = hash_bytes(passage, PASSAGE) % TALLY_BITS;
    bool is_new = !test_bit(tally->once, bit);
    tally->picked++;
    tally->distinct += is_new;
    tally->repeated += !is_new && !test_bit(tally->twice, bit);
    set_bit(is_new ? tally->once : tally->twice, bit);
}

/* Each step shifts the hash by a bit, so that it forgets what lies PASSAGE bytes back. */
static void tally_text(struct tally *tally, const uint8_t *text, size_t length)
{
    uint64_t hash = 0;
    uint64_t threshold = tally->threshold;
    for (size_t at = 0; at < length; at++) {
        hash = 2 * hash + tally->gears[text[at]];
        if (__builtin_expect(hash < threshold, 0) && at >= PASSAGE)
            tally_passage(tally, text + at + 1 - PASSAGE);
    }
}

static bool sample_rules_out(struct tally *tally, const uint8_t *text, uint32_t length)
{
    uint32_t stride = length / SAMPLE_BLOCKS;
    uint32_t block = stride / SAMPLE_SHARE;
    if (block < LEAST_SAMPLE_BLOCK)
        return false;
    tally_reset(tally, length / SAMPLE_SHARE);
    for (uint32_t i = 0; i < SAMPLE_BLOCKS; i++) {
        /* Even steps could fall on the same part of every copy, or on another part of each. */
        uint64_t jitter = tally->gears[i % 256] % (stride - block);
        tally_text(tally, text + (size_t)i * stride + jitter, block);
    }
    uint64_t alone = tally->distinct - tally->repeated;
    return alone * 100 > (uint64_t)tally->picked * MOST_ALONE_PERCENT;
}

enum status is_repetitive(const uint8_t *text, uint32_t length, bool *repetitive)
{
    struct tally *tally = malloc(sizeof *tally);
    if (!tally)
        return STATUS_NO_MEMORY;
    *repetitive = !sample_rules_out(tally, text, length);
    if (*repetitive) {
        tally_reset(tally, length);
        tally_text(tally, text, length);
        *repetitive = (uint64_t)tally->distinct * LEAST_MEAN_COPIES <= tally->picked;
    }
    free(tally);
    return STATUS_OK;
}
