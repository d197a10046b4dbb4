/* markspace decode, as a user runs it: what each format prints, and what it refuses. */
#include "harness/files.h"
#include "harness/transmitter.h"

/* A character lasts 100 ms, and the first starts after three of them. */
static void write_dialogue(void)
{
    write_file("talk.trace", "markspace trace 1\n"
                             "line host 110 7E2\n"
                             "line station 110 7E2\n"
                             "lead carrier OFF\n"
                             "host: DLE A\n"
                             "station: 50ms ACK\n"
                             "host: 250ms \"HELLO\" CR LF DEL*5\n"
                             "station: 1s X[bad-parity] Y[stop=1.45] Z\n"
                             "host: 105ms BREAK(500ms)\n"
                             "carrier: 1s ON\n");
}

/* Runs of blanks become one, so that a test does not depend on the columns' widths. */
static char *squeezed(const char *text)
{
    GString *out = g_string_new(NULL);
    for (; *text; text++)
        if (*text != ' ' || (out->len && !strchr(" \n", out->str[out->len - 1])))
            g_string_append_c(out, *text);
    return g_string_free(out, FALSE);
}

static void the_transcript_shows_both_sides(void)
{
    write_dialogue();
    g_auto(Run) decoded = run("markspace decode talk.trace");
    g_autofree char *text = squeezed(decoded.out);
    EXPECT_STATUS(decoded, 0);
    EXPECT_CONTAINS(text, "0.300000 300 ms host DLE A\n"
                          "0.550000 50 ms station ACK\n"
                          "0.900000 250 ms host \"HELLO\" CR LF DEL*5\n"
                          "3.100000 1 s station X[bad-parity] Y[stop=1.45] Z\n"
                          "3.500000 105 ms host BREAK(500 ms)\n"
                          "5.000000 1 s carrier ON\n");
    EXPECT_CONTAINS(text, "host: 110 baud 7E2, 14 characters, 1 BREAK\n");
    EXPECT_CONTAINS(text, "station: 110 baud 7E2, 4 characters, 1 parity error, 1 framing error\n");
    EXPECT_CONTAINS(text, "shortest stop 1.45 units\nuncertainty 1 µs, or 0.01 % of a unit\n");
    EXPECT(!strchr(decoded.out, '\033') && !*decoded.err, "colour in a pipe, or: %s", decoded.err);
}

static void the_summary_claims_only_what_was_seen(void)
{
    write_file("one.trace", "markspace trace 1\nline a 100 8N1\na: U[bias=12%]\n");
    EXPECT_OUTPUT("a: 100 baud 8N1, 1 character\n"
                  "  distortion   gross 12.00 % (earliest -12.00 %, latest +0.00 %), "
                  "synchronous 12.00 %\n"
                  "  of which     bias +12.00 %, end +0.00 %, fortuitous 0.00 % peak, 0.00 % RMS\n"
                  "  timing       speed error +0.00 %, shortest stop at least 2.00 units\n"
                  "  uncertainty  1 µs, or 0.01 % of a unit\n",
                  "markspace decode one.trace --format summary");
    /* The capture ends half way through the stop interval. */
    write_file("cut.vcd", "$timescale 1ms $end $var wire 1 ! a $end $enddefinitions $end\n"
                          "#0 1!\n#300 0!\n#310 1!\n#395\n");
    g_auto(Run) text = run("markspace decode cut.vcd -b 100 -f 8N1");
    g_auto(Run) jsonl = run("markspace decode cut.vcd -b 100 -f 8N1 --format jsonl");
    EXPECT_CONTAINS(text.out, "shortest stop n/a");
    EXPECT_CONTAINS(jsonl.out, "\"shortest_stop_units\":null");
}

static void json_lines_hold_every_event_in_order(void)
{
    write_dialogue();
    g_auto(Run) decoded = run("markspace decode talk.trace --format jsonl");
    g_auto(GStrv) lines = g_strsplit(g_strchomp(decoded.out), "\n", -1);
    EXPECT_NEAR(g_strv_length(lines), 18 + 1 + 2 + 2, 0);
    double last = 0;
    for (char **line = lines; *line; line++) {
        g_autoptr(json_t) object = json_loads(*line, JSON_REJECT_DUPLICATES, NULL);
        EXPECT(*text_of(object, "channel") && !(number_of(object, "time_s") < last), "%s", *line);
        last = number_of(object, "time_s");
    }
    EXPECT_CONTAINS(decoded.out, "{\"type\":\"char\",\"channel\":\"station\",\"time_s\":3.100000,"
                                 "\"value\":88,\"errors\":[\"parity\"],\"distortion_pct\":0.0");
    EXPECT_CONTAINS(decoded.out, "\"value\":89,\"errors\":[\"framing\"]");
    EXPECT_CONTAINS(decoded.out, "\"stop_units\":1.45}");
    EXPECT_CONTAINS(decoded.out, "{\"type\":\"break\",\"channel\":\"host\",\"time_s\":3.500000,"
                                 "\"duration_s\":0.500000}");
    EXPECT_CONTAINS(decoded.out,
                    "{\"type\":\"lead\",\"channel\":\"carrier\",\"time_s\":5.000000,\"on\":true}");
    EXPECT_CONTAINS(decoded.out, "{\"type\":\"summary\",\"channel\":\"host\",\"baud\":110,"
                                 "\"frame\":\"7E2\",\"inverted\":false,\"characters\":14,");
}

static void csv_has_a_row_for_each_event(void)
{
    write_file("a.trace", "markspace trace 1\nline a 100 7E1\n"
                          "a: ENQ[bias=5%] \",\"[bad-parity] BREAK(200ms)\n");
    EXPECT_OUTPUT("type,channel,time_s,duration_s,value,name,errors,distortion_pct,doubt\n"
                  "char,a,0.300000,0.100000,5,ENQ,,5.00,\n"
                  "char,a,0.400000,0.100000,44,\",\",parity,0.00,\n"
                  "break,a,0.500000,0.200000,,,,,\n",
                  "markspace decode a.trace --format csv");
    write_file("open.vcd", "$timescale 1ms $end $var wire 1 ! a $end $enddefinitions $end\n"
                           "#0 1!\n#300 0!\n#310 1!\n#330 0!\n#900\n");
    g_auto(Run) open = run("markspace decode open.vcd -b 100 -f 8N1 --format csv");
    EXPECT_CONTAINS(open.out, "char,a,0.300000,0.100000,3,ETX,framing,0.00,cut\n"
                              "break,a,0.330000,0.570000,,,,,open\n");
}

static void write_named(const char *name, const char *text)
{
    g_auto(Transmitter) line = transmitter(9600, 8, 'N', 1);
    transmit_text(&line, text);
    write_transmitted("named.vcd", &line, &name, 1);
}

static void no_cell_can_start_a_formula(void)
{
    static const char *const names[] = {"=1+1", "+A1", "-A1", "@SUM(A1)"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        write_named(names[i], "=+-@\t\r");
        g_auto(Run) decoded = run("markspace decode named.vcd -b 9600 -f 8N1 --format csv");
        EXPECT_CONTAINS(decoded.out, names[i]);
        EXPECT_CONTAINS(decoded.out, ",61,\"'=\",");
        EXPECT(!g_regex_match_simple("(^|[,\n])\"?[-=+@\t\r]", decoded.out, 0, 0), "%s",
               decoded.out);
    }
}

static void raw_is_the_values_alone(void)
{
    write_dialogue();
    EXPECT_OUTPUT("\006XYZ", "markspace decode talk.trace --channel STATION --format raw");
    write_file("nine.trace", "markspace trace 1\nline a 9600 9N1\na: 0x1A5 BREAK(5ms) 1ms 0x00\n");
    g_auto(Run) nine = run("markspace decode nine.trace --format raw");
    EXPECT(nine.out_size == 4 && !memcmp(nine.out, "\x01\xA5\0\0", 4), "%zu bytes", nine.out_size);
}

static bool is_harmless(const char *text)
{
    return g_utf8_validate(text, -1, NULL) &&
           !g_regex_match_simple("[\\x01-\\x09\\x0B-\\x1F\\x7F-\\x9F\\x{202E}]", text, 0, 0);
}

static void control_characters_do_not_reach_the_terminal(void)
{
    static const char *const options[] = {"", "--format summary", "--format csv", "--format jsonl",
                                          "--channel none"};
    /* ESC, BEL, DEL, the one-character CSI, a right-to-left override, and a stray byte. */
    write_named("tx\033[2J\007\177\302\233\342\200\256\377\342\200\254z",
                "\033[2J\033]0;title\007\233 and more text");
    for (size_t i = 0; i < G_N_ELEMENTS(options); i++) {
        g_auto(Run) decoded = run("markspace decode named.vcd %s", options[i]);
        g_autofree char *both = g_strconcat(decoded.out, decoded.err, NULL);
        g_autofree char *shown = g_strescape(both, NULL);
        EXPECT(strstr(both, "[2J") && is_harmless(both), "with '%s': %s", options[i], shown);
    }
}

static void mistakes_are_status_2_with_a_remedy(void)
{
    static const char *const cases[][2] = {
        {"talk.trace --channel modem", "host, station, carrier"},
        {"absent.vcd", "absent.vcd"},
        {"empty.vcd", "empty.vcd"},
        {"letter.txt", "letter.txt"},
        {"/", "/"},
        {"talk.trace --format xml", "text, jsonl, csv, raw, summary"},
        {"talk.trace --frame 4N1", "such as 7E2"},
        {"talk.trace --baud fast", "such as 110"}};
    write_dialogue();
    write_file("empty.vcd", "");
    write_file("letter.txt", "Dear Sir,\nthis is no capture.\n");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Run) decoded = run("markspace decode %s", cases[i][0]);
        EXPECT_STATUS(decoded, 2);
        EXPECT_CONTAINS(decoded.err, cases[i][1]);
        EXPECT(!*decoded.out, "%s printed %s", cases[i][0], decoded.out);
    }
}

TEST_PROGRAM(TEST(the_transcript_shows_both_sides), TEST(the_summary_claims_only_what_was_seen),
             TEST(json_lines_hold_every_event_in_order), TEST(csv_has_a_row_for_each_event),
             TEST(no_cell_can_start_a_formula), TEST(raw_is_the_values_alone),
             TEST(control_characters_do_not_reach_the_terminal),
             TEST(mistakes_are_status_2_with_a_remedy))
