/* Where, and how urgently, threads and processes run. */
#ifndef IDXGREP_OS_SCHEDULER_H
#define IDXGREP_OS_SCHEDULER_H

#include <pthread.h>
#include <stdbool.h>

/* How many the process may run on; less than 1 if that is not known. */
long os_cpu_count(void);

/* A set of processors. */
struct affinity {
    unsigned long bits[1024 / (8 * sizeof(long))];
};

/* Linux tends to queue a new thread behind its creator, and to move it only a tick later, by when a
 * short search is over. Have threads with these attributes start elsewhere. If that is done, each
 * should call os_release_thread once it runs. */
bool os_start_elsewhere(pthread_attr_t *attributes, struct affinity *allowed);
void os_release_thread(const struct affinity *allowed);

/* Let the process, and the threads that it starts, give way to all others. */
void os_lower_priority(void);

/* Have the process killed when its parent ends, if that can be done. */
void os_end_with_parent(void);

#endif
