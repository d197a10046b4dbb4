/* Raw samples, Saleae's binary exports and DSView's files. */
#include "harness/files.h"

#include <math.h>

static const CaptureOptions megahertz = {.samplerate = 1e6};

static void raw_samples(void)
{
    g_autoptr(GString) bytes = g_string_new(NULL);
    for (int n = 0; n < 200000; n++)
        put_integer(bytes, 1 | (uint64_t)line_level("raw", (n - 131000) * 9600e-6) << 9, 2);
    write_bytes("samples", bytes);
    EXPECT_OUTPUT("raw", "markspace decode samples --samplerate 1M --sample-bytes 2 -c D9 -b 9600 "
                         "-f 8N1 --format raw");
    EXPECT_OUTPUT("raw", "cat samples | markspace decode - --input-format raw --samplerate 1M "
                         "--sample-bytes 2 -c 9 -b 9600 -f 8N1 --format raw");
    write_file("three.bin", "\1\1\2\1\3");
    g_auto(Reading) untimed = read_capture("three.bin", NULL);
    EXPECT_REFUSED(untimed, "--samplerate");
    g_auto(Reading) cut =
        read_capture("three.bin", &(CaptureOptions){.samplerate = 1e6, .sample_bytes = 2});
    EXPECT_DAMAGED(cut, "1 of its 2 bytes");
    EXPECT_SIGNALS(cut, 0, "0:H 1:L");
}

static void logic1_changes(void)
{
    static const unsigned records[][2] = {{0, 0x101}, {10, 0x100}, {300, 0x001}, {70000, 0x000}};
    g_autoptr(GString) bytes = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(records); i++) {
        put_integer(bytes, records[i][0], 8);
        put_integer(bytes, records[i][1], 2);
    }
    write_bytes("untitled.bin", bytes);
    g_auto(Reading) whole = read_capture("untitled.bin", &megahertz);
    EXPECT_WHOLE(whole);
    EXPECT_SIGNALS(whole, 0, "0:H 10:L 300:H 70000:L");
    EXPECT_SIGNALS(whole, 8, "0:H 300:L");
    put_integer(bytes, 5, 8);
    write_bytes("cut.bin", bytes);
    g_auto(Reading) cut = read_capture("cut.bin", &megahertz);
    EXPECT_DAMAGED(cut, "at byte 40 is cut short");
    put_integer(bytes, 1, 2);
    write_bytes("back.bin", bytes);
    g_auto(Reading) back = read_capture(
        "back.bin", &(CaptureOptions){.format = "logic1", .samplerate = 1e6, .sample_bytes = 2});
    EXPECT_DAMAGED(back, "at byte 40 goes back in time");
}

static GString *saleae_header(unsigned version, unsigned type)
{
    GString *bytes = g_string_new("<SALEAE>");
    put_integer(bytes, version, 4);
    put_integer(bytes, type, 4);
    return bytes;
}

/* `times`, in microseconds, are the beginning, the end and three edges. */
static void put_edges(GString *bytes, double rate, uint64_t count, const double times[5])
{
    put_integer(bytes, 1, 4);
    if (rate > 0)
        put_double(bytes, rate);
    for (int i = 0; i < 5; i++) {
        put_double(bytes, times[i] / 1e6);
        if (i == 1)
            put_integer(bytes, count, 8);
    }
}

static Reading read_version_0(uint64_t count, const double times[5])
{
    g_autoptr(GString) bytes = saleae_header(0, 0);
    put_edges(bytes, 0, count, times);
    write_bytes("digital_3.bin", bytes);
    return read_capture("digital_3.bin", NULL);
}

static void logic2_edges(void)
{
    g_auto(Reading) whole = read_version_0(3, (double[]){-5, 900, 104, 210, 318});
    EXPECT_WHOLE(whole);
    EXPECT_SIGNALS(whole, 0, "-5:H 104:L 210:H 318:L");
    EXPECT(!strcmp(whole.names->str, "Channel 3=3"), "%s", whole.names->str);
    EXPECT_NEAR(whole.info.uncertainty, 2 * MICROSECOND, 0);
    EXPECT_NEAR(whole.end, 900 * MICROSECOND, 0);
    g_auto(Reading) cut = read_version_0(UINT64_MAX, (double[]){0, 900, 104, 210, 318});
    EXPECT_DAMAGED(cut, "ends after 3 of 18446744073709551615");
    EXPECT_SIGNALS(cut, 0, "0:H 104:L 210:H 318:L");
    g_auto(Reading) longer = read_version_0(2, (double[]){0, 900, 104, 210, 318});
    EXPECT_DAMAGED(longer, "more follows");
    g_auto(Reading) back = read_version_0(3, (double[]){0, 900, 104, 100, 318});
    EXPECT_DAMAGED(back, "back in time");
    g_auto(Reading) nan = read_version_0(3, (double[]){0, 900, 104, NAN, 318});
    EXPECT_SIGNALS(nan, 0, "0:H 104:L");
    g_auto(Reading) endless = read_version_0(3, (double[]){0, INFINITY, 104, 210, 318});
    EXPECT_REFUSED(endless, "impossible");
}

static void logic2_chunks_have_gaps_between(void)
{
    g_autoptr(GString) bytes = saleae_header(1, 0);
    put_integer(bytes, 2, 8);
    put_edges(bytes, 1e7, 3, (double[]){0, 10, 1, 2, 3});
    put_edges(bytes, 1e6, 3, (double[]){20, 30, 21, 22, 23});
    write_bytes("chunks", bytes);
    g_auto(Reading) reading = read_capture("chunks", NULL);
    EXPECT_WHOLE(reading);
    EXPECT_SIGNALS(reading, 0, "0:H 1:L 2:H 3:L 10:? 20:H 21:L 22:H 23:L");
    EXPECT_NEAR(reading.info.uncertainty, MICROSECOND, 0);
}

static void put_voltages(GString *bytes, uint64_t count)
{
    put_integer(bytes, 4, 8); /* downsampled, to 1 MHz */
    put_integer(bytes, count, 8);
    for (int n = 0; n < 10; n++)
        put_float(bytes, n < 5 ? 4 : 0);
}

static void logic2_voltages(void)
{
    g_autoptr(GString) single = saleae_header(0, 1);
    put_double(single, -2e-6);
    put_integer(single, 4000000, 8);
    put_voltages(single, 12);
    write_bytes("analog_1.bin", single);
    g_auto(Reading) cut = read_capture("analog_1.bin", NULL);
    EXPECT_DAMAGED(cut, "ends after 10 of 12");
    EXPECT_SIGNALS(cut, 0, "-2:H 2.5:L");
    g_autoptr(GString) several = saleae_header(1, 1);
    put_integer(several, 3, 8);
    for (int i = 0; i < 3; i++) {
        put_double(several, (double[]){0, 10e-6, 100e-6}[i]);
        put_double(several, 0);
        put_double(several, 4e6);
        put_voltages(several, 10);
    }
    write_bytes("analog_1.bin", several);
    g_auto(Reading) whole = read_capture("analog_1.bin", NULL);
    EXPECT_WHOLE(whole);
    EXPECT_SIGNALS(whole, 0, "0:H 4.5:L 9.5:H 14.5:L 20:? 100:H 104.5:L");
}

static GString *dsl_header(int version, int samples)
{
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    "[version]\nversion = %d\n[header]\ndevice mode = 0\ntotal samples = %d\n"
                    "total probes = 2\nsamplerate = 1 MHz\nprobe0 = RTS\nprobe9 = UART\n",
                    version, samples);
    return text;
}

/* 72 samples, low from `fall` up to `rise`. */
static GString *dsl_block(int fall, int rise)
{
    GString *bytes = g_string_new_len((char[9]){0}, 9);
    for (int n = 0; n < 72; n++)
        bytes->str[n / 8] = (char)(bytes->str[n / 8] | (n < fall || n >= rise) << n % 8);
    return bytes;
}

static void dsview_probes(void)
{
    g_autoptr(GString) header = dsl_header(2, 140);
    g_autoptr(GString) a = dsl_block(3, 64);
    g_autoptr(GString) b = dsl_block(0, 70);
    write_zip("a.dsl", "header", header, "L-0/0", a, "L-0/1", b, "L-9/1", a, "L-9/0", b, NULL);
    g_auto(Reading) whole = read_capture("a.dsl", NULL);
    EXPECT_WHOLE(whole);
    EXPECT(!strcmp(whole.names->str, "RTS=probe0 UART=probe9"), "%s", whole.names->str);
    EXPECT_SIGNALS(whole, 0, "0:H 3:L 64:H 72:L");
    EXPECT_SIGNALS(whole, 1, "0:L 70:H 75:L 136:H");
    EXPECT_NEAR(whole.end, 140 * MICROSECOND, 0);
    write_zip("a.dsl", "header", header, "L-0/0", a, "L-0/1", b, "L-9/0", b, NULL);
    g_auto(Reading) shorter = read_capture("a.dsl", NULL);
    EXPECT_DAMAGED(shorter, "a block is missing after sample 72 of 140");
    EXPECT_SIGNALS(shorter, 1, "0:L 70:H");
    write_zip("a.dsl", "header", header, "L-0/0", a, "L-0/2", b, "L-9/0", b, "L-9/1", a, NULL);
    g_auto(Reading) gap = read_capture("a.dsl", NULL);
    EXPECT_DAMAGED(gap, "'L-0/1' is missing");
}

static void dsview_corruption_is_suspect_from_its_block(void)
{
    g_autoptr(GString) header = dsl_header(3, 144);
    g_autoptr(GString) a = dsl_block(3, 64);
    write_zip("a.dsl", "header", header, "L-0/0", a, "L-0/1", a, "L-9/0", a, "L-9/1", a, NULL);
    /* The last directory entry has its CRC at 16 of its 46 + 5 bytes; 22 more end the file. */
    EXPECT_OUTPUT("", "printf bad | dd of=a.dsl bs=1 seek=$(($(stat -c %%s a.dsl) - 22 - 51 + 16)) "
                      "conv=notrunc status=none");
    g_auto(Reading) reading = read_capture("a.dsl", NULL);
    EXPECT_DAMAGED(reading, "'L-9/1' is corrupt");
    EXPECT_NEAR(reading.suspect_from, 72 * MICROSECOND, 0);
}

static void dsview_version_1(void)
{
    g_autoptr(GString) header = dsl_header(1, 100000);
    g_autoptr(GString) data = g_string_new(NULL);
    for (int n = 0; n < 100000; n++)
        put_integer(data, (n < 5) | (n >= 70000) << 9, 2);
    write_zip("a.dsl", "header", header, "data", data, NULL);
    g_auto(Reading) reading = read_capture("a.dsl", NULL);
    EXPECT_WHOLE(reading);
    EXPECT_SIGNALS(reading, 0, "0:H 5:L");
    EXPECT_SIGNALS(reading, 1, "0:L 70000:H");
}

TEST_PROGRAM(TEST(raw_samples), TEST(logic1_changes), TEST(logic2_edges),
             TEST(logic2_chunks_have_gaps_between), TEST(logic2_voltages), TEST(dsview_probes),
             TEST(dsview_corruption_is_suspect_from_its_block), TEST(dsview_version_1))
