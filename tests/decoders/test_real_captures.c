/* Captures from real hardware (the sigrok-dumps project), against what sigrok-cli decodes. */
#include "harness/harness.h"

enum { FILE_NAME, CHANNEL, BAUD, FRAME, INVERTED, VALUES };

static char *plain_hex(const char *values)
{
    g_auto(GStrv) words = g_strsplit(values, " ", -1);
    GString *hex = g_string_new(NULL);
    for (char **word = words; *word; word++)
        g_string_append_printf(hex, "%s%02X", hex->len ? " " : "",
                               (unsigned)g_ascii_strtoull(*word, NULL, 16));
    return g_string_free(hex, FALSE);
}

static void decode_rows(bool with_settings)
{
    g_autofree char *table = shared_file("captures/sigrok/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        g_autofree char *wanted = plain_hex(row[VALUES]);
        g_autofree char *settings =
            g_strdup_printf("--baud %s --frame %s %s", row[BAUD], row[FRAME],
                            strcmp(row[INVERTED], "yes") ? "" : "--invert");
        g_auto(Run) decoded =
            run("markspace decode '%s/%s' --channel '%s' --format jsonl %s", folder, row[FILE_NAME],
                row[CHANNEL], with_settings ? settings : "");
        g_autofree char *hex = decoded_hex(decoded.out);
        EXPECT(decoded.status == 0 && !strcmp(hex, wanted), "%s %s: %s%.200s", row[FILE_NAME],
               row[CHANNEL], decoded.err, hex);
        g_autoptr(json_t) summaries = json_lines(decoded.out, "summary");
        const json_t *summary = json_array_get(summaries, 0);
        EXPECT_NEAR(number_of(summary, "baud"), g_ascii_strtod(row[BAUD], NULL), 0);
        EXPECT(!strncmp(text_of(summary, "frame"), row[FRAME], 2), "%s: %s", row[FILE_NAME],
               decoded.err);
    }
}

static void every_row_decodes_to_its_values(void)
{
    decode_rows(true);
}

static void they_need_no_settings(void)
{
    decode_rows(false);
}

static void glitches_do_not_change_the_byte(void)
{
    static const char *const files[][2] = {
        {"0x0a", "0A"}, {"0x20", "20"}, {"0x45_2", "45"}, {"0x48", "48"}};
    g_autofree char *folder = shared_file("captures/damaged");
    for (size_t i = 0; folder && i < G_N_ELEMENTS(files); i++) {
        g_auto(Run) decoded = run("markspace decode %s/glitch_%s.sr -c RX -b 115200 -f 8N1 "
                                  "--format jsonl",
                                  folder, files[i][0]);
        g_autofree char *hex = decoded_hex(decoded.out);
        EXPECT(!strcmp(hex, files[i][1]), "glitch_%s gave %s", files[i][0], hex);
        EXPECT_CONTAINS(decoded.out, "\"type\":\"glitch\"");
        EXPECT_CONTAINS(decoded.out, "\"errors\":[]");
    }
}

static void damaged_captures_say_so(void)
{
    g_autofree char *folder = shared_file("captures/damaged");
    if (!folder)
        return;
    g_auto(Run) framing =
        run("markspace decode %s/ampel64* -c TX -b 4800 -f 8N1 --format jsonl", folder);
    EXPECT_CONTAINS(framing.out, "[\"framing\"]");
    g_auto(Run) no_rate = run("markspace decode %s/no-samplerate.sr", folder);
    EXPECT_STATUS(no_rate, 2);
    EXPECT_CONTAINS(no_rate.err, "--samplerate");
}

TEST_PROGRAM(TEST(every_row_decodes_to_its_values), TEST(they_need_no_settings),
             TEST(glitches_do_not_change_the_byte), TEST(damaged_captures_say_so))
