/* What is to be indexed, and how. It is fixed before any text is placed in a segment. */
#ifndef IDXGREP_SIDECAR_BUILD_SPEC_H
#define IDXGREP_SIDECAR_BUILD_SPEC_H

#include "sidecar/build/build.h"
#include "sidecar/read/catalog.h"

/* An operand, and where its sidecar belongs. */
struct target {
    const char *given; /* the path as the user spelled it */
    char *path;        /* its real path */
    char *folder;      /* the folder that the store serves: `path` itself, for a tree */
    bool is_tree;
    struct store_name key;
};

/* Fill in a zeroed target, which must be freed even on failure. */
enum status target_locate(struct target *target, const char *path);
void target_free(struct target *target);

struct spec {
    struct target target;
    struct settings settings;
    struct globs globs;
    const struct filter_options *ignore_rules; /* or NULL */
    uint32_t segment_limit;  /* text in one segment, given the settings and the memory cap */
    uint64_t archive_memory; /* for a decompressor */
};

/* Set the settings and globs of a located spec: what the user says, or else what the sidecar was
 * built with before. *old is its catalog, or stays NULL if none is usable. */
enum status choose_settings(struct spec *spec, int store, const struct build_options *options,
                            struct catalog **old);

/* How the segments that hold this file are to be made. */
struct recipe recipe_for(const struct spec *spec, const struct entry *file);

#endif
