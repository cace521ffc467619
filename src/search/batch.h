/* Files to be searched, in batches, as the walker hands them out. */
#ifndef IDXGREP_SEARCH_BATCH_H
#define IDXGREP_SEARCH_BATCH_H

#include "search/range.h"
#include "search/scan/block.h"

enum item_kind {
    ITEM_FILE,  /* a regular file, when it was last seen */
    ITEM_OTHER, /* anything else that is to be read */
    ITEM_STDIN,
    ITEM_EVENT, /* nothing to search, but something to say at this point of the output */
};

struct item {
    enum item_kind kind;
    size_t path;          /* where it starts in the batch's `strings` */
    size_t folder_length; /* of the start of the path that the items of one folder share */
    bool show_name;
    bool follow;         /* a link at the end of the path */
    bool may_be_gone;    /* it comes from a listing that was not checked */
    bool may_have_index; /* there is a store where it could have a sidecar */

    enum search_event_kind event;
    enum status status;
    size_t tree; /* like `path`: the root of the tree concerned, or SIZE_MAX */

    /* If a tree's index covers the file: what it recorded, and its candidates in `ranges`. */
    bool planned;
    bool needs_look; /* as entry_needs_look says */
    bool append_only;
    uid_t index_owner;
    struct entry entry;
    size_t first_range;
    size_t range_count;

    /* What a worker made of it, if it was small enough. */
    bool prepared;
    bool stale;
    uint64_t size;
    size_t first_block;
    size_t block_count;

    struct read_ahead *ahead; /* or NULL */
};

struct batch {
    size_t number; /* in the search, from 0 */
    struct ARRAY_OF(struct item) items;
    struct byte_array strings;
    struct ranges ranges;

    struct ARRAY_OF(struct block) blocks;
    struct runs runs;
    uint8_t *text; /* the bytes of the blocks */
    size_t text_used;
    size_t held; /* output of the items that were read ahead */
};

static inline const char *item_path(const struct batch *batch, const struct item *item)
{
    return (const char *)batch->strings.items + item->path;
}

static inline const char *item_tree(const struct batch *batch, const struct item *item)
{
    return item->tree == SIZE_MAX ? NULL : (const char *)batch->strings.items + item->tree;
}

static inline const struct range *item_ranges(const struct batch *batch, const struct item *item)
{
    return item->range_count ? batch->ranges.items + item->first_range : NULL;
}

#endif
