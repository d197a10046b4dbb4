/* Sessions and DSView files give the edges that were put in, however they are packed: counted as
 * runs or inflated, and by whichever ZIP writer. */
#include "capture/containers/archive.h"
#include "decoders/detection/settings.h"
#include "harness/files.h"

#include <glib/gstdio.h>

#define REPACK "/usr/bin/python3 \"$SOURCE/tests/harness/peers/repack.py\" "

enum { SAMPLES = 600000, BUSY_FROM = 250000, BUSY_TO = 300000 };

/* Sparse edges on either side of a busy stretch. */
static bool level_at(size_t sample)
{
    bool busy = sample >= BUSY_FROM && sample < BUSY_TO;
    return busy ? sample * sample / 7 % 5 < 2 : sample / 30011 % 2;
}

static void expect_the_edges(const char *path, const char *how)
{
    g_auto(Reading) reading = read_capture(path, NULL);
    EXPECT_WHOLE(reading);
    guint next = 0, wrong = 0;
    for (size_t i = 0; i < SAMPLES && !wrong; i++) {
        if (i && level_at(i) == level_at(i - 1))
            continue;
        const Signal *signal =
            next < reading.signals->len ? &g_array_index(reading.signals, Signal, next++) : NULL;
        wrong +=
            !EXPECT(signal && signal->time == (Time)i * MICROSECOND && signal->value == level_at(i),
                    "%s, %s: no edge at sample %zu", path, how, i);
    }
    EXPECT(next == reading.signals->len && reading.end == SAMPLES * MICROSECOND,
           "%s, %s: the end is wrong", path, how);
}

/* The probe is the top bit; the other bits hold a value in which no two bytes are alike. */
static GString *samples_of(size_t width)
{
    GString *bytes = g_string_new(NULL);
    for (size_t i = 0; i < SAMPLES; i++)
        put_integer(bytes, 0x0807060504030201 | (uint64_t)level_at(i) << (8 * width - 1), width);
    return bytes;
}

/* The members are quiet, busy and quiet, and do not end with a sample. */
static void write_thirds(const char *path, const char *header_name, const char *header_text,
                         const char *const names[3], const GString *bytes)
{
    size_t first = bytes->len / 3 + 1, second = 2 * bytes->len / 3 - 1;
    g_autoptr(GString) header = g_string_new(header_text),
                       a = g_string_new_len(bytes->str, (gssize)first),
                       b = g_string_new_len(bytes->str + first, (gssize)(second - first)),
                       c = g_string_new_len(bytes->str + second, (gssize)(bytes->len - second));
    write_zip(path, header_name, header, names[0], a, names[1], b, names[2], c, NULL);
}

static void write_session(const char *path, size_t width)
{
    g_autofree char *metadata = g_strdup_printf(
        "[device 1]\nsamplerate=1 MHz\nunitsize=%zu\nprobe%zu=a\n", width, 8 * width);
    g_autoptr(GString) bytes = samples_of(width);
    write_thirds(path, "metadata", metadata,
                 (const char *const[]){"logic-1-1", "logic-1-2", "logic-1-3"}, bytes);
}

static bool is_counted(const char *path, const char *name, size_t width)
{
    Error error;
    g_autoptr(Input) input = input_open(path, &error);
    Archive *archive = archive_open(input, &error);
    Runs runs = {0};
    bool counted = member_read_runs(archive, archive_find(archive, name), (unsigned)width, &runs);
    runs_clear(&runs);
    archive_close(archive);
    return counted;
}

static void sessions_of_every_width(void)
{
    for (size_t width = 1; width <= 8; width++) {
        write_session("a.sr", width);
        expect_the_edges("a.sr", "libdeflate");
        /* zlib's fastest level reaches back a whole match, and its best only a sample. */
        for (const char *const *level = (const char *const[]){"1", "9", NULL}; *level; level++) {
            EXPECT_OUTPUT("", REPACK "a.sr b.sr %s", *level);
            expect_the_edges("b.sr", *level);
            EXPECT(is_counted("b.sr", "logic-1-3", width) &&
                       !is_counted("b.sr", "logic-1-2", width),
                   "%zu bytes at level %s: the wrong members are counted", width, *level);
        }
    }
}

static void dsview_files(void)
{
#define HEADER "[header]\nsamplerate = 1 MHz\ntotal samples = 600000\nprobe15 = a\n"
    g_autoptr(GString) bits = g_string_new(NULL), words = samples_of(2);
    for (size_t i = 0; i < SAMPLES + 8000; i += 8) {
        uint64_t byte = 0;
        for (size_t bit = 0; bit < 8; bit++)
            byte |= (uint64_t)level_at(i + bit) << bit;
        put_integer(bits, byte, 1);
    }
    write_thirds("3.dsl", "header", "[version]\nversion = 3\n" HEADER,
                 (const char *const[]){"L-15/0", "L-15/1", "L-15/2"}, bits);
    expect_the_edges("3.dsl", "version 3");
    CU_ASSERT(is_counted("3.dsl", "L-15/2", 1));
    put_integer(words, 0xFFFF0000, 4); /* past the stated total */
    write_thirds("1.dsl", "header", HEADER, (const char *const[]){"data/0", "data/1", "data/2"},
                 words);
    expect_the_edges("1.dsl", "version 1");
    CU_ASSERT(is_counted("1.dsl", "data/2", 2));
}

/* A byte that repeats is a run, though its bits are a clock. */
static void a_dsview_run_may_hold_edges(void)
{
    g_autoptr(GString) bits = g_string_new(NULL),
                       header =
                           g_string_new("[version]\nversion = 3\n[header]\nsamplerate = 1 MHz\n"
                                        "total samples = 79999\nprobe0 = a\n");
    for (int i = 0; i < 10000; i++)
        put_integer(bits, 0x0F, 1);
    write_zip("a.dsl", "header", header, "L-0/0", bits, NULL);
    CU_ASSERT(is_counted("a.dsl", "L-0/0", 1));
    g_auto(Reading) reading = read_capture("a.dsl", NULL);
    EXPECT_WHOLE(reading);
    CU_ASSERT_EQUAL(reading.signals->len, 20000);
    CU_ASSERT_EQUAL(reading.end, 79999 * MICROSECOND);
}

static void other_writers(void)
{
    write_session("a.sr", 1);
    for (const char *const *how = (const char *const[]){"stored", "zip64", "comment", NULL}; *how;
         how++) {
        EXPECT_OUTPUT("", REPACK "a.sr b.sr %s", *how);
        expect_the_edges("b.sr", *how);
    }
    EXPECT_OUTPUT("", REPACK "a.sr - 6 | cat >b.sr");
    expect_the_edges("b.sr", "sizes after the data");
    EXPECT_OUTPUT("", REPACK "a.sr b.sr zip64 && head -c -1 b.sr >cut.sr");
    g_auto(Reading) cut = read_capture("cut.sr", NULL);
    EXPECT_DAMAGED(cut, "its ZIP directory is missing");
    CU_ASSERT_EQUAL(cut.end, SAMPLES * MICROSECOND);
    EXPECT_OUTPUT("", REPACK "a.sr b.sr bzip2");
    g_auto(Reading) foreign = read_capture("b.sr", NULL);
    EXPECT_REFUSED(foreign, "uses ZIP method 12");
}

/* Flips a bit `offset` bytes from the last mention of the third member's name, in the directory,
 * or from the first, which its packed bytes follow. */
static Reading read_altered(bool in_directory, int offset)
{
    char *bytes;
    size_t size;
    CU_ASSERT_FATAL(g_file_get_contents("a.sr", &bytes, &size, NULL));
    char *name = memmem(bytes, size, "logic-1-3", 9);
    if (in_directory)
        name = memmem(name + 1, size - (size_t)(name + 1 - bytes), "logic-1-3", 9);
    name[offset] ^= 1;
    g_file_set_contents_full("b.sr", bytes, (gssize)size, 0, 0666, NULL);
    g_free(bytes);
    return read_capture("b.sr", NULL);
}

static void damage_to_a_quiet_member(void)
{
    enum { FLAGS = 8 - 46, CRC = 16 - 46, SIZE = 24 - 46 };
    write_session("a.sr", 1);
    g_auto(Reading) crc = read_altered(true, CRC), size = read_altered(true, SIZE),
                    bits = read_altered(false, 100), locked = read_altered(true, FLAGS);
    EXPECT_DAMAGED(crc, "'logic-1-3' is corrupt");
    EXPECT_DAMAGED(size, "'logic-1-3' is corrupt");
    EXPECT_DAMAGED(bits, "'logic-1-3' is c");
    EXPECT_DAMAGED(locked, "'logic-1-3' is encrypted");
    CU_ASSERT_EQUAL(crc.suspect_from, (2 * SAMPLES / 3 - 1) * MICROSECOND);
}

/* Linux's count for this process, with all of its threads. */
static double bytes_read(void)
{
    g_autofree char *counts = read_file("/proc/self/io");
    return g_str_has_prefix(counts, "rchar: ") ? g_ascii_strtod(counts + 7, NULL) : -1;
}

/* Beyond one pass there is only the look at its front, for its format, and at its directory. */
static void detection_does_not_read_a_session_again(void)
{
    static const char text[] = "Sphinx of black quartz, judge my vow. ";
    g_autoptr(GString) samples = g_string_new(NULL),
                       metadata =
                           g_string_new("[device 1]\nsamplerate=1152000\nunitsize=1\nprobe1=a\n");
    for (int sample = 0; sample < 4000; sample++)
        put_integer(samples, (uint64_t)line_level(text, sample / 10.0 - 10), 1);
    while (samples->len < 4000000) /* more edges than detection looks at */
        g_string_append_len(samples, samples->str, (gssize)samples->len);
    write_zip("a.sr", "metadata", metadata, "logic-1-1", samples, NULL);
    EXPECT_OUTPUT("", REPACK "a.sr b.sr stored");
    GStatBuf file;
    CU_ASSERT_FATAL(g_stat("b.sr", &file) == 0);
    double before = bytes_read();
    if (before < 0) {
        puts("skipped: this kernel does not count what a process reads");
        return;
    }
    Error error;
    g_autoptr(Capture) capture = capture_open("b.sr", &(CaptureOptions){0}, &error);
    g_auto(Settings) found = {0};
    if (!capture || !settings_find(capture, NULL, &(Framing){0}, &found, &error)) {
        EXPECT(false, "%s", error.text);
        return;
    }
    EXPECT_NEAR(g_array_index(found.plans, ChannelPlan, 0).framing.baud, 115200, 0);
    for (const Batch *batch; capture_read(capture, &batch, &error) == READ_MORE;)
        continue;
    EXPECT_NEAR((bytes_read() - before) / (double)file.st_size, 1.05, 0.06);
}

TEST_PROGRAM(TEST(sessions_of_every_width), TEST(dsview_files), TEST(a_dsview_run_may_hold_edges),
             TEST(other_writers), TEST(damage_to_a_quiet_member),
             TEST(detection_does_not_read_a_session_again))
