/* The benchmark (docs/performance.md): all of it, or the sections that are named. It makes its
 * workloads in the working directory. */
#include "dialogues.h"
#include "exports.h"
#include "scan_speed.h"
#include "sessions.h"
#include "table.h"
#include "tones.h"
#include "viewer.h"

#include <glib/gstdio.h>
#include <unistd.h>

enum { RUNS = 15, LONG_RUNS = 3, MEGABYTES_DUE = 32 };

#define REAL_CAPTURE SOURCE_DIR "/../shared/captures/buses/modbus-battery-200mhz.sr"
#define DEMO SOURCE_DIR "/fixtures/demo"

static void show_growth(Cost usual, Cost longer)
{
    table_at_most("peak memory", usual.megabytes, "MB", MEGABYTES_DUE);
    table_at_most("peak memory at ten times the length", longer.megabytes, "MB", MEGABYTES_DUE);
}

#define DECODE "markspace decode %s --channel CH0 --baud %s --frame %s --format raw"

/* `sent` is the file of the bytes that are due, or NULL. */
static void against_sigrok(const char *path, const char *baud, const char *frame, const char *sent,
                           double ratio_due)
{
    Cost ours = measure(RUNS, "ours.txt", DECODE, path, baud, frame);
    Cost theirs = measure(1, "theirs.txt", "sigrok-cli -i %s -P uart:rx=CH0:baudrate=%s -B uart=rx",
                          path, baud);
    demand_same("theirs.txt", "ours.txt");
    if (sent)
        demand_same(sent, "ours.txt");
    table_cost("`decode`", ours);
    table_cost("sigrok-cli, which gives the same bytes", theirs);
    table_at_least("speed against sigrok-cli", theirs.seconds / ours.seconds, "times", ratio_due);
    table_cost("`decode`, finding the speed and frame itself",
               measure(RUNS, "found.txt", "markspace decode %s --channel CH0 --format raw", path));
    repeat_session(path, "long.sr", 10);
    show_growth(ours, measure(LONG_RUNS, "long.txt", DECODE, "long.sr", baud, frame));
    demand(file_megabytes("long.txt") > 9.99 * file_megabytes("ours.txt"), "bytes are missing");
    g_unlink("long.sr");
}

static void bench_start(void)
{
    table_heading("Start-up");
    table_cost("`--version`", measure(RUNS, "ours.txt", "markspace --version"));
    table_cost("`check` of the demo's dialogue",
               measure(RUNS, "ours.txt", "markspace check '%s/good.trace' -p '%s/profile.yaml'",
                       DEMO, DEMO));
}

static void bench_twin(void)
{
    table_heading("Synthetic twin of the 200 MHz capture: 2,000 million samples");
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
    table_heading("Real 200 MHz capture: 2,000 million samples");
    against_sigrok("real.sr", "9600", "8N1", NULL, 300);
}

static void bench_slow(void)
{
    table_heading("Slow `.sr`: 5,000 characters at 110 baud, 1 MHz");
    make_text_line("slow", "110 8N2", 5000);
    against_sigrok("slow.sr", "110", "8N2", "slow.txt", 250);
}

static void make_dense_line(void)
{
    make_text_line("dense", "115200 8N1", 200000);
}

static void bench_dense(void)
{
    table_heading("Dense `.sr`: 200,000 characters at 115200 baud, 1 MHz");
    make_dense_line();
    against_sigrok("dense.sr", "115200", "8N1", "dense.txt", 500);
}

static void convert(const char *session, const char *path)
{
    measure(1, "convert.log", "markspace convert %s --samplerate 1MHz -o %s", session, path);
}

static void bench_formats(void)
{
    static const struct {
        const char *name, *path, *options;
        void (*make)(const char *session, const char *path);
    } inputs[] = {{"raw samples", "dense.raw", " --samplerate 1MHz", export_raw},
                  {"Logic 2 binary", "digital_0.bin", "", export_logic2},
                  {"VCD", "dense.vcd", "", convert},
                  {"CSV", "dense.csv", "", export_csv},
                  {"WAV", "dense.wav", "", convert}};
    table_heading("The dense line in other formats");
    make_dense_line();
#define DECODE_DENSE "markspace decode %s --baud 115200 --frame 8N1 --format %s%s"
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++) {
        const char *path = inputs[i].path;
        inputs[i].make("dense.sr", path);
        Cost cost = measure(RUNS, "ours.txt", DECODE_DENSE, path, "raw", inputs[i].options);
        demand_same("dense.txt", "ours.txt");
        g_autofree char *what =
            g_strdup_printf("from %.0f MB of %s", file_megabytes(path), inputs[i].name);
        table_cost(what, cost);
        g_unlink(path);
    }
    table_cost("to a transcript", measure(RUNS, "/dev/null", DECODE_DENSE, "dense.sr", "text", ""));
    table_cost("to JSON lines", measure(RUNS, "/dev/null", DECODE_DENSE, "dense.sr", "jsonl", ""));
}

static void against_decoding(const char *suite, size_t (*make)(const char *path, size_t rounds),
                             size_t rounds, const char *framing)
{
#define CHECK "markspace check %s --suite %s"
    g_autofree char *path = g_strconcat(suite, ".vcd", NULL);
    size_t characters = make(path, rounds);
    table_heading("`%s` dialogue: %zu,000 characters, %.0f MB of VCD", suite,
                  (characters + 500) / 1000, file_megabytes(path));
    Cost decode = measure(RUNS, "ours.txt", "markspace decode %s %s", path, framing);
    Cost summary =
        measure(RUNS, "ours.txt", "markspace decode %s %s --format summary", path, framing);
    Cost check = measure(RUNS, "ours.txt", CHECK, path, suite);
    table_cost("`decode`", decode);
    table_cost("`decode --format summary`, which lists nothing", summary);
    table_cost("`check`, which passes", check);
    table_at_most("`check` against `decode`", check.seconds / decode.seconds, "times", 1.5);
    table_at_most("`check` against that summary", check.seconds / summary.seconds, "times", 1.5);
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
    table_heading("Edge scan, against a plain read of the same memory");
    for (size_t width = 1; width <= 4; width *= 2) {
        ScanSpeed speed = scan_speed(width);
        g_autofree char *what =
            g_strdup_printf("%zu-byte samples, at %.0f GB/s", width, speed.scan);
        table_at_least(what, 100 * speed.scan / speed.read, "% as fast", 70);
    }
}

/* The scan is last, because a child's peak memory starts from this process's. */
static const struct {
    const char *name;
    void (*run)(void);
    bool only_by_name;
} sections[] = {
    {"start", bench_start, false}, {"real", bench_real, false},
    {"twin", bench_twin, true},    {"slow", bench_slow, false},
    {"dense", bench_dense, false}, {"formats", bench_formats, false},
    {"85a", bench_85a, false},     {"modbus-rtu", bench_modbus, false},
    {"tones", bench_tones, true},  {"viewer", bench_viewer, true},
    {"scan", bench_scan, false},
};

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
