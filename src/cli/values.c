#include "cli/values.h"

#include "base/file.h"
#include "base/threads.h"
#include "cli/messages.h"
#include "decode/codec.h"
#include "sidecar/format/segment.h"

#include <ctype.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

unsigned parse_word(const char *option, const char *text, const char *const *words, bool abridged)
{
    char valid[256] = "";
    unsigned found = 0;
    unsigned prefixes = 0;
    for (unsigned i = 0; words[i]; i++) {
        if (strcmp(words[i], text) == 0)
            return i;
        if (abridged && strncmp(words[i], text, strlen(text)) == 0 && prefixes++ == 0)
            found = i;
        size_t used = strlen(valid);
        snprintf(valid + used, sizeof valid - used, "%s%s", i ? ", " : "", words[i]);
    }
    if (prefixes != 1)
        die("invalid argument '%s' for %s; the valid ones are: %s", text, option, valid);
    return found;
}

/* Digits, and perhaps a unit. A bare number that is too large to hold becomes the largest. */
static bool scan_size(const char *text, uint64_t *size)
{
    static const char units[] = "kKmMgGtT";
    const char *rest = text + strspn(text, "0123456789");
    const char *unit = *rest ? strchr(units, *rest) : NULL;
    if (rest == text || (*rest && (!unit || rest[1])))
        return false;
    unsigned shift = unit ? 10 * ((unsigned)(unit - units) / 2 + 1) : 0;
    uint64_t number = strtoumax(text, NULL, 10);
    *size = number << shift;
    return *size >> shift == number;
}

uint64_t parse_size(const char *option, const char *text, uint64_t least, uint64_t most)
{
    uint64_t size;
    if (!scan_size(text, &size))
        die("invalid size '%s' for %s; give a whole number, with K, M or G if you like", text,
            option);
    if (size < least)
        die("%s must be at least %s", option, format_size(least).text);
    if (size > most)
        die("%s must be at most %s", option, format_size(most).text);
    return size;
}

static bool parse_integer(const char *text, intmax_t *value)
{
    char *end;
    *value = strtoimax(text, &end, 10);
    return end != text && *end == '\0';
}

uint64_t parse_context(const char *text)
{
    intmax_t value;
    if (!parse_integer(text, &value) || value < 0)
        die("%s: invalid context length argument", text);
    return (uint64_t)value;
}

uint64_t parse_max_count(const char *text)
{
    intmax_t value;
    if (!parse_integer(text, &value))
        die("invalid max count");
    return value < 0 || value == INTMAX_MAX ? UNLIMITED : (uint64_t)value;
}

struct byte_range parse_range(const char *option, const char *text)
{
    static const char digits[] = "0123456789";
    const char *colon = text + strspn(text, digits);
    if (colon == text || *colon != ':' || colon[1 + strspn(colon + 1, digits)] != '\0')
        die("invalid range '%s' for %s; give START:END or START: in bytes", text, option);
    struct byte_range range = {(uint64_t)strtoimax(text, NULL, 10),
                               colon[1] ? (uint64_t)strtoimax(colon + 1, NULL, 10) : UNLIMITED};
    if (range.begin > range.end)
        die("invalid range '%s' for %s; it ends before it starts", text, option);
    return range;
}

void parse_encoding(const char *text, char encoding[static ENCODING_NAME_SIZE])
{
    struct codec *codec = NULL;
    enum status status = STATUS_UNKNOWN_ENCODING;
    /* iconv -l ends each name with slashes. To iconv, no name means the locale's encoding, and
     * what follows a second slash is an option. */
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == '/')
        length--;
    snprintf(encoding, ENCODING_NAME_SIZE, "%.*s", (int)MIN(length, ENCODING_NAME_SIZE), text);
    if (length > 0 && length < ENCODING_NAME_SIZE && *text != '/' &&
        strchr(encoding, '/') == strrchr(encoding, '/'))
        status = strcmp(encoding, "auto") == 0 ? STATUS_OK : transcoder_new(encoding, &codec);
    if (status != STATUS_OK)
        die("--encoding=%s: %s", text, describe(status));
    if (codec)
        codec->free(codec);
}

unsigned parse_threads(const char *text)
{
    intmax_t count;
    if (!parse_integer(text, &count) || count < 1 || count > INT_MAX)
        die("invalid number of threads '%s'; give 1 or more", text);
    return (unsigned)MIN(count, THREADS_MAX);
}

uint32_t parse_index_type(const char *text)
{
    const char *words[16] = {"auto"};
    for (size_t i = 0; index_types[i] && i + 2 < COUNT_OF(words); i++)
        words[i + 1] = index_types[i]->name;
    return parse_word("--index-type", text, words, false) == 0 ? TYPE_AUTO
                                                               : index_type_named(text)->id;
}

const char *const index_modes[] = {"auto", "always", "never", NULL};

void default_index_mode(struct index_options *index)
{
    const char *mode = getenv("IDXGREP_INDEX");
    if (mode && *mode)
        index->mode = parse_word("IDXGREP_INDEX", mode, index_modes, false);
}

void default_index_dir(struct index_options *index)
{
    if (!index->dir)
        index->dir = getenv("IDXGREP_INDEX_DIR");
    if (index->dir && !*index->dir)
        index->dir = NULL;
}

enum status read_open_lines(int fd, struct byte_array *lines)
{
    for (size_t got = 1; got > 0; lines->count += got) {
        must(ARRAY_RESERVE(lines, 16 * KIB));
        TRY(file_read_some(fd, lines->items + lines->count, lines->capacity - lines->count, &got));
    }
    if (lines->count > 0 && lines->items[lines->count - 1] != '\n')
        must(ARRAY_PUSH(lines, '\n'));
    return STATUS_OK;
}

void read_lines(const char *path, struct byte_array *lines)
{
    int fd = STDIN_FILENO;
    bool named = strcmp(path, "-") != 0;
    enum status status = named ? file_open(AT_FDCWD, path, O_RDONLY, &fd) : STATUS_OK;
    if (status == STATUS_OK)
        status = read_open_lines(fd, lines);
    if (status != STATUS_OK)
        die("%s: %s", path, describe(status));
    if (named)
        file_close(&fd);
}
