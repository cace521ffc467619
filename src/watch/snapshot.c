#include "watch/snapshot.h"

#include <assert.h>

static uint64_t hash_of_name(uint32_t folder, const char *name, size_t length)
{
    return hash_seeded(name, length, folder);
}

static enum status add_node(struct snapshot *snapshot, struct catalog *catalog, uint32_t number)
{
    struct entry entry;
    struct store_name name;
    name.text[0] = '\0';
    TRY(catalog_entry(catalog, number, &entry));
    if (number > 0) {
        TRY(catalog_entry_name(catalog, &entry, &name));
        if (entry.end > snapshot->nodes[entry.parent].end)
            return page_damaged(&catalog->in);
        chains_add(&snapshot->by_name, hash_of_name(entry.parent, name.text, entry.name_length),
                   number);
    }
    chains_add(&snapshot->by_inode, entry.stamp.inode, number);
    snapshot->nodes[number] = (struct node){
        .stamp = entry.stamp,
        .parent = entry.parent,
        .end = entry.end,
        .name = (uint32_t)snapshot->names.count,
        .kind = entry.kind,
        .is_indexed = entry.flags & ENTRY_INDEXED,
        .is_unwanted = (entry.flags & ENTRY_EXCLUDED) || entry.kind > KIND_FOLDER,
    };
    if (snapshot->names.count > UINT32_MAX)
        return (enum status)EOVERFLOW;
    return bytes_append(&snapshot->names, name.text, strlen(name.text) + 1);
}

enum status snapshot_load(struct snapshot *snapshot, struct catalog *catalog)
{
    uint32_t count = catalog_count(catalog, TABLE_ENTRIES);
    *snapshot = (struct snapshot){catalog->in.salt, catalog_provenance(catalog), .count = count};
    if (count == 0)
        return STATUS_DAMAGED;
    snapshot->nodes = calloc(count, sizeof *snapshot->nodes);
    snapshot->is_suspect = malloc(count);
    if (!snapshot->nodes || !snapshot->is_suspect)
        return STATUS_NO_MEMORY;
    memset(snapshot->is_suspect, 1, count);
    TRY(chains_init(&snapshot->by_name, count));
    TRY(chains_init(&snapshot->by_inode, count));
    TRY(chains_init(&snapshot->by_watch, count));
    for (uint32_t number = 0; number < count; number++)
        TRY(add_node(snapshot, catalog, number));
    return snapshot->nodes[0].end == count ? STATUS_OK : STATUS_DAMAGED;
}

void snapshot_free(struct snapshot *snapshot)
{
    free(snapshot->nodes);
    free(snapshot->is_suspect);
    ARRAY_FREE(&snapshot->names);
    chains_free(&snapshot->by_name);
    chains_free(&snapshot->by_inode);
    chains_free(&snapshot->by_watch);
    *snapshot = (struct snapshot){0};
}

uint32_t snapshot_child(const struct snapshot *snapshot, uint32_t folder, const char *name,
                        size_t length)
{
    for (uint32_t number = *chains_head(&snapshot->by_name, hash_of_name(folder, name, length));
         number != CHAIN_END; number = snapshot->by_name.next[number]) {
        const char *found = node_name(snapshot, number);
        if (snapshot->nodes[number].parent == folder && strncmp(found, name, length) == 0 &&
            found[length] == '\0')
            return number;
    }
    return NO_ENTRY;
}

void snapshot_doubt_path(struct snapshot *snapshot, uint32_t number)
{
    struct node *node = &snapshot->nodes[number];
    snapshot->is_suspect[number] = 1;
    /* Below a folder that is not guarded, nothing can have been cleared. */
    if (!node->is_guarded)
        return;
    memset(snapshot->is_suspect + number, 1, node->end - number);
    for (uint32_t below = number; below < node->end; below++)
        snapshot->nodes[below].is_guarded = false;
}

static uint32_t next_marked(const struct snapshot *snapshot, uint32_t from, uint8_t mark)
{
    assert(from <= snapshot->count);
    const uint8_t *found = memchr(snapshot->is_suspect + from, mark, snapshot->count - from);
    return found ? (uint32_t)(found - snapshot->is_suspect) : snapshot->count;
}

uint32_t snapshot_next_suspect(const struct snapshot *snapshot, uint32_t from)
{
    return next_marked(snapshot, from, 1);
}

/* Join ranges that are at most `gap` apart. Gives `room` + 1 if they do not fit. */
static size_t list_with_gap(const struct snapshot *snapshot, uint64_t gap,
                            struct entry_range *ranges, size_t room)
{
    size_t count = 0;
    for (uint32_t begin, end = 0; (begin = next_marked(snapshot, end, 1)) < snapshot->count;) {
        end = next_marked(snapshot, begin, 0);
        if (count > 0 && begin - ranges[count - 1].end <= gap)
            ranges[count - 1].end = end;
        else if (count < room)
            ranges[count++] = (struct entry_range){begin, end};
        else
            return room + 1;
    }
    return count;
}

size_t snapshot_list_suspects(const struct snapshot *snapshot, struct entry_range *ranges,
                              size_t room)
{
    assert(room > 0);
    for (uint64_t gap = 0;; gap = 2 * gap + 1) {
        size_t count = list_with_gap(snapshot, gap, ranges, room);
        if (count <= room)
            return count;
    }
}
