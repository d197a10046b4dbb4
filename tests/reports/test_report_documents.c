/* What the HTML and PDF reports say, how they are laid out, and how large they can get. */
#include "harness/reports.h"

#include <sys/stat.h>
#include <unistd.h>

#define CHECK_DEMO(name)                                                                           \
    "markspace check \"$SOURCE/fixtures/demo/" name ".trace\" "                                    \
    "--profile \"$SOURCE/fixtures/demo/profile.yaml\" " EVERY_REPORT

static const char *const documents[] = {"r.html", "r.pdf"};

/* `parts` ends with NULL. */
static void expect_in_both(const char *const *parts)
{
    for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
        g_autofree char *text = document_text(documents[i]);
        for (const char *const *part = parts; *part; part++)
            EXPECT(strstr(text, *part), "no \"%s\" in %s", *part, documents[i]);
    }
}
#define EXPECT_IN_BOTH(...) expect_in_both((const char *const[]){__VA_ARGS__, NULL})

static void expect_within_limits(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
        struct stat file = {0};
        CU_ASSERT(stat(documents[i], &file) == 0);
        EXPECT(file.st_size < 5000000, "%s has %ld bytes", documents[i], (long)file.st_size);
    }
    int pages = page_count("r.pdf");
    EXPECT(pages < 60, "there are %d pages", pages);
    g_autofree char *second = page_text("r.pdf", 2);
    EXPECT(g_str_has_prefix(second, "1 Identification"), "the summary runs on: %s", second);
}

static void the_first_page_answers_and_every_page_is_numbered(void)
{
    g_auto(Run) check = run(CHECK_DEMO("faulty"));
    EXPECT_STATUS(check, 1);
    g_autoptr(json_t) report = load_report("r.json");
    const json_t *rules = json_object_get(report, "requirements");
    unsigned applicable = 0, exercised = 0;
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        applicable += strcmp(text_of(rule, "verdict"), "not-applicable") != 0;
        exercised += !g_str_has_prefix(text_of(rule, "verdict"), "not-");
    }
    g_autofree char *coverage = g_strdup_printf("%u of %u applicable rules", exercised, applicable);
    g_autofree char *first = page_text("r.pdf", 1);
    const char *const answers[] = {"Example Switcher", "85A1 and 85A2", "FAIL 4 rules were broken",
                                   "85a/break-length", "Synthetic",     coverage};
    for (size_t i = 0; i < G_N_ELEMENTS(answers); i++)
        EXPECT_CONTAINS(first, answers[i]);
    for (int page = 1, pages = page_count("r.pdf"); page <= pages; page++) {
        g_autofree char *text = page_text("r.pdf", page);
        g_autofree char *footer = g_strdup_printf("Report DEMO-001 Page %d of %d", page, pages);
        EXPECT_CONTAINS(text, footer);
        CU_ASSERT_EQUAL(strstr(text, "End of report") != NULL, page == pages);
    }
}

static void every_section_has_what_it_should(void)
{
    g_auto(Run) check = run(CHECK_DEMO("faulty"));
    EXPECT_STATUS(check, 1);
    EXPECT_IN_BOTH("Example Lab", "Test engineer", "Signature", "claims no accreditation",
                   MARKSPACE_VERSION, "markspace check", "taken as idle");
    EXPECT_IN_BOTH("A, B, C", "declared", "assumed", "guard band",
                   "± 1 µs, which is 0.011 % of a unit");
    EXPECT_IN_BOTH("−100 ms", "To exercise it:", "measured 300 ms", "allowed: 400 ms to 750 ms",
                   "L[bad-parity]", "worst edge: 12 % early", "(700 ms)");
    EXPECT_IN_BOTH("limit 5 %", "limit 40 %", "Edge displacement", "% spacing", "% fast",
                   "most 700 ms", "What was not tested", "Loop-back", "End of report");
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    EXPECT_NEAR(
        xpath_number("r.html", "count(//td[@data-title=\"Rule\"][../td[@data-title=\"Clause\"]])"),
        (double)json_array_size(json_object_get(report, "requirements")), 0);
}

static void a_capture_that_shows_nothing_passes_nothing(void)
{
    write_file("idle.trace", TRACE_85A "switcher: 2s\n");
    g_auto(Run) check = run("markspace check idle.trace --suite 85a " EVERY_REPORT);
    EXPECT_STATUS(check, 3);
    EXPECT_IN_BOTH("INCONCLUSIVE", "Exercised: 0 of", "Nothing was seen from this sender");
    for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
        g_autofree char *text = document_text(documents[i]);
        CU_ASSERT(!strstr(text, "PASS") && !strstr(text, "✓"));
    }
}

static void the_other_role_is_shown_apart(void)
{
    write_file("line.trace",
               TRACE_85A "switcher: DLE A | station: CAN | switcher: EOT[bad-parity]\n");
    g_auto(Run) check = run("markspace check line.trace --suite 85a --role station " EVERY_REPORT);
    EXPECT_STATUS(check, 0);
    EXPECT_IN_BOTH("Not under test", "85a/parity (switcher, not under test)",
                   "1 finding about equipment that was not under test");
    g_autofree char *first = page_text("r.pdf", 1);
    CU_ASSERT(strstr(first, "PASS") && !strstr(first, "FAIL"));
}

static void silence_is_a_lower_bound(void)
{
    write_file("line.trace", TRACE_85A "switcher: DLE A 1500ms DLE A | station: CAN\n");
    g_auto(Run) check =
        run("markspace check line.trace --suite 85a --set stations=A " EVERY_REPORT);
    EXPECT_STATUS(check, 1);
    EXPECT_IN_BOTH("more than 1 s", "time ran out", "exceeded");
}

static void bytes_are_drawn_as_nominal(void)
{
    write_file("line.trace", TRACE_85A "switcher: DLE A | station: X | switcher: EOT\n");
    g_auto(Run) check = run("markspace convert line.trace -o line.pcap &&\n"
                            "markspace check line.pcap --suite 85a --map switcher=tx "
                            "--map station=rx --set start=idle " EVERY_REPORT);
    EXPECT_STATUS(check, 1);
    EXPECT_IN_BOTH("Nominal waveform", "bytes without edges", "not measured");
    g_autofree char *text = document_text("r.html");
    CU_ASSERT(!strstr(text, "Edge displacement") && !strstr(text, "line as captured"));
}

static void damage_is_on_the_first_page(void)
{
    g_auto(Run) check = run("markspace convert \"$SOURCE/fixtures/demo/good.trace\" -o whole.pcap\n"
                            "head -c -5 whole.pcap >cut.pcap\n"
                            "markspace check cut.pcap --suite 85a --map switcher=tx "
                            "--map station=rx " EVERY_REPORT);
    EXPECT_STATUS(check, 2);
    EXPECT_IN_BOTH("1 capture with damage or lost samples", "Damaged");
    g_autofree char *first = page_text("r.pdf", 1);
    EXPECT_CONTAINS(first, "INCONCLUSIVE");
}

static void a_hundred_thousand_findings_are_counted_exactly(void)
{
    write_file("many.trace",
               TRACE_85A "switcher: ENQ A | station: ACK\n"
                         "switcher: 800ms ENQ DC2 STX (X[bad-parity])*100000 ETX EOT\n");
    g_auto(Run) check = run("markspace check many.trace --suite 85a " EVERY_REPORT);
    EXPECT_STATUS(check, 1);
    expect_within_limits();
    EXPECT_IN_BOTH("100,000 times in 100,007 checks");
    g_autoptr(json_t) report = load_report("r.json");
    EXPECT_NEAR(number_of(reported_rule(report, "85a/parity", "switcher"), "broken"), 100000, 0);
}

static void a_large_campaign_lists_the_capture_that_failed(void)
{
    write_file("good.trace", TRACE_85A "switcher: DLE A | station: CAN\n");
    write_file("bad.trace", TRACE_85A "switcher: DLE A | station: CAN[bad-parity]\n");
    g_auto(Run) check = run("markspace check $(yes good.trace | head -999) bad.trace "
                            "--suite 85a " EVERY_REPORT);
    EXPECT_STATUS(check, 1);
    expect_within_limits();
    EXPECT_IN_BOTH("1,000 captures: 3,000 characters", "Capture 1000: bad.trace",
                   "900 of the 1,000 captures", "1 time in 1,000 checks");
}

static void hundreds_of_wordy_broken_rules_still_fit(void)
{
    g_autofree char *wide = g_strnfill(1500, 'W');
    g_autoptr(GString) suite = g_string_new(NULL);
    g_string_printf(suite,
                    "format: 1\nname: wordy\ntitle: %s\ndocument: %s\n"
                    "lines:\n  switcher: {baud: 110, bits: 7, parity: even, stop: 2}\n"
                    "  station: {baud: 110, bits: 7, parity: even, stop: 2}\nrules:\n",
                    wide, wide);
    for (int i = 0; i < 200; i++)
        g_string_append_printf(suite,
                               "  - {id: wordy/rule-%d, clause: %.50s, role: both, level: required,"
                               " says: %s, exercise: Send., require: parity_ok, what: %s}\n",
                               i, wide, wide, wide);
    write_file("wordy.yaml", suite->str);
    g_autofree char *profile = g_strdup_printf(
        "format: 1\nequipment: {vendor: &w %s, model: *w, serial_number: *w, "
        "firmware: *w}\nreport: {number: *w, lab: *w, signatory: *w, remarks: *w}\n",
        wide);
    write_file("wordy-profile.yaml", profile);
    write_file("line.trace",
               TRACE_85A "switcher: A B C[bad-parity] | station: A B C[bad-parity]\n");
    g_auto(Run) check = run("markspace check line.trace --suite wordy.yaml "
                            "--profile wordy-profile.yaml " EVERY_REPORT " >/dev/null");
    EXPECT_STATUS(check, 1);
    expect_within_limits();
    EXPECT_IN_BOTH("400 rules were broken", "of the 400 findings", "End of report");
}

static void chromium_lays_it_out_at_phone_and_desktop_width(void)
{
    g_auto(Run) check = run(CHECK_DEMO("faulty"));
    EXPECT_STATUS(check, 1);
    g_auto(Run) browser =
        run("cp \"$SOURCE/tests/harness/peers/inspect.html\" .\n"
            "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
            "--disable-background-networking --disable-component-update %s "
            "--user-data-dir=browser --allow-file-access-from-files "
            "--dump-dom \"file://$PWD/inspect.html#r.html\" | grep '^{\"type'",
            geteuid() == 0 ? "--no-sandbox" : "");
    EXPECT_STATUS(browser, 0);
    g_autoptr(json_t) layouts = json_lines(browser.out, "layout");
    CU_ASSERT_EQUAL(json_array_size(layouts), 2);
    for (size_t i = 0; i < json_array_size(layouts); i++) {
        const json_t *layout = json_array_get(layouts, i);
        EXPECT_CONTAINS(text_of(layout, "result"), "FAIL");
        /* Three for each of five findings and two senders; a BREAK has no close-up. */
        EXPECT_NEAR(number_of(layout, "figures"), 3 * (5 + 2) - 1, 0);
        EXPECT_NEAR(number_of(layout, "active") + number_of(layout, "lost_links"), 0, 0);
        EXPECT(!json_array_size(json_object_get(layout, "faults")), "%s", browser.out);
    }
    g_auto(Run) outside = run("grep -E 'url\\(|@import|src=|href=\"[^#]' r.html");
    EXPECT_STATUS(outside, 1);
}

/* In a copy of the checkout whose build is this one, and is up to date. */
static void the_demo_writes_its_reports_and_says_where(void)
{
    g_auto(Run) demo = run("mkdir -p copy/build && cd copy && cp -r \"$SOURCE\"/{dev,fixtures} .\n"
                           "ln -s \"$(command -v markspace)\" build/markspace\n"
                           "cmake() { :; }; dpkg-query() { echo installed; }\n"
                           "export -f cmake dpkg-query; ./dev demo");
    EXPECT_STATUS(demo, 0);
    static const char *const reports[][2] = {{"copy/build/demo/good.html", "PASS"},
                                             {"copy/build/demo/good.pdf", "PASS"},
                                             {"copy/build/demo/faulty.html", "FAIL"},
                                             {"copy/build/demo/faulty.pdf", "FAIL"}};
    for (size_t i = 0; i < G_N_ELEMENTS(reports); i++) {
        g_autofree char *text = document_text(reports[i][0]);
        EXPECT_CONTAINS(demo.out, reports[i][0]);
        EXPECT_CONTAINS(text, reports[i][1]);
    }
}

TEST_PROGRAM(TEST(the_first_page_answers_and_every_page_is_numbered),
             TEST(every_section_has_what_it_should),
             TEST(a_capture_that_shows_nothing_passes_nothing), TEST(the_other_role_is_shown_apart),
             TEST(silence_is_a_lower_bound), TEST(bytes_are_drawn_as_nominal),
             TEST(damage_is_on_the_first_page),
             TEST(a_hundred_thousand_findings_are_counted_exactly),
             TEST(a_large_campaign_lists_the_capture_that_failed),
             TEST(hundreds_of_wordy_broken_rules_still_fit),
             TEST(chromium_lays_it_out_at_phone_and_desktop_width),
             TEST(the_demo_writes_its_reports_and_says_where))
