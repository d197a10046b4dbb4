/* Any file in gzip. The packed files are gzip's own work. */
#include "harness/files.h"

#define DECODE "markspace decode -b 9600 -f 8N1 -c TX --format raw"

static void write_line(const char *extension)
{
    write_file("line.trace", "markspace trace 1\nline TX 9600 8N1\nTX: \"Hello\" 5ms \"world\"\n");
    EXPECT_OUTPUT("", "markspace synth line.trace -o line.%s 2>/dev/null", extension);
}

static void every_format_reads_the_same_from_a_file_or_a_pipe(void)
{
    static const char *const extensions[] = {"vcd", "sr", "wav", "pcap"};
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        write_line(extensions[i]);
        EXPECT_OUTPUT("Helloworld", "gzip -c line.%s >packed && " DECODE " packed", extensions[i]);
        EXPECT_OUTPUT("Helloworld", "cat packed | " DECODE " -");
        EXPECT_OUTPUT("Helloworld", DECODE " - <packed");
    }
    EXPECT_OUTPUT("Helloworld", "gzip -c line.trace >packed && " DECODE " packed");
    EXPECT_OUTPUT("Helloworld", "iconv -t UTF-16 line.vcd | gzip | " DECODE " -");
}

static void a_table_is_read_twice(void)
{
    EXPECT_OUTPUT("", "printf 'Time [us],TX\\n0,1\\n10,0\\n25,1\\n' | gzip >table.gz");
    g_auto(Reading) reading = read_capture("table.gz", NULL);
    EXPECT_WHOLE(reading);
    EXPECT_SIGNALS(reading, 0, "0:H 10:L 25:H");
}

static void members_are_joined_and_padding_is_passed_over(void)
{
    write_line("vcd");
    EXPECT_OUTPUT("Helloworld",
                  "(head -c 101 line.vcd | gzip; gzip </dev/null; tail -c +102 line.vcd | gzip; "
                  "head -c 700 /dev/zero) >joined.gz && " DECODE " joined.gz");
}

static void a_header_may_come_a_byte_at_a_time(void)
{
    write_line("vcd");
    EXPECT_OUTPUT("Helloworld", "gzip -c line.vcd | dd bs=1 status=none | " DECODE " -");
}

/* Far more than the input's window, so that the end is reached only after some batches. */
static void write_long_dump(void)
{
    g_autoptr(GString) text =
        g_string_new("$timescale 1 us $end $var wire 1 ! TX $end $enddefinitions $end\n");
    for (int i = 0; i < 100000; i++)
        g_string_append_printf(text, "#%d %d!\n", 10 * i, i % 2);
    write_bytes("long.vcd", text);
    EXPECT_OUTPUT("", "gzip -c long.vcd >long.gz");
}

static void a_cut_file_gives_all_that_it_has(void)
{
    write_long_dump();
    EXPECT_OUTPUT("", "head -c -8 long.gz >no-trailer.gz; head -c 100000 long.gz >cut.gz");
    g_auto(Reading) nearly = read_capture("no-trailer.gz", NULL);
    EXPECT_DAMAGED(nearly, "no-trailer.gz: cannot read: its gzip data is cut short");
    CU_ASSERT(nearly.signals->len == 100000 && nearly.suspect_from == TIME_NEVER);
    g_auto(Reading) cut = read_capture("cut.gz", NULL);
    EXPECT_DAMAGED(cut, "cut short at byte 100000");
    CU_ASSERT(cut.signals->len > 20000);

    write_line("sr");
    EXPECT_OUTPUT("", "gzip <line.sr | head -c -3 >session.gz; head -c 5 long.gz >stub.gz");
    g_auto(Reading) session = read_capture("session.gz", NULL);
    EXPECT_DAMAGED(session, "gzip data is cut short");
    g_auto(Reading) stub = read_capture("stub.gz", NULL);
    EXPECT_REFUSED(stub, "cut short at byte 5");
}

static void a_failed_crc_makes_all_of_it_suspect(void)
{
    write_long_dump();
    EXPECT_OUTPUT("", "(head -c -8 long.gz; printf 'CRC!'; tail -c 4 long.gz) >bad.gz;"
                      "(cat long.gz; echo more) >more.gz");
    g_auto(Reading) bad = read_capture("bad.gz", NULL);
    EXPECT_DAMAGED(bad, "fails its CRC at byte");
    CU_ASSERT(bad.suspect_from == 0);
    g_auto(Reading) more = read_capture("more.gz", NULL);
    EXPECT_DAMAGED(more, "is followed by something else at byte");
    CU_ASSERT(more.signals->len == 100000);
}

static void the_digest_is_that_of_the_packed_file(void)
{
    write_line("sr");
    g_auto(Run) wanted = run("gzip -c line.sr | tee packed | sha256sum | head -c 64");
    Error error;
    g_autoptr(Capture) capture = capture_open("packed", &(CaptureOptions){0}, &error);
    CU_ASSERT_PTR_NOT_NULL_FATAL(capture);
    g_autofree char *digest = capture_sha256(capture);
    CU_ASSERT_STRING_EQUAL(digest, wanted.out);
}

static void what_unpacks_past_the_limit_is_refused(void)
{
    g_auto(Run) bomb =
        run("head -c 8M /dev/zero | gzip >part; for i in $(seq 520); do echo part; done | "
            "xargs cat | markspace decode - --samplerate 1MHz -c 0 -b 110 -f 8N1 --invert");
    EXPECT_STATUS(bomb, 2);
    EXPECT_CONTAINS(bomb.err, "more than the limit of 4 GiB");
}

TEST_PROGRAM(TEST(every_format_reads_the_same_from_a_file_or_a_pipe), TEST(a_table_is_read_twice),
             TEST(members_are_joined_and_padding_is_passed_over),
             TEST(a_header_may_come_a_byte_at_a_time), TEST(a_cut_file_gives_all_that_it_has),
             TEST(a_failed_crc_makes_all_of_it_suspect),
             TEST(the_digest_is_that_of_the_packed_file),
             TEST(what_unpacks_past_the_limit_is_refused))
