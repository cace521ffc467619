#include "index/words/dictionary_writer.h"

#include "index/words/chunk_list.h"

enum {
    MOST_OF_RARE_WORD = 8, /* postings */
    SPARE_KEY_BYTES = 2,   /* beyond those that tell a rare word from its neighbours */
    AHEAD = 16,            /* words whose spelling is fetched in advance */
};

/* A group, and the record in hand, until their sizes are known. */
struct group_writer {
    const struct inversion *inversion;
    uint32_t chunk_count;
    uint64_t written; /* of the groups before */
    struct byte_array fences;
    size_t shared; /* bytes that the word in hand has in common with the one before */
    struct byte_array keys;
    struct byte_array sizes;
    struct byte_array records;
    struct byte_array heads;
    struct byte_array lists;
};

/* As record_varint reads it. Gives the size. */
static size_t store_varint(uint8_t to[static VARINT_ROOM], size_t value)
{
    size_t size = 0;
    for (; value >= 0x80; value >>= 7)
        to[size++] = (uint8_t)(value | 0x80);
    to[size] = (uint8_t)value;
    return size + 1;
}

static enum status append_varint(struct byte_array *bytes, size_t value)
{
    TRY(ARRAY_RESERVE(bytes, VARINT_ROOM));
    bytes->count += store_varint(bytes->items + bytes->count, value);
    return STATUS_OK;
}

static enum status append_list(const struct group_writer *work, struct byte_array *bytes,
                               uint32_t entry)
{
    const uint32_t *start = &work->inversion->list_starts[entry];
    const uint32_t *chunks = work->inversion->chunks + start[0];
    size_t count = start[1] - start[0];
    TRY(ARRAY_RESERVE(bytes, chunk_list_room(count)));
    bytes->count +=
        chunk_list_encode(chunks, count, work->chunk_count, bytes->items + bytes->count);
    return STATUS_OK;
}

static enum status append_head(struct byte_array *bytes, uint16_t head)
{
    TRY(ARRAY_RESERVE(bytes, HEAD_BYTES));
    store_u16(bytes->items + bytes->count, head);
    bytes->count += HEAD_BYTES;
    return STATUS_OK;
}

static enum status append_only_entry(struct group_writer *work, uint32_t entry)
{
    TRY(append_head(&work->records, work->inversion->heads[entry]));
    return append_list(work, &work->records, entry);
}

static enum status append_entries(struct group_writer *work, uint32_t first, uint32_t end)
{
    work->heads.count = work->lists.count = 0;
    for (uint32_t entry = first; entry < end; entry++) {
        size_t start = work->lists.count;
        TRY(append_list(work, &work->lists, entry));
        TRY(append_head(&work->heads, work->inversion->heads[entry]));
        TRY(append_varint(&work->heads, work->lists.count - start));
    }
    TRY(append_varint(&work->records, work->heads.count));
    TRY(bytes_append(&work->records, work->heads.items, work->heads.count));
    return bytes_append(&work->records, work->lists.items, work->lists.count);
}

static const uint8_t *spelling_of(const struct inversion *inversion, uint32_t word)
{
    return inversion->vocabulary + inversion->separators[MIN(word, inversion->word_count - 1)] + 1;
}

static enum status append_fence(struct group_writer *work, const uint8_t *key, size_t length,
                                uint64_t offset)
{
    uint8_t fence[FENCE_SIZE] = {0};
    memcpy(fence, key, MIN(length, FENCE_KEY));
    store_u32(fence + FENCE_KEY, (uint32_t)offset);
    return offset > INT32_MAX ? STATUS_GAVE_UP : bytes_append(&work->fences, fence, sizeof fence);
}

/* A rare word's key is cut short: to mistake another word for it costs only its few chunks. */
static enum status append_key(struct group_writer *work, uint32_t word, bool is_rare)
{
    const uint8_t *bytes = spelling_of(work->inversion, word);
    const uint8_t *next = spelling_of(work->inversion, word + 1);
    __builtin_prefetch(spelling_of(work->inversion, word + AHEAD));
    size_t length =
        (size_t)((const uint8_t *)memchr(bytes, WORD_SEPARATOR, LONGEST_KEY) - bytes) + 1;
    size_t shared = work->shared;
    for (work->shared = 0; next != bytes && bytes[work->shared] == next[work->shared];)
        work->shared++;
    if (is_rare)
        length = MIN(length, MAX(shared, work->shared) + 1 + SPARE_KEY_BYTES);
    shared = word % GROUP_WORDS ? MIN(shared, MOST_SHARED) : 0;
    if (word % GROUP_WORDS == 0)
        TRY(append_fence(work, bytes, length, work->written));
    TRY(ARRAY_PUSH(&work->keys, (uint8_t)shared));
    return bytes_append(&work->keys, bytes + shared, length - shared);
}

static enum status append_word(struct group_writer *work, uint32_t word)
{
    const struct inversion *inversion = work->inversion;
    uint32_t first = inversion->entry_starts[word];
    uint32_t end = inversion->entry_starts[word + 1];
    uint32_t count = inversion->list_starts[end] - inversion->list_starts[first];
    bool has_several = end - first > 1;
    size_t start = work->records.count;
    TRY(append_key(work, word, count <= MOST_OF_RARE_WORD));
    TRY(has_several ? append_entries(work, first, end) : append_only_entry(work, first));
    return append_varint(&work->sizes, (work->records.count - start) * 2 + has_several);
}

static enum status write_groups(struct group_writer *work, struct page_writer *out)
{
    uint64_t start = out->offset;
    uint32_t word_count = work->inversion->word_count;
    for (uint32_t first = 0; first < word_count; first += GROUP_WORDS) {
        work->keys.count = work->sizes.count = work->records.count = 0;
        for (uint32_t word = first; word < MIN(first + GROUP_WORDS, word_count); word++)
            TRY(append_word(work, word));
        uint8_t keys_size[VARINT_ROOM];
        page_write(out, keys_size, store_varint(keys_size, work->keys.count));
        page_write(out, work->keys.items, work->keys.count);
        page_write(out, work->sizes.items, work->sizes.count);
        page_write(out, work->records.items, work->records.count);
        work->written = out->offset - start;
    }
    return append_fence(work, (const uint8_t *)"", 0, work->written);
}

static enum status write_fences(const struct byte_array *fences, struct page_writer *out,
                                struct byte_array *top_fences)
{
    page_write(out, fences->items, fences->count);
    for (size_t at = 0; at < fences->count; at += TOP_FENCE_GAP * FENCE_SIZE)
        TRY(bytes_append(top_fences, fences->items + at, FENCE_KEY));
    return out->status;
}

enum status dictionary_write(struct page_writer *out, const struct inversion *inversion,
                             uint32_t chunk_count, struct dictionary *dictionary,
                             struct byte_array *top_fences)
{
    *dictionary = (struct dictionary){.groups = out->offset, .word_count = inversion->word_count};
    struct group_writer work = {.inversion = inversion, .chunk_count = chunk_count};
    enum status status = write_groups(&work, out);
    dictionary->fences = out->offset;
    if (status == STATUS_OK)
        status = write_fences(&work.fences, out, top_fences);
    ARRAY_FREE(&work.fences);
    ARRAY_FREE(&work.keys);
    ARRAY_FREE(&work.sizes);
    ARRAY_FREE(&work.records);
    ARRAY_FREE(&work.heads);
    ARRAY_FREE(&work.lists);
    return status;
}
