/* Any capture, judged against a built-in suite. The first byte chooses the suite. */
#include "fuzzing.h"

static Profile *profile;
static GPtrArray *suites;

static void load_suites(void)
{
    Error error;
    profile = profile_load(NULL, &error);
    suites = g_ptr_array_new();
    g_autoptr(GPtrArray) names = built_in_suites();
    for (guint i = 0; i < names->len; i++) {
        g_ptr_array_add(suites, suite_load(&(SuiteRequest){.suite = names->pdata[i]}, &error));
        PROMISE(suites->pdata[i]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!suites)
        load_suites();
    if (size)
        check_file(scratch_file("input", data + 1, size - 1), suites->pdata[data[0] % suites->len],
                   profile);
    return 0;
}
