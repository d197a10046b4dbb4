/* `check` as a user runs it: exit codes, profiles, and captures that are set up wrongly. */
#include "harness/reports.h"
#include "harness/tutorial.h"

#define POLLS                                                                                      \
    "turnaround 60ms\n"                                                                            \
    "switcher: 1s DLE A | station: NAK | switcher: B | station: CAN | switcher: C | station: "     \
    "NAK\n"                                                                                        \
    "switcher: EOT ENQ A | station: ACK | switcher: 900ms ENQ DC2 STX \"HELLO THERE\" ETX ENQ A\n" \
    "station: ACK | switcher: EOT DLE A | station: NAK | switcher: B | station: CAN\n"             \
    "switcher: C | station: NAK | switcher: EOT\n"

static void write_dialogue(const char *path, const char *first, const char *second,
                           const char *framing, const char *more)
{
    g_autoptr(GString) body = g_string_new(POLLS);
    g_string_append(body, more);
    g_string_replace(body, "switcher:", "1:", 0);
    g_string_replace(body, "station:", "2:", 0);
    g_autofree char *one = g_strconcat(first, ":", NULL), *two = g_strconcat(second, ":", NULL);
    g_string_replace(body, "1:", one, 0);
    g_string_replace(body, "2:", two, 0);
    g_autofree char *text = g_strdup_printf("markspace trace 1\nline %s %s\nline %s %s\n%s", first,
                                            framing, second, framing, body->str);
    write_file("dialogue.trace", text);
    g_auto(Run) synth = run("markspace synth dialogue.trace -o %s", path);
    EXPECT_STATUS(synth, 0);
}

static void write_usual(const char *path, const char *more)
{
    write_dialogue(path, "switcher", "station", "110 7E2", more);
}

static void expect_check(const char *arguments, int status, const char *message)
{
    g_auto(Run) check = run("markspace check %s", arguments);
    EXPECT(check.status == status && (strstr(check.err, message) || strstr(check.out, message)),
           "check %s: wanted exit %d and '%s', but exit %d:\n%s%s", arguments, status, message,
           check.status, check.out, check.err);
}

static void role_and_strict_decide_what_counts(void)
{
    write_usual("short.sr", "switcher: 1s BREAK(300ms) 200ms ETX EOT\n");
    expect_check("short.sr -s 85a", 1, "85a/break-length");
    expect_check("short.sr -s 85a --role switcher", 1, "FAIL");
    expect_check("short.sr -s 85a --role STATION", 0, "PASS");
    write_usual("slow.vcd", "switcher: 1s DLE A | station: 700ms NAK | switcher: EOT\n");
    expect_check("slow.vcd -s 85a", 0, "85a/response-prompt");
    expect_check("slow.vcd -s 85a --strict", 1, "85a/response-prompt");
    expect_check("slow.vcd -s 85a --strict --role switcher", 0, "PASS");
}

static void a_line_with_no_dialogue_does_not_pass(void)
{
    write_file("idle.trace",
               "markspace trace 1\nline switcher 110 7E2\nline station 110 7E2\nswitcher: 5s\n");
    expect_check("idle.trace -s 85a", 3, "INCONCLUSIVE");
    write_file("alone.trace", "markspace trace 1\nline switcher 110 7E2\nline station 110 "
                              "7E2\nswitcher: 1s DLE A 2s DLE A 2s EOT\n");
    expect_check("alone.trace -s 85a --role station", 3, "INCONCLUSIVE");
}

static void a_wrong_set_up_is_named_and_not_judged(void)
{
    write_dialogue("fast.sr", "switcher", "station", "150 7E1", "");
    expect_check("fast.sr -s 85a", 2, "it runs at 150 baud");
    expect_check("fast.sr -s 85a --set baud=150", 0, "PASS");
    write_usual("good.sr", "");
    expect_check("good.sr -s 85a --invert", 2, "leave out --invert");
    write_dialogue("inverted.sr", "switcher", "station", "110 7E2 inverted", "");
    expect_check("inverted.sr -s 85a", 2, "add --invert");
    expect_check("inverted.sr -s 85a --invert", 0, "PASS");
    write_dialogue("probes.sr", "D0", "D1", "110 7E2", "");
    expect_check("probes.sr -s 85a", 2, "D0, D1");
    expect_check("probes.sr -s 85a -m switcher=D1 -m station=D0", 2,
                 "--map switcher=D0 --map station=D1");
    expect_check("probes.sr -s 85a -m switcher=d0 -m station=D1", 0, "PASS");
    expect_check("probes.sr -s 85a -m switcher=D0 -m station=D0", 2, "--map line=D0");
}

static void bad_usage_is_exit_2_with_the_remedy(void)
{
    static const char *const rows[][2] = {
        {"good.sr", "name the protocol with --suite"},
        {"good.sr -s 85b", "did you mean '85a'"},
        {"missing.sr -s 85a", "missing.sr"},
        {". -s 85a", "directory"},
        {"good.sr -s 85a --rol station", "did you mean '--role'"},
        {"good.sr -s 85a --role staton", "switcher, station"},
        {"good.sr -s 85a --set bad=110", "did you mean 'baud'"},
        {"good.sr -s 85a --set baud=300", "110, 150"},
        {"good.sr -s 85a --set baud", "OPTION=VALUE"},
        {"good.sr -s 85a --set baud=150 --set controller=earlier", "forbidden by clause 2"},
        {"good.sr -s 85a --map swicher=station", "did you mean 'switcher'"},
        {"good.sr -s 85a --report r.doc", ".json"},
        {"good.sr -s 85a --record good.sr", "one of the inputs"},
        {"good.sr -s 85a -j 0", "-j takes"},
        {"good.sr -p missing.yaml", "missing.yaml"},
    };
    write_usual("good.sr", "");
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++)
        expect_check(rows[i][0], 2, rows[i][1]);
}

static void a_profile_stands_under_the_command_line(void)
{
    write_dialogue("probes.vcd", "D0", "D1", "150 7E1 inverted",
                   "switcher: 1s BREAK(300ms) 200ms ETX EOT\n");
    write_file("lab.yaml",
               "format: 1\nsuite: 85a\nrole: station\noptions: {baud: 150}\ninvert: true\n"
               "map:\n  switcher: D0\n  station: {channel: D1, invert: true}\nequipment: "
               "{serial_number: 0070}\n");
    expect_check("probes.vcd -p lab.yaml --report r.json", 0, "PASS");
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    CU_ASSERT_STRING_EQUAL(text_of(json_object_get(report, "identity"), "serial_number"), "0070");
    expect_check("probes.vcd -p lab.yaml --role switcher", 1, "85a/break-length");
    expect_check("probes.vcd -p lab.yaml --set baud=110", 2, "wrong speed");
    write_altered("lab.yaml", "bad.yaml", "baud: 150", "bawd: 150");
    expect_check("probes.vcd -p bad.yaml", 2, "bad.yaml:4:11:");
    write_altered("lab.yaml", "bad.yaml", "format: 1", "format: 2");
    expect_check("probes.vcd -p bad.yaml", 2, "reads format 1");
}

static void jobs_do_not_change_the_report(void)
{
    write_usual("a.sr", "");
    write_usual("b.vcd", "switcher: 1s BREAK(300ms) 200ms ETX EOT\n");
    write_usual("c.sr", "switcher: 1s BREAK(900ms) 200ms ETX EOT\n");
    g_auto(Run) alone = run("markspace check a.sr b.vcd c.sr a.sr b.vcd -s 85a -v"),
                together =
                    run("markspace check a.sr b.vcd c.sr a.sr b.vcd -s 85a -v -j3 --report r.json");
    EXPECT_STATUS(together, 1);
    CU_ASSERT_STRING_EQUAL(alone.out, together.out);
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    EXPECT_NEAR(number_of(reported_rule(report, "85a/break-length", NULL), "broken"), 3, 0);
    expect_check("a.sr missing.sr c.sr -s 85a -j2", 2, "missing.sr");
}

/* Long enough to be decoded on another thread, and cut so that the damage must cross from it. */
static void a_long_capture_is_judged_to_its_end(void)
{
    write_usual("long.vcd",
                "switcher: 1s ENQ A | station: ACK | switcher: 900ms ENQ DC2 STX \"RY\"*20000\n"
                "switcher: ETX EOT 1s BREAK(300ms) 200ms ETX EOT 1s\n");
    expect_check("long.vcd -s 85a --record again.vcd", 1, "40048 characters");
    expect_check("again.vcd -s 85a", 1, "85a/break-length");
    expect_check("- -s 85a <long.vcd", 1, "40048 characters");
    g_auto(Run) cut = run("head -n 300000 long.vcd >cut.vcd; echo '#5' >>cut.vcd");
    expect_check("cut.vcd -s 85a", 2, "time runs backwards");
}

static void rules_and_dialogues_are_explained(void)
{
    g_auto(Run) rule = run("markspace explain 85a/break-length"),
                unknown = run("markspace explain 85a/brake-length");
    EXPECT_CONTAINS(rule.out, "400 ms to 750 ms");
    EXPECT_STATUS(unknown, 2);
    EXPECT_CONTAINS(unknown.err, "did you mean '85a/break-length'");
    write_usual("good.sr", "");
    g_auto(Run) meaning = run("markspace decode good.sr -s 85a"),
                page = run("markspace decode good.sr -s 85a --page");
    EXPECT(g_regex_match_simple("switcher +B +poll B\n.*station +CAN +no traffic, ready\n",
                                meaning.out, 0, 0),
           "%s", meaning.out);
    EXPECT(g_regex_match_simple("^HELLO THERE$", page.out, G_REGEX_MULTILINE, 0), "%s", page.out);
}

/* The carrier goes within the uncertainty of a character's end, so it may have cut the text. */
static void what_follows_a_doubtful_fault_fails_no_one(void)
{
    write_file("a.trace",
               "markspace trace 1\nline processor 300 7E1\nline terminal 300 7E1\n"
               "lead carrier ON\nprocessor: \"AB1\" STX A*30\n& carrier: 499.95ms OFF\n");
    g_auto(Run) check = run("markspace check a.trace -s dct500 --set network=switched "
                            "--uncertainty 113us --report r.json");
    EXPECT_STATUS(check, 3);
    expect_verdicts("r.json", "dct500/termination:terminal=inconclusive");
}

static void a_message_that_hangs_is_judged_and_one_that_is_cut_is_not(void)
{
    write_file(
        "s.yaml",
        "format: 2\nname: s\ntitle: Lines\nlines: {a: {baud: 4800, frame: 8N1}}\n"
        "messages: {ends: LF, kinds: {row: {from: a, fields: {body: text until LF, lf: char}}}}\n"
        "dialogue: {m: {steps: [{on: a row, if: well_formed}]}}\n");
    write_file("a.trace", "markspace trace 1\nline a 4800 8N1\na: \"ONE\" LF \"TW\"\n"
                          "case cut\nidle 1s\ncase hangs\nidle 40s\n");
    g_auto(Run) cut = run("markspace check a.trace -s s.yaml --case cut");
    EXPECT_STATUS(cut, 0);
    g_auto(Run) hangs = run("markspace check a.trace -s s.yaml --case hangs");
    EXPECT_STATUS(hangs, 1);
}

static void a_fault_that_no_rule_looks_for_is_unexpected(void)
{
    write_file("s.yaml", "format: 2\nname: s\ntitle: Text\nlines: {a: {baud: 4800, frame: 8N1}}\n"
                         "dialogue: {m: {steps: [{on: a character}]}}\n");
    write_file("a.trace",
               "markspace trace 1\nline a 4800 8N1\na: \"ONE\" X[no-stop] 9ms \"TWO\"\n");
    g_auto(Run) check = run("markspace check a.trace -s s.yaml");
    EXPECT_STATUS(check, 1);
    EXPECT_CONTAINS(check.out, "X has no stop interval");
}

TEST_PROGRAM(TEST(a_fault_that_no_rule_looks_for_is_unexpected),
             TEST(a_message_that_hangs_is_judged_and_one_that_is_cut_is_not),
             TEST(what_follows_a_doubtful_fault_fails_no_one),
             TEST(role_and_strict_decide_what_counts), TEST(a_line_with_no_dialogue_does_not_pass),
             TEST(a_wrong_set_up_is_named_and_not_judged),
             TEST(bad_usage_is_exit_2_with_the_remedy),
             TEST(a_profile_stands_under_the_command_line), TEST(jobs_do_not_change_the_report),
             TEST(a_long_capture_is_judged_to_its_end), TEST(rules_and_dialogues_are_explained))
