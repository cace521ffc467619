#include "watch/tracker.h"

#include "base/file.h"
#include "os/changes.h"
#include "os/mounts.h"

#include <assert.h>

void tracker_init(struct tracker *tracker, const char *root, size_t *watch_count)
{
    *tracker = (struct tracker){.root = root, .queue = -1, .mounts = -1};
    tracker->watch_count = watch_count;
}

enum status tracker_open_queue(struct tracker *tracker)
{
    tracker->watch_limit = os_watch_limit();
    if ((tracker->mounts = os_open_mounts()) < 0 || (tracker->queue = os_open_changes()) < 0)
        return status_from_errno();
    return STATUS_OK;
}

void tracker_close_queue(struct tracker *tracker)
{
    file_close(&tracker->queue);
    file_close(&tracker->mounts);
}

void tracker_free(struct tracker *tracker)
{
    tracker_close_queue(tracker);
    snapshot_free(&tracker->snapshot);
}

static void doubt(struct tracker *tracker, uint32_t number)
{
    tracker->snapshot.is_suspect[number] = 1;
    tracker->has_news = true;
}

static void doubt_path(struct tracker *tracker, uint32_t number)
{
    snapshot_doubt_path(&tracker->snapshot, number);
    tracker->has_news = true;
}

void tracker_doubt_inode(struct tracker *tracker, uint64_t inode)
{
    const struct snapshot *snapshot = &tracker->snapshot;
    for (uint32_t number = *chains_head(&snapshot->by_inode, inode); number != CHAIN_END;
         number = snapshot->by_inode.next[number])
        if (snapshot->nodes[number].stamp.inode == inode)
            doubt(tracker, number);
}

/* Hard links share a watch. */
static bool is_in_use(const struct snapshot *snapshot, int watch)
{
    for (uint32_t number = *chains_head(&snapshot->by_watch, (uint64_t)watch); number != CHAIN_END;
         number = snapshot->by_watch.next[number])
        if (snapshot->nodes[number].watch == watch)
            return true;
    return false;
}

static void hold_watch(struct tracker *tracker, uint32_t number, int watch)
{
    struct snapshot *snapshot = &tracker->snapshot;
    assert(snapshot->nodes[number].watch == 0 && watch > 0);
    snapshot->nodes[number].watch = watch;
    chains_add(&snapshot->by_watch, (uint64_t)watch, number);
}

/* Take a node's watch from it. Gives whether no other node has it. */
static bool drop_watch(struct tracker *tracker, uint32_t number)
{
    struct snapshot *snapshot = &tracker->snapshot;
    int watch = snapshot->nodes[number].watch;
    chains_remove(&snapshot->by_watch, (uint64_t)watch, number);
    snapshot->nodes[number].watch = 0;
    snapshot_doubt_path(snapshot, number);
    bool was_last = !is_in_use(snapshot, watch);
    *tracker->watch_count -= was_last;
    return was_last;
}

enum status tracker_watch(struct tracker *tracker, uint32_t number, int folder, const char *name)
{
    const struct node *node = &tracker->snapshot.nodes[number];
    /* A folder's watch is worth more than a file's, and the user's other programs need some too. */
    size_t limit =
        tracker->watch_limit - (node->kind == KIND_FOLDER ? 0 : tracker->watch_limit / 8);
    int old = node->watch;
    if (old == 0 && *tracker->watch_count >= limit)
        return (enum status)ENOSPC;
    int watch = os_watch(tracker->queue, folder, name, node->kind == KIND_FOLDER);
    if (watch < 0)
        return status_from_errno();
    if (watch == old)
        return STATUS_OK;
    if (old != 0 && drop_watch(tracker, number))
        os_unwatch(tracker->queue, old);
    *tracker->watch_count += !is_in_use(&tracker->snapshot, watch);
    hold_watch(tracker, number, watch);
    return STATUS_OK;
}

static void apply_change(struct tracker *tracker, uint32_t number, const struct change *change)
{
    const struct snapshot *snapshot = &tracker->snapshot;
    if (change->name) {
        uint32_t child = snapshot_child(snapshot, number, change->name, strlen(change->name));
        if (change->kind == CHANGE_NAME)
            doubt(tracker, number);
        if (child != NO_ENTRY && !snapshot->nodes[child].is_unwanted)
            (change->kind == CHANGE_NAME ? doubt_path : doubt)(tracker, child);
    } else if (change->kind == CHANGE_STAMP) {
        doubt(tracker, number);
    } else {
        doubt_path(tracker, number);
        if (change->kind == CHANGE_UNWATCHED)
            drop_watch(tracker, number);
    }
}

static void take_change(void *context, const struct change *change)
{
    struct tracker *tracker = context;
    const struct snapshot *snapshot = &tracker->snapshot;
    if (change->kind == CHANGE_OVERFLOW) {
        doubt_path(tracker, 0);
        return;
    }
    for (uint32_t number = *chains_head(&snapshot->by_watch, (uint64_t)change->watch), next;
         number != CHAIN_END; number = next) {
        next = snapshot->by_watch.next[number];
        if (snapshot->nodes[number].watch == change->watch)
            apply_change(tracker, number, change);
    }
}

static void take_mount(void *context, const char *path, uint64_t id)
{
    struct tracker *tracker = context;
    size_t length = strcmp(tracker->root, "/") == 0 ? 0 : strlen(tracker->root);
    if (strncmp(path, tracker->root, length) != 0 || path[length] != '/' || !path[length + 1])
        return;
    tracker->mounts_hash += hash_seeded(path, strlen(path), id);
    uint32_t number = 0;
    for (path += length; *path && number != NO_ENTRY; path += length) {
        length = strcspn(++path, "/");
        number = snapshot_child(&tracker->snapshot, number, path, length);
    }
    if (number != NO_ENTRY)
        tracker->snapshot.nodes[number].is_mount = true;
}

/* A mount hides what was at its path, and raises no event. */
static void find_mounts(struct tracker *tracker)
{
    struct snapshot *snapshot = &tracker->snapshot;
    uint64_t before = tracker->mounts_hash;
    tracker->mounts_hash = 0;
    for (uint32_t number = 0; number < snapshot->count; number++)
        snapshot->nodes[number].is_mount = false;
    snapshot->nodes[0].is_mount = !os_list_mounts(take_mount, tracker);
    if (snapshot->nodes[0].is_mount || tracker->mounts_hash != before)
        doubt_path(tracker, 0);
}

void tracker_catch_up(struct tracker *tracker)
{
    if (tracker->queue < 0 || tracker->snapshot.count == 0)
        return;
    if (!os_read_changes(tracker->queue, take_change, tracker))
        doubt_path(tracker, 0);
    if (os_mounts_changed(tracker->mounts))
        find_mounts(tracker);
}

/* Carry over what is known of the node that had the same path, and give that node or NO_ENTRY. */
static uint32_t carry_over(struct tracker *tracker, const struct snapshot *old, uint32_t number,
                           uint32_t old_parent)
{
    struct snapshot *snapshot = &tracker->snapshot;
    struct node *node = &snapshot->nodes[number];
    const char *name = node_name(snapshot, number);
    uint32_t twin = number == 0 ? 0 : snapshot_child(old, old_parent, name, strlen(name));
    if (twin >= old->count)
        return NO_ENTRY;
    const struct node *was = &old->nodes[twin];
    if (was->watch == 0 || !node->is_indexed || node->kind != was->kind ||
        node->stamp.inode != was->stamp.inode)
        return NO_ENTRY;
    hold_watch(tracker, number, was->watch);
    node->is_guarded = was->is_guarded;
    snapshot->is_suspect[number] = old->is_suspect[twin] || !stamp_equal(node->stamp, was->stamp);
    return twin;
}

static void end_unused_watches(struct tracker *tracker, struct snapshot *old)
{
    for (uint32_t number = 0; number < old->count; number++) {
        int watch = old->nodes[number].watch;
        if (watch == 0 || is_in_use(&tracker->snapshot, watch))
            continue;
        old->nodes[number].watch = 0;
        if (!is_in_use(old, watch)) {
            os_unwatch(tracker->queue, watch);
            --*tracker->watch_count;
        }
    }
}

enum status tracker_adopt(struct tracker *tracker, struct catalog *catalog)
{
    struct snapshot fresh;
    enum status status = snapshot_load(&fresh, catalog);
    uint32_t *twins = status == STATUS_OK ? calloc(fresh.count, sizeof *twins) : NULL;
    if (!twins) {
        snapshot_free(&fresh);
        return status == STATUS_OK ? STATUS_NO_MEMORY : status;
    }
    struct snapshot old = tracker->snapshot;
    tracker->snapshot = fresh;
    for (uint32_t number = 0; number < fresh.count; number++) {
        uint32_t above = number == 0 ? 0 : twins[fresh.nodes[number].parent];
        twins[number] = above == NO_ENTRY ? NO_ENTRY : carry_over(tracker, &old, number, above);
    }
    end_unused_watches(tracker, &old);
    free(twins);
    snapshot_free(&old);
    if (tracker->queue >= 0)
        find_mounts(tracker);
    tracker->has_news = true;
    return STATUS_OK;
}
