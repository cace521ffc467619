#include "cli/rg/words.h"

#include "base/bytes.h"
#include "base/file.h"
#include "base/text/utf8.h"
#include "cli/messages.h"
#include "cli/values.h"
#include "os/string.h"

#include <fcntl.h>

void words_add_arguments(struct words *words, int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        must(ARRAY_PUSH(words, (struct word){argv[i], 0}));
}

/* The length of the Unicode white space character that starts at `text`, or 0. */
static size_t space_length(const char *text)
{
    const uint8_t *bytes = (const uint8_t *)text;
    uint32_t character = *bytes;
    size_t length = *bytes < 0x80 ? 1 : utf8_decode(bytes, strnlen(text, UTF8_LONGEST), &character);
    return is_white_space(character) ? length : 0;
}

static char *trim(char *line)
{
    while (space_length(line) > 0)
        line += space_length(line);
    char *end = line;
    for (char *at = line; *at;) {
        size_t space = space_length(at);
        at += MAX(space, 1);
        end = space > 0 ? end : at;
    }
    *end = '\0';
    return line;
}

static void add_config_lines(struct words *words)
{
    size_t number = 1;
    for (size_t at = 0; at < words->config.count; number++) {
        char *line = (char *)words->config.items + at;
        size_t length = (size_t)((char *)os_rawmemchr(line, '\n') - line);
        at += length + 1;
        line[length] = '\0';
        bool has_nul = strlen(line) < length;
        char *text = trim(line);
        if (*text != '#' && has_nul)
            die("%s:%zu: an argument cannot hold a NUL byte", words->config_path, number);
        if (*text != '#' && *text)
            must(ARRAY_PUSH(words, (struct word){text, number}));
    }
}

bool words_add_config(struct words *words, bool silent)
{
    const char *path = getenv("RIPGREP_CONFIG_PATH");
    if (!path || !*path)
        return false;
    struct words all = {.config_path = path};
    int fd = -1;
    enum status status = file_open(AT_FDCWD, path, O_RDONLY, &fd);
    if (status == STATUS_OK)
        status = read_open_lines(fd, &all.config);
    file_close(&fd);
    if (status == STATUS_OK)
        add_config_lines(&all);
    else if (!silent)
        complain("%s, which RIPGREP_CONFIG_PATH names: %s", path, describe(status));
    bool has_words = all.count > 0;
    for (size_t i = 0; i < words->count; i++)
        must(ARRAY_PUSH(&all, words->items[i]));
    words_free(words);
    *words = all;
    return has_words;
}

void words_free(struct words *words)
{
    ARRAY_FREE(&words->config);
    ARRAY_FREE(words);
}
