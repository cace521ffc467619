#include "config.h"

#include "index/suffixes.h"

#include "base/library.h"
#include "base/memory.h"

#include <divsufsort.h>

static struct {
    LIBRARY_FUNCTION(divsufsort);
} sorter;

static const char *const sorter_names[] = {"divsufsort", NULL};
static struct library sorter_library = {DIVSUFSORT_SONAME, sorter_names, &sorter, false};

enum status sort_suffixes(struct index_source *source)
{
    if (source->suffixes)
        return STATUS_OK;
    TRY(library_load(&sorter_library));
    int32_t *suffixes = large_alloc(source->length, sizeof *suffixes);
    if (!suffixes || sorter.divsufsort(source->text, suffixes, (int32_t)source->length) != 0) {
        large_free(suffixes);
        return STATUS_NO_MEMORY;
    }
    source->suffixes = suffixes;
    return STATUS_OK;
}
