#include "cli/rg/hand_over.h"

#include "base/file.h"
#include "cli/messages.h"
#include "cli/rg/about.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static _Noreturn void become_version_query(const char *path, int output)
{
    int null = open("/dev/null", O_RDWR);
    if (dup2(output, STDOUT_FILENO) >= 0 && dup2(null, STDIN_FILENO) >= 0 &&
        dup2(null, STDERR_FILENO) >= 0)
        execl(path, path, "--version", (char *)NULL);
    _exit(EXIT_FAILURE);
}

/* Only asking can tell, since we may be there as a link, a copy, another release or a script. */
static bool is_ourselves(const char *path)
{
    int ends[2];
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        die("cannot run %s: %s", path, describe(status_from_errno()));
    if (child == 0)
        become_version_query(path, ends[1]);
    close(ends[1]);
    char answer[512] = "";
    for (size_t length = 0, got = 1; got > 0 && length < sizeof answer - 1; length += got)
        must(file_read_some(ends[0], answer + length, sizeof answer - 1 - length, &got));
    close(ends[0]);
    waitpid(child, NULL, 0);
    return strstr(answer, VERSION_MARK) != NULL;
}

/* Its path, which the caller frees; or NULL. */
static char *find_ripgrep(void)
{
    for (const char *rest = getenv("PATH"); rest;) {
        int length = (int)strcspn(rest, ":");
        char *path = formatted("%.*s/rg", MAX(length, 1), length > 0 ? rest : ".");
        struct stat info;
        if (access(path, X_OK) == 0 && stat(path, &info) == 0 && S_ISREG(info.st_mode) &&
            !is_ourselves(path))
            return path;
        free(path);
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    return NULL;
}

/* A temporary file that holds `lines`, is at its start, and stays open across exec. */
static enum status make_copy(const struct byte_array *lines, int *fd)
{
    FILE *copy = tmpfile();
    if (!copy)
        return status_from_errno();
    *fd = fileno(copy);
    TRY(file_write(*fd, lines->items, lines->count));
    bool is_ready = lseek(*fd, 0, SEEK_SET) == 0 && fcntl(*fd, F_SETFD, 0) == 0;
    return is_ready ? STATUS_OK : status_from_errno();
}

/* Let ripgrep read what we have taken from a pipe. *word is the one that names it. */
static void put_back(const struct read_file *file, char **word)
{
    int fd = -1;
    enum status status = make_copy(&file->lines, &fd);
    if (status == STATUS_OK && strcmp(file->source.text, "-") != 0)
        *word = formatted("%.*s/dev/fd/%d", (int)(file->source.text - *word), *word, fd);
    else if (status == STATUS_OK && dup2(fd, STDIN_FILENO) < 0)
        status = status_from_errno();
    if (status != STATUS_OK)
        die("cannot keep the patterns for ripgrep: %s", describe(status));
}

/* The words of the configuration file come as arguments, since it too may hold flags of ours. */
static char **make_arguments(char *path, const struct words *words,
                             const struct rg_settings *settings,
                             const struct pattern_list *patterns)
{
    static char no_config[] = "--no-config";
    char **arguments = must_have(calloc(words->count + 3, sizeof *arguments));
    char **end = arguments;
    *end++ = path;
    if (words->config_path)
        *end++ = no_config;
    char **texts = end;
    for (size_t i = 0; i < words->count; i++)
        texts[i] = words->items[i].text;
    for (size_t i = 0; i < patterns->files.count; i++) {
        const struct read_file *file = &patterns->files.items[i];
        if (file->is_spent)
            put_back(file, &texts[file->source.word]);
    }
    for (size_t i = 0; i < settings->own_words.count; i++)
        texts[settings->own_words.items[i]] = NULL;
    for (size_t i = 0; i < words->count; i++)
        if (texts[i])
            *end++ = texts[i];
    *end = NULL;
    return arguments;
}

void hand_over(const struct words *words, const struct rg_settings *settings,
               const struct pattern_list *patterns)
{
    char *path = find_ripgrep();
    if (!path)
        return;
    if (settings->debug)
        complain("handing over to %s", path);
    char **arguments = make_arguments(path, words, settings, patterns);
    execv(path, arguments);
    enum status status = status_from_errno();
    free(arguments);
    die("cannot run %s: %s", path, describe(status));
}
