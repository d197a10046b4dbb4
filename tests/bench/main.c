/* The benchmark (docs/performance.md): all of it, or the sections that are named. It makes its
 * workloads in the working directory. */
#include "dialogues.h"
#include "process.h"
#include "scan_speed.h"
#include "sessions.h"
#include "tones.h"
#include "viewer.h"

#include <glib/gstdio.h>
#include <unistd.h>

enum { RUNS = 15, LONG_RUNS = 3, MEGABYTES_DUE = 32 };

#define REAL_CAPTURE SOURCE_DIR "/../shared/captures/buses/modbus-battery-200mhz.sr"

static void show(const char *what, double value, const char *unit, const char *sign, double target)
{
    gboolean met = *sign == '>' ? value >= target : value <= target;
    printf("  %-44s %9.2f %-6s target %s %-5g %s\n", what, value, unit, sign, target,
           met ? "met" : "MISSED");
}

static void show_cost(const char *what, Cost cost)
{
    printf("  %-44s %9.1f ms     (%.1f ms of CPU)\n", what, 1000 * cost.seconds,
           1000 * cost.cpu_seconds);
}

static void show_growth(Cost usual, Cost longer)
{
    show("peak memory", usual.megabytes, "MB", "<=", MEGABYTES_DUE);
    show("peak memory at ten times the length", longer.megabytes, "MB", "<=", MEGABYTES_DUE);
    show_cost("time at ten times the length", longer);
}

/* `sent` is the file of the bytes that are due, or NULL. */
static void against_sigrok(const char *path, const char *baud, const char *frame, const char *sent,
                           double ratio_due)
{
#define DECODE "markspace decode %s --channel CH0 --baud %s --frame %s --format raw"
    Cost ours = measure(RUNS, "ours.txt", DECODE, path, baud, frame);
    Cost theirs = measure(1, "theirs.txt", "sigrok-cli -i %s -P uart:rx=CH0:baudrate=%s -B uart=rx",
                          path, baud);
    demand_same("theirs.txt", "ours.txt");
    if (sent)
        demand_same(sent, "ours.txt");
    show_cost("markspace", ours);
    show_cost("sigrok-cli, which gives the same bytes", theirs);
    show("speed against sigrok-cli", theirs.seconds / ours.seconds, "times", ">=", ratio_due);
    repeat_session(path, "long.sr", 10);
    show_growth(ours, measure(LONG_RUNS, "long.txt", DECODE, "long.sr", baud, frame));
    demand(file_megabytes("long.txt") > 9.99 * file_megabytes("ours.txt"), "bytes are missing");
    g_unlink("long.sr");
}

static void bench_start(void)
{
    puts("Start-up");
    show_cost("markspace --version", measure(RUNS, "ours.txt", "markspace --version"));
}

static void bench_twin(void)
{
    puts("Synthetic twin of the 200 MHz capture: 2,000 million samples");
    g_unlink("twin.sr");
    make_fast_capture("twin");
    against_sigrok("twin.sr", "9600", "8N1", "twin.txt", 300);
}

static void bench_real(void)
{
    g_unlink("real.sr");
    if (access(REAL_CAPTURE, R_OK) != 0 || symlink(REAL_CAPTURE, "real.sr") != 0) {
        bench_twin();
        return;
    }
    puts("Real 200 MHz capture: 2,000 million samples");
    against_sigrok("real.sr", "9600", "8N1", NULL, 300);
}

static void bench_slow(void)
{
    puts("Slow .sr: 5,000 characters at 110 baud, 1 MHz");
    make_text_line("slow", "110 8N2", 5000);
    against_sigrok("slow.sr", "110", "8N2", "slow.txt", 250);
}

static void bench_dense(void)
{
    puts("Dense .sr: 200,000 characters at 115200 baud, 1 MHz");
    make_text_line("dense", "115200 8N1", 200000);
    against_sigrok("dense.sr", "115200", "8N1", "dense.txt", 500);
}

static void against_decoding(const char *suite, size_t (*make)(const char *path, size_t rounds),
                             size_t rounds, const char *framing)
{
#define CHECK "markspace check %s --suite %s"
    g_autofree char *path = g_strconcat(suite, ".vcd", NULL);
    size_t characters = make(path, rounds);
    printf("%s dialogue: %zu characters, %.0f MB of VCD\n", suite, characters,
           file_megabytes(path));
    Cost decode =
        measure(RUNS, "ours.txt", "markspace decode %s %s --format summary", path, framing);
    Cost check = measure(RUNS, "ours.txt", CHECK, path, suite);
    show_cost("decode", decode);
    show_cost("check, which passes", check);
    show("check against decode", check.seconds / decode.seconds, "times", "<=", 1.5);
    make("long.vcd", 10 * rounds);
    show_growth(check, measure(1, "ours.txt", CHECK, "long.vcd", suite));
    g_unlink("long.vcd");
}

static void bench_85a(void)
{
    against_decoding("85a", make_85a_dialogue, 4000, "--baud 110 --frame 7E2");
}

static void bench_modbus(void)
{
    against_decoding("modbus-rtu", make_modbus_dialogue, 6000, "--baud 19200 --frame 8E1");
}

static void bench_scan(void)
{
    puts("Edge scan of raw samples, with a busy channel that is not decoded");
    for (size_t width = 1; width <= 4; width *= 2) {
        ScanSpeed speed = scan_speed(width);
        g_autofree char *what = g_strdup_printf("%zu-byte samples: %.1f GB/s, read %.1f GB/s",
                                                width, speed.scan, speed.read);
        show(what, 100 * speed.scan / speed.read, "%", ">=", 70);
    }
}

/* The scan is last, because a child's peak memory starts from this process's. */
static const struct {
    const char *name;
    void (*run)(void);
    bool only_by_name;
} sections[] = {{"start", bench_start, false},       {"real", bench_real, false},
                {"twin", bench_twin, true},          {"slow", bench_slow, false},
                {"dense", bench_dense, false},       {"85a", bench_85a, false},
                {"modbus-rtu", bench_modbus, false}, {"tones", bench_tones, false},
                {"viewer", bench_viewer, false},     {"scan", bench_scan, false}};

int main(int argc, char **argv)
{
    setvbuf(stdout, NULL, _IOLBF, 0);
    const char *const *named = (const char *const *)argv + 1;
    g_autoptr(GString) usage = g_string_new("the sections are:");
    int known = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        g_string_append_printf(usage, " %s", sections[i].name);
        known += g_strv_contains(named, sections[i].name);
    }
    demand(known == argc - 1, usage->str);
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        if (known ? g_strv_contains(named, sections[i].name) : !sections[i].only_by_name)
            sections[i].run();
    return 0;
}
