/* The watcher's loop. It has one thread, and never waits for anything but poll. Updates run in a
 * child, so that their memory goes when they end, and their priority can be low. */
#include "watch/watch.h"

#include "base/clock.h"
#include "base/file.h"
#include "os/filesystem.h"
#include "os/scheduler.h"
#include "watch/server.h"
#include "watch/signals.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum phase {
    PHASE_BUILDING,
    PHASE_CHECKING,
    PHASE_READY,
};

/* Each path has these in `polled`. The clients and the signals follow. */
enum {
    POLL_LISTENER,
    POLL_QUEUE,
    POLLS_PER_PATH
};

struct watcher {
    const struct watch_request *request;
    enum phase phase;
    struct watched *watched;
    size_t count;
    struct pollfd *polled;
    int signals;
    struct server server;
    size_t watch_count;

    pid_t updater; /* or 0 */
    char **updated_paths;
    bool was_outrun;
    double update_start;
    uint64_t update_stamp; /* the same moment, as a file would be stamped with it */
};

static _Noreturn void run_updater(struct watcher *watcher, pid_t parent,
                                  const struct update *update)
{
    /* Left open, they would hold the watcher's address after its death. */
    server_hang_up(&watcher->server);
    for (size_t i = 0; i < watcher->count; i++)
        watched_close_descriptors(&watcher->watched[i]);
    os_end_with_parent();
    if (!update->is_first)
        os_lower_priority();
    const struct watch_request *request = watcher->request;
    _exit((int)(getppid() == parent ? request->update(request->context, update) : UPDATE_FAILED));
}

static enum update_outcome outcome_of(int ending)
{
    if (!WIFEXITED(ending) || WEXITSTATUS(ending) > UPDATE_OUTRUN)
        return UPDATE_FAILED;
    return (enum update_outcome)WEXITSTATUS(ending);
}

static enum status finish_update(struct watcher *watcher, enum update_outcome outcome)
{
    const struct watch_request *request = watcher->request;
    bool is_first = watcher->phase == PHASE_BUILDING;
    enum status result = STATUS_OK;
    watcher->updater = 0;
    watcher->was_outrun |= outcome == UPDATE_OUTRUN;
    for (struct watched *watched = watcher->watched; watched < watcher->watched + watcher->count;
         watched++) {
        if (!watched->is_updating)
            continue;
        watched->is_updating = watched->is_rechecking = false;
        watched->last_update = watcher->update_stamp;
        uint64_t salt = watched->tracker.snapshot.salt;
        enum status status = watched_load(watched);
        if (!is_first) {
            bool is_published = watched->tracker.snapshot.salt != salt;
            schedule_after_update(&watched->schedule, is_published ? UPDATE_DONE : outcome,
                                  watcher->update_start, clock_seconds());
        } else if (status != STATUS_OK && outcome == UPDATE_FAILED) {
            request->notify(request->context, &(struct watch_event){WATCH_FAILED, watched->given,
                                                                    .status = STATUS_UNINDEXED});
            result = STATUS_DECLINED;
        }
    }
    watcher->phase = MAX(watcher->phase, PHASE_CHECKING);
    return result;
}

/* If one path is due, all that have changed go with it: a rotated log can then take over the
 * segments of its old name. */
static enum status start_update(struct watcher *watcher)
{
    bool is_first = watcher->phase == PHASE_BUILDING;
    bool is_due = is_first;
    for (size_t i = 0; i < watcher->count; i++)
        is_due |= watcher->watched[i].schedule.wants_update;
    if (!is_due)
        return STATUS_OK;
    struct update update = {watcher->updated_paths, 0, is_first, true, watcher->was_outrun};
    for (size_t i = 0; i < watcher->count; i++) {
        struct watched *watched = &watcher->watched[i];
        const struct schedule *schedule = &watched->schedule;
        watched->is_updating = is_first || schedule->wants_update ||
                               (!watched->is_tree && schedule->has_changes && !schedule->failures);
        if (watched->is_updating)
            watcher->updated_paths[update.count++] = watched->path;
        update.is_retry &= !watched->is_updating || schedule->failures > 0;
    }
    watcher->update_start = clock_seconds();
    watcher->update_stamp = nanoseconds_of(filesystem_time());
    pid_t parent = getpid();
    watcher->updater = signals_fork();
    if (watcher->updater == 0)
        run_updater(watcher, parent, &update);
    if (watcher->updater > 0)
        return STATUS_OK;
    return is_first ? status_from_errno() : finish_update(watcher, UPDATE_FAILED);
}

/* Gives the time at which there will be more to do. */
static double work(struct watcher *watcher)
{
    double next = INFINITY;
    if (watcher->phase == PHASE_BUILDING)
        return next;
    bool are_checked = true;
    for (size_t i = 0; i < watcher->count; i++) {
        double due = watched_work(&watcher->watched[i], clock_seconds());
        next = MIN(next, due);
        are_checked &= watcher->watched[i].is_checked;
    }
    if (are_checked && watcher->phase == PHASE_CHECKING) {
        watcher->phase = PHASE_READY;
        watcher->request->notify(watcher->request->context,
                                 &(struct watch_event){.kind = WATCH_READY});
    }
    return next;
}

/* Wait for something to happen, or until the time `until`, and deal with it. STATUS_END if it is a
 * signal to stop. */
static enum status wait_until(struct watcher *watcher, double until)
{
    struct pollfd *polled = watcher->polled;
    for (size_t i = 0; i < watcher->count; i++, polled += POLLS_PER_PATH) {
        polled[POLL_LISTENER] = (struct pollfd){watcher->watched[i].listener, POLLIN, 0};
        polled[POLL_QUEUE] = (struct pollfd){watcher->watched[i].tracker.queue, POLLIN, 0};
    }
    for (size_t i = 0; i < watcher->server.count; i++)
        *polled++ = (struct pollfd){watcher->server.clients[i].fd, POLLIN, 0};
    *polled = (struct pollfd){watcher->signals, POLLIN, 0};
    double seconds = MIN(until - clock_seconds(), 3600);
    if (poll(watcher->polled, (nfds_t)(polled + 1 - watcher->polled),
             seconds > 0 ? (int)(seconds * 1000) + 1 : 0) < 0)
        return errno == EINTR ? STATUS_OK : status_from_errno();

    server_answer(&watcher->server);
    for (size_t i = 0; i < watcher->count; i++) {
        if (watcher->polled[i * POLLS_PER_PATH + POLL_LISTENER].revents)
            server_accept(&watcher->server, &watcher->watched[i]);
        if (watcher->polled[i * POLLS_PER_PATH + POLL_QUEUE].revents)
            tracker_catch_up(&watcher->watched[i].tracker);
    }
    if (polled->revents && signals_ask_to_stop(watcher->signals))
        return STATUS_END;
    int ending = 0;
    if (polled->revents && watcher->updater > 0 && waitpid(watcher->updater, &ending, WNOHANG) != 0)
        return finish_update(watcher, outcome_of(ending));
    return STATUS_OK;
}

static bool is_repeat(const struct watcher *watcher, const char *given)
{
    char *path = realpath(given, NULL);
    bool found = false;
    for (size_t i = 0; path && i < watcher->count; i++)
        found |= strcmp(watcher->watched[i].path, path) == 0;
    free(path);
    return found;
}

static enum status run(struct watcher *watcher)
{
    const struct watch_request *request = watcher->request;
    TRY(signals_catch(&watcher->signals));
    for (size_t i = 0; i < request->path_count; i++)
        if (!is_repeat(watcher, request->paths[i]) &&
            !watched_open(&watcher->watched[watcher->count++], request, request->paths[i],
                          &watcher->watch_count))
            return STATUS_DECLINED;
    /* With none left for a connection, the listener would wake the loop for ever. */
    if (spare_descriptors(MAX_CLIENTS + 8) < MAX_CLIENTS + 8)
        return (enum status)EMFILE;
    for (;;) {
        double next = work(watcher);
        if (watcher->updater == 0)
            TRY(start_update(watcher));
        TRY(wait_until(watcher, next));
    }
}

enum status watch_paths(const struct watch_request *request)
{
    struct watcher *watcher = calloc(1, sizeof *watcher);
    if (!watcher)
        return STATUS_NO_MEMORY;
    size_t count = request->path_count;
    watcher->request = request;
    watcher->signals = -1;
    watcher->watched = calloc(count, sizeof *watcher->watched);
    watcher->updated_paths = calloc(count, sizeof *watcher->updated_paths);
    watcher->polled = calloc(count * POLLS_PER_PATH + MAX_CLIENTS + 1, sizeof *watcher->polled);
    enum status status = watcher->watched && watcher->updated_paths && watcher->polled
                             ? run(watcher)
                             : STATUS_NO_MEMORY;

    /* A build that is killed leaves the old index as it was. */
    if (watcher->updater > 0 && kill(watcher->updater, SIGKILL) == 0)
        waitpid(watcher->updater, NULL, 0);
    server_hang_up(&watcher->server);
    for (size_t i = 0; i < watcher->count; i++)
        watched_free(&watcher->watched[i]);
    signals_release(&watcher->signals);
    free(watcher->watched);
    free(watcher->updated_paths);
    free(watcher->polled);
    free(watcher);
    return status == STATUS_END ? STATUS_OK : status;
}
