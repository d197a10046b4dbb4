/* The tutorial does what it says. */
#include "harness/reports.h"
#include "harness/tutorial.h"

static void its_suite_judges_its_trace(void)
{
    write_tutorial_files();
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
}

static void its_suite_names_the_dialogue(void)
{
    write_tutorial_files();
    g_auto(Run) decode = run("markspace decode slow.trace --suite scale.yaml");
    EXPECT_STATUS(decode, 0);
    EXPECT(g_regex_match_simple("ENQ +weigh\n.*NAK +still moving\n.*ENQ +weigh\n"
                                ".*STX \"125\" ETX +weight\n.*ACK +received\n",
                                decode.out, G_REGEX_DOTALL, 0),
           "%s", decode.out);
}

static void its_device_passes_its_case_unless_faulty(void)
{
    write_tutorial_files();
    g_auto(Run) sound = run("markspace drive --suite scale.yaml --role scale --port sim:");
    EXPECT_STATUS(sound, 0);
    g_auto(Run) faulty = run("markspace drive --suite scale.yaml --role scale --port sim: "
                             "--fault answer --report r.json");
    EXPECT_STATUS(faulty, 1);
    expect_verdicts("r.json", "scale/answer=fail scale/parity:scale=pass");
}

TEST_PROGRAM(TEST(its_suite_judges_its_trace), TEST(its_suite_names_the_dialogue),
             TEST(its_device_passes_its_case_unless_faulty))
