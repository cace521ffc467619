#include "os/scheduler.h"

#include "config.h"

#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#if HAVE_PDEATHSIG
#include <sys/prctl.h>
#endif

long os_cpu_count(void)
{
#if HAVE_AFFINITY
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
#if HAVE_SYSCONF_SIZES
    return sysconf(_SC_NPROCESSORS_ONLN);
#else
    return 0;
#endif
}

bool os_start_elsewhere(pthread_attr_t *attributes, struct affinity *allowed)
{
#if HAVE_AFFINITY
    cpu_set_t set;
    _Static_assert(sizeof set <= sizeof *allowed, "an affinity holds a cpu_set_t");
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof set, &set) != 0)
        return false;
    memcpy(allowed, &set, sizeof set);
    CPU_CLR((size_t)here, &set);
    return CPU_COUNT(&set) > 0 && pthread_attr_setaffinity_np(attributes, sizeof set, &set) == 0;
#else
    return (void)attributes, (void)allowed, false;
#endif
}

void os_release_thread(const struct affinity *allowed)
{
#if HAVE_AFFINITY
    sched_setaffinity(0, sizeof(cpu_set_t), (const cpu_set_t *)allowed);
#endif
    (void)allowed;
}

/* On Linux the priority of its reads and writes follows. */
void os_lower_priority(void)
{
    setpriority(PRIO_PROCESS, 0, 19);
}

void os_end_with_parent(void)
{
#if HAVE_PDEATHSIG
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}
