/* Building a `words` index: collect, sort the vocabulary, invert, write. */
#include "index/words/words.h"

#include "base/memory.h"
#include "index/fm/fm.h"
#include "index/suffix_array.h"
#include "index/words/chunk_list.h"
#include "index/words/dictionary_writer.h"

enum {
    STRETCH = 128 * 1024, /* text that is handed back at a time, while it is still in the cache */

    SAMPLE_SHARE = 128,
    SAMPLE_BLOCK = 4096,
    LEAST_SAMPLE_BLOCKS = 32,
    /* Beyond this, `fm` is the smaller by far and not much slower to build. A sample has a larger
     * share of new words than the whole. */
    MOST_VOCABULARY_PERCENT = 60,
};

enum status words_would_serve(const struct index_source *source, bool *serves)
{
    uint32_t blocks = (uint32_t)divide_up(source->length, SAMPLE_BLOCK);
    uint32_t taken = MIN(blocks, MAX(blocks / SAMPLE_SHARE, LEAST_SAMPLE_BLOCKS));
    uint64_t sampled = 0;
    struct collection sample;
    enum status status = collection_start(&sample, taken * SAMPLE_BLOCK, hash_secret());
    for (uint64_t i = 0; i < taken && status == STATUS_OK; i++) {
        uint32_t begin = (uint32_t)(i * blocks / taken) * SAMPLE_BLOCK;
        uint32_t end = MIN(begin + SAMPLE_BLOCK, source->length);
        status = collection_add(&sample, source->text, begin, end, source->memory);
        sampled += end - begin;
    }
    *serves = status == STATUS_OK &&
              sample.words.vocabulary.count * (uint64_t)100 <= sampled * MOST_VOCABULARY_PERCENT;
    collection_free(&sample);
    return status == STATUS_GAVE_UP ? STATUS_OK : status;
}

static enum status collect(const struct index_source *source, struct collection *collection,
                           uint32_t *posting_ends)
{
    const uint32_t *starts = source->chunk_starts;
    TRY(collection_start(collection, source->length, hash_secret()));
    for (uint32_t chunk = 0, handed_back = 0; chunk < source->chunk_count; chunk++) {
        TRY(collection_add(collection, source->text, starts[chunk], starts[chunk + 1],
                           source->memory));
        posting_ends[chunk] = (uint32_t)collection->postings.count;
        if (source->pass &&
            (starts[chunk + 1] - handed_back >= STRETCH || chunk + 1 == source->chunk_count)) {
            TRY(source->pass(source->context, chunk + 1));
            handed_back = starts[chunk + 1];
        }
    }
    collection_seal(collection);
    return STATUS_OK;
}

/* What the stages of a build hand on. */
struct stages {
    struct collection collection;
    uint32_t *posting_ends;
    struct index_source vocabulary;
    struct inversion inversion;
    struct byte_array top_fences;
};

static enum status run_stages(struct stages *work, const struct index_source *source,
                              struct page_writer *out, struct index_summary *summary)
{
    TRY(collect(source, &work->collection, work->posting_ends));
    work->vocabulary.text = work->collection.words.vocabulary.items;
    work->vocabulary.length = (uint32_t)work->collection.words.vocabulary.count;
    TRY(sort_suffixes(&work->vocabulary));
    TRY(invert(&work->collection, work->vocabulary.suffixes, work->posting_ends,
               source->chunk_count, &work->inversion));
    struct dictionary dictionary;
    TRY(dictionary_write(out, &work->inversion, source->chunk_count, &dictionary,
                         &work->top_fences));
    inversion_free(&work->inversion);
    struct index_summary fm;
    TRY(fm_build(&work->vocabulary, out, &fm));

    dictionary.top_fences = out->offset;
    page_write(out, work->top_fences.items, work->top_fences.count);
    *summary = (struct index_summary){.root = out->offset, .measure = dictionary.word_count};
    page_write_u64(out, fm.root);
    page_write_u32(out, work->vocabulary.length);
    dictionary_save(out, &dictionary);
    return out->status;
}

enum status words_build(struct index_source *source, struct page_writer *out,
                        struct index_summary *summary)
{
    if (source->chunk_count > CHUNK_LIST_MAX_CHUNKS)
        return STATUS_GAVE_UP;
    struct stages work = {.posting_ends = calloc(source->chunk_count, sizeof(uint32_t))};
    enum status status =
        work.posting_ends ? run_stages(&work, source, out, summary) : STATUS_NO_MEMORY;
    ARRAY_FREE(&work.top_fences);
    inversion_free(&work.inversion);
    large_free(work.vocabulary.suffixes);
    free(work.posting_ends);
    collection_free(&work.collection);
    return status;
}
