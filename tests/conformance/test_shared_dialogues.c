/* Synthetic dialogues from an independent generator, with the verdicts that come with them. */
#include "harness/harness.h"

enum { FILE_NAME, SUITE, OPTIONS, RESULT, VERDICTS };

static bool has_verdict(const json_t *report, const char *wanted)
{
    const json_t *requirements = json_object_get(report, "requirements");
    for (size_t i = 0; i < json_array_size(requirements); i++) {
        const json_t *rule = json_array_get(requirements, i);
        g_autofree char *found =
            g_strconcat(text_of(rule, "id"), "=", text_of(rule, "verdict"), NULL);
        if (!strcmp(found, wanted))
            return true;
    }
    return false;
}

static void every_row_gives_its_result_and_verdicts(void)
{
    g_autofree char *table = shared_file("captures/dialogues/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        g_auto(Run) checked =
            run("rm -f r.json; markspace check %s/%s --suite %s --set start=idle %s%s --report r.json", folder,
                row[FILE_NAME], row[SUITE], *row[OPTIONS] ? "--set " : "", row[OPTIONS]);
        EXPECT_STATUS(checked, strcmp(row[RESULT], "pass") ? 1 : 0);
        g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
        EXPECT(!strcmp(text_of(report, "result"), row[RESULT]), "%s: %s", row[FILE_NAME],
               checked.out);
        g_auto(GStrv) verdicts = g_strsplit(row[VERDICTS], " ", -1);
        for (char **verdict = verdicts; *verdict; verdict++)
            EXPECT(has_verdict(report, *verdict), "%s: no %s", row[FILE_NAME], *verdict);
    }
}

TEST_PROGRAM(TEST(every_row_gives_its_result_and_verdicts))
