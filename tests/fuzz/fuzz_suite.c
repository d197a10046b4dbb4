/* Suites: one that loads then judges a short dialogue, and drives its own emulated device. */
#include "conformance/drive/driver.h"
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

/* On a simulated wire, and one case only, which `choice` picks. */
static void drive_a_case(const Suite *suite, const Profile *profile, size_t choice)
{
    int role = (int)(choice % 2);
    Error error;
    g_autoptr(GPtrArray) cases =
        suite->line_count == 2 ? drive_cases(suite, role, NULL, &error) : NULL;
    if (!cases || !cases->len || !suite->playbook->devices[role].defined)
        return;
    cases->pdata[0] = cases->pdata[choice / 2 % cases->len];
    g_ptr_array_set_size(cases, 1);
    g_autoptr(Wire) wire = wire_simulated(suite, !role, suite);
    DriveOptions options = {.time_limit = llround(200 * suite->interval), .name = "sim:"};
    result_free(drive(wire, cases, profile, &options, &error));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = scratch_file("input.yaml", data, size);
    if (!includes_stay_inside(path))
        return 0;
    Error error;
    g_autoptr(Suite) suite = suite_load(&(SuiteRequest){.suite = path}, &error);
    g_autoptr(Profile) profile = profile_load(NULL, &error);
    if (!suite)
        return 0;
    check_file(dialogue_for(suite), suite, profile);
    drive_a_case(suite, profile, size);
    return 0;
}
