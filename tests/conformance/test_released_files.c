/* Files as the first release had them or wrote them, from tests/released/, still open whole. In
 * their dialogue the scale answers after 700 ms of the 500, and the host waits 200 ms of the 1 s.
 */
#include "harness/reports.h"

static void copy_released_files(void)
{
    g_auto(Run) copy = run("cp \"$SOURCE\"/tests/released/* .");
    EXPECT_STATUS(copy, 0);
}

static void the_trace_and_each_recording_give_their_verdicts(void)
{
    static const char *const extensions[] = {"trace", "sr", "vcd", "pcap", "wav"};
    copy_released_files();
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        g_auto(Run) check =
            run("markspace check slow.%s --profile profile.yaml --report r.json", extensions[i]);
        EXPECT_STATUS(check, 1);
        expect_verdicts("r.json", "scale/answer=fail scale/patience=warn scale/acknowledge=pass "
                                  "scale/parity:host=pass scale/parity:scale=pass");
        g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
        const json_t *late = json_object_get(reported_rule(report, "scale/answer", NULL), "worst");
        EXPECT_NEAR(number_of(late, "measured"), 700, 0.2);
        EXPECT_NEAR(number_of(json_array_get(json_object_get(report, "captures"), 0), "characters"),
                    9, 0);
    }
}

static void expect_same_members(json_t *released, const json_t *now, const char *place)
{
    const char *key;
    json_t *member;
    size_t index;
    json_object_foreach(released, key, member)
    {
        if (strcmp(key, "tool") && strcmp(key, "notes"))
            expect_same_members(member, json_object_get(now, key), key);
    }
    json_array_foreach(released, index, member)
    {
        expect_same_members(member, json_array_get(now, index), place);
    }
    EXPECT(json_is_object(released) || json_is_array(released) || json_equal(released, now),
           "'%s' has changed or gone", place);
}

static void a_json_report_keeps_every_member(void)
{
    copy_released_files();
    g_autoptr(json_t) released = load_report("report.json");
    g_auto(Run) again = run("SOURCE_DATE_EPOCH=0 %s", text_of(released, "command"));
    g_autoptr(json_t) now = load_report("report.json");
    EXPECT_STATUS(again, 1);
    expect_same_members(released, now, "the report");
}

/* The standard's 750 ms are missed in the demo's faulty dialogue, whichever format says so. */
static void a_copy_of_a_format_1_suite_finds_its_parts(void)
{
    static const char *const names[] = {"85a", "8b1", "p2p", "dct500", "f58167"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_auto(Run) lint = run("cp \"$SOURCE\"/conformance/suites/format-1/%s.yaml . && "
                               "markspace lint %s.yaml",
                               names[i], names[i]);
        EXPECT_STATUS(lint, 0);
    }
    g_auto(Run) check =
        run("markspace check \"$SOURCE/fixtures/demo/faulty.trace\" -s 85a.yaml --report r.json");
    EXPECT_STATUS(check, 1);
    expect_verdicts("r.json", "85a/motor-wait=fail 85a/poll-response=pass");
}

TEST_PROGRAM(TEST(the_trace_and_each_recording_give_their_verdicts),
             TEST(a_json_report_keeps_every_member),
             TEST(a_copy_of_a_format_1_suite_finds_its_parts))
