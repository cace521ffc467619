/* One watched file or tree: its catalog, its suspects, and the work that is due on it. */
#ifndef IDXGREP_WATCH_WATCHED_H
#define IDXGREP_WATCH_WATCHED_H

#include "sidecar/fresh/watch_protocol.h"
#include "watch/schedule.h"

struct watched {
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
    bool lacks_index;     /* some of it was missing when it was last sought */
    bool may_be_rebuilt;  /* somebody has asked about another catalog */
    bool is_updating;     /* it is among the paths of the update that runs */
    uint64_t last_update; /* when that began, in the units of a stamp */
    unsigned said;        /* a bit for each blind spot */
};

/* Claim the path. Notifies of any failure. *watched must be freed in either case.
 * `watch_count` is as for tracker_init. */
bool watched_open(struct watched *watched, const struct watch_request *request, const char *given,
                  size_t *watch_count);
void watched_close_descriptors(struct watched *watched);
void watched_free(struct watched *watched);

/* Go on with the catalog that is published now, unless that is the one in hand. */
enum status watched_load(struct watched *watched);

/* Do a short step of whatever is due. Gives the time at which there will be more. */
double watched_work(struct watched *watched, double now);

/* Fill *reply and give its length; or give 0, if the asker has to sweep. */
size_t watched_answer(struct watched *watched, const struct watch_question *question,
                      struct watch_reply *reply);

#endif
