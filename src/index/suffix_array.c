#include "index/suffix_array.h"

#include "base/library.h"
#include "base/memory.h"

#include <divsufsort.h>

#define EACH_FUNCTION(DO) DO(divsufsort)

static struct LIBRARY_TABLE(EACH_FUNCTION) sorter;
static struct library sorter_library = LIBRARY(DIVSUFSORT, EACH_FUNCTION, &sorter);

enum status sort_suffixes(struct index_source *source)
{
    if (source->suffixes)
        return STATUS_OK;
    TRY(library_load(&sorter_library));
    int32_t *suffixes = resident_alloc(source->length, sizeof *suffixes);
    if (!suffixes || sorter.divsufsort(source->text, suffixes, (int32_t)source->length) != 0) {
        large_free(suffixes);
        return STATUS_NO_MEMORY;
    }
    source->suffixes = suffixes;
    return STATUS_OK;
}
