/* Five-bit codes as text. The expected codes are those of ITU-T S.1, table 1. */
#include "decoders/baudot.h"
#include "harness/files.h"
#include "harness/reports.h"

#define HEAD "markspace trace 1\nline tty 50 5N1.5\n"
/* LTRS R Y FIGS 1, SP, the figure of Z, LTRS Q, CR LF */
#define CODES "hex(1F 0A 15 1B 17 04 11 1F 17 08 02)"
#define DECODE "markspace decode a.trace "

static void both_cases_are_as_the_standard_has_them(void)
{
    /* Combinations 1 to 26, with Z for mark in the order that the units are sent. */
    static const char *const units[] = {
        "ZZAAA", "ZAAZZ", "AZZZA", "ZAAZA", "ZAAAA", "ZAZZA", "AZAZZ", "AAZAZ", "AZZAA",
        "ZZAZA", "ZZZZA", "AZAAZ", "AAZZZ", "AAZZA", "AAAZZ", "AZZAZ", "ZZZAZ", "AZAZA",
        "ZAZAA", "AAAAZ", "ZZZAA", "AZZZZ", "ZZAAZ", "ZAZZZ", "ZAZAZ", "ZAAAZ"};
    static const char ita2[] = "-?:\0053~~~8\a().,9014'57=2/6+",
                      us[] = "-?:$3!&#8'().,9014\a57;2/6\"";
    for (unsigned i = 0; i < G_N_ELEMENTS(units); i++) {
        unsigned code = 0, shift = 0, codes[2];
        for (int unit = 0; unit < BAUDOT_BITS; unit++)
            code |= (unsigned)(units[i][unit] == 'Z') << unit;
        CU_ASSERT_EQUAL(baudot_read(&(Baudot){0}, code), 'A' + i);
        CU_ASSERT_EQUAL(baudot_read(&(Baudot){.in_figures = true}, code),
                        ita2[i] == '~' ? BAUDOT_UNPRINTED + code : (unsigned)ita2[i]);
        CU_ASSERT_EQUAL(baudot_read(&(Baudot){.in_figures = true, .us_figures = true}, code),
                        (unsigned)us[i]);
        CU_ASSERT(baudot_write('a' + i, &shift, codes) == 2 && codes[0] == 0x1F &&
                  codes[1] == code);
    }
}

static void expect_shown(const char *command, const char *part)
{
    g_auto(Run) shown = run("%s", command);
    EXPECT_CONTAINS(shown.out, part);
}

static void the_transcript_follows_the_shifts(void)
{
    write_file("a.trace", HEAD "tty: " CODES);
    expect_shown(DECODE, "\"RY1 +Q\" CR LF");
    expect_shown(DECODE "--figures us", "\"RY1 \\\"Q\" CR LF");
    expect_shown(DECODE "--unshift-on-space", "\"RY1 ZQ\" CR LF");
    expect_shown(DECODE "--figures uk 2>&1", "'uk' is neither ita2 nor us");
}

static void records_have_the_text_and_the_raw_code(void)
{
    write_file("a.trace", HEAD "tty: " CODES);
    g_auto(Run) decoded = run(DECODE "--format jsonl --figures us");
    g_autofree char *hex = decoded_hex(decoded.out);
    EXPECT(!g_ascii_strcasecmp(hex, "1F 0A 15 1B 17 04 11 1F 17 08 02"), "%s", hex);
    g_autoptr(json_t) characters = json_lines(decoded.out, "char");
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(characters); i++)
        g_string_append(text, text_of(json_array_get(characters, i), "text"));
    CU_ASSERT_STRING_EQUAL(text->str, "RY1 \"Q\r\n");
    EXPECT_OUTPUT("31,LTRS 10,R 21,Y 27,FIGS 23,1 4,SP\n",
                  DECODE "--format csv | sed -n 2,7p | cut -d, -f5,6 | paste -sd' '");
    EXPECT_OUTPUT("\x1F\x0A\x15\x1B\x17\x04\x11\x1F\x17\x08\x02", DECODE "--format raw");
    expect_shown(DECODE "--plot a.svg > /dev/null; cat a.svg", ">Y</text>");
}

static void reports_show_text_and_a_suites_own_names(void)
{
    write_file("five.yaml",
               "format: 2\nname: five\ntitle: Five\ninclude: common/signal\n"
               "characters: {RETURN: 0x08}\n"
               "lines: {tty: {baud: 50, frame: 5N1.5}}\n"
               "dialogue: {line: {states: {ready: {rule: order, steps: [\n"
               "  {on: tty 0x1F 0x0A 0x15 0x1B 0x17 RETURN 0x0A}]}}}}\n"
               "rules: [{id: five/order, clause: '1', role: tty, level: required, says: So.}]\n");
    write_file("a.trace", HEAD "tty: hex(1F 0A 15 1B 17 08 13)");
    g_auto(Run) checked =
        run("markspace check a.trace -s five.yaml --set start=idle --report r.html");
    EXPECT_STATUS(checked, 1);
    EXPECT_CONTAINS(checked.out, "LTRS \"RY\" FIGS 1 RETURN »2«");
    g_autofree char *page = document_text("r.html");
    EXPECT(!strstr(page, "NAK") && !strstr(page, "DC3") && !strstr(checked.out, "LF"), "%s",
           checked.out);
}

static void text_in_a_trace_is_sent_with_its_shifts(void)
{
    write_file("a.trace", HEAD "tty: LF \"r1 2 Y\" CR LF BELL");
    EXPECT_OUTPUT("\x0A\x1F\x0A\x1B\x17\x04\x1B\x13\x04\x1F\x15\x08\x02\x1B\x0B",
                  DECODE "--format raw");
    write_file("a.trace", HEAD "tty: \"A@\"");
    expect_shown(DECODE "2>&1", "a.trace:3:8: five-bit code has no @");
}

TEST_PROGRAM(TEST(both_cases_are_as_the_standard_has_them), TEST(the_transcript_follows_the_shifts),
             TEST(records_have_the_text_and_the_raw_code),
             TEST(reports_show_text_and_a_suites_own_names),
             TEST(text_in_a_trace_is_sent_with_its_shifts))
