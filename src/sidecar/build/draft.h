/* A sidecar in the making: what the stages of a build hand to each other.
 *
 * survey.c lists the entries. reuse.c places what text it can in existing segments, and leaves
 * gaps and holes. layout.c cuts the gaps into jobs, job.c turns each job into a segment, holes.c
 * places the holes, and publish.c writes the catalog. */
#ifndef IDXGREP_SIDECAR_BUILD_DRAFT_H
#define IDXGREP_SIDECAR_BUILD_DRAFT_H

#include "sidecar/read/catalog.h"
#include "walk/globs.h"

struct draft_entry {
    struct entry entry;
    struct audience audience; /* of its text, or of a folder's listing */
    uid_t owner;
    uint32_t old_number; /* the entry with its path in the old catalog, or NO_ENTRY */
    uint32_t depth;      /* 0 for entry 0 */
    bool may_be_mapped;  /* the survey has yet to rule out a writer that does not show */
    bool is_dense;       /* it is known to have no holes */
    bool has_holes;      /* this build has taken some out of its gaps */
    bool to_be_decoded;  /* from start to end, in this build */
    enum status problem; /* why it could not be read */
};

/* Bytes [begin, end) of a file's text. For one that is decoded, only `entry` counts. */
struct gap {
    uint32_t entry;
    uint64_t begin;
    uint64_t end;
};

struct gaps ARRAY_OF(struct gap);

/* For sorting gaps by entry, and then by where they begin. */
int compare_gap_starts(const void *left, const void *right);

/* The gap at *next, joined with those that follow on from it. Moves *next past them. */
struct gap join_gaps(const struct gaps *gaps, size_t *next);

/* Text that a segment holds. extent.segment counts in the draft's segments. */
struct placement {
    uint64_t begin; /* in the file */
    struct extent extent;
};

struct placements ARRAY_OF(struct placement);

struct draft_segment {
    struct segment_record record;
    bool is_new; /* this build gave it its name, and removes it if it fails */
};

struct draft {
    const char *given; /* the path as the user spelled it */
    char *path;        /* its real path */
    char *folder;      /* the folder that the store serves: `path` itself, for a tree */
    bool is_tree;
    bool only_looks; /* nothing will be indexed, so the survey need flush nothing */
    struct store_name key;
    struct settings settings;
    struct globs globs;
    uint32_t segment_limit;  /* text in one segment, given the settings and the memory cap */
    uint64_t archive_memory; /* for a decompressor */
    struct catalog *old;     /* NULL if there is no usable one */
    enum status failure;     /* once set, the sidecar is left as it was */

    struct ARRAY_OF(struct draft_entry) entries;
    struct byte_array names; /* each with a NUL after it */
    struct ARRAY_OF(struct draft_segment) segments;
    struct placements placements;
    struct gaps gaps;
    struct gaps holes; /* gaps that are all zeros, and need not be read */
};

/* Set a zeroed draft's `given`, `path`, `folder`, `is_tree` and `key`. */
enum status draft_locate(struct draft *draft, const char *path);

static inline const char *draft_name(const struct draft *draft, uint32_t entry)
{
    return (const char *)draft->names.items + draft->entries.items[entry].entry.name_offset;
}

/* Whether an entry is a file with text that is to be indexed. */
static inline bool draft_wants(const struct draft *draft, uint32_t number)
{
    const struct draft_entry *file = &draft->entries.items[number];
    return file->entry.kind == KIND_FILE && (file->entry.flags & ENTRY_INDEXED) &&
           file->problem == STATUS_OK;
}

/* Whether a tree's entry was removed while the build went on. */
static inline bool draft_lost(const struct draft *draft, uint32_t number)
{
    enum status problem = draft->entries.items[number].problem;
    return draft->is_tree &&
           (problem == STATUS_NOT_FOUND || (int)problem == ENOTDIR || (int)problem == ESTALE);
}

/* How the segments that hold this file are to be made. */
struct recipe draft_recipe(const struct draft *draft, uint32_t entry);

/* Replace *path with `root` and the names that lead from there to the entry. */
enum status draft_path(const struct draft *draft, const char *root, uint32_t entry,
                       struct byte_array *path);

/* Add to a path that is not empty the names that lead from the folder `from` down to the entry. */
enum status draft_descend(const struct draft *draft, uint32_t from, uint32_t entry,
                          struct byte_array *path);

/* Open a file's text, if draft_check passes. */
enum status draft_open(const struct draft *draft, uint32_t entry, int *fd);

/* STATUS_CHANGED unless the surveyed text is still in the file, or STATUS_NOT_FOUND if a tree's
 * file has been removed. Call it after reading. */
enum status draft_check(const struct draft *draft, uint32_t entry, int fd);

/* Put the placements in the order of entries, and within a file in the order of its text. */
void draft_sort_placements(struct draft *draft);

/* Go on without the old catalog. */
void draft_forget_old(struct draft *draft);

void draft_free(struct draft *draft);

#endif
