/* The floor under a build's time: read a file's segments and sort their suffixes, nothing more. */
#include "base/bytes.h"
#include "base/file.h"
#include "base/memory.h"

#include <divsufsort.h>
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

enum {
    MAX_THREADS = 256
};

struct job {
    int fd;
    size_t segment_size;
    atomic_uint_least64_t next_offset;
};

static void *sort_segments(void *argument)
{
    struct job *job = argument;
    uint8_t *text = large_alloc(job->segment_size, sizeof *text);
    saidx_t *suffixes = large_alloc(job->segment_size, sizeof *suffixes);
    if (!text || !suffixes)
        errx(EXIT_FAILURE, "out of memory");
    for (size_t length = job->segment_size; length == job->segment_size;) {
        uint64_t offset = atomic_fetch_add(&job->next_offset, job->segment_size);
        if (file_read_at(job->fd, offset, text, job->segment_size, &length) != STATUS_OK)
            err(EXIT_FAILURE, "read");
        if (divsufsort(text, suffixes, (saidx_t)length) != 0)
            errx(EXIT_FAILURE, "divsufsort failed");
    }
    large_free(suffixes);
    large_free(text);
    return NULL;
}

int main(int argc, char **argv)
{
    size_t segment_size = argc == 4 ? strtoul(argv[2], NULL, 10) : 0;
    size_t count = argc == 4 ? strtoul(argv[3], NULL, 10) : 0;
    if (segment_size == 0 || segment_size > INT32_MAX || count == 0 || count > MAX_THREADS)
        errx(EXIT_FAILURE, "usage: bare_sort FILE SEGMENT_BYTES THREADS");
    struct job job = {.fd = open(argv[1], O_RDONLY), .segment_size = segment_size};
    if (job.fd < 0)
        err(EXIT_FAILURE, "%s", argv[1]);

    pthread_t threads[MAX_THREADS];
    for (size_t i = 0; i < count; i++)
        if (pthread_create(&threads[i], NULL, sort_segments, &job) != 0)
            errx(EXIT_FAILURE, "cannot start a thread");
    for (size_t i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
    return EXIT_SUCCESS;
}
