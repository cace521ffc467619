#include "search/indexed_tree.h"

#include "sidecar/fresh/older_entries.h"
#include "sidecar/read/stored_listing.h"

enum status tree_open(struct indexed_tree **tree, const struct coverage *coverage,
                      struct planner *planner, bool trust)
{
    struct indexed_tree *made = planner ? calloc(1, sizeof *made) : NULL;
    *tree = NULL;
    if (!made) {
        catalog_close(coverage->catalog);
        return STATUS_NO_MEMORY;
    }
    *made = (struct indexed_tree){coverage->catalog, strdup(coverage->tree),
                                  .options = planner->options,
                                  .suspects.source = trust ? FRESHNESS_TRUSTED : FRESHNESS_SWEEP};
    struct plan plan = plan_begin(made->catalog, &coverage->entry);
    enum status status = made->root ? STATUS_OK : STATUS_NO_MEMORY;
    if (status == STATUS_OK && planner->pattern)
        status = plan_more(planner, &plan, UINT32_MAX, &made->ranges);
    if (status != STATUS_OK) {
        tree_close(made);
        return status;
    }
    *tree = made;
    return plan.trouble;
}

uint64_t tree_close(struct indexed_tree *tree)
{
    uint64_t bytes_read = tree->catalog->in.bytes_read;
    catalog_close(tree->catalog);
    ARRAY_FREE(&tree->ranges);
    free(tree->root);
    free(tree);
    return bytes_read;
}

/* The first of the tree's ranges that belongs to entry `number` or a later one. */
static size_t first_range(const struct indexed_tree *tree, uint32_t number)
{
    size_t low = 0;
    for (size_t high = tree->ranges.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (tree->ranges.items[middle].entry < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Whether there may be a match, or cause for a note, in the entry or below it. */
static bool may_matter(const void *context, uint32_t number, const struct entry *entry)
{
    const struct indexed_tree *tree = context;
    /* The other hiding bytes leave a line among the candidates. */
    unsigned noted = tree->options->noted_content & (CONTENT_COLOUR | ~(unsigned)CONTENT_HIDING);
    noted |= tree->options->decode.obeys_marks ? CONTENT_WIDE_MARK : 0U;
    if (!(entry->flags & ENTRY_INDEXED) || (entry->flags & ENTRY_HAS_LOOSE) ||
        (entry->content & noted) || suspects_among(&tree->suspects, number, entry->end))
        return true;
    size_t first = first_range(tree, number);
    return first < tree->ranges.count && tree->ranges.items[first].entry < entry->end;
}

enum status tree_list(const struct indexed_tree *tree, uint32_t number, const struct entry *folder,
                      struct listing *listing)
{
    const struct scan_options *options = tree->options;
    bool may_prune =
        shows_only_matches(options) &&
        decode_options_equal(&tree->catalog->header.settings.decode, &options->decode) &&
        (decodes_nothing(&options->decode) || (folder->content & CONTENT_ALL_KNOWN));
    return listing_from_catalog(listing, tree->catalog, number, folder,
                                may_prune ? may_matter : NULL, tree);
}

enum status tree_plan_item(const struct indexed_tree *tree, uint32_t number, struct item *item,
                           struct batch *batch)
{
    const struct decode_options *decode = &tree->options->decode;
    struct entry *entry = &item->entry;
    if (catalog_entry(tree->catalog, number, entry) != STATUS_OK || !(entry->flags & ENTRY_INDEXED))
        return STATUS_OK;
    item->planned = same_text(&tree->catalog->header.settings.decode, entry->content, decode);
    item->may_have_index |= !item->planned;
    item->needs_look = entry_needs_look(entry, decode);
    item->is_suspect = suspects_among(&tree->suspects, number, number + 1);
    item->provenance = catalog_provenance(tree->catalog);
    item->first_range = batch->ranges.count;
    for (size_t i = first_range(tree, number);
         item->planned && i < tree->ranges.count && tree->ranges.items[i].entry == number;
         i++, item->range_count++)
        TRY(ARRAY_PUSH(&batch->ranges, tree->ranges.items[i]));
    return STATUS_OK;
}
