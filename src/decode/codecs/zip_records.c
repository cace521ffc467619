/* The layouts are those of PKWARE's APPNOTE.TXT. */
#include "decode/codecs/zip_records.h"

#include "base/file.h"

#include <stdlib.h>

enum {
    MAGIC_SIZE = 4,
    LOCAL_HEADER_SIZE = 30,
    ENTRY_SIZE = 46,
    END_SIZE = 22,
    END_64_SIZE = 56,
    LOCATOR_SIZE = 20,
    FLAG_ENCRYPTED = 1 << 0,
    FLAG_DESCRIPTOR = 1 << 3,
    EXTRA_ZIP64 = 1,
};

enum status zip_refusal(uint16_t flags, uint16_t method)
{
    if ((flags & FLAG_ENCRYPTED) || method == METHOD_AES)
        return STATUS_ZIP_ENCRYPTED;
    return method == METHOD_STORED || method == METHOD_DEFLATE || method == METHOD_BZIP2
               ? STATUS_OK
               : STATUS_ZIP_METHOD;
}

/* The fields that a local header and an entry share, from the flags on. */
static struct zip_member member_from(const uint8_t *fields)
{
    return (struct zip_member){
        .flags = load_u16(fields),
        .method = load_u16(fields + 2),
        .has_descriptor = load_u16(fields) & FLAG_DESCRIPTOR,
        .sums = {load_u32(fields + 8), load_u32(fields + 12), load_u32(fields + 16)}};
}

/* Fields that were too narrow have their values in the zip64 extra field. */
static void widen(struct zip_member *member, const uint8_t *extra, size_t length)
{
    uint64_t *fields[] = {&member->sums.length, &member->sums.packed, &member->position};
    for (size_t at = 0, end; at + 4 <= length; at = end) {
        end = MIN(at + 4 + load_u16(extra + at + 2), length);
        if (load_u16(extra + at) != EXTRA_ZIP64)
            continue;
        at += 4;
        for (size_t i = 0; i < COUNT_OF(fields) && at + 8 <= end; i++) {
            if (*fields[i] == UINT32_MAX) {
                *fields[i] = load_u64(extra + at);
                at += 8;
            }
        }
        return;
    }
}

static enum status read_local_header(struct intake *intake, struct zip_member *member)
{
    if (!intake_want(intake, LOCAL_HEADER_SIZE))
        return STATUS_ARCHIVE_TRUNCATED;
    const uint8_t *header = intake_bytes(intake);
    if (load_u32(header) != ZIP_LOCAL_HEADER)
        return STATUS_ARCHIVE_CORRUPT;
    *member = member_from(header + 6);
    size_t extra = load_u16(header + 28);
    if (!intake_skip(intake, LOCAL_HEADER_SIZE + (size_t)load_u16(header + 26)) ||
        !intake_want(intake, extra))
        return STATUS_ARCHIVE_TRUNCATED;
    widen(member, intake_bytes(intake), extra);
    intake->begin += extra;
    return STATUS_OK;
}

static enum status read_exactly(int fd, uint64_t offset, uint8_t *into, size_t length)
{
    size_t got;
    TRY(file_read_at(fd, offset, into, length, &got));
    return got == length ? STATUS_OK : STATUS_ARCHIVE_TRUNCATED;
}

/* Take the directory from an end record at `position`, if it ends just where the end records
 * start. One that does not is of another archive, stored in this one or joined to it. */
static enum status follow_end(int fd, const uint8_t *record, uint64_t position,
                              struct zip_directory *directory)
{
    uint64_t size = load_u32(record + 12);
    uint64_t begin = load_u32(record + 16);
    uint8_t wide[END_64_SIZE] = {0};
    if (position >= LOCATOR_SIZE + END_64_SIZE)
        TRY(read_exactly(fd, directory->start + position - LOCATOR_SIZE, wide, LOCATOR_SIZE));
    if (load_u32(wide) == ZIP_END_64_LOCATOR && load_u64(wide + 8) <= position - END_64_SIZE) {
        position = load_u64(wide + 8);
        TRY(read_exactly(fd, directory->start + position, wide, END_64_SIZE));
        if (load_u32(wide) != ZIP_END_64)
            return STATUS_NOT_FOUND;
        size = load_u64(wide + 40);
        begin = load_u64(wide + 48);
    }
    if (begin > position || position - begin != size)
        return STATUS_NOT_FOUND;
    directory->next = directory->unclaimed = begin;
    directory->end = position;
    return STATUS_OK;
}

enum status zip_find_directory(const struct intake *intake, struct zip_directory *directory)
{
    uint64_t size;
    if (!intake_is_file(intake, &directory->start, &size) || size < END_SIZE)
        return STATUS_NOT_FOUND;
    /* A comment may follow the end record. */
    size_t length = (size_t)MIN(size, END_SIZE + UINT16_MAX);
    uint8_t *tail = malloc(length);
    if (!tail)
        return STATUS_NO_MEMORY;
    enum status status = read_exactly(intake->fd, directory->start + size - length, tail, length);
    size_t at = length - END_SIZE;
    while (status == STATUS_OK && load_u32(tail + at) != ZIP_END)
        status = at-- > 0 ? STATUS_OK : STATUS_NOT_FOUND;
    if (status == STATUS_OK)
        status = follow_end(intake->fd, tail + at, size - length + at, directory);
    free(tail);
    return status;
}

static enum status widen_from_file(struct zip_member *member, int fd, uint64_t offset,
                                   size_t length)
{
    uint8_t *extra = malloc(length + 1);
    enum status status = extra ? read_exactly(fd, offset, extra, length) : STATUS_NO_MEMORY;
    if (status == STATUS_OK)
        widen(member, extra, length);
    free(extra);
    return status;
}

enum status zip_next_listed(struct intake *intake, struct zip_directory *directory,
                            struct zip_member *member)
{
    if (directory->next >= directory->end)
        return directory->next == directory->end ? STATUS_END : STATUS_ARCHIVE_CORRUPT;
    uint8_t entry[ENTRY_SIZE];
    uint64_t offset = directory->start + directory->next;
    TRY(read_exactly(intake->fd, offset, entry, sizeof entry));
    if (load_u32(entry) != ZIP_ENTRY)
        return load_u32(entry) == ZIP_DIGITAL_SIGNATURE ? STATUS_END : STATUS_ARCHIVE_CORRUPT;
    size_t name = load_u16(entry + 28);
    size_t extra = load_u16(entry + 30);
    directory->next += ENTRY_SIZE + name + extra + load_u16(entry + 32);
    *member = member_from(entry + 8);
    member->has_descriptor = false;
    member->position = load_u32(entry + 42);
    if (MAX(member->position, MAX(member->sums.packed, member->sums.length)) == UINT32_MAX)
        TRY(widen_from_file(member, intake->fd, offset + ENTRY_SIZE + name, extra));
    /* Members that overlap could make a small file yield text almost without end. */
    if (member->position > directory->end || member->sums.packed > directory->unclaimed)
        return STATUS_ARCHIVE_CORRUPT;
    directory->unclaimed -= member->sums.packed;
    TRY(intake_seek(intake, member->position));
    return read_local_header(intake, &(struct zip_member){0});
}

/* Pass over the record that waits, which holds no text. */
static enum status skip_record(struct intake *intake, uint32_t magic)
{
    static const struct {
        uint32_t magic;
        uint8_t size;
        uint8_t lengths_at; /* where the lengths of its other parts are */
        uint8_t lengths;
    } records[] = {
        {ZIP_ENTRY, ENTRY_SIZE, 28, 3},  {ZIP_DIGITAL_SIGNATURE, 6, 4, 1},
        {ZIP_END_64, 12, 4, 1},          {ZIP_END_64_LOCATOR, LOCATOR_SIZE, 0, 0},
        {ZIP_END, END_SIZE, 20, 1},      {ZIP_DESCRIPTOR, MAGIC_SIZE, 0, 0},
        {ZIP_UNSPLIT, MAGIC_SIZE, 0, 0},
    };
    for (size_t i = 0; i < COUNT_OF(records); i++) {
        if (records[i].magic != magic)
            continue;
        size_t size = records[i].size;
        if (!intake_want(intake, size))
            return STATUS_ARCHIVE_TRUNCATED;
        for (size_t part = 0; part < records[i].lengths; part++)
            size += load_u16(intake_bytes(intake) + records[i].lengths_at + 2 * part);
        return intake_skip(intake, size) ? STATUS_OK : STATUS_ARCHIVE_TRUNCATED;
    }
    return STATUS_ARCHIVE_CORRUPT;
}

enum status zip_next_in_stream(struct intake *intake, struct zip_member *member)
{
    for (bool after_end = false;;) {
        /* Zeros are padding. */
        while (intake_want(intake, 1) && *intake_bytes(intake) == 0)
            intake->begin++;
        if (!intake_want(intake, MAGIC_SIZE))
            return after_end ? STATUS_END : STATUS_ARCHIVE_TRUNCATED;
        uint32_t magic = load_u32(intake_bytes(intake));
        if (magic == ZIP_LOCAL_HEADER)
            return read_local_header(intake, member);
        enum status status = skip_record(intake, magic);
        /* Like unzip, take no notice of other bytes after an archive. */
        if (status != STATUS_OK)
            return after_end && status == STATUS_ARCHIVE_CORRUPT ? STATUS_END : status;
        after_end = magic == ZIP_END;
    }
}

size_t zip_descriptor_length(const uint8_t *bytes, size_t length, const struct zip_sums *sums)
{
    /* The magic is optional, and the sizes take 4 bytes each or 8. */
    for (size_t at = 0; at <= MAGIC_SIZE && at + 12 <= length; at += MAGIC_SIZE) {
        if ((at > 0 && load_u32(bytes) != ZIP_DESCRIPTOR) || load_u32(bytes + at) != sums->crc)
            continue;
        if (at + 20 <= length && load_u64(bytes + at + 4) == sums->packed &&
            load_u64(bytes + at + 12) == sums->length)
            return at + 20;
        if (load_u32(bytes + at + 4) == (uint32_t)sums->packed &&
            load_u32(bytes + at + 8) == (uint32_t)sums->length)
            return at + 12;
    }
    return 0;
}
