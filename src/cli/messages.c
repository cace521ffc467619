#include "cli/messages.h"

#include "base/array.h"
#include "base/bytes.h"
#include "base/library.h"
#include "base/text/locale.h"
#include "cli/cli.h"
#include "cli/name.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

static _Noreturn void die_of_memory(void)
{
    fprintf(stderr, "%s: memory exhausted\n", program_name());
    exit(EXIT_TROUBLE);
}

void *must_have(void *allocated)
{
    if (!allocated)
        die_of_memory();
    return allocated;
}

static char *allocate_for(const char *text, size_t growth)
{
    return must_have(resize_items(NULL, strlen(text) + 4, growth));
}

/* The length of the printable character at `text`, or 0. */
static size_t printable_length(const char *text)
{
    locale_load();
    wchar_t character;
    size_t length = mbrtowc(&character, text, strnlen(text, MB_CUR_MAX), &(mbstate_t){0});
    return length <= MB_CUR_MAX && length > 0 && iswprint((wint_t)character) ? length : 0;
}

/* A byte that starts no printable character. One of Latin-1's, in a UTF-8 locale, cannot steer a
 * terminal, and stays as grep would print it. */
static char *escape_byte(char *to, unsigned char byte)
{
    if (!iswgraph(byte))
        return to + snprintf(to, sizeof "\\377", "\\%03o", byte);
    *to = (char)byte;
    return to + 1;
}

/* Copy `text` to `to`, with a backslash escape for each byte that is unprintable or in `special`.
 */
static char *escape(char *to, const char *text, const char *special)
{
    while (*text) {
        size_t length = printable_length(text);
        if (length > 0 && strchr(special, *text))
            *to++ = '\\';
        to = length > 0 ? copy_bytes(to, text, length) : escape_byte(to, (unsigned char)*text);
        text += length > 0 ? length : 1;
    }
    *to = '\0';
    return to;
}

char *printable(const char *text)
{
    char *escaped = allocate_for(text, 4);
    escape(escaped, text, "");
    return escaped;
}

char *shell_word(const char *text)
{
    static const char harmless[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                   "0123456789_+=:,./@%-";
    char *word = allocate_for(text, 4);
    const char *lead = *text == '-' ? "./" : "";
    if (*text && text[strspn(text, harmless)] == '\0') {
        stpcpy(stpcpy(word, lead), text);
        return word;
    }
    char *end = escape(stpcpy(stpcpy(word, "$'"), lead), text, "'\\");
    stpcpy(end, "'");
    if (!strchr(word, '\\'))
        memmove(word, word + 1, strlen(word));
    return word;
}

__attribute__((format(printf, 1, 0))) static char *format_list(const char *format,
                                                               va_list arguments)
{
    char *message;
    FILE *stream = open_memstream(&message, &(size_t){0});
    if (!stream || vfprintf(stream, format, arguments) < 0 || fclose(stream) != 0 || !message)
        die_of_memory();
    return message;
}

char *formatted(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

__attribute__((format(printf, 1, 0))) static void say(const char *format, va_list arguments)
{
    char *message = format_list(format, arguments);
    char *safe = printable(message);
    fflush(stdout);
    fprintf(stderr, "%s: %s\n", program_name(), safe);
    free(safe);
    free(message);
}

#define SAY(format)                                                                                \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        say(format, arguments);                                                                    \
        va_end(arguments);                                                                         \
    } while (0)

void complain(const char *format, ...)
{
    SAY(format);
}

void die(const char *format, ...)
{
    SAY(format);
    exit(EXIT_TROUBLE);
}

void die_of_usage(const char *format, ...)
{
    if (format)
        SAY(format);
    fprintf(stderr,
            "Usage: %s [OPTION]... PATTERNS [FILE]...\nTry '%s --help' for more information.\n",
            program_name(), program_name());
    exit(EXIT_TROUBLE);
}

void must(enum status status)
{
    if (status == STATUS_NO_MEMORY)
        die_of_memory();
    if (status != STATUS_OK)
        die("%s", describe(status));
}

#define NO_LIBRARY(name, soname, package, use)                                                     \
    "cannot load " soname " (needed for " use "); install the package " package,

const char *describe(enum status status)
{
    static const char *const no_library[] = {EACH_LIBRARY(NO_LIBRARY)};
    if (status_is_no_library(status))
        return no_library[status - STATUS_FIRST_NO_LIBRARY];
    switch (status) {
    case STATUS_NO_UTF8_LOCALE:
        return "the cases of letters beyond ASCII need the locale C.UTF-8 or en_US.UTF-8";
    case STATUS_NOT_INDEX: return "its sidecar is not an idxgrep index";
    case STATUS_DAMAGED: return "its index is damaged";
    case STATUS_NEWER: return "its index is from a newer release of idxgrep";
    case STATUS_UNTRUSTED: return "its index belongs to another user";
    case STATUS_STALE: return "changed since it was indexed";
    case STATUS_UNINDEXED: return "has no index";
    case STATUS_CHANGED:
        return "changed while it was being indexed; try again, with --append-only if it only grows";
    case STATUS_OPEN_FOR_WRITING:
        return "may be open for writing on a file system that may not record changes to it";
    case STATUS_NOT_REGULAR: return "only regular files and folders can be indexed";
    case STATUS_MATCH_LIMIT: return "exceeded PCRE's backtracking limit";
    case STATUS_PAST_END: return "the range goes past the end of the text";
    case STATUS_OTHER_DECODING:
        return "its index was built with another --decompress or --encoding";
    case STATUS_NO_COPY: return "its index was built with --lean, so it has no copy of the text";
    case STATUS_ARCHIVE_TRUNCATED: return "the compressed data is truncated";
    case STATUS_ARCHIVE_CORRUPT: return "the compressed data is corrupt";
    case STATUS_ARCHIVE_TOO_LARGE:
        return "decompressing it needs more than the limit of 130 MiB (in a build, at most a "
               "quarter of --memory)";
    case STATUS_ARCHIVE_7Z: return "is a 7z archive, which cannot be read; unpack it first";
    case STATUS_ARCHIVE_RAR: return "is a rar archive, which cannot be read; unpack it first";
    case STATUS_ARCHIVE_LZIP: return "is an lzip file, which cannot be read; unpack it first";
    case STATUS_ARCHIVE_LZOP: return "is an lzop file, which cannot be read; unpack it first";
    case STATUS_ZIP_ENCRYPTED:
        return "is an encrypted zip archive, which cannot be read; unpack it first";
    case STATUS_ZIP_METHOD:
        return "is a zip archive with a compression method that cannot be read (such as Deflate64 "
               "or LZMA); unpack it first";
    case STATUS_UNKNOWN_ENCODING: return "unknown encoding; iconv -l lists the names";
    case STATUS_IS_OUTPUT: return "input file is also the output";
    case STATUS_LOW_MEMORY: return "too many files for this much memory; raise --memory";
    default: return strerror((int)status);
    }
}

struct short_text format_size(uint64_t bytes)
{
    struct short_text size;
    if (bytes < 1000) {
        snprintf(size.text, sizeof size.text, "%" PRIu64 " B", bytes);
        return size;
    }
    /* The least unit in which it rounds to three digits at most. */
    const char *prefix = "KMGTPE";
    for (; bytes >= 1000 * KIB - KIB / 2; prefix++)
        bytes /= KIB;
    unsigned tenths = (unsigned)((bytes * 10 + KIB / 2) / KIB);
    if (tenths < 100)
        snprintf(size.text, sizeof size.text, "%u.%u %ciB", tenths / 10, tenths % 10, *prefix);
    else
        snprintf(size.text, sizeof size.text, "%" PRIu64 " %ciB", (bytes + KIB / 2) / KIB, *prefix);
    return size;
}
