#include "index/words/inversion.h"

#include "base/bytes.h"
#include "base/memory.h"

enum {
    DIRECTORY_GAP = 16,
    AHEAD = 32, /* postings whose memory is fetched in advance */
};

/* Each word's place among the sorted words. */
static enum status rank_words(const struct collection *all, const int32_t *separators,
                              uint32_t *ranks)
{
    const uint32_t *starts = all->words.starts.items;
    size_t slots = all->words.vocabulary.count / DIRECTORY_GAP + 1;
    uint32_t *directory = large_alloc(slots, sizeof *directory); /* each slot's first word */
    if (!directory)
        return STATUS_NO_MEMORY;
    for (uint32_t slot = 0, word = 0; slot < slots; slot++) {
        while (starts[word] < slot * DIRECTORY_GAP)
            word++;
        directory[slot] = word;
    }
    for (uint32_t rank = 0; rank < word_set_count(&all->words); rank++) {
        uint32_t start = (uint32_t)separators[rank] + 1;
        uint32_t word = directory[start / DIRECTORY_GAP];
        while (starts[word] < start)
            word++;
        ranks[word] = rank;
    }
    large_free(directory);
    return STATUS_OK;
}

/* Turn counts[1...count] into where each run starts, in counts[1...count]. Filling each run from
 * there then leaves the starts in counts[0...count]. */
static void starts_from_counts(uint32_t *counts, size_t count)
{
    uint32_t total = 0;
    for (size_t i = 1; i <= count; i++) {
        uint32_t here = counts[i];
        counts[i] = total;
        total += here;
    }
}

/* Sort the entries by the rank of their word, and give the new number of each in `numbers`. */
static void order_entries(const struct collection *all, const uint32_t *ranks, uint32_t *numbers,
                          struct inversion *inversion)
{
    const struct word_entry *entries = all->entries.items;
    uint32_t *next = inversion->entry_starts + 1;
    for (size_t i = 0; i < all->entries.count; i++) {
        numbers[i] = ranks[entries[i].word];
        next[numbers[i]]++;
    }
    starts_from_counts(inversion->entry_starts, inversion->word_count);
    for (size_t i = 0; i < all->entries.count; i++) {
        numbers[i] = next[numbers[i]]++;
        inversion->heads[numbers[i]] = entries[i].head;
    }
}

/* Fill in list_starts, and replace each entry's number by the start of its list. The counts are
 * kept in the order of first appearance, in which a chunk's entries lie close together. */
static enum status place_lists(const struct collection *all, uint32_t *numbers,
                               uint32_t *list_starts)
{
    size_t entry_count = all->entries.count;
    uint32_t *counts = large_alloc(entry_count, sizeof *counts);
    if (!counts)
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < all->postings.count; i++)
        counts[all->postings.items[i]]++;
    for (size_t i = 0; i < entry_count; i++)
        list_starts[numbers[i] + 1] = counts[i];
    large_free(counts);
    for (size_t i = 0; i < entry_count; i++)
        list_starts[i + 1] += list_starts[i];
    for (size_t i = 0; i < entry_count; i++)
        numbers[i] = list_starts[numbers[i]];
    return STATUS_OK;
}

static void fill_lists(const struct u32_array *postings, const uint32_t *posting_ends,
                       uint32_t chunk_count, uint32_t *cursors, uint32_t *chunks)
{
    const uint32_t *entries = postings->items;
    size_t last = postings->count - 1;
    for (uint32_t chunk = 0, i = 0; chunk < chunk_count; chunk++) {
        for (uint32_t end = posting_ends[chunk]; i < end; i++) {
            __builtin_prefetch(&cursors[entries[MIN(i + 2 * AHEAD, last)]], 1);
            __builtin_prefetch(&chunks[cursors[entries[MIN(i + AHEAD, last)]]], 1);
            chunks[cursors[entries[i]]++] = chunk;
        }
    }
}

static enum status invert_with(struct collection *all, uint32_t *numbers,
                               struct inversion *inversion)
{
    uint32_t *ranks = large_alloc(inversion->word_count, sizeof *ranks);
    enum status status = ranks ? rank_words(all, inversion->separators, ranks) : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        order_entries(all, ranks, numbers, inversion);
    large_free(ranks);
    large_free(all->entries.items);
    all->entries.items = NULL;
    TRY(status);
    TRY(place_lists(all, numbers, inversion->list_starts));
    inversion->chunks = large_alloc(all->postings.count, sizeof *inversion->chunks);
    return inversion->chunks ? STATUS_OK : STATUS_NO_MEMORY;
}

enum status invert(struct collection *collection, const int32_t *suffixes,
                   const uint32_t *posting_ends, uint32_t chunk_count, struct inversion *inversion)
{
    size_t entry_count = collection->entries.count;
    *inversion = (struct inversion){
        .word_count = word_set_count(&collection->words),
        .vocabulary = collection->words.vocabulary.items,
        /* WORD_SEPARATOR is the vocabulary's least byte, and the last one the least suffix. */
        .separators = suffixes + 1,
        .entry_starts = large_alloc(collection->words.starts.count, sizeof(uint32_t)),
        .heads = large_alloc(entry_count, sizeof(uint16_t)),
        .list_starts = large_alloc(entry_count + 1, sizeof(uint32_t)),
    };
    uint32_t *numbers = large_alloc(entry_count, sizeof *numbers);
    enum status status =
        inversion->entry_starts && inversion->heads && inversion->list_starts && numbers
            ? invert_with(collection, numbers, inversion)
            : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        fill_lists(&collection->postings, posting_ends, chunk_count, numbers, inversion->chunks);
    large_free(numbers);
    large_free(collection->postings.items);
    collection->postings.items = NULL;
    return status;
}

void inversion_free(struct inversion *inversion)
{
    large_free(inversion->entry_starts);
    large_free(inversion->heads);
    large_free(inversion->list_starts);
    large_free(inversion->chunks);
    *inversion = (struct inversion){0};
}
