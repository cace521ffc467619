/* The records of a catalog, in memory and on disk. See docs/format.md. */
#ifndef IDXGREP_SIDECAR_FORMAT_RECORDS_H
#define IDXGREP_SIDECAR_FORMAT_RECORDS_H

#include "decode/content.h"
#include "sidecar/format/envelope.h"
#include "sidecar/format/piece.h"
#include "sidecar/format/stamp.h"
#include "walk/listing.h"

#define NO_OFFSET UINT64_MAX

/* The build options that an update inherits. */
struct settings {
    uint32_t type_id;      /* or TYPE_AUTO */
    uint32_t segment_size; /* 0 for the default */
    uint64_t pack_below;
    uint64_t memory; /* 0 for the default */
    bool append_only;
    bool lean;
    bool gitignore;
    struct decode_options decode;
};

struct table {
    uint64_t offset;
    uint32_t count;
};

enum table_name {
    TABLE_SEGMENTS,
    TABLE_ENTRIES,
    TABLE_EXTENTS,
    TABLE_NAMES,
    TABLE_GLOBS,
    TABLE_EXTENT_REFS,
    TABLE_NOTABLE, /* its offset is 0 in a catalog that lacks it */
    TABLE_COUNT
};

struct catalog_header {
    struct settings settings;
    struct table tables[TABLE_COUNT];
    bool has_unknown_flags;
};

struct segment_record {
    uint32_t serial;
    uint32_t owner; /* of the segment file */
    uint64_t salt;
    uint32_t length; /* of its text */
    uint64_t size;   /* of the file */

    /* The catalog fills in the rest as it is written. */
    uint32_t first_ref;
    uint32_t ref_count;
    bool cuts_line; /* a file's text goes on in another segment in mid-line */
};

/* An extent, listed under its segment in order of offset: the way from a hit to its file. */
struct extent_ref {
    uint32_t begin;
    uint32_t end;
    uint32_t entry;
};

enum entry_flag {
    /* A file's extents hold all its text; a folder's entries are all its names. */
    ENTRY_INDEXED = 1 << 0,
    /* A folder: something in or below it is not a fully indexed file or folder. */
    ENTRY_HAS_LOOSE = 1 << 1,
    /* A folder: it has a store of its own. */
    ENTRY_HAS_STORE = 1 << 2,
    /* The globs or ignore rules of the build left it out. */
    ENTRY_EXCLUDED = 1 << 3,
    /* It has no access list, and cannot get one without a new stamp. */
    ENTRY_BY_MODE = 1 << 4,
};

/* A file or folder. Entries are numbered in the order of a walk: a folder, then each of its names
 * in byte order with all that is below it. Entry 0 is the file or tree that was indexed. */
struct entry {
    uint32_t name_offset;
    uint16_t name_length;
    enum file_kind kind;
    uint8_t flags;
    uint32_t parent;       /* NO_ENTRY for entry 0 */
    uint32_t end;          /* the number of the first entry that is not this or below it */
    uint32_t first_extent; /* the extents of this entry and all below it are consecutive */
    uint32_t extent_count;
    struct stamp stamp;

    /* The rest is for indexed files. All but `edges` follows from the extents. */
    uint64_t length;    /* of the text */
    uint64_t lines;     /* newlines in it */
    uint64_t first_nul; /* or NO_OFFSET */
    uint64_t tail;      /* bytes after the last newline */
    uint32_t content;   /* a folder has those of all files below it */
    uint64_t edges;     /* from hash_edges, if the file is append-only */
};

/* Whether the file's text is not its bytes. The segments then hold a copy of it. */
static inline bool is_decoded(const struct entry *entry)
{
    return entry->content & CONTENT_DECODED;
}

enum {
    CONTENT_NOTABLE = CONTENT_FROM_START | CONTENT_COLOUR | CONTENT_NOT_UTF8
};

/* An entry that a search may have to visit although it holds no candidate. A table of these few
 * spares it a walk through all entries. */
struct notable {
    uint32_t entry;
    uint16_t content; /* of an indexed file, within CONTENT_NOTABLE */
    enum file_kind kind;
    bool is_indexed;
};

struct notable notable_of(const struct entry *entry, uint32_t number);

static inline bool is_notable(struct notable notable)
{
    return !notable.is_indexed || notable.content;
}

/* The next piece of a file's text. */
struct extent {
    uint32_t entry;
    uint32_t segment;
    struct piece piece;
};

enum {
    CATALOG_HEADER_SIZE = 256,
    SEGMENT_RECORD_SIZE = 40,
    EXTENT_REF_SIZE = 12,
    NOTABLE_SIZE = 8,
    ENTRY_SIZE = 104,
    EXTENT_SIZE = 8 + PIECE_SIZE,
};

/* Account for the next piece of a file's text. */
void entry_add_piece(struct entry *file, const struct piece *piece);

/* Encoders expect zeroed bytes. Decoders check nothing. */
void catalog_header_encode(const struct catalog_header *header, uint8_t *to);
struct catalog_header catalog_header_decode(const uint8_t *from);
void segment_record_encode(const struct segment_record *record, uint8_t *to);
struct segment_record segment_record_decode(const uint8_t *from);
void entry_encode(const struct entry *entry, uint8_t *to);
struct entry entry_decode(const uint8_t *from);
void extent_encode(const struct extent *extent, uint8_t *to);
void notable_encode(struct notable notable, uint8_t *to);
struct notable notable_decode(const uint8_t *from);

#endif
