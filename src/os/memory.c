#include "os/memory.h"

#include "config.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void *os_map(size_t length)
{
#if HAVE_MREMAP
    void *start = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
#else
    int zeros = open("/dev/zero", O_RDWR | O_CLOEXEC);
    void *start = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE, zeros, 0);
    close(zeros);
#endif
    return start == MAP_FAILED ? NULL : start;
}

void *os_remap(void *start, size_t old_length, size_t length)
{
#if HAVE_MREMAP
    void *moved = mremap(start, old_length, length, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? NULL : moved;
#else
    void *moved = os_map(length);
    if (moved) {
        memcpy(moved, start, old_length);
        munmap(start, old_length);
    }
    return moved;
#endif
}

void os_advise(void *start, size_t length, enum page_advice advice)
{
#if HAVE_MADVISE
    madvise(start, length, (int[]){MADV_HUGEPAGE, MADV_NOHUGEPAGE, MADV_DONTNEED}[advice]);
#else
    if (advice == PAGES_UNNEEDED)
        posix_madvise(start, length, POSIX_MADV_DONTNEED);
#endif
}

uint64_t os_physical_memory(void)
{
#if HAVE_SYSCONF_SIZES
    long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0)
        return (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE);
#endif
    return UINT64_MAX;
}
