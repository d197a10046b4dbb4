/* The tutorial does what it says. */
#include "harness/reports.h"
#include "harness/tutorial.h"

#define PAGE "docs/suite-tutorial.md"

static void write_its_files(void)
{
    write_blocks(PAGE, "yaml", "scale.yaml");
    write_blocks(PAGE, "trace", "slow.trace");
}

static void its_suite_judges_its_trace(void)
{
    write_its_files();
    g_auto(Run) lint = run("markspace lint scale.yaml slow.trace");
    EXPECT_STATUS(lint, 0);
    g_auto(Run) check = run("markspace check slow.trace --suite scale.yaml --report r.json");
    EXPECT_STATUS(check, 1);
    expect_verdicts("r.json", "scale/answer=fail scale/patience=warn scale/acknowledge=pass "
                              "scale/parity:host=pass scale/parity:scale=pass");
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    const json_t *late = json_object_get(reported_rule(report, "scale/answer", NULL), "worst");
    EXPECT_NEAR(number_of(late, "measured"), 700, 0.01);
    EXPECT_NEAR(number_of(late, "max"), 500, 0);
    CU_ASSERT_EQUAL(expect_page_output(PAGE), 1);
}

static void its_suite_names_the_dialogue(void)
{
    write_its_files();
    g_auto(Run) decode = run("markspace decode slow.trace --suite scale.yaml");
    EXPECT_STATUS(decode, 0);
    EXPECT(g_regex_match_simple("ENQ +weigh\n.*NAK +still moving\n.*ENQ +weigh\n"
                                ".*STX \"125\" ETX +weight\n.*ACK +received\n",
                                decode.out, G_REGEX_DOTALL, 0),
           "%s", decode.out);
}

static void its_device_passes_its_case_unless_faulty(void)
{
    write_its_files();
    g_auto(Run) sound = run("markspace drive --suite scale.yaml --role scale --port sim:");
    EXPECT_STATUS(sound, 0);
    g_auto(Run) faulty = run("markspace drive --suite scale.yaml --role scale --port sim: "
                             "--fault answer --report r.json");
    EXPECT_STATUS(faulty, 1);
    expect_verdicts("r.json", "scale/answer=fail scale/parity:scale=pass");
}

static void a_short_suite_checks_a_real_scale(void)
{
    g_autofree char *capture = shared_file("captures/sigrok/kern_ew_6200-2nm_tare.sr");
    if (!capture)
        return;
    const char *suite = "--suite \"$SOURCE/fixtures/demo/kern-ew.yaml\" --report r.json";
    g_auto(Run) sound = run("markspace check %s --map balance=RX %s", capture, suite);
    EXPECT_STATUS(sound, 0);
    expect_verdicts("r.json", "kern-ew/reading=pass kern-ew/framing=pass");
    /* The 100th character is the 0 after a sign. Without one pulse of mark, it reads as NUL. */
    g_auto(Run) changed = run(
        "markspace convert %s -c RX -o a.vcd && markspace decode a.vcd --format csv | "
        "awk -F, '$1 == \"char\" && ++n == 100 {print $3}' >when && "
        "awk -v from=$(cat when) '/timescale/ {tick = $2 * ($3 == \"ns\" ? 1e-9 : 1e-6)} "
        "/^#/ {t = substr($1, 2) * tick} /^[01]/ && t > from + 0.002 && t < from + 0.007 {next} 1' "
        "a.vcd >b.vcd && markspace check b.vcd --map balance=RX %s",
        capture, suite);
    EXPECT_STATUS(changed, 1);
    EXPECT_CONTAINS(changed.out, "»NUL«");
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    EXPECT_NEAR(number_of(reported_rule(report, "kern-ew/reading", NULL), "broken"), 1, 0);
}

static void the_page_on_messages_shows_what_is_printed(void)
{
    write_blocks("docs/messages.md", "yaml", "meter.yaml");
    write_blocks("docs/messages.md", "trace", "meter.trace");
    CU_ASSERT_EQUAL(expect_page_output("docs/messages.md"), 1);
}

TEST_PROGRAM(TEST(its_suite_judges_its_trace), TEST(its_suite_names_the_dialogue),
             TEST(its_device_passes_its_case_unless_faulty),
             TEST(a_short_suite_checks_a_real_scale),
             TEST(the_page_on_messages_shows_what_is_printed))
