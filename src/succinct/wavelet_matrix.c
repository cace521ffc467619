#include "succinct/wavelet_matrix.h"

#include "base/memory.h"

static inline uint32_t element(const void *values, size_t size, size_t index)
{
    return size == 1 ? ((const uint8_t *)values)[index] : ((const uint32_t *)values)[index];
}

static inline void set_element(void *values, size_t size, size_t index, uint32_t value)
{
    if (size == 1)
        ((uint8_t *)values)[index] = (uint8_t)value;
    else
        ((uint32_t *)values)[index] = value;
}

/* Note one bit of each value, and move the values that have it set to the end, keeping order. */
static inline void split(void *values, void *spare, size_t size, uint32_t length, unsigned shift,
                         uint64_t *words)
{
    size_t zeros = 0;
    size_t ones = 0;
    for (size_t first = 0; first < length; first += 64) {
        uint64_t word = 0;
        for (size_t i = first; i < MIN(first + 64, length); i++) {
            uint32_t value = element(values, size, i);
            uint64_t bit = value >> shift & 1;
            set_element(values, size, zeros, value);
            set_element(spare, size, ones, value);
            zeros += 1 - bit;
            ones += bit;
            word |= bit << i % 64;
        }
        words[first / 64] = word;
    }
    memcpy((uint8_t *)values + zeros * size, spare, ones * size);
}

void wavelet_matrix_write(struct page_writer *out, void *values, size_t size, uint32_t length,
                          struct wavelet_matrix *matrix)
{
    assert(size == 1 || size == 4);
    uint32_t all = 0;
    for (size_t i = 0; i < length; i++)
        all |= element(values, size, i);
    *matrix = (struct wavelet_matrix){.length = length, .width = bit_width(all)};
    void *spare = large_alloc((size_t)length + 1, size);
    uint64_t *words = bits_alloc(length);
    if (!spare || !words)
        page_writer_fail(out, STATUS_NO_MEMORY);
    for (unsigned level = 0; spare && words && level < matrix->width; level++) {
        unsigned shift = matrix->width - 1 - level;
        /* With a constant size, each call compiles to a loop of its own. */
        if (size == 1)
            split(values, spare, 1, length, shift, words);
        else
            split(values, spare, 4, length, shift, words);
        matrix->levels[level] = bit_vector_write(out, words, length);
    }
    large_free(spare);
    large_free(words);
}

void wavelet_matrix_save(struct page_writer *out, const struct wavelet_matrix *matrix)
{
    page_write_u32(out, matrix->length);
    page_write_u32(out, matrix->width);
    for (size_t level = 0; level < matrix->width; level++)
        bit_vector_save(out, &matrix->levels[level]);
}

void wavelet_matrix_load(struct record_reader *record, struct wavelet_matrix *matrix)
{
    matrix->in = record->in;
    matrix->length = record_u32(record);
    matrix->width = record_u32(record);
    bool sound = matrix->width <= WAVELET_MAX_WIDTH;
    for (size_t level = 0; sound && level < matrix->width; level++) {
        matrix->levels[level] = bit_vector_load(record);
        sound = matrix->levels[level].length == matrix->length;
    }
    if (!sound) {
        page_damaged(record->in);
        matrix->length = matrix->width = 0;
    }
}

static uint32_t zeros_of(const struct bit_vector *level)
{
    return level->length - level->ones;
}

/* Where the positions go on the next level: [0] those with a zero here, [1] those with a one. */
static void descend(const struct bit_vector *level, struct interval positions,
                    struct interval parts[static 2])
{
    uint32_t before = bit_vector_rank(level, positions.begin);
    uint32_t through = bit_vector_rank(level, positions.end);
    parts[0] = (struct interval){positions.begin - before, positions.end - through};
    parts[1] = (struct interval){zeros_of(level) + before, zeros_of(level) + through};
    if (parts[0].begin > parts[0].end || before > through || level->in->status != STATUS_OK) {
        page_damaged(level->in);
        parts[0] = parts[1] = (struct interval){0, 0};
    }
}

static uint32_t size_of(struct interval interval)
{
    return interval.end - interval.begin;
}

static struct interval checked(const struct wavelet_matrix *matrix, struct interval positions)
{
    if (positions.begin <= positions.end && positions.end <= matrix->length)
        return positions;
    page_damaged(matrix->in);
    return (struct interval){0, 0};
}

static bool bit_at(const struct wavelet_matrix *matrix, uint32_t value, size_t level)
{
    return value >> (matrix->width - 1 - level) & 1;
}

uint32_t wavelet_matrix_quantile(const struct wavelet_matrix *matrix, struct interval positions,
                                 uint32_t rank)
{
    positions = checked(matrix, positions);
    if (rank >= size_of(positions))
        page_damaged(matrix->in);
    uint32_t value = 0;
    for (size_t level = 0; level < matrix->width; level++) {
        struct interval parts[2];
        descend(&matrix->levels[level], positions, parts);
        bool bit = rank >= size_of(parts[0]);
        rank -= bit ? size_of(parts[0]) : 0;
        value = value << 1 | bit;
        positions = parts[bit];
    }
    return value;
}

uint32_t wavelet_matrix_access(const struct wavelet_matrix *matrix, uint32_t position)
{
    position = checked(matrix, (struct interval){position, position + 1}).begin;
    uint32_t value = 0;
    for (const struct bit_vector *level = matrix->levels; level < matrix->levels + matrix->width;
         level++) {
        bool bit = bit_vector_get(level, position);
        uint32_t ones = bit_vector_rank(level, position);
        position = bit ? zeros_of(level) + ones : position - ones;
        value = value << 1 | bit;
    }
    return value;
}

/* Follow `value` down. Gives where its occurrences among the positions end up, and adds the number
 * of lesser values there to *less. */
static struct interval follow(const struct wavelet_matrix *matrix, struct interval positions,
                              uint32_t value, uint32_t *less)
{
    positions = checked(matrix, positions);
    if (value >> matrix->width) {
        *less += size_of(positions);
        return (struct interval){0, 0};
    }
    for (size_t level = 0; level < matrix->width && size_of(positions) > 0; level++) {
        struct interval parts[2];
        descend(&matrix->levels[level], positions, parts);
        bool bit = bit_at(matrix, value, level);
        *less += bit ? size_of(parts[0]) : 0;
        positions = parts[bit];
    }
    return positions;
}

uint32_t wavelet_matrix_rank(const struct wavelet_matrix *matrix, uint32_t value, uint32_t position)
{
    return size_of(follow(matrix, (struct interval){0, position}, value, &(uint32_t){0}));
}

uint32_t wavelet_matrix_select(const struct wavelet_matrix *matrix, uint32_t value, uint32_t rank)
{
    struct interval all =
        follow(matrix, (struct interval){0, matrix->length}, value, &(uint32_t){0});
    if (rank >= size_of(all)) {
        page_damaged(matrix->in);
        return 0;
    }
    uint32_t position = all.begin + rank;
    for (size_t level = matrix->width; level-- > 0;) {
        const struct bit_vector *bits = &matrix->levels[level];
        bool bit = bit_at(matrix, value, level);
        position = bit_vector_select(bits, bit, position - (bit ? zeros_of(bits) : 0));
    }
    return position;
}

uint32_t wavelet_matrix_count(const struct wavelet_matrix *matrix, struct interval positions,
                              struct interval values)
{
    uint32_t below = 0;
    uint32_t through = 0;
    follow(matrix, positions, values.begin, &below);
    follow(matrix, positions, values.end, &through);
    return through - MIN(below, through);
}

enum status wavelet_matrix_report(const struct wavelet_matrix *matrix, struct interval positions,
                                  struct interval values, point_visitor *visit, void *context)
{
    struct visit {
        struct interval positions;
        uint32_t level;
        uint32_t least; /* of the values below this node */
    } stack[WAVELET_MAX_WIDTH + 1] = {{checked(matrix, positions), 0, 0}};
    for (size_t depth = 1; depth > 0 && matrix->in->status == STATUS_OK;) {
        struct visit node = stack[--depth];
        uint32_t span = (uint32_t)1 << (matrix->width - node.level);
        if (size_of(node.positions) == 0 ||
            MAX(node.least, values.begin) >= MIN(node.least + span, values.end))
            continue;
        if (node.level == matrix->width) {
            TRY(visit(context, node.least, size_of(node.positions)));
            continue;
        }
        struct interval parts[2];
        descend(&matrix->levels[node.level], node.positions, parts);
        stack[depth++] = (struct visit){parts[1], node.level + 1, node.least + span / 2};
        stack[depth++] = (struct visit){parts[0], node.level + 1, node.least};
    }
    return matrix->in->status;
}
