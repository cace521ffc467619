#include "base/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool fill_table(const struct library *library)
{
    void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
    if (!handle)
        return false;
    for (size_t i = 0; library->names[i]; i++) {
        void *function = dlsym(handle, library->names[i]);
        if (!function)
            return false;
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
    return loaded ? STATUS_OK : STATUS_NO_LIBRARY;
}
