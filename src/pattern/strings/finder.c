#include "pattern/strings/finder.h"

#include "base/bytes.h"
#include "base/costs.h"
#include "pattern/strings/fallback/fallback.h"
#include "pattern/strings/prefix_filter.h"
#include "pattern/strings/sieve_hashed.h"
#include "pattern/strings/sieve_rare_bytes.h"
#include "pattern/strings/sieve_teddy.h"
#include "pattern/strings/trie.h"

enum {
    ENOUGH_REACH = 6, /* units among which probes can be expected to find rare bytes */
    MAX_TEDDY_KEYS = 256,
    QUICK_COMPARE = 16, /* bytes; verification that fails within these is cheap */
    GRACE_NS = 400,     /* what verification may cost beyond the fallback, before that takes over */
    SKIP_BYTES = 32 * 1024,
    FIRST_TURN_BYTES = 1024, /* of the fallback; a turn that follows closely is twice as long */
};

/* How a run of the sieve ended. */
struct finding {
    const uint8_t *place; /* as for finder_find, or where it gave up */
    uint64_t wasted_ns;   /* on verifying, if it gave up; or else 0 */
};

struct finder {
    const struct needle *needles;
    size_t shortest; /* no occurrence has fewer bytes */
    unsigned cost;
    /* It does not give up before `firm_until`. */
    struct finding (*find)(const struct finder *finder, struct span text,
                           const uint8_t *firm_until);
    struct fallback *fallback; /* the one part that changes */
    uint64_t grace_ns;
    size_t first_turn_bytes;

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
    bool trie_is_slow; /* it may be, beside a walk down the fallback's */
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

/* Whether the fallback would have come to `place` for less than has been spent. */
static inline bool is_dear(const struct finder *finder, struct span text, const uint8_t *place,
                           uint64_t spent_ns)
{
    return spent_ns > finder->grace_ns &&
           spent_ns - finder->grace_ns > (size_t)(place - text.begin) * finder->fallback->byte_ns;
}

static struct finding find_literal(const struct finder *finder, struct span text,
                                   const uint8_t *firm_until)
{
    size_t length = finder->shortest;
    size_t head = MIN(length, (size_t)QUICK_COMPARE);
    uint64_t spent_ns = 0;
    struct cursor cursor = start_cursor(finder, text);
    for (const uint8_t *place; (place = next_candidate(finder, &cursor));) {
        if (memcmp(place, finder->literal, head) == 0) {
            if (head == length || memcmp(place, finder->literal, length) == 0)
                return (struct finding){place, 0};
            spent_ns += length / QUICK_COMPARE;
        }
        spent_ns += STRING_CANDIDATE_NS;
        if (is_dear(finder, text, place, spent_ns) && place >= firm_until)
            return (struct finding){place, spent_ns};
    }
    return (struct finding){NULL, 0};
}

static struct finding find_needle(const struct finder *finder, struct span text,
                                  const uint8_t *firm_until)
{
    const struct needle *needle = finder->needles;
    /* A repetitive text fails at the same unit time after time, so that one is tried first. */
    struct agreement failure = {0, 0};
    uint64_t spent_ns = 0;
    struct cursor cursor = start_cursor(finder, text);
    for (const uint8_t *place; (place = next_candidate(finder, &cursor));) {
        struct needle suspect = {needle->units + failure.units, 1, needle->classes};
        if (!failure.units ||
            occurrence_end(&suspect, (struct span){place + failure.bytes, text.end})) {
            struct agreement agreed = needle_agreement(needle, (struct span){place, text.end});
            if (agreed.units == needle->length)
                return (struct finding){place, 0};
            spent_ns += agreed.units * STRING_UNIT_NS;
            if (agreed.units <= finder->reach)
                failure = agreed;
        }
        spent_ns += STRING_CANDIDATE_NS;
        if (is_dear(finder, text, place, spent_ns) && place >= firm_until)
            return (struct finding){place, spent_ns};
    }
    return (struct finding){NULL, 0};
}

/* Where the needle of a key that starts the folded text ends, or NULL. */
static const uint8_t *folded_key_end(const struct finder *finder, const struct key *key,
                                     struct span text, uint64_t *spent_ns)
{
    const struct needle *needle = &finder->needles[key->needle];
    struct agreement agreed = needle_agreement(needle, text);
    *spent_ns += (1 + agreed.units) * STRING_UNIT_NS;
    return agreed.units == needle->length ? text.begin + agreed.bytes : NULL;
}

static inline void visit_keys(const struct finder *finder, struct span text,
                              struct needle_visit *visit)
{
    const struct aho_corasick *automaton =
        finder->trie_is_slow ? fallback_automaton(finder->fallback) : NULL;
    if (automaton && aho_corasick_visit_at(automaton, text, visit))
        return;
    struct trie_walk walk = {0};
    struct key_range found;
    while (!visit->stopped && trie_next(&finder->trie, &finder->keys, text, &walk, &found)) {
        for (const struct key *key = found.begin; key < found.end && !visit->stopped; key++) {
            const uint8_t *end = finder->keys.fold
                                     ? folded_key_end(finder, key, text, &visit->spent_ns)
                                     : text.begin + walk.depth;
            visit->stopped = end && visit->visit(visit->context, key->needle, end);
        }
    }
    visit->spent_ns += walk.spent_ns;
    if (finder->trie_is_slow && visit->spent_ns > finder->grace_ns)
        fallback_charge(finder->fallback, visit->spent_ns - finder->grace_ns);
}

static bool stop_at_first(void *context, size_t needle, const uint8_t *end)
{
    (void)context, (void)needle, (void)end;
    return true;
}

static struct finding find_key(const struct finder *finder, struct span text,
                               const uint8_t *firm_until)
{
    uint64_t spent_ns = 0;
    struct cursor cursor = start_cursor(finder, text);
    for (const uint8_t *place; (place = next_candidate(finder, &cursor));) {
        if (prefixes_admit(&finder->prefixes, place)) {
            struct needle_visit visit = {stop_at_first, .is_one_enough = true};
            visit_keys(finder, (struct span){place, text.end}, &visit);
            spent_ns += visit.spent_ns;
            if (visit.stopped)
                return (struct finding){place, 0};
        }
        spent_ns += STRING_CANDIDATE_NS;
        if (is_dear(finder, text, place, spent_ns) && place >= firm_until)
            return (struct finding){place, spent_ns};
    }
    return (struct finding){NULL, 0};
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
    /* Folded keys are cut short, so that many needles can share one. Other keys are slow only if
     * there are enough of them to fork every few bytes. */
    finder->trie_is_slow = finder->keys.fold || finder->keys.bytes.count / count / 8 < count;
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
        finder->kernel = teddy_kernel(&finder->teddy, level);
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
    *made = (struct finder){.needles = needles,
                            .shortest = SIZE_MAX,
                            .cost = 1,
                            .fallback = malloc(sizeof *made->fallback),
                            .grace_ns = GRACE_NS,
                            .first_turn_bytes = FIRST_TURN_BYTES};
    enum status status = STATUS_NO_MEMORY;
    if (made->fallback) {
        fallback_init(made->fallback, needles, count);
        status = count ? prepare(made, count, engine, level) : STATUS_OK;
    }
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
    if (finder->fallback)
        fallback_free(finder->fallback);
    free(finder->fallback);
    free(finder->literal);
    free(finder);
}

void finder_hasten_fallback(struct finder *finder, size_t table_bytes)
{
    finder->grace_ns = finder->fallback->byte_ns = 0;
    finder->first_turn_bytes = finder->fallback->build_ns = 1;
    finder->fallback->table_bytes = table_bytes;
}

bool finder_has_fallen_back(const struct finder *finder)
{
    return fallback_automaton(finder->fallback) != NULL;
}

unsigned finder_cost(const struct finder *finder)
{
    return finder->cost;
}

static bool is_too_short(const struct finder *finder, struct span text)
{
    return (size_t)(text.end - text.begin) < finder->shortest;
}

/* Go on from where the sieve gave up, with the fallback and the sieve in turns. */
__attribute__((noinline)) static const uint8_t *
find_in_turns(const struct finder *finder, struct finding finding, const uint8_t *end)
{
    for (size_t turn = finder->first_turn_bytes; finding.wasted_ns;) {
        struct span text = {finding.place, end};
        const struct aho_corasick *automaton = fallback_charge(finder->fallback, finding.wasted_ns);
        struct clearance cleared = {{text.begin, text.begin + 1}, false};
        if (automaton)
            cleared = aho_corasick_clear(automaton, text, turn, NULL);
        text.begin = cleared.doubtful.begin;
        if (cleared.is_found || is_too_short(finder, text))
            return cleared.is_found ? text.begin : NULL;
        finding = finder->find(finder, text, cleared.doubtful.end);
        bool gave_up_soon = finding.wasted_ns && (size_t)(finding.place - text.begin) < turn;
        turn = gave_up_soon ? MIN(2 * turn, MIB) : finder->first_turn_bytes;
    }
    return finding.place;
}

const uint8_t *finder_find(const struct finder *finder, struct span text)
{
    if (is_too_short(finder, text))
        return NULL;
    struct finding finding = finder->find(finder, text, text.begin);
    return finding.wasted_ns ? find_in_turns(finder, finding, text.end) : finding.place;
}

const uint8_t *finder_skip(const struct finder *finder, struct span text, struct end_filter filter,
                           uint64_t wasted_ns)
{
    const struct aho_corasick *automaton = fallback_charge(finder->fallback, wasted_ns);
    return automaton ? aho_corasick_clear(automaton, text, SKIP_BYTES, &filter).doubtful.begin
                     : text.begin;
}

bool finder_visit_at(const struct finder *finder, struct span text, occurrence_visitor *visit,
                     void *context)
{
    if (is_too_short(finder, text))
        return false;
    if (finder->trie.nodes) {
        struct needle_visit walk = {.visit = visit, .context = context};
        visit_keys(finder, text, &walk);
        return walk.stopped;
    }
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
