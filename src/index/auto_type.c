#include "index/auto_type.h"

#include "base/memory.h"
#include "index/bwt/bwt.h"
#include "index/repetition.h"
#include "index/suffix_array.h"
#include "index/words/words.h"

/* `r` takes about 12 bytes a run, and reads a page for most hits where `fm` reads one for many.
 * With runs this long it is at most half the size of `fm`, which is worth that. */
enum {
    LEAST_MEAN_RUN = 100
};

enum status choose_self_index(struct index_source *source, const struct index_type **type)
{
    TRY(sort_suffixes(source));
    *type = estimate_runs(source) * LEAST_MEAN_RUN <= source->length ? &r_type : &fm_type;
    return STATUS_OK;
}

enum status choose_index_type(struct index_source *source, bool may_sort,
                              const struct index_type **type)
{
    bool words_serve;
    bool repetitive = false;
    TRY(words_would_serve(source, &words_serve));
    if (words_serve)
        TRY(is_repetitive(source->text, source->length, &repetitive));
    if (!words_serve || repetitive) {
        TRY(may_sort ? choose_self_index(source, type) : STATUS_GAVE_UP);
        if (!words_serve || *type == &r_type)
            return STATUS_OK;
        large_free(source->suffixes);
        source->suffixes = NULL;
    }
    *type = &words_type;
    return STATUS_OK;
}

unsigned choice_build_memory(void)
{
    return MAX(words_type.build_memory, MAX(fm_type.build_memory, r_type.build_memory));
}
