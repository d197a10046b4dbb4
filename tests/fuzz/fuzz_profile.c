/* Profiles: their options are given to a built-in suite, and their map to a short dialogue. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error;
    g_autoptr(Profile) profile = profile_load(scratch_file("input.yaml", data, size), &error);
    g_autoptr(GPtrArray) built_in = built_in_suites();
    /* Any other suite would be a file, which may be anywhere. */
    if (!profile || !profile->suite ||
        !g_ptr_array_find_with_equal_func(built_in, profile->suite, g_str_equal, NULL))
        return 0;
    g_autoptr(Suite) suite = profile_load_suite(profile, NULL, &error);
    if (suite && (!profile->role || suite_find_role(suite, profile->role, &error) >= 0))
        check_file(dialogue_for(suite), suite, profile);
    return 0;
}
