/* Traces, and the files that markspace synth makes of them. */
#include "harness/files.h"

#include <math.h>

#define HEAD "markspace trace 1\n"
/* A unit lasts 10 ms, and the dialogue starts at 300 ms. */
#define LINES HEAD "line a 100 7E1\nline b 100 7E1\n"

static void sigrok_decodes_what_synth_writes(void)
{
    static const char *const cases[][4] = {
        {"110 7E2", "\"Hi\" CR DEL", "baudrate=110:data_bits=7:parity=even", "48 69 0D 7F"},
        {"9600 8N1", "0x00 0xFF U[bias=30%] 0x80", "baudrate=9600", "00 FF 55 80"},
        {"50 5N1.5", "0x1F 0x0A", "baudrate=50:data_bits=5:stop_bits=1.5", "1F 0A"},
        {"19200 9O1", "0x1A5 0x100", "baudrate=19200:data_bits=9:parity=odd", "1A5 100"},
        {"1200 7M1 inverted", "A C", "baudrate=1200:data_bits=7:parity=one:invert_rx=yes", "41 43"},
        {"300 7E1", "A B[bad-parity]", "baudrate=300:data_bits=7:parity=even",
         "41 42 Parity error"}};
    g_autofree char *sigrok = g_find_program_in_path("sigrok-cli");
    if (!EXPECT(sigrok != NULL, "sigrok-cli is not installed; ./dev test installs it"))
        return;
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        const char *const *row = cases[i / 2], *file = i % 2 ? "s.vcd" : "s.sr";
        g_autofree char *trace = g_strdup_printf(HEAD "line tx %s\ntx: %s\n", row[0], row[1]);
        g_autofree char *wanted = g_strconcat(row[3], "\n", NULL);
        write_file("s.trace", trace);
        EXPECT_OUTPUT(wanted,
                      "markspace synth s.trace -o %s && sigrok-cli %s -i %s -P uart:rx=tx:%s "
                      "-A uart=rx-data:rx-parity-err:rx-warnings | cut -d' ' -f2- | paste -sd' '",
                      file, i % 2 ? "-I vcd" : "", file, row[2]);
    }
}

static Reading synthesize(const char *trace, const char *options)
{
    write_file("t.trace", trace);
    g_auto(Run) made = run("markspace synth t.trace -o t.vcd %s", options);
    EXPECT_STATUS(made, 0);
    return read_capture("t.vcd", NULL);
}

/* A channel's first level, its edges in milliseconds, and the capture's end: "H 300 310 /700". */
static void expect_edges(const char *trace, const char *options, int channel, const char *wanted)
{
    g_auto(Reading) reading = synthesize(trace, options);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < reading.signals->len; i++) {
        const Signal *signal = &g_array_index(reading.signals, Signal, i);
        if (signal->channel == channel && !text->len)
            g_string_append(text, signal->value ? "H" : "L");
        else if (signal->channel == channel)
            g_string_append_printf(text, " %g", 1000 * time_seconds(signal->time));
    }
    g_string_append_printf(text, " /%g", 1000 * time_seconds(reading.end));
    EXPECT(!strcmp(text->str, wanted), "%sgave %s, not %s", trace, text->str, wanted);
}

static void expect_turns(const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        g_autofree char *trace = g_strconcat(LINES, cases[i][0], "\n", NULL);
        expect_edges(trace, "", 0, cases[i][1]);
    }
}

/* In 7E1, DEL has its only edge at unit 1, NUL at 9, and A has them at 1, 2, 7, 8 and 9. */
static void characters_and_pauses_fall_where_they_should(void)
{
    static const char *const cases[][2] = {
        {"a: A", "H 300 310 320 370 380 390 /700"},
        {"a: \"A\" # a comment", "H 300 310 320 370 380 390 /700"},
        {"a:\302\2400x41\302\240", "H 300 310 320 370 380 390 /700"},
        {"a: 0x41", "H 300 310 320 370 380 390 /700"},
        {"a: \"\\\"\"", "H 300 320 330 360 370 390 /700"},
        {"names RUBOUT=0x7F\na: rubout nul", "H 300 310 400 490 /800"},
        {"a: DEL 25ms DEL 2 units DEL 1 interval DEL", "H 300 310 425 435 545 555 745 755 /1145"},
        {"a: DEL*2 NUL*0 (DEL 5ms)*2", "H 300 310 400 410 500 510 605 615 /1010"},
        {"a: BREAK 10ms BREAK(0.2s)", "H 300 800 810 1010 /1310"},
        {"a: glitch 9.5ms SPACE(3 units)", "H 300 300.5 310 340 /640"}};
    expect_turns(cases, G_N_ELEMENTS(cases));
}

static void turns_follow_one_another(void)
{
    static const char *const cases[][2] = {
        {"b: NUL\na: DEL", "H 400 410 /800"},
        {"b: NUL | a: 15ms DEL", "H 415 425 /815"},
        {"b: NUL\na: -30ms DEL", "H 370 380 /770"},
        {"b: NUL*3\n& a: 20ms DEL", "H 320 330 /900"},
        {"turnaround 40ms\nb: NUL\na: DEL\na: DEL", "H 440 450 540 550 /940"},
        {"a: 20ms DEL", "H 20 30 /420"},
        {"idle 1s\na: DEL\nidle 50ms\na: DEL\nidle 5ms", "H 1000 1010 1150 1160 /1255"},
        {"line a 50 5N1.5 inverted\na: 0x1F 0x1F", "L 450 470 600 620 /1200"},
        {"rate 1kHz\na: 100.4ms DEL[bias=-3%]", "H 100 111 /500"}};
    expect_turns(cases, G_N_ELEMENTS(cases));
    expect_edges(LINES "lead dcd OFF\ndcd: 1s ON 20ms ON 30ms OFF\n", "", 2, "H 1000 1050 /1350");
    expect_edges(LINES "a: DEL\ncase x\na: DEL\ncase y\na: NUL\n", "--case y", 0,
                 "H 300 310 400 490 /800");
    expect_edges(LINES "a: 101ms DEL\n", "--samplerate 200", 0, "H 100 110 /500");
}

static void impairments_move_the_edges_that_they_name(void)
{
    static const char *const cases[][2] = {
        {"a: A[bias=20%]", "H 300 308 320 368 380 388 /700"},
        {"a: A[end=-10%]", "H 300 310 319 370 379 390 /700"},
        {"a: A[speed=25%]", "H 300 308 316 356 364 372 /680"},
        {"a: DEL[stop=0.7] DEL", "H 300 310 397 407 /797"},
        {"a: DEL[bad-parity]", "H 300 310 380 390 /700"},
        {"a: DEL[no-stop] DEL", "H 300 310 390 400 410 420 /810"},
        {"a: DEL[glitch]", "H 300 310 314.75 315.25 /700"},
        {"a: [bias=10%] DEL\na: DEL[clean] DEL [clean] DEL",
         "H 300 309 400 410 500 509 600 610 /1000"},
        {"a: (DEL[bad-parity] DEL)[bias=10%] DEL", "H 300 309 380 389 400 409 500 510 /900"}};
    expect_turns(cases, G_N_ELEMENTS(cases));
}

static void jitter_is_even_bounded_and_repeatable(void)
{
    g_auto(Reading) reading = synthesize(LINES "a: DEL[jitter=20%]*2000\n", "--channel a");
    double least = 0, most = 0, squares = 0, moved_starts = 0;
    if (!EXPECT(reading.signals->len == 4001, "%u signals", reading.signals->len))
        return;
    for (size_t i = 0; i < 2000; i++) {
        const Signal *start = &g_array_index(reading.signals, Signal, 1 + 2 * i);
        double offset = 100 * time_seconds(start[1].time - start->time) - 1;
        moved_starts += start->time != (Time)(300 + 100 * i) * MILLISECOND;
        least = fmin(least, offset);
        most = fmax(most, offset);
        squares += offset * offset;
    }
    EXPECT_NEAR(moved_starts, 0, 0);
    EXPECT_NEAR(least, -0.199, 0.0011);
    EXPECT_NEAR(most, 0.199, 0.0011);
    EXPECT_NEAR(sqrt(squares / 2000), 0.2 / sqrt(3), 0.005);
    EXPECT_OUTPUT("", "markspace synth t.trace -o again.vcd --channel a && cmp t.vcd again.vcd");
}

static void a_mistake_has_its_place_and_a_remedy(void)
{
    static const char *const cases[][3] = {
        {"a: ACK DELL", ":4:8: ", "did you mean"},
        {"c: ACK", ":4:1: ", "line c 110 7E2"},
        {"a ACK", ":4:1: ", "needs a colon"},
        {"a: \"HELLO", ":4:10: ", "no closing quote"},
        {"a: “HELLO”", ":4:4: ", "straight quotes"},
        {"a: \"é\"", ":4:5: ", "as 0xNN"},
        {"a: 0x80", ":4:4: ", "does not fit in 7 data bits"},
        {"a: A[bais=5%]", ":4:5: ", "known: bias="},
        {"a: A[bias=120%]", ":4:5: ", "from -99 to 99"},
        {"a: A[bias=5%0]", ":4:5: ", "as in bias=2%"},
        {"a: A[stop=50%]", ":4:5: ", "as in stop=2"},
        {"a: A[bad-parity=no]", ":4:5: ", "takes no value"},
        {"a: (A B", ":4:8: ", "not closed"},
        {"a: A*x", ":4:6: ", "takes a count"},
        {"a: BREAK(long)", ":4:10: ", "such as (500ms)"},
        {"a: A\na: -5ms B", ":5:1: ", "5 ms before 'a' is free"},
        {"a: A\nline a 300 8N1", ":5:1: ", "declare it before"},
        {"line c 110", ":4:1: ", "line NAME BAUD FRAME"},
        {"line c 110 7X2", ":4:1: ", "such as 7E2"},
        {"line c 110 8N1\nc: A[bad-parity]", ":5:5: ", "no parity bit"},
        {"lead dcd ON\ndcd: ACK", ":5:6: ", "ON, OFF or a pause"},
        {"idle 5", ":4:1: ", "such as 50ms"},
        {"case x\ncase y", ": ", "--case: x, y"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *trace = g_strconcat(LINES, cases[i][0], "\n", NULL);
        g_autofree char *place = g_strconcat("bad.trace", cases[i][1], NULL);
        write_file("bad.trace", trace);
        g_auto(Run) made = run("markspace synth bad.trace -o bad.vcd");
        EXPECT_STATUS(made, 2);
        EXPECT_CONTAINS(made.err, place);
        EXPECT_CONTAINS(made.err, cases[i][2]);
        EXPECT(!g_file_test("bad.vcd", G_FILE_TEST_EXISTS), "%s left a file", cases[i][0]);
    }
}

static void the_way_a_file_was_saved_changes_nothing(void)
{
    static const char *const filters[] = {
        "cat",
        "(printf '\\357\\273\\277'; cat)",
        "(printf '\\377\\376'; iconv -t UTF-16LE)",
        "(printf '\\376\\377'; sed 's/$/\\r/' | iconv -t UTF-16BE)",
        "sed 's/$/\\r/'",
        "tr '\\n' '\\r'",
        "(echo; sed G)",
        "sed 's/ /\\t/; s/^/  /; s/$/ /'",
        "head -c -1",
        "tr a-z A-Z"};
    g_auto(Reading) made = synthesize(LINES "a: \"HI\" 50ms cr[bias=5%]\nb: ack\n", "");
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(filters); i++)
        EXPECT_OUTPUT("HI\r\006",
                      "cat %s | %s >saved && markspace decode saved -b 100 -f 7E1 --format raw",
                      i % 2 ? "t.vcd" : "t.trace", filters[i / 2]);
}

static void an_undeclared_encoding_is_read_or_named(void)
{
    g_auto(Reading) made = synthesize(LINES "a: \"HI\"\n", "");
    for (int i = 0; i < 2; i++) {
        const char *name = i ? "vcd" : "trace";
        g_auto(Run) decoded = run("iconv -t UTF-16LE t.%s >wide.%s && markspace decode wide.%s "
                                  "-b 100 -f 7E1 --format raw",
                                  name, name, name);
        EXPECT(!strcmp(decoded.out, "HI") || (decoded.status == 2 && strstr(decoded.err, "UTF-16")),
               "%s", decoded.err);
    }
}

TEST_PROGRAM(TEST(sigrok_decodes_what_synth_writes),
             TEST(characters_and_pauses_fall_where_they_should), TEST(turns_follow_one_another),
             TEST(impairments_move_the_edges_that_they_name),
             TEST(jitter_is_even_bounded_and_repeatable),
             TEST(a_mistake_has_its_place_and_a_remedy),
             TEST(the_way_a_file_was_saved_changes_nothing),
             TEST(an_undeclared_encoding_is_read_or_named))
