/* A cut or corrupt capture gives what could be read, names the file and the damage, and never
 * passes. Each is a poll and its answer, and much later a second; the damage lies in between. */
#include "harness/files.h"

#define METADATA                                                                                   \
    "[device 1]\ncapturefile=logic-1\nsamplerate=100 kHz\nunitsize=2\n"                            \
    "probe1=switcher\nprobe2=station\n"

enum { RATE = 100000, CHUNK_SAMPLES = 2 * RATE, END_RECORD = 22 };

/* Sends 7E2 at 110 baud. The parity bit is on top of each byte; the second stop unit is idle. */
static int level_at(const char *text, double seconds)
{
    double units = seconds * 110;
    size_t index = units < 0 ? SIZE_MAX : (size_t)(units / 11);
    return index >= strlen(text) || line_level((char[]){text[index], 0}, units - 11.0 * index);
}

/* DLE A, answered by CAN. */
static unsigned sample_at_time(double seconds)
{
    return (unsigned)(level_at("\x90\x41", seconds - 0.5) | level_at("\x18", seconds - 0.75) << 1);
}

static void write_session(const char *path, const char *second_name, size_t second_size)
{
    g_autoptr(GString) metadata = g_string_new(METADATA), chunk = g_string_new(NULL);
    for (int n = 0; n < CHUNK_SAMPLES; n++)
        put_integer(chunk, sample_at_time((double)n / RATE), 2);
    g_autoptr(GString) second = g_string_new_len(chunk->str, (gssize)second_size);
    write_zip(path, "metadata", metadata, "logic-1-1", chunk, second_name, second, NULL);
}

static void write_dump(const char *path, const char *between)
{
    g_autoptr(GString) text = g_string_new("$timescale 10 us $end $var wire 1 a switcher $end "
                                           "$var wire 1 b station $end $enddefinitions $end\n");
    unsigned last = 0;
    for (int n = 0; n < 2 * CHUNK_SAMPLES; n++) {
        unsigned now = sample_at_time((double)(n % CHUNK_SAMPLES) / RATE);
        if (now != last)
            g_string_append_printf(text, "#%d %ua %ub\n", n, now & 1, now >> 1);
        if (n == CHUNK_SAMPLES)
            g_string_append_printf(text, "#%d %s\n", n, between);
        last = now;
    }
    g_string_append_printf(text, "#%d\n", 2 * CHUNK_SAMPLES);
    write_bytes(path, text);
}

static void expect_damage(const char *path, const char *damage)
{
    g_auto(Run) decode = run("markspace decode %s -b 110 -f 7E2 --format jsonl", path);
    g_auto(Run) check = run("markspace check %s --suite 85a --report r.json", path);
    g_autofree char *hex = decoded_hex(decode.out);
    EXPECT(g_str_has_prefix(hex, "10 41 18"), "%s gave %s", path, hex);
    const Run *both[] = {&decode, &check};
    for (size_t i = 0; i < G_N_ELEMENTS(both); i++) {
        EXPECT_STATUS(*both[i], 2);
        EXPECT_CONTAINS(both[i]->err, path);
        EXPECT_CONTAINS(both[i]->err, damage);
    }
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    const json_t *capture = json_array_get(json_object_get(report, "captures"), 0);
    EXPECT(!strcmp(text_of(report, "result"), "inconclusive"), "%s: %s", path, check.out);
    EXPECT_CONTAINS(text_of(capture, "damage"), damage);
    CU_ASSERT(number_of(capture, "characters") >= 3);
}

static void whole_captures_pass(void)
{
    write_session("whole.sr", "logic-1-2", 2 * CHUNK_SAMPLES);
    write_dump("whole.vcd", "");
    g_auto(Run) check = run("markspace check whole.sr whole.vcd --suite 85a");
    EXPECT_STATUS(check, 0);
}

static void a_cut_session(void)
{
    write_session("whole.sr", "logic-1-2", 2 * CHUNK_SAMPLES);
    EXPECT_OUTPUT("", "head -c -1 whole.sr >no-directory.sr; head -c -400 whole.sr >cut.sr");
    expect_damage("no-directory.sr", "cut short");
    expect_damage("cut.sr", "cut short");
}

static void a_missing_chunk(void)
{
    write_session("gap.sr", "logic-1-3", 2 * CHUNK_SAMPLES);
    expect_damage("gap.sr", "'logic-1-2' is missing");
}

static void a_bad_crc(void)
{
    write_session("crc.sr", "logic-1-2", 2 * CHUNK_SAMPLES);
    /* The last directory entry has 46 bytes and its name, with the CRC at 16. */
    EXPECT_OUTPUT("",
                  "printf bad | dd of=crc.sr bs=1 seek=$(($(stat -c %%s crc.sr) - %zu)) "
                  "conv=notrunc status=none",
                  END_RECORD + 46 + strlen("logic-1-2") - 16);
    expect_damage("crc.sr", "'logic-1-2' is corrupt");
}

static void a_partial_sample(void)
{
    write_session("partial.sr", "logic-1-2", 101);
    expect_damage("partial.sr", "the last sample is cut short");
}

static void a_damaged_dump(void)
{
    write_dump("back.vcd", "#7");
    expect_damage("back.vcd", "time runs backwards");
    write_dump("garbled.vcd", "?!");
    expect_damage("garbled.vcd", "'?!' is not a value change");
    write_dump("whole.vcd", "");
    EXPECT_OUTPUT("",
                  "head -c -3 whole.vcd >in-a-time.vcd; head -c -10 whole.vcd >in-a-change.vcd");
    expect_damage("in-a-time.vcd", "export");
    expect_damage("in-a-change.vcd", "cut short");
}

TEST_PROGRAM(TEST(whole_captures_pass), TEST(a_cut_session), TEST(a_missing_chunk), TEST(a_bad_crc),
             TEST(a_partial_sample), TEST(a_damaged_dump))
