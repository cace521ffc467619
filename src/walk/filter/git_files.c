#include "walk/filter/git_files.h"

#include "walk/filter/ignore_file.h"
#include "walk/listing.h"

#include <fcntl.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\r\f\v"

static enum status read_if_there(const char *path, struct byte_array *text)
{
    enum status status = read_whole_file(path, O_NONBLOCK, text);
    return status == STATUS_OK || status_is_shortage(status) ? status : STATUS_NOT_FOUND;
}

static enum status read_first_line(const char *path, struct byte_array *line)
{
    TRY(read_if_there(path, line));
    line->items[strcspn(path_text(line), "\r\n")] = '\0';
    return STATUS_OK;
}

static enum status follow_link(struct byte_array *path, bool is_git, struct byte_array *line)
{
    static const char label[] = "gitdir: ";
    TRY(read_first_line(path_text(path), line));
    if (strncmp(path_text(line), label, strlen(label)) != 0)
        return STATUS_NOT_FOUND;
    const char *target = path_text(line) + strlen(label);
    size_t beside = (size_t)(path_base(path_text(path)) - path_text(path));
    TRY(path_extend(path, is_git && *target != '/' ? beside : 0, target));
    size_t length = path->count;
    TRY(path_extend(path, length, "commondir"));
    enum status status = read_first_line(path_text(path), line);
    if (status == STATUS_NOT_FOUND && is_git)
        return path_extend(path, length, "");
    TRY(status);
    const char *common = path_text(line);
    return path_extend(path, (is_git ? *common != '/' : *common == '.') ? length : 0, common);
}

enum status git_follow_link(struct byte_array *path, bool is_git)
{
    struct byte_array line = {0};
    enum status status = follow_link(path, is_git, &line);
    ARRAY_FREE(&line);
    return status;
}

static enum status in_home(struct byte_array *path, const char *name)
{
    const char *home = getenv("HOME");
    if (!home || !*home)
        return STATUS_NOT_FOUND;
    TRY(path_extend(path, 0, home));
    return path_extend(path, path->count, name);
}

static enum status in_config_home(struct byte_array *path, const char *name)
{
    const char *folder = getenv("XDG_CONFIG_HOME");
    TRY(folder && *folder ? path_extend(path, 0, folder) : in_home(path, ".config"));
    return path_extend(path, path->count, name);
}

/* What follows "excludesFile =" at the start of the line, or NULL. */
static char *value_in(char *line)
{
    static const char key[] = "excludesFile";
    line += strspn(line, BLANKS);
    if (strncasecmp(line, key, strlen(key)) != 0)
        return NULL;
    line += strlen(key);
    line += strspn(line, BLANKS);
    return *line == '=' ? line + 1 + strspn(line + 1, BLANKS) : NULL;
}

/* The first such line in any section, if its value is one word. */
static const char *setting_for_ripgrep(char *config)
{
    for (char *rest, *line = strtok_r(config, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        char *value = value_in(line);
        if (!value)
            continue;
        if (*value == '"')
            value += 1 + strspn(value + 1, BLANKS);
        size_t length = strcspn(value, BLANKS);
        if (length == 0 || value[length + strspn(value + length, BLANKS "\"")])
            continue;
        value[length - (length > 1 && value[length - 1] == '"')] = '\0';
        return value;
    }
    return NULL;
}

/* Take away a value's quotes, backslashes, comment and last blanks. */
static const char *unquote(char *value)
{
    char *to = value;
    char *end = value;
    bool is_quoted = false;
    for (const char *at = value; *at && (is_quoted || !strchr("#;", *at)); at++) {
        bool counts = is_quoted || !strchr(BLANKS, *at);
        if (*at == '"')
            is_quoted = !is_quoted;
        else
            *to++ = *(at += *at == '\\' && at[1]);
        end = counts ? to : end;
    }
    *end = '\0';
    return value;
}

/* The last such line in the section "core". */
static const char *setting_for_git(char *config)
{
    static const char core[] = "[core]";
    const char *setting = NULL;
    bool is_in_core = false;
    for (char *rest, *line = strtok_r(config, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        line += strspn(line, BLANKS);
        if (*line == '[' && (is_in_core = strncasecmp(line, core, strlen(core)) == 0))
            line += strlen(core);
        char *value = is_in_core ? value_in(line) : NULL;
        setting = value ? unquote(value) : setting;
    }
    return setting;
}

/* Replace the path of a file of git's settings with the ignore file that it names. */
static enum status consult(struct byte_array *path, const char *(*setting_in)(char *config))
{
    struct byte_array text = {0};
    enum status status = read_if_there(path_text(path), &text);
    const char *setting = status == STATUS_OK ? setting_in((char *)text.items) : NULL;
    if (setting)
        status = strncmp(setting, "~/", 2) == 0 ? in_home(path, setting + 2)
                                                : path_extend(path, 0, setting);
    ARRAY_FREE(&text);
    return status == STATUS_OK && !setting ? STATUS_NOT_FOUND : status;
}

static enum status consult_users(struct byte_array *path, const char *(*setting_in)(char *config))
{
    enum status status = in_home(path, ".gitconfig");
    if (status == STATUS_OK)
        status = consult(path, setting_in);
    if (status != STATUS_NOT_FOUND)
        return status;
    TRY(in_config_home(path, "git/config"));
    return consult(path, setting_in);
}

static enum status consult_file(struct byte_array *path, const char *config)
{
    TRY(path_extend(path, 0, config));
    return consult(path, setting_for_git);
}

enum status git_global_file(const char *config, struct byte_array *path)
{
    const char *users = getenv("GIT_CONFIG_GLOBAL");
    const char *systems = getenv("GIT_CONFIG_SYSTEM");
    enum status status = consult_file(path, config);
    if (status == STATUS_NOT_FOUND)
        status = users ? consult_file(path, users) : consult_users(path, setting_for_git);
    if (status == STATUS_NOT_FOUND && !getenv("GIT_CONFIG_NOSYSTEM"))
        status = consult_file(path, systems ? systems : "/etc/gitconfig");
    return status == STATUS_NOT_FOUND ? in_config_home(path, "git/ignore") : status;
}

enum status ripgrep_global_file(struct byte_array *path)
{
    enum status status = consult_users(path, setting_for_ripgrep);
    return status == STATUS_NOT_FOUND ? in_config_home(path, "git/ignore") : status;
}
