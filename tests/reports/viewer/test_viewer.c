/* markspace view: the command here, and its page in Chromium by page.mjs. */
#include "harness/tutorial.h"

#define DEMO                                                                                       \
    "\"$SOURCE/fixtures/demo/faulty.trace\" --profile \"$SOURCE/fixtures/demo/profile.yaml\""

static void the_page_works_in_chromium(void)
{
    g_auto(Run) page = run("\"$SOURCE/reports/viewer/tools/run.sh\" "
                           "\"$SOURCE/tests/reports/viewer/page.mjs\"");
    EXPECT_STATUS(page, 0);
    EXPECT(g_regex_match_simple(" pass [1-9]", page.out, 0, 0), "%s", page.out);
    if (strstr(page.out, "is absent"))
        puts("skipped the real captures: ../shared is absent");
}

static void without_a_name_it_starts_the_browser(void)
{
    write_file("browser", "#!/bin/sh\ncp \"$2\" part && mv part \"$1\"\n");
    g_auto(Run) view = run("chmod +x browser && TMPDIR=$PWD BROWSER='./absent:./browser seen %%s' "
                           "markspace view " DEMO " && "
                           "timeout 20 sh -c 'until [ -f seen ]; do sleep 0.05; done' && "
                           "cmp seen markspace-*/view.html");
    EXPECT_STATUS(view, 0);
    g_auto(Run) none = run("TMPDIR=$PWD BROWSER=./absent markspace view " DEMO);
    EXPECT_STATUS(none, 0);
    EXPECT_CONTAINS(none.err, "no browser could be started; open that file");
}

static void its_report_is_that_of_check(void)
{
    g_auto(Run) view = run("markspace view " DEMO " -o page.html --report view.json");
    EXPECT_STATUS(view, 0);
    g_auto(Run) check = run("markspace check " DEMO " --report check.json");
    EXPECT_STATUS(check, 1);
    g_autoptr(json_t) viewed = json_load_file("view.json", 0, NULL);
    g_autoptr(json_t) checked = json_load_file("check.json", 0, NULL);
    CU_ASSERT(json_equal(json_object_get(viewed, "requirements"),
                         json_object_get(checked, "requirements")));
}

static void a_stretch_has_its_own_findings_and_the_whole_result(void)
{
    /* The BREAK runs from 0.3 s to 0.6 s, and DEL and ETX begin at 0.61 s and 0.71 s. */
    g_auto(Run) view = run("markspace view " DEMO " --from 0.2 --to 750ms -o page.html");
    EXPECT_STATUS(view, 0);
    EXPECT_CONTAINS(view.err, "2 characters, 1 finding; the result is fail");
    g_autofree char *page = read_file("page.html");
    CU_ASSERT_PTR_NOT_NULL(strstr(page, "Findings outside this part: 4."));
}

static void too_long_a_capture_asks_for_a_stretch(void)
{
    write_file("long.trace", "markspace trace 1\nline a 100000 8N1\na: (0xFF*1000)*2001\n");
    write_file("page.html", "earlier");
    g_auto(Run) whole = run("markspace view long.trace -o page.html");
    EXPECT_STATUS(whole, 2);
    EXPECT_CONTAINS(whole.err, "a page holds 2000000 characters");
    /* They take 200 s, and it suggests 1 % less. */
    EXPECT_CONTAINS(whole.err, "--from 0s --to 198.");
    g_autofree char *kept = read_file("page.html");
    CU_ASSERT_STRING_EQUAL(kept, "earlier");
    g_auto(Run) part =
        run("markspace view long.trace --from 199.00005 --to 199.99995 -o page.html");
    EXPECT_STATUS(part, 0);
    EXPECT_CONTAINS(part.err, " 10000 characters");
}

static void a_damaged_capture_gives_what_was_read(void)
{
    g_auto(Run) view = run("markspace synth \"$SOURCE/fixtures/demo/good.trace\" -o a.vcd && "
                           "echo '#5' >>a.vcd && echo '0!' >>a.vcd && "
                           "markspace view a.vcd -b 110 -f 7E2 -o page.html");
    EXPECT_STATUS(view, 2);
    g_autofree char *page = read_file("page.html");
    CU_ASSERT_PTR_NOT_NULL(strstr(page, "\"damage\":\"a.vcd:"));
}

static void mistakes_are_named(void)
{
    static const char *const mistakes[][2] = {
        {DEMO " -o x.pdf", "end the name in .html"},
        {DEMO " -o absent/x.html", "absent"},
        {DEMO " -o x.html --report x.html", "both the page and a report"},
        {DEMO " -o x.html --from 2 --to 1", "--to must be later"},
        {DEMO " -o x.html --from 1h", "leave nothing to show"},
        {DEMO " -o x.html --baud 110", "with a suite"},
        {DEMO " -o x.html --figures us", "a suite names its own characters"},
        {"a.vcd -o x.html --figures uk", "neither ita2 nor us"},
        {"a.vcd -o x.html --strict", "need --suite"},
        {"absent.vcd -o x.html", "absent.vcd"}};
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        g_auto(Run) view = run("markspace view %s", mistakes[i][0]);
        EXPECT_STATUS(view, 2);
        EXPECT_CONTAINS(view.err, mistakes[i][1]);
        CU_ASSERT_FALSE(g_file_test("x.html", G_FILE_TEST_EXISTS));
    }
}

static void the_manual_shows_what_is_printed(void)
{
    g_auto(Run) link = run("ln -s \"$SOURCE/fixtures\" .");
    CU_ASSERT_EQUAL(expect_page_output("docs/viewer.md"), 1);
}

TEST_PROGRAM(TEST(the_page_works_in_chromium), TEST(without_a_name_it_starts_the_browser),
             TEST(its_report_is_that_of_check),
             TEST(a_stretch_has_its_own_findings_and_the_whole_result),
             TEST(too_long_a_capture_asks_for_a_stretch),
             TEST(a_damaged_capture_gives_what_was_read), TEST(mistakes_are_named),
             TEST(the_manual_shows_what_is_printed))
