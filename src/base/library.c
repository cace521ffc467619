#include "base/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static_assert(STATUS_FIRST_NO_LIBRARY + LIBRARY_COUNT - 1 <= STATUS_LAST_OWN,
              "each library has a status");

#define SONAME(name, soname, package, use) soname,
static const char *const sonames[] = {EACH_LIBRARY(SONAME)};

static bool fill_table(const struct library *library)
{
    void *handle = dlopen(sonames[library->id], RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        return false;
    for (size_t i = 0; library->names[i]; i++) {
        void *function = dlsym(handle, library->names[i]);
        if (!function) {
            dlclose(handle);
            return false;
        }
        memcpy((char *)library->table + i * sizeof function, &function, sizeof function);
    }
    return true;
}

enum status library_load(struct library *library)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    bool loaded = library->loaded || fill_table(library);
    library->loaded = loaded;
    pthread_mutex_unlock(&lock);
    return loaded ? STATUS_OK : (enum status)(STATUS_FIRST_NO_LIBRARY + library->id);
}
