#include "base/text/locale.h"

#include "base/text/utf8.h"

#include <langinfo.h>
#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

extern char **environ;

static const char *wanted = ""; /* for setlocale, to which "" is the environment's */
static enum locale_encoding loaded;
static bool is_multibyte; /* unlike `loaded`, never written while threads run */
static bool is_installed;
static bool collates;

static const char *value_of(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value ? value : NULL;
}

static bool mixes_locales(void)
{
    bool is_overridden = value_of("LC_ALL") != NULL;
    for (char **variable = environ; *variable && !is_overridden; variable++)
        if (strncmp(*variable, "LC_", 3) == 0)
            return true;
    return false;
}

/* grep loads all twelve categories, and stays in "C" if any is missing. When they all have one
 * name, LC_CTYPE answers for the rest. */
static void load(void)
{
    is_installed = setlocale(!*wanted && mixes_locales() ? LC_ALL : LC_CTYPE, wanted) != NULL;
    if (strcmp(nl_langinfo(CODESET), "UTF-8") == 0) {
        loaded = LOCALE_UTF8;
    } else if (MB_CUR_MAX > 1) {
        loaded = LOCALE_MULTIBYTE;
        is_multibyte = true;
    }
}

enum locale_encoding locale_load(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    return loaded;
}

void locale_prefer_utf8(void)
{
    wanted = "C.UTF-8";
}

bool locale_is_valid_text(const uint8_t *bytes, size_t length)
{
    if (!is_multibyte)
        return utf8_is_valid(bytes, length) || locale_load() != LOCALE_UTF8;
    for (size_t at = 0, step; at < length; at += step) {
        step = bytes[at] < 0x80 ? utf8_ascii_prefix(bytes + at, length - at)
                                : mbrlen((const char *)bytes + at, length - at, &(mbstate_t){0});
        if (step == 0 || step > length - at)
            return false;
    }
    return true;
}

/* The locale that the environment names for a category, or NULL. */
static const char *name_for(const char *category)
{
    const char *name = value_of("LC_ALL");
    name = name ? name : value_of(category);
    return name ? name : value_of("LANG");
}

bool locale_is_named_collating(void)
{
    const char *name = name_for("LC_COLLATE");
    return name && strcmp(name, "C") != 0 && strcmp(name, "POSIX") != 0 &&
           strncmp(name, "C.", 2) != 0;
}

static void load_collation(void)
{
    locale_load();
    collates = is_installed && locale_is_named_collating() && setlocale(LC_COLLATE, "");
}

bool locale_load_collation(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_collation);
    return collates;
}

bool locale_is_named_utf8(void)
{
    const char *name = name_for("LC_CTYPE");
    const char *codeset = name ? strchr(name, '.') : NULL;
    return codeset && (strcmp(codeset, ".UTF-8") == 0 || strcmp(codeset, ".utf8") == 0);
}
