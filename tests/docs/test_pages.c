/* The manual's commands print what its pages show. */
#include "conformance/suite.h"
#include "harness/tutorial.h"

static void link_the_fixtures(void)
{
    g_auto(Run) link = run("ln -sfn \"$SOURCE/fixtures\" fixtures");
    EXPECT_STATUS(link, 0);
}

static void the_walkthrough_goes_as_it_is_told(void)
{
    link_the_fixtures();
    write_blocks("docs/walkthrough.md", "yaml", "lab.yaml");
    CU_ASSERT_EQUAL(expect_page_output("docs/walkthrough.md"), 6);
    g_auto(Run) digest = run("pdftotext report.pdf - | tr -d ' \\n' | "
                             "grep -c \"$(sha256sum after.sr | cut -c1-64)\"");
    EXPECT_STATUS(digest, 0);
}

static void each_page_opens_with_real_output(void)
{
    static const char *const pages[] = {
        "README.md",           "docs/command-line.md",   "docs/driving.md",
        "docs/profiles.md",    "docs/suite-language.md", "docs/traces.md",
        "docs/uncertainty.md", "docs/detection.md",      "docs/measurements.md"};
    link_the_fixtures();
    write_blocks("docs/traces.md", "trace", "poll.trace");
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++)
        EXPECT(expect_page_output(pages[i]) > 0, "%s shows no command", pages[i]);
}

static void each_suites_page_shows_its_output_and_its_dialogue(void)
{
    link_the_fixtures();
    g_autoptr(GPtrArray) suites = built_in_suites();
    for (guint i = 0; i < suites->len; i++) {
        const char *name = suites->pdata[i];
        g_autofree char *page = g_strdup_printf("docs/suites/%s.md", name);
        EXPECT(expect_page_output(page) > 0, "%s shows no command", page);
        write_blocks(page, "mermaid", "shown");
        g_auto(Run) graph = run("markspace suites %s --graph | diff shown -", name);
        EXPECT(graph.status == 0, "%s has an old diagram:\n%s", page, graph.out);
    }
}

static void the_architecture_gives_each_source_folder_a_job(void)
{
    g_auto(Run) unlisted =
        run("cd \"$SOURCE\" && find support capture decoders conformance reports cli -name '*.c' | "
            "xargs dirname | sort -u | while read -r folder; do "
            "grep -qF \"| \\`$folder/\\` |\" docs/architecture.md || echo \"$folder\"; done");
    CU_ASSERT_STRING_EQUAL(unlisted.err, "");
    EXPECT(!*unlisted.out, "not in docs/architecture.md:\n%s", unlisted.out);
}

TEST_PROGRAM(TEST(the_architecture_gives_each_source_folder_a_job),
             TEST(the_walkthrough_goes_as_it_is_told), TEST(each_page_opens_with_real_output),
             TEST(each_suites_page_shows_its_output_and_its_dialogue))
