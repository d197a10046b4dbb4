/* The benchmark (docs/performance.md). It makes its workloads in the working directory. */
#include "floors.h"
#include "process.h"
#include "workloads.h"

#include <glib/gstdio.h>

enum { RUNS = 9, ROUNDS = 4000 };

typedef struct {
    const char *name, *baud, *frame;
    size_t characters;
    double ratio_due;
} TextLine;

static void show(const char *what, double value, const char *unit, const char *sign, double target)
{
    gboolean met = *sign == '>' ? value >= target : value <= target;
    printf("  %-44s %9.2f %-8s target %s %-5g %s\n", what, value, unit, sign, target,
           met ? "met" : "MISSED");
    fflush(stdout);
}

static void show_growth(Cost usual, Cost longer)
{
    show("peak memory", usual.megabytes, "MB", "<=", 64);
    show("peak memory at ten times the length", longer.megabytes, "MB", "<=", 64);
    show("time at ten times the length", longer.seconds / usual.seconds, "times", "<=", 10);
}

static Cost decode_text_line(const TextLine *line, size_t times)
{
    g_autofree char *framing = g_strdup_printf("%s %s", line->baud, line->frame);
    make_text_line("line", framing, times * line->characters);
    Cost cost = measure(RUNS, "ours.txt",
                        "markspace decode line.sr --channel TX --baud %s --frame %s --format raw",
                        line->baud, line->frame);
    demand_same("ours.txt", "line.txt");
    return cost;
}

static void bench_text_line(const TextLine *line, gboolean against_inflating)
{
    printf("%s .sr: %zu characters at %s baud, 1 MHz\n", line->name, line->characters, line->baud);
    Cost ours = decode_text_line(line, 1);
    Cost theirs = measure(1, "theirs.txt",
                          "sigrok-cli -i line.sr -P uart:rx=TX:baudrate=%s -B uart=rx", line->baud);
    demand_same("theirs.txt", "ours.txt");
    printf("  markspace %.1f ms, sigrok-cli %.2f s; their bytes agree\n", 1000 * ours.seconds,
           theirs.seconds);
    show("speed against sigrok-cli", theirs.seconds / ours.seconds, "times", ">=", line->ratio_due);
    if (against_inflating)
        show("time against inflating and checksumming", ours.seconds / inflate_seconds("line.sr"),
             "times", "<=", 1.5);
    show_growth(ours, decode_text_line(line, 10));
}

static void bench_dialogue(void)
{
    static const char check[] = "markspace check line.vcd --suite 85a";
    size_t characters = make_dialogue("line", ROUNDS);
    printf("85A dialogue: %zu characters, %.0f MB of VCD\n", characters,
           file_megabytes("line.vcd"));
    Cost decode = measure(RUNS, "ours.txt",
                          "markspace decode line.vcd --baud 110 --frame 7E2 --format summary");
    show("decode", file_megabytes("line.vcd") / decode.seconds, "MB/s", ">=", 300);
    Cost usual = measure(RUNS, "ours.txt", check);
    show("check, which passes", (double)characters / 1e6 / usual.seconds, "M char/s", ">=", 2);
    make_dialogue("line", 10 * (size_t)ROUNDS);
    show_growth(usual, measure(RUNS, "ours.txt", check));
    g_unlink("line.vcd");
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

int main(void)
{
    printf("Start-up: %.1f ms\n", 1000 * measure(RUNS, "ours.txt", "markspace --version").seconds);
    bench_text_line(&(TextLine){"Dense", "115200", "8N1", 200000, 200}, FALSE);
    bench_text_line(&(TextLine){"Slow", "110", "8N2", 5000, 50}, TRUE);
    bench_dialogue();
    /* Last: a child's peak memory starts from this process's. */
    bench_scan();
    return 0;
}
