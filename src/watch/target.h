/* One watched file or tree: its catalog, its suspects, and the work that is due on it. */
#ifndef IDXGREP_WATCH_TARGET_H
#define IDXGREP_WATCH_TARGET_H

#include "sidecar/fresh/watch_protocol.h"
#include "watch/schedule.h"

struct target {
    const struct watch_request *request;
    const char *given;
    char *path; /* the real one */
    bool is_tree;
    int listener; /* or -1 */

    struct tracker tracker;
    struct schedule schedule;
    struct recheck recheck;
    bool is_rechecking;
    bool is_checked;      /* a recheck has run to its end */
    bool lacks_index;     /* the catalog could not be read when it was last sought */
    bool may_be_rebuilt;  /* somebody has asked about another catalog */
    bool is_updating;     /* it is among the paths of the update that runs */
    uint64_t last_update; /* when that began, in the units of a stamp */
    unsigned said;        /* a bit for each blind spot */
};

/* Claim the path. Notifies of any failure. *target must be freed in either case. */
bool target_open(struct target *target, const struct watch_request *request, const char *given);
void target_close_descriptors(struct target *target);
void target_free(struct target *target);

/* Go on with the catalog that is published now, unless that is the one in hand. */
enum status target_load(struct target *target);

/* Do a short step of whatever is due. Gives the time at which there will be more. */
double target_work(struct target *target, double now);

/* Fill *reply and give its length; or give 0, if the asker has to sweep. */
size_t target_answer(struct target *target, const struct watch_question *question,
                     struct watch_reply *reply);

#endif
