/* Reading a catalog: which files a sidecar covers, and where in which segments their text lies.
 * A catalog is read in place, by one thread at a time. Once damage is found, every call fails. */
#ifndef IDXGREP_SIDECAR_READ_CATALOG_H
#define IDXGREP_SIDECAR_READ_CATALOG_H

#include "sidecar/format/segment.h"
#include "sidecar/format/store.h"
#include "sidecar/fresh/freshness.h"

struct catalog {
    int store; /* a descriptor of its own */
    struct store_name key;
    struct stat info;
    struct page_reader in;
    struct catalog_header header;
    struct segment_record *segments;
};

static inline struct segment_record
record_of_segment(uint32_t serial, const struct segment_header *header, const struct stat *info)
{
    return (struct segment_record){.serial = serial,
                                   .owner = info->st_uid,
                                   .salt = header->salt,
                                   .length = header->length,
                                   .size = (uint64_t)info->st_size};
}

/* Open the fullest view that the user may read. STATUS_UNINDEXED if there is none,
 * STATUS_UNTRUSTED unless it may speak for text that `text_owner` owns. */
enum status catalog_open(int store, const char *key, uid_t text_owner, struct catalog **catalog);

/* Takes NULL too. */
void catalog_close(struct catalog *catalog);

static inline struct provenance catalog_provenance(const struct catalog *catalog)
{
    return (struct provenance){catalog->info.st_uid, catalog->header.settings.append_only};
}

static inline uint32_t catalog_count(const struct catalog *catalog, enum table_name table)
{
    return catalog->header.tables[table].count;
}

enum status catalog_entry(struct catalog *catalog, uint32_t number, struct entry *entry);
enum status catalog_entry_name(struct catalog *catalog, const struct entry *entry,
                               struct store_name *name);
enum status catalog_extent(struct catalog *catalog, uint32_t number, struct extent *extent);

/* Add to *entries the files that have text in bytes [begin, end) of a segment. */
enum status catalog_files_in(struct catalog *catalog, uint32_t segment, uint32_t begin,
                             uint32_t end, struct u32_array *entries);

/* STATUS_DAMAGED unless the way back from a hit in the extent leads to its file. */
enum status catalog_check_ref(struct catalog *catalog, const struct extent *extent);

/* Replace *bytes with the whole of a table of bytes. */
enum status catalog_bytes(struct catalog *catalog, enum table_name table, struct byte_array *bytes);

/* Move *number up to the child of `folder` that it is, or is below. `low` is a child that comes no
 * later; if the climb is long, that is taken instead. */
enum status catalog_child_above(struct catalog *catalog, uint32_t folder, uint32_t low,
                                uint32_t *number, struct entry *entry);

/* Find the entry at `path`, which is relative to the entry *number. STATUS_UNINDEXED if there is
 * none. */
enum status catalog_find(struct catalog *catalog, const char *path, uint32_t *number,
                         struct entry *entry);

/* Open a listed segment, and make sure that it is the one meant. Any thread may call this.
 * STATUS_STALE if a build has replaced the catalog and taken the segment away. */
enum status catalog_open_segment(const struct catalog *catalog, uint32_t number,
                                 struct page_reader *in, struct segment *segment);

#endif
