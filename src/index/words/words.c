/* Searching a `words` index: the chunks that have every term of a needle, or as many of its terms
 * as are worth the work; or the chunks that have a word of some shape. */
#include "index/words/words.h"

#include "index/words/shape_search.h"
#include "succinct/bits.h"

struct words_index {
    struct index base;
    struct vocabulary vocabulary;
    struct byte_array scratch;
    uint64_t sets[]; /* two chunk sets */
};

static void words_close(struct index *index)
{
    struct words_index *words = (struct words_index *)index;
    vocabulary_close(&words->vocabulary);
    ARRAY_FREE(&words->scratch);
}

static enum status words_open(const struct index *base, uint64_t root, struct index **index)
{
    if (base->chunks.count > CHUNK_LIST_MAX_CHUNKS)
        return page_damaged(base->in);
    size_t set_size = chunk_set_words(base->chunks.count) * sizeof(uint64_t);
    struct words_index *words = malloc(sizeof *words + 2 * set_size);
    if (!words)
        return STATUS_NO_MEMORY;
    struct record_reader record = {base->in, root};
    *words = (struct words_index){.base = *base, .vocabulary.fm_root = record_u64(&record)};
    words->vocabulary.length = record_u32(&record);
    words->vocabulary.dictionary = dictionary_load(&record);
    if (words->vocabulary.dictionary.word_count > words->vocabulary.length / 2)
        page_damaged(base->in);
    return index_accept(&words->base, index);
}

/* The state of one `find`. */
struct narrowing {
    struct words_index *words;
    const struct needle *needle;
    struct meter meter;
    struct chunk_union sum; /* the candidates are `allowed`, once a term has been applied */
    uint32_t candidates;
    bool applied;
    struct term terms[MAX_TERMS];
    struct term_hits hits[MAX_TERMS]; /* those with ranges are yet to be applied */
    size_t found;
};

/* The most that another term may cost: what scanning the candidates would. */
static uint64_t worth(const struct narrowing *work)
{
    uint64_t left = meter_left(&work->meter);
    return work->applied ? MIN(left, (uint64_t)work->candidates * CANDIDATE_CHUNK_NS) : left;
}

/* Keep the candidates that have the term. It is left out if it proves too dear, or too common. */
static enum status apply_term(struct narrowing *work, size_t number)
{
    struct words_index *words = work->words;
    struct chunk_union *sum = &work->sum;
    size_t set_size = chunk_set_words(sum->chunk_count) * sizeof(uint64_t);
    if (!work->applied)
        memset(sum->allowed.words, UINT8_MAX, set_size);
    memset(sum->found.words, 0, set_size);
    sum->count = 0;
    struct head_filter heads = heads_of(work->needle, &work->terms[number]);
    struct meter meter = meter_start(words->base.in, worth(work));
    struct postings_query query = {
        &words->vocabulary.dictionary,           &heads, sum,
        work->candidates - work->candidates / 8, &meter, &words->scratch};
    enum status status =
        vocabulary_unite(&words->vocabulary, &work->terms[number], &work->hits[number], &query);
    work->meter.spent += meter.spent;
    if (status != STATUS_OK)
        return status == STATUS_ENOUGH || status == STATUS_TOO_COSTLY ? STATUS_OK : status;
    struct chunk_set spare = sum->allowed;
    sum->allowed = sum->found;
    sum->found = spare;
    work->candidates = sum->count;
    work->applied = true;
    return STATUS_OK;
}

/* Look the next term up, and apply it if that is cheap. */
static enum status try_next_term(struct narrowing *work)
{
    size_t number = work->found++;
    const struct term *term = &work->terms[number];
    struct term_hits *hits = &work->hits[number];
    if (work->applied && term_cost(&work->words->vocabulary, term) > worth(work))
        return STATUS_OK;
    struct meter meter = meter_start(work->meter.in, MIN(worth(work), WORDS_MOST_LOOKUP_NS));
    enum status status =
        vocabulary_find(&work->words->vocabulary, work->needle, term, &meter, hits);
    work->meter.spent += meter.spent;
    if (status != STATUS_OK) {
        ARRAY_FREE(&hits->ranges);
        return status == STATUS_TOO_COSTLY ? STATUS_OK : status;
    }
    if (hits->ranges.count == 0) {
        work->candidates = 0;
        work->applied = true;
        return STATUS_OK;
    }
    return hits->cost <= MIN(WORDS_CHEAP_TERM_NS, worth(work)) ? apply_term(work, number)
                                                               : STATUS_OK;
}

/* Of the terms that wait, or work->found if none is worth its cost. */
static size_t cheapest_term(const struct narrowing *work)
{
    size_t best = work->found;
    uint64_t least = worth(work);
    for (size_t i = 0; i < work->found; i++) {
        if (work->hits[i].ranges.count > 0 && work->hits[i].cost <= least) {
            least = work->hits[i].cost;
            best = i;
        }
    }
    return best;
}

static enum status narrow(struct narrowing *work)
{
    for (size_t count = cut_terms(work->needle, work->terms);
         work->found < count && work->candidates > 0;)
        TRY(try_next_term(work));
    for (size_t next; (next = cheapest_term(work)) < work->found;)
        TRY(apply_term(work, next));
    return work->applied || work->meter.budget == INDEX_NO_BUDGET ? STATUS_OK : STATUS_TOO_COSTLY;
}

/* List the `count` chunks of a set, or all chunks if that is NULL. */
static enum status list_candidates(const struct index *index, const struct chunk_set *set,
                                   uint32_t count, struct finding *finding)
{
    TRY(ARRAY_RESERVE(&finding->places, count));
    for (uint32_t chunk = 0; finding->places.count < count; chunk++) {
        if (set)
            chunk = next_one(set->words, chunk, index->chunks.count);
        finding->places.items[finding->places.count++] = chunk;
    }
    finding->count = count;
    finding->cost = finding->count * WORDS_MARK_CHUNK_NS;
    return STATUS_OK;
}

static enum status words_find(struct index *index, const struct needle *needle, uint64_t budget,
                              struct finding *finding)
{
    struct words_index *words = (struct words_index *)index;
    uint32_t chunks = index->chunks.count;
    struct narrowing work = {
        .words = words,
        .needle = needle,
        .meter = meter_start(index->in, budget),
        .sum = {{words->sets}, {words->sets + chunk_set_words(chunks)}, 0, chunks},
        .candidates = chunks,
    };
    enum status status = narrow(&work);
    for (size_t i = 0; i < work.found; i++)
        ARRAY_FREE(&work.hits[i].ranges);
    TRY(status);
    return list_candidates(index, work.applied ? &work.sum.allowed : NULL, work.candidates,
                           finding);
}

static enum status words_find_shape(struct index *index, const struct word_shape *shape,
                                    struct meter *meter, struct finding *finding)
{
    struct words_index *words = (struct words_index *)index;
    uint32_t chunks = index->chunks.count;
    size_t set_words = chunk_set_words(chunks);
    struct chunk_union sum = {{words->sets}, {words->sets + set_words}, 0, chunks};
    memset(sum.allowed.words, UINT8_MAX, set_words * sizeof(uint64_t));
    memset(sum.found.words, 0, set_words * sizeof(uint64_t));
    struct postings_query query = {
        .dictionary = &words->vocabulary.dictionary,
        .sum = &sum,
        .enough = meter->budget == INDEX_NO_BUDGET ? UINT32_MAX : chunks - chunks / 4,
        .meter = meter,
        .scratch = &words->scratch,
    };
    enum status status = unite_shape(&words->vocabulary, shape, &query);
    TRY(status == STATUS_ENOUGH ? STATUS_TOO_COSTLY : status);
    return list_candidates(index, &sum.found, sum.count, finding);
}

static enum status words_mark(struct index *index, const struct finding *finding, uint64_t budget,
                              struct chunk_set *set)
{
    (void)index, (void)budget;
    for (size_t i = 0; i < finding->places.count; i++)
        chunk_set_add(set, finding->places.items[i]);
    return STATUS_OK;
}

const struct index_type words_type = {
    .name = "words",
    .id = 7,
    .measure_name = "words",
    .finds_chunks = true,
    .build_memory = FM_BUILD_MEMORY, /* text that would need more is left to `fm` */
    .build = words_build,
    .open = words_open,
    .close = words_close,
    .find = words_find,
    .find_shape = words_find_shape,
    .mark = words_mark,
};
