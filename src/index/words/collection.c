#include "index/words/collection.h"

#include "base/memory.h"
#include "base/pages.h"
#include "index/words/split.h"

enum {
    LONGEST_INLINE = 16 - HEAD_BYTES,
    BY_NUMBER = 1 << 8 * HEAD_BYTES, /* in a key, where no word can have that byte */
    PART_STRIDE = WORD_MAX - WORD_OVERLAP,

    BATCH = 256, /* keys whose slots are fetched together */
    MOST_LONG_PARTS = SPLIT_WINDOW / LONGEST_INLINE + HEAD_BYTES,

    /* What ordinary text comes to, so that the tables seldom have to grow. */
    BYTES_PER_ENTRY_SLOT = 80,
    BYTES_PER_WORD_SLOT = 256,
    LEAST_SLOTS = 1024,
    MOVED_TOGETHER = 1 << 16,
};

/* An entry, exactly: its head and its word, padded with zeros. For a word that does not fit, its
 * head, BY_NUMBER and the word's number. `low` is never 0. */
struct key {
    uint64_t low;
    uint64_t high;
};

struct entry_slot {
    struct key key;
    uint32_t entry;
    uint32_t last_chunk; /* that had it, counted from 1 */
};

struct table {
    struct entry_slot *slots;
    size_t slot_count;
    uint64_t factors[3];
};

struct lookup {
    struct key key;
    struct entry_slot *home;
};

struct collector {
    uint64_t memory;
    split_kernel *split;
    uint32_t chunk;
    struct table table;
    struct key masks[LONGEST_INLINE + 1]; /* by the length of a word */
    struct word_edges edges;
    struct lookup lookups[MOST_LONG_PARTS];

    /* Words that have to be numbered before they can be looked up. */
    size_t long_count;
    struct word_request longs[MOST_LONG_PARTS];

    /* The words of a batch's new entries. */
    struct word_request news[MOST_LONG_PARTS];
    uint8_t spellings[MOST_LONG_PARTS][sizeof(struct key)];
};

_Static_assert((int)BATCH <= (int)MOST_LONG_PARTS, "both kinds of batch share the arrays");

static inline size_t home_of(const struct table *table, struct key key)
{
    uint64_t sum = key.low * table->factors[0] + key.high * table->factors[1];
    return home_slot((uint32_t)((sum ^ sum >> 32) * table->factors[2] >> 32), table->slot_count);
}

static inline struct lookup begin_lookup(const struct table *table, struct key key)
{
    struct entry_slot *home = table->slots + home_of(table, key);
    __builtin_prefetch(home, 1);
    __builtin_prefetch(&home->last_chunk, 1);
    return (struct lookup){key, home};
}

static void move_slots(struct table *table, const struct entry_slot *from,
                       const struct entry_slot *end)
{
    for (; from < end; from++) {
        if (from->key.low == 0)
            continue;
        size_t slot = home_of(table, from->key);
        while (table->slots[slot].key.low != 0)
            slot = slot_after(slot, table->slot_count);
        table->slots[slot] = *from;
    }
}

/* The new table fills from front to back, as the old one is given up. */
static enum status resize_table(struct table *table, size_t count)
{
    struct table old = *table;
    struct entry_slot *slots = large_alloc(count, sizeof *slots);
    if (!slots)
        return STATUS_NO_MEMORY;
    table->slots = slots;
    table->slot_count = count;
    for (size_t first = 0; first < old.slot_count; first += MOVED_TOGETHER) {
        size_t end = MIN(first + MOVED_TOGETHER, old.slot_count);
        move_slots(table, old.slots + first, old.slots + end);
        large_discard(old.slots, first * sizeof *slots, end * sizeof *slots);
    }
    large_free(old.slots);
    return STATUS_OK;
}

/* The most that this stage or the next holds, given so many more keys and bytes of words. */
static uint64_t memory_needed(const struct collection *all, size_t keys, size_t bytes)
{
    uint64_t postings = all->postings.count + keys;
    uint64_t entries = all->entries.count + keys;
    uint64_t words = all->words.starts.count + keys;
    uint64_t vocabulary = all->words.vocabulary.count + keys + bytes;
    uint64_t kept = 4 * postings + sizeof(struct word_entry) * entries + 4 * words + vocabulary;
    uint64_t entry_table =
        slots_for((size_t)entries, all->collector->table.slot_count) * sizeof(struct entry_slot);
    uint64_t word_table =
        slots_for((size_t)words, all->words.slot_count) * sizeof(struct word_slot);
    uint64_t outgrown = MAX(MIN(entry_table, 2 * DISCARD_LAG), word_table) * 2 / 3;
    uint64_t inversion = 4 * postings + 14 * entries + 8 * words + 5 * vocabulary;
    return kept + MAX(entry_table + word_table + outgrown, inversion);
}

/* Make room for so many keys, each perhaps of a new entry and a new word. */
static enum status make_room(struct collection *all, size_t keys, size_t bytes)
{
    struct table *table = &all->collector->table;
    if (memory_needed(all, keys, bytes) > all->collector->memory ||
        all->words.vocabulary.count + keys + bytes > INT32_MAX / 2)
        return STATUS_GAVE_UP;
    size_t slot_count = slots_for(all->entries.count + keys, table->slot_count);
    if (slot_count != table->slot_count)
        TRY(resize_table(table, slot_count));
    TRY(LARGE_RESERVE(&all->postings, keys + 1));
    TRY(LARGE_RESERVE(&all->entries, keys));
    return word_set_reserve(&all->words, keys, bytes);
}

/* Post the keys of the first `count` lookups. The new ones are left at the front of those, and
 * their entries are yet to be added. Gives their number. */
static size_t post_keys(struct collection *all, size_t count)
{
    struct collector *work = all->collector;
    struct entry_slot *slots = work->table.slots;
    const struct entry_slot *slots_end = slots + work->table.slot_count;
    uint32_t *posting = all->postings.items + all->postings.count;
    uint32_t chunk = work->chunk;
    size_t news = 0;
    for (size_t i = 0; i < count; i++) {
        struct key key = work->lookups[i].key;
        struct entry_slot *slot = work->lookups[i].home;
        while (
            __builtin_expect(((slot->key.low ^ key.low) | (slot->key.high ^ key.high)) != 0, 0)) {
            if (slot->key.low == 0) {
                *slot = (struct entry_slot){key, (uint32_t)(all->entries.count + news), 0};
                work->lookups[news++].key = key;
                break;
            }
            slot = slot + 1 < slots_end ? slot + 1 : slots;
        }
        *posting = slot->entry;
        posting += slot->last_chunk != chunk;
        slot->last_chunk = chunk;
    }
    all->postings.count = (size_t)(posting - all->postings.items);
    return news;
}

static void add_entry(struct collection *all, struct key key, uint32_t word)
{
    all->entries.items[all->entries.count++] = (struct word_entry){word, (uint16_t)key.low};
}

/* Drop what precedes a newline from a head: no needle spans lines, and it would add entries. */
static inline uint64_t within_line(uint64_t bytes)
{
    return (bytes & 0xff00) == '\n' << 8 ? (bytes & ~(uint64_t)0xff) | '\n' : bytes;
}

static uint64_t head_at(const uint8_t *text, size_t start)
{
    uint64_t head = 0;
    for (size_t distance = 1; distance <= HEAD_BYTES; distance++)
        head = head << 8 | (distance <= start ? text[start - distance] : '\n');
    return within_line(head);
}

/* The key of a short word that has less than a head before it. */
static struct key first_key(const uint8_t *text, size_t start, size_t length)
{
    uint8_t bytes[sizeof(struct key)] = {0};
    memcpy(bytes + HEAD_BYTES, text + start, length);
    return (struct key){load_u64(bytes) | head_at(text, start), load_u64(bytes + 8)};
}

static void set_aside_long_word(struct collector *work, const uint8_t *bytes, size_t length)
{
    for (; length > WORD_MAX; bytes += PART_STRIDE, length -= PART_STRIDE)
        work->longs[work->long_count++] = (struct word_request){bytes, WORD_MAX, 0};
    work->longs[work->long_count++] = (struct word_request){bytes, (uint32_t)length, 0};
}

/* Begin the lookups of words [first, end) of the window at `base`. Gives their number. */
static size_t look_up_short_words(struct collector *work, const uint8_t *text, size_t base,
                                  size_t first, size_t end)
{
    const struct table table = work->table;
    struct lookup *to = work->lookups;
    for (size_t i = first; i < end; i++) {
        size_t start = base + work->edges.starts[i];
        size_t length = (size_t)work->edges.ends[i] - work->edges.starts[i];
        if (__builtin_expect(length <= LONGEST_INLINE && start >= HEAD_BYTES, 1)) {
            const uint8_t *from = text + start - HEAD_BYTES;
            struct key mask = work->masks[length];
            *to++ = begin_lookup(&table, (struct key){within_line(load_u64(from) & mask.low),
                                                      load_u64(from + 8) & mask.high});
        } else if (length <= LONGEST_INLINE) {
            *to++ = begin_lookup(&table, first_key(text, start, length));
        } else {
            set_aside_long_word(work, text + start, length);
        }
    }
    return (size_t)(to - work->lookups);
}

static void add_short_words(struct collection *all, size_t count)
{
    struct collector *work = all->collector;
    size_t news = post_keys(all, count);
    for (size_t i = 0; i < news; i++) {
        struct key key = work->lookups[i].key;
        store_u64(work->spellings[i], key.low);
        store_u64(work->spellings[i] + 8, key.high);
        unsigned bits = key.high ? 64 + bit_width(key.high) : bit_width(key.low);
        work->news[i] =
            (struct word_request){work->spellings[i] + HEAD_BYTES, (bits + 7) / 8 - HEAD_BYTES, 0};
    }
    word_set_add(&all->words, work->news, news);
    for (size_t i = 0; i < news; i++)
        add_entry(all, work->lookups[i].key, work->news[i].word);
}

static void add_long_words(struct collection *all, const uint8_t *text)
{
    struct collector *work = all->collector;
    word_set_add(&all->words, work->longs, work->long_count);
    for (size_t i = 0; i < work->long_count; i++) {
        uint64_t head = head_at(text, (size_t)(work->longs[i].bytes - text));
        work->lookups[i] =
            begin_lookup(&work->table, (struct key){head | BY_NUMBER, work->longs[i].word});
    }
    for (size_t i = 0, news = post_keys(all, work->long_count); i < news; i++)
        add_entry(all, work->lookups[i].key, (uint32_t)work->lookups[i].key.high);
    work->long_count = 0;
}

static enum status add_window(struct collection *all, const uint8_t *text, size_t base,
                              size_t length)
{
    struct collector *work = all->collector;
    size_t words = work->split(text + base, length, &work->edges);
    TRY(make_room(all, words + length / PART_STRIDE, 2 * length));
    for (size_t first = 0; first < words; first += BATCH)
        add_short_words(all,
                        look_up_short_words(work, text, base, first, MIN(first + BATCH, words)));
    add_long_words(all, text);
    return STATUS_OK;
}

/* The windows of a long chunk overlap, so that one of them has each word whole. The cut words at
 * their edges are indexed too, which costs a few false candidates. */
enum status collection_add(struct collection *collection, const uint8_t *text, uint32_t begin,
                           uint32_t end, uint64_t memory)
{
    collection->collector->memory = memory;
    collection->collector->chunk++;
    for (; end - begin > SPLIT_WINDOW; begin += SPLIT_WINDOW - WORD_MAX)
        TRY(add_window(collection, text, begin, SPLIT_WINDOW));
    return add_window(collection, text, begin, end - begin);
}

enum status collection_start(struct collection *collection, uint32_t length, uint64_t seed)
{
    *collection = (struct collection){.collector = calloc(1, sizeof(struct collector))};
    struct collector *work = collection->collector;
    if (!work)
        return STATUS_NO_MEMORY;
    work->split = split_kernel_for(cpu_level());
    for (size_t i = 0; seed != 0 && i < COUNT_OF(work->table.factors); i++)
        work->table.factors[i] = hash_seeded(&i, sizeof i, seed) | 1;
    for (size_t size = 0; size <= LONGEST_INLINE; size++) {
        uint8_t mask[sizeof(struct key)] = {0};
        memset(mask, UINT8_MAX, HEAD_BYTES + size);
        work->masks[size] = (struct key){load_u64(mask), load_u64(mask + 8)};
    }
    TRY(resize_table(&work->table, MAX(length / BYTES_PER_ENTRY_SLOT, LEAST_SLOTS)));
    return word_set_init(&collection->words, seed, MAX(length / BYTES_PER_WORD_SLOT, LEAST_SLOTS));
}

void collection_seal(struct collection *collection)
{
    word_set_seal(&collection->words);
    if (collection->collector)
        large_free(collection->collector->table.slots);
    free(collection->collector);
    collection->collector = NULL;
}

void collection_free(struct collection *collection)
{
    collection_seal(collection);
    word_set_free(&collection->words);
    large_free(collection->entries.items);
    large_free(collection->postings.items);
    *collection = (struct collection){0};
}
