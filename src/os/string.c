#include "os/string.h"

#include "config.h"

#include <stdlib.h>
#include <string.h>

void *os_memrchr(const void *bytes, int byte, size_t length)
{
#if HAVE_GNU_STRINGS
    return memrchr(bytes, byte, length);
#else
    while (length-- > 0)
        if (((const unsigned char *)bytes)[length] == (unsigned char)byte)
            return (char *)bytes + length;
    return NULL;
#endif
}

void *os_rawmemchr(const void *bytes, int byte)
{
#if HAVE_GNU_STRINGS
    return rawmemchr(bytes, byte);
#else
    while (*(const unsigned char *)bytes != (unsigned char)byte)
        bytes = (const char *)bytes + 1;
    return (void *)bytes;
#endif
}

void *os_memmem(const void *text, size_t text_length, const void *string, size_t length)
{
#if HAVE_GNU_STRINGS
    return memmem(text, text_length, string, length);
#else
    for (size_t at = 0; at + length <= text_length; at++)
        if (memcmp((const char *)text + at, string, length) == 0)
            return (char *)text + at;
    return NULL;
#endif
}

#if !HAVE_QSORT_R
static _Thread_local int (*sort_order)(const void *, const void *, void *);
static _Thread_local void *sort_context;

static int compare_in_context(const void *left, const void *right)
{
    return sort_order(left, right, sort_context);
}
#endif

void os_qsort_r(void *items, size_t count, size_t size,
                int (*compare)(const void *left, const void *right, void *context), void *context)
{
#if HAVE_QSORT_R
    qsort_r(items, count, size, compare, context);
#else
    sort_order = compare;
    sort_context = context;
    qsort(items, count, size, compare_in_context);
#endif
}
