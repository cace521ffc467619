#include "index/fm/block.h"

enum {
    WIDTH_BITS = 5
};

static unsigned chunk_width(uint32_t chunk_count)
{
    return bit_width(chunk_count - 1);
}

bool fm_block_open(struct fm_block *block, const uint8_t *bytes, uint32_t rows,
                   uint32_t chunk_count)
{
    bit_page_load(&block->page, bytes, cpu_level());
    struct bit_reader in = {.page = &block->page};
    wavelet_open(&block->tree, &in, rows);
    if (in.failed)
        return false;
    block->rank_width = bit_read(&in, WIDTH_BITS);
    block->ranks = bit_skip(&in, (uint64_t)block->tree.slot_count * block->rank_width);
    sparse_open(&block->marks, &in, rows);

    block->samples_words = bit_read(&in, 1);
    uint32_t samples = 0;
    for (uint32_t slot = 0; slot < block->tree.slot_count; slot++) {
        block->first_sample[slot] = (uint16_t)samples;
        samples += fm_block_is_sampled(block, slot) ? block->tree.slots[slot].count : 0U;
    }
    block->first_mark_sample = samples;
    folded_open(&block->changes, &in, samples + block->marks.count);
    if (in.failed)
        return false;
    uint64_t stored = folded_rank(&block->changes, block->changes.length);
    block->chunk_count = chunk_count;
    block->chunks = bit_skip(&in, stored * chunk_width(chunk_count));
    return !in.failed;
}

bool fm_block_add_samples(const struct fm_block *block, uint32_t begin, uint32_t end,
                          struct chunk_set *set, uint32_t *missing)
{
    unsigned width = chunk_width(block->chunk_count);
    uint32_t first = folded_rank(&block->changes, begin + 1);
    uint32_t last = end == begin + 1 ? first : folded_rank(&block->changes, end);
    if (first == 0)
        return false;
    for (uint32_t i = first - 1; i < last; i++) {
        uint32_t chunk = bit_page_get(&block->page, block->chunks + i * width, width);
        if (chunk >= block->chunk_count)
            return false;
        *missing -= !chunk_set_has(set, chunk);
        chunk_set_add(set, chunk);
    }
    return true;
}

static void write_ranks(struct bit_writer *out, const struct fm_block_draft *draft)
{
    const struct wavelet_builder *tree = &draft->tree;
    uint32_t all = 0;
    for (uint32_t slot = 0; slot < tree->slot_count; slot++)
        all |= draft->ranks[tree->slots[slot].symbol];
    bit_write(out, bit_width(all), WIDTH_BITS);
    for (uint32_t slot = 0; slot < tree->slot_count; slot++)
        bit_write(out, draft->ranks[tree->slots[slot].symbol], bit_width(all));
}

/* Gives the number of samples. */
static uint32_t take_word_samples(struct fm_block_draft *draft)
{
    uint32_t next[WAVELET_SYMBOLS] = {0};
    uint32_t count = 0;
    for (uint32_t slot = 0; slot < draft->tree.slot_count; slot++) {
        const struct wavelet_slot *entry = &draft->tree.slots[slot];
        next[entry->symbol] = count;
        count += fm_is_word(entry->symbol) ? 0U : entry->count;
    }
    uint32_t row = 0;
    for (uint32_t i = 0; i < draft->run_count; i++) {
        struct wavelet_run run = draft->runs[i];
        if (!fm_is_word(run.symbol)) {
            draft->locate(draft->context, row, row + run.length, draft->samples + next[run.symbol]);
            next[run.symbol] += run.length;
        }
        row += run.length;
    }
    return count;
}

static void write_samples(struct bit_writer *out, struct fm_block_draft *draft)
{
    uint32_t *samples = draft->samples;
    uint32_t count = draft->samples_words ? take_word_samples(draft) : 0;
    for (uint32_t i = 0; i < draft->mark_count; i++)
        draft->locate(draft->context, draft->marks[i], draft->marks[i] + 1U, &samples[count++]);

    memset(draft->changes, 0, divide_up(count, 8));
    uint32_t stored = 0;
    uint32_t previous = UINT32_MAX;
    for (uint32_t i = 0; i < count; i++) {
        unsigned changed = samples[i] != previous;
        draft->changes[i / 8] |= (uint8_t)(changed << i % 8);
        samples[stored] = previous = samples[i];
        stored += changed;
    }
    bit_write(out, draft->samples_words, 1);
    folded_write(out, draft->changes, count);
    unsigned width = chunk_width(draft->chunk_count);
    for (uint32_t i = 0; i < stored; i++)
        bit_write(out, samples[i], width);
}

void fm_block_write(struct bit_writer *out, struct fm_block_draft *draft)
{
    wavelet_write(out, &draft->tree, draft->runs, draft->run_count);
    write_ranks(out, draft);
    sparse_write(out, draft->marks, draft->mark_count, draft->rows);
    write_samples(out, draft);
}
