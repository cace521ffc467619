#include "index/words/vocabulary.h"

#include "index/words/word_set.h"

enum {
    USUAL_WORD = 8,
    MOST_USUAL_STEPS = 4, /* from within a word to its start */
    USUAL_BLOCK_ROWS = 6000,
};

enum status vocabulary_open(struct vocabulary *vocabulary)
{
    struct index base = {&fm_type, vocabulary->dictionary.in, vocabulary->length,
                         .chunks.count = 1};
    return vocabulary->fm ? STATUS_OK : fm_type.open(&base, vocabulary->fm_root, &vocabulary->fm);
}

void vocabulary_close(struct vocabulary *vocabulary)
{
    row_stepper_free(vocabulary->stepper);
    index_close(vocabulary->fm);
}

/* Each unit that is left unmatched is a step for every row, so a search never stops early. */
static uint64_t locate_cost(const struct needle *needle, size_t first)
{
    (void)needle;
    return (first + 1) * FM_STEP_NS;
}

static const struct bwt_ops ops = {
    .prepend = fm_prepend, .locate_cost_at = locate_cost, .step_cost = FM_STEP_NS};

/* Each level of the walk reads a block at most once, and the records take about as many pages as
 * all levels together. */
static uint64_t walk_cost(const struct vocabulary *vocabulary, size_t length, uint64_t rows)
{
    uint64_t levels = MIN(USUAL_WORD + 1 - MIN(length, USUAL_WORD), MOST_USUAL_STEPS);
    uint64_t all_blocks = vocabulary->length / USUAL_BLOCK_ROWS + 1;
    uint64_t blocks = MIN(rows, all_blocks) * levels + MIN(rows, all_blocks * levels);
    return blocks * FM_BLOCK_READ_NS + rows * (levels * WORDS_PART_NS + WORDS_RECORD_NS);
}

uint64_t term_cost(const struct vocabulary *vocabulary, const struct term *term)
{
    if (term->starts_word)
        return WORDS_LOOKUP_NS + PAGE_READ_NS;
    uint64_t rows = (uint64_t)vocabulary->length >> term->promise;
    return (term->length + 2) * FM_BLOCK_READ_NS + walk_cost(vocabulary, term->length, rows);
}

static enum status find_words(const struct vocabulary *vocabulary, const struct needle *spelled,
                              struct meter *meter, struct term_hits *hits)
{
    TRY(dictionary_find(&vocabulary->dictionary, spelled, meter, &hits->ranges));
    for (size_t i = 0; i < hits->ranges.count; i++) {
        struct row_range words = hits->ranges.items[i];
        hits->cost += PAGE_READ_NS + (uint64_t)(words.end - words.begin) * WORDS_RECORD_NS;
    }
    return STATUS_OK;
}

static enum status find_rows(struct vocabulary *vocabulary, const struct needle *spelled,
                             uint64_t budget, struct term_hits *hits)
{
    TRY(vocabulary_open(vocabulary));
    struct finding finding = {0};
    enum status status = backward_find(&ops, vocabulary->fm, spelled, budget, &finding, NULL);
    if (status == STATUS_OK)
        status = row_ranges_append(&hits->ranges, &finding);
    hits->cost = walk_cost(vocabulary, spelled->length, finding.count);
    ARRAY_FREE(&finding.places);
    return status;
}

enum status vocabulary_find(struct vocabulary *vocabulary, const struct needle *needle,
                            const struct term *term, struct meter *meter, struct term_hits *hits)
{
    uint16_t units[LONGEST_KEY];
    memcpy(units, needle->units + term->first, term->length * sizeof *units);
    units[term->length] = WORD_SEPARATOR;
    struct needle spelled = {units, term->length + term->ends_word, needle->classes};
    return term->starts_word ? find_words(vocabulary, &spelled, meter, hits)
                             : find_rows(vocabulary, &spelled, meter_left(meter), hits);
}

/* Rows with the same left context stay adjacent as they step back, so whole ranges are walked, a
 * level at a time and in the order of the blocks. */
struct walk {
    const struct vocabulary *vocabulary;
    const struct postings_query *query;
    struct row_ranges level;
    struct row_ranges next;
};

/* Take a step from the front of *rows, and leave the rest there. */
static enum status step_front(struct walk *walk, struct row_range *rows)
{
    struct fm_index *fm = (struct fm_index *)walk->vocabulary->fm;
    uint64_t opened = fm->blocks_opened;
    TRY(fm_turn_to(fm, rows->begin));
    uint32_t first = fm->place.rows.begin;
    uint32_t end = MIN(rows->end, fm->place.rows.end);
    struct wavelet_part parts[WAVELET_SYMBOLS];
    uint32_t count = wavelet_split(&fm->block.tree, rows->begin - first, end - first, parts);
    rows->begin = end;
    TRY(ARRAY_RESERVE(&walk->next, count));
    for (uint32_t i = 0; i < count; i++)
        TRY(fm_step_back(fm, parts[i], &walk->next.items[walk->next.count++]));
    return meter_charge(walk->query->meter, (fm->blocks_opened - opened) * FM_BLOCK_OPEN_NS +
                                                (uint64_t)count * WORDS_PART_NS);
}

static enum status walk_level(struct walk *walk)
{
    uint32_t words_end = FIRST_WORD_ROW + walk->vocabulary->dictionary.word_count;
    for (size_t i = 0; i < walk->level.count; i++) {
        struct row_range rows = walk->level.items[i];
        if (rows.begin < words_end && rows.end > FIRST_WORD_ROW)
            TRY(postings_unite(walk->query, MAX(rows.begin, FIRST_WORD_ROW) - FIRST_WORD_ROW,
                               MIN(rows.end, words_end) - FIRST_WORD_ROW));
        for (rows.begin = MAX(rows.begin, words_end); rows.begin < rows.end;)
            TRY(step_front(walk, &rows));
    }
    struct row_ranges spare = walk->level;
    walk->level = walk->next;
    walk->next = (struct row_ranges){spare.items, 0, spare.capacity};
    row_ranges_tidy(&walk->level);
    return STATUS_OK;
}

static enum status walk_levels(struct walk *walk)
{
    for (size_t steps_taken = 0; walk->level.count > 0; steps_taken++) {
        if (steps_taken > WORD_MAX)
            return page_damaged(walk->vocabulary->fm->in);
        TRY(walk_level(walk));
    }
    return STATUS_OK;
}

enum status vocabulary_unite(const struct vocabulary *vocabulary, const struct term *term,
                             struct term_hits *hits, const struct postings_query *query)
{
    struct walk walk = {.vocabulary = vocabulary, .query = query, .level = hits->ranges};
    *hits = (struct term_hits){0};
    enum status status = term->starts_word ? STATUS_OK : walk_levels(&walk);
    for (size_t i = 0; i < walk.level.count && status == STATUS_OK; i++)
        status = postings_unite(query, walk.level.items[i].begin, walk.level.items[i].end);
    ARRAY_FREE(&walk.level);
    ARRAY_FREE(&walk.next);
    return status;
}
