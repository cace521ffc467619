/* Entries without CONTENT_ALL_KNOWN. Their release knew fewer compressed formats, passed on
 * whatever followed a gzip file, and could lose good text after a character that it could not
 * convert. Such an entry answers for a search only if none of that can have touched it. */
#ifndef IDXGREP_SIDECAR_FRESH_OLDER_ENTRIES_H
#define IDXGREP_SIDECAR_FRESH_OLDER_ENTRIES_H

#include "sidecar/read/catalog.h"

/* Whether the file has to be looked at before its entry is believed under these options. */
static inline bool entry_needs_look(const struct entry *entry, const struct decode_options *decode)
{
    return !(entry->content & CONTENT_ALL_KNOWN) && entry->stamp.size > 0 &&
           (decode->decompress || is_decoded(entry));
}

/* Whether the file, open as `fd`, is packed as the entry has it. */
bool packing_is_recorded(const struct entry *entry, const struct decode_options *decode, int fd,
                         const char *name);

/* Whether the index shows that every character of a converted file could be converted. */
bool conversion_was_clean(struct catalog *catalog, const struct entry *entry);

#endif
