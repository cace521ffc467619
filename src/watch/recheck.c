#include "watch/recheck.h"

#include "base/clock.h"
#include "base/file.h"
#include "os/file.h"
#include "os/filesystem.h"
#include "os/writeback.h"

#include <fcntl.h>

enum {
    NODES_PER_STEP = 256,
    MOST_NAMES = 8192, /* that are read of one folder */
    DEEPEST = 256,     /* each folder is opened by its path from the root */
};

#define FOLDER_FLAGS (os_path_only | O_DIRECTORY | O_NOFOLLOW)

/* No descriptor outlives a step. If a path leads astray within one, that is for a change whose
 * event is still to be read, and the event undoes whatever the step concluded. */
struct step {
    struct tracker *tracker;
    struct snapshot *snapshot;
    struct findings *findings;
    uint64_t last_update;
    int root; /* -1 unless it is a folder */
    bool is_watchable;
    uint32_t folder; /* the node that `folder_fd` is open on, or NO_ENTRY */
    int folder_fd;
    struct byte_array path;
    unsigned work; /* in nodes, or their worth */
};

static void note_blind_spot(struct step *step, enum blind_spot spot)
{
    step->findings->blind_spots |= 1U << spot;
}

static enum status enter(struct step *step, uint32_t folder)
{
    if (step->folder == folder)
        return STATUS_OK;
    file_close(&step->folder_fd);
    step->folder = NO_ENTRY;
    uint32_t way[DEEPEST];
    size_t depth = 0;
    for (uint32_t number = folder; number != 0; number = step->snapshot->nodes[number].parent) {
        if (depth == DEEPEST) {
            note_blind_spot(step, BLIND_DEPTH);
            return (enum status)ENAMETOOLONG;
        }
        way[depth++] = number;
    }
    TRY(path_extend(&step->path, 0, "."));
    while (depth > 0)
        TRY(path_extend(&step->path, step->path.count, node_name(step->snapshot, way[--depth])));
    TRY(file_open(step->root, path_text(&step->path), FOLDER_FLAGS, &step->folder_fd));
    step->folder = folder;
    return STATUS_OK;
}

/* Gives whether the node's changes will raise events from now on. */
static bool watch(struct step *step, uint32_t number, int folder, const char *name)
{
    const struct node *nodes = step->snapshot->nodes;
    if (!nodes[number].is_indexed ||
        !(number == 0 ? step->is_watchable : nodes[nodes[number].parent].is_guarded))
        return false;
    if (nodes[number].is_mount) {
        note_blind_spot(step, BLIND_MOUNT);
        step->findings->mount = number;
        return false;
    }
    enum status status = tracker_watch(step->tracker, number, folder, name);
    if (status == (enum status)ENOSPC)
        note_blind_spot(step, BLIND_WATCH_LIMIT);
    return status == STATUS_OK;
}

static void count_changed(struct step *step, uint32_t number, struct stamp now, uint64_t bytes)
{
    struct findings *findings = step->findings;
    findings->changed++;
    findings->changed_bytes += bytes;
    findings->signature += hash_seeded(&now, sizeof now, number);
}

static void compare(struct step *step, uint32_t number, const struct stat *info, bool is_watched)
{
    struct node *node = &step->snapshot->nodes[number];
    struct stamp now = stamp_of(info);
    enum freshness freshness =
        freshness_of(&(struct entry){.kind = node->kind, .stamp = node->stamp},
                     step->snapshot->provenance, info, -1);
    if (node->kind == KIND_FOLDER) {
        node->is_lost = !S_ISDIR(info->st_mode) || now.inode != node->stamp.inode;
        if (node->is_lost || !is_watched)
            snapshot_doubt_path(step->snapshot, number);
        node->is_guarded = is_watched && !node->is_lost;
    }
    step->snapshot->is_suspect[number] = !is_watched || freshness != FRESH;
    uint64_t still_indexed = freshness == MAYBE_GROWN ? node->stamp.size : 0;
    /* What the last update could not index is not urgent, however large: the next may fail too. */
    if (node->is_indexed ? freshness != FRESH : now.ctime >= step->last_update)
        count_changed(step, number, now, node->is_indexed ? now.size - still_indexed : 0);
    else
        step->findings->unwatched += !is_watched;
}

/* Stores through a mapping and asynchronous writes raise no event until the file is closed. Of
 * another user's file there is no telling. */
static bool is_open_for_writing(int folder, const char *name)
{
    int fd;
    if (file_open(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, &fd) != STATUS_OK)
        return false;
    bool is_open = os_try_lease(fd) == LEASE_DENIED && errno == EAGAIN;
    file_close(&fd);
    return is_open;
}

struct new_names {
    struct step *step;
    uint32_t folder;
    int fd;
    size_t read;
};

static bool count_if_new(void *context, const char *name, mode_t type)
{
    (void)type;
    struct new_names *names = context;
    struct step *step = names->step;
    struct stat info;
    if (snapshot_child(step->snapshot, names->folder, name, strlen(name)) == NO_ENTRY &&
        strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && strcmp(name, STORE_NAME) != 0 &&
        fstatat(names->fd, name, &info, AT_SYMLINK_NOFOLLOW) == 0)
        /* A folder may hold anything. */
        count_changed(step, names->folder, stamp_of(&info),
                      S_ISDIR(info.st_mode) ? COSTLY_BYTES : (uint64_t)info.st_size);
    step->work += ++names->read % 4 == 0;
    return names->read < MOST_NAMES && step->findings->changed < COSTLY_NODES;
}

/* What is new in a folder has no node, but searches scan it all the same. */
static void count_new_names(struct step *step, uint32_t number, int above, const char *name)
{
    struct new_names names = {step, number, -1, 0};
    if (step->findings->changed < COSTLY_NODES &&
        file_open(above, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, &names.fd) == STATUS_OK)
        os_read_folder(names.fd, count_if_new, &names);
    file_close(&names.fd);
}

static void check_node(struct step *step, uint32_t number)
{
    struct snapshot *snapshot = step->snapshot;
    struct node *node = &snapshot->nodes[number];
    if (node->is_unwanted) {
        snapshot->is_suspect[number] = 0;
        return;
    }
    enum status status = number == 0 ? STATUS_OK : enter(step, node->parent);
    int folder = number > 0 ? step->folder_fd : step->root >= 0 ? step->root : AT_FDCWD;
    const char *name = number > 0        ? node_name(snapshot, number)
                       : step->root >= 0 ? "."
                                         : step->tracker->root;
    /* The watch comes first, so that no change falls between it and the stamp. */
    bool is_watched = !snapshot->is_suspect[number] ||
                      (status == STATUS_OK && watch(step, number, folder, name) &&
                       (node->kind == KIND_FOLDER || !is_open_for_writing(folder, name)));
    struct stat info;
    if (status == STATUS_OK && (status = file_stat_at(folder, name, false, &info)) == STATUS_OK) {
        uint32_t changed = step->findings->changed;
        compare(step, number, &info, is_watched);
        if (node->kind == KIND_FOLDER && step->findings->changed > changed)
            count_new_names(step, number, folder, name);
        return;
    }
    snapshot_doubt_path(snapshot, number);
    node->is_lost = true;
    if (number == 0)
        note_blind_spot(step, BLIND_MISSING);
    if (number > 0 && status_is_absence(status))
        count_changed(step, number, (struct stamp){0}, 0);
    else
        step->findings->unwatched++;
}

/* No event tells of a folder above the root being renamed, or mounted over. */
static void open_root(struct step *step)
{
    struct tracker *tracker = step->tracker;
    const struct node *root = &step->snapshot->nodes[0];
    struct stat info;
    bool is_open = root->kind == KIND_FOLDER &&
                   file_open(AT_FDCWD, tracker->root, FOLDER_FLAGS, &step->root) == STATUS_OK &&
                   fstat(step->root, &info) == 0;
    if (!is_open || info.st_dev != tracker->root_device || info.st_ino != root->stamp.inode)
        snapshot_doubt_path(step->snapshot, 0);
    if (!is_open || tracker->queue < 0)
        return;
    tracker->root_device = info.st_dev;
    step->is_watchable = filesystem_reports_changes(step->root);
    if (!step->is_watchable)
        note_blind_spot(step, BLIND_FILESYSTEM);
}

bool recheck_step(struct recheck *recheck, struct tracker *tracker)
{
    double start = clock_seconds();
    struct snapshot *snapshot = &tracker->snapshot;
    struct step step = {tracker,    snapshot,           &recheck->findings, recheck->last_update,
                        .root = -1, .folder = NO_ENTRY, .folder_fd = -1};
    if (snapshot->count == 0) {
        struct stat info;
        if (file_stat(tracker->root, true, &info) == STATUS_OK)
            count_changed(&step, 0, stamp_of(&info), 0);
        return false;
    }
    open_root(&step);
    while (step.work < NODES_PER_STEP) {
        if (!recheck->is_thorough)
            recheck->next = snapshot_next_suspect(snapshot, recheck->next);
        if (recheck->next == snapshot->count && recheck->does_files)
            break;
        if (recheck->next == snapshot->count) {
            recheck->does_files = true;
            recheck->next = 0;
            continue;
        }
        const struct node *node = &snapshot->nodes[recheck->next];
        if ((node->kind != KIND_FOLDER) == recheck->does_files) {
            check_node(&step, recheck->next);
            step.work++;
        }
        recheck->next = node->is_lost ? node->end : recheck->next + 1;
    }
    file_close(&step.folder_fd);
    file_close(&step.root);
    ARRAY_FREE(&step.path);
    recheck->findings.seconds += clock_seconds() - start;
    return recheck->next < snapshot->count || !recheck->does_files;
}
