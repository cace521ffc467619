/* Building an `fm` index in one pass over the suffix array, a page at a time. */
#include "index/fm/fm.h"

#include "base/memory.h"
#include "index/suffix_array.h"
#include "succinct/bits.h"

enum {
    /* An entry of the window is a row's symbol, whether it is marked, and its weight. */
    MARKED = 1 << WAVELET_SYMBOL_BITS,
    WEIGHT = 2 * MARKED,

    /* A row's weight is a guess at its size, in half bits. */
    ROW_WEIGHT = 1,
    RUN_WEIGHT = 16,
    CHUNK_WEIGHT = 30,
    MARK_WEIGHT = 18,

    GATHER_ROWS = 4096,
    PREFETCH_ROWS = 64,
    DIRECTORY_GAP = 2048,

    /* A block's size is known only once it is written, so its rows are found by trial. */
    AIM_BITS = BIT_PAGE_BITS - BIT_PAGE_BITS / 32,
    FULL_BITS = BIT_PAGE_BITS - BIT_PAGE_BITS / 12,
    PATIENCE = 4, /* trials after which any block that fits will do */
};

struct builder {
    const struct index_source *source;
    struct page_writer *out;
    bool sampled;              /* if not, the next three are NULL */
    uint64_t *marked;          /* a bit for each position */
    uint32_t *chunk_directory; /* the chunk of every DIRECTORY_GAP-th position */
    uint32_t *inverse;         /* the row of every FM_INVERSE_GAP-th position */
    uint32_t symbol_rows[257];
    bool is_word[WAVELET_SYMBOLS];
    uint64_t runs;
    uint32_t last_symbol;

    uint32_t row;      /* the first that is in no block yet */
    uint32_t gathered; /* rows in the window, which starts there */
    uint16_t window[FM_BLOCK_ROWS];
    uint32_t weight; /* that is expected to fill a page */
    uint32_t block_count;

    struct u32_array group_rows;
    uint32_t next_rows[WAVELET_SYMBOLS]; /* what each symbol steps back to as the group starts */
    uint64_t blocks_with[WAVELET_SYMBOLS];
    uint32_t block_rows[FM_GROUP_BLOCKS + 1];

    struct fm_block_draft draft;
};

static void count_symbols(struct builder *builder)
{
    bwt_count_firsts(builder->source->text, builder->source->length, builder->symbol_rows);
    memcpy(builder->next_rows, builder->symbol_rows, BWT_END * sizeof *builder->next_rows);
}

/* A bit for each of 64 bytes, set for a word byte. */
static uint64_t word_bits(const uint8_t *bytes)
{
    uint8_t flags[64];
    for (size_t i = 0; i < 64; i++)
        flags[i] = fm_is_word(bytes[i]);
    uint64_t bits = 0;
    /* The product gathers the low bits of eight bytes in its top byte. */
    for (size_t i = 0; i < 64; i += 8)
        bits |= load_u64(flags + i) * 0x0102040810204080 >> 56 << i;
    return bits;
}

/* Mark the chunk starts that start no word, and wherever else a sample would be overdue. */
static void choose_marks(struct builder *builder)
{
    const struct index_source *source = builder->source;
    uint64_t *marked = builder->marked;
    for (uint32_t chunk = 0; chunk < source->chunk_count; chunk++)
        set_bit(marked, source->chunk_starts[chunk]);
    uint32_t due = FM_SAMPLE_GAP;
    uint64_t carry = 0;
    for (uint32_t first = 0; first < source->length; first += 64) {
        uint64_t words = word_bits(source->text + first);
        uint64_t starts = words & ~(words << 1 | carry);
        carry = words >> 63;
        uint64_t samples = starts | marked[first / 64];
        while (due < first + 64) {
            uint64_t in_time = samples & UINT64_MAX >> (63 - due % 64);
            uint32_t latest = first + bit_width(in_time) - 1;
            if (in_time == 0 || latest + FM_SAMPLE_GAP == due) {
                samples |= (uint64_t)1 << due % 64;
                latest = due;
            }
            due = latest + FM_SAMPLE_GAP;
        }
        due = first + bit_width(samples) - 1 + FM_SAMPLE_GAP;
        marked[first / 64] = samples & ~starts;
    }
    /* The bytes after the text must not decide anything. */
    marked[source->length / 64] &= ((uint64_t)1 << source->length % 64) - 1;
}

static uint32_t chunk_from(const struct index_source *source, uint32_t chunk, uint32_t position)
{
    while (source->chunk_starts[chunk + 1] <= position && chunk + 1 < source->chunk_count)
        chunk++;
    return chunk;
}

static void make_chunk_directory(struct builder *builder)
{
    uint32_t chunk = 0;
    for (uint32_t i = 0; i <= builder->source->length / DIRECTORY_GAP; i++)
        builder->chunk_directory[i] = chunk = chunk_from(builder->source, chunk, i * DIRECTORY_GAP);
}

static void locate_rows(const void *context, uint32_t begin, uint32_t end, uint32_t *chunks)
{
    const struct builder *builder = context;
    const struct index_source *source = builder->source;
    for (uint32_t row = begin; row < end; row++) {
        uint32_t position = MIN(suffix_in_row(source, builder->row + row), source->length - 1);
        uint32_t chunk = builder->chunk_directory[position / DIRECTORY_GAP];
        /* One step without a branch is nearly always enough. */
        chunk += source->chunk_starts[chunk + 1] <= position;
        *chunks++ = chunk_from(source, chunk, position);
    }
}

/* Fetch the symbols and marks of window[begin, end). Every row misses the cache, so the loop does
 * nothing else: the shorter it is, the more misses overlap. */
static void fetch_rows(struct builder *builder, uint32_t begin, uint32_t end)
{
    const struct index_source source = *builder->source;
    const uint64_t *marked = builder->marked;
    for (uint32_t i = begin, row = builder->row + begin; i < end; i++, row++) {
        uint32_t ahead = (uint32_t)source.suffixes[MIN(row + PREFETCH_ROWS, source.length - 1)];
        __builtin_prefetch(source.text + ahead - (ahead > 0));
        if (marked)
            __builtin_prefetch(marked + ahead / 64);
        uint32_t position = suffix_in_row(&source, row);
        uint32_t symbol = position ? source.text[position - 1] : BWT_END;
        uint32_t mark = marked && test_bit(marked, position);
        builder->window[i] = (uint16_t)(symbol + mark * MARKED);
    }
}

/* Whether any of `count` rows from `first` on begins with a word byte. */
static bool has_word_rows(const struct builder *builder, uint32_t first, uint32_t count)
{
    for (uint32_t byte = '0'; builder->sampled && byte <= 'z'; byte++)
        if (fm_is_word(byte) && MAX(builder->symbol_rows[byte], first) <
                                    MIN(builder->symbol_rows[byte + 1], first + count))
            return true;
    return false;
}

/* Extend the window by some rows, to at most `limit`. */
static void gather(struct builder *builder, uint32_t limit)
{
    const struct index_source source = *builder->source;
    uint32_t begin = builder->gathered;
    uint32_t end = MIN(begin + GATHER_ROWS, limit);
    fetch_rows(builder, begin, end);
    bool samples_words = has_word_rows(builder, builder->row + begin, end - begin);
    uint32_t last_symbol = builder->last_symbol;
    uint32_t last_position = 0;
    uint32_t runs = 0;
    for (uint32_t i = begin, row = builder->row + begin; i < end; i++, row++) {
        uint32_t position = suffix_in_row(&source, row);
        if (position % FM_INVERSE_GAP == 0 && builder->sampled)
            builder->inverse[position / FM_INVERSE_GAP] = row;
        uint32_t symbol = builder->window[i] % MARKED;
        uint32_t mark = builder->window[i] / MARKED;
        uint32_t new_run = symbol != last_symbol;
        uint32_t sample = mark | (samples_words > builder->is_word[symbol]);
        uint32_t new_chunk = sample & ((position ^ last_position) >= CHUNK_TARGET);
        uint32_t weight =
            ROW_WEIGHT + new_run * RUN_WEIGHT + new_chunk * CHUNK_WEIGHT + mark * MARK_WEIGHT;
        builder->window[i] |= (uint16_t)(weight * WEIGHT);
        runs += new_run;
        last_symbol = symbol;
        last_position = position;
    }
    builder->gathered = end;
    builder->last_symbol = last_symbol;
    builder->runs += runs;
}

/* The number of rows, from `least` to `most`, that comes nearest to builder->weight.
 * That becomes their true weight. */
static uint32_t weigh_rows(struct builder *builder, uint32_t least, uint32_t most)
{
    uint32_t rows = 0;
    uint32_t weight = 0;
    while (rows < most && (rows < least || weight < builder->weight)) {
        if (rows == builder->gathered)
            gather(builder, most);
        uint32_t end = MIN(builder->gathered, most);
        /* None but the last of these rows can reach the weight. */
        uint32_t step =
            (builder->weight - MIN(weight, builder->weight)) / (UINT16_MAX / WEIGHT) + 1;
        for (end = MIN(end, rows + step); rows < end; rows++)
            weight += builder->window[rows] / WEIGHT;
    }
    builder->weight = weight;
    return rows;
}

static void draft_block(struct builder *builder, uint32_t rows)
{
    struct fm_block_draft *draft = &builder->draft;
    uint32_t run = 0;
    uint32_t marks = 0;
    uint16_t previous = builder->window[0] % MARKED;
    /* To spare the loop a branch, each run holds its end at first, and not its length. */
    for (uint32_t row = 0; row < rows; row++) {
        uint16_t entry = builder->window[row];
        uint16_t symbol = entry % MARKED;
        run += symbol != previous;
        previous = symbol;
        draft->runs[run] = (struct wavelet_run){symbol, (uint16_t)(row + 1)};
        draft->marks[marks] = (uint16_t)row;
        marks += entry / MARKED & 1;
    }
    draft->run_count = run + 1;
    for (; run > 0; run--)
        draft->runs[run].length = (uint16_t)(draft->runs[run].length - draft->runs[run - 1].length);
    draft->mark_count = marks;
    draft->rows = rows;
    draft->samples_words = has_word_rows(builder, builder->row, rows);
}

/* Leave in *page, and in the draft, a block that nearly fills a page. */
static void fit_block(struct builder *builder, struct bit_writer *page)
{
    uint32_t least = 1; /* known to fit */
    uint32_t most = MIN(builder->source->length + 1 - builder->row, FM_BLOCK_ROWS);
    for (unsigned trials = 1;; trials++) {
        uint32_t rows = weigh_rows(builder, least, most);
        *page = (struct bit_writer){0};
        draft_block(builder, rows);
        fm_block_write(page, &builder->draft);
        builder->weight = (uint32_t)((uint64_t)builder->weight * AIM_BITS / page->position);
        if (page->position > BIT_PAGE_BITS)
            most = trials < PATIENCE ? rows - 1 : least + (rows - 1 - least) / 2;
        else if (page->position < FULL_BITS && rows < most && trials < PATIENCE)
            least = rows;
        else
            return;
    }
}

static void write_block(struct builder *builder)
{
    struct fm_block_draft *draft = &builder->draft;
    struct bit_writer page;
    fit_block(builder, &page);
    page_write(builder->out, page.bytes, PAGE_PAYLOAD);
    uint32_t within = builder->block_count++ % FM_GROUP_BLOCKS;
    for (uint32_t slot = 0; slot < draft->tree.slot_count; slot++) {
        struct wavelet_slot entry = draft->tree.slots[slot];
        draft->ranks[entry.symbol] += entry.count;
        builder->blocks_with[entry.symbol] |= (uint64_t)1 << within;
    }
    builder->row += draft->rows;
    builder->gathered -= draft->rows;
    memmove(builder->window, builder->window + draft->rows,
            builder->gathered * sizeof *builder->window);
}

static void write_group(struct builder *builder)
{
    for (size_t i = 0; i < FM_GROUP_BLOCKS; i++) {
        builder->block_rows[i] = builder->row;
        if (builder->row <= builder->source->length)
            write_block(builder);
    }
    builder->block_rows[FM_GROUP_BLOCKS] = builder->row;
    for (size_t i = 0; i <= FM_GROUP_BLOCKS; i++)
        page_write_u32(builder->out, builder->block_rows[i]);
    for (size_t symbol = 0; symbol < WAVELET_SYMBOLS; symbol++) {
        page_write_u32(builder->out, builder->next_rows[symbol]);
        page_write_u64(builder->out, builder->blocks_with[symbol]);
        builder->next_rows[symbol] += builder->draft.ranks[symbol];
        builder->draft.ranks[symbol] = 0;
        builder->blocks_with[symbol] = 0;
    }
    page_align(builder->out, PAGE_PAYLOAD);
}

static void write_root(struct builder *builder, uint64_t first_page)
{
    struct page_writer *out = builder->out;
    page_write_u64(out, first_page);
    page_write_u32(out, builder->block_count);
    for (size_t i = 0; i < COUNT_OF(builder->symbol_rows); i++)
        page_write_u32(out, builder->symbol_rows[i]);
    for (size_t i = 0; i < builder->group_rows.count; i++)
        page_write_u32(out, builder->group_rows.items[i]);
    /* The last stretch ends at the empty suffix, whose row is the 0 that the table began with. */
    uint64_t inverses = builder->sampled ? divide_up(builder->source->length, FM_INVERSE_GAP) : 0;
    for (size_t i = 1; i <= inverses; i++)
        page_write_u32(out, builder->inverse[i]);
}

static enum status write_index(struct builder *builder, struct index_summary *summary)
{
    count_symbols(builder);
    builder->last_symbol = UINT32_MAX;
    builder->weight = 2 * AIM_BITS;
    for (uint32_t symbol = 0; symbol < WAVELET_SYMBOLS; symbol++)
        builder->is_word[symbol] = fm_is_word(symbol);
    builder->draft.chunk_count = builder->sampled ? builder->source->chunk_count : 1;
    builder->draft.locate = locate_rows;
    builder->draft.context = builder;

    uint64_t first_page = page_align(builder->out, PAGE_PAYLOAD);
    while (builder->row <= builder->source->length) {
        TRY(builder->out->status);
        TRY(ARRAY_PUSH(&builder->group_rows, builder->row));
        write_group(builder);
    }
    *summary = (struct index_summary){.root = builder->out->offset, .measure = builder->runs};
    write_root(builder, first_page);
    return builder->out->status;
}

static enum status prepare_samples(struct builder *builder)
{
    uint32_t length = builder->source->length;
    builder->marked = bits_alloc(length);
    builder->chunk_directory = calloc(length / DIRECTORY_GAP + 1, sizeof *builder->chunk_directory);
    builder->inverse = calloc(length / FM_INVERSE_GAP + 2, sizeof *builder->inverse);
    if (!builder->marked || !builder->chunk_directory || !builder->inverse)
        return STATUS_NO_MEMORY;
    choose_marks(builder);
    make_chunk_directory(builder);
    return STATUS_OK;
}

enum status fm_build(struct index_source *source, struct page_writer *out,
                     struct index_summary *summary)
{
    TRY(sort_suffixes(source));
    struct builder *builder = calloc(1, sizeof *builder);
    if (!builder)
        return STATUS_NO_MEMORY;
    builder->source = source;
    builder->out = out;
    builder->sampled = source->chunk_count > 0;
    enum status status = builder->sampled ? prepare_samples(builder) : STATUS_OK;
    if (status == STATUS_OK)
        status = write_index(builder, summary);
    large_free(builder->marked);
    free(builder->chunk_directory);
    free(builder->inverse);
    ARRAY_FREE(&builder->group_rows);
    free(builder);
    return status;
}
