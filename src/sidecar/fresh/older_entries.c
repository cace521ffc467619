#include "sidecar/fresh/older_entries.h"

#include "base/file.h"
#include "sidecar/read/text_reader.h"

#include <strings.h>

/* What follows a gzip member, zeros or another kind of stream, is no text. Without such a trailer,
 * a file of one member ends with the length of its text. */
static bool may_hold_trailer(const struct entry *entry, int fd, const struct signature *signature)
{
    uint8_t end[4];
    return signature && signature->compression == COMPRESSION_GZIP &&
           (entry->content & CONTENT_DECOMPRESSED) &&
           (entry->first_nul != NO_OFFSET || (entry->content & CONTENT_NOT_UTF8)) &&
           (read_surveyed(fd, entry->stamp.size - sizeof end, end, sizeof end) != STATUS_OK ||
            load_u32(end) != (uint32_t)entry->length);
}

bool packing_is_recorded(const struct entry *entry, const struct decode_options *decode, int fd,
                         const char *name)
{
    uint8_t start[LONGEST_SIGNATURE];
    size_t got;
    if (file_read_at(fd, 0, start, sizeof start, &got) != STATUS_OK)
        return false;
    const struct signature *signature = find_signature(start, got);
    unsigned content = content_of_name(name) | (signature ? signature->flag : 0U);
    return !((decoding_for(decode, content) ^ entry->content) & CONTENT_DECOMPRESSED) &&
           !may_hold_trailer(entry, fd, signature);
}

static enum status seek_replacement(struct text_reader *reader, bool *found)
{
    static const uint16_t replacement[] = {0xef, 0xbf, 0xbd};
    const struct needle needle = {replacement, COUNT_OF(replacement), NULL};
    for (size_t i = 0; i < reader->map->extents.count && !*found; i++) {
        TRY(text_reader_turn_to(reader, i));
        struct index *index = reader->segment.index;
        struct finding finding = {0};
        enum status status = index->type->find(index, &needle, INDEX_NO_BUDGET, &finding);
        ARRAY_FREE(&finding.places);
        TRY(status);
        /* No index sees a character that is cut between segments. */
        bool is_cut = i + 1 < reader->map->extents.count &&
                      reader->map->extents.items[i].extent.piece.tail > 0;
        *found = finding.count > 0 || is_cut;
    }
    return STATUS_OK;
}

/* Parts of the names of the encodings in which a fault did not always leave U+FFFD. */
static bool could_fail_unmarked(const char *encoding)
{
    static const char *const parts[] = {"UTF-7", "UTF7", "JP-2", "JP2", "TSCII", "JISX0213"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        for (const char *at = encoding; *at; at++)
            if (strncasecmp(at, parts[i], strlen(parts[i])) == 0)
                return true;
    return false;
}

bool conversion_was_clean(struct catalog *catalog, const struct entry *entry)
{
    if (!(entry->content & CONTENT_TRANSCODED))
        return true;
    if (could_fail_unmarked(catalog->header.settings.decode.encoding))
        return false;
    struct text_map map;
    struct text_reader reader;
    bool found = false;
    enum status status = text_map_load(&map, catalog, entry);
    text_reader_init(&reader, &map);
    if (status == STATUS_OK)
        status = seek_replacement(&reader, &found);
    text_reader_finish(&reader);
    ARRAY_FREE(&map.extents);
    return status == STATUS_OK && !found;
}
