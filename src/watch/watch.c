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

/* Each target has these in `polled`. The clients and the signals follow. */
enum {
    POLL_LISTENER,
    POLL_QUEUE,
    POLLS_PER_TARGET
};

struct watcher {
    const struct watch_request *request;
    enum phase phase;
    struct target *targets;
    size_t count;
    struct pollfd *polled;
    int signals;
    struct server server;

    pid_t updater; /* or 0 */
    char **updated_paths;
    double update_start;
    uint64_t update_stamp; /* the same moment, as a file would be stamped with it */
};

static _Noreturn void run_updater(struct watcher *watcher, pid_t parent, size_t count,
                                  enum update_kind kind)
{
    /* Left open, they would hold the watcher's address after its death. */
    server_hang_up(&watcher->server);
    for (size_t i = 0; i < watcher->count; i++)
        target_close_descriptors(&watcher->targets[i]);
    os_end_with_parent();
    if (kind != UPDATE_FIRST)
        os_lower_priority();
    const struct watch_request *request = watcher->request;
    bool is_done = getppid() == parent &&
                   request->update(request->context, watcher->updated_paths, count, kind);
    _exit(is_done ? EXIT_SUCCESS : EXIT_FAILURE);
}

static enum status finish_update(struct watcher *watcher, bool has_failed)
{
    const struct watch_request *request = watcher->request;
    bool is_first = watcher->phase == PHASE_BUILDING;
    enum status outcome = STATUS_OK;
    watcher->updater = 0;
    for (struct target *target = watcher->targets; target < watcher->targets + watcher->count;
         target++) {
        if (!target->is_updating)
            continue;
        target->is_updating = target->is_rechecking = false;
        target->last_update = watcher->update_stamp;
        enum status status = target_load(target);
        if (!is_first) {
            schedule_after_update(&target->schedule, watcher->update_start, clock_seconds());
        } else if (status != STATUS_OK && has_failed) {
            request->notify(request->context, &(struct watch_event){WATCH_FAILED, target->given,
                                                                    .status = STATUS_UNINDEXED});
            outcome = STATUS_DECLINED;
        }
    }
    watcher->phase = MAX(watcher->phase, PHASE_CHECKING);
    return outcome;
}

/* If one path is due, all that have changed go with it: a rotated log can then take over the
 * segments of its old name. */
static enum status start_update(struct watcher *watcher)
{
    bool is_first = watcher->phase == PHASE_BUILDING;
    bool is_due = is_first;
    for (size_t i = 0; i < watcher->count; i++)
        is_due |= watcher->targets[i].schedule.wants_update;
    if (!is_due)
        return STATUS_OK;
    enum update_kind kind = is_first ? UPDATE_FIRST : UPDATE_RETRY;
    size_t count = 0;
    for (size_t i = 0; i < watcher->count; i++) {
        struct target *target = &watcher->targets[i];
        const struct schedule *schedule = &target->schedule;
        target->is_updating = is_first || schedule->wants_update ||
                              (!target->is_tree && schedule->has_changes && !schedule->failures);
        if (target->is_updating)
            watcher->updated_paths[count++] = target->path;
        if (target->is_updating && !is_first && !schedule->failures)
            kind = UPDATE_LATER;
    }
    watcher->update_start = clock_seconds();
    watcher->update_stamp = nanoseconds_of(filesystem_time());
    pid_t parent = getpid();
    watcher->updater = signals_fork();
    if (watcher->updater == 0)
        run_updater(watcher, parent, count, kind);
    if (watcher->updater > 0)
        return STATUS_OK;
    return is_first ? status_from_errno() : finish_update(watcher, true);
}

/* Gives the time at which there will be more to do. */
static double work(struct watcher *watcher)
{
    double next = INFINITY;
    if (watcher->phase == PHASE_BUILDING)
        return next;
    bool are_checked = true;
    for (size_t i = 0; i < watcher->count; i++) {
        double due = target_work(&watcher->targets[i], clock_seconds());
        next = MIN(next, due);
        are_checked &= watcher->targets[i].is_checked;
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
    for (size_t i = 0; i < watcher->count; i++, polled += POLLS_PER_TARGET) {
        polled[POLL_LISTENER] = (struct pollfd){watcher->targets[i].listener, POLLIN, 0};
        polled[POLL_QUEUE] = (struct pollfd){watcher->targets[i].tracker.queue, POLLIN, 0};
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
        if (watcher->polled[i * POLLS_PER_TARGET + POLL_LISTENER].revents)
            server_accept(&watcher->server, &watcher->targets[i]);
        if (watcher->polled[i * POLLS_PER_TARGET + POLL_QUEUE].revents)
            tracker_catch_up(&watcher->targets[i].tracker);
    }
    if (polled->revents && signals_ask_to_stop(watcher->signals))
        return STATUS_END;
    int ending = 0;
    if (polled->revents && watcher->updater > 0 && waitpid(watcher->updater, &ending, WNOHANG) != 0)
        return finish_update(watcher, ending != 0);
    return STATUS_OK;
}

static bool is_repeat(const struct watcher *watcher, const char *given)
{
    char *path = realpath(given, NULL);
    bool found = false;
    for (size_t i = 0; path && i < watcher->count; i++)
        found |= strcmp(watcher->targets[i].path, path) == 0;
    free(path);
    return found;
}

static enum status run(struct watcher *watcher)
{
    const struct watch_request *request = watcher->request;
    TRY(signals_catch(&watcher->signals));
    for (size_t i = 0; i < request->path_count; i++)
        if (!is_repeat(watcher, request->paths[i]) &&
            !target_open(&watcher->targets[watcher->count++], request, request->paths[i]))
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
    watcher->targets = calloc(count, sizeof *watcher->targets);
    watcher->updated_paths = calloc(count, sizeof *watcher->updated_paths);
    watcher->polled = calloc(count * POLLS_PER_TARGET + MAX_CLIENTS + 1, sizeof *watcher->polled);
    enum status status = watcher->targets && watcher->updated_paths && watcher->polled
                             ? run(watcher)
                             : STATUS_NO_MEMORY;

    /* A build that is killed leaves the old index as it was. */
    if (watcher->updater > 0 && kill(watcher->updater, SIGKILL) == 0)
        waitpid(watcher->updater, NULL, 0);
    server_hang_up(&watcher->server);
    for (size_t i = 0; i < watcher->count; i++)
        target_free(&watcher->targets[i]);
    signals_release(&watcher->signals);
    free(watcher->targets);
    free(watcher->updated_paths);
    free(watcher->polled);
    free(watcher);
    return status == STATUS_END ? STATUS_OK : status;
}
