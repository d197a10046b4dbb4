#include "process.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

void demand(bool holds, const char *what)
{
    if (holds)
        return;
    g_printerr("bench: %s\n", what);
    exit(1);
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

double clock_seconds(void)
{
    return (double)g_get_monotonic_time() / 1e6;
}

static Cost run_once(const char *command, const char *output)
{
    g_auto(GStrv) words = NULL;
    demand(g_shell_parse_argv(command, NULL, &words, NULL), command);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output, O_WRONLY | O_CREAT | O_TRUNC,
                                     0666);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "remarks.txt",
                                     O_WRONLY | O_CREAT | O_TRUNC, 0666);
    const char *program = strcmp(words[0], "markspace") ? words[0] : MARKSPACE;
    pid_t child;
    int status = 1;
    struct rusage usage = {0};
    double start = clock_seconds();
    if (!posix_spawnp(&child, program, &actions, NULL, words, environ))
        wait4(child, &status, 0, &usage);
    Cost cost = {clock_seconds() - start, seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
                 (double)usage.ru_maxrss * 1024 / 1e6};
    posix_spawn_file_actions_destroy(&actions);
    if (status) {
        char *remarks = NULL;
        g_file_get_contents("remarks.txt", &remarks, NULL, NULL);
        g_printerr("bench: this failed: %s\n%s", command, remarks ? remarks : "");
        exit(1);
    }
    return cost;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

Cost measure(int runs, const char *output, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *command = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree double *seconds = g_new(double, runs), *cpu_seconds = g_new(double, runs);
    double megabytes = 0;
    for (int run = 0; run < runs; run++) {
        Cost cost = run_once(command, output);
        seconds[run] = cost.seconds;
        cpu_seconds[run] = cost.cpu_seconds;
        megabytes = fmax(megabytes, cost.megabytes);
    }
    return (Cost){median(seconds, runs), median(cpu_seconds, runs), megabytes};
}

FILE *create_file(const char *path)
{
    FILE *stream = fopen(path, "w");
    if (!stream) {
        perror(path);
        exit(1);
    }
    return stream;
}

double file_megabytes(const char *path)
{
    GStatBuf status;
    return g_stat(path, &status) ? NAN : (double)status.st_size / 1e6;
}

void demand_same(const char *path, const char *other)
{
    measure(1, "difference.txt", "cmp %s %s", path, other);
}
