#include "sidecar/format/audience.h"

#include "base/bytes.h"
#include "os/file.h"

#include <unistd.h>

static struct audience builder_alone(void)
{
    return (struct audience){AUDIENCE_USER, geteuid()};
}

/* What others need in order to read. The group's bits are 3 higher, and the user's 6. */
static mode_t others_bits(const struct stat *info)
{
    return S_ISDIR(info->st_mode) ? S_IROTH | S_IXOTH : S_IROTH;
}

bool mode_admits_builder(const struct stat *info)
{
    mode_t others = others_bits(info);
    mode_t all = others << 6 | others << 3 | others;
    return (info->st_mode & all) == all ||
           ((info->st_mode >> 6 & others) == others && info->st_uid == geteuid());
}

struct audience audience_of(const struct stat *info, bool by_mode)
{
    mode_t others = others_bits(info);
    mode_t group = others << 3;
    mode_t user = others << 6;
    if ((info->st_mode & user) != user)
        return builder_alone();
    /* An access list can shut out anyone whom the mode lets in. */
    if ((info->st_mode & group) == group && by_mode) {
        if ((info->st_mode & others) == others)
            return EVERYONE;
        if (geteuid() == 0 || os_in_group(info->st_gid))
            return (struct audience){AUDIENCE_GROUP, info->st_gid};
    }
    /* Only root can give a file away. */
    return geteuid() == 0 ? (struct audience){AUDIENCE_USER, info->st_uid} : builder_alone();
}

struct audience audience_granted(const struct stat *info)
{
    if (info->st_mode & S_IROTH)
        return EVERYONE;
    if (info->st_mode & S_IRGRP)
        return (struct audience){AUDIENCE_GROUP, info->st_gid};
    return (struct audience){AUDIENCE_USER, info->st_uid};
}

bool is_kept_within(struct audience audience, const struct stat *file, const struct stat *folder)
{
    struct stat way_in = *folder;
    way_in.st_mode = (folder->st_mode & (S_IXGRP | S_IXOTH)) << 2;
    struct audience bounds[] = {audience_granted(file), audience_granted(&way_in)};
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        if (bounds[i].kind == AUDIENCE_USER || audience_covers(audience, bounds[i]))
            return true;
    return false;
}

struct audience audience_meet(struct audience left, struct audience right)
{
    if (left.kind == AUDIENCE_ALL || audience_equal(left, right))
        return right;
    return right.kind == AUDIENCE_ALL ? left : builder_alone();
}

enum status audience_grant(struct audience audience, int fd)
{
    /* An access list inherited from the folder would come alive with the group's bits,
     * which one user's file does not get. */
    if (!os_remove_acl(fd) && !os_lacks_acl(fd) && audience.kind != AUDIENCE_USER)
        return STATUS_OK;
    mode_t mode = S_IRUSR | S_IWUSR;
    if (audience.kind == AUDIENCE_ALL)
        mode |= S_IRGRP | S_IROTH;
    else if (audience.kind == AUDIENCE_GROUP && fchown(fd, (uid_t)-1, audience.id) == 0)
        mode |= S_IRGRP;
    else if (audience.kind != AUDIENCE_USER || fchown(fd, audience.id, (gid_t)-1) != 0)
        return STATUS_OK; /* the file stays the builder's own, which is safe */
    /* A filesystem without modes refuses, and leaves the file as it was made. */
    return fchmod(fd, mode) == 0 || errno == EPERM || errno == ENOTSUP ? STATUS_OK
                                                                       : status_from_errno();
}

bool is_trusted(uid_t owner, uid_t text_owner)
{
    return owner == text_owner || owner == 0 || owner == geteuid();
}
