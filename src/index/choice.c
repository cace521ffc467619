#include "index/choice.h"

#include "index/bwt_types.h"
#include "index/fm.h"
#include "index/suffixes.h"

/* `r` takes about 12 bytes a run, and reads a page for most hits where `fm` reads one for many.
 * With runs this long it is at most half the size of `fm`, which is worth that. */
enum {
    LEAST_MEAN_RUN = 100
};

enum status choose_index_type(struct index_source *source, const struct index_type **type)
{
    TRY(sort_suffixes(source));
    *type = estimate_runs(source) * LEAST_MEAN_RUN <= source->length ? &r_type : &fm_type;
    return STATUS_OK;
}

unsigned choice_build_memory(void)
{
    return MAX(fm_type.build_memory, r_type.build_memory);
}
