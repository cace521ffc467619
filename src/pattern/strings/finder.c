#include "pattern/strings/finder.h"

#include "base/bytes.h"
#include "os/string.h"
#include "pattern/strings/prefix_filter.h"
#include "pattern/strings/sieve_hashed.h"
#include "pattern/strings/sieve_rare_bytes.h"
#include "pattern/strings/sieve_teddy.h"
#include "pattern/strings/trie.h"

enum {
    ENOUGH_REACH = 6, /* units among which probes can be expected to find rare bytes */
    MAX_TEDDY_KEYS = 256,
    QUICK_COMPARE = 16,   /* bytes; verification that fails within these is cheap */
    COMPARES_PER_BYTE = 8 /* what verification may compare for each byte of progress */
};

struct finder {
    const struct needle *needles;
    size_t shortest; /* no occurrence has fewer bytes */
    unsigned cost;
    const uint8_t *(*find)(const struct finder *finder, struct span text);

    sieve_kernel *kernel;
    const void *sieve; /* one of the next three */
    struct probes probes;
    struct teddy teddy;
    struct windows windows;

    /* With probes: the needle's bytes, unless it has classes. */
    uint8_t *literal;
    size_t reach; /* see probes_reach */
    /* With the other sieves. */
    struct keys keys;
    struct trie trie;
    struct prefixes prefixes;
};

/* The candidates of a text, in order. */
struct cursor {
    struct candidates pending;
    const uint8_t *next; /* the first place not yet sifted */
    const uint8_t *limit;
};

/* The text must be no shorter than finder->shortest. */
static struct cursor start_cursor(const struct finder *finder, struct span text)
{
    return (struct cursor){.next = text.begin, .limit = text.end - finder->shortest + 1};
}

static inline const uint8_t *next_candidate(const struct finder *finder, struct cursor *cursor)
{
    struct candidates *pending = &cursor->pending;
    if (!pending->mask) {
        *pending = finder->kernel(finder->sieve, cursor->next, cursor->limit);
        if (!pending->mask)
            return NULL;
        cursor->next = pending->block + MIN(cursor->limit - pending->block, SIEVE_BLOCK);
    }
    const uint8_t *place = pending->block + __builtin_ctzll(pending->mask);
    pending->mask &= pending->mask - 1;
    return place;
}

static const uint8_t *find_literal(const struct finder *finder, struct span text)
{
    size_t length = finder->shortest;
    size_t head = MIN(length, (size_t)QUICK_COMPARE);
    size_t compared = 0;
    struct cursor cursor = start_cursor(finder, text);
    for (const uint8_t *place; (place = next_candidate(finder, &cursor));) {
        if (memcmp(place, finder->literal, head) != 0)
            continue;
        if (head == length || memcmp(place, finder->literal, length) == 0)
            return place;
        /* A repetitive text can make this quadratic; memmem is slower as a rule, but linear. */
        compared += length;
        if (compared / COMPARES_PER_BYTE > (size_t)(place - text.begin) + length)
            return os_memmem(place, (size_t)(text.end - place), finder->literal, length);
    }
    return NULL;
}

static const uint8_t *find_needle(const struct finder *finder, struct span text)
{
    const struct needle *needle = finder->needles;
    /* A repetitive text fails at the same unit time after time, so that one is tried first. */
    struct agreement failure = {0, 0};
    struct cursor cursor = start_cursor(finder, text);
    for (const uint8_t *place; (place = next_candidate(finder, &cursor));) {
        struct needle suspect = {needle->units + failure.units, 1, needle->classes};
        if (failure.units &&
            !occurrence_end(&suspect, (struct span){place + failure.bytes, text.end}))
            continue;
        struct agreement agreed = needle_agreement(needle, (struct span){place, text.end});
        if (agreed.units == needle->length)
            return place;
        if (agreed.units <= finder->reach)
            failure = agreed;
    }
    return NULL;
}

static bool visit_keys(const struct finder *finder, struct span text, occurrence_visitor *visit,
                       void *context)
{
    struct trie_walk walk = {0};
    struct key_range found;
    while (trie_next(&finder->trie, &finder->keys, text, &walk, &found)) {
        for (const struct key *key = found.begin; key < found.end; key++) {
            const uint8_t *end = finder->keys.fold
                                     ? occurrence_end(&finder->needles[key->needle], text)
                                     : text.begin + walk.depth;
            if (end && visit(context, key->needle, end))
                return true;
        }
    }
    return false;
}

static bool stop_at_first(void *context, size_t needle, const uint8_t *end)
{
    (void)context, (void)needle, (void)end;
    return true;
}

static const uint8_t *find_key(const struct finder *finder, struct span text)
{
    struct cursor cursor = start_cursor(finder, text);
    for (const uint8_t *place; (place = next_candidate(finder, &cursor));)
        if (prefixes_admit(&finder->prefixes, place) &&
            visit_keys(finder, (struct span){place, text.end}, stop_at_first, NULL))
            return place;
    return NULL;
}

static size_t shortest_spelling(const struct needle *needle)
{
    size_t total = 0;
    for (size_t i = 0; i < needle->length; i++) {
        const struct needle_class *class = unit_class(needle, needle->units[i]);
        size_t least = class ? class->spellings[0].length : 1;
        for (size_t other = 1; class && other < class->count; other++)
            least = MIN(least, class->spellings[other].length);
        total += least;
    }
    return total;
}

static enum status prepare_probes(struct finder *finder, enum cpu_level level)
{
    const struct needle *needle = finder->needles;
    probes_choose(&finder->probes, needle);
    finder->sieve = &finder->probes;
    finder->kernel = probes_kernel(&finder->probes, level);
    finder->cost = probes_cost(&finder->probes, level);
    finder->shortest = shortest_spelling(needle);
    finder->reach = probes_reach(needle);
    finder->find = find_needle;
    if (needle_has_class(needle))
        return STATUS_OK;

    finder->literal = malloc(needle->length);
    if (!finder->literal)
        return STATUS_NO_MEMORY;
    for (size_t i = 0; i < needle->length; i++)
        finder->literal[i] = (uint8_t)needle->units[i];
    finder->find = find_literal;
    return STATUS_OK;
}

/* For the sieves that take many needles. */
static enum status prepare_keys(struct finder *finder, size_t count)
{
    TRY(keys_build(&finder->keys, finder->needles, count));
    finder->shortest = finder->keys.shortest;
    finder->find = find_key;
    TRY(prefixes_build(&finder->prefixes, &finder->keys));
    return trie_build(&finder->trie, &finder->keys);
}

static enum status prepare(struct finder *finder, size_t count, enum finder_engine engine,
                           enum cpu_level level)
{
    assert(engine != FINDER_PROBES || count == 1);
    bool is_auto = engine == FINDER_AUTO;
    if (engine == FINDER_PROBES ||
        (is_auto && count == 1 &&
         probes_reach(finder->needles) >= MIN(finder->needles->length, (size_t)ENOUGH_REACH)))
        return prepare_probes(finder, level);
    TRY(prepare_keys(finder, count));
    /* Teddy's cost depends on how well its buckets turn out, so it is built in order to be judged.
     */
    if (engine == FINDER_TEDDY || (is_auto && finder->keys.list.count <= MAX_TEDDY_KEYS)) {
        teddy_build(&finder->teddy, &finder->keys, level);
        finder->sieve = &finder->teddy;
        finder->kernel = teddy_kernel(level);
        finder->cost = teddy_cost(&finder->teddy, level);
        if (!is_auto || finder->cost <= windows_cost(&finder->keys, level))
            return STATUS_OK;
    }
    finder->sieve = &finder->windows;
    finder->kernel = windows_kernel(level);
    finder->cost = windows_cost(&finder->keys, level);
    return windows_build(&finder->windows, &finder->keys);
}

enum status finder_new_with(const struct needle *needles, size_t count, enum finder_engine engine,
                            enum cpu_level level, struct finder **finder)
{
    *finder = NULL;
    struct finder *made = malloc(sizeof *made);
    if (!made)
        return STATUS_NO_MEMORY;
    /* With no needles, every text is too short. */
    *made = (struct finder){.needles = needles, .shortest = SIZE_MAX, .cost = 1};
    enum status status = count ? prepare(made, count, engine, level) : STATUS_OK;
    if (status == STATUS_OK)
        *finder = made;
    else
        finder_free(made);
    return status;
}

enum status finder_new(const struct needle *needles, size_t count, struct finder **finder)
{
    return finder_new_with(needles, count, FINDER_AUTO, cpu_level(), finder);
}

void finder_free(struct finder *finder)
{
    if (!finder)
        return;
    windows_free(&finder->windows);
    prefixes_free(&finder->prefixes);
    trie_free(&finder->trie);
    keys_free(&finder->keys);
    free(finder->literal);
    free(finder);
}

unsigned finder_cost(const struct finder *finder)
{
    return finder->cost;
}

static bool is_too_short(const struct finder *finder, struct span text)
{
    return (size_t)(text.end - text.begin) < finder->shortest;
}

const uint8_t *finder_find(const struct finder *finder, struct span text)
{
    return is_too_short(finder, text) ? NULL : finder->find(finder, text);
}

bool finder_visit_at(const struct finder *finder, struct span text, occurrence_visitor *visit,
                     void *context)
{
    if (is_too_short(finder, text))
        return false;
    if (finder->trie.nodes)
        return visit_keys(finder, text, visit, context);
    const uint8_t *end = occurrence_end(finder->needles, text);
    return end && visit(context, 0, end);
}

static bool keep_longest(void *context, size_t needle, const uint8_t *end)
{
    (void)needle;
    const uint8_t **longest = context;
    if (!*longest || end > *longest)
        *longest = end;
    return false;
}

const uint8_t *finder_longest_at(const struct finder *finder, struct span text)
{
    const uint8_t *longest = NULL;
    finder_visit_at(finder, text, keep_longest, (void *)&longest);
    return longest;
}
