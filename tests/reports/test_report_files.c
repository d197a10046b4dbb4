/* What holds for the files that `check` writes: their fields, their counts, and their safety. */
#include "conformance/suite.h"
#include "harness/reports.h"

static const char *const extensions[] = {"json", "xml", "html", "pdf", "txt"};

#define POLL TRACE_85A "switcher: DLE A | station: CAN | switcher: EOT\n"
#define BREAK_OF(length) TRACE_85A "switcher: BREAK(" length ") 10ms DEL ETX EOT\n"

static void json_has_the_fixed_fields(void)
{
    write_file("short.trace", BREAK_OF("300ms"));
    g_auto(Run) check = run("markspace check short.trace --suite 85a --report r.json");
    EXPECT_STATUS(check, 1);
    g_autoptr(json_t) report = load_report("r.json");
    EXPECT_NEAR(number_of(report, "format"), 1, 0);
    CU_ASSERT_STRING_EQUAL(text_of(report, "result"), "fail");
    const json_t *rule = reported_rule(report, "85a/break-length", "switcher");
    CU_ASSERT_STRING_EQUAL(text_of(rule, "clause"), "3.6");
    CU_ASSERT_STRING_EQUAL(text_of(rule, "level"), "required");
    CU_ASSERT_STRING_EQUAL(text_of(rule, "verdict"), "fail");
    EXPECT_NEAR(number_of(rule, "checked"), 1, 0);
    const json_t *finding = json_array_get(json_object_get(rule, "findings"), 0);
    EXPECT_NEAR(number_of(finding, "time_s"), 0.3, 1e-6);
    EXPECT_NEAR(number_of(finding, "measured"), 300, 0.001);
    EXPECT_NEAR(number_of(finding, "uncertainty"), 0.001, 1e-9);
    EXPECT_NEAR(number_of(finding, "min"), 400, 0);
    EXPECT_NEAR(number_of(finding, "max"), 750, 0);
    EXPECT_NEAR(number_of(finding, "margin"), -100, 0.001);
    CU_ASSERT_STRING_EQUAL(text_of(finding, "unit"), "ms");
    EXPECT_CONTAINS(text_of(finding, "message"), "300 ms");
    CU_ASSERT(reported_rule(report, "85a/parity", "switcher") &&
              reported_rule(report, "85a/parity", "station"));
}

/* The first and the last case of each file, which between them pass, fail and time out. */
static void reports_of_every_suite_fit_the_schema(void)
{
    g_autoptr(GPtrArray) suites = built_in_suites();
    for (guint i = 0; i < suites->len; i++) {
        g_auto(Run) checks =
            run("suite=%s; reports=()\n"
                "for trace in \"$SOURCE\"/fixtures/$suite/*.trace; do\n"
                "  for case in $(sed -n 's/^case //p' \"$trace\" | sed -n '1p;$p'); do\n"
                "    name=$suite-${#reports[@]}.json; reports+=(-i $name)\n"
                "    markspace check \"$trace\" --case $case --suite $suite --report $name >log\n"
                "  done\n"
                "done\n"
                "((${#reports[@]})) && /usr/bin/python3 -m jsonschema ${reports[@]} "
                "\"$SOURCE/docs/schemas/report.schema.json\"",
                (const char *)suites->pdata[i]);
        EXPECT_STATUS(checks, 0);
    }
}

static void the_schema_refuses_what_is_wrong(void)
{
    static const char *const edits[] = {"s/\"not-exercised\"/\"fine\"/",
                                        "s/\"measured\"/\"value\"/", "/\"checked\"/d"};
    write_file("short.trace", BREAK_OF("300ms"));
    for (size_t i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_auto(Run) verdict =
            run("markspace check short.trace --suite 85a --report r.json; sed -i '%s' r.json\n"
                "/usr/bin/python3 -m jsonschema -i r.json -F 'breaks {error.validator}' "
                "\"$SOURCE/docs/schemas/report.schema.json\"",
                edits[i]);
        EXPECT_STATUS(verdict, 1);
        EXPECT_CONTAINS(verdict.err, "breaks ");
    }
}

static void expect_junit(const char *trace, const char *options, int failures, int errors)
{
    static const char *const pairs[][2] = {{"tests", "testcase"},
                                           {"failures", "failure"},
                                           {"errors", "error"},
                                           {"skipped", "skipped"}};
    write_file("line.trace", trace);
    g_auto(Run) check = run("markspace check line.trace --suite 85a %s --report r.xml", options);
    EXPECT_STATUS(check, failures ? 1 : errors ? 3 : 0);
    EXPECT_NEAR(xpath_number("r.xml", "count(//failure)"), failures, 0);
    EXPECT_NEAR(xpath_number("r.xml", "count(//error)"), errors, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
        g_autofree char *agreeing =
            g_strdup_printf("count(//*[@%s = count(//%s)])", pairs[i][0], pairs[i][1]);
        EXPECT_NEAR(xpath_number("r.xml", agreeing), 2, 0);
    }
    EXPECT_NEAR(xpath_number("r.xml", "count(//testcase[not(@time = 0)])"), 0, 0);
    EXPECT_NEAR(xpath_number("r.xml", "count(//*[@tests and @time > 0.2 and @time < 9])"), 2, 0);
    EXPECT_NEAR(xpath_number("r.xml", "count(//testcase[@name=\"85a/no-loop-back\"]/skipped)"), 1,
                0);
}

static void junit_is_red_exactly_when_the_result_is_no_pass(void)
{
    const char *slow = TRACE_85A "switcher: DLE A | station: 700ms CAN | switcher: EOT\n";
    expect_junit(POLL, "", 0, 0);
    expect_junit(BREAK_OF("300ms"), "", 1, 0);
    expect_junit(BREAK_OF("300ms"), "--role station", 0, 1);
    expect_junit(slow, "", 0, 0);
    expect_junit(slow, "--strict", 1, 0);
}

static void colour_is_only_for_a_terminal(void)
{
    const char *on_terminal = "TERM=xterm python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "
                              "markspace check poll.trace --suite 85a --report r.txt";
    write_file("poll.trace", POLL);
    g_auto(Run) piped = run("markspace check poll.trace --suite 85a | cat");
    g_auto(Run) refused = run("NO_COLOR=1 %s", on_terminal);
    g_auto(Run) coloured = run("unset NO_COLOR; %s", on_terminal);
    g_autofree char *file = read_file("r.txt");
    EXPECT_CONTAINS(coloured.out, "\033[");
    const char *const plain[] = {piped.out, refused.out, file};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
        EXPECT(strstr(plain[i], "PASS") && !strchr(plain[i], '\033'), "not plain:\n%s", plain[i]);
}

static void a_campaign_is_exercised_by_any_and_failed_by_any(void)
{
    write_file("poll.trace", POLL);
    write_file("good.trace", BREAK_OF("500ms"));
    write_file("short.trace", BREAK_OF("350ms"));
    write_file("shorter.trace", BREAK_OF("300ms"));
    g_auto(Run) passing = run("markspace check poll.trace good.trace --suite 85a --report r.json");
    EXPECT_STATUS(passing, 0);
    g_autoptr(json_t) both = load_report("r.json");
    CU_ASSERT_STRING_EQUAL(text_of(reported_rule(both, "85a/break-length", "switcher"), "verdict"),
                           "pass");
    CU_ASSERT_STRING_EQUAL(text_of(reported_rule(both, "85a/poll-response", "station"), "verdict"),
                           "pass");
    const char *check = "SOURCE_DATE_EPOCH=0 markspace check {poll,short,shorter,good}.trace "
                        "--suite 85a --report r.json --report r.html";
    g_auto(Run) threaded = run("%s -j 3; sed 's/ -j 3//' r.json r.html >threaded", check);
    g_auto(Run) failing = run("%s", check);
    g_auto(Run) same = run("cat r.json r.html | cmp - threaded");
    EXPECT_STATUS(failing, 1);
    EXPECT_STATUS(same, 0);
    g_autofree char *text = document_text("r.html");
    EXPECT_CONTAINS(text, "2 times in 3 checks; the worst, shown here, at 0.300000 s in capture 3 "
                          "(shorter.trace)");
}

static void reports_are_reproducible(void)
{
    const char *check = "markspace check \"$SOURCE/fixtures/demo/faulty.trace\" --profile "
                        "\"$SOURCE/fixtures/demo/profile.yaml\" " EVERY_REPORT;
    g_auto(Run) twice = run("export SOURCE_DATE_EPOCH=86400; mkdir first; (cd first; %s)\n"
                            "TZ=Asia/Tokyo LANG=ja_JP.UTF-8 LANGUAGE=ja %s\n"
                            "for file in first/*; do cmp $file ${file#*/} || exit; done\n"
                            "pdfinfo -isodates r.pdf",
                            check, check);
    EXPECT_STATUS(twice, 0);
    EXPECT_CONTAINS(twice.out, "1970-01-02T00:00:00");
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        g_auto(Run) dated =
            run("f=r.%s; { pdftotext $f - || cat $f; } | grep 1970-01-02T00:00:00", extensions[i]);
        EXPECT_STATUS(dated, 0);
    }
}

static void digests_are_those_of_sha256sum(void)
{
    write_file("poll.trace", POLL);
    g_auto(Run) sums =
        run("markspace convert poll.trace -o poll.sr >&2\n"
            "markspace check poll.sr --suite 85a " EVERY_REPORT " >&2 &&\n"
            "sha256sum poll.sr \"$SOURCE\"/conformance/suites/{85a/rules,common/signal}.yaml |"
            " cut -c 1-64");
    EXPECT_STATUS(sums, 0);
    g_auto(GStrv) digests = g_strsplit(g_strchomp(sums.out), "\n", -1);
    g_autofree char *json = read_file("r.json"), *html = document_text("r.html");
    g_autofree char *pdf = document_text("r.pdf");
    CU_ASSERT_EQUAL(g_strv_length(digests), 3);
    for (char **digest = digests; *digest; digest++) {
        EXPECT_CONTAINS(json, *digest);
        EXPECT_CONTAINS(html, *digest);
        EXPECT_CONTAINS(pdf, *digest);
    }
}

/* A limit on the size of files fails a write part way, as a full disk does. */
static void a_full_disk_leaves_the_earlier_report(void)
{
    write_file("poll.trace", POLL);
    for (size_t i = 0; i < G_N_ELEMENTS(extensions); i++) {
        g_auto(Run) full = run("rm -rf out; mkdir out; file=out/r.%s; echo earlier >$file\n"
                               "trap '' XFSZ; ulimit -f 2\n"
                               "markspace check poll.trace --suite 85a --report $file >/dev/null",
                               extensions[i]);
        EXPECT_STATUS(full, 2);
        EXPECT_CONTAINS(full.err, "cannot write");
        g_auto(Run) left = run("cat out/*");
        CU_ASSERT_STRING_EQUAL(left.out, "earlier\n");
    }
}

static void an_unwritable_path_stops_the_run_before_it_begins(void)
{
    static const char *const paths[] = {"missing/r.pdf", "folder.html", "poll.trace/r.html",
                                        "r.doc"};
    write_file("poll.trace", POLL);
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        write_file("kept.html", "earlier");
        g_auto(Run) check =
            run("mkdir -p folder.html\n"
                "markspace check poll.trace --suite 85a --report kept.html --report %s",
                paths[i]);
        g_autofree char *kept = read_file("kept.html");
        EXPECT_STATUS(check, 2);
        EXPECT_CONTAINS(check.err, paths[i]);
        CU_ASSERT_STRING_EQUAL(kept, "earlier");
    }
}

TEST_PROGRAM(TEST(json_has_the_fixed_fields), TEST(reports_of_every_suite_fit_the_schema),
             TEST(the_schema_refuses_what_is_wrong),
             TEST(junit_is_red_exactly_when_the_result_is_no_pass),
             TEST(colour_is_only_for_a_terminal),
             TEST(a_campaign_is_exercised_by_any_and_failed_by_any), TEST(reports_are_reproducible),
             TEST(digests_are_those_of_sha256sum), TEST(a_full_disk_leaves_the_earlier_report),
             TEST(an_unwritable_path_stops_the_run_before_it_begins))
