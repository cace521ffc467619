#include "sidecar/check/inspect.h"

#include "base/file.h"
#include "sidecar/build/memory_budget.h"
#include "sidecar/build/survey/survey.h"
#include "sidecar/check/verify.h"
#include "sidecar/lookup.h"

#include <fcntl.h>

/* A catalog that has been looked at. */
struct sighting {
    dev_t device;
    ino_t inode;
    uint64_t salt;
    uint32_t segment_count;
    enum status status;
    struct segment_sighting {
        bool seen;
        enum status status;
    } * segments;
};

struct inspector {
    const struct inspection *inspection;
    struct inspection_result *result;
    unsigned threads;
    struct spec spec;
    struct inventory inventory;
    struct lookup lookup;
    struct catalog *tree; /* that covers the operand, or NULL */
    uint32_t *numbers;    /* by entry of the inventory: its namesake in `tree`, or NO_ENTRY */
    size_t *path_lengths; /* by entry of the inventory */
    struct cursor cursor;
    struct byte_array path;
    struct page_reader in;
    struct ARRAY_OF(struct sighting) sightings; /* of trees, and last that of the file in hand */
};

static enum status tally_segment(struct inspector *work, const struct catalog *catalog,
                                 uint32_t number)
{
    struct segment segment;
    TRY(catalog_open_segment(catalog, number, &work->in, &segment));
    for (size_t i = 0; index_types[i] && i < MAX_INDEX_TYPES; i++) {
        struct type_tally *tally = &work->result->types[i];
        if (index_types[i] != segment.header.type)
            continue;
        tally->segments++;
        tally->text_bytes += segment.header.length;
        tally->measure += segment.header.summary.measure;
        tally->index_bytes += (uint64_t)segment.info.st_size;
    }
    segment_close(&segment);
    return STATUS_OK;
}

/* Examine a catalog the first time that it is met. NULL without memory. */
static struct sighting *sight(struct inspector *work, struct catalog *catalog)
{
    struct sighting added = {.device = catalog->info.st_dev,
                             .inode = catalog->info.st_ino,
                             .salt = catalog->in.salt,
                             .segment_count = catalog_count(catalog, TABLE_SEGMENTS)};
    for (size_t i = 0; i < work->sightings.count; i++)
        if (work->sightings.items[i].device == added.device &&
            work->sightings.items[i].inode == added.inode &&
            work->sightings.items[i].salt == added.salt &&
            work->sightings.items[i].segment_count == added.segment_count)
            return &work->sightings.items[i];
    added.segments = calloc((size_t)added.segment_count + 1, sizeof *added.segments);
    if (!added.segments || ARRAY_RESERVE(&work->sightings, 1) != STATUS_OK) {
        free(added.segments);
        return NULL;
    }
    work->result->catalog_bytes += (uint64_t)catalog->info.st_size;
    if (work->inspection->verify)
        added.status = verify_sidecar(catalog, work->threads);
    work->sightings.items[work->sightings.count] = added;
    return &work->sightings.items[work->sightings.count++];
}

static enum status examine_extents(struct inspector *work, const struct coverage *coverage,
                                   struct sighting *sighting)
{
    for (uint32_t i = 0; i < coverage->entry.extent_count; i++) {
        struct extent extent;
        TRY(catalog_extent(coverage->catalog, coverage->entry.first_extent + i, &extent));
        struct segment_sighting *segment = &sighting->segments[extent.segment];
        if (!segment->seen)
            *segment = (struct segment_sighting){
                true, tally_segment(work, coverage->catalog, extent.segment)};
        TRY(segment->status);
    }
    return STATUS_OK;
}

static enum status examine_sidecar(struct inspector *work, const struct coverage *coverage, int fd)
{
    struct sighting *sighting = sight(work, coverage->catalog);
    if (!sighting)
        return STATUS_NO_MEMORY;
    /* What is wrong with the tree's index as a whole is said once, not of every file. */
    if (coverage->catalog == work->tree && sighting->status != STATUS_OK)
        return STATUS_OK;
    enum status status = sighting->status == STATUS_OK ? examine_extents(work, coverage, sighting)
                                                       : sighting->status;
    if (strcmp(coverage->catalog->key.text, TREE_KEY) != 0 &&
        sighting == &work->sightings.items[work->sightings.count - 1])
        free(work->sightings.items[--work->sightings.count].segments);
    return status == STATUS_OK && work->inspection->verify
               ? verify_file(coverage->catalog, &coverage->entry, fd, path_text(&work->path))
               : status;
}

static enum status find_coverage(struct inspector *work, uint32_t number, int fd,
                                 const struct stat *info, struct coverage *coverage)
{
    *coverage = (struct coverage){.catalog = work->tree, .number = work->numbers[number]};
    enum status in_tree = STATUS_UNINDEXED;
    if (coverage->number != NO_ENTRY &&
        (in_tree = catalog_entry(work->tree, coverage->number, &coverage->entry)) == STATUS_OK)
        in_tree = coverage_check(coverage, NULL, fd, info);
    if (in_tree == STATUS_OK)
        return STATUS_OK;
    struct coverage other;
    enum status status = lookup_file(&work->lookup, path_text(&work->path), fd, info, &other);
    if (status == STATUS_UNINDEXED)
        return in_tree == STATUS_UNTRUSTED ? status : in_tree;
    *coverage = other;
    return status;
}

static void judge_file(struct inspector *work, uint32_t number, int fd,
                       struct file_standing *standing)
{
    struct stat info;
    struct coverage coverage;
    if (fstat(fd, &info) != 0) {
        standing->why = status_from_errno();
        return;
    }
    standing->why = find_coverage(work, number, fd, &info, &coverage);
    if (standing->why == STATUS_OK)
        standing->why = examine_sidecar(work, &coverage, fd);
    standing->excluded = coverage.entry.flags & ENTRY_EXCLUDED;
    standing->indexed = coverage.entry.stamp;
    standing->now = stamp_of(&info);
    if (standing->why == STATUS_OK)
        standing->state = coverage.freshness == FRESH ? STATE_FRESH : STATE_GROWN;
    else if (status_is_no_library(standing->why))
        standing->state = STATE_UNREADABLE;
    else
        standing->state = standing->why == STATUS_UNINDEXED ? STATE_UNINDEXED : STATE_STALE;
}

static void tell(struct inspector *work, struct file_standing standing)
{
    standing.path = path_text(&work->path);
    work->result->files[standing.state]++;
    work->inspection->notify(work->inspection->context, &standing);
}

/* Tell of the names that the folder had when it was indexed, and no longer has. */
static enum status find_deleted(struct inspector *work, uint32_t folder)
{
    struct entry entry;
    size_t length = work->path.count;
    TRY(catalog_entry(work->tree, work->numbers[folder], &entry));
    const struct inventory_entry *now = &work->inventory.entries.items[folder];
    if (freshness_by_stamp(&entry, catalog_provenance(work->tree), now->entry.stamp, now->owner,
                           -1) == FRESH)
        return STATUS_OK;
    for (uint32_t child = work->numbers[folder] + 1, end = entry.end; child < end;
         child = entry.end) {
        struct store_name name;
        struct stat info;
        TRY(catalog_entry(work->tree, child, &entry));
        TRY(catalog_entry_name(work->tree, &entry, &name));
        TRY(path_extend(&work->path, length, name.text));
        if ((entry.flags & ENTRY_INDEXED) &&
            globs_allow(work->inspection->globs, name.text, entry.kind == KIND_FOLDER) &&
            file_stat(path_text(&work->path), false, &info) == STATUS_NOT_FOUND)
            tell(work, (struct file_standing){.state = STATE_DELETED});
    }
    return STATUS_OK;
}

/* In the order of a walk, the last path starts with that of the entry's parent. */
static enum status move_path_to(struct inspector *work, uint32_t number)
{
    const struct inventory *inventory = &work->inventory;
    size_t keep =
        number > 0 ? work->path_lengths[inventory->entries.items[number].entry.parent] : 0;
    TRY(path_extend(&work->path, keep,
                    number > 0 ? inventory_name(inventory, number) : work->spec.target.given));
    work->path_lengths[number] = work->path.count;
    return STATUS_OK;
}

static enum status open_entry(struct inspector *work, uint32_t number, int *fd)
{
    int folder;
    const char *name;
    TRY(cursor_locate(&work->cursor, &work->inventory, number, &folder, &name));
    return file_open(folder, name, O_RDONLY | O_NONBLOCK, fd);
}

static enum status inspect_entry(struct inspector *work, uint32_t number)
{
    const struct inventory_entry *found = &work->inventory.entries.items[number];
    if (number > 0) {
        uint32_t *old_number = &work->numbers[number];
        struct entry entry;
        *old_number = work->numbers[found->entry.parent];
        if (*old_number != NO_ENTRY &&
            catalog_find(work->tree, inventory_name(&work->inventory, number), old_number,
                         &entry) != STATUS_OK)
            *old_number = NO_ENTRY;
    }
    TRY(move_path_to(work, number));
    if (number > 0 && inventory_lost(&work->inventory, number))
        return STATUS_OK;
    struct file_standing standing = {.state = STATE_UNREADABLE, .why = found->problem};
    if (inventory_wants(&work->inventory, number)) {
        int fd = -1;
        standing.why = open_entry(work, number, &fd);
        if (number > 0 && standing.why == STATUS_NOT_FOUND)
            return STATUS_OK;
        if (standing.why == STATUS_OK)
            judge_file(work, number, fd, &standing);
        file_close(&fd);
    } else if (found->problem == STATUS_OK) {
        bool was_listed = (found->entry.flags & ENTRY_INDEXED) && work->numbers[number] != NO_ENTRY;
        return was_listed && find_deleted(work, number) == STATUS_NO_MEMORY ? STATUS_NO_MEMORY
                                                                            : STATUS_OK;
    }
    tell(work, standing);
    return STATUS_OK;
}

static enum status find_tree(struct inspector *work, uint32_t *number)
{
    struct stat info;
    struct coverage coverage;
    TRY(file_stat(work->spec.target.path, true, &info));
    TRY(lookup_folder(&work->lookup, work->spec.target.path, &info, &coverage));
    work->tree = coverage.catalog;
    *number = coverage.number;
    const struct sighting *sighting = sight(work, work->tree);
    return sighting ? sighting->status : STATUS_NO_MEMORY;
}

static enum status inspect_all(struct inspector *work, const char *path)
{
    struct inventory *inventory = &work->inventory;
    const struct byte_array *rules = &work->inspection->globs->rules;
    TRY(target_locate(&work->spec.target, path));
    TRY(bytes_append(&work->spec.globs.rules, rules->items, rules->count));
    TRY(globs_seal(&work->spec.globs));
    uint32_t root = NO_ENTRY;
    if (work->spec.target.is_tree)
        work->result->tree_status = find_tree(work, &root);
    if (work->inspection->gitignore || (work->tree && work->tree->header.settings.gitignore))
        work->spec.ignore_rules = work->inspection->ignore_rules;
    TRY(survey(&work->spec, &(struct catalog *){NULL}, true, work->threads, inventory));
    TRY(inventory->entries.items[0].problem);
    work->numbers = calloc(inventory->entries.count, sizeof *work->numbers);
    work->path_lengths = calloc(inventory->entries.count, sizeof *work->path_lengths);
    if (!work->numbers || !work->path_lengths)
        return STATUS_NO_MEMORY;
    work->numbers[0] = root;
    work->result->is_tree = inventory->is_tree;
    /* That is no verdict on the index. */
    if (status_is_no_library(work->result->tree_status))
        return work->result->tree_status;
    for (uint32_t number = 0; number < inventory->entries.count; number++)
        TRY(inspect_entry(work, number));
    if (work->tree && work->result->tree_status == STATUS_OK)
        work->result->tree_status = work->tree->in.status;
    return STATUS_OK;
}

enum status inspect(const char *path, const struct inspection *inspection,
                    struct inspection_result *result)
{
    *result = (struct inspection_result){0};
    struct inspector work = {.inspection = inspection,
                             .result = result,
                             .threads = budget_threads(inspection->threads),
                             .lookup.index_dir = inspection->index_dir};
    page_reader_init(&work.in, 0);
    enum status status = inspect_all(&work, path);
    for (size_t i = 0; i < work.sightings.count; i++)
        free(work.sightings.items[i].segments);
    ARRAY_FREE(&work.sightings);
    page_reader_free(&work.in);
    ARRAY_FREE(&work.path);
    free(work.numbers);
    free(work.path_lengths);
    cursor_free(&work.cursor);
    catalog_close(work.tree);
    lookup_finish(&work.lookup);
    inventory_free(&work.inventory);
    globs_free(&work.spec.globs);
    target_free(&work.spec.target);
    return status;
}
