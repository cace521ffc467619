#include "sidecar/format/envelope.h"

#include "base/file.h"
#include "sidecar/format/store.h"

static const uint8_t magic[8] = {0x89, 'i', 'd', 'x', 'g', 'r', 'e', 'p'};

enum {
    AT_VERSION = 8,
    AT_KIND = 12,
    AT_SALT = 16,
    AT_LENGTH = 24
};

enum status envelope_seal(struct page_writer *out, enum envelope_kind kind, uint8_t *header,
                          size_t header_size)
{
    memcpy(header, magic, sizeof magic);
    store_u32(header + AT_VERSION, FORMAT_VERSION);
    store_u32(header + AT_KIND, kind);
    store_u64(header + AT_SALT, out->salt);
    store_u64(header + AT_LENGTH, out->offset);
    page_rewrite_start(out, header, header_size);
    return page_writer_close(out);
}

/* Why a file is of no use. These bytes choose a message and nothing else, so they go unverified:
 * a later format may have other checksums. */
static enum status diagnose(int fd)
{
    uint8_t start[AT_KIND];
    size_t got;
    TRY(file_read_at(fd, 0, start, sizeof start, &got));
    if (memcmp(start, magic, MIN(got, sizeof magic)) != 0)
        return STATUS_NOT_INDEX;
    bool newer = got == sizeof start && load_u32(start + AT_VERSION) > FORMAT_VERSION;
    return newer ? STATUS_NEWER : STATUS_DAMAGED;
}

enum status envelope_open(int store, const char *name, enum envelope_kind kind,
                          struct page_reader *in, uint8_t *header, size_t header_size,
                          struct stat *info)
{
    int fd;
    TRY(store_open_file(store, name, &fd, info));
    page_reader_attach(in, fd, (uint64_t)info->st_size);
    enum status status = page_read(in, 0, header, header_size);
    if (status == STATUS_OK &&
        (memcmp(header, magic, sizeof magic) != 0 ||
         load_u32(header + AT_VERSION) != FORMAT_VERSION || load_u32(header + AT_KIND) != kind ||
         load_u64(header + AT_LENGTH) != in->length))
        status = STATUS_DAMAGED;
    if (status == STATUS_DAMAGED)
        status = diagnose(fd);
    if (status != STATUS_OK)
        file_close(&in->fd);
    in->salt = load_u64(header + AT_SALT);
    return status;
}
