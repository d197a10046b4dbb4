#include "support/lazy.h"

#include <dlfcn.h>
#include <string.h>

static bool resolve(const char *sonames, const char *const *symbols, void **table, Error *error)
{
    g_auto(GStrv) names = g_strsplit(sonames, " ", -1);
    void *library = NULL;
    for (char **name = names; *name && !library; name++)
        library = dlopen(*name, RTLD_LAZY | RTLD_NODELETE);
    if (!library)
        return FAIL(error, "this needs the library %s; install it (%s)", names[0], dlerror());
    /* Last to first, so that the first entry says the table is whole. */
    for (size_t i = g_strv_length((char **)symbols); i-- > 0;) {
        table[i] = dlsym(library, symbols[i]);
        if (!table[i])
            return FAIL(error, "%s has no %s; install a newer version", names[0], symbols[i]);
    }
    return true;
}

bool lazy_load(const char *sonames, const char *const *symbols, void *table, Error *error)
{
    static GMutex lock;
    g_mutex_lock(&lock);
    bool loaded = *(void **)table || resolve(sonames, symbols, table, error);
    g_mutex_unlock(&lock);
    return loaded;
}
