/* Looking things up in a loaded suite. */
#include "conformance/suite.h"

#include <string.h>

int suite_find_role(const Suite *suite, const char *name, Error *error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (int line = 0; line < suite->line_count; line++) {
        if (!g_ascii_strcasecmp(name, suite->sources[line].name))
            return line;
        g_ptr_array_add(known, (void *)suite->sources[line].name);
    }
    g_autofree char *list = text_list(known);
    error_set(error, "suite %s has no role '%s'; it has: %s", suite->name, name, list);
    return -1;
}

bool rule_is_called(const char *id, const char *name)
{
    const char *slash = strchr(id, '/');
    return !g_ascii_strcasecmp(id, name) || (slash && !g_ascii_strcasecmp(slash + 1, name));
}
