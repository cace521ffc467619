#include "index/bwt/run_length.h"

#include "base/memory.h"

struct elias_fano write_ones(struct page_writer *out, const uint64_t *words, uint32_t length,
                             uint32_t count)
{
    struct elias_fano_writer writer = elias_fano_begin(out, count, length - 1);
    for (uint32_t at = next_one(words, 0, length); at < length;
         at = next_one(words, at + 1, length))
        elias_fano_push(&writer, at);
    return elias_fano_end(&writer);
}

/* Fill in the bits, and reduce the symbols of the rows to those of the runs, in place. */
static void collapse_runs(struct bwt_symbols *symbols, const struct run_bits *bits)
{
    const struct bwt_symbols rows = *symbols;
    uint32_t next[BWT_END + 1];
    bwt_count_firsts(rows.bytes, rows.length - 1, next);
    next[BWT_END] = 0;
    uint8_t *head = symbols->bytes;
    symbols->length = 0;
    for (uint32_t row = 0; row < rows.length;) {
        uint32_t first = row++;
        uint32_t symbol = bwt_symbol(&rows, first);
        while (row < rows.length && bwt_symbol(&rows, row) == symbol)
            row++;
        set_bit(bits->starts, first);
        set_bit(bits->images, next[symbol]);
        next[symbol] += row - first;
        if (symbol == BWT_END)
            symbols->end_at = symbols->length;
        else
            *head++ = (uint8_t)symbol;
        symbols->length++;
    }
}

enum status run_length_write(struct index_source *source, struct page_writer *out,
                             struct run_length *bwt, struct run_bits *bits)
{
    bwt->rows = source->length + 1;
    *bits = (struct run_bits){bits_alloc(bwt->rows), bits_alloc(bwt->rows)};
    if (!bits->starts || !bits->images)
        return STATUS_NO_MEMORY;
    struct bwt_symbols symbols;
    TRY(bwt_gather(source, &symbols));
    collapse_runs(&symbols, bits);
    bwt_column_write(out, &symbols, &bwt->heads);
    large_free(symbols.bytes);
    bwt->starts = write_ones(out, bits->starts, bwt->rows, bwt->heads.length);
    bwt->images = write_ones(out, bits->images, bwt->rows, bwt->heads.length);
    return out->status;
}

void run_length_save(struct page_writer *out, const struct run_length *bwt)
{
    bwt_column_save(out, &bwt->heads);
    elias_fano_save(out, &bwt->starts);
    elias_fano_save(out, &bwt->images);
}

void run_length_load(struct record_reader *record, uint32_t text_length, struct run_length *bwt)
{
    bwt_column_load(record, &bwt->heads);
    bwt->starts = elias_fano_load(record);
    bwt->images = elias_fano_load(record);
    bwt->rows = text_length + 1;
    uint32_t runs = bwt->heads.length;
    if (runs > bwt->rows || bwt->starts.low.count != runs || bwt->images.low.count != runs)
        page_damaged(record->in);
}

static const struct run_length *bwt_of(const struct index *index)
{
    return &((const struct run_index *)index)->bwt;
}

static uint32_t run_of_row(const struct run_length *bwt, uint32_t row)
{
    return elias_fano_rank(&bwt->starts, row + 1) - 1;
}

/* The first row of a run or an image, or the number of rows for the one after the last. */
static uint32_t first_row(const struct run_length *bwt, const struct elias_fano *firsts,
                          uint32_t number)
{
    return number == bwt->heads.length ? bwt->rows : elias_fano_get(firsts, number);
}

/* How the rows in and around one run step back, for one symbol. */
struct run_mapping {
    uint32_t start;     /* the run's first row */
    bool matches;       /* whether the run has the symbol */
    uint32_t image;     /* of the first run that has it, from this one on */
    uint32_t image_row; /* where that starts */
};

static struct run_mapping map_run(const struct run_length *bwt, uint8_t symbol, uint32_t row)
{
    uint32_t run = run_of_row(bwt, row);
    struct run_mapping mapping = {.start = elias_fano_get(&bwt->starts, run)};
    mapping.matches = bwt_column_get(&bwt->heads, run) == symbol;
    mapping.image = bwt_column_map(&bwt->heads, symbol, run);
    mapping.image_row = first_row(bwt, &bwt->images, mapping.image);
    return mapping;
}

static uint32_t map_row(struct run_mapping mapping, uint32_t row)
{
    return mapping.image_row + (mapping.matches ? row - mapping.start : 0);
}

enum status run_prepend_noting_image(struct index *index, uint8_t symbol, struct row_range *rows,
                                     uint32_t *image)
{
    const struct run_length *bwt = bwt_of(index);
    struct row_range mapped;
    if (rows->end - rows->begin == bwt->rows) {
        const uint32_t *firsts = &bwt->heads.firsts[symbol];
        mapped.begin = first_row(bwt, &bwt->images, firsts[0]);
        mapped.end = first_row(bwt, &bwt->images, firsts[1]);
        *image = firsts[1] - 1;
    } else {
        struct run_mapping last = map_run(bwt, symbol, rows->end - 1);
        struct run_mapping first =
            last.start <= rows->begin ? last : map_run(bwt, symbol, rows->begin);
        mapped = (struct row_range){map_row(first, rows->begin), map_row(last, rows->end)};
        *image = last.matches ? RUN_NO_IMAGE : last.image - 1;
    }
    if (mapped.begin > mapped.end || mapped.end > bwt->rows ||
        mapped.end - mapped.begin > rows->end - rows->begin)
        return page_damaged(index->in);
    *rows = mapped;
    return index->in->status;
}

enum status run_prepend(struct index *index, uint8_t symbol, struct row_range *rows)
{
    return run_prepend_noting_image(index, symbol, rows, &(uint32_t){0});
}

enum status run_step_back(struct index *index, struct row_range rows, struct bwt_piece *piece)
{
    const struct run_length *bwt = bwt_of(index);
    uint32_t run = run_of_row(bwt, rows.begin);
    uint32_t start = elias_fano_get(&bwt->starts, run);
    if (rows.end - rows.begin > 1) {
        uint32_t run_end = first_row(bwt, &bwt->starts, run + 1);
        rows.end = MIN(rows.end, run_end);
    }
    struct bwt_piece head = bwt_column_piece(&bwt->heads, run, 1);
    uint64_t previous = (uint64_t)elias_fano_get(&bwt->images, head.previous) + rows.begin - start;
    *piece = (struct bwt_piece){head.symbol, rows.end - rows.begin, (uint32_t)previous};
    if (start > rows.begin || rows.end <= rows.begin || previous + piece->length > bwt->rows)
        page_damaged(index->in);
    return index->in->status;
}

/* Reads a sequence's values in order, without a select for each. */
struct value_cursor {
    const struct elias_fano *sequence;
    uint32_t values_read;
    uint32_t words_read;
    uint64_t ones; /* of the last word, that have not been used */
};

static uint32_t next_value(struct value_cursor *cursor)
{
    const struct elias_fano *sequence = cursor->sequence;
    while (cursor->ones == 0) {
        cursor->ones = bit_vector_word(&sequence->high, cursor->words_read++);
        if (sequence->high.in->status != STATUS_OK)
            return 0;
    }
    uint32_t place = (cursor->words_read - 1) * 64 + (uint32_t)__builtin_ctzll(cursor->ones);
    cursor->ones &= cursor->ones - 1;
    uint32_t number = cursor->values_read++;
    return (place - number) << sequence->low.width | packed_get(&sequence->low, number);
}

static enum status decode_symbols(struct index *index, uint32_t *symbols)
{
    const struct run_length *bwt = bwt_of(index);
    /* Expand in place, with the runs' symbols at the array's end: no run is empty, so none is
     * overwritten before it is read. */
    uint32_t runs = bwt->heads.length;
    uint32_t *heads = symbols + (bwt->rows - runs);
    TRY(bwt_column_decode(&bwt->heads, heads));
    struct value_cursor starts = {.sequence = &bwt->starts};
    next_value(&starts);
    for (uint32_t run = 0, row = 0; run < runs; run++) {
        uint32_t symbol = heads[run];
        uint32_t end = run + 1 < runs ? next_value(&starts) : bwt->rows;
        if (end <= row || end > bwt->rows)
            return page_damaged(index->in);
        while (row < end)
            symbols[row++] = symbol;
    }
    return index->in->status;
}

enum status run_map_rows(struct index *index, uint32_t *previous, uint32_t firsts[static 257])
{
    TRY(decode_symbols(index, previous));
    bwt_map_symbols(previous, index->length + 1, firsts);
    return STATUS_OK;
}
