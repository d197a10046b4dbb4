/* What the test programs share: a main, checks that say what they found, scratch files, and
 * running the built program. A test program lists its tests with TEST_PROGRAM. */
#pragma once

#include <CUnit/Basic.h>
#include <glib.h>
#include <jansson.h>
#include <stdbool.h>
#include <string.h>

#define TEST(function)                                                                             \
    {                                                                                              \
#function, function                                                                        \
    }
#define TEST_PROGRAM(...)                                                                          \
    int main(int argc, char **argv)                                                                \
    {                                                                                              \
        static CU_TestInfo tests[] = {__VA_ARGS__, CU_TEST_INFO_NULL};                             \
        return harness_main(argc, argv, tests);                                                    \
    }

/* Runs them all, or the one that is named on the command line, in a scratch folder that is the
 * working directory and is removed afterwards. With --list it prints their names. */
int harness_main(int argc, char **argv, CU_TestInfo *tests);

/* An assertion with a message for when it fails. Returns the condition. */
#define EXPECT(condition, ...) harness_expect(condition, __FILE__, __LINE__, __VA_ARGS__)
bool harness_expect(bool holds, const char *file, unsigned line, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

#define EXPECT_NEAR(value, wanted, within)                                                         \
    harness_expect_near(value, wanted, within, #value, __FILE__, __LINE__)
void harness_expect_near(double value, double wanted, double within, const char *what,
                         const char *file, unsigned line);

#define EXPECT_CONTAINS(text, part)                                                                \
    EXPECT(strstr(text, part) != NULL, "no \"%s\" in:\n%s", part, text)

/* The path of a file in the material beside the checkout, to g_free; or NULL, having said that
 * the test is skipped. */
char *shared_file(const char *name);

/* MARKSPACE_ROUNDS, by which a property test multiplies its trials; or 1. */
int test_rounds(void);

void write_file(const char *path, const char *text);
char *read_file(const char *path); /* to g_free; empty if there is none */

/* The rows after the heading of a tab-separated file, each a NULL-terminated array of cells. */
GPtrArray *read_table(const char *path);

typedef struct {
    int status; /* 128 + the signal, if one ended it */
    char *out, *err;
    size_t out_size;
} Run;

/* Runs a shell command. `markspace` is the program of this build, and $SOURCE is the checkout. */
Run run(const char *format, ...) G_GNUC_PRINTF(1, 2);
void run_clear(Run *run);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

#define EXPECT_STATUS(run, wanted)                                                                 \
    EXPECT((run).status == (wanted), "exit %d, not %d:\n%s%s", (run).status, wanted, (run).out,    \
           (run).err)

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

/* The objects of JSON lines whose "type" is `type`, as an array. */
json_t *json_lines(const char *text, const char *type);

/* The values of the characters in JSON lines, in hex with a space between, to g_free. */
char *decoded_hex(const char *jsonl);

/* A member of an object: "" or NaN if it is missing or of another type. */
const char *text_of(const json_t *object, const char *key);
double number_of(const json_t *object, const char *key);
