#include "sidecar/fresh/ask_watcher.h"

#include "base/clock.h"
#include "base/file.h"
#include "os/local_socket.h"
#include "os/mounts.h"
#include "sidecar/fresh/watch_protocol.h"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#define PATIENCE_SECONDS 0.030

static char *put_hex(char *to, uint64_t number)
{
    for (int shift = 60; shift >= 0; shift -= 4)
        *to++ = "0123456789abcdef"[number >> shift & 15];
    return to;
}

struct watch_address watch_address(uid_t user, const char *path)
{
    struct watch_address address = {"idxgrep/"};
    char *end = put_hex(address.text + strlen(address.text), user);
    *end = '/';
    put_hex(end + 1, hash_bytes(path, strlen(path)));
    return address;
}

/* Each user has an address of their own, so that another's watcher is not in the way of theirs. */
static int connect_to_trusted(const char *path, uid_t owner, struct peer *peer)
{
    const uid_t users[] = {geteuid(), owner, 0};
    for (size_t i = 0; i < COUNT_OF(users); i++) {
        if (i > 0 && (users[i] == users[0] || users[i] == users[i - 1]))
            continue;
        int fd = os_connect(watch_address(users[i], path).text, peer);
        if (fd >= 0 && is_trusted(peer->user, owner))
            return fd;
        file_close(&fd);
    }
    return -1;
}

bool watcher_runs(const char *path, pid_t *process)
{
    struct stat info;
    struct peer peer = {0};
    int fd = connect_to_trusted(path, stat(path, &info) == 0 ? info.st_uid : 0, &peer);
    bool runs = fd >= 0;
    file_close(&fd);
    *process = peer.process;
    return runs;
}

struct watcher_call watcher_ask(const char *root, const struct catalog *catalog, uid_t owner,
                                const struct stat *output)
{
    struct peer peer;
    struct stat info;
    struct watcher_call call = {connect_to_trusted(root, owner, &peer),
                                clock_seconds() + PATIENCE_SECONDS};
    if (call.fd < 0)
        return call;
    if (stat(root, &info) == 0) {
        struct watch_question question = {
            .protocol = WATCH_PROTOCOL,
            .salt = catalog->in.salt,
            .root_device = info.st_dev,
            .root_inode = info.st_ino,
            .mount_namespace = os_mount_namespace(),
            .output_inode = output->st_mode ? output->st_ino : 0,
        };
        if (send(call.fd, &question, sizeof question, MSG_NOSIGNAL) == sizeof question)
            return call;
    }
    file_close(&call.fd);
    return call;
}

static bool are_in_order(const struct entry_range *ranges, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (ranges[i].end <= ranges[i].begin || (i > 0 && ranges[i].begin < ranges[i - 1].end))
            return false;
    return true;
}

static void take_reply(int fd, struct suspects *suspects)
{
    /* The extra byte shows a reply that is too long. */
    struct watch_reply *reply = malloc(sizeof *reply + 1);
    ssize_t got = reply ? recv(fd, reply, sizeof *reply + 1, 0) : -1;
    size_t length = (size_t)got - offsetof(struct watch_reply, suspects);
    size_t count = length / sizeof *reply->suspects;
    if (got >= (ssize_t)offsetof(struct watch_reply, suspects) &&
        reply->protocol == WATCH_PROTOCOL && length % sizeof *reply->suspects == 0 &&
        are_in_order(reply->suspects, count) &&
        ARRAY_RESERVE(&suspects->ranges, count) == STATUS_OK) {
        for (size_t i = 0; i < count; i++)
            suspects->ranges.items[suspects->ranges.count++] = reply->suspects[i];
        suspects->source = FRESHNESS_WATCHER;
    }
    free(reply);
}

bool watcher_hear(struct watcher_call call, struct suspects *suspects)
{
    if (call.fd < 0)
        return true;
    double milliseconds = (call.deadline - clock_seconds()) * 1000;
    bool has_spoken =
        poll(&(struct pollfd){.fd = call.fd, .events = POLLIN}, 1, (int)MAX(milliseconds, 0)) > 0;
    if (has_spoken)
        take_reply(call.fd, suspects);
    file_close(&call.fd);
    return has_spoken;
}
