/* The limits of this process's control groups, of either version, and of their ancestors.
 * Each costs some files to be read, the first time that it is asked for. */
#ifndef IDXGREP_OS_CGROUP_H
#define IDXGREP_OS_CGROUP_H

#include <stdint.h>

/* Bytes beyond which the process is throttled or killed; UINT64_MAX if there is no limit. */
uint64_t cgroup_memory(void);

/* The CPUs that its quota would keep busy, rounded up; UINT64_MAX if there is no quota. */
uint64_t cgroup_cpus(void);

#endif
