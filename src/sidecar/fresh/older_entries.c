#include "sidecar/fresh/older_entries.h"

#include "base/file.h"
#include "sidecar/read/text_reader.h"

/* What follows a gzip member, zeros or another kind of stream, is no text. Without such a trailer,
 * a file of one member ends with the length of its text. */
static bool may_hold_trailer(const struct entry *entry, int fd, const struct signature *signature)
{
    uint8_t end[4];
    return signature && signature->compression == COMPRESSION_GZIP &&
           (entry->facts & FACT_DECOMPRESSED) &&
           (entry->first_nul != NO_OFFSET || (entry->facts & FACT_NOT_UTF8)) &&
           (read_surveyed(fd, entry->stamp.size - sizeof end, end, sizeof end) != STATUS_OK ||
            load_u32(end) != (uint32_t)entry->length);
}

bool packing_is_recorded(const struct entry *entry, const struct reading *reading, int fd,
                         const char *name)
{
    uint8_t start[LONGEST_SIGNATURE];
    size_t got;
    if (file_read_at(fd, 0, start, sizeof start, &got) != STATUS_OK)
        return false;
    const struct signature *signature = find_signature(start, got);
    unsigned facts = facts_of_name(name) | (signature ? signature->fact : 0U);
    return !((decoding_for(reading, facts) ^ entry->facts) & FACT_DECOMPRESSED) &&
           !may_hold_trailer(entry, fd, signature);
}

static enum status seek_replacement(struct recall *recall, bool *found)
{
    static const uint16_t replacement[] = {0xef, 0xbf, 0xbd};
    const struct needle needle = {replacement, COUNT_OF(replacement), NULL};
    for (size_t i = 0; i < recall->map->extents.count && !*found; i++) {
        TRY(recall_turn_to(recall, i));
        struct index *index = recall->segment.index;
        struct finding finding = {0};
        enum status status = index->type->find(index, &needle, INDEX_NO_BUDGET, &finding);
        ARRAY_FREE(&finding.places);
        TRY(status);
        /* No index sees a character that is cut between segments. */
        bool is_cut = i + 1 < recall->map->extents.count &&
                      recall->map->extents.items[i].extent.piece.tail > 0;
        *found = finding.count > 0 || is_cut;
    }
    return STATUS_OK;
}

/* Parts of the names of the encodings in which a fault did not always leave U+FFFD. */
static bool could_fail_unmarked(const char *encoding)
{
    static const char *const parts[] = {"UTF-7", "UTF7", "JP-2", "JP2", "TSCII", "JISX0213"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strcasestr(encoding, parts[i]))
            return true;
    return false;
}

bool conversion_was_clean(struct catalog *catalog, const struct entry *entry)
{
    if (!(entry->facts & FACT_TRANSCODED))
        return true;
    if (could_fail_unmarked(catalog->header.settings.reading.encoding))
        return false;
    struct text_map map;
    struct recall recall;
    bool found = false;
    enum status status = text_map_load(&map, catalog, entry);
    recall_init(&recall, &map);
    if (status == STATUS_OK)
        status = seek_replacement(&recall, &found);
    recall_finish(&recall);
    ARRAY_FREE(&map.extents);
    return status == STATUS_OK && !found;
}
