#include "watch/schedule.h"

/* In seconds. */
#define AFTER_NEWS 0.1
#define WHILE_CHANGING 0.5
#define WHILE_UNWATCHED 2.0
#define BETWEEN_SWEEPS 60.0
#define SHORTEST_QUIET 1.0
#define LONGEST_QUIET 10.0
#define COSTLY_OVERDUE 5.0
#define CHEAP_OVERDUE 60.0
#define LONGEST_REST 15.0

void schedule_after_news(struct schedule *schedule, double now)
{
    if (!schedule->has_changes)
        schedule->next_recheck = MIN(schedule->next_recheck, now + AFTER_NEWS);
}

/* An update of files that are still changing is soon lost, so it waits for quiet: the longer, the
 * dearer the update is beside the scans that it would save. But a log is never quiet. */
static bool is_due(const struct schedule *schedule, const struct findings *findings, double now)
{
    double rest = MIN(4 * schedule->update_seconds, LONGEST_REST);
    if (schedule->failures > 0)
        rest += 1 << MIN(schedule->failures + 1, 10);
    if (now < schedule->updated_at + rest)
        return false;
    bool is_costly = schedule->outcome != UPDATE_OUTRUN &&
                     (findings->changed_bytes >= COSTLY_BYTES || findings->changed >= COSTLY_NODES);
    double quiet = is_costly ? 0 : MIN(10 * schedule->update_seconds, LONGEST_QUIET);
    return now >= schedule->quiet_since + MAX(quiet, SHORTEST_QUIET) ||
           now >= schedule->changed_since + (is_costly ? COSTLY_OVERDUE : CHEAP_OVERDUE);
}

void schedule_after_recheck(struct schedule *schedule, const struct recheck *recheck, double now)
{
    const struct findings *findings = &recheck->findings;
    bool has_changes = findings->changed > 0;
    if (schedule->is_unproven) {
        bool is_stuck = schedule->outcome == UPDATE_FAILED ||
                        (has_changes && findings->signature == schedule->updated_signature);
        schedule->failures = is_stuck ? schedule->failures + 1 : 0;
        schedule->is_unproven = false;
    }
    if (!schedule->has_changes)
        schedule->changed_since = now;
    if (findings->signature != schedule->signature)
        schedule->quiet_since = now;
    schedule->has_changes = has_changes;
    schedule->signature = findings->signature;
    schedule->wants_update = has_changes && is_due(schedule, findings, now);

    /* Each pause is a multiple of the work, which bounds the share of a processor. */
    if (recheck->is_thorough)
        schedule->next_thorough = now + MAX(BETWEEN_SWEEPS, 1000 * findings->seconds);
    schedule->next_recheck = schedule->next_thorough;
    if (has_changes && schedule->failures == 0)
        schedule->next_recheck = now + MAX(WHILE_CHANGING, 4 * findings->seconds);
    else if (has_changes || findings->unwatched > 0)
        schedule->next_recheck = now + MAX(WHILE_UNWATCHED, 50 * findings->seconds);
}

void schedule_after_update(struct schedule *schedule, enum update_outcome outcome, double start,
                           double now)
{
    schedule->outcome = outcome;
    schedule->update_seconds = now - start;
    schedule->updated_at = schedule->next_recheck = now;
    schedule->updated_signature = schedule->signature;
    schedule->is_unproven = true;
    schedule->wants_update = schedule->has_changes = false;
}
