#include "harness/harness.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int harness_main(int argc, char **argv, CU_TestInfo *tests)
{
    if (argc == 2 && !strcmp(argv[1], "--list")) {
        for (const CU_TestInfo *test = tests; test->pName; test++)
            puts(test->pName);
        return EXIT_SUCCESS;
    }
    g_autofree char *scratch = g_dir_make_tmp("markspace-test-XXXXXX", NULL);
    g_autofree char *path = g_strconcat(BUILD_DIR ":", g_getenv("PATH"), NULL);
    if (!scratch || chdir(scratch) != 0 || CU_initialize_registry() != CUE_SUCCESS)
        return EXIT_FAILURE;
    g_setenv("PATH", path, TRUE);
    g_setenv("SOURCE", SOURCE_DIR, TRUE);
    /* A sanitizer's finding must not look like one of the program's own exit statuses. */
    g_setenv("ASAN_OPTIONS", "exitcode=99", TRUE);
    g_setenv("UBSAN_OPTIONS", "exitcode=99:print_stacktrace=1", TRUE);
    g_setenv("LSAN_OPTIONS",
             "print_suppressions=0:suppressions='" SOURCE_DIR "/tests/harness/leaks.supp'", TRUE);
    setvbuf(stdout, NULL, _IOLBF, 0);
    CU_pSuite suite = CU_add_suite(argv[0], NULL, NULL);
    for (const CU_TestInfo *test = tests; test->pName; test++)
        if (argc < 2 || !strcmp(argv[1], test->pName))
            CU_add_test(suite, test->pName, test->pTestFunc);
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_tests_run() > 0;
    CU_cleanup_registry();
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}

bool harness_expect(bool holds, const char *file, unsigned line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = holds ? g_strdup("") : g_strdup_vprintf(format, arguments);
    va_end(arguments);
    CU_assertImplementation(holds, line, message, file, "", CU_FALSE);
    return holds;
}

void harness_expect_near(double value, double wanted, double within, const char *what,
                         const char *file, unsigned line)
{
    harness_expect(fabs(value - wanted) <= within, file, line, "%s is %.9g, not %.9g ± %g", what,
                   value, wanted, within);
}

char *shared_file(const char *name)
{
    g_autofree char *path = g_build_filename(SOURCE_DIR, "..", "shared", name, NULL);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&path);
    printf("skipped: there is no ../shared/%s ... ", name);
    return NULL;
}

int test_rounds(void)
{
    const char *text = g_getenv("MARKSPACE_ROUNDS");
    return text ? (int)CLAMP(strtol(text, NULL, 10), 1, 100000) : 1;
}

void write_file(const char *path, const char *text)
{
    if (!g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0666, NULL))
        EXPECT(false, "cannot write %s", path);
}

char *read_file(const char *path)
{
    char *text;
    return g_file_get_contents(path, &text, NULL, NULL) ? text : g_strdup("");
}

GPtrArray *read_table(const char *path)
{
    g_autofree char *text = read_file(path);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    for (guint i = 1; lines[0] && lines[i]; i++)
        if (*lines[i])
            g_ptr_array_add(rows, g_strsplit(lines[i], "\t", -1));
    EXPECT(rows->len > 0, "%s has no rows", path);
    return rows;
}

Run run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *script = g_strdup_printf("{ %s\n} >.out 2>.err </dev/null", command);
    const char *argv[] = {"bash", "-o", "pipefail", "-c", script, NULL};
    int status = 0;
    if (!g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL,
                      &status, NULL))
        EXPECT(false, "cannot run %s", command);
    Run result = {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                  .err = read_file(".err")};
    if (!g_file_get_contents(".out", &result.out, &result.out_size, NULL))
        result.out = g_strdup("");
    return result;
}

void run_clear(Run *run)
{
    g_clear_pointer(&run->out, g_free);
    g_clear_pointer(&run->err, g_free);
}

json_t *json_lines(const char *text, const char *type)
{
    json_t *found = json_array();
    for (size_t length; *text; text += length + (text[length] == '\n')) {
        length = strcspn(text, "\n");
        g_autoptr(json_t) object = json_loadb(text, length, 0, NULL);
        if (!object)
            EXPECT(false, "not JSON: %.*s", (int)length, text);
        else if (!strcmp(text_of(object, "type"), type))
            json_array_append(found, object);
    }
    return found;
}

char *decoded_hex(const char *jsonl)
{
    g_autoptr(json_t) characters = json_lines(jsonl, "char");
    GString *hex = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(characters); i++)
        g_string_append_printf(hex, "%s%02X", i ? " " : "",
                               (unsigned)number_of(json_array_get(characters, i), "value"));
    return g_string_free(hex, FALSE);
}

const char *text_of(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

double number_of(const json_t *object, const char *key)
{
    const json_t *number = json_object_get(object, key);
    return json_is_number(number) ? json_number_value(number) : NAN;
}
