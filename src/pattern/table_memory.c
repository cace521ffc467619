#include "pattern/table_memory.h"

#include "base/bytes.h"
#include "os/memory.h"

#include <stdlib.h>

#define HUGE_PAGE (2 * MIB)

void *table_alloc(size_t count, size_t size)
{
    size_t length;
    if (__builtin_mul_overflow(count, size, &length))
        return NULL;
    if (length < HUGE_PAGE)
        return malloc(length);
    void *table = NULL;
    if (posix_memalign(&table, HUGE_PAGE, length) != 0)
        return NULL;
    os_advise(table, length - length % HUGE_PAGE, PAGES_HUGE);
    return table;
}
