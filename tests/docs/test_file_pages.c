/* The pages on files, limits and reports show what their commands print. */
#include "harness/tutorial.h"

static void their_commands_print_what_is_shown(void)
{
    static const char *const pages[] = {"docs/files.md", "docs/limits.md", "docs/reports.md"};
    g_auto(Run) link = run("ln -s \"$SOURCE/fixtures\" fixtures");
    EXPECT_STATUS(link, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++)
        CU_ASSERT_EQUAL(expect_page_output(pages[i]), 2);
}

TEST_PROGRAM(TEST(their_commands_print_what_is_shown))
