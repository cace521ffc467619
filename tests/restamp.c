/* restamp CATALOG FILE...: give a catalog's entries the present stamps of their files, so that an
 * unpacked fixture is as fresh as it was when it was made. The files come in the entries' order. */
#include "base/file.h"
#include "sidecar/format/records.h"

#include <err.h>
#include <fcntl.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    uint8_t page[PAGE_STRIDE];
    size_t size = 0;
    int fd = argc > 2 ? open(argv[1], O_RDWR) : -1;
    if (fd < 0 || file_read_at(fd, 0, page, sizeof page, &size) != STATUS_OK ||
        size < CATALOG_HEADER_SIZE || size == sizeof page)
        errx(EXIT_FAILURE, "usage: restamp CATALOG FILE..., with a catalog of less than a page");
    struct table entries = catalog_header_decode(page).tables[TABLE_ENTRIES];
    if (entries.count != (uint32_t)argc - 2)
        errx(EXIT_FAILURE, "the catalog has %u entries", entries.count);
    for (size_t i = 0; i < entries.count; i++) {
        struct stat info;
        if (stat(argv[i + 2], &info) != 0)
            err(EXIT_FAILURE, "%s", argv[i + 2]);
        uint8_t *record = page + entries.offset + i * ENTRY_SIZE;
        struct entry entry = entry_decode(record);
        entry.stamp = stamp_of(&info);
        entry_encode(&entry, record);
    }
    store_u64(page + size - 8, page_checksum(page, size - 8, 0, 0));
    return file_write_at(fd, 0, page, size) == STATUS_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
