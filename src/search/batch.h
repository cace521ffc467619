/* Files to be searched, in batches, as the lister hands them out. */
#ifndef IDXGREP_SEARCH_BATCH_H
#define IDXGREP_SEARCH_BATCH_H

#include "search/range.h"
#include "search/scan/block.h"
#include "search/scan/text.h"
#include "search/search.h"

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
    bool in_folder;
    bool follow;         /* a link at the end of the path */
    bool may_be_gone;    /* it comes from a listing that was not checked */
    bool may_have_index; /* there is a store where it could have a sidecar */

    enum search_event_kind event;
    enum status status;
    size_t tree; /* like `path`: the root of the tree concerned, or SIZE_MAX */

    /* If a tree's index covers the file: what it recorded, and its candidates in `ranges`. */
    bool planned;
    bool needs_look; /* as entry_needs_look says */
    bool is_suspect; /* it has to be compared with its entry even if it has no candidates */
    struct provenance provenance;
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

/* All that the threads which work on batches share. Only what is atomic changes. */
struct search_shared {
    const struct search_request *request;
    struct stat output; /* st_mode is 0 unless a search of the output could feed on itself */
    struct tally tally;
    struct hidden_state hidden;
    atomic_size_t batches_reported; /* SIZE_MAX once the search is over */
    atomic_uint open_ahead;         /* files that are being read ahead */
};

static inline bool is_the_output(const struct search_shared *shared, const struct stat *info)
{
    return shared->output.st_mode && info->st_ino == shared->output.st_ino &&
           info->st_dev == shared->output.st_dev;
}

/* Set *start to where a copy of the string starts in `strings`, or to SIZE_MAX for NULL. */
static inline enum status batch_add_string(struct batch *batch, const char *string, size_t *start)
{
    *start = string ? batch->strings.count : SIZE_MAX;
    return string ? bytes_append(&batch->strings, string, strlen(string) + 1) : STATUS_OK;
}

/* Whether a file's candidates can be scanned on their own. If not, they only say that it has to be
 * read: records that end in NULs and matches that span lines pay no heed to chunks, and a mark that
 * is skipped moves every offset. */
static inline bool ranges_are_lines(const struct scan_options *options, const struct entry *entry)
{
    return options->line_end == '\n' && !options->rg.spans_lines &&
           skipped_mark_length(&options->decode, entry->content) == 0;
}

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
