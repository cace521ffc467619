#include "succinct/bit_vector.h"

#include "base/neon.h"

/* A line is a word of counts and four quarters of bits. Seven lines fill a page. */
enum {
    QUARTER_WORDS = 18,
    LINE_WORDS = 4 * QUARTER_WORDS,
    LINE_BITS = 64 * LINE_WORDS,
    LINE_BYTES = 8 + 8 * LINE_WORDS,
    TOTAL_WIDTH = 31,
    QUARTER_WIDTH = 11,
    SELECT_GAP = 4096,
};

_Static_assert(PAGE_PAYLOAD % LINE_BYTES == 0, "no line may straddle pages");

static inline uint32_t count_words(const uint8_t *words, size_t count, uint64_t last_mask)
{
    int ones = __builtin_popcountll(load_u64(words + 8 * count) & last_mask);
    for (size_t i = 0; i < count; i++)
        ones += __builtin_popcountll(load_u64(words + 8 * i));
    return (uint32_t)ones;
}

#if CPU_X86
TARGET_AVX2 static uint32_t count_words_natively(const uint8_t *words, size_t count,
                                                 uint64_t last_mask)
{
    return count_words(words, count, last_mask);
}
#elif CPU_ARM64
static uint32_t count_words_natively(const uint8_t *words, size_t count, uint64_t last_mask)
{
    uint64_t odd = count % 2 ? load_u64(words + 8 * (count - 1)) : 0;
    uint64_t last = load_u64(words + 8 * count) & last_mask;
    uint16x8_t ones = vpaddlq_u8(vcntq_u8(vcombine_u8(vcreate_u8(odd), vcreate_u8(last))));
    for (size_t pair = 0; pair < count / 2; pair++)
        ones = vpadalq_u8(ones, vcntq_u8(vld1q_u8(words + 16 * pair)));
    return vaddlvq_u16(ones);
}
#else
#define count_words_natively count_words
#endif

uint32_t ones_in_words(enum cpu_level level, const uint8_t *words, size_t count, uint64_t last_mask)
{
    return (level > CPU_PORTABLE ? count_words_natively : count_words)(words, count, last_mask);
}

static uint32_t count_ones(const uint8_t *words, size_t count, uint64_t last_mask)
{
    return ones_in_words(cpu_level(), words, count, last_mask);
}

static uint32_t line_count(uint32_t length)
{
    return length / LINE_BITS + 1;
}

static uint32_t sample_count(uint32_t bits_of_a_value)
{
    return (uint32_t)divide_up(bits_of_a_value, SELECT_GAP);
}

/* Fill in a line's bits and the counts of its quarters. Gives its ones. */
static uint32_t fill_line(uint8_t line[static LINE_BYTES + 8], const uint64_t *words,
                          uint32_t length, uint32_t number, uint32_t ones_before)
{
    for (size_t i = 0, at = (size_t)number * LINE_WORDS; i < LINE_WORDS; i++, at++)
        store_u64(line + 8 + 8 * i, at * 64 < length ? words[at] : 0);
    uint64_t counts = ones_before;
    uint32_t ones = 0;
    for (size_t quarter = 0; quarter < 4; quarter++) {
        uint32_t here = count_ones(line + 8 + quarter * QUARTER_WORDS * 8, QUARTER_WORDS, 0);
        counts |= quarter < 3 ? (uint64_t)here << (TOTAL_WIDTH + quarter * QUARTER_WIDTH) : 0;
        ones += here;
    }
    store_u64(line, counts);
    return ones;
}

static void write_samples(struct page_writer *out, const uint64_t *words, uint32_t length,
                          bool value)
{
    uint8_t line[LINE_BYTES + 8] = {0};
    for (uint32_t number = 0, seen = 0, due = 0; number < line_count(length); number++) {
        uint32_t ones = fill_line(line, words, length, number, 0);
        seen += value ? ones : MIN(length - number * LINE_BITS, LINE_BITS) - ones;
        for (; due < seen; due += SELECT_GAP)
            page_write_u32(out, number);
    }
}

struct bit_vector bit_vector_write(struct page_writer *out, const uint64_t *words, uint32_t length)
{
    assert(length <= INT32_MAX);
    struct bit_vector bits = {.offset = page_align(out, LINE_BYTES), .length = length};
    uint8_t line[LINE_BYTES + 8] = {0};
    for (uint32_t number = 0; number < line_count(length); number++) {
        bits.ones += fill_line(line, words, length, number, bits.ones);
        page_write(out, line, LINE_BYTES);
    }
    write_samples(out, words, length, false);
    write_samples(out, words, length, true);
    return bits;
}

void bit_vector_save(struct page_writer *out, const struct bit_vector *bits)
{
    page_write_u64(out, bits->offset);
    page_write_u32(out, bits->length);
    page_write_u32(out, bits->ones);
}

struct bit_vector bit_vector_load(struct record_reader *record)
{
    struct bit_vector bits = {.in = record->in, .offset = record_u64(record)};
    bits.length = record_u32(record);
    bits.ones = record_u32(record);
    if (bits.length > INT32_MAX || bits.ones > bits.length)
        page_damaged(bits.in);
    if (!page_holds(bits.in, bits.offset, line_count(bits.length), LINE_BYTES))
        bits.length = bits.ones = 0;
    return bits;
}

static uint32_t damaged(const struct bit_vector *bits)
{
    page_damaged(bits->in);
    return 0;
}

static const uint8_t *view_line(const struct bit_vector *bits, uint32_t number)
{
    return page_view(bits->in, bits->offset + (uint64_t)number * LINE_BYTES, LINE_BYTES);
}

static uint32_t ones_before_line(const uint8_t *line)
{
    return load_u32(line) & INT32_MAX;
}

static uint32_t ones_in_quarter(const uint8_t *line, size_t quarter)
{
    return load_u64(line) >> (TOTAL_WIDTH + quarter * QUARTER_WIDTH) & ((1U << QUARTER_WIDTH) - 1);
}

uint64_t bit_vector_word(const struct bit_vector *bits, uint32_t index)
{
    if ((uint64_t)index * 64 >= bits->length)
        return damaged(bits);
    return load_u64(view_line(bits, index / LINE_WORDS) + 8 + (size_t)(index % LINE_WORDS) * 8);
}

uint32_t bit_vector_rank(const struct bit_vector *bits, uint32_t position)
{
    if (position > bits->length)
        return damaged(bits);
    const uint8_t *line = view_line(bits, position / LINE_BITS);
    size_t word = position % LINE_BITS / 64;
    size_t quarter = word / QUARTER_WORDS;
    uint32_t ones = ones_before_line(line);
    for (size_t i = 0; i < 3; i++)
        ones += i < quarter ? ones_in_quarter(line, i) : 0;
    ones += count_ones(line + 8 + quarter * QUARTER_WORDS * 8, word % QUARTER_WORDS,
                       ((uint64_t)1 << position % 64) - 1);
    bool possible =
        ones <= MIN(position, bits->ones) && position - ones <= bits->length - bits->ones;
    return possible ? ones : damaged(bits);
}

/* How many of `length` bits have the value, if `ones` of them are ones. */
static uint32_t those_with(bool value, uint32_t ones, uint32_t length)
{
    return value ? ones : length - ones;
}

/* The last line that has at most `rank` bits of the value before it. */
static uint32_t find_line(const struct bit_vector *bits, bool value, uint32_t rank)
{
    uint32_t lines = line_count(bits->length);
    uint32_t sample = rank / SELECT_GAP;
    uint64_t offset =
        bits->offset + (uint64_t)lines * LINE_BYTES +
        4 * ((uint64_t)sample + (value ? sample_count(bits->length - bits->ones) : 0));
    bool is_last = sample + 1 == sample_count(those_with(value, bits->ones, bits->length));
    uint32_t low = page_u32(bits->in, offset);
    uint32_t high = is_last ? lines - 1 : page_u32(bits->in, offset + 4);
    if (low > high || high >= lines)
        return damaged(bits);
    while (low < high) {
        uint32_t middle = high - (high - low) / 2;
        if (those_with(value, ones_before_line(view_line(bits, middle)), middle * LINE_BITS) <=
            rank)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

uint32_t bit_vector_select(const struct bit_vector *bits, bool value, uint32_t rank)
{
    if (rank >= those_with(value, bits->ones, bits->length))
        return damaged(bits);
    uint32_t number = find_line(bits, value, rank);
    const uint8_t *line = view_line(bits, number);
    rank -= those_with(value, ones_before_line(line), number * LINE_BITS);
    size_t index = 0;
    for (size_t quarter = 0; quarter < 3; quarter++, index += QUARTER_WORDS) {
        uint32_t here = those_with(value, ones_in_quarter(line, quarter), QUARTER_WORDS * 64);
        if (rank < here)
            break;
        rank -= here;
    }
    for (; index < LINE_WORDS; index++) {
        const uint8_t *at = line + 8 + index * 8;
        uint32_t here = those_with(value, count_ones(at, 0, UINT64_MAX), 64);
        if (rank >= here) {
            rank -= here;
            continue;
        }
        uint64_t word = value ? load_u64(at) : ~load_u64(at);
        for (; rank > 0; rank--)
            word &= word - 1;
        uint32_t position =
            number * LINE_BITS + (uint32_t)index * 64 + (uint32_t)__builtin_ctzll(word);
        return position < bits->length ? position : damaged(bits);
    }
    return damaged(bits);
}
