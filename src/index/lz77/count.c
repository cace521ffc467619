/* Counting with an `lz77` index, which has to visit every occurrence.
 *
 * A long pattern has too many splits to try, so one window of it is located and the rest compared
 * with the text. Once that has cost more than reading the whole block tree would, the tree is read
 * instead, which bounds the time for any pattern. */
#include "index/lz77/lz77.h"

#include "base/text/kmp.h"

enum {
    WINDOW = 32,
    FIRST_PIECE = 64, /* most near misses show at once */
    PIECE = 16384,
};

struct tally {
    struct lz77_search search;
    const uint8_t *bytes;
    uint32_t length;
    uint32_t window; /* where it starts in the pattern */
    uint64_t count;
};

static enum status count_if_whole(struct lz77_search *search, uint32_t position)
{
    struct tally *tally = (struct tally *)search;
    uint32_t start = position - tally->window;
    if (position < tally->window || start + tally->length > search->index->base.length)
        return STATUS_OK;
    for (uint32_t done = 0; tally->length > WINDOW && done < tally->length;) {
        uint8_t piece[PIECE];
        uint32_t size = MIN(MIN(done + FIRST_PIECE, PIECE), tally->length - done);
        TRY(lz77_read(search, start + done, size, piece));
        if (memcmp(piece, tally->bytes + done, size) != 0)
            return STATUS_OK;
        done += size;
    }
    tally->count++;
    return STATUS_OK;
}

static enum status sweep(const struct block_tree *text, const uint8_t *bytes, uint32_t length,
                         uint64_t *count)
{
    struct kmp kmp;
    enum status status = kmp_init(&kmp, bytes, length);
    for (uint32_t at = 0; at < text->length && status == STATUS_OK; at += PIECE) {
        uint8_t piece[PIECE];
        uint32_t size = MIN(PIECE, text->length - at);
        if ((status = block_tree_extract(text, at, at + size, piece)) == STATUS_OK)
            *count += kmp_feed(&kmp, piece, size);
    }
    kmp_free(&kmp);
    return status;
}

enum status lz77_count(struct index *index, const uint8_t *bytes, size_t length, uint64_t *count)
{
    const struct lz77_index *lz77 = (const struct lz77_index *)index;
    *count = 0;
    if (length > index->length)
        return index->in->status;
    uint32_t window = choose_window(lz77_find_plainly, index, bytes, (uint32_t)length, WINDOW);
    uint64_t budget = LZ77_LEAST_COUNT_BUDGET_NS + (uint64_t)index->length * LZ77_SCAN_NS_PER_BYTE;
    struct tally tally = {
        .search = {.index = lz77, .meter = meter_start(index->in, budget), .visit = count_if_whole},
        .bytes = bytes,
        .length = (uint32_t)length,
        .window = window,
    };
    enum status status =
        lz77_locate(&tally.search, bytes + tally.window, MIN(tally.length, WINDOW));
    if (status == STATUS_TOO_COSTLY || status == STATUS_DECLINED)
        return sweep(&lz77->text, bytes, tally.length, count);
    *count = tally.count;
    return status;
}
