/* From rows to chunks. Hits with the same left context stay adjacent as they step back, so whole
 * ranges are walked, a level at a time and in block order, until every row has met a sample. */
#include "index/fm/fm.h"

enum {
    /* A level may take half of what those before it leave, and is walked when it is full. */
    POOL_RANGES = 1 << 19,
    LEAST_RANGES = 4096,

    PROBE_ROWS = 64, /* fewer hits than this are not worth a read to estimate */
    PROBE_STEPS = 12,
};

struct walk {
    struct fm_index *fm;
    struct chunk_set *set;
    uint32_t missing; /* chunks that are not in the set */
    struct meter meter;
    uint64_t blocks_paid;         /* fm->blocks_opened, as far as the meter knows */
    const uint32_t *first_symbol; /* the only one that the first step follows, or NULL */
    size_t room;                  /* for ranges in the level that is being filled */
    struct row_ranges levels[FM_SAMPLE_GAP + 1]; /* by the number of steps taken */
    size_t done[FM_SAMPLE_GAP + 1];              /* how many of each level's ranges */
};

static enum status pay_for_blocks(struct walk *walk)
{
    uint64_t blocks = walk->fm->blocks_opened - walk->blocks_paid;
    walk->blocks_paid += blocks;
    return meter_charge(&walk->meter, blocks * FM_BLOCK_OPEN_NS);
}

static enum status add_samples(struct walk *walk, uint32_t begin, uint32_t end)
{
    walk->meter.spent += (uint64_t)(end - begin) * FM_SAMPLE_NS;
    if (!fm_block_add_samples(&walk->fm->block, begin, end, walk->set, &walk->missing))
        return page_damaged(walk->fm->base.in);
    return STATUS_OK;
}

/* Take one step from rows of the open block, none of which is marked. */
static enum status step_unmarked(struct walk *walk, uint32_t begin, uint32_t end,
                                 struct row_ranges *next)
{
    const struct fm_block *block = &walk->fm->block;
    struct wavelet_part parts[WAVELET_SYMBOLS];
    uint32_t count = wavelet_split(&block->tree, begin, end, parts);
    walk->meter.spent += FM_SPLIT_NS + (uint64_t)count * FM_PART_NS;
    TRY(ARRAY_RESERVE(next, count));
    for (uint32_t i = 0; i < count; i++) {
        if (walk->first_symbol && next == &walk->levels[1] &&
            block->tree.slots[parts[i].slot].symbol != *walk->first_symbol)
            continue;
        uint32_t first = block->first_sample[parts[i].slot];
        if (fm_block_is_sampled(block, parts[i].slot))
            TRY(add_samples(walk, first + parts[i].begin, first + parts[i].end));
        else
            TRY(fm_step_back(walk->fm, parts[i], &next->items[next->count++]));
    }
    return STATUS_OK;
}

/* Take one step from the front of *rows, and leave the rest there. */
static enum status step_front(struct walk *walk, struct row_range *rows, struct row_ranges *next)
{
    struct fm_index *fm = walk->fm;
    TRY(fm_turn_to(fm, rows->begin));
    uint32_t begin = rows->begin - fm->place.rows.begin;
    uint32_t end = MIN(rows->end, fm->place.rows.end) - fm->place.rows.begin;
    struct sparse_cursor cursor = sparse_seek(&fm->block.marks, begin);
    uint32_t first_sample = fm->block.first_mark_sample + cursor.rank;
    uint32_t samples = 0;
    while (begin < end && next->count < walk->room) {
        uint32_t mark = sparse_next(&fm->block.marks, &cursor, end);
        if (mark < begin)
            return page_damaged(fm->base.in);
        if (mark > begin)
            TRY(step_unmarked(walk, begin, mark, next));
        samples += mark < end;
        begin = MIN(mark + 1, end);
    }
    rows->begin = fm->place.rows.begin + begin;
    return samples ? add_samples(walk, first_sample, first_sample + samples) : STATUS_OK;
}

/* Step from a level until it is used up or the next one is full. */
static enum status step_level(struct walk *walk, size_t depth)
{
    struct row_ranges *level = &walk->levels[depth];
    struct row_ranges *next = level + 1;
    size_t held = 0;
    for (size_t i = 0; i <= depth; i++)
        held += walk->levels[i].count;
    walk->room = MAX((POOL_RANGES - MIN(held, POOL_RANGES)) / 2, LEAST_RANGES);
    while (walk->done[depth] < level->count && next->count < walk->room && walk->missing > 0) {
        struct row_range *rows = &level->items[walk->done[depth]];
        TRY(step_front(walk, rows, next));
        walk->done[depth] += rows->begin == rows->end;
        TRY(pay_for_blocks(walk));
    }
    if (walk->done[depth] == level->count) {
        ARRAY_FREE(level);
        walk->done[depth] = 0;
    }
    row_ranges_tidy(next);
    return STATUS_OK;
}

static enum status walk_levels(struct walk *walk, const struct finding *finding)
{
    TRY(row_ranges_append(&walk->levels[0], finding));
    for (size_t depth = 0; walk->missing > 0;) {
        if (walk->done[depth] < walk->levels[depth].count) {
            if (depth == FM_SAMPLE_GAP)
                return page_damaged(walk->fm->base.in);
            TRY(step_level(walk, depth++));
        } else if (depth-- == 0) {
            break;
        }
    }
    return walk->fm->base.in->status;
}

enum status fm_mark(struct index *index, const struct finding *finding, uint64_t budget,
                    struct chunk_set *set)
{
    struct fm_index *fm = (struct fm_index *)index;
    struct walk walk = {
        .fm = fm,
        .set = set,
        .missing = index->chunks.count,
        .meter = meter_start(index->in, budget),
        .blocks_paid = fm->blocks_opened,
        .first_symbol =
            finding->places.count % 2 ? &finding->places.items[finding->places.count - 1] : NULL,
    };
    enum status status = walk_levels(&walk, finding);
    for (size_t depth = 0; depth < COUNT_OF(walk.levels); depth++)
        ARRAY_FREE(&walk.levels[depth]);
    return status;
}

/* A trial walk. Its rows stand for `count` hits that have kept together so far. */
struct probe {
    struct row_range rows;
    uint64_t count;
    uint64_t strays; /* hits that went other ways, and have met no sample */
};

/* Step from one block of the probe's rows, and follow the largest part that has no samples. */
static enum status step_probe(struct fm_index *fm, struct probe *probe)
{
    TRY(fm_turn_to(fm, probe->rows.begin + (probe->rows.end - probe->rows.begin) / 2));
    uint32_t begin = MAX(probe->rows.begin, fm->place.rows.begin) - fm->place.rows.begin;
    uint32_t end = MIN(probe->rows.end, fm->place.rows.end) - fm->place.rows.begin;
    struct wavelet_part parts[WAVELET_SYMBOLS];
    uint32_t part_count = wavelet_split(&fm->block.tree, begin, end, parts);
    struct wavelet_part largest = {0};
    uint64_t unsampled = 0;
    for (uint32_t i = 0; i < part_count; i++) {
        if (fm_block_is_sampled(&fm->block, parts[i].slot))
            continue;
        unsampled += (uint64_t)(parts[i].end - parts[i].begin);
        if (parts[i].end - parts[i].begin > largest.end - largest.begin)
            largest = parts[i];
    }
    uint64_t followed = (uint64_t)(largest.end - largest.begin);
    probe->strays += probe->count * (unsampled - followed) / (end - begin);
    probe->count = probe->count * followed / (end - begin);
    return fm_step_back(fm, largest, &probe->rows);
}

static uint64_t square_root(uint64_t value)
{
    uint64_t root = 0;
    for (uint64_t bit = (uint64_t)1 << 31; bit > 0; bit /= 2)
        root += (root + bit) * (root + bit) <= value ? bit : 0;
    return root;
}

enum status fm_estimate_mark(struct fm_index *fm, struct finding *finding)
{
    const struct u32_array *places = &finding->places;
    struct row_range largest = {0, 0};
    for (size_t i = 0; i + 1 < places->count; i += 2)
        if (places->items[i + 1] - places->items[i] > largest.end - largest.begin)
            largest = (struct row_range){places->items[i], places->items[i + 1]};
    struct probe probe = {largest, finding->count, 0};
    uint64_t steps = 0;
    for (; steps < PROBE_STEPS && probe.count >= PROBE_ROWS && probe.count > probe.strays; steps++)
        TRY(step_probe(fm, &probe));
    uint64_t walkers = probe.strays + probe.count;

    /* Left contexts repeat: on source text, the blocks that w rows visit grow about as w^(3/4). */
    uint64_t visits = 4 * square_root(walkers * square_root(walkers));

    uint64_t blocks = fm_blocks_spanned(fm, finding) * MAX(steps, 1) +
                      MIN(visits, (uint64_t)fm->block_count * (FM_SAMPLE_GAP / 4));
    finding->cost = blocks * FM_BLOCK_READ_NS + finding->count * FM_SAMPLE_NS +
                    walkers * (FM_SPLIT_NS + FM_PART_NS);
    return STATUS_OK;
}
