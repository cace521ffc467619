#include "sidecar/format/store.h"

#include "base/bytes.h"
#include "base/file.h"
#include "base/hash.h"
#include "os/file.h"
#include "os/string.h"
#include "sidecar/format/new_file.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    KEY_MAX = 200,   /* leaves room for any suffix */
    MAX_TRIES = 100, /* to lock a store that others keep removing */
};

static const struct {
    const char *name;
    const char *text;
} markers[] = {
    {".gitignore", "*\n"},
    {"CACHEDIR.TAG", "Signature: 8a477f597d28d172789f06886806bc55\n"
                     "# This folder holds idxgrep's indexes, which can be built again.\n"},
};

/* The names that every search needs are made without printf, whose pages take a tenth of a
 * millisecond to fault in. */

static char *put_key(char *to, const char *key)
{
    return copy_bytes(to, key, strnlen(key, KEY_MAX));
}

static char *put_number(char *to, uint32_t number)
{
    char digits[10];
    size_t start = sizeof digits;
    do
        digits[--start] = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    return copy_bytes(to, digits + start, sizeof digits - start);
}

struct store_name key_of_file(const char *name)
{
    struct store_name key;
    if (strlen(name) < KEY_MAX) {
        stpcpy(stpcpy(key.text, name[0] == '@' ? "@" : ""), name);
    } else {
        struct digest digest = digest_bytes(name, strlen(name));
        snprintf(key.text, sizeof key.text, "@%016" PRIx64 "%016" PRIx64, digest.high, digest.low);
    }
    return key;
}

struct store_name catalog_name(const char *key, enum catalog_view view)
{
    static const char *const infixes[VIEW_COUNT] = {"", ".group", ".public"};
    struct store_name name;
    stpcpy(stpcpy(put_key(name.text, key), infixes[view]), ".idx");
    return name;
}

struct store_name segment_name(const char *key, uint32_t serial)
{
    struct store_name name;
    stpcpy(put_number(stpcpy(put_key(name.text, key), "."), serial), ".seg");
    return name;
}

bool parse_segment_name(const char *name, struct store_name *key, uint32_t *serial)
{
    const char *suffix = strrchr(name, '.');
    const char *dot = suffix ? os_memrchr(name, '.', (size_t)(suffix - name)) : NULL;
    if (!dot)
        return false;
    snprintf(key->text, sizeof key->text, "%.*s", (int)(dot - name), name);
    *serial = (uint32_t)strtoul(dot + 1, NULL, 10);
    return strcmp(segment_name(key->text, *serial).text, name) == 0;
}

bool is_distant_store(const char *name)
{
    return strspn(name, "0123456789abcdef") == 16 && strcmp(name + 16, STORE_NAME) == 0;
}

static enum status store_path(const char *index_dir, const char *folder, struct byte_array *path)
{
    TRY(path_extend(path, 0, index_dir ? index_dir : folder));
    if (!index_dir)
        return path_extend(path, path->count, STORE_NAME);
    char name[64];
    snprintf(name, sizeof name, "%016" PRIx64 STORE_NAME, hash_bytes(folder, strlen(folder)));
    return path_extend(path, path->count, name);
}

enum status store_open(const char *index_dir, const char *folder, int *store)
{
    struct byte_array path = {0};
    enum status status = store_path(index_dir, folder, &path);
    if (status == STATUS_OK)
        status =
            file_open(AT_FDCWD, path_text(&path), os_path_only | O_DIRECTORY | O_NOFOLLOW, store);
    ARRAY_FREE(&path);
    return status;
}

/* Whether anyone at all can get into `folder` and list it. */
static bool is_open_to_all(const char *folder)
{
    char path[PATH_MAX];
    bool open_to_all = true;
    for (size_t length = strlen(folder); length > 0 && open_to_all;
         length = path_parent_length(folder, length)) {
        snprintf(path, sizeof path, "%.*s", (int)length, folder);
        int fd;
        struct stat info;
        open_to_all = file_open(AT_FDCWD, path, O_RDONLY | O_DIRECTORY, &fd) == STATUS_OK &&
                      fstat(fd, &info) == 0 &&
                      audience_of(&info, os_lacks_acl(fd)).kind == AUDIENCE_ALL;
        file_close(&fd);
    }
    return open_to_all;
}

/* Like mkdir -p. Only the last step's failure matters, and opening the store will show it. */
static void make_ancestors(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
}

/* Some filesystems accept a mode and ignore it. */
static bool make_private(int store)
{
    struct stat info;
    return fstat(store, &info) == 0 && info.st_uid == geteuid() && fchmod(store, S_IRWXU) == 0 &&
           fstat(store, &info) == 0 && !(info.st_mode & (S_IRWXG | S_IRWXO));
}

static enum status make_store(const char *index_dir, const char *folder, char *path, int *store)
{
    struct stat home;
    if (stat(folder, &home) != 0)
        return status_from_errno();
    /* In place, the folder's own permissions guard the store. Elsewhere, its mode must. */
    bool guarded = !index_dir || is_open_to_all(folder);
    if (index_dir)
        make_ancestors(path);
    bool made = mkdir(path, guarded ? (home.st_mode & 01777) | S_IRWXU : S_IRWXU) == 0;
    if (!made && errno != EEXIST)
        return status_from_errno();
    TRY(file_open(AT_FDCWD, path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW, store));
    if (!guarded && !make_private(*store))
        return (enum status)EACCES;
    /* A store that root makes must not lock the folder's owner out of later builds. */
    if (made && !index_dir && geteuid() == 0 && fchown(*store, home.st_uid, home.st_gid) != 0)
        return STATUS_OK; /* where root may not give it away, it stays root's */
    return STATUS_OK;
}

static enum status add_markers(int store)
{
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        struct stat info;
        if (fstatat(store, markers[i].name, &info, AT_SYMLINK_NOFOLLOW) == 0)
            continue;
        struct new_file file;
        TRY(new_file_begin(store, EVERYONE, &file));
        enum status status = file_write(file.fd, markers[i].text, strlen(markers[i].text));
        if (status != STATUS_OK) {
            new_file_abandon(&file);
            return status;
        }
        TRY(new_file_publish(&file, markers[i].name, false, &info));
    }
    return STATUS_OK;
}

/* A filesystem that cannot lock is no reason to refuse: builds that race there lose work, but
 * checksums keep the answers right. */
static void lock(int store, void (*on_wait)(void *context), void *context)
{
    if (flock(store, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (on_wait)
            on_wait(context);
        while (flock(store, LOCK_EX) != 0 && errno == EINTR)
            continue;
    }
}

/* The last holder of the lock may have done that. Some filesystems count no links at all. */
static bool was_removed(int store, const char *path)
{
    struct stat held;
    struct stat named;
    return fstat(store, &held) == 0 && held.st_nlink == 0 &&
           (lstat(path, &named) != 0 || named.st_ino != held.st_ino);
}

enum status store_acquire(const char *index_dir, const char *folder, bool create,
                          void (*on_wait)(void *context), void *context, int *store)
{
    struct byte_array path = {0};
    enum status status = store_path(index_dir, folder, &path);
    *store = -1;
    for (unsigned tries = 1; status == STATUS_OK && *store < 0; tries++) {
        status = create ? make_store(index_dir, folder, (char *)path.items, store)
                        : file_open(AT_FDCWD, path_text(&path), O_RDONLY | O_DIRECTORY | O_NOFOLLOW,
                                    store);
        if (status == STATUS_OK)
            lock(*store, on_wait, context);
        if (status != STATUS_OK || (tries < MAX_TRIES && was_removed(*store, path_text(&path))))
            file_close(store);
        /* It can also be removed between being found and being opened. */
        if (create && status == STATUS_NOT_FOUND && tries < MAX_TRIES)
            status = STATUS_OK;
    }
    ARRAY_FREE(&path);
    if (status == STATUS_OK && create && (status = add_markers(*store)) != STATUS_OK)
        store_release(index_dir, folder, store);
    return status;
}

/* Delete temporary files. Gives whether only markers are left. */
static bool sweep(int store)
{
    struct listing listing = {0};
    bool empty = store_list(store, &listing) == STATUS_OK;
    for (size_t i = 0; i < listing.children.count; i++) {
        const char *name = listing_name(&listing, i);
        if (strncmp(name, TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) == 0)
            unlinkat(store, name, 0);
        else if (strcmp(name, markers[0].name) != 0 && strcmp(name, markers[1].name) != 0)
            empty = false;
    }
    listing_free(&listing);
    return empty;
}

void store_release(const char *index_dir, const char *folder, int *store)
{
    struct byte_array path = {0};
    if (sweep(*store) && store_path(index_dir, folder, &path) == STATUS_OK) {
        for (size_t i = 0; i < COUNT_OF(markers); i++)
            unlinkat(*store, markers[i].name, 0);
        rmdir(path_text(&path));
    }
    ARRAY_FREE(&path);
    file_close(store);
}

enum status store_list(int store, struct listing *listing)
{
    return lseek(store, 0, SEEK_SET) < 0 ? status_from_errno() : listing_read(store, listing);
}

enum status store_open_file(int store, const char *name, int *fd, struct stat *info)
{
    /* Without O_NONBLOCK, a FIFO in the file's place would hang us. */
    enum status status = file_open(store, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK, fd);
    if (status == STATUS_OK && fstat(*fd, info) != 0)
        status = status_from_errno();
    if (status == (enum status)ELOOP || (status == STATUS_OK && !S_ISREG(info->st_mode)))
        status = STATUS_NOT_INDEX;
    if (status != STATUS_OK)
        file_close(fd);
    return status;
}
