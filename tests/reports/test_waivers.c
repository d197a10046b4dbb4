/* A waived fail is in every report, with its reason, and does not decide the result. */
#include "harness/reports.h"

/* As it is written between double quotes in YAML, and as people should see it. */
#define WRITTEN "=Sold so: <b a='\\\"'>&lt;]]>%s\\e[2J\\u202E"
#define SHOWN "=Sold so: <b a='\"'>&lt;]]>%s\\x1B[2J\\u202E"

#define SHORT_BREAK "switcher: BREAK(300ms) 10ms DEL ETX EOT\n"
#define POLL "switcher: DLE A | station: CAN | switcher: EOT\n"

static Run check(const char *turns, const char *options)
{
    g_autofree char *trace = g_strconcat(TRACE_85A, turns, NULL);
    write_file("line.trace", trace);
    write_file("profile.yaml", "format: 1\nsuite: 85a\nwaive:\n  break-length: \"" WRITTEN "\"\n"
                               "  poll-response: |\n    Met\n    anyway.\n");
    return run("markspace check line.trace --profile profile.yaml %s", options);
}

static void it_is_shown_with_its_reason_in_every_format(void)
{
    g_auto(Run) checked = check(POLL SHORT_BREAK, EVERY_REPORT);
    EXPECT_STATUS(checked, 0);
    g_autofree char *text = read_file("r.txt"), *first = page_text("r.pdf", 1);
    g_autofree char *html = document_text("r.html"), *pdf = document_text("r.pdf");
    g_autofree char *junit = document_text("r.xml");
    const char *const texts[] = {checked.out, text, first, html, pdf, junit};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        EXPECT_CONTAINS(texts[i], "Waived: " SHOWN);
        EXPECT_CONTAINS(texts[i], "300 ms");
        CU_ASSERT(!strchr(texts[i], '\033') && !g_utf8_strchr(texts[i], -1, 0x202E));
    }
    EXPECT_CONTAINS(first, "PASS Every required rule");
    EXPECT_CONTAINS(first, "Waived, with no part in the result: 1.");
    EXPECT_CONTAINS(pdf, "85a/poll-response station Met anyway.");
    EXPECT_NEAR(xpath_number("r.html", "count(//b | //script)"), 0, 0);

    g_autoptr(json_t) report = load_report("r.json");
    const json_t *rule = reported_rule(report, "85a/break-length", "switcher");
    g_autoptr(json_t) reason =
        json_loads("\"=Sold so: <b a='\\\"'>&lt;]]>%s\\u001B[2J\\u202E\"", JSON_DECODE_ANY, NULL);
    CU_ASSERT_STRING_EQUAL(text_of(report, "result"), "pass");
    CU_ASSERT_STRING_EQUAL(text_of(rule, "verdict"), "fail");
    CU_ASSERT(json_equal(json_object_get(rule, "waiver"), reason));
}

static void junit_skips_it_and_stays_green(void)
{
    static const char *const rows[][2] = {
        {POLL SHORT_BREAK, "fail, waived (" SHOWN "): "},
        {POLL "switcher: BREAK(400ms) 10ms DEL ETX EOT\n", "inconclusive, waived (" SHOWN "): "}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_auto(Run) checked = check(rows[i][0], "--strict --report r.xml");
        EXPECT_STATUS(checked, 0);
        g_autofree char *message =
            xpath("r.xml", "string(//*[@name=\"85a/break-length\"]/skipped/@message)");
        EXPECT(g_str_has_prefix(message, rows[i][1]), "%s", message);
        EXPECT_NEAR(
            xpath_number("r.xml", "count(//failure | //error) + sum(//@failures | //@errors)"), 0,
            0);
        EXPECT_NEAR(xpath_number("r.xml", "count(//*[@name=\"85a/poll-response\"][not(*)])"), 1, 0);
    }
}

static void a_fail_that_is_not_waived_still_decides_and_comes_first(void)
{
    g_auto(Run) checked = check(SHORT_BREAK "switcher: 1s DLE A | station: 1100ms CAN\n",
                                "--report r.xml --report r.html");
    EXPECT_STATUS(checked, 1);
    EXPECT_NEAR(xpath_number("r.xml", "count(//failure)"), 1, 0);
    g_autofree char *html = document_text("r.html");
    EXPECT_CONTAINS(html, "1 rule was broken.");
    EXPECT_CONTAINS(html, "Finding 1: 85a/response-time (station)");
    EXPECT_CONTAINS(html, ": 85a/break-length (switcher, waived)");
}

TEST_PROGRAM(TEST(it_is_shown_with_its_reason_in_every_format),
             TEST(junit_skips_it_and_stays_green),
             TEST(a_fail_that_is_not_waived_still_decides_and_comes_first))
