/* Who may read an index, and whose index may be believed.
 *
 * An index reveals its text, so each of its files gets an audience that lies wholly within the
 * readers of that text. Where permissions are intricate, the audience errs on the small side. */
#ifndef IDXGREP_SIDECAR_FORMAT_AUDIENCE_H
#define IDXGREP_SIDECAR_FORMAT_AUDIENCE_H

#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

enum audience_kind {
    AUDIENCE_USER,
    AUDIENCE_GROUP,
    AUDIENCE_ALL,
};

/* The builder belongs to every audience, having read the text. */
struct audience {
    enum audience_kind kind;
    uint32_t id; /* of the user or group; 0 for all */
};

#define EVERYONE ((struct audience){AUDIENCE_ALL, 0})

/* Those who can read a file, or list and enter a folder. */
struct audience audience_of(const struct stat *info, bool by_mode);

/* Whether the mode alone shows that the builder can do that. */
bool mode_admits_builder(const struct stat *info);

/* The audience that audience_grant gave to one of our own files. */
struct audience audience_granted(const struct stat *info);

/* Whether the mode of one of our own files, or that of its folder, shuts out all but the audience
 * and their owner. */
bool is_kept_within(struct audience audience, const struct stat *file, const struct stat *folder);

/* Those who are in both. */
struct audience audience_meet(struct audience left, struct audience right);

static inline bool audience_equal(struct audience left, struct audience right)
{
    return left.kind == right.kind && left.id == right.id;
}

/* Whether all of `inner` are in `outer`. */
static inline bool audience_covers(struct audience outer, struct audience inner)
{
    return audience_equal(audience_meet(outer, inner), inner);
}

/* Let the audience, and nobody else, read a file that so far only its creator can. */
enum status audience_grant(struct audience audience, int fd);

/* Whether an index file may speak for text that `text_owner` owns. */
bool is_trusted(uid_t owner, uid_t text_owner);

#endif
