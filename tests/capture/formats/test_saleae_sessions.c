/* What Logic 2 saves and exports: .sal sessions, and folders with a file for each channel. */
#include "harness/files.h"

#include <glib/gstdio.h>

#define RUNS(literal) literal, sizeof(literal) - 1

/* At 1 MHz. */
static GString *begin_channel(unsigned version, uint64_t chunks)
{
    GString *bytes = g_string_new("<SALEAE>");
    put_integer(bytes, version, 4);
    put_integer(bytes, 100, 4);
    put_integer(bytes, 1, 1);
    put_double(bytes, 1e6);
    put_integer(bytes, 1700000000123, 8);
    put_double(bytes, 0.5);
    put_integer(bytes, 1, 1);
    put_integer(bytes, 77, 8);
    put_integer(bytes, 0, 1);
    put_integer(bytes, chunks, 8);
    return bytes;
}

static void put_chunk(GString *bytes, uint64_t begin, uint64_t end, unsigned level,
                      const char *runs, size_t size)
{
    bool older = bytes->str[8] == 1;
    put_integer(bytes, begin, 8);
    put_integer(bytes, end, 8);
    if (older) {
        put_integer(bytes, end - begin, 8);
        put_integer(bytes, 1000000, 8);
    }
    put_integer(bytes, older ? 1 : level, older ? 8 : 2);
    put_integer(bytes, size, 8);
    g_string_append_len(bytes, runs, (gssize)size);
    if (!older)
        return;
    put_integer(bytes, 2, 8);
    for (unsigned entry = 0; entry < 2; entry++) {
        put_integer(bytes, entry, 8);
        put_integer(bytes, entry, 8);
        put_integer(bytes, level ^ entry, 4);
    }
}

/* Single quotes stand for double ones. */
static Reading read_session(GString *first, GString *second, const char *meta)
{
    g_autoptr(GString) text = g_string_new(meta);
    g_strdelimit(text->str, "'", '"');
    write_zip("session", "digital-10.bin", second ? second : first, "digital-2.bin", first,
              "meta.json", text, NULL);
    return read_capture("session", NULL);
}

static void all_inner_versions_give_their_edges(void)
{
    for (unsigned version = 1; version <= 3; version++) {
        g_autoptr(GString) line = begin_channel(version, 3);
        /* 10; 1 * 128 + 2 + 1 = 131; 1 * 16384 + 0 * 128 + 5 + 1 = 16390. */
        put_chunk(line, 100, 241, 1, RUNS("\x09\x41\x02"));
        put_chunk(line, 241, 16632, 0, RUNS("\x00\x41\x80\x05"));
        put_chunk(line, 20000, 20002, 1, RUNS("\x01"));
        g_autoptr(GString) idle = begin_channel(version, 1);
        put_chunk(idle, 100, 20002, 0, RUNS("\x41\x9B\x3D"));
        g_auto(Reading) reading = read_session(line, idle, "{}");
        EXPECT_WHOLE(reading);
        CU_ASSERT_STRING_EQUAL(reading.names->str, "Channel 2=2 Channel 10=10");
        EXPECT_SIGNALS(reading, 0, "100:H 110:L 242:H 16632:? 20000:H");
        EXPECT_SIGNALS(reading, 1, "100:L");
        CU_ASSERT(reading.info.start == 100 * MICROSECOND && reading.end == 20002 * MICROSECOND);
        CU_ASSERT(reading.info.uncertainty == MICROSECOND);
        CU_ASSERT(reading.info.epoch_us == 1700000000123500);
    }
}

static GString *short_channel(void)
{
    GString *line = begin_channel(2, 1);
    put_chunk(line, 0, 3, 1, RUNS("\x01\x00"));
    return line;
}

static void analyzers_give_settings_and_rows_give_names(void)
{
    g_autoptr(GString) line = short_channel();
    g_auto(Reading) reading = read_session(
        line, NULL,
        "{'data': {'legacyDevice': {'isSimulation': true}, 'rowsSettings': ["
        " {'name': 'TxD', 'channel': {'type': 'Digital', 'deviceChannel': 10}},"
        " {'name': 'Volts', 'channel': {'type': 'Analog', 'deviceChannel': 2}}], 'analyzers': ["
        " {'type': 'SPI', 'settings': [{'setting': {'type': 'Channel', 'value': 2}},"
        "  {'title': 'Bit Rate', 'setting': {'value': 5}}]},"
        " {'type': 'Async Serial', 'settings': [{'setting': {'type': 'Channel', 'value': 10}},"
        "  {'title': 'Bit Rate (Bits/s)', 'setting': {'value': 110}},"
        "  {'title': 'Bits per Frame', 'setting': {'value': 7}},"
        "  {'setting': {'options': [{'dropdownText': '1 Stop Bit (Standard)'}], 'value': 1.5}},"
        "  {'title': 'Parity Bit', 'setting': {'value': 1}},"
        "  {'title': 'Significant Bit', 'setting': {'value': 0}},"
        "  {'title': 'Signal inversion', 'setting': {'value': 1}}]}]}}");
    CU_ASSERT_STRING_EQUAL(reading.names->str, "Channel 2=2 TxD=10");
    CU_ASSERT(reading.info.synthetic && reading.baud == 0);
    EXPECT_CONTAINS(reading.notes->str, "'TxD' takes the highest bit first");
    Error error;
    g_autoptr(Capture) capture = capture_open("session", &(CaptureOptions){0}, &error);
    CU_ASSERT_PTR_NOT_NULL_FATAL(capture);
    const Framing *framing = &capture_info(capture)->channels[1].framing;
    CU_ASSERT(framing->baud == 110 && framing->inverted);
    CU_ASSERT_STRING_EQUAL(framing_label(framing).text, "7E1.5");
}

static void an_unknown_inner_version_is_refused_by_name(void)
{
    g_autoptr(GString) line = begin_channel(4, 0);
    g_auto(Reading) reading = read_session(line, NULL, "{}");
    EXPECT_REFUSED(reading, "'digital-2.bin' has inner version 4");
}

static void damage_is_named_with_its_place(void)
{
    static const struct {
        uint64_t begin, end;
        const char *runs, *fault;
    } chunks[] = {{3, 9, "\x02\x01", "near byte 115: the runs do not add up"},
                  {3, 9, "\x06", "the runs do not add up"},
                  {2, 4, "\x01", "goes back in time"},
                  {3, 9000000000000, "\x01", "the limit of 100 days"}};
    for (size_t i = 0; i < G_N_ELEMENTS(chunks); i++) {
        g_autoptr(GString) line = begin_channel(2, 2);
        put_chunk(line, 0, 3, 1, RUNS("\x01\x00"));
        put_chunk(line, chunks[i].begin, chunks[i].end, 0, chunks[i].runs, strlen(chunks[i].runs));
        g_auto(Reading) reading = read_session(line, NULL, "{}");
        EXPECT_DAMAGED(reading, chunks[i].fault);
        EXPECT_CONTAINS(reading.error.text, "session: 'digital-");
        CU_ASSERT(reading.suspect_from == 0);
    }
    g_autoptr(GString) line = short_channel();
    g_auto(Reading) no_names = read_session(line, NULL, "{\n 'data': ]");
    EXPECT_DAMAGED(no_names, "meta.json:2:10");
    EXPECT_SIGNALS(no_names, 0, "0:H 2:L");
    EXPECT_OUTPUT("", "head -c -30 session >cut");
    g_auto(Reading) cut = read_capture("cut", NULL);
    EXPECT_CONTAINS(cut.error.text, "cut short");
    g_auto(Reading) shorter = read_session(g_string_truncate(line, line->len - 1), NULL, "{}");
    EXPECT_DAMAGED(shorter, "ends too soon");
}

/* Members larger than the reader's blocks, as another program packs them. Runs of 1 to 60 samples.
 */
static void long_channels_are_read_however_they_are_packed(void)
{
    enum { CHUNKS = 3, RUN_COUNT = 50000 };
    static const char *const methods[] = {"ZIP_STORED", "ZIP_DEFLATED"};
    g_autoptr(GString) line = begin_channel(1, CHUNKS), edges = g_string_new(NULL);
    uint64_t sample = 0;
    for (int chunk = 0; chunk < CHUNKS; chunk++) {
        g_autofree char *runs = g_malloc(RUN_COUNT);
        uint64_t begin = sample;
        for (unsigned i = 0; i < RUN_COUNT; i++) {
            g_string_append_printf(edges, "%s%lu:%c", sample ? " " : "", sample, "HL"[i % 2]);
            runs[i] = (char)(i * 7919 / 13 % 60);
            sample += 1 + (uint64_t)runs[i];
        }
        put_chunk(line, begin, sample, 1, runs, RUN_COUNT);
    }
    write_bytes("line.bin", line);
    for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
        EXPECT_OUTPUT("",
                      "python3 -c 'from zipfile import *; import sys\n"
                      "with ZipFile(sys.stdout.buffer, \"w\", %s) as z:\n"
                      "    with z.open(\"digital-0.bin\", \"w\", force_zip64=True) as member:\n"
                      "        member.write(open(\"line.bin\", \"rb\").read())\n"
                      "    z.writestr(\"meta.json\", \"{}\")' | gzip >session.sal.gz",
                      methods[i]);
        g_auto(Reading) reading = read_capture("session.sal.gz", NULL);
        EXPECT_WHOLE(reading);
        EXPECT_SIGNALS(reading, 0, edges->str);
    }
}

static void real_sessions_decode_with_no_settings(void)
{
    static const char *const rows[][2] = {{"vfd", "38400 baud 8N1, 216 characters"},
                                          {"board", "115200 baud 8N1, 237 characters"}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autofree char *name = g_strdup_printf("captures/everyday/%s.sal", rows[i][0]);
        g_autofree char *path = shared_file(name);
        if (!path)
            return;
        g_auto(Run) decoded = run("markspace decode %s --format summary", path);
        EXPECT_STATUS(decoded, 0);
        EXPECT_CONTAINS(decoded.out, rows[i][1]);
    }
}

/* Version 0, from 0 to 1 ms, with edges at the two times in microseconds. */
static void write_export(const char *path, unsigned level, double first, double second)
{
    g_autoptr(GString) bytes = g_string_new("<SALEAE>");
    put_integer(bytes, 0, 8);
    put_integer(bytes, level, 4);
    put_double(bytes, 0);
    put_double(bytes, 1e-3);
    put_integer(bytes, 2, 8);
    put_double(bytes, first * 1e-6);
    put_double(bytes, second * 1e-6);
    write_bytes(path, bytes);
}

static void a_folder_is_one_capture(void)
{
    CU_ASSERT(g_mkdir("export", 0700) == 0);
    write_export("export/digital_10.bin", 0, 30, 200);
    write_export("export/DIGITAL_2.BIN", 1, 20, 100);
    EXPECT_OUTPUT("", "cd export; gzip digital_10.bin; touch analog_2.bin notes.txt");
    g_auto(Reading) reading = read_capture("export/", NULL);
    EXPECT_WHOLE(reading);
    CU_ASSERT_STRING_EQUAL(reading.names->str, "Channel 2=2 Channel 10=10");
    EXPECT_SIGNALS(reading, 0, "0:H 20:L 100:H");
    EXPECT_SIGNALS(reading, 1, "0:L 30:H 200:L");
    /* Each file by itself would fit a coarser grid. */
    CU_ASSERT(reading.info.uncertainty == 10 * MICROSECOND);
    EXPECT_CONTAINS(reading.notes->str, "analog_N.bin is left out");

    g_auto(Run) wanted = run("cd export; sha256sum *_2.BIN *.gz | sha256sum | head -c 64");
    Error error;
    g_autoptr(Capture) capture = capture_open("export", &(CaptureOptions){0}, &error);
    g_autofree char *digest = capture ? capture_sha256(capture) : g_strdup("");
    CU_ASSERT_STRING_EQUAL(digest, wanted.out);

    EXPECT_OUTPUT("", "truncate -s -4 export/DIGITAL_2.BIN");
    g_auto(Reading) cut = read_capture("export", NULL);
    EXPECT_DAMAGED(cut, "export/DIGITAL_2.BIN: near byte 52");
}

static void a_folder_may_hold_a_table_or_nothing(void)
{
    CU_ASSERT(g_mkdir("tables", 0700) == 0);
    g_auto(Reading) empty = read_capture("tables", NULL);
    EXPECT_REFUSED(empty, "not one that Logic 2 exported");
    write_file("tables/digital.csv", "Time [s],Channel 0\n0.000000,1\n0.000005,0\n");
    g_auto(Reading) table = read_capture("tables", NULL);
    EXPECT_SIGNALS(table, 0, "0:H 5:L");
    EXPECT_OUTPUT("", "cd tables; for i in 0 1; do cp digital.csv digital_$i.bin; done");
    g_auto(Reading) misnamed = read_capture("tables", NULL);
    EXPECT_REFUSED(misnamed, "digital_0.bin: not a binary export");
    EXPECT_OUTPUT("", "cd tables; seq -f digital_%%g.bin 64 | xargs touch");
    g_auto(Reading) crowded = read_capture("tables", NULL);
    EXPECT_REFUSED(crowded, "more channels than the limit of 64");
}

TEST_PROGRAM(TEST(all_inner_versions_give_their_edges),
             TEST(analyzers_give_settings_and_rows_give_names),
             TEST(an_unknown_inner_version_is_refused_by_name),
             TEST(damage_is_named_with_its_place),
             TEST(long_channels_are_read_however_they_are_packed),
             TEST(real_sessions_decode_with_no_settings), TEST(a_folder_is_one_capture),
             TEST(a_folder_may_hold_a_table_or_nothing))
