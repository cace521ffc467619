/* A long word is indexed in parts, so a shape may lie across several. Take the occurrence that ends
 * first: some part holds its last WORD_OVERLAP bytes. In that part the search either finishes, or
 * meets the start after at least so many steps, where the head shows how the word goes on. */
#include "index/words/shape_search.h"

#include "index/fm/row_sets.h"
#include "index/words/word_set.h"
#include "succinct/bits.h"

struct shape_search {
    struct fm_index *fm;
    struct row_stepper *stepper;
    struct postings_query query;
    size_t words; /* in each set */

    uint64_t *rows; /* where what has been matched so far starts */
    uint64_t *next; /* empty between steps */
    uint64_t *seen; /* empty between runs */
    size_t steps;   /* so far, which no match is longer than */
    uint64_t trial; /* the work after which it goes on only if few rows are left */
};

/* Take the rows that stand for whole words out of search->rows, and unite their lists. */
static enum status unite_words(struct shape_search *search, const struct byte_set *before)
{
    struct head_filter heads = {{ALL_BYTES, *before}};
    struct postings_query query = search->query;
    query.heads = &heads;
    uint64_t *rows = search->rows;
    uint32_t limit = FIRST_WORD_ROW + query.dictionary->word_count;
    for (uint32_t row = FIRST_WORD_ROW; (row = next_one(rows, row, limit)) < limit;) {
        uint32_t begin = row;
        while (row < limit && test_bit(rows, row))
            row++;
        TRY(postings_unite(&query, begin - FIRST_WORD_ROW, row - FIRST_WORD_ROW));
    }
    memset(rows, 0, limit / 64 * sizeof *rows);
    rows[limit / 64] &= UINT64_MAX << limit % 64;
    return STATUS_OK;
}

/* Few rows are cheap to follow and lead to few chunks, so more work on them will not be wasted. */
static enum status check_progress(struct shape_search *search)
{
    if (meter_total(search->query.meter) <= search->trial)
        return STATUS_OK;
    search->trial = INDEX_NO_BUDGET;
    uint64_t count = 0;
    for (size_t i = 0; i < search->words; i++)
        count += search->rows[i] ? (uint64_t)__builtin_popcountll(search->rows[i]) : 0;
    return count * WORDS_CHUNKS_PER_FEW_ROWS <= search->query.sum->chunk_count ? STATUS_OK
                                                                               : STATUS_TOO_COSTLY;
}

/* Match one more of the bytes. If `takes_words`, a word whose head has it counts as a match.
 * `seen` is as in struct row_step. */
static enum status step(struct shape_search *search, const struct byte_set *bytes, bool takes_words,
                        uint64_t *seen)
{
    TRY(check_progress(search));
    struct row_step step = {.from = search->rows, .to = search->next, .symbols = *bytes};
    step.seen = seen;
    if (takes_words)
        byte_set_add(&step.symbols, WORD_SEPARATOR);
    TRY(rows_step_back(search->stepper, &step, search->query.meter));
    search->rows = step.to;
    search->next = step.from;
    search->steps++;
    return takes_words ? unite_words(search, bytes) : STATUS_OK;
}

static bool may_be_cut(const struct shape_search *search)
{
    return search->steps >= WORD_OVERLAP;
}

static enum status match_exactly(struct shape_search *search, const struct byte_set *bytes,
                                 unsigned count)
{
    for (unsigned taken = 0; taken < count && has_rows(search->fm, search->rows); taken++)
        TRY(taken > WORD_MAX ? page_damaged(search->fm->base.in)
                             : step(search, bytes, may_be_cut(search), NULL));
    return STATUS_OK;
}

/* Match up to `most` of the bytes. Each row is followed only from the first time that it is met,
 * when it has the most steps left. */
static enum status match_up_to(struct shape_search *search, const struct byte_set *bytes,
                               unsigned most, bool takes_words)
{
    for (unsigned taken = 0; taken < most && has_rows(search->fm, search->rows); taken++)
        TRY(taken > WORD_MAX
                ? page_damaged(search->fm->base.in)
                : step(search, bytes, takes_words || may_be_cut(search), search->seen));
    return STATUS_OK;
}

static enum status match_run(struct shape_search *search, const struct shape_run *run)
{
    TRY(match_exactly(search, &run->bytes, run->least));
    if (run->most == run->least)
        return STATUS_OK;
    unsigned more = run->most == SHAPE_UNBOUNDED ? run->most : run->most - run->least;
    TRY(match_up_to(search, &run->bytes, more, false));
    for (size_t i = 0; i < search->words; i++)
        search->rows[i] |= search->seen[i];
    memset(search->seen, 0, search->words * sizeof *search->seen);
    return STATUS_OK;
}

static enum status match_shape(struct shape_search *search, const struct word_shape *shape)
{
    const struct shape_run *last = &shape->runs[shape->run_count - 1];
    assert(last->least >= 1 && last->most == last->least);
    TRY(rows_starting_with(search->fm, &last->bytes, search->rows));
    search->steps = 1;
    TRY(match_exactly(search, &last->bytes, last->least - 1U));
    for (size_t i = shape->run_count - 1; i-- > 0;)
        TRY(match_run(search, &shape->runs[i]));
    TRY(rows_starting_with(search->fm, &shape->others, search->rows));
    return match_up_to(search, &ALL_BYTES, SHAPE_UNBOUNDED, true);
}

enum status unite_shape(struct vocabulary *vocabulary, const struct word_shape *shape,
                        const struct postings_query *query)
{
    uint64_t trial = query->meter->budget / 2;
    if (vocabulary->length / KIB * WORDS_LEAST_SHAPE_NS_PER_KIB > trial)
        return STATUS_TOO_COSTLY;
    TRY(vocabulary_open(vocabulary));
    struct fm_index *fm = (struct fm_index *)vocabulary->fm;
    if (!vocabulary->stepper)
        TRY(row_stepper_new(fm, &vocabulary->stepper));
    size_t words = row_set_words(fm);
    uint64_t *sets = calloc(3 * words, sizeof *sets);
    if (!sets)
        return STATUS_NO_MEMORY;
    struct shape_search search = {.fm = fm,
                                  .stepper = vocabulary->stepper,
                                  .query = *query,
                                  .words = words,
                                  .trial = trial,
                                  .rows = sets,
                                  .next = sets + words,
                                  .seen = sets + 2 * words};
    enum status status = match_shape(&search, shape);
    free(sets);
    return status;
}
