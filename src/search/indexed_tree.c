#include "search/indexed_tree.h"

#include "sidecar/fresh/ask_watcher.h"
#include "sidecar/fresh/older_entries.h"
#include "sidecar/read/notable.h"
#include "sidecar/read/stored_listing.h"

/* Whether a file that has no candidate, and is as it was, leaves no trace in the output. */
static bool may_skip(const struct indexed_tree *tree, const struct entry *folder)
{
    const struct scan_options *options = &tree->request->scan;
    return tree->suspects.source != FRESHNESS_SWEEP && shows_only_matches(options) &&
           decode_options_equal(&tree->catalog->header.settings.decode, &options->decode) &&
           (decodes_nothing(&options->decode) || (folder->content & CONTENT_ALL_KNOWN));
}

static struct notable_filter filter_for(const struct search_request *request)
{
    const struct file_options *files = &request->files;
    return (struct notable_filter){
        .kinds = 1U << KIND_FILE | 1U << KIND_FOLDER | (files->follow_links ? 1U << KIND_LINK : 0) |
                 (files->devices == DEVICES_READ ? 1U << KIND_SPECIAL : 0),
        /* The other hiding bytes leave a line among the candidates. */
        .content = (request->scan.noted_content & (CONTENT_COLOUR | ~(unsigned)CONTENT_HIDING)) |
                   (request->scan.decode.obeys_marks ? CONTENT_WIDE_MARK : 0U),
    };
}

enum status tree_open(struct indexed_tree **tree, const struct coverage *coverage, uid_t owner,
                      struct tree_context *context)
{
    const struct search_request *request = context->request;
    if (request->pattern && !context->planner &&
        (context->planner = malloc(sizeof *context->planner)))
        planner_init(context->planner, &request->scan, request->pattern,
                     request->index.mode == INDEX_ALWAYS);
    struct indexed_tree *made =
        context->planner || !request->pattern ? calloc(1, sizeof *made) : NULL;
    *tree = NULL;
    if (!made) {
        catalog_close(coverage->catalog);
        return STATUS_NO_MEMORY;
    }
    *made = (struct indexed_tree){coverage->catalog, strdup(coverage->tree), .request = request,
                                  .suspects.source =
                                      request->index.trust ? FRESHNESS_TRUSTED : FRESHNESS_SWEEP};
    /* The watcher has its reply ready by the time that the segments have been queried. */
    struct watcher_call call = {.fd = -1};
    if (!request->index.trust && !context->watcher_is_slow)
        call = watcher_ask(coverage->tree, made->catalog, owner, context->output);
    struct plan plan = plan_begin(made->catalog, &coverage->entry);
    enum status status = made->root ? STATUS_OK : STATUS_NO_MEMORY;
    if (status == STATUS_OK && request->pattern)
        status = plan_more(context->planner, &plan, UINT32_MAX, &made->ranges);
    context->watcher_is_slow |= !watcher_hear(call, &made->suspects);
    if (status == STATUS_OK && made->suspects.source != FRESHNESS_SWEEP &&
        shows_only_matches(&request->scan))
        status = list_notable(made->catalog, coverage->number, coverage->entry.end,
                              filter_for(request), &made->notable);
    if (status != STATUS_OK) {
        tree_close(made, context);
        return status;
    }
    *tree = made;
    return plan.trouble;
}

void tree_close(struct indexed_tree *tree, struct tree_context *context)
{
    context->bytes_read += tree->catalog->in.bytes_read;
    context->sources |= 1U << tree->suspects.source;
    catalog_close(tree->catalog);
    ARRAY_FREE(&tree->ranges);
    ARRAY_FREE(&tree->notable);
    ARRAY_FREE(&tree->suspects.ranges);
    free(tree->root);
    free(tree);
}

void tree_context_finish(struct tree_context *context, struct search_stats *stats)
{
    if (context->planner)
        planner_finish(context->planner, stats);
    free(context->planner);
    stats->index_bytes += context->bytes_read;
    stats->freshness = context->sources ? bit_width(context->sources) - 1 : FRESHNESS_SWEEP;
}

/* The first of the tree's ranges that belongs to entry `number` or a later one. */
static size_t first_range(const struct indexed_tree *tree, uint32_t number)
{
    return ARRAY_LOWER_BOUND(&tree->ranges, struct range, entry, number);
}

static uint32_t next_notable(const struct indexed_tree *tree, uint32_t from)
{
    const struct u32_array *notable = &tree->notable;
    size_t first = lower_bound_u32(notable->items, notable->count, sizeof from, 0, from);
    return first < notable->count ? notable->items[first] : NO_ENTRY;
}

/* The next entry in which there may be a match, or cause for a message. */
static uint32_t next_that_may_matter(const void *context, uint32_t from)
{
    const struct indexed_tree *tree = context;
    size_t first = first_range(tree, from);
    uint32_t candidate = first < tree->ranges.count ? tree->ranges.items[first].entry : NO_ENTRY;
    uint32_t suspect = next_suspect(&tree->suspects, from);
    uint32_t notable = next_notable(tree, from);
    return MIN(candidate, MIN(suspect, notable));
}

enum status tree_list(const struct indexed_tree *tree, uint32_t number, const struct entry *folder,
                      struct listing *listing)
{
    bool skips = may_skip(tree, folder);
    return listing_from_catalog(listing, tree->catalog, number, folder,
                                skips ? next_that_may_matter : NULL, tree);
}

void tree_prune(const struct indexed_tree *tree, const struct entry *folder,
                struct listing *listing)
{
    if (!may_skip(tree, folder))
        return;
    size_t kept = 0;
    for (size_t i = 0; i < listing->children.count; i++) {
        struct child child = listing->children.items[i];
        if (child.kind != KIND_FILE || child.number == NO_ENTRY ||
            *listing_name(listing, i) == '.' ||
            next_that_may_matter(tree, child.number) == child.number)
            listing->children.items[kept++] = child;
    }
    listing->children.count = kept;
}

enum status tree_plan_item(const struct indexed_tree *tree, uint32_t number, struct item *item,
                           struct batch *batch)
{
    const struct decode_options *decode = &tree->request->scan.decode;
    struct entry *entry = &item->entry;
    if (catalog_entry(tree->catalog, number, entry) != STATUS_OK || !(entry->flags & ENTRY_INDEXED))
        return STATUS_OK;
    item->planned = same_text(&tree->catalog->header.settings.decode, entry->content, decode);
    item->may_have_index |= !item->planned;
    item->needs_look = entry_needs_look(entry, decode);
    item->is_suspect = entry_is_suspect(&tree->suspects, number);
    item->provenance = catalog_provenance(tree->catalog);
    item->first_range = batch->ranges.count;
    for (size_t i = first_range(tree, number);
         item->planned && i < tree->ranges.count && tree->ranges.items[i].entry == number;
         i++, item->range_count++)
        TRY(ARRAY_PUSH(&batch->ranges, tree->ranges.items[i]));
    return STATUS_OK;
}
