/* Print successive versions of the start of a file, each a few small edits from the last. */
#include "../tests/unit/random.h"
#include "base/bytes.h"
#include "base/file.h"

#include <err.h>
#include <fcntl.h>
#include <unistd.h>

enum {
    FIRST_LENGTH = 1000000,
    VERSIONS = 200,
    EDITS = 20, /* from one version to the next */
    LONGEST_EDIT = 16,
};

/* Replace a few bytes with a few from elsewhere in the text. Gives the new length. */
static size_t edit(struct random *random, uint8_t *text, size_t length)
{
    size_t removed = random_below(random, LONGEST_EDIT + 1);
    size_t added = random_below(random, LONGEST_EDIT + 1);
    uint8_t piece[LONGEST_EDIT];
    memcpy(piece, text + random_below(random, length - added), added);
    size_t at = random_below(random, length - removed);
    memmove(text + at + added, text + at + removed, length - at - removed);
    memcpy(text + at, piece, added);
    return length - removed + added;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(EXIT_FAILURE, "usage: make_versions FILE");
    static uint8_t text[FIRST_LENGTH + VERSIONS * EDITS * LONGEST_EDIT];
    size_t length;
    int fd = open(argv[1], O_RDONLY);
    if (fd < 0 || file_read_at(fd, 0, text, FIRST_LENGTH, &length) != STATUS_OK)
        err(EXIT_FAILURE, "%s", argv[1]);
    if (length < FIRST_LENGTH)
        errx(EXIT_FAILURE, "%s: shorter than %d bytes", argv[1], FIRST_LENGTH);
    text[length - 1] = '\n'; /* an edit never reaches the last byte */

    struct random random = {1};
    for (int version = 0; version < VERSIONS; version++) {
        if (file_write(STDOUT_FILENO, text, length) != STATUS_OK)
            err(EXIT_FAILURE, "write");
        for (int i = 0; i < EDITS; i++)
            length = edit(&random, text, length);
    }
    return EXIT_SUCCESS;
}
