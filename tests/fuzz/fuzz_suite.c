/* Suites: one that loads then judges a short dialogue. */
#include "fuzzing.h"

#include <string.h>

static bool includes_stay_inside(const char *path)
{
    Error error;
    g_autofree char *text = yaml_read_file(path, &error);
    Reading reading;
    reading_init(&reading);
    const Node *parts = text ? yaml_get(yaml_parse(&reading, path, text), "include") : NULL;
    bool inside = true;
    for (size_t i = 0; i < yaml_count(parts); i++) {
        const char *name = yaml_item(parts, i)->text;
        inside &= !g_path_is_absolute(name) && !strstr(name, "..");
    }
    reading_clear(&reading);
    return inside;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = scratch_file("input.yaml", data, size);
    if (!includes_stay_inside(path))
        return 0;
    Error error;
    g_autoptr(Suite) suite = suite_load(&(SuiteRequest){.suite = path}, &error);
    g_autoptr(Profile) profile = profile_load(NULL, &error);
    if (suite)
        check_file(dialogue_for(suite), suite, profile);
    return 0;
}
