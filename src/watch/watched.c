#include "watch/watched.h"

#include "base/file.h"
#include "os/local_socket.h"
#include "os/mounts.h"
#include "sidecar/build/spec.h"
#include "sidecar/fresh/ask_watcher.h"

#include <fcntl.h>
#include <time.h>
#include <unistd.h>

static void notify(const struct watched *watched, struct watch_event event)
{
    event.path = watched->given;
    watched->request->notify(watched->request->context, &event);
}

static void say_once(struct watched *watched, struct watch_event event)
{
    event.kind = WATCH_BLIND;
    if (!(watched->said & 1U << event.spot))
        notify(watched, event);
    watched->said |= 1U << event.spot;
}

/* Gives false if another watcher has the path. */
static bool start_listening(struct watched *watched)
{
    pid_t process;
    bool is_watched = watcher_runs(watched->path, &process);
    if (!is_watched &&
        (watched->listener = os_listen(watch_address(geteuid(), watched->path).text)) >= 0)
        return true;
    enum status status = status_from_errno();
    if (!is_watched && status == (enum status)EADDRINUSE) {
        /* A watcher that started with this one has its address a moment before it listens. */
        nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
        is_watched = watcher_runs(watched->path, &process);
    }
    if (is_watched)
        notify(watched, (struct watch_event){.kind = WATCH_ALREADY, .process = process});
    else if (watched->is_tree)
        say_once(watched, (struct watch_event){.spot = BLIND_NO_SOCKET, .status = status});
    return !is_watched;
}

bool watched_open(struct watched *watched, const struct watch_request *request, const char *given,
                  size_t *watch_count)
{
    *watched = (struct watched){request, given, realpath(given, NULL), .listener = -1};
    tracker_init(&watched->tracker, watched->path, watch_count);
    struct stat info;
    if (!watched->path || stat(watched->path, &info) != 0) {
        notify(watched, (struct watch_event){.kind = WATCH_FAILED, .status = status_from_errno()});
        return false;
    }
    watched->is_tree = S_ISDIR(info.st_mode);
    if (!start_listening(watched))
        return false;
    /* A search checks a lone file as quickly as it could ask about it. */
    enum status status = watched->is_tree ? tracker_open_queue(&watched->tracker) : STATUS_OK;
    if (status != STATUS_OK && watched->listener >= 0)
        say_once(watched, (struct watch_event){.spot = BLIND_NO_EVENTS, .status = status});
    return true;
}

void watched_close_descriptors(struct watched *watched)
{
    file_close(&watched->listener);
    tracker_close_queue(&watched->tracker);
}

void watched_free(struct watched *watched)
{
    watched_close_descriptors(watched);
    tracker_free(&watched->tracker);
    free(watched->path);
}

static enum status open_catalog(const struct watched *watched, struct catalog **catalog)
{
    struct stat info;
    TRY(file_stat(watched->path, true, &info));
    struct target target = {0};
    int store = -1;
    enum status status = target_locate(&target, watched->path);
    if (status == STATUS_OK)
        status = store_open(watched->request->index_dir, target.folder, &store);
    if (status == STATUS_OK)
        status = catalog_open(store, target.key.text, info.st_uid, catalog);
    file_close(&store);
    target_free(&target);
    return status;
}

static bool has_all_segments(const struct catalog *catalog)
{
    struct stat info;
    for (uint32_t i = 0; i < catalog_count(catalog, TABLE_SEGMENTS); i++)
        if (fstatat(catalog->store,
                    segment_name(catalog->key.text, catalog->segments[i].serial).text, &info,
                    AT_SYMLINK_NOFOLLOW) != 0 ||
            (uint64_t)info.st_size != catalog->segments[i].size)
            return false;
    return true;
}

enum status watched_load(struct watched *watched)
{
    const struct snapshot *snapshot = &watched->tracker.snapshot;
    struct catalog *catalog = NULL;
    enum status status = open_catalog(watched, &catalog);
    if (status == STATUS_OK && (snapshot->count == 0 || catalog->in.salt != snapshot->salt)) {
        status = tracker_adopt(&watched->tracker, catalog);
        watched->is_rechecking = watched->schedule.wants_update = false;
        watched->schedule.next_recheck = 0;
    }
    watched->lacks_index = status != STATUS_OK || !has_all_segments(catalog);
    catalog_close(catalog);
    watched->may_be_rebuilt = false;
    return status;
}

static void finish_recheck(struct watched *watched, double now)
{
    const struct snapshot *snapshot = &watched->tracker.snapshot;
    struct findings *findings = &watched->recheck.findings;
    for (enum blind_spot spot = 0; spot < BLIND_SPOT_COUNT; spot++)
        if (findings->blind_spots & 1U << spot)
            say_once(watched, (struct watch_event){.spot = spot,
                                                   .name = node_name(snapshot, findings->mount),
                                                   .entries = snapshot->count});
    findings->changed += watched->lacks_index && !(findings->blind_spots & 1U << BLIND_MISSING);
    schedule_after_recheck(&watched->schedule, &watched->recheck, now);
    watched->is_checked = true;
}

double watched_work(struct watched *watched, double now)
{
    struct schedule *schedule = &watched->schedule;
    struct tracker *tracker = &watched->tracker;
    if (watched->may_be_rebuilt) {
        watched_load(watched);
        tracker->has_news |= watched->lacks_index;
    }
    if (!watched->is_rechecking && now >= schedule->next_recheck) {
        bool is_thorough = now >= schedule->next_thorough;
        if (is_thorough || watched->lacks_index)
            watched_load(watched);
        watched->recheck = (struct recheck){is_thorough, watched->last_update, .next = 0};
        watched->is_rechecking = true;
        tracker_catch_up(tracker);
        tracker->has_news = false;
    }
    if (watched->is_rechecking &&
        !(watched->is_rechecking = recheck_step(&watched->recheck, tracker)))
        finish_recheck(watched, now);
    if (tracker->has_news)
        schedule_after_news(schedule, now);
    return watched->is_rechecking ? now : schedule->next_recheck;
}

size_t watched_answer(struct watched *watched, const struct watch_question *question,
                      struct watch_reply *reply)
{
    struct tracker *tracker = &watched->tracker;
    const struct snapshot *snapshot = &tracker->snapshot;
    if (question->protocol != WATCH_PROTOCOL || snapshot->count == 0)
        return 0;
    if (question->salt != snapshot->salt) {
        watched->may_be_rebuilt = true;
        return 0;
    }
    /* This comes after the question, and so after every change that the search must see. */
    tracker_catch_up(tracker);
    const struct node *root = &snapshot->nodes[0];
    if (!root->is_guarded || question->root_device != tracker->root_device ||
        question->root_inode != root->stamp.inode || question->mount_namespace == 0 ||
        question->mount_namespace != os_mount_namespace())
        return 0;
    if (question->output_inode != 0)
        tracker_doubt_inode(tracker, question->output_inode);
    reply->protocol = WATCH_PROTOCOL;
    size_t count = snapshot_list_suspects(snapshot, reply->suspects, MAX_SUSPECT_RANGES);
    return offsetof(struct watch_reply, suspects) + count * sizeof *reply->suspects;
}
