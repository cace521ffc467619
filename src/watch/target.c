#include "watch/target.h"

#include "base/file.h"
#include "os/local_socket.h"
#include "os/mounts.h"
#include "sidecar/fresh/ask_watcher.h"

#include <time.h>
#include <unistd.h>

static void notify(const struct target *target, struct watch_event event)
{
    event.path = target->given;
    target->request->notify(target->request->context, &event);
}

static void say_once(struct target *target, struct watch_event event)
{
    event.kind = WATCH_BLIND;
    if (!(target->said & 1U << event.spot))
        notify(target, event);
    target->said |= 1U << event.spot;
}

/* Gives false if another watcher has the path. */
static bool start_listening(struct target *target)
{
    pid_t process;
    bool is_watched = watcher_runs(target->path, &process);
    if (!is_watched &&
        (target->listener = os_listen(watch_address(geteuid(), target->path).text)) >= 0)
        return true;
    enum status status = status_from_errno();
    if (!is_watched && status == (enum status)EADDRINUSE) {
        /* A watcher that started with this one has its address a moment before it listens. */
        nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
        is_watched = watcher_runs(target->path, &process);
    }
    if (is_watched)
        notify(target, (struct watch_event){.kind = WATCH_ALREADY, .process = process});
    else if (target->is_tree)
        say_once(target, (struct watch_event){.spot = BLIND_NO_SOCKET, .status = status});
    return !is_watched;
}

bool target_open(struct target *target, const struct watch_request *request, const char *given)
{
    *target = (struct target){request, given, realpath(given, NULL), .listener = -1};
    tracker_init(&target->tracker, target->path);
    struct stat info;
    if (!target->path || stat(target->path, &info) != 0) {
        notify(target, (struct watch_event){.kind = WATCH_FAILED, .status = status_from_errno()});
        return false;
    }
    target->is_tree = S_ISDIR(info.st_mode);
    if (!start_listening(target))
        return false;
    /* A search checks a lone file as quickly as it could ask about it. */
    enum status status = target->is_tree ? tracker_open_queue(&target->tracker) : STATUS_OK;
    if (status != STATUS_OK && target->listener >= 0)
        say_once(target, (struct watch_event){.spot = BLIND_NO_EVENTS, .status = status});
    return true;
}

void target_close_descriptors(struct target *target)
{
    file_close(&target->listener);
    tracker_close_queue(&target->tracker);
}

void target_free(struct target *target)
{
    target_close_descriptors(target);
    tracker_free(&target->tracker);
    free(target->path);
}

static enum status open_catalog(const struct target *target, struct catalog **catalog)
{
    const char *path = target->path;
    struct stat info;
    TRY(file_stat(path, true, &info));
    bool is_tree = S_ISDIR(info.st_mode);
    char *folder = strndup(path, is_tree ? strlen(path) : path_parent_length(path, strlen(path)));
    int store = -1;
    enum status status =
        folder ? store_open(target->request->index_dir, folder, &store) : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        status = catalog_open(store, is_tree ? TREE_KEY : key_of_file(path_base(path)).text,
                              info.st_uid, catalog);
    file_close(&store);
    free(folder);
    return status;
}

enum status target_load(struct target *target)
{
    const struct snapshot *snapshot = &target->tracker.snapshot;
    struct catalog *catalog = NULL;
    enum status status = open_catalog(target, &catalog);
    if (status == STATUS_OK && (snapshot->count == 0 || catalog->in.salt != snapshot->salt)) {
        status = tracker_adopt(&target->tracker, catalog);
        target->is_rechecking = target->schedule.wants_update = false;
        target->schedule.next_recheck = 0;
    }
    catalog_close(catalog);
    target->lacks_index = status != STATUS_OK;
    target->may_be_rebuilt = false;
    return status;
}

static void finish_recheck(struct target *target, double now)
{
    const struct snapshot *snapshot = &target->tracker.snapshot;
    struct findings *findings = &target->recheck.findings;
    for (enum blind_spot spot = 0; spot < BLIND_SPOT_COUNT; spot++)
        if (findings->blind_spots & 1U << spot)
            say_once(target, (struct watch_event){.spot = spot,
                                                  .name = node_name(snapshot, findings->mount),
                                                  .entries = snapshot->count});
    findings->changed += target->lacks_index && !(findings->blind_spots & 1U << BLIND_MISSING);
    schedule_after_recheck(&target->schedule, &target->recheck, now);
    target->is_checked = true;
}

double target_work(struct target *target, double now)
{
    struct schedule *schedule = &target->schedule;
    struct tracker *tracker = &target->tracker;
    if (target->may_be_rebuilt)
        target_load(target);
    if (!target->is_rechecking && now >= schedule->next_recheck) {
        bool is_thorough = now >= schedule->next_thorough;
        if (is_thorough || target->lacks_index)
            target_load(target);
        target->recheck = (struct recheck){is_thorough, target->last_update, .next = 0};
        target->is_rechecking = true;
        tracker_catch_up(tracker);
        tracker->has_news = false;
    }
    if (target->is_rechecking && !(target->is_rechecking = recheck_step(&target->recheck, tracker)))
        finish_recheck(target, now);
    if (tracker->has_news)
        schedule_after_news(schedule, now);
    return target->is_rechecking ? now : schedule->next_recheck;
}

size_t target_answer(struct target *target, const struct watch_question *question,
                     struct watch_reply *reply)
{
    struct tracker *tracker = &target->tracker;
    const struct snapshot *snapshot = &tracker->snapshot;
    if (question->protocol != WATCH_PROTOCOL || snapshot->count == 0)
        return 0;
    if (question->salt != snapshot->salt) {
        target->may_be_rebuilt = true;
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
