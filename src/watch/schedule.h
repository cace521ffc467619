/* When to recheck a tree, and when to update its index. Times are those of clock_seconds. */
#ifndef IDXGREP_WATCH_SCHEDULE_H
#define IDXGREP_WATCH_SCHEDULE_H

#include "watch/recheck.h"

/* A zeroed schedule calls for a thorough recheck at once. */
struct schedule {
    double next_recheck;
    double next_thorough;
    bool wants_update;

    bool has_changes;
    double changed_since;
    double quiet_since;
    uint64_t signature; /* of the last findings */

    double update_seconds; /* that the last one took */
    double updated_at;
    enum update_outcome outcome;
    bool is_unproven;           /* no recheck has yet shown what it achieved */
    uint64_t updated_signature; /* of the findings that led to it */
    unsigned failures;          /* updates in a row that mended nothing */
};

/* Something has become suspect. */
void schedule_after_news(struct schedule *schedule, double now);

void schedule_after_recheck(struct schedule *schedule, const struct recheck *recheck, double now);

/* An update that began at `start` has ended, with this outcome for the path. */
void schedule_after_update(struct schedule *schedule, enum update_outcome outcome, double start,
                           double now);

#endif
