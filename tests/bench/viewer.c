#include "viewer.h"

#include "dialogues.h"
#include "process.h"

#include <glib/gstdio.h>
#include <stdio.h>

enum { CHARACTERS = 1000000, LINE_LENGTH = 80, DIALOGUE_ROUNDS = 7752 };

/* Random bytes and random edges, which pack worst. */
static void make_jittery_line(const char *path)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) trace = g_string_new("markspace trace 1\nline a 110 8N2\na: [jitter=5%]");
    for (int i = 0; i < CHARACTERS; i++)
        g_string_append_printf(trace, "%s%02X%s", i % LINE_LENGTH ? " " : "\na: hex(",
                               (unsigned)g_rand_int_range(random, 0, 256),
                               (i + 1) % LINE_LENGTH ? "" : ")");
    demand(g_file_set_contents(path, trace->str, -1, NULL), "a trace cannot be written");
}

static void measure_page(const char *source, const char *options)
{
    Cost cost = measure(1, "ours.txt", "markspace view %s %s -o page.html", source, options);
    printf("  %-44s %9.1f ms     (%.1f ms of CPU, %.0f MB)\n", "markspace view",
           1000 * cost.seconds, 1000 * cost.cpu_seconds, cost.megabytes);
    g_unlink(source);
    const char *script[] = {SOURCE_DIR "/reports/viewer/tools/run.sh",
                            SOURCE_DIR "/tests/bench/viewer.mjs", "page.html", NULL};
    int status = 1;
    g_spawn_sync(NULL, (char **)script, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, NULL, &status,
                 NULL);
    demand(status == 0, "the page could not be measured");
}

void bench_viewer(void)
{
    printf("Viewer: an 85a dialogue of %zu characters, checked\n",
           make_85a_dialogue("view.vcd", DIALOGUE_ROUNDS));
    measure_page("view.vcd", "--suite 85a");
    printf("Viewer: %d random bytes at 110 baud, with 5 %% of jitter at 1 MHz\n", CHARACTERS);
    make_jittery_line("view.trace");
    measure_page("view.trace", "--baud 110 --frame 8N2");
}
